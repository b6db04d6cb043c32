"""The keys of a case, found as people write them: `plate.thickness`, `Plate Thickness`, `loads[0].force`, `spacing`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from platecli.case.kinds import Table
from platecli.case.tables import CaseFile
from platecli.case.values import Quantity, Range, Text, Value
from platecli.case.words import nearest, quote, squash
from platecli.core.errors import refusal
from platecli.core.names import Code

Raw = Mapping[str, Any]
_LONGEST = 200
_FRAME = {"end_girders", "longitudinal_girders", "pillars", "strakes"}  # a short key means these last


class Content(NamedTuple):
    """What a key holds: a value that `reader` reads, a `table`, or a list or dictionary of either."""

    reader: Value | None = None
    table: type[Table] | None = None
    container: type | None = None


class Key(NamedTuple):
    path: tuple[str | int, ...]
    name: str  # dotted, with each list item's own name where that is unique
    kind: Content
    value: Any = None  # in the file


def _kind(annotation: object) -> Content:
    parts = []
    pending = [annotation]
    while pending:
        parts.append(pending.pop(0))
        pending += get_args(parts[-1])
    return Content(
        next((part for part in parts if isinstance(part, Value)), None),
        next((part for part in parts if isinstance(part, type) and issubclass(part, Table)), None),
        next((origin for part in parts if (origin := get_origin(part)) in (list, dict)), None),
    )


@cache
def contents(table: type[Table]) -> dict[str, Content]:
    """What each key of a table holds, through any list, option or annotation."""
    hints = get_type_hints(table, include_extras=True)
    return {name: _kind(hints[name]) for name in table.model_fields}


@lru_cache(maxsize=1024)
def _form(text: str) -> str:
    return squash(re.sub(r"[.\[\]\"']", "", text))


def root(tables: Raw) -> Key:
    return Key((), "", Content(table=CaseFile), tables)


def reader_of(key: Key) -> Value | None:
    """The reader of the key's values. One limit may stand for its whole table."""
    if key.path[-1:] in (("permanent_set",), ("deflection",)) and key.kind.table:
        return next(iter(contents(key.kind.table).values())).reader
    return key.kind.reader


def quantity_of(key: Key) -> Quantity | None:
    """The reader of the key's plain numbers, if it takes any."""
    reader = reader_of(key)
    return reader.quantity if reader else None


def value_at(path: Sequence[str | int], tables: Raw) -> Any:
    """What the file has at this path, or None."""
    node: Any = tables
    for step in path:
        node = node[step] if isinstance(step, int) else node.get(step) if isinstance(node, Mapping) else None
    return node


def _item_names(items: object) -> list[str]:
    """A load without a name goes by its model or type."""
    tables = [item if isinstance(item, dict) else {} for item in items] if isinstance(items, list) else []
    return [str(table.get("name") or table.get("model") or table.get("type") or "") for table in tables]


def children(key: Key, tables: Raw) -> Iterator[Key]:
    """The keys that a table may have, and the items that a list has."""

    def child(step: str | int, name: str, kind: Content, value: object) -> Key:
        return Key((*key.path, step), f"{key.name}.{name}" if key.name else name, kind, value)

    kind = key.kind
    given = key.value if isinstance(key.value, dict) else {}
    if kind.container is dict:
        names = [*given, *(_item_names(tables.get("loads")) if key.path[-1] == "factors" else ())]
        yield from (child(name, name, Content(kind.reader or Text()), given.get(name)) for name in dict.fromkeys(names))
    elif kind.container is list or isinstance(kind.reader, Range):
        inner = Content(kind.reader.coordinate) if isinstance(kind.reader, Range) else kind._replace(container=None)
        forms = [_form(name) for name in _item_names(key.value)]
        for index, (name, form) in enumerate(zip(_item_names(key.value), forms, strict=True)):
            usable = form and not form.isdigit() and forms.count(form) == 1
            yield child(index, name if usable else str(index), inner, key.value[index])
    elif kind.table:
        yield from (child(name, name, content, given.get(name)) for name, content in contents(kind.table).items())


def _matches(form: str, key: Key, tables: Raw) -> Iterator[Key]:
    """An item goes by its name or its index, and the only item of a list needs neither."""
    below = list(children(key, tables))
    for child in below:
        words = {_form(child.name[len(key.name) :]), _form(str(child.path[-1]))}
        for word in words | ({""} if len(below) == 1 and child.path[-1] == 0 else set()):
            if form == word:
                yield child
            elif form.startswith(word):
                yield from _matches(form[len(word) :], child, tables)


def _descendants(key: Key, tables: Raw) -> Iterator[Key]:
    for child in children(key, tables):
        yield child
        yield from _descendants(child, tables)


def _is_seldom_meant(key: Key) -> bool:
    """Whether it is of the ship, of a lane or of a period, where the deck or a load may have a key of that name."""
    is_of_combination = key.path[0] == "combinations" and not {"surfacing", "acceleration"}.isdisjoint(key.path)
    return key.path[0] in ("ship", "lanes") or is_of_combination


def keys_named(text: str, tables: Raw) -> list[Key]:
    """By its whole path; or else by the end of it, and then the single values that the file has go first."""
    form = _form(text)
    if not form or len(text) > _LONGEST:
        return []
    if free := re.fullmatch(r"meta[. _](.+)", text.strip(), re.IGNORECASE):
        meta = Key(("meta",), "meta", Content(container=dict), tables.get("meta"))
        new = Key(("meta", free[1]), f"meta.{free[1]}", Content(Text()))
        return list(_matches(_form(free[1]), meta, tables)) or [new]
    matches = list(_matches(form, root(tables), tables))
    if not matches:
        matches = [match for key in _descendants(root(tables), tables) for match in _matches(form, key, tables)]
        matches = [match for match in matches if match.path[0] != "meta"]
        matches = [match for match in matches if "criteria" not in match.path[1:]] or matches  # a combination's own
        matches = [match for match in matches if _FRAME.isdisjoint(match.path[:-1])] or matches
        matches = [match for match in matches if match.path[0] not in ("rules", "girders")] or matches
        matches = [match for match in matches if match.value is not None] or matches
        matches = [match for match in matches if not _is_seldom_meant(match)] or matches
        matches = [match for match in matches if match.path == ("plate", "gauged")] or matches
        matches = [match for match in matches if value_at(match.path[:-1], tables) is not None] or matches
        matches = [match for match in matches if not isinstance(match.value, dict)] or matches
    return list({match.path: match for match in matches}.values())


def find_key(text: str, tables: Raw) -> Key:
    matches = keys_named(text, tables)
    if len(matches) == 1:
        return matches[0]
    if matches:
        either = " or ".join(candidate.name for candidate in matches[:4])
        raise refusal(Code.AMBIGUOUS, f"{quote(text)} could be {either}; write the whole key")
    names = [candidate.name for candidate in _descendants(root(tables), tables)]
    match = nearest(text, names) or nearest(text, dict.fromkeys(name.rpartition(".")[2] for name in names))
    remedy = f'did you mean "{match}"?' if match else "write it like plate.thickness or loads.NAME.force"
    raise refusal(Code.UNKNOWN_KEY, f"{quote(text)} is not a key of this case; {remedy}")
