"""A sound case as TOML text in bare numbers."""

import math
from typing import Any

import tomli_w

from platecli.case.keys import Key, Raw, children, root
from platecli.core.model import AllowableStress, Limit


def bare_text(tables: Raw) -> str:
    return tomli_w.dumps(_bare(root(tables), tables))


def _bare(key: Key, tables: Raw) -> Any:
    """Only text can hold a unit. The order of the file is kept."""
    if key.path == ("meta",):
        return key.value
    if isinstance(key.value, list):
        return [_bare(child, tables) for child in children(key, tables)]
    if isinstance(key.value, dict):
        below = {child.path[-1]: child for child in children(key, tables)}
        return {name: _bare(below[name], tables) for name in key.value}
    reader = key.kind.reader or next((child.kind.reader for child in children(key, tables)), None)  # a shorthand's
    return _plain(reader.read(key.value, []), key.value) if reader and isinstance(key.value, str) else key.value


def _plain(read: object, written: str) -> object:
    is_relative = isinstance(read, Limit | AllowableStress) and read[1]
    number = read[0] if isinstance(read, tuple) and not is_relative else read
    if not isinstance(number, float | int) or not math.isfinite(number):
        return written
    rounded = float(f"{number:.12g}")
    return int(rounded) if rounded.is_integer() else rounded
