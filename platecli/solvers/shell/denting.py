"""Loading and unloading one model, and the load that leaves a given permanent set."""

import math
from typing import NamedTuple

from platecli.solvers.arrays import Array
from platecli.solvers.shell.gauge import Allowed, Dent, Gauge
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.model import Model
from platecli.solvers.shell.path import End, Path, State, unload

_CLOSE, _MOST_TRIES = 0.04, 8


class Reach(NamedTuple):
    """The load factor at which the set reaches its limit; with an `end`, the last one known to keep within it."""

    factor: float
    dent: Dent
    sensitivity: float  # the relative change of load for a relative change of set
    end: End | None = None


class _Sample(NamedTuple):
    state: State
    dent: Dent


class Denting:
    def __init__(self, problem: Problem, scale: float) -> None:
        self.model = Model(problem, scale)
        self.path, self.gauge = Path(self.model), Gauge(self.model)
        self._unloaded: dict[float, tuple[State, list[State] | None]] = {}

    def unloaded(self, state: State) -> list[State] | None:
        if state.factor not in self._unloaded:
            self._unloaded[state.factor] = state, unload(self.model, state, self._spring_back(state))
        return self._unloaded[state.factor][1]

    def _spring_back(self, state: State) -> Array | None:
        """As that of the two nearest states which have been unloaded, linear in the load."""
        solved = sorted(self._unloaded.values(), key=lambda each: abs(each[0].factor - state.factor))
        known = [(top.factor, rests[0].displacements - top.displacements) for top, rests in solved if rests][:2]
        if len(known) < 2:
            return known[0][1] if known else None
        (first, near), (second, far) = known
        return near + max((state.factor - first) / (second - first), -2.0) * (far - near)

    def permanent_set(self, state: State, allowed: Allowed) -> Dent | None:
        """The deeper of the dents with and without the global stress."""
        rests = self.unloaded(state)
        return max(self.gauge.dent(rest.displacements, allowed) for rest in rests) if rests else None

    def states(self) -> list[State]:
        """All that have been solved, on the path and between its steps."""
        found = {state.factor: state for state in (*self.path.states, *(each for each, _ in self._unloaded.values()))}
        return [found[factor] for factor in sorted(found)]

    def _sample(self, state: State | None, allowed: Allowed) -> _Sample | None:
        dent = state and self.permanent_set(state, allowed)
        return _Sample(state, dent) if state and dent else None

    def reach(self, allowed: Allowed) -> Reach:
        high, index = self._first_beyond(allowed)
        low = None
        for state in self.path.states[index - 1 :: -1]:
            low = self._sample(state, allowed)
            if low and low.dent.ratio < 1:
                break
            high = low or high
        if low is None or low.dent.ratio >= 1:
            return Reach(0.0, Dent(0.0, 0.0, 0.0, 0.0), 1.0, self.path.end or End.LOST)
        if high is None:
            end = self.path.end if low.state is self.path.states[-1] else None
            return Reach(low.state.factor, low.dent, 1.0, end or End.LOST)
        return self._refined(low, high, allowed)

    def _first_beyond(self, allowed: Allowed) -> tuple[_Sample | None, int]:
        """The first state that keeps too deep a dent, and its place. None keeps more than it shows under load."""
        index = 1
        while index < len(self.path.states) or self.path.end is None:
            if index == len(self.path.states):
                self.path.advance(1.0)
                continue
            state = self.path.states[index]
            if self.gauge.dent(state.displacements, allowed).ratio > 1:
                sample = self._sample(state, allowed)
                if sample and sample.dent.ratio >= 1:
                    return sample, index
            index += 1
        return None, index

    def _refined(self, low: _Sample, high: _Sample, allowed: Allowed) -> Reach:
        """False position. The load is concave in the set, so the last interpolation errs on the safe side."""
        for attempt in range(_MOST_TRIES):
            if min(1 - low.dent.ratio, high.dent.ratio - 1) < _CLOSE:
                break
            fraction = (1 - low.dent.ratio) / (high.dent.ratio - low.dent.ratio)
            fraction = math.sqrt(fraction) if low.dent.ratio < 0.1 else 0.5 if attempt % 3 == 2 else fraction
            middle = self._sample(self.path.between(low.state, high.state, fraction), allowed)
            if middle is None:
                return Reach(low.state.factor, low.dent, 1.0, End.LOST)
            low, high = (middle, high) if middle.dent.ratio < 1 else (low, middle)
        slope = (high.state.factor - low.state.factor) / (high.dent.ratio - low.dent.ratio)
        factor = low.state.factor + slope * (1 - low.dent.ratio)
        dent = high.dent._replace(ratio=1.0, depth=high.dent.depth / high.dent.ratio)
        return Reach(factor, dent, min(abs(slope) / factor, 1.0))
