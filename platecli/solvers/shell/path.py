"""The path of a load that grows from any state, controlled by the work that the load does. In N and mm."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.model import Group, Model
from platecli.solvers.shell.newton import STEEPEST, Loading, Newton, State

_MOST_CUTS = 5
_MOST_STEPS = 120
_MOST_NARROWINGS = 8
_SHORT_STEP = 1 / 8  # of the usual one: a fall in load or a loss of stability is then believed


class End(StrEnum):
    """Why a path goes no further."""

    COLLAPSE = "the load passes its peak"
    NET = "the deck begins to stiffen as a net"
    UNSTABLE = "the deck buckles"
    STEEP = "the slopes grow too steep for the theory"
    NOT_CONVERGED = "the iterations do not converge"
    GROWING = "the set keeps growing"
    FAR_ENOUGH = "the analysis stops"
    YIELDED = "the global stress alone yields the deck"


class Step(NamedTuple):
    """A state on a path, and the factor on the growing load there."""

    factor: float
    state: State


class Crossing(NamedTuple):
    """Two states on a path, with the ratios below and above 1 that they have."""

    low: Step
    high: Step
    below: float
    above: float
    converged: bool = True

    @property
    def slope(self) -> float:
        """The rise of the load factor for a unit rise of the ratio."""
        return (self.high.factor - self.low.factor) / (self.above - self.below)

    @property
    def factor(self) -> float:
        """The load factor at which the chord has a ratio of 1."""
        return self.low.factor + self.slope * (1 - self.below)


class Path:
    """`steps` begins at `start`, and grows by `advance` until there is an `end`.

    With `past_buckling`, neither a peak nor a loss of stability ends it; it then ends once the load has halved.
    `growth` is that of the load's work in a step, which by default is larger on a coarser mesh.
    """

    def __init__(
        self, model: Model, start: State, loads: Array, *, past_buckling: bool = False, growth: float | None = None
    ) -> None:
        self.model = model
        self.loads = loads
        self._newton = Newton(model)
        self.steps = [Step(0.0, start)]
        self.end: End | None = None
        self._past_buckling = past_buckling
        self._growth = growth or 0.3 * model.mesh.scale**1.5
        self._step_factor = 1.0
        if start.has_yielded and not start.displacements.any():
            self.end = End.YIELDED
            return
        factors = model.pattern.factorise(
            model.evaluate(start.displacements, start.history, start.loading.stress).stiffness()
        )
        self.linear = factors.solve(loads)
        self.end = None if factors.definite else End.UNSTABLE

    def _work(self, displacements: Array) -> float:
        return float(self.loads @ (displacements - self.steps[0].state.displacements))

    def _solve(
        self, start: Step, factor: float, predictor: Array, *, hold_work: bool, fresh: bool = True
    ) -> Step | None:
        first = self.steps[0].state.loading
        loading = Loading(first.forces + factor * self.loads, first.stress)
        state = self._newton.equilibrium(
            start.state, loading, predictor, self.loads if hold_work else None, fresh=fresh
        )
        if state and hold_work:
            factor = float(self.loads @ (state.loading.forces - first.forces) / (self.loads @ self.loads))
        return state and Step(factor, state)

    def _first_predictor(self) -> tuple[float, Array]:
        """The linear solution at about first yield, or at a deflection that the linear theory can still guide."""
        model = self.model
        slope = model.deformation(self.linear).steepest
        small = 1e-6 / slope
        stress_ratio = model.elastic_ratio(small * self.linear) / small
        linear_slope = np.pi * model.mesh.deck.thickness / model.mesh.short_side
        factor = min(1.3 / stress_ratio, linear_slope / slope) * self._step_factor
        return factor, self.steps[0].state.displacements + factor * self.linear

    def _predictor(self) -> tuple[float, Array]:
        if len(self.steps) == 1:
            return self._first_predictor()
        before, last = self.steps[-2:]
        growth = self._growth * self._step_factor * (1 if last.state.has_yielded else 2)
        work = self._work(last.state.displacements)
        return _blend(before, last, 1 + growth * work / (work - self._work(before.state.displacements)))

    def advance(self, towards: float = np.inf) -> None:
        """One more step, which lands on the factor `towards` if that is near."""
        last = self.steps[-1]
        for _ in range(_MOST_CUTS):
            factor, predictor = self._predictor()
            step = None
            if last.factor < towards < factor + 0.3 * (factor - last.factor):
                step = self._landing(towards, factor, predictor)
            step = step or self._solve(last, factor, predictor, hold_work=True)
            doubtful = step is None or not step.state.stable or step.factor < last.factor
            is_past = self._past_buckling and (not last.state.stable or last.factor < self.peak)
            if step and (is_past or not doubtful or self._step_factor <= _SHORT_STEP):
                self._accept(step)
                return
            self._step_factor /= 2 if step else 3
        self.end = End.NOT_CONVERGED

    def _landing(self, towards: float, factor: float, predictor: Array) -> Step | None:
        """The step to a given factor, unless it jumps to another branch."""
        last = self.steps[-1]
        increment = predictor - last.state.displacements
        shortened = last.state.displacements + increment * (towards - last.factor) / (factor - last.factor)
        step = self._solve(last, towards, shortened, hold_work=False)
        if step is None or not step.state.stable:
            return None
        work = self.loads @ (step.state.displacements - last.state.displacements)
        return step if 0 < work < 2 * (self.loads @ increment) else None

    @property
    def peak(self) -> float:
        """The highest factor so far."""
        return max(step.factor for step in self.steps)

    def _accept(self, step: Step) -> None:
        if step.factor < self.peak * (0.5 if self._past_buckling else 1.0):
            self.end = End.COLLAPSE
        elif not (step.state.stable or self._past_buckling):
            self.end = End.UNSTABLE
        elif self._work(step.state.displacements) == self._work(self.steps[-1].state.displacements):
            self.end = End.NOT_CONVERGED  # the steps have shrunk to nothing
        else:
            self.steps.append(step)
            self._step_factor = min(1.0, 1.5 * self._step_factor)
            if step.state.steepest > STEEPEST:
                self.end = End.STEEP
            elif len(self.steps) > _MOST_STEPS:
                self.end = End.NOT_CONVERGED

    def at_factor(self, factor: float) -> Step | None:
        """The first state under that load. None if the path ends below it."""
        while self.end is None and self.peak < factor:
            self.advance(factor)
        above = next((index for index, step in enumerate(self.steps) if step.factor >= factor), None)
        if above is None or self.steps[above].factor == factor:
            return None if above is None else self.steps[above]
        low, high = self.steps[above - 1 : above + 1]
        predictor = _blend(low, high, (factor - low.factor) / (high.factor - low.factor))[1]
        return self._solve(low, factor, predictor, hold_work=False)

    def crossing(self, ratio: Callable[[Step], float | None], low: Step, high: Step, close: float) -> Crossing:
        """Where a ratio passes 1 between two states, by false position, until either state is that `close` to it.

        The load is concave in a deflection or a set, so the last chord errs on the safe side.
        """
        below, above = ratio(low), ratio(high)
        assert below is not None and above is not None
        for attempt in range(_MOST_NARROWINGS):
            if min(1 - below, above - 1) < close:
                break
            fraction = (1 - below) / (above - below)
            if below < 0.1:  # a set grows as the square of the load beyond first yield
                fraction = math.sqrt(fraction)
            elif attempt % 3 == 2:
                fraction = 0.5
            middle = self._between(low, high, fraction)
            if middle is None or (found := ratio(middle)) is None:
                return Crossing(low, high, below, above, converged=False)
            if found < 1:
                low, below = middle, found
            else:
                high, above = middle, found
        return Crossing(low, high, below, above)

    def _between(self, low: Step, high: Step, fraction: float) -> Step | None:
        """A state at that fraction of the work, or else nearer to either: a blend of two deep shapes is slack."""
        predictors = (_blend(low, high, share) for share in (fraction, fraction / 3, (2 + fraction) / 3))
        steps = (self._solve(low, *predictor, hold_work=True, fresh=False) for predictor in predictors)
        return next((step for step in steps if step and step.state.stable), None)

    def first_yield(self) -> dict[Group, float]:
        """The factor at which each part yields, for those that have."""
        factors = {}
        for group, lines in self.model.groups.items():
            ratios = np.maximum.accumulate([step.state.stress_ratios[lines].max() for step in self.steps])
            if ratios[-1] >= 1:
                factors[group] = float(np.interp(1.0, ratios, [step.factor for step in self.steps]))
        return factors


def _blend(first: Step, second: Step, fraction: float) -> tuple[float, Array]:
    factor = first.factor + fraction * (second.factor - first.factor)
    return factor, first.state.displacements + fraction * (second.state.displacements - first.state.displacements)
