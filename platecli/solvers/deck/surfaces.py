"""Influence surfaces: what a load anywhere on the plate gives each of some readings. In N and mm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Interval
from platecli.core.loads import Patch
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.deck.mesh import LoadBasis
from platecli.solvers.strip.rows import SeparableLoad, rows_of


class Surfaces(NamedTuple):
    """Each surface is a sum of products of a function along the deck and a function across it."""

    coefficients: Array  # [function along, function across, reading]
    along: LoadBasis
    across: LoadBasis

    @property
    def count(self) -> int:
        return int(self.coefficients.shape[-1])

    def of(self, readings: Indices | slice) -> "Surfaces":
        return self._replace(coefficients=np.ascontiguousarray(self.coefficients[:, :, readings]))

    def combined(self, weights: Array) -> "Surfaces":
        """The one surface of a weighted sum of the readings."""
        return self._replace(coefficients=self.coefficients @ weights[:, None])

    def work(self, along: Array, across: Array) -> Array:
        """The readings [each along, each across, reading] of loads that do this work on the functions."""
        dtype = self.coefficients.dtype
        by_line = across.astype(dtype) @ self.coefficients
        readings = along.astype(dtype) @ by_line.reshape(len(by_line), -1)
        return np.asarray(readings.reshape(len(along), len(across), self.count))

    def on_grid(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> Array:
        """The readings [x, y, reading], with the rows moved by each x and each y."""
        total = np.zeros((len(xs), len(ys), self.count), self.coefficients.dtype)
        for row in rows:
            total += self.work(self.along.work(row.along, xs), self.across.work(row.across, ys))
        return total

    def under(self, patches: Sequence[Patch]) -> Array:
        """The readings, under patches where they stand."""
        return np.asarray(self.on_grid(rows_of(patches), np.zeros(1), np.zeros(1))[0, 0])

    def by_cell(self, patches: Sequence[Patch], spans: Sequence[Interval], bays: Sequence[Interval]) -> Array:
        """The readings [span, bay, reading], under the part of the patches that lies in each cell."""
        total = np.zeros((len(spans), len(bays), self.count), self.coefficients.dtype)
        for patch in patches:
            along = self.along.within(patch[:2], spans)
            total += self.work(patch.pressure * along, self.across.within(patch[2:4], bays))
        return total
