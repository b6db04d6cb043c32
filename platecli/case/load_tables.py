"""The tables of a case file that describe its loads and its ship, in the file's bare units."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, StrictBool, ValidatorFunctionWrapHandler, WrapValidator

from platecli.case import units
from platecli.case.kinds import (
    Clearance,
    Coordinate,
    Extent,
    Force,
    Names,
    Place,
    PrintSide,
    SafetyFactor,
    Span,
    Table,
    TyrePressure,
    Tyres,
    Words,
)
from platecli.case.values import Choice, Count, OrNone, Quantity
from platecli.core.names import Direction, Level, LoadType, Mix, Motion, Motions, Tyre

AnyTyre = Annotated[Tyre, Choice(Tyre, "kind of tyre")]
Pitch = Annotated[float | Literal["none"], OrNone(Quantity(units.LENGTH, 30, 2e5))]
ShipSize = Annotated[float, Quantity(units.LENGTH, 50, 5e5)]
Component = Annotated[float, Quantity(units.ACCELERATION, -100, 100)]


class WheelTable(Table):
    """One wheel of a vehicle, `dx` ahead of and `dy` beside any point that all its wheels share."""

    dx: Coordinate
    dy: Coordinate
    force: Force
    print_length: PrintSide | None = None
    print_width: PrintSide | None = None
    tyre: AnyTyre | None = None
    tyre_pressure: TyrePressure | None = None
    tyres: Tyres = 1
    gap: Clearance | None = None


class TracksTable(Table):
    """The shares of the traffic in fatigue, in per cent, on lines `step` apart."""

    step: Annotated[float, Quantity(units.LENGTH, 10, 5000)]
    shares: Annotated[list[Annotated[float, Quantity(units.NUMBER, 0, 100)]], Field(min_length=1)]


class RepeatTable(Table):
    """The pitches of a stow, from centre to centre: along the vehicle's own way, and across it."""

    along: Pitch | None = None
    across: Pitch | None = None

    @property
    def pitches(self) -> tuple[float, float]:
        """The pitches along and across, with 0 for none."""
        along, across = (pitch if isinstance(pitch, float) else 0.0 for pitch in (self.along, self.across))
        return along, across


class LaneTable(Table):
    """A line of traffic, which several loads share."""

    name: Words
    y: Place
    tracks: TracksTable | None = None


class LoadTable(Table):
    type: Annotated[LoadType, Choice(LoadType, "type of load")]
    name: Words | None = None
    dynamic_factor: SafetyFactor | None = None
    force: Force | None = None
    axle_force: Force | None = None
    track: Span | None = None
    axle_spacing: Span | None = None
    axles: Annotated[int, Count(32)] = 2
    print_length: PrintSide | None = None
    print_width: PrintSide | None = None
    tyre: AnyTyre | None = None
    tyre_pressure: TyrePressure | None = None
    tyres: Tyres = 1
    gap: Clearance | None = None
    model: Words | None = None
    mix: Annotated[Mix, Choice(Mix, "mix of traffic")] | None = None
    wheels: Annotated[list[WheelTable], Field(min_length=1)] | None = None
    pressure: Annotated[float, Quantity(units.PRESSURE, 1e-4, 1e5)] | None = None
    x: Place | None = None
    y: Place | None = None
    direction: Annotated[Direction, Choice(Direction, "direction")] | None = None
    reversed: StrictBool | None = None
    motion: Annotated[Motion, Choice(Motion, "motion")] | None = None
    tracks: TracksTable | None = None
    pattern: StrictBool = True
    cg_height: Annotated[float, Quantity(units.LENGTH, 0, 2e4)] | None = None
    repeat: RepeatTable | None = None
    carriageway: Extent | None = None
    joint_distance: Annotated[float, Quantity(units.LENGTH, 0, 1e6)] | None = None
    table: Words | None = None
    lane: Words | None = None
    combinations: Names | None = None

    @property
    def is_fixed(self) -> bool:
        """Whether it is given one x and one y."""
        return all(place is not None and place[0] == place[1] for place in (self.x, self.y))


class ShipTable(Table):
    """The ship, and the deck's place in it: x from aft, y from the centre line and z above the base."""

    length: ShipSize
    breadth: ShipSize
    x: Coordinate
    gm: ShipSize | None = None
    speed: Annotated[float, Quantity(units.SPEED, 0, 100)] | None = None
    level: Annotated[Level, Choice(Level, "level")] | None = None
    depth: ShipSize | None = None
    draught: ShipSize | None = None
    block_coefficient: Annotated[float, Quantity(units.NUMBER, 0.3, 1)] | None = None
    bilge_keel: StrictBool = True
    y: Coordinate | None = None
    z: Coordinate | None = None


class AccelerationTable(Table):
    """x and y act in both senses, and z adds to gravity."""

    x: Component = 0.0
    y: Component = 0.0
    z: Annotated[float, Quantity(units.ACCELERATION, 0, 100)] = 0.0


def _table_or_source(value: object, read_table: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, dict):
        return read_table(value)
    return Choice(Motions, "source of accelerations (or give { x, y, z })").read(value, [])


if TYPE_CHECKING:
    Accelerations = AccelerationTable | Motions
else:  # a union would report an error once for each of its members
    Accelerations = Annotated[
        AccelerationTable, WrapValidator(_table_or_source, json_schema_input_type=AccelerationTable | str)
    ]
