"""Equilibrium by Newton's method, and any change of load from any state. In N and mm."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg.blas import dtrsv

from platecli.core.loads import GlobalStress
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.cholesky import Factors
from platecli.solvers.shell.model import Evaluation, Model
from platecli.solvers.shell.plasticity import VIRGIN, History

STEEPEST = 0.5  # radians: beyond this the strains of moderate rotations are no guide
_ITERATIONS_PER_TANGENT = 14  # a factorisation costs about as much as so many
_MOST_FACTORISATIONS = 10
_REMEMBERED = 24  # iterations. Those of the last few stations tell how the plate beside a rolling wheel yields
_SHORTEST_STEP = 1 / 32  # of a change of load


class Loading(NamedTuple):
    """What acts on a model: forces on its unknowns, and the global stress."""

    forces: Array
    stress: GlobalStress

    def towards(self, other: "Loading", share: float) -> "Loading":
        """The loading at that share of the way to another."""
        stress = GlobalStress(
            *(start + share * (to - start) for start, to in zip(self.stress, other.stress, strict=True))
        )
        return other if share == 1 else Loading(self.forces + share * (other.forces - self.forces), stress)


class State(NamedTuple):
    """A model in equilibrium."""

    loading: Loading
    displacements: Array
    history: History
    stress_ratios: Array  # the highest elastic stress on each line, over its strength
    steepest: float = 0.0
    stable: bool = True

    @property
    def has_yielded(self) -> bool:
        """Whether any point has yielded at any time."""
        return len(self.history.points) > 0


def _state(loading: Loading, displacements: Array, evaluation: Evaluation, stable: bool) -> State:
    response = evaluation.response
    return State(loading, displacements, response.history(), response.elastic_ratio, evaluation.steepest, stable)


def at_rest(model: Model, stress: GlobalStress) -> State:
    """A new deck without load or displacement. Under a global stress, that is in equilibrium only if it is flat."""
    zero = np.zeros(model.size)
    return _state(Loading(zero, stress), zero, model.evaluate(zero, VIRGIN, stress), True)


class _QuasiNewton:
    """The inverse tangent: factors of one tangent, corrected by the steps since then (BFGS, Matthies and Strang 1979).

    The corrections are applied all at once, in the compact form of Byrd, Nocedal and Schnabel (1994).
    With `adapting` forces, every step leaves their work unchanged.
    """

    def __init__(self, factors: Factors, adapting: Array | None, size: int) -> None:
        self.factors = factors
        self._steps = np.empty((_REMEMBERED, size), np.float32)
        self._falls = np.empty_like(self._steps)  # of the residual, in each step
        self._rows: deque[int] = deque(maxlen=_REMEMBERED)  # of those two, the oldest first
        self._products = np.zeros((_REMEMBERED, _REMEMBERED))  # of each step with its own fall and the later ones
        self.adapting = adapting
        self._unit = None if adapting is None else factors.solve(adapting)

    def learn(self, step: Array, fall_of_residual: Array) -> None:
        curvature = float(step @ fall_of_residual)
        if self.factors.definite and curvature > 0:
            row = self._rows[0] if len(self._rows) == _REMEMBERED else len(self._rows)
            self._rows.append(row)
            known = len(self._rows)
            self._steps[row] = step
            self._falls[row] = fall_of_residual
            self._products[:known, row] = self._steps[:known] @ self._falls[row]
            self._products[row, row] = curvature

    def added_load(self, residual: Array) -> float:
        """The factor on the adapting forces that leaves the least residual."""
        if self._unit is None or self.adapting is None:
            return 0.0
        return -float(self._unit @ residual) / float(self._unit @ self.adapting)

    def _uncorrected(self, residual: Array) -> Array:
        result = self.factors.solve(residual)
        return result if self._unit is None else result + self.added_load(residual) * self._unit

    def step(self, residual: Array) -> Array:
        if not self._rows:
            return self._uncorrected(residual)
        by_age = np.array(self._rows)
        by_row = by_age.argsort()
        steps, falls = self._steps[: len(by_age)], self._falls[: len(by_age)]
        upper = self._products[np.ix_(by_age, by_age)]
        weights = dtrsv(upper, (steps @ residual.astype("f"))[by_age])
        result = self._uncorrected(residual - weights[by_row].astype("f") @ falls)
        added = dtrsv(upper, upper.diagonal() * weights - (falls @ result.astype("f"))[by_age], trans=1)
        return np.asarray(result + added[by_row].astype("f") @ steps)


def _line_search(
    evaluate: Callable[[Array], Evaluation], forces: Array, start: Array, step: Array, slope: float
) -> tuple[Array, Evaluation]:
    """Shorten a step that overshoots the least energy along it by much. `slope` is the residual's work at the start."""
    length = 1.0
    for _ in range(6):
        trial = start + length * step
        with np.errstate(over="ignore", invalid="ignore"):  # near collapse a step can be far too long
            evaluation = evaluate(trial)
            left = float(step @ (forces - evaluation.forces))
        if slope <= 0 or left > -0.6 * slope:
            break
        length *= max(0.25, slope / (slope - left))
    return trial, evaluation


def _is_small(slope: float, work: float, curvature: float, enough: float) -> bool:
    """Whether a correction was small, and would have been so if it had gone on to the least energy along it.

    `slope` is the residual's work on the whole correction, and `work` that on the part of it that was taken.
    The curvature along a far smaller correction is lost in rounding.
    """
    return abs(slope) <= enough and (work**2 <= enough * abs(curvature) or abs(slope) <= enough / 1000)


class Newton:
    """Finds equilibrium on one model. A factorisation costs many iterations, so the last inverse serves the next step.

    `tolerance` is on the last correction's energy, against the work of the loads. By default it suits the precision.
    """

    def __init__(self, model: Model, tolerance: float | None = None) -> None:
        self.model = model
        self.tolerance = tolerance or (1e-6 if model.precision == np.float64 else 2e-5)
        self._kept: _QuasiNewton | None = None
        self._last: tuple[State, Evaluation] | None = None

    def equilibrium(
        self, start: State, loading: Loading, predictor: Array, adapting: Array | None = None, *, fresh: bool = False
    ) -> State | None:
        """One step on from `start`, or None if the iterations do not converge.

        With `adapting` forces, as much of them is added as keeps their work on the predictor's displacements unchanged.
        A state's stability is that of the last tangent that was factorised; `fresh` makes that one of its own step.
        """
        evaluate = partial(self.model.evaluate, history=start.history, stress=loading.stress)
        displacements = predictor
        work = float(max(abs(loading.forces @ predictor), abs(start.loading.forces @ predictor)))
        inverse = self._kept if self._kept and self._kept.adapting is adapting and not fresh else None
        self._kept = None
        last, evaluation = self._last or (None, None)
        is_unchanged = last is start and predictor is start.displacements and loading.stress == start.loading.stress
        if not (evaluation and inverse and is_unchanged):  # a step from the last state starts with its forces
            evaluation = evaluate(displacements)
        factorisations = steps = 0
        while True:
            residual = loading.forces - evaluation.forces
            if inverse is None or steps >= (_ITERATIONS_PER_TANGENT if inverse.factors.definite else 1):
                factorisations += 1
                if factorisations > _MOST_FACTORISATIONS or (factors := self._factorised(evaluation)) is None:
                    return None
                inverse = _QuasiNewton(factors, adapting, self.model.size)
                steps = 0
            step = inverse.step(residual)
            slope = float(step @ residual)
            work = max(work or abs(slope), self.model.least_work)
            moved, reached = _line_search(evaluate, loading.forces, displacements, step, slope)
            if not reached.steepest < 4 * STEEPEST:
                return None
            step, fall = moved - displacements, reached.forces - evaluation.forces
            displacements, evaluation = moved, reached
            inverse.learn(step, fall)
            if _is_small(slope, float(step @ residual), float(step @ fall), self.tolerance * work):
                self._kept = inverse if inverse.factors.definite else None
                if adapting is not None:
                    loading = loading._replace(forces=loading.forces + inverse.added_load(residual - fall) * adapting)
                self._last = _state(loading, displacements, evaluation, inverse.factors.definite), evaluation
                return self._last[0]
            steps += 1

    def _factorised(self, evaluation: Evaluation) -> Factors | None:
        try:
            return self.model.pattern.factorise(evaluation.stiffness())
        except LinAlgError:
            return None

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

    def before_loading(self, stress: GlobalStress) -> State | None:
        """A new deck under its global stress alone, or None if an imperfect one is not stable under that."""
        if not (self.model.imperfection.any() and any(stress)):
            return at_rest(self.model, stress)
        new = at_rest(self.model, GlobalStress())
        return self.follow(new, Loading(new.loading.forces, stress))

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
