"""Korean Register 2025, Guidance Part 7, Chapter 7, Section 3: vehicle decks, away from the strength deck amidships.

The rule's own units hold here: wheel loads in kN without any factor, lengths in m, thickness in mm, modulus in cm3.
The text prints no worked example, and platecheck claims no compliance with it.
"""

import math
from collections.abc import Iterable

from platecli.core.names import Duty

SOURCE = "KR 2025, Pt 7, Ch 7, Sec 3"
THICKNESS = "t ≥ C √((2S − b′)/(2S + a + e) · n P/9.81) + 0.5 ≥ 5 mm, and 1 mm more on a weather deck"
MODULUS = "Z ≥ C1 C2 M,  9.81 M = 15 times the larger support moment of three equal spans"

_PLATE_FACTOR = {Duty.CARGO_HANDLING: 4.6, Duty.VEHICLE: 5.2}  # C over the root of K
_STIFFENER_FACTOR = {Duty.CARGO_HANDLING: 3.6, Duty.VEHICLE: 4.6}  # C2 over K
_MATERIAL_FACTORS = {235: 1.0, 315: 0.78, 355: 0.72, 390: 0.68}


def material_factor(yield_strength: float) -> float | None:
    """K of the strongest hull steel that this yield strength in MPa reaches. None below mild steel."""
    return min((k for strength, k in _MATERIAL_FACTORS.items() if yield_strength >= strength), default=None)


def plate_factor(duty: Duty, k: float) -> float:
    """C = 4.6 sqrt(K) for cargo-handling vehicles, and 5.2 sqrt(K) for others."""
    return _PLATE_FACTOR[duty] * math.sqrt(k)


def lone_distance(spacing: float, a: float) -> float:
    """Wheels whose centres are at least 2S + a apart along the stiffeners act alone."""
    return 2 * spacing + a


def plate_thickness(
    *, c: float, force: float, spacing: float, a: float, b: float, e: float, weather_deck: bool
) -> float:
    """t in mm, for the `force` n P of n wheels in a row, whose distances add up to e.

    A print is a along the stiffeners and b across. Of one that is wider than the spacing S, the share S/b counts.
    """
    width = min(b, spacing)
    on_field = force * width / b
    thickness = c * math.sqrt((2 * spacing - width) / (2 * spacing + a + e) * on_field / 9.81) + 0.5
    return max(thickness, 5.0) + 1.0 * weather_deck


def width_factor(b: float, spacing: float) -> float:
    """C1 = 1 up to b/S = 0.8, and 1.25 - 0.31 b/S above.

    That would turn negative for a very wide print, so platecheck takes at least S/b, the share on one stiffener.
    """
    ratio = b / spacing
    return 1.0 if ratio <= 0.8 else max(1.25 - 0.31 * ratio, min(1 / ratio, 1.0))


def stiffener_factor(duty: Duty, k: float) -> float:
    """C2 = 3.6 K for cargo-handling vehicles, and 4.6 K for others."""
    return _STIFFENER_FACTOR[duty] * k


def support_moment(wheels: Iterable[tuple[float, float]], span: float) -> float:
    """M, the larger of M1 and M2, for wheels given as their force and their distance from the start of span I.

    The terms of span III could not be read in the text, and are restored by symmetry.
    """
    first = 0.0
    second = 0.0
    for force, distance in wheels:
        number, x = divmod(distance, span)
        r = x / span
        if number == 0:
            first += 4 * force * x * (1 - r**2)
            second -= force * x * (1 - r**2)
        elif number == 1:
            first += force * x * (1 - r) * (7 - 5 * r)
            second += force * x * (1 - r) * (2 + 5 * r)
        elif number == 2:
            first -= force * (span - x) * (1 - (1 - r) ** 2)
            second += 4 * force * (span - x) * (1 - (1 - r) ** 2)
    return max(first, second) / 9.81
