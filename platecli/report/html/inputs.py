"""The resolved inputs as lines of text with their units."""

from collections.abc import Iterator, Mapping
from typing import Any

_UNITS = {
    "MPa": "yield_strength tensile_strength youngs_modulus hardening_modulus category global_stress frame_spring"
    " surfacing.modulus",
    "kN": "force forces",
    "m/s2": "acceleration",
    "kn": "speed",
    "kN/m2": "lane.pressure",
    "kg/m3": "density",
    "kg/m2": "mass_per_area gross_mass_per_area",
    "kN*m/m": "plastic_moment",
    "kN*m/(m*rad)": "welds",
    "": "poisson dynamic_factor factors gamma_m cycles spread passages years damage_so_far every sides axles"
    " block_coefficient tandem alpha",
    "%": "share shares growth",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
_TITLES = {
    "loads": "load",
    "combinations": "combination",
    "rules": "rule",
    "stiffeners": "stiffeners, net of corrosion",
    "girders": "cross girders, net of corrosion",
    "end_girders": "end girders, net of corrosion",
    "longitudinal_girders": "longitudinal girder, net of corrosion",
    "pillars": "pillar",
}


def _unit(path: tuple[str, ...]) -> str:
    """The unit listed for the table, for the key in its table, or for the key; by default mm."""
    names = (*path[-2:-1], ".".join(path[-2:]), path[-1])
    return next((_UNIT_OF[name] for name in names if name in _UNIT_OF), "mm")


def _is_empty(value: Any) -> bool:
    return value is None or value in ([], {}, "")


def _tyres(tyres: list[Mapping[str, float]]) -> str:
    """The tyres in words. Those that are alike share a line."""
    places: dict[str, list[str]] = {}
    for tyre in tyres:
        kind = "{force:.5g} kN on {size_x:g} × {size_y:g} mm ({pressure:.3g} MPa)".format_map(tyre)
        places.setdefault(kind, []).append(
            f"({round(tyre['dx'], 6) + 0:g}\xa0mm,\xa0{round(tyre['dy'], 6) + 0:g}\xa0mm)"
        )
    return "\n".join(f"{kind} at {' '.join(at)} from the centre" for kind, at in places.items())


def _text(value: Any, path: tuple[str, ...]) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {text}" for name, text in _pairs(value, path))
    if path[-1] == "tyres":
        return _tyres(value)
    if isinstance(value, list):
        ranged = path[-1] in ("x", "y", "carriageway")
        parts = [_text(item, path) for item in (dict.fromkeys(value) if ranged else value)]
        return (" to " if ranged else "\n" if isinstance(value[0], Mapping) else ", ").join(parts)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, 9) + 0:.6g}\xa0{_unit(path)}".strip() if isinstance(value, int | float) else str(value)


def _pairs(table: Mapping[str, Any], path: tuple[str, ...]) -> list[tuple[str, str]]:
    shown = {key: value for key, value in table.items() if not _is_empty(value)}
    names = shown if path[-1] == "factors" else [key.replace("_", " ") for key in shown]
    return [(name, _text(value, (*path, key))) for name, (key, value) in zip(names, shown.items(), strict=True)]


def input_tables(inputs: Mapping[str, Any]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """A title, and its names and values."""
    for key, value in inputs.items():
        if key not in ("format", "meta"):
            for table in value if isinstance(value, list) else [value or {}]:
                if pairs := _pairs({name: item for name, item in table.items() if name != "name"}, (key,)):
                    yield _TITLES.get(key, key) + (f" {table['name']}" if "name" in table else ""), pairs
