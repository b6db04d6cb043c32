"""How much deeper a welded deck may dent than the shell model, which is free of stress. In mm.

The upper bound is the higher of two, each found as a ratio to the model that is free of stress:

1. The coarse model with welding stresses. It is still a thin shell, so the allowance for that comes on top.
2. The model's largest shortfall in the full-scale tests of L. Zhang (1994), which welding stresses explain only in
   part. A measurement holds every error of the theory, so nothing comes on top.

`benchmarks/welding_study.py` measures the shortfalls, and tries the bound on other decks, standing and rolling.
"""

import math

from platecli.checks.allowances import Allowance
from platecli.checks.nonlinear.sites import Analyses
from platecli.core.walls import Part
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis

TENSION_BLOCK = 4.5  # plate thicknesses on each side of a web; assumed, and wide: TB1's small set allows up to 3

# The most by which a measured figure exceeds the computed one
EXTRA_SET = 0.22  # plate thicknesses, at a small set: TB3 kept 0.3 t for 0.08 t
DEEP_SET_RATIO = 1.13  # at a set of several thicknesses: TA1
MOST_SET_RATIO = 4.0  # at any set: TB3
DEFLECTION_RATIO = 1.15  # TA1

LEAST_SENSITIVITY = 0.15  # the relative change of load for one of set, where a standing load collapses first
_STUDY = "welding_study.py"


def least_computed_set(true_set: float, thickness: float) -> float:
    """The least that the model may show where a welded deck keeps this set, by the tests."""
    least = min(true_set - EXTRA_SET * thickness, true_set / DEEP_SET_RATIO)
    return max(least, true_set / MOST_SET_RATIO)


def welded(problem: Problem) -> Problem:
    """The same deck and loads, with welding stresses."""
    return problem._replace(tension_block=TENSION_BLOCK)


def set_allowance(
    thin_shell: Allowance,
    problem: Problem,
    allowed: Allowed,
    analyses: Analyses,
    scale: float,
    enough: float = math.inf,
    deeper: float = 1.0,
) -> Allowance:
    """The allowance on a set's utilisation, in place of `thin_shell`. A plate without stiffeners has no welds.

    `scale` is that of the mesh which gives the estimate. The loads are followed no further than the factor `enough`.
    Before any of this, the model's set may have to be taken `deeper` by that factor.
    """
    deck = problem.deck
    stress_free = analyses(problem, scale)
    estimate = stress_free.limit_load(allowed, enough).factor

    def loss(limit: Allowed) -> float:
        """The estimate, over the load at which the deeper set reaches a limit."""
        lower = stress_free.limit_load(lambda side: limit(side) / deeper, enough=estimate, expected=estimate)
        return max(_ratio(estimate, lower.factor), math.pow(deeper, LEAST_SENSITIVITY))

    if deeper > 1:
        thin_shell = thin_shell._replace(above=(1 + thin_shell.above) * loss(allowed) - 1)
    if deck.stiffener is None:
        return thin_shell
    coarse = analyses(problem, COARSE).limit_load(allowed, enough).factor
    as_welded = analyses(welded(problem), COARSE).limit_load(allowed, enough=coarse, expected=coarse).factor
    as_tested = loss(lambda side: least_computed_set(allowed(side), deck.thickness))
    return _higher_of(thin_shell, _ratio(coarse, as_welded), as_tested)


def deflection_allowance(thin_shell: Allowance, problem: Problem, allowed: Allowed, analyses: Analyses) -> Allowance:
    """The allowance on a deflection, in place of `thin_shell`. Until the plate yields, tests show no shortfall."""
    if problem.deck.stiffener is None:
        return thin_shell
    stress_free = analyses(problem, COARSE)
    deflection = _deflection_over_limit(stress_free, allowed)
    if stress_free.path.first_yield().get((Part.PLATE, 0), math.inf) > 1:
        return thin_shell
    as_welded = _deflection_over_limit(analyses(welded(problem), COARSE), allowed)
    return _higher_of(thin_shell, _ratio(as_welded, deflection), DEFLECTION_RATIO)


def _deflection_over_limit(analysis: StandingAnalysis, allowed: Allowed) -> float:
    """The deflection over its limit under the full load; infinite if the path ends below it."""
    step = analysis.path.at_factor(1.0)
    return analysis.gauge.dent(step.state.displacements, allowed, from_ribs=False).ratio if step else math.inf


def _ratio(larger: float, smaller: float) -> float:
    """At least 1, as welding earns no credit; infinite where a model has no result."""
    return max(larger / smaller, 1.0) if larger > 0 and 0 < smaller < math.inf else math.inf


def _higher_of(thin_shell: Allowance, by_welding: float, by_tests: float) -> Allowance:
    """The lower bound stays, since a deck may have been relieved of its welding stresses."""
    by_model = (1 + thin_shell.above) * by_welding
    if by_model > by_tests:
        return Allowance(thin_shell.below, by_model - 1, "welding stresses deepen the dent", _STUDY)
    return Allowance(thin_shell.below, by_tests - 1, "welded decks have dented more in tests than in the model", _STUDY)
