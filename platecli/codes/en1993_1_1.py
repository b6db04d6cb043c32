"""EN 1993-1-1: the column curve."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

IMPERFECTION = 0.49  # alpha of curve c
IMPERFECTION_D = 0.76
THICK_FLANGE = 40.0  # mm. Unconfirmed: a welded I with a thicker flange takes curve d about its weak axis
THINNEST_TUBE = 90.0  # d/t over epsilon^2. Unconfirmed: a thinner round tube buckles as a shell
CHI_COLUMN = f"χ = 1/(Φ + √(Φ² − λ²)) ≤ 1,  Φ = (1 + {IMPERFECTION} (λ − 0.2) + λ²)/2,  λ = √(fy/σ_critical)"


def chi_column(slenderness: ArrayLike, imperfection: float = IMPERFECTION) -> NDArray[np.float64]:
    """Reduction factor of a column for flexural buckling, from its slenderness lambda = sqrt(fy / sigma_cr)."""
    slenderness = np.asarray(slenderness, np.float64)
    phi = (1 + imperfection * (slenderness - 0.2) + slenderness**2) / 2
    return np.asarray(np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1.0))
