"""The cross-section's equations for every solved term: bubbles condensed, the rest in one banded Cholesky factor."""

import numpy as np
from scipy.linalg import LinAlgError
from scipy.linalg.lapack import dpbtrf, dpbtrs

from platecli.solvers.arrays import Array
from platecli.solvers.strip import element
from platecli.solvers.strip.element import EDGE_FREEDOMS as EDGE
from platecli.solvers.strip.mesh import Mesh


class System:
    """The factorised stiffness of the cross-section for each wave number k, in 1 / mm."""

    def __init__(self, mesh: Mesh, k: Array) -> None:
        self.mesh = mesh
        self.waves = len(k)
        self.stiffness = [element.stiffness(group.kind, mesh.degree, k) for group in mesh.groups]
        self._flexibility = [np.linalg.inv(matrix[:, EDGE:, EDGE:]) for matrix in self.stiffness]
        pairs = zip(self._flexibility, self.stiffness, strict=True)
        self._condensation = [
            -inverse @ matrix[:, EDGE:, :EDGE] for inverse, matrix in pairs
        ]  # bubbles, from the edges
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
            for edge in range(EDGE):  # strips of one kind never share the same edge freedom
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
