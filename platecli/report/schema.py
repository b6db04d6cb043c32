"""The JSON Schema of the result, from the types that hold it."""

import dataclasses
from collections.abc import Mapping
from enum import Enum
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from platecli.case.schema import DIALECT
from platecli.core.names import Verdict
from platecli.core.results import FOR_THE_REPORT, CaseResult, Check
from platecli.report.as_json import FORMAT

_SCALARS = {float: "number", int: "integer", str: "string", bool: "boolean", NoneType: "null"}


def result_schema() -> dict[str, Any]:
    case = _record(
        get_type_hints(CaseResult) | {"verdict": Verdict, "utilisation": float | None, "input_hash": str | None}
    )
    schema = _record({"version": str, "verdict": Verdict})
    schema["properties"] |= {"format": {"const": FORMAT}, "cases": {"type": "array", "items": case}}
    return {"$schema": DIALECT, "title": "platecheck result", **schema, "required": list(schema["properties"])}


def _record(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": {name: _schema(kind) for name, kind in fields.items()},
        "required": [*fields],
    }


def _schema(kind: Any) -> dict[str, Any]:
    """Pydantic would describe a named tuple as an array, and the result holds it as an object."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return {"anyOf": [_schema(argument) for argument in arguments]}
    if origin is tuple:
        return {"type": "array", "items": _schema(arguments[0])}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _schema(arguments[1])}
    if kind in _SCALARS:
        return {"type": _SCALARS[kind]}
    if isinstance(kind, type) and issubclass(kind, Enum):
        return {"enum": [member.value for member in kind]}
    if kind is Check:
        return _record({name: hint for name, hint in get_type_hints(kind).items() if name not in FOR_THE_REPORT})
    return _record(get_type_hints(kind)) if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields") else {}
