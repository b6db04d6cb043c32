"""A girder's web as columns of quadrilaterals, whose edges lie on the deck's strips. In mm, with z down.

An upper layer reaches from the plate to the foot of the stiffeners or of their openings, and is left out inside a
closed rib and in a slot. A lower layer runs on below it, down to the flange's mid-plane. A collar lines each cut-out.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.framing import NEAR, Girder, girders_of, height_at, supports_of
from platecli.core.openings import connection_of, has_slots, is_one_sided, on_wall, slot_lines, slot_reach, weld_end
from platecli.core.walls import Part, Wall, foot_depth, is_clear_of_girders
from platecli.solvers.girder.collar import Collar
from platecli.solvers.numerics.arrays import Array, apart
from platecli.solvers.strip.mesh import Mesh

NO_COLUMN = -1
_NEAR = 15.0  # a support this near to a line is put on it
_BESIDE_SUPPORT = 80.0
_SLIVER = 1.0
_SECTIONS = 8  # through a tooth, from its root to above its waist
_WITH_MIDDLE = np.array([[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]])


class Grading(NamedTuple):
    """How finely the web is divided."""

    lower_rows: tuple[float, ...] = (0.0, 0.3, 1.0)  # as shares of the lower layer
    pieces: int = 1  # along each arc of a cut-out
    rib: float = math.nan  # y of the stiffener whose strips give the rows, and whose collar has `layers`
    layers: tuple[float, ...] = (0.0, 1.0)


COARSE = Grading()


class Tile(NamedTuple):
    """One element."""

    shape: Array  # [3 rows from the top, 3 points from the left, y or z]
    column: int  # the collar beside a rib is in none
    field: float  # the least y of the plate's field above it
    row: int


class Tooth(NamedTuple):
    """The web between two openings."""

    field: float
    neck: Interval  # its y at the plate
    root: Interval  # and where it is bent most
    depth: float  # z of the root
    rows: int  # above the root
    sections: tuple[Interval, ...]  # the width of each that is checked, and how far above the root it lies
    welded_foot: float = 0.0  # the width of the ribs beside it, where their feet are welded to the web
    arm: float = 0.0  # in y, from its centre line to a connection on one side


def flange_depth(deck: Deck, girder: Girder, station: float) -> float:
    """z of the flange's mid-plane, or of a flat bar's tip."""
    return deck.thickness / 2 + height_at(deck, girder, station) - girder.kind.profile.flange_thickness / 2


def is_at_end(deck: Deck, girder: Girder) -> bool:
    return not girder.along and girder.at in (0, deck.length)


def support_lines(deck: Deck) -> list[float]:
    """y of each longitudinal girder, and of each support of any girder."""
    return sorted({*(y for y, _ in deck.longitudinal_girders), *(support.y for support in supports_of(deck))})


@lru_cache(maxsize=16)
def lines_at_supports(deck: Deck) -> tuple[float, ...]:
    """y of each line of supports under the cross girders, and a little to each side, where their shear is read.

    None lies all but on a web, a butt or the edge of a slot.
    """
    if all(girder.along for girder in girders_of(deck)):
        return ()
    held = support_lines(deck)
    taken = [*deck.folds, *slot_lines(deck), *(y for strake in deck.strakes for y in strake.y)]
    lines: list[float] = []
    for y in (y + step for step in (0.0, -_BESIDE_SUPPORT, _BESIDE_SUPPORT) for y in held):
        least = _NEAR if y in held else _BESIDE_SUPPORT / 2
        if 0 < y < deck.width and all(abs(y - other) > least for other in (*taken, *lines)):
            lines.append(y)
    return tuple(sorted(lines))


def deck_lines(deck: Deck) -> tuple[float, ...]:
    """y at which the deck scale's plate has further edges."""
    return tuple(sorted({*lines_at_supports(deck), *slot_lines(deck)}))


class Outline:
    """The web under the plate of a `mesh`. Its columns have edges on those of the strips, and near each `wanted` y.

    `edges` are the y of each column in the lower layer. The last tile of a column lies on the flange.
    """

    def __init__(
        self, deck: Deck, girder: Girder, mesh: Mesh, wanted: Sequence[float], grading: Grading = COARSE
    ) -> None:
        self._deck = deck
        self._girder = girder
        self._mesh = mesh
        self._wanted = wanted
        self._grading = grading
        self._lines = np.array(deck.stiffener_lines)
        self.collar = Collar(deck, cutout, grading.pieces) if (cutout := girder.kind.cutout) else None
        self._slot_depth = deck.thickness / 2 + girder.kind.slot if has_slots(deck, girder.kind) else 0.0
        self._slot_reach = slot_reach(deck) if self._slot_depth else (0.0, 0.0)
        self.relies_on_plate = is_one_sided(deck, girder.kind)
        self._beside, self._inside = self._rows()
        self.tiles: list[Tile] = []
        self.edges: list[Interval] = []
        self.teeth: list[Tooth] = []
        for index, wall in enumerate(mesh.walls):
            if wall.part is Part.PLATE:
                self._add_field(index, wall)

    def _rows(self) -> tuple[Array, Array]:
        """The ends of the upper layer's rows [row, y or z], beside a stiffener and inside it; y from its centre."""
        deck, mesh = self._deck, self._mesh
        webs = [index for index, wall in enumerate(mesh.walls) if wall.part is Part.WEB]
        graded = (
            index
            for index in webs
            if abs(mesh.walls[index].start[0] - self._grading.rib) < deck.ribs.top_width / 2 + NEAR
        )
        depths = [share * foot_depth(deck) for share in _cuts(mesh, next(graded, webs[0]))]
        if self._slot_depth:
            welded = deck.thickness / 2 + connection_of(deck, self._girder.kind).length
            lowest = max(self._slot_depth, depths[-1])
            depths = apart([0.0, lowest], [self._slot_depth, welded, *depths[:-1]], _NEAR / 3)
        on_the_wall = np.array([on_wall(deck, z) for z in depths])
        if self.collar is None:
            return on_the_wall, on_the_wall
        outer = np.array([self.collar.at(s, 1.0) for s in self.collar.marks])
        above = on_the_wall[on_the_wall[:, 1] < max(outer[0, 1] - _SLIVER, NEAR)]
        return np.vstack([above, outer]), on_the_wall[on_the_wall[:, 1] < weld_end(deck) + _SLIVER]

    def _stiffener_at(self, fold: float) -> float | None:
        """y of the stiffener that has a web there."""
        near = self._lines[abs(abs(self._lines - fold) - self._deck.ribs.top_width / 2) < NEAR]
        return float(near[0]) if len(near) else None

    def _side(self, fold: float, rows: Array) -> Array:
        """The ends of these rows below a fold."""
        centre = self._stiffener_at(fold)
        ys = np.full(len(rows), fold) if centre is None else centre + np.sign(fold - centre) * rows[:, 0]
        return np.column_stack([ys, rows[:, 1]])

    def _add_field(self, index: int, wall: Wall) -> None:
        deck = self._deck
        folds = wall.start[0], wall.end[0]
        left, right = map(self._stiffener_at, folds)
        is_lid = left is not None and left == right
        is_open = is_clear_of_girders(deck, wall) and not is_at_end(deck, self._girder)
        upper = np.array([self._side(fold, self._inside if is_lid else self._beside) for fold in folds])
        feet = np.array([self._side(fold, self._beside)[-1] for fold in folds])
        shares = _cuts(self._mesh, _wall_below(self._mesh, feet[0, 0]) if is_open else index)
        width = feet[1, 0] - feet[0, 0]
        shares = apart(shares, (self._slot_edges(left, right) - feet[0, 0]) / width, _SLIVER / width)
        shares = apart(shares, (np.array(self._wanted) - feet[0, 0]) / width, _NEAR / width)
        for pair in pairwise(shares):
            weights = np.array([[1 - share, share] for share in pair])
            lines = np.tensordot(weights, upper, 1)
            self._add_column(folds[0], None if is_open else lines, weights @ feet, left if is_lid else None)
        if not is_lid:
            self._add_collars(folds[0], left, right)
            self._add_tooth(folds, left, right)

    def _slot_edges(self, left: float | None, right: float | None) -> Array:
        """The edges of a slot in the field between these stiffeners."""
        edges = zip((left, right), (self._slot_reach[1], -self._slot_reach[0]), strict=True)
        return np.array([centre + reach for centre, reach in edges if centre is not None and self._slot_depth])

    def _is_in_slot(self, y: float, z: float) -> bool:
        """The connection fills the slot from the plate down: on one side, or on both."""
        if z > self._slot_depth:
            return False
        beyond = y - self._lines[abs(self._lines - y).argmin()]
        length, sides = connection_of(self._deck, self._girder.kind)
        is_filled = z < self._deck.thickness / 2 + length and (
            sides == 2 or beyond * self._girder.kind.connected_side > 0
        )
        return bool(-self._slot_reach[0] < beyond < self._slot_reach[1] and not is_filled)

    def _layers(self, rib: float) -> tuple[float, ...]:
        return self._grading.layers if abs(rib - self._grading.rib) < NEAR else (0.0, 1.0)

    def _add_column(self, field: float, upper: Array | None, feet: Array, under_rib: float | None) -> None:
        """`upper` are its edges [left or right, row, y or z] in the upper layer, and `feet` the lower layer's top."""
        column = len(self.edges)
        self.edges.append((float(feet[0, 0]), float(feet[1, 0])))
        rows = [] if upper is None else list(enumerate(pairwise(upper.swapaxes(0, 1))))
        first_lower = len(self._beside) - 1
        if self.collar and under_rib is not None:
            in_collar = (feet - (0.0, (1 - r) * self.collar.width) for r in self._layers(under_rib))
            rows += [(first_lower - 1, pair) for pair in pairwise(in_collar)]
        flange = np.array([(y, flange_depth(self._deck, self._girder, y)) for y in feet[:, 0]])
        rows += enumerate(pairwise(feet + share * (flange - feet) for share in self._grading.lower_rows), first_lower)
        for row, corners in rows:
            shape = np.einsum("ia,jb,abc->ijc", _WITH_MIDDLE, _WITH_MIDDLE, np.array(corners))
            if not self._is_in_slot(*shape[1, 1]):
                self.tiles.append(Tile(shape, column, field, row))

    def _add_collars(self, field: float, left: float | None, right: float | None) -> None:
        for centre, side in ((left, 1.0), (right, -1.0)):
            if self.collar and centre is not None:
                shapes = self.collar.shapes(self._layers(centre)) * (side, 1.0) + (centre, 0.0)
                for row, layers in enumerate(shapes, len(self._beside) - len(self.collar.marks)):
                    self.tiles += (Tile(shape, NO_COLUMN, field, row) for shape in layers)

    def _add_tooth(self, folds: Interval, left: float | None, right: float | None) -> None:
        deck = self._deck
        if left is None or right is None:
            return
        if self._slot_depth:
            first, last = self._slot_edges(left, right).tolist()
            rows = int(abs(self._beside[:, 1] - self._slot_depth).argmin())
            below_connection = max(self._girder.kind.slot - connection_of(deck, self._girder.kind).length, 0.0)
            root = first, last
            sections = ((last - first, 0.0),) * (_SECTIONS - 1) + ((last - first, below_connection),)
            arm = -self._girder.kind.connected_side * (last - first) / 2 if self.relies_on_plate else 0.0
            self.teeth.append(Tooth(folds[0], root, root, self._slot_depth, max(rows, 1), sections, arm=arm))
        elif deck.ribs.closed and not is_at_end(deck, self._girder) and (self.collar or deck.has_hollows):
            rows, edge, foot = len(self._beside) - 1, [self._beside[-1]] * _SECTIONS, deck.ribs.bottom_width
            if collar := self.collar:
                rows -= sum(s > collar.root + NEAR for s in collar.marks)
                waist = collar.edge.marks[0]
                along = [*np.linspace(collar.root, waist, 4), *np.linspace(0.8 * waist, 0.35 * waist, _SECTIONS - 4)]
                edge, foot = [np.array(collar.edge.at(s)) for s in along], 0.0
            y, depth = edge[0]
            sections = tuple((right - left - 2 * half, depth - z) for half, z in edge)
            self.teeth.append(Tooth(folds[0], folds, (left + y, right - y), depth, rows, sections, foot))


def _cuts(mesh: Mesh, wall: int) -> list[float]:
    """The edges of a wall's strips, as shares of its width."""
    return [*sorted(strip.start for strip in mesh.strips if strip.wall == wall), 1.0]


def _wall_below(mesh: Mesh, y: float) -> int:
    """The bottom of a closed rib or of a web-core deck that starts at y."""
    level = (
        index for index, wall in enumerate(mesh.walls) if wall.part in (Part.FLANGE, Part.BOTTOM) and not wall.of_girder
    )
    return min(level, key=lambda index: abs(mesh.walls[index].start[0] - y))
