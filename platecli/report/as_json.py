"""Results as JSON: one shape for one case or many, the same bytes for the same input."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic_core import to_json

from platecli import __version__
from platecli.core.results import CaseResult
from platecli.report.digest import Digest, overall

FORMAT = 1


def plain(value: Any) -> Any:
    """Records as dictionaries, and numbers at eight significant digits."""
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ArithmeticError(f"{value} in a result")
        return float(f"{value:.8g}") + 0.0
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, list) or type(value) is tuple:
        return [plain(each) for each in value]
    pairs = value if isinstance(value, Mapping) else value._asdict() if hasattr(value, "_asdict") else vars(value)
    return {key: plain(each) for key, each in pairs.items()}


def case_json(result: CaseResult) -> str:
    head = {"name": result.name, "file": result.file, "title": result.title}
    case = head | {"verdict": result.verdict, "utilisation": result.utilisation} | vars(result)
    return dumps(case)


def dumps(value: Any) -> str:
    return to_json(plain(value), indent=1, ensure_ascii=True).decode()


def batch_json(digests: Sequence[Digest]) -> Iterator[str]:
    yield f'{{"format": {FORMAT}, "version": "{__version__}", "verdict": "{overall(digests)}", "cases": [\n'
    for index, each in enumerate(digests):
        yield each.text + (",\n" if index + 1 < len(digests) else "\n")
    yield "]}\n"
