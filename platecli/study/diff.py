"""What has changed between two results or two cases: each input, each check, and each verdict."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from platecli.case.source import read_text
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code, ExitCode, Verdict

Json = Mapping[str, Any]
MAX_BYTES = 200_000_000
_SEVERITY = {Verdict.PASS: 0, Verdict.UNCHECKED: 1, Verdict.FAIL: 2, Verdict.ERROR: 3}
_NOISE = 1e-4  # of a utilisation


class Change(NamedTuple):
    """`id` is an input's key, a check's id, or "verdict". A check has its utilisations; what is absent has None."""

    case: str
    load: str | None
    id: str
    before: Any
    after: Any
    kind: str  # input, check or case
    verdict_before: Verdict | None = None
    verdict_after: Verdict | None = None
    detail: str | None = None  # in fatigue

    @property
    def is_worse(self) -> bool:
        """What is new counts as having passed before."""
        return _SEVERITY[self.verdict_after or Verdict.PASS] > _SEVERITY[self.verdict_before or Verdict.PASS]


def is_result(file: str) -> bool:
    return Path(file).suffix.lower() == ".json"


def saved_cases(file: str) -> list[Json]:
    """The cases of a result that was saved as JSON."""
    text = read_text(file, MAX_BYTES)
    try:
        result = json.loads(text)
        cases: list[Json] = result["cases"]
        if result["format"] != 1 or not cases:
            raise ValueError("it is of another format, or has no case")
        list(changes(cases, cases))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = error if type(error) is ValueError else "it cannot be read as one"
        message = f"is not a result of platecheck ({cause}); save one with --format json"
        raise CaseError([Message(Code.UNREADABLE, message, line=getattr(error, "lineno", None))], file) from None
    return cases


def _by_name(cases: Sequence[Json]) -> dict[str, Json]:
    """Cases of one name are told apart by their files, and then by the keys that were set."""

    def name(case: Json, extent: int) -> str:
        settings = [f"{key} = {value}" for key, value in case.get("overrides", {}).items()] if extent > 1 else []
        return ", ".join(filter(None, (case.get("vehicle"), case["name"], case["file"] if extent else "", *settings)))

    extent = next((extent for extent in (0, 1) if len({name(case, extent) for case in cases}) == len(cases)), 2)
    named: dict[str, Json] = {}
    for number, case in enumerate(cases, 1):
        label = name(case, extent)
        named[f"{label} ({number})" if label in named else label] = case
    return named


def changes(old: Sequence[Json], new: Sequence[Json]) -> Iterator[Change]:
    """Two single cases are compared whatever their names."""
    after = _by_name(new)
    before = dict.fromkeys(after, old[0]) if len(old) == len(new) == 1 else _by_name(old)
    for name in before | after:
        first, second = before.get(name, {}), after.get(name, {})
        verdicts = [Verdict(case["verdict"]) if case else None for case in (first, second)]
        if verdicts[0] != verdicts[1]:
            yield Change(name, None, "verdict", verdicts[0], verdicts[1], "case", verdicts[0], verdicts[1])
        if first.get("inputs") and second.get("inputs"):
            yield from _of_inputs(name, first["inputs"], second["inputs"])
            yield from _of_checks(name, first["checks"], second["checks"])


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    """A table in a list goes by its name, or else by its number."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, (*path, key)) if key != "name" else ()
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for number, item in enumerate(value):
            yield from _leaves(item, (*path, f".{item['name']}" if "name" in item else f"[{number}]"))
    elif value not in (None, []):
        yield path, value


def _of_inputs(case: str, old: Json, new: Json) -> Iterator[Change]:
    """Tables of one list that change alike, such as a vehicle's tyres, have one change between them."""
    before, after = dict(_leaves(old)), dict(_leaves(new))
    alike: dict[str, list[tuple[str, ...]]] = {}
    for path in (path for path in before | after if before.get(path) != after.get(path)):
        kind = [step for step in path if not step.startswith("[")], before.get(path), after.get(path)
        alike.setdefault(repr(kind), []).append(path)
    for first, *others in alike.values():
        steps = (step for step in first if not (others and step.startswith("[")))
        key = "".join(step if step[:1] in ".[" else f".{step}" for step in steps).removeprefix(".")
        yield Change(case, None, key, before.get(first), after.get(first), "input")


def _worst_rows(checks: Sequence[Json]) -> dict[tuple[str | None, str, str | None], Json]:
    deciding = (check for check in checks if check["verdict"] != Verdict.INFO)
    ranked = sorted(deciding, key=lambda check: (_SEVERITY[Verdict(check["verdict"])], check["utilisation"] or 0.0))
    worst = {_key(check): check for check in ranked}
    return {key: worst[key] for key in map(_key, checks) if key in worst}


def _key(check: Json) -> tuple[str | None, str, str | None]:
    return check["load"], check["id"], (check.get("place") or {}).get("detail")


def _of_checks(case: str, old: Sequence[Json], new: Sequence[Json]) -> Iterator[Change]:
    before, after = _worst_rows(old), _worst_rows(new)
    for load, check, detail in before | after:
        rows = [rows.get((load, check, detail), {}) for rows in (before, after)]
        first, second = (row.get("utilisation") for row in rows)
        was, is_now = (Verdict(row["verdict"]) if row else None for row in rows)
        if was != is_now or not math.isclose(first or 0.0, second or 0.0, abs_tol=_NOISE):
            yield Change(case, load, check, first, second, "check", was, is_now, detail)


def exit_code(found: Sequence[Change]) -> ExitCode:
    return ExitCode.FAIL if any(change.is_worse for change in found) else ExitCode.PASS
