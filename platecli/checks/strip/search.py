"""The worst position and pattern of the loads for each check of the strips, over the windows of one zone.

Every window is scanned. The few loadings that may be the worst are then moved closer, and refined.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby, product
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.job import Job
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.checks.strip.distinct import worst_for_girder_effects
from platecli.checks.verdict import Bounds
from platecli.core.framing import girder_bays
from platecli.core.loads import Patch, Scenario
from platecli.core.names import CheckId
from platecli.placement.arrangement import Arrangement, Mover, Offset, lanes_of, tyres_of
from platecli.placement.over_deck import is_even_across, over_deck
from platecli.placement.patterns import (
    Cell,
    Pattern,
    alternate_patterns,
    as_given,
    loads_on,
    versions,
    with_pattern,
    worst_pattern,
)
from platecli.placement.search import Candidates, Effort, Rivals, Search
from platecli.solvers.strip.levels import REFINING, SCAN_LEVEL, SEARCH_LEVEL, corner_radius
from platecli.solvers.strip.moving import MovingLoad
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.two_scales import WindowLevels
from platecli.solvers.strip.utilisation import Aim, Limits, UtilisationField, WebTops

_EFFORT = Effort((Rivals(4, 0.10), Rivals(3, 0.06)), finalists=Rivals(3, 0.06), costly=True)
_LAST_STEPS = Effort((Rivals(1, 0.02), Rivals(1, 0.01)), finalists=Rivals(3, 0.03))  # on the finer model
_FINALISTS = Rivals(4, 0.06)  # of all windows and patterns
_FEW_SPANS = 4
_NEGLIGIBLE = 0.05  # a utilisation below this has its change measured against this


class Worst(NamedTuple):
    placements: Arrangement
    refined: Refined[SolvedPosition]
    as_given: SolvedPosition  # on the same model, with no pressure patterned


class _Finalist(NamedTuple):
    value: float
    window: int
    placements: Arrangement
    pattern: Pattern


def worst_loadings(job: Job, every: Sequence[WindowLevels], checks: Sequence[CheckId]) -> dict[CheckId, Worst]:
    """Each check at its own worst. Under several vehicles, one that only informs is read where the others are worst."""
    several = sum(load.moves for load in job.scenario.vehicles) > 1
    aims: list[Aim] = [check for check in checks if job.wants_bounds(check) or not several] or [checks[0]]
    if CheckId.STIFFENER_STRESS in aims and corner_radius(job.deck) > 0:
        aims.append(WebTops())
    is_costly = several or len(every) > 1 or len(every[0].window.cut.spans) > _FEW_SPANS
    search_in = lru_cache(maxsize=2)(lambda number: _WindowSearch(job, every[number], number, is_costly))
    scanned: dict[Aim, list[_Finalist]] = {aim: [] for aim in aims}
    for number in range(len(every)):
        for aim, finalist in search_in(number).scanned(aims):
            scanned[aim].append(finalist)
    if not scanned[aims[0]]:
        return {}
    rivals = sorted(
        ((finalist, aim) for aim in aims for finalist in _leading(scanned[aim])), key=lambda pair: pair[0].window
    )
    found: dict[CheckId, list[Worst]] = {check: [] for check in checks}
    for number, pairs in groupby(rivals, lambda pair: pair[0].window):
        search = search_in(number)
        for check, placements, pattern in search.closer(list(pairs), [check for check in checks if check not in aims]):
            found[check].append(search.refined(check, placements, pattern))
            found[check] = [max(found[check], key=lambda rival: round(rival.refined.bounds.estimate, 9))]
    return {check: found[check][0] for check in checks}


def _leading(finalists: Sequence[_Finalist]) -> list[_Finalist]:
    """Those near the highest. Of those that give the same, as mirror images do, only one."""
    by_value = {float(f"{finalist.value:.5g}"): finalist for finalist in reversed(finalists)}
    values = sorted(by_value, reverse=True)[: _FINALISTS.most]
    return [by_value[value] for value in values if value >= (1 - _FINALISTS.margin) * values[0]]


class _WindowSearch:
    """A position is solved once at each level, for all aims."""

    def __init__(self, job: Job, levels: WindowLevels, number: int, is_costly: bool) -> None:
        self._job = job
        self._deck = levels.deck
        self._window = levels.window
        self._number = number
        self._is_costly = is_costly
        self._scan_level = SCAN_LEVEL if is_costly else SEARCH_LEVEL  # a coarser scan can overlook a sharp peak
        limits = Limits(job.stress, job.gamma, job.case.criteria.deflection)
        self._field = cache(lambda level: UtilisationField(levels.model(level), limits))
        self._solved = lru_cache(maxsize=24)(lambda level, patches: SolvedPosition(self._field(level), patches))
        self._moving = cache(lambda level: MovingLoad(self._field(level)))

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

    def _rough(self, aim: Aim, placements: Arrangement, pattern: Pattern) -> float:
        return self._solved(self._scan_level, loads_on(self._deck, self._job.scenario, placements, pattern)).rough(aim)

    def _pattern(
        self, aim: Aim, placements: Arrangement, more: Iterable[Pattern], cells: Iterable[Cell] = ()
    ) -> Pattern:
        def effect(patches: tuple[Patch, ...]) -> float:
            return self._solved(self._scan_level, patches).rough(aim)

        return worst_pattern(self._deck, self._job.scenario, placements, effect, more, cells)

    def scanned(self, aims: Sequence[Aim]) -> Iterator[tuple[Aim, _Finalist]]:
        """Those of the scan, with their worst patterns; and the loadings that are worst for the girders' effects."""
        deck, scenario = self._deck, self._job.scenario
        if self._field(self._scan_level).is_empty:
            return
        for_girders = worst_for_girder_effects(self._window, scenario)
        arrangements: dict[Arrangement, list[Aim]] = {}
        for version in versions(deck, scenario, alternate_patterns(deck)):
            objective = partial(self._objective, version, self._scan_level)
            search = Search(objective, partial(over_deck, deck, version), _EFFORT, is_even_across(deck, version))
            for aim, found in search.worst(version, aims).items():
                for placements in found:
                    arrangements.setdefault(placements, []).append(aim)
        for placements, own in arrangements.items():
            for aim in dict.fromkeys(own):
                pattern = self._pattern(aim, placements, (loading.pattern for loading in for_girders))
                yield aim, _Finalist(self._rough(aim, placements, pattern), self._number, placements, pattern)
        for (placements, pattern, _), aim in product(for_girders, aims):
            yield aim, _Finalist(self._rough(aim, placements, pattern), self._number, placements, pattern)

    def closer(
        self, rivals: Sequence[tuple[_Finalist, Aim]], informing: Sequence[CheckId]
    ) -> Iterator[tuple[CheckId, Arrangement, Pattern]]:
        """On the finer model. The checks that only inform get the worst of all these loadings."""
        starts: dict[tuple[Aim, Pattern], list[Arrangement]] = {}
        for finalist, aim in rivals:
            starts.setdefault((aim, finalist.pattern), []).append(finalist.placements)
        loadings: dict[tuple[CheckId, Arrangement, Pattern], None] = {}
        for (aim, pattern), arrangements in starts.items():
            version = with_pattern(self._deck, self._job.scenario, pattern)
            candidates = partial(_closer, partial(over_deck, self._deck, version))
            search = Search(partial(self._objective, version, SEARCH_LEVEL), candidates, _LAST_STEPS)
            for placements in search.near(aim, arrangements):
                check = aim if isinstance(aim, CheckId) else CheckId.STIFFENER_STRESS
                loadings[check, placements, self._pattern(aim, placements, [pattern], self._cells())] = None
        yield from loadings
        for check in informing:
            yield check, *max((loading[1:] for loading in loadings), key=lambda loading: self._rough(check, *loading))

    def _cells(self) -> list[Cell]:
        """Those in the window, on which a pressure is also tried the other way."""
        whole, _, cut, x, y = self._window
        if not (whole.has_girders and self._job.scenario.is_patterned):
            return []
        first = whole.supports.index(x)
        bays = [number for number, (low, high) in enumerate(girder_bays(whole)) if y < high and low < y + cut.width]
        return list(product(range(first, first + len(cut.spans)), bays))

    def refined(self, check: CheckId, placements: Arrangement, pattern: Pattern) -> Worst:
        scenario = self._job.scenario

        def bounds(position: SolvedPosition, error: float) -> Bounds:
            value = position.peak(check).value
            linear = Bounds.exact(value).widened(allowances.mesh_error(error * max(_NEGLIGIBLE / (value or 1), 1)))
            linear = linear.widened(allowances.ENOUGH_SPANS, self._deck.continuous)
            linear = linear.widened(allowances.ALIKE_WINDOWS, self._deck.has_girders and not self._window.is_all)
            return linear.widened(allowances.COSTLY_SEARCH if self._is_costly else allowances.SEARCH, scenario.moves)

        patches = loads_on(self._deck, scenario, placements, pattern)
        error: Error[SolvedPosition] = change_in(lambda position: position.peak(check).value, _NEGLIGIBLE)
        found = refine((self._solved(level, patches) for level in REFINING), error, bounds, allowances.STRIP_MESH)
        given = loads_on(self._deck, as_given(scenario), placements, pattern)
        solved = found.solution if given == patches else SolvedPosition(found.solution.field, given)
        return Worst(placements, found, solved)


def _closer(candidates: Callable[[Mover, Arrangement], Candidates], mover: Mover, others: Arrangement) -> Candidates:
    along, across = candidates(mover, others).step
    return Candidates((), (along / 4, across / 4))
