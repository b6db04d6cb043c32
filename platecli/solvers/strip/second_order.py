"""The strips are linear, but global compression magnifies bending. This bounds the magnified utilisation."""

import math
from typing import TYPE_CHECKING

from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.fields import field_at
from platecli.core.loads import GlobalStress, clamp
from platecli.core.names import CheckId, Edge
from platecli.core.walls import Part
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.plate.large_deflection import magnification
from platecli.solvers.shell.window import Window, whole, window_round
from platecli.solvers.strip.overall import overall_instability
from platecli.solvers.strip.solved import SolvedPosition, WallPeak

if TYPE_CHECKING:
    from platecli.solvers.shell.second_order import Gain

FACES = {CheckId.PLATE_STRESS: Part.PLATE, CheckId.DEFLECTION: Part.PLATE, CheckId.BOTTOM_STRESS: Part.BOTTOM}


def magnified(deck: Deck, stress: GlobalStress, solved: SolvedPosition, check: CheckId, enough: float) -> float:
    """An upper bound on a face's utilisation: all bending magnified as the weakest field's buckle is.

    If that is more than `enough`, the bound is the linear utilisation plus the most that compression adds to it round
    the peak. Tension gets no credit. A deflection is also magnified as the whole deck's buckle is. `deck` has the free
    sides whose outstands count. They are so much weaker than the other fields that the whole deck is then solved.
    """
    peak = solved.peak(check)
    overall = deck.stiffener is not None and check is CheckId.DEFLECTION
    linear = peak.value * (magnification(overall_instability(deck, stress)) if overall else 1.0)
    rough = linear * magnification(face_instability(deck, stress, FACES[check]))
    if rough <= enough or math.isinf(rough) or deck.stiffener is None or check is CheckId.BOTTOM_STRESS:
        return rough
    if not (solved_again := _gain(deck, stress.without_tension, solved, peak)):
        return rough
    gain, _ = solved_again
    if check is CheckId.DEFLECTION:
        return min(rough, linear + gain.deflection() / solved.allowed(peak))
    return min(rough, linear + gain.utilisation(stress, _design_strength(solved, peak)))


def added_at_peak(deck: Deck, stress: GlobalStress, solved: SolvedPosition) -> float:
    """What this stress adds to the plate's utilisation just where the linear one peaks."""
    peak = solved.peak(CheckId.PLATE_STRESS)
    if not (solved_again := _gain(deck, stress, solved, peak)):
        return 0.0
    gain, window = solved_again
    y = clamp(peak.corner[0], (peak.wall.start[0] + 1, peak.wall.end[0] - 1))  # on a fold, its own side
    return gain.at_point(peak.x - window.x, y - window.y, solved.field.limits.stress, _design_strength(solved, peak))


def _design_strength(solved: SolvedPosition, peak: WallPeak) -> float:
    return solved.strength(peak) / solved.field.limits.gamma_m


def _gain(deck: Deck, stress: GlobalStress, solved: SolvedPosition, peak: WallPeak) -> "tuple[Gain, Window] | None":
    """The shell model round a peak, unless that is too large."""
    from platecli.solvers.shell.second_order import Gain

    window = (whole if Edge.FREE in deck.edges[2:] else window_round)(deck, field_at(deck, peak.x, peak.corner[0]))
    try:
        return Gain(window.problem(solved.patches, stress)), window
    except TooLargeError:
        return None
