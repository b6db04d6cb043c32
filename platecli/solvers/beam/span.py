"""One span of a stiffener with its effective plating, as part of a continuous beam (Zhang 1994, section 6.4).

Units are N and mm. Utilisations are without a partial factor, and to first order.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import GlobalStress
from platecli.core.names import Edge
from platecli.solvers.beam.column import BOW, Moments, first_yield_moments, layer
from platecli.solvers.beam.continuous import (
    Beam,
    Effects,
    SpanLoads,
    bending_deflection,
    effects,
    span_loads,
    with_shear,
)
from platecli.solvers.beam.resistance import BeamSection, ZeroMoments, beam_section, least_inertia
from platecli.solvers.numerics.arrays import Array

RESTRAINED_LENGTH = 0.7  # of the span, between the points of zero moment
BENDING_EQUATION = (
    "γm m (1 + 2e/(1 − e)) + (N L)/(1000 (1 − e) M_sag) ≤ 1,  e = N/N_Euler\n"
    "m_0 = M_free/(M_sag + M_hog), where M_hog falls to nothing towards a pinned end\n"
    "m = m_0 up to v = m_0/2; above that, m_0/m + s (2v/m − 1)² = 1, but m ≤ m_0/(1 − s)\n"
    "M_sag and M_hog are for the strength that the global stress leaves"
)
_LEAST_MOMENT = 1.0  # a hinge that the global stress uses up still ranks the positions
_STATIONS = np.linspace(0, 1, 161)


class Effect(Enum):
    """What is read along a span."""

    MECHANISM = auto()  # free moment over the work of the three hinges, for a sagging hinge at the station (eq. 6.9)
    BENDING = auto()  # the same, with every hinge as weakened by shear as the worse end's
    SHEAR = auto()  # the force at each end
    SAGGING = auto()  # the elastic moment (eq. 6.6)
    HOGGING = auto()
    DEFLECTION = auto()  # from bending and shear


class Largest(NamedTuple):
    """An effect at its worst station, x along the whole deck, and all the force on the span."""

    value: float
    x: float
    force: float


class Fibre(NamedTuple):
    """The top or the bottom of one part of a section: its bending stress, and the stress that it may have."""

    stress: float
    modulus: float
    limit: float

    def utilisation(self, held: float) -> float:
        """The utilisation of the bending, while a global stress along the stiffener is held."""
        return abs(self.stress) / (self.limit - math.copysign(1.0, self.stress) * held)


class StiffenerSpan(NamedTuple):
    """One span of the deck's stiffeners."""

    deck: Deck
    beam: Beam
    number: int
    section: BeamSection
    stress: GlobalStress

    @property
    def length(self) -> float:
        """The length between its two supports."""
        return self.beam.spans[self.number]

    @property
    def extent(self) -> Interval:
        """x of its two supports."""
        supports = self.deck.supports
        return supports[self.number], supports[self.number + 1]

    @property
    def restrained(self) -> tuple[bool, bool]:
        """Whether each end has a hogging hinge."""
        return self.beam.restrained(self.number)

    def loaded(self, starts: Array, ends: Array, forces: Array) -> "LoadedSpan":
        """The span under prints [position, print]. It has even stations, and one under the centre of each print.

        Point loads have their largest moments under themselves, so a search among them needs few of the latter.
        """
        loads = span_loads(self.beam, self.number, starts, ends, forces)
        even = _STATIONS[:: 1 if len(starts) == 1 else 16 if loads.extent.any() else 40] * self.length
        stations = np.empty((len(starts), len(even) + starts.shape[1]))
        stations[:, : len(even)] = even
        stations[:, len(even) :] = loads.centre
        return LoadedSpan(self, loads, effects(loads, stations))

    @property
    def bending_stiffness(self) -> float:
        """The bending stiffness EI, in N mm2."""
        return self.deck.material.youngs_modulus * self.section.elastic.inertia

    @property
    def shear_stiffness(self) -> float:
        """The webs' G A_v, in N."""
        return self.deck.ribs.material.shear_modulus * self.section.shear_area

    @property
    def compression(self) -> float:
        """N: the force of the global compression on the stiffener and its plate, with the overhang of a free side."""
        deck = self.deck
        width = deck.ribs.spacing * (1.5 if Edge.FREE in deck.edges[2:] else 1.0)
        area = self.section.elastic.area + (width - self.section.effective_width) * deck.thickness
        return max(0.0, -self.stress.x) * area

    @property
    def euler_ratio(self) -> float:
        """e: that force over the Euler load of a pinned span."""
        return self.compression * self.length**2 / (math.pi**2 * self.bending_stiffness)

    @property
    def bending_reserve(self) -> float:
        """The share of its resistance that the compression leaves for the loads' first-order moments.

        The compression acts on the bow, and on twice the loads' elastic deflection, at which a stiffener is taken to
        have collapsed. It magnifies both by 1 / (1 - e).
        """
        e = self.euler_ratio
        if e >= 1 or min(self.section.sagging, self.section.hogging) <= 0:
            return 0.0
        bow = self.compression * BOW * self.length / ((1 - e) * self.section.sagging)
        return max(1 - bow, 0.0) / (1 + 2 * e / (1 - e))

    @property
    def elastic_reserve(self) -> float:
        """The share that the compression leaves an elastic stiffener, whose bow counts against its first yield."""
        e = self.euler_ratio
        first_yield = min(self.section.first_yield)
        if e >= 1 or first_yield <= 0:
            return 0.0
        return max(1 - e - self.compression * BOW * self.length / first_yield, 0.0)

    @property
    def tension_stiffness(self) -> float:
        """How much a global tension stiffens a pinned span, as it does a string, over the span's own stiffness."""
        return self._replace(stress=GlobalStress(-self.stress.x)).euler_ratio

    @property
    def neighbours_stiffness(self) -> float:
        """How stiffly the plate hangs a stiffener from its neighbours, over the stiffener's own stiffness.

        For a deflection that is a half sine wave. A continuous strip resists the settlement of one support with
        14.4 D / g^3, and by twisting with about 4.8 D (pi / L)^2 / g, where g is the gap between two stiffeners.
        """
        deck = self.deck
        gap = deck.ribs.spacing - deck.ribs.top_width
        wave_number = math.pi / _effective_length(self.beam, self.number)
        plate = deck.material.plate_rigidity(deck.thickness) * (14.4 / gap**3 + 4.8 * wave_number**2 / gap)
        return plate * (1 / (self.bending_stiffness * wave_number**4) + 1 / (self.shear_stiffness * wave_number**2))

    def outer_fibres(self, moment: float, limits: Sequence[float]) -> Iterator[Fibre]:
        """The outer fibres of each block under a sagging moment, with that block's limit. Tension is positive."""
        elastic = self.section.elastic if moment >= 0 else self.section.over_support
        for block, limit in zip(self.section.blocks, limits, strict=True):
            stiffer = block.material.youngs_modulus / self.deck.material.youngs_modulus
            for distance in filter(None, (block.top - elastic.centroid, block.bottom - elastic.centroid)):
                modulus = elastic.inertia / (stiffer * distance)
                yield Fibre(moment / modulus, abs(modulus), limit)

    def first_yield(self) -> Moments:
        """The moments at which the nominal stress and the global stress together reach yield, by von Mises."""
        plate, *walls = self.section.blocks
        layers = [layer(plate, self.stress, plate.material.yield_strength)]
        layers += [layer(wall, GlobalStress(self.stress.x), wall.material.yield_strength) for wall in walls]
        return first_yield_moments(layers, self.section.elastic, self.section.over_support)


def _effective_length(beam: Beam, number: int) -> float:
    return beam.spans[number] * (RESTRAINED_LENGTH if any(beam.restrained(number)) else 1.0)


def _hogging_length(beam: Beam, number: int) -> float:
    """A quarter of each span beside a support, at the end where that is less. A clamped end is a mirror."""
    ends = zip((max(number - 1, 0), min(number + 1, len(beam.spans) - 1)), beam.restrained(number), strict=True)
    beside = [beam.spans[other] for other, is_restrained in ends if is_restrained]
    return (beam.spans[number] + min(beside, default=math.inf)) / 4


def stiffener_spans(deck: Deck, stress: GlobalStress) -> list[StiffenerSpan]:
    """The spans that are checked, with a global stress that is held."""
    beam = Beam(deck.spans, (deck.edges.x0 is Edge.CLAMPED, deck.edges.x1 is Edge.CLAMPED))
    spans = []
    for number in deck.checked_numbers:
        lengths = ZeroMoments(_effective_length(beam, number), _hogging_length(beam, number))
        section = beam_section(deck, deck.spans[number], lengths, stress)
        spans.append(StiffenerSpan(deck, beam, number, section, stress))
    return spans


def least_modulus(deck: Deck) -> float:
    """The elastic section modulus of a stiffener with its effective plating, in the span where that is least."""
    return min(span.section.elastic.modulus for span in stiffener_spans(deck, GlobalStress()))


def axial_ratio(deck: Deck, stress: GlobalStress) -> float:
    """The share of the strength of plate or stiffener that the global stress takes, whichever is more."""
    return max(stress.von_mises / deck.material.yield_strength, abs(stress.x) / deck.ribs.material.yield_strength)


@dataclass(frozen=True)
class LoadedSpan:
    """A span under many positions of its loads."""

    span: StiffenerSpan
    loads: SpanLoads
    effects: Effects

    @cached_property
    def _mechanism(self) -> Array:
        section = self.span.section
        sagging = max(section.sagging, _LEAST_MOMENT)
        if section.has_hinges:
            return self._over_hinges(sagging, section.hogging)
        return np.maximum(self.effects.moment / sagging, -self.effects.moment / max(section.hogging, _LEAST_MOMENT))

    def _over_hinges(self, sagging: float, hogging: float) -> Array:
        first, second = self.span.restrained
        at_station = hogging * (first + (second - first) / self.span.length * self.effects.stations)
        return self.effects.free_moment / (sagging + at_station)

    def at_hinge(self) -> tuple[float, float, float]:
        """Where bending is worst, at the first position: the moment, its share m_0 and the shear's share v.

        The moment is the free one, or without hinges the elastic one.
        """
        station = self._bending()[0].argmax()
        moments = self.effects.free_moment if self.span.section.has_hinges else self.effects.moment
        shear = np.broadcast_to(self._shear_at_collapse(), moments.shape)
        return float(moments[0, station]), float(self._mechanism[0, station]), float(shear[0, station])

    def with_full_hinges(self) -> float:
        """The mechanism's utilisation at the first position, if every hinge had the whole plastic moment."""
        plastic_moment = self.span.section.elastic.plastic_moment
        return float(self._over_hinges(plastic_moment, plastic_moment)[0].max())

    def _shear_at_collapse(self) -> Array:
        """The shear at collapse over the web's resistance, for each position."""
        section = self.span.section
        if not section.has_hinges:
            return np.asarray(abs(self.effects.shear).max(axis=1, keepdims=True) / section.shear)
        first, second = self.span.restrained
        from_hinges = self._mechanism * ((first - second) * section.hogging / self.span.length)
        free_shear = self.effects.free_shear
        return np.asarray(np.maximum(free_shear[:, :1] + from_hinges, free_shear[:, 1:] - from_hinges) / section.shear)

    def _bending(self) -> Array:
        return with_shear(self._mechanism, self._shear_at_collapse(), self.span.section.web_share)

    def _deflection(self) -> Array:
        deck = self.span.deck
        bending_stiffness = deck.material.youngs_modulus * least_inertia(deck, self.span.section.effective_width)
        bending = bending_deflection(self.loads, self.effects.stations) / bending_stiffness
        return abs(bending + self.effects.free_moment / self.span.shear_stiffness)

    def along(self, effect: Effect) -> Array:
        """An effect [position, station]."""
        match effect:
            case Effect.MECHANISM:
                return self._mechanism
            case Effect.BENDING:
                return self._bending()
            case Effect.SHEAR:
                return abs(self.effects.shear)
            case Effect.SAGGING:
                return self.effects.moment
            case Effect.HOGGING:
                return -self.effects.moment
            case Effect.DEFLECTION:
                return self._deflection()

    def largest(self, effect: Effect) -> Largest:
        """An effect's highest value at the first position."""
        values = self.along(effect)[0]
        station = int(values.argmax())
        x = station * self.span.length if effect is Effect.SHEAR else float(self.effects.stations[0, station])
        start = self.span.deck.supports[self.span.number]
        return Largest(float(values[station]), start + x, float(self.loads.force[0].sum()))
