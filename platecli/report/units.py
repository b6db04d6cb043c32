"""Showing quantities in US units. Every number in a text stands beside its unit, or beside x, y or z."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from platecli.case.units import parse_unit
from platecli.core.results import CaseResult, digits

_US = {
    "mm": "in",
    "mm2": "in2",
    "mm3": "in3",
    "mm4": "in4",
    "cm3": "in3",
    "1/m": "1/in",
    "kN": "kip",
    "N": "lbf",
    "MPa": "ksi",
    "N/mm2": "ksi",
    "N/mm": "kip/in",
    "kN/m": "kip/in",
    "kN*m": "kip*in",
    "kN*m/m": "kip*in/in",
    "kN*m/(m*rad)": "kip*in/(in*rad)",
    "kN/m2": "psf",
    "kg/m2": "lb/ft2",
    "kg/m3": "lb/ft3",
}
_NUMBER = r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_UNIT = "(?:" + "|".join(map(re.escape, sorted(_US, key=len, reverse=True))) + r")(?![\w/*])"
_QUANTITY = rf"(?P<numbers>{_NUMBER}(?:(?: x | × | to ){_NUMBER})*)(?P<gap>[ \xa0])(?P<unit>{_UNIT})"
_RANGE = rf"{_NUMBER}(?: to {_NUMBER})?"
_COORDINATE = rf"(?P<axis>(?<!\d )\b[xyz] (?:= )?)(?P<place>{_RANGE})(?!\.?\d|(?: to {_NUMBER})?[ \xa0]{_UNIT})"
_TYPESET = str.maketrans("*234", "·²³⁴")


@lru_cache(maxsize=64)
def _factor(unit: str) -> float:
    metric, other = (parse_unit(name.removeprefix("1")) for name in (unit, _US[unit]))
    assert metric is not None and other is not None
    return metric.size / other.size


@lru_cache(maxsize=16)
def _pattern(names: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join([*map(re.escape, names), '"[^"]*"', _QUANTITY, _COORDINATE]))


class Units(NamedTuple):
    us: bool = False
    typeset: bool = False  # with raised powers
    names: tuple[str, ...] = ()  # the user's own words, which stay as they are

    def of(self, result: CaseResult) -> "Units":
        """The same units, set to leave the names of this case alone."""
        inputs = result.inputs or {}
        listed = (entry["name"] for key in ("loads", "combinations", "rules") for entry in inputs.get(key, ()))
        meta: Iterable[str] = (text for pair in inputs.get("meta", {}).items() for text in pair)
        names = {result.name, result.file, result.title or "", result.vehicle or "", *listed, *meta}
        at_risk = (name for name in names if _pattern(()).search(name))
        return self._replace(names=tuple(sorted(at_risk, key=lambda name: (-len(name), name))))

    def name(self, unit: str) -> str:
        shown = _US.get(unit, unit) if self.us else unit
        return shown.translate(_TYPESET) if self.typeset else shown

    def factor(self, unit: str) -> float:
        return _factor(unit) if self.us and unit in _US else 1.0

    def number(self, value: float | None, unit: str) -> str:
        """A bare number, for a column that has the unit in its head."""
        return "-" if value is None else digits(value * self.factor(unit))

    def amount(self, value: float | None, unit: str | None) -> str:
        """A number with its unit."""
        number = self.number(value, unit or "")
        return f"{number} {self.name(unit)}" if unit and value is not None else number

    def say(self, text: str) -> str:
        return _pattern(self.names).sub(self._converted, text) if self.us or self.typeset else text

    def _converted(self, match: re.Match[str]) -> str:
        if match["axis"] and self.us:
            ends = (f"{round(float(end) * _factor('mm'), 1) + 0.0:g}" for end in match["place"].split(" to "))
            return match["axis"] + " to ".join(ends)
        if not (unit := match["unit"]):
            return match[0]
        numbers = match["numbers"]
        if self.us:
            numbers = re.sub(_NUMBER, lambda number: self.number(float(number[0]), unit), numbers)
        return f"{numbers}{match['gap']}{self.name(unit)}"


SI = Units()
