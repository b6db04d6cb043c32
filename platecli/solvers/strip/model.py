"""A deck as finite strips: factorised once, then loaded anywhere. Its cross girders are rigid, or short pieces."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.core.walls import Part, is_clear_of_girders
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip import element
from platecli.solvers.strip.element import BX, BY, COMPONENTS, KINDS, SX, Degree, StripSection
from platecli.solvers.strip.mesh import Mesh, W, build_mesh
from platecli.solvers.strip.redundants import Redundants, held_lines
from platecli.solvers.strip.rows import SeparableLoad, rows_of
from platecli.solvers.strip.series import Series, Weights
from platecli.solvers.strip.system import System

MOST_TERMS = 20000
_DIED_OUT = 9.0  # k s, at which (1 + k s) exp(-k s) is a thousandth


class Resolution(NamedTuple):
    """How finely a deck is modelled, in mm. `level` raises the strips' degree and the number of terms together."""

    finest: float  # the smallest side of a print
    lines: tuple[float, ...] = ()  # y of line loads
    level: int = 1
    surfacing: float = 0.0  # the bending stiffness that it adds, over the plate's
    supported: tuple[float, ...] = ()  # y at which the whole deck's cross girders have supports

    def has_pieces(self, deck: Deck) -> bool:
        """Whether the model has its own pieces of the cross girders that bend.

        Round closed ribs it always has. Open ones feel a piece only on the girder's line, which a search can neglect.
        """
        return deck.girders is not None and len(deck.spans) > 1 and (deck.has_hollows or self.level > 1)

    def mesh(self, deck: Deck) -> Mesh:
        degree = Degree(2 + self.level, 5 + 2 * self.level)
        return build_mesh(deck, 0.8 * self.finest, self.lines, degree, self.surfacing)


@dataclass(frozen=True)
class Terms:
    """The cross-section's response to patterns across the deck, term by term."""

    displacements: Array  # [sample, freedom, row, variant]
    components: Array  # [component, row and sample, point, strip, variant]


class StripModel:
    """A linear elastic folded-plate model of a deck with pinned or clamped ends, in N and mm.

    `girders` are the x of the cross girders and of the clamped ends. A "row" is a separable load, a "sample" a solved
    term of the series, and a "variant" one position across the deck.
    """

    def __init__(self, deck: Deck, resolution: Resolution) -> None:
        finest, lines, level, *_ = resolution
        self.deck = deck
        self.mesh = resolution.mesh(deck)
        lines_held = held_lines(deck, self.mesh)
        self.girders = np.array([line.x for line in lines_held])
        terms = math.ceil((8 + 8 * level) * deck.length / finest)
        exact = 2 * len(deck.spans) + level
        terms = min(max(terms, 16 * exact), MOST_TERMS)
        mirrors = deck.edges.x0 is Edge.CLAMPED, deck.edges.x1 is Edge.CLAMPED
        self.series = Series(deck.length, terms, exact, 1 + 1.2 / (1 + level), mirrors)
        self._amplitudes = lru_cache(maxsize=256)(self.series.amplitudes)
        self.system = System(self.mesh, self.series.sampled_k)
        self.xi = np.linspace(-1, 1, 5 + 2 * level)
        self._type = np.float64 if level else np.float32  # the coarsest model is read for thousands of positions
        self._operators = [self.operator(group.kind, self.xi) for group in self.mesh.groups]
        self.on_plate = np.array([wall.part is Part.PLATE for wall in self.mesh.strip_walls])
        self.is_clear = np.array([is_clear_of_girders(deck, wall) for wall in self.mesh.strip_walls])
        self._reach = np.stack([self.reach(strip, self.xi) for strip in range(len(self.mesh.strips))], axis=-1)
        self._centres = self.mesh.points([0])[0, :, 0]
        piece = None
        if resolution.has_pieces(deck):
            from platecli.solvers.girder.piece import girder_piece

            piece = girder_piece(deck, self.mesh, lines, resolution.supported)
        self.redundants = Redundants(lines_held, self.system, self.series, piece and piece.compliance)
        self.driven = self.redundants.on_each_girder(piece.driven) if piece else np.zeros(0)  # [line, freedom, drive]

    def operator(self, kind: StripSection, xi: Array) -> Array:
        """The deflection and stresses at points xi of a strip, for a unit of each freedom.

        Shape (samples, components, points, freedoms).
        """
        return element.response_operator(kind, self.mesh.degree, self.series.sampled_k, xi)

    def reach(self, strip: int, xi: Array) -> Array:
        """The share [sample, point] that counts of what a girder's force does to a wall that it is not welded to.

        It acts on that wall's edges, and dies out as exp(-k s) from them. The strip's polynomials cannot follow that
        for short waves, whose errors would all add up on the girder's line.
        """
        meshed = self.mesh.strips[strip]
        share = meshed.start + (meshed.end - meshed.start) * (xi + 1) / 2
        width = self.mesh.strip_walls[strip].width if self.is_clear[strip] else 0.0
        distance = np.minimum(share, 1 - share) * width
        return np.asarray(np.exp(-((np.outer(self.series.sampled_k, distance) / _DIED_OUT) ** 4)))

    def _of_girders(self, forces: Array) -> Terms:
        terms = self.terms(forces)
        by_girder = terms.components.reshape(COMPONENTS, len(self.girders), -1, *terms.components.shape[2:])
        for _, strips in (group for group in self.mesh.groups if self.is_clear[group.strips].any()):
            by_girder[SX:, ..., strips, :] *= self._reach[:, :, strips, None]
        return terms

    def _prints(self, row: SeparableLoad, ys: Array, kind: StripSection, strips: slice) -> tuple[Array, Array] | None:
        """The xi at which each print starts and ends on each strip, and its pressure; None off the plate.

        Shapes (2, strips, ys, prints) and (strips, 1, 1, prints).
        """
        on_plate = self.on_plate[strips]
        if not on_plate.any():
            return None
        low, high, pressure = np.array(row.across).T
        offset = ys[:, None] - self._centres[strips, None, None]
        xi = np.clip(np.array([low + offset, high + offset]) * (2 / kind.width), -1, 1)
        return xi, np.outer(on_plate, pressure)[:, None, None]

    def _plate_forces(self, row: SeparableLoad, ys: Array) -> Iterator[tuple[slice, Array]]:
        """The consistent loads on each group of plate strips, exact wherever the print lies.

        Shape (strips, local freedoms, ys).
        """
        for kind, strips in self.mesh.groups:
            if prints := self._prints(row, ys, kind, strips):
                (start, end), pressure = prints
                forces = pressure @ element.pressure_vector(kind, self.mesh.degree, start, end)
                yield strips, forces[:, :, 0].transpose(0, 2, 1)

    def kinks(self, row: SeparableLoad, ys: Array, kind: StripSection, strips: slice, xi: Array) -> Array | float:
        """The stresses BX and BY that the strips' polynomials miss at the edges of the prints, in MPa.

        Shape (2, samples, points, strips, ys), or 0.0 for strips that carry no print.
        """
        prints = self._prints(row, ys, kind, strips)
        if prints is None:
            return 0.0
        edges, pressure = prints
        inside = abs(edges) < 1
        shares, stresses = element.kink_stresses(kind, self.mesh.degree, self.series.sampled_k, xi, edges[inside])
        missed = np.zeros((*edges.shape, len(xi)))
        missed[inside] = stresses
        of_prints = (pressure @ (missed[0] - missed[1]))[:, :, 0]
        return np.asarray(np.multiply.outer(shares, of_prints.transpose(2, 0, 1)))

    def load(self, rows: Sequence[SeparableLoad], ys: Array) -> Terms:
        """The cross-section's response to the rows, moved across by each y, with the kinks at their edges."""
        terms = self.terms(self.forces(rows, ys))
        by_row = terms.components.reshape(COMPONENTS, len(rows), -1, *terms.components.shape[2:])
        for index, row in enumerate(rows):
            for kind, strips in self.mesh.groups:
                by_row[BX : BY + 1, index, :, :, strips] += self.kinks(row, ys, kind, strips, self.xi)
        return terms

    def forces(self, rows: Sequence[SeparableLoad], ys: Array) -> Array:
        """The consistent loads of the rows, moved across by each y. Shape (freedoms, rows, ys)."""
        forces = np.zeros((self.mesh.size + 1, len(rows), len(ys)))
        for index, row in enumerate(rows):
            for strips, local in self._plate_forces(row, ys):
                np.add.at(forces[:, index], self.mesh.freedoms[strips], local)
        return forces

    def displacements(self, forces: Array) -> Array:
        """The displacements under `forces`, for each solved term. Shape (samples, *forces.shape)."""
        solved = self.system.solve(forces.reshape(len(forces), -1))
        return solved.reshape(len(solved), *forces.shape)

    def terms(self, forces: Array) -> Terms:
        """The displacements and stresses under `forces` of shape (freedoms, rows, variants), term by term."""
        mesh = self.mesh
        displacements = self.displacements(forces)
        samples, _, rows, variants = displacements.shape
        components = np.empty((COMPONENTS, rows, samples, len(self.xi), len(mesh.strips), variants), self._type)
        for group, operator in zip(mesh.groups, self._operators, strict=True):
            local = mesh.freedoms[group.strips].T
            for row in range(rows):
                gathered = displacements[:, local, row].reshape(samples, 1, len(local), -1)
                response = (operator @ gathered).reshape(samples, COMPONENTS, len(self.xi), -1, variants)
                components[:, row, :, :, group.strips] = response.swapaxes(0, 1)
        return Terms(displacements, components.reshape(COMPONENTS, rows * samples, *components.shape[3:]))

    def amplitudes(self, rows: Sequence[SeparableLoad], xs: Sequence[float]) -> Array:
        """The load amplitudes of the rows moved along by each x in mm: [x, row, term]."""
        return np.array([[self._amplitudes(tuple(row.shifted(x))) for row in rows] for x in xs])

    def responses(
        self, terms: Terms, rows: Sequence[SeparableLoad], amplitudes: Array, reactions: Array, most_variants: int = 1
    ) -> Iterator["Response"]:
        """The response at each x. The girders' `reactions` of several are solved at once."""
        freedoms, girders, _, variants = reactions.shape
        at_once = max(most_variants // variants, 1)
        for first in range(0, len(amplitudes), at_once):
            of_batch = reactions[:, :, first : first + at_once]
            solved = self._of_girders(of_batch.reshape(freedoms, girders, -1)) if girders else None
            for index in range(of_batch.shape[2]):
                part = slice(index * variants, (index + 1) * variants)
                others = [Terms(solved.displacements[..., part], solved.components[..., part])] if solved else []
                yield Response(self, rows, amplitudes[first + index], (terms, *others), of_batch[:, :, index])

    def reactions(self, displacements: Array, amplitudes: Array, drives: Array | None = None) -> Array:
        """The girders' forces on the deck [freedom, girder, x, variant].

        The loads have the `displacements` [sample, freedom, row, variant] and the `amplitudes` [x, row, term].
        The pieces of girder have the `drives` [x, variant, drive].
        """
        held = self.redundants.freedoms
        if not len(held):
            return np.zeros((self.mesh.size + 1, 0, len(amplitudes), displacements.shape[-1]))
        weights = self.series.moving_weights(amplitudes.reshape(-1, self.series.terms), self.girders, displacement=True)
        weights = weights.reshape(*amplitudes.shape[:2], *weights.shape[1:])  # [x, row, girder, sample]
        misfit = np.tensordot(weights, displacements[:, held], ((3, 1), (0, 2))).transpose(1, 2, 0, 3)
        if drives is not None:
            misfit -= np.einsum("gfd,xvd->gfxv", self.driven, drives)
        forces = np.zeros((self.mesh.size + 1, len(self.girders), *misfit.shape[2:]))
        forces[held] = self.redundants.forces(misfit).swapaxes(0, 1)
        return forces

    def respond(self, patches: Sequence[Patch], drives: Array | None = None) -> "Response":
        """The deck under patches where they stand."""
        rows = rows_of(patches)
        terms = self.load(rows, np.zeros(1))
        amplitudes = self.amplitudes(rows, [0.0])
        return next(self.responses(terms, rows, amplitudes, self.reactions(terms.displacements, amplitudes, drives)))

    def reaction(self, patches: Sequence[Patch]) -> float:
        """What the supports carry in N, from the strips' internal forces; a check of equilibrium."""
        mesh = self.mesh
        total = 0.0
        vertical = [W, 4 + W]  # at both edges of a strip
        for row in rows_of(patches):
            moved = self.displacements(self.forces([row], np.zeros(1)))[:, :, 0, 0]
            carried = 0.0
            for group, stiffness in zip(mesh.groups, self.system.stiffness, strict=True):
                internal = (moved[:, mesh.freedoms[group.strips]] @ stiffness).mean(axis=0)
                carried += internal[:, vertical][mesh.freedoms[group.strips][:, vertical] < mesh.size].sum()
            for strips, local in self._plate_forces(row, np.zeros(1)):  # what stands on a side goes straight into it
                carried += local[:, vertical, 0][mesh.freedoms[strips][:, vertical] == mesh.size].sum()
            on_deck = ((min(end, self.deck.length) - max(start, 0.0), scale) for start, end, scale in row.along)
            total += carried * sum(length * scale for length, scale in on_deck if length > 0)
        return float(total)


@dataclass(frozen=True)
class Response:
    """The deck under one position along x of its loads, for each of their positions across."""

    model: StripModel
    rows: Sequence[SeparableLoad]
    amplitudes: Array
    parts: tuple[Terms, ...]  # of the loads, then of the girders' reactions
    reactions: Array  # [freedom, girder, variant]

    def _weights(self, stations: Array) -> Weights:
        return self.model.series.weights(self.amplitudes, self.model.girders, stations)

    def fields(self, stations: Array, steady: "Response | None" = None) -> Array:
        """The deflection (mm) and stresses (MPa) over the whole cross-section, at stations along x.

        `steady` is the response to further loads, which is added to every variant.
        Shape (components, stations, points, strips, variants).
        """
        parts = [part.components for part in self.parts]
        if steady is None:
            return _summed(self._weights(stations), parts)
        amplitudes = np.concatenate([steady.amplitudes, self.amplitudes])
        weights = self.model.series.weights(amplitudes, self.model.girders, stations)
        parts[1:] = [moving + other.components for moving, other in zip(parts[1:], steady.parts[1:], strict=True)]
        rows = len(steady.rows)
        total = _summed(Weights(*(table[:, rows:] for table in weights)), parts)
        total += _summed(Weights(*(table[:, :rows] for table in weights)), [steady.parts[0].components])
        return total

    def at(self, x: float, strip: int, xi: float) -> Array:
        """The deflection (mm) and stresses (MPa) at one point, for loads that were not moved across.

        Shape (components,).
        """
        mesh = self.model.mesh
        point = np.array([xi])
        kind = mesh.strips[strip].kind
        operator = self.model.operator(kind, point)[:, :, 0]
        parts = [
            (operator @ part.displacements[..., 0][:, mesh.freedoms[strip]]).transpose(1, 2, 0) for part in self.parts
        ]
        for of_girders in parts[1:]:
            of_girders[SX:] *= self.model.reach(strip, point)[:, 0]
        for index, row in enumerate(self.rows):
            kinks = self.model.kinks(row, np.zeros(1), kind, slice(strip, strip + 1), point)
            parts[0][BX : BY + 1, index] += np.squeeze(kinks)
        return _summed(self._weights(np.array([x])), [part.reshape(COMPONENTS, -1, 1) for part in parts]).ravel()


def _summed(weights: Weights, parts: Sequence[Array]) -> Array:
    """The sum of the series for the loads and the girders' reactions. Shape (components, stations, ...)."""
    stations = len(weights.normal)
    shape = parts[0].shape[2:]
    total = np.empty((COMPONENTS, stations, math.prod(shape)), parts[0].dtype)
    for table, components in zip(weights, KINDS, strict=True):
        table = table.reshape(stations, -1).astype(total.dtype)
        first = parts[0].shape[1]
        np.matmul(table[:, :first], parts[0].reshape(COMPONENTS, first, -1)[components], out=total[components])
        for part in parts[1:]:
            total[components] += table[:, first:] @ part.reshape(COMPONENTS, part.shape[1], -1)[components]
    return total.reshape(COMPONENTS, stations, *shape)
