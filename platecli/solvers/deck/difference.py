"""What the deck scale adds in one window of the strips. In N, mm and MPa.

It is the whole deck's response on its real supports, less that of the window as the strips have it. Both have the same
elements there, so their errors under a wheel cancel, and what is left is smooth.

Where the window has pieces of girder, it is driven until their moments at their ends and supports are the real ones.
The strips get the same drives.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.solvers.arrays import Array, Indices, Sparse
from platecli.solvers.deck import element
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import Carried, DeckModel
from platecli.solvers.deck.stations import along_girder
from platecli.solvers.deck.unit_loads import UnitLoads
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.strip.adjoint import Addend
from platecli.solvers.strip.levels import SEARCH_LEVEL
from platecli.solvers.strip.mesh import Mesh
from platecli.solvers.strip.model import Resolution
from platecli.solvers.strip.rows import SeparableLoad
from platecli.solvers.strip.windows import Window


@lru_cache(maxsize=4)
def _of_window(cut: Deck, lines: tuple[float, ...], level: int, surfacing: float, carried: Carried) -> DeckModel:
    return DeckModel(DeckMesh(cut, element.LEVELS[level], lines, surfacing), carried)


class Difference:
    """For the strips of the wheel scale's `mesh` that the window checks, at points `xi` across each.

    "Moves" are the differences of the freedoms that those strips need: [..., spline of the window, freedom].
    """

    def __init__(self, window: Window, mesh: Mesh, xi: Array, resolution: Resolution) -> None:
        level = 0 if resolution.level <= SEARCH_LEVEL else 1  # what the deck scale adds is smooth
        self._has_pieces = resolution.has_pieces(window.cut)
        carried = Carried.BY_ENDS if self._has_pieces else Carried.RIGIDLY
        self._window = window
        self._mesh = mesh
        real = whole_deck(window.whole, resolution.surfacing).model(level)
        own = _of_window(window.cut, window.lines, level, resolution.surfacing, carried)
        self._section = real.mesh.section
        self._own_mesh = own.mesh
        is_checked = [window.view.is_checked_at(mesh.walls[strip.wall].at(0.5)[0]) for strip in mesh.strips]
        self.strips = np.flatnonzero(is_checked)
        self._within = {strip: self._strip_in(real.mesh, strip, 0.0) for strip in self.strips.tolist()}
        of_real = self._section.freedoms[list(self._within.values())]
        of_own = own.mesh.section.freedoms[[self._strip_in(own.mesh, strip, window.y) for strip in self._within]]
        freedoms, first, local = np.unique(of_real, return_index=True, return_inverse=True)
        self._local = dict(zip(self._within, local.reshape(of_real.shape), strict=True))
        splines = np.arange(own.mesh.splines.size)
        self._shape = len(splines), len(freedoms)
        in_real = real.mesh.freedoms(real.mesh.spline_at(window.x) + splines, freedoms)
        in_own = own.mesh.freedoms(splines, of_own.ravel()[first])
        own_rows = self._rows(own, in_own, 0.0, 0.0)
        self._real = UnitLoads(real, self._rows(real, in_real, window.x, window.y), keeps=level == 0)
        self._own = UnitLoads(own, own_rows, keeps=level == 0)
        self._operators = np.array([self._operator(strip, xi) for strip in self._within])
        self._to_drives: Array = np.zeros(0)
        self._driven: Array = np.zeros(0)
        if own.webs:
            drives = [own.of_web(girder, web.drives(window.supported)) for girder, web in own.webs.items()]
            self._driven, moments = np.split(own.read(own_rows, sparse.csr_array(sparse.vstack(drives))), [in_own.size])
            self._to_drives = np.linalg.inv(moments).astype(float)

    def _rows(self, model: DeckModel, freedoms: Indices, x: float, y: float) -> Sparse:
        """What is read in a model that has the window's corner at x, y: the freedoms, and the pieces' moments."""
        numbers = np.flatnonzero(freedoms >= 0)
        entries = np.ones(len(numbers)), (numbers, freedoms.ravel()[numbers])
        rows = [sparse.csr_array(entries, shape=(freedoms.size, model.size))]
        cut = self._window.cut
        stations = y + np.array([0.0, cut.width, *self._window.supported])
        for at in cut.supports[1:-1] if self._has_pieces else ():
            rows.append(along_girder(model, model.girder_at(x + at), stations)[1].moment)
        return sparse.csr_array(sparse.vstack(rows, "csr"))

    def _strip_in(self, mesh: DeckMesh, strip: int, shift: float) -> int:
        y, z = self._mesh.corner(strip, 0.0)
        kind = self._mesh.strips[strip].kind
        return mesh.strip_at((y - shift, z), (kind.cos, kind.sin))[0]

    def _operator(self, strip: int, xi: Array) -> Array:
        """At points of one of the wheel scale's strips: [derivative, component, point, freedom]."""
        section = self._section
        own = self._within[strip]
        kind = section.strips[own].kind
        points = np.array([self._mesh.corner(strip, at) for at in xi.tolist()])
        across = (points - section.corner(own, 0.0)) @ (kind.cos, kind.sin) * (2 / kind.width)
        return element.response_operator(kind, section.degree, across)

    def moves(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> tuple[Array, Array | None]:
        """With the rows moved by each x and each y: the moves [x, y, spline, freedom], and any drives [x, y, drive]."""
        readings = self._real.under(rows, xs, ys) - self._own.under(rows, xs - self._window.x, ys - self._window.y)
        moves, moments = np.split(readings, [np.prod(self._shape)], axis=-1)
        if not moments.size:
            return moves.reshape(len(xs), len(ys), *self._shape), None
        drives = moments @ self._to_drives.T
        return (moves - drives @ self._driven.T).reshape(len(xs), len(ys), *self._shape), drives

    def derivatives(self, stations: Array) -> Array:
        """Of the window's splines, at stations on the whole deck: [derivative, station, spline]."""
        return self._own_mesh.derivatives(stations - self._window.x)

    def fields(self, moves: Array, stations: Array) -> Array:
        """Of moves [variant, spline, freedom]: [component, station, point, strip, variant]."""
        along = self.derivatives(stations)
        strips, _, components, points, _ = self._operators.shape
        at_stations = (along.reshape(-1, along.shape[-1]) @ moves.T).astype(np.float32)
        gathered = at_stations[np.array(list(self._local.values()))].reshape(strips, -1, len(stations) * len(moves))
        flat = self._operators.transpose(0, 2, 3, 4, 1).reshape(strips, components * points, -1).astype(np.float32)
        fields = (flat @ gathered).reshape(strips, components, points, len(stations), len(moves))
        return np.asarray(fields.transpose(1, 3, 2, 0, 4))

    def at(self, moves: Array, x: float, strip: int, xi: float) -> Array:
        """The components at one point, of moves [spline, freedom]."""
        at_station = self.derivatives(np.array([x]))[:, 0] @ moves[:, self._local[strip]]
        return np.asarray(np.einsum("dcf,df->c", self._operator(strip, np.array([xi]))[:, :, 0], at_station))

    def gauge_rows(self, gauges: Sequence[tuple[int, float, Array]], along: Array, per_drive: Array | None) -> Sparse:
        """What the deck scale adds to gauges: [gauge and then station, reading of the two models].

        A gauge is a strip, a point xi and a weight for each component. `along` are the splines' derivatives, and
        `per_drive` is what the strips give [gauge, station, drive].
        """
        across = np.zeros((element.DERIVATIVES, len(gauges), self._shape[1]))
        for number, (strip, xi, weights) in enumerate(gauges):
            reading = weights @ self._operator(strip, np.array([xi]))[:, :, 0]
            np.add.at(across[:, number].T, self._local[strip], reading.T)
        pairs = zip(map(sparse.csr_array, along), map(sparse.csr_array, across), strict=True)
        first, *others = (sparse.kron(*pair, "csr") for pair in pairs)
        by_gauge = np.arange(along.shape[1] * len(gauges)).reshape(along.shape[1], -1).T.ravel()
        return self._with_drives(sparse.csr_array(sum(others, first)[by_gauge]), per_drive)

    def _with_drives(self, of_moves: Sparse, per_drive: Array | None) -> Sparse:
        """Rows on the moves, as rows on the readings of the two models. `per_drive` is what the strips give."""
        if per_drive is None:
            return of_moves
        of_moments = (per_drive.reshape(of_moves.shape[0], -1) - of_moves @ self._driven) @ self._to_drives
        return sparse.csr_array(sparse.hstack([of_moves, sparse.csr_array(of_moments)], "csr"))

    def means(self, reading: Sequence[Addend], per_drive: Array | None, xs: Array, ys: Array) -> Array:
        """What the deck scale adds to a reading's influence surface, in the cells between these edges."""
        of_moves = np.zeros(self._shape)
        for x, strip, weights in reading:
            across = np.einsum("dcpf,cp->df", self._operators[np.searchsorted(self.strips, strip)], weights)
            np.add.at(of_moves.T, self._local[strip], across.T @ self.derivatives(np.array([x]))[:, 0])
        row = self._with_drives(sparse.csr_array(of_moves.reshape(1, -1)), per_drive)
        own = self._own.influence(row).means(xs - self._window.x, ys - self._window.y)
        return np.asarray(self._real.influence(row).means(xs, ys) - own)[:, :, 0]

    def on_grid(self, rows: Sparse, loads: Sequence[Sequence[SeparableLoad]], xs: Array, ys: Array) -> list[Array]:
        """For each load, those gauges' readings [x, y, reading] when it is moved by each x and each y."""
        shifted = xs - self._window.x, ys - self._window.y
        real, own = self._real.surfaces(rows, loads, xs, ys), self._own.surfaces(rows, loads, *shifted)
        return [real.on_grid(load, xs, ys) - own.on_grid(load, *shifted) for load in loads]
