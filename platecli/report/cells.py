"""Results as the cells of a spreadsheet: one row a case, or with the details one row a check."""

import re
from collections.abc import Sequence

from platecli.core.names import CheckId, Verdict
from platecli.core.results import CaseResult, Check
from platecli.report import rating
from platecli.report.digest import Digest
from platecli.report.text import Screen, error_lines, standing, why_unchecked

_CASE = ("name", "file", "row", "title", "verdict", "utilisation", "governing", "load", "mass [kg/m2]")
_CHECK = ("id", "load", "verdict", "utilisation", "demand", "capacity", "unit", "method", "source", "location")
_BY_CHECK = [f"{check} check" if check is CheckId.PLATE_THICKNESS else check for check in CheckId]  # it is a key too
_LAST = ("life [years]", "ratio: load", "ratio: limit")
_RATING = ("rated load", "rating factor", "rating [kN]", "rating [t]", "rating governed by")


def _by_check(result: CaseResult, check: CheckId) -> float | str | None:
    """The highest utilisation, unless some load case leaves the check open."""
    deciding = [rated for rated in result.checks if rated.id is check and rated.verdict is not Verdict.INFO]
    verdicts = {rated.verdict for rated in deciding}
    if Verdict.UNCHECKED in verdicts and Verdict.FAIL not in verdicts:
        return Verdict.UNCHECKED
    return max((rated.utilisation or 0.0 for rated in deciding), default=None)


def _check_cells(check: Check) -> list[object]:
    ratio = [term.value for term in check.ratio] if check.ratio else [None, None]
    return [*(getattr(check, name) for name in _CHECK), standing(check), check.reason, check.life, *ratio]


def _first_cells(screen: Screen, result: CaseResult) -> list[object]:
    """The cells that begin each row: the vehicle of a fleet, the rating, and where the case comes from."""
    cells: list[object] = [result.vehicle] if screen.has_fleet else []
    if screen.is_rated and (rated := result.rating):
        cells += [rated.load, rated.factor, rated.force, rating.tonnes(rated), rating.cause(rated)]
    elif screen.is_rated:
        cells += [None] * len(_RATING)
    return [*cells, result.name, result.file, result.row and result.row.number, result.title]


def rows_of(screen: Screen, result: CaseResult) -> list[list[object]]:
    where = _first_cells(screen, result)
    if screen.details:
        blank = [None, None, Verdict.ERROR, *[None] * (len(_CHECK) - 2)]
        rows: list[list[object]] = [[*blank, error, *[None] * len(_LAST)] for error in error_lines(result)]
        rows += map(_check_cells, result.checks) if result.is_partial or not result.errors else []
        return [[*where, result.verdict, *cells] for cells in rows]
    governing = result.governing
    summary = result.verdict, result.utilisation, governing and governing.id, governing and governing.load, result.mass
    by_check = (_by_check(result, check) for check in CheckId)
    life = min((check.life for check in result.checks if check.life is not None), default=None)
    renewal = [result.renewal and (result.renewal.thickness or "more than new")] if screen.is_rated else []
    problems = " | ".join(error_lines(result) + why_unchecked(result))
    warnings = " | ".join(warning.message for warning in result.warnings)
    return [[*where, *summary, *by_check, problems, warnings, life, *renewal]]


def heads(screen: Screen) -> list[str]:
    per_check = (*_CASE[:4], "case verdict", "check", *_CHECK[1:], "positions", "reason", *_LAST)
    renewal = ["renewal thickness [mm]"] if screen.is_rated else []
    further = per_check if screen.details else (*_CASE, *_BY_CHECK, "problems", "warnings", "life [years]", *renewal)
    return [*(["vehicle"] if screen.has_fleet else []), *(_RATING if screen.is_rated else []), *further]


def _column(key: str, values: list[object]) -> tuple[str, list[object]]:
    """A unit that all the values share moves to the header, so that they are numbers."""
    parts = [re.fullmatch(r"(-?\d+(?:\.\d+)?) ([^\W\d]\S*)", str(value)) for value in values]
    units = {part and part[2] for part, value in zip(parts, values, strict=True) if value is not None}
    if len(units) != 1 or None in units:
        return key, values
    return f"{key} [{units.pop()}]", [part and float(part[1]) for part in parts]


def varied_columns(batch: Sequence[Digest]) -> dict[str, list[object]]:
    """The keys that were set from outside. They come first in each row."""
    keys = dict.fromkeys(key for digest in batch for key in digest.overrides)
    return dict(_column(key, [digest.overrides.get(key) for digest in batch]) for key in keys)
