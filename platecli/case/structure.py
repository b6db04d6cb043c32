"""The material, plate, stiffener and weld tables as a `Deck`."""

import math
from collections.abc import Iterator

from platecli.case.girders import check_cross_girders_stand, with_girders
from platecli.case.members import resolve_material, resolve_stiffener
from platecli.case.notes import Notes
from platecli.case.pillars import with_period, with_pillars
from platecli.case.strakes import with_strakes
from platecli.case.tables import (
    CONTINUOUS,
    CaseFile,
    EdgesTable,
    MaterialTable,
    MomentTable,
    PillarTable,
    PlateTable,
    ProfileTable,
    StrakeTable,
)
from platecli.case.wastage import check_wastage, loss_of
from platecli.case.welds import resolve_welds
from platecli.codes import iacs_s35, road_deck
from platecli.core.deck import Column, Deck, Edges, PlasticMoment, Zone
from platecli.core.errors import Message
from platecli.core.framing import rigid_lines, supporting_sides, supports_of
from platecli.core.model import Case
from platecli.core.names import Code, Edge, Unstated, Use

MAX_STIFFENERS = 500
_FIT = 1e-4  # of the width: lets "655.3 mm" and "25.8 in" mean the same spacing


def resolve_deck(file: CaseFile, plate: PlateTable, notes: Notes) -> Deck | None:
    """The deck, or None if a part of it was refused. A deck without a width gets one once its loads are known."""
    before = len(notes.errors)
    material = stiffener = None
    if file.material is not None:
        with notes.collecting("material"):
            material = resolve_material(file.material, plate.thickness or 0.0, "material")
    if file.stiffeners is not None and (material or file.stiffeners.material):
        with notes.collecting("stiffeners.profile"):
            stiffener = resolve_stiffener(file.stiffeners, file.material)
    edges, continuous = _edges(plate, notes)
    deck = Deck(
        spans=tuple(plate.spans or [plate.length or 0.0] * (3 if continuous else 1)),
        width=plate.width or 0.0,
        thickness=(plate.thickness or 0.0) - loss_of(plate, plate.thickness or 0.0),
        plate_material=material,
        edges=edges,
        continuous=continuous,
        endless=plate.width is None,
        unstated=frozenset(_unstated(file, plate)),
        in_plane=plate.in_plane,
        stiffener=stiffener,
        welds=resolve_welds(file.welds, stiffener, notes),
        plastic_moment=_moment(plate.plastic_moment) if plate.plastic_moment else None,
        throat=file.welds.throat if file.welds else None,
    )
    deck = _with_zones_and_columns(deck, plate, notes)
    _check_thickness(deck, plate, notes)
    _check_width(deck, notes)
    if deck.is_web_core and not any(deck.welds) and len(deck.spans) == 1 and not any(e.supports for e in edges[:2]):
        message = "with both welds hinged and no end support, the faces slide over each other: it is a mechanism"
        notes.refuse(Code.NO_SUPPORT, "welds.bottom", f"{message}; give a weld a stiffness")
    steps = with_period, with_girders, with_pillars, lambda deck, file, notes: with_strakes(deck, file, plate, notes)
    for step in steps:
        if len(notes.errors) > before:
            return None
        deck = step(deck, file, notes)
    if len(notes.errors) == before:
        check_cross_girders_stand(deck, notes)
    if len(notes.errors) == before:
        _check_support(deck, notes)
    return deck if len(notes.errors) == before else None


def _unstated(file: CaseFile, plate: PlateTable) -> Iterator[Unstated]:
    """What the tables leave open about the supports of a built-up deck."""
    edges = plate.edges or EdgesTable()
    has_girders = len(plate.spans or ()) > 1 or edges.ends == CONTINUOUS
    if file.stiffeners and has_girders and file.girders is None:
        yield Unstated.GIRDERS
    if file.girders and not file.girders.rigid and not (edges.ends or (edges.x0 and edges.x1)):
        yield Unstated.ENDS
    if plate.width is None and edges.sides != CONTINUOUS:
        yield Unstated.SIDES


def slender_stiffener(deck: Deck) -> list[Message]:
    """An open stiffener that may trip or buckle before it can turn as a hinge."""
    broken = iacs_s35.broken_proportions(deck.ribs) if deck.is_stiffened else []
    if not broken:
        return []
    message = (
        f"{deck.ribs.name} is outside the proportions of {iacs_s35.SOURCE}, on its net sizes: {'; '.join(broken)}."
        " It gets no plastic hinge; take a stockier one"
    )
    return [Message(Code.SLENDER_STIFFENER, message, "stiffeners")]


def thin_surfacing(plate: PlateTable, case: Case) -> list[Message]:
    """The least sizes of a road deck count on a thick surfacing to spread the wheels and to stiffen the plate."""
    has_rules = case.criteria.use is Use.ROAD_BRIDGE and case.deck.stiffener and case.criteria.detailing
    if not (has_rules and plate.surfacing and plate.surfacing.thickness < road_deck.THICK_SURFACING):
        return []
    message = (
        f"the least plate of {road_deck.LEAST_PLATE:g} mm is meant for thick surfacing ({road_deck.THICK_SURFACING:g}"
        f" mm, which is unconfirmed), and this is {plate.surfacing.thickness:g} mm thin; look up the least plate"
        " for it, and give that as criteria.min_thickness"
    )
    return [Message(Code.UNCONFIRMED, message, "plate.surfacing.thickness")]


def _keyed_materials(file: CaseFile) -> Iterator[tuple[str, MaterialTable]]:
    """Each material that the file gives, with its key."""
    members: dict[str, ProfileTable | PillarTable | StrakeTable | None] = {
        "stiffeners": file.stiffeners,
        "girders": file.girders,
        "end_girders": file.end_girders,
        **{f"longitudinal_girders[{index}]": table for index, table in enumerate(file.longitudinal_girders)},
        **{f"pillars[{index}]": table for index, table in enumerate(file.pillars)},
        **{f"plate.strakes[{index}]": table for index, table in enumerate(file.plate.strakes if file.plate else [])},
    }
    if file.material:
        yield "material", file.material
    yield from ((f"{key}.material", table.material) for key, table in members.items() if table and table.material)


def not_steel(file: CaseFile) -> Iterator[Message]:
    """A warning for the plate's material or a member's, if it is not steel."""
    for key, material in _keyed_materials(file):
        metal = resolve_material(material, 0.0, key)
        if not metal.is_steel:
            formulas = "column curves" if metal.is_aluminium else "buckling curves"
            message = (
                f"E = {metal.youngs_modulus:g} MPa is not steel. The {formulas} and crippling formulas are"
                " those of steel, and fatigue is not checked"
            )
            yield Message(Code.NOT_STEEL, message, f"{key}.{'youngs_modulus' if material.youngs_modulus else 'grade'}")
            return


def _edges(plate: PlateTable, notes: Notes) -> tuple[Edges, bool]:
    table = plate.edges or EdgesTable()
    continuous = table.ends == CONTINUOUS
    pairs = {"x0": "ends", "x1": "ends", "y0": "sides", "y1": "sides"}
    given = {edge: getattr(table, edge) or getattr(table, pair) for edge, pair in pairs.items()}
    for edge, pair in pairs.items():
        if getattr(table, edge) and getattr(table, pair):
            notes.refuse(Code.CONFLICT, f"plate.edges.{edge}", f"{pair} already sets {edge}; keep one of them")
    if continuous and plate.spans:
        notes.refuse(Code.CONFLICT, "plate.edges.ends", '"continuous" goes with length; with spans, remove it')
    if defaulted := [edge for edge, word in given.items() if word is None and (plate.width or edge[0] == "x")]:
        notes.assume(f"edges {', '.join(defaulted)} are pinned (default)")
    edges = Edges(*(Edge.PINNED if word in (None, CONTINUOUS) else Edge(word) for word in given.values()))
    if plate.width is not None and table.sides == CONTINUOUS:
        notes.refuse(
            Code.CONFLICT, "plate.edges.sides", '"continuous" is for a deck without a width; remove one of them'
        )
    if plate.width is None and edges[2:] != (Edge.PINNED, Edge.PINNED):
        notes.refuse(Code.MISSING_KEY, "plate.width", "a deck with stated sides needs its width; give it")
    return edges, continuous


def _moment(table: MomentTable) -> PlasticMoment:
    return PlasticMoment(1000 * table.x, 1000 * table.y, 1000 * table.x_hogging, 1000 * table.y_hogging)


def _with_zones_and_columns(deck: Deck, plate: PlateTable, notes: Notes) -> Deck:
    shift = deck.origin
    zones = [Zone((zone.x[0] + shift, zone.x[1] + shift), zone.y, _moment(zone.plastic_moment)) for zone in plate.zones]
    columns = [Column(column.x + shift, column.y, column.size) for column in plate.columns]
    extents = [(f"plate.zones[{index}]", zone.x, zone.y) for index, zone in enumerate(zones)]
    extents += [(f"plate.columns[{index}]", (column.x,), (column.y,)) for index, column in enumerate(columns)]  # type: ignore[misc]
    for key, x, y in extents:
        if min(*x, *y) < 0 or max(x) > deck.length or max(y) > deck.width:
            notes.refuse(Code.OFF_DECK, key, f"this is off the {deck.length:g} x {deck.width:g} mm plate; move it")
    for index, zone in enumerate(zones):
        for other in zones[:index]:
            if all(min(a[1], b[1]) > max(a[0], b[0]) for a, b in ((zone.x, other.x), (zone.y, other.y))):
                notes.refuse(Code.CONFLICT, f"plate.zones[{index}]", "this overlaps an earlier zone; trim it")
    if columns and deck.stiffener is not None:
        notes.refuse(Code.CONFLICT, "plate.columns", "columns are for a slab or a plate on its own; remove them")
    return deck._replace(zones=tuple(zones), columns=tuple(columns))


def _check_thickness(deck: Deck, plate: PlateTable, notes: Notes) -> None:
    if plate.thickness is None:
        return
    shortest = min(*deck.spans, deck.stiffener.spacing if deck.stiffener else deck.width or math.inf)
    with notes.collecting("plate"):
        check_wastage(plate, "plate", plate.thickness)
    if deck.thickness > shortest / 3:
        message = f"{deck.thickness:g} mm over a span of {shortest:g} mm is a block, not a plate; check the units"
        notes.refuse(Code.OUT_OF_RANGE, "plate.thickness", message)


def _check_width(deck: Deck, notes: Notes) -> None:
    if deck.stiffener is None or deck.endless:
        return
    spacing = deck.stiffener.spacing
    fewest = 1 if deck.is_web_core else 2
    bays = deck.width / spacing
    if bays > MAX_STIFFENERS:
        notes.refuse(Code.TOO_LARGE, "plate.width", f"{bays:.0f} bays are more than {MAX_STIFFENERS}; check a part")
    elif round(bays) < fewest or abs(bays - round(bays)) > _FIT * bays:
        lower = max(math.floor(bays), fewest)
        message = f"{deck.width:g} mm is not a whole number (from {fewest}) of spacings of {spacing:g} mm"
        notes.refuse(Code.CONFLICT, "plate.width", f"{message}; use {lower * spacing:g} or {(lower + 1) * spacing:g}")


def _check_support(deck: Deck, notes: Notes) -> None:
    """Refuse a plate that can move as a rigid body, w = a + b x + c y."""
    lines = () if deck.continuous and deck.girders else rigid_lines(deck)
    held = [(x, y) for x in lines for y in (0.0, 1.0)]
    held += [(support.x, support.y / deck.width) for support in supports_of(deck)]
    held += [
        (x, y) for y, edge in ((0.0, deck.edges.y0), (1.0, deck.edges.y1)) if edge.supports for x in (0, deck.length)
    ]
    held += [(column.x, column.y / (deck.width or 1)) for column in deck.columns]
    rows = [(1.0, x / deck.length, float(y)) for x, y in held]
    no_turn = (Edge.CLAMPED, Edge.SYMMETRIC)
    wide_column = any(column.size for column in deck.columns)
    if deck.edges.x0 in no_turn or deck.edges.x1 in no_turn or wide_column:
        rows.append((0.0, 1.0, 0.0))
    if deck.edges.y0 in no_turn or deck.edges.y1 in no_turn or wide_column:
        rows.append((0.0, 0.0, 1.0))
    if any(kind.clamped for kind in deck.girder_kinds) and supporting_sides(deck):
        rows.append((0.0, 0.0, 1.0))
    (a, b, c), (_, d, e), (_, _, f) = ([sum(row[i] * row[j] for row in rows) for j in range(3)] for i in range(3))
    if a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c) < 1e-9:
        message = "these edges leave the plate free to fall or tip: it is a mechanism; pin two edges or clamp one"
        if deck.has_girders:
            message = "these supports leave the deck free to fall or tip; give three that are not in line, or pin edges"
        notes.refuse(Code.NO_SUPPORT, "pillars[0]" if deck.pillars else "plate.edges", message)
