"""Raw tables to Pydantic models, with every error in plain words."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from platecli.case.keys import contents
from platecli.case.kinds import Table
from platecli.case.load_tables import LoadTable
from platecli.case.locate import key_path
from platecli.case.presence import missing, presence_errors
from platecli.case.slips import slips
from platecli.case.tables import FORMAT, CaseFile
from platecli.case.words import nearest, quote, suggestion
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code

MAX_COUNTS = {
    "loads": 200,
    "combinations": 500,
    "probes": 1000,
    "wheels": 64,
    "spans": 50,
    "zones": 100,
    "columns": 100,
    "details": 50,
    "methods": 50,
    "rules": 20,
    "lanes": 50,
    "shares": 25,
    "supports": 50,
    "strakes": 50,
    "longitudinal_girders": 20,
    "pillars": 200,
    "x": 51,
    "y": 50,
}
MAX_KEYS = 200
_EXPECTED = {
    "list_type": "a list; write [a, b], or double brackets for tables, as in [[loads]]",
    "bool_type": "true or false; write one of them without quotes",
}


class Validated(NamedTuple):
    """What was valid. The tables named in `broken` are left out; `loads` holds the sound ones by index."""

    file: CaseFile
    loads: dict[int, LoadTable]
    broken: frozenset[str]
    errors: list[Message]
    conversions: list[str]


def validate(raw: dict[str, Any]) -> Validated:
    if refused := [*_newer_format(raw), *_oversized(raw, ())]:
        raise CaseError(refused)
    conversions: list[str] = []
    ambiguous = list(slips(raw))
    errors = [*presence_errors(raw), *ambiguous]
    try:
        file = CaseFile.model_validate(raw, context=conversions)
    except ValidationError as failure:
        explained = {error.key for error in ambiguous}
        details = [detail for detail in failure.errors() if _translate(detail, raw).key not in explained]
        return _salvage(raw, details, errors)
    if errors:
        return _salvage(raw, [], errors)
    return Validated(file, dict(enumerate(file.loads)), frozenset(), [], conversions)


def _newer_format(raw: dict[str, Any]) -> Iterator[Message]:
    if isinstance(raw.get("format"), int) and raw["format"] > FORMAT:
        yield Message(Code.BAD_VALUE, f"this version reads format {FORMAT} only; upgrade platecheck", "format")


def _oversized(node: object, path: tuple[str | int, ...]) -> Iterator[Message]:
    if not isinstance(node, dict | list):
        return
    limit = MAX_COUNTS.get(str(path[-1]), MAX_KEYS) if path and isinstance(node, list) else MAX_KEYS
    if len(node) > limit:
        message = f"{len(node)} entries are more than the limit of {limit}; split the case"
        yield Message(Code.TOO_LARGE, message, key_path(path) or None)
        return
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield from _oversized(child, (*path, key))


def _salvage(raw: dict[str, Any], details: Sequence[ErrorDetails], absent: list[Message]) -> Validated:
    """Keep the tables that have no error, so that the rules between them are still checked."""
    problems = [_translate(detail, raw) for detail in details] + absent
    misspelt = {_meant_key(detail) for detail in details}
    keys = [error.key or "" for error in problems] + [meant for meant in misspelt if meant]
    broken = frozenset(key.partition(".")[0].partition("[")[0] for key in keys) | (raw.keys() - CaseFile.model_fields)
    file = CaseFile.model_validate({key: table for key, table in raw.items() if key not in broken})
    listed = raw["loads"] if isinstance(raw.get("loads"), list) else []
    loads = {
        index: LoadTable.model_validate(load)
        for index, load in enumerate(listed)
        if not any(key.startswith(f"loads[{index}]") for key in keys)
    }
    errors = [
        problem
        for problem in problems
        if problem.code not in (Code.MISSING_KEY, Code.NO_LOAD) or problem.key not in misspelt
    ]
    return Validated(file, loads, broken, list(dict.fromkeys(errors)), [])


def _translate(detail: ErrorDetails, raw: dict[str, Any]) -> Message:
    place = detail["loc"]
    kind = detail["type"]
    key = key_path(place)
    if isinstance(cause := detail.get("ctx", {}).get("error"), CaseError):
        return cause.errors[0]._replace(key=key_path(_as_written(place, raw)))
    if kind == "missing":
        required = [name for name, field in _model_at(place[:-1]).model_fields.items() if field.is_required()]
        return missing(key, f"this table needs {', '.join(required)}")
    if kind == "extra_forbidden":
        return Message(Code.UNKNOWN_KEY, f"unknown key {quote(place[-1])}; {_key_remedy(place)}", key)
    if kind == "too_short":
        return Message(Code.BAD_VALUE, "this is empty; give at least one entry", key)
    expected = _EXPECTED.get(kind) or _expected_table(place)
    return Message(Code.BAD_VALUE, f"{quote(detail['input'])} is not {expected}", key)


def _expected_table(place: Sequence[str | int]) -> str:
    if len(place) > 1 and (model := _model_at(place)) is not _model_at(place[:-1]):
        return f"a table; write {{ key = value }} with the keys {', '.join(model.model_fields)}"
    return "a table; write [name] once with its keys below, or { key = value }"


def _as_written(place: Sequence[str | int], raw: Any) -> Sequence[str | int]:
    """A place without the keys that a one-word shorthand was expanded to."""
    for depth, step in enumerate(place):
        if not isinstance(raw, list if isinstance(step, int) else dict):
            return place[:depth]
        raw = raw[step]  # type: ignore[index]
    return place


def _key_remedy(place: Sequence[str | int]) -> str:
    word = str(place[-1])
    fields = _model_at(place[:-1]).model_fields
    homes = [name for name, kind in contents(CaseFile).items() if kind.table and word in kind.table.model_fields]
    if word in CaseFile.model_fields and word not in ("material", "loads", "combinations"):
        return "it belongs at the top of the file, before the first [table]"
    if homes and not nearest(word, fields):
        return "it belongs in " + " or ".join(map(_heading, homes))
    return suggestion(word, fields)


def _heading(table: str) -> str:
    return f"[[{table}]]" if contents(CaseFile)[table].container is list else f"[{table}]"


def _meant_key(detail: ErrorDetails) -> str | None:
    """The key that an unknown one was probably meant to be."""
    if detail["type"] != "extra_forbidden":
        return None
    *table, word = detail["loc"]
    match = nearest(str(word), _model_at(table).model_fields)
    return key_path([*table, match]) if match else None


def _model_at(place: Sequence[str | int]) -> type[Table]:
    model: type[Table] = CaseFile
    for step in place:
        if isinstance(step, str):
            model = contents(model)[step].table or model
    return model
