"""A flat shell element: one strip of the cross-section, times splines along one span. In N and mm.

It is in plane stress and Kirchhoff bending. The splines are continuous over a girder, but their slopes are not, which
lets a web shear freely there. It leaves out only the bending of a wall about the girder's line, which the wheel scale
has.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array, gauss
from platecli.solvers.numerics.splines import Basis
from platecli.solvers.strip import element
from platecli.solvers.strip.element import Degree, StripSection


class Fineness(NamedTuple):
    """The polynomials across each strip, and the splines along each span."""

    across: Degree
    along: int  # the splines' degree
    knots: tuple[float, ...] = ()  # inside a span, as shares of it

    @property
    def per_span(self) -> int:
        """The number of splines that each span adds."""
        return self.along + len(self.knots)


LEVELS = (
    Fineness(Degree(2, 3), 4),
    Fineness(Degree(2, 4), 4, (0.12, 0.88)),
    Fineness(Degree(3, 5), 4, (0.05, 0.2, 0.5, 0.8, 0.95)),
)


def response_operator(kind: StripSection, degree: Degree, xi: Array) -> Array:
    """The deflection (mm) and the stresses (MPa) at points xi. Shape (derivatives, components, points, freedoms)."""
    return element.stresses(kind, element.unit_strains(kind, degree, xi))


@lru_cache(maxsize=16)
def span_splines(length: float, fineness: Fineness) -> Basis:
    """The splines of one span."""
    return Basis(length * np.array([0.0, *fineness.knots, 1.0]), fineness.along)


_products = lru_cache(maxsize=16)(Basis.products)


def stiffness(kind: StripSection, degree: Degree, splines: Basis) -> Array:
    """The stiffness on each of the strip's freedoms, spline by spline."""
    xi, weights = gauss(degree.bending + 1)
    strains = element.unit_strains(kind, degree, xi)
    stresses = element.stresses(kind, strains) * element.volumes(kind, weights)
    across = np.tensordot(strains, stresses, ((1, 2), (1, 2)))  # [derivative, freedom, derivative, freedom]
    matrix = np.tensordot(_products(splines), across, ((0, 1), (0, 2))).transpose(0, 2, 1, 3)
    return np.asarray(matrix.reshape(matrix.shape[0] * matrix.shape[1], -1))


def weld_stiffness(spring: float, splines: Basis) -> Array:
    """A weld's stiffness on the rotations of a web and of its face, spline by spline."""
    return np.kron(_products(splines)[0, 0], spring * np.array([[1.0, -1.0], [-1.0, 1.0]]))
