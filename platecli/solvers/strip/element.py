"""One flat strip: u(s) cos kx along the deck, v(s) sin kx in its plane and w(s) sin kx normal to it.

Its freedoms are (U, V, W, rotation) of both edges in the deck's axes, then hierarchical bubbles of u, v and w.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial

from platecli.core.deck import Material
from platecli.solvers.arrays import Array

EDGE_FREEDOMS = 8
# Components of a response: deflection, then membrane and bending stresses; bending is on the side of +w.
DEFLECTION, SX, SY, BX, BY, TXY, BXY = range(7)


class Kind(NamedTuple):
    """What strips share when their matrices are the same."""

    width: float
    cos: float
    sin: float
    thickness: float
    material: Material


class Degree(NamedTuple):
    membrane: int
    bending: int

    @property
    def bubbles(self) -> int:
        return 2 * (self.membrane - 1) + self.bending - 3


@cache
def _polynomials(degree: Degree) -> tuple[Array, Array]:
    """Power coefficients [power, function] on -1..1: linear and Hermite functions, then integrated Legendre ones."""

    def columns(functions: list[Array]) -> Array:
        return np.array([np.pad(each, (0, degree.bending + 1 - len(each))) for each in functions]).T

    def bubble(order: int, times: int) -> Array:
        return np.asarray(legendre.leg2poly(legendre.legint(np.eye(order + 1)[order], times, lbnd=-1)), float)

    hermite = np.array([[2, -3, 0, 1], [1, -1, -1, 1], [2, 3, 0, -1], [-1, -1, 1, 1]]) / 4
    membrane = [*np.array([[0.5, -0.5], [0.5, 0.5]]), *(bubble(order, 1) for order in range(1, degree.membrane))]
    return columns(membrane), columns([*hermite, *(bubble(order, 2) for order in range(2, degree.bending - 1))])


@cache
def shape_polynomials(kind: Kind, degree: Degree) -> Array:
    """Power coefficients [u v w, power, freedom]."""
    membrane, bending = _polynomials(degree)
    inner = degree.membrane - 1
    u, v, w = shapes = np.zeros((3, degree.bending + 1, EDGE_FREEDOMS + degree.bubbles))
    for edge in (0, 1):
        u[:, 4 * edge] = membrane[:, edge]
        v[:, 4 * edge + 1 : 4 * edge + 3] = np.outer(membrane[:, edge], (kind.cos, kind.sin))
        w[:, 4 * edge + 1 : 4 * edge + 3] = np.outer(bending[:, 2 * edge], (-kind.sin, kind.cos))
        w[:, 4 * edge + 3] = bending[:, 2 * edge + 1] * kind.width / 2
    u[:, 8 : 8 + inner] = v[:, 8 + inner : 8 + 2 * inner] = membrane[:, 2:]
    w[:, 8 + 2 * inner :] = bending[:, 4:]
    return shapes


def shapes(kind: Kind, degree: Degree, xi: Array) -> Array:
    """[derivative 0..2, u v w, point, freedom] at points xi of -1..1."""
    powers = polynomial.polyvander(xi, degree.bending)
    derivative = np.diag(np.arange(1.0, degree.bending + 1), 1) * (2 / kind.width)
    tables = np.array([powers, powers @ derivative, powers @ derivative @ derivative])
    result: Array = tables[:, None] @ shape_polynomials(kind, degree)
    return result


def _strains(kind: Kind, degree: Degree, k: Array, xi: Array) -> Array:
    """[wave, component, point, freedom]: deflection, then strains and surface strains in the order of the stresses."""
    (u, v, w), (du, dv, dw), (_, _, ddw) = shapes(kind, degree, xi)
    half, zero = kind.thickness / 2, np.zeros_like(u)
    by_power = np.array(
        [
            [kind.sin * v + kind.cos * w, zero, dv, zero, -half * ddw, du, zero],
            [zero, -u, zero, zero, zero, v, -2 * half * dw],
            [zero, zero, zero, half * w, zero, zero, zero],
        ]
    )
    return np.asarray((polynomial.polyvander(k, 2) @ by_power.reshape(3, -1)).reshape(len(k), *by_power.shape[1:]))


def _elasticity(material: Material) -> Array:
    modulus, nu = material.youngs_modulus / (1 - material.poisson**2), material.poisson
    matrix = np.diag([1.0, *[modulus] * 4, *[material.shear_modulus] * 2])
    matrix[SX, SY] = matrix[SY, SX] = matrix[BX, BY] = matrix[BY, BX] = nu * modulus
    return matrix


def _stresses(kind: Kind, strains: Array) -> Array:
    return (_elasticity(kind.material) @ strains.reshape(len(strains), 7, -1)).reshape(strains.shape)


def response_operator(kind: Kind, degree: Degree, k: Array, xi: Array) -> Array:
    """[wave, component, point, freedom]. The shear stresses vary as cos kx, the rest as sin kx."""
    return _stresses(kind, _strains(kind, degree, k, xi))


@cache
def gauss(count: int) -> tuple[Array, Array]:
    points, weights = legendre.leggauss(count)
    return points, weights


def stiffness(kind: Kind, degree: Degree, k: Array) -> Array:
    """[wave, freedom, freedom], against the amplitude of a load per unit length."""
    xi, weights = gauss(degree.bending + 1)
    strains = _strains(kind, degree, k, xi)
    volume = np.outer([0, 1, 1, 1 / 3, 1 / 3, 1, 1 / 3], weights)[:, :, None] * (kind.thickness * kind.width / 2)
    flat = (len(k), -1, strains.shape[-1])
    return strains.reshape(flat).transpose(0, 2, 1) @ (_stresses(kind, strains) * volume).reshape(flat)


def geometric_stiffness(kind: Kind, degree: Degree, k: float, sx: float, sy: float) -> Array:
    """What even compressive stresses sx and sy take off the stiffness."""
    xi, weights = gauss(degree.bending + 1)
    (_, v, w), (_, _, dw), _ = shapes(kind, degree, xi)
    area = weights * kind.thickness * kind.width / 2
    result: Array = sx * k * k * ((v.T * area) @ v + (w.T * area) @ w) + sy * (dw.T * area) @ dw
    return result


def pressure_vector(kind: Kind, degree: Degree, low: Array, high: Array) -> Array:
    """[..., freedom] for a unit pressure on a horizontal strip from xi = low to high."""
    integral = shape_polynomials(kind, degree)[2] / np.arange(1, degree.bending + 2)[:, None]
    powers = polynomial.polyvander(high, degree.bending + 1) - polynomial.polyvander(low, degree.bending + 1)
    result: Array = powers[..., 1:] @ integral * (kind.width / 2)
    return result


def kink_stresses(kind: Kind, degree: Degree, k: Array, xi: Array, edges: Array) -> tuple[Array, Array]:
    """The bending that the polynomials miss where a unit pressure starts inside a strip, at xi = `edges`.

    They carry the Legendre projection of the moment -(s - edge)^2 / 2; the rest is a short wave that dies out as k
    grows. Returns its share of (BX, BY) [2, wave], and its surface stress [..., point].
    """
    order = degree.bending - 2
    nodes, weights = gauss(order + 2)
    half = (1 - edges[..., None]) / 2
    beyond = half * (nodes + 1)
    moments = np.einsum(
        "...g,...gn->...n", half * weights * beyond**2, legendre.legvander(edges[..., None] + beyond, order)
    )
    rest = (
        np.maximum(xi - edges[..., None], 0) ** 2
        - (moments * (np.arange(order + 1) + 0.5)) @ legendre.legvander(xi, order).T
    )
    ratio, nu = (k * kind.width / (2 * order + 3)) ** 2, kind.material.poisson
    return np.array([nu + ratio, 1 + nu * ratio]) / (1 + ratio) ** 2, -0.75 * (kind.width / kind.thickness) ** 2 * rest
