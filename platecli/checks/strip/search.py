"""The worst position of the loads for each check: scan across, scan along, then close in on every likely peak."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from platecli.checks.strip import positions
from platecli.checks.strip.positions import Mover, convoy, lane_of, mover_of
from platecli.checks.strip.readings import Reader
from platecli.core.loads import TOUCH, Load, Patch, Placement, clamp, parked
from platecli.core.names import CheckId
from platecli.solvers.arrays import Array
from platecli.solvers.strip.rows import rows_of

Spot = tuple[float, float]
# For each halving of the step: how far below the best a peak may lie and still be followed, and how many are.
CLOSING_IN = ((0.10, 4), (0.04, 3), (0.02, 2), (0.01, 1))
FINALISTS = (0.03, 3)
_WORTHWHILE = 1.001  # a move that gains less is not followed up
_BATCH_NUMBERS = 1_000_000


class Candidate(NamedTuple):
    value: float
    placements: tuple[Placement, ...]


def worst_positions(reader: Reader, checks: Sequence[CheckId]) -> dict[CheckId, list[tuple[Placement, ...]]]:
    """For each check, the few placements of all vehicles that may be the worst; none if they cannot all fit."""
    vehicles = reader.job.scenario.vehicles
    standing = tuple(parked(load) for load in vehicles if not load.moves)
    moving = sorted(
        (load for load in vehicles if load.moves), key=lambda load: -max(t.force for t in load.layouts[0].tyres)
    )
    if not moving:
        return {check: [standing] for check in checks}
    first = _search(reader, checks, moving[0], standing)
    if len(moving) > 1:
        first = {check: _joined(reader, check, found[:1], moving[1:], standing) for check, found in first.items()}
    return {check: [standing + each.placements for each in found] for check, found in first.items()}


def _search(
    reader: Reader, checks: Sequence[CheckId], load: Load, others: Sequence[Placement]
) -> dict[CheckId, list[Candidate]]:
    scans = [_Scan(reader, checks, mover_of(load, layout), others).run() for layout in load.layouts]
    found = {}
    for index, check in enumerate(checks):
        ranked = sorted((each for scan in scans for each in scan[index]), key=lambda each: -each.value)
        found[check] = [each for each in ranked if each.value >= (1 - FINALISTS[0]) * ranked[0].value][: FINALISTS[1]]
    return found


def _joined(
    reader: Reader, check: CheckId, first: list[Candidate], rest: Sequence[Load], standing: tuple[Placement, ...]
) -> list[Candidate]:
    """Add the other vehicles one by one; then move all together and each alone, until that gains nothing."""
    best = first
    for load in rest:
        placed = best[0].placements if best else ()
        added = _search(reader, [check], load, standing + placed)[check] if best else []
        best = [Candidate(each.value, placed + each.placements) for each in added[:1]]
    loads = [*(each.placements[0].load for each in first), *rest]
    if not best or sum(bool(load.lane) for load in loads) > 1:  # one lane may stand in the way of another
        for row in positions.side_by_side(loads, standing) if first else ():
            found = _Scan(reader, [check], convoy(row), standing).run()[0]
            best = _better(best, found) if found else best
    for _ in range(4 if best else 0):
        before = best[0].value
        best = _better(best, _Scan(reader, [check], convoy(best[0].placements), standing).run()[0])
        if best[0].value <= before * _WORTHWHILE and _ > 0:
            break
        for index in range(len(best[0].placements)):
            placed = best[0].placements
            moved = _search(reader, [check], placed[index].load, standing + placed[:index] + placed[index + 1 :])[check]
            best = _better(best, [Candidate(v, placed[:index] + at + placed[index + 1 :]) for v, at in moved])
        if best[0].value <= before * _WORTHWHILE:
            break
    return best


def _better(best: list[Candidate], found: list[Candidate]) -> list[Candidate]:
    return [max([*best, *found], key=lambda each: each.value)]


class _Scan:
    """One mover among loads that stay where they are."""

    def __init__(self, reader: Reader, checks: Sequence[CheckId], mover: Mover, others: Sequence[Placement]) -> None:
        self.reader, self.checks, self.mover, self.deck = reader, checks, mover, reader.job.deck
        self.tyres = [tyre for each in others for tyre in each.tyres]
        self.lanes = [lane for each in others for lane in lane_of(each)]
        self.fixed = [*reader.job.scenario.patches, *self.tyres, *self.lanes]
        self.background = reader.model.respond(self.fixed) if self.fixed else None
        self.rows = rows_of([*mover.tyres, *mover.lanes])
        self.seen: dict[Spot, Array] = {}

    def run(self) -> list[list[Candidate]]:
        deck, mover = self.deck, self.mover
        step_x = max(min(tyre.length for tyre in mover.tyres) * 0.75, min(deck.spans) / 16)
        step_y = positions.step_across(deck)
        ys = self._halved(positions.seeds_across(deck, mover, self.fixed), along=False)
        xs = self._halved(positions.seeds_along(deck, mover, self.tyres), along=True)
        self._evaluate(xs, ys)
        lines = {y for index in range(len(self.checks)) for _, y in self._peaks(index, 0.15, 3, (np.inf, step_y))}
        self._evaluate(
            self._halved(positions.sweep_along(deck, mover), along=True), np.array(sorted(lines)) if lines else ys
        )
        stands = {x for index in range(len(self.checks)) for x, _ in self._peaks(index, 0.05, 2, (step_x, np.inf))}
        self._evaluate(np.array(sorted(stands - set(xs.tolist()))), ys)
        apart = step_x, step_y
        for margin, count in CLOSING_IN:
            step_x, step_y = step_x / 2, step_y / 2
            self._close_in(margin, count, step_x, step_y)
        return [
            [
                Candidate(float(self.seen[spot][index]), mover.place(*spot))
                for spot in self._peaks(index, *FINALISTS, apart)
            ]
            for index in range(len(self.checks))
        ]

    def _close_in(self, margin: float, count: int, step_x: float, step_y: float) -> None:
        """Compass search at one step size from the highest peaks of each check."""
        only_a_value = None if self.reader.job.case.criteria.deflection else CheckId.DEFLECTION
        climbers = [
            (index, spot)
            for index, check in enumerate(self.checks)
            for spot in self._peaks(index, margin, 1 if check is only_a_value else count, (2 * step_x, 2 * step_y))
        ]
        while climbers:
            around = {spot: self._neighbours(spot, step_x, step_y) for _, spot in climbers}
            self._evaluate_spots(spot for each in around.values() for spot in each)
            moves = []
            for index, spot in climbers:
                value, best = max((self.seen[each][index], each) for each in (spot, *around[spot]) if each in self.seen)
                if value > _WORTHWHILE * self.seen[spot][index]:
                    moves.append((index, best))
            climbers = list(dict.fromkeys(moves))

    def _neighbours(self, spot: Spot, step_x: float, step_y: float) -> list[Spot]:
        x, y = spot
        along = [(clamp(round(x + step, 6), self.mover.x), y) for step in (-step_x, step_x)]
        return along + [(x, clamp(round(y + step, 6), self.mover.y)) for step in (-step_y, step_y)]

    def _halved(self, seeds: Array, *, along: bool) -> Array:
        if self.reader.job.scenario.global_stress.shear:
            return seeds
        return positions.one_half(seeds, self.deck, self.mover, self.fixed, along=along)

    def _peaks(self, check: int, margin: float, count: int, apart: Spot) -> list[Spot]:
        """The best spots within the margin, each further than `apart` from every better one that is kept."""
        ranked = sorted(self.seen, key=lambda spot: -self.seen[spot][check])
        kept: list[Spot] = []
        for x, y in ranked:
            if len(kept) == count or self.seen[x, y][check] < (1 - margin) * self.seen[ranked[0]][check]:
                break
            if all(abs(x - a) > 1.01 * apart[0] or abs(y - b) > 1.01 * apart[1] for a, b in kept):
                kept.append((x, y))
        return kept

    def _evaluate_spots(self, spots: Iterable[Spot]) -> None:
        """Grouped by x, and then those groups by their y, since each y is solved once for all its x."""
        by_x: dict[float, set[float]] = defaultdict(set)
        for x, y in spots:
            if (x, y) not in self.seen and self._free(x, np.array([y]))[0]:
                by_x[x].add(y)
        by_ys: dict[tuple[float, ...], list[float]] = defaultdict(list)
        for x, ys in sorted(by_x.items()):
            by_ys[tuple(sorted(ys))].append(x)
        for lines, xs in by_ys.items():
            self._evaluate(np.array(xs), np.array(lines))

    def _free(self, x: float, ys: Array) -> Array:
        """Where no tyre overlaps another and, if it can move across, no lane another lane."""
        pairs = [(own, other) for own in self.mover.tyres for other in self.tyres]
        if self.mover.y[0] < self.mover.y[1]:
            pairs += [(own, other) for own in self.mover.lanes for other in self.lanes if own.length == other.length]
        free = np.ones(len(ys))
        for own, other in pairs:
            if min(own.x1 + x, other.x1) - max(own.x0 + x, other.x0) > TOUCH:
                free *= np.minimum(own.y1 + ys, other.y1) - np.maximum(own.y0 + ys, other.y0) <= TOUCH
        return free

    def _evaluate(self, xs: Array, all_ys: Array) -> None:
        if not len(xs):
            return
        reader, model = self.reader, self.reader.model
        each_y = (
            7
            * len(model.series.sampled_k)
            * (len(self.rows) + len(model.girders))
            * len(model.xi)
            * len(model.mesh.strips)
        )
        for ys in np.array_split(all_ys, min(1 + len(all_ys) * each_y // _BATCH_NUMBERS, len(all_ys))):
            terms = model.load(self.rows, ys)
            for x in map(float, xs):
                if (free := self._free(x, ys)).any():
                    stations = reader.stations([*self._prints(), *(tyre.moved(x, 0) for tyre in self.mover.tyres)], 4)
                    fields = model.place(terms, self.rows, x).fields(stations)
                    if self.background is not None:
                        fields += self.background.fields(stations)
                    found = reader.read(self.checks, reader.prepared(fields, stations), stations)
                    values = np.array([field.highest() for field in found]).T
                    self.seen |= {(x, float(y)): value for y, value, ok in zip(ys, values, free, strict=True) if ok}

    def _prints(self) -> list[Patch]:
        return [patch for patch in self.fixed if patch.length < self.deck.length]
