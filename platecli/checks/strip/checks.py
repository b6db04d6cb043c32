"""Stress, deflection, buckling and fatigue by finite strips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import LinAlgError

from platecli.checks.outcome import Job, Outcome, undecided, von_mises_working
from platecli.checks.strip.models import SEARCH_LEVEL, whole_wall
from platecli.checks.strip.overall import UNCONFIRMED_CURVE, overall_buckling
from platecli.checks.strip.readings import PARTS
from platecli.checks.strip.search import worst_positions
from platecli.checks.strip.second_order import with_second_order
from platecli.checks.strip.snapshot import TOLERANCE, Converged, Snapshot, Snapshots
from platecli.checks.strip.values import across_the_plate, probe, values_of
from platecli.core.errors import Message, TooLargeError
from platecli.core.names import Basis, CheckId, Code, LimitState, Verdict
from platecli.core.results import Analysis, Check

_STRESSES = (CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS, CheckId.BOTTOM_STRESS)
_PROVIDES = {*PARTS, CheckId.BUCKLING, CheckId.FATIGUE}


def run(job: Job) -> Outcome:
    try:
        if LimitState.FATIGUE in job.scenario.limit_states and job.case.fatigue:
            from platecli.checks.strip import fatigue

            return fatigue.run(job, job.case.fatigue)
        return _static(job)
    except TooLargeError:
        reason = "too many strips over too many cross girders; check a narrower part or fewer spans"
    except LinAlgError:
        reason = "the strip equations are too ill-conditioned for a deck of these proportions"
    return Outcome([job.unchecked(check, reason) for check in sorted(job.required & _PROVIDES)], [])


def _static(job: Job) -> Outcome:
    snapshots = Snapshots(job)
    reader = snapshots.reader(SEARCH_LEVEL)
    strength = LimitState.ULTIMATE in job.scenario.limit_states
    checks = [check for check in _STRESSES if len(reader.strips[check]) and (strength or check is CheckId.PLATE_STRESS)]
    checks += [CheckId.BUCKLING] * (CheckId.BUCKLING in job.required) + [CheckId.DEFLECTION]
    candidates = worst_positions(reader, checks)
    if not all(candidates.values()):
        reason = "the loads cannot all stand in their ranges without overlapping"
        return Outcome([job.unchecked(check, reason) for check in sorted(job.required & _PROVIDES)], [])
    worst = {
        check: max(
            (snapshots.converged(check, each) for each in found), key=lambda each: round(each.peak.utilisation, 9)
        )
        for check, found in candidates.items()
    }
    judged = [check for check in checks if check is not CheckId.DEFLECTION or job.case.criteria.deflection]
    lead = max(judged, key=lambda check: (check in job.required, worst[check].peak.utilisation))
    by_loading = {tuple(each.snapshot.patches): each.snapshot for each in (*worst.values(), worst[lead])}
    taken = sorted(by_loading, key=lambda patches: patches != tuple(worst[lead].snapshot.patches))
    results = [_check(job, check, worst[check], taken.index(tuple(worst[check].snapshot.patches))) for check in judged]
    results = [with_second_order(job, check, worst[check.id]) for check in results]
    if max(each.peak.utilisation for check, each in worst.items() if check in _STRESSES) == 0:
        results = [undecided(check, "no load stands on the deck") for check in results]
    analyses = _analyses(job, [by_loading[patches] for patches in taken], max(worst[check].error for check in judged))
    warnings = tuple(_warnings(job, analyses[0], results))
    if job.deck.stiffener and job.scenario.global_stress.can_buckle and CheckId.BUCKLING in job.required:
        elastic = job.case.criteria.basis is Basis.ELASTIC
        results.append(overall_buckling(job, worst[CheckId.STIFFENER_STRESS].peak.utilisation * elastic))
    return Outcome(results, analyses, warnings)


def _analyses(job: Job, snapshots: Sequence[Snapshot], error: float) -> list[Analysis]:
    """One for each position. The first, which governs, has the probes and the largest of each value."""
    values = [values_of(snapshot) for snapshot in snapshots]
    largest = {name: (max(each[name][0] or 0.0 for each in values), unit) for name, (_, unit) in values[0].items()}
    first = largest | {"reaction": values[0]["reaction"], "estimated_error": (error, "")}
    probes = [probe(snapshots[0], point) for point in job.case.probes]
    return [
        job.analysis(first, snapshots[0].placements, probes, across_the_plate(snapshots[0])),
        *(job.analysis(each, snapshot.placements) for each, snapshot in zip(values[1:], snapshots[1:], strict=True)),
    ]


def _check(job: Job, check: CheckId, found: Converged, analysis: int) -> Check:
    snapshot, peak, error = found
    reader, at = snapshot.reader, np.array([peak.x])
    source, unit = "von Mises", "MPa"
    if check is CheckId.DEFLECTION:
        capacity, source, unit = float(reader.allowed(at, np.array([peak.item]))[0, 0]), "total deflection", "mm"
        working = f"against {job.case.criteria.deflection}"
    elif check is CheckId.BUCKLING:
        ratio, stress, slenderness = (
            float(each[0, peak.item, 0]) for each in reader.wall_buckling(snapshot.fields_at(at))
        )
        capacity = (stress / ratio if ratio > 0 else peak.wall.material.yield_strength) / job.gamma
        source = "EN 1993-1-5"
        width = whole_wall(job.deck, peak.wall).width
        working = f"wall {width:.0f} x {peak.wall.thickness:g} mm, slenderness {slenderness:.3g} from its k"
    else:
        capacity = float(reader.strength[peak.item])
        parts = von_mises_working(*snapshot.stresses(peak))
        working = f"{parts}, against {peak.wall.material.yield_strength:g} / {job.gamma:g}"
    depth = f", z {peak.corner[1]:.0f}" if peak.corner[1] else ""
    result = job.judge(
        check,
        peak.utilisation * capacity,
        capacity,
        unit,
        source=source,
        location=f"{peak.wall.part} at x {peak.x - job.deck.origin:.0f}, y {peak.corner[0]:.0f}{depth}",
        placements=snapshot.placements,
        analysis=analysis,
    )
    result = replace(result, working=f"{result.demand:.4g} {unit}: {working}; estimated error {error:.2%}")
    if error > TOLERANCE:
        return undecided(result, f"not converged: the last refinement changed it by {error:.1%}")
    if abs(peak.utilisation - 1) < error * peak.utilisation:
        return undecided(result, f"the limit lies within the estimated error of {error:.2%}")
    return result


def _warnings(job: Job, analysis: Analysis, checks: Sequence[Check]) -> Iterator[Message]:
    for index, each in enumerate(analysis.probes):
        if each.deflection is None:
            yield Message(Code.OFF_DECK, f"the probe at y {each.y:g}, z {each.z:g} lies in no wall", f"probes[{index}]")
    if job.scenario.global_stress.can_buckle and any(check.id is CheckId.BUCKLING for check in checks):
        yield UNCONFIRMED_CURVE
    failed = any(each.id is CheckId.BUCKLING and each.verdict is Verdict.FAIL for each in checks)
    if failed and job.case.criteria.basis is Basis.PLASTIC:
        message = (
            f"{job.scenario.name}: under global compression or shear, buckling lets no wall yield in its own plane,"
            " even on the plastic basis; for a stiffener, take a deeper or thicker one"
        )
        yield Message(Code.CONSERVATIVE, message)
