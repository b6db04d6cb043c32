"""What the deck scale adds in one window of the strips. In N, mm and MPa.

It is the whole deck's response on its real supports, less the window's on rigid girders. Both have the same elements
there, so their errors under a wheel cancel, and what is left is smooth.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.solvers.arrays import Array, Indices, Sparse
from platecli.solvers.deck import element
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.deck.surfaces import Surfaces
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.strip.element import COMPONENTS, DEFLECTION
from platecli.solvers.strip.mesh import Mesh
from platecli.solvers.strip.rows import SeparableLoad
from platecli.solvers.strip.windows import Window

_MOST_UNIT_LOADS = 2000  # that are solved to spare later loads a solution of their own
_FEW_READINGS = 64  # for these an influence surface each is quicker than unit loads


@lru_cache(maxsize=6)
def _on_rigid_girders(cut: Deck, level: int, surfacing: float) -> DeckModel:
    return DeckModel(DeckMesh(cut, element.LEVELS[level], surfacing), rigid=True)


class Difference:
    """For the strips of the wheel scale's `mesh` that the window checks, at points `xi` across each.

    "Moves" are the differences of the freedoms that those strips need: [..., spline of the window, freedom]. On the
    coarsest level they are kept for a unit of each load on the plate, as far as one has been needed.
    """

    def __init__(self, window: Window, mesh: Mesh, xi: Array, level: int, surfacing: float) -> None:
        self._window = window
        self._mesh = mesh
        self._real = whole_deck(window.whole, surfacing).model(level)
        self._rigid = _on_rigid_girders(window.cut, level, surfacing)
        real, rigid = self._real.mesh, self._rigid.mesh
        is_checked = [window.view.is_checked_at(mesh.walls[strip.wall].at(0.5)[0]) for strip in mesh.strips]
        self.strips = np.flatnonzero(is_checked)
        self._within = {strip: self._strip_in(real, strip, 0.0) for strip in self.strips.tolist()}
        of_real = real.section.freedoms[list(self._within.values())]
        of_rigid = rigid.section.freedoms[[self._strip_in(rigid, strip, window.y) for strip in self._within]]
        freedoms, first, local = np.unique(of_real, return_index=True, return_inverse=True)
        self._local = dict(zip(self._within, local.reshape(of_real.shape), strict=True))
        splines = np.arange(rigid.splines.size)
        self._in_real = real.freedoms(real.spline_at(window.x) + splines, freedoms)
        self._in_rigid = rigid.freedoms(splines, of_rigid.ravel()[first])
        self._operators = np.array([self._operator(strip, xi) for strip in self._within])
        self._keeps_units = level == 0
        self._unit = np.empty((real.splines.size, len(real.loaded), self._in_real.size), np.float32)
        self._has_unit = np.zeros(self._unit.shape[:2], bool)
        self._unit_of_rigid: Array | None = None

    def _strip_in(self, mesh: DeckMesh, strip: int, shift: float) -> int:
        y, z = self._mesh.corner(strip, 0.0)
        kind = self._mesh.strips[strip].kind
        return mesh.strip_at((y - shift, z), (kind.cos, kind.sin))[0]

    def _operator(self, strip: int, xi: Array) -> Array:
        """At points of one of the wheel scale's strips: [derivative, component, point, freedom]."""
        section = self._real.mesh.section
        own = self._within[strip]
        kind = section.strips[own].kind
        points = np.array([self._mesh.corner(strip, at) for at in xi.tolist()])
        across = (points - section.corner(own, 0.0)) @ (kind.cos, kind.sin) * (2 / kind.width)
        return element.response_operator(kind, section.degree, across)

    # The moves

    def moves(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> Array:
        """With the rows moved by each x and each y: [x, y, spline, freedom]."""
        total = np.zeros((len(xs), len(ys), self._in_real.size))
        for row in rows:
            total += self._of_real(*_work(self._real.mesh, row, xs, ys))
            along, across = _work(self._rigid.mesh, row, xs - self._window.x, ys - self._window.y)
            if along.any() and across.any():
                total -= self._of_rigid(along, across)
        return total.reshape(len(xs), len(ys), *self._in_real.shape)

    def _of_real(self, along: Array, across: Array) -> Array:
        splines, freedoms = np.flatnonzero(along.any(axis=0)), np.flatnonzero(across.any(axis=0))
        if not (self._keeps_units and self._fill(splines, freedoms, _MOST_UNIT_LOADS)):
            return _solved(self._real, along, across, self._in_real)
        return _contracted(self._unit, along, across)

    def _of_rigid(self, along: Array, across: Array) -> Array:
        if not self._keeps_units:
            return _solved(self._rigid, along, across, self._in_rigid)
        return _contracted(self._units_of_rigid(), along, across)

    def _fill(self, splines: Indices, freedoms: Indices, most: float) -> bool:
        """Solve the unit loads that are still missing, unless they are too many."""
        missing = ~self._has_unit[np.ix_(splines, freedoms)]
        splines, freedoms = splines[missing.any(axis=1)], freedoms[missing.any(axis=0)]
        if len(splines) * len(freedoms) > most:
            return False
        if missing.any():
            along, across = np.eye(self._unit.shape[0])[splines], np.eye(self._unit.shape[1])[freedoms]
            self._unit[np.ix_(splines, freedoms)] = _solved(self._real, along, across, self._in_real)
            self._has_unit[np.ix_(splines, freedoms)] = True
        return True

    def _units_of_rigid(self) -> Array:
        if self._unit_of_rigid is None:
            mesh = self._rigid.mesh
            units = _solved(self._rigid, np.eye(mesh.splines.size), np.eye(len(mesh.loaded)), self._in_rigid)
            self._unit_of_rigid = units.astype(np.float32)
        return self._unit_of_rigid

    # What they give

    def derivatives(self, stations: Array) -> Array:
        """Of the window's splines, at stations on the whole deck: [derivative, station, spline]."""
        return self._rigid.mesh.derivatives(stations - self._window.x)

    def _chords(self, stations: Array) -> Array:
        """The splines' values on the straight line between the two cross girders beside each station."""
        supports = np.array(self._window.cut.supports)
        shares = np.array([np.interp(stations - self._window.x, supports, unit) for unit in np.eye(len(supports))])
        return np.asarray(shares.T @ self._rigid.mesh.splines(supports))

    def fields(self, moves: Array, stations: Array, *, from_girders: bool = False) -> Array:
        """Of moves [variant, spline, freedom]: [component, station, point, strip, variant].

        With `from_girders`, the deflection is measured from the cross girders.
        """
        along, operators = self.derivatives(stations), self._operators
        if from_girders:
            deflection = operators[:, :1] * np.eye(COMPONENTS)[DEFLECTION, :, None, None]
            along = np.concatenate([along, -self._chords(stations)[None]])
            operators = np.concatenate([operators, deflection], axis=1)
        strips, _, components, points, _ = operators.shape
        at_stations = (along.reshape(-1, along.shape[-1]) @ moves.T).astype(np.float32)
        gathered = at_stations[np.array(list(self._local.values()))].reshape(strips, -1, len(stations) * len(moves))
        flat = operators.transpose(0, 2, 3, 4, 1).reshape(strips, components * points, -1).astype(np.float32)
        fields = (flat @ gathered).reshape(strips, components, points, len(stations), len(moves))
        return np.asarray(fields.transpose(1, 3, 2, 0, 4))

    def at(self, moves: Array, x: float, strip: int, xi: float) -> Array:
        """The components at one point, of moves [spline, freedom]."""
        at_station = self.derivatives(np.array([x]))[:, 0] @ moves[:, self._local[strip]]
        return np.asarray(np.einsum("dcf,df->c", self._operator(strip, np.array([xi]))[:, :, 0], at_station))

    def gauge_rows(self, gauges: Sequence[tuple[int, float, Array]], along: Array) -> Sparse:
        """Readings [gauge and then station, move]. A gauge is a strip, a point xi and a weight for each component.

        `along` are the splines' derivatives [derivative, station, spline].
        """
        across = np.zeros((element.DERIVATIVES, len(gauges), self._in_real.shape[1]))
        for number, (strip, xi, weights) in enumerate(gauges):
            np.add.at(
                across[:, number].T, self._local[strip], (weights @ self._operator(strip, np.array([xi]))[:, :, 0]).T
            )
        first, *others = (
            sparse.kron(sparse.csr_array(a), sparse.csr_array(b), "csr") for a, b in zip(along, across, strict=True)
        )
        by_gauge = np.arange(along.shape[1] * len(gauges)).reshape(along.shape[1], -1).T.ravel()
        return sparse.csr_array(sum(others, first)[by_gauge])

    def on_grid(self, readings: Sparse, loads: Sequence[Sequence[SeparableLoad]], xs: Array, ys: Array) -> list[Array]:
        """For each load, its readings [x, y, reading] when it is moved by each x and each y."""
        real, rigid = self._real.mesh, self._rigid.mesh
        shifted = xs - self._window.x, ys - self._window.y
        if self._keeps_units and readings.shape[0] > _FEW_READINGS:
            works = [_work(real, row, xs, ys) for rows in loads for row in rows]
            splines, freedoms = (np.flatnonzero(np.vstack(side).any(axis=0)) for side in zip(*works, strict=True))
            self._fill(splines, freedoms, np.inf)
            on_real = Surfaces(_read(self._unit, self._has_unit, readings), real.along, real.across)
            units = self._units_of_rigid()
            on_rigid = Surfaces(_read(units, np.ones(units.shape[:2], bool), readings), rigid.along, rigid.across)
        else:
            on_real = self._real.influence(_spread(readings, self._in_real, self._real.size))
            on_rigid = self._rigid.influence(_spread(readings, self._in_rigid, self._rigid.size))
        return [on_real.on_grid(rows, xs, ys) - on_rigid.on_grid(rows, *shifted) for rows in loads]


def _work(mesh: DeckMesh, row: SeparableLoad, xs: Array, ys: Array) -> tuple[Array, Array]:
    return mesh.along.work(row.along, xs), mesh.across.work(row.across, ys)


def _solved(model: DeckModel, along: Array, across: Array, freedoms: Indices) -> Array:
    """The displacements [each along, each across, freedom]; none where a side holds the freedom."""
    distinct, which = np.unique(along, axis=0, return_inverse=True)
    moves = model.displacements(model.mesh.forces(distinct, across), np.maximum(freedoms.ravel(), 0)).T
    moves[:, freedoms.ravel() < 0] = 0.0
    return np.asarray(moves.reshape(len(distinct), len(across), -1)[which.ravel()])


def _contracted(units: Array, along: Array, across: Array) -> Array:
    """The same from the displacements under unit loads [spline, loaded freedom, freedom]."""
    splines, freedoms = np.flatnonzero(along.any(axis=0)), np.flatnonzero(across.any(axis=0))
    by_line = across[:, freedoms].astype(units.dtype) @ units[np.ix_(splines, freedoms)]
    moves = along[:, splines].astype(units.dtype) @ by_line.reshape(len(splines), len(across) * units.shape[-1])
    return np.asarray(moves.reshape(len(along), len(across), -1))


def _read(units: Array, is_solved: Array, readings: Sparse) -> Array:
    """The readings [spline, loaded freedom, reading] under the unit loads that are solved."""
    needed = np.unique(readings.indices)
    values = np.zeros((*is_solved.shape, readings.shape[0]), np.float32)
    values[is_solved] = (readings[:, needed] @ units.take(needed, axis=2)[is_solved].T).T
    return values


def _spread(readings: Sparse, freedoms: Indices, size: int) -> Sparse:
    """Readings of the moves, as rows on a model's freedoms."""
    columns = freedoms.ravel()[readings.indices]
    entries = np.where(columns < 0, 0.0, readings.data), np.maximum(columns, 0), readings.indptr
    return sparse.csr_array(entries, shape=(readings.shape[0], size))
