"""The deck as it was built: its members read again, without their corrosion and their gaugings."""

from collections.abc import Iterator
from itertools import product
from typing import TypeVar

from platecli.case.members import resolve_girder, resolve_pillar, resolve_stiffener
from platecli.case.tables import AnyGirderTable, CaseFile, LongitudinalGirderTable, PillarTable, ProfileTable
from platecli.core.deck import Deck, Girders, LongitudinalGirder, Pillar
from platecli.core.section import share_without_strakes

Member = TypeVar("Member", bound=ProfileTable | PillarTable)


def _new(table: Member) -> Member:
    return table.model_copy(update={"corrosion": 0.0, "gauged": None})  # type: ignore[return-value]


def as_built(deck: Deck, file: CaseFile) -> Deck:
    def girders(kind: Girders, table: AnyGirderTable | None) -> Girders:
        return kind._replace(profile=resolve_girder(_new(table), file.material, "")) if table else kind

    if deck.stiffener and file.stiffeners:
        deck = deck._replace(stiffener=resolve_stiffener(_new(file.stiffeners), file.material))
    strakes = zip(deck.strakes, file.plate.strakes if file.plate else (), strict=True)
    return deck._replace(
        thickness=(file.plate.thickness if file.plate else None) or 0.0,
        strakes=tuple(strake._replace(thickness=table.thickness) for strake, table in strakes),
        girders=deck.girders and girders(deck.girders, file.girders),
        end_girders=deck.end_girders and girders(deck.end_girders, file.end_girders),
        longitudinal_girders=tuple(
            LongitudinalGirder(y, girders(kind, table_at(y, file))) for y, kind in deck.longitudinal_girders
        ),
        pillars=tuple(
            pillar._replace(section=resolve_pillar(_new(table), file.material, ""))
            for pillar, table in pillars_with_tables(deck, file)
        ),
    )


def thinnest_plate(deck: Deck, file: CaseFile) -> tuple[float, bool]:
    """The thickness that a least one is held against, and whether that is gauged. Any other is as built."""
    if file.plate is None or file.plate.thickness is None:
        return 0.0, False
    plates = [(deck.thickness, True) if file.plate.gauged else (file.plate.thickness, False)]
    plates = plates if share_without_strakes(deck) > 0 else []
    for strake, table in zip(deck.strakes, file.plate.strakes, strict=True):
        is_gauged = bool(table.gauged or (file.plate.gauged and table.corrosion is None))
        plates.append((strake.thickness if is_gauged else table.thickness, is_gauged))
    return min(plates)


def table_at(y: float, file: CaseFile) -> LongitudinalGirderTable:
    return min(file.longitudinal_girders, key=lambda table: min(abs(y - line) for line in table.y))


def pillars_with_tables(deck: Deck, file: CaseFile) -> Iterator[tuple[Pillar, PillarTable]]:
    tables = (table for table in file.pillars for _ in product(table.x or [0.0], table.y))
    return zip(deck.pillars, tables, strict=True)
