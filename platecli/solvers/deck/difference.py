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
from platecli.core.framing import NEAR
from platecli.core.openings import slot_lines
from platecli.core.walls import Part
from platecli.solvers.deck import element
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import Carried, DeckModel
from platecli.solvers.deck.sparse_rows import kron_sum, stacked
from platecli.solvers.deck.stations import along_girder, interpolation
from platecli.solvers.deck.unit_loads import UnitLoads
from platecli.solvers.deck.whole import WholeDeck, kept_with_the_deck, whole_deck
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.strip.adjoint import Addend
from platecli.solvers.strip.element import DERIVATIVES
from platecli.solvers.strip.influence import Gauge
from platecli.solvers.strip.levels import SEARCH_LEVEL
from platecli.solvers.strip.mesh import Mesh
from platecli.solvers.strip.model import Resolution
from platecli.solvers.strip.rows import SeparableLoad
from platecli.solvers.strip.windows import Window

_MOST_STORED = 50_000_000  # displacements of a whole shell under all its unit loads


@lru_cache(maxsize=2)
def _of_window(cut: Deck, lines: tuple[float, ...], level: int, surfacing: float, carried: Carried) -> DeckModel:
    return DeckModel(DeckMesh(cut, element.LEVELS[level], lines, surfacing), carried)


def _strip_in(coarse: DeckMesh, mesh: Mesh, strip: int, shift: float) -> int:
    """The deck scale's strip that holds one of another mesh."""
    y, z = mesh.corner(strip, 0.0)
    kind = mesh.strips[strip].kind
    return coarse.strip_at((y - shift, z), (kind.cos, kind.sin))[0]


def _beside_slots(coarse: DeckMesh, mesh: Mesh, strip: int) -> int:
    """The same, but never a strip over the slots. It bends only at a girder, which the deck scale cannot show."""
    wall = mesh.strip_walls[strip]
    y = mesh.corner(strip, 0.0)[0]
    inside = [line for line in slot_lines(coarse.deck) if wall.start[0] < line < wall.end[0]]
    if wall.part is not Part.PLATE or not inside:
        return _strip_in(coarse, mesh, strip, 0.0)
    is_after, is_before = (
        abs(np.subtract(coarse.deck.stiffener_lines, fold)).min() < NEAR for fold in (wall.start[0], wall.end[0])
    )
    clear = np.clip(y, inside[0] + 1 if is_after else -np.inf, inside[-1] - 1 if is_before else np.inf)
    return _strip_in(coarse, mesh, strip, y - clear)


class _BothModels:
    """The whole deck and one window of it at the deck scale, read at the freedoms of the strips that it checks.

    `local` gives the places of a strip's freedoms among those. The pieces' moments are read after them.
    """

    def __init__(self, window: Window, level: int, surfacing: float, carried: Carried) -> None:
        self._window = window
        whole = whole_deck(window.whole, surfacing)
        real = whole.model(level)
        on_rigid = _of_window(window.cut, window.within(real.mesh.lines), level, surfacing, carried)
        self._pieces = window.cut.supports[1:-1] if on_rigid.webs else ()  # their x in the window
        self._stations = np.array([0.0, window.cut.width, *window.supported])  # the y at which their moments are read
        self.real_mesh, self.cut_mesh = real.mesh, on_rigid.mesh
        section = real.mesh.section
        strips = section.checked_strips(window.view)
        of_real = section.freedoms[strips]
        in_window = [_strip_in(on_rigid.mesh, section, strip, window.y) for strip in strips]
        of_cut = on_rigid.mesh.section.freedoms[in_window]
        freedoms, first, local = np.unique(of_real, return_index=True, return_inverse=True)
        self.local = dict(zip(strips, local.reshape(of_real.shape), strict=True))
        splines = np.arange(on_rigid.mesh.splines.size)
        self.shape = len(splines), len(freedoms)
        in_real = real.mesh.freedoms(real.mesh.spline_at(window.x) + splines, freedoms)
        in_cut = on_rigid.mesh.freedoms(splines, of_cut.ravel()[first])
        cut_rows = self._rows(on_rigid, in_cut, 0.0, 0.0)
        stored = real.mesh.size * len(real.mesh.loaded) * real.mesh.splines.size
        if level == 0 and not window.is_all and stored <= _MOST_STORED:
            self.real = _of_whole_shell(whole).picked(in_real.ravel(), self._moment_weights(real))
        else:
            self.real = UnitLoads(real, self._rows(real, in_real, window.x, window.y), keeps=level == 0)
        self.cut = UnitLoads(on_rigid, cut_rows, keeps=level == 0)
        self.to_drives: Array = np.zeros(0)
        self.driven: Array = np.zeros(0)
        if on_rigid.webs:
            drives = [on_rigid.of_web(girder, web.drives(window.supported)) for girder, web in on_rigid.webs.items()]
            self.driven, moments = np.split(on_rigid.read(cut_rows, stacked(drives)), [in_cut.size])
            self.to_drives = np.linalg.inv(moments).astype(float)

    def _rows(self, model: DeckModel, freedoms: Indices, x: float, y: float) -> Sparse:
        """What is read in a model that has the window's corner at x, y: the freedoms, and the pieces' moments."""
        numbers = np.flatnonzero(freedoms >= 0)
        entries = np.ones(len(numbers)), (numbers, freedoms.ravel()[numbers])
        rows = [sparse.csr_array(entries, shape=(freedoms.size, model.size))]
        rows += (along_girder(model, model.girder_at(x + at), y + self._stations)[1].moment for at in self._pieces)
        return stacked(rows)

    def _moment_weights(self, real: DeckModel) -> Sparse:
        """The pieces' moments, as sums of the readings that are stored for the whole shell."""
        stations = self._window.y + self._stations
        ours = [real.girder_at(self._window.x + at) for at in self._pieces]
        blocks = [sparse.csr_array((len(ours) * len(stations), real.mesh.size))]
        for girder in real.webs:
            is_ours = np.array([[girder == other] for other in ours]).reshape(-1, 1)
            weights = interpolation(real.along_web(real.webs[girder])[0], stations)
            blocks.append(sparse.csr_array(np.kron(is_ours, weights.toarray())))
        return sparse.csr_array(sparse.hstack(blocks, "csr"))


@kept_with_the_deck
def _of_whole_shell(whole: WholeDeck) -> UnitLoads:
    """Every freedom of the shell, and then the moment all along each cross girder. All windows share them."""
    model = whole.model(0)
    rows = [
        sparse.eye_array(model.mesh.size, model.size, format="csr"),
        *(along_girder(model, girder)[1].moment for girder in model.webs),
    ]
    return UnitLoads(model, stacked(rows), keeps=True)


_both_models = [lru_cache(maxsize=kept)(_BothModels) for kept in (8, 2)]  # by level


class Difference:
    """For the strips of the wheel scale's `mesh` that the window checks, at points `xi` across each.

    "Moves" are the differences of the freedoms that those strips need: [..., spline of the window, freedom].
    """

    def __init__(self, window: Window, mesh: Mesh, xi: Array, resolution: Resolution) -> None:
        level = 0 if resolution.level <= SEARCH_LEVEL else 1  # what the deck scale adds is smooth
        carried = Carried.BY_ENDS if resolution.has_pieces(window.cut) else Carried.RIGIDLY
        self._both = both = _both_models[level](window, level, resolution.surfacing, carried)
        self._window = window
        self._mesh = mesh
        self.strips = np.array(mesh.checked_strips(window.view), np.intp)
        self._within = {strip: _beside_slots(both.real_mesh, mesh, strip) for strip in self.strips.tolist()}
        self._local = {strip: both.local[within] for strip, within in self._within.items()}
        self._operators = np.array([self._operator(strip, xi) for strip in self._within])

    def _operator(self, strip: int, xi: Array) -> Array:
        """At points of one of the wheel scale's strips: [derivative, component, point, freedom]."""
        section = self._both.real_mesh.section
        within = self._within[strip]
        kind = section.strips[within].kind
        points = np.array([self._mesh.corner(strip, at) for at in xi.tolist()])
        across = (points - section.corner(within, 0.0)) @ (kind.cos, kind.sin) * (2 / kind.width)
        return element.response_operator(kind, section.degree, across)

    def moves(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> tuple[Array, Array | None]:
        """With the rows moved by each x and each y: the moves [x, y, spline, freedom], and any drives [x, y, drive]."""
        both = self._both
        readings = both.real.under(rows, xs, ys) - both.cut.under(rows, xs - self._window.x, ys - self._window.y)
        moves, moments = np.split(readings, [np.prod(both.shape)], axis=-1)
        if not moments.size:
            return moves.reshape(len(xs), len(ys), *both.shape), None
        drives = moments @ both.to_drives.T
        return (moves - drives @ both.driven.T).reshape(len(xs), len(ys), *both.shape), drives

    def derivatives(self, stations: Array) -> Array:
        """Of the window's splines, at stations on the whole deck: [derivative, station, spline]."""
        return self._both.cut_mesh.derivatives(stations - self._window.x)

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

    def gauge_rows(self, gauges: Sequence[Gauge], stations: Array, per_drive: Array | None) -> Sparse:
        """What the deck scale adds to gauges: [gauge and then station, reading of the two models].

        `per_drive` is what the strips give [gauge, station, drive].
        """
        across = np.zeros((DERIVATIVES, len(gauges), self._both.shape[1]))
        for number, gauge in enumerate(gauges):
            reading = gauge.weights @ self._operator(gauge.strip, np.array([gauge.xi]))[:, :, 0]
            np.add.at(across[:, number].T, self._local[gauge.strip], reading.T)
        by_station = kron_sum(zip(self.derivatives(stations), across, strict=True))
        by_gauge = np.arange(len(stations) * len(gauges)).reshape(len(stations), -1).T.ravel()
        return self._with_drives(by_station[by_gauge], per_drive)

    def _with_drives(self, of_moves: Sparse, per_drive: Array | None) -> Sparse:
        """Rows on the moves, as rows on the readings of the two models. `per_drive` is what the strips give."""
        if per_drive is None:
            return of_moves
        of_moments = (per_drive.reshape(of_moves.shape[0], -1) - of_moves @ self._both.driven) @ self._both.to_drives
        return sparse.csr_array(sparse.hstack([of_moves, sparse.csr_array(of_moments)], "csr"))

    def means(self, reading: Sequence[Addend], per_drive: Array | None, xs: Array, ys: Array) -> Array:
        """What the deck scale adds to a reading's influence surface, in the cells between these edges."""
        of_moves = np.zeros(self._both.shape)
        for x, strip, weights in reading:
            across = np.einsum("dcpf,cp->df", self._operators[np.searchsorted(self.strips, strip)], weights)
            np.add.at(of_moves.T, self._local[strip], across.T @ self.derivatives(np.array([x]))[:, 0])
        row = self._with_drives(sparse.csr_array(of_moves.reshape(1, -1)), per_drive)
        on_rigid = self._both.cut.influence(row).means(xs - self._window.x, ys - self._window.y)
        return np.asarray(self._both.real.influence(row).means(xs, ys) - on_rigid)[:, :, 0]

    def on_grid(self, rows: Sparse, loads: Sequence[Sequence[SeparableLoad]], xs: Array, ys: Array) -> list[Array]:
        """For each load, those gauges' readings [x, y, reading] when it is moved by each x and each y."""
        shifted = xs - self._window.x, ys - self._window.y
        real = self._both.real.surfaces(rows, loads, xs, ys)
        on_rigid = self._both.cut.surfaces(rows, loads, *shifted)
        return [real.on_grid(load, xs, ys) - on_rigid.on_grid(load, *shifted) for load in loads]
