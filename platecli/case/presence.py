"""Which keys must and must not stand together. Judged on the raw tables, so that bad values hide nothing."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from platecli.case.keys import Raw
from platecli.case.words import squash
from platecli.core.errors import Message
from platecli.core.names import Code, LoadType, Shape

Kind = TypeVar("Kind", Shape, LoadType)


class Keys(NamedTuple):
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_FLANGED = ("thickness", "height", "flange_width")
STIFFENER_KEYS = {
    Shape.FLAT: Keys(("thickness", "height")),
    Shape.BULB: Keys(("thickness", "height")),
    Shape.TEE: Keys((*_FLANGED, "flange_thickness")),
    Shape.ANGLE: Keys((*_FLANGED, "flange_thickness")),
    Shape.TRAPEZOID: Keys(("thickness", "height", "top_width", "bottom_width"), ("diaphragms",)),
    Shape.CHANNEL: Keys((*_FLANGED, "lip")),
    Shape.ZED: Keys((*_FLANGED, "lip")),
    Shape.HAT: Keys((*_FLANGED, "lip"), ("diaphragms",)),
    Shape.WEB_CORE: Keys(("thickness", "core_height", "bottom_thickness")),
}
GIRDER_KEYS = {shape: STIFFENER_KEYS[shape] for shape in (Shape.FLAT, Shape.BULB, Shape.TEE, Shape.ANGLE)}
_TYRES = ("print_length", "print_width", "tyre", "tyre_pressure", "tyres", "gap")
_PLACE = ("x", "y", "direction", "reversed", "motion", "tracks", "lane", "joint_distance")
_AS_CARGO = ("cg_height", "repeat")
_OF_A_MODEL = ("mix", "track", "print_length", "print_width", "carriageway")
LOAD_KEYS = {
    LoadType.WHEEL: Keys(("force",), (*_TYRES, *_PLACE, *_AS_CARGO)),
    LoadType.AXLE: Keys(("axle_force", "track"), (*_TYRES, *_PLACE, *_AS_CARGO)),
    LoadType.TANDEM: Keys(("axle_force", "track", "axle_spacing"), ("axles", *_TYRES, *_PLACE, *_AS_CARGO)),
    LoadType.VEHICLE: Keys((), ("model", "wheels", "table", *_OF_A_MODEL, *_PLACE, *_AS_CARGO)),
    LoadType.PRESSURE: Keys(("pressure",), ("x", "y", "pattern")),
    LoadType.SELF_WEIGHT: Keys(),
    LoadType.LINE: Keys(("force", "y")),
}
_OF_ANY_LOAD = {key for keys in LOAD_KEYS.values() for key in keys.required + keys.optional}
VEHICLE_KEYS = {"type", *_OF_ANY_LOAD} - {*_PLACE, "repeat"}
KOREAN_REGISTER = "KR"
_RULE_KEYS = {
    "built-in": Keys(("duty",), ("strength_deck", "alpha", "weather_deck")),
    "own": Keys((), ("thickness", "modulus")),
}


def presence_errors(raw: Raw) -> Iterator[Message]:
    plate, stiffeners = raw.get("plate"), raw.get("stiffeners")
    if plate is None:
        yield missing("plate", "add a [plate] table with thickness, length and width")
    elif isinstance(plate, dict):
        yield from _plate(raw, plate)
    yield from _material(raw, "material")
    if isinstance(stiffeners, dict):
        yield from _stiffeners(raw, stiffeners)
    elif stiffeners is None and "welds" in raw:
        yield Message(Code.CONFLICT, "there are no stiffeners to weld; remove [welds] or add [stiffeners]", "welds")
    if isinstance(raw.get("girders"), dict):
        yield from _girders(raw, raw["girders"])
    if isinstance(raw.get("end_girders"), dict):
        yield from _girder(raw, raw["end_girders"], "end_girders")
    for path, table in _listed(raw, "longitudinal_girders"):
        yield from _girder(raw, table, path)
    for path, table in _listed(raw, "pillars"):
        yield from _pillar(raw, table, path)
    yield from _wastage(raw)
    if raw.get("loads", []) == []:
        yield Message(Code.NO_LOAD, "the case has no loads; add a [[loads]] table", "loads")
    for path, load in _listed(raw, "loads"):
        yield from _load(load, path)
    for path, rule in _listed(raw, "rules"):
        yield from _rule(rule, path)


def _wastage(raw: Raw) -> Iterator[Message]:
    tables = [
        (key, raw[key]) for key in ("plate", "stiffeners", "girders", "end_girders") if isinstance(raw.get(key), dict)
    ]
    tables += _listed(raw, "longitudinal_girders") + _listed(raw, "pillars")
    if isinstance(raw.get("plate"), dict):
        tables += ((f"plate.{path}", strake) for path, strake in _listed(raw["plate"], "strakes"))
    for path in (path for path, table in tables if "gauged" in table and "corrosion" in table):
        yield Message(Code.CONFLICT, "gauged takes the place of corrosion; keep one", f"{path}.gauged")


def _listed(parent: Raw, name: str) -> list[tuple[str, Raw]]:
    """The tables of a list, each with its path."""
    items = parent[name] if isinstance(parent.get(name), list) else []
    return [(f"{name}[{index}]", item) for index, item in enumerate(items) if isinstance(item, dict)]


def missing(key: str, remedy: str) -> Message:
    return Message(Code.MISSING_KEY, f"{key.rpartition('.')[2]} is missing; {remedy}", key)


def _one_of(table: Raw, path: str, first: str, second: str) -> Iterator[Message]:
    if first in table and second in table:
        yield Message(Code.CONFLICT, f"{first} and {second} are both given; keep one", f"{path}.{second}")
    elif first not in table and second not in table:
        yield missing(f"{path}.{first}", f"give {first} or {second}")


def _plate(raw: Raw, plate: Raw) -> Iterator[Message]:
    yield from _one_of(plate, "plate", "length", "spans")
    yield from _one_of(plate, "plate", "thickness", "plastic_moment")
    if "width" not in plate and "stiffeners" not in raw:
        yield missing("plate.width", "a plate without [stiffeners] needs its width")
    if plate.get("strakes") and "stiffeners" not in raw:
        yield Message(Code.CONFLICT, "strakes are for a deck with [stiffeners]; remove them", "plate.strakes")
    elif plate.get("strakes") and "width" not in plate:
        yield missing("plate.width", "strakes lie between two y, so give it")
    for path, strake in _listed(plate, "strakes"):
        yield from _material(strake, f"plate.{path}.material")
    if "in_plane" in plate and "stiffeners" in raw:
        yield Message(Code.CONFLICT, "in_plane is for a plate on its own; remove it", "plate.in_plane")
    if "plastic_moment" not in plate:
        if "material" not in raw:
            yield missing("material", 'add a [material] table, with grade = "S355" for example')
        if "zones" in plate:
            yield Message(Code.CONFLICT, "zones are for a slab; give plastic_moment or remove them", "plate.zones")
    elif "thickness" not in plate:
        keys = [key for key in ("material", "stiffeners", "fatigue", "rules") if key in raw]
        for key in keys + [f"plate.{key}" for key in ("corrosion", "gauged", "in_plane") if key in plate]:
            yield Message(Code.CONFLICT, f"a slab is described by its plastic_moment alone; remove {key}", key)


def _material(parent: Raw, path: str) -> Iterator[Message]:
    """The errors of the material that a table gives, if it gives one."""
    material = parent.get("material")
    if not isinstance(material, dict):
        return
    yield from _one_of(material, path, "grade", "yield_strength")
    if "yield_strength" in material and not {"grade", "youngs_modulus"} & material.keys():
        yield missing(f"{path}.youngs_modulus", "give it with yield_strength (steel: 210000)")


def type_of(table: Raw, kinds: type[Kind]) -> Kind | None:
    """The shape or the kind of load that a table's `type` names."""
    return next((kind for kind in kinds if squash(kind) == squash(str(table.get("type")))), None)


def _profile(table: Raw, path: str, member: str, keys: Mapping[Shape, Keys]) -> Iterator[Message]:
    """The errors of a stiffener's or a girder's profile. `keys` has the shapes that this member may have."""
    yield from _one_of(table, path, "profile", "type")
    yield from _material(table, f"{path}.material")
    shape = type_of(table, Shape)
    if shape is not None and shape in keys:
        yield from _typed(table, path, f"a {shape} {member}", keys[shape], keys)
    elif shape is not None:
        yield Message(Code.BAD_VALUE, f"a girder has one web; use {', '.join(keys)}", f"{path}.type")
    elif "profile" in table and "type" not in table:
        yield from _typed(table, path, "a named profile", Keys(), keys)


def _stiffeners(raw: Raw, table: Raw) -> Iterator[Message]:
    yield from _profile(table, "stiffeners", "stiffener", STIFFENER_KEYS)
    welds = raw.get("welds", {})
    if type_of(table, Shape) is Shape.WEB_CORE:
        for key in ("top", "bottom"):
            if isinstance(welds, dict) and key not in welds:
                yield missing(f"welds.{key}", 'a web-core deck turns on its welds: give "rigid" or a stiffness')
        if isinstance(raw.get("plate"), dict) and "width" not in raw["plate"]:
            remedy = "a web-core deck carries load both ways, so give its real width, and a y range to any vehicle"
            yield missing("plate.width", f"{remedy} that stays off its sides")


def _girders(raw: Raw, table: Raw) -> Iterator[Message]:
    if table.get("rigid") is True:
        for key in (key for key in table if key != "rigid"):
            yield Message(Code.CONFLICT, f"rigid girders have no {key}; remove it, or rigid", f"girders.{key}")
    elif not table.keys() & {"profile", "type"}:
        yield missing("girders.profile", "give profile or type, or rigid = true")
    else:
        yield from _girder(raw, table, "girders")


def _girder(raw: Raw, table: Raw, path: str) -> Iterator[Message]:
    yield from _profile(table, path, "girder", GIRDER_KEYS)
    if "stiffeners" not in raw:
        yield Message(Code.CONFLICT, "girders carry stiffeners; add [stiffeners] or remove these girders", path)
    elif isinstance(raw.get("plate"), dict) and "width" not in raw["plate"]:
        yield missing("plate.width", "the girders carry the deck's whole width, so give it")


def _pillar(raw: Raw, table: Raw, path: str) -> Iterator[Message]:
    yield from _one_of(table, path, "x", "every")
    yield from _material(table, f"{path}.material")
    if "profile" in table and "height" not in table:
        yield missing(f"{path}.height", "give the pillar's length between its pinned ends")
    for key in ("height", "material", "corrosion", "gauged"):
        if key in table and "profile" not in table:
            message = f"without a profile this is a rigid point, which has no {key}; give a profile, or remove it"
            yield Message(Code.CONFLICT, message, f"{path}.{key}")
    if "stiffeners" not in raw:
        yield Message(Code.CONFLICT, "pillars stand under girders; for a plate on its own, give plate.columns", path)


def _load(load: Raw, path: str) -> Iterator[Message]:
    kind = type_of(load, LoadType)
    if kind is not None:
        yield from _typed(load, path, f"a load of type {kind}", LOAD_KEYS[kind], LOAD_KEYS)
    if kind is LoadType.VEHICLE:
        if "table" in load:
            for key in (key for key in ("model", "wheels", "mix", "carriageway", "repeat") if key in load):
                yield Message(Code.CONFLICT, f"a table of traffic takes no {key}; remove it", f"{path}.{key}")
        else:
            yield from _one_of(load, path, "model", "wheels")
        for key in (key for key in _OF_A_MODEL if key in load and "wheels" in load):
            yield Message(Code.CONFLICT, f"{key} goes with a model, not with wheels; remove it", f"{path}.{key}")
        for wheel_path, wheel in _listed(load, "wheels"):
            yield from _print(wheel, f"{path}.{wheel_path}")
    elif kind is not None and "tyre" in LOAD_KEYS[kind].optional:
        yield from _print(load, path)


def _print(wheel: Raw, path: str) -> Iterator[Message]:
    """A wheel has its print, or it is known to be pneumatic and has none."""
    if "print_width" in wheel:
        yield from _one_of(wheel, path, "print_length", "tyre_pressure")
    elif "print_length" in wheel or not wheel.keys() & {"tyre", "tyre_pressure"}:
        yield missing(f"{path}.print_width", 'give the print, or tyre = "pneumatic" for a usual one')
        if "tyre_pressure" not in wheel and "print_length" not in wheel:
            yield missing(f"{path}.print_length", "give print_length or tyre_pressure")


def _rule(rule: Raw, path: str) -> Iterator[Message]:
    if squash(str(rule.get("name"))) == squash(KOREAN_REGISTER):
        yield from _typed(rule, path, f"the built-in rule {KOREAN_REGISTER}", _RULE_KEYS["built-in"], _RULE_KEYS)
        return
    yield from _typed(rule, path, "a rule of your own", _RULE_KEYS["own"], _RULE_KEYS)
    if not rule.keys() & set(_RULE_KEYS["own"].optional):
        yield missing(f"{path}.thickness", f'give a formula for thickness or modulus, or name = "{KOREAN_REGISTER}"')


def _typed(table: Raw, path: str, what: str, keys: Keys, every: Mapping[Any, Keys]) -> Iterator[Message]:
    """Keys that this type lacks, and keys that belong to other types."""
    for key in keys.required:
        if key not in table:
            yield missing(f"{path}.{key}", f"{what} needs {', '.join(keys.required)}")
    allowed = keys.required + keys.optional
    for key in table:
        if key not in allowed and any(key in other.required + other.optional for other in every.values()):
            remedy = f"it takes {', '.join(allowed)}" if allowed else "remove it"
            yield Message(Code.CONFLICT, f"{key} is not a key of {what}; {remedy}", f"{path}.{key}")
