"""Permanent-set analysis of loads that stand: loading, unloading, and the load that leaves a given set. In N and mm."""

import math
from typing import NamedTuple, Protocol

from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import Allowed, Dent, Gauge
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.newton import Newton, State, at_rest
from platecli.solvers.shell.path import End, Path, Step

_CLOSE = 0.04  # of the limit: a set this near to it is interpolated
_MOST_TRIES = 8
_WELL_BELOW = 0.93


class LimitLoad(NamedTuple):
    """The load factor at which the set reaches its limit; with an `end`, the last one known to keep within it."""

    factor: float
    dent: Dent
    sensitivity: float  # the relative change of load for a relative change of set
    end: End | None = None


class _Sample(NamedTuple):
    step: Step
    dent: Dent


class SetGauge(Protocol):
    def dent(self, displacements: Array, allowed: Allowed) -> Dent:
        """The deepest point of what it measures, against the limit."""


class SetAnalysis:
    """The set that a gauge finds after each state of a path."""

    def __init__(self, problem: Problem, path: Path, gauge: SetGauge) -> None:
        self.problem = problem
        self.model = path.model
        self.path = path
        self.gauge = gauge
        self._unloading = Newton(self.model)
        self._limit_loads: dict[tuple[float, float], LimitLoad] = {}
        self._unloaded: dict[float, tuple[Step, list[State] | None]] = {}

    def unloaded(self, step: Step) -> list[State] | None:
        """Without the loads; and then without the global stress too, if there is any."""
        if step.factor not in self._unloaded:
            self._unloaded[step.factor] = step, self._unloading.unload(step.state, self._spring_back(step.factor))
        return self._unloaded[step.factor][1]

    def _spring_back(self, factor: float) -> Array | None:
        """As that of the two nearest states which have been unloaded, linear in the load."""
        solved = sorted(self._unloaded.values(), key=lambda pair: abs(pair[0].factor - factor))
        known = [(top.factor, rests[0].displacements - top.state.displacements) for top, rests in solved if rests][:2]
        if len(known) < 2:
            return known[0][1] if known else None
        (first, near), (second, far) = known
        return near + max((factor - first) / (second - first), -2.0) * (far - near)

    def permanent_set(self, step: Step, allowed: Allowed) -> Dent | None:
        """The deeper of the dents with and without the global stress. None if the deck cannot be unloaded."""
        rests = self.unloaded(step)
        return max(self.gauge.dent(rest.displacements, allowed) for rest in rests) if rests else None

    def steps(self) -> list[Step]:
        """All that have been solved, on the path and between its steps."""
        by_factor = {step.factor: step for step in (*self.path.steps, *(step for step, _ in self._unloaded.values()))}
        return [by_factor[factor] for factor in sorted(by_factor)]

    def known_sets(self, allowed: Allowed) -> list[tuple[float, Dent]]:
        """The factor and the dent of each state that has been unloaded."""
        dents = ((step.factor, self.permanent_set(step, allowed)) for step, _ in list(self._unloaded.values()))
        return sorted((factor, dent) for factor, dent in dents if dent)

    def _sample(self, step: Step | None, allowed: Allowed) -> _Sample | None:
        dent = step and self.permanent_set(step, allowed)
        return _Sample(step, dent) if step and dent else None

    def limit_load(self, allowed: Allowed, enough: float = math.inf, expected: float = 0.0) -> LimitLoad:
        """The load that leaves the allowed set, between two states that have been unloaded.

        The path is followed no further than the factor `enough`. States well below the factor that is `expected`
        are only unloaded if the limit turns out to lie there.
        """
        key = allowed(self.problem.short_side), enough
        if key not in self._limit_loads:
            self._limit_loads[key] = self._limit_load(allowed, enough, _WELL_BELOW * expected)
        return self._limit_loads[key]

    def _limit_load(self, allowed: Allowed, enough: float, first: float) -> LimitLoad:
        high, index = self._first_beyond(allowed, enough, first)
        low = None
        for step in self.path.steps[index - 1 :: -1]:
            low = self._sample(step, allowed)
            if low and low.dent.ratio < 1:
                break
            high = low or high
        if low is None or low.dent.ratio >= 1:
            return LimitLoad(0.0, Dent(0.0, 0.0, 0.0, 0.0), 1.0, self.path.end or End.NOT_CONVERGED)
        if high is None:
            end = self.path.end or End.FAR_ENOUGH if low.step is self.path.steps[-1] else None
            return LimitLoad(low.step.factor, low.dent, 1.0, end or End.NOT_CONVERGED)
        return self._interpolated(low, high, allowed)

    def _first_beyond(self, allowed: Allowed, enough: float, first: float) -> tuple[_Sample | None, int]:
        """The first state that keeps too deep a dent, and its place. None keeps more than it shows under load."""
        index = 1
        while index < len(self.path.steps) or (self.path.end is None and self.path.peak < enough):
            if index == len(self.path.steps):
                self.path.advance(1.0)
                continue
            step = self.path.steps[index]
            if step.factor >= first and self.gauge.dent(step.state.displacements, allowed).ratio > 1:
                sample = self._sample(step, allowed)
                if sample and sample.dent.ratio >= 1:
                    return sample, index
            index += 1
        return None, index

    def _interpolated(self, low: _Sample, high: _Sample, allowed: Allowed) -> LimitLoad:
        """False position. The load is concave in the set, so the last interpolation errs on the safe side."""
        for attempt in range(_MOST_TRIES):
            if min(1 - low.dent.ratio, high.dent.ratio - 1) < _CLOSE:
                break
            fraction = (1 - low.dent.ratio) / (high.dent.ratio - low.dent.ratio)
            fraction = math.sqrt(fraction) if low.dent.ratio < 0.1 else 0.5 if attempt % 3 == 2 else fraction
            middle = self._sample(self.path.between(low.step, high.step, fraction), allowed)
            if middle is None:
                return LimitLoad(low.step.factor, low.dent, 1.0, End.NOT_CONVERGED)
            low, high = (middle, high) if middle.dent.ratio < 1 else (low, middle)
        slope = (high.step.factor - low.step.factor) / (high.dent.ratio - low.dent.ratio)
        factor = low.step.factor + slope * (1 - low.dent.ratio)
        dent = high.dent._replace(ratio=1.0, depth=high.dent.depth / high.dent.ratio)
        return LimitLoad(factor, dent, min(abs(slope) / factor, 1.0))


class StandingAnalysis(SetAnalysis):
    """A problem's loads grow together from nothing, after its global stress. `scale` multiplies the elements' size."""

    gauge: Gauge

    def __init__(self, problem: Problem, scale: float) -> None:
        model = model_of(problem, scale)
        path = Path(model, at_rest(model, problem.stress), model.loads(problem.patches))
        super().__init__(problem, path, Gauge(model, problem.x, problem.y))
