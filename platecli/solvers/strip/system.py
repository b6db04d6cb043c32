"""The cross-section's equations for every solved term: bubbles condensed, the rest in one banded Cholesky factor."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError
from scipy.linalg.lapack import dpbtrf, dpbtrs

from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.strip import element
from platecli.solvers.strip.element import EDGE_FREEDOMS as EDGE
from platecli.solvers.strip.mesh import Mesh

_COLUMNS_AT_ONCE = 96
_EDGES = slice(0, EDGE // 2), slice(EDGE // 2, EDGE)  # a strip's freedoms at its start, and at its end


class System:
    """The factorised stiffness of the cross-section for each wave number k, in 1 / mm."""

    def __init__(self, mesh: Mesh, k: Array) -> None:
        self.mesh = mesh
        self.waves = len(k)
        self.stiffness = [element.stiffness(group.kind, mesh.degree, k) for group in mesh.groups]
        self._flexibility = [np.linalg.inv(matrix[:, EDGE:, EDGE:]) for matrix in self.stiffness]
        pairs = zip(self._flexibility, self.stiffness, strict=True)
        self._condensation = [-inverse @ matrix[:, EDGE:, :EDGE] for inverse, matrix in pairs]  # bubbles from edges
        self._edges = np.minimum(mesh.freedoms[:, :EDGE], mesh.nodal)
        self._factor, failed = dpbtrf(self._band(), lower=1, overwrite_ab=1)
        if failed:
            raise LinAlgError("the strip equations are too ill-conditioned")

    def _band(self) -> Array:
        """The terms one after another along the diagonal, in LAPACK's lower band storage."""
        mesh = self.mesh
        nodal = self.mesh.nodal
        rows = []
        columns = []
        values = []
        for group, matrix, condensation in zip(mesh.groups, self.stiffness, self._condensation, strict=True):
            condensed = matrix[:, :EDGE, :EDGE] + matrix[:, :EDGE, EDGE:] @ condensation
            edges = self._edges[group.strips]
            strip, i, j = np.nonzero((edges[:, :, None] >= edges[:, None, :]) & (edges[:, :, None] < nodal))
            rows.append(edges[strip, i])
            columns.append(edges[strip, j])
            values.append(condensed[:, i, j])
        for web, face, spring in mesh.springs:
            entries = [(web, web, spring), (face, face, spring), (max(web, face), min(web, face), -spring)]
            row_of, column_of, value_of = zip(*(entry for entry in entries if entry[0] < nodal), strict=True)
            rows.append(np.array(row_of))
            columns.append(np.array(column_of))
            values.append(np.tile(value_of, (self.waves, 1)))
        row = np.concatenate(rows)
        column = np.concatenate(columns)
        depth = int((row - column).max()) + 1
        index = np.add.outer(np.arange(self.waves) * nodal * depth, column * depth + row - column)
        band = np.bincount(index.ravel(), np.hstack(values).ravel(), self.waves * nodal * depth)
        return np.asarray(band, np.float64).reshape(-1, depth).T

    def solve(self, forces: Array) -> Array:
        """The displacements under the amplitudes of line loads, for every wave number; in N and mm.

        `forces` has shape (freedoms + 1, loads), or one of those for each wave. The last row is for the held
        freedoms. The result has shape (waves, freedoms + 1, loads).
        """
        mesh = self.mesh
        nodal = self.mesh.nodal
        count = forces.shape[-1]
        forces = forces.reshape(-1, mesh.size + 1, count)
        reduced = np.zeros((self.waves, nodal + 1, count))
        reduced[:, :nodal] = forces[:, :nodal]
        inner = forces[:, nodal:-1].reshape(len(forces), len(mesh.strips), -1, count)
        loaded = [bool(inner[:, group.strips].any()) for group in mesh.groups]
        for group, condensation, is_loaded in zip(mesh.groups, self._condensation, loaded, strict=True):
            if not is_loaded:
                continue
            passed = condensation.transpose(0, 2, 1)[:, None] @ inner[:, group.strips]
            for edge in _EDGES:  # strips of one kind never start on the same line, nor end on the same
                reduced[:, self._edges[group.strips, edge]] += passed[:, :, edge]
        stacked = np.asfortranarray(reduced[:, :nodal].reshape(-1, count))
        result = np.empty((self.waves, mesh.size + 1, count))
        result[:, :nodal] = dpbtrs(self._factor, stacked, lower=1, overwrite_b=1)[0].reshape(self.waves, nodal, count)
        result[:, -1] = 0
        bubbles = result[:, nodal:-1].reshape(self.waves, len(mesh.strips), -1, count)
        for group, condensation, flexibility, is_loaded in zip(
            mesh.groups, self._condensation, self._flexibility, loaded, strict=True
        ):
            np.matmul(
                condensation[:, None], result[:, mesh.freedoms[group.strips, :EDGE]], out=bubbles[:, group.strips]
            )
            if is_loaded:
                bubbles[:, group.strips] += flexibility[:, None] @ inner[:, group.strips]
        return result

    def flexibility(self, wave: int, freedoms: Indices) -> Iterator[tuple[slice, Array]]:
        """The displacements of these freedoms under a unit force on each, for one wave number: some columns at a time.

        It is the inverse of the condensed stiffness, carried to the bubbles, plus each strip's own with its edges held.
        """
        nodal = self.mesh.nodal
        inverse = np.zeros((nodal + 1, nodal + 1))
        inverse[:nodal, :nodal] = dpbtrs(self._factor[:, wave * nodal : (wave + 1) * nodal], np.eye(nodal), lower=1)[0]
        on_lines = self._with_bubbles(wave, inverse)[freedoms]
        row, column, flexibility = self._bubble_flexibility(wave, freedoms)
        for first in range(0, len(freedoms), _COLUMNS_AT_ONCE):
            columns = slice(first, first + _COLUMNS_AT_ONCE)
            block = self._with_bubbles(wave, np.ascontiguousarray(on_lines[columns].T))[freedoms]
            inside = (first <= column) & (column < columns.stop)
            block[row[inside], column[inside] - first] += flexibility[inside]
            yield columns, block

    def _bubble_flexibility(self, wave: int, freedoms: Indices) -> list[Any]:
        """Of the bubbles among these freedoms, with the strips' edges held: rows, columns and values."""
        place = np.full(self.mesh.size, -1)
        place[freedoms] = np.arange(len(freedoms))
        entries = []
        for group, flexibility in zip(self.mesh.groups, self._flexibility, strict=True):
            bubbles = place[self.mesh.freedoms[group.strips, EDGE:]]
            strip, i, j = np.nonzero((bubbles[:, :, None] >= 0) & (bubbles[:, None, :] >= 0))
            entries.append((bubbles[strip, i], bubbles[strip, j], flexibility[wave, i, j]))
        return [np.concatenate(parts) for parts in zip(*entries, strict=True)]

    def _with_bubbles(self, wave: int, on_lines: Array) -> Array:
        """The displacements of all freedoms, from those of the nodal lines of unloaded strips."""
        mesh = self.mesh
        result = np.empty((mesh.size, on_lines.shape[1]))
        result[: mesh.nodal] = on_lines[:-1]
        bubbles = result[mesh.nodal :].reshape(len(mesh.strips), -1, on_lines.shape[1])
        for group, condensation in zip(mesh.groups, self._condensation, strict=True):
            np.matmul(condensation[wave], on_lines[self._edges[group.strips]], out=bubbles[group.strips])
        return result
