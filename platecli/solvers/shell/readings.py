"""What is read off a standing analysis besides its limit load. In N, mm and MPa."""

import math
from collections.abc import Sequence

from platecli.core.loads import Patch, clip_all
from platecli.core.model import Point
from platecli.core.walls import Part
from platecli.solvers.shell.model import Group
from platecli.solvers.shell.path import Step
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis

FARTHEST = 3.0  # first yield is looked for up to this many times the load that has been reached


def print_centre(analysis: StandingAnalysis, tyres: Sequence[Patch]) -> tuple[float, float]:
    """Of the print on the measured fields that deflects most; of a pressure only if there is no tyre."""
    problem = analysis.problem
    last = analysis.path.steps[-1].state.displacements
    prints = clip_all(tyres, problem.x, problem.y) or clip_all(problem.patches, problem.x, problem.y)
    return max(((part.x, part.y) for part in prints), key=lambda at: analysis.gauge.deflection(last, *at) or 0.0)


def first_yield(fine: StandingAnalysis, coarse: StandingAnalysis) -> dict[Group, float]:
    """The load factor at which each part yields. One that the fine model has not yielded is followed on the coarse."""
    reached = fine.path.peak
    farthest = reached if fine is coarse else FARTHEST * reached

    def so_far() -> dict[Group, float]:
        return {
            group: max(factor, reached) for group, factor in coarse.path.first_yield().items()
        } | fine.path.first_yield()

    parts = {part for part, _ in fine.model.groups}
    while {part for part, _ in so_far()} != parts and not coarse.path.end and coarse.path.peak < farthest:
        coarse.path.advance()
    return so_far()


def probe(analysis: StandingAnalysis, step: Step, point: Point) -> tuple[float | None, ...]:
    """The deflection and sx; in the plate also sx and sy on top, and below. A point in no wall has none."""
    states = [earlier.state for earlier in analysis.path.steps if earlier.factor < step.factor] + [step.state]
    reading = analysis.gauge.stresses(states, *point)
    if reading is None:
        return ()
    part, stresses = reading
    surfaces = stresses[:2, [0, -1]].T.ravel().tolist() if part is Part.PLATE else []
    middle = float(stresses[0, stresses.shape[1] // 2])
    return analysis.gauge.deflection(step.state.displacements, *point), middle, *surfaces


def punching_share(problem: Problem) -> float:
    """The highest mean shear stress round a print, over the shear strength. Thin-shell theory leaves it out."""
    strength = problem.deck.thickness * problem.deck.material.yield_strength / math.sqrt(3)
    parts = clip_all(problem.patches, problem.x, problem.y)
    return max(part.force / (2 * (part.length + part.width)) for part in parts) / strength
