"""The traffic of fatigue: its lorries, the ways that they may drive, and the lines that they may drive on. In mm."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import GlobalStress, Layout, Lorry, Patch, Period, Scenario, Track
from platecli.core.names import Direction
from platecli.placement.arrangement import Mover, convoy, mover_of, standing
from platecli.placement.over_deck import lines_across, one_half, step_across, within


class Stream(NamedTuple):
    """One kind of lorry, facing one way."""

    name: str
    passages: float
    tyres: tuple[Patch, ...]
    tracks: tuple[Track, ...]
    global_range: GlobalStress
    factor: float  # of its combination
    period: Period


class Way(NamedTuple):
    """All the streams of one lane, driving one way. The mover stands for them, and has the range of their band."""

    mover: Mover
    streams: tuple[Stream, ...]  # with which the worst point is sought
    counted: tuple[Stream, ...]  # and with which its damage is summed: more, for a long table of measured traffic

    @property
    def surfacing(self) -> float | None:
        """The rigidity of its period's own, over the plate's."""
        return self.streams[0].period.surfacing

    @property
    def along(self) -> bool:
        return self.mover.placements[0].layout.direction is Direction.ALONG

    @property
    def allowed(self) -> Interval:
        """The range for the centre of the band of tracks."""
        return self.mover.y if self.along else self.mover.x

    def lines(self, centres: Sequence[float]) -> list[float]:
        """The lines of every track, with the band at each of these centres."""
        offsets = {track.offset for stream in self.streams for track in stream.tracks}
        return sorted({round(centre + offset, 6) for centre in centres for offset in offsets})


def are_symmetric(tracks: Sequence[Track]) -> bool:
    """Whether the tracks of a band have the same shares on both sides of its centre."""
    shares = [track.share for track in tracks]
    return shares == shares[::-1]


def can_travel(scenario: Scenario) -> bool:
    """One vehicle, or fixed wheels that pass together."""
    return len(scenario.vehicles) == 1 or (bool(scenario.vehicles) and not scenario.moves)


def _ways(scenario: Scenario, passages: float) -> Iterator[Way]:
    load, *others = scenario.vehicles

    def stream(name: str, share: float, tyres: tuple[Patch, ...]) -> Stream:
        return Stream(name, share * passages, tyres, load.tracks, scenario.global_stress, load.factor, scenario.period)

    def streams(lorries: Sequence[Lorry], layout: Layout) -> tuple[Stream, ...]:
        return tuple(
            stream(f"{scenario.name}, {name}" if name else scenario.name, share, _facing(layouts, layout[:2]))
            for name, share, layouts in lorries
        )

    if others:
        mover = convoy(standing(scenario))
        together = (stream(scenario.name, 1.0, mover.tyres),)
        yield Way(mover, together, together)
        return
    lorries = load.lorries or (Lorry("", 1.0, load.layouts),)
    for layout in load.layouts:
        mover = mover_of(load._replace(lorries=(), leading=(), stow=None), layout)
        yield Way(mover, streams(load.leading or lorries, layout), streams(lorries, layout))


def _facing(layouts: Sequence[tuple[Direction, bool, tuple[Patch, ...]]], way: tuple[object, ...]) -> tuple[Patch, ...]:
    """A vehicle that is the same both ways round has one layout for the two."""
    return max(layouts, key=lambda layout: (layout[0] == way[0], layout[1] == way[1]))[2]


def lanes_of_traffic(scenarios: Sequence[Scenario], cycles: float) -> list[list[Way]]:
    """The ways that each lane may be driven. Vehicles with the same ranges, directions and surfacing share a lane."""
    lanes: dict[object, list[list[Way]]] = defaultdict(list)
    for scenario in scenarios:
        ways = list(_ways(scenario, scenario.passages or cycles))
        lanes[frozenset((way.along, way.allowed, way.surfacing) for way in ways)].append(ways)
    return [list(_together(vehicles)) for vehicles in lanes.values()]


def _together(vehicles: Sequence[Sequence[Way]]) -> Iterator[Way]:
    def sense(way: Way) -> tuple[bool, bool]:
        return way.along, way.mover.placements[0].layout.reversed

    for (along, reverse), lead in {sense(way): way for ways in reversed(vehicles) for way in ways}.items():
        alike = [max(ways, key=lambda way: (way.along == along, sense(way)[1] == reverse)) for ways in vehicles]
        yield Way(lead.mover, sum((way.streams for way in alike), ()), sum((way.counted for way in alike), ()))


def stride(deck: Deck, way: Way) -> float:
    """The distance over which a stress can rise and fall again as the lorries travel."""
    tyres = [tyre for stream in way.streams for tyre in stream.tyres]
    if way.along:
        return min(tyre.length for tyre in tyres)
    return min(4 * step_across(deck), *(tyre.width for tyre in tyres))


def candidate_centres(deck: Deck, way: Way, stations: Sequence[float], *, by_symmetry: bool) -> list[float]:
    """Along the deck, each tyre on each web and between; across it, each tyre on each of the `stations`.

    Those of a band lie on an even grid, so that its positions share their lines.
    """
    mover = way.mover
    if way.along:
        centres = lines_across(deck, mover, [], 2)
        centres = one_half(centres, deck, mover, [], along=False) if by_symmetry else centres
    else:
        centres = within(
            (x - axle for x in stations for axle in sorted({tyre.x for tyre in mover.tyres})), mover.x, 1.0
        )
    offsets = way.lines([0.0])
    if len(offsets) == 1:
        return centres
    grid = min(np.diff(offsets)) / math.ceil(min(np.diff(offsets)) / (step_across(deck) * 0.7))
    return within(
        [*way.allowed, *(way.allowed[0] + grid * round((y - way.allowed[0]) / grid) for y in centres)], way.allowed, 1.0
    )


def centres_beside(deck: Deck, way: Way, centre: float, station_step: float) -> list[float]:
    """Eight finer ones between a candidate's neighbours, and itself."""
    reach = step_across(deck) / 2 if way.along else station_step
    return within(centre + reach * np.linspace(-1, 1, 9), way.allowed, 0.1)
