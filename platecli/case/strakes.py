"""The plate's strakes."""

from platecli.case.girders import on_the_grid
from platecli.case.members import material_of
from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, PlateTable, StrakeTable
from platecli.case.wastage import check_wastage, loss_of
from platecli.core.deck import Deck, Strake
from platecli.core.errors import refusal
from platecli.core.names import Code

_NARROWEST = 20.0  # mm, of a strake and of what it leaves of the plate


def _net_thickness(strake: StrakeTable, plate: PlateTable, path: str) -> float:
    """One that says nothing of its wastage has the plate's, or has lost as much as the plate is gauged to."""
    if strake.corrosion is None and strake.gauged is None:
        as_plate = loss_of(plate, plate.thickness or 0.0) if plate.gauged else plate.corrosion
        strake = strake.model_copy(update={"corrosion": as_plate})
    check_wastage(strake, path, strake.thickness)
    return strake.thickness - loss_of(strake, strake.thickness)


def with_strakes(deck: Deck, file: CaseFile, plate: PlateTable, notes: Notes) -> Deck:
    """They keep the order of the file."""
    strakes: list[Strake] = []
    for index, table in enumerate(plate.strakes):
        path = f"plate.strakes[{index}]"
        with notes.collecting(path):
            low, high = (_on_a_fold(deck, y) for y in table.y)
            _check_place(deck, low, high, strakes, f"{path}.y")
            net = _net_thickness(table, plate, path)
            if net > deck.ribs.spacing / 3 or net > deck.ribs.height:
                message = f"{net:g} mm over stiffeners at {deck.ribs.spacing:g} mm is a block; check the units"
                raise refusal(Code.OUT_OF_RANGE, message, f"{path}.thickness")
            material = material_of(table, file.material, table.thickness, path)
            strakes.append(Strake((low, high), net, material))
            notes.assume(
                f"from y = {low:g} to {high:g} mm the plate is {net:g} mm net, fy {material.yield_strength:g} MPa"
            )
    return deck._replace(strakes=tuple(strakes))


def _on_a_fold(deck: Deck, y: float) -> float:
    """A butt within half a web's thickness of its line lies on that web."""
    y = on_the_grid(deck, y)
    return next((fold for fold in deck.folds if abs(fold - y) < deck.ribs.thickness / 2), y)


def _check_place(deck: Deck, low: float, high: float, earlier: list[Strake], key: str) -> None:
    if low < 0 or high > deck.width:
        raise refusal(Code.OFF_DECK, f"the strake is off the deck; give 0 to {deck.width:g} mm", key)
    if high - low < _NARROWEST:
        raise refusal(Code.OUT_OF_RANGE, f"the strake is only {high - low:g} mm wide; check the units", key)
    for (start, end), _, _ in earlier:
        overlap = min(high, end) - max(low, start)
        if overlap > 0:
            raise refusal(Code.CONFLICT, f"this overlaps the strake from {start:g} to {end:g} mm; trim one", key)
        if -_NARROWEST < overlap < 0:
            message = f"this leaves a gap of {-overlap:g} mm to the strake from {start:g} to {end:g} mm; close it"
            raise refusal(Code.CONFLICT, message, key)
