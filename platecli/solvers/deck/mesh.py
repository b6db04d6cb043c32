"""The deck scale's mesh: the cross-section's strips, times splines along the deck. In N and mm.

A freedom of the shell has the number (spline) x (freedoms of the cross-section) + (freedom of the cross-section).
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.interpolate import BSpline, PPoly

from platecli.core.deck import Deck, Interval
from platecli.core.framing import pillars_of
from platecli.core.loads import Patch
from platecli.core.walls import Corner, Part
from platecli.solvers.arrays import Array, Indices, Sparse
from platecli.solvers.deck import element
from platecli.solvers.deck.element import DERIVATIVES, Fineness
from platecli.solvers.splines import Basis
from platecli.solvers.strip.element import shape_polynomials
from platecli.solvers.strip.mesh import Mesh, build_mesh
from platecli.solvers.strip.rows import SeparableLoad, rows_of
from platecli.solvers.strip.series import Stretch


class LoadBasis(NamedTuple):
    """Functions along one axis, by their integrals from its start to any points: [point, function]."""

    integrals: Callable[[Array], Array]
    length: float

    def work(self, stretches: Sequence[Stretch], offsets: Array) -> Array:
        """Of loads that are moved by each offset, on each function: [offset, function]. Off the deck they do none."""
        start, end, intensity = np.array(stretches).T
        ends = np.clip(np.add.outer(np.concatenate([end, start]), offsets), 0.0, self.length)
        integrals = self.integrals(ends.ravel()).reshape(len(ends), -1)
        work = (np.concatenate([intensity, -intensity]) @ integrals).reshape(len(offsets), -1)
        return np.asarray(np.where(abs(work) > 1e-11 * abs(work).max(initial=0.0), work, 0.0))

    def within(self, extent: Interval, parts: Sequence[Interval]) -> Array:
        """The work [part, function] of a unit load over this extent, as far as it lies in each part."""
        starts, ends = np.clip(np.transpose(parts), *extent).clip(0.0, self.length)
        return np.asarray(self.integrals(ends) - self.integrals(starts))


def spline_loads(basis: Basis) -> LoadBasis:
    return LoadBasis(BSpline(basis.vector, np.eye(basis.size), basis.degree).antiderivative(), float(basis.knots[-1]))


def along_spans(stations: Sequence[float], degree: int, inside: Sequence[float] = ()) -> Basis:
    """Splines that may kink at each station, with further knots at these shares of the way between two."""
    knots = [start + share * (end - start) for start, end in pairwise(stations) for share in (0.0, *inside)]
    return Basis(np.array([*knots, stations[-1]]), degree, [*stations[1:-1]] * (degree - 1))


class DeckMesh:
    """The plate has one strip in each field, but for an edge on each of the `lines`.

    `stations` are the x of the ends, the cross girders and the pillars. `loaded` are the freedoms of the cross-section
    on which a load on the plate works.
    """

    def __init__(self, deck: Deck, fineness: Fineness, lines: Sequence[float], surfacing: float = 0.0) -> None:
        self.deck = deck
        self.fineness = fineness
        self.lines = lines
        self.section = build_mesh(deck, math.inf, lines, fineness.across, surfacing)
        self.stations = sorted({*deck.supports, *(pillar.x for pillar in pillars_of(deck))})
        self.splines = along_spans(self.stations, fineness.along, fineness.knots)
        self.size = self.splines.size * self.section.size
        self.along = spline_loads(self.splines)
        self.loaded, self.across = _plate_loads(deck, self.section)
        self._ends = np.array(
            [[self.section.corner(strip, xi) for xi in (-1, 1)] for strip in range(len(self.section.strips))]
        )

    def spline_at(self, x: float) -> int:
        """The one that is 1 at this station."""
        return self.stations.index(x) * self.fineness.per_span

    def freedoms(self, splines: Indices | int, of_section: Indices) -> Indices:
        """[spline, freedom of the cross-section]; -1 where a side holds it."""
        numbers = np.add.outer(np.multiply(splines, self.section.size), of_section)
        return np.where(of_section < self.section.size, numbers, -1)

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
        operator = element.response_operator(self.section.strips[strip].kind, self.fineness.across, xi)
        values = np.einsum("dcpf,cp->df", operator, weights)
        derivative, freedom = np.broadcast_arrays(np.arange(DERIVATIVES)[:, None], self.section.freedoms[strip])
        counts = (freedom < self.section.size) & (values != 0)
        shape = DERIVATIVES, self.section.size
        return sparse.csr_array((values[counts], (derivative[counts], freedom[counts])), shape=shape)

    def derivatives(self, x: Array) -> Array:
        """Of every spline: [derivative, point, spline]."""
        return np.array([self.splines(x, order) for order in range(DERIVATIVES)])

    def rows(self, along: Array, across: Sequence[Sparse]) -> Sparse:
        """Readings for a unit of each freedom of the shell: [point along and then reading across, freedom].

        `along` is as `derivatives` gives it, and each of `across` as `across_rows` does.
        """
        stacked = sparse.vstack(across, "csr")
        by_order = [
            sparse.kron(sparse.csr_array(along[order]), stacked[order::DERIVATIVES], "csr")
            for order in range(DERIVATIVES)
        ]
        return sparse.csr_array(sum(by_order[1:], by_order[0]))

    def forces(self, along: Array, across: Array) -> Sparse:
        """The loads [each along and then each across, freedom of the shell], from their work on each axis."""
        row, column = np.nonzero(across)
        shape = len(across), self.section.size
        on_section = sparse.csr_array((across[row, column], (row, self.loaded[column])), shape=shape)
        return sparse.csr_array(sparse.kron(sparse.csr_array(along), on_section, "csr"))

    def moved_loads(self, rows: Iterable[SeparableLoad], xs: Array, ys: Array) -> Sparse:
        """The loads [each x and then each y, freedom of the shell] of the rows, moved by those offsets."""
        none: Sparse = sparse.csr_array((len(xs) * len(ys), self.size))
        each = (self.forces(self.along.work(row.along, xs), self.across.work(row.across, ys)) for row in rows)
        return sum(each, none)

    def loads(self, patches: Sequence[Patch]) -> Sparse:
        """Of patches where they stand: [1, freedom of the shell]."""
        return self.moved_loads(rows_of(patches), np.zeros(1), np.zeros(1))


def _plate_loads(deck: Deck, section: Mesh) -> tuple[Indices, LoadBasis]:
    """The freedoms that deflect the plate, and their shapes across it."""
    strips = [index for index, strip in enumerate(section.strips) if section.walls[strip.wall].part is Part.PLATE]
    strips.sort(key=lambda index: section.corner(index, 0))
    powers = section.degree.bending + 1
    coefficients = np.zeros((powers, len(strips), section.size + 1))
    for number, index in enumerate(strips):
        kind = section.strips[index].kind
        xi = Polynomial([-1.0, 2 / kind.width])  # of the distance from the strip's start
        of_powers = np.array([np.pad((xi**power).coef, (0, powers - power - 1)) for power in range(powers)])
        in_distance = of_powers.T @ shape_polynomials(kind, section.degree)[2]
        np.add.at(coefficients[:, number].T, section.freedoms[index], in_distance[::-1].T)
    loaded = np.flatnonzero(coefficients[:, :, :-1].any(axis=(0, 1)))
    edges = [*(section.corner(index, -1)[0] for index in strips), deck.width]
    return loaded, LoadBasis(PPoly(coefficients[:, :, loaded], edges).antiderivative(), deck.width)
