"""Equilibrium by Newton's method, and the path of a growing load, controlled by the work that the load does."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from platecli.solvers.arrays import Array
from platecli.solvers.shell.model import Evaluation, Group, Model
from platecli.solvers.shell.plasticity import VIRGIN, History

STEEPEST = 0.5  # radians: beyond this the strains of moderate rotations are no guide
_TOLERANCE = 1e-7  # on the energy of the correction, against the work of the load
_STILL_GOOD = 0.2  # old factors serve while each correction has at most this share of the energy of the last
_FACTORISATIONS, _CUTS, _MOST_STEPS = 16, 5, 120


class End(StrEnum):
    """Why a path goes no further."""

    COLLAPSE = "the load passes its peak"
    UNSTABLE = "the deck buckles"
    STEEP = "the slopes grow too steep for the theory"
    LOST = "the iterations do not converge"
    YIELDED = "the global stress alone yields the deck"


class State(NamedTuple):
    factor: float
    displacements: Array
    history: History
    ratios: dict[Group, float]  # the highest elastic stress in each part, over its strength
    steepest: float = 0.0
    stable: bool = True


def _state(model: Model, factor: float, displacements: Array, found: Evaluation, stable: bool) -> State:
    worst = found.elastic_ratio.max(axis=1)
    ratios = {group: float(worst[points].max()) for group, points in model.groups.items()}
    return State(float(factor), displacements, found.history(), ratios, found.steepest, stable)


def _line_search(
    model: Model, evaluate: Callable[[Array], Evaluation], start: Array, step: Array, slope: float, factor: float
) -> tuple[Array, Evaluation]:
    """Shorten a step that overshoots the least energy along it by much. `slope` is the residual's work at the start."""
    length = 1.0
    for _ in range(6):
        trial = start + length * step
        found = evaluate(trial)
        left = float(step @ (factor * model.loads - found.forces))
        if slope <= 0 or left > -0.6 * slope:
            break
        length *= max(slope / (slope - left), 0.25)
    return trial, found


def equilibrium(
    model: Model, start: State, factor: float, guess: Array, *, hold_work: bool = False, stressed: float = 1.0
) -> State | None:
    """One step on from `start`. With `hold_work`, the load adapts and the guess's work-conjugate deflection stays."""
    loads, displacements = model.loads, guess
    evaluate = partial(model.evaluate, history=start.history, stressed=stressed)
    enough = _TOLERANCE * max(abs(factor), start.factor) * abs(loads @ guess)

    def correction() -> tuple[Array, float, float]:
        """The changes of displacement and load, and the residual's work on the first."""
        residual = factor * loads - found.forces
        step = factors.solve(residual)
        change = -float(loads @ step) / float(loads @ unit) if hold_work else 0.0
        step += change * unit
        return step, change, float(step @ residual)

    found, budget, stale = evaluate(displacements), _FACTORISATIONS, True
    while budget or not stale:
        if stale:
            try:
                factors, budget = model.tangent.factorise(found.moduli()), budget - 1
            except LinAlgError:
                return None
            unit = factors.solve(loads) if hold_work else loads
            step, change, energy = correction()
        factor += change
        displacements, found = _line_search(model, evaluate, displacements, step, energy, factor)
        if not found.steepest < 4 * STEEPEST:
            return None
        before, (step, change, energy) = energy, correction()
        if abs(energy) <= enough:
            return _state(model, factor + change, displacements, found, factors.definite)
        stale = not (factors.definite and energy < _STILL_GOOD * before)
    return None


class Path:
    """`states` starts unloaded, and grows by `advance` until there is an `end`."""

    def __init__(self, model: Model) -> None:
        self.model, self._growth = model, 0.3 * model.scale**1.5
        rest = np.zeros_like(model.loads)
        found = model.evaluate(rest, VIRGIN)
        self.states = [_state(model, 0.0, rest, found, True)]
        self.end: End | None = None
        self._boldness = 1.0
        if len(self.states[0].history.points):
            self.end = End.YIELDED
            return
        factors = model.tangent.factorise(found.moduli())
        self._linear = factors.solve(model.loads)
        self.end = None if factors.definite else End.UNSTABLE

    def work(self, state: State) -> float:
        return float(self.model.loads @ state.displacements)

    def _first_guess(self) -> tuple[float, Array]:
        """The linear solution at about first yield, or at a deflection that the linear theory can still guide."""
        probe = 1e-6 / self.model.evaluate(self._linear, VIRGIN).steepest
        ratio = float(self.model.evaluate(probe * self._linear, VIRGIN, 0.0).elastic_ratio.max()) / probe
        thin = 0.5 * self.model.problem.deck.thickness / self.model.problem.short_side * np.pi
        factor = min(1.3 / ratio, 2e6 * probe * thin) * self._boldness
        return factor, factor * self._linear

    def _guess(self) -> tuple[float, Array]:
        if len(self.states) == 1:
            return self._first_guess()
        before, last = self.states[-2:]
        growth = self._growth * self._boldness * (1 if len(last.history.points) else 2)
        reach = growth * self.work(last) / (self.work(last) - self.work(before))
        return _blend(before, last, 1 + reach)

    def advance(self, towards: float = np.inf) -> None:
        """One more state, which lands on the factor `towards` if that is near."""
        last = self.states[-1]
        for _ in range(_CUTS):
            factor, guess = self._guess()
            state = None
            if last.factor < towards < factor + 0.3 * (factor - last.factor):
                shortened = last.displacements + (guess - last.displacements) * (towards - last.factor) / (
                    factor - last.factor
                )
                state = equilibrium(self.model, last, towards, shortened)
                if state and not (
                    state.stable
                    and 0 < self.work(state) - self.work(last) < 2 * (self.model.loads @ guess - self.work(last))
                ):
                    state = None
            state = state or equilibrium(self.model, last, factor, guess, hold_work=True)
            doubtful = state is None or not state.stable or state.factor < last.factor
            if state and (not doubtful or self._boldness <= 1 / 8):
                self._accept(state)
                return
            self._boldness /= 2 if state else 3
        self.end = End.LOST

    def _accept(self, state: State) -> None:
        if state.factor < self.states[-1].factor:
            self.end = End.COLLAPSE
        elif not state.stable:
            self.end = End.UNSTABLE
        else:
            self.states.append(state)
            self._boldness = min(1.0, 1.5 * self._boldness)
            if state.steepest > STEEPEST or len(self.states) > _MOST_STEPS:
                self.end = End.STEEP if state.steepest > STEEPEST else End.LOST

    def at_factor(self, factor: float) -> State | None:
        """None if the path ends below it."""
        while self.end is None and self.states[-1].factor < factor:
            self.advance(factor)
        above = next((index for index, state in enumerate(self.states) if state.factor >= factor), None)
        if above is None or self.states[above].factor == factor:
            return None if above is None else self.states[above]
        low, high = self.states[above - 1 : above + 1]
        guess = _blend(low, high, (factor - low.factor) / (high.factor - low.factor))[1]
        return equilibrium(self.model, low, factor, guess)

    def between(self, low: State, high: State, fraction: float) -> State | None:
        """Or else nearer to either: half way, a blend of two deep shapes is slack, and a poor guess."""
        tries = (_blend(low, high, each) for each in (fraction, fraction / 3, (2 + fraction) / 3))
        states = (equilibrium(self.model, low, *guess, hold_work=True) for guess in tries)
        return next((state for state in states if state and state.stable), None)

    def first_yield(self) -> dict[Group, float]:
        """The factor at which each part yields, for those that have."""
        found = {}
        for group in self.model.groups:
            ratios = np.maximum.accumulate([state.ratios[group] for state in self.states])
            if ratios[-1] >= 1:
                found[group] = float(np.interp(1.0, ratios, [state.factor for state in self.states]))
        return found


def _blend(first: State, second: State, fraction: float) -> tuple[float, Array]:
    return (
        first.factor + fraction * (second.factor - first.factor),
        first.displacements + fraction * (second.displacements - first.displacements),
    )


def unload(model: Model, state: State, spring_back: Array | None = None) -> list[State] | None:
    """The deck without its loads, and then without its global stress too, if it has any.

    `spring_back` is a guess at the displacements that unloading adds. If it fails, the load is taken off in steps.
    """
    if not len(state.history.points):
        return [state._replace(factor=0.0, displacements=np.zeros_like(state.displacements))]
    top, stride = state.factor, 1.0
    if spring_back is not None:
        guessed = equilibrium(model, state, 0.0, state.displacements + spring_back)
        state = guessed if guessed and guessed.stable else state
    while state.factor > 0:
        factor = state.factor - stride * top
        lower = equilibrium(model, state, factor if factor > 1e-9 * top else 0.0, state.displacements)
        if lower and lower.stable:
            state = lower
        elif (stride := stride / 2) < 1 / 32:
            return None
    if not any(model.problem.stress):
        return [state]
    relaxed = equilibrium(model, state._replace(factor=top), 0.0, state.displacements, stressed=0.0)
    return [state, relaxed] if relaxed else None
