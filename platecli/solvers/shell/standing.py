"""Permanent-set analysis of loads that stand: loading, unloading, and the load that leaves a given set. In N and mm."""

import math
from typing import NamedTuple

import numpy as np

from platecli.core.loads import GlobalStress
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import NO_DENT, Allowed, Dent, gauge_of
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.newton import Newton, State, at_rest
from platecli.solvers.shell.path import End, Path, Step
from platecli.solvers.shell.problem import Problem

_CLOSE = 0.04  # of the limit: a set this near to it is interpolated
_WELL_BELOW = 0.93  # of the load at which the limit is expected
_STIFFENERS_GROWTH = 0.35  # of the loads' work in a step


class LimitLoad(NamedTuple):
    """The load factor at which the set reaches its limit; with an `end`, the last one known to keep within it."""

    factor: float
    dent: Dent
    sensitivity: float  # the relative change of load for a relative change of set
    end: End | None = None


class StandingAnalysis:
    """A problem's loads grow together from nothing, after its global stress. `scale` multiplies the elements' size.

    The path of an imperfect deck goes on past buckling.
    """

    def __init__(self, problem: Problem, scale: float) -> None:
        self.problem = problem
        is_imperfect = problem.stiffener is not None
        is_screen = scale >= COARSE and not is_imperfect
        self.model = model = model_of(problem, scale, np.float32 if is_screen else np.float64)
        self.gauge = gauge_of(model, problem)
        self._unloading = Newton(model)
        start = self._unloading.before_loading(problem.stress)
        self.path = Path(
            model,
            start or at_rest(model, GlobalStress()),
            model.loads(problem.patches),
            past_buckling=is_imperfect,
            growth=_STIFFENERS_GROWTH if is_imperfect else None,
        )
        if start is None:
            self.path.end = End.UNSTABLE
        self._limit_loads: dict[tuple[float, float], LimitLoad] = {}
        self._unloaded: dict[float, tuple[Step, list[State] | None]] = {}

    def unloaded(self, step: Step) -> list[State] | None:
        """The deck without the loads; and then without the global stress too, if there is any."""
        if step.factor not in self._unloaded:
            self._unloaded[step.factor] = step, self._unloading.unload(step.state, self._spring_back(step.factor))
        return self._unloaded[step.factor][1]

    def _spring_back(self, factor: float) -> Array | None:
        """A prediction of what unloading adds, linear in the load between the two nearest unloaded states."""
        solved = sorted(self._unloaded.values(), key=lambda pair: abs(pair[0].factor - factor))
        known = [(top.factor, rests[0].displacements - top.state.displacements) for top, rests in solved if rests][:2]
        if len(known) < 2:
            return known[0][1] if known else None
        (first, near), (second, far) = known
        return near + max((factor - first) / (second - first), -2.0) * (far - near)

    def permanent_set(self, step: Step, allowed: Allowed) -> Dent | None:
        """The set that a state leaves, or None if the deck cannot be unloaded."""
        rests = self.unloaded(step)
        return self.gauge.permanent_set(rests, allowed) if rests else None

    def steps(self) -> list[Step]:
        """All states that have been solved, on the path and between its steps."""
        by_factor = {step.factor: step for step in (*self.path.steps, *(step for step, _ in self._unloaded.values()))}
        return [by_factor[factor] for factor in sorted(by_factor)]

    def known_sets(self, allowed: Allowed) -> list[tuple[float, Dent]]:
        """The factor and the dent of each state that has been unloaded."""
        dents = ((step.factor, self.permanent_set(step, allowed)) for step, _ in list(self._unloaded.values()))
        return sorted((factor, dent) for factor, dent in dents if dent)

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
        def ratio(step: Step) -> float | None:
            dent = self.permanent_set(step, allowed)
            return dent.ratio if dent else None

        path = self.path
        index = self._first_beyond(allowed, enough, first)
        high = path.steps[index] if index < len(path.steps) else None
        for low in path.steps[index - 1 :: -1]:
            dent = self.permanent_set(low, allowed)
            if dent and dent.ratio < 1:
                break
            high = low if dent else high
        else:
            return LimitLoad(0.0, NO_DENT, 1.0, path.end or End.NOT_CONVERGED)
        if high is None:
            end = (path.end or End.FAR_ENOUGH) if low is path.steps[-1] else End.NOT_CONVERGED
            return LimitLoad(low.factor, dent, 1.0, end)
        crossing = path.crossing(ratio, low, high, _CLOSE)
        if not crossing.converged:
            within = self.permanent_set(crossing.low, allowed) or dent
            return LimitLoad(crossing.low.factor, within, 1.0, End.NOT_CONVERGED)
        beyond = self.permanent_set(crossing.high, allowed) or dent
        return LimitLoad(crossing.factor, beyond.at_ratio(1.0), min(abs(crossing.slope) / crossing.factor, 1.0))

    def _first_beyond(self, allowed: Allowed, enough: float, first: float) -> int:
        """The place of the first state that keeps too deep a dent. None keeps more than it shows under load."""
        path = self.path
        index = 1
        while index < len(path.steps) or (path.end is None and path.peak < enough):
            if index == len(path.steps):
                path.advance(1.0)
                continue
            step = path.steps[index]
            if step.factor >= first and self.gauge.dent(step.state.displacements, allowed).ratio > 1:
                dent = self.permanent_set(step, allowed)
                if dent and dent.ratio >= 1:
                    break
            index += 1
        return index
