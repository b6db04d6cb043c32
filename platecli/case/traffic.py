"""The fatigue table and the combinations' passages and periods, held against the deck and its traffic.

A period says whether a combination is past, how its traffic grows, and what surfacing it has.
"""

from collections.abc import Iterator

from platecli.case.details import category_of, doubtful_details, spot_of
from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CombinationTable, DetailTable, FatigueTable, PlateTable
from platecli.case.values import NONE
from platecli.codes import aashto
from platecli.core.deck import Deck
from platecli.core.loads import Period
from platecli.core.model import Fatigue
from platecli.core.names import AT_CROSS_GIRDERS, Code, Curve, Detail, LimitState, Shape

Fault = tuple[str, Code, str]  # the key, the code and the message
_LEAST_GROWTH = 0.1  # per cent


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
        surfacing_rigidity=_surfacing_rigidity(file.plate, deck, "fatigue", notes),
        only_listed=table.only_listed,
        doubtful=tuple(doubtful_details(table, file, deck)) if deck.stiffener else (),
    )


def plate_in(file: CaseFile, table: CombinationTable) -> PlateTable | None:
    """The plate's table, with the surfacing of a combination's period."""
    if table.surfacing is None or file.plate is None:
        return file.plate
    return file.plate.model_copy(update={"surfacing": None if table.surfacing == NONE else table.surfacing})


def period_of(table: CombinationTable, file: CaseFile, deck: Deck, notes: Notes) -> tuple[Period, float | None]:
    """The period of a fatigue combination; and its passages, with their growth."""
    rigidity = _surfacing_rigidity(plate_in(file, table), deck, table.name, notes) if table.surfacing else None
    period = Period(table.past, table.growth / 100, rigidity)
    years = file.fatigue and file.fatigue.years
    if not (table.growth and table.passages and years):
        return period, table.passages
    passages = table.passages * period.traffic(years) / years
    notes.assume(f"{table.name}: growth makes {passages:.4g} passages of {table.passages:.4g} at today's rate")
    return period, passages


def _surfacing_rigidity(plate: PlateTable | None, deck: Deck, when: str, notes: Notes) -> float:
    """The surfacing's rigidity over the plate's. The layer is not bonded, and has the plate's Poisson's ratio."""
    surfacing = plate and plate.surfacing
    if not (surfacing and surfacing.modulus and deck.plate_material):
        return 0.0
    ratio = surfacing.modulus / deck.material.youngs_modulus * (surfacing.thickness / deck.thickness) ** 3
    notes.assume(f"in {when} the surfacing bends with the plate, and is {ratio:.3g} times as stiff")
    return ratio


def _faults_of_passages(file: CaseFile) -> Iterator[Fault]:
    """Either every fatigue combination has its passages, or the table has the cycles for each."""
    listed = {f"combinations[{index}]": table for index, table in enumerate(file.combinations)}
    in_fatigue = {path: table for path, table in listed.items() if table.limit_state is LimitState.FATIGUE}
    for path in (path for path, table in listed.items() if table.passages and path not in in_fatigue):
        yield f"{path}.passages", Code.CONFLICT, 'passages are for fatigue; add limit_state = "fatigue" or remove them'
    for path, table in listed.items():
        yield from _faults_of_period(table, path, file.fatigue)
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


def _faults_of_period(table: CombinationTable, path: str, fatigue: FatigueTable | None) -> Iterator[Fault]:
    for key in (key for key in ("past", "growth", "surfacing") if getattr(table, key)):
        if table.limit_state is not LimitState.FATIGUE:
            yield f"{path}.{key}", Code.CONFLICT, f'{key} is for fatigue; add limit_state = "fatigue" or remove it'
        elif key != "surfacing" and not table.passages:
            yield f"{path}.passages", Code.MISSING_KEY, "passages is missing; the damage of each period adds by them"
    if table.growth and table.past:
        yield f"{path}.growth", Code.CONFLICT, "the past has all its passages counted; remove growth"
    elif table.growth and fatigue and not fatigue.years:
        yield "fatigue.years", Code.MISSING_KEY, "years is missing; growth needs the time that the passages stand for"
    elif 0 < table.growth < _LEAST_GROWTH:
        cause = f"{table.growth:g} is read as per cent, and could be {100 * table.growth:g} %"
        yield f"{path}.growth", Code.AMBIGUOUS, f"{cause}; give at least {_LEAST_GROWTH:g}, or leave it out"


def _faults_of_detail(detail: DetailTable, table: FatigueTable, deck: Deck) -> Iterator[Fault]:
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
