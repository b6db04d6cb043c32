"""From a girder's moment and shear to its utilisations, at many stations at once. In N, mm and MPa.

`forces` are the moment, the shear and the flange's stress: [..., component]. `at` are the numbers of their stations.
A global stress along the deck acts in the plate and in the longitudinal girders.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import Girder, height_at
from platecli.core.loads import GlobalStress
from platecli.core.names import Shape
from platecli.core.section import web_depth
from platecli.core.walls import Part, Wall
from platecli.solvers.girder import section
from platecli.solvers.girder.section import GirderSection
from platecli.solvers.numerics.arrays import Array, Indices, von_mises
from platecli.solvers.plate import buckling
from platecli.solvers.plate.held_stress import Stress, stress_utilisation

_ONE_POINT = 1e-2  # mm
_NUDGE = 2.0


class Resistance(NamedTuple):
    """The resistances of the girder at one station."""

    sagging: GirderSection
    hogging: GirderSection
    web: tuple[float, ...]  # its critical stresses
    strength: float
    plate_strength: float
    flange_reduction: float
    is_along: bool
    is_flat: bool


def _resistance(deck: Deck, girder: Girder, station: float) -> Resistance:
    """The web buckles between its stiffeners, or else over the girder's longest span."""
    profile = girder.kind.profile._replace(height=height_at(deck, girder, station))
    is_flat = profile.shape is Shape.FLAT
    foot = 0.0, web_depth(profile)
    web = Wall(Part.WEB, (0.0, 0.0), foot, profile.thickness, profile.material, (0.0, 0.0), (False, is_flat))
    longest = max(end - start for (start, end), *_ in section.girder_spans(deck, girder))
    critical = buckling.critical_stresses(deck, [web], min(girder.kind.web_stiffeners or math.inf, longest))
    return Resistance(
        sagging=section.girder_section(deck, girder, station),
        hogging=section.girder_section(deck, girder, station, hogs=True),
        web=tuple(value.item() for value in astuple(critical)),
        strength=profile.material.yield_strength,
        plate_strength=section.top_plate(deck, girder, station).material.yield_strength,
        flange_reduction=section.flange_reduction(profile),
        is_along=girder.along,
        is_flat=is_flat,
    )


class Resistances:
    """The resistances of the girders at these stations. Without a partial factor, unless one is passed."""

    def __init__(self, deck: Deck, girders: Sequence[Girder], girder: Indices, stations: Array) -> None:
        numbers: dict[Hashable, int] = {}
        self._distinct: list[Resistance] = []
        kinds = []
        for number, member in enumerate(girders):
            spans = section.girder_spans(deck, member)
            alike = member.along, member.kind, tuple(spans), tuple(section.half_widths(deck, member))
            first = numbers.setdefault(alike, -len(numbers) - 1)
            for station in _inside(stations[girder == number]).tolist():
                span = sum(station > extent[1] for extent, *_ in spans)
                height = height_at(deck, member, station) if member.kind.tip_height else 0.0
                key = first, span, height, section.top_plate(deck, member, station) if deck.strakes else None
                if numbers.setdefault(key, len(self._distinct)) == len(self._distinct):
                    self._distinct.append(_resistance(deck, member, station))
                kinds.append(numbers[key])
        self._kinds = np.array(kinds)
        self._table = [np.array(column, float).T for column in zip(*self._distinct, strict=True)]

    def __getitem__(self, station: int) -> Resistance:
        return self._distinct[int(self._kinds[station])]

    def _at(self, at: Indices) -> Resistance:
        """The resistances at some stations, with an array in place of each number."""
        sagging, hogging, web, *others = (column[..., self._kinds[at]] for column in self._table)
        return Resistance(GirderSection(*sagging), GirderSection(*hogging), web, *others)  # type: ignore[arg-type]

    def fibre_stresses(self, forces: Array, at: Indices) -> tuple[Array, Array]:
        """M/W at the top and at the bottom, each with the section of its moment's sense. Tension is positive."""
        girders = self._at(at)
        moment = forces[..., 0]
        top = -moment / np.where(moment < 0, girders.hogging.top_modulus, girders.sagging.top_modulus)
        return top, moment / np.where(moment < 0, girders.hogging.bottom_modulus, girders.sagging.bottom_modulus)

    def _in_flanges(self, forces: Array, at: Indices, held: GlobalStress) -> list[tuple[Stress, Stress, Any]]:
        """The loads' stress, the global one and the strength: at the top, at the bottom, and there by the model."""
        girders = self._at(at)
        top, bottom = self.fibre_stresses(forces, at)
        in_girder = held.x * girders.is_along, 0.0, 0.0
        return [
            ((top * girders.is_along, top * (1 - girders.is_along), 0.0), held, girders.plate_strength),
            ((bottom, 0.0, 0.0), in_girder, girders.strength),
            ((forces[..., 2], 0.0, 0.0), in_girder, girders.strength),
        ]

    def stress(self, forces: Array, at: Indices, held: GlobalStress, gamma_m: float) -> Array:
        """The utilisation of the worse flange, with the global stress held."""
        flanges = self._in_flanges(forces, at, held)
        return np.asarray(np.max([stress_utilisation(loads, steady, fy / gamma_m) for loads, steady, fy in flanges], 0))

    def worse_flange(self, forces: Array, station: int, held: GlobalStress, gamma_m: float) -> tuple[float, float]:
        """Its von Mises stress with the global one, and its yield strength."""
        flanges = self._in_flanges(forces, np.array(station), held)
        loads, steady, strength = max(
            flanges, key=lambda flange: float(stress_utilisation(flange[0], flange[1], flange[2] / gamma_m))
        )
        return float(von_mises(*(moving + other for moving, other in zip(loads, steady, strict=True)))), float(strength)

    def shear_strength(self, at: Indices, held: GlobalStress, gamma_m: float) -> Array:
        """The design shear stress that von Mises leaves the web beside the global stress."""
        girders = self._at(at)
        left = (girders.strength / gamma_m) ** 2 - (held.x * girders.is_along) ** 2
        return np.asarray(np.sqrt(np.maximum(left, 1e-6) / 3))

    def shear(self, forces: Array, at: Indices, held: GlobalStress, gamma_m: float) -> Array:
        return np.asarray(
            abs(forces[..., 1]) / (self._at(at).sagging.shear_area * self.shear_strength(at, held, gamma_m))
        )

    def flange_compression(self, forces: Array, at: Indices, held: GlobalStress) -> Array:
        """In the lower flange, with the global stress; 0 where it is in tension."""
        return np.asarray(np.maximum(-self.fibre_stresses(forces, at)[1] - held.x * self._at(at).is_along, 0.0))

    def web_buckling(self, forces: Array, at: Indices, held: GlobalStress) -> buckling.WallBuckling:
        """The buckling of the web's whole depth, in bending and shear."""
        girders = self._at(at)
        critical = buckling.CriticalStresses(*np.asarray(girders.web))
        top, bottom = (-stress - held.x * girders.is_along for stress in self.fibre_stresses(forces, at))
        even = np.where(girders.is_flat, (top + 3 * bottom) / 4, (top + bottom) / 2)
        shear = forces[..., 1] / (critical.width * critical.thickness)
        stresses = buckling.Stresses(np.maximum(top, bottom), even, (top - bottom) / 2, 0 * top, shear)
        return buckling.wall_buckling(critical, stresses)

    def buckling(self, forces: Array, at: Indices, held: GlobalStress, gamma_m: float) -> Array:
        """The utilisation of the web, or of the flange's outstand in compression."""
        girders = self._at(at)
        flange = self.flange_compression(forces, at, held) / (girders.flange_reduction * girders.strength)
        return np.asarray(gamma_m * np.maximum(self.web_buckling(forces, at, held).utilisation, flange))


def _inside(stations: Array) -> Array:
    """Of two stations on one point, the first belongs to what lies before it and the second to what lies after."""
    is_second = np.diff(stations, prepend=-np.inf) < _ONE_POINT
    is_first = np.diff(stations, append=np.inf) < _ONE_POINT
    return np.asarray(stations + _NUDGE * (is_second.astype(float) - is_first))
