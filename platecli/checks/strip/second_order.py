"""The strips are linear, but global compression magnifies bending. A pass must leave room for that."""

import math
from dataclasses import replace

import numpy as np

from platecli.checks.fields import Field, fields
from platecli.checks.outcome import Job, informative, undecided
from platecli.checks.strip.models import SEARCH_LEVEL, model_of, whole_wall
from platecli.checks.strip.overall import overall_instability
from platecli.checks.strip.snapshot import Converged
from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.loads import GlobalStress, clip_all
from platecli.core.names import CheckId, Verdict
from platecli.core.results import Check
from platecli.core.walls import Part
from platecli.solvers import buckling
from platecli.solvers.arrays import von_mises

_FACES = {CheckId.PLATE_STRESS: Part.PLATE, CheckId.DEFLECTION: Part.PLATE, CheckId.BOTTOM_STRESS: Part.BOTTOM}
_NEAR_CRITICAL = 0.95


def _local_instability(job: Job, part: Part) -> float:
    """The global stress over the critical stress of the weakest field."""
    deck, (x, y, shear) = job.deck, job.scenario.global_stress
    faces = [whole_wall(deck, wall) for wall in model_of(job.case, SEARCH_LEVEL).mesh.walls if wall.part is part]
    critical = (buckling.critical_stresses(faces, span, deck.thickness) for span in set(deck.spans))
    return max(
        float(buckling.parabolic(max(-x, 0) / each.even + max(-y, 0) / each.across, shear / each.shear).max())
        for each in critical
    )


def _magnified(instability: float) -> float:
    return 1 / (1 - instability) if instability < _NEAR_CRITICAL else math.inf


def _gain(job: Job, check: CheckId, found: Converged, field: Field) -> float:
    """The most that the compression adds at any point of a field, which is pinned and so softer than in its deck."""
    from platecli.solvers.gbt.plate import samples, solve_stressed

    plate = Deck((field.a,), field.b, job.deck.thickness, job.deck.material)
    loads = [each.moved(-field.x[0], -field.y[0]) for each in clip_all(found.snapshot.patches, field.x, field.y)]
    if not field.supported:
        return math.inf
    try:
        first, second = (
            solve_stressed(plate, loads, each, 1.5) for each in (GlobalStress(), job.scenario.global_stress)
        )
    except TooLargeError:
        return math.inf
    added = second._replace(amplitudes=second.amplitudes - first.amplitudes)
    x, y = samples(added.along, 0.0, field.a), samples(added.across, 0.0, field.b)
    if check is CheckId.DEFLECTION:
        return float(np.abs(added.deflection(x, y)).max())
    return 6 / plate.thickness**2 * float(von_mises(*added.moments(x, y)).max())


def _bound(job: Job, check: Check, found: Converged) -> float:
    """On the utilisation: all bending magnified as the weakest buckle is; or, if that is too much, field by field."""
    deck, peak, local = job.deck, found.peak, _magnified(_local_instability(job, _FACES[check.id]))
    whole = _magnified(overall_instability(job)[0]) if deck.stiffener and check.id is CheckId.DEFLECTION else 1.0
    rough = peak.utilisation * local * whole
    if rough <= 1 or math.isinf(rough) or deck.stiffener is None or check.id is CheckId.BOTTOM_STRESS:
        return rough
    near = [
        field
        for field in fields(deck._replace(endless=False))
        if field.x[0] <= peak.x <= field.x[1] and field.y[0] - 1 <= peak.corner[0] <= field.y[1] + 1
    ]
    gain = max(_gain(job, check.id, found, field) for field in near)
    return min(rough, peak.utilisation * whole + gain / (check.capacity or 1.0))


def with_second_order(job: Job, check: Check, found: Converged) -> Check:
    """Where the margin is too small, a plate on its own is left to `gbt`, which solves to second order."""
    if check.verdict is Verdict.FAIL or check.id not in _FACES or not job.scenario.global_stress.can_buckle:
        return check
    bound = _bound(job, check, found)
    effect = (
        f"may raise the utilisation to {bound:.3g}" if math.isfinite(bound) else "is near or above the critical one"
    )
    if bound <= 1:
        return replace(check, working=f"{check.working}; the global stress magnifies bending, and {effect}")
    reason = f"the strips are linear, and the global stress {effect}"
    return undecided(check, reason) if job.deck.stiffener else informative(check, reason)
