"""The track on which vehicles roll over a field or a stiffener: their positions, step by step."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from platecli.core.deck import Deck, Interval
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import Patch, Placement, Scenario, clamp, clip_all, envelope
from platecli.core.names import Direction
from platecli.placement.arrangement import Arrangement

_STEPS_IN_PRINT = 4
# In short sides of the field, each way from the worst place. A longer trough is hardly deeper (`rolling_study.py`).
_INNER_REACH = 1.5
_OUTER_REACH = 4.0  # where the field has an end of the deck, which can pull in
_INTO_NEXT_FIELD = 0.75  # of the spacing, for a wheel that crosses the stiffeners


class Track(NamedTuple):
    """The vehicles' positions in turn, along the stiffeners or across them."""

    along: bool
    stations: tuple[Arrangement, ...]
    wanders: bool = False  # whether it has several lines side by side

    @property
    def swept(self) -> tuple[Patch, ...]:
        """All that each rolling tyre covers."""
        by_tyre = zip(*map(_rolling_tyres, self.stations), strict=True)
        return tuple(envelope([first, *(later.scaled(0.0) for later in others)]) for first, *others in by_tyre)

    @property
    def parked(self) -> Arrangement:
        """The vehicles that do not roll."""
        return tuple(at for at in self.stations[0] if not at.load.rolls)


def _rolling_tyres(placements: Arrangement) -> list[Patch]:
    return [tyre for at in placements if at.load.rolls for tyre in at.tyres]


def on_both_sides(shares: Iterable[float], width: float) -> list[float]:
    """The distances of lines to the left and the right in turn, at these shares of a width."""
    return [side * share * width for share in shares for side in (1, -1)]


def by_direction(scenario: Scenario, *, standing_too: bool = False) -> list[Scenario]:
    """The scenario with its rolling vehicles, or all of them, facing along wherever they may, and then across."""
    versions = []
    for direction in (Direction.ALONG, Direction.ACROSS):
        loads = []
        for load in scenario.loads:
            facing = tuple(layout for layout in load.layouts if layout.direction is direction)
            loads.append(load._replace(layouts=facing) if (load.rolls or standing_too) and facing else load)
        versions.append(scenario._replace(loads=tuple(loads)))
    return list(dict.fromkeys(versions))


def _rolls_along(at: Placement, field: PlateField) -> bool:
    """A vehicle rolls in its own direction; or, if its range leaves it no room for that, the other way.

    One that crosses a field on line after line leaves a trough along it, as if it rolled that way.
    """
    x, y = at.load.x, at.load.y
    is_long_along = field.a >= field.b
    start, end = x if is_long_along else y
    if end - start >= field.short_side and field.a != field.b:
        return is_long_along
    return x[0] < x[1] if at.layout.direction is Direction.ALONG else y[0] == y[1]


def track_through(deck: Deck, field: PlateField, placements: Arrangement) -> Track | None:
    """The track through the worst standing position, for all axles. It is None if no vehicle rolls on the field."""
    loading = [(part, at) for at in placements if at.load.rolls for part in clip_all(at.tyres, field.x, field.y)]
    if not loading:
        return None
    lead, vehicle = max(loading, key=lambda pair: (round(pair[0].force), -abs(pair[0].x - sum(field.x) / 2)))
    along = _rolls_along(vehicle, field)
    start, end = _stretch(deck, field, lead, along)
    line = ((-math.inf, math.inf), field.y) if along else (field.x, (-math.inf, math.inf))
    on_line = clip_all(_rolling_tyres(placements), *line)
    centres = [tyre.x if along else tyre.y for tyre in on_line]
    step = min(tyre.length if along else tyre.width for tyre in on_line) / _STEPS_IN_PRINT
    step = clamp(step, (field.short_side / 12, field.short_side / 6))
    steps = range(math.floor((start - max(centres)) / step), math.ceil((end - min(centres)) / step) + 1)
    shifts = [n * step for n in steps if any(start - step < centre + n * step < end + step for centre in centres)]
    return Track(along, _possible(_all_shifted(placements, shift, along) for shift in shifts))


def track_along(span: Interval, placements: Arrangement, steps_in_span: int, asides: Sequence[float] = ()) -> Track:
    """Along a stiffener's span with every axle, and then on lines beside it.

    The vehicles turn back at the span's ends, since a set in the next span would lift this one. The steps are twice as
    long away from the middle of the span. The lines `asides` only cross that middle.
    """
    centres = [tyre.x for tyre in _rolling_tyres(placements)]
    if not centres:
        return Track(True, (placements,))
    start, end = span
    length = end - start
    step = length / steps_in_span

    def is_on(number: int, margin: float) -> bool:
        return any(start + margin < centre + number * step < end - margin for centre in centres)

    def stations(numbers: Iterable[int]) -> tuple[Arrangement, ...]:
        return _possible(_all_shifted(placements, number * step, True) for number in numbers) or (placements,)

    steps = range(math.floor((start - max(centres)) / step), math.ceil((end - min(centres)) / step))
    middle = [n for n in steps if is_on(n, length / 5)]
    line = stations(n for n in steps if n in middle or (n % 2 == 0 and is_on(n, 0.0)))
    return wandering(Track(True, line), asides, stations(middle))


def wandering(track: Track, asides: Sequence[float], stretch: Sequence[Arrangement] = ()) -> Track:
    """The track, and then to and fro on lines at these distances beside it, as far as the vehicles' ranges allow.

    Each line has every other station of the track, or of the `stretch` of it, and is staggered against the last.
    """
    stretch = stretch or track.stations
    beside: list[Arrangement] = []
    for line, aside in enumerate(asides):
        stations = stretch[line // 2 % 2 :: 2] or stretch
        beside += [_all_shifted(station, aside, not track.along) for station in stations[:: 1 if line % 2 else -1]]
    driven = _possible([*track.stations, *beside])
    return Track(track.along, driven, len(driven) > len(track.stations))


def _stretch(deck: Deck, field: PlateField, lead: Patch, along: bool) -> Interval:
    """Where the centre of each tyre passes."""
    if not along:
        beyond = _INTO_NEXT_FIELD * deck.ribs.spacing if deck.stiffener else 0.0
        reach = _OUTER_REACH * field.short_side
        return max(field.y[0] - beyond, lead.y - reach, 0.0), min(field.y[1] + beyond, lead.y + reach, deck.width)
    is_inner = deck.stiffener is not None and not any(outer_edges(deck, field)[:2])
    reach = (_INNER_REACH if is_inner else _OUTER_REACH) * field.short_side
    return max(field.x[0], lead.x - reach), min(field.x[1], lead.x + reach)


def _shifted(at: Placement, shift: float, along: bool) -> Placement:
    if not at.load.rolls:
        return at
    return at._replace(x=clamp(at.x + shift, at.load.x)) if along else at._replace(y=clamp(at.y + shift, at.load.y))


def _all_shifted(placements: Arrangement, shift: float, along: bool) -> Arrangement:
    return tuple(_shifted(at, shift, along) for at in placements)


def _possible(stations: Iterable[Arrangement]) -> tuple[Arrangement, ...]:
    """Each station once, without those at which a vehicle would run into another."""
    return tuple(station for station in dict.fromkeys(stations) if not _collides(station))


def _collides(placements: Arrangement) -> bool:
    pairs = combinations(placements, 2)
    return any(a.overlaps(b, by=1e-3) for first, second in pairs for a in first.tyres for b in second.tyres)
