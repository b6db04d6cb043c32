"""The deck scale's mesh: the cross-section's strips, times splines along the deck. In N and mm.

A freedom of the shell has the number (spline) x (freedoms of the cross-section) + (freedom of the cross-section).
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.framing import pillars_of
from platecli.core.loads import Patch
from platecli.core.walls import Corner, Part
from platecli.solvers.deck import element
from platecli.solvers.deck.element import Fineness
from platecli.solvers.deck.sparse_rows import kron_sum, stacked
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.splines import Basis
from platecli.solvers.numerics.surfaces import LoadBasis
from platecli.solvers.strip.element import DERIVATIVES
from platecli.solvers.strip.mesh import Mesh, W, build_mesh
from platecli.solvers.strip.plate_loads import plate_loads
from platecli.solvers.strip.rows import SeparableLoad, rows_of


def spline_loads(basis: Basis) -> LoadBasis:
    return LoadBasis(basis.functions.antiderivative(), float(basis.knots[-1]))


def along_spans(stations: Sequence[float], degree: int, inside: Sequence[float] = ()) -> Basis:
    """Splines that may kink at each station, with further knots at these shares of the way between two."""
    knots = [start + share * (end - start) for start, end in pairwise(stations) for share in (0.0, *inside)]
    return Basis(np.array([*knots, stations[-1]]), degree, [*stations[1:-1]] * (degree - 1))


class ShellMesh:
    """The strips of a `section`, times `splines`. A load on the plate works on the section's `loaded` freedoms."""

    def __init__(self, deck: Deck, section: Mesh, splines: Basis) -> None:
        self.deck = deck
        self.section = section
        self.splines = splines
        self.size = splines.size * section.size
        self.along = spline_loads(splines)
        self.loaded, self.across = plate_loads(section)
        self._ends = section.points([-1, 1]).swapaxes(0, 1)
        self._is_web = np.array([wall.part is Part.WEB for wall in section.strip_walls])

    def at_depths(self, y: float) -> Indices:
        """The cross-section's freedoms in z on the upright web at y."""
        is_there = self._is_web & (abs(self._ends[:, :, 0] - y) < 1e-6).all(axis=1)
        return np.unique(self.section.freedoms[is_there][:, [W, 4 + W]])

    def in_girder(self, y: float) -> Indices:
        """The cross-section's freedoms in z on the web of any longitudinal girder at y."""
        has_girder = any(abs(line - y) < 1e-6 for line, _ in self.deck.longitudinal_girders)
        return self.at_depths(y) if has_girder else np.zeros(0, np.intp)

    def freedoms(self, splines: Indices | int, of_section: Indices) -> Indices:
        """[spline, freedom of the cross-section]; -1 where a side holds it."""
        numbers = np.add.outer(np.multiply(splines, self.section.size), of_section)
        return np.where(of_section < self.section.size, numbers, -1)

    def on_plate(self) -> Indices:
        """The freedoms that a load on the plate works on: [spline, loaded freedom of the cross-section]."""
        return self.freedoms(np.arange(self.splines.size), self.loaded)

    def strip_at(self, point: Corner, direction: Corner) -> tuple[int, float]:
        """The strip through a point of the cross-section that runs this way, and the point's xi in it."""
        middle = self._ends.mean(axis=1)
        half = (self._ends[:, 1] - self._ends[:, 0]) / 2
        xi = ((point - middle) * half).sum(axis=1) / (half * half).sum(axis=1)
        distance = np.hypot(*(middle + xi.clip(-1, 1)[:, None] * half - point).T)
        is_parallel = half @ direction > 0.999 * np.hypot(*half.T)
        strip = int(np.where(is_parallel, distance, np.inf).argmin())
        return strip, float(xi[strip])

    def across_rows(self, strip: int, xi: Array, weights: Array) -> Sparse:
        """The sum of the components at points of a strip, with weights [component, point].

        It is for a unit of each derivative of each freedom of the cross-section: shape (derivatives, freedoms).
        """
        operator = element.response_operator(self.section.strips[strip].kind, self.section.degree, xi)
        values = np.einsum("dcpf,cp->df", operator, weights)
        derivative, freedom = np.broadcast_arrays(np.arange(DERIVATIVES)[:, None], self.section.freedoms[strip])
        counts = (freedom < self.section.size) & (values != 0)
        shape = DERIVATIVES, self.section.size
        return sparse.csr_array((values[counts], (derivative[counts], freedom[counts])), shape=shape)

    def derivatives(self, x: Array) -> Array:
        """The derivatives of every spline: [derivative, point, spline]."""
        return np.array([self.splines(x, order) for order in range(DERIVATIVES)])

    def rows(self, along: Array, across: Sequence[Sparse]) -> Sparse:
        """Readings for a unit of each freedom of the shell: [point along and then reading across, freedom].

        `along` is as `derivatives` gives it, and each of `across` as `across_rows` does.
        """
        readings = stacked(across)
        return kron_sum((along[order], readings[order::DERIVATIVES]) for order in range(DERIVATIVES))

    def forces(self, along: Array, across: Array) -> Sparse:
        """The loads [each along and then each across, freedom of the shell], from their work on each axis."""
        row, column = np.nonzero(across)
        shape = len(across), self.section.size
        on_section = sparse.csr_array((across[row, column], (row, self.loaded[column])), shape=shape)
        return kron_sum([(along, on_section)])

    def moved_loads(self, rows: Iterable[SeparableLoad], xs: Array, ys: Array) -> Sparse:
        """The loads [each x and then each y, freedom of the shell] of the rows, moved by those offsets."""
        none: Sparse = sparse.csr_array((len(xs) * len(ys), self.size))
        each = (self.forces(self.along.work(row.along, xs), self.across.work(row.across, ys)) for row in rows)
        return sum(each, none)

    def loads(self, patches: Sequence[Patch]) -> Sparse:
        """The forces of patches where they stand: [1, freedom of the shell]."""
        return self.moved_loads(rows_of(patches), np.zeros(1), np.zeros(1))


class DeckMesh(ShellMesh):
    """The plate has one strip in each field, but for an edge on each of the `lines`.

    `stations` are the x of the ends, the cross girders and the pillars.
    """

    def __init__(self, deck: Deck, fineness: Fineness, lines: Sequence[float], surfacing: float = 0.0) -> None:
        self.fineness = fineness
        self.lines = lines
        self.stations = sorted({*deck.supports, *(pillar.x for pillar in pillars_of(deck))})
        section = build_mesh(deck, math.inf, lines, fineness.across, surfacing)
        super().__init__(deck, section, along_spans(self.stations, fineness.along, fineness.knots))

    def spline_at(self, x: float) -> int:
        """The number of the spline that is 1 at this station."""
        return self.stations.index(x) * self.fineness.per_span
