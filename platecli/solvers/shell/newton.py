"""Equilibrium by Newton's method, and any change of load from any state. In N and mm."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from platecli.core.loads import GlobalStress
from platecli.solvers.arrays import Array
from platecli.solvers.shell.model import Evaluation, Group, Model
from platecli.solvers.shell.plasticity import VIRGIN, History

STEEPEST = 0.5  # radians: beyond this the strains of moderate rotations are no guide
_TOLERANCE = 1e-7  # on the energy of the correction, against the work of the loads
_REFACTORISATION_THRESHOLD = 0.2  # old factors serve while each correction has at most this share of the last's energy
_MOST_FACTORISATIONS = 16
_SHORTEST_STEP = 1 / 32  # of a change of load


class Loading(NamedTuple):
    """What acts on a model: forces on its unknowns, and the global stress."""

    forces: Array
    stress: GlobalStress

    def towards(self, other: "Loading", share: float) -> "Loading":
        """That share of the way to another loading."""
        stress = GlobalStress(*(own + share * (to - own) for own, to in zip(self.stress, other.stress, strict=True)))
        return other if share == 1 else Loading(self.forces + share * (other.forces - self.forces), stress)


class State(NamedTuple):
    """A model in equilibrium."""

    loading: Loading
    displacements: Array
    history: History
    stress_ratios: dict[Group, float]  # the highest elastic stress in each part, over its strength
    steepest: float = 0.0
    stable: bool = True

    @property
    def has_yielded(self) -> bool:
        """Anywhere, at any time."""
        return len(self.history.points) > 0


def _state(model: Model, loading: Loading, displacements: Array, evaluation: Evaluation, stable: bool) -> State:
    highest = evaluation.elastic_ratio.max(axis=1)
    ratios = {group: float(highest[points].max()) for group, points in model.groups.items()}
    return State(loading, displacements, evaluation.history(), ratios, evaluation.steepest, stable)


def at_rest(model: Model, stress: GlobalStress) -> State:
    """New and without load. A flat deck is in equilibrium so under a global stress; an imperfect one only without."""
    zero = np.zeros(model.size)
    return _state(model, Loading(zero, stress), zero, model.evaluate(zero, VIRGIN, stress), True)


def _line_search(
    evaluate: Callable[[Array], Evaluation], forces: Array, start: Array, step: Array, slope: float
) -> tuple[Array, Evaluation]:
    """Shorten a step that overshoots the least energy along it by much. `slope` is the residual's work at the start."""
    length = 1.0
    for _ in range(6):
        trial = start + length * step
        evaluation = evaluate(trial)
        left = float(step @ (forces - evaluation.forces))
        if slope <= 0 or left > -0.6 * slope:
            break
        length *= max(slope / (slope - left), 0.25)
    return trial, evaluation


def equilibrium(
    model: Model, start: State, loading: Loading, predictor: Array, adapting: Array | None = None
) -> State | None:
    """One step on from `start`, or None if the iterations do not converge.

    With `adapting` forces, as much of them is added as keeps their work on the predictor's displacements unchanged.
    """
    evaluate = partial(model.evaluate, history=start.history, stress=loading.stress)
    forces = loading.forces
    displacements = predictor
    evaluation = evaluate(displacements)
    work = float(max(abs(forces @ predictor), abs(start.loading.forces @ predictor)))

    def correction() -> tuple[Array, float, float]:
        """The changes of displacement and of the adapting forces' factor, and the residual's work on the first."""
        residual = forces - evaluation.forces
        step = factors.solve(residual)
        change = 0.0
        if adapting is not None:
            change = -float(adapting @ step) / float(adapting @ unit)
            step += change * unit
        return step, change, float(step @ residual)

    factorisations = 0
    stale = True
    while factorisations < _MOST_FACTORISATIONS or not stale:
        if stale:
            try:
                factors = model.tangent.factorise(evaluation.moduli())
            except LinAlgError:
                return None
            factorisations += 1
            unit = forces if adapting is None else factors.solve(adapting)
            step, change, energy = correction()
            work = max(work, abs(energy) if factorisations == 1 else 0.0)
        if adapting is not None:
            forces = forces + change * adapting
        displacements, evaluation = _line_search(evaluate, forces, displacements, step, energy)
        if not evaluation.steepest < 4 * STEEPEST:
            return None
        before = energy
        step, change, energy = correction()
        if abs(energy) <= _TOLERANCE * work:
            final = forces if adapting is None else forces + change * adapting
            return _state(model, Loading(final, loading.stress), displacements, evaluation, factors.definite)
        stale = not (factors.definite and energy < _REFACTORISATION_THRESHOLD * before)
    return None


def follow(model: Model, state: State, loading: Loading, predictor: Array | None = None) -> State | None:
    """The stable state that a change to this loading leads to, or None if there is none.

    The change is made at once from the predictor's displacements. If that fails, it is made in ever shorter steps.
    """
    if predictor is not None and (at_once := equilibrium(model, state, loading, predictor)) and at_once.stable:
        return at_once
    first = state.loading
    done = 0.0
    step = 1.0
    while done < 1:
        reached = equilibrium(model, state, first.towards(loading, done + step), state.displacements)
        if reached and reached.stable:
            state = reached
            done += step
        elif (step := step / 2) < _SHORTEST_STEP:
            return None
    return state


def unload(model: Model, state: State, spring_back: Array | None = None) -> list[State] | None:
    """The deck without its loads; and then without its global stress too, if it has any.

    `spring_back` predicts the displacements that unloading adds.
    """
    zero = np.zeros(model.size)
    if not state.has_yielded:
        return [state._replace(loading=Loading(zero, GlobalStress()), displacements=zero)]
    predictor = None if spring_back is None else state.displacements + spring_back
    rest = follow(model, state, Loading(zero, state.loading.stress), predictor)
    if rest is None or not any(state.loading.stress):
        return rest and [rest]
    relaxed = follow(model, rest._replace(loading=state.loading), Loading(zero, GlobalStress()), rest.displacements)
    return relaxed and [rest, relaxed]
