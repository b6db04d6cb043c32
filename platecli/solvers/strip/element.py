"""One flat strip: u(s) cos kx along the deck, v(s) sin kx in its plane and w(s) sin kx normal to it.

Its freedoms are (U, V, W, rotation) of both edges in the deck's axes, then hierarchical bubbles of u, v and w.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial

from platecli.core.deck import Material
from platecli.solvers.numerics.arrays import Array, gauss

EDGE_FREEDOMS = 8
# Components of a response: deflection, then membrane and bending stresses; bending is on the side of +w.
COMPONENTS = 7
DEFLECTION, SX, SY, BX, BY, TXY, BXY = range(COMPONENTS)
KINDS = slice(DEFLECTION, SX), slice(SX, TXY), slice(TXY, COMPONENTS)  # of components, as the series sums them
DERIVATIVES = 3  # along the deck: the value, the slope and the curvature


class StripSection(NamedTuple):
    """A strip's width, direction in (y, z), thickness and material. Equal ones share their matrices."""

    width: float
    cos: float
    sin: float
    thickness: float
    material: Material
    surfacing: float = 0.0  # the bending stiffness of a loose layer on it, over its own


class Degree(NamedTuple):
    """The degrees of the polynomials across a strip: of u and v, and of w."""

    membrane: int
    bending: int

    @property
    def bubbles(self) -> int:
        """The number of freedoms that vanish at both edges."""
        return 2 * (self.membrane - 1) + self.bending - 3


@cache
def _polynomials(degree: Degree) -> tuple[Array, Array]:
    """The membrane and the bending functions on -1..1: linear and Hermite ones, then integrated Legendre ones.

    As power coefficients, each of shape (powers, functions).
    """

    def columns(functions: list[Array]) -> Array:
        return np.array([np.pad(powers, (0, degree.bending + 1 - len(powers))) for powers in functions]).T

    def bubble(order: int, times: int) -> Array:
        integrated = legendre.legint(np.eye(order + 1)[order], times, lbnd=-1)
        return np.asarray(legendre.leg2poly(integrated), float)

    linear = np.array([[0.5, -0.5], [0.5, 0.5]])
    hermite = np.array([[2, -3, 0, 1], [1, -1, -1, 1], [2, 3, 0, -1], [-1, -1, 1, 1]]) / 4
    membrane = [*linear, *(bubble(order, 1) for order in range(1, degree.membrane))]
    bending = [*hermite, *(bubble(order, 2) for order in range(2, degree.bending - 1))]
    return columns(membrane), columns(bending)


@cache
def shape_polynomials(kind: StripSection, degree: Degree) -> Array:
    """u, v and w across the strip for a unit of each freedom, as polynomials in xi from -1 to 1.

    Shape (3, powers, freedoms).
    """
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


def shapes(kind: StripSection, degree: Degree, xi: Array) -> Array:
    """u, v and w and their first two derivatives by s (in mm), at points xi of -1..1.

    Shape (derivatives, 3, points, freedoms).
    """
    powers = polynomial.polyvander(xi, degree.bending)
    derivative = np.diag(np.arange(1.0, degree.bending + 1), 1) * (2 / kind.width)
    tables = np.array([powers, powers @ derivative, powers @ derivative @ derivative])
    result: Array = tables[:, None] @ shape_polynomials(kind, degree)
    return result


def unit_strains(kind: StripSection, degree: Degree, xi: Array) -> Array:
    """The deflection, the membrane strains and the surface strains, for a unit of each derivative of each freedom.

    Shape (derivatives, components, points, freedoms).
    """
    (u, v, w), (du, dv, dw), (_, _, ddw) = shapes(kind, degree, xi)
    half = kind.thickness / 2
    strains = np.zeros((DERIVATIVES, COMPONENTS, *u.shape))
    value, slope, curvature = strains
    value[DEFLECTION] = kind.sin * v + kind.cos * w
    slope[SX] = u
    value[SY] = dv
    value[TXY] = du
    slope[TXY] = v
    curvature[BX] = -half * w
    value[BY] = -half * ddw
    slope[BXY] = -2 * half * dw
    return strains


def _strains(kind: StripSection, degree: Degree, k: Array, xi: Array) -> Array:
    """The `unit_strains` in a wave of each k. Shape (waves, components, points, freedoms).

    Each derivative along the deck brings a factor k. The slope of cos kx and the curvature of sin kx are negative.
    """
    by_power = unit_strains(kind, degree, xi)
    by_power[1, SX] *= -1
    by_power[2, BX] *= -1
    strains = polynomial.polyvander(k, 2) @ by_power.reshape(DERIVATIVES, -1)
    return np.asarray(strains.reshape(len(k), *by_power.shape[1:]))


def _elasticity(material: Material) -> Array:
    """Hooke's law of plane stress for the membrane and the surface strains; the deflection passes through."""
    modulus = material.youngs_modulus / (1 - material.poisson**2)
    nu = material.poisson
    matrix = np.diag([1.0, *[modulus] * 4, *[material.shear_modulus] * 2])
    matrix[SX, SY] = matrix[SY, SX] = matrix[BX, BY] = matrix[BY, BX] = nu * modulus
    return matrix


def stresses(kind: StripSection, strains: Array) -> Array:
    """The stresses from strains of shape (any, components, points, freedoms)."""
    return (_elasticity(kind.material) @ strains.reshape(len(strains), COMPONENTS, -1)).reshape(strains.shape)


def response_operator(kind: StripSection, degree: Degree, k: Array, xi: Array) -> Array:
    """The deflection (mm) and the stresses (MPa) at points xi, for a unit of each freedom.

    k holds the wave numbers in 1 / mm. The shear stresses vary as cos kx, the rest as sin kx. Shape (waves,
    components, points, freedoms).
    """
    return stresses(kind, _strains(kind, degree, k, xi))


def volumes(kind: StripSection, weights: Array) -> Array:
    """The area on which each component works at each Gauss point. Shape (components, points, 1)."""
    bending = (1 + kind.surfacing) / 3
    through_thickness = [0, 1, 1, bending, bending, 1, bending]  # each component's mean square; bending is linear
    return np.asarray(np.outer(through_thickness, weights)[:, :, None] * (kind.thickness * kind.width / 2))


def stiffness(kind: StripSection, degree: Degree, k: Array) -> Array:
    """The strip's elastic stiffness in plane stress and Kirchhoff bending, for each wave number k.

    It is against the amplitude of a load per unit length, in N and mm. Shape (waves, freedoms, freedoms).
    """
    xi, weights = gauss(degree.bending + 1)
    strains = _strains(kind, degree, k, xi)
    flat = (len(k), -1, strains.shape[-1])
    return strains.reshape(flat).transpose(0, 2, 1) @ (stresses(kind, strains) * volumes(kind, weights)).reshape(flat)


def geometric_stiffness(kind: StripSection, degree: Degree, k: float, sx: float, sy: float) -> Array:
    """What even compressive stresses sx and sy, in MPa, take off the stiffness.

    sx works on the slopes of v and w along the deck, sy on that of w across. Shape (freedoms, freedoms).
    """
    xi, weights = gauss(degree.bending + 1)
    (_, v, w), (_, _, dw), _ = shapes(kind, degree, xi)
    area = weights * kind.thickness * kind.width / 2
    result: Array = sx * k * k * ((v.T * area) @ v + (w.T * area) @ w) + sy * (dw.T * area) @ dw
    return result


def pressure_vector(kind: StripSection, degree: Degree, low: Array, high: Array) -> Array:
    """The consistent loads of a unit pressure on a horizontal strip, from xi = low to high.

    Shape (..., freedoms).
    """
    integral = shape_polynomials(kind, degree)[2] / np.arange(1, degree.bending + 2)[:, None]
    powers = polynomial.polyvander(high, degree.bending + 1) - polynomial.polyvander(low, degree.bending + 1)
    result: Array = powers[..., 1:] @ integral * (kind.width / 2)
    return result


def kink_stresses(kind: StripSection, degree: Degree, k: Array, xi: Array, edges: Array) -> tuple[Array, Array]:
    """The bending that the polynomials miss where a unit pressure starts inside a strip, at xi = `edges`.

    They carry the Legendre projection of the moment -(s - edge)^2 / 2; the rest is a short wave that dies out as k
    grows. Returns its shares of BX and BY, shape (2, waves), and its surface stress, shape (..., points).
    """
    order = degree.bending - 2
    nodes, weights = gauss(order + 2)
    half = (1 - edges[..., None]) / 2
    beyond = half * (nodes + 1)
    legendre_values = legendre.legvander(edges[..., None] + beyond, order)
    moments = np.einsum("...g,...gn->...n", half * weights * beyond**2, legendre_values)
    exact = np.maximum(xi - edges[..., None], 0) ** 2
    projected = (moments * (np.arange(order + 1) + 0.5)) @ legendre.legvander(xi, order).T
    stress = -0.75 * (kind.width / kind.thickness) ** 2 * (exact - projected) / (1 + kind.surfacing)
    ratio = (k * kind.width / (2 * order + 3)) ** 2
    nu = kind.material.poisson
    shares = np.array([nu + ratio, 1 + nu * ratio]) / (1 + ratio) ** 2
    return shares, stress
