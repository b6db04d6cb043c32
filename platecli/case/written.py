"""How a number was written: with a unit or bare, and with a point that may be meant to group thousands."""

import re
from typing import NamedTuple

from platecli.case import units
from platecli.core.errors import CaseError

_THREE_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


class ThreeDecimals(float):
    """A TOML number such as 16.000, whose point may be meant to group thousands."""

    __slots__ = ()


def toml_float(text: str) -> float:
    """A TOML float that remembers if it had three decimals."""
    return ThreeDecimals(text) if _THREE_DECIMALS.fullmatch(text) else float(text)


def unmistakable(digits: str) -> str:
    """The same number with a point that nobody takes for a thousands mark: 16 for 16.000, and 1.2340 for 1.234."""
    if not _THREE_DECIMALS.fullmatch(digits):
        return digits
    return digits.rstrip("0").rstrip(".") if digits.endswith("0") else f"{digits}0"


class Written(NamedTuple):
    digits: str
    unit: str  # empty if it is bare
    number: float  # in the dimension's bare unit

    @property
    def may_group_thousands(self) -> bool:
        return bool(_THREE_DECIMALS.fullmatch(self.digits))


def as_written(value: object, dimension: units.Dimension) -> Written | None:
    """The parts of a value; None if it is no quantity of this dimension."""
    if isinstance(value, ThreeDecimals):
        return Written(f"{value:.3f}", "", value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Written(unmistakable(f"{value:.12g}"), "", value) if abs(value) < 1e100 else None
    if not isinstance(value, str):
        return None
    try:
        number = units.parse_quantity(value, dimension)
    except CaseError:
        return None
    return Written(*units.digits_and_unit(value, dimension), number)


def each_written(value: object, dimension: units.Dimension) -> list[Written]:
    """The written form of a value or a list. One that cannot be read is left out, and gets its error elsewhere."""
    written = (as_written(item, dimension) for item in (value if isinstance(value, list) else [value]))
    return list(filter(None, written))
