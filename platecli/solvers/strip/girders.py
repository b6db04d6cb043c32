"""From the forces that girders put on a strip model to their utilisations, and to what they do to the deck.

In N, mm and MPa. Arrays run over [place along the girder, girder, position of the loads].
"""

import math
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.core.loads import Patch
from platecli.core.model import Limit
from platecli.core.names import Shape
from platecli.core.section import web_depth, with_plating
from platecli.core.walls import Part, Wall
from platecli.solvers import buckling
from platecli.solvers.arrays import Array
from platecli.solvers.girder import section
from platecli.solvers.girder.web import Readings
from platecli.solvers.held_stress import stress_utilisation
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.moving import Offset, grids
from platecli.solvers.strip.rows import rows_of
from platecli.solvers.strip.utilisation import Limits

_LINES_AT_ONCE = 48


class Effect(Enum):
    STRESS = auto()  # the first four are utilisations
    SHEAR = auto()
    BUCKLING = auto()
    DEFLECTION = auto()
    PLATE_COMPRESSION = auto()  # the plate's stress along the girder, at the girder
    PLATE_TENSION = auto()
    RIB_SAGGING = auto()  # the moment that the girders' movement puts into a stiffener
    RIB_HOGGING = auto()


Aim = Effect | int  # a number stands for the reaction at that support


class GirderPeak(NamedTuple):
    """The highest value of an effect, where it is, and what the girder does there."""

    value: float
    x: float
    y: float
    moment: float
    shear: float
    deflection: float
    span: section.GirderSpan
    section: section.GirderSection
    flange_stress: float
    web: buckling.WallFigures | None  # where its buckling is the effect


class GirderField:
    """Reads the girders beside the checked spans of one model."""

    def __init__(self, model: StripModel, limits: Limits) -> None:
        deck = model.deck
        assert deck.girders is not None and model.web is not None
        self.model = model
        self.limits = limits
        self._girders = deck.girders
        self._web = model.web
        self._lines = [number for number, line in enumerate(model.redundants.lines) if line.is_girder]
        x = model.girders[self._lines]
        self._checked = np.flatnonzero((deck.checked_spans[0][0] - 1e-6 < x) & (x < deck.checked_spans[-1][1] + 1e-6))
        self._spans = section.girder_spans(deck, deck.girders)
        self._sections = [
            [section.girder_section(deck, deck.girders, span, hogs=hogs) for span in self._spans]
            for hogs in (False, True)
        ]
        self._span_of = np.searchsorted([span.extent[1] for span in self._spans], self._web.edges.mean(axis=1))
        by_station = np.array(self._sections)[:, np.repeat(self._span_of, 3)]
        self._sagging, self._hogging = (section.GirderSection(*sizes.T[:, :, None, None]) for sizes in by_station)
        self._from_settlement = _settlement_moments(model)[:, self._lines]
        self._standing = lru_cache(maxsize=256)(lambda patches: self._forces(patches, [0.0], np.zeros(1)))

    def _forces(self, patches: Sequence[Patch], xs: Sequence[float], ys: Array) -> Array:
        """Of each girder on the freedoms that it holds, for each x by y."""
        model = self.model
        rows = rows_of(patches)
        forces = model.reactions(model.displacements(model.forces(rows, ys)), model.amplitudes(rows, xs))
        welded = model.redundants.lines[self._lines[0]].freedoms
        return forces[welded][:, self._lines].reshape(len(welded), len(self._lines), -1)

    def _read(self, forces: Array) -> Readings:
        """At both edges and the middle of each column. The deflection is of every girder, not only the checked."""
        unit = self._web.readings
        own = forces[:, self._checked]
        shear, moment, pull = (_with_middles(np.tensordot(cut, own, 1)) for cut in (unit.shear, unit.moment, unit.pull))
        return Readings(
            shear,
            moment,
            pull,
            np.tensordot(unit.flange_stress, own, 1),
            np.tensordot(unit.deflection, forces, 1),
            np.tensordot(unit.reaction, own, 1),
        )

    def _stresses(self, read: Readings) -> tuple[Array, Array]:
        """M/W at the top and at the bottom, each with the section of its moment's sense. Compression is positive."""
        hogs = read.moment < 0
        top = read.moment / np.where(hogs, self._hogging.top_modulus, self._sagging.top_modulus)
        return top, -read.moment / np.where(hogs, self._hogging.bottom_modulus, self._sagging.bottom_modulus)

    def _values(self, aim: Aim, read: Readings) -> Array:
        deck = self.model.deck
        held, gamma_m, limit = self.limits
        strength = self._girders.profile.material.yield_strength / gamma_m
        match aim:
            case int():
                return read.reaction[aim : aim + 1]
            case Effect.STRESS:
                top, bottom = self._stresses(read)
                in_plate = stress_utilisation((0.0, -top, 0.0), held, deck.material.yield_strength / gamma_m)
                bottom = np.maximum(abs(bottom), abs(read.flange_stress))
                return np.asarray(np.maximum(in_plate, bottom / strength))
            case Effect.SHEAR:
                return np.asarray(abs(read.shear) / (self._sagging.shear_area * strength / math.sqrt(3)))
            case Effect.BUCKLING:
                web, flange = self._buckling(read)
                return np.asarray(gamma_m * np.maximum(web.utilisation, flange))
            case Effect.DEFLECTION:
                allowed = [(limit or Limit(1.0)).length(deck.ribs.spacing, span.length) for span in self._spans]
                return np.asarray(
                    abs(read.deflection[:, self._checked])
                    / np.repeat(np.take(allowed, self._span_of), 3)[:, None, None]
                )
            case Effect.PLATE_COMPRESSION | Effect.PLATE_TENSION:
                sign, sizes = (1, self._sagging) if aim is Effect.PLATE_COMPRESSION else (-1, self._hogging)
                return np.asarray(sign * read.pull / (deck.thickness * section.girder_spacing(deck) * sizes.shear_lag))
            case Effect.RIB_SAGGING | Effect.RIB_HOGGING:
                moments = self._from_settlement @ read.deflection
                return np.asarray(moments if aim is Effect.RIB_SAGGING else -moments)

    def _buckling(self, read: Readings) -> tuple[buckling.WallBuckling, Array]:
        """Of the whole web as an unstiffened wall, in bending and shear; and of the flange, where it is compressed."""
        profile = self._girders.profile
        depth = web_depth(profile)
        free = False, profile.shape is Shape.FLAT
        wall = Wall(Part.WEB, (0.0, 0.0), (0.0, depth), profile.thickness, profile.material, (0.0, 0.0), free)
        critical = buckling.critical_stresses(self.model.deck, [wall], max(span.length for span in self._spans))
        top, bottom = self._stresses(read)
        shear = read.shear / (depth * profile.thickness)
        even = (top + 3 * bottom) / 4 if free[1] else (top + bottom) / 2
        stresses = buckling.Stresses(np.maximum(top, bottom), even, (top - bottom) / 2, 0 * top, shear)
        flange = bottom / (section.flange_reduction(self._girders) * profile.material.yield_strength)
        return buckling.wall_buckling(critical, stresses), flange

    def highest(
        self, aims: Sequence[Aim], moving: Sequence[Patch], fixed: tuple[Patch, ...], offsets: Sequence[Offset]
    ) -> list[list[float]]:
        """The highest value [offset, aim], with the moving patches at each offset in x and y."""
        highest: dict[Offset, list[float]] = {}
        for xs, ys in grids(offsets, _LINES_AT_ONCE):
            read = self._read(self._forces(moving, xs, ys) + (self._standing(fixed) if fixed else 0.0))
            values = np.array([self._values(aim, read).max(axis=(0, 1), initial=0.0) for aim in aims]).T
            highest.update(zip(((x, y) for x in xs for y in ys.tolist()), values.tolist(), strict=True))
        return [highest[offset] for offset in offsets]

    def highest_under(self, aim: Aim, patches: tuple[Patch, ...]) -> float:
        """The highest value under patches where they stand."""
        return float(self._values(aim, self._read(self._standing(patches))).max(initial=0.0))

    def peak(self, aim: Aim, patches: tuple[Patch, ...]) -> GirderPeak:
        """Under patches where they stand. Of a reaction or a stiffener's moment, only the value counts."""
        read = self._read(self._standing(patches) if patches else 0 * self._standing((Patch(0, 1, 0, 1, 1),)))
        values = self._values(aim, read)[:, :, 0]
        station, girder = divmod(int(values.round(10).argmax()), values.shape[1])
        value = float(values[station, girder])
        girder = min(girder, len(self._checked) - 1)
        number = self._span_of[station // 3]
        return GirderPeak(
            value=value,
            x=float(self.model.girders[self._lines[self._checked[girder]]]),
            y=float(self._web.stations[station]),
            moment=float(read.moment[station, girder, 0]),
            shear=float(read.shear[station, girder, 0]),
            deflection=float(read.deflection[station, self._checked[girder], 0]),
            span=self._spans[number],
            section=self._sections[int(read.moment[station, girder, 0] < 0)][number],
            flange_stress=float(read.flange_stress[station, girder, 0]),
            web=self._buckling(read)[0].at(station, girder, 0) if aim is Effect.BUCKLING else None,
        )


def _with_middles(at_edges: Array) -> Array:
    left, right = at_edges[::2], at_edges[1::2]
    return np.stack([left, (left + right) / 2, right], axis=1).reshape(-1, *at_edges.shape[1:])


def _settlement_moments(model: StripModel) -> Array:
    """A stiffener's sagging moments at the lines beside the checked spans, for a unit settlement of each line.

    By the three-moment equation: M_l L_l + 2 M (L_l + L_r) + M_r L_r = 6 EI ((w - w_l)/L_l + (w - w_r)/L_r).
    """
    deck = model.deck
    count = len(deck.spans) + 1
    flexibility = np.zeros((count, count))
    kinks = np.zeros((count, count))
    for first, span in enumerate(deck.spans):
        own = slice(first, first + 2)
        flexibility[own, own] += span / 6 * np.array([[2, 1], [1, 2]])
        kinks[own, own] += np.array([[1, -1], [-1, 1]]) / span
    held = np.ix_(*[np.searchsorted(deck.supports, model.girders - 1e-6)] * 2)
    moments = (
        deck.material.youngs_modulus * with_plating(deck).inertia * np.linalg.solve(flexibility[held], kinks[held])
    )
    is_beside = (deck.checked_spans[0][0] - 1e-6 < model.girders) & (model.girders < deck.checked_spans[-1][1] + 1e-6)
    return np.asarray(moments[is_beside])
