"""The worst position and pattern of the loads for each check of the strips, over the windows of one zone.

A scan of each window finds the peaks that may govern. Each peak has an influence surface over the whole deck, on which
all the loads are placed again and patterned exactly. That leads to a new peak, and so on until nothing is gained.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.job import Job
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.checks.strip.distinct import worst_for_girder_effects
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.names import CheckId
from platecli.placement.arrangement import Arrangement, Mover, Offset, lanes_of, tyres_of
from platecli.placement.on_surfaces import Loading, highest
from platecli.placement.over_deck import is_even_across, over_deck, sparsely
from platecli.placement.patterns import Pattern, alternate_patterns, as_given, loads_on, patterns, with_pattern
from platecli.placement.search import Candidates, Effort, Rivals, Search
from platecli.solvers.strip.levels import REFINING, SCAN_LEVEL, SEARCH_LEVEL, joint_radius
from platecli.solvers.strip.moving import MovingLoad
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.two_scales import WindowLevels
from platecli.solvers.strip.utilisation import Aim, Limits, UtilisationField, WebTops

_SCAN = Effort(finalists=Rivals(24, 0.12), branches=Rivals(2, 0.1), rounds=0, costly=True, in_rows=True)
_PEAKS = Rivals(5, 0.15)  # of all windows and patterns, that are followed
_FINALISTS = Rivals(3, 0.03)  # of those, that are moved along their ridge and refined
_ALONG_THE_RIDGE = Effort((Rivals(1, 0.0), Rivals(1, 0.0)), costly=True)
_MOST_STEPS = 3
_WORTHWHILE = 1.004
_NEGLIGIBLE = 0.05  # a utilisation below this has its change measured against this
_NEGLIGIBLE_IN_A_WELD = 0.3  # whose small forces settle slowly beside the end of a girder's weld


class Worst(NamedTuple):
    placements: Arrangement
    refined: Refined[SolvedPosition]
    as_given: SolvedPosition  # on the same model, with no pressure patterned


class _Peak(NamedTuple):
    value: float
    window: int
    aim: Aim
    loading: Loading

    @property
    def check(self) -> CheckId:
        return self.aim if isinstance(self.aim, CheckId) else CheckId.STIFFENER_STRESS


def worst_loadings(job: Job, every: Sequence[WindowLevels], checks: Sequence[CheckId]) -> dict[CheckId, Worst]:
    """Each check at its own worst. Under several vehicles, one that only informs is read where the others are worst."""
    several = sum(load.moves for load in job.scenario.vehicles) > 1
    aims: list[Aim] = [check for check in checks if job.wants_bounds(check) or not several] or [checks[0]]
    if CheckId.STIFFENER_STRESS in aims and joint_radius(job.deck) > 0:
        aims.append(WebTops())
    search_in = lru_cache(maxsize=3)(lambda number: _WindowSearch(job, every[number], number))
    scanned = [peak for number in range(len(every)) for peak in search_in(number).scanned(aims)]
    followed = [search_in(peak.window).followed(peak) for peak in _leading(scanned, _PEAKS, lambda peak: peak.aim)]
    finalists = _leading(followed, _FINALISTS, lambda peak: peak.check)
    found: dict[CheckId, Worst] = {}
    for number, in_window in groupby(finalists, lambda peak: peak.window):
        search = search_in(number)
        peaks = list(map(search.on_its_ridge, in_window))
        for check, loading in [*((peak.check, peak.loading) for peak in peaks), *search.informing(checks, aims, peaks)]:
            rivals = filter(None, (found.get(check), search.refined(check, loading)))
            found[check] = max(rivals, key=lambda rival: round(rival.refined.bounds.estimate, 9))
    return {check: found[check] for check in checks if check in found}


def _rounded(peak: _Peak) -> float:
    return round(peak.value, 9)


def _leading(peaks: Sequence[_Peak], kept: Rivals, group: Callable[[_Peak], Aim]) -> list[_Peak]:
    """The peaks that are followed in each group, in the order of their windows."""
    leading = []
    for name in dict.fromkeys(map(group, peaks)):
        leading += kept.distinct((float(f"{peak.value:.4g}"), peak) for peak in peaks if group(peak) == name)
    return sorted(leading, key=lambda peak: peak.window)


class _WindowSearch:
    """A loading is solved once at each level, for all aims."""

    def __init__(self, job: Job, levels: WindowLevels, number: int) -> None:
        self._scenario = job.scenario
        self._deck = levels.deck
        self._window = levels.window
        self._number = number
        self._may_vary = (
            job.scenario.moves or job.scenario.is_patterned or any(load.lane for load in job.scenario.loads)
        )
        limits = Limits(job.stress, job.gamma, job.case.criteria.deflection)
        self._field = field = cache(lambda level: UtilisationField(levels.model(level), limits))
        self._solved = lru_cache(maxsize=16)(lambda level, patches: SolvedPosition(field(level), patches))
        self._moving = cache(lambda level: MovingLoad(field(level)))

    def _objective(
        self,
        steady: Scenario,
        level: int,
        aims: Sequence[Aim],
        mover: Mover,
        others: Arrangement,
        offsets: Sequence[Offset],
    ) -> list[list[float]]:
        fixed = (*steady.patches, *tyres_of(others), *lanes_of(others))
        return self._moving(level).highest(aims, (*mover.tyres, *mover.lanes), fixed, offsets)

    def _loading(self, placements: Arrangement, pattern: Pattern) -> Loading:
        return Loading(placements, pattern, loads_on(self._deck, self._scenario, placements, pattern))

    def _peak(self, aim: Aim, loading: Loading, level: int) -> _Peak:
        return _Peak(self._solved(level, loading.patches).rough(aim), self._number, aim, loading)

    def scanned(self, aims: Sequence[Aim]) -> Iterator[_Peak]:
        """On the coarsest model, with the usual patterns; and under the loadings that are worst for the girders."""
        deck, scenario = self._deck, self._scenario
        level = SCAN_LEVEL if self._may_vary else SEARCH_LEVEL
        if not (aims := [aim for aim in aims if self._field(level).has(aim)]):
            return
        usual = alternate_patterns(deck) if scenario.moves else patterns(deck)
        distinct = {with_pattern(deck, scenario, pattern): pattern for pattern in reversed(usual)}.values()
        objective = partial(self._objective, scenario, level)
        candidates = partial(_scanning, deck, scenario, aims == [CheckId.DEFLECTION], self._window.is_all)
        found = Search(objective, candidates, _SCAN, is_even_across(deck, scenario)).worst(scenario, aims)
        for pattern in reversed(distinct):
            for aim, arrangements in found.items():
                yield from (
                    self._peak(aim, self._loading(placements, pattern), level) for placements in _varied(arrangements)
                )
        for of_deflection in sorted({aim is CheckId.DEFLECTION for aim in aims}) if self._may_vary else ():
            for loading in worst_for_girder_effects(self._window, scenario, of_deflection=of_deflection):
                yield from (self._peak(aim, loading, level) for aim in aims)

    def followed(self, peak: _Peak) -> _Peak:
        """On the finer model, with the loads placed on the peak's own influence surface."""
        peak = self._peak(peak.aim, peak.loading, SEARCH_LEVEL)
        for _ in range(_MOST_STEPS if self._may_vary and peak.value > 0 else 0):
            solved = self._solved(SEARCH_LEVEL, peak.loading.patches)
            reading, point = solved.slope(peak.aim)
            loading = highest(self._deck, self._scenario, solved.model.influence(reading), point)
            before = peak
            peak = max(before, self._peak(peak.aim, loading, SEARCH_LEVEL), key=_rounded)
            if peak.value <= _WORTHWHILE * before.value:
                break
        if isinstance(peak.aim, WebTops):
            return peak._replace(value=self._solved(SEARCH_LEVEL, peak.loading.patches).rough(peak.check))
        return peak

    def on_its_ridge(self, peak: _Peak) -> _Peak:
        """A peak under a wheel moves with it, which no one surface shows. So the vehicles are moved a little."""
        placements, pattern, _ = peak.loading
        version = with_pattern(self._deck, self._scenario, pattern)
        candidates = partial(_closer, partial(over_deck, self._deck, version))
        search = Search(partial(self._objective, version, SEARCH_LEVEL), candidates, _ALONG_THE_RIDGE)
        moved = [self._loading(at, pattern) for at in search.near(peak.aim, [placements]) if at != placements]
        return max((peak, *(self._peak(peak.check, loading, SEARCH_LEVEL) for loading in moved)), key=_rounded)

    def informing(
        self, checks: Sequence[CheckId], aims: Sequence[Aim], peaks: Sequence[_Peak]
    ) -> Iterator[tuple[CheckId, Loading]]:
        """The checks that had no search, each under the worst of the loadings of these peaks."""
        for check in (check for check in checks if check not in aims and self._field(SEARCH_LEVEL).has(check)):
            rivals = (self._peak(check, peak.loading, SEARCH_LEVEL) for peak in peaks)
            yield check, max(rivals, key=lambda rival: rival.value).loading

    def refined(self, check: CheckId, loading: Loading) -> Worst:
        scenario = self._scenario
        is_weld_at_joints = check is CheckId.WELD_SHEAR and joint_radius(self._deck)
        negligible = _NEGLIGIBLE_IN_A_WELD if is_weld_at_joints else _NEGLIGIBLE

        def bounds(position: SolvedPosition, error: float) -> Bounds:
            value = position.peak(check).value
            linear = Bounds.exact(value).widened(allowances.mesh_error(error * max(negligible / (value or 1), 1)))
            linear = linear.widened(allowances.ENOUGH_SPANS, self._deck.continuous)
            linear = linear.widened(allowances.ALIKE_WINDOWS, self._deck.has_girders and not self._window.is_all)
            return linear.widened(allowances.among_peaks(scenario.has_several_vehicles), scenario.moves)

        error: Error[SolvedPosition] = change_in(lambda position: position.peak(check).value, negligible)
        solutions = (self._solved(level, loading.patches) for level in REFINING)
        found = refine(solutions, error, bounds, allowances.STRIP_MESH if self._window.is_all else allowances.DECK_MESH)
        given = loads_on(self._deck, as_given(scenario), loading.placements, loading.pattern)
        solved = found.solution if given == loading.patches else SolvedPosition(found.solution.field, given)
        return Worst(loading.placements, found, solved)


def _varied(arrangements: Sequence[Arrangement]) -> list[Arrangement]:
    """The first few, of which no more than two stand at one x. A peak repeats at every stiffener across the deck."""
    by_station: dict[tuple[float, ...], list[Arrangement]] = {}
    for placements in arrangements:
        by_station.setdefault(tuple(at.x for at in placements), []).append(placements)
    kept = {placements for alike in by_station.values() for placements in alike[:2]}
    return [placements for placements in arrangements if placements in kept][: _PEAKS.most]


def _scanning(
    deck: Deck, scenario: Scenario, for_deflection: bool, is_small: bool, mover: Mover, others: Arrangement
) -> Candidates:
    """Only the first vehicle or a row of lanes is swept. Others are placed on the influence surface of its peak."""
    is_row = all(at.load.lane for at in mover.placements)
    is_one_load = len({at.load.name for at in mover.placements}) == 1
    is_first = (is_one_load or is_row) and not any(at.load.moves for at in others)
    if is_small and len(mover.placements) == 1 and sum(load.moves for load in scenario.vehicles) == 1:
        return over_deck(deck, scenario, mover, others)
    candidates = sparsely(deck, scenario, mover, others, for_deflection=for_deflection)
    return candidates if is_first else candidates._replace(sweeps=())


def _closer(candidates: Callable[[Mover, Arrangement], Candidates], mover: Mover, others: Arrangement) -> Candidates:
    along, across = candidates(mover, others).step
    return Candidates((), (along / 2, across / 2))
