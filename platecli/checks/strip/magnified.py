"""The strips are linear. These are their bounds under a global stress, which magnifies or stiffens their bending.

The job is on the spans that are modelled, and a zone is on rigid girders.
"""

import math

from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress
from platecli.core.names import CheckId, Measure
from platecli.core.section import with_plating
from platecli.core.walls import foot_depth
from platecli.placement.alike import without_idle_outstands
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.plate.large_deflection import magnification, stiffest_membrane
from platecli.solvers.strip import overall, second_order
from platecli.solvers.strip.solved import SolvedPosition

_MAGNIFIES = "the strips are linear, and global compression magnifies bending"
BENDS_GIRDERS = "global compression bends the girders further"


def compressed(job: Job, zone: Deck, *, of_plate: bool) -> GlobalStress:
    """The global stress, with the most compression that longitudinal girders add to the plate or to the stiffeners."""
    if not job.deck.longitudinal_girders:
        return job.stress
    from platecli.checks.deck.effects import compression_along

    return job.stress._replace(x=job.stress.x + compression_along(job, zone, of_plate=of_plate))


def frame_instability(job: Job, stress: GlobalStress | None = None) -> float:
    """The global stress over that at which the deck buckles with its girders; 0 on rigid ones."""
    if not job.deck.has_girders:
        return 0.0
    from platecli.solvers.deck.whole import whole_deck

    return whole_deck(job.deck).instability(job.stress if stress is None else stress)


def magnified(job: Job, check: CheckId, zone: Deck, solved: SolvedPosition, bounds: Bounds) -> Bounds:
    """The bounds of a check, with what compression adds between the girders and through them."""
    if not bounds.estimate:
        return bounds
    if check is CheckId.BUCKLING:
        return bounds.up_to(bounds.upper * magnification(frame_instability(job)), BENDS_GIRDERS)
    if check in second_order.FACES:
        bounds = _of_face(job, check, zone, solved, bounds)
    elif check is CheckId.STIFFENER_STRESS and (along := compressed(job, zone, of_plate=False).x) < 0:
        alpha = overall.overall_instability(zone, GlobalStress(along))
        bounds = bounds.up_to(bounds.upper * magnification(alpha), _MAGNIFIES)
    return bounds.up_to(bounds.upper + through_girders(job, check, zone, solved), BENDS_GIRDERS)


def through_girders(job: Job, check: CheckId, zone: Deck, solved: SolvedPosition) -> float:
    """The most that compression adds to a stress or a deflection by bending the girders further, over its limit."""
    if check is CheckId.WELD_SHEAR or not frame_instability(job):
        return 0.0
    from platecli.checks.deck.effects import added_by_compression
    from platecli.solvers.deck.effects import Effect

    def added(effect: Effect) -> float:
        return added_by_compression(job, zone, effect)

    peak = solved.peak(check)
    if check is CheckId.DEFLECTION:
        limit = job.case.criteria.deflection
        if limit is None or limit.measure is not Measure.LOCAL:
            return added(Effect.DEFLECTION) / solved.allowed(peak)
        lever = foot_depth(zone) - with_plating(zone).centroid
        curvature = added(Effect.FOOT) / (zone.ribs.material.youngs_modulus * lever)
        return curvature * max(zone.spans) ** 2 / 8 / solved.allowed(peak)
    if check is CheckId.PLATE_STRESS:
        along, across, shear = map(added, (Effect.ALONG, Effect.ACROSS, Effect.SHEAR))
        stress = math.hypot(along + across, math.sqrt(3) * shear)
    else:
        stress = added(Effect.FOOT)
    left = solved.strength(peak) / job.gamma - job.stress.von_mises
    return stress / left if left > 0 else math.inf


def _of_face(job: Job, check: CheckId, zone: Deck, solved: SolvedPosition, bounds: Bounds) -> Bounds:
    """If the bounds on a face under compression leave the plate's stress open, its peak is magnified too."""
    stress = compressed(job, zone, of_plate=True)
    if not stress.can_buckle:
        return bounds
    if not 0 < bounds.lower <= 1:
        return bounds.up_to(math.inf, "the strips are linear")
    peak = solved.peak(check)
    allowed_for = bounds.upper / bounds.estimate
    loaded = zone if any(peak.wall.free) else without_idle_outstands(zone, job.scenario)
    most = allowed_for * second_order.magnified(loaded, stress, solved, check, 1 / allowed_for)
    if most > 1 and check is CheckId.PLATE_STRESS and zone.stiffener:
        from platecli.checks.deck.effects import under_loading

        acting = job.stress.plus(GlobalStress(under_loading(job.deck, solved.patches, peak.x, peak.corner[0]).x))
        gain = 1 + second_order.added_at_peak(loaded, acting, solved) / bounds.estimate
        bounds = bounds.scaled(max(gain * _left_by_membrane(loaded, acting, solved), 1.0))
    return bounds.up_to(most, _MAGNIFIES)


def _left_by_membrane(deck: Deck, stress: GlobalStress, solved: SolvedPosition) -> float:
    """The least share of a field's magnified bending that membrane action leaves.

    With a magnification m, w/m + c w^3 = w_linear. So the field stiffens as an unstressed one does at w_linear m^1.5.
    """
    peak = solved.peak(CheckId.DEFLECTION)
    linear = peak.value * solved.allowed(peak) - solved.at_webs(peak)
    equivalent = linear * magnification(face_instability(deck, stress)) ** 1.5
    return stiffest_membrane(equivalent, deck.thickness) / equivalent if 0 < equivalent < math.inf else 0.0


def stiffened_by_tension(job: Job, zone: Deck, deflection: Bounds) -> Bounds:
    """Global tension also stiffens a built-up deck as a whole."""
    tension = GlobalStress(-max(job.stress.x, 0.0), -max(job.stress.y, 0.0))
    if not (job.deck.stiffener and any(tension)):
        return deflection
    stiffening = 1 + max(overall.overall_instability(zone, tension), frame_instability(job, tension))
    return deflection.down_to(deflection.lower / stiffening, "global tension stiffens the deck")
