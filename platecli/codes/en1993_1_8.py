"""EN 1993-1-8, the strength of welds, as read in two secondary sources. Units are N, mm and MPa."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

GAMMA_M2 = 1.25
DIRECTIONAL = "√(σ⊥² + 3 (τ⊥² + τ∥²)) ≤ fu/(βw γM2),  σ⊥ ≤ 0.9 fu/γM2"
_CORRELATION = (235.0, 0.8), (275.0, 0.85), (355.0, 0.9)  # a grade's yield strength, and beta_w


def correlation_factor(yield_strength: float) -> float:
    """beta_w: 0.80, 0.85 and 0.90 for S235, S275 and S355, and 1 above. Any other steel counts as the next stronger."""
    return next((factor for strength, factor in _CORRELATION if yield_strength <= strength), 1.0)


def equivalent_stress(normal: ArrayLike, across: ArrayLike, along: ArrayLike, beta_w: float) -> NDArray[np.float64]:
    """The stress that the directional method of section 4.5.3 holds to fu / (beta_w gamma_M2).

    It is sqrt(sigma^2 + 3 (tau_across^2 + tau_along^2)) on the throat, and at least sigma / (0.9 beta_w).
    """
    combined = np.sqrt(np.square(normal) + 3 * (np.square(across) + np.square(along)))
    return np.asarray(np.maximum(combined, np.abs(normal) / (0.9 * beta_w)))
