"""The force method for the lines that hold a deck between its pinned ends: cross girders and clamped ends.

The redundants are the forces on the cross-section's freedoms at each line. With F the deck's flexibility between all
of them and C that of a window's piece of girder, (F + C) r = -d undoes the displacements d that the loads alone
give there.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from platecli.core.deck import Deck
from platecli.core.names import Edge
from platecli.solvers.girder.welds import welded_freedoms
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.strip.mesh import Mesh
from platecli.solvers.strip.series import Series
from platecli.solvers.strip.system import System


class HeldLine(NamedTuple):
    """A line across the deck, and the freedoms that it holds."""

    x: float
    freedoms: Indices
    is_girder: bool


def held_lines(deck: Deck, mesh: Mesh) -> list[HeldLine]:
    """A clamped end holds the whole cross-section, and a girder only what it is welded to."""
    welded = welded_freedoms(deck, mesh)
    ends = zip((0.0, deck.length), deck.edges, strict=False)
    lines = [HeldLine(x, mesh.in_section, False) for x, end in ends if end is Edge.CLAMPED]
    lines += [HeldLine(x, welded, True) for x in deck.supports[1:-1]]
    return sorted(lines, key=lambda line: line.x)


class Redundants:
    """Their flexibility matrix is dense, which is why the strips take a deck in windows."""

    def __init__(self, lines: Sequence[HeldLine], system: System, series: Series, compliance: Array | None) -> None:
        self.lines = lines
        self.freedoms = np.unique(np.concatenate([np.zeros(0, np.intp), *(line.freedoms for line in lines)]))
        self._is_held = np.ravel([np.isin(self.freedoms, line.freedoms) for line in lines])
        if not lines:
            return
        matrix = self._flexibility(system, series)
        for number, line in enumerate(lines):
            if line.is_girder and compliance is not None:
                rows = number * len(self.freedoms) + np.searchsorted(self.freedoms, line.freedoms)
                matrix[np.ix_(rows, rows)] += compliance
        if not self._is_held.all():
            matrix = matrix[np.ix_(self._is_held, self._is_held)]
        self._factor = cho_factor(matrix, overwrite_a=True, check_finite=False)

    def _flexibility(self, system: System, series: Series) -> Array:
        """The displacements at all lines under a unit force on each freedom that one holds: the upper triangle."""
        x = np.array([line.x for line in self.lines])
        size = len(self.freedoms)
        weights = series.weights(np.zeros((0, series.terms)), x, x).displacement
        matrix = np.zeros((len(x), size, len(x), size))
        for wave in range(system.waves):
            for columns, block in system.flexibility(wave, self.freedoms):
                for first, second in combinations_with_replacement(range(len(x)), 2):
                    matrix[second, :, first, columns] += weights[first, second, wave] * block
        return matrix.reshape(len(x) * size, -1).T

    def on_each_girder(self, moves: Array) -> Array:
        """From moves [welded freedom, case], those [line, freedom, case of each girder] of one girder at a time."""
        girders = [number for number, line in enumerate(self.lines) if line.is_girder]
        spread = np.zeros((len(self.lines), len(self.freedoms), len(girders), moves.shape[1]))
        for place, number in enumerate(girders):
            spread[number, np.searchsorted(self.freedoms, self.lines[number].freedoms), place] = moves
        return spread.reshape(*spread.shape[:2], -1)

    def forces(self, misfit: Array) -> Array:
        """The forces on the deck that undo a misfit. Both have the shape (lines, freedoms, ...)."""
        flat = misfit.reshape(len(self._is_held), -1)
        forces = np.zeros(flat.shape)
        forces[self._is_held] = -cho_solve(self._factor, flat[self._is_held], check_finite=False)
        return forces.reshape(misfit.shape)
