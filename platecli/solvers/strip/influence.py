"""A few stresses for very many load positions, by reciprocity: one solve for each stress, none for a position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.solvers.arrays import Array
from platecli.solvers.strip.element import BX, BY, SX, SY
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import SeparableLoad


class Gauge(NamedTuple):
    """A strain gauge on one surface at the edge of a strip."""

    strip: int
    xi: float
    surface: int  # +1 on the side of +w
    across: bool  # it reads the stress across the strip, not along the deck


class Passage:
    """A vehicle at every position `xs` by `ys`, in mm."""

    def __init__(self, model: StripModel, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> None:
        self.model = model
        self.rows = rows
        self.xs = xs
        self.ys = ys
        self.forces = model.forces(rows, ys)
        self.amplitudes = np.array([model.series.amplitudes(row.shifted(x)) for x in xs for row in rows])
        if len(model.girders):
            self.moved = model.displacements(self.forces)[:, model.redundants.freedoms]
            self.at_girders = self._weights(model.girders, displacement=True)

    def _weights(self, stations: Array, *, displacement: bool) -> Array:
        """The series' weights for each position along x. Shape (xs, rows, stations, samples)."""
        weights = self.model.series.moving_weights(self.amplitudes, stations, displacement=displacement)
        return weights.reshape(len(self.xs), len(self.rows), *weights.shape[1:])

    def stresses(self, gauges: Sequence[Gauge], stations: Array) -> Array:
        """The stress in MPa at each gauge and station along x, for every position of the vehicle.

        By Betti's theorem it is the vehicle's work on the gauge's influence surface. Shape (gauges, stations, xs, ys).
        """
        model = self.model
        mesh = model.mesh
        dual_loads = np.zeros((len(model.series.sampled_k), mesh.size + 1, len(gauges)))
        for index, gauge in enumerate(gauges):
            operator = model.operator(mesh.strips[gauge.strip].kind, np.array([gauge.xi]))[:, :, 0]
            membrane, bending = (SY, BY) if gauge.across else (SX, BX)
            on_surface = operator[:, membrane] + gauge.surface * operator[:, bending]
            dual_loads[:, mesh.freedoms[gauge.strip], index] = on_surface
        influence = model.system.solve(dual_loads)
        direct = np.tensordot(influence, self.forces, (1, 0)) + self._kinks(gauges)  # [sample, gauge, row, y]
        weights = self._weights(stations, displacement=False)
        total = np.tensordot(weights, direct, ((3, 1), (0, 2))).transpose(2, 1, 0, 3)
        return total + self._from_girders(influence, stations) if len(model.girders) else total

    def _kinks(self, gauges: Sequence[Gauge]) -> Array:
        """The bending that the polynomials miss at the prints' edges. Shape (samples, gauges, rows, ys)."""
        missed = np.zeros((2, len(self.model.series.sampled_k), len(gauges), len(self.rows), len(self.ys)))
        for index, (strip, xi, surface, _) in enumerate(gauges):
            kind = self.model.mesh.strips[strip].kind
            only = slice(strip, strip + 1)
            for number, row in enumerate(self.rows):
                kinks = self.model.kinks(row, self.ys, kind, only, np.array([xi]))
                missed[:, :, index, number] = surface * (kinks if isinstance(kinks, float) else kinks[:, :, 0, 0])
        across = np.array([gauge.across for gauge in gauges])
        return np.asarray(np.where(across[:, None, None], missed[1], missed[0]))

    def _from_girders(self, influence: Array, stations: Array) -> Array:
        """What the girders' reactions add to the stresses. Shape (gauges, stations, xs, ys)."""
        model = self.model
        count = influence.shape[-1]
        weights = model.series.weights(np.zeros((0, model.series.terms)), model.girders, stations).normal
        at_girders = influence[:, model.redundants.freedoms]
        per_force = np.tensordot(weights, at_girders, 1).transpose(1, 2, 3, 0)  # [girder, freedom, gauge, station]
        per_misfit = model.redundants.forces(per_force.reshape(*per_force.shape[:2], -1))
        per_term = np.tensordot(per_misfit, self.moved, (1, 1))  # [girder, gauge and station, sample, row, y]
        total = np.tensordot(self.at_girders, per_term, ((1, 2, 3), (3, 0, 2)))
        return total.transpose(1, 0, 2).reshape(count, len(stations), len(self.xs), len(self.ys))
