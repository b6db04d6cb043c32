"""The kinds of key that the tables of a case file share, each with its unit and its range."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from platecli.case import units
from platecli.case.values import (
    Choice,
    Corrosion,
    Count,
    LengthLimit,
    OrInfinite,
    OrNone,
    PerCent,
    Quantity,
    Range,
    Text,
)
from platecli.core.deck import Interval
from platecli.core.model import Limit
from platecli.core.names import Edge

_COORDINATE = Quantity(units.LENGTH, -1e6, 1e6)
_WELD = OrInfinite(units.WELD, 1e9, "rigid", "weld (a stiffness or a word)")

Words = Annotated[str, Text()]
Coordinate = Annotated[float, _COORDINATE]
Extent = Annotated[Interval, Range(_COORDINATE, single=False)]
Place = Annotated[Interval, Range(_COORDINATE, single=True)]
Thickness = Annotated[float, Quantity(units.LENGTH, 0.5, 500)]
Span = Annotated[float, Quantity(units.LENGTH, 30, 2e5)]
Size = Annotated[float, Quantity(units.LENGTH, 5, 5000)]
Clearance = Annotated[float, Quantity(units.LENGTH, 0, 5000)]
PrintSide = Annotated[float, Quantity(units.LENGTH, 1, 5e4)]
Force = Annotated[float, Quantity(units.FORCE, 1e-4, 5e4)]
StressRange = Annotated[Interval, Range(Quantity(units.STRESS, -2000, 2000), single=True)]
TyrePressure = Annotated[float, Quantity(units.PRESSURE, 50, 5e4)]
Sagging = Annotated[float, Quantity(units.MOMENT, 1e-3, 1e6)]
Hogging = Annotated[float, Quantity(units.MOMENT, 0, 1e6)]
SafetyFactor = Annotated[float, Quantity(units.NUMBER, 1, 10)]
Support = Annotated[Edge, Choice(Edge, "edge")]
LimitValue = Annotated[Limit | Literal["none"], OrNone(LengthLimit())]
Passages = Annotated[float, Quantity(units.NUMBER, 1, 1e12)]
WeldRange = Annotated[Interval, Range(_WELD, single=True)]
Tyres = Annotated[int, Count(8)]
BearingValue = Annotated[float, OrInfinite(units.LENGTH, 5000, "stiffened", "bearing (a length or a word)")]


def as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


Coordinates = Annotated[
    list[Coordinate],
    Field(min_length=1),
    BeforeValidator(as_list, json_schema_input_type=list[Coordinate] | Coordinate),
]


Names = Annotated[
    list[Words], Field(min_length=1), BeforeValidator(as_list, json_schema_input_type=list[Words] | Words)
]


if TYPE_CHECKING:
    Allowance = float | PerCent
else:
    Allowance = Annotated[float, Corrosion()]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
