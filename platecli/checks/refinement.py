"""The one loop that refines a model."""

import math
from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from platecli.checks.allowances import MeshAim
from platecli.checks.verdict import Bounds, is_clear
from platecli.core.errors import TooLargeError

Solution = TypeVar("Solution")
Error = Callable[[Solution | None, Solution], float]  # of a solution, from the coarser one before it


class Refined(NamedTuple, Generic[Solution]):
    solution: Solution
    bounds: Bounds
    error: float


def change_in(value: Callable[[Solution], float], negligible: float) -> Error[Solution]:
    """The relative change of a value, which for a smaller value is measured against `negligible`."""

    def error(coarser: Solution | None, finer: Solution) -> float:
        return math.inf if coarser is None else abs(value(finer) - value(coarser)) / max(value(finer), negligible)

    return error


def refine(
    solutions: Iterable[Solution],
    error_of: Error[Solution],
    bounds_of: Callable[[Solution, float], Bounds],
    aim: MeshAim,
) -> Refined[Solution]:
    """Take ever finer solutions until the error is small and no longer keeps the verdict open.

    `bounds_of` gives a solution's bounds for an error. A model that grows too large ends the list.
    """
    coarser = None
    refined = None
    try:
        for solution in solutions:
            error = error_of(coarser, solution)
            coarser = solution
            if math.isinf(error):
                continue
            refined = Refined(solution, bounds_of(solution, error), error)
            is_settled = is_clear(refined.bounds) or not is_clear(bounds_of(solution, 0.0))
            if error <= (aim.clear if is_settled else aim.close):
                break
    except TooLargeError:
        if refined is None:
            raise
    if refined is None:
        raise ArithmeticError("an error needs two solutions")
    if refined.error > aim.untrusted:
        cause = f"not converged: the last refinement changed it by {refined.error:.1%}"
        return refined._replace(bounds=Bounds.none(refined.bounds.estimate, cause))
    return refined
