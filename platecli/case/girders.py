"""The tables of the girders, held against the deck that they carry."""

from itertools import pairwise

from platecli.case.members import resolve_girder
from platecli.case.notes import Notes
from platecli.case.openings import LEAST_WEB, with_openings
from platecli.case.tables import AnyGirderTable, CaseFile, EndGirdersTable
from platecli.core.deck import MOST_FIELDS, Deck, Girders, LongitudinalGirder
from platecli.core.framing import girders_of, held_at, supporting_sides
from platecli.core.names import Code, Edge, FieldEdges, Unstated
from platecli.core.walls import foot_depth

LEAST_APART = 100.0  # mm between two supports, or two girders
_ON_THE_LINE = 1e-4  # of the width: a girder this near to a stiffener's line is put on it


def with_girders(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    """The deck with its cross girders, its end girders and its longitudinal girders."""
    deck = _with_cross_girders(deck, file, notes)
    deck = _with_end_girders(deck, file, notes)
    deck = _with_longitudinal_girders(deck, file, notes)
    deck = with_openings(deck, file, notes) if deck.stiffener_lines else deck
    if deck.has_girders and (fields := len(deck.spans) * deck.bay_count) > MOST_FIELDS:
        message = f"{len(deck.spans)} spans of {deck.bay_count} spacings make {fields} fields, more than {MOST_FIELDS}"
        notes.refuse(Code.TOO_LARGE, "plate.width", f"{message}; check a part between bulkheads")
    if deck.has_girders and deck.is_web_core:
        notes.assume("the cross girders' webs are welded below the bottom face")
    return deck


def _with_cross_girders(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    table = file.girders
    if len(deck.spans) == 1:
        if table and not table.rigid:
            message = 'girders stand between spans, and there is one span; give plate.spans, or ends = "continuous"'
            notes.refuse(Code.CONFLICT, "girders", message)
        return deck
    if deck.continuous:
        notes.assume("the deck runs on for as many equal spans as change the result by 1 %")
    if table is None and (file.end_girders or file.longitudinal_girders or file.pillars):
        message = "girders is missing; the cross girders share the load with the rest, so add [girders] with a profile"
        notes.refuse(Code.MISSING_KEY, "girders", message)
    if table is None or table.rigid:
        is_stated = Unstated.GIRDERS not in deck.unstated
        unknown = (
            "the cross girders are not described: the figures are for rigid ones, and a pass holds for soft ones too"
        )
        notes.assume("the cross girders are rigid" if is_stated else unknown)
        return deck
    with notes.collecting("girders.profile"):
        deck = deck._replace(girders=_cross_girder(deck, file, table, "girders", notes))
        _check_supports(deck, table.supports, notes)
    return deck


def _with_end_girders(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    if file.end_girders is None:
        return deck
    if Edge.FREE not in deck.edges[:2]:
        message = 'they stand at free ends, and this deck has none; give plate.edges.ends = "free", or remove them'
        notes.refuse(Code.CONFLICT, "end_girders", message)
    elif Unstated.ENDS in deck.unstated:
        notes.refuse(Code.MISSING_KEY, "plate.edges", "one end is free and the other is not stated; give x0 and x1")
    with notes.collecting("end_girders.profile"):
        return deck._replace(end_girders=_cross_girder(deck, file, file.end_girders, "end_girders", notes))
    return deck


def _cross_girder(deck: Deck, file: CaseFile, table: EndGirdersTable, path: str, notes: Notes) -> Girders:
    supports = tuple(sorted(file.girders.supports)) if file.girders else ()
    kind = _girder(deck, file, table, path, notes)._replace(
        clamped=table.ends is FieldEdges.CLAMPED,
        supports=supports,
        bearing=file.girders.bearing if file.girders else None,
        slot=table.slot,
        tip_height=table.tip_height,
    )
    profile = kind.profile
    web = min(profile.height, table.tip_height or profile.height) - profile.flange_thickness
    if table.tip_height and table.tip_height > profile.height:
        message = f"this is above the girder's own height of {profile.height:g} mm; give less, or remove it"
        notes.refuse(Code.CONFLICT, f"{path}.tip_height", message)
    elif table.tip_height and table.tip_height < profile.height and web < _depth_of_ribs(deck) + LEAST_WEB:
        notes.refuse(Code.CONFLICT, f"{path}.tip_height", _too_shallow(deck, web))
    elif table.slot > web - LEAST_WEB:
        notes.refuse(Code.CONFLICT, f"{path}.slot", f"this leaves nothing of a web of {web:g} mm; make it shallower")
    held = ", ".join(f"{y:g} mm" for y in sorted({*supporting_sides(deck), *supports}))
    ends = f", with {table.ends} ends" if supporting_sides(deck) else ""
    name = "cross girders" if path == "girders" else "end girders"
    notes.assume(f"{name} {profile.name} (net web {profile.thickness:g} mm)" + (held and f" rest on y = {held}{ends}"))
    return kind


def _girder(deck: Deck, file: CaseFile, table: AnyGirderTable, path: str, notes: Notes) -> Girders:
    profile = resolve_girder(table, file.material, path)
    web = profile.height - profile.flange_thickness
    if web < _depth_of_ribs(deck) + LEAST_WEB:
        notes.refuse(Code.CONFLICT, f"{path}.{'profile' if table.profile else 'height'}", _too_shallow(deck, web))
    return Girders(profile, web_stiffeners=table.web_stiffeners, brackets=table.brackets)


def _depth_of_ribs(deck: Deck) -> float:
    return foot_depth(deck) + (deck.ribs.flange_thickness - deck.thickness) / 2


def _too_shallow(deck: Deck, web: float) -> str:
    return (
        f"the girder's web of {web:g} mm does not pass below stiffeners of {_depth_of_ribs(deck):g} mm; make it deeper"
    )


def _check_supports(deck: Deck, supports: list[float], notes: Notes) -> None:
    for index, y in enumerate(supports):
        if not 0 <= y <= deck.width:
            message = f"the support is off the deck; give 0 to {deck.width:g} mm"
            notes.refuse(Code.OFF_DECK, f"girders.supports[{index}]", message)
    if any(right - left < LEAST_APART for left, right in pairwise(sorted({*supporting_sides(deck), *supports}))):
        message = f"two supports, or a support and a side, are less than {LEAST_APART:g} mm apart; give one of them"
        notes.refuse(Code.CONFLICT, "girders.supports", message)


def on_the_grid(deck: Deck, y: float) -> float:
    """A y that misses a stiffener's line or a side only by rounding, put on that line."""
    bays = round(y / deck.width * deck.bay_count)
    line = deck.width if bays == deck.bay_count else deck.width * bays / deck.bay_count
    return line if abs(line - y) < _ON_THE_LINE * deck.width else y


def _with_longitudinal_girders(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    girders: list[LongitudinalGirder] = []
    for index, table in enumerate(file.longitudinal_girders):
        path = f"longitudinal_girders[{index}]"
        with notes.collecting(f"{path}.profile"):
            kind = _girder(deck, file, table, path, notes)
            for y in (on_the_grid(deck, y) for y in table.y):
                if fault := _misplaced(deck, LongitudinalGirder(y, kind), girders):
                    notes.refuse(fault[0], f"{path}.y", fault[1])
                else:
                    girders.append(LongitudinalGirder(y, kind))
            lines = ", ".join(f"{y:g} mm" for y in table.y)
            net = f"net web {kind.profile.thickness:g} mm"
            notes.assume(f"longitudinal girders {kind.profile.name} ({net}) run along y = {lines}")
    deck = deck._replace(longitudinal_girders=tuple(sorted(girders, key=lambda girder: girder.y)))
    if girders and not deck.stiffener_lines:
        notes.refuse(Code.CONFLICT, "longitudinal_girders[0].y", "these replace every stiffener; give them as those")
    return deck


def _misplaced(deck: Deck, girder: LongitudinalGirder, others: list[LongitudinalGirder]) -> tuple[Code, str] | None:
    y, kind = girder
    if not 0 <= y <= deck.width:
        return Code.OFF_DECK, f"the girder is off the deck; give 0 to {deck.width:g} mm"
    if y in supporting_sides(deck):
        return Code.CONFLICT, f"the side at y = {y:g} mm is held already; make it free in plate.edges, or remove this"
    if y in (0, deck.width) and deck.edges[2 + bool(y)] is Edge.SYMMETRIC:
        return Code.CONFLICT, "a girder cannot lie on a line of symmetry; describe the deck's whole width"
    if 0 < min(y, deck.width - y) < LEAST_APART / 2:
        return Code.CONFLICT, f"y = {y:g} mm is all but on a side; put it on the side, or further in"
    if deck.girders and any(0 < abs(y - line) < LEAST_APART for line in deck.girders.supports):
        return Code.CONFLICT, f"y = {y:g} mm is all but on one of girders.supports; give both the same y"
    for other in others:
        widths = kind.profile.flange_width + other.kind.profile.flange_width
        if abs(y - other.y) < max(LEAST_APART, widths / 2):
            return Code.CONFLICT, f"the girders at y = {other.y:g} and {y:g} mm touch; move one, or remove it"
    return None


def check_cross_girders_stand(deck: Deck, notes: Notes) -> None:
    """Without longitudinal girders or pillars, each cross girder must stand by itself."""
    if deck.longitudinal_girders or deck.pillars:
        return
    for girder in girders_of(deck):
        supports = held_at(deck, girder)
        is_clamped = girder.kind.clamped and bool(supporting_sides(deck))
        if not supports or len(supports) + is_clamped + (Edge.SYMMETRIC in deck.edges[2:]) < 2:
            message = (
                "a girder overhangs at a free side, so these would fall or tip;"
                " give supports = [y, y], [[longitudinal_girders]] or [[pillars]]"
            )
            notes.refuse(Code.NO_SUPPORT, "girders.supports" if deck.girders else "end_girders", message)
            return
