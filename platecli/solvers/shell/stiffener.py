"""The load that one span of one stiffener can carry, on the path of an imperfect shell model. In N and mm."""

import math
from typing import NamedTuple

import numpy as np

from platecli.solvers.shell.gauge import StiffenerGauge
from platecli.solvers.shell.path import End, Step
from platecli.solvers.shell.standing import StandingAnalysis

DEEPEST = 1 / 40  # of the span: a flexible deck can become a net without ever halving its stiffness
_REGAINED = 0.9  # tangent over secant stiffness: a deck that has softened and is back at this hangs as a net
_SOFTENED = 1.25  # times the elastic deflection: before that, a deck only stiffens after a local buckle
_CLOSE = 0.015  # of the limit: a deflection this near to it is interpolated


class Capacity(NamedTuple):
    """A factor on the loads. With an `end` other than a peak or a net, the path stopped and the capacity is higher."""

    factor: float
    end: End | None  # None at the limit on the deflection
    stable_to: float  # the model had a way to buckle beyond this factor, which its path did not take


class Bending:
    """Reads a stiffener's capacity off a standing analysis. The global stress comes first and is held."""

    def __init__(self, analysis: StandingAnalysis) -> None:
        assert isinstance(analysis.gauge, StiffenerGauge)
        self.gauge = analysis.gauge
        self.path = analysis.path
        elastic = self.gauge.deflections(self.path.linear)
        self._station = int(elastic.argmax())
        self._sags = elastic.max() > -elastic.min()  # otherwise the loads on the next span lift it
        self._elastic = float(elastic.max())
        start, end = analysis.problem.x
        self._deepest = DEEPEST * (end - start)

    def deflection(self, step: Step) -> float:
        """What the loads add, at the place where the elastic stiffener deflects most."""
        added = step.state.displacements - self.path.steps[0].state.displacements
        return float(self.gauge.deflections(added)[self._station])

    def deflection_limit(self, factor: float) -> float:
        """Twice the elastic deflection, but no more than L/40."""
        return min(2 * self._elastic * factor, self._deepest) if self._sags else self._deepest

    def capacity(self, enough: float = math.inf, deeper: float = 0.0) -> Capacity:
        """The lower of the peak load and the load at the deflection limit, followed no further than `enough`.

        No verdict may rest on a deck that hangs as a net. So one that stiffens again before it reaches that limit is
        only given the load at which that begins. Every deflection under load is taken `deeper` by that share.
        """

        def ratio(step: Step) -> float:
            return (1 + deeper) * self.deflection(step) / self.deflection_limit(step.factor) if step.factor else 0.0

        path = self.path
        index = 0
        while index + 1 < len(path.steps) or (path.end is None and path.peak < enough):
            if index + 1 == len(path.steps):
                path.advance()
                continue
            low, high = path.steps[index : index + 2]
            if high.factor < low.factor:
                return Capacity(low.factor, End.COLLAPSE, self._stable_to(index))
            knee = path.crossing(ratio, low, high, _CLOSE).factor if ratio(high) > 1 else math.inf
            net = self._net_begins(index) or math.inf
            if min(knee, net) < math.inf:
                return Capacity(min(knee, net), End.NET if net < knee else None, self._stable_to(index + 1))
            index += 1
        return Capacity(path.peak, path.end or End.FAR_ENOUGH, self._stable_to(index))

    def _net_begins(self, index: int) -> float | None:
        """The load round this step at which the tangent stiffness regains its share of the secant one, if it does.

        That share is the slope of the load against the deflection, both in logarithms.
        """
        steps = self.path.steps[index - 1 : index + 2]
        if index < 2 or not self._sags or self.deflection(steps[1]) < _SOFTENED * self._elastic * steps[1].factor:
            return None
        loads = np.log([step.factor for step in steps])
        shares = np.diff(loads) / np.diff(np.log([self.deflection(step) for step in steps]))
        if not 0 < shares[0] < _REGAINED <= shares[1]:
            return None
        return float(np.exp(np.interp(_REGAINED, shares, (loads[:-1] + loads[1:]) / 2)))

    def stable_to(self, factor: float) -> float:
        """The last stable load on the way to this one, or infinity if all were."""
        return self._stable_to(sum(step.factor <= factor for step in self.path.steps[1:]))

    def _stable_to(self, last: int) -> float:
        steps = self.path.steps
        return next((steps[index].factor for index in range(last) if not steps[index + 1].state.stable), math.inf)
