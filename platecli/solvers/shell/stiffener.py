"""One span of one stiffener in an imperfect shell model: the load that it can carry, and its set. In N and mm."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Interval
from platecli.core.loads import GlobalStress
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import Allowed, Dent
from platecli.solvers.shell.imperfection import Signs, imperfection
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.model import Model
from platecli.solvers.shell.newton import Loading, Newton, at_rest
from platecli.solvers.shell.path import End, Path, Step
from platecli.solvers.shell.section import V, W
from platecli.solvers.shell.standing import SetAnalysis
from platecli.solvers.shell.stiffener_mesh import stiffener_mesh

DEEPEST = 1 / 40  # of the span: a flexible deck can become a net without ever halving its stiffness
_GROWTH = 0.35  # of the loads' work in a step
_REGAINED = 0.9  # tangent over secant stiffness: a deck that has softened and is back at this hangs as a net
_SOFTENED = 1.25  # times the elastic deflection: before that, a deck only stiffens after a local buckle
_CLOSE = 0.03  # two states whose loads differ by less than this share are interpolated


class Capacity(NamedTuple):
    """A factor on the loads. With an `end` other than a peak or a net, the path stopped and the capacity is higher."""

    factor: float
    end: End | None  # None at the limit on the deflection
    stable_to: float  # the model had a way to buckle beyond this factor, which its path did not take


class StiffenerGauge:
    """Measures how far the foot of the stiffener on the line y has sunk, along one span."""

    def __init__(self, model: Model, span: Interval, y: float) -> None:
        self._model = model
        self._y = y
        mesh = model.mesh
        feet = []
        for index, (wall, _, _) in enumerate(mesh.section.pieces):
            if wall.part is Part.WEB and abs(wall.start[0] - y) < mesh.deck.ribs.spacing / 2:
                cos, sin = np.subtract(wall.end, wall.start) / wall.width
                across, normal = (mesh.section.displacement(index, way, np.array([wall.width]))[0] for way in (V, W))
                feet.append(sin * across + cos * normal)
        self._foot = np.mean(feet, axis=0)
        is_mirrored = mesh.halved[0] and span[0] > mesh.deck.length / 2 - 1e-6
        self.x = mesh.axis.samples(*(sorted(mesh.deck.length - x for x in span) if is_mirrored else span))
        self._along = mesh.axis(self.x).T

    def deflections(self, displacements: Array) -> Array:
        """At each of the points `x`."""
        return np.asarray(self._foot @ self._model.grid(displacements) @ self._along)

    def dent(self, displacements: Array, allowed: Allowed) -> Dent:
        """The largest, against its limit."""
        depths = abs(self.deflections(displacements))
        deepest = float(depths.max())
        return Dent(deepest / allowed(self._model.mesh.short_side), deepest, float(self.x[depths.argmax()]), self._y)


class StiffenerAnalysis(SetAnalysis):
    """The global stress comes first and is held. The set is what is left once that has gone too."""

    gauge: StiffenerGauge

    def __init__(self, problem: Problem, y: float, signs: Signs, scale: float) -> None:
        mesh = stiffener_mesh(problem, y, scale)
        model = Model(mesh, imperfection(mesh, problem.x, y, signs))
        new = at_rest(model, GlobalStress())
        stressed = Loading(new.loading.forces, problem.stress)
        start = Newton(model).follow(new, stressed) if any(problem.stress) else new
        path = Path(model, start or new, model.loads(problem.patches), past_buckling=True, growth=_GROWTH)
        if start is None:
            path.end = End.UNSTABLE
        super().__init__(problem, path, StiffenerGauge(model, problem.x, y))
        elastic = self.gauge.deflections(path.linear)
        self._station = int(elastic.argmax())
        self._sags = elastic.max() > -elastic.min()  # otherwise the loads on the next span lift it
        self._elastic = float(elastic.max())
        self._deepest = DEEPEST * (problem.x[1] - problem.x[0])

    def permanent_set(self, step: Step, allowed: Allowed) -> Dent | None:
        """Measured from the imperfect shape. None if the deck cannot be unloaded."""
        rests = self.unloaded(step)
        return self.gauge.dent(rests[-1].displacements, allowed) if rests else None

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

        def excess(step: Step) -> float:
            return (1 + deeper) * self.deflection(step) - self.deflection_limit(step.factor)

        path = self.path
        index = 0
        while index + 1 < len(path.steps) or (path.end is None and path.peak < enough):
            if index + 1 == len(path.steps):
                path.advance()
                continue
            low, high = path.steps[index : index + 2]
            if high.factor < low.factor:
                return Capacity(low.factor, End.COLLAPSE, self._stable_to(index))
            knee = self._knee(excess, low, high) if excess(high) > 0 else math.inf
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

    def _knee(self, excess: Callable[[Step], float], low: Step, high: Step) -> float:
        """By false position. The load is concave in the deflection, so the last chord errs on the safe side."""
        for _ in range(3):
            fraction = excess(low) / (excess(low) - excess(high))
            if high.factor < (1 + _CLOSE) * low.factor or not 0.1 < fraction < 0.9:
                break
            if (middle := self.path.between(low, high, fraction)) is None:
                break
            low, high = (low, middle) if excess(middle) > 0 else (middle, high)
        fraction = excess(low) / (excess(low) - excess(high))
        return low.factor + fraction * (high.factor - low.factor)
