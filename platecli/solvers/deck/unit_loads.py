"""Some readings of a model, for very many positions of the loads. In N and mm."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from platecli.solvers.deck.model import DeckModel
from platecli.solvers.deck.sparse_rows import freedoms_in, stacked
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.surfaces import Surfaces
from platecli.solvers.strip.rows import SeparableLoad

_MOST_UNIT_LOADS = 2000  # that are solved at once to spare later loads a solution of their own
_FEW_READINGS = 64  # for so many, an influence surface each is quicker than unit loads


class UnitLoads:
    """If it `keeps` them, the readings are stored for a unit of each load on the plate, once that has been needed."""

    def __init__(self, model: DeckModel, rows: Sparse, *, keeps: bool) -> None:
        self._model = model
        self._mesh = mesh = model.mesh
        self._rows = rows
        self._keeps = keeps
        self._units = np.zeros((mesh.splines.size, len(mesh.loaded), rows.shape[0] if keeps else 0), np.float32)
        self._is_solved = np.zeros(self._units.shape[:2], bool)

    def picked(self, readings: Indices, weights: Sparse) -> "UnitLoads":
        """Some of the readings, where -1 is none, and then weighted sums of them. This solves all unit loads."""
        self._fill(np.arange(self._mesh.splines.size), np.arange(len(self._mesh.loaded)), np.inf)
        chosen = sparse.diags_array(1.0 * (readings >= 0)) @ self._rows[readings]
        part = UnitLoads(self._model, stacked([chosen, weights @ self._rows]), keeps=False)
        units = self._units.take(readings, axis=2)
        units[:, :, readings < 0] = 0.0
        part._units = np.concatenate([units, self._from_units(weights).coefficients], axis=2)
        part._is_solved = self._is_solved
        part._keeps = True
        return part

    def _work(self, row: SeparableLoad, xs: Array, ys: Array) -> tuple[Array, Array]:
        return self._mesh.along.work(row.along, xs), self._mesh.across.work(row.across, ys)

    def _solved(self, along: Array, across: Array) -> Array:
        """The readings [each along, each across, reading]."""
        readings = self._model.read(self._rows, self._mesh.forces(along, across)).T
        return readings.reshape(len(along), len(across), -1)

    def _fill(self, splines: Indices, freedoms: Indices, most: float) -> bool:
        """Solve those of these unit loads that are still missing, unless they are too many. A small model gets all."""
        if self._is_solved.all():
            return True
        if most and self._is_solved.size <= _MOST_UNIT_LOADS / 2:
            splines, freedoms = map(np.arange, self._is_solved.shape)
        missing = ~self._is_solved[np.ix_(splines, freedoms)]
        splines, freedoms = splines[missing.any(axis=1)], freedoms[missing.any(axis=0)]
        if len(splines) * len(freedoms) > most:
            return False
        along, across = (np.eye(size) for size in self._is_solved.shape)
        for some in np.array_split(splines, -(-len(splines) * len(freedoms) // 256)) if len(splines) else ():
            self._units[np.ix_(some, freedoms)] = self._solved(along[some], across[freedoms])
        self._is_solved[np.ix_(splines, freedoms)] = True
        return True

    def under(self, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> Array:
        """The readings [x, y, reading], with the rows moved by each x and each y."""
        total = np.zeros((len(xs), len(ys), self._rows.shape[0]))
        most = _MOST_UNIT_LOADS if len(xs) * len(ys) > 1 else 0
        unsolved = []
        for row in rows:
            along, across = self._work(row, xs, ys)
            splines, freedoms = _loaded(along), _loaded(across)
            if not (len(splines) and len(freedoms)):
                continue
            if not (self._keeps and self._fill(splines, freedoms, most)):
                unsolved.append(row)
                continue
            some, lines = slice(splines[0], splines[-1] + 1), slice(freedoms[0], freedoms[-1] + 1)
            by_line = across[:, lines].astype(np.float32) @ self._units[some, lines]
            total += np.tensordot(along[:, some].astype(np.float32), by_line, 1)
        if unsolved:
            total += self._model.read(self._rows, self._mesh.moved_loads(unsolved, xs, ys)).T.reshape(total.shape)
        return total

    def influence(self, weights: Sparse) -> Surfaces:
        """The influence surfaces of a few weighted sums [sum, reading] of the readings."""
        if self._keeps and self._is_solved.all():
            return self._from_units(weights)
        return self._model.influence(sparse.csr_array(weights @ self._rows))

    def surfaces(self, weights: Sparse, loads: Sequence[Sequence[SeparableLoad]], xs: Array, ys: Array) -> Surfaces:
        """The influence surfaces of any number of such sums. They hold at least wherever these loads come."""
        if not self._keeps or weights.shape[0] <= _FEW_READINGS or self._is_solved.all():
            return self.influence(weights)
        works = [self._work(row, xs, ys) for rows in loads for row in rows]
        splines, freedoms = (_loaded(np.vstack(side)) for side in zip(*works, strict=True))
        self._fill(splines, freedoms, np.inf)
        return self._from_units(weights)

    def _from_units(self, weights: Sparse) -> Surfaces:
        needed = freedoms_in(weights)
        values = np.zeros((*self._is_solved.shape, weights.shape[0]), np.float32)
        values[self._is_solved] = (weights[:, needed] @ self._units.take(needed, axis=2)[self._is_solved].T.copy()).T
        return Surfaces(values, self._mesh.along, self._mesh.across)


def _loaded(work: Array) -> Indices:
    return np.flatnonzero(work.any(axis=0))
