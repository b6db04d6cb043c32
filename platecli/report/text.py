"""Numbers and users' text as they are shown."""

import re
from typing import NamedTuple

from platecli.core.names import Verdict
from platecli.core.results import CaseResult, Check

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Screen(NamedTuple):
    width: int = 80
    colour: bool = False
    unicode: bool = False
    details: bool = False  # show each check's working and each method's values


def printable(text: str) -> str:
    """Text that cannot steer a terminal; line breaks stay."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"


def quantity(value: float | None, unit: str | None) -> str:
    return number(value) if value is None or not unit else f"{number(value)} {unit}"


def ratio(value: float | None) -> str:
    """A utilisation; one just above 1 never reads as 1.00."""
    if value is None:
        return "-"
    if 1 < value < 1.005:
        return f"{max(value, 1.001):.3f}"
    return f"{value:.2f}" if value < 100 else f"{value:.3g}"


def standing(check: Check) -> str:
    """Where a check's loads stand."""
    return "; ".join(
        f"{each.load} at x {each.x:.0f}, y {each.y:.0f}, {each.direction}{', reversed' * each.reversed}"
        for each in check.positions
    )


def headline(result: CaseResult) -> str:
    """What decides a case, in a few words."""
    if result.errors:
        more = f" (and {len(result.errors) - 1} more)" * (len(result.errors) > 1)
        return result.errors[0].located("line").removeprefix("line: ").replace("line:", "line ", 1) + more
    governing, open_checks = result.governing, [each for each in result.checks if each.verdict is Verdict.UNCHECKED]
    if governing is None or result.verdict is Verdict.UNCHECKED:
        return "not checked: " + (", ".join(dict.fromkeys(check.id for check in open_checks)) or "anything")
    return f"{governing.id}" + (f" under {governing.load}" if governing.load else "")
