"""Reading displacements and stresses off a model."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.walls import Part
from platecli.solvers.arrays import Array
from platecli.solvers.shell.model import ORDERS_ALONG, Model, strains_of
from platecli.solvers.shell.plasticity import Steel, surface_stresses
from platecli.solvers.shell.section import V, W

_PRECEDENCE = (Part.PLATE, Part.BOTTOM, Part.FLANGE, Part.WEB)
Allowed = Callable[[float, float], float]  # the limit of a field with this short side and this span


class Dent(NamedTuple):
    """The deepest point of a field, measured from its ribs, against that field's limit."""

    ratio: float
    depth: float
    x: float
    y: float


class _Field(NamedTuple):
    x: Array
    y: Array
    along: Array
    across: Array
    sides: tuple[float, float]  # short side, span


class Gauge:
    """Measures the fields in the fine part of the mesh."""

    def __init__(self, model: Model) -> None:
        self.model, problem = model, model.problem
        deck, self._fields = problem.deck, []
        spans = [span for span in pairwise(deck.supports) if problem.x[0] < sum(span) / 2 < problem.x[1]]
        strips = pairwise(sorted({0.0, *deck.web_lines, deck.width}))
        for strip in (each for each in strips if problem.y[0] < sum(each) / 2 < problem.y[1]):
            for span in spans:
                a, b = span[1] - span[0], strip[1] - strip[0]
                x = model.axis.samples(*self._folded(span, 0))
                self._fields.append(_Field(x, *self._across(x, *self._folded(strip, 1)), (min(a, b), a)))

    def _folded(self, interval: tuple[float, float], direction: int) -> tuple[float, float]:
        """An interval, or its mirror image if that is in the modelled half."""
        size = (self.model.problem.deck.length, self.model.problem.deck.width)[direction]
        beyond = self.model.halved[direction] and interval[0] > size / 2 - 1e-6
        return (size - interval[1], size - interval[0]) if beyond else interval

    def _across(self, x: Array, start: float, end: float) -> tuple[Array, Array, Array]:
        section, deck = self.model.section, self.model.problem.deck
        index = next(
            index
            for index, (wall, _, _) in enumerate(section.pieces)
            if wall.part is Part.PLATE and abs(wall.start[0] - start) < 1e-4
        )
        s = section.axes[index].samples(0.0, end - start)
        rows = section.displacement(index, W, s)
        if deck.stiffener:
            overhangs = [not edge.supports and not deck.is_web_core for edge in deck.edges[2:]]
            cut = s[-1] < end - start - 1e-4
            level = (
                1.0
                if start < 1e-4 and overhangs[0]
                else 0.0
                if cut or (end > deck.width - 1e-4 and overhangs[1])
                else None
            )
            share = (s / s[-1] if level is None else np.full(len(s), level))[:, None]
            rows = rows - (1 - share) * rows[0] - share * rows[-1]
        return start + s, self.model.axis(x).T, rows

    def dent(self, displacements: Array, allowed: Allowed) -> Dent:
        grid, found = self.model.grid(displacements), []
        for field in self._fields:
            depths = abs(field.across @ grid @ field.along)
            row, column = np.unravel_index(np.argmax(depths), depths.shape)
            depth = float(depths[row, column])
            found.append(Dent(depth / allowed(*field.sides), depth, float(field.x[column]), float(field.y[row])))
        return max(found)

    def _locate(self, x: float, y: float, z: float) -> tuple[float, list[tuple[int, Array]]]:
        """x in the modelled half, and the walls through a point with its distance along each."""
        (x, _), (y, _) = self._folded((x, x), 0), self._folded((y, y), 1)
        hits = []
        for index, (wall, _, _) in enumerate(self.model.section.pieces):
            fraction = wall.nearest((y, z))
            distance = math.dist(wall.at(fraction), (y, z))
            if distance <= wall.thickness / 2 + 0.5:
                hits.append(((_PRECEDENCE.index(wall.part), round(distance, 4)), index, fraction * wall.width))
        inside = -1e-6 <= x <= self.model.axis.knots[-1] + 1e-6
        return x, [(index, np.array([s])) for rank, index, s in hits if inside and rank == min(hits)[0]]

    def deflection(self, displacements: Array, x: float, y: float, z: float = 0.0) -> float | None:
        """Downwards, from the supports; None at a point that is in no wall."""
        x, hits = self._locate(x, y, z)
        if not hits:
            return None
        (index, s), section = hits[0], self.model.section
        wall = section.pieces[index].wall
        cos, sin = np.subtract(wall.end, wall.start) / wall.width
        down = cos * section.displacement(index, W, s) + sin * section.displacement(index, V, s)
        return float((down @ self.model.grid(displacements) @ self.model.axis(np.array([x])).T)[0, 0])

    def stresses(self, path: Sequence[Array], x: float, y: float, z: float = 0.0) -> tuple[Part, Array] | None:
        """[sx sy txy, level] after a sequence of displacements; on a fold, the mean of both sides."""
        x, hits = self._locate(x, y, z)
        model, found = self.model, []
        along = np.array([model.axis(np.array([x]), order)[0] for order in range(3)])[ORDERS_ALONG]
        for index, s in hits:
            across, offset = model.section.gradients(index, s)[:, 0], np.pad(model.prestrain(index), (0, 3))
            gradients = [((across @ model.grid(each)) * along).sum(axis=1, keepdims=True) for each in path]
            steel = Steel.of([model.section.pieces[index].wall.material], np.zeros(1, np.intp))
            found.append(
                surface_stresses([strains_of(each, model.sway) + offset[:, None] for each in gradients], steel)
            )
        return (model.section.pieces[hits[0][0]].wall.part, np.mean(found, axis=0)[..., 0]) if hits else None
