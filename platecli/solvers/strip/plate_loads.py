"""The work that a load on the plate does on a cross-section's freedoms. In mm."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import PPoly

from platecli.solvers.numerics.arrays import Indices
from platecli.solvers.numerics.surfaces import LoadBasis
from platecli.solvers.strip.element import shape_polynomials
from platecli.solvers.strip.mesh import Mesh


def plate_loads(section: Mesh) -> tuple[Indices, LoadBasis]:
    """The freedoms that deflect the plate, and their shapes across it."""
    strips = section.plate_strips()
    powers = section.degree.bending + 1
    coefficients = np.zeros((powers, len(strips), section.size + 1))
    for number, index in enumerate(strips):
        kind = section.strips[index].kind
        xi = Polynomial([-1.0, 2 / kind.width])  # of the distance from the strip's start
        of_powers = np.array([np.pad((xi**power).coef, (0, powers - power - 1)) for power in range(powers)])
        in_distance = of_powers.T @ shape_polynomials(kind, section.degree)[2]
        np.add.at(coefficients[:, number].T, section.freedoms[index], in_distance[::-1].T)
    loaded = np.flatnonzero(coefficients[:, :, :-1].any(axis=(0, 1)))
    edges = [*(section.corner(index, -1)[0] for index in strips), section.corner(strips[-1], 1)[0]]
    integrals = PPoly(coefficients[:, :, loaded], edges).antiderivative()
    return loaded, LoadBasis(lambda y: integrals(np.maximum(y, edges[0])), edges[-1])
