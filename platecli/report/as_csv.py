"""Results for a spreadsheet: one row a case, or with the details one row a check. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from platecli.core.names import CheckId, Verdict
from platecli.core.results import CaseResult, Check
from platecli.report.digest import Digest
from platecli.report.text import Screen, one_line, problems, standing
from platecli.study.batch import Checked

_CASE = ("name", "file", "row", "title", "verdict", "utilisation", "governing", "load", "mass [kg/m2]")
_CHECK = ("id", "load", "verdict", "utilisation", "demand", "capacity", "unit", "method", "source", "location")
_BY_CHECK = [f"{check} check" if check is CheckId.PLATE_THICKNESS else check for check in CheckId]  # it is a key too
_FORMULA = re.compile(r"(^\s*|;\s*)(?=[=+\-@＝＋－＠])")  # a spreadsheet may also part cells at a semicolon


def _cell(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.8g}")
    if value is None or (isinstance(value, int) and not isinstance(value, bool)):
        return value
    return _FORMULA.sub(r"\1'", one_line(str(value)))


def line(cells: Iterable[object], end: str = "\n") -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(map(_cell, cells))
    return text.getvalue()[:-1] + end


def _by_check(result: CaseResult, check: CheckId) -> float | str | None:
    """The highest utilisation, unless some load case leaves the check open."""
    own = [rated for rated in result.checks if rated.id is check and rated.verdict is not Verdict.INFO]
    verdicts = {rated.verdict for rated in own}
    if Verdict.UNCHECKED in verdicts and Verdict.FAIL not in verdicts:
        return Verdict.UNCHECKED
    return max((rated.utilisation or 0.0 for rated in own), default=None)


def _check_cells(check: Check) -> list[object]:
    return [*(getattr(check, name) for name in _CHECK), standing(check), check.reason]


def one(screen: Screen, checked: Checked) -> str:
    result, governing = checked.result, checked.result.governing
    where = result.name, result.file, result.row and result.row.number, result.title
    if screen.details:
        blank = [None, None, Verdict.ERROR, *[None] * (len(_CHECK) - 2)]
        rows: list[list[object]] = [[*blank, problem.located(result.file)] for problem in result.errors]
        rows += map(_check_cells, result.checks) if result.is_partial or not result.errors else []
        return "".join(line([*where, result.verdict, *cells]) for cells in rows)
    summary = result.verdict, result.utilisation, governing and governing.id, governing and governing.load, result.mass
    warnings = " | ".join(warning.message for warning in result.warnings)
    return line(
        [*where, *summary, *(_by_check(result, check) for check in CheckId), " | ".join(problems(result)), warnings]
    )


def _column(key: str, values: list[object]) -> tuple[str, list[object]]:
    """A unit that all the values share moves to the header, so that they are numbers."""
    parts = [re.fullmatch(r"(-?\d+(?:\.\d+)?) ([^\W\d]\S*)", str(value)) for value in values]
    units = {part and part[2] for part, value in zip(parts, values, strict=True) if value is not None}
    if len(units) != 1 or None in units:
        return key, values
    return f"{key} [{units.pop()}]", [part and float(part[1]) for part in parts]


def whole(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """The keys that were set from outside come first."""
    keys = dict.fromkeys(key for digest in batch for key in digest.overrides)
    columns = dict(_column(key, [digest.overrides.get(key) for digest in batch]) for key in keys)
    per_check = (*_CASE[:4], "case verdict", "check", *_CHECK[1:], "positions", "reason")
    yield line([*columns, *(per_check if screen.details else (*_CASE, *_BY_CHECK, "problems", "warnings"))])
    for index, digest in enumerate(batch):
        head = line([values[index] for values in columns.values()], ",") if columns else ""
        yield from (head + row for row in digest.text.splitlines(keepends=True))
