"""Polynomials on triangles, as Bernstein coefficients ordered [triangle, coefficient].

A polynomial is everywhere a convex combination of its coefficients. So a moment field whose coefficients keep within
the yield criterion does so at every point, and a convex dissipation is at most the mean of that of the coefficients.
"""

from functools import cache
from math import factorial, prod

import numpy as np
from scipy import sparse

from platecli.solvers.limit.mesh import Mesh
from platecli.solvers.numerics.arrays import Array

Matrix = sparse.csr_array


@cache
def exponents(degree: int, corners: int = 3) -> list[tuple[int, ...]]:
    """The powers of the barycentric coordinates in each Bernstein polynomial, in the order of the coefficients."""
    return [powers for powers in np.ndindex(*[degree + 1] * corners) if sum(powers) == degree][::-1]


def _place(exponent: Array) -> int:
    return exponents(int(exponent.sum())).index(tuple(exponent))


def diagonal(values: Array, repeats: int = 1) -> Matrix:
    """A diagonal matrix of the values, each repeated `repeats` times."""
    return sparse.diags_array(np.repeat(values.ravel(), repeats).astype(float), format="csr")


def _per_triangle(mesh: Mesh, local: Array) -> Matrix:
    return sparse.csr_array(sparse.kron(sparse.eye_array(len(mesh)), sparse.csr_array(local), format="csr"))


def derivatives(mesh: Mesh, degree: int) -> tuple[Matrix, Matrix]:
    """The operators d/dx and d/dy, from coefficients of `degree` to those of the next lower degree."""
    slopes = -np.roll(mesh.normals * mesh.side_lengths[..., None], -1, axis=1) / (2 * mesh.areas[:, None, None])
    lower = exponents(degree - 1)
    unit = np.eye(len(exponents(degree)))
    raised = [
        _per_triangle(mesh, unit[[_place(np.add(powers, step)) for powers in lower]]) for step in np.eye(3, dtype=int)
    ]
    x, y = ([diagonal(degree * slopes[:, k, axis], len(lower)) @ raised[k] for k in range(3)] for axis in (0, 1))
    return x[0] + x[1] + x[2], y[0] + y[1] + y[2]


def trace(mesh: Mesh, degree: int) -> Matrix:
    """The operator from each triangle's coefficients to those along its sides.

    Its rows are ordered (triangle, side, coefficient).
    """
    places = [_place(np.roll([degree - j, j, 0], side)) for side in range(3) for j in range(degree + 1)]
    return _per_triangle(mesh, np.eye(len(exponents(degree)))[places])


def onto_edges(mesh: Mesh, degree: int) -> Matrix:
    """The operator that adds the traces of the one or two sides of each edge.

    Its rows are ordered (edge, coefficient).
    """
    steps = np.arange(degree + 1)
    rows = (mesh.sides[..., None] * (degree + 1) + np.where(mesh.flipped[..., None], degree - steps, steps)).ravel()
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))


def directed(vectors: Array, x: Matrix, y: Matrix) -> Matrix:
    """The component of the traces (x, y) along one vector for each side."""
    count = 2 * x.shape[0] // vectors.size
    return sparse.csr_array(diagonal(vectors[..., 0], count) @ x + diagonal(vectors[..., 1], count) @ y)


def mean_products(first: int, second: int, corners: int = 3) -> Array:
    """The mean of the product of each two basis functions, over a triangle or, with two corners, a line."""

    def multinomial(exponent: tuple[int, ...]) -> float:
        return factorial(sum(exponent)) / prod(map(factorial, exponent))

    table = [
        [multinomial(a) * multinomial(b) / multinomial(tuple(np.add(a, b))) for b in exponents(second, corners)]
        for a in exponents(first, corners)
    ]
    return np.asarray(np.array(table) / len(exponents(first + second, corners)))
