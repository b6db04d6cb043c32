"""Values that are accepted, but can hardly be meant as they are read."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from platecli.case.locate import key_path
from platecli.case.tables import CaseFile
from platecli.case.units import inch_fraction
from platecli.case.words import quote
from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.names import Code

_LIGHTEST_WHEEL = 1.0  # kN
_SOFTEST_TYRE = 250  # kN/m2, and more than any tyre has in psi
_FREE_TEXT = ("meta", "title", "name", "rules", "profile", "factors")
_FRACTION = re.compile(r"\s*(\d+/\d+)\s*(?:\"|[″”]|in|inch|inches)?\s*")


def slips(file: CaseFile, deck: Deck, tables: Mapping[str, Any]) -> Iterator[Message]:
    yield from _perhaps_inches(file, deck)
    yield from _light_wheels(file)
    yield from _tyre_pressures(tables)
    yield from _odd_fractions(tables, ())


def _perhaps_inches(file: CaseFile, deck: Deck) -> Iterator[Message]:
    """Each key has its size in mm, and the least that is usual."""
    sizes = {"plate.thickness": (file.plate and file.plate.thickness, 1.5)}
    if file.plate:
        sizes["plate.spans" if file.plate.spans else "plate.length"] = max(deck.spans), 250
        sizes["plate.width"] = file.plate.width, 100
    if file.stiffeners:
        height = "profile" if file.stiffeners.profile else "core_height" if deck.is_web_core else "height"
        sizes[f"stiffeners.{height}"] = deck.ribs.height, 15 if deck.is_web_core else 25
        sizes["stiffeners.spacing"] = deck.ribs.spacing, 50
    for index, load in enumerate(file.loads):
        sizes[f"loads[{index}].print_width"] = load.print_width and max(load.print_width, load.print_length or 0), 25
    for key, (size, least) in sizes.items():
        if size and size < least:
            remedy = f'add "in" after it, as in "{"L 8x6x1" if key.endswith("profile") else f"{size:g}"} in"'
            yield Message(Code.PERHAPS_INCHES, f"{key} is read as only {size:g} mm; if inches are meant, {remedy}", key)


def _light_wheels(file: CaseFile) -> Iterator[Message]:
    """Such as "14.000 kg", whose point was meant to group thousands."""
    for index, load in enumerate(file.loads):
        forces = {"force": load.force, "axle_force": load.axle_force}
        forces |= {f"wheels[{number}].force": wheel.force for number, wheel in enumerate(load.wheels or ())}
        for name, force in forces.items():
            if force and force < _LIGHTEST_WHEEL:
                key = f"loads[{index}].{name}"
                remedy = "a point is a decimal point, so write thousands without one"
                yield Message(Code.PERHAPS_MISREAD, f"{key} is read as only {force:.3g} kN; {remedy}", key)


def _tyre_pressures(tables: Mapping[str, Any]) -> Iterator[Message]:
    for index, load in enumerate(tables.get("loads", ())):
        prints = {"": load} | {f"wheels[{number}].": wheel for number, wheel in enumerate(load.get("wheels", ()))}
        for name, keys in prints.items():
            pressure = keys.get("tyre_pressure")
            if isinstance(pressure, int | float) and pressure < _SOFTEST_TYRE:
                key = f"loads[{index}].{name}tyre_pressure"
                remedy = f'add its unit, as in "{pressure:g} psi"'
                yield Message(Code.PERHAPS_MISREAD, f"{key} is read as only {pressure / 100:g} bar; {remedy}", key)


def _odd_fractions(value: object, path: tuple[str | int, ...]) -> Iterator[Message]:
    """Such as 11/4" for 1 1/4", or 14/16 for two thicknesses."""
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            if step not in _FREE_TEXT:
                yield from _odd_fractions(item, (*path, step))
    elif isinstance(value, str) and (match := _FRACTION.fullmatch(value)) and not inch_fraction(match[1]):
        key = key_path(path)
        remedy = "give one size, with a space between a whole number and its fraction, as in 1 1/4 in"
        yield Message(Code.PERHAPS_MISREAD, f"{key} is read as {quote(match[1])}, a plain division; {remedy}", key)
