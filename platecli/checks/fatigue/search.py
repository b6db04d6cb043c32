"""The point of a detail that the traffic damages most, with each lane's band of tracks where it is worst for it.

Every gauge is screened by the ranges of single axles. The worst are then ranked by whole lorries, and the few that
remain are counted by rainflow on a finer model, at finer stations and centres.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from platecli.checks.fatigue.damage import Passing, Strength, largest_range
from platecli.checks.fatigue.points import Levels, Points
from platecli.core.loads import GlobalStress
from platecli.core.model import Spot
from platecli.core.names import Detail
from platecli.placement.over_deck import within
from platecli.placement.search import Rival, Rivals
from platecli.placement.traffic_lines import Way, are_symmetric, candidate_centres, centres_beside, stride
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.gauges import STATIONS, readable_spans
from platecli.solvers.strip.histories import AnyGauge, Influence, Prints, Surfaces, axles_of, picked
from platecli.solvers.strip.levels import SEARCH_LEVEL

_ROUGH_STEPS = 4  # of an axle, in one stride
_FINE_STEPS = 12
_SLOPE = 4  # between those of the S-N curve, for screening
_RANKED_GAUGES = 16
_FINALISTS = 6
_MARGIN = 0.95  # a measure of damage below a twentieth of the highest is not followed
_COUNTED_PASSINGS = 90  # round one finalist
_BATCH_NUMBERS = 3_000_000


class Band(NamedTuple):
    """How one lane is driven."""

    way: Way
    centre: float


class Screened(NamedTuple):
    """A gauge with a rough measure of its damage."""

    measure: float
    gauge: AnyGauge
    bands: Sequence[Sequence[Band]]  # the worst [lane, station]


class Point(NamedTuple):
    gauge: AnyGauge
    x: float
    bands: tuple[Band, ...]  # one for each lane


class SolvedLane(NamedTuple):
    band: Band
    influence: Influence
    surfaces: Surfaces
    passings: list[Passing]


def _global_range(stress: GlobalStress, gauge: AnyGauge, detail: Detail) -> float:
    """sx acts along every wall, and sy across the plate."""
    in_plate = detail in (Detail.PLATE_OVER_WEB, Detail.PLATE_AT_GIRDER)
    if not gauge.across:
        return abs(stress.x)
    return abs(stress.y) if in_plate else 0.0


@lru_cache(maxsize=4)
def _influence(levels: Levels, level: int, steps: int, lane: tuple[Way, ...], centres: tuple[float, ...]) -> Influence:
    """For the ways of one lane that have one direction."""
    along = lane[0].along
    axles = [axle for way in lane for stream in way.streams for axle in axles_of(stream.tyres, along)]
    if lane[0].surfacing is not None:
        levels = levels.under(lane[0].surfacing)
    return Influence(levels.model(level), axles, along, lane[0].lines(centres), stride(levels.deck, lane[0]), steps)


class Traffic(NamedTuple):
    """All the lanes, over some points of one detail."""

    points: Points
    lanes: Sequence[Sequence[Way]]
    detail: Detail
    spot: Spot
    strength: Strength
    axle_ranges: dict[Hashable, dict[Prints, Array]]  # kept from one search for the next
    by_range: bool = False  # the point with the largest range is sought, and not that with the most damage

    @property
    def levels(self) -> Levels:
        return self.points.levels

    def screened(self) -> list[Screened]:
        """The gauges that may be the worst."""
        screened = [self._screened(lane) for lane in self.lanes]
        by_gauge = np.sum([measures.max(axis=0) for _, measures in screened], axis=0).max(axis=1)
        return [
            Screened(
                by_gauge[number],
                self.points.gauges[number],
                [[bands[best] for best in measures[:, number].argmax(axis=0)] for bands, measures in screened],
            )
            for number in _leading(range(len(by_gauge)), by_gauge, _RANKED_GAUGES)
        ]

    def _rough(self, lane: Sequence[Way], along: bool) -> tuple[Influence, list[float]]:
        ways = tuple(way for way in lane if way.along == along)
        stations = self.points.stations.tolist()
        is_even = all(are_symmetric(stream.tracks) for stream in ways[0].streams)
        by_symmetry = is_even and len(self.lanes) == 1 and self.spot.y is None
        centres = candidate_centres(self.levels.deck, ways[0], stations, by_symmetry=by_symmetry)
        return _influence(self.levels, SEARCH_LEVEL, _ROUGH_STEPS, ways, tuple(centres)), centres

    def _batches(self, influence: Influence, count: int) -> list[slice]:
        """So many gauges, in batches whose surfaces are not too large."""
        size = max(1, _BATCH_NUMBERS // (len(self.points.stations) * len(influence.path) * len(influence.lines)))
        return [slice(first, first + size) for first in range(0, count, size)]

    def _axle_ranges(self, influence: Influence) -> dict[Prints, Array]:
        """The stress ranges of each kind of axle: [gauge, station, line]."""
        _, gauges, stations, *_ = self.points
        batches = [
            {prints: np.ptp(surface, axis=-1) for prints, surface in influence.surfaces(gauges[some], stations).items()}
            for some in self._batches(influence, len(gauges))
        ]
        return {prints: np.concatenate([batch[prints] for batch in batches]) for prints in batches[0]}

    def _screened(self, lane: Sequence[Way]) -> tuple[list[Band], Array]:
        """The lane's bands, and a measure of damage [band, gauge, station] as if each axle passed alone."""
        _, gauges, stations, *_ = self.points
        bands = []
        measures = []
        for along in dict.fromkeys(way.along for way in lane):
            influence, centres = self._rough(lane, along)
            vehicles = tuple((stream.tyres, stream.tracks) for way in lane for stream in way.streams)
            key = vehicles, lane[0].surfacing, along, tuple(centres)
            if key not in self.axle_ranges:
                self.axle_ranges[key] = self._axle_ranges(influence)
            powers = {prints: ranges**_SLOPE for prints, ranges in self.axle_ranges[key].items()}
            for way in (way for way in lane if way.along == along):
                total = np.zeros((len(gauges), len(stations), len(centres)))
                for stream in way.streams:
                    axles = axles_of(stream.tyres, along)
                    by_line = np.sum([axle.force**_SLOPE * powers[axle.prints] for axle in axles], axis=0)
                    offsets, shares = np.transpose(stream.tracks)
                    on_tracks = np.take(by_line, influence.line_numbers(np.add.outer(centres, offsets)), 2)
                    total = self._with(total, on_tracks, stream.passages * shares)
                bands += [Band(way, centre) for centre in centres]
                measures.append(total.transpose(2, 0, 1))
        return bands, np.concatenate(measures)

    def ranked(self, screened: Sequence[Screened]) -> Iterator[tuple[float, Point]]:
        """The peaks along the deck of each gauge, by whole lorries, with each lane in its band."""
        stations = self.points.stations
        _, gauges, bands = zip(*screened, strict=True)
        totals = np.zeros((len(gauges), len(stations)))
        for number, lane in enumerate(self.lanes):
            for along in dict.fromkeys(band.way.along for of_gauge in bands for band in of_gauge[number]):
                influence, _ = self._rough(lane, along)
                for some in self._batches(influence, len(gauges)):
                    surfaces = influence.surfaces(gauges[some], stations)
                    for place, (_, gauge, worst) in enumerate(screened[some]):
                        of_gauge = picked(surfaces, place)
                        totals[some.start + place] += self._along_deck(influence, of_gauge, gauge, worst[number])
        for gauge, total, worst_bands in zip(gauges, totals, bands, strict=True):
            for at in _local_maxima(total) if self.points.runs_along else range(len(stations)):
                yield total[at], Point(gauge, float(stations[at]), tuple(of_lane[at] for of_lane in worst_bands))

    def _along_deck(self, influence: Influence, surfaces: Surfaces, gauge: AnyGauge, bands: Sequence[Band]) -> Array:
        """The measure at each station, from those of its bands that run the way of the influence surfaces."""
        measures = np.zeros(len(bands))
        for way in dict.fromkeys(band.way for band in bands if band.way.along == influence.along):
            where = [number for number, band in enumerate(bands) if band.way == way]
            centres = np.array([[bands[number].centre] for number in where])
            measures[where] = self._measure(influence, picked(surfaces, where), gauge, way, centres)[:, 0]
        return measures

    def _measure(self, influence: Influence, surfaces: Surfaces, gauge: AnyGauge, way: Way, centres: Array) -> Array:
        """A measure of damage [station, centre]: the range squared times the total variation of each history."""
        total = np.zeros(centres.shape)
        rows = np.arange(len(centres))[:, None, None]
        for stream in way.streams:
            offsets, shares = np.transpose(stream.tracks)
            lines = influence.line_numbers(centres[:, :, None] + offsets)
            axles = axles_of(stream.tyres, way.along)
            history = influence.history({axle.prints: surfaces[axle.prints][rows, lines] for axle in axles}, axles)
            added = _global_range(stream.global_range, gauge, self.detail)
            variation = abs(np.diff(history)).sum(axis=-1) + 2 * added
            largest = np.ptp(history, axis=-1) + added
            total = self._with(total, largest**3 if self.by_range else largest**2 * variation, stream.passages * shares)
        return total

    def _with(self, total: Array, on_tracks: Array, passages: Array) -> Array:
        """A measure with one more stream, which has these passages on its tracks."""
        return np.asarray(np.maximum(total, on_tracks.max(axis=-1)) if self.by_range else total + on_tracks @ passages)

    def around(self, rough: Point) -> Iterator[tuple[tuple[float, float], Point]]:
        """Points near a rough one, each with its damage and its largest range."""
        deck = self.levels.deck
        span = min(readable_spans(deck, self.detail), key=lambda span: abs(np.clip(rough.x, *span) - rough.x))
        step = (span[1] - span[0]) / STATIONS
        near = within(rough.x + step * np.linspace(-1, 1, 5), span, 1.0)
        stations = np.array(near if self.points.runs_along else [rough.x])
        gauges = self.points.group_of(rough.gauge)
        places = list(product(gauges, stations.tolist()))
        options = []
        for lane, band in zip(self.lanes, rough.bands, strict=True):
            ways = tuple(way for way in lane if way.along == band.way.along)
            centres = centres_beside(deck, band.way, band.centre, step)
            influence = _influence(self.levels, SEARCH_LEVEL + 1, _FINE_STEPS, ways, tuple(centres))
            surfaces = {
                prints: np.concatenate(surface) for prints, surface in influence.surfaces(gauges, stations).items()
            }
            grid = np.tile(centres, (len(places), 1))
            measures = np.hstack([self._measure(influence, surfaces, rough.gauge, way, grid) for way in ways])
            options.append((influence, surfaces, [Band(way, centre) for way in ways for centre in centres], measures))
        each = sum(len(stream.tracks) for band in rough.bands for stream in band.way.streams)
        for place, choice in _promising([measures for *_, measures in options], max(_COUNTED_PASSINGS // each, 2)):
            bands = tuple(lane_bands[number] for (_, _, lane_bands, _), number in zip(options, choice, strict=True))
            passings = [
                passing
                for (influence, surfaces, *_), band in zip(options, bands, strict=True)
                for passing in self._counted(influence, picked(surfaces, place), rough.gauge, band)
            ]
            damage = 0.0 if self.by_range else self.strength.damage(passings)
            gauge, x = places[place]
            yield (damage, largest_range(passings)), Point(gauge, x, bands)

    def _counted(self, influence: Influence, surfaces: Surfaces, gauge: AnyGauge, band: Band) -> Iterator[Passing]:
        for stream in band.way.streams:
            axles = axles_of(stream.tyres, band.way.along)
            lines = band.centre + np.transpose(stream.tracks)[0]
            on_lines = {axle.prints: surfaces[axle.prints][influence.line_numbers(lines)] for axle in axles}
            added = _global_range(stream.global_range, gauge, self.detail)
            histories = influence.history(on_lines, axles)
            for line, track, stresses in zip(lines.tolist(), stream.tracks, histories, strict=True):
                yield Passing.counted(stream, line, track.share, stresses, added)

    def solved(self, point: Point, level: int) -> list[SolvedLane]:
        """The passings at a point for each lane, on one level of the model."""
        lanes = []
        for band in (Band(way._replace(streams=way.counted), centre) for way, centre in point.bands):
            influence = _influence(self.levels, level, _FINE_STEPS, (band.way,), (band.centre,))
            surfaces = picked(influence.surfaces([point.gauge], np.array([point.x])), (0, 0))
            passings = list(self._counted(influence, surfaces, point.gauge, band))
            lanes.append(SolvedLane(band, influence, surfaces, passings))
        return lanes


def worst_point(every: Sequence[Traffic]) -> tuple[Traffic, Point]:
    """The worst of all the points of a detail."""
    screened = [(number, gauge) for number, traffic in enumerate(every) for gauge in traffic.screened()]
    kept = _leading(screened, [gauge.measure for _, gauge in screened], _RANKED_GAUGES * min(len(every), 2))
    ranked: list[tuple[float, int, Point]] = []
    for number, traffic in enumerate(every):
        if gauges := [gauge for owner, gauge in kept if owner == number]:
            ranked += ((measure, number, point) for measure, point in traffic.ranked(gauges))
    finalists = _leading(ranked, [measure for measure, *_ in ranked], _FINALISTS)
    finalists.sort(key=lambda finalist: finalist[1])
    counted = ((damage, number, near) for _, number, point in finalists for damage, near in every[number].around(point))
    _, number, point = max(counted, key=lambda triple: triple[0])
    return every[number], point


def _leading(peaks: Sequence[Rival], measures: Array | Sequence[float], most: int) -> list[Rival]:
    """The peaks that are followed. Measures that agree to a millionth of the highest are taken for mirror images."""
    shares = np.round(np.divide(measures, max(np.max(measures), 1e-300)), 6)
    return Rivals(most, _MARGIN).distinct(zip(shares.tolist(), peaks, strict=True))


def _local_maxima(values: Array) -> list[int]:
    padded = np.pad(values, 1, constant_values=-1)
    return np.flatnonzero((values > padded[:-2]) & (values >= padded[2:])).tolist()


def _promising(measures: Sequence[Array], count: int) -> list[tuple[int, list[int]]]:
    """The best pairs of a station and a band for each lane. Only the first lane tries other bands than its best."""
    first, *others = measures
    total = first + sum(other.max(axis=1, keepdims=True) for other in others)
    best = (divmod(int(number), first.shape[1]) for number in np.argsort(-total, axis=None, kind="stable")[:count])
    return [(station, [band, *(int(other[station].argmax()) for other in others)]) for station, band in best]
