"""What each column holds: a key of the case, perhaps with a unit, or the row's name."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from platecli.case import units
from platecli.case.keys import Content, Key, Raw, find_key, keys_named, quantity_of, reader_of
from platecli.case.values import Corrosion, Quantity, Text
from platecli.case.words import quote, squash
from platecli.core.errors import refusal
from platecli.core.names import Code

NAME = Key(("name",), "name", Content(Text()))
_NAMES = ("name", "zone", "case", "id", "zonename", "casename", "vehicle", "vehiclename")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_NO_UNIT = ("", "-", "–")
_LONGEST = 200


class Column(NamedTuple):
    header: str
    key: Key
    unit: str = ""

    @property
    def quantity(self) -> Quantity | None:
        """The reader of the numbers in this column."""
        return quantity_of(self.key)

    @property
    def is_free_text(self) -> bool:
        return self.key.path[0] in ("meta", "title")


def unit_in(cell: str) -> str | None:
    """The unit that a cell holds and nothing else, with or without brackets."""
    inner = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell
    if inner in _NO_UNIT:
        return ""
    if inner == "%":
        return inner
    return inner if len(inner) < 40 and re.search(r'[^\W\d]|^"$', inner) and units.parse_unit(inner) else None


def _readings(header: str) -> Iterator[tuple[str, str]]:
    """As a key alone; with anything in brackets as its unit; and with a known unit after a space, comma or slash."""
    yield header, ""
    if bracketed := re.fullmatch(r"(.+?) ?\[([^\[\]]*)\]", header) or re.fullmatch(r"(.+?) ?\((.*)\)", header):
        yield bracketed[1], "" if bracketed[2].strip() in _NO_UNIT else bracketed[2].strip()
    for gap in list(re.finditer(r" in |[ ,/_]+", header))[-4:]:
        if unit := unit_in(header[gap.end() :]):
            yield header[: gap.start()], unit


def readings_of(header: str) -> list[tuple[str, str]]:
    """The ways to part a header into a name and a unit."""
    return list(_readings(_cleaned(header)))


def _cleaned(header: str) -> str:
    return " ".join(header[: _LONGEST + 1].split()).removeprefix("#").rstrip(":*").strip()


def _whole(text: str, tables: Raw, within: str) -> str:
    """A key of the table `within` needs no more than its own name."""
    return f"{within}.{text}" if within and keys_named(f"{within}.{text}", tables) else text


def is_a_label(header: str) -> bool:
    """Whether a header stands over the rows' names or over free text."""
    form = squash(_cleaned(header))
    return form in (*_NAMES, *_REMARKS, "title", "format") or form.startswith("meta")


def names_a_key(header: str, tables: Raw) -> bool:
    """Whether it can head a column. A table at the top of the file cannot: a title may well be "Loads"."""
    return squash(header) in _NAMES or any(key.kind.reader or len(key.path) > 1 for key in _keys(header, tables))


def names_a_value(header: str, tables: Raw) -> bool:
    """Whether it names a key that is no table. A load's name does not count, since a row may well have it."""
    keys = (key for key in _keys(header, tables) if "factors" not in key.path or "." in header)
    return any(reader_of(key) or not key.kind.table for key in keys)


def _keys(header: str, tables: Raw) -> Iterator[Key]:
    return (key for text, _ in readings_of(header) for key in keys_named(text, tables))


def column_of(header: str, tables: Raw, within: str) -> Column:
    cleaned = _cleaned(header)
    if squash(cleaned) in _NAMES:
        return Column(cleaned, NAME)
    if squash(cleaned) in _REMARKS:
        return Column(cleaned, find_key(f"meta.{cleaned.lower()}", tables))
    readings = list(_readings(cleaned))
    text, unit = next((reading for reading in readings if keys_named(reading[0], tables)), readings[-1])
    return with_unit(Column(cleaned, find_key(_whole(text, tables, within), tables)), unit)


def with_unit(column: Column, unit: str) -> Column:
    if not unit:
        return column
    if column.quantity is None:
        raise refusal(Code.BAD_UNIT, f"{column.key.name} takes no unit; remove {quote(unit)}")
    if column.unit not in ("", unit):
        raise refusal(Code.CONFLICT, f"the column has the units {quote(column.unit)} and {quote(unit)}; keep one")
    if not (unit == "%" and isinstance(column.quantity, Corrosion)):
        units.conversion(unit, column.quantity.dimension, unit)
    return column._replace(unit=unit)
