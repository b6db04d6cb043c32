"""The deck, the loads and their combinations as the case file gives them, with the unit of each bare number."""

from collections.abc import Iterator
from typing import Any

from platecli.case.keys import Key, children, reader_of, root
from platecli.core.model import Case
from platecli.report.units import Units

_OF_THE_DECK = (
    *("plate", "stiffeners", "welds", "girders", "end_girders", "longitudinal_girders", "pillars"),
    *("criteria", "fatigue", "rules"),
)
Row = tuple[str, list[tuple[str, str]]]  # a name, and its keys with their values


def _text(key: Key, case: Case, units: Units) -> str:
    below = [child for child in children(key, case.tables) if child.value is not None]
    if isinstance(key.value, dict):
        parts = [_pair(child, case, units) for child in below] or key.value.items()
        return ", ".join(f"{name} {text}" for name, text in parts)
    if isinstance(key.value, list):
        texts = [_text(child, case, units) for child in below]
        return ("\n" if key.kind.table else ", " if key.kind.container else " to ").join(texts)
    if isinstance(key.value, bool):
        return "yes" if key.value else "no"
    reader = reader_of(key)
    unit = reader.quantity.dimension.bare if reader and reader.quantity else ""
    if isinstance(key.value, str):
        return f'"{key.value}"' if unit and units.us else key.value
    return units.amount(key.value, unit) if units.us else f"{key.value:g} {units.name(unit)}".strip()


def _pair(key: Key, case: Case, units: Units) -> tuple[str, str]:
    return str(key.path[-1]).replace("_", " "), _text(key, case, units)


def _pairs(table: Key, case: Case, units: Units) -> list[tuple[str, str]]:
    given = (child for child in children(table, case.tables) if child.value is not None and child.path[-1] != "name")
    return [_pair(child, case, units) for child in given]


def _tables(case: Case, name: str) -> list[Key]:
    (key,) = (child for child in children(root(case.tables), case.tables) if child.path == (name,))
    return list(children(key, case.tables)) if isinstance(key.value, list) else [key] if key.value else []


def structure(case: Case, units: Units) -> Iterator[Row]:
    """The rows that describe the structure, with its criteria."""
    for name in _OF_THE_DECK:
        yield from ((name.replace("_", " "), _pairs(table, case, units)) for table in _tables(case, name))


def loads(case: Case, units: Units) -> Iterator[Row]:
    for table, resolved in zip(_tables(case, "loads"), case.inputs["loads"], strict=True):
        yield resolved["name"], _pairs(table, case, units)
    yield from ((f"lane {table.value['name']}", _pairs(table, case, units)) for table in _tables(case, "lanes"))
    yield from (("ship", _pairs(table, case, units)) for table in _tables(case, "ship"))


def combinations(case: Case, units: Units) -> Iterator[Row]:
    """The rows of the combinations, with the load on each wheel, where an acceleration shifts it."""
    yield from ((table.value["name"], _pairs(table, case, units)) for table in _tables(case, "combinations"))
    seen: set[tuple[Any, ...]] = set()
    for resolved in case.inputs["combinations"]:
        for wheels in resolved["wheel_loads"] or ():
            kind = resolved["name"].partition(" (")[0], wheels["load"], *sorted(wheels["forces"])
            if kind not in seen:
                seen.add(kind)
                forces = ", ".join(units.number(force, "kN") for force in wheels["forces"])
                yield resolved["name"], [(f"wheels of {wheels['load']}", f"{forces} {units.name('kN')}")]
