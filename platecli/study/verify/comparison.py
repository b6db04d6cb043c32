"""A computed figure beside one from elsewhere, and the data that ship for that."""

import csv
import math
from collections.abc import Callable, Iterable
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from platecli.core.names import Method

REFERENCES = Path(__file__).parent.with_name("references")
WORSENING = 0.1  # a known miss fails once it has grown by this share of itself
_ROUNDING = 0.55  # of the last printed digit: the most that rounding twice can lose


class Status(StrEnum):
    HOLDS = "holds"
    KNOWN_MISS = "known miss"
    FAILS = "fails"


class Tolerance(NamedTuple):
    """How far a figure may lie on each side of the expected one, in its own unit, and why."""

    below: float
    above: float
    reason: str  # never the error that was seen

    def plus(self, amount: float, reason: str) -> "Tolerance":
        """With a second source of error, on both sides."""
        return Tolerance(self.below + amount, self.above + amount, f"{self.reason}, plus {reason}")


class KnownMiss(NamedTuple):
    """A figure that is known to lie outside its tolerance."""

    recorded: float  # what platecheck computed when the cause was established
    cause: str


class Comparison(NamedTuple):
    """One computed figure beside the expected one."""

    subject: str
    quantity: str
    computed: float | None
    expected: float
    tolerance: Tolerance
    known_miss: KnownMiss | None = None

    @property
    def share(self) -> float:
        """The share of the tolerance that is used."""
        if self.computed is None:
            return math.inf
        miss = self.computed - self.expected
        allowed = self.tolerance.above if miss > 0 else self.tolerance.below
        return abs(miss) / max(allowed, 1e-300)

    @property
    def holds(self) -> bool:
        return self.share <= 1

    @property
    def status(self) -> Status:
        """A known miss excuses only a figure on the same side, and not clearly further off."""
        if self.holds:
            return Status.HOLDS
        if self.known_miss is None or self.computed is None:
            return Status.FAILS
        growth = (self.computed - self.expected) / (self.known_miss.recorded - self.expected)
        return Status.KNOWN_MISS if 0 < growth <= 1 + WORSENING else Status.FAILS


class Reference(NamedTuple):
    method: Method
    source: str
    compare: Callable[[], Iterable[Comparison]]


def either_side(amount: float, reason: str) -> Tolerance:
    return Tolerance(amount, amount, reason)


def printed_digits(last_digit: float) -> Tolerance:
    """For a figure that is printed in steps of `last_digit`."""
    return either_side(_ROUNDING * last_digit, "rounding to the printed digits")


def table(name: str) -> list[dict[str, Any]]:
    """The rows of a published table; its first line names the source."""

    def value(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    lines = (REFERENCES / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(lines[1:])]
