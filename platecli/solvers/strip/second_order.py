"""The strips are linear, but global compression magnifies bending. This bounds the magnified utilisation."""

import math

from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.fields import PlateField, fields
from platecli.core.loads import GlobalStress, clamp
from platecli.core.names import CheckId, Edge
from platecli.core.walls import Part
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.plate.large_deflection import magnification
from platecli.solvers.strip.overall import overall_instability
from platecli.solvers.strip.solved import SolvedPosition

FACES = {CheckId.PLATE_STRESS: Part.PLATE, CheckId.DEFLECTION: Part.PLATE, CheckId.BOTTOM_STRESS: Part.BOTTOM}


def magnified(deck: Deck, stress: GlobalStress, solved: SolvedPosition, check: CheckId, enough: float) -> float:
    """An upper bound on a face's utilisation: all bending magnified as the weakest field's buckle is.

    If that is more than `enough`, the bound is the linear utilisation plus the most that compression adds to it round
    the peak. A deflection is also magnified as the whole deck's buckle is. `deck` has the free sides whose outstands
    count. They are so much weaker than the other fields that the whole deck is then solved.
    """
    peak = solved.peak(check)
    overall = deck.stiffener is not None and check is CheckId.DEFLECTION
    linear = peak.value * (magnification(overall_instability(deck, stress)) if overall else 1.0)
    rough = linear * magnification(face_instability(deck, stress, FACES[check]))
    if rough <= enough or math.isinf(rough) or deck.stiffener is None or check is CheckId.BOTTOM_STRESS:
        return rough
    from platecli.solvers.shell.second_order import Gain
    from platecli.solvers.shell.window import whole, window_round

    field = min(fields(deck._replace(endless=False)), key=lambda field: _distance(field, peak.x, peak.corner[0]))
    window = (whole if Edge.FREE in deck.edges[2:] else window_round)(deck, field)
    try:
        gain = Gain(window.problem(solved.patches, stress))
    except TooLargeError:
        return rough
    if check is CheckId.DEFLECTION:
        return min(rough, linear + gain.deflection() / solved.allowed(peak))
    return min(rough, linear + gain.utilisation(deck.material.yield_strength / solved.field.limits.gamma_m))


def _distance(field: PlateField, x: float, y: float) -> float:
    return math.hypot(x - clamp(x, field.x), y - clamp(y, field.y))
