"""Resistance of one web to a load through the deck plate, in N."""

import math
from typing import NamedTuple


class Web(NamedTuple):
    thickness: float
    height: float
    yield_strength: float
    youngs_modulus: float
    plate_thickness: float
    plate_strength: float
    plate_width: float  # available to this web
    span: float


def published(web: Web, print_length: float) -> dict[str, float]:
    """The six formulas of Zhang 1994, table 6.6. Granholm's constant is for steel."""
    square, ratio = web.thickness**2, web.plate_thickness / web.thickness
    roberts = square * math.sqrt(web.youngs_modulus * web.yield_strength)
    return {
        "Granholm": 8500 * square,
        "Bergfelt": 0.045 * web.youngs_modulus * square,
        "Roberts (0.68)": 0.68 * roberts * ratio**0.6,
        "Roberts (0.75)": 0.75 * roberts * ratio**0.5,
        "Roberts (0.55)": 0.55 * roberts * ratio**0.5 * (0.9 + 1.5 * print_length / web.height),
        "Herzog": 25 * square * web.yield_strength * ratio ** (1 / 3),
    }


def eurocode(web: Web, print_length: float) -> float:
    """EN 1993-1-5, section 6, without a partial factor. The flange width of 15 epsilon tf a side is unconfirmed."""
    tw, hw, tf = web.thickness, web.height, web.plate_thickness
    critical = 0.9 * (6 + 2 * (hw / web.span) ** 2) * web.youngs_modulus * tw**3 / hw
    flange = min(web.plate_width, tw + 30 * tf * math.sqrt(235 / web.plate_strength))
    m1 = web.plate_strength * flange / (web.yield_strength * tw)

    def squash_load(m2: float) -> float:
        loaded = min(min(print_length, hw) + 2 * tf * (1 + math.sqrt(m1 + m2)), web.span)
        return loaded * tw * web.yield_strength

    squash = squash_load(0.0)
    if squash > critical / 4:  # slenderness above 0.5
        squash = squash_load(0.02 * (hw / tf) ** 2)
    return squash * min(0.5 / math.sqrt(squash / critical), 1.0)


def smallest(web: Web, print_length: float) -> tuple[float, str]:
    """The design resistance, and whose formula it is."""
    resistances = {f"{name}, Zhang table 6.6": load for name, load in published(web, print_length).items()}
    resistances["EN 1993-1-5, section 6"] = eurocode(web, print_length)
    source = min(resistances, key=resistances.__getitem__)
    return resistances[source], source
