"""Quantities as people type them: "2.4 m", "12,5 mm", "1/2 in", "116 kN*m/(m*rad)"."""

import re
import unicodedata
from typing import NamedTuple

from platecli.case.words import quote
from platecli.core.deck import GRAVITY
from platecli.core.errors import refusal
from platecli.core.names import Code


class Unit(NamedTuple):
    """`size` N^force mm^length."""

    size: float
    force: int = 0
    length: int = 0


class Dimension(NamedTuple):
    name: str
    bare: str  # the unit of a bare number
    examples: str


NUMBER = Dimension("plain number", "", "")
LENGTH = Dimension("length", "mm", "mm, cm, m, in or ft")
FORCE = Dimension("force", "kN", "kN, N, MN, t, kg, lbf or kip")
STRESS = Dimension("stress", "MPa", "MPa, N/mm2, GPa, ksi or psi")
PRESSURE = Dimension("pressure", "kN/m2", "kN/m2, kPa, t/m2, bar or psf")
MOMENT = Dimension("moment per length", "kN*m/m", "kN*m/m")
WELD = Dimension("rotational stiffness per length", "kN*m/(m*rad)", "kN*m/(m*rad)")
DENSITY = Dimension("density", "kg/m3", "kg/m3, t/m3 or kN/m3")
ACCELERATION = Dimension("acceleration", "m/s2", "m/s2, g or ft/s2")
SPEED = Dimension("speed", "kn", "kn, m/s or km/h")
PER_CENT = Dimension("percentage", "%", "%")

# These are no products of force and length, so each has a short list.
_LISTED_UNITS = {
    ACCELERATION: {"m/s2": 1.0, "m/s/s": 1.0, "g": GRAVITY, "ft/s2": 0.3048},
    SPEED: {"kn": 1.0, "kt": 1.0, "kts": 1.0, "knot": 1.0, "knots": 1.0, "m/s": 3600 / 1852, "km/h": 1000 / 1852},
    PER_CENT: {"%": 1.0},
}
_POUND = 4.4482216152605
INCH = 25.4
_ATOMS = {
    name: unit
    for names, unit in {
        "mm": Unit(1, 0, 1),
        "cm": Unit(10, 0, 1),
        "m": Unit(1000, 0, 1),
        'in inch inches "': Unit(INCH, 0, 1),
        "ft foot feet '": Unit(12 * INCH, 0, 1),
        "n": Unit(1, 1),
        "kn": Unit(1e3, 1),
        "mn": Unit(1e6, 1),
        "kg kgs kgf": Unit(GRAVITY, 1),
        "t tf tonne tonnes": Unit(1e3 * GRAVITY, 1),
        "lb lbf lbs": Unit(_POUND, 1),
        "kip kips": Unit(1e3 * _POUND, 1),
        "pa": Unit(1e-6, 1, -2),
        "kpa": Unit(1e-3, 1, -2),
        "mpa": Unit(1, 1, -2),
        "gpa": Unit(1e3, 1, -2),
        "bar": Unit(0.1, 1, -2),
        "psi": Unit(_POUND / INCH**2, 1, -2),
        "ksi": Unit(1e3 * _POUND / INCH**2, 1, -2),
        "psf": Unit(_POUND / (12 * INCH) ** 2, 1, -2),
        "rad passages cycles": Unit(1),
        "million": Unit(1e6),
    }.items()
    for name in names.split()
}
_KINDS = {
    (0, 1): "a length",
    (1, 0): "a force",
    (1, -2): "a pressure",
    (1, -1): "a force per length",
    (1, 1): "a moment",
}
# Whoever uses these units groups thousands with a comma.
IN_POUNDS = r"(?i)^\s*[1-9]\d{0,2},\d{3}(?= ?(?:lb[fs]?|psi|psf)\s*$)"
_LONGEST_TEXT = 60
_QUANTITY = re.compile(r"([+-]?[.,]?\d(?:[\d ',._/]*\d)?(?:[eE][+-]?\d+)?)\s*(.*)")


def parse_unit(text: str) -> Unit | None:
    """A product of units, then any number of divisors; None if it is not one."""
    atom = "(" + "|".join(sorted(_ATOMS, key=len, reverse=True)) + r")(?:\^?(-?[1-4]))?"
    size = 1.0
    force = 0
    length = 0
    for index, part in enumerate(unicodedata.normalize("NFKC", text).casefold().replace("**", "^").split("/")):
        for word in re.findall(r"[^\s*·⋅.()]+", part):
            if re.sub(atom, "", word):
                return None
            for name, exponent in re.findall(atom, word):
                power = int(exponent or 1) * (-1 if index else 1)
                unit = _ATOMS[name]
                size *= unit.size**power
                force += unit.force * power
                length += unit.length * power
    return Unit(size, force, length)


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, groups of thousands, or a fraction."""
    if fraction := re.fullmatch(r"(?:(\d+) +)?(\d+)/([1-9]\d*)", text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        whole = text.replace(",", "")
        decimal = text.replace(",", ".")
        raise refusal(Code.AMBIGUOUS, f'"{text}" could be {whole} or {decimal}; write the one that you mean')
    grouped = re.fullmatch(r"([+-]?[1-9]\d{0,2}([ ',._])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
    if grouped and not re.fullmatch(r"[+-]?\d+\.\d+", text):
        return float(grouped[1].replace(grouped[2], "") + "." + (grouped[3] or "0"))
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not a number; write it like 12.5") from None


def with_plain_fractions(text: str) -> str:
    """The text with 3½ as 3 1/2."""
    spelt = re.sub("[¼-¾⅛-⅞]", lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    return spelt.replace("\u2044", "/")


def inch_fraction(text: str) -> float | None:
    """Such as 5/8, 1 1/2 or 1-1/2. Nobody writes inches as 14/16 or 11/4."""
    match = re.fullmatch(r"(?:(\d+)[ -]+)?(\d*[13579])/(2|4|8|16|32|64)", text.strip())
    return int(match[1] or 0) + int(match[2]) / int(match[3]) if match and int(match[2]) < int(match[3]) else None


def _feet_and_inches(text: str) -> float | None:
    """The mm in 7'-10 1/2", 7 ft 10 in, or a bare fraction. An apostrophe before three digits groups thousands."""
    feet = r"(?:(\d+) ?(?:'(?!\d{3})|ft\.?|feet|foot)[ -]*)?"
    match = re.fullmatch(rf'{feet}(\d[\d ./-]*?) ?("|in\.?|inch|inches)?', text, re.IGNORECASE)
    fraction = match and inch_fraction(match[2])
    if not match or not (match[1] or fraction):
        return None
    inches = fraction or parse_number(match[2])
    if match[1] and (inches >= 12 or ("/" in match[2] and not fraction)):
        remedy = "keep the inches under 12, with a space before any fraction, as in 7 ft 10 1/2 in"
        raise refusal(Code.AMBIGUOUS, f"{quote(text)} is not feet with inches; {remedy}")
    return INCH * (12 * int(match[1] or 0) + inches)


def _plain(text: str) -> str:
    plain = unicodedata.normalize("NFKC", with_plain_fractions(text))
    plain = re.sub(IN_POUNDS, lambda match: match[0].replace(",", ""), plain)
    return re.sub("''|[”“]", '"', re.sub("[\u2019\u2032]", "'", plain.replace("\u2212", "-"))).strip()


def digits_and_unit(text: str, dimension: Dimension) -> tuple[str, str]:
    """The two parts of a text that `parse_quantity` reads. Feet with inches, and a bare fraction, are in inches."""
    plain = _plain(text)
    match = _QUANTITY.fullmatch(plain)
    if match is None or (dimension is LENGTH and _feet_and_inches(plain)):
        return plain, "in"
    return match[1], match[2]


def parse_quantity(text: str, dimension: Dimension) -> float:
    """The value of a text in the dimension's bare unit."""
    plain = _plain(text)
    if dimension is LENGTH and (length := _feet_and_inches(plain[:_LONGEST_TEXT])) and len(plain) <= _LONGEST_TEXT:
        return length
    match = _QUANTITY.fullmatch(plain[: _LONGEST_TEXT + 1])
    if not match or len(plain) > _LONGEST_TEXT:
        example = f'12.5 or "12.5 {dimension.bare}"' if dimension.bare else "1.5"
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not a {dimension.name}; write it like {example}")
    number = parse_number(match[1])
    return number * conversion(match[2], dimension, text) if match[2] else number


def conversion(unit_text: str, dimension: Dimension, text: str) -> float:
    """The factor to the dimension's bare unit; `text` is what the user wrote."""
    if listed := _LISTED_UNITS.get(dimension):
        form = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", unit_text)).casefold()
        if form not in listed:
            raise refusal(Code.BAD_UNIT, f"{quote(text)} has no unit of {dimension.name}; use {dimension.examples}")
        return listed[form]
    is_metric_ton = dimension is FORCE and unit_text.casefold() == "mt"  # elsewhere, a metre times a tonne
    unit = parse_unit("t" if is_metric_ton else unit_text)
    bare = parse_unit(dimension.bare)
    remedy = f"use {dimension.examples}" if dimension.examples else "leave the unit out"
    if unit is None or bare is None:
        where = "" if text == unit_text else f" in {quote(text)}"
        raise refusal(Code.BAD_UNIT, f"{quote(unit_text)}{where} is not a known unit; {remedy}")
    if unit[1:] != bare[1:]:
        kind = _KINDS.get((unit.force, unit.length), "in another dimension")
        raise refusal(Code.BAD_UNIT, f"{quote(text)} is {kind}, not a {dimension.name}; {remedy}")
    return unit.size / bare.size
