"""A flat shell quadrilateral of high degree for a girder's web, with its nodes at the Gauss-Lobatto points.

It is in plane stress, and bends as a Reissner-Mindlin plate. The two do not couple, so each has its own matrix. A shape
is given by 3 x 3 points [down, across, y or z], so its edges may be curved. In N and mm.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from platecli.core.deck import Material, Stiffener
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.strip.element import gauss

_SHEAR_FACTOR = 5 / 6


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
    """Of each shape, at these local coordinates: [shape, down, across, y or z]."""
    return np.asarray(np.einsum("ia,jb,nabc->nijc", lagrange(2, down), lagrange(2, across), shapes))


def rim_nodes(shapes: Array, degree: int) -> Array:
    """[shape, node, y or z]."""
    rows, columns = rim(degree)
    return points_in(shapes, lobatto(degree), lobatto(degree))[:, rows, columns]


def edge_strains(edges: Array, degree: int, xi: Array) -> Array:
    """The strain along edges [edge, 3 points, y or z], for a unit y and z of each node: [edge, point, freedom]."""
    tangents = lagrange(2, xi, 1) @ edges
    per_length = tangents / (tangents**2).sum(axis=-1, keepdims=True)
    return np.asarray((lagrange(degree, xi, 1)[:, :, None] * per_length[:, :, None]).reshape(len(edges), len(xi), -1))


def _gradients(shapes: Array, degree: int) -> tuple[Array, Array, Array]:
    """Each node's function by y and by z [shape, point, node] at the Gauss points, and the area of each point."""
    xi, weights = gauss(degree + 1)

    def local(order: int) -> Array:
        values, slopes = lagrange(order, xi), lagrange(order, xi, 1)
        return np.stack([np.kron(values, slopes), np.kron(slopes, values)], axis=1)

    jacobian = local(2) @ shapes.reshape(len(shapes), 1, 9, 2)
    by_y, by_z = (np.linalg.inv(jacobian) @ local(degree)).transpose(2, 0, 1, 3)
    return by_y, by_z, np.kron(weights, weights) * abs(np.linalg.det(jacobian))


def _integral(first: Array, weights: Array, second: Array) -> Array:
    return np.asarray(first.swapaxes(-1, -2) @ (weights[..., None] * second))


def _elastic(by_y: Array, by_z: Array, volumes: Array, material: Material) -> Array:
    """Hooke's law of plane stress, on y and z of each node."""
    yy, yz, zz = _integral(by_y, volumes, by_y), _integral(by_y, volumes, by_z), _integral(by_z, volumes, by_z)
    normal = material.youngs_modulus / (1 - material.poisson**2)
    shear = material.shear_modulus
    matrices = np.empty((len(yy), 2 * yy.shape[1], 2 * yy.shape[1]))
    matrices[:, ::2, ::2] = normal * yy + shear * zz
    matrices[:, 1::2, 1::2] = normal * zz + shear * yy
    matrices[:, ::2, 1::2] = material.poisson * normal * yz + shear * yz.swapaxes(1, 2)
    matrices[:, 1::2, ::2] = matrices[:, ::2, 1::2].swapaxes(1, 2)
    return matrices


def _in_plane(shapes: Array, has_flange: Array, degree: int, profile: Stiffener) -> Array:
    by_y, by_z, areas = _gradients(shapes, degree)
    matrices = _elastic(by_y, by_z, profile.thickness * areas, profile.material)
    xi, weights = gauss(degree + 1)
    lengths = has_flange * np.hypot(*(shapes[:, 2, 2] - shapes[:, 2, 0]).T)
    axial = profile.material.youngs_modulus * profile.flange_width * profile.flange_thickness
    strains = edge_strains(shapes[:, 2], degree, xi)
    last_row = slice(2 * degree * (degree + 1), None)
    matrices[:, last_row, last_row] += _integral(strains, axial * np.outer(lengths / 2, weights), strains)
    return matrices


def _out_of_plane(shapes: Array, has_flange: Array, degree: int, profile: Stiffener) -> Array:
    by_y, by_z, areas = _gradients(shapes, degree)
    xi, weights = gauss(degree + 1)
    nodes = (degree + 1) ** 2
    matrices = np.zeros((len(shapes), 3 * nodes, 3 * nodes))
    slopes = np.flatnonzero(np.arange(3 * nodes) % 3)
    matrices[:, slopes[:, None], slopes] = _elastic(by_y, by_z, profile.thickness**3 / 12 * areas, profile.material)
    shear = _SHEAR_FACTOR * profile.material.shear_modulus
    for axis, gradient in enumerate((by_y, by_z), 1):
        shear_strain = np.zeros((*gradient.shape[:2], 3 * nodes))
        shear_strain[:, :, ::3] = gradient
        shear_strain[:, :, axis::3] = -np.kron(lagrange(degree, xi), lagrange(degree, xi))
        matrices += _integral(shear_strain, shear * profile.thickness * areas, shear_strain)
    # The flange is a level beam that bends sideways, shears and twists.
    width, thickness = profile.flange_width, profile.flange_thickness
    half_lengths = np.hypot(*(shapes[:, 2, 2] - shapes[:, 2, 0]).T)[:, None] / 2
    move, along, down = np.eye(3)
    gradient = lagrange(degree, xi, 1) / half_lengths[:, None]
    last_row = slice(3 * degree * (degree + 1), None)
    for rigidity, strain in (
        (profile.material.youngs_modulus * thickness * width**3 / 12, np.kron(gradient, along)),
        (shear * thickness * width, np.kron(gradient, move) - np.kron(lagrange(degree, xi), along)),
        (profile.material.shear_modulus * width * thickness**3 / 3, np.kron(gradient, down)),
    ):
        lengths = has_flange[:, None] * half_lengths * weights
        matrices[:, last_row, last_row] += _integral(strain, rigidity * lengths, strain)
    return matrices


def _on_rims(
    full: Callable[[Array, Array, int, Stiffener], Array], shapes: Array, has_flange: Array, degree: int, web: Stiffener
) -> list[Array]:
    """With the inner nodes condensed. Equal shapes share one matrix."""
    from_corner = (shapes - shapes[:, :1, :1]).reshape(len(shapes), -1)
    keys = np.column_stack([(from_corner + 1e-8 * np.pi).round(6), has_flange])
    _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    matrices = full(shapes[first], has_flange[first], degree, web)
    is_kept = np.zeros((degree + 1, degree + 1, matrices.shape[1] // (degree + 1) ** 2), bool)
    is_kept[rim(degree)] = True
    kept, inner = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
    coupling = matrices[:, inner[:, None], kept]
    released = coupling.swapaxes(1, 2) @ np.linalg.solve(matrices[:, inner[:, None], inner], coupling)
    condensed = list(matrices[:, kept[:, None], kept] - released)
    return [condensed[number] for number in which.ravel()]


def stiffnesses(shapes: Array, has_flange: Array, degree: int, profile: Stiffener) -> list[Array]:
    """In the web's plane, on y and z of each node of the rim. A flange is a bar on the lower edge."""
    return _on_rims(_in_plane, shapes, has_flange, degree, profile)


def bending_stiffnesses(shapes: Array, has_flange: Array, degree: int, profile: Stiffener) -> list[Array]:
    """Out of that plane: on x, and on the normal's slopes by y and by z, of each node of the rim."""
    return _on_rims(_out_of_plane, shapes, has_flange, degree, profile)
