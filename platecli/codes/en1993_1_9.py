"""EN 1993-1-9: the fatigue strength of welded steel. Stresses are in MPa."""

import math

REFERENCE_CYCLES = 2e6  # at which the range is the detail category
CONSTANT_AMPLITUDE_LIMIT = 0.737  # of the detail category
CUT_OFF = 0.549  # of that limit
LARGEST_RANGE = 1.5  # of the yield strength: the curves end there

DAMAGE = (
    "D_0 + D ≤ 1,  D = Σ n/N,  S = γm Δσ\n"
    "N = 2·10⁶ (C/S)³ down to S = 0.737 C; then 5·10⁶ (0.737 C/S)⁵ down to 0.549 × 0.737 C\n"
    "D = 0 if D_0 = 0 and every S is below 0.737 C"
)


def size_factor(thickness: float) -> float:
    """ks = (25 / t)^0.2 on the category of a transverse butt weld that is thicker than 25 mm."""
    return float(min((25 / thickness) ** 0.2, 1.0))


def is_harmless(largest_range: float, category: float) -> bool:
    """There is no damage if every range is below the constant-amplitude limit."""
    return largest_range < CONSTANT_AMPLITUDE_LIMIT * category


def endurance(stress_range: float, category: float) -> float:
    """Cycles to failure N at one direct stress range: a slope of 3, then of 5, then no damage below the cut-off."""
    limit = CONSTANT_AMPLITUDE_LIMIT * category
    if stress_range >= limit:
        return REFERENCE_CYCLES * (category / stress_range) ** 3
    if stress_range >= CUT_OFF * limit:
        return 5e6 * (limit / stress_range) ** 5
    return math.inf
