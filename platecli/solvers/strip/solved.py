"""The deck with its loads at one position, and the peak of each check there. In N, mm and MPa."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from platecli.core.loads import Patch
from platecli.core.names import CheckId
from platecli.core.walls import Corner, Wall
from platecli.solvers.joint.welds import Weld
from platecli.solvers.numerics.arrays import Array, distinct, worse_surface
from platecli.solvers.numerics.peaks import parabolic_peaks
from platecli.solvers.plate.buckling import WallFigures
from platecli.solvers.strip.adjoint import Addend
from platecli.solvers.strip.element import BX, BXY, BY, DEFLECTION, SX, SY, TXY
from platecli.solvers.strip.levels import clearance
from platecli.solvers.strip.utilisation import Aim, UtilisationField, Utilisations


class WallPeak(NamedTuple):
    """The highest value in the deck, and where it is."""

    value: float
    x: float
    corner: Corner
    wall: Wall
    item: int  # index of the strip or, for buckling, among the walls that are read


class SolvedPosition:
    """One model under fixed patches."""

    def __init__(self, field: UtilisationField, patches: Sequence[Patch]) -> None:
        self.field = field
        self.model = field.model
        self.patches = patches
        self.response = field.model.respond(patches)
        self.stations = field.stations(patches, 12)
        self._peaks: dict[CheckId, WallPeak] = {}

    def fields_at(self, stations: Array) -> Array:
        """The loads' own results [component, station, point, strip, 1]."""
        return self.field.fields(self.response, stations)

    @cached_property
    def fields(self) -> Array:
        """The same at the position's own stations."""
        return self.fields_at(self.stations)

    def rough(self, aim: Aim) -> float:
        """The highest utilisation at those stations."""
        return float(self.field.of_aim(aim, self.fields, self.stations).highest()[0])

    def peak(self, check: CheckId) -> WallPeak:
        """A check's highest utilisation."""
        if check not in self._peaks:
            self._peaks[check] = self._peak(
                lambda fields, x: self.field.read(check, fields, x), check is CheckId.BUCKLING
            )
        return self._peaks[check]

    def von_mises(self, check: CheckId) -> float:
        """The highest stress in a check's walls, the global stress included."""
        if any(self.field.limits.stress):
            return self._peak(lambda fields, _: self.field.von_mises(check, fields), False).value
        peak = self.peak(check)
        return peak.value * self.strength(peak) / self.field.limits.gamma_m

    def strength(self, peak: WallPeak) -> float:
        """The yield strength at a peak of stress."""
        return float(self.field.yield_strength[peak.item])

    def stresses(self, peak: WallPeak) -> Array:
        """sx, sy and shear on the worse surface at a peak of stress, the global stress included."""
        xi = self.model.xi
        strip = self.model.mesh.strips[peak.item]
        across = 2 * (peak.wall.nearest(peak.corner) - strip.start) / (strip.end - strip.start) - 1
        near = np.argsort(abs(xi - across))[:3]
        points = self._section(peak.x)[:, 0, near, peak.item, 0]
        at_peak = np.polynomial.polynomial.polyfit(xi[near] - across, points.T, 2)[0]
        return worse_surface(at_peak[[SX, SY, TXY]] + self.field.held[:, peak.item], at_peak[[BX, BY, BXY]])

    def buckling(self, peak: WallPeak) -> WallFigures:
        """The check of the wall at a peak of buckling, as single numbers."""
        return self.field.wall_buckling(self._section(peak.x)).at(0, peak.item, 0)

    def weld(self, peak: WallPeak) -> tuple[Weld, float, float]:
        """The weld at a peak of its stress, with its shear flow and its tension."""
        at_foot = peak.corner[1] > 0
        weld, forces = self.field.weld_forces(self._section(peak.x))[at_foot]
        webs = self.field.web_feet if at_foot else self.field.web_tops
        shear_flow, tension = forces[:, 0, np.searchsorted(webs, peak.item), 0].tolist()
        return weld, shear_flow, tension

    def allowed(self, peak: WallPeak) -> float:
        """The limit on deflection at a peak of deflection."""
        return float(self.field.allowed(np.array([peak.x]), np.array([peak.item]))[0, 0])

    def at_webs(self, peak: WallPeak) -> float:
        """The deflection of the chord between the two edges of a peak's wall; 0 for a plate on its own."""
        if self.model.deck.stiffener is None:
            return 0.0
        strips = self.model.mesh.strips
        of_wall = [index for index, strip in enumerate(strips) if strip.wall == strips[peak.item].wall]
        first = min(of_wall, key=lambda index: strips[index].start)
        last = max(of_wall, key=lambda index: strips[index].end)
        deflections = self._section(peak.x)[DEFLECTION, 0, :, :, 0]
        edges = [float(deflections[0, first]), float(deflections[-1, last])]
        if any(peak.wall.free):
            return abs(edges[peak.wall.free[0]])
        return abs(float(np.interp(peak.wall.nearest(peak.corner), [0, 1], edges)))

    def of_girders(self, peak: WallPeak) -> float:
        """The part of the deflection at a peak that the cross girders on each side of it have too."""
        return float(self.response.settlement(np.array([peak.x]))[0, :, peak.item, 0].min())

    def slope(self, aim: Aim) -> tuple[list[Addend], Corner]:
        """The linear reading that grows as an aim's peak does, by differences; and the x and y of that peak."""
        field, mesh = self.field, self.model.mesh
        read = field.of_aim(aim, self.fields, self.stations)
        tops = parabolic_peaks(read.values[..., 0].swapaxes(0, 1))[0]
        point, station, item = np.unravel_index(np.round(tops, 10).argmax(), tops.shape)
        index = int(read.items[item])
        is_wall = aim is CheckId.BUCKLING
        strips = [number for number, strip in enumerate(mesh.strips) if strip.wall == index] if is_wall else [index]
        section = self.fields[:, [station]].astype(float)
        of_strips = section[:, 0, :, strips, 0].transpose(1, 2, 0)
        step = 1e-4 * abs(of_strips).max() + 1e-12
        varied = np.repeat(section, of_strips.size + 1, axis=-1)
        varied[:, 0, :, strips, 1:] += step * np.eye(of_strips.size).reshape(*of_strips.shape, -1).transpose(2, 0, 1, 3)
        values = parabolic_peaks(field.of_aim(aim, varied, self.stations[[station]]).values[0, :, item])[0][point]
        weights = ((values[1:] - values[0]) / step).reshape(of_strips.shape)
        x = float(self.stations[station])
        addends = (field.as_read(Addend(x, strip, weights[:, :, number])) for number, strip in enumerate(strips))
        xi = 0.0 if is_wall or len(tops) == 1 else float(self.model.xi[point + 1])
        return [addend for parts in addends for addend in parts], (x, mesh.corner(strips[0], xi)[0])

    def _section(self, x: float) -> Array:
        stations = distinct(np.append(self.stations, x), 1e-9)
        return self.fields_at(stations)[:, [abs(stations - x).argmin()]]

    def _peak(self, read: Callable[[Array, Array], Utilisations], of_walls: bool) -> WallPeak:
        """The highest point, found by closing in along x between the stations beside it."""
        stations = self.stations
        best = self._highest(read(self.fields, stations), stations, of_walls)
        for _ in range(2):
            stations = self._around(stations, best.x)
            if len(stations) < 2:
                break
            closer = self._highest(read(self.fields_at(stations), stations), stations, of_walls)
            best = max(best, closer, key=lambda peak: peak.value)
        return best

    def _around(self, stations: Array, x: float) -> Array:
        deck = self.model.deck
        index = int(abs(stations - x).argmin())
        start, end = next(span for span in deck.checked_spans if span[0] <= x <= span[1])
        low = stations[max(index - 1, 0)]
        high = stations[min(index + 1, len(stations) - 1)]
        finer = np.concatenate([np.linspace(low, x, 4), np.linspace(x, high, 4)])
        return distinct(np.clip(finer, start + clearance(deck), end - clearance(deck)), 1e-3)

    def _highest(self, read: Utilisations, stations: Array, of_walls: bool) -> WallPeak:
        mesh = self.model.mesh
        xi = self.model.xi
        tops, offsets = parabolic_peaks(read.values[..., 0].swapaxes(0, 1))
        point, station, item = np.unravel_index(np.round(tops, 10).argmax(), tops.shape)
        value = float(tops[point, station, item])
        x = float(stations[station])
        index = int(read.items[item])
        if of_walls:
            return WallPeak(value, x, mesh.walls[index].at(0.5), mesh.walls[index], int(item))
        if read.values.shape[1] == 1:  # a weld, at the top of a web or at its foot
            across = 1.0 if item >= len(self.field.web_tops) else -1.0
        else:
            across = float(xi[point + 1] + offsets[point, station, item] * (xi[1] - xi[0]))
        return WallPeak(value, x, mesh.corner(index, across), mesh.strip_walls[index], index)
