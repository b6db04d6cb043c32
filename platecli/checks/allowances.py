"""The one table of allowances for mesh, search and theory. Each names the study in `benchmarks/` that measures it."""

import math
from typing import NamedTuple

from platecli.core.names import CheckId, Detail


class Allowance(NamedTuple):
    """The true utilisation may lie `below` or `above` the computed one by these shares of it."""

    below: float
    above: float
    cause: str
    study: str


# The search

SEARCH = Allowance(0.0, 0.015, "the search may miss the worst position by 1.5 %", "search_study.py")
FIELD_SEARCH = Allowance(0.0, 0.005, "the search may miss the worst position by 0.5 %", "search_study.py")
COSTLY_SEARCH = Allowance(0.0, 0.03, "the search may miss the worst position by 3 %", "search_study.py")
FATIGUE_SEARCH = Allowance(0.0, 0.015, "the search may miss the worst range by 1.5 %", "traffic_search_study.py")
DECK_SEARCH = Allowance(0.0, 0.02, "the search may miss the worst loading by 2 %", "whole_deck_search_study.py")
JOINT_SEARCH = Allowance(0.0, 0.03, "the search may miss the worst joint or loading by 3 %", "joint_search_study.py")
UNSEARCHED_EDGES = Allowance(0.0, 0.5, "a position beside an edge may be worse", "rolling_study.py")
BEAMS_POSITION = Allowance(0.0, 0.5, "the loads stand where the beam is worst", "stiffener_study.py")


SAMPLED_TRAFFIC = Allowance(0.007, 0.007, "a sample stands for the measured traffic", "measured_traffic.py")


def among_peaks(has_several_vehicles: bool) -> Allowance:
    """Where an effect has several peaks, two vehicles that are moved in turn can stop on a lower one."""
    return COSTLY_SEARCH if has_several_vehicles else SEARCH


# Theory

PINNED_FORMULA = Allowance(0.0, 0.15, "the pinned formula can overrate a plate", "collapse_study.py")
CLAMPED_FORMULA = Allowance(0.3, 0.15, "the clamped formula is an estimate", "collapse_study.py")
MEMBRANE_CURVES = Allowance(1 / 3, 0.5, "the membrane curves can be 47 % off", "bounds_study.py")
NAVIER_SERIES = Allowance(0.005, 0.005, "the series is cut short", "bounds_study.py")
BEAM_DEFLECTION = Allowance(1.0, 0.0, "stiffener plus pinned field is only an upper bound", "bounds_study.py")
BEAM_WELD = Allowance(0.6, 0.15, "the beam's shear flow is an estimate of the weld's", "weld_study.py")
SUBSTITUTE_FRAME = Allowance(0.2, 0.25, "the substitute frame can be 22 % off", "sandwich_study.py")
PLATE_AT_FOLD = Allowance(0.0, 0.05, "the stress at the weld can be 5 % above that on the fold", "hot_spot_study.py")
HOT_SPOTS = {
    detail: Allowance(0.0, share, f"the stress in a solid can be {100 * share:g} % above the shell's", "joint_study.py")
    for detail, share in ((Detail.STIFFENER_AT_GIRDER, 0.035), (Detail.CUTOUT_EDGE, 0.055))
}


class Deeper(NamedTuple):
    """The true set may be so many `times` as deep as the computed one. The `rest` is on the utilisation."""

    times: float
    rest: Allowance


# A wheel that rolls on all of its lines, against the lines that are rolled
GUIDED = Deeper(1.15, Allowance(0.02, 0.0, "a wheel rolls in steps", "rolling_study.py"))
SOME_LINES = Deeper(1.25, Allowance(0.02, 0.0, "a wheel rolls in steps, on some of its lines", "rolling_study.py"))
ONE_LINE = Deeper(1.7, Allowance(0.02, 0.0, "the wheel keeps to one line, though it may wander", "rolling_study.py"))
TURNED_TRACK = Allowance(0.06, 0.0, "a wheel that crosses the field is rolled along it", "rolling_study.py")
MANY_LINES = Allowance(0.02, 0.09, "a wheel rolls in steps, on the coarse mesh", "stiffener_study.py")
MANY_LINES_FINELY = Allowance(0.02, 0.055, "a wheel rolls in steps, on some of its lines", "stiffener_study.py")
FEW_LINES = Allowance(0.02, 0.27, "a wheel rolls in long steps, on few lines", "stiffener_study.py")
BEAMS_LINE = Allowance(0.0, 0.05, "a wheel that wanders yields a continuous stiffener more", "stiffener_study.py")
MOST_ROLLING_RATIO = 1.5  # rolling lowers the limit load at one site by at most so much more than at another


def thin_shell(slenderness: float, punching: float, sensitivity: float, *, ribbed: bool, clamped: bool) -> Allowance:
    """A converged shell model against solid elements, which shear and are squeezed under a print.

    `slenderness` is b/t; `punching` the shear stress round the print over the shear strength; and `sensitivity` the
    relative change of the utilisation for one of the displacement. `clamped` long edges stiffen a solid more than shear
    softens it.
    """
    deeper = 0.0 if clamped else (0.04 if ribbed else 0.025) + 0.03 * (25 / slenderness) ** 2
    weaker = min(max(deeper * sensitivity + punching**2 / 2, 0.0075), 0.9)
    stronger = max(0.04 * sensitivity, 0.0075)
    return Allowance(stronger, weaker / (1 - weaker), "a thin shell is not a solid", "nonlinear_study.py")


def narrow_strip(poisson: float) -> Allowance:
    """A frame in plane strain, against a strip so narrow that it is in plane stress: 1 / (1 - nu^2) times as soft."""
    return Allowance(0.0, 1 / (1 - poisson**2) - 1, "a narrow strip is softer than its frame", "none: it is computed")


IMPERFECT_SHELL = Allowance(0.02, 0.08, "a thin shell is not a solid", "stiffener_references.py")
# A deck in tension creeps towards twice its elastic deflection, so a little more deflection costs it much capacity.
SOLID_DEFLECTS = Allowance(0.0, 0.08, "a solid reaches its limit on deflection sooner", "nonlinear_study.py")
IMPERFECT_SHELL_SET = Allowance(0.01, 0.04, "a thin shell is not a solid", "stiffener_references.py")


def beam_collapse(neighbours: float, tension: float, euler: float) -> Allowance:
    """The mechanism of full plastic hinges, against the shell model.

    The stiffnesses of the neighbours and of a global tension are over the beam's own, and a compression is over its
    Euler load.
    """
    below = 1 - 1 / (1.5 + 4 * math.sqrt(neighbours) + 3 * tension + 4 * euler)
    return Allowance(below, 0.0, "the beam gives its neighbours no share", "stiffener_study.py")


def beam_in_tension(stress_ratio: float) -> Allowance:
    """Under this share of the yield strength, a stiffener reaches twice its elastic deflection before its mechanism."""
    return Allowance(0.0, stress_ratio / 4, "global tension makes the stiffener yield early", "stiffener_study.py")


def beam_set(neighbours: float, tension: float, euler: float) -> Allowance:
    """The beam's shakedown, against the shell model."""
    below = 1 - 1 / (1.3 + 4 * neighbours + 3 * tension + 6 * euler)
    return Allowance(below, 0.1, "the beam gives its neighbours no share", "stiffener_study.py")


# What the case does not state


def _soft_girders(below: float, above: float) -> Allowance:
    """Rigid cross girders under wheels, against the softest that pass their own checks."""
    return Allowance(below, above, "the girders may be soft", "girder_study.py")


SOFT_GIRDERS: dict[CheckId | Detail, Allowance] = {  # those of a fatigue detail are shares of its stress ranges
    CheckId.PLATE_COLLAPSE: _soft_girders(0.0, 0.15),  # beside the computed loss to their flange stress
    CheckId.PERMANENT_SET: _soft_girders(0.0, 0.15),  # as for collapse, whose reduction keeps the set the same
    CheckId.PLATE_STRESS: _soft_girders(0.0, 0.15),
    CheckId.STIFFENER_STRESS: _soft_girders(0.05, 0.5),
    CheckId.STIFFENER_SET: _soft_girders(0.1, 0.55),
    CheckId.SHEAR: _soft_girders(0.0, 0.25),
    CheckId.WELD_SHEAR: _soft_girders(0.05, 0.25),  # as for the shear that it comes from
    CheckId.BUCKLING: _soft_girders(0.55, 0.25),
    CheckId.DEFLECTION: _soft_girders(0.0, math.inf),
    Detail.PLATE_OVER_WEB: _soft_girders(0.05, 0.3),
    Detail.WEB_TOP: _soft_girders(0.1, 0.15),
    Detail.WEB_BOTTOM: _soft_girders(0.75, 1.1),
    Detail.STIFFENER_FOOT: _soft_girders(0.0, 0.4),
    Detail.STIFFENER_AT_GIRDER: _soft_girders(0.4, 0.5),
    Detail.PLATE_AT_GIRDER: _soft_girders(0.4, math.inf),
}
SOFT_GIRDERS_UNDER_CORE = _soft_girders(0.5, 1.75)  # the bottom face of a web-core deck is their flange
SOFT_GIRDERS_AT_TOP_FACE = _soft_girders(0.3, 0.3)
SOFT_GIRDER_MODEL = _soft_girders(0.0, 0.25)  # on what a beam on springs gives for their deflection
SOFT_GIRDER_MODEL_OF_CORE = _soft_girders(0.0, 3.0)  # under a pressure: the beam leaves out the webs' bending


# The mesh


class MeshAim(NamedTuple):
    """The estimated error at which refinement stops."""

    clear: float  # once the verdict is clear
    close: float  # while it is not
    untrusted: float = math.inf  # a model that ends with more than this proves nothing


ENOUGH_SPANS = Allowance(0.01, 0.01, "one more span could change it by 1 %", "none: the spans are added until it holds")
# A run of spans holds two half-waves or more. Between two and three, its critical stress is (3/2 + 2/3)/2 too high.
ENDLESS_WAVES = Allowance(0.0, 1 / 12, "a deck that runs on may buckle in waves of any length", "grillage_study.py")
ALIKE_WINDOWS = Allowance(0.0, 0.01, "a window that was left out may be 1 % worse", "none: it is computed")
STRIP_MESH = MeshAim(0.015, 0.0, 0.1)
DECK_MESH = MeshAim(0.04, 0.0, 0.1)
JOINT_MESH = MeshAim(0.1, 0.0, 0.15)
GBT_MESH = MeshAim(0.0025, 0.0025, 0.02)
LIMIT_MESH = MeshAim(0.05, 0.01)  # the gap between the two bounds
ROLLED_LOADS = MeshAim(0.25, 0.01)  # the gap between the least and the most that the load at the limit can be
SHELL_MESH = MeshAim(math.inf, 0.0)
COARSE_SHELL = Allowance(0.1, 0.1, "only the coarse mesh was solved", "rolling_study.py")
COARSE_STIFFENER = Allowance(0.2, 0.15, "only the coarse mesh was solved", "stiffener_study.py")
FAR_FROM_BUCKLING = 0.5  # of the critical stress: up to there, that mesh may keep a symmetric shape symmetric
UNLIKE_ENDS = 0.05  # the error of a shell model whose path ends in another way than the coarser one's


def mesh_error(change: float) -> Allowance:
    """The last refinement changes a result by more than all further ones would, unless two meshes agree by chance."""
    change = change and max(change, 0.0025)
    return Allowance(change, change, f"the mesh has an estimated error of {change:.2%}", "bounds_study.py")
