"""Results as JSON: one shape for one case or many, the same bytes for the same input."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic_core import to_json

from platecli import __version__
from platecli.core.results import FOR_THE_REPORT, CaseResult, Check
from platecli.report.digest import Digest, overall
from platecli.report.text import Screen
from platecli.study.batch import Checked

FORMAT = 1


def _rounded(value: float) -> float:
    if not math.isfinite(value):
        raise ArithmeticError(f"{value} in a result")
    return float(f"{value:.8g}") + 0.0


def plain(value: Any) -> Any:
    """Records as dictionaries, and numbers at eight significant digits."""
    if isinstance(value, float):
        return _rounded(value)
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if value is None or isinstance(value, int):
        return value
    if type(value) in (list, tuple):
        return [_rounded(item) if type(item) is float else plain(item) for item in value]
    pairs = value._asdict() if hasattr(value, "_asdict") else value if isinstance(value, Mapping) else vars(value)
    if isinstance(value, Check):
        pairs = {key: item for key, item in pairs.items() if key not in FOR_THE_REPORT}
    return {key: _rounded(item) if type(item) is float else plain(item) for key, item in pairs.items()}


def input_hash(inputs: Mapping[str, Any] | None) -> str | None:
    """SHA-256 of the resolved inputs, so that comments, spelling and line ends do not change it."""
    return hashlib.sha256(to_json(plain(inputs))).hexdigest() if inputs else None


def case_fields(result: CaseResult) -> dict[str, Any]:
    head = {"name": result.name, "file": result.file, "title": result.title, "verdict": result.verdict}
    return head | {"utilisation": result.utilisation, "input_hash": input_hash(result.inputs)} | vars(result)


def dumps(value: Any) -> str:
    return to_json(plain(value), indent=1, ensure_ascii=True).decode()


def document(fields: Mapping[str, Any]) -> str:
    """The whole JSON output of a command: these fields, after the format and the version."""
    return dumps({"format": FORMAT, "version": __version__, **fields}) + "\n"


def of_case(_: Screen, checked: Checked) -> str:
    return dumps(case_fields(checked.result))


def of_batch(_: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    yield f'{{"format": {FORMAT}, "version": "{__version__}", "verdict": "{overall(batch)}", "cases": [\n'
    for index, digest in enumerate(batch):
        yield digest.text + (",\n" if index + 1 < len(batch) else "\n")
    yield "]}\n"
