"""The deck with its loads at one position: the peak of each check, and the error of that peak."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job
from platecli.checks.strip.models import FINEST_LEVEL, SEARCH_LEVEL, clearance, model_of
from platecli.checks.strip.readings import Field, Reader, crest
from platecli.core.errors import TooLargeError
from platecli.core.loads import Patch, Placement, clip_all
from platecli.core.names import CheckId
from platecli.core.walls import Corner, Wall
from platecli.solvers.arrays import Array, distinct, worse_surface
from platecli.solvers.strip.element import BX, BXY, BY, SX, SY, TXY

AIM, TOLERANCE = 0.015, 0.05  # refine until the change is below the first; above the second nothing is decided
NEGLIGIBLE = 0.05  # a utilisation below this has its change measured against this


class Peak(NamedTuple):
    utilisation: float
    x: float
    corner: Corner
    wall: Wall
    item: int  # index of the strip or, for buckling, among the walls that are read


class Snapshot:
    def __init__(self, reader: Reader, placements: tuple[Placement, ...], patches: Sequence[Patch]) -> None:
        self.reader, self.placements, self.patches = reader, placements, patches
        self.response = reader.model.respond(patches)
        self.stations = reader.stations([each for each in patches if each.length < reader.job.deck.length], 12)
        self._peaks: dict[CheckId, Peak] = {}

    def fields_at(self, stations: Array) -> Array:
        return self.reader.prepared(self.response.fields(stations), stations)

    @cached_property
    def fields(self) -> Array:
        return self.fields_at(self.stations)

    def rough(self, check: CheckId) -> float:
        return float(self.reader.read([check], self.fields, self.stations)[0].highest()[0])

    def peak(self, check: CheckId) -> Peak:
        """The highest point, found by closing in along x between the stations beside it."""
        if check not in self._peaks:
            stations = self.stations
            best = self._highest(check, self.reader.read([check], self.fields, stations)[0], stations)
            for _ in range(2):
                stations = self._around(stations, best.x)
                if len(stations) < 2:
                    break
                found = self._highest(check, self.reader.read([check], self.fields_at(stations), stations)[0], stations)
                best = max(best, found, key=lambda peak: peak.utilisation)
            self._peaks[check] = best
        return self._peaks[check]

    def stresses(self, peak: Peak) -> Array:
        """sx, sy and shear on the worse surface, at a peak of stress."""
        mesh, xi = self.reader.model.mesh, self.reader.model.xi
        stations = distinct(np.append(self.stations, peak.x), 1e-9)
        points = self.fields_at(stations)[:, abs(stations - peak.x).argmin(), :, peak.item, 0]
        strip = mesh.strips[peak.item]
        across = 2 * (peak.wall.nearest(peak.corner) - strip.start) / (strip.end - strip.start) - 1
        near = np.argsort(abs(xi - across))[:3]
        found = np.polynomial.polynomial.polyfit(xi[near] - across, points[:, near].T, 2)[0]
        return worse_surface(found[[SX, SY, TXY]], found[[BX, BY, BXY]])

    def _around(self, stations: Array, x: float) -> Array:
        deck, index = self.reader.job.deck, int(abs(stations - x).argmin())
        start, end = next(span for span in deck.checked_spans if span[0] <= x <= span[1])
        low, high = stations[max(index - 1, 0)], stations[min(index + 1, len(stations) - 1)]
        finer = np.concatenate([np.linspace(low, x, 4), np.linspace(x, high, 4)])
        return distinct(np.clip(finer, start + clearance(deck), end - clearance(deck)), 1e-3)

    def _highest(self, check: CheckId, field: Field, stations: Array) -> Peak:
        mesh, xi = self.reader.model.mesh, self.reader.model.xi
        tops, offsets = crest(field.values[..., 0].swapaxes(0, 1))
        point, station, item = np.unravel_index(np.round(tops, 10).argmax(), tops.shape)
        value, x, index = float(tops[point, station, item]), float(stations[station]), int(field.items[item])
        if check is CheckId.BUCKLING:
            return Peak(value, x, mesh.walls[index].at(0.5), mesh.walls[index], int(item))
        across = float(xi[point + 1] + offsets[point, station, item] * (xi[1] - xi[0]))
        return Peak(value, x, mesh.corner(index, across), mesh.walls[mesh.strips[index].wall], index)


class Converged(NamedTuple):
    snapshot: Snapshot
    peak: Peak
    error: float  # the relative change in the last refinement


class Snapshots:
    """Each position is solved once at each level, whichever checks ask for it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._readers: dict[int, Reader] = {}
        self._taken: dict[tuple[int, tuple[Patch, ...]], Snapshot] = {}

    def reader(self, level: int) -> Reader:
        if level not in self._readers:
            self._readers[level] = Reader(self.job, model_of(self.job.case, level))
        return self._readers[level]

    def take(self, level: int, placements: tuple[Placement, ...], patches: tuple[Patch, ...]) -> Snapshot:
        if (level, patches) not in self._taken:
            if len(self._taken) > 12:
                del self._taken[next(iter(self._taken))]
            self._taken[level, patches] = Snapshot(self.reader(level), placements, patches)
        return self._taken[level, patches]

    def converged(self, check: CheckId, placements: tuple[Placement, ...]) -> Converged:
        """Refine until the peak has settled, and is further from its limit than it has just moved."""
        loadings = (self.take(SEARCH_LEVEL, placements, patches) for patches in _loadings(self.job, placements))
        snapshot = max(loadings, key=lambda each: each.rough(check))
        found = None
        for level in range(SEARCH_LEVEL + 1, FINEST_LEVEL + 1):
            before = snapshot.peak(check).utilisation
            try:
                snapshot = self.take(level, placements, tuple(snapshot.patches))
            except TooLargeError:
                if found is None:  # the step from a coarser model overstates the error
                    coarser = self.take(SEARCH_LEVEL - 1, placements, tuple(snapshot.patches))
                    change = abs(coarser.peak(check).utilisation - before)
                    found = Converged(snapshot, snapshot.peak(check), change / max(before, NEGLIGIBLE))
                break
            peak = snapshot.peak(check)
            change = abs(peak.utilisation - before)
            found = Converged(snapshot, peak, change / max(peak.utilisation, NEGLIGIBLE))
            if found.error <= AIM and abs(peak.utilisation - 1) > change:
                break
        assert found is not None
        return found


def _loadings(job: Job, placements: Sequence[Placement]) -> Iterator[tuple[Patch, ...]]:
    """All the loads, with the lane loads on each set of spans that can be the worst."""
    deck = job.deck
    fixed = (*job.scenario.patches, *(tyre for each in placements for tyre in each.tyres))
    lanes = [lane for each in placements for lane in each.lane(deck.length, deck.width)]
    spans = list(pairwise(deck.supports))
    count = len(spans)
    patterns = [tuple(range(count)), tuple(range(0, count, 2)), tuple(range(1, count, 2))]
    patterns += [(*range(girder % 2, girder + 1, 2), *range(girder + 1, count, 2)) for girder in range(count - 1)]
    for pattern in dict.fromkeys(filter(None, patterns)) if lanes else [()]:
        yield fixed + tuple(part for index in pattern for part in clip_all(lanes, spans[index], (0, deck.width)))
