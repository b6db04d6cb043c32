"""EN 1993-1-9: the fatigue strength of welded steel. Stresses are in MPa."""

import math

REFERENCE_CYCLES = 2e6  # at which the range is the detail category
CONSTANT_AMPLITUDE_LIMIT = 0.737  # of the detail category
CUT_OFF = 0.549  # of that limit

DAMAGE = (
    "D_0 + D ≤ 1,  D = Σ n/N,  S = γm Δσ\n"
    "N = 2·10⁶ (C/S)³ down to S = 0.737 C; then 5·10⁶ (0.737 C/S)⁵ down to 0.549 × 0.737 C"
)


def endurance(stress_range: float, category: float) -> float:
    """Cycles to failure N at one direct stress range: a slope of 3, then of 5, then no damage below the cut-off."""
    limit = CONSTANT_AMPLITUDE_LIMIT * category
    if stress_range >= limit:
        return REFERENCE_CYCLES * (category / stress_range) ** 3
    if stress_range >= CUT_OFF * limit:
        return 5e6 * (limit / stress_range) ** 5
    return math.inf
