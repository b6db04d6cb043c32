"""The fatigue table and the combinations' passages, held against the deck and its traffic."""

from collections.abc import Iterator

from platecli.case.details import category_of, doubtful_details, spot_of
from platecli.case.notes import Notes
from platecli.case.periods import faults_of_period, surfacing_rigidity
from platecli.case.tables import CaseFile, DetailTable, FatigueTable
from platecli.codes import aashto
from platecli.core.deck import Deck
from platecli.core.model import Fatigue
from platecli.core.names import AT_CROSS_GIRDERS, Code, Curve, Detail, LimitState, Shape


def resolve_fatigue(file: CaseFile, deck: Deck, notes: Notes) -> Fatigue | None:
    table = file.fatigue
    for key, code, message in _faults_of_passages(file):
        notes.refuse(code, key, message)
    if table is None:
        return None
    for index, detail in enumerate(table.details):
        for key, code, message in _faults_of_detail(detail, table, deck):
            notes.refuse(code, f"fatigue.details[{index}].{key}", message)
    notes.assume(f"in fatigue, gamma_m is {table.gamma_m:g}")
    passages = sum(combination.passages or 0.0 for combination in file.combinations)
    return Fatigue(
        cycles=table.cycles or passages,
        gamma_m=table.gamma_m,
        details=tuple((detail.location, category_of(detail)) for detail in table.details),
        spots=tuple(spot_of(detail, file, deck) for detail in table.details),
        curve=table.curve,
        years=table.years,
        damage_so_far=table.damage_so_far,
        surfacing_rigidity=surfacing_rigidity(file.plate, deck, "fatigue", notes),
        only_listed=table.only_listed,
        doubtful=tuple(doubtful_details(table, file, deck)) if deck.stiffener else (),
    )


def _faults_of_passages(file: CaseFile) -> Iterator[tuple[str, Code, str]]:
    """Either every fatigue combination has its passages, or the table has the cycles for each."""
    listed = {f"combinations[{index}]": table for index, table in enumerate(file.combinations)}
    in_fatigue = {path: table for path, table in listed.items() if table.limit_state is LimitState.FATIGUE}
    for path in (path for path, table in listed.items() if table.passages and path not in in_fatigue):
        yield f"{path}.passages", Code.CONFLICT, 'passages are for fatigue; add limit_state = "fatigue" or remove them'
    for path, table in listed.items():
        yield from faults_of_period(table, path, file.fatigue)
    if file.fatigue is None:
        message = "a fatigue combination needs cycles and details; add a [fatigue] table"
        yield from ((f"{path}.limit_state", Code.MISSING_KEY, message) for path in in_fatigue)
    elif not any(table.passages for table in in_fatigue.values()):
        if file.fatigue.cycles is None:
            yield "fatigue.cycles", Code.MISSING_KEY, "cycles is missing; give it, or passages on each combination"
    elif file.fatigue.cycles:
        yield "fatigue.cycles", Code.CONFLICT, "the combinations have their own passages; remove cycles"
    else:
        message = "passages is missing, and another fatigue combination has it; give it on all or on none"
        yield from (
            (f"{path}.passages", Code.MISSING_KEY, message) for path, entry in in_fatigue.items() if not entry.passages
        )


def _faults_of_detail(detail: DetailTable, table: FatigueTable, deck: Deck) -> Iterator[tuple[str, Code, str]]:
    place = detail.location
    if deck.stiffener is None:
        yield "location", Code.CONFLICT, "the details lie on stiffeners, and this plate has none; remove [fatigue]"
    elif place is Detail.WEB_BOTTOM and deck.stiffener.shape is Shape.FLAT:
        yield "location", Code.CONFLICT, f'a flat bar has no bottom weld; use "{Detail.STIFFENER_FOOT}"'
    elif place in AT_CROSS_GIRDERS and len(deck.spans) == 1:
        yield "location", Code.CONFLICT, "a single span has no cross girder; give plate.spans, or another location"
    elif place is Detail.CUTOUT_EDGE and not deck.cutout:
        yield "location", Code.CONFLICT, "the girders have no cut-outs; add cutout to [girders], or remove this detail"
    elif place is Detail.GIRDER_FLANGE and not deck.has_girders:
        yield "location", Code.CONFLICT, "a rigid girder has no stress; give [girders] their profile"
    if isinstance(detail.category, str) and table.curve is not Curve.AASHTO:
        yield "category", Code.CONFLICT, f'a letter is AASHTO\'s; add curve = "{Curve.AASHTO}", or give a stress'
    elif not isinstance(detail.category, str) and table.curve is Curve.AASHTO:
        yield "category", Code.CONFLICT, f"AASHTO's categories are letters; use one of: {', '.join(aashto.LETTERS)}"
    if detail.throat and place not in (Detail.WEB_TOP, Detail.WEB_BOTTOM):
        yield "throat", Code.CONFLICT, f'a throat is for "{Detail.WEB_TOP}" or "{Detail.WEB_BOTTOM}"; remove it'
    start, end = deck.checked_spans[0][0] - deck.origin, deck.checked_spans[-1][1] - deck.origin
    if detail.x is not None and not start <= detail.x <= end:
        yield "x", Code.OFF_DECK, f"the detail is off the checked spans; give {start + 0:g} to {end:g} mm"
    if detail.y is not None and deck.endless:
        yield "y", Code.CONFLICT, "y needs a deck with sides; give plate.width"
    elif detail.y is not None and not 0 <= detail.y <= deck.width:
        yield "y", Code.OFF_DECK, f"the detail is off the deck; give 0 to {deck.width:g} mm"
