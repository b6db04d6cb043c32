"""Korean Register 2025, Guidance Part 7, Chapter 7, Section 3: vehicle decks.

The rule's own units hold here: wheel loads in kN without any factor, lengths in m, thickness in mm, modulus in cm3.
The text prints no worked example, and platecheck claims no compliance with it.
"""

import math
from collections.abc import Iterable

from platecli.core.names import Duty

SOURCE = "KR 2025, Pt 7, Ch 7, Sec 3"
THICKNESS = "t ≥ C √((2S − b′)/(2S + a + e) · n P/9.81) + 0.5 ≥ 5 mm, and 1 mm more on a weather deck"
MODULUS = "Z ≥ C1 C2 M,  9.81 M = 15 times the larger support moment of three equal spans"

# K alpha, where alpha = 15.36 fD at the strength deck. The text on fD was not read. It is taken to be at most 1/K, for
# a hull girder that uses all the strength of this steel; that is unconfirmed.
FULL_HULL_STRESS = 15.36
_MATERIAL_FACTORS = {235: 1.0, 315: 0.78, 355: 0.72, 390: 0.68}


def material_factor(yield_strength: float) -> float | None:
    """K of the strongest hull steel that this yield strength in MPa reaches. None below mild steel."""
    return min((k for strength, k in _MATERIAL_FACTORS.items() if yield_strength >= strength), default=None)


def pneumatic_print(force: float, pressure: float | None, *, is_twin: bool) -> tuple[float, float]:
    """The length and the width in m of a whole wheel's print, from its load P in kN and its pressure p0 in kPa.

    Single: sqrt(P)/20 by 20 sqrt(P)/p0. Twin: 9 sqrt(P)/250 by 250 sqrt(P)/(9 p0).
    If it is unknown, p0 = 120 sqrt(P) below 10 kN, and otherwise 250 P^0.2.
    """
    pressure = pressure or (120 * math.sqrt(force) if force < 10 else 250 * force**0.2)
    length = math.sqrt(force) * (9 / 250 if is_twin else 1 / 20)
    return length, force / (pressure * length)


def plate_factor(duty: Duty, k: float, hull_stress: float = 0.0) -> float:
    """C = 4.6 sqrt(K) for cargo-handling vehicles. For others, C = 17.83 sqrt(K / (24 - K alpha)) >= 5.2 sqrt(K).

    `hull_stress` is K alpha, which is 0 away from the strength deck amidships.
    """
    if duty is Duty.CARGO_HANDLING:
        return 4.6 * math.sqrt(k)
    return max(17.83 / math.sqrt(24 - hull_stress), 5.2) * math.sqrt(k)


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
    return max(thickness, 5.0) + (1.0 if weather_deck else 0.0)


def width_factor(b: float, spacing: float) -> float:
    """C1 = 1 up to b/S = 0.8, and 1.25 - 0.31 b/S above.

    That would turn negative for a very wide print, so platecheck takes at least S/b, the share on one stiffener.
    """
    ratio = b / spacing
    return 1.0 if ratio <= 0.8 else max(1.25 - 0.31 * ratio, min(1 / ratio, 1.0))


def stiffener_factor(duty: Duty, k: float, hull_stress: float = 0.0) -> float:
    """C2 = 86.4 K / (24 - 0.544 K alpha) for cargo-handling vehicles, and 110.4 K / (24 - K alpha) for others.

    `hull_stress` is K alpha. Away from the strength deck amidships it is 0, and C2 is 3.6 K or 4.6 K.
    """
    if duty is Duty.CARGO_HANDLING:
        return 86.4 * k / (24 - 0.544 * hull_stress)
    return 110.4 * k / (24 - hull_stress)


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


def connection_resistance(length: float, sides: int, thickness: float, yield_strength: float) -> float:
    """In N, of a stiffener that is welded into a web frame over this length in mm: Rules Pt 15 Ch 3 Sec 6.

    The welded area may carry 0.85 of the shear yield stress if it is on one side, and all of it if it is on both.
    """
    return (0.85 if sides == 1 else 1.0) * sides * length * thickness * yield_strength / math.sqrt(3)
