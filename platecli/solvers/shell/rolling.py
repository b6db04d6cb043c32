"""Permanent-set analysis of wheels that roll to and fro until the plate shakes down. In N and mm.

A rolling wheel drags its plastic zone along and leaves a trough, which has lost the support of the plate ahead and
behind. So it leaves about twice the set of a wheel that stands.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import Allowed, Dent, Gauge
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.model import Model, model_of
from platecli.solvers.shell.newton import STEEPEST, Loading, Newton, State, at_rest
from platecli.solvers.shell.path import End
from platecli.solvers.shell.standing import LimitLoad, SetGauge

MOST_PASSES = 16
_TOLERANCE = 5e-6  # of the iterations; that of a standing load would change a set by under 0.5 %
_SMALL_REMAINDER = 0.06  # of the set, or of a quarter of the limit if that is more: it is then extrapolated
_NO_GROWTH = 5e-4  # of the limit: so much in one pass is within the iterations' own error
_SLOW_DECAY = 0.9  # increments that fall less than this from pass to pass may never end
_RISING_RATIO = 0.6  # the ratio of all later increments is the last one's to this power (`rolling_study.py`)
_MOST_LOADS = 7
_LEAST_OF_EXPECTED = 0.6  # a rolling set grows faster with the load than a standing one (`rolling_study.py`)
_NEAR_SET = 1.5  # times the limit


class RollingSet(NamedTuple):
    """What one load leaves. With an `end` it has no final set: that keeps growing, or cannot be followed."""

    by_pass: tuple[float, ...]  # the deepest set after each pass
    final: Dent
    end: End | None = None


def remainder(by_pass: Sequence[float]) -> float:
    """What further passes will add to the deepest set so far; infinite while that cannot be told.

    The increments fall, but their ratio rises, so a geometric series of the last ratio would be too low. The series
    is summed with a higher one.
    """
    if len(by_pass) < 3:
        return math.inf
    deepest = list(accumulate(by_pass, max))
    before = deepest[-2] - deepest[-3]
    last = deepest[-1] - deepest[-2]
    if last >= _SLOW_DECAY * before:
        return math.inf if last else 0.0
    ratio = math.pow(last / before, _RISING_RATIO)
    return last * ratio / (1 - ratio)


class Passes:
    """The loads stand at each of the `stations` in turn, are lifted, and come back the other way."""

    def __init__(
        self, gauge: SetGauge, model: Model, stress: GlobalStress, stations: Sequence[Sequence[Patch]], allowed: Allowed
    ) -> None:
        self.gauge = gauge
        self.model = model
        self._stress = stress
        self._allowed = allowed
        self._forces = [model.loads(patches) for patches in stations]
        self._driving = Newton(model, _TOLERANCE)
        self._lifting = Newton(model, _TOLERANCE)

    def shaken_down(self, factor: float, fewest_passes: int = 1) -> RollingSet:
        """Pass after pass, until what is left to come is small."""
        state = at_rest(self.model, self._stress)
        earlier: dict[int, Array] = {}
        dents: list[Dent] = []
        while len(dents) < MOST_PASSES:
            loaded = self._pass(state, factor, earlier, backwards=len(dents) % 2 == 1)
            rests = loaded and self._lifting.unload(loaded)
            if not loaded or not rests:
                return RollingSet(_depths(dents), max(dents, default=Dent(0.0, 0.0, 0.0, 0.0)), End.NOT_CONVERGED)
            dents.append(max(self.gauge.dent(rest.displacements, self._allowed) for rest in rests))
            if not loaded.has_yielded:
                return RollingSet(_depths(dents), dents[0])
            state = rests[0]
            ratios = [dent.ratio for dent in dents]
            growth = max(ratios) - max(ratios[:-1], default=0.0)
            to_come = 0.0 if len(dents) > 1 and growth < _NO_GROWTH else remainder(ratios)
            is_small = to_come <= _SMALL_REMAINDER * max(*ratios, 0.25) and len(dents) >= fewest_passes
            if is_small or (len(dents) == MOST_PASSES and to_come < math.inf):
                deepest = max(dents)
                share = 1 + to_come / deepest.ratio if to_come else 1.0
                return RollingSet(
                    _depths(dents), deepest._replace(ratio=share * deepest.ratio, depth=share * deepest.depth)
                )
        return RollingSet(_depths(dents), max(dents), End.GROWING)

    def _pass(self, rest: State, factor: float, earlier: dict[int, Array], *, backwards: bool) -> State | None:
        """The state at the last station. Each step is predicted from the pass before, which `earlier` holds."""
        state: State | None = rest
        drift: Array | float = 0.0
        for station in range(len(self._forces))[:: -1 if backwards else 1]:
            assert state is not None
            predictor = earlier[station] + drift if station in earlier else None
            state = self._driving.follow(state, Loading(factor * self._forces[station], self._stress), predictor)
            if state is None or state.steepest > STEEPEST:
                return None
            drift = state.displacements - earlier.get(station, state.displacements)
            earlier[station] = state.displacements
        return state


class RollingAnalysis(Passes):
    """The dent of a plate. The problem's `swept` patches grade the mesh, and `scale` multiplies the elements' size."""

    gauge: Gauge

    def __init__(self, problem: Problem, stations: Sequence[Sequence[Patch]], scale: float, allowed: Allowed) -> None:
        model = model_of(problem, scale)
        super().__init__(Gauge(model, problem.x, problem.y), model, problem.stress, stations, allowed)
        self.problem = problem
        self._sets: dict[float, RollingSet] = {}

    def permanent_set(self, factor: float) -> RollingSet:
        """Of a new deck, with all the loads multiplied by a factor."""
        if factor not in self._sets:
            self._sets[factor] = self.shaken_down(factor)
        return self._sets[factor]

    def limit_load(self, guess: float, sensitivity: float, close: float) -> LimitLoad:
        """The factor that leaves the limit, from a guess at it and at the relative change of load for one of set.

        A load that has been tried already is used first. A set within the factor `close` of the limit is scaled to it
        by the power law.
        """
        expected = sensitivity
        for _ in range(_MOST_LOADS):
            settled = {factor: one.final for factor, one in self._sets.items() if not one.end and one.final.ratio > 0.2}
            nearest = sorted(settled, key=lambda factor: abs(math.log(settled[factor].ratio)))[:2]
            sensitivity = _sensitivity([(factor, settled[factor].ratio) for factor in nearest], expected)
            within, beyond = self._bracket()
            if nearest:
                dent = settled[nearest[0]]
                scaled = nearest[0] * dent.ratio**-sensitivity
                if 1 / close <= dent.ratio <= close and within <= scaled <= beyond:
                    return LimitLoad(scaled, dent._replace(ratio=1.0, depth=dent.depth / dent.ratio), sensitivity)
                guess = scaled if 0.6 < dent.ratio < 1.6 or len(self._sets) > 1 else guess
            if beyond <= 1.03 * within:
                break
            if not 1.01 * within < guess < 0.99 * beyond:
                guess = 1.25 * within if math.isinf(beyond) else (max(within, 0.6 * beyond) + beyond) / 2
            self.permanent_set(guess)
        within, beyond = self._bracket()
        end = self._sets[beyond].end if 1.03 * within >= beyond else End.NOT_CONVERGED
        return LimitLoad(within, self._sets[within].final if within else Dent(0.0, 0.0, 0.0, 0.0), sensitivity, end)

    def exceeded(self) -> float:
        """The lowest factor whose set is known to pass the limit, or to keep growing."""
        too_deep = (factor for factor, one in self._sets.items() if one.end is End.GROWING or one.final.ratio > 1)
        return min(too_deep, default=math.inf)

    def _bracket(self) -> tuple[float, float]:
        """The highest factor that is known to keep within the limit, and the lowest that is not."""
        beyond = min((factor for factor, one in self._sets.items() if one.end or one.final.ratio > 1), default=math.inf)
        return max((factor for factor in self._sets if factor < beyond), default=0.0), beyond


def _sensitivity(nearest: Sequence[tuple[float, float]], expected: float) -> float:
    """The power of the set in the load, from the two factors whose sets over the limit are nearest to 1.

    A secant to a distant set is no tangent. Of it and the expected power, that which gives the lower load is taken.
    """
    if nearest and nearest[0][1] < 1:
        expected *= _LEAST_OF_EXPECTED
    if len(nearest) < 2 or nearest[0][1] == nearest[1][1]:
        return expected
    (factor, ratio), (other_factor, other_ratio) = nearest
    secant = min(max(math.log(factor / other_factor) / math.log(ratio / other_ratio), 0.02), 1.0)
    if 1 / _NEAR_SET < other_ratio < _NEAR_SET:
        return secant
    return min(secant, expected) if ratio < 1 else max(secant, expected)


def _depths(dents: Sequence[Dent]) -> tuple[float, ...]:
    return tuple(dent.depth for dent in dents)
