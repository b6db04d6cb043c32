"""One span of a stiffener with its effective plating, as part of a continuous beam (Zhang 1994, section 6.4).

Units are N and mm. Utilisations are without a partial factor and without the global stress.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress
from platecli.core.names import Edge
from platecli.solvers.arrays import Array
from platecli.solvers.beam import Beam, Effects, SpanLoads, bending_deflection, effects, span_loads, with_shear
from platecli.solvers.beam_section import BeamSection, beam_section, least_inertia

RESTRAINED_LENGTH = 0.7  # of the span, between the points of zero moment
BENDING_EQUATION = (
    "γm m ≤ (1 − γm n)(1 − e),  n = σ_global/fy,  e = N/N_Euler\n"
    "m = M_free / (M_sag + M_hog at that point), raised where V > V_R/2 by (2 V/V_R − 1)² of the web's share"
)
_STATIONS = np.linspace(0, 1, 161)


class Effect(Enum):
    """What is read along a span."""

    MECHANISM = auto()  # free moment over the work of the three hinges, for a sagging hinge at the station (eq. 6.9)
    BENDING = auto()  # the same, with every hinge as weakened by shear as the worse end's
    SHEAR = auto()  # the force at each end
    MOMENT = auto()  # elastic, either way (eq. 6.6)
    DEFLECTION = auto()  # from bending and shear


class Largest(NamedTuple):
    """An effect at its worst station, x along the whole deck, and all the force on the span."""

    value: float
    x: float
    force: float


class StiffenerSpan(NamedTuple):
    """One span of the deck's stiffeners."""

    deck: Deck
    beam: Beam
    number: int
    section: BeamSection

    @property
    def length(self) -> float:
        """Between its two supports."""
        return self.beam.spans[self.number]

    @property
    def restrained(self) -> tuple[bool, bool]:
        """Whether each end has a hogging hinge."""
        return self.beam.restrained(self.number)

    def loaded(self, starts: Array, ends: Array, forces: Array) -> "LoadedSpan":
        """Under prints [position, print]. The stations are one under the centre of each print, and even ones.

        Point loads have their largest moments under themselves, so a search among them needs few of the latter.
        """
        loads = span_loads(self.beam, self.number, starts, ends, forces)
        even = _STATIONS[:: 1 if len(starts) == 1 else 16 if loads.extent.any() else 40] * self.length
        stations = np.empty((len(starts), len(even) + starts.shape[1]))
        stations[:, : len(even)] = even
        stations[:, len(even) :] = loads.centre
        return LoadedSpan(self, loads, effects(loads, stations))

    def euler_ratio(self, stress: GlobalStress) -> float:
        """Global compression, on the whole spacing, over the Euler load of a pinned span."""
        deck = self.deck
        area = self.section.elastic.area + (deck.ribs.spacing - self.section.effective_width) * deck.thickness
        critical = math.pi**2 * deck.material.youngs_modulus * self.section.elastic.inertia / self.length**2
        return max(0.0, -stress.x) * area / critical


def stiffener_spans(deck: Deck, stress: GlobalStress) -> list[StiffenerSpan]:
    """The spans that are checked."""
    beam = Beam(deck.spans, (deck.edges.x0 is Edge.CLAMPED, deck.edges.x1 is Edge.CLAMPED))
    spans = []
    for number in [1] if deck.continuous else range(len(deck.spans)):
        length = deck.spans[number]
        effective = length * (RESTRAINED_LENGTH if any(beam.restrained(number)) else 1.0)
        spans.append(StiffenerSpan(deck, beam, number, beam_section(deck, length, effective, compressed=stress.x < 0)))
    return spans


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
        first, second = self.span.restrained
        hogging = section.hogging * (first + (second - first) / self.span.length * self.effects.stations)
        return self.effects.free_moment / (section.sagging + hogging)

    def _bending(self) -> Array:
        section = self.span.section
        first, second = self.span.restrained
        from_hinges = self._mechanism * ((first - second) * section.hogging / self.span.length)
        free_shear = self.effects.free_shear
        shear = np.maximum(free_shear[:, :1] + from_hinges, free_shear[:, 1:] - from_hinges)
        return with_shear(self._mechanism, shear / section.shear, section.web_share)

    def _deflection(self) -> Array:
        deck, _, _, section = self.span
        bending_stiffness = deck.material.youngs_modulus * least_inertia(deck, section.effective_width)
        shear_stiffness = deck.ribs.material.shear_modulus * section.shear_area
        bending = bending_deflection(self.loads, self.effects.stations) / bending_stiffness
        return abs(bending + self.effects.free_moment / shear_stiffness)

    def along(self, effect: Effect) -> Array:
        """An effect [position, station]."""
        match effect:
            case Effect.MECHANISM:
                return self._mechanism
            case Effect.BENDING:
                return self._bending()
            case Effect.SHEAR:
                return abs(self.effects.shear)
            case Effect.MOMENT:
                return abs(self.effects.moment)
            case Effect.DEFLECTION:
                return self._deflection()

    def largest(self, effect: Effect) -> Largest:
        """An effect's highest value at the first position."""
        values = self.along(effect)[0]
        station = int(values.argmax())
        x = station * self.span.length if effect is Effect.SHEAR else float(self.effects.stations[0, station])
        start = self.span.deck.supports[self.span.number]
        return Largest(float(values[station]), start + x, float(self.loads.force[0].sum()))
