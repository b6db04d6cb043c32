"""Numbers and users' text as they are shown."""

import math
import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from platecli.core.names import CheckId, Method, Verdict
from platecli.core.results import LEAST_SIZES, CaseResult, Check, Position, digits
from platecli.report.units import SI, Units

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_LIFE = 1000  # years
_PLASTIC = (CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET)


class Screen(NamedTuple):
    width: int = 80
    colour: bool = False
    unicode: bool = False
    details: bool = False  # show each check's working and each method's values
    cases: int = 1  # in the whole run
    units: Units = SI
    is_rated: bool = False
    has_fleet: bool = False


def printable(text: str) -> str:
    """Text that cannot steer a terminal; line breaks stay."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def defused(text: str) -> str:
    """The text with nothing that a CI log would take for a command."""
    return re.sub(r"(?m)^([^\S\n]*:)(?=:)|(##)(?=\[|vso\[)", r"\g<0>\\", text)


def defused_markup(text: str) -> str:
    """The same for HTML and XML, which still read as before."""
    return re.sub(r"(?m)^([^\S\n]*):(?=:)", r"\1&#58;", text).replace("##", "#&#35;")


def joined(separator: str, *parts: str | None) -> str:
    """The parts that are not empty, with the separator between them."""
    return separator.join(filter(None, parts))


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def setting_text(value: object, unit: str, units: Units) -> str:
    """A varied key's value as it was given, or in US units with its unit; `unit` is that of a bare number."""
    return one_line(units.say(f"{value} {unit}".strip()) if units.us and is_number(value) else str(value))


def number(value: float | None) -> str:
    return "-" if value is None else digits(value)


def ratio(value: float | None) -> str:
    """A utilisation; one just above 1 never reads as 1.00."""
    if value is None:
        return "-"
    if 1 < value < 1.005:
        return f"{max(value, 1.001):.3f}"
    return f"{value:.2f}" if value < 100 else f"{value:.3g}"


def utilisation_of(check: Check | None, gap: str = " ") -> str:
    """A check's utilisation; one that is only an upper bound says so, and is rounded up."""
    if check is None or check.at_most is None:
        return ratio(check.utilisation if check else None)
    return f"at most{gap}{ratio(math.ceil(100 * check.at_most - 1e-9) / 100)}"


def bounds_of(check: Check) -> str:
    """The bounds on the true utilisation, in words; nothing where they are the utilisation itself."""
    lower, upper = check.bounds
    if lower and upper:
        return f"between {lower:.3f} and {upper:.3f}" if lower != upper else ""
    return f"at least {lower:.3f}" if lower else f"at most {upper:.3f}" if upper else ""


def life_of(check: Check) -> str:
    """The years that a fatigue detail has left, rounded down."""
    if check.life is None:
        return ""
    if check.life > _LONGEST_LIFE:
        return f"over {_LONGEST_LIFE} years left"
    return f"{math.floor(check.life) if check.life >= 10 else math.floor(10 * check.life) / 10:g} years left"


def standing(check: Check) -> str:
    """Where a check's loads stand."""
    return "; ".join(_stood(list(copies)) for _, copies in groupby(check.positions, lambda at: at.load))


def _stood(copies: Sequence[Position]) -> str:
    """Where one vehicle stands, or the area that the copies of a stow fill."""
    first = copies[0]
    places = (
        dict.fromkeys(f"{end(axis):.0f}" for end in (min, max))
        for axis in zip(*(at[1:3] for at in copies), strict=True)
    )
    x, y = (" to ".join(ends) for ends in places)
    name = first.load if len(copies) == 1 else f"{len(copies)} of {first.load}"
    return f"{name} at x {x}, y {y}, {first.direction}" + (", reversed" if first.reversed else "")


def origin(result: CaseResult) -> str:
    """Where a case comes from: its file, its row of a table, and its vehicle of a fleet."""
    text = result.file
    if row := result.row:
        text += f", {row.file} row {row.number}"
        if result.name != f"row {row.number}":
            text += f": {result.name}"
    return f"{text}, under {result.vehicle}" if result.vehicle else text


def source_of(check: Check) -> str:
    return joined(": ", check.method, check.source)


def subject(check: Check) -> str:
    return check.id + (f" under {check.load}" if check.load else "") + (f", {check.location}" if check.location else "")


def finding(check: Check) -> str:
    """A check's numbers, source and reason in a line."""
    sizes = f"{SI.amount(check.demand, check.unit)} against {SI.amount(check.capacity, check.unit)}"
    numbers = f"utilisation {utilisation_of(check)}, {sizes} ({source_of(check)})"
    return joined("; ", None if check.utilisation is None else numbers, life_of(check), standing(check), check.reason)


def error_lines(result: CaseResult) -> list[str]:
    return [error.located(result.file) for error in result.errors]


def warning_lines(result: CaseResult) -> list[str]:
    return [f"{warning.message} [{warning.code}]" for warning in result.warnings]


def why_unchecked(result: CaseResult) -> list[str]:
    """Each reason once, after the checks that it keeps open."""
    by_reason: dict[str, list[Check]] = {}
    for check in (check for check in result.checks if check.verdict is Verdict.UNCHECKED):
        for reason in check.reasons or [check.reason or ""]:
            by_reason.setdefault(reason, []).append(check)
    return [f"{_subjects(checks)}: {reason}" for reason, checks in by_reason.items()]


def _subjects(checks: Sequence[Check]) -> str:
    return subject(checks[0]) if len(checks) == 1 else ", ".join(dict.fromkeys(check.id for check in checks))


def has_several_loads(checks: Sequence[Check]) -> bool:
    return len({check.load for check in checks if check.load}) > 1


def of_interest(checks: Sequence[Check]) -> list[Check]:
    """The checks that decide, with other methods' view of them, first yield beside collapse, and comparisons."""
    decided: dict[str | None, set[CheckId]] = {}
    for check in (check for check in checks if check.verdict is not Verdict.INFO):
        beside = (CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS) if check.id in _PLASTIC else ()
        decided.setdefault(check.load, set()).update((check.id, *beside))
    return [check for check in checks if check.id in decided.get(check.load, CheckId) or check.method is Method.COMPARE]


def headline(result: CaseResult) -> str:
    """What decides a case, in a few words."""
    if result.errors:
        more = f" (and {len(result.errors) - 1} more)" if len(result.errors) > 1 else ""
        first = result.errors[0]
        line = f"line {first.line}: " if first.line and not first.file else ""
        return line + first._replace(line=None, file=None).located("") + more
    most_used = result.most_used
    open_checks = [check.id for check in result.checks if check.verdict is Verdict.UNCHECKED]
    if result.governing is None or result.verdict is Verdict.UNCHECKED:
        return "not checked: " + (", ".join(dict.fromkeys(open_checks)) or "anything")
    if most_used is None:
        return str(result.governing.id)
    broken = dict.fromkeys(
        check.id for check in result.checks if check.id in LEAST_SIZES and check.verdict is Verdict.FAIL
    )
    under = f" under {most_used.load}" if most_used.load else f" of {most_used.location}"
    return most_used.id + under + "".join(f"; {check} fails" for check in broken)
