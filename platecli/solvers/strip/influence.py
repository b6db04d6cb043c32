"""A few stresses for very many load positions, by reciprocity: one solve for each stress, none for a position."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.element import BX, BY, COMPONENTS, SX, SY
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import SeparableLoad
from platecli.solvers.strip.series import Stretch


class Gauge(NamedTuple):
    """A strain gauge at the edge of a strip."""

    strip: int
    xi: float
    bending: float  # the share of the bending stress that it reads: +1 on the surface on the side of +w
    across: bool  # it reads the stress across the strip, not along the deck
    y: float
    membrane: float = 1.0

    @property
    def weights(self) -> Array:
        """The weight of each component in its reading."""
        weights = np.zeros(COMPONENTS)
        weights[[SY, BY] if self.across else [SX, BX]] = self.membrane, self.bending
        return weights


class Passage:
    """Each of several loads at every position `xs` by `ys`, in mm. The loads share the solves for the gauges."""

    def __init__(self, model: StripModel, loads: Sequence[Sequence[SeparableLoad]], xs: Array, ys: Array) -> None:
        self.model = model
        self.rows = [row for rows in loads for row in rows]
        self.xs = tuple(xs.tolist())
        self.ys = ys
        self._owners = [number for number, rows in enumerate(loads) for _ in rows]
        self._forces = model.forces(self.rows, ys)
        if len(model.girders):
            self._moved = model.displacements(self._forces)[:, model.redundants.freedoms]

    def stresses(self, gauges: Sequence[Gauge], stations: Array) -> tuple[list[Array], Array | None]:
        """The stress in MPa at each gauge and station along x, for every position of each load.

        By Betti's theorem it is the load's work on the gauge's influence surface. Shape (gauges, stations, xs, ys).
        Second comes the stress [gauge, station, drive] under the girders' drives.
        """
        model = self.model
        influence = self._influence(gauges)
        direct = np.tensordot(influence, self._forces, (1, 0)) + self._kinks(gauges)  # [sample, gauge, row, y]
        if len(model.girders):
            per_force = self._per_force(influence, stations)
            per_misfit = model.redundants.forces(per_force)  # [girder, freedom, gauge, station]
        totals: dict[int, Array] = {}
        for number, (row, owner) in enumerate(zip(self.rows, self._owners, strict=True)):
            weights = _weights(model, row.along, self.xs, tuple(stations.tolist()), False)  # [x, station, sample]
            total = weights.swapaxes(0, 1) @ direct[:, :, number].swapaxes(0, 1)[:, None]
            if len(model.girders):
                at_girders = _weights(model, row.along, self.xs, tuple(model.girders.tolist()), True)
                per_term = np.tensordot(per_misfit, self._moved[:, :, number], (1, 1)).transpose(1, 2, 0, 3, 4)
                total += at_girders.reshape(len(self.xs), -1) @ per_term.reshape(*total.shape[:2], -1, len(self.ys))
            totals[owner] = totals[owner] + total if owner in totals else total
        per_drive = -np.tensordot(per_misfit, model.driven, ((0, 1), (0, 1))) if model.driven.size else None
        return list(totals.values()), per_drive

    def _influence(self, gauges: Sequence[Gauge]) -> Array:
        """The displacements [sample, freedom, gauge] under each gauge's dual load."""
        model = self.model
        mesh = model.mesh
        dual_loads = np.zeros((len(model.series.sampled_k), mesh.size + 1, len(gauges)))
        for index, gauge in enumerate(gauges):
            dual_loads[:, mesh.freedoms[gauge.strip], index] = gauge.weights @ _operator(model, gauge.strip, gauge.xi)
        return model.system.solve(dual_loads)

    def _kinks(self, gauges: Sequence[Gauge]) -> Array:
        """The bending that the polynomials miss at the prints' edges. Shape (samples, gauges, rows, ys)."""
        model = self.model
        missed = np.zeros((len(model.series.sampled_k), len(gauges), len(self.rows), len(self.ys)))
        known: dict[tuple[int, float], list[Array | float]] = {}
        for index, (strip, xi, bending, across, *_) in enumerate(gauges):
            if not model.on_plate[strip]:
                continue
            if (strip, xi) not in known:
                place = model.mesh.strips[strip].kind, slice(strip, strip + 1), np.array([xi])
                known[strip, xi] = [model.kinks(row, self.ys, *place) for row in self.rows]
            missed[:, index] = bending * np.array(known[strip, xi])[:, int(across), :, 0, 0].swapaxes(0, 1)
        return missed

    def _per_force(self, influence: Array, stations: Array) -> Array:
        """The stress [girder, freedom, gauge, station] under a unit force of a girder."""
        model = self.model
        no_loads = np.zeros((0, model.series.terms))
        weights = model.series.weights(no_loads, model.girders, stations).normal
        return np.tensordot(weights, influence[:, model.redundants.freedoms], 1).transpose(1, 2, 3, 0)


def _operator(model: StripModel, strip: int, xi: float) -> Array:
    return model.operator(model.mesh.strips[strip].kind, np.array([xi]))[:, :, 0]


@lru_cache(maxsize=6)
def _amplitudes(model: StripModel, along: tuple[Stretch, ...], xs: tuple[float, ...]) -> Array:
    return np.array([model.series.amplitudes([(start + x, end + x, load) for start, end, load in along]) for x in xs])


@lru_cache(maxsize=12)
def _weights(
    model: StripModel,
    along: tuple[Stretch, ...],
    xs: tuple[float, ...],
    stations: tuple[float, ...],
    displacement: bool,
) -> Array:
    """The series' weights [x, station, sample], of a stress or of a displacement.

    They are the same on every line, and for every gauge.
    """
    unit = tuple((start, end, round(load / along[0][2], 12)) for start, end, load in along)
    amplitudes = _amplitudes(model, unit, xs)
    return along[0][2] * model.series.moving_weights(amplitudes, np.array(stations), displacement=displacement)
