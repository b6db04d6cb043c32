"""First yield and deflection of pinned fields by Navier's series, with each load at its worst position."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from platecli.checks.fields import Field, fields, loaded_fields, roaming, swept_lane, trial_placements, why_unfit
from platecli.checks.outcome import Job, Outcome, informative, pass_only, undecided, von_mises_working
from platecli.checks.yield_line import unfit_checks
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Load, Patch, Placement, Scenario, clamp, clip_all, envelope, parked
from platecli.core.names import CheckId, Verdict
from platecli.core.results import Check, Probe, Series
from platecli.solvers import navier
from platecli.solvers.arrays import worse_surface
from platecli.solvers.navier import Peak, Solution

Measure = Callable[[Solution, int], Peak]  # of a solution, with so many zooms
_SHARES = np.arange(21) / 20
BOUND = "the sum of each moving load's own peak is only an upper bound"


class Worst(NamedTuple):
    field: Field
    peak: Peak
    placements: tuple[Placement, ...]
    solution: Solution
    bound: bool = False  # the peak is a sum over loads that move independently


def run(job: Job) -> Outcome:
    deck, stress = job.deck, job.scenario.global_stress
    lone = deck.stiffener is None
    decides = lone and CheckId.PLATE_STRESS in job.required
    worst = worst_field(
        job, lambda solution, zooms: solution.peak_stress(stress, zooms), thorough=decides, corners=decides
    )
    if worst is None:
        return Outcome(unfit_checks(job, CheckId.PLATE_STRESS) * lone, [])
    checks = [_stress_check(job, worst)]
    sag = worst.solution.peak_deflection().value
    if lone and CheckId.DEFLECTION in job.required and (deepest := worst_deflection(job)):
        checks.append(_deflection_check(job, deepest))
    local = worst.solution.peak_stress(GlobalStress()).value if any(stress) or worst.bound else worst.peak.value
    factor = deck.material.yield_strength / local
    values = {
        "first_yield_load": (factor * sum(patch.force for patch in worst.solution.patches) / 1000, "kN"),
        "first_yield_deflection": (factor * sag, "mm"),
        "von_mises": (worst.peak.value, "MPa"),
        "deflection": (sag, "mm"),
    }
    probes = _probes(job, worst.solution) if lone else ()
    return Outcome(checks, [job.analysis(values, worst.placements, probes, _across(job, worst))])


def _across(job: Job, worst: Worst) -> dict[str, Series]:
    """The top surface, on the line through the highest stress."""
    y, stress = _SHARES * worst.field.b, job.scenario.global_stress
    sx, sy, _ = worst.solution.bending(np.array([worst.peak.x]), y)
    where = f"y, mm (at x = {worst.field.x[0] + worst.peak.x - job.deck.origin:.0f})"
    places = tuple((y + worst.field.y[0]).tolist())
    return {
        name: Series(where, "stress, MPa", places, tuple(top.round(3).tolist()))
        for name, top in (("sx_top", stress.x - sx[0]), ("sy_top", stress.y - sy[0]))
    }


def worst_deflection(job: Job) -> Worst | None:
    return worst_field(job, Solution.peak_deflection, thorough=True)


def worst_field(job: Job, measure: Measure, *, thorough: bool, corners: bool = False) -> Worst | None:
    """A search that decides nothing tries only the fields and positions that the yield-line check tries."""
    loaded = loaded_fields(job.deck, job.scenario)
    if thorough and any(why_unfit(each) for each in loaded):
        return None
    candidates = fields(job.deck) if thorough and loaded else (each.field for each in loaded if not why_unfit(each))
    found = (
        _search(job.deck, job.scenario, field, measure, thorough, corners) for field in candidates if field.supported
    )
    return max((each for each in found if each.peak.value > 0 and each.solution.patches), key=_height, default=None)


def _height(worst: Worst) -> float:
    return worst.peak.value


def _local(field: Field, patches: Sequence[Patch]) -> tuple[Patch, ...]:
    moved = (part.moved(-field.x[0], -field.y[0]) for part in clip_all(patches, field.x, field.y))
    return tuple(sorted(Patch(*(round(value, 7) for value in part)) for part in moved))


@lru_cache(maxsize=8)
def _solve(deck: Deck, a: float, b: float, patches: tuple[Patch, ...]) -> Solution:
    return navier.solve(a, b, deck.thickness, deck.material, patches)


def _search(deck: Deck, scenario: Scenario, field: Field, measure: Measure, thorough: bool, corners: bool) -> Worst:
    standing = tuple(parked(load) for load in scenario.vehicles if not load.moves)
    lanes = [swept_lane(deck, load) for load in scenario.vehicles if load.lane]
    fixed = [*scenario.patches, *lanes, *(tyre for each in standing for tyre in each.tyres)]
    moving = [roaming(deck, load) for load in scenario.vehicles if load.moves]

    def solution(patches: Sequence[Patch]) -> Solution:
        return _solve(deck, field.a, field.b, _local(field, patches))

    placements, parts = list(standing), [fixed]
    for load in moving:
        beside = fixed if parts == [fixed] else []  # the first moving load is solved with the fixed ones

        def value(at: Placement, beside: list[Patch] = beside) -> float:
            return measure(solution([*beside, *at.tyres]), int(thorough)).value

        def twist(at: Placement, beside: list[Patch] = beside) -> float:
            return solution([*beside, *at.tyres]).corner_twist()

        if placement := _worst_placement(field, load, value, thorough):
            if corners:  # their peak may show only near its own worst position, so it is climbed apart
                placement = max(placement, _worst_placement(field, load, twist, thorough) or placement, key=value)
            placements.append(placement)
            parts = [[*fixed, *placement.tyres]] if parts == [fixed] else [*parts, list(placement.tyres)]
    peaks = [measure(solution(patches), 2) for patches in parts]
    peak = Peak(sum(each.value for each in peaks), peaks[0].x, peaks[0].y)
    return Worst(field, peak, tuple(placements), solution([patch for each in parts for patch in each]), len(parts) > 1)


def _worst_placement(field: Field, load: Load, value: Callable[[Placement], float], thorough: bool) -> Placement | None:
    trials = [placement for placement, _ in trial_placements(field, load)]
    if thorough:
        trials += _in_corners(field, load)
    distinct = [each for patches, each in {_local(field, each.tyres): each for each in trials[::-1]}.items() if patches]
    if len(distinct) < 2 and not thorough:
        return distinct[0] if distinct else None
    ranked = sorted(((value(each), each) for each in distinct), key=lambda pair: -pair[0])
    if thorough:
        ranked = [_climb(field, *pair, value) for pair in ranked[:3] if pair[0] >= 0.85 * ranked[0][0]]
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _in_corners(field: Field, load: Load) -> Iterator[Placement]:
    """Twisting at a corner is worst with the load drawn towards it."""
    for layout in load.layouts:
        box = envelope(layout.tyres)
        for x, y in product((field.x[0] - box.x0, field.x[1] - box.x1), (field.y[0] - box.y0, field.y[1] - box.y1)):
            yield Placement(load, layout, clamp(x, load.x), clamp(y, load.y))


def _climb(field: Field, best: float, at: Placement, value: Callable[[Placement], float]) -> tuple[float, Placement]:
    """Compass search within the load's ranges."""
    step = min(field.a, field.b) / 8
    while step > min(field.a, field.b) / 100:
        moves = [(at.x + step, at.y), (at.x - step, at.y), (at.x, at.y + step), (at.x, at.y - step)]
        trials = [at._replace(x=clamp(x, at.load.x), y=clamp(y, at.load.y)) for x, y in moves]
        top, where = max(
            ((value(each), each) for each in trials if each != at), key=lambda pair: pair[0], default=(0, at)
        )
        if top > best * (1 + 1e-5):
            best, at = top, where
        else:
            step /= 2
    return best, at


def _where(job: Job, worst: Worst) -> str:
    x, y = worst.field.x[0] + worst.peak.x - job.deck.origin, worst.field.y[0] + worst.peak.y
    return f"x {x:.0f}, y {y:.0f}" if job.deck.stiffener is None else f"{worst.field.name}, as if pinned"


def _qualified(job: Job, check: Check, worst: Worst) -> Check:
    if job.scenario.global_stress.can_buckle and check.verdict is Verdict.PASS:
        return undecided(check, "the series is linear, and global compression magnifies bending")
    if not navier.resolves(worst.field.a, worst.field.b, worst.solution.patches):
        return undecided(check, "the series has not converged for so small a print")
    return pass_only(check, BOUND) if worst.bound else check


def _stress_check(job: Job, worst: Worst) -> Check:
    strength = job.deck.material.yield_strength
    bending = np.ravel(worst.solution.bending(np.array([worst.peak.x]), np.array([worst.peak.y])))
    parts = "peaks added" if worst.bound else von_mises_working(*worse_surface(job.scenario.global_stress, bending))
    check = job.judge(
        CheckId.PLATE_STRESS,
        worst.peak.value,
        strength / job.gamma,
        "MPa",
        source="Navier's series",
        location=_where(job, worst),
        working=f"{parts}: von Mises {worst.peak.value:.4g} against {strength:g} / {job.gamma:g}",
        placements=worst.placements,
    )
    return _qualified(job, check, worst) if job.deck.stiffener is None else informative(check)


def _deflection_check(job: Job, worst: Worst) -> Check:
    limit, field = job.case.criteria.deflection, worst.field
    allowed = limit.length(min(field.a, field.b), field.a) if limit else 0.0
    check = job.judge(
        CheckId.DEFLECTION,
        worst.peak.value,
        allowed,
        "mm",
        source="Navier's series",
        location=_where(job, worst),
        working=f"w = {worst.peak.value:.4g} mm against {limit}",
        placements=worst.placements,
    )
    return _qualified(job, check, worst)


def _probes(job: Job, solution: Solution) -> Iterator[Probe]:
    gx, gy, _ = job.scenario.global_stress
    for point in job.case.probes:
        x, y = np.array([point.x]), np.array([point.y])
        sx, sy, _ = (float(each[0, 0]) for each in solution.bending(x, y))
        yield Probe(*point, float(solution.deflection(x, y)[0, 0]), gx, gx - sx, gy - sy, gx + sx, gy + sy)
