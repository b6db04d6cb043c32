"""The keys of a case, found as people write them: `plate.thickness`, `Plate Thickness`, `loads[0].force`, `spacing`."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from platecli.case.tables import CaseFile, Table
from platecli.case.values import Range, Text, Value
from platecli.case.words import nearest, quote, squash
from platecli.core.errors import refusal
from platecli.core.names import Code

Raw = Mapping[str, Any]
_LONGEST = 200


class Kind(NamedTuple):
    """What a key holds: a value that `reader` reads, a `table`, or a list or dictionary of either."""

    reader: Value | None = None
    table: type[Table] | None = None
    container: type | None = None


class Key(NamedTuple):
    path: tuple[str | int, ...]
    name: str  # dotted, with each list item's own name where that is unique
    kind: Kind
    value: Any = None  # in the file


def _kind(annotation: object) -> Kind:
    parts, pending = [], [annotation]
    while pending:
        parts.append(pending.pop(0))
        pending += get_args(parts[-1])
    return Kind(
        next((part for part in parts if isinstance(part, Value)), None),
        next((part for part in parts if isinstance(part, type) and issubclass(part, Table)), None),
        next((origin for part in parts if (origin := get_origin(part)) in (list, dict)), None),
    )


@cache
def _fields(table: type[Table]) -> dict[str, Kind]:
    hints = get_type_hints(table, include_extras=True)
    return {name: _kind(hints[name]) for name in table.model_fields}


@lru_cache(maxsize=1024)
def _form(text: str) -> str:
    return squash(re.sub(r"[.\[\]\"']", "", text))


def root(tables: Raw) -> Key:
    return Key((), "", Kind(table=CaseFile), tables)


def _item_names(items: object) -> list[str]:
    """A load without a name goes by its model or type."""
    tables = [each if isinstance(each, dict) else {} for each in items] if isinstance(items, list) else []
    return [str(each.get("name") or each.get("model") or each.get("type") or "") for each in tables]


def children(key: Key, tables: Raw) -> Iterator[Key]:
    """The keys that a table may have, and the items that a list has."""

    def child(step: str | int, name: str, kind: Kind, value: object) -> Key:
        return Key((*key.path, step), f"{key.name}.{name}" if key.name else name, kind, value)

    kind, given = key.kind, key.value if isinstance(key.value, dict) else {}
    if kind.container is dict:
        names = [*given, *(_item_names(tables.get("loads")) if key.path[-1] == "factors" else ())]
        yield from (child(name, name, Kind(kind.reader or Text()), given.get(name)) for name in dict.fromkeys(names))
    elif kind.container is list or isinstance(kind.reader, Range):
        inner = Kind(kind.reader.coordinate) if isinstance(kind.reader, Range) else kind._replace(container=None)
        forms = [_form(name) for name in _item_names(key.value)]
        for index, (name, form) in enumerate(zip(_item_names(key.value), forms, strict=True)):
            usable = form and not form.isdigit() and forms.count(form) == 1
            yield child(index, name if usable else str(index), inner, key.value[index])
    elif kind.table:
        yield from (child(name, name, each, given.get(name)) for name, each in _fields(kind.table).items())


def _matches(form: str, key: Key, tables: Raw) -> Iterator[Key]:
    """An item goes by its name or its index, and the only item of a list needs neither."""
    below = list(children(key, tables))
    for each in below:
        words = {_form(each.name[len(key.name) :]), _form(str(each.path[-1]))}
        for word in words | ({""} if len(below) == 1 and each.path[-1] == 0 else set()):
            if form == word:
                yield each
            elif form.startswith(word):
                yield from _matches(form[len(word) :], each, tables)


def _descendants(key: Key, tables: Raw) -> Iterator[Key]:
    for each in children(key, tables):
        yield each
        yield from _descendants(each, tables)


def keys_named(text: str, tables: Raw) -> list[Key]:
    """By its whole path; or else by the end of it, and then the single values that the file has go first."""
    form = _form(text)
    if not form or len(text) > _LONGEST:
        return []
    if free := re.fullmatch(r"meta[. _](.+)", text.strip(), re.IGNORECASE):
        meta = Key(("meta",), "meta", Kind(container=dict), tables.get("meta"))
        new = Key(("meta", free[1]), f"meta.{free[1]}", Kind(Text()))
        return list(_matches(_form(free[1]), meta, tables)) or [new]
    found = list(_matches(form, root(tables), tables))
    if not found:
        found = [each for key in _descendants(root(tables), tables) for each in _matches(form, key, tables)]
        found = [each for each in found if each.path[0] != "meta"]
        found = [each for each in found if each.value is not None] or found
        found = [each for each in found if not isinstance(each.value, dict)] or found
    return list({each.path: each for each in found}.values())


def find_key(text: str, tables: Raw) -> Key:
    found = keys_named(text, tables)
    if len(found) == 1:
        return found[0]
    if found:
        either = " or ".join(each.name for each in found[:4])
        raise refusal(Code.AMBIGUOUS, f"{quote(text)} could be {either}; write the whole key")
    names = [each.name for each in _descendants(root(tables), tables)]
    match = nearest(text, names) or nearest(text, dict.fromkeys(name.rpartition(".")[2] for name in names))
    remedy = f'did you mean "{match}"?' if match else "write it like plate.thickness or loads.NAME.force"
    raise refusal(Code.UNKNOWN_KEY, f"{quote(text)} is not a key of this case; {remedy}")
