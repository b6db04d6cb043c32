"""The strips are linear, but global compression magnifies bending. This bounds the magnified utilisation."""

import math

from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.fields import PlateField, fields
from platecli.core.loads import GlobalStress
from platecli.core.names import CheckId, Edge
from platecli.core.walls import Part
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.plate.large_deflection import magnification
from platecli.solvers.strip.overall import overall_instability
from platecli.solvers.strip.solved import SolvedPosition

FACES = {CheckId.PLATE_STRESS: Part.PLATE, CheckId.DEFLECTION: Part.PLATE, CheckId.BOTTOM_STRESS: Part.BOTTOM}
_KNOT_SCALE = 1.5


def magnified(deck: Deck, stress: GlobalStress, solved: SolvedPosition, check: CheckId, enough: float) -> float:
    """An upper bound on a face's utilisation: all bending magnified as the weakest field's buckle is.

    If that is more than `enough`, the bound is the linear utilisation plus the gain of the field at the peak.
    A deflection is also magnified as the whole deck's buckle is. `deck` has the free sides whose outstands count. They
    are so much weaker than the other fields that the peak's field cannot speak for them.
    """
    peak = solved.peak(check)
    overall = deck.stiffener is not None and check is CheckId.DEFLECTION
    linear = peak.value * (magnification(overall_instability(deck, stress)) if overall else 1.0)
    rough = linear * magnification(face_instability(deck, stress, FACES[check]))
    has_outstand = deck.is_stiffened and Edge.FREE in deck.edges[2:]
    if rough <= enough or math.isinf(rough) or deck.stiffener is None or has_outstand or check is CheckId.BOTTOM_STRESS:
        return rough
    beside = [
        field
        for field in fields(deck._replace(endless=False))
        if field.x[0] <= peak.x <= field.x[1] and field.y[0] - 1 <= peak.corner[0] <= field.y[1] + 1
    ]
    return min(rough, linear + max(_gain(deck, stress, solved, check, field) for field in beside))


def _gain(deck: Deck, stress: GlobalStress, solved: SolvedPosition, check: CheckId, field: PlateField) -> float:
    """The most utilisation that compression adds to a field, which is pinned and so softer than in its deck."""
    from platecli.solvers.gbt.as_plate import second_order_gain

    gamma_m = solved.field.limits.gamma_m
    if not field.supported:
        return math.inf
    plate = Deck((field.a,), field.b, deck.thickness, deck.material)
    try:
        added = second_order_gain(plate, field.loads(solved.patches), stress, _KNOT_SCALE)
    except TooLargeError:
        return math.inf
    if check is CheckId.DEFLECTION:
        return added.peak_deflection((0.0, field.a), zooms=0).value / solved.allowed(solved.peak(check))
    return added._replace(held=stress).peak_utilisation((0.0, field.a), deck.material.yield_strength / gamma_m, 0).value
