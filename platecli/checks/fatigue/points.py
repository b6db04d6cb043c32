"""Where a detail lies on the deck: the models in which it is read, each with its gauges and its stations."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from platecli.checks.joint.sites import checked_ribs
from platecli.checks.strip.distinct import distinct_windows
from platecli.core.deck import Deck
from platecli.core.loads import Load, Scenario
from platecli.core.model import Spot
from platecli.core.names import AT_CROSS_GIRDERS, Detail, Direction
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.gauges import gauges_at, is_anywhere, stations_of
from platecli.solvers.strip.histories import AnyGauge, GaugedModel
from platecli.solvers.strip.model import Resolution
from platecli.solvers.strip.two_scales import WindowLevels
from platecli.solvers.strip.windows import Window, windows


class Levels(Protocol):
    """Ever finer models."""

    @property
    def deck(self) -> Deck: ...

    def model(self, level: int) -> GaugedModel: ...

    def under(self, surfacing: float) -> "Levels":
        """The same with a surfacing of this rigidity, over the plate's."""

    def __hash__(self) -> int: ...


class Points(NamedTuple):
    """Each gauge at each station."""

    levels: Levels
    gauges: Sequence[AnyGauge]
    stations: Array
    runs_along: bool  # the detail also lies between the stations
    group_of: Callable[[Any], Sequence[AnyGauge]] = lambda gauge: [gauge]  # it stands for these, which are near it


def points_of(
    deck: Deck, resolution: Resolution, scenarios: Sequence[Scenario], detail: Detail, spot: Spot
) -> list[Points]:
    """A detail's points, without those that others stand for. A detail that is given a place has only that one."""
    if detail is Detail.GIRDER_FLANGE:
        return list(_in_flanges(deck, spot))
    every = windows(deck, resolution)
    if spot.x is not None:
        every = [window for window in every if len(stations_of(window.view, detail, spot))]
    if spot.y is not None:
        reach = deck.ribs.spacing
        every = [window for window in every if window.band[0] - reach <= spot.y <= window.band[1] + reach]
    if spot.x is None and spot.y is None:
        every = distinct_windows(every, [_passing(deck, scenario) for scenario in scenarios])
    in_window = _in_joints if detail in AT_CROSS_GIRDERS else _in_strips
    found = (in_window(window, resolution, detail, spot) for window in every)
    return [points for points in found if points.gauges and len(points.stations)]


def _in_strips(window: Window, resolution: Resolution, detail: Detail, spot: Spot) -> Points:
    levels = WindowLevels(window, resolution)
    gauges = gauges_at(levels.model(), detail, spot)
    return Points(levels, gauges, stations_of(levels.deck, detail, spot), is_anywhere(detail, spot))


def _in_joints(window: Window, resolution: Resolution, detail: Detail, spot: Spot) -> Points:
    """A `y` means the stiffener that is nearest to it."""
    from platecli.solvers.joint.gauges import JointLevels, group_of, leading_gauges

    deck = window.whole
    ribs = checked_ribs(window.view)
    if (y := spot.y) is not None:
        nearest = min(abs(line - y) for line in deck.stiffener_lines)
        ribs = [line for line in ribs if abs(line - y) < nearest + 1]
    levels = JointLevels(window, resolution.surfacing)
    gauges = leading_gauges(deck, ribs, detail)
    return Points(levels, gauges, stations_of(window.view, detail, spot), False, partial(group_of, deck))


def _passing(deck: Deck, scenario: Scenario) -> Scenario:
    """The scenario with its vehicles alone, free to stand anywhere on their way."""

    def freed(load: Load) -> Load:
        ways = {layout.direction for layout in load.layouts}
        x = (-deck.length, 2 * deck.length) if Direction.ALONG in ways else load.x
        return load._replace(x=x, y=(-deck.width, 2 * deck.width) if Direction.ACROSS in ways else load.y, lane=None)

    return scenario._replace(loads=tuple(map(freed, scenario.vehicles)))


def _in_flanges(deck: Deck, spot: Spot) -> Iterator[Points]:
    """A `y` on a longitudinal girder means that girder, and any other the cross girders."""
    from platecli.solvers.deck.flanges import FlangeLevels, flange_gauges
    from platecli.solvers.deck.stations import checked_girders

    levels = FlangeLevels(deck)
    girders = checked_girders(deck)
    x = None if spot.x is None else spot.x + deck.origin
    lines = np.array([girder.at for girder in girders if not girder.along])
    along = flange_gauges(deck, along=True)
    if spot.y is not None:
        nearest = min(along, key=lambda gauge: abs(gauge.y - (spot.y or 0.0)), default=None)
        is_on_it = nearest and (abs(nearest.y - spot.y) < deck.ribs.spacing / 4 or not len(lines))
        along = [nearest] if nearest and is_on_it else []
    if along:
        stations = stations_of(deck, Detail.GIRDER_FLANGE, spot) if x is None else np.array([x])
        yield Points(levels, along, np.union1d(stations, lines) if x is None else stations, x is None)
    if len(lines) and not (along and spot.y is not None):
        across = flange_gauges(deck, along=False)
        gauges = across if spot.y is None else [across[0]._replace(y=spot.y)]
        yield Points(levels, gauges, lines if x is None else lines[[abs(lines - x).argmin()]], False)
