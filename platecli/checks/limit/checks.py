"""`plate.collapse` by limit analysis. The lower bound decides."""

import math
from functools import cache
from typing import NamedTuple

from platecli.checks.climbing import worst_of
from platecli.checks.limit.slabs import Cut, cut_of
from platecli.checks.outcome import Job, Outcome, undecided
from platecli.checks.roaming import Trial, trials_by_kind
from platecli.checks.yield_line import NOTHING_LOADED
from platecli.core.errors import Message, TooLargeError
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis, Check, Series
from platecli.solvers.arrays import Array
from platecli.solvers.limit.bracket import Bracket, brackets, estimate
from platecli.solvers.limit.layout import yield_lines
from platecli.solvers.limit.slab import Slab

SMALL_GAP, FAIR_GAP = 0.01, 0.05  # the second is enough once the verdict is clear
POSITION_ERROR = 0.03
_RIVAL = 0.9
_NODES, _NODES_IF_NAMED = 130, 260
_NO_STRENGTH = 1e-4  # a collapse load below this many plastic moments is that of a mechanism


class _Solved(NamedTuple):
    trial: Trial
    cut: Cut
    bracket: Bracket


def run(job: Job) -> Outcome:
    try:
        solved = [_solved(job, trial) for trial in _worst_trials(job)]
    except TooLargeError:
        return _nothing(job, "the loads, zones and columns have too many distinct edges to mesh; check a smaller part")
    except OverflowError:
        return _nothing(job, "the moving loads have too many positions to try; narrow their ranges")
    solved = [each for each in solved if math.isfinite(each.bracket.upper)]
    if not solved:
        return _nothing(job, f"{NOTHING_LOADED}, clear of the supports")
    worst = min(solved, key=lambda each: each.bracket.lower)
    if worst.bracket.upper < _NO_STRENGTH * worst.bracket.mesh.part.unit_factor:
        message = "the plate is a mechanism: it folds under any load; give it a hogging resistance or another support"
        return Outcome([], [], errors=(Message(Code.NO_SUPPORT, f"{job.scenario.name}: {message}", "plate.edges"),))
    analysis = _analysis(job, worst)
    return Outcome([_check(job, worst, analysis.values["load_factor_upper"] or math.inf)], [analysis])


def _nothing(job: Job, reason: str) -> Outcome:
    return Outcome([job.unchecked(CheckId.PLATE_COLLAPSE, reason)], [])


def _worst_trials(job: Job) -> list[Trial]:
    """The position that a quick upper bound finds worst, and its close rivals."""
    deck, scenario = job.deck, job.scenario
    kinds = trials_by_kind(deck, scenario)
    distinct = {cut_of(deck, scenario, trial).slab: trial for kind in kinds for trial in kind}
    if len(distinct) < 2 and not scenario.moves:
        return list(distinct.values())

    @cache
    def utilisation(slab: Slab) -> float:
        return 1 / max(estimate(slab), 1e-300) if slab.patches else 0.0

    def score(trial: Trial) -> float:
        return utilisation(cut_of(deck, scenario, trial).slab)

    scored = [each for kind in kinds for each in worst_of(deck, scenario, kind, score)]
    highest = max(value for value, _ in scored)
    rivals = (trial for value, trial in scored if value >= _RIVAL * highest)
    return list({cut_of(deck, scenario, trial).slab: trial for trial in rivals}.values())


def _needed(job: Job) -> float:
    """The lower bound that proves a pass."""
    return job.gamma / (1 - POSITION_ERROR * job.scenario.moves)


def _solved(job: Job, trial: Trial) -> _Solved:
    cut = cut_of(job.deck, job.scenario, trial)
    for found in brackets(cut.slab):
        clear = not job.named and (found.lower >= _needed(job) or found.upper < job.gamma)
        hopeless = not _NO_STRENGTH < found.upper / found.mesh.part.unit_factor < math.inf
        if hopeless or found.gap <= (FAIR_GAP if clear else SMALL_GAP):
            break
    return _Solved(trial, cut, found)


def _segments(cut: Cut, segments: Array) -> Series:
    return Series.of_lines((x + cut.x, y + cut.y) for x, y in segments.reshape(-1, 2).tolist())


def _analysis(job: Job, solved: _Solved) -> Analysis:
    """With both mechanisms: straight yield lines, and the contours of the curved one."""
    cut, found = solved.cut, solved.bracket
    lines = yield_lines(cut.slab, _NODES_IF_NAMED if job.named else _NODES)
    upper = max(min(found.upper, lines.factor if lines else math.inf), found.lower)
    values = {
        "load_factor_lower": (found.lower, ""),
        "load_factor_upper": (upper, ""),
        "gap": (1 - found.lower / upper, ""),
        "load_factor_yield_lines": (lines.factor if lines else None, ""),
        "triangles": (len(found.mesh), ""),
    }
    drawn = {"contours": found.contours()} | ({"sagging": lines.sagging, "hogging": lines.hogging} if lines else {})
    series = {f"mechanism_{name}": _segments(cut, segments) for name, segments in drawn.items()}
    return job.analysis(values, solved.trial.placements, series=series)


def _check(job: Job, solved: _Solved, upper: float) -> Check:
    lower, force = solved.bracket.lower, solved.cut.force
    place = "slab" if job.deck.is_slab else solved.trial.field.name
    if lower == 0:
        return job.unchecked(CheckId.PLATE_COLLAPSE, f"no lower bound was found; the upper bound is {upper:.4g}", place)
    check = job.judge(
        CheckId.PLATE_COLLAPSE,
        force,
        force * lower / job.gamma,
        "kN",
        source=f"lower bound, {'von Mises' if solved.cut.slab.von_mises else 'Johansen'}",
        location=place,
        working=f"{lower:.5g} <= collapse load factor <= {upper:.5g}; {force:.4g} kN x {lower:.5g} / {job.gamma:g}",
        placements=solved.trial.placements,
    )
    if job.gamma <= lower < _needed(job):
        return undecided(check, f"the margin is within the {POSITION_ERROR:.0%} allowed for the search of the position")
    if lower < job.gamma <= upper and lower < (1 - SMALL_GAP) * upper:
        return undecided(check, f"the load lies between the bounds, whose factors are {lower:.4g} and {upper:.4g}")
    return check
