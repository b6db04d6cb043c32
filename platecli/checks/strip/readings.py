"""From the strip model's stresses and deflections to the utilisation of each check, at every point."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job
from platecli.checks.strip.models import clearance, side_margin, whole_wall
from platecli.core.loads import Patch
from platecli.core.names import CheckId
from platecli.core.walls import Part
from platecli.solvers import buckling
from platecli.solvers.arrays import Array, Indices, distinct
from platecli.solvers.strip.element import BX, BXY, BY, DEFLECTION, SX, SY, TXY
from platecli.solvers.strip.model import StripModel

PARTS = {
    CheckId.PLATE_STRESS: (Part.PLATE,),
    CheckId.STIFFENER_STRESS: (Part.WEB, Part.FLANGE),
    CheckId.BOTTOM_STRESS: (Part.BOTTOM,),
    CheckId.DEFLECTION: (Part.PLATE,),
}
BESIDE = 1e-3  # mm: each side of a support has its own shear


class Field(NamedTuple):
    """One check's utilisation [station, point, item, variant]; an item is a strip, or for buckling a wall."""

    values: Array
    items: Indices

    def highest(self) -> Array:
        """[variant]."""
        result: Array = crest(self.values.max(axis=0))[0].max(axis=(0, 1))
        return result


def crest(values: Array) -> tuple[Array, Array]:
    """For each three neighbours along the first axis, the top of their parabola and its offset from the middle one."""
    if len(values) < 3:
        return values, np.zeros_like(values)
    low, middle, high = values[:-2], values[1:-1], values[2:]
    slope, bow = (high - low) / 2, 2 * middle - low - high
    offset = np.clip(slope / np.maximum(bow, 1e-300 + 1e-12 * abs(slope)), -1, 1)
    return middle + offset * (slope - bow * offset / 2), offset


class Reader:
    def __init__(self, job: Job, model: StripModel) -> None:
        self.job, self.model, deck, mesh = job, model, job.deck, model.mesh
        walls = [mesh.walls[strip.wall] for strip in mesh.strips]
        margin = side_margin(deck)
        read = [margin < wall.at(0.5)[0] < deck.width - margin for wall in walls]
        self.strips = {
            check: np.flatnonzero([wall.part in parts and ok for wall, ok in zip(walls, read, strict=True)])
            for check, parts in PARTS.items()
        }
        self.strength = np.array([wall.material.yield_strength / job.gamma for wall in walls])
        self.faces = np.flatnonzero([wall.part in (Part.PLATE, Part.BOTTOM) for wall in walls])
        self.field_widths = np.array([wall.width for wall in walls])
        self._prepare_walls(np.flatnonzero(read))

    def _prepare_walls(self, read: Indices) -> None:
        """Simpson's rule across each wall, for the mean and the moments of a stress."""
        mesh, xi = self.model.mesh, self.model.xi
        self._by_wall = np.array(sorted(read, key=lambda index: mesh.strips[index].wall))
        strips = [mesh.strips[index] for index in self._by_wall]
        self._firsts = np.flatnonzero(np.diff([-1, *(strip.wall for strip in strips)]))
        self.walls = np.array([strips[first].wall for first in self._firsts])
        start, end = np.array([(strip.start, strip.end) for strip in strips]).T
        simpson = np.array([1, *[4, 2] * (len(xi) // 2 - 1), 4, 1]) / (3 * (len(xi) - 1))
        mean, eta = np.outer(simpson, end - start), start + np.outer((xi + 1) / 2, end - start)
        free_start, free_end = np.array([mesh.walls[strip.wall].free for strip in strips]).T
        buckle = np.where(free_start == free_end, 1.0, 3 * np.where(free_end, eta, 1 - eta) ** 2)
        self._weights = np.zeros((3, len(xi), len(mesh.strips)))
        self._weights[:, :, self._by_wall] = [mean, mean * buckle, mean * 3 * (2 * eta - 1)]
        deck = self.job.deck
        whole = [whole_wall(deck, mesh.walls[index]) for index in self.walls]
        self.critical = buckling.critical_stresses(whole, max(deck.spans), deck.thickness)

    def stations(self, patches: Iterable[Patch], divisions: int) -> Array:
        """Along the checked spans: evenly, under each print, and beside each support."""
        marks = [patch.x0 + patch.length * step / 4 for patch in patches for step in range(5)]
        found, gap = [], clearance(self.job.deck)
        for start, end in self.job.deck.checked_spans:
            inner = [*np.linspace(start, end, divisions + 1), *marks, start + gap, end - gap]
            found += [start + BESIDE, end - BESIDE, *(x for x in inner if start + gap <= x <= end - gap)]
        return distinct(np.array(found), BESIDE / 2)

    def prepared(self, fields: Array, stations: Array) -> Array:
        """The fields with the global stress, and with only the plate's bending read on a girder itself."""
        for index in np.flatnonzero((abs(stations[:, None] - self.model.girders) < 2 * BESIDE).any(axis=1)):
            side = 1 if (abs(stations[index] - BESIDE - self.model.girders) < BESIDE / 2).any() else -1
            if 0 <= index + side < len(stations):
                bending = fields[[BX, BY, BXY], index]
                fields[SX:, index] = fields[SX:, index + side]
                for component, kept in zip((BX, BY, BXY), bending, strict=True):
                    fields[component, index][:, self.model.on_plate] = kept[:, self.model.on_plate]
        stress = self.job.scenario.global_stress
        if any(stress):
            fields[SX] += stress.x
            fields[SY][:, :, self.faces] += stress.y
            fields[TXY][:, :, self.faces] += stress.shear
        return fields

    def read(self, checks: Sequence[CheckId], fields: Array, stations: Array) -> list[Field]:
        """`fields` have been prepared."""
        needs_stress = any(check in PARTS and check is not CheckId.DEFLECTION for check in checks)
        stress = surface_stress(fields) / self.strength[:, None] if needs_stress else fields[SX]
        found = []
        for check in checks:
            if check is CheckId.BUCKLING:
                found.append(Field(self.job.gamma * self.wall_buckling(fields)[0][:, None], self.walls))
            elif check is CheckId.DEFLECTION:
                strips = self.strips[check]
                found.append(
                    Field(
                        abs(fields[DEFLECTION][:, :, strips]) / self.allowed(stations, strips)[:, None, :, None], strips
                    )
                )
            else:
                found.append(Field(stress[:, :, self.strips[check]], self.strips[check]))
        return found

    def allowed(self, stations: Array, strips: Indices) -> Array:
        """The limit on deflection [station, strip]; without one, 1 mm."""
        deck, limit = self.job.deck, self.job.case.criteria.deflection
        spans = np.array(deck.spans)[np.searchsorted(deck.supports[1:-1], stations)][:, None]
        short = np.minimum(self.field_widths[strips], spans)
        if limit is None or not limit.of:
            return np.full(short.shape, limit.value if limit else 1.0)
        result: Array = (short if limit.of == "b" else spans + 0 * short) / limit.value
        return result

    def wall_buckling(self, fields: Array) -> tuple[Array, Array, Array]:
        """Utilisation, equivalent stress and slenderness [station, wall, variant]."""

        def over_walls(stress: Array, weights: Array) -> Array:
            by_strip = np.einsum("xpsv,ps->xsv", stress, weights)
            return np.add.reduceat(by_strip[:, self._by_wall], self._firsts, axis=1)

        mean, even, gradient = self._weights
        stresses = buckling.Stresses(
            peak=-np.minimum.reduceat(fields[SX].min(axis=1)[:, self._by_wall], self._firsts, axis=1),
            even=-over_walls(fields[SX], even),
            gradient=over_walls(fields[SX], gradient),
            across=-over_walls(fields[SY], mean),
            shear=over_walls(fields[TXY], mean),
        )
        return buckling.wall_buckling(self.critical, stresses)


def surface_stress(fields: Array) -> Array:
    """Von Mises stress on the worse surface."""
    squares = []
    for sign in (np.add, np.subtract):
        sx, sy, shear = (
            sign(fields[membrane], fields[bending]) for membrane, bending in ((SX, BX), (SY, BY), (TXY, BXY))
        )
        shear *= shear
        shear *= 3
        shear += sx * sx
        sx -= sy
        sx *= sy
        shear -= sx
        squares.append(shear)
    result: Array = np.sqrt(np.maximum(*squares), out=squares[0])
    return result
