"""The stress in the web between two openings, as in a short cantilever of rectangular section. In N, mm and MPa."""

import numpy as np

from platecli.solvers.numerics.arrays import Array

EQUATION = (
    "σ_N + σ_M ≤ fy/γm  and  √((σ_N + 2/3 σ_M)² + 3 τ²) ≤ fy/γm\nσ_N = |N|/(b tw),  σ_M = 6 |M|/(b² tw),  τ = V/(b tw)"
)


def equivalent_stress(normal: Array, shear: Array, moment: Array, width: Array, thickness: Array) -> Array:
    """The larger of two: the elastic stress at the free edge, where there is no shear, and von Mises' in the middle.

    The second has an even shear and the plastic section modulus, so it is a lower bound on the section's collapse.
    """
    area = width * thickness
    of_normal = abs(normal) / area
    of_moment = 6 * abs(moment) / (area * width)
    with_shear = np.sqrt((of_normal + 2 / 3 * of_moment) ** 2 + 3 * (shear / area) ** 2)
    return np.asarray(np.maximum(of_normal + of_moment, with_shear))
