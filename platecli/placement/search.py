"""The search for the worst position of the loads, which every method uses.

One vehicle is tried at its candidate positions, swept from the best of those, and then moved uphill by a compass
search. Several vehicles come on one by one, and then move together and singly until that gains nothing. No two ever
overlap. A stowed vehicle is placed alone and with its closest copies, and then gets each further copy that does harm.
`benchmarks/search_study.py` holds the result to brute force.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from platecli.core.loads import Load, Scenario
from platecli.placement.arrangement import (
    Arrangement,
    Mover,
    Offset,
    blocked_offsets,
    clear_of,
    convoy,
    mover_of,
    side_by_side,
    standing,
)
from platecli.placement.stow import close_block, places_round

Aim = TypeVar("Aim", bound=Hashable)  # what is maximised: usually a check
Rival = TypeVar("Rival")
# For these aims, with a mover among vehicles that stay where they are: the values [offset, aim].
Objective = Callable[[Sequence[Aim], Mover, Arrangement, Sequence[Offset]], Iterable[Sequence[float]]]
_WORTHWHILE = 1.001  # a move that gains less is not followed up
_HARMFUL = 1.0001  # a copy that adds less is left off
_STOWING_ROUNDS = 3


class Rivals(NamedTuple):
    """How many peaks are followed, and how far below the highest they may lie, as a share of it."""

    most: int
    margin: float

    def among(self, peaks: Iterable[Rival], value: Callable[[Rival], float]) -> list[Rival]:
        """The peaks that are followed, the highest first."""
        ranked = sorted(peaks, key=value, reverse=True)[: self.most]
        return [peak for peak in ranked if value(peak) >= (1 - self.margin) * value(ranked[0])]

    def distinct(self, peaks: Iterable[tuple[float, Rival]]) -> list[Rival]:
        """The peaks that are followed, by their rounded values. Of equal ones, such as mirror images, the first."""
        by_value = dict(reversed(list(peaks)))
        return [by_value[value] for value in self.among(by_value, float)]


_HIGHEST = Rivals(1, 0.0)


class Sweep(NamedTuple):
    """Further offsets, tried from each of the best so far that lie further apart than `apart`."""

    offsets: Callable[[Offset], Iterable[Offset]]
    rivals: Rivals
    apart: Offset


class Candidates(NamedTuple):
    """Where a mover is tried first. Peaks closer than `step` count as one, and the compass starts at half of it."""

    offsets: Sequence[Offset]
    step: Offset
    sweeps: Sequence[Sweep] = ()
    level: Callable[[Offset], tuple[bool, bool]] = lambda _: (False, False)  # known by symmetry, along and across


class Effort(NamedTuple):
    """What a method can afford."""

    halvings: tuple[Rivals, ...] = ()  # one for each step size of the compass
    finalists: Rivals = _HIGHEST
    branches: Rivals = _HIGHEST  # the arrangements to which the next vehicle is added
    rounds: int = 4  # of moving several vehicles together and singly
    costly: bool = False  # then a parabola ends the compass search, and those rounds try no new candidates
    worthwhile: float = _WORTHWHILE  # the gain for which the compass moves on
    in_rows: bool = False  # vehicles that all have lanes are only tried side by side, wherever they fit like that
    fills_stows: bool = True  # otherwise the objective itself counts the copies of a stowed vehicle


ROUGH = Effort(rounds=0, costly=True)  # for a figure that only informs


class Peak(NamedTuple):
    value: float
    placements: Arrangement


class NoRoomError(Exception):
    """The vehicles have no position."""

    def __str__(self) -> str:
        return "the loads cannot all stand in their ranges without overlapping"


def one_at_a_time(value: Callable[[Aim, Arrangement], float]) -> Objective[Aim]:
    """The objective of a method that solves afresh for every position."""

    def objective(
        aims: Sequence[Aim], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        arrangements = (others + mover.at(offset) for offset in offsets)
        return [[value(aim, placements) for aim in aims] for placements in arrangements]

    return objective


class Search(NamedTuple, Generic[Aim]):
    objective: Objective[Aim]
    candidates: Callable[[Mover, Arrangement], Candidates]
    effort: Effort
    is_even_across: bool = False  # then an arrangement is as bad as its mirror image

    def worst(self, scenario: Scenario, aims: Sequence[Aim]) -> dict[Aim, list[Arrangement]]:
        """For each aim, the few arrangements of all vehicles that may be the worst, the highest first."""
        fixed = standing(scenario)
        moving = [load for load in scenario.vehicles if load.moves]
        if not moving:
            return {aim: [fixed] for aim in aims}
        moving.sort(key=lambda load: -max(tyre.force for tyre in load.layouts[0].tyres))
        if self.effort.in_rows and len(moving) > 1 and all(load.lane for load in moving):
            rows = self._in_a_row(aims, moving, fixed, self.effort.finalists)
            if rows and all(rows.values()):
                return {aim: [fixed + peak.placements for peak in rows[aim]] for aim in aims}
        kept = self.effort.finalists if len(moving) == 1 else self.effort.branches
        peaks = self._place(aims, moving[0], fixed, kept)
        if len(moving) > 1:
            in_a_row = cache(lambda: self._in_a_row(aims, moving, fixed, _HIGHEST))
            peaks = {aim: self._together(aim, peaks[aim], moving, fixed, in_a_row) for aim in aims}
        if not all(peaks.values()):
            raise NoRoomError
        return {aim: [fixed + peak.placements for peak in peaks[aim]] for aim in aims}

    def near(self, aim: Aim, starts: Iterable[Arrangement]) -> list[Arrangement]:
        """From arrangements that a cruder model found worst, with their moving vehicles as one convoy."""
        scans = []
        for placements in starts:
            fixed = tuple(at for at in placements if not at.load.moves)
            moving = tuple(at for at in placements if at.load.moves)
            if not moving:
                return [fixed]
            scans.append(_Scan(self, [aim], convoy(moving), fixed, start=(0.0, 0.0)))
        return [fixed + peak.placements for peak in self._maximise(scans, self.effort.finalists)[0]]

    def _place(self, aims: Sequence[Aim], load: Load, others: Arrangement, kept: Rivals) -> dict[Aim, list[Peak]]:
        """One vehicle, facing each way that it may."""
        scans = [_Scan(self, aims, mover_of(load, layout), others) for layout in load.layouts]
        peaks = dict(zip(aims, self._maximise(scans, kept), strict=True))
        if not (load.stow and self.effort.fills_stows):
            return peaks
        if blocks := [_Scan(self, aims, block, others) for way in load.layouts if (block := close_block(load, way))]:
            for aim, of_blocks in zip(aims, self._maximise(blocks, kept), strict=True):
                peaks[aim] += of_blocks
        return {aim: kept.among((self._filled(aim, peak, others) for peak in peaks[aim]), _value) for aim in aims}

    def _filled(self, aim: Aim, peak: Peak, others: Arrangement) -> Peak:
        """Copies come on and go off, and then all move as a convoy, until that gains nothing."""
        for _ in range(_STOWING_ROUNDS):
            stowed = self._with_more_copies(aim, self._with_fewer_copies(aim, peak, others), others)
            if stowed == peak:
                break
            peak = self._moved(aim, stowed, others, None)
            if peak.value <= _WORTHWHILE * stowed.value:
                break
        return peak

    def _standing(self, aim: Aim, placements: Arrangement, others: Arrangement) -> Peak:
        ((value,),) = self.objective([aim], convoy(placements), others, [(0.0, 0.0)])
        return Peak(value, placements)

    def _with_fewer_copies(self, aim: Aim, peak: Peak, others: Arrangement) -> Peak:
        for copy in peak.placements:
            if rest := tuple(at for at in peak.placements if at is not copy):
                peak = max(self._standing(aim, rest, others), peak, key=_value)
        return peak

    def _with_more_copies(self, aim: Aim, peak: Peak, others: Arrangement) -> Peak:
        """All that do harm on their own come on together, unless the worst of them does more without the rest."""
        single = mover_of(*peak.placements[0][:2])
        blocked = blocked_offsets(single, others)
        tried: set[Offset] = set()
        while places := clear_of([at for at in places_round(peak.placements) if at not in tried], blocked):
            tried.update(places)
            values = self.objective([aim], single, others + peak.placements, places)
            harmful = [Peak(value, single.at(at)) for at, (value,) in zip(places, values, strict=True)]
            if harmful := [copy for copy in harmful if copy.value > _HARMFUL * peak.value]:
                worst = max(harmful, key=_value)
                together = self._standing(aim, peak.placements + tuple(copy.placements[0] for copy in harmful), others)
                peak = max(together, Peak(worst.value, peak.placements + worst.placements), key=_value)
        return peak

    def _maximise(self, scans: Sequence["_Scan[Aim]"], kept: Rivals) -> list[list[Peak]]:
        """The peaks [aim, rank]. The scans go in step, so that none follows a peak that lies far below another's."""

        def highest() -> list[float]:
            values = [row for scan in scans for row in scan.values.values()]
            return [max(column) for column in zip(*values, strict=True)] or [0.0] * len(scans[0].aims)

        for stage in range(max(len(scan.sweeps) for scan in scans)):
            tops = highest()
            for scan in scans:
                if stage < len(scan.sweeps):
                    scan.sweep(scan.sweeps[stage], tops)
        for halving, rivals in enumerate(self.effort.halvings, 1):
            tops = highest()
            for scan in scans:
                scan.compass(0.5**halving, rivals, tops)
        return [
            kept.among((peak for scan in scans for peak in scan.finalists(aim, kept, top)), _value)
            for aim, top in enumerate(highest())
        ]

    def _in_a_row(
        self, aims: Sequence[Aim], moving: Sequence[Load], fixed: Arrangement, kept: Rivals
    ) -> dict[Aim, list[Peak]]:
        """The vehicles side by side in each order, as one convoy."""
        orders = list(side_by_side(moving, fixed))
        if self.is_even_across and len({load.y for load in moving}) == 1:  # a reversed order is the mirror image
            orders = [row for row in orders if moving.index(row[0].load) < moving.index(row[-1].load)]
        rows = [_Scan(self, aims, convoy(row), fixed) for row in orders]
        return dict(zip(aims, self._maximise(rows, kept), strict=True)) if rows else {}

    def _together(
        self,
        aim: Aim,
        first: list[Peak],
        moving: Sequence[Load],
        fixed: Arrangement,
        in_a_row: Callable[[], dict[Aim, list[Peak]]],
    ) -> list[Peak]:
        branches = self._added(aim, first, moving[1:], fixed)
        narrowest_first = sorted(moving, key=_play)
        if not branches and narrowest_first != moving:  # the heaviest stands in the way of one whose range is narrower
            branches = self._added(aim, [Peak(0.0, ())], narrowest_first, fixed)
        if not branches or sum(bool(load.lane) for load in moving) > 1:  # or one lane in the way of another
            branches += in_a_row().get(aim, [])
        if not branches:
            return []
        best = max((self._moved(aim, branch, fixed, None) for branch in branches), key=_value)
        for _ in range(self.effort.rounds):
            before = best.value
            for load in [at.load for at in {at.load.name: at for at in best.placements}.values()]:
                best = self._moved(aim, best, fixed, load)
            if best.value <= before * _WORTHWHILE:
                break
            best = self._moved(aim, best, fixed, None)
        return [best]

    def _added(self, aim: Aim, branches: list[Peak], loads: Sequence[Load], fixed: Arrangement) -> list[Peak]:
        kept = self.effort.branches
        for load in loads:
            grown = [
                Peak(peak.value, branch.placements + peak.placements)
                for branch in branches
                for peak in self._place([aim], load, fixed + branch.placements, kept)[aim]
            ]
            branches = kept.among(grown, _value)
        return branches

    def _moved(self, aim: Aim, peak: Peak, fixed: Arrangement, load: Load | None) -> Peak:
        """With this vehicle and its copies, or else all as a convoy, moved to where it is worst."""
        placed = peak.placements
        moves = tuple(at for at in placed if load is None or at.load.name == load.name)
        stays = tuple(at for at in placed if load is not None and at.load.name != load.name)
        if load is None or self.effort.costly:
            start = (0.0, 0.0) if self.effort.costly else None
            moved = self._maximise([_Scan(self, [aim], convoy(moves), fixed + stays, start)], _HIGHEST)[0]
        else:
            moved = self._place([aim], moves[0].load, fixed + stays, _HIGHEST)[aim]
        place = placed.index(moves[0])
        return max([peak, *(Peak(value, stays[:place] + at + stays[place:]) for value, at in moved)], key=_value)


def _value(peak: Peak) -> float:
    return peak.value


def _play(load: Load) -> float:
    return load.x[1] - load.x[0] + load.y[1] - load.y[0]


class _Scan(Generic[Aim]):
    """One mover among vehicles that stay where they are, and its values wherever it has been tried."""

    def __init__(
        self, search: Search[Aim], aims: Sequence[Aim], mover: Mover, others: Arrangement, start: Offset | None = None
    ) -> None:
        self.search = search
        self.aims = aims
        self.mover = mover
        self.others = others
        self.blocked = blocked_offsets(mover, others)
        self.values: dict[Offset, Sequence[float]] = {}
        offsets, self.step, self.sweeps, self.level = search.candidates(mover, others)
        self.evaluate(offsets if start is None else [start])

    def evaluate(self, offsets: Iterable[Offset]) -> None:
        new = [offset for offset in dict.fromkeys(offsets) if offset not in self.values]
        if new := clear_of(new, self.blocked):
            self.values.update(zip(new, self.search.objective(self.aims, self.mover, self.others, new), strict=True))

    def peaks(self, aim: int, rivals: Rivals, top: float, apart: Offset) -> list[Offset]:
        """The best offsets within the margin of `top`, each further than `apart` from every better one."""
        floor = (1 - rivals.margin) * top
        high_enough = [offset for offset, values in self.values.items() if values[aim] >= floor]
        kept: list[Offset] = []
        for x, y in sorted(high_enough, key=lambda offset: -self.values[offset][aim]):
            if all(abs(x - other[0]) > 1.01 * apart[0] or abs(y - other[1]) > 1.01 * apart[1] for other in kept):
                kept.append((x, y))
            if len(kept) == rivals.most:
                break
        return kept

    def finalists(self, aim: int, rivals: Rivals, top: float) -> list[Peak]:
        return [Peak(self.values[at][aim], self.mover.at(at)) for at in self.peaks(aim, rivals, top, self.step)]

    def sweep(self, sweep: Sweep, tops: Sequence[float]) -> None:
        starts = [start for aim, top in enumerate(tops) for start in self.peaks(aim, sweep.rivals, top, sweep.apart)]
        self.evaluate(offset for start in dict.fromkeys(starts) for offset in sweep.offsets(start))

    def compass(self, share: float, rivals: Rivals, tops: Sequence[float]) -> None:
        """From the highest peaks of each aim, step to the best of the four neighbours for as long as that gains."""
        step = share * self.step[0], share * self.step[1]
        apart = 2 * step[0], 2 * step[1]
        climbers = [(aim, at) for aim, top in enumerate(tops) for at in self.peaks(aim, rivals, top, apart)]
        while climbers:
            around = {at: self._neighbours(at, step) for _, at in climbers}
            self.evaluate(offset for neighbours in around.values() for offset in neighbours)
            moves = []
            for aim, at in climbers:
                value, best = max((self.values[to][aim], to) for to in (at, *around[at]) if to in self.values)
                if value > self.values[at][aim] + (self.search.effort.worthwhile - 1) * abs(self.values[at][aim]):
                    moves.append((aim, best))
                elif self.search.effort.costly:
                    self.evaluate(self._parabolic_peak(aim, at, step))
            climbers = list(dict.fromkeys(moves))

    def _neighbours(self, at: Offset, step: Offset) -> list[Offset]:
        x, y = at
        level_along, level_across = self.level(at)
        along = [(x + side * step[0], y) for side in (-1, 1) if not level_along]
        across = [(x, y + side * step[1]) for side in (-1, 1) if not level_across]
        return [self.mover.within_range(*offset) for offset in along + across]

    def _parabolic_peak(self, aim: int, at: Offset, step: Offset) -> list[Offset]:
        """The top of the parabolas through an offset and its neighbours, if that promises a gain."""
        middle = self.values[at][aim]
        peak = list(at)
        gain = 0.0
        for axis, (dx, dy) in enumerate(((step[0], 0.0), (0.0, step[1]))):
            sides = [self.values.get(self.mover.within_range(at[0] + side * dx, at[1] + side * dy)) for side in (-1, 1)]
            if sides[0] and sides[1] and (bend := 2 * middle - sides[0][aim] - sides[1][aim]) > 0:
                rise = sides[1][aim] - sides[0][aim]
                peak[axis] += step[axis] * min(max(rise / (2 * bend), -1.0), 1.0)
                gain += rise**2 / (8 * bend)
        return [self.mover.within_range(*peak)] if gain > (self.search.effort.worthwhile - 1) * middle else []
