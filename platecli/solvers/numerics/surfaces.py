"""Influence surfaces: what a load anywhere on the plate gives each of some readings. In N and mm."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Interval
from platecli.core.loads import Patch
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.strip.rows import SeparableLoad, rows_of
from platecli.solvers.strip.series import Stretch


class LoadBasis(NamedTuple):
    """Functions along one axis, by their integrals from its start to any points: [point, function]."""

    integrals: Callable[[Array], Array]
    length: float

    def work(self, stretches: Sequence[Stretch], offsets: Array) -> Array:
        """The work [offset, function] of loads that are moved by each offset. Off the deck they do none."""
        return _work(self, tuple(stretches), tuple(offsets.tolist()))

    def joined(self, other: "LoadBasis", shift: float) -> "LoadBasis":
        """These functions, and then the others, on whose axis a point lies `shift` further on."""
        return _joined(self, other, shift)

    def means(self, edges: Array) -> Array:
        """The mean of each function, between each two of these edges: [cell, function]."""
        return np.asarray(np.diff(self.integrals(edges.clip(0.0, self.length)), axis=0) / np.diff(edges)[:, None])

    def within(self, extent: Interval, parts: Sequence[Interval]) -> Array:
        """The work [part, function] of a unit load over this extent, as far as it lies in each part."""
        starts, ends = np.clip(np.transpose(parts), *extent).clip(0.0, self.length)
        return np.asarray(self.integrals(ends) - self.integrals(starts))


@lru_cache(maxsize=256)
def _joined(first: LoadBasis, second: LoadBasis, shift: float) -> LoadBasis:
    def integrals(points: Array) -> Array:
        return np.hstack([first.integrals(points), second.integrals((points + shift).clip(0.0, second.length))])

    return LoadBasis(integrals, first.length)


@lru_cache(maxsize=48)
def _work(basis: LoadBasis, stretches: tuple[Stretch, ...], offsets: tuple[float, ...]) -> Array:
    """The searches on many surfaces start from one lattice, so its work is kept."""
    start, end, intensity = np.array(stretches).T
    ends = np.clip(np.add.outer(np.concatenate([end, start]), offsets), 0.0, basis.length)
    integrals = basis.integrals(ends.ravel()).reshape(len(ends), -1)
    work = (np.concatenate([intensity, -intensity]) @ integrals).reshape(len(offsets), -1)
    return np.asarray(np.where(abs(work) > 1e-11 * abs(work).max(initial=0.0), work, 0.0))


def in_cells(edges: Array) -> LoadBasis:
    """Functions that are 1 between two neighbouring edges, and 0 elsewhere."""
    return LoadBasis(lambda points: np.clip(points[:, None] - edges[:-1], 0.0, np.diff(edges)), float(edges[-1]))


class Surfaces(NamedTuple):
    """Each surface is a sum of products of a function along the deck and a function across it."""

    coefficients: Array  # [function along, function across, reading]
    along: LoadBasis
    across: LoadBasis

    @property
    def readings(self) -> int:
        """How many surfaces there are."""
        return int(self.coefficients.shape[-1])

    def of(self, readings: Indices | slice) -> "Surfaces":
        return self._replace(coefficients=np.ascontiguousarray(self.coefficients[:, :, readings]))

    def combined(self, weights: Array) -> "Surfaces":
        """The one surface of a weighted sum of the readings."""
        return self._replace(coefficients=self.coefficients @ weights[:, None])

    def plus(self, other: "Surfaces", dx: float, dy: float) -> "Surfaces":
        """These surfaces plus others of the same readings, on which a point lies `dx` and `dy` further on."""
        rows, columns, _ = self.coefficients.shape
        coefficients = np.pad(self.coefficients, [*((0, size) for size in other.coefficients.shape[:2]), (0, 0)])
        coefficients[rows:, columns:] = other.coefficients
        return Surfaces(coefficients, self.along.joined(other.along, dx), self.across.joined(other.across, dy))

    def work(self, along: Array, across: Array) -> Array:
        """The readings [each along, each across, reading] of loads that do this work on the functions."""
        dtype = self.coefficients.dtype
        used = np.flatnonzero(along.any(axis=0))
        some = slice(used[0], used[-1] + 1) if len(used) else slice(1)
        by_line = across.astype(dtype) @ self.coefficients[some]
        values = along[:, some].astype(dtype) @ by_line.reshape(len(by_line), -1)
        return np.asarray(values.reshape(len(along), len(across), self.readings))

    def on_grid(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> Array:
        """The readings [x, y, reading], with the rows moved by each x and each y."""
        total = np.zeros((len(xs), len(ys), self.readings), self.coefficients.dtype)
        for row in rows:
            total += self.work(self.along.work(row.along, xs), self.across.work(row.across, ys))
        return total

    def under(self, patches: Sequence[Patch]) -> Array:
        """The readings, under patches where they stand."""
        return np.asarray(self.on_grid(rows_of(patches), np.zeros(1), np.zeros(1))[0, 0])

    def means(self, xs: Array, ys: Array) -> Array:
        """The mean of each surface in each cell between these edges: [x, y, reading]. Off the deck it is 0."""
        return self.work(self.along.means(xs), self.across.means(ys))

    def by_cell(self, patches: Sequence[Patch], spans: Sequence[Interval], bays: Sequence[Interval]) -> Array:
        """The readings [span, bay, reading], under the part of the patches that lies in each cell."""
        total = np.zeros((len(spans), len(bays), self.readings), self.coefficients.dtype)
        for patch in patches:
            along = self.along.within(patch[:2], spans)
            total += self.work(patch.pressure * along, self.across.within(patch[2:4], bays))
        return total
