"""A flat shell quadrilateral of high degree for a girder's web, with its nodes at the Gauss-Lobatto points.

It is in plane stress, and bends as a Reissner-Mindlin plate. The two do not couple, so each has its own matrix. A shape
is given by 3 x 3 points [down, across, y or z], so its edges may be curved. In N and mm.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from platecli.core.deck import Material, Stiffener
from platecli.solvers.numerics.arrays import Array, Indices, gauss

_SHEAR_FACTOR = 5 / 6
Flags = NDArray[np.bool_]
Full = Callable[[Array, bool, int, Stiffener], Array]  # the matrix of a shape, on all its nodes


@cache
def lobatto(degree: int) -> Array:
    """The degree + 1 points on -1..1."""
    return np.array([-1.0, *np.sort(legendre.Legendre.basis(degree).deriv().roots().real), 1.0])


@cache
def _coefficients(degree: int, derivative: int) -> Array:
    return np.asarray(legendre.legder(np.linalg.inv(legendre.legvander(lobatto(degree), degree)), derivative))


def lagrange(degree: int, xi: Array, derivative: int = 0) -> Array:
    """The polynomials through those points, or their derivatives, at xi: [point, node]."""
    return np.asarray(legendre.legval(xi, _coefficients(degree, derivative)).T)


@cache
def rim(degree: int) -> tuple[Indices, Indices]:
    """The row and the column of each node on the element's edges, row by row from the top."""
    is_inside = np.pad(np.ones((degree - 1, degree - 1), bool), 1)
    rows, columns = np.nonzero(~is_inside)
    return rows, columns


def points_in(shapes: Array, down: Array, across: Array) -> Array:
    """The points of each shape, at these local coordinates: [shape, down, across, y or z]."""
    return np.asarray(np.einsum("ia,jb,nabc->nijc", lagrange(2, down), lagrange(2, across), shapes))


def rim_nodes(shapes: Array, degree: int) -> Array:
    """The nodes on the rim of each shape: [shape, node, y or z]."""
    rows, columns = rim(degree)
    return points_in(shapes, lobatto(degree), lobatto(degree))[:, rows, columns]


def edge_strains(edges: Array, degree: int, xi: Array) -> Array:
    """The strain along edges [edge, 3 points, y or z], for a unit y and z of each node: [edge, point, freedom]."""
    tangents = lagrange(2, xi, 1) @ edges
    per_length = tangents / (tangents**2).sum(axis=-1, keepdims=True)
    return np.asarray((lagrange(degree, xi, 1)[:, :, None] * per_length[:, :, None]).reshape(len(edges), len(xi), -1))


@cache
def _tables(order: int, degree: int) -> Array:
    """The functions of this order by across and by down, at the Gauss points of an element: [point, 2, node]."""
    xi = gauss(degree + 1)[0]
    values, slopes = lagrange(order, xi), lagrange(order, xi, 1)
    return np.stack([np.kron(values, slopes), np.kron(slopes, values)], axis=1)


def _gradients(shape: Array, degree: int) -> tuple[Array, Array, Array]:
    """Each node's function by y and by z [point, node] at the Gauss points, and the area of each point."""
    weights = gauss(degree + 1)[1]
    jacobian = _tables(2, degree) @ shape.reshape(9, 2)
    by_y, by_z = np.ascontiguousarray((np.linalg.inv(jacobian) @ _tables(degree, degree)).swapaxes(0, 1))
    return by_y, by_z, np.outer(weights, weights).ravel() * abs(np.linalg.det(jacobian))


def _integral(first: Array, weights: Array, second: Array) -> Array:
    return np.asarray(first.T @ (weights[:, None] * second))


def _elastic(by_y: Array, by_z: Array, volumes: Array, material: Material) -> Array:
    """Hooke's law of plane stress, on y and z of each node."""
    yy, yz, zz = _integral(by_y, volumes, by_y), _integral(by_y, volumes, by_z), _integral(by_z, volumes, by_z)
    normal = material.youngs_modulus / (1 - material.poisson**2)
    shear = material.shear_modulus
    matrix = np.empty((2 * len(yy), 2 * len(yy)))
    matrix[::2, ::2] = normal * yy + shear * zz
    matrix[1::2, 1::2] = normal * zz + shear * yy
    matrix[::2, 1::2] = material.poisson * normal * yz + shear * yz.T
    matrix[1::2, ::2] = matrix[::2, 1::2].T
    return matrix


def _in_plane(shape: Array, has_flange: bool, degree: int, profile: Stiffener) -> Array:
    by_y, by_z, areas = _gradients(shape, degree)
    matrix = _elastic(by_y, by_z, profile.thickness * areas, profile.material)
    if not has_flange:
        return matrix
    xi, weights = gauss(degree + 1)
    half_length = np.hypot(*(shape[2, 2] - shape[2, 0])) / 2
    axial = profile.material.youngs_modulus * profile.flange_width * profile.flange_thickness
    (strains,) = edge_strains(shape[2:], degree, xi)
    last_row = slice(2 * degree * (degree + 1), None)
    matrix[last_row, last_row] += _integral(strains, axial * (half_length * weights), strains)
    return matrix


def _out_of_plane(shape: Array, has_flange: bool, degree: int, profile: Stiffener) -> Array:
    by_y, by_z, areas = _gradients(shape, degree)
    xi, weights = gauss(degree + 1)
    nodes = (degree + 1) ** 2
    matrix = np.zeros((3 * nodes, 3 * nodes))
    slopes = np.flatnonzero(np.arange(3 * nodes) % 3)
    matrix[np.ix_(slopes, slopes)] = _elastic(by_y, by_z, profile.thickness**3 / 12 * areas, profile.material)
    values = np.kron(*[lagrange(degree, xi)] * 2)
    shear = _SHEAR_FACTOR * profile.material.shear_modulus
    for axis, gradient in enumerate((by_y, by_z), 1):
        shear_strain = np.zeros((len(gradient), 3 * nodes))
        shear_strain[:, ::3] = gradient
        shear_strain[:, axis::3] = -values
        matrix += _integral(shear_strain, shear * profile.thickness * areas, shear_strain)
    if not has_flange:
        return matrix
    # The flange is a level beam that bends sideways, shears and twists.
    width, thickness = profile.flange_width, profile.flange_thickness
    half_length = np.hypot(*(shape[2, 2] - shape[2, 0])) / 2
    move, along, down = np.eye(3)
    gradient = lagrange(degree, xi, 1) / half_length
    last_row = slice(3 * degree * (degree + 1), None)
    for rigidity, strain in (
        (profile.material.youngs_modulus * thickness * width**3 / 12, np.kron(gradient, along)),
        (shear * thickness * width, np.kron(gradient, move) - np.kron(lagrange(degree, xi), along)),
        (profile.material.shear_modulus * width * thickness**3 / 3, np.kron(gradient, down)),
    ):
        matrix[last_row, last_row] += _integral(strain, rigidity * (half_length * weights), strain)
    return matrix


@lru_cache(maxsize=512)
def _on_rim(full: Full, shape: tuple[float, ...], has_flange: bool, degree: int, profile: Stiffener) -> Array:
    """The stiffness on the rim, with the inner nodes condensed."""
    matrix = full(np.reshape(shape, (3, 3, 2)), has_flange, degree, profile)
    is_kept = np.zeros((degree + 1, degree + 1, len(matrix) // (degree + 1) ** 2), bool)
    is_kept[rim(degree)] = True
    kept, inner = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
    coupling = matrix[inner][:, kept]
    return np.asarray(matrix[kept][:, kept] - coupling.T @ np.linalg.solve(matrix[inner][:, inner], coupling))


def _on_rims(full: Full, shapes: Array, has_flange: Flags, degree: int, profile: Stiffener) -> list[Array]:
    """Equal shapes share one matrix."""
    from_corner = ((shapes - shapes[:, :1, :1]).reshape(len(shapes), -1) + 1e-9 * np.pi).round(7) + 0.0
    pairs = zip(map(tuple, from_corner.tolist()), has_flange.tolist(), strict=True)
    return [_on_rim(full, *pair, degree, profile) for pair in pairs]


def stiffnesses(shapes: Array, has_flange: Flags, degree: int, profile: Stiffener) -> list[Array]:
    """The stiffnesses in the web's plane, on y and z of each node of the rim. A flange is a bar on the lower edge."""
    return _on_rims(_in_plane, shapes, has_flange, degree, profile)


def bending_stiffnesses(shapes: Array, has_flange: Flags, degree: int, profile: Stiffener) -> list[Array]:
    """Out of that plane: on x, and on the normal's slopes by y and by z, of each node of the rim."""
    return _on_rims(_out_of_plane, shapes, has_flange, degree, profile)
