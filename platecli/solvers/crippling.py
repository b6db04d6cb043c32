"""Resistance of one web to a load through the deck plate, in N."""

import math
from typing import NamedTuple

from platecli.codes import en1993_1_5

_TABLE = ", Zhang table 6.6"
_EUROCODE = "EN 1993-1-5, section 6"
EQUATIONS = {  # F_R, by the source that `smallest` names
    "Granholm" + _TABLE: "8500 tw²",
    "Bergfelt" + _TABLE: "0.045 E tw²",
    "Roberts (0.68)" + _TABLE: "0.68 tw² √(E fy) (t/tw)^0.6",
    "Roberts (0.75)" + _TABLE: "0.75 tw² √(E fy) (t/tw)^0.5",
    "Roberts (0.55)" + _TABLE: "0.55 tw² √(E fy) (t/tw)^0.5 (0.9 + 1.5 u/hw)",
    "Herzog" + _TABLE: "25 tw² fy (t/tw)^(1/3)",
    _EUROCODE: en1993_1_5.PATCH_LOAD,
}


class Web(NamedTuple):
    """A web and the plate above it, in mm and MPa."""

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
    square = web.thickness**2
    ratio = web.plate_thickness / web.thickness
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
    """The resistance by EN 1993-1-5, section 6, with the deck plate as the loaded flange and no partial factor."""
    return en1993_1_5.patch_load_resistance(
        web_thickness=web.thickness,
        web_height=web.height,
        web_strength=web.yield_strength,
        flange_thickness=web.plate_thickness,
        flange_width=web.plate_width,
        flange_strength=web.plate_strength,
        youngs_modulus=web.youngs_modulus,
        panel_length=web.span,
        bearing_length=print_length,
    )


def smallest(web: Web, print_length: float) -> tuple[float, str]:
    """The design resistance, which is the least of the seven formulas; and whose formula it is."""
    resistances = {name + _TABLE: load for name, load in published(web, print_length).items()}
    resistances[_EUROCODE] = eurocode(web, print_length)
    source = min(resistances, key=resistances.__getitem__)
    return resistances[source], source
