"""Stress histories at the welds, as a vehicle passes over the whole deck. In N, mm and MPa."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import Patch, envelope
from platecli.core.names import Detail
from platecli.core.walls import Part, foot_depth
from platecli.solvers.arrays import Array
from platecli.solvers.strip.influence import Gauge, Passage
from platecli.solvers.strip.levels import clearance, corner_radius, side_margin
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import rows_of

STATIONS = 16  # intervals in a span
_BATCH_NUMBERS = 3_000_000


class Route(NamedTuple):
    """Tyres that travel along the deck or across it, in steps of at most `stride`."""

    tyres: tuple[Patch, ...]
    along: bool
    stride: float


class History(NamedTuple):
    """The stress at one gauge, for each of the vehicle's positions on its `path`."""

    route: Route
    gauge: Gauge
    x: float  # of the detail
    line: float  # on which the vehicle travels
    path: Array
    stresses: Array

    @property
    def stress_range(self) -> float:
        """The largest."""
        return float(np.ptp(self.stresses))


def gauges_at(model: StripModel, detail: Detail) -> Iterator[Gauge]:
    """Both surfaces of each wall that meets a detail."""
    deck = model.deck
    margin = side_margin(deck)
    for index, strip in enumerate(model.mesh.strips):
        wall = model.mesh.walls[strip.wall]
        for edge in (edge for edge in (0, 1) if (strip.start, strip.end)[edge] == edge):
            y, z = wall.at(edge)
            meets = {
                Detail.PLATE_OVER_WEB: wall.part is Part.PLATE and (deck.is_web_core or 1e-6 < y < deck.width - 1e-6),
                Detail.WEB_TOP: wall.part is Part.WEB and edge == 0,
                Detail.WEB_BOTTOM: wall.part is Part.WEB and edge == 1,
                Detail.STIFFENER_FOOT: abs(z - foot_depth(deck)) < 1e-6,
            }
            if meets[detail] and margin < y < deck.width - margin:
                yield from (Gauge(index, 2 * edge - 1, side, detail is not Detail.STIFFENER_FOOT) for side in (-1, 1))


def weld_stations(deck: Deck) -> Array:
    """The x at which every weld is read."""
    gap = max(clearance(deck), corner_radius(deck))
    return np.concatenate([np.linspace(start + gap, end - gap, STATIONS + 1) for start, end in deck.checked_spans])


class Traffic:
    """A route on each of several lines, from before the deck to beyond it, in `steps` to each of its strides."""

    def __init__(self, model: StripModel, route: Route, lines: Sequence[float], steps: int) -> None:
        box = envelope(route.tyres)
        first, last = (-box.x1, model.deck.length - box.x0) if route.along else (-box.y1, model.deck.width - box.y0)
        self.route = route
        self.lines = np.array(lines)
        self.path = np.linspace(first, last, min(math.ceil((last - first) / route.stride * steps), 500 * steps) + 1)
        grid = (self.path, self.lines) if route.along else (self.lines, self.path)
        self._passage = Passage(model, rows_of(route.tyres), *grid)

    def _stresses(self, gauges: Sequence[Gauge], stations: Array) -> Array:
        """[gauge, station, position, line]."""
        stresses = self._passage.stresses(gauges, stations)
        return stresses if self.route.along else stresses.swapaxes(2, 3)

    def _history(self, gauge: Gauge, x: float, line: int, stresses: Array) -> History:
        return History(self.route, gauge, float(x), float(self.lines[line]), self.path, stresses[:, line].copy())

    def histories(self, gauge: Gauge, stations: Array) -> Iterator[History]:
        """Of one gauge at each station, for each line."""
        for x, stresses in zip(stations, self._stresses([gauge], stations)[0], strict=True):
            yield from (self._history(gauge, x, line, stresses) for line in range(len(self.lines)))

    def likely_worst(self, gauges: Sequence[Gauge], stations: Array) -> Iterator[History]:
        """For each gauge, its largest range; and each peak along the deck of range squared times total variation."""
        chunk = max(1, _BATCH_NUMBERS // (len(stations) * len(self.path) * len(self.lines)))
        for first in range(0, len(gauges), chunk):
            batch = gauges[first : first + chunk]
            for gauge, stresses in zip(batch, self._stresses(batch, stations), strict=True):
                ranges = np.ptp(stresses, axis=1)
                damage_proxy = ranges**2 * abs(np.diff(stresses, axis=1)).sum(axis=1)
                places = [(at, int(damage_proxy[at].argmax())) for at in _local_maxima(damage_proxy.max(axis=1))]
                for station, line in dict.fromkeys([*places, divmod(int(ranges.argmax()), ranges.shape[1])]):
                    yield self._history(gauge, stations[station], line, stresses[station])


def _local_maxima(values: Array) -> list[int]:
    """Those above half the highest."""
    padded = np.pad(values, 1)
    return np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]) & (values > values.max() / 2)).tolist()
