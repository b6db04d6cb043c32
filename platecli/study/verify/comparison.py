"""A computed figure beside one from elsewhere, and the data that ship for that."""

import csv
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from platecli.core.names import Method

REFERENCES = Path(__file__).parent.with_name("references")


class Comparison(NamedTuple):
    subject: str
    quantity: str
    computed: float | None
    expected: float
    below: float  # the tolerance on each side
    above: float

    @property
    def share(self) -> float:
        """Of the tolerance that is used."""
        if self.computed is None:
            return float("inf")
        miss = self.computed - self.expected
        return miss and abs(miss) / max(self.above if miss > 0 else self.below, 1e-300)

    @property
    def holds(self) -> bool:
        return self.share <= 1


class Reference(NamedTuple):
    method: Method
    source: str
    compare: Callable[[], Iterable[Comparison]]


def within(
    subject: str, quantity: str, computed: float | None, expected: float, *, rel: float = 0, absolute: float = 0
) -> Comparison:
    tolerance = max(rel * abs(expected), absolute)
    return Comparison(subject, quantity, None if computed is None else float(computed), expected, tolerance, tolerance)


def table(name: str) -> list[dict[str, Any]]:
    """The rows of a published table; its first line names the source."""

    def value(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    lines = (REFERENCES / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(lines[1:])]
