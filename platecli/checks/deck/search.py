"""The worst loading of the girders, for a utilisation that depends on a few linear readings at each station.

The rough envelopes rank the stations. At the highest, the exact influence surfaces are weighted by the slope of the
utilisation, and the loads are placed on that one surface. The search then climbs to neighbouring stations.
`benchmarks/whole_deck_search_study.py` compares it with an exhaustive search.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from platecli.core.loads import GlobalStress, Load, Scenario
from platecli.core.results import Used
from platecli.placement.on_surfaces import Extremes, Loading, envelopes, highest
from platecli.solvers.deck.stations import SHEAR
from platecli.solvers.deck.whole import Reading, WholeDeck, kept_with_the_deck
from platecli.solvers.numerics.arrays import Array, Indices

Utilisation = Callable[[Array, Indices], Array]  # of readings [..., component], at the stations of these numbers
_AT_ONCE = 4  # stations whose surfaces are solved together
_USUAL_TRIES = 12  # more are made only while they could change the verdict
_USUAL_TRIES_ALONG = 4  # on a longitudinal girder, along which the search then climbs
_MOST_TRIES = 64
_ROUGHNESS = 1.03  # an exact value is taken to lie at most so far above its rough one, until one lies further
_ROUGHNESS_IF_SHARP = 1.3  # the rough surfaces smear the step in shear, and a longitudinal girder's peak in moment
_WORTHWHILE = 1.001


class Subject(NamedTuple):
    """What is sought."""

    reading: Reading
    components: tuple[int, ...]  # on which the utilisation depends
    utilisation: Utilisation
    along: bool  # it is of the longitudinal girders, or else of the cross girders


class Found(NamedTuple):
    value: float
    station: int
    at: float  # along its girder: at that station, or under a wheel beside it
    readings: Array
    loading: Loading


def rough_envelopes(whole: WholeDeck, loads: tuple[Load, ...]) -> Extremes:
    """The rough extremes of all the readings of the overview, by linear theory."""
    return _envelopes(whole.compressed(GlobalStress()), loads)


@kept_with_the_deck
def _envelopes(whole: WholeDeck, loads: tuple[Load, ...]) -> Extremes:
    return envelopes(whole.deck, Scenario("", loads), whole.overview.surfaces, whole.lines)


def worst(whole: WholeDeck, scenario: Scenario, subject: Subject) -> Found:
    ranked = _ranked(whole, scenario.loads, subject)
    found: list[Found] = []
    is_moment = subject.reading is Reading.FORCES and not subject.along and SHEAR not in subject.components
    is_sharp = not is_moment and subject.reading is not Reading.DEFLECTION
    at_first = roughness = _ROUGHNESS_IF_SHARP if is_sharp else _ROUGHNESS
    while batch := list(islice(ranked, _AT_ONCE)):
        best = max((peak.value for peak in found), default=-np.inf)
        most = roughness * batch[0][0]
        is_safe = len(found) >= (_USUAL_TRIES_ALONG if subject.along else _USUAL_TRIES) and not best <= 1 < most
        if most <= best or is_safe or len(found) >= _MOST_TRIES:
            break
        batch = [entry for entry in batch if roughness * entry[0] >= max(best, most / at_first**2)] or batch[:1]
        found += _at(whole, scenario.loads, subject, [(station, corner) for _, station, corner in batch])
        ratios = (peak.value / rough for peak, (rough, *_) in zip(found[::-1], batch[::-1], strict=False) if rough > 0)
        roughness = max(roughness, *ratios, 1.0)
    return _climbed(whole, scenario.loads, subject, max(found, key=_value))


def _value(found: Found) -> float:
    return float(f"{found.value:.7g}")


def _estimates(whole: WholeDeck, loads: tuple[Load, ...], subject: Subject) -> tuple[Indices, Array, Array]:
    """The stations of the overview; the corners [corner, station] of their envelopes; and the utilisation at those."""
    every = whole.stations(subject.reading, 0)
    sample = whole.overview.samples[subject.reading]
    is_sought = np.array([girder.along for girder in every.girders])[every.girder[sample.stations]] == subject.along
    stations, numbers = sample.stations[is_sought], sample.numbers[is_sought]
    least, most = (extreme[numbers] for extreme in rough_envelopes(whole, loads))
    senses = np.zeros((3 ** len(subject.components) - 1, numbers.shape[1]))
    senses[:, subject.components] = list(product((0, 1, -1), repeat=len(subject.components)))[1:]
    corners = np.where(senses[:, None] > 0, most, np.where(senses[:, None] < 0, least, 0.0))
    return stations, corners, subject.utilisation(corners, stations)


def along_girders(whole: WholeDeck, loads: tuple[Load, ...], subject: Subject, peak: float) -> Iterator[Used]:
    """For a drawing: the rough utilisation round each station, scaled to the exact one at its `peak`."""
    every = whole.stations(subject.reading, 0)
    stations, _, estimates = _estimates(whole, loads, subject)
    values = estimates.max(axis=0) * peak / (estimates.max() or 1.0)
    for number in np.unique(every.girder[stations]).tolist():
        girder = every.girders[number]
        is_on_girder = every.girder[stations] == number
        places, which = np.unique(every.at[stations[is_on_girder]].round(), return_inverse=True)
        highest = np.zeros(len(places))
        np.maximum.at(highest, which, values[is_on_girder])
        edges = [places[0], *(places[:-1] + places[1:]) / 2, places[-1]]
        points = [(float(x) - whole.deck.origin, float(y)) for x, y in map(girder.point, edges)]
        yield from map(Used, points, points[1:], highest.round(3).tolist() if len(places) > 1 else [])


def _ranked(whole: WholeDeck, loads: tuple[Load, ...], subject: Subject) -> Iterator[tuple[float, int, Array]]:
    """Each station with each corner of its envelopes, the most used first. Of mirror images, only one.

    The rough surfaces err alike at one y of all cross girders of a kind, so only the best two of those are given.
    """
    stations, corners, estimates = _estimates(whole, loads, subject)
    every = whole.stations(subject.reading, 0)
    given: Counter[Hashable] = Counter()
    previous = np.inf
    for number in np.argsort(-estimates, axis=None, kind="stable").tolist():
        sense, station = divmod(number, len(stations))
        place = sense, round(every.at[stations[station]]), every.girder_at(stations[station]).kind
        if estimates[sense, station] < (1 - 2e-4) * previous and given[place] < 2:
            given[place] += 1
            previous = estimates[sense, station]
            yield float(previous), int(stations[station]), corners[sense, station]


def _slope(subject: Subject, station: int, readings: Array) -> tuple[float, ...]:
    """Of the utilisation, by each reading; to two digits, and with the steepest as 1 or -1."""
    steps = np.diag(1e-3 * abs(readings) + 1e-9)
    above, below = (subject.utilisation(readings + side * steps, np.array(station)) for side in (1, -1))
    gains = np.where(abs(above - below) > 1e-2 * abs(above - below).max(), above - below, 0.0)
    slope = gains / steps.diagonal() if gains.any() else np.sign(readings)
    return tuple(float(f"{value:.2g}") for value in slope / (abs(slope).max() or 1.0))


@kept_with_the_deck
def _placed(
    whole: WholeDeck, loads: tuple[Load, ...], reading: Reading, station: int, slope: tuple[float, ...]
) -> Loading:
    (surfaces,) = whole.station_surfaces(reading, [station])
    every = whole.stations(reading, 0)
    girder = every.girder_at(station)
    is_peaked = reading in (Reading.TEETH, Reading.CONNECTIONS) or (girder.along and reading is Reading.FORCES)
    peak = girder.point(every.at[station]) if is_peaked else None
    return highest(whole.deck, Scenario("", loads), surfaces.combined(np.array(slope)), peak)


def _at(
    whole: WholeDeck, loads: tuple[Load, ...], subject: Subject, starts: Sequence[tuple[int, Array]]
) -> list[Found]:
    """The worst loading for each station, from readings near the worst. The slope is taken once more where it leads."""
    found = []
    solved = whole.station_surfaces(subject.reading, [station for station, _ in starts])
    for (station, readings), surfaces in zip(starts, solved, strict=True):
        tries = []
        for _ in range(2):
            loading = _placed(whole, loads, subject.reading, station, _slope(subject, station, readings))
            readings = surfaces.under(loading.patches)
            value = float(subject.utilisation(readings, np.array(station)))
            tries.append(Found(value, station, whole.stations(subject.reading, 0).at[station], readings, loading))
        found.append(max(tries, key=_value))
    return found


def over_all_stations(whole: WholeDeck, subject: Subject, loading: Loading, level: int) -> Found:
    """The most used station under one loading."""
    stations, at, readings = whole.read(subject.reading, level, loading.patches, along=subject.along)
    values = subject.utilisation(readings, stations)
    number = int((values / (values.max() or 1.0)).round(7).argmax())
    return Found(float(values[number]), int(stations[number]), float(at[number]), readings[number], loading)


def _climbed(whole: WholeDeck, loads: tuple[Load, ...], subject: Subject, best: Found) -> Found:
    tried = {best.station}
    while True:
        peak = over_all_stations(whole, subject, best.loading, 0)
        near = [station for station in (peak.station, *_beside(whole, subject, peak.station)) if station not in tried]
        tried.update(near)
        better = max((peak, *_at(whole, loads, subject, [(station, peak.readings) for station in near])), key=_value)
        if better.value <= _WORTHWHILE * peak.value:
            return peak
        best = better


def _beside(whole: WholeDeck, subject: Subject, station: int) -> Iterable[int]:
    """On a cross girder, the stations half a spacing and a whole one to each side. On any other, the next ones."""
    every = whole.stations(subject.reading, 0)
    on_girder = np.flatnonzero(every.girder == every.girder[station])
    if subject.along:
        return [int(number) for number in on_girder if abs(number - station) == 1]
    places = (every.at[station] + step * whole.deck.ribs.spacing for step in (-1.0, -0.5, 0.5, 1.0))
    return dict.fromkeys(int(on_girder[abs(every.at[on_girder] - place).argmin()]) for place in places)
