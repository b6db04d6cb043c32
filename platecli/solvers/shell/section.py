"""The unknowns of a cross-section, and the operators that give each wall's displacement gradients from them."""

import math
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from platecli.core.deck import Material
from platecli.core.walls import Corner, Wall
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.axis import Axis

U, V, W = range(3)  # along x, across the wall, normal to it
# u,x  u,s  v,x  v,s  w,x  w,s  w,xx  w,ss  w,xs: the displacement, its derivative along x and its derivative across
GRADIENTS = ((U, 1, 0), (U, 0, 1), (V, 1, 0), (V, 0, 1), (W, 1, 0), (W, 0, 1), (W, 2, 0), (W, 0, 2), (W, 1, 1))
_CURVATURE_ACROSS = 7


class Freedom(IntEnum):
    """At a fold these are the displacements along x, y and z and the turn; inside a wall, its own u, v and w."""

    AXIAL = 0
    SIDEWAYS = 1
    NORMAL = 2
    TURN = 3


class Piece(NamedTuple):
    """A wall, or the half of one that is modelled, with its knots."""

    wall: Wall
    knots: Array  # from 0 to the wall's width
    share: float = 1.0  # a half, for a web that lies in a plane of symmetry


class Points(NamedTuple):
    """The section's integration points. A weld spring is one more point, which only bends and never yields."""

    gradients: sparse.csr_array  # [gradient and point, unknown]
    areas: Array
    materials: list[Material]
    piece: Indices  # into `materials`: the pieces, then the springs


def _fold_key(corner: Corner) -> Corner:
    return round(corner[0], 5), round(corner[1], 5)


class Section:
    """Cubic splines across each wall, joined at the folds rigidly or by a weld's rotational spring. In mm."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.axes = [Axis(piece.knots) for piece in pieces]
        self.folds: dict[Corner, list[int]] = {}  # the four unknowns of each
        self._kinds: list[Freedom] = []
        self._springs: list[tuple[int, int, float]] = []
        self._maps = [self._connect(piece, axis) for piece, axis in zip(pieces, self.axes, strict=True)]
        self.kinds = np.array(self._kinds)
        self.size = len(self._kinds)

    def _new(self, *kinds: Freedom) -> list[int]:
        self._kinds += kinds
        return list(range(len(self._kinds) - len(kinds), len(self._kinds)))

    def fold(self, corner: Corner) -> list[int]:
        """The four unknowns of the fold at a corner, in the order of `Freedom`."""
        if _fold_key(corner) not in self.folds:
            self.folds[_fold_key(corner)] = self._new(*Freedom)
        return self.folds[_fold_key(corner)]

    def _connect(self, piece: Piece, axis: Axis) -> tuple[Indices, Array]:
        """A wall's unknowns, and the matrix [displacement, function, unknown] that gives its splines from them."""
        wall = piece.wall
        cos, sin = (np.subtract(wall.end, wall.start) / wall.width).tolist()
        entries: list[tuple[int, int, int, float]] = []
        for corner, spring, (value, slope) in zip((wall.start, wall.end), wall.springs, axis.nodes, strict=True):
            x, y, z, turn = self.fold(corner)
            if spring < math.inf:
                held, (turn,) = turn, self._new(Freedom.TURN)
                self._springs.append((held, turn, max(spring, 1e-6) * piece.share))
            entries += [(U, value, x, 1), (V, value, y, cos), (V, value, z, sin), (W, value, y, -sin)]
            entries += [(W, value, z, cos), (W, slope, turn, 1)]
        taken = {entry[:2] for entry in entries}
        for function, displacement in np.ndindex(axis.size, 3):
            if (displacement, function) not in taken:
                entries.append((displacement, function, self._new(Freedom(displacement))[0], 1))
        displacements, functions, unknowns, factors = zip(*entries, strict=True)
        used, columns = np.unique(unknowns, return_inverse=True)
        matrix = np.zeros((3, axis.size, len(used)))
        matrix[displacements, functions, columns] = factors
        return used, matrix

    def bending_unknowns(self, index: int) -> Indices:
        """Those that move a wall out of its plane."""
        used, matrix = self._maps[index]
        return used.compress(abs(matrix[W]).max(axis=0) > 1e-12)

    def unknowns_of(self, indices: Iterable[int]) -> NDArray[np.bool_]:
        """Whether each unknown belongs to one of these walls."""
        return np.isin(np.arange(self.size), np.concatenate([self._maps[index][0] for index in indices]))

    def _spread(self, index: int, local: Array) -> Array:
        full = np.zeros((*local.shape[:-1], self.size))
        full[..., self._maps[index][0]] = local
        return full

    def displacement(self, index: int, which: int, s: Array) -> Array:
        """The operator for a wall's u, v or w at the distances `s` across it: [point, unknown]."""
        return self._spread(index, self.axes[index](s) @ self._maps[index][1][which])

    def load(self, index: int, start: float, end: float) -> Array:
        """The forces on the unknowns, per unit length, of a unit pressure on part of a wall."""
        return self._spread(index, self.axes[index].integral(start, end) @ self._maps[index][1][W])

    def _local_gradients(self, index: int, s: Array) -> Array:
        """Curvatures have the sign and the thickness that make them strains at the distance of one thickness."""
        splines = [self.axes[index](s, order) for order in range(3)]
        t = self.pieces[index].wall.thickness
        rows = np.array([splines[across] @ self._maps[index][1][which] for which, _, across in GRADIENTS])
        return np.asarray(rows * np.array([1, 1, 1, 1, 1, 1, -t, -t, -2 * t])[:, None, None])

    def gradients(self, index: int, s: Array) -> Array:
        """The operator for a wall's `GRADIENTS`, before the derivatives along x: [gradient, point, unknown]."""
        return self._spread(index, self._local_gradients(index, s))

    def points(self) -> Points:
        """The Gauss points of every wall, and one point for each weld spring."""
        rules = [axis.quadrature() for axis in self.axes]
        counts = [len(s) for s, _ in rules] + [1] * len(self._springs)
        starts = np.cumsum([0, *counts])
        total = sum(counts)
        rows, columns, values = [], [], []
        for index, (s, _) in enumerate(rules):
            local = self._local_gradients(index, s)
            gradient, point, unknown = np.nonzero(abs(local) > 1e-13 * abs(local).max(axis=2, keepdims=True))
            rows.append(gradient * total + starts[index] + point)
            columns.append(self._maps[index][0][unknown])
            values.append(local[gradient, point, unknown])
        for start, (held, turn, _) in zip(starts[len(rules) :], self._springs, strict=False):
            rows.append(np.full(2, _CURVATURE_ACROSS * total + start))
            columns.append(np.array([held, turn]))
            values.append(np.array([1.0, -1.0]))
        entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
        areas = [w * piece.wall.thickness * piece.share for (_, w), piece in zip(rules, self.pieces, strict=True)]
        return Points(
            sparse.csr_array(entries, shape=(len(GRADIENTS) * total, self.size)),
            np.concatenate([*areas, np.ones(len(self._springs))]),
            [piece.wall.material for piece in self.pieces] + [Material(1e15, 12 * k, 0.0) for *_, k in self._springs],
            np.repeat(np.arange(len(counts)), counts),
        )
