"""The strips in one window, with what the deck scale adds to them. In N, mm and MPa, and the whole deck's x and y."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import Patch, clip_all
from platecli.core.walls import Corner
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.surfaces import Surfaces, in_cells
from platecli.solvers.strip import histories
from platecli.solvers.strip.adjoint import Addend, Adjoint
from platecli.solvers.strip.element import DEFLECTION
from platecli.solvers.strip.influence import Gauge, Passage
from platecli.solvers.strip.levels import SEARCH_LEVEL
from platecli.solvers.strip.model import Resolution, Response, StripModel
from platecli.solvers.strip.rows import SeparableLoad, rows_of
from platecli.solvers.strip.windows import Window

if TYPE_CHECKING:
    from platecli.solvers.deck.difference import Difference

_NO_LOAD = Patch(0.0, 1.0, 0.0, 1.0, 1e-200)
_CELLS_IN_A_PRINT = 8
_MOST_CELLS = 400  # along one side of a window


class WindowLevels(NamedTuple):
    """The ever finer models of one window."""

    window: Window
    resolution: Resolution

    @property
    def deck(self) -> Deck:
        return self.window.view

    def model(self, level: int = SEARCH_LEVEL) -> "WindowModel":
        """The factorised model of one level. The last few are kept."""
        return _window_model(self.window, self.resolution._replace(level=level))

    def under(self, surfacing: float) -> "WindowLevels":
        return self._replace(resolution=self.resolution._replace(surfacing=surfacing))


_strip_model = lru_cache(maxsize=8)(StripModel)  # equal windows share one


class WindowModel:
    """`deck` is the whole one, of which the window checks a part. `mesh` and `girders` are the window's."""

    def __init__(self, window: Window, resolution: Resolution) -> None:
        self.window = window
        self.resolution = resolution
        self.deck = window.view
        lines = tuple(sorted({*window.within(resolution.lines), *window.lines}))
        self.strips = _strip_model(window.cut, resolution._replace(lines=lines, supported=window.supported))
        walls = (
            wall._replace(start=self._placed(wall.start), end=self._placed(wall.end)) for wall in self.strips.mesh.walls
        )
        self.mesh = replace(self.strips.mesh, walls=tuple(walls))
        self.girders = self.strips.girders + window.x
        self.xi = self.strips.xi
        self.on_plate = self.strips.on_plate
        self.difference: Difference | None = None
        if window.whole.has_girders or not window.is_all:
            from platecli.solvers.deck import difference

            self.difference = difference.Difference(window, self.mesh, self.xi, resolution)

    def _placed(self, corner: Corner) -> Corner:
        y = corner[0] + self.window.y
        return self.deck.width if abs(y - self.deck.width) < 1e-5 else y, corner[1]

    def on_window(self, patches: Sequence[Patch]) -> tuple[Patch, ...]:
        """The parts that stand on the window, measured from its corner."""
        _, _, cut, x, y = self.window
        return clip_all((patch.moved(-x, -y) for patch in patches), (0.0, cut.length), (0.0, cut.width)) or (_NO_LOAD,)

    def respond(self, patches: Sequence[Patch]) -> "WindowResponse":
        """The window under patches where they stand, on it or beyond it."""
        moves, drives = self._from_deck_scale(rows_of(patches), np.zeros(1), np.zeros(1))
        response = self.strips.respond(self.on_window(patches), drives)
        return WindowResponse(self, response, None if moves is None else moves[0])

    def _from_deck_scale(
        self, rows: Sequence[SeparableLoad], xs: Array, ys: Array
    ) -> tuple[Array | None, Array | None]:
        return self.difference.moves(rows, xs, ys) if self.difference else (None, None)

    def reaction(self, patches: Sequence[Patch]) -> float:
        """What the supports carry, as a check of equilibrium. What stands beyond the window counts as it is."""
        on_deck = clip_all(patches, (0.0, self.deck.length), (0.0, self.deck.width))
        beyond = sum(patch.force for patch in on_deck) - sum(patch.force for patch in self.on_window(patches))
        return self.strips.reaction(self.on_window(patches)) + beyond

    def moved(
        self, rows: Sequence[SeparableLoad], xs: Sequence[float], ys: Array, most_variants: int
    ) -> Iterator["WindowResponse"]:
        """The responses with the rows moved by each x in turn, for all the ys at once."""
        strips = self.strips
        terms = strips.load(rows, ys - self.window.y)
        amplitudes = strips.amplitudes(rows, [x - self.window.x for x in xs])
        moves, drives = self._from_deck_scale(rows, np.array(xs), ys)
        reactions = strips.reactions(terms.displacements, amplitudes, drives)
        for number, response in enumerate(strips.responses(terms, rows, amplitudes, reactions, most_variants)):
            yield WindowResponse(self, response, None if moves is None else moves[number])

    @cached_property
    def _cells(self) -> tuple[Array, Array]:
        """The edges along and across, between which an influence surface is taken as even: close in the window."""
        whole, _, cut, x, y = self.window
        size = self.resolution.finest / _CELLS_IN_A_PRINT
        widest = float(np.diff(whole.folds).max())
        along = _edges(whole.supports, (x, x + cut.length), size, min(whole.spans) / _CELLS_IN_A_PRINT)
        return along, _edges(whole.folds, (y, y + cut.width), min(size, widest / _CELLS_IN_A_PRINT), widest)

    @cached_property
    def _adjoint(self) -> Adjoint:
        return Adjoint(self.strips, self._cells[0] - self.window.x, self._cells[1] - self.window.y)

    def influence(self, reading: Sequence[Addend]) -> Surfaces:
        """The surface of one reading, over the whole deck."""
        xs, ys = self._cells
        means, per_drive = self._adjoint.surface([addend._replace(x=addend.x - self.window.x) for addend in reading])
        if self.difference:
            means += self.difference.means(reading, per_drive, xs, ys)
        return Surfaces(means[:, :, None], in_cells(xs), in_cells(ys))

    @property
    def travel(self) -> Interval:
        return self.window.travel

    def passage(self, loads: histories.Loads, xs: Array, ys: Array) -> histories.Passage:
        """Each of several loads at every position `xs` by `ys`."""
        on_strips = Passage(self.strips, loads, xs - self.window.x, ys - self.window.y)

        def stresses(gauges: Sequence[Gauge], stations: Array) -> list[Array]:
            by_load, per_drive = on_strips.stresses(gauges, stations - self.window.x)
            if self.difference:
                rows = self.difference.gauge_rows(gauges, stations, per_drive)
                for local, added in zip(by_load, self.difference.on_grid(rows, loads, xs, ys), strict=True):
                    local += added.transpose(2, 0, 1).reshape(local.shape)
            return by_load

        return stresses


def _edges(marks: Sequence[float], window: Interval, fine: float, coarse: float) -> Array:
    """Through the marks, with cells of the `fine` size in the window."""
    fine = max(fine, (window[1] - window[0]) / _MOST_CELLS)
    edges = [marks[0]]
    for start, end in pairwise(marks):
        size = fine if start < window[1] and window[0] < end else coarse
        edges += np.linspace(start, end, math.ceil((end - start) / size) + 1)[1:].tolist()
    return np.array(edges)


_window_model = lru_cache(maxsize=6)(WindowModel)


@dataclass(frozen=True)
class WindowResponse:
    """The window under one position along x of its loads, for each of their positions across."""

    model: WindowModel
    strips: Response
    moves: Array | None  # of the deck scale: [variant, spline, freedom]

    def fields(self, stations: Array, steady: "WindowResponse | None" = None) -> Array:
        """The deflection and the stresses [component, station, point, strip, variant], with those of `steady` added."""
        model = self.model
        fields = self.strips.fields(stations - model.window.x, steady.strips if steady else None)
        if model.difference and self.moves is not None:
            moves = self.moves if steady is None or steady.moves is None else self.moves + steady.moves
            fields[:, :, :, model.difference.strips] += model.difference.fields(moves, stations)
        return fields

    def settlement(self, stations: Array, steady: "WindowResponse | None" = None) -> Array:
        """The deflection [station, point, strip, variant] of the straight line between the two cross girders.

        A girder sinks as the plate does where it meets a web, so a wheel on the plate inside a rib does not count.
        """
        model = self.model
        supports = model.window.x + np.array(model.window.cut.supports)
        at_girders = self.fields(supports, steady)[DEFLECTION]
        edges = model.mesh.points(model.xi)[..., 0]
        is_fold = model.on_plate & (abs(edges[:, :, None] - model.deck.folds).min(axis=2) < 1e-4)
        if model.difference:
            is_fold &= np.isin(np.arange(len(model.on_plate)), model.difference.strips)
        folds, first = np.unique(edges[is_fold].round(4), return_index=True)
        across = np.array([np.interp(edges, folds, unit) for unit in np.eye(len(folds))])
        along = np.array([np.interp(stations, supports, unit) for unit in np.eye(len(supports))])
        return np.asarray(np.einsum("gx,fps,gfv->xpsv", along, across, at_girders[:, is_fold][:, first], optimize=True))

    def at(self, x: float, strip: int, xi: float) -> Array:
        """The components at one point, for loads that were not moved across."""
        model = self.model
        components = self.strips.at(x - model.window.x, strip, xi)
        if model.difference and self.moves is not None:
            components += model.difference.at(self.moves[0], x, strip, xi)
        return components
