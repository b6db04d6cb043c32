"""AASHTO LRFD: the fatigue strength of steel details. Stresses are in MPa.

The figures were read in a program, not in the standard's own text.
"""

import math

KSI = 6.894757  # MPa
FATIGUE_I = 1.75  # the load factor at which the threshold is tested
DAMAGE = (
    "D_0 + D ≤ 1,  D = Σ n/N,  N = 2·10⁶ (C/(γm Δσ))³\n"
    "D = 0 if 1.75 γm times every unfactored range is within the threshold"
)

# For each category: A in 10^8 ksi^3, and the threshold in ksi
_CATEGORIES = {
    "A": (250, 24),
    "B": (120, 16),
    "B'": (61, 12),
    "C": (44, 10),
    "C'": (44, 12),
    "D": (22, 7),
    "E": (11, 4.5),
    "E'": (3.9, 2.6),
}
LETTERS = tuple(_CATEGORIES)


def endurance(stress_range: float, letter: str) -> float:
    """Cycles to failure N = A / range^3, with no knee and no cut-off."""
    return 1e8 * _CATEGORIES[letter][0] * (KSI / stress_range) ** 3 if stress_range > 0 else math.inf


def threshold(letter: str) -> float:
    """The life is infinite if no range is above this."""
    return KSI * _CATEGORIES[letter][1]
