"""A quadrilateral of high degree in plane stress, with its nodes at the Gauss-Lobatto points. In N and mm."""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import legendre

from platecli.core.deck import Material
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.girder.outline import Quad
from platecli.solvers.strip.element import gauss


@cache
def lobatto(degree: int) -> Array:
    """The degree + 1 points on -1..1."""
    return np.array([-1.0, *np.sort(legendre.Legendre.basis(degree).deriv().roots().real), 1.0])


def lagrange(degree: int, xi: Array, derivative: int = 0) -> Array:
    """The polynomials through those points, or their derivatives, at xi: [point, node]."""
    coefficients = np.linalg.inv(legendre.legvander(lobatto(degree), degree))
    return np.asarray(legendre.legval(xi, legendre.legder(coefficients, derivative)).T)


@cache
def rim(degree: int) -> tuple[Indices, Indices]:
    """The row and the column of each node on the element's edges, row by row from the top."""
    is_inside = np.pad(np.ones((degree - 1, degree - 1), bool), 1)
    rows, columns = np.nonzero(~is_inside)
    return rows, columns


def _bilinear(xi: Array) -> Array:
    return np.stack([1 - xi, 1 + xi], axis=1) / 2


def rim_nodes(quad: Quad, degree: int) -> Array:
    """[node, y or z]."""
    shares = _bilinear(lobatto(degree))
    grid = np.einsum("ia,jb,abc->ijc", shares, shares, np.reshape(quad, (2, 2, 2)))
    return np.asarray(grid[rim(degree)])


def flange_strains(quad: Quad, degree: int, xi: Array) -> Array:
    """The strain along the lower edge at points xi, for a unit y and z of each of its nodes: [point, freedom]."""
    side = np.subtract(quad[3], quad[2])
    return np.kron(lagrange(degree, xi, 1), 2 * side / (side @ side))


@lru_cache(maxsize=256)
def stiffness(quad: Quad, degree: int, thickness: float, flange_area: float, material: Material) -> Array:
    """On y and z of each node of the rim, with the inner ones condensed. The flange is a bar on the lower edge."""
    xi, weights = gauss(degree + 1)
    values, slopes = lagrange(degree, xi), lagrange(degree, xi, 1)
    corners = np.reshape(quad, (2, 2, 2))
    shares, gradients = _bilinear(xi), np.tile([-0.5, 0.5], (len(xi), 1))
    pairs = (shares, gradients), (gradients, shares)  # across the element, and down it
    jacobian = np.stack([np.einsum("ia,jb,abc->ijc", *pair, corners).reshape(-1, 2) for pair in pairs], axis=1)
    local = np.stack([np.kron(values, slopes), np.kron(slopes, values)], axis=1)
    by_y, by_z = np.linalg.solve(jacobian, local).swapaxes(0, 1)  # each [point, node]
    volume = (thickness * np.kron(weights, weights) * np.linalg.det(jacobian))[:, None]
    yy, yz, zz = by_y.T @ (volume * by_y), by_y.T @ (volume * by_z), by_z.T @ (volume * by_z)
    normal = material.youngs_modulus / (1 - material.poisson**2)
    shear = material.shear_modulus
    matrix = np.empty((2 * len(yy), 2 * len(yy)))
    matrix[::2, ::2] = normal * yy + shear * zz
    matrix[1::2, 1::2] = normal * zz + shear * yy
    matrix[::2, 1::2] = material.poisson * normal * yz + shear * yz.T
    matrix[1::2, ::2] = matrix[::2, 1::2].T
    along_flange = slice(2 * degree * (degree + 1), None)
    strains = flange_strains(quad, degree, xi)
    length = math.dist(quad[2], quad[3])
    matrix[along_flange, along_flange] += (
        material.youngs_modulus * flange_area * length / 2 * (strains.T * weights) @ strains
    )
    is_kept = np.zeros((degree + 1, degree + 1, 2), bool)
    is_kept[rim(degree)] = True
    kept, inner = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
    coupling = matrix[np.ix_(inner, kept)]
    return np.asarray(matrix[np.ix_(kept, kept)] - coupling.T @ np.linalg.solve(matrix[np.ix_(inner, inner)], coupling))
