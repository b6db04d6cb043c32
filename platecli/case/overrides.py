"""Changing keys of a case from outside the file: `plate.thickness=14`, `loads.forklift.force=12 t`."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from platecli.case.locate import key_path
from platecli.case.words import quote, squash, suggestion
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code

_LISTS = ("loads", "combinations", "probes")
_TEXT_KEYS = ("title", "name", "grade", "profile", "model")
# Setting the first of a pair removes the second, which it takes the place of.
_REPLACES = {"grade": "yield_strength", "yield_strength": "grade", "length": "spans", "spans": "length"}


def parse_assignment(text: str) -> tuple[str, object]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip() or not value.strip():
        raise refusal(Code.BAD_VALUE, f"{quote(text)} is not KEY=VALUE; write it like plate.thickness=14")
    return key.strip(), parse_value(key.strip(), value.strip())


def parse_value(key: str, text: str) -> object:
    """A TOML value, or else the text itself, so that `12 t` and `HP 200x9` need no quotes."""
    try:
        value = tomllib.loads(f"value = {text}")["value"] if "\n" not in text and len(text) < 2000 else text
    except (ValueError, RecursionError):
        return text
    is_text = key.rpartition(".")[2] in _TEXT_KEYS or key.startswith("meta.")
    return text if is_text and not isinstance(value, str) else value


def apply_overrides(tables: dict[str, Any], overrides: Mapping[str, object]) -> tuple[dict[str, Any], list[str]]:
    """Changed copies of the tables, and the full key of each change."""
    if not overrides:
        return tables, []
    changed, keys, errors = copy.deepcopy(tables), [], []
    for key, value in overrides.items():
        try:
            keys.append(_assign(changed, key, copy.deepcopy(value)))
        except CaseError as error:
            errors.append(error.errors[0]._replace(key=key))
    if errors:
        raise CaseError(errors)
    return changed, keys


def _assign(tables: dict[str, Any], key: str, value: object) -> str:
    parts = [part.strip() for part in re.split(r"[.\[\]]+", key) if part.strip()]
    if not 0 < len(parts) <= 8:
        raise refusal(Code.UNKNOWN_KEY, "this is not a key; write it like plate.thickness")
    node: Any = tables
    path: list[str | int] = []
    while True:
        step = _item(node, parts) if isinstance(node, list) else parts.pop(0)
        path.append(step)
        if not parts:
            break
        if isinstance(node, dict):
            node[step] = _opened(node.get(step, [] if len(path) == 1 and step in _LISTS else {}), step)
        node = node[step]
        if not isinstance(node, dict | list):
            raise refusal(Code.BAD_VALUE, f"{key_path(path)} is a single value; set it as a whole")
    if isinstance(node, dict):
        node.pop(_REPLACES.get(str(step)), None)
    node[step] = value
    return key_path(path)


def _opened(value: object, key: str | int) -> object:
    """A one-word shorthand as the table that it stands for."""
    pair = {"edges": ("ends", "sides"), "permanent_set": ("service", "ultimate")}.get(str(key))
    return dict.fromkeys(pair, value) if pair and not isinstance(value, dict) else value


def _item(items: list[Any], parts: list[str]) -> int:
    """Take a list item's name or index off `parts`; the only item of a list needs neither."""
    names = [str(item.get("name", "")) if isinstance(item, dict) else "" for item in items]
    for count in range(len(parts), 0, -1):  # a name may hold dots
        matches = [index for index, name in enumerate(names) if squash(name) == squash(".".join(parts[:count]))]
        if len(matches) == 1:
            del parts[:count]
            return matches[0]
    if re.fullmatch("[0-9]{1,6}", parts[0]) and int(parts[0]) < len(items):
        return int(parts.pop(0))
    if len(items) == 1 and len(parts) == 1 and not parts[0].isdigit():
        return 0
    choices = [name or str(index) for index, name in enumerate(names)]
    remedy = suggestion(parts[0], choices) if choices else "the list is empty, so add the item to the file"
    raise CaseError([Message(Code.UNKNOWN_NAME, f"no item has the name or index {quote(parts[0])}; {remedy}")])
