"""A deck as finite strips: factorised once, then loaded anywhere. Cross girders enter by the force method."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.loads import Patch
from platecli.core.walls import Part
from platecli.solvers.arrays import Array
from platecli.solvers.strip import element
from platecli.solvers.strip.element import BX, BY, DEFLECTION, SX, TXY, Degree, Kind
from platecli.solvers.strip.mesh import W, build_mesh
from platecli.solvers.strip.rows import Row, rows_of
from platecli.solvers.strip.series import Series, Weights
from platecli.solvers.strip.system import System

MOST_TERMS = 20000
MOST_GIRDER_FORCES = 6000  # their flexibility matrix is dense: 290 MB
_TOO_LARGE = "there are too many strips over too many cross girders; check a narrower part or fewer spans"


class Resolution(NamedTuple):
    """`level` raises the strips' degree and the number of terms together."""

    finest: float  # the smallest side of a print
    lines: tuple[float, ...] = ()  # y of line loads
    level: int = 1


@dataclass(frozen=True)
class Terms:
    """The cross-section's response to patterns across the deck, term by term."""

    displacements: Array  # [sample, freedom, row, variant]
    components: Array  # [component, row and sample, point, strip, variant]


class StripModel:
    def __init__(self, deck: Deck, resolution: Resolution) -> None:
        finest, lines, level = resolution
        self.deck, self.girders = deck, np.array(deck.supports[1:-1])
        self.mesh = build_mesh(deck, 0.8 * finest, lines, Degree(2 + level, 5 + 2 * level))
        if len(self.girders) * len(self.mesh.in_section) > MOST_GIRDER_FORCES:
            raise TooLargeError(_TOO_LARGE)
        terms = math.ceil((8 + 8 * level) * deck.length / finest)
        exact = 2 * len(deck.spans) + level
        self.series = Series(deck.length, min(max(terms, 16 * exact), MOST_TERMS), exact, 1 + 1.2 / (1 + level))
        self.system = System(self.mesh, self.series.sampled_k)
        self.xi = np.linspace(-1, 1, 5 + 2 * level)
        self._operators = [self.operator(group.kind, self.xi) for group in self.mesh.groups]
        self.on_plate = np.array([self.mesh.walls[strip.wall].part is Part.PLATE for strip in self.mesh.strips])
        self._centres = np.array([self.mesh.corner(strip, 0)[0] for strip in range(len(self.mesh.strips))])
        self._no_load = np.zeros((0, self.series.terms))
        self._girder_factor = cho_factor(self._girder_flexibility(), overwrite_a=True) if len(self.girders) else None

    def operator(self, kind: Kind, xi: Array) -> Array:
        return element.response_operator(kind, self.mesh.degree, self.series.sampled_k, xi)

    def _girder_flexibility(self) -> Array:
        held, count = self.mesh.in_section, len(self.girders)
        weights = self.series.weights(self._no_load, self.girders, self.girders).displacement
        matrix = np.empty((count, len(held), count, len(held)))
        for first in range(0, len(held), 32):
            chunk = held[first : first + 32]
            unit = np.zeros((self.mesh.size + 1, len(chunk)))
            unit[chunk, np.arange(len(chunk))] = 1
            moved = np.tensordot(weights, self.system.solve(unit), 1)[:, :, held]
            matrix[:, first : first + 32] = moved.transpose(1, 3, 0, 2)
        return matrix.reshape(count * len(held), -1).T

    def girder_forces(self, misfit: Array) -> Array:
        """[freedom, girder, load] that undo displacements [girder, freedom, load] at the girders."""
        held = self.mesh.in_section
        forces = np.zeros((self.mesh.size + 1, len(self.girders), misfit.shape[-1]))
        if self._girder_factor is not None:
            solved = cho_solve(self._girder_factor, misfit[:, held].reshape(-1, misfit.shape[-1]), check_finite=False)
            forces[held] = -solved.reshape(len(self.girders), len(held), -1).transpose(1, 0, 2)
        return forces

    def _prints(self, row: Row, ys: Array, kind: Kind, strips: slice) -> tuple[Array, Array] | None:
        """Where each print starts and ends on a strip [2, strip, y, print], and its pressure [strip, 1, 1, print]."""
        on_plate = self.on_plate[strips]
        if not on_plate.any():
            return None
        low, high, pressure = np.array(row.across).T
        offset = ys[:, None] - self._centres[strips, None, None]
        xi = np.clip(np.array([low + offset, high + offset]) * (2 / kind.width), -1, 1)
        return xi, np.outer(on_plate, pressure)[:, None, None]

    def _plate_forces(self, row: Row, ys: Array) -> Iterator[tuple[slice, Array]]:
        """[strip, local freedom, y] for each group of plate strips, integrated exactly wherever the print lies."""
        for kind, strips in self.mesh.groups:
            if found := self._prints(row, ys, kind, strips):
                (start, end), pressure = found
                forces = pressure @ element.pressure_vector(kind, self.mesh.degree, start, end)
                yield strips, forces[:, :, 0].transpose(0, 2, 1)

    def kinks(self, row: Row, ys: Array, kind: Kind, strips: slice, xi: Array) -> Array | float:
        """[BX BY, sample, point, strip, y] that the strips' polynomials miss at the edges of the prints."""
        found = self._prints(row, ys, kind, strips)
        if found is None:
            return 0.0
        edges, pressure = found
        inside = abs(edges) < 1
        shares, stresses = element.kink_stresses(kind, self.mesh.degree, self.series.sampled_k, xi, edges[inside])
        missed = np.zeros((*edges.shape, len(xi)))
        missed[inside] = stresses
        return np.asarray(np.multiply.outer(shares, (pressure @ (missed[0] - missed[1]))[:, :, 0].transpose(2, 0, 1)))

    def load(self, rows: Sequence[Row], ys: Array) -> Terms:
        terms = self.terms(self.forces(rows, ys))
        by_row = terms.components.reshape(7, len(rows), -1, *terms.components.shape[2:])
        for index, row in enumerate(rows):
            for kind, strips in self.mesh.groups:
                by_row[BX : BY + 1, index, :, :, strips] += self.kinks(row, ys, kind, strips, self.xi)
        return terms

    def forces(self, rows: Sequence[Row], ys: Array) -> Array:
        """[freedom, row, y] with the rows moved across by each y."""
        forces = np.zeros((self.mesh.size + 1, len(rows), len(ys)))
        for index, row in enumerate(rows):
            for strips, local in self._plate_forces(row, ys):
                np.add.at(forces[:, index], self.mesh.freedoms[strips], local)
        return forces

    def displacements(self, forces: Array) -> Array:
        solved = self.system.solve(forces.reshape(len(forces), -1))
        return solved.reshape(len(solved), *forces.shape)

    def terms(self, forces: Array) -> Terms:
        mesh, moved = self.mesh, self.displacements(forces)
        samples, _, rows, variants = moved.shape
        components = np.empty((7, rows, samples, len(self.xi), len(mesh.strips), variants))
        for group, operator in zip(mesh.groups, self._operators, strict=True):
            local = mesh.freedoms[group.strips].T
            for row in range(rows):
                gathered = moved[:, local, row].reshape(samples, 1, len(local), -1)
                found = (operator @ gathered).reshape(samples, 7, len(self.xi), -1, variants)
                components[:, row, :, :, group.strips] = found.swapaxes(0, 1)
        return Terms(moved, components.reshape(7, rows * samples, *components.shape[3:]))

    def place(self, terms: Terms, rows: Sequence[Row], x: float) -> "Response":
        amplitudes = np.array([self.series.amplitudes(row.shifted(x)) for row in rows])
        if not len(self.girders):
            return Response(self, rows, amplitudes, (terms,))
        weights = self.series.moving_weights(amplitudes, self.girders, displacement=True)
        misfit = sum(np.tensordot(weights[row], terms.displacements[:, :, row], 1) for row in range(len(rows)))
        return Response(self, rows, amplitudes, (terms, self.terms(self.girder_forces(np.asarray(misfit)))))

    def respond(self, patches: Sequence[Patch]) -> "Response":
        rows = rows_of(patches)
        return self.place(self.load(rows, np.zeros(1)), rows, 0.0)

    def reaction(self, patches: Sequence[Patch]) -> float:
        """What the supports carry, from the strips' internal forces: their share of each row's load, over all terms."""
        mesh, total = self.mesh, 0.0
        for row in rows_of(patches):
            moved = self.displacements(self.forces([row], np.zeros(1)))[:, :, 0, 0]
            carried = 0.0
            for group, stiffness in zip(mesh.groups, self.system.stiffness, strict=True):
                internal = (moved[:, mesh.freedoms[group.strips]] @ stiffness).mean(axis=0)
                carried += internal[:, [W, 4 + W]][mesh.freedoms[group.strips][:, [W, 4 + W]] < mesh.size].sum()
            for strips, local in self._plate_forces(row, np.zeros(1)):  # what stands on a side goes straight into it
                carried += local[:, [W, 4 + W], 0][mesh.freedoms[strips][:, [W, 4 + W]] == mesh.size].sum()
            on_deck = ((min(end, self.deck.length) - max(start, 0.0), scale) for start, end, scale in row.along)
            total += carried * sum(length * scale for length, scale in on_deck if length > 0)
        return float(total)


@dataclass(frozen=True)
class Response:
    """The deck under one position along x of its loads, for each of their positions across."""

    model: StripModel
    rows: Sequence[Row]
    amplitudes: Array
    parts: tuple[Terms, ...]  # of the loads, then of the girders' reactions

    def _weights(self, stations: Array) -> Weights:
        return self.model.series.weights(self.amplitudes, self.model.girders, stations)

    def fields(self, stations: Array) -> Array:
        """[component, station, point, strip, variant]."""
        return _summed(self._weights(stations), [part.components for part in self.parts])

    def at(self, x: float, strip: int, xi: float) -> Array:
        """The components at one point, for loads that were not moved across."""
        mesh, point = self.model.mesh, np.array([xi])
        kind = mesh.strips[strip].kind
        operator = self.model.operator(kind, point)[:, :, 0]
        parts = [
            (operator @ part.displacements[..., 0][:, mesh.freedoms[strip]]).transpose(1, 2, 0) for part in self.parts
        ]
        for index, row in enumerate(self.rows):
            parts[0][BX : BY + 1, index] += np.squeeze(
                self.model.kinks(row, np.zeros(1), kind, slice(strip, strip + 1), point)
            )
        return _summed(self._weights(np.array([x])), [part.reshape(7, -1, 1) for part in parts]).ravel()


def _summed(weights: Weights, parts: Sequence[Array]) -> Array:
    stations, shape = len(weights.normal), parts[0].shape[2:]
    total = np.empty((7, stations, math.prod(shape)))
    for table, components in zip(weights, (slice(DEFLECTION, SX), slice(SX, TXY), slice(TXY, 7)), strict=True):
        table, first = table.reshape(stations, -1), parts[0].shape[1]
        np.matmul(table[:, :first], parts[0].reshape(7, first, -1)[components], out=total[components])
        for part in parts[1:]:
            total[components] += table[:, first:] @ part.reshape(7, part.shape[1], -1)[components]
    return total.reshape(7, stations, *shape)
