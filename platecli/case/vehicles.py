"""A wheel, axle, tandem or vehicle table as tyre prints, before it has a place on the deck."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from platecli.case import catalogue
from platecli.case.load_tables import LoadTable, TracksTable, WheelTable
from platecli.case.notes import Notes
from platecli.case.tables import PlateTable
from platecli.case.wastage import loss_of
from platecli.codes import en1991_2, korean_register
from platecli.core.errors import refusal
from platecli.core.loads import ONE_TRACK, Lane, Layout, Lorry, Patch, Stow, Track, envelope
from platecli.core.names import Code, Direction, LoadType, Mix

MAX_TYRES = 128
_SHARES_ROUNDING = 0.15  # per cent: three shares of 33.3 are all of the traffic
_PRINT_LENGTHS = (1.0, 3000.0)  # mm: what a tyre's pressure can be meant to give


class Wheels(NamedTuple):
    layouts: tuple[Layout, ...]
    lane: Lane | None
    road: bool
    whole: tuple[tuple[Patch, ...], ...]  # for each way that it may face: each wheel round its tyres, static and bare
    tyres: tuple[int, ...]  # how many each wheel has, in the order of a layout's
    lorries: tuple[Lorry, ...] = ()  # of a mix, for which the rest is of the heaviest
    leading: tuple[Lorry, ...] = ()
    tracks: tuple[Track, ...] = ONE_TRACK
    pitch_across: float = 0.0  # of its copies, in y


def resolve_wheels(
    table: LoadTable, name: str, path: str, plate: PlateTable | None, notes: Notes, scale: float, folder: Path
) -> Wheels:
    """Every static force is times `scale`, on its print as given. A traffic table is in the `folder`."""
    model = _model(table, name, path, notes, folder)
    road = model is not None and model.road
    if model is None:
        vehicles = [_stated_wheels(table, path)]
    else:
        vehicles = [_model_wheels(model, axles, table) for axles in _axles_of_each(model)]
    vehicles = [[[tyre.scaled(scale) for tyre in wheel] for wheel in wheels] for wheels in vehicles]
    on_plate = [_on_plate(wheels, table, path, plate) for wheels in vehicles]
    _describe(table, name, path, [] if table.table else on_plate, notes)
    layouts = [_layouts(tyres, table, road) for tyres in on_plate]
    heaviest = max(range(len(vehicles)), key=lambda index: envelope(on_plate[index]).force)
    whole = _layouts(tuple(envelope(wheel).scaled(1000) for wheel in vehicles[heaviest]), table, road)
    mix = list(zip(model.lorries if model else (), layouts, strict=False))

    def lorries(shares: str) -> tuple[Lorry, ...]:
        return tuple(
            Lorry(lorry.get("name", f"lorry {number}"), lorry["shares"][shares] / 100, facings)
            for number, (lorry, facings) in enumerate(mix, 1)
            if shares in lorry["shares"]
        )

    pitches = (Stow(*table.repeat.pitches, 0, 0),) if table.repeat else ()
    return Wheels(
        layouts=layouts[heaviest],
        lane=Lane(scale * _near_joint(table) * model.lane[0] / 1000, model.lane[1]) if model and model.lane else None,
        road=road,
        whole=tuple(layout.tyres for layout in whole),
        tyres=tuple(map(len, vehicles[heaviest])),
        lorries=lorries(table.mix or catalogue.COUNTED),
        leading=lorries(catalogue.LEADING),
        tracks=_tracks(table.tracks, path) if table.tracks else ONE_TRACK,
        pitch_across=max((stow.pitches(layout)[1] for stow in pitches for layout in layouts[heaviest]), default=0.0),
    )


def _near_joint(table: LoadTable) -> float:
    return 1.0 if table.joint_distance is None else en1991_2.amplification_near_a_joint(table.joint_distance)


def dynamic_factor(table: LoadTable) -> float:
    """The factor on the wheels, with the amplification near an expansion joint."""
    return (table.dynamic_factor or 1.0) * _near_joint(table)


def _describe(table: LoadTable, name: str, path: str, vehicles: list[tuple[Patch, ...]], notes: Notes) -> None:
    for text in dict.fromkeys(
        f"{tyre.force / 1000:.4g} kN a tyre on {tyre.length:g} x {tyre.width:g} mm ({tyre.pressure:.3g} MPa)"
        for tyres in vehicles
        for tyre in tyres
    ):
        notes.assume(f"{name}: {text}, with a dynamic factor of {dynamic_factor(table):g}")
    if table.joint_distance is not None:
        notes.assume(f"{name}: the expansion joint amplifies it {_near_joint(table):.3g} times, all over the deck")
    wheels: Sequence[LoadTable | WheelTable] = table.wheels or ([] if table.type is LoadType.VEHICLE else [table])
    if any(wheel.print_width is None for wheel in wheels):
        notes.assume(f"{name}: a pneumatic tyre without a print has that of {korean_register.SOURCE}")
    if any(wheel.tyre and wheel.print_width for wheel in wheels):
        notes.warn(Code.NO_EFFECT, f"{path}.tyre", f"{name}: tyre has no effect on a wheel whose print is given")


def _on_plate(wheels: list[list[Patch]], table: LoadTable, path: str, plate: PlateTable | None) -> tuple[Patch, ...]:
    """The tyres about their centre, in N with the dynamic factor, and spread through the surfacing."""
    tyres = [tyre for wheel in wheels for tyre in wheel]
    if len(tyres) > MAX_TYRES:
        raise refusal(Code.TOO_LARGE, f"{len(tyres)} tyres are more than {MAX_TYRES}; keep the heaviest axles", path)
    if any(first.overlaps(second) for first, second in combinations(tyres, 2)):
        raise refusal(Code.CONFLICT, "two of its prints overlap; check the print sizes, track and spacings", path)
    box = envelope(tyres)
    factor = 1000 * dynamic_factor(table)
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


def _model(table: LoadTable, name: str, path: str, notes: Notes, folder: Path) -> catalogue.Vehicle | None:
    """The catalogue's vehicle, with the table's own track, and described in the notes."""
    if table.table:
        from platecli.case.measured import measured_traffic

        return measured_traffic(table, name, path, notes, folder)
    if table.model is None:
        return None
    model = catalogue.vehicle(table.model, f"{path}.model")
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
    shares = [
        f", lorry {n} ({lorry['shares'][table.mix]} % of the traffic)" for n, lorry in enumerate(model.lorries, 1)
    ]
    for share, axles in zip(shares or [""], _axles_of_each(model), strict=True):
        listed = ", ".join(f"{force:g} kN at {place:g} mm" for place, force, *_ in axles)
        notes.assume(f"{name}: {model.name} ({model.source}){share} has axles of {listed}{track}{lane}")
    return model


def _axles_of_each(model: catalogue.Vehicle) -> list[list[list[float]]]:
    return [lorry["axles"] for lorry in model.lorries] or [model.axles]


def _model_wheels(model: catalogue.Vehicle, axles: list[list[float]], table: LoadTable) -> list[list[Patch]]:
    """The tyres of each wheel. The table's own print stands for that of every tyre."""
    sides = (-model.track / 2, model.track / 2) if model.track else (0.0,)
    return [
        _side_by_side(
            Patch.centred(x, y, table.print_length or length, table.print_width or width, force / len(sides)),
            tyres=1 + len(gap),
            gap=max(gap, default=0.0),
        )
        for x, force, length, width, *gap in axles
        for y in sides
    ]


def _stated_wheels(table: LoadTable, path: str) -> list[list[Patch]]:
    """The tyres of each wheel of a load that names no model."""
    if table.wheels:
        return [
            _wheel(wheel, wheel.dx, wheel.dy, wheel.force, f"{path}.wheels[{index}]")
            for index, wheel in enumerate(table.wheels)
        ]
    if table.type is LoadType.WHEEL:
        return [_wheel(table, 0.0, 0.0, table.force or 0.0, path)]
    axles = [number * table.axle_spacing for number in range(table.axles)] if table.axle_spacing else [0.0]
    force = (table.axle_force or 0.0) / 2
    return [_wheel(table, x, y, force, path) for x in axles for y in (0.0, table.track or 0.0)]


def _wheel(table: LoadTable | WheelTable, x: float, y: float, force: float, path: str) -> list[Patch]:
    if table.print_width is None:
        return _pneumatic(table, x, y, force, path)
    if table.tyres > 1 and table.gap is None:
        raise refusal(Code.MISSING_KEY, "gap is missing; give the clear distance between the tyres", f"{path}.gap")
    if table.tyres == 1 and table.gap:
        raise refusal(Code.CONFLICT, "one tyre has no gap; add tyres = 2 or remove it", f"{path}.gap")
    width = table.print_width
    length = table.print_length or _print_length(force / table.tyres, width, table.tyre_pressure or 0.0, path)
    return _side_by_side(Patch.centred(x, y, length, width, force), table.tyres, table.gap or 0.0)


def _pneumatic(table: LoadTable | WheelTable, x: float, y: float, force: float, path: str) -> list[Patch]:
    """The Korean Register's print, which is one for a twin wheel too."""
    if table.tyres > 2 or table.gap is not None:
        message = "the usual print is that of a single or a twin wheel as a whole; give print_width, or remove this"
        raise refusal(Code.CONFLICT, message, f"{path}.{'tyres' if table.tyres > 2 else 'gap'}")
    length, width = korean_register.pneumatic_print(force, table.tyre_pressure, is_twin=table.tyres == 2)
    return [Patch.centred(x, y, 1000 * length, 1000 * width, force)]


def _side_by_side(tyre: Patch, tyres: int, gap: float) -> list[Patch]:
    """So many of this print, `gap` apart, which share its force."""
    offsets = [(index - (tyres - 1) / 2) * (tyre.width + gap) for index in range(tyres)]
    return [tyre.moved(0.0, offset).scaled(1 / tyres) for offset in offsets]


def _print_length(force: float, width: float, pressure: float, path: str) -> float:
    """A print's length in mm, from one tyre's static force in kN and its pressure in kN/m2."""
    length = 1e6 * force / (pressure * width)
    if not _PRINT_LENGTHS[0] <= length <= _PRINT_LENGTHS[1]:
        message = f'this makes the print {length:.4g} mm long; a bare number is in kN/m2, or add a unit, as in "8 bar"'
        raise refusal(Code.OUT_OF_RANGE, message, f"{path}.tyre_pressure")
    return length


def _spread(plate: PlateTable | None) -> float:
    """What surfacing adds to each side of a print, down to the plate's mid-plane."""
    if plate is None or plate.surfacing is None:
        return 0.0
    net = max((plate.thickness or 0.0) - loss_of(plate, plate.thickness or 0.0), 0.0)
    return 2 * plate.surfacing.spread * (plate.surfacing.thickness + net / 2)


def _layouts(tyres: tuple[Patch, ...], table: LoadTable, road: bool) -> tuple[Layout, ...]:
    """Each way that the vehicle may face, without those that load the deck alike."""
    direction = table.direction or (Direction.ALONG if road or table.is_fixed else Direction.ANY)
    directions = (Direction.ALONG, Direction.ACROSS) if direction is Direction.ANY else (direction,)
    both_ways = table.reversed is None and (not table.is_fixed or direction is Direction.ANY)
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
