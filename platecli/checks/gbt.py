"""Stress, deflection and buckling of a plate on its own, with any edges, by cross-section modes."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from platecli.checks.climbing import climbed
from platecli.checks.outcome import Job, Outcome, undecided
from platecli.checks.roaming import Trial, patches_of, trials_by_kind
from platecli.checks.strip.overall import UNCONFIRMED_CURVE
from platecli.checks.yield_line import NOTHING_LOADED
from platecli.core.errors import TooLargeError
from platecli.core.loads import Patch
from platecli.core.names import CheckId, Edge
from platecli.core.results import Analysis, Check, Probe, Series
from platecli.core.walls import walls
from platecli.solvers import buckling
from platecli.solvers.arrays import Array, von_mises
from platecli.solvers.gbt.plate import Solution, critical_factor, samples, solve_stressed

SEARCH_SCALE, SCALES = 1.5, (1.0, 0.7, 0.5, 0.35)
TOLERANCE, POSITION_ERROR = 0.005, 0.01
_NEAR_CRITICAL = 1.05
_PROVIDES = (CheckId.PLATE_STRESS, CheckId.DEFLECTION)


class Peak(NamedTuple):
    utilisation: float
    value: float
    capacity: float
    x: float
    y: float


class _Worst(NamedTuple):
    trial: Trial
    solution: Solution
    peak: Peak
    error: float


def run(job: Job) -> Outcome:
    try:
        return _stressed(job) if job.scenario.global_stress.can_buckle else _run(job)
    except TooLargeError:
        return _nothing(job, "too many prints and spans to resolve; check a smaller part")
    except OverflowError:
        return _nothing(job, "too many tyres stand on the plate to try their positions")
    except LinAlgError:
        return _nothing(job, "the equations are too ill-conditioned for a plate of these proportions")


def _nothing(job: Job, reason: str) -> Outcome:
    return Outcome([job.unchecked(check, reason) for check in _PROVIDES if check in job.required], [])


def _stressed(job: Job) -> Outcome:
    """A symmetric edge would hide the buckles that are not symmetric, so it leaves buckling unchecked."""
    factor = critical_factor(job.deck, job.scenario.global_stress)
    reason = f"the plate buckles elastically at {factor:.3g} times the global stress, which is too near or too low"
    outcome = _run(job) if factor > _NEAR_CRITICAL else _nothing(job, reason)
    if CheckId.BUCKLING not in job.required or Edge.SYMMETRIC in job.deck.edges:
        return outcome
    return Outcome([*outcome.checks, _buckling(job, factor)], outcome.analyses, (UNCONFIRMED_CURVE,))


def _buckling(job: Job, factor: float) -> Check:
    """By the column curve from the true critical stress; between supported ends, as a pinned wall if that is better."""
    deck, (x, y, shear) = job.deck, job.scenario.global_stress
    along, across, strength = max(-x, 0.0), max(-y, 0.0), deck.material.yield_strength
    stress = math.sqrt(along**2 + across**2 + 3 * shear**2)
    slenderness = math.sqrt(strength / (factor * stress))
    capacities = {"column curve": strength * float(buckling.column_reduction(np.array(slenderness)))}
    if deck.edges.x0.supports and deck.edges.x1.supports:
        stresses = buckling.Stresses(*np.array([along, along, 0.0, across, abs(shear)])[:, None, None])
        pinned = (buckling.critical_stresses(walls(deck), span, deck.thickness) for span in deck.spans)
        capacities["EN 1993-1-5"] = stress / max(buckling.wall_buckling(each, stresses)[0].item() for each in pinned)
    source = max(capacities, key=capacities.__getitem__)
    working = f"elastic buckling at {factor:.4g} times the global stress; slenderness {slenderness:.3g}"
    capacity = capacities[source] / job.gamma
    return job.judge(
        CheckId.BUCKLING, stress, capacity, "MPa", source=source, location="plate", working=working, analysis=None
    )


def _run(job: Job) -> Outcome:
    trials = [trial for kind in trials_by_kind(job.deck, job.scenario) for trial in kind]
    if not trials:
        return _nothing(job, NOTHING_LOADED)

    @lru_cache(maxsize=2000)
    def peaks(patches: tuple[Patch, ...]) -> dict[CheckId, Peak]:
        solution = solve_stressed(job.deck, patches, job.scenario.global_stress, SEARCH_SCALE)
        return {check: _peak(job, solution, check) for check in _PROVIDES}

    def score_for(check: CheckId) -> Callable[[Trial], float]:
        return lambda trial: peaks(patches_of(job.deck, job.scenario, trial.placements))[check].utilisation

    judged = _PROVIDES if job.case.criteria.deflection else _PROVIDES[:1]
    worst = {
        check: max(
            (_converged(job, check, trial) for trial in climbed(trials, score_for(check))),
            key=lambda each: each.peak.utilisation,
        )
        for check in judged
    }
    ranked = sorted(judged, key=lambda check: (check not in job.required, -worst[check].peak.utilisation))
    taken = list(dict.fromkeys(worst[check].trial.placements for check in ranked))
    analyses = {each.trial.placements: each for each in (worst[check] for check in ranked[::-1])}
    return Outcome(
        [_check(job, check, found, taken.index(found.trial.placements)) for check, found in worst.items()],
        [_analysis(job, analyses[placements], probed=index == 0) for index, placements in enumerate(taken)],
    )


def _surface_stress(job: Job, solution: Solution, x: Array, y: Array) -> Array:
    """Von Mises, on the worse face."""
    bending = 6 / job.deck.thickness**2 * np.array(solution.moments(x, y))
    membrane = np.array(job.scenario.global_stress)[:, None, None]
    return np.maximum(von_mises(*(membrane + bending)), von_mises(*(membrane - bending)))


def _peak(job: Job, solution: Solution, check: CheckId) -> Peak:
    return max(_peaks(job, solution, check))


def _peaks(job: Job, solution: Solution, check: CheckId) -> list[Peak]:
    """On a grid in each checked span, and then on a finer one round its highest point."""
    deck, limit, found = job.deck, job.case.criteria.deflection, []
    for start, end in deck.checked_spans:
        if check is CheckId.DEFLECTION:
            capacity = limit.length(min(end - start, deck.width), end - start) if limit else 1.0
        else:
            capacity = deck.material.yield_strength / job.gamma
        x, y = samples(solution.along, start, end), samples(solution.across, 0.0, deck.width)
        for _ in range(2):
            field = (
                abs(solution.deflection(x, y)) if check is CheckId.DEFLECTION else _surface_stress(job, solution, x, y)
            )
            i, j = map(int, np.unravel_index(field.argmax(), field.shape))
            found.append(Peak(float(field[i, j]) / capacity, float(field[i, j]), capacity, float(x[i]), float(y[j])))
            x, y = (np.linspace(at[max(k - 1, 0)], at[min(k + 1, len(at) - 1)], 9) for at, k in ((x, i), (y, j)))
    return found


def _converged(job: Job, check: CheckId, trial: Trial) -> _Worst:
    patches, before = patches_of(job.deck, job.scenario, trial.placements), 0.0
    for scale in SCALES:
        solution = solve_stressed(job.deck, patches, job.scenario.global_stress, scale)
        peak = _peak(job, solution, check)
        error, before = abs(before / peak.value - 1) if peak.value else 0.0, peak.value
        if error < TOLERANCE / 2:
            break
    return _Worst(trial, solution, peak, error)


def _check(job: Job, check: CheckId, found: _Worst, analysis: int) -> Check:
    peak, stress = found.peak, check is CheckId.PLATE_STRESS
    error = found.error + POSITION_ERROR * job.scenario.moves
    against = f"{job.deck.material.yield_strength:g} / {job.gamma:g}" if stress else str(job.case.criteria.deflection)
    result = job.judge(
        check,
        peak.value,
        peak.capacity,
        "MPa" if stress else "mm",
        source="Schardt 1989, 5.2, coupled",
        location=f"x {peak.x - job.deck.origin:.0f}, y {peak.y:.0f}",
        working=f"{'sqrt(sx^2 + sy^2 - sx sy + 3 txy^2)' if stress else 'w'} = {peak.value:.4g} against {against}; "
        f"estimated error {error:.2%}",
        placements=found.trial.placements,
        analysis=analysis,
    )
    if found.error > 4 * TOLERANCE:
        return undecided(result, f"not converged: the last refinement changed it by {found.error:.1%}")
    if -error < 1 - peak.utilisation < error * peak.utilisation:
        return undecided(result, f"the limit lies within the estimated error of {error:.2%}")
    return result


def _analysis(job: Job, found: _Worst, *, probed: bool) -> Analysis:
    solution, stress = found.solution, _peak(job, found.solution, CheckId.PLATE_STRESS)
    sag = max(each.value for each in _peaks(job, solution, CheckId.DEFLECTION))
    values = {
        "deflection": (sag, "mm"),
        "von_mises": (stress.value, "MPa"),
        "modes": (solution.amplitudes.shape[1], ""),
        "estimated_error": (found.error, ""),
    }
    y = samples(solution.across, 0.0, job.deck.width)
    across = _surface_stress(job, solution, np.array([stress.x]), y)[0]
    series = {"von_mises": Series("y, mm", "stress, MPa", tuple(y.tolist()), tuple(across.tolist()))}
    return job.analysis(values, found.trial.placements, _probes(job, solution) if probed else (), series)


def _probes(job: Job, solution: Solution) -> Iterator[Probe]:
    gx, gy, _ = job.scenario.global_stress
    for point in job.case.probes:
        x, y = np.array([point.x]), np.array([point.y])
        sx, sy, _ = (6 / job.deck.thickness**2 * float(each[0, 0]) for each in solution.moments(x, y))
        place = point.x - job.deck.origin, point.y, point.z
        yield Probe(*place, float(solution.deflection(x, y)[0, 0]), gx, gx - sx, gy - sy, gx + sx, gy + sy)
