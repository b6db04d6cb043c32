"""A wheel, axle, tandem or vehicle table as tyre prints, before it has a place on the deck."""

from itertools import combinations
from typing import NamedTuple

from platecli.case import catalogue
from platecli.case.notes import Notes
from platecli.case.tables import LoadTable, PlateTable, WheelTable
from platecli.core.errors import refusal
from platecli.core.loads import Lane, Layout, Patch, envelope
from platecli.core.names import Code, Direction, LoadType

MAX_TYRES = 128
_PRINT_LENGTHS = (1.0, 3000.0)  # mm: what a tyre's pressure can be meant to give


class Wheels(NamedTuple):
    layouts: tuple[Layout, ...]
    lane: Lane | None
    road: bool
    whole: tuple[tuple[Patch, ...], ...]  # for each way that it may face: each wheel round its tyres, static and bare


def resolve_wheels(table: LoadTable, name: str, path: str, plate: PlateTable | None, notes: Notes) -> Wheels:
    model = catalogue.vehicle(table.model, f"{path}.model") if table.model is not None else None
    if model is not None:
        _describe(model, table, name, path, notes)
    wheels = [[tyre] for tyre in _model_tyres(model)] if model else _own_wheels(table, path)
    tyres = [tyre for wheel in wheels for tyre in wheel]
    if len(tyres) > MAX_TYRES:
        raise refusal(Code.TOO_LARGE, f"{len(tyres)} tyres are more than {MAX_TYRES}; keep the heaviest axles", path)
    if any(first.overlaps(second) for first, second in combinations(tyres, 2)):
        raise refusal(Code.CONFLICT, "two of its prints overlap; check the print sizes, track and spacings", path)
    box, factor, margin = envelope(tyres), 1000 * (table.dynamic_factor or 1.0), _spread(plate)
    tyres = [
        Patch.centred(tyre.x - box.x, tyre.y - box.y, tyre.length + margin, tyre.width + margin, tyre.force * factor)
        for tyre in tyres
    ]
    for text in dict.fromkeys(
        f"{tyre.force / 1000:.4g} kN a tyre on {tyre.length:g} x {tyre.width:g} mm ({tyre.pressure:.3g} MPa)"
        for tyre in tyres
    ):
        notes.assume(f"{name}: {text}, with a dynamic factor of {table.dynamic_factor or 1:g}")
    road = model is not None and model.road
    lane = Lane(model.lane[0] / 1000, model.lane[1]) if model and model.lane else None
    whole = _layouts(tuple(envelope(wheel).scaled(1000) for wheel in wheels), table, road)
    return Wheels(_layouts(tuple(tyres), table, road), lane, road, tuple(layout.tyres for layout in whole))


def _describe(model: catalogue.Vehicle, table: LoadTable, name: str, path: str, notes: Notes) -> None:
    if model.dynamic and table.dynamic_factor is None:
        message = f"dynamic_factor is missing, and {model.name} does not include it; {model.dynamic}"
        notes.refuse(Code.MISSING_KEY, f"{path}.dynamic_factor", message)
    axles = ", ".join(f"{force:g} kN at {place:g}" for place, force, *_ in model.axles)
    track = f", track {model.track:g} mm" if model.track else ""
    lane = f", and {model.lane[0]:g} kN/m2 on a lane {model.lane[1]:g} mm wide" if model.lane else ""
    notes.assume(f"{name}: {model.name} ({model.source}) has axles of {axles} mm{track}{lane}")
    if model.unconfirmed:
        notes.warn(Code.UNCONFIRMED, f"{path}.model", f"{model.name}: {model.unconfirmed} is unconfirmed; check it")


def _model_tyres(model: catalogue.Vehicle) -> list[Patch]:
    sides = (-model.track / 2, model.track / 2) if model.track else (0.0,)
    return [
        Patch.centred(x, y, length, width, force / len(sides)) for x, force, length, width in model.axles for y in sides
    ]


def _own_wheels(table: LoadTable, path: str) -> list[list[Patch]]:
    """The tyres of each."""
    if table.wheels:
        return [
            _wheel(wheel, wheel.dx, wheel.dy, wheel.force, f"{path}.wheels[{index}]")
            for index, wheel in enumerate(table.wheels)
        ]
    if table.type is LoadType.WHEEL:
        return [_wheel(table, 0.0, 0.0, table.force or 0.0, path)]
    axles = (0.0, table.axle_spacing) if table.axle_spacing else (0.0,)
    force = (table.axle_force or 0.0) / 2
    return [_wheel(table, x, y, force, path) for x in axles for y in (0.0, table.track or 0.0)]


def _wheel(table: LoadTable | WheelTable, x: float, y: float, force: float, path: str) -> list[Patch]:
    """Tyres side by side, `gap` apart."""
    if table.tyres > 1 and table.gap is None:
        raise refusal(Code.MISSING_KEY, "gap is missing; give the clear distance between the tyres", f"{path}.gap")
    if table.tyres == 1 and table.gap:
        raise refusal(Code.CONFLICT, "one tyre has no gap; add tyres = 2 or remove it", f"{path}.gap")
    width = table.print_width or 0.0
    length = table.print_length or _print_length(force / table.tyres, width, table.tyre_pressure or 0.0, path)
    pitch = width + (table.gap or 0.0)
    offsets = [(index - (table.tyres - 1) / 2) * pitch for index in range(table.tyres)]
    return [Patch.centred(x, y + offset, length, width, force / table.tyres) for offset in offsets]


def _print_length(force: float, width: float, pressure: float, path: str) -> float:
    """In mm, from one tyre's static force in kN and its pressure in kN/m2."""
    length = 1e6 * force / (pressure * width)
    if not _PRINT_LENGTHS[0] <= length <= _PRINT_LENGTHS[1]:
        message = f'this makes the print {length:.4g} mm long; a bare number is in kN/m2, or add a unit, as in "8 bar"'
        raise refusal(Code.OUT_OF_RANGE, message, f"{path}.tyre_pressure")
    return length


def _spread(plate: PlateTable | None) -> float:
    """What surfacing adds to each side of a print, down to the plate's mid-plane."""
    if plate is None or plate.surfacing is None:
        return 0.0
    net = max((plate.thickness or 0.0) - plate.corrosion, 0.0)
    return 2 * plate.surfacing.spread * (plate.surfacing.thickness + net / 2)


def _layouts(tyres: tuple[Patch, ...], table: LoadTable, road: bool) -> tuple[Layout, ...]:
    """Each way that the vehicle may face, without those that load the deck alike."""
    fixed = all(place is not None and place[0] == place[1] for place in (table.x, table.y))
    direction = table.direction or (Direction.ALONG if road or fixed else Direction.ANY)
    directions = (Direction.ALONG, Direction.ACROSS) if direction is Direction.ANY else (direction,)
    both_ways = table.reversed is None and (not fixed or direction is Direction.ANY)
    distinct: dict[frozenset[tuple[float, ...]], Layout] = {}
    for direction in directions:
        for reverse in (False, True) if both_ways else (bool(table.reversed),):
            turned = tuple(_turned(tyre, direction, reverse) for tyre in tyres)
            shape = frozenset(tuple(round(value, 6) for value in tyre) for tyre in turned)
            distinct.setdefault(shape, Layout(direction, reverse, turned))
    return tuple(distinct.values())


def _turned(tyre: Patch, direction: Direction, reverse: bool) -> Patch:
    x0, x1, y0, y1, force = tyre
    if reverse:
        x0, x1, y0, y1 = -x1, -x0, -y1, -y0
    return Patch(x0, x1, y0, y1, force) if direction is Direction.ALONG else Patch(-y1, -y0, x0, x1, force)
