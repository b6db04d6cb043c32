"""A sound case as TOML text in bare numbers. A value that would be ambiguous when bare keeps its unit."""

import math
from collections.abc import Set
from typing import Any

import tomli_w

from platecli.case.keys import Key, Raw, children, reader_of, root
from platecli.case.locate import key_path
from platecli.case.reader import build_case
from platecli.case.source import parse_source
from platecli.case.written import ThreeDecimals, unmistakable
from platecli.core.errors import CaseError
from platecli.core.model import AllowableStress, Limit
from platecli.core.names import Code


def bare_text(tables: Raw) -> str:
    kept: set[str | None] = set()
    while True:
        text = tomli_w.dumps(_bare(root(tables), tables, kept))
        ambiguous = _ambiguous_keys(text)
        if ambiguous <= kept:
            return text
        kept |= ambiguous


def _ambiguous_keys(text: str) -> set[str | None]:
    try:
        build_case(parse_source(text, ""), {})
    except CaseError as failure:
        return {error.key for error in failure.errors if error.code is Code.AMBIGUOUS}
    return set()


def _bare(key: Key, tables: Raw, kept: Set[str | None]) -> Any:
    """Only text can hold a unit. The order of the file is kept, and so is a table that is read as one value."""
    if key.path == ("meta",):
        return key.value
    if key_path(key.path) in kept:
        return _as_given(key.value)
    if isinstance(key.value, list):
        return [_bare(child, tables, kept) for child in children(key, tables)]
    if isinstance(key.value, dict):
        below = {child.path[-1]: child for child in children(key, tables)}
        return {name: _bare(below[name], tables, kept) if name in below else value for name, value in key.value.items()}
    reader = reader_of(key)
    return _plain(reader.read(key.value, []), key.value) if reader and isinstance(key.value, str) else key.value


def _as_given(value: object) -> object:
    """A float such as 1.234 becomes text, since TOML would write it with a point that may group thousands."""
    if isinstance(value, list):
        return [_as_given(item) for item in value]
    if isinstance(value, float) and not isinstance(value, ThreeDecimals):
        return unmistakable(str(value))
    return value


def _plain(read: object, written: str) -> object:
    is_relative = isinstance(read, Limit | AllowableStress) and read[1]
    number = read[0] if isinstance(read, tuple) and not is_relative else read
    if not isinstance(number, float | int) or not math.isfinite(number):
        return written
    rounded = float(f"{number:.12g}")
    return int(rounded) if rounded.is_integer() else rounded
