"""A profile's name as yards and mills write it: "HP 280x12", "280x12 BF", "L6x4x1/2", "T400x10+150x15"."""

import re
import unicodedata

from platecli.case import catalogue
from platecli.case.catalogue import Profile
from platecli.case.units import INCH, inch_fraction, parse_number, with_plain_fractions
from platecli.case.words import quote
from platecli.core.errors import refusal
from platecli.core.names import Code, Shape

_KINDS = {
    word: shape
    for shape, words in {
        Shape.BULB: "hp bf bp p bulb bulbflat",
        Shape.FLAT: "fb fl flat flatbar",
        Shape.ANGLE: "l ia angle",
        Shape.TEE: "t tee",
    }.items()
    for word in words.split()
}
_NAME = re.compile(r"([a-z ._-]*)(\d.*?[\d\"]|\d) ?(mm|inch(?:es)?|in|)((?: ?[a-z][a-z ._-]*)?)")
_TALLEST_IN_INCHES = 36  # a slash in any larger profile parts two thicknesses, as in "L 200x90x9/16"
_EXAMPLES = '"HP 200x9", "FB 150x12", "L 150x90x10", "T 300x150x8x12" or "T 400x10+150x15"'


def profile(text: str, key: str = "stiffeners.profile") -> Profile:
    """HP and FB are h x t either way round. L is h x b x t, L and T are h x b x tw x tf, or web + flange."""
    plain = unicodedata.normalize("NFKC", with_plain_fractions(text)).casefold()
    plain = re.sub("′′|''|[”“]", '"', " ".join(re.sub("[\u2010-\u2015]", "-", plain).split()))
    match = _NAME.fullmatch(plain[:100])
    kind = re.sub("[ ._-]", "", match[1] + match[4]) if match else ""
    sizes = _sizes(match[2], match[3]) if match and len(plain) <= 100 else []
    is_built_up = bool(match and len(sizes) == 4 and ("+" in plain or ("/" in plain and sizes[1] < sizes[2] / 2)))
    shape = _KINDS.get(kind or "t" * is_built_up) if all(0.5 <= size <= 5000 for size in sizes) else None
    letter = "L" if shape is Shape.ANGLE else "T"
    match shape, sizes:
        case Shape.BULB, [first, second]:
            return _listed_bulb(first, second, text, key)
        case Shape.FLAT, [_, _]:
            return Profile(_named("FB", *sorted(sizes)[::-1]), Shape.FLAT, max(sizes), min(sizes))
        case Shape.ANGLE, [height, width, thickness]:
            return Profile(_named("L", *sizes), Shape.ANGLE, height, thickness, width, thickness)
        case Shape.ANGLE | Shape.TEE, [_, _, _, _] if is_built_up and shape:
            (web, depth), (flange, width) = sorted(sizes[:2]), sorted(sizes[2:])
            name = f"{_named(letter, depth, web)}+{width:.4g}x{flange:.4g}"
            return Profile(name, shape, depth + flange, web, width, flange)
        case Shape.ANGLE | Shape.TEE, [height, width, web, flange] if shape:
            return Profile(_named(letter, *sizes), shape, height, web, width, flange)
    raise refusal(Code.UNKNOWN_NAME, f"{quote(text)} is not a profile; write it like {_EXAMPLES}", key)


def _named(kind: str, *sizes: float) -> str:
    return f"{kind} " + "x".join(f"{size:g}" for size in sizes)


def _sizes(text: str, unit: str) -> list[float]:
    """In mm; none if they are not numbers. A fraction means inches."""
    parts = [part.strip(' "') for part in re.split("[x×*+]", text)]
    if not all(re.fullmatch(r"\d[\d.,/ -]*", part) for part in parts):
        return []
    fractions = [inch_fraction(part) for part in parts]
    wholes = [
        parse_number(size.replace(" ", "")) for part in parts if not inch_fraction(part) for size in part.split("/")
    ]
    is_small = max(wholes, default=0.0) <= _TALLEST_IN_INCHES
    if '"' in text or unit.startswith("in") or (any(fractions) and is_small and not unit):
        by_part = (
            [own] if own else map(parse_number, part.split("/")) for part, own in zip(parts, fractions, strict=True)
        )
        return [round(INCH * size, 6) for sizes in by_part for size in sizes]
    return [parse_number(size.replace(" ", "")) for part in parts for size in part.split("/")]


def _listed_bulb(first: float, second: float, text: str, key: str) -> Profile:
    listed = catalogue.bulb_flats()
    for height, thickness in {(first, second), (second, first)} & listed.keys():
        return catalogue.bulb(height, thickness)
    if second > 25:
        message = f'{quote(text)} is an American H-pile; HP here is a bulb flat, height x thickness, like "HP 200x9"'
        raise refusal(Code.AMBIGUOUS, message, key)
    near = sorted(listed, key=lambda size: (abs(size[0] - first), abs(size[1] - second)))[:2]
    names = " or ".join(f'"{_named("HP", *size)}"' for size in near)
    message = f'{quote(text)} is not in the catalogue; did you mean {names}? For another size use type = "bulb"'
    raise refusal(Code.UNKNOWN_NAME, message, key)
