"""Changing keys of a case from outside the file: `plate.thickness=14`, `loads.forklift.force=12 t`."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from platecli.case.keys import Key, find_key, value_at
from platecli.case.locate import key_path
from platecli.case.presence import STIFFENER_KEYS
from platecli.case.values import Text
from platecli.case.words import quote
from platecli.case.written import toml_float
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

_SIZES = {key for keys in STIFFENER_KEYS.values() for key in keys.required}
# Setting a key removes those of the file that it takes the place of.
_REPLACES = {
    "yield_strength": {"grade"},
    "length": {"spans"},
    "spans": {"length"},
    "profile": {"type", *_SIZES},
    "type": {"profile"},
    "gauged": {"corrosion"},
    "corrosion": {"gauged"},
    "print_length": {"tyre_pressure"},
    "tyre_pressure": {"print_length"},
}
_OF_A_MATERIAL = {"yield_strength", "youngs_modulus", "density", "poisson", "hardening_modulus"}
_SHORTHANDS = {"edges": ("ends", "sides"), "permanent_set": ("service", "ultimate")}


def split_assignment(text: str, example: str = "plate.thickness=14") -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip() or not value.strip():
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not KEY=VALUE; write it like {example}")
    return key.strip(), value.strip()


def parse_value(key: Key, text: str) -> object:
    """A TOML value, or else the text itself, so that `12 t` and `HP 200x9` need no quotes."""
    if "\n" in text or "#" in text or len(text) > 2000 or len(re.findall(r"[\[{]", text)) > 100:
        return text
    try:
        value = tomllib.loads(f"value = {text}", parse_float=toml_float)["value"]
    except ValueError:
        return {"true": True, "false": False}.get(text.lower(), text) if key.kind.reader is None else text
    return text if isinstance(key.kind.reader, Text) and not isinstance(value, str) else value


class Typed(str):
    """A value as it was typed, to be parsed once its key is known."""

    __slots__ = ()


def apply_overrides(tables: dict[str, Any], overrides: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, Key]]:
    """Changed copies of the tables; and each key with its new value, under the path that errors give it.

    A key is dropped if a later one replaces its whole table.
    """
    if not overrides:
        return tables, {}
    changed = copy.deepcopy(tables)
    errors = []
    keys: dict[str, Key] = {}
    for text, value in overrides.items():
        try:
            key = find_key(text, changed)
            if key_path(key.path) in keys:
                raise refusal(Code.CONFLICT, f"{key.name} is set twice; keep one")
            key = key._replace(value=parse_value(key, str(value)) if isinstance(value, Typed) else value)
            _assign(changed, key, keys)
            keys = {path: kept for path, kept in keys.items() if kept.path[: len(key.path)] != key.path}
            keys[key_path(key.path)] = key
        except CaseError as error:
            errors.append(error.errors[0]._replace(key=text))
    if errors:
        raise CaseError(errors)
    for key in keys.values():
        if key.path[0] == "loads" and key.path[-1] == "tyres" and key.value == 1:
            value_at(key.path[:-1], changed).pop("gap", None)  # a single tyre takes the place of twins
    return changed, keys


def _assign(tables: dict[str, Any], key: Key, earlier: Mapping[str, Key]) -> None:
    *parents, last = key.path
    node: Any = tables
    for depth, step in enumerate(parents, 1):
        if isinstance(node, dict):
            node[step] = _opened(node.get(step, {}), step)
        node = node[step]
        if not isinstance(node, list if isinstance(key.path[depth], int) else dict):
            raise refusal(Code.BAD_VALUE, f"{key_path(parents[:depth])} has no such part; set it as a whole")
    is_new_material = last == "grade" and "yield_strength" in node
    replaced = _OF_A_MATERIAL if is_new_material else _REPLACES.get(str(last), ())
    if last == "profile" and parents[:1] == ["pillars"]:  # its height is no size of the profile
        replaced = ()
    for other in replaced if parents[:1] != ["meta"] and "factors" not in parents else ():
        if key_path([*parents, other]) not in earlier:
            node.pop(other, None)
    node[last] = copy.deepcopy(key.value)


def _opened(value: object, key: str | int) -> object:
    """A one-word shorthand as the table that it stands for."""
    pair = _SHORTHANDS.get(str(key))
    return dict.fromkeys(pair, value) if pair and not isinstance(value, dict) else value
