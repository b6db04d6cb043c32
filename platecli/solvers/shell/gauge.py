"""Reading dents, deflections and stresses off a model. In mm and MPa."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from platecli.core.deck import Interval
from platecli.core.fields import PlateField
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.kinematics import Kinematics
from platecli.solvers.shell.model import Model, prestrain
from platecli.solvers.shell.newton import State
from platecli.solvers.shell.plasticity import surface_stresses
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.section import V, W

_PRECEDENCE = (Part.PLATE, Part.BOTTOM, Part.FLANGE, Part.WEB)
Allowed = Callable[[float], float]  # the limit in a field with this short side


class Dent(NamedTuple):
    """The deepest point of a field, against that field's limit."""

    ratio: float
    depth: float
    x: float
    y: float

    def at_ratio(self, ratio: float) -> "Dent":
        """The same dent, scaled to this ratio."""
        return self._replace(ratio=ratio, depth=self.depth * ratio / self.ratio) if self.ratio else self


NO_DENT = Dent(0.0, 0.0, 0.0, 0.0)


class _Sampled(NamedTuple):
    """A field's sample points, and the operators that give their deflection as across @ grid @ along."""

    field: PlateField
    x: Array
    y: Array
    along: Array
    from_supports: Array
    from_ribs: Array


class Gauge:
    """Measures the fields on a problem's rectangle."""

    def __init__(self, model: Model, problem: Problem) -> None:
        x, y = problem.x, problem.y
        self.model = model
        self.mesh = model.mesh
        deck = self.mesh.deck
        spans = [span for span in pairwise(deck.supports) if x[0] < sum(span) / 2 < x[1]]
        strips = [strip for strip in pairwise(deck.folds) if y[0] < sum(strip) / 2 < y[1]]
        self._fields = [self._sampled(PlateField("", span, strip)) for strip in strips for span in spans]

    def _folded(self, interval: Interval, direction: int) -> Interval:
        """An interval, or its mirror image if that is in the modelled half."""
        size = (self.mesh.deck.length, self.mesh.deck.width)[direction]
        beyond = self.mesh.halved[direction] and interval[0] > size / 2 - 1e-6
        return (size - interval[1], size - interval[0]) if beyond else interval

    def _sampled(self, field: PlateField) -> _Sampled:
        section = self.mesh.section
        start, end = self._folded(field.y, 1)
        index = next(
            index
            for index, (wall, _, _) in enumerate(section.pieces)
            if wall.part is Part.PLATE and abs(wall.start[0] - start) < 1e-4
        )
        x = self.mesh.axis.samples(*self._folded(field.x, 0))
        s = section.axes[index].samples(0.0, end - start)
        rows = section.displacement(index, W, s)
        return _Sampled(field, x, start + s, self.mesh.axis(x).T, rows, rows - self._chord(rows, s, start, end))

    def _chord(self, rows: Array, s: Array, start: float, end: float) -> Array | float:
        """Between a field's two ribs; or level with its one rib, if it overhangs or only half of it is modelled."""
        deck = self.mesh.deck
        if deck.stiffener is None:
            return 0.0
        overhangs = [not edge.supports and not deck.is_web_core for edge in deck.edges[2:]]
        if start < 1e-4 and overhangs[0]:
            return np.asarray(rows[-1])
        if s[-1] < end - start - 1e-4 or (end > deck.width - 1e-4 and overhangs[1]):
            return np.asarray(rows[0])
        share = (s / s[-1])[:, None]
        return np.asarray((1 - share) * rows[0] + share * rows[-1])

    def dent(self, displacements: Array, allowed: Allowed, *, from_ribs: bool = True) -> Dent:
        """The deepest against its limit: measured from the field's ribs, or else from the supports."""
        grid = self.model.grid(displacements)
        dents = []
        for sampled in self._fields:
            depths = abs((sampled.from_ribs if from_ribs else sampled.from_supports) @ grid @ sampled.along)
            row, column = np.unravel_index(np.argmax(depths), depths.shape)
            depth = float(depths[row, column])
            dents.append(
                Dent(depth / allowed(sampled.field.short_side), depth, float(sampled.x[column]), float(sampled.y[row]))
            )
        return max(dents)

    def permanent_set(self, rests: Sequence[State], allowed: Allowed) -> Dent:
        """The deeper of the dents that an unloaded deck has with its global stress and without."""
        return max(self.dent(rest.displacements, allowed) for rest in rests)

    def in_plan(self, displacements: Array) -> tuple[Array, Array, Array]:
        """x, y and the deflection [x, y] of the deepest span's measured fields, with their mirror images."""
        grid = self.model.grid(displacements)
        deck = self.mesh.deck
        depths = [sampled.from_ribs @ grid @ sampled.along for sampled in self._fields]
        deepest = self._fields[int(np.argmax([abs(depth).max() for depth in depths]))]
        row = [pair for pair in zip(self._fields, depths, strict=True) if pair[0].field.x == deepest.field.x]
        x = deepest.x
        y = np.concatenate([sampled.y for sampled, _ in row])
        values = np.concatenate([depth for _, depth in row]).T
        if self.mesh.halved[0] and x[-1] > deck.length / 2 - 1e-6:
            x, values = np.append(x, deck.length - x), np.vstack([values, values])
        if self.mesh.halved[1]:
            y, values = np.append(y, deck.width - y), np.hstack([values, values])
        (x, rows), (y, columns) = (np.unique(places.round(3), return_index=True) for places in (x, y))
        return x, y, values[np.ix_(rows, columns)]

    def _locate(self, x: float, y: float, z: float) -> tuple[float, list[tuple[int, Array]]]:
        """x in the modelled half, and the walls through a point with its distance along each."""
        x = self._folded((x, x), 0)[0]
        y = self._folded((y, y), 1)[0]
        hits = []
        for index, (wall, _, _) in enumerate(self.mesh.section.pieces):
            fraction = wall.nearest((y, z))
            distance = math.dist(wall.at(fraction), (y, z))
            if distance <= wall.thickness / 2 + 0.5:
                hits.append(((_PRECEDENCE.index(wall.part), round(distance, 4)), index, fraction * wall.width))
        inside = -1e-6 <= x <= self.mesh.axis.knots[-1] + 1e-6
        return x, [(index, np.array([s])) for rank, index, s in hits if inside and rank == min(hits)[0]]

    def deflection(self, displacements: Array, x: float, y: float, z: float = 0.0) -> float | None:
        """Downwards, from the supports; None at a point that is in no wall."""
        x, hits = self._locate(x, y, z)
        if not hits:
            return None
        index, s = hits[0]
        section = self.mesh.section
        wall = section.pieces[index].wall
        cos, sin = np.subtract(wall.end, wall.start) / wall.width
        down = cos * section.displacement(index, W, s) + sin * section.displacement(index, V, s)
        return float((down @ self.model.grid(displacements) @ self.mesh.axis(np.array([x])).T)[0, 0])

    def stresses(self, states: Sequence[State], x: float, y: float, z: float = 0.0) -> tuple[Part, Array] | None:
        """[sx sy txy, level] after a sequence of states; on a fold, the mean of both sides."""
        x, hits = self._locate(x, y, z)
        model = self.model
        pieces = self.mesh.section.pieces
        along = self.mesh.axis.derivatives(np.array([x]))
        sides = []
        for index, s in hits:
            across = csr_array(self.mesh.section.gradients(index, s)[:, 0])
            strains_of = Kinematics(across, along, model.sway, (np.ones(1), np.ones(1))).deformation
            wall = pieces[index].wall
            path = [
                strains_of(model.grid(state.displacements + model.imperfection)).strains
                - strains_of(model.grid(model.imperfection)).strains
                + np.pad(prestrain(wall, state.loading.stress), (0, 3))[:, None, None]
                for state in states
            ]
            sides.append(surface_stresses(path, wall.material))
        return (pieces[hits[0][0]].wall.part, np.mean(sides, axis=0)) if hits else None


class StiffenerGauge(Gauge):
    """Measures how far the foot of a problem's stiffener has sunk from its imperfect shape, along one span."""

    def __init__(self, model: Model, problem: Problem) -> None:
        super().__init__(model, problem)
        assert problem.stiffener is not None
        self._y = problem.stiffener
        section = self.mesh.section
        feet = []
        for index, (wall, _, _) in enumerate(section.pieces):
            if wall.part is Part.WEB and abs(wall.start[0] - self._y) < problem.deck.ribs.spacing / 2:
                cos, sin = np.subtract(wall.end, wall.start) / wall.width
                across, normal = (section.displacement(index, way, np.array([wall.width]))[0] for way in (V, W))
                feet.append(sin * across + cos * normal)
        self._foot = np.mean(feet, axis=0)
        self._x = self.mesh.axis.samples(*self._folded(problem.x, 0))
        self._along = self.mesh.axis(self._x).T

    def deflections(self, displacements: Array) -> Array:
        """The foot's deflection at points all along the span."""
        return np.asarray(self._foot @ self.model.grid(displacements) @ self._along)

    def dent(self, displacements: Array, allowed: Allowed, *, from_ribs: bool = False) -> Dent:
        """The largest deflection of the foot, against its limit. It is always measured from the supports."""
        depths = abs(self.deflections(displacements))
        deepest = float(depths.max())
        return Dent(deepest / allowed(self.mesh.short_side), deepest, float(self._x[depths.argmax()]), self._y)

    def permanent_set(self, rests: Sequence[State], allowed: Allowed) -> Dent:
        """What is left once the global stress has gone too, since that bends an imperfect stiffener elastically."""
        return self.dent(rests[-1].displacements, allowed)


def gauge_of(model: Model, problem: Problem) -> Gauge:
    """The gauge for what a problem measures: a dent, or a stiffener's bend."""
    return Gauge(model, problem) if problem.stiffener is None else StiffenerGauge(model, problem)
