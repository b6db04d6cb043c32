"""A profile's name as yards and mills write it: "HP 280x12", "280x12 BF", "L6x4x1/2", "T400x10+150x15"."""

import re
import unicodedata

from platecli.case import catalogue
from platecli.case.catalogue import Profile
from platecli.case.units import INCH, inch_fraction, parse_number, with_plain_fractions
from platecli.case.words import nearest, quote
from platecli.core.errors import Message, refusal
from platecli.core.names import Code, PillarShape, Shape

_KINDS = {
    word: shape
    for shape, words in {
        Shape.BULB: "hp bf bp p bulb bulbflat",
        Shape.FLAT: "fb fl pl plate flat flatbar",
        Shape.ANGLE: "l ia angle",
        Shape.TEE: "t tee",
    }.items()
    for word in words.split()
}
_NAME = re.compile(r"([a-z ._-]*)(\d.*?[\d\"]|\d) ?(mm|inch(?:es)?|in|)((?: ?[a-z][a-z ._-]*)?)")
_AMERICAN = re.compile(r"(wt|mt|st|mc|c) ?(\d{1,3}(?:\.\d{1,2})?) ?[x×] ?(\d{1,3}(?:\.\d{1,3})?)")
_SIZE = re.compile(r'(\.?\d[\d.,/ -]*?) ?(mm|inch(?:es)?|in|"|)')
_TALLEST_IN_INCHES = 36  # a slash in any larger profile parts two thicknesses, as in "L 200x90x9/16"
_EXAMPLES = '"HP 200x9", "FB 150x12", "L 150x90x10", "T 300x150x8x12" or "T 400x10+150x15"'
_PILLARS = '"CHS 219.1x10", "SHS 200x10", "RHS 250x150x10" or "I 300x200x10x16" (depth, width, web, flange)'


def profile(text: str, key: str = "stiffeners.profile") -> Profile:
    """HP and FB are h x t either way round. L is h x b x t, L and T are h x b x tw x tf, or web + flange."""
    plain = _plain(text)
    if match := _AMERICAN.fullmatch(plain):
        return _american(f"{match[1].upper()}{match[2]}x{float(match[3]):g}", text, key)
    kind, sizes = _kind_and_sizes(plain, key)
    is_built_up = len(sizes) == 4 and ("+" in plain or ("/" in plain and sizes[1] < sizes[2] / 2))
    shape = _KINDS.get(kind or ("t" if is_built_up else "")) if all(0.5 <= size <= 5000 for size in sizes) else None
    letter = "L" if shape is Shape.ANGLE else "T"
    match shape, sizes:
        case Shape.BULB, [first, second]:
            return _listed_bulb(first, second, text, key)
        case Shape.FLAT, [_, _]:
            return Profile(_named("FB", *sorted(sizes)[::-1]), Shape.FLAT, max(sizes), min(sizes))
        case Shape.ANGLE, [leg, thickness] if leg > 4 * thickness:
            return Profile(_named("L", leg, leg, thickness), Shape.ANGLE, leg, thickness, leg, thickness)
        case Shape.ANGLE, [height, width, thickness]:
            return Profile(_named("L", *sizes), Shape.ANGLE, height, thickness, width, thickness)
        case Shape.ANGLE | Shape.TEE, [_, _, _, _] if is_built_up and shape:
            (web, depth), (flange, width) = sorted(sizes[:2]), sorted(sizes[2:])
            name = f"{_named(letter, depth, web)}+{width:.4g}x{flange:.4g}"
            return Profile(name, shape, depth + flange, web, width, flange)
        case Shape.ANGLE | Shape.TEE, [height, width, web, flange] if shape:
            return Profile(_named(letter, *sizes), shape, height, web, width, flange)
    is_tiny = sizes and max(sizes) <= _TALLEST_IN_INCHES and min(sizes) < 0.5
    remedy = 'if inches are meant, add "in" after it' if is_tiny else f"give its sizes, like {_EXAMPLES}"
    raise refusal(Code.UNKNOWN_NAME, f"{quote(text)} is not a profile; {remedy}", key)


def _american(name: str, text: str, key: str) -> Profile:
    shapes = catalogue.american_shapes()
    if name in shapes:
        return shapes[name]
    alike = nearest(name, (known for known in shapes if known.partition("x")[0] == name.partition("x")[0]))
    remedy = f'did you mean "{alike}"? Or give' if alike else "give"
    sizes = '"T 6x8x0.295x0.515 in" or, for a channel, "L 200x75x8.5x11.5": depth, flange width, web, flange'
    raise refusal(
        Code.UNKNOWN_NAME, f"{quote(text)} is not a listed American shape; {remedy} its sizes, like {sizes}", key
    )


def pillar_profile(text: str, key: str) -> tuple[str, PillarShape, float, float, float, float]:
    """Its name, shape, depth and width, and the thickness of its webs and of its flanges."""
    kind, sizes = _kind_and_sizes(_plain(text), key)
    match kind, sizes:
        case "chs", [depth, wall]:
            shape, walls = PillarShape.ROUND, (depth, depth, wall, wall)
        case "shs", [depth, wall]:
            shape, walls = PillarShape.BOX, (depth, depth, wall, wall)
        case "shs" | "rhs", [depth, width, wall]:
            shape, walls = PillarShape.BOX, (depth, width, wall, wall)
        case "i" | "h", [depth, width, web, flange]:
            shape, walls = PillarShape.I_SECTION, (depth, width, web, flange)
        case _:
            raise refusal(Code.UNKNOWN_NAME, f"{quote(text)} is not a pillar; write it like {_PILLARS}", key)
    if min(walls[:2]) < 20 or min(walls[2:]) < 0.5 or 2 * max(walls[2:]) > min(walls[:2]) or max(walls) > 5000:
        message = f'{quote(text)} has sizes that no pillar has; give mm as in {_PILLARS}, or add "in" after it'
        raise refusal(Code.OUT_OF_RANGE, message, key)
    return _named(kind.upper(), *sizes), shape, *walls


def _plain(text: str) -> str:
    plain = unicodedata.normalize("NFKC", with_plain_fractions(text)).casefold()
    return re.sub("′′|''|[”“]", '"', " ".join(re.sub("[\u2010-\u2015]", "-", plain).split()))


def _kind_and_sizes(plain: str, key: str) -> tuple[str, list[float]]:
    match = _NAME.fullmatch(plain[:100])
    kind = re.sub("[ ._-]", "", match[1] + match[4]) if match else ""
    return kind, _sizes(match[2], match[3], key) if match and len(plain) <= 100 else []


def perhaps_inches(text: str) -> list[Message]:
    """A warning for a stiffener's name such as "L8x6x1". In mm it is the weaker profile, so it earns no wrong pass."""
    height = profile(text).height
    if height > _TALLEST_IN_INCHES or re.search('mm|in|["”″/]', text.casefold()):
        return []
    message = f'{quote(text)} is read as only {height:g} mm high; if inches are meant, add "in" after it, or else "mm"'
    return [Message(Code.PERHAPS_INCHES, message, "stiffeners.profile")]


def _named(kind: str, *sizes: float) -> str:
    return f"{kind} " + "x".join(f"{size:g}" for size in sizes)


def _sizes(text: str, unit: str, key: str) -> list[float]:
    """In mm; none if they are not numbers. A bare size has the unit of the others, and a fraction means inches."""
    matches = [_SIZE.fullmatch(part.strip()) for part in re.split("[x×*+]", text + unit)]
    parts = [(match[1], match[2]) for match in matches if match]
    if len(parts) < len(matches):
        return []
    is_metric = any(size_unit == "mm" for _, size_unit in parts)
    has_inches = any(size_unit not in ("", "mm") for _, size_unit in parts)
    has_fraction = any(inch_fraction(size) for size, _ in parts)
    largest = max(
        (max(_parted(size)) for size, size_unit in parts if not size_unit and not inch_fraction(size)), default=0.0
    )
    is_small = largest <= _TALLEST_IN_INCHES
    if has_inches and (not is_small or (is_metric and largest)):
        raise refusal(Code.AMBIGUOUS, f"{quote(text + unit)} may mix mm and inches; give each size its unit", key)
    bare_is_inches = has_inches or (has_fraction and is_small and not is_metric)
    sizes = []
    for size, size_unit in parts:
        in_inches = size_unit != "mm" if size_unit else bare_is_inches
        sizes += _of_inches(size, key) if in_inches else _parted(size)
    return sizes


def _parted(size: str) -> list[float]:
    return [parse_number(number.replace(" ", "")) for number in size.split("/")]


def _of_inches(size: str, key: str) -> list[float]:
    fraction = inch_fraction(size)
    if not fraction and "/" in size and not re.search("[.,]", size):
        raise refusal(Code.AMBIGUOUS, f"{quote(size)} is no fraction of an inch; write it like 1/2 or 3-1/2", key)
    return [round(INCH * inches, 6) for inches in ([fraction] if fraction else _parted(size))]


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
