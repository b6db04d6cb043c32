"""The values that a key runs through: `10:16:0.5`, `8:16:4 t`, `12,14,16`, `AH32,AH36`."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from platecli.case.keys import Key, Raw, find_key
from platecli.case.overrides import parse_value
from platecli.case.units import LENGTH, inch_fraction, parse_number
from platecli.case.words import quote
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
    """None if the key takes no quantity."""
    quantity = key.kind.reader.quantity if key.kind.reader else None
    return quantity.dimension.bare if quantity else ""


def axis_of(name: str, text: str, tables: Raw) -> Axis:
    """Every value is read at once, so that a slip costs no run."""
    try:
        key = find_key(name, tables)
        is_length = _bare_unit(key) == LENGTH.bare
        items = _steps(text, is_length) if ":" in text else _listed(text, is_length)
        values = [parse_value(key, item) for item in items]
        if key.kind.reader and not key.kind.container:
            for value in values:
                key.kind.reader.read(value, [])
    except CaseError as error:
        raise CaseError([error.errors[0]._replace(key=name)]) from None
    return Axis(key, tuple({repr(value): value for value in values}.values()))


def _steps(text: str, is_length: bool) -> list[str]:
    """A fraction makes a range of lengths one of inches."""
    match = re.fullmatch(rf"({_LIMIT}) *: *({_LIMIT}) *: *({_LIMIT}) *([^\W\d][^:,;]*)?", text)
    if match is None:
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not a range; write FROM:TO:STEP and any unit, as in 8:16:2 t")
    start, stop, step = (Decimal(str(parse_number(number))) for number in match.groups()[:3])
    if step <= 0 or not (start == stop or start + step <= stop):
        raise refusal(Code.BAD_VALUE, f"{quote(text)} takes no step; write FROM:TO:STEP, rising, as in 10:16:0.5")
    count = math.floor((stop - start) / step) + 1
    _check_count(count)
    unit = match[4] or "in" * (is_length and any(map(inch_fraction, match.groups()[:3])))
    return [f"{(start + index * step).normalize():f} {unit}".strip() for index in range(count)]


def _listed(text: str, is_length: bool) -> list[str]:
    """Semicolons part values that hold commas. A unit after the last of several numbers is that of all."""
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    if not items:
        raise refusal(Code.BAD_VALUE, f"{quote(text)} lists no value; write it like 12,14,16")
    _check_count(len(items))
    units = [match[1] if (match := re.fullmatch(rf"{_NUMBER} *([^\W\d].*|)", item)) else None for item in items]
    in_inches = is_length and not units[-1] and any(map(inch_fraction, items))
    if "" in units and (in_inches or any(units[:-1])):
        raise refusal(Code.AMBIGUOUS, f"only some of {quote(text)} have a unit; give it to all, or once at the end")
    return [
        f"{item} {units[-1]}" if unit == "" and units[-1] else item for item, unit in zip(items, units, strict=True)
    ]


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
