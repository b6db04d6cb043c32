"""The period of a fatigue combination: whether it is past, how its traffic grows, and its own surfacing."""

from collections.abc import Iterator

from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CombinationTable, FatigueTable, PlateTable
from platecli.case.values import NONE
from platecli.core.deck import Deck
from platecli.core.loads import Period
from platecli.core.names import Code, LimitState

_LEAST_GROWTH = 0.1  # per cent


def plate_in(file: CaseFile, table: CombinationTable) -> PlateTable | None:
    """The plate's table, with the surfacing of a combination's period."""
    if table.surfacing is None or file.plate is None:
        return file.plate
    return file.plate.model_copy(update={"surfacing": None if table.surfacing == NONE else table.surfacing})


def period_of(table: CombinationTable, file: CaseFile, deck: Deck, notes: Notes) -> tuple[Period, float | None]:
    """The period of a fatigue combination; and its passages, with their growth."""
    rigidity = surfacing_rigidity(plate_in(file, table), deck, table.name, notes) if table.surfacing else None
    period = Period(table.past, table.growth / 100, rigidity)
    years = file.fatigue and file.fatigue.years
    if not (table.growth and table.passages and years):
        return period, table.passages
    passages = table.passages * period.traffic(years) / years
    notes.assume(f"{table.name}: growth makes {passages:.4g} passages of {table.passages:.4g} at today's rate")
    return period, passages


def surfacing_rigidity(plate: PlateTable | None, deck: Deck, when: str, notes: Notes) -> float:
    """The surfacing's rigidity over the plate's. The layer is not bonded, and has the plate's Poisson's ratio."""
    surfacing = plate and plate.surfacing
    if not (surfacing and surfacing.modulus and deck.plate_material):
        return 0.0
    ratio = surfacing.modulus / deck.material.youngs_modulus * (surfacing.thickness / deck.thickness) ** 3
    notes.assume(f"in {when} the surfacing bends with the plate, and is {ratio:.3g} times as stiff")
    return ratio


def faults_of_period(
    table: CombinationTable, path: str, fatigue: FatigueTable | None
) -> Iterator[tuple[str, Code, str]]:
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
