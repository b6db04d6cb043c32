"""Equilibrium by Newton's method, and any change of load from any state. In N and mm."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from platecli.core.loads import GlobalStress
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.cholesky import Factors
from platecli.solvers.shell.model import Evaluation, Group, Model
from platecli.solvers.shell.plasticity import VIRGIN, History

STEEPEST = 0.5  # radians: beyond this the strains of moderate rotations are no guide
_UNKNOWNS_PER_ITERATION = 300  # a factorisation costs about one iteration for so many of them
_MOST_FACTORISATIONS = 10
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


class _QuasiNewton:
    """The inverse tangent: factors of one tangent, corrected by the steps since then (BFGS, Matthies and Strang 1979).

    With `adapting` forces, every step leaves their work unchanged.
    """

    def __init__(self, factors: Factors, adapting: Array | None) -> None:
        self.factors = factors
        self.steps = 0
        self._pairs: list[tuple[Array, Array, float]] = []
        self._adapting = adapting
        self._unit = None if adapting is None else factors.solve(adapting)

    def learn(self, step: Array, fall_of_residual: Array) -> None:
        self.steps += 1
        curvature = float(step @ fall_of_residual)
        if self.factors.definite and curvature > 0:
            self._pairs.append((step, fall_of_residual, curvature))

    def added_load(self, residual: Array) -> float:
        """The factor on the adapting forces that leaves the least residual."""
        if self._unit is None or self._adapting is None:
            return 0.0
        return -float(self._unit @ residual) / float(self._unit @ self._adapting)

    def step(self, residual: Array) -> Array:
        weights = []
        for step, fall, curvature in reversed(self._pairs):
            weights.append(float(step @ residual) / curvature)
            residual = residual - weights[-1] * fall
        result = self.factors.solve(residual)
        if self._unit is not None:
            result += self.added_load(residual) * self._unit
        for (step, fall, curvature), weight in zip(self._pairs, reversed(weights), strict=True):
            result += (weight - float(fall @ result) / curvature) * step
        return result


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


class Newton:
    """Finds equilibrium on one model. A factorisation costs many iterations, so the last one is kept for the next step.

    `tolerance` is on the energy of a correction, against the work of the loads.
    """

    def __init__(self, model: Model, tolerance: float = 1e-7) -> None:
        self.model = model
        self.tolerance = tolerance
        self.factors: Factors | None = None
        self._refactorisation_threshold = min(max(model.size // _UNKNOWNS_PER_ITERATION, 4), 14)  # iterations

    def equilibrium(
        self, start: State, loading: Loading, predictor: Array, adapting: Array | None = None, *, fresh: bool = False
    ) -> State | None:
        """One step on from `start`, or None if the iterations do not converge.

        With `adapting` forces, as much of them is added as keeps their work on the predictor's displacements unchanged.
        A state's stability is that of the last tangent that was factorised; `fresh` makes that one of its own step.
        """
        evaluate = partial(self.model.evaluate, history=start.history, stress=loading.stress)
        displacements = predictor
        evaluation = evaluate(displacements)
        work = float(max(abs(loading.forces @ predictor), abs(start.loading.forces @ predictor)))
        inverse = None if fresh or self.factors is None else _QuasiNewton(self.factors, adapting)
        factorisations = 0
        while True:
            residual = loading.forces - evaluation.forces
            if inverse is None or inverse.steps >= (self._refactorisation_threshold if inverse.factors.definite else 1):
                factorisations += 1
                if factorisations > _MOST_FACTORISATIONS or (factors := self._factorised(evaluation)) is None:
                    self.factors = None
                    return None
                inverse = _QuasiNewton(factors, adapting)
            step = inverse.step(residual)
            energy = float(step @ residual)
            work = work or abs(energy)
            if abs(energy) <= self.tolerance * work and displacements is not predictor:
                forces = (
                    loading.forces if adapting is None else loading.forces + inverse.added_load(residual) * adapting
                )
                return _state(
                    self.model, Loading(forces, loading.stress), displacements, evaluation, inverse.factors.definite
                )
            moved, reached = _line_search(evaluate, loading.forces, displacements, step, energy)
            if not reached.steepest < 4 * STEEPEST:
                self.factors = None
                return None
            inverse.learn(moved - displacements, reached.forces - evaluation.forces)
            displacements = moved
            evaluation = reached

    def _factorised(self, evaluation: Evaluation) -> Factors | None:
        try:
            factors = self.model.tangent.factorise(evaluation.moduli())
        except LinAlgError:
            return None
        self.factors = factors if factors.definite else None
        return factors

    def follow(self, state: State, loading: Loading, predictor: Array | None = None) -> State | None:
        """The stable state that a change to this loading leads to, or None if there is none.

        The change is made at once from the predictor's displacements. If that fails, it is made in ever shorter steps.
        """
        if predictor is not None and (at_once := self.equilibrium(state, loading, predictor)) and at_once.stable:
            return at_once
        first = state.loading
        done = 0.0
        step = 1.0
        while done < 1:
            reached = self.equilibrium(state, first.towards(loading, done + step), state.displacements)
            if reached and reached.stable:
                state = reached
                done += step
            elif (step := step / 2) < _SHORTEST_STEP:
                return None
        return state

    def unload(self, state: State, spring_back: Array | None = None) -> list[State] | None:
        """The deck without its loads; and then without its global stress too, if it has any.

        `spring_back` predicts the displacements that unloading adds.
        """
        zero = np.zeros(self.model.size)
        if not state.has_yielded:
            return [state._replace(loading=Loading(zero, GlobalStress()), displacements=zero)]
        predictor = None if spring_back is None else state.displacements + spring_back
        rest = self.follow(state, Loading(zero, state.loading.stress), predictor)
        if rest is None or not any(state.loading.stress):
            return rest and [rest]
        relaxed = self.follow(rest._replace(loading=state.loading), Loading(zero, GlobalStress()), rest.displacements)
        return relaxed and [rest, relaxed]
