"""A few stresses for very many load positions, by reciprocity: one solve for each stress, none for a position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.solvers.arrays import Array
from platecli.solvers.strip.element import BX, BY, SX, SY
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import Row


class Gauge(NamedTuple):
    """A strain gauge on one surface at the edge of a strip."""

    strip: int
    xi: float
    surface: int  # +1 on the side of +w
    across: bool  # it reads the stress across the strip, not along the deck


class Passage:
    """A vehicle at every position `xs` by `ys`."""

    def __init__(self, model: StripModel, rows: Sequence[Row], xs: Array, ys: Array) -> None:
        self.model, self.rows, self.xs, self.ys = model, rows, xs, ys
        self.forces = model.forces(rows, ys)
        self.amplitudes = np.array([model.series.amplitudes(row.shifted(x)) for x in xs for row in rows])
        if len(model.girders):
            self.moved = model.displacements(self.forces)[:, model.mesh.in_section]
            self.at_girders = self._weights(model.girders, displacement=True)

    def _weights(self, stations: Array, *, displacement: bool) -> Array:
        """[x, row, station, sample]."""
        weights = self.model.series.moving_weights(self.amplitudes, stations, displacement=displacement)
        return weights.reshape(len(self.xs), len(self.rows), *weights.shape[1:])

    def stresses(self, gauges: Sequence[Gauge], stations: Array) -> Array:
        """[gauge, station, x, y]."""
        model, mesh = self.model, self.model.mesh
        readers = np.zeros((len(model.series.sampled_k), mesh.size + 1, len(gauges)))
        for index, gauge in enumerate(gauges):
            operator = model.operator(mesh.strips[gauge.strip].kind, np.array([gauge.xi]))[:, :, 0]
            membrane, bending = (SY, BY) if gauge.across else (SX, BX)
            readers[:, mesh.freedoms[gauge.strip], index] = operator[:, membrane] + gauge.surface * operator[:, bending]
        influence = model.system.solve(readers)
        direct = np.tensordot(influence, self.forces, (1, 0)) + self._kinks(gauges)  # [sample, gauge, row, y]
        total = np.tensordot(self._weights(stations, displacement=False), direct, ((3, 1), (0, 2))).transpose(
            2, 1, 0, 3
        )
        return total + self._from_girders(influence, stations) if len(model.girders) else total

    def _kinks(self, gauges: Sequence[Gauge]) -> Array:
        missed = np.zeros((2, len(self.model.series.sampled_k), len(gauges), len(self.rows), len(self.ys)))
        for index, (strip, xi, surface, _) in enumerate(gauges):
            kind, only = self.model.mesh.strips[strip].kind, slice(strip, strip + 1)
            for number, row in enumerate(self.rows):
                found = self.model.kinks(row, self.ys, kind, only, np.array([xi]))
                missed[:, :, index, number] = surface * (found if isinstance(found, float) else found[:, :, 0, 0])
        return np.asarray(np.where(np.array([gauge.across for gauge in gauges])[:, None, None], missed[1], missed[0]))

    def _from_girders(self, influence: Array, stations: Array) -> Array:
        model, count = self.model, influence.shape[-1]
        weights = model.series.weights(np.zeros((0, model.series.terms)), model.girders, stations).normal
        per_force = np.tensordot(weights, influence, 1).transpose(1, 2, 3, 0)  # [girder, freedom, gauge, station]
        per_misfit = model.girder_forces(per_force.reshape(*per_force.shape[:2], -1))[model.mesh.in_section]
        per_term = np.tensordot(per_misfit, self.moved, (0, 1))  # [girder, gauge and station, sample, row, y]
        total = np.tensordot(self.at_girders, per_term, ((1, 2, 3), (3, 0, 2)))
        return total.transpose(1, 0, 2).reshape(count, len(stations), len(self.xs), len(self.ys))
