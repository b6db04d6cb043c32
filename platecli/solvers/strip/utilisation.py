"""From the strip model's stresses and deflections to the utilisation of each check, at every point. In N and mm."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.fields import carrying_span
from platecli.core.framing import total_span
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Limit
from platecli.core.names import CheckId, Measure
from platecli.core.openings import weld_end
from platecli.core.walls import Part
from platecli.solvers.joint.welds import Weld, weld_of
from platecli.solvers.numerics.arrays import Array, Indices, distinct, von_mises
from platecli.solvers.numerics.peaks import parabolic_peaks
from platecli.solvers.plate import buckling
from platecli.solvers.plate.held_stress import Stress, stress_utilisation
from platecli.solvers.strip.adjoint import Addend
from platecli.solvers.strip.element import BX, BXY, BY, COMPONENTS, DEFLECTION, SX, SY, TXY
from platecli.solvers.strip.levels import clearance, joint_radius, side_margin
from platecli.solvers.strip.two_scales import WindowModel, WindowResponse

PARTS = {
    CheckId.PLATE_STRESS: (Part.PLATE,),
    CheckId.STIFFENER_STRESS: (Part.WEB, Part.FLANGE),
    CheckId.BOTTOM_STRESS: (Part.BOTTOM,),
    CheckId.DEFLECTION: (Part.PLATE,),
}
BESIDE = 1e-3  # mm: each side of a support has its own shear


class WebTops(NamedTuple):
    """Stands for the stress where the webs meet the plate. At a girder a coarse model underrates it."""


Aim = CheckId | WebTops


class Limits(NamedTuple):
    """What the loads' effects are held to."""

    stress: GlobalStress
    gamma_m: float
    deflection: Limit | None  # without one, a deflection is measured against 1 mm


class Utilisations(NamedTuple):
    """The utilisations of one check [station, point, item, variant]. An item is a strip, or for buckling a wall."""

    values: Array
    items: Indices

    def highest(self) -> Array:
        """For each variant of the loads' position, with a parabola through the points across each strip."""
        return np.asarray(parabolic_peaks(self.values.max(axis=0))[0].max(axis=(0, 1)))


class UtilisationField:
    """Reads one model. `fields` are its results [component, station, point, strip, variant] without global stress."""

    def __init__(self, model: WindowModel, limits: Limits) -> None:
        self.model = model
        self.limits = limits
        self.deck = model.deck
        walls = model.mesh.strip_walls
        margin = side_margin(self.deck)
        middles = [wall.at(0.5)[0] for wall in walls]
        is_read = np.array([margin < y < self.deck.width - margin and self.deck.is_checked_at(y) for y in middles])
        is_read &= [not wall.of_girder for wall in walls]
        self.is_empty = not is_read[model.on_plate].any()
        self.strips = {
            check: np.flatnonzero(is_read & [wall.part in parts for wall in walls]) for check, parts in PARTS.items()
        }
        is_web = is_read & [wall.part is Part.WEB for wall in walls]
        self.web_tops = np.flatnonzero(is_web & [strip.start == 0 for strip in model.mesh.strips])
        self.web_feet = np.flatnonzero(is_web & [strip.end == 1 for strip in model.mesh.strips] & self.deck.is_web_core)
        self.yield_strength = np.array([strip.kind.material.yield_strength for strip in model.mesh.strips])
        self._widths = np.array([wall.width for wall in walls])
        self._carrying_spans = carrying_spans(self.deck, limits.deflection, middles)
        is_face = [wall.part in (Part.PLATE, Part.BOTTOM) for wall in walls]
        self.held = np.where(is_face, np.array(limits.stress, float)[:, None], [[limits.stress.x], [0.0], [0.0]])
        if not self.is_empty:
            self._prepare_walls(np.flatnonzero(is_read))
        self._read_beside = np.ones((COMPONENTS, 1, len(walls), 1), bool)
        self._read_beside[DEFLECTION] = False
        self._read_beside[[BX, BY, BXY], 0, :, 0] = ~model.on_plate
        is_local = limits.deflection is not None and limits.deflection.measure is Measure.LOCAL
        self._is_local = is_local and self.deck.has_girders
        self._corners = list(_corners(model))
        self._steady_stations = cache(self._stations_of_deck)

    def _prepare_walls(self, read: Indices) -> None:
        """Simpson's rule across each wall, for the mean and the moments of a stress."""
        mesh = self.model.mesh
        xi = self.model.xi
        self._by_wall = np.array(sorted(read, key=lambda index: mesh.strips[index].wall))
        strips = [mesh.strips[index] for index in self._by_wall]
        self._firsts = np.flatnonzero(np.diff([-1, *(strip.wall for strip in strips)]))
        self.walls = np.array([strips[first].wall for first in self._firsts])
        start, end = np.array([(strip.start, strip.end) for strip in strips]).T
        simpson = np.array([1, *[4, 2] * (len(xi) // 2 - 1), 4, 1]) / (3 * (len(xi) - 1))
        mean = np.outer(simpson, end - start)
        eta = start + np.outer((xi + 1) / 2, end - start)
        free_start, free_end = np.array([mesh.walls[strip.wall].free for strip in strips]).T
        buckle = np.where(free_start == free_end, 1.0, 3 * np.where(free_end, eta, 1 - eta) ** 2)
        self._weights = np.zeros((3, len(xi), len(mesh.strips)))
        self._weights[:, :, self._by_wall] = [mean, mean * buckle, mean * 3 * (2 * eta - 1)]
        self._critical = buckling.critical_stresses(
            self.deck, [mesh.walls[i] for i in self.walls], max(self.deck.spans)
        )

    def stations(self, patches: Iterable[Patch], divisions: int) -> Array:
        """x along the checked spans: evenly, under each print, and beside each support."""
        prints = (patch for patch in patches if patch.length < self.deck.length)
        marks = [patch.x0 + patch.length * step / 4 for patch in prints for step in range(5)]
        gap = clearance(self.deck)
        spans = self.deck.checked_spans
        under_prints = [x for x in marks if any(start + gap <= x <= end - gap for start, end in spans)]
        return distinct(np.array(self._steady_stations(divisions) + under_prints), BESIDE / 2)

    def _stations_of_deck(self, divisions: int) -> list[float]:
        gap = clearance(self.deck)
        gaps = [gap, *(radius for radius, _ in self._corners)]
        stations = []
        for start, end in self.deck.checked_spans:
            inner = [*np.linspace(start, end, divisions + 1), *np.add(start, gaps), *np.subtract(end, gaps)]
            stations += [start + BESIDE, end - BESIDE, *(x for x in inner if start + gap <= x <= end - gap)]
        return stations

    def fields(self, response: WindowResponse, stations: Array, steady: WindowResponse | None = None) -> Array:
        """Of a response and the `steady` one, as they are read."""
        fields = response.fields(stations, steady)
        if self._is_local:
            fields[DEFLECTION] -= response.settlement(stations, steady)
        return self._beside_girders(fields, stations)

    def has(self, aim: Aim) -> bool:
        """Whether it checks any wall for this aim. A narrow strake may have no stiffener."""
        if isinstance(aim, WebTops) or aim is CheckId.WELD_SHEAR:
            return bool(len(self.web_tops))
        return not self.is_empty and (aim is CheckId.BUCKLING or bool(len(self.strips[aim])))

    def of_aim(self, aim: Aim, fields: Array, stations: Array) -> Utilisations:
        if isinstance(aim, CheckId):
            return self.read(aim, fields, stations)
        return Utilisations(self.stress(self.web_tops, fields[:, :, :1]), self.web_tops)

    def as_read(self, addend: Addend) -> list[Addend]:
        """A part of a reading of the `fields`, as parts of a reading of the model's own results."""
        x, strip, weights = addend
        start, end = next(span for span in self.deck.checked_spans if x <= span[1])
        if self._is_local and weights[DEFLECTION].any():
            share = (x - start) / (end - start)
            return [addend, Addend(start, strip, (share - 1) * weights), Addend(end, strip, -share * weights)]
        if not (abs(self.model.girders - x) < 2 * BESIDE).any():
            return [addend]
        gap = clearance(self.deck)
        is_beside = self._read_beside[:, :, strip, 0]
        beside = Addend(min(max(x, start + gap), end - gap), strip, weights * is_beside)
        return [addend._replace(weights=weights * ~is_beside), beside]

    def _beside_girders(self, fields: Array, stations: Array) -> Array:
        """The fields with only the plate's bending read on a girder itself, and the rest at the next station."""
        beyond = stations[:, None] - self.model.girders
        for index, girder in zip(*np.nonzero(abs(beyond) < 2 * BESIDE), strict=True):
            beside = index + (1 if beyond[index, girder] > 0 else -1)
            if 0 <= beside < len(stations):
                np.copyto(fields[:, index], fields[:, beside], where=self._read_beside)
        return self._beside_corners(fields, stations)

    def _beside_corners(self, fields: Array, stations: Array) -> Array:
        """The stresses fade out round each end of a girder's weld on a closed rib, which the joint scale reads.

        So they do where a longitudinal girder crosses, as the plate cannot follow the kink that shear gives the webs.
        """
        along = abs(stations[:, None] - self.deck.supports[1:-1]).min(axis=1, initial=np.inf)
        for radius, across in self._corners:
            near = np.flatnonzero(along < radius - BESIDE)
            shares = np.minimum((along[near, None, None] ** 2 + across**2) / radius**2, 1.0).astype(fields.dtype)
            for index, share in zip(near, shares, strict=True):
                fields[SX:, index] *= share[:, :, None]
        return fields

    def read(self, check: CheckId, fields: Array, stations: Array) -> Utilisations:
        """A stress is used as far as the loads could grow with the global stress held."""
        if check is CheckId.BUCKLING:
            return Utilisations(self.limits.gamma_m * self.wall_buckling(fields).utilisation[:, None], self.walls)
        if check is CheckId.WELD_SHEAR:
            return self._of_welds(fields)
        strips = self.strips[check]
        if check is CheckId.DEFLECTION:
            allowed = self.allowed(stations, strips)[:, None, :, None]
            return Utilisations(abs(fields[DEFLECTION][:, :, strips]) / allowed, strips)
        return Utilisations(self.stress(strips, fields), strips)

    def weld_forces(self, fields: Array) -> list[tuple[Weld, Array]]:
        """For the webs' tops and then for any feet: the shear flow and the tension [2, station, web, variant]."""
        thickness = self.deck.ribs.thickness
        return [
            (
                weld_of(self.deck, self.limits.gamma_m, at_top=not point),
                thickness * fields[:, :, point, webs][[TXY, SY]],
            )
            for point, webs in ((0, self.web_tops), (-1, self.web_feet))
        ]

    def _of_welds(self, fields: Array) -> Utilisations:
        used = [weld.stress(*forces) / weld.strength for weld, forces in self.weld_forces(fields)]
        return Utilisations(np.concatenate(used, axis=1)[:, None], np.concatenate([self.web_tops, self.web_feet]))

    def stress(self, strips: Indices, fields: Array) -> Array:
        """The utilisation of these strips, on the worse surface."""
        strength = (self.yield_strength[strips, None] / self.limits.gamma_m).astype(fields.dtype)
        held_x, held_y, held_shear = self.held[:, strips, None].astype(fields.dtype)
        top, bottom = (
            stress_utilisation(side, (held_x, held_y, held_shear), strength) for side in _surfaces(fields, strips)
        )
        return np.asarray(np.maximum(top, bottom, out=top))

    def von_mises(self, check: CheckId, fields: Array) -> Utilisations:
        """In MPa, on the worse surface of a check's walls, the global stress included."""
        strips = self.strips[check]
        held = self.held[:, strips, None]
        top, bottom = (von_mises(*map(np.add, side, held)) for side in _surfaces(fields, strips))
        return Utilisations(np.maximum(top, bottom), strips)

    def allowed(self, stations: Array, strips: Indices) -> Array:
        """The limit on deflection [station, strip], in mm."""
        limit = self.limits.deflection or Limit(1.0)
        span = np.searchsorted(self.deck.supports[1:-1], stations)[:, None]
        short_side = np.minimum(self._widths[strips], np.array(self.deck.spans)[span])
        lengths = {"b": short_side / limit.value, "L": self._carrying_spans[span, strips] / limit.value}
        return np.broadcast_to(lengths.get(limit.of, limit.value), short_side.shape)

    def wall_buckling(self, fields: Array) -> buckling.WallBuckling:
        """Of every wall [station, wall, variant], under its membrane stresses with the global one."""

        def over_walls(stress: Array, weights: Array) -> Array:
            by_strip = np.einsum("xpsv,ps->xsv", stress, weights.astype(stress.dtype))
            return np.add.reduceat(by_strip[:, self._by_wall], self._firsts, axis=1)

        mean, even, gradient = self._weights
        sx, sy, shear = (
            fields[component] + held[:, None].astype(fields.dtype) if held.any() else fields[component]
            for component, held in zip((SX, SY, TXY), self.held, strict=True)
        )
        stresses = buckling.Stresses(
            peak=-np.minimum.reduceat(sx.min(axis=1)[:, self._by_wall], self._firsts, axis=1),
            even=-over_walls(sx, even),
            gradient=over_walls(sx, gradient),
            across=-over_walls(sy, mean),
            shear=over_walls(shear, mean),
        )
        return buckling.wall_buckling(self._critical, stresses)


def carrying_spans(deck: Deck, limit: Limit | None, ys: Sequence[float]) -> Array:
    """L in a limit on deflection: [span, y]. Of a total deflection, the least in each checked span."""
    lengths = np.outer([carrying_span(deck, span) for span in pairwise(deck.supports)], np.ones(len(ys)))
    if limit and limit.measure is Measure.TOTAL and deck.has_girders:
        for number, (start, end) in zip(deck.checked_numbers, deck.checked_spans, strict=True):
            lengths[number] = [min(total_span(deck, x, y) for x in (start + 1, end - 1)) for y in ys]
    return lengths


def _corners(model: WindowModel) -> Iterator[tuple[float, Array]]:
    """For the upper and the lower ends of the welds: the radius, and the distance from each point [point, strip]."""
    mesh = model.mesh
    ends = mesh.points([-1, 1])
    y, z = np.tensordot(np.stack([1 - model.xi, 1 + model.xi], axis=1) / 2, ends, 1).transpose(2, 0, 1)
    for at_foot in (False, True):
        if radius := joint_radius(model.deck, at_foot=at_foot):
            webs = (wall for wall in mesh.walls if wall.part is Part.WEB and not (at_foot and wall.of_girder))
            depth = weld_end(model.deck) if at_foot else 0.0
            corners = np.array([wall.at(depth / wall.end[1]) for wall in webs])
            yield radius, np.hypot(abs(y[:, :, None] - corners[:, 0]).min(axis=2), z - corners[0, 1])


def _surfaces(fields: Array, strips: Indices) -> list[Stress]:
    """sx, sy and shear on each of the two surfaces of these strips."""
    sx, sy, shear, bx, by, twist = (fields[component].take(strips, axis=2) for component in (SX, SY, TXY, BX, BY, BXY))
    return [(sx - bx, sy - by, shear - twist), (sx + bx, sy + by, shear + twist)]
