"""Bare positions that crowd into the deck's corner, and that would lie on the deck in another unit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from platecli.case import units
from platecli.case.keys import Raw
from platecli.case.slips import in_other_units
from platecli.case.tables import CONTINUOUS, EdgesTable, PlateTable
from platecli.case.usual import IN_THE_CORNER, LENGTHS, POSITION
from platecli.case.validate import Validated
from platecli.case.written import Written, each_written
from platecli.core.errors import Message
from platecli.core.loads import Load
from platecli.core.names import Code, Edge, LoadType

# Distances from the origin, in mm.
_AT_THE_EDGE = 40.0  # nobody gives a position this near, unless it is 0
_NARROW = 200.0  # a range that ends within this covers next to nothing
_ROUNDING = 1.001  # by which a print that touches an edge may cross it, once it is copied from the table
_NOISE = 0.05  # a search's 0
_OVERSHOOT = 1.3  # a range may be meant to run past the deck
_SIZES = {unit: units.conversion(unit, units.LENGTH, unit) for unit in LENGTHS}


class _Axis(NamedTuple):
    """The coordinates that one key gives."""

    key: str
    name: str  # x or y
    values: Sequence[Written]
    extent: float  # of the deck
    at_a_support: bool  # whether the deck ends on one, where this coordinate is 0

    @property
    def farthest(self) -> Written:
        return max(self.values, key=lambda value: abs(value.number))

    @property
    def reach(self) -> float:
        return abs(self.farthest.number)

    @property
    def other_units(self) -> list[str]:
        """Those in which it lies on the deck. A number with many decimals was computed, and so is in mm."""
        if self.reach < _NOISE or self.farthest.unit or round(self.reach, 4) != self.reach:
            return []
        room = self.extent * (_OVERSHOOT if len(self.values) > 1 else 1.001)
        return [unit for unit, size in _SIZES.items() if self.reach * size <= room]

    @property
    def is_at_the_edge(self) -> bool:
        """Whether it is so small that metres or feet would keep it on the deck."""
        return self.reach <= _AT_THE_EDGE and ("m" in self.other_units or "ft" in self.other_units)

    def error(self, other_units: Sequence[str]) -> Message:
        readings = {unit: self.farthest.number * _SIZES[unit] for unit in other_units}
        return Message(Code.AMBIGUOUS, in_other_units(self.farthest.digits, "mm", readings), self.key)


class _Print(NamedTuple):
    """A tyre's print, seen along one axis."""

    start: float  # from the deck's edge
    is_central: bool  # whether it lies at the load's own coordinate


def misplaced(valid: Validated, tables: Raw, loads: Sequence[Load]) -> Iterator[Message]:
    """An error for each such position. `loads` are those that could be placed on the deck."""
    file, plate = valid.file, valid.file.plate
    if plate is None:
        return
    for index in valid.loads:
        axes = _axes(f"loads[{index}]", tables["loads"][index], plate)
        load = loads[index] if len(loads) == len(tables["loads"]) else None
        if load and load.layouts and all(len(axis.values) == 1 for axis in axes):
            yield from _of_a_vehicle(load, axes, has_direction="direction" in tables["loads"][index])
        else:
            yield from _errors(axes, is_odd=_is_odd(axes))
    for index, column in enumerate(plate.columns):
        axes = _axes(f"plate.columns[{index}]", tables["plate"]["columns"][index], plate)
        is_alone = all(max(other.x, other.y) < IN_THE_CORNER for other in plate.columns)
        yield from _errors(axes, is_odd=is_alone and min(column.x, column.y) > column.size / 2 and _is_odd(axes))
    others = {
        "lanes": tables["lanes"] if file.lanes else [],
        "plate.zones": tables["plate"].get("zones", []),
        "plate.strakes": tables["plate"].get("strakes", []),
        "fatigue.details": tables["fatigue"]["details"] if file.fatigue else [],
        "probes": tables["probes"] if file.probes else [],
    }
    for path, listed in others.items():
        for index, table in enumerate(listed):
            axes = _axes(f"{path}[{index}]", table, plate)
            yield from _errors(axes, is_odd=_is_odd(axes))
    for name in ("longitudinal_girders", "pillars"):
        for index, table in enumerate(tables[name] if getattr(file, name) else ()):
            for axis in _axes(f"{name}[{index}]", table, plate):
                yield from _errors([axis], is_odd=axis.reach < _NARROW)
    if file.girders and file.girders.supports:
        supports = _axis("girders.supports", "y", tables["girders"]["supports"], plate)
        yield from _errors([supports], is_odd=supports.reach < 2 * _NARROW)


def _axes(path: str, table: Mapping[str, Any], plate: PlateTable) -> list[_Axis]:
    return [_axis(f"{path}.{name}", name, table[name], plate) for name in "xy" if name in table]


def _axis(key: str, name: str, value: object, plate: PlateTable) -> _Axis:
    values = each_written(value, units.LENGTH)
    edges = plate.edges or EdgesTable()
    if name == "x":
        extent, edge = plate.length or sum(plate.spans or ()), edges.x0 or edges.ends
    else:
        extent, edge = plate.width or 0.0, edges.y0 or edges.sides
    return _Axis(key, name, values, extent, edge not in (CONTINUOUS, Edge.FREE, Edge.SYMMETRIC))


def _errors(axes: Sequence[_Axis], *, is_odd: bool) -> Iterator[Message]:
    """Metres and feet show in one coordinate. Inches and centimetres need all to agree, on a place that is odd."""
    given = [axis for axis in axes if axis.reach]
    for axis in given:
        if axis.is_at_the_edge:
            yield axis.error(axis.other_units)
        elif is_odd and (shared := _shared_units(given)):
            yield axis.error(shared)


def _shared_units(axes: Sequence[_Axis]) -> list[str]:
    """The other units in which all these coordinates lie on the deck."""
    if any(axis.reach >= IN_THE_CORNER for axis in axes):
        return []
    return [unit for unit in _SIZES if all(unit in axis.other_units for axis in axes)]


def _is_odd(axes: Sequence[_Axis]) -> bool:
    """Whether a point or a patch near the origin is one that nobody would choose."""
    given = [axis for axis in axes if axis.reach]
    if len(given) != 1:
        return True
    (axis,) = given
    if len(axis.values) > 1:
        return axis.reach < _NARROW
    return len(axes) == 1 and axis.at_a_support and axis.reach < POSITION.least


def _of_a_vehicle(load: Load, axes: Sequence[_Axis], *, has_direction: bool) -> Iterator[Message]:
    """The errors of a wheeled load with fixed coordinates. A position that a search reports must read back.

    A search may leave some wheels off the deck, and the centre of the rest anywhere. But it gives a direction, and it
    does not let the deck's edge cut through a print at the centre.
    """
    given = [axis for axis in axes if axis.reach]
    prints = [extent for axis in given for extent in _prints(load, axis)]
    is_cut = any(extent.start < -_ROUNDING and extent.is_central for extent in prints)
    is_partly_off = any(extent.start < -_ROUNDING for extent in prints)
    is_odd = is_cut or (is_partly_off and len(given) == 2 and not has_direction)
    is_at_the_origin = all(axis.is_at_the_edge for axis in given)
    for axis in given:
        is_central = any(extent.is_central for extent in _prints(load, axis))
        is_round = axis.reach % 0.5 == 0
        may_be_reported = has_direction and is_round and not (is_odd or is_at_the_origin or is_central)
        if axis.is_at_the_edge and not may_be_reported:
            yield axis.error(axis.other_units)
        elif is_odd and (shared := _shared_units(given)):
            yield axis.error(shared)


def _prints(load: Load, axis: _Axis) -> list[_Print]:
    """Each print along the axis, for each way that the load may face."""
    tyres = [tyre for layout in load.layouts for tyre in layout.tyres]
    is_one_wheel = load.type is LoadType.WHEEL  # twin tyres leave a gap at its centre
    if axis.name == "x":
        return [_Print(load.x[0] + tyre.x0, is_one_wheel or tyre.x0 <= 0 <= tyre.x1) for tyre in tyres]
    return [_Print(load.y[0] + tyre.y0, is_one_wheel or tyre.y0 <= 0 <= tyre.y1) for tyre in tyres]
