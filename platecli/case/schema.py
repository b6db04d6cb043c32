"""The JSON Schema of a case file, for editors and validators."""

from collections.abc import Mapping
from typing import Any

from platecli.case.presence import LOAD_KEYS, STIFFENER_KEYS, Keys
from platecli.case.tables import CaseFile

DIALECT = "https://json-schema.org/draft/2020-12/schema"


def case_schema() -> dict[str, Any]:
    schema = CaseFile.model_json_schema()
    schema["$defs"]["LoadTable"]["allOf"] = _required_by_type(LOAD_KEYS)
    schema["$defs"]["StiffenersTable"]["allOf"] = _required_by_type(STIFFENER_KEYS)
    return {"$schema": DIALECT, **schema, "title": "platecheck case", "required": ["plate", "loads"]}


def _required_by_type(keys: Mapping[Any, Keys]) -> list[dict[str, Any]]:
    return [
        {
            "if": {"properties": {"type": {"const": str(kind)}}, "required": ["type"]},
            "then": {"required": list(type_keys.required)},
        }
        for kind, type_keys in keys.items()
    ]
