"""A wheel, axle, tandem or vehicle table as tyre prints, before it has a place on the deck."""

from itertools import combinations
from typing import NamedTuple

from platecli.case import catalogue
from platecli.case.notes import Notes
from platecli.case.tables import LoadTable, PlateTable, TracksTable, WheelTable
from platecli.core.errors import refusal
from platecli.core.loads import ONE_TRACK, Lane, Layout, Lorry, Patch, Track, envelope
from platecli.core.names import Code, Direction, LoadType, Mix

MAX_TYRES = 128
_SHARES_ROUNDING = 0.15  # per cent: three shares of 33.3 are all of the traffic
_PRINT_LENGTHS = (1.0, 3000.0)  # mm: what a tyre's pressure can be meant to give


class Wheels(NamedTuple):
    layouts: tuple[Layout, ...]
    lane: Lane | None
    road: bool
    whole: tuple[tuple[Patch, ...], ...]  # for each way that it may face: each wheel round its tyres, static and bare
    lorries: tuple[Lorry, ...] = ()  # of a mix, for which the rest is of the heaviest
    tracks: tuple[Track, ...] = ONE_TRACK


def resolve_wheels(
    table: LoadTable, name: str, path: str, plate: PlateTable | None, notes: Notes, scale: float
) -> Wheels:
    """With every static force multiplied by `scale`."""
    model = None if table.model is None else _model(table, name, path, notes)
    road = model is not None and model.road
    if model is None:
        vehicles = [_own_wheels(table, path, scale)]
    else:
        vehicles = [_model_wheels(model, axles, table, scale) for axles in _axles_of_each(model)]
    on_plate = [_on_plate(wheels, table, path, plate) for wheels in vehicles]
    for text in dict.fromkeys(
        f"{tyre.force / 1000:.4g} kN a tyre on {tyre.length:g} x {tyre.width:g} mm ({tyre.pressure:.3g} MPa)"
        for tyres in on_plate
        for tyre in tyres
    ):
        notes.assume(f"{name}: {text}, with a dynamic factor of {table.dynamic_factor or 1:g}")
    layouts = [_layouts(tyres, table, road) for tyres in on_plate]
    heaviest = max(range(len(vehicles)), key=lambda index: envelope(on_plate[index]).force)
    whole = _layouts(tuple(envelope(wheel).scaled(1000) for wheel in vehicles[heaviest]), table, road)
    return Wheels(
        layouts=layouts[heaviest],
        lane=Lane(scale * model.lane[0] / 1000, model.lane[1]) if model and model.lane else None,
        road=road,
        whole=tuple(layout.tyres for layout in whole),
        lorries=tuple(
            Lorry(f"lorry {index + 1}", lorry["shares"][table.mix] / 100, layouts[index])
            for index, lorry in enumerate(model.lorries if model else ())
        ),
        tracks=_tracks(table.tracks, path) if table.tracks else ONE_TRACK,
    )


def _on_plate(wheels: list[list[Patch]], table: LoadTable, path: str, plate: PlateTable | None) -> tuple[Patch, ...]:
    """The tyres about their centre, in N with the dynamic factor, and spread through the surfacing."""
    tyres = [tyre for wheel in wheels for tyre in wheel]
    if len(tyres) > MAX_TYRES:
        raise refusal(Code.TOO_LARGE, f"{len(tyres)} tyres are more than {MAX_TYRES}; keep the heaviest axles", path)
    if any(first.overlaps(second) for first, second in combinations(tyres, 2)):
        raise refusal(Code.CONFLICT, "two of its prints overlap; check the print sizes, track and spacings", path)
    box = envelope(tyres)
    factor = 1000 * (table.dynamic_factor or 1.0)
    margin = _spread(plate)
    return tuple(
        Patch.centred(tyre.x - box.x, tyre.y - box.y, tyre.length + margin, tyre.width + margin, tyre.force * factor)
        for tyre in tyres
    )


def _tracks(table: TracksTable, path: str) -> tuple[Track, ...]:
    if abs(sum(table.shares) - 100) > _SHARES_ROUNDING:
        message = f"the shares add up to {sum(table.shares):g}; give them in per cent, so that they add up to 100"
        raise refusal(Code.CONFLICT, message, f"{path}.tracks.shares")
    middle = (len(table.shares) - 1) / 2
    return tuple(
        Track((index - middle) * table.step, share / sum(table.shares))
        for index, share in enumerate(table.shares)
        if share
    )


def _model(table: LoadTable, name: str, path: str, notes: Notes) -> catalogue.Vehicle:
    """With the table's own track, and described in the notes."""
    model = catalogue.vehicle(table.model or "", f"{path}.model")
    if model.lorries and table.mix is None:
        message = f"mix is missing; {model.name} needs the distance that the traffic travels: {', '.join(Mix)}"
        raise refusal(Code.MISSING_KEY, message, f"{path}.mix")
    if table.mix and not model.lorries:
        raise refusal(Code.CONFLICT, f"{model.name} is one vehicle and has no mix; remove it", f"{path}.mix")
    if table.track and not model.track:
        raise refusal(Code.CONFLICT, f"{model.name} has one print and no track; remove it", f"{path}.track")
    if model.dynamic and table.dynamic_factor is None:
        message = f"dynamic_factor is missing, and {model.name} does not include it; {model.dynamic}"
        notes.refuse(Code.MISSING_KEY, f"{path}.dynamic_factor", message)
    if model.unconfirmed:
        notes.warn(Code.UNCONFIRMED, f"{path}.model", f"{model.name}: {model.unconfirmed} is unconfirmed; check it")
    model = model._replace(track=table.track or model.track)
    track = f", track {model.track:g} mm" if model.track else ""
    lane = f", and {model.lane[0]:g} kN/m2 on a lane {model.lane[1]:g} mm wide" if model.lane else ""
    shares = [f", lorry {n} ({one['shares'][table.mix]} % of the traffic)" for n, one in enumerate(model.lorries, 1)]
    for share, axles in zip(shares or [""], _axles_of_each(model), strict=True):
        listed = ", ".join(f"{force:g} kN at {place:g} mm" for place, force, *_ in axles)
        notes.assume(f"{name}: {model.name} ({model.source}){share} has axles of {listed}{track}{lane}")
    return model


def _axles_of_each(model: catalogue.Vehicle) -> list[list[list[float]]]:
    return [lorry["axles"] for lorry in model.lorries] or [model.axles]


def _model_wheels(
    model: catalogue.Vehicle, axles: list[list[float]], table: LoadTable, scale: float
) -> list[list[Patch]]:
    """The tyres of each. The table's own print stands for that of every tyre."""
    sides = (-model.track / 2, model.track / 2) if model.track else (0.0,)
    return [
        _side_by_side(
            Patch.centred(x, y, table.print_length or length, table.print_width or width, scale * force / len(sides)),
            tyres=1 + len(gap),
            gap=sum(gap),
        )
        for x, force, length, width, *gap in axles
        for y in sides
    ]


def _own_wheels(table: LoadTable, path: str, scale: float) -> list[list[Patch]]:
    """The tyres of each."""
    if table.wheels:
        return [
            _wheel(wheel, wheel.dx, wheel.dy, scale * wheel.force, f"{path}.wheels[{index}]")
            for index, wheel in enumerate(table.wheels)
        ]
    if table.type is LoadType.WHEEL:
        return [_wheel(table, 0.0, 0.0, scale * (table.force or 0.0), path)]
    axles = (0.0, table.axle_spacing) if table.axle_spacing else (0.0,)
    force = scale * (table.axle_force or 0.0) / 2
    return [_wheel(table, x, y, force, path) for x in axles for y in (0.0, table.track or 0.0)]


def _wheel(table: LoadTable | WheelTable, x: float, y: float, force: float, path: str) -> list[Patch]:
    if table.tyres > 1 and table.gap is None:
        raise refusal(Code.MISSING_KEY, "gap is missing; give the clear distance between the tyres", f"{path}.gap")
    if table.tyres == 1 and table.gap:
        raise refusal(Code.CONFLICT, "one tyre has no gap; add tyres = 2 or remove it", f"{path}.gap")
    width = table.print_width or 0.0
    length = table.print_length or _print_length(force / table.tyres, width, table.tyre_pressure or 0.0, path)
    return _side_by_side(Patch.centred(x, y, length, width, force), table.tyres, table.gap or 0.0)


def _side_by_side(tyre: Patch, tyres: int, gap: float) -> list[Patch]:
    """So many of this print, `gap` apart, which share its force."""
    offsets = [(index - (tyres - 1) / 2) * (tyre.width + gap) for index in range(tyres)]
    return [tyre.moved(0.0, offset).scaled(1 / tyres) for offset in offsets]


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
