"""The values that a key runs through: `10:16:0.5`, `8:16:4 t`, `12,14,16`, `AH32,AH36`."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise, product
from typing import NamedTuple

from platecli.case.keys import Key, Raw, find_key, quantity_of
from platecli.case.overrides import parse_value
from platecli.case.slips import doubt, thousands
from platecli.case.units import LENGTH, inch_fraction, parse_number
from platecli.case.usual import IN_THE_CORNER, POSITION, usual_for
from platecli.case.words import quote
from platecli.case.written import as_written, unmistakable
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

MAX_CASES = 20_000
_NUMBER = r"[+-]?\d{1,12}(?:[.,]\d{1,12})?(?:[eE][+-]?\d{1,2})?"
_LIMIT = rf"(?:\d{{1,6}} )?\d{{1,2}}/(?:2|4|8|16|32|64)|{_NUMBER}"


class Axis(NamedTuple):
    key: Key
    values: tuple[object, ...]

    @property
    def unit(self) -> str:
        return _bare_unit(self.key)


def _bare_unit(key: Key) -> str:
    """Empty if the key takes no quantity."""
    quantity = quantity_of(key)
    return quantity.dimension.bare if quantity else ""


def axis_of(name: str, text: str, tables: Raw) -> Axis:
    """Every value is read at once, so that a slip costs no run."""
    try:
        key = find_key(name, tables)
        items = _steps(text, key, tables) if ":" in text else _listed(text, key, tables)
        values = [parse_value(key, item) for item in items]
        for value in values:
            if cause := doubt(key._replace(value=value), tables):
                raise refusal(Code.AMBIGUOUS, cause)
            if key.kind.reader and not key.kind.container:
                key.kind.reader.read(value, [])
    except CaseError as error:
        raise CaseError([error.errors[0]._replace(key=name)]) from None
    return Axis(key, tuple({repr(value): value for value in values}.values()))


def _steps(text: str, key: Key, tables: Raw) -> list[str]:
    """A fraction makes a range of lengths one of inches."""
    match = re.fullmatch(rf"({_LIMIT}) *: *({_LIMIT}) *: *({_LIMIT}) *([^\W\d][^:,;]*)?", text)
    if match is None:
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not a range; write FROM:TO:STEP and any unit, as in 8:16:2 t")
    start, stop, step = (Decimal(str(parse_number(number))) for number in match.groups()[:3])
    if step <= 0 or not (start == stop or start + step <= stop):
        raise refusal(Code.BAD_VALUE, f"{quote(text)} takes no step; write FROM:TO:STEP, rising, as in 10:16:0.5")
    count = math.floor((stop - start) / step) + 1
    _check_count(count)
    unit = match[4] or ""
    if not unit and _bare_unit(key) == LENGTH.bare and any(map(inch_fraction, match.groups()[:3])):
        unit = "in"
    for end in match.groups()[:2]:
        if cause := doubt(key._replace(value=f"{end} {unit}"), tables):
            raise refusal(Code.AMBIGUOUS, cause)
    steps = [start + index * step for index in range(count)]
    if not unit and usual_for(key, tables) is POSITION and max(-start, stop) >= IN_THE_CORNER:
        return [_step(at, LENGTH.bare if 0 < abs(at) < IN_THE_CORNER else "", key, tables) for at in steps]
    return [_step(at, unit, key, tables) for at in steps]


def _step(number: Decimal, unit: str, key: Key, tables: Raw) -> str:
    """The ends of a range settle its unit, so a step is written such that it cannot be misread on its own."""
    digits = f"{number.normalize():f}"
    text = f"{digits} {unit}".strip()
    if doubt(key._replace(value=text), tables):
        return f"{unmistakable(digits)} {unit or _bare_unit(key)}".strip()
    return text


def _check_commas(items: Sequence[str], key: Key, tables: Raw) -> None:
    """Refuse "12,500 kg" as a list if its first value is unusual, and the two together are usual."""
    quantity, usual = quantity_of(key), usual_for(key, tables)
    if quantity is None or usual is None:
        return
    for first, second in pairwise(items):
        digits = first.partition(" ")[0]
        joined = as_written(f"{digits}.{second}", quantity.dimension)
        if joined and thousands(joined, usual) and not usual.holds(joined.number) and usual is not POSITION:
            cause = f"{quote(f'{digits},{second}')} could be one value or two"
            raise refusal(Code.AMBIGUOUS, f"{cause}; write thousands without a comma, or part values with semicolons")


def _listed(text: str, key: Key, tables: Raw) -> list[str]:
    """Semicolons part values that hold commas. A unit after the last of several numbers is that of all."""
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    if not items:
        raise refusal(Code.BAD_VALUE, f"{quote(text)} lists no value; write it like 12,14,16")
    _check_count(len(items))
    units = [match[1] if (match := re.fullmatch(rf"{_NUMBER} *([^\W\d].*|)", item)) else None for item in items]
    in_inches = _bare_unit(key) == LENGTH.bare and not units[-1] and any(map(inch_fraction, items))
    if "" in units and (in_inches or any(units[:-1])):
        raise refusal(Code.AMBIGUOUS, f"only some of {quote(text)} have a unit; give it to all, or once at the end")
    items = [
        f"{item} {units[-1]}" if unit == "" and units[-1] else item for item, unit in zip(items, units, strict=True)
    ]
    if ";" not in text and ", " not in text:
        _check_commas(items, key, tables)
    return items


def _check_count(count: int) -> None:
    if count > MAX_CASES:
        raise refusal(Code.TOO_LARGE, f"{count} cases are more than the limit of {MAX_CASES}; take longer steps")


def grid(axes: Sequence[Axis]) -> Iterable[dict[str, object]]:
    """Every combination as overrides; the last axis runs fastest."""
    names = [axis.key.name for axis in axes]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise refusal(Code.CONFLICT, "this is varied twice; keep one", twice)
    _check_count(math.prod(len(axis.values) for axis in axes))
    return (dict(zip(names, values, strict=True)) for values in product(*(axis.values for axis in axes)))
