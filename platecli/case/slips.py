"""Values that can hardly be meant as they are read, and that have an ordinary other reading."""

import re
from collections.abc import Iterator

from platecli.case import units
from platecli.case.keys import Key, Raw, children, quantity_of, root
from platecli.case.kinds import as_list
from platecli.case.locate import key_path
from platecli.case.usual import Usual, usual_for
from platecli.case.values import Quantity, Range
from platecli.case.words import quote
from platecli.case.written import Written, as_written, unmistakable
from platecli.core.errors import Message
from platecli.core.names import Code

# The length of which each limit is usually a fraction, and the least usual divisor.
_LIMITS = {"deflection": ("L", 100), "permanent_set": ("b", 40), "stiffener_set": ("L", 50)}
_LEAST_LIMIT = 0.05  # mm: anything less is a ratio, or in metres
_UNIT_NAMES = {"in": "inches", "ft": "feet"}


def slips(tables: Raw) -> Iterator[Message]:
    """An error for each such value of a case, whose tables need not be valid."""
    for key in _given(root(tables), tables):
        if cause := doubt(key, tables):
            yield Message(Code.AMBIGUOUS, cause, key_path(key.path))


def _given(key: Key, tables: Raw) -> Iterator[Key]:
    """The keys that hold a value. A range counts as one."""
    if isinstance(key.value, dict | list) and not isinstance(key.kind.reader, Range):
        for child in children(key, tables):
            if child.value is not None and child.path != ("meta",):
                yield from _given(child, tables)
    else:
        yield key


def doubt(key: Key, tables: Raw) -> str | None:
    """Both readings of the key's value and the remedy; None if it can be meant as it is read."""
    quantity = quantity_of(key)
    if quantity is None:
        return None
    values = as_list(key.value)
    if limit := next((_LIMITS[name] for name in _LIMITS if name in key.path and "criteria" in key.path), None):
        causes = (_of_a_limit(value, *limit) for value in values)
    else:
        causes = (_of_a_quantity(value, quantity, usual_for(key, tables)) for value in values)
    return next(filter(None, causes), None)


def _of_a_quantity(value: object, quantity: Quantity, usual: Usual | None) -> str | None:
    written = as_written(value, quantity.dimension)
    if written is None or usual is None:
        return None
    return _division(written) or thousands(written, usual) or _other_unit(written, quantity, usual)


def _division(written: Written) -> str | None:
    """Finds 11/4 for 1 1/4, and 14/16 for two thicknesses."""
    match = re.fullmatch(r"(\d+ +)?(\d+)/(\d+)", written.digits)
    if match is None or (units.inch_fraction(written.digits) and (match[1] or written.unit.casefold() != "mm")):
        return None
    whole, above, below = match.groups()
    is_mixed = not whole and units.inch_fraction(f"{above[:-1]} {above[-1]}/{below}") and len(above) > 1
    other = f"{above[:-1]} {above[-1]}/{below}" if is_mixed else f"the two values {above} and {below}"
    return (
        f"{quote(written.digits)} could be the division {units.parse_number(written.digits):.4g}, or {other};"
        " write one decimal number, or inches with a space before the fraction, as in 1 1/4 in"
    )


def thousands(written: Written, usual: Usual) -> str | None:
    """Both readings of a value such as "16.000 kg", if a thousand times as much is usual."""
    if not (written.may_group_thousands and usual.holds(1000 * written.number)):
        return None
    typed, decimal, whole = (
        f"{digits} {written.unit}".rstrip()
        for digits in (written.digits, unmistakable(written.digits), written.digits.replace(".", ""))
    )
    return f"{quote(typed)} could be {whole} or {decimal}, as a point may group thousands; write the one that you mean"


def _other_unit(written: Written, quantity: Quantity, usual: Usual) -> str | None:
    size = abs(written.number)
    if written.unit or size <= usual.token or usual.least <= size <= min(usual.absurd, quantity.high):
        return None
    if written.number < 0 <= quantity.low:
        return None
    readings = {unit: written.number * units.conversion(unit, quantity.dimension, unit) for unit in usual.other_units}
    ordinary = {unit: number for unit, number in readings.items() if usual.holds(number)}
    if not ordinary:
        return None
    is_possible = quantity.low <= written.number <= quantity.high
    return in_other_units(written.digits, quantity.dimension.bare or "passages", ordinary, is_possible=is_possible)


def in_other_units(digits: str, bare_unit: str, readings: dict[str, float], *, is_possible: bool = True) -> str:
    """The words for a bare number that is ordinary in other units. `readings` holds its size if it is in each."""
    digits = unmistakable(digits)
    others = " or ".join(
        f"{digits} {_UNIT_NAMES.get(unit, unit)} ({number:.6g} {bare_unit})"
        for unit, number in list(readings.items())[:3]
    )
    spellings = [f'"{digits} {next(iter(readings))}"']
    if is_possible:
        spellings.append(f'"{digits} {bare_unit}"')
    return (
        f"this is read as {digits} {bare_unit}, which can hardly be meant, and could be {others};"
        f" write it with its unit, as in {' or '.join(spellings)}"
    )


def _of_a_limit(value: object, span: str, least_divisor: float) -> str | None:
    """Finds 500, "1/500" and 0.002 for "L/500", and "L/2.000" for "L/2000"."""
    if isinstance(value, str) and (fraction := re.fullmatch(r"\s*[^\W\d]\s*/(.+)", value)):
        divisor = as_written(fraction[1], units.NUMBER)
        return thousands(divisor, Usual(least_divisor, 1e5)) if divisor else None
    written = as_written(value, units.LENGTH)
    if written is None or written.number <= 0:
        return None
    if span == "L" and not written.unit and written.digits in ("1.000", "1.200", "1.500", "2.000"):
        meant = 1000 * written.number
    elif not written.unit and written.number >= least_divisor:
        meant = written.number
    elif not written.unit and written.number < _LEAST_LIMIT:
        meant = 1 / written.number
    else:
        return _division(written)
    length = f"{unmistakable(f'{written.number:.6g}')} mm"
    return (
        f"{written.digits} is read as {length}, and could be the fraction {span}/{meant:.6g};"
        f' write "{span}/{meant:.6g}", or a length with its unit, as in "{length}"'
    )
