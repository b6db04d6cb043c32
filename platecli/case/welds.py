"""The welds table: its stiffnesses, the ends of their ranges, and what is known of laser stake welds."""

import math
from collections.abc import Iterator
from itertools import product

from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, WeldsTable
from platecli.codes import road_deck
from platecli.core.deck import Stiffener, Welds
from platecli.core.errors import Message
from platecli.core.model import Case
from platecli.core.names import Code, Shape, Use


def weld_corners(table: WeldsTable | None) -> dict[str, Welds]:
    """Each corner of the ranges, the softest first, by the words that name it; "" if there is no range."""
    ranges = {key: ends or (math.inf, math.inf) for key, ends in (table or WeldsTable()).stiffnesses.items()}
    corners = {}
    for corner in product(*ranges.values()):
        words = [
            f"{key} weld " + (f"{stiffness:g}" if math.isfinite(stiffness) else "rigid")
            for (key, (least, most)), stiffness in zip(ranges.items(), corner, strict=True)
            if least < most
        ]
        corners[", ".join(words)] = Welds(*(1000 * stiffness for stiffness in corner))
    return corners


def resolve_welds(table: WeldsTable | None, stiffener: Stiffener | None, notes: Notes) -> Welds:
    """The softest that they may be."""
    welds = next(iter(weld_corners(table).values()))
    if stiffener is not None and stiffener.shape is not Shape.WEB_CORE:
        if math.isfinite(welds.bottom):
            notes.refuse(Code.CONFLICT, "welds.bottom", "only a web-core deck has a bottom weld; remove it")
        if welds.top == 0 and not stiffener.closed:
            message = "an open stiffener on a hinge is a mechanism: it swings sideways; give the weld a stiffness"
            notes.refuse(Code.NO_SUPPORT, "welds.top", message)
        if table is None or table.top is None:
            notes.assume("welds are rigid (default)")
    return welds


def stake_welds(file: CaseFile, case: Case) -> Iterator[Message]:
    """A weld that is given a stiffness is taken to be a laser stake weld."""
    deck = case.deck
    if not (file.plate and file.stiffeners):
        return
    faces = {"top": file.plate.thickness, "bottom": file.stiffeners.bottom_thickness}
    for (side, face), stiffness in zip(faces.items(), deck.welds, strict=True):
        faults = []
        if case.fatigue:
            faults.append("Klostermann found these of practically no use in fatigue")
        if side == "top" and case.criteria.use is Use.ROAD_BRIDGE:
            faults.append("Klostermann holds a full weld obligatory there on a bridge")
        if face and face > road_deck.THICKEST_STAKED:
            faults.append(f"these reach through at most {road_deck.THICKEST_STAKED:g} mm, and the face has {face:g}")
        for fault in faults if 0 < stiffness < math.inf else ():
            message = f"the {side} weld has a stiffness, so it is a laser stake weld: {fault}"
            yield Message(Code.STAKE_WELD, message, f"welds.{side}")
