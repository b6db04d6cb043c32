"""The girders table, held against the deck that it carries."""

from itertools import pairwise

from platecli.case.members import resolve_girder
from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, GirdersTable
from platecli.core.deck import Deck, Girders, Stiffener
from platecli.core.names import Code, Edge, FieldEdges, Unstated
from platecli.core.walls import foot_depth

_LEAST_WEB = 10.0  # mm of the girder's web that must run on below the stiffeners
_LEAST_APART = 100.0  # mm between two supports


def with_girders(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    """Of a deck that has several spans."""
    table = file.girders
    if deck.continuous:
        notes.assume("the span is the middle one of as many equal spans as change the result by 1 %")
    if table is None or table.rigid:
        is_stated = Unstated.GIRDERS not in deck.unstated
        unknown = (
            "the cross girders are not described: the figures are for rigid ones, and a pass holds for soft ones too"
        )
        notes.assume("the cross girders are rigid" if is_stated else unknown)
        return deck
    with notes.collecting("girders.profile"):
        profile = resolve_girder(table, file.material)
        clamped = table.ends is FieldEdges.CLAMPED
        deck = deck._replace(girders=Girders(profile, clamped, tuple(sorted(table.supports)), table.slot))
        _check_depth(deck, profile, table, notes)
        _check_supports(deck, table, notes)
        held = ", ".join(f"{y:g} mm" for y in deck.girder_supports)
        ends = f", with {table.ends} ends" * any(side.supports for side in deck.edges[2:])
        notes.assume(f"cross girders {profile.name} (net web {profile.thickness:g} mm) rest on y = {held}{ends}")
    if deck.is_web_core:
        notes.assume("the girders' webs are welded below the bottom face")
    return deck


def _check_depth(deck: Deck, profile: Stiffener, table: GirdersTable, notes: Notes) -> None:
    web = profile.height - profile.flange_thickness
    ribs = foot_depth(deck) + (deck.ribs.flange_thickness - deck.thickness) / 2
    if web < ribs + _LEAST_WEB:
        message = f"the girder's web of {web:g} mm does not pass below stiffeners of {ribs:g} mm; make it deeper"
        notes.refuse(Code.CONFLICT, f"girders.{'profile' if table.profile else 'height'}", message)
    elif table.slot > web - _LEAST_WEB:
        notes.refuse(Code.CONFLICT, "girders.slot", f"this leaves nothing of a web of {web:g} mm; make it shallower")


def _check_supports(deck: Deck, table: GirdersTable, notes: Notes) -> None:
    for index, y in enumerate(table.supports):
        if not 0 <= y <= deck.width:
            message = f"the support is off the deck; give 0 to {deck.width:g} mm"
            notes.refuse(Code.OFF_DECK, f"girders.supports[{index}]", message)
    supports = deck.girder_supports
    if any(right - left < _LEAST_APART for left, right in pairwise(supports)):
        message = f"two supports, or a support and a side, are less than {_LEAST_APART:g} mm apart; give one of them"
        notes.refuse(Code.CONFLICT, "girders.supports", message)
    is_clamped = table.ends is FieldEdges.CLAMPED and any(side.supports for side in deck.edges[2:])
    if not supports or len(supports) + is_clamped + (Edge.SYMMETRIC in deck.edges[2:]) < 2:
        message = "a girder overhangs at a free side, so these would fall or tip; give supports = [y, y]"
        notes.refuse(Code.NO_SUPPORT, "girders.supports", message)
