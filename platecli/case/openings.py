"""A cross girder's cut-outs, slots and connections, held against the stiffeners that pass through it."""

from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CutoutTable, EndGirdersTable
from platecli.core.deck import Connection, Cutout, Deck, Girders
from platecli.core.errors import refusal
from platecli.core.names import Code
from platecli.core.openings import FreeEdge, has_slots, room_beside_ribs, slot_reach, usual_cutouts
from platecli.core.walls import foot_depth

LEAST_WEB = 10.0  # mm of a girder's web that must be left beside an opening, and below it


def with_openings(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    """The deck with the cut-outs and the connections of its cross girders."""
    if deck.girders and file.girders:
        kind = deck.girders
        with notes.collecting("girders"):
            kind = _connected(deck, kind, file.girders, "girders", notes)
            kind = kind._replace(cutout=_cutout(deck, kind, file.girders.cutout, notes))
        deck = deck._replace(girders=kind)
    if deck.end_girders and file.end_girders:
        with notes.collecting("end_girders"):
            deck = deck._replace(end_girders=_connected(deck, deck.end_girders, file.end_girders, "end_girders", notes))
    return deck


def _connected(deck: Deck, kind: Girders, table: EndGirdersTable, path: str, notes: Notes) -> Girders:
    if has_slots(deck, kind):
        side = "" if table.connection and table.connection.sides == 2 else ", and is welded on the side of smaller y"
        notes.assume(f"a slot in the {path.replace('_', ' ')} is {sum(slot_reach(deck)):.0f} mm wide{side}")
    if table.connection is None:
        return kind
    if not has_slots(deck, kind):
        remedy = "add slot" if has_slots(deck, kind._replace(slot=1.0)) else "remove it"
        raise refusal(Code.CONFLICT, f"this joins an open stiffener to its slot; {remedy}", f"{path}.connection")
    if table.connection.length > deck.ribs.height:
        message = (
            f"the stiffener is only {deck.ribs.height:g} mm high; give the welded length on one side, at most that"
        )
        raise refusal(Code.CONFLICT, message, f"{path}.connection.length")
    return kind._replace(connection=Connection(table.connection.length, table.connection.sides))


def _cutout(deck: Deck, kind: Girders, table: CutoutTable | None, notes: Notes) -> Cutout | None:
    if table is None:
        return _from_slot(deck, kind, notes)
    if not deck.ribs.closed:
        remedy = "remove it" if deck.is_web_core else "give slot for open stiffeners"
        raise refusal(Code.CONFLICT, f"a cut-out is for closed ribs; {remedy}", "girders.cutout")
    if kind.slot:
        raise refusal(Code.CONFLICT, "the cut-out gives the opening's depth; remove slot", "girders.slot")
    cutout = Cutout(table.height, table.clearance)
    if fault := _fault(deck, kind, cutout):
        raise refusal(Code.CONFLICT, fault[1], f"girders.cutout.{fault[0]}")
    return cutout


def _from_slot(deck: Deck, kind: Girders, notes: Notes) -> Cutout | None:
    """A slot that passes below a closed rib is a cut-out, of which only the depth is known."""
    clearance = deck.thickness / 2 + kind.slot - foot_depth(deck)
    while deck.ribs.closed and clearance >= deck.ribs.thickness:
        cutout, highest = usual_cutouts(deck, clearance)
        if not (_fault(deck, kind, cutout) or _fault(deck, kind, highest)):
            notes.assume(
                f"the slot is a cut-out {cutout.height:.0f} mm high or more, with {clearance:.0f} mm clearance"
            )
            return cutout
        clearance *= 0.9
    return None


def _fault(deck: Deck, kind: Girders, cutout: Cutout) -> tuple[str, str] | None:
    """The key of a cut-out that cannot be made, and why."""
    rib = deck.ribs
    least_height = cutout.clearance + rib.flange_thickness / 2
    if cutout.clearance <= max(rib.thickness, rib.flange_thickness) / 2:
        return "clearance", "this is from the rib's mid-line, so the web would touch the rib; give more"
    if cutout.height < least_height:
        return "height", f"the edge needs {least_height:g} mm to come back to the wall; give that, or less clearance"
    if cutout.height > rib.height - LEAST_WEB:
        return "height", f"this leaves no weld on a rib that is {rib.height:g} mm high; give less"
    edge = FreeEdge.of(deck, cutout)
    web = deck.thickness / 2 + (kind.tip_height or kind.profile.height) - kind.profile.flange_thickness
    if edge.depth > web - LEAST_WEB:
        return "clearance", "the cut-out reaches the girder's flange; give less, or a deeper girder"
    if edge.half_width > room_beside_ribs(deck) - LEAST_WEB:
        neighbour = "its neighbour" if edge.half_width > rib.spacing / 2 - LEAST_WEB else "a longitudinal girder"
        return "clearance", f"the cut-out is {2 * edge.half_width:.0f} mm wide, and reaches {neighbour}; give less"
    return None
