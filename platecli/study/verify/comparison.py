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
    UNSAFE_MISS = "unsafe miss"
    FAILS = "fails"


class Unsafe(StrEnum):
    """The side of the expected figure, by magnitude, on which a computed one could pass a deck that fails."""

    ABOVE = "above"  # a capacity or a stiffness
    BELOW = "below"  # a stress, a deflection or a set
    EITHER = "either"


class Miss(StrEnum):
    """What a figure outside its tolerance means for a verdict."""

    SAFE_SIDE = "on the safe side"
    COVERED = "covered by the bounds"
    PRINT_UNKNOWN = "of a test whose print is not known"
    UNSAFE = "on the unsafe side and outside the bounds"


class Tolerance(NamedTuple):
    """How far a figure may lie on each side of the expected one, in its own unit, and why."""

    below: float
    above: float
    reason: str  # never the error that was seen

    def plus(self, amount: float, reason: str) -> "Tolerance":
        """The tolerance with a second source of error, on both sides."""
        return Tolerance(self.below + amount, self.above + amount, f"{self.reason}, plus {reason}")


class KnownMiss(NamedTuple):
    """A figure that is known to lie outside its tolerance."""

    recorded: float  # what platecheck computed when the cause was established
    cause: str
    print_is_known: bool = True  # if not, the model rests on a guess, and the test can neither confirm nor refute it


class Comparison(NamedTuple):
    """One computed figure beside the expected one.

    `upper_bound` is that of platecheck's own check, on a deck whose utilisation is exactly 1 by the expected figure.
    From 1 up, the check passes nothing that the reference fails. It is only needed for a miss on the unsafe side.
    """

    subject: str
    quantity: str
    computed: float | None
    expected: float
    tolerance: Tolerance
    unsafe: Unsafe
    known_miss: KnownMiss | None = None
    upper_bound: float | None = None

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
    def errs_unsafely(self) -> bool:
        """Whether it lies outside its tolerance on the unsafe side, whatever the bounds."""
        if self.holds or self.computed is None or math.isnan(self.computed):
            return False
        side = Unsafe.ABOVE if abs(self.computed) > abs(self.expected) else Unsafe.BELOW
        return self.unsafe in (side, Unsafe.EITHER)

    @property
    def miss(self) -> Miss | None:
        """The kind of miss; None for a figure that holds, or that could not be computed."""
        if self.holds or self.computed is None or math.isnan(self.computed):
            return None
        if not self.errs_unsafely:
            return Miss.SAFE_SIDE
        if self.upper_bound is not None and self.upper_bound >= 1:
            return Miss.COVERED
        if self.known_miss and not self.known_miss.print_is_known:
            return Miss.PRINT_UNKNOWN
        return Miss.UNSAFE

    @property
    def status(self) -> Status:
        """A record excuses only a figure on the same side and not clearly further off, and never an unsafe miss."""
        if self.holds:
            return Status.HOLDS
        if self.miss is Miss.UNSAFE:
            return Status.UNSAFE_MISS
        if self.known_miss is None or self.computed is None:
            return Status.FAILS
        growth = (self.computed - self.expected) / (self.known_miss.recorded - self.expected)
        return Status.KNOWN_MISS if 0 < growth <= 1 + WORSENING else Status.FAILS

    def bounded(self, upper_bound: Callable[[], float | None]) -> "Comparison":
        """The figure with its upper bound, which may take another analysis and so is only found where needed."""
        return self._replace(upper_bound=upper_bound()) if self.errs_unsafely else self


class Reference(NamedTuple):
    method: Method
    source: str
    compare: Callable[[], Iterable[Comparison]]


def either_side(amount: float, reason: str) -> Tolerance:
    return Tolerance(amount, amount, reason)


def printed_digits(last_digit: float) -> Tolerance:
    """The tolerance of a figure that is printed in steps of `last_digit`."""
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
