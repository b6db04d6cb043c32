"""Each vehicle of a fleet on each zone of a deck. A vehicle takes the place of one load of the case."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from platecli.case.overrides import apply_overrides
from platecli.case.presence import VEHICLE_KEYS
from platecli.case.rated import chosen_load
from platecli.case.reader import build_case
from platecli.case.sheet.rows import CaseRow, read_rows
from platecli.case.source import Source
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code, LoadType
from platecli.study.spectrum import as_one_traffic, summed_combinations
from platecli.study.tasks import Task, loaded, table_tasks

MAX_PAIRS = 200_000


class _Fleet(NamedTuple):
    base: Task  # with a name on the load
    vehicles: Sequence[tuple[CaseRow, Source]] = ()  # each row, with the source that it changes
    load: int = 0  # the index of the load that they replace
    summed: Sequence[int] = ()  # the indices of the combinations whose passages they give


def fleet_tasks(bases: Sequence[Task], table: str | None, fleet: str) -> list[Task]:
    """A task for each vehicle, zone by zone. Without a table, each case is one zone."""
    tasks: list[Task] = []
    for base in map(loaded, bases):
        try:
            base, vehicles, load, summed = _read_fleet(base, fleet) if base.source else _Fleet(base)
        except CaseError as error:
            base, vehicles, load, summed = _Fleet(base._replace(errors=error.errors))
        zones = table_tasks([base], table, prefixed=len(bases) > 1) if table and vehicles else [base]
        if len(tasks) + len(zones) * len(vehicles) > MAX_PAIRS:
            raise refusal(Code.TOO_LARGE, f"there are more than {MAX_PAIRS} pairs of vehicle and zone; split the fleet")
        for zone in zones:
            pairs = [_pair(zone, *vehicle) for vehicle in vehicles] or [base]
            tasks += as_one_traffic(pairs, load, summed) if summed else pairs
    return tasks


def _read_fleet(base: Task, fleet: str) -> _Fleet:
    """The fleet's rows, held against the case.

    A row that gives a type or a model describes a whole vehicle, so it keeps only the load's place and factor.
    """
    assert base.source is not None
    loads = build_case(base.source, base.overrides).inputs["loads"]
    index = chosen_load(loads, base.load)
    named = base.source.tables["loads"][index] | {"name": loads[index]["name"]}
    source = _with_load(base.source, index, named)
    bare = {key: value for key, value in named.items() if key not in VEHICLE_KEYS} | {"type": str(LoadType.VEHICLE)}
    bare_source = _with_load(base.source, index, bare)
    tables = apply_overrides(source.tables, base.overrides)[0]
    rows = read_rows(fleet, tables, within=f"loads.{index}")

    def vehicle(row: CaseRow) -> tuple[CaseRow, Source]:
        is_whole = any(f"loads[{index}].{key}" in row.columns for key in ("type", "model", "wheels"))
        kept = bare if is_whole else named
        return row._replace(warnings=tuple(_of_use(row, kept))), bare_source if is_whole else source

    summed = summed_combinations(rows, tables, index)
    return _Fleet(base._replace(source=source, load=named["name"]), list(map(vehicle, rows)), index, summed)


def _with_load(source: Source, index: int, load: dict[str, Any]) -> Source:
    loads = [load if number == index else other for number, other in enumerate(source.tables["loads"])]
    return source._replace(tables=source.tables | {"loads": loads})


def _of_use(row: CaseRow, kept: dict[str, Any]) -> Iterator[Message]:
    """An empty cell says nothing where the load has no such key, as each kind of vehicle has its own."""
    for warning in row.warnings:
        key = (warning.key or "").rpartition(".")[2]
        if warning.code is not Code.EMPTY_CELL or key not in VEHICLE_KEYS or (key in kept and key != "type"):
            yield warning


def _pair(zone: Task, vehicle: CaseRow, source: Source) -> Task:
    conflict = "the fleet gives this, and so does the table or --set; keep one"
    return zone.with_overrides(vehicle.overrides, conflict)._replace(source=source, vehicle=vehicle)
