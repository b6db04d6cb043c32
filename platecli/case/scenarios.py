"""The load and combination tables as scenarios: factored loads that act together."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from platecli.case.combinations import Combiner, Given
from platecli.case.load_tables import LoadTable
from platecli.case.notes import Notes
from platecli.case.placing import place_distributed, place_wheels, widened
from platecli.case.road import in_lanes, on_carriageway
from platecli.case.tables import CaseFile, CombinationTable, PlateTable
from platecli.case.validate import Validated
from platecli.case.vehicles import Wheels, resolve_wheels
from platecli.case.words import quote, suggestion
from platecli.core.deck import Deck
from platecli.core.loads import Load, Scenario
from platecli.core.model import WheelLoad
from platecli.core.names import Code, LimitState, LoadType

_DISTRIBUTED = (LoadType.PRESSURE, LoadType.SELF_WEIGHT, LoadType.LINE)


class _NamedLoad(NamedTuple):
    """A load's table, with its name in the results and its key in the file."""

    table: LoadTable
    name: str
    path: str


class Loading(NamedTuple):
    deck: Deck | None  # now with its width
    loads: tuple[Load, ...]
    scenarios: tuple[Scenario, ...]
    road: bool
    combination_of: Mapping[str, int] = {}  # each scenario's index among the combinations, by its name
    wheel_loads: tuple[WheelLoad, ...] = ()
    given: Mapping[str, Given] = {}

    def table_of(self, scenario: Scenario, file: CaseFile) -> CombinationTable | None:
        """The combination that a scenario comes from, if the case has any."""
        return file.combinations[self.combination_of[scenario.name]] if file.combinations else None


def resolve_loading(
    valid: Validated, deck: Deck | None, scales: Mapping[str, float], notes: Notes, folder: Path
) -> Loading:
    """A table of traffic is sought from the `folder`."""
    file = valid.file
    tables = valid.loads if "lanes" in valid.broken else in_lanes(valid.loads, file.lanes, notes)
    named = _named(tables, notes)

    def wheels_of(load: _NamedLoad, plate: PlateTable | None) -> Wheels:
        return resolve_wheels(*load, plate, notes, scales.get(load.name, 1.0), folder)

    wheels: dict[str, Wheels] = {}
    for load in named:
        if load.table.type not in _DISTRIBUTED:
            with notes.collecting(load.path):
                wheels[load.name] = wheels_of(load, file.plate)
    listed = file.combinations
    if not valid.broken & {"loads", "combinations"}:
        listed = _confined(listed, named, notes)
        _check_combinations(listed, named, notes)
        _check_mixes(listed, named, notes)
    road = any(vehicle.road for vehicle in wheels.values())
    if deck is None:
        return Loading(None, (), (), road)
    groups = [list(combination.factors) for combination in listed] or [[name] for name in wheels]
    deck, loads = _place(deck, named, wheels, groups, notes)
    loads |= {name: loads[name].scaled(scales[name]) for name in scales.keys() & loads.keys() - wheels.keys()}
    given = {}
    for load in (load for load in named if load.name in loads):
        table, name, path = load
        with notes.collecting(path):
            parts = on_carriageway(table, loads[name], path, deck, notes) if table.carriageway else (loads[name],)
            given[name] = Given(table, path, parts, wheels.get(name), partial(wheels_of, load))
            for part in (part for part in parts[1:] if part.name in loads):
                notes.refuse(Code.CONFLICT, f"{path}.name", f"another load is named {quote(part.name)}; rename one")
    if notes.errors:
        return Loading(deck, (), (), road)
    in_service = {name for table in listed if table.limit_state in (None, LimitState.SERVICE) for name in table.factors}
    scenarios, combination_of = _scenarios(Combiner(file, deck, given, in_service, notes), listed)
    wheel_loads = tuple(WheelLoad(name, vehicle.whole, vehicle.tyres) for name, vehicle in wheels.items())
    return Loading(deck, tuple(loads.values()), tuple(scenarios), road, combination_of, wheel_loads, given)


def _scenarios(combiner: Combiner, listed: Sequence[CombinationTable]) -> tuple[list[Scenario], dict[str, int]]:
    """The scenarios, with the index of each one's combination, by its name."""
    if not listed:
        return [scenario for name in combiner.given for scenario in combiner.alone(name)], {}
    scenarios = []
    combination_of: dict[str, int] = {}
    for index, combination in ((index, table) for index, table in enumerate(listed) if table.factors):
        path = f"combinations[{index}]"
        with combiner.notes.collecting(path):
            for scenario in combiner.scenarios(combination, path):
                if combination_of.setdefault(scenario.name, index) != index:
                    message = f"{quote(scenario.name)} is used twice; rename one"
                    combiner.notes.refuse(Code.CONFLICT, f"{path}.name", message)
                scenarios.append(scenario)
    return scenarios, combination_of


def known_combinations(wanted: Sequence[str], listed: Sequence[CombinationTable], key: str, notes: Notes) -> set[str]:
    """The names that a load or a rule is confined to."""
    names = [table.name for table in listed]
    for name in (name for name in wanted if name not in names):
        remedy = suggestion(name, names) if names else "add [[combinations]], or remove this"
        notes.refuse(Code.UNKNOWN_NAME, key, f"no combination is named {quote(name)}; {remedy}")
    return set(wanted)


def _confined(listed: list[CombinationTable], named: Sequence[_NamedLoad], notes: Notes) -> list[CombinationTable]:
    """The combinations, without each load that is confined to others."""
    allowed = {
        name: known_combinations(table.combinations, listed, f"{path}.combinations", notes)
        for table, name, path in named
        if table.combinations
    }
    confined = []
    for table in listed:
        absent = [name for name in table.factors if name in allowed and table.name not in allowed[name]]
        for name in absent:
            notes.assume(f"{name} is left out of {table.name}, as it is confined to other combinations")
        factors = {name: factor for name, factor in table.factors.items() if name not in absent}
        confined.append(table.model_copy(update={"factors": factors}) if absent else table)
    return confined


def _place(
    deck: Deck, named: Sequence[_NamedLoad], wheels: Mapping[str, Wheels], groups: Sequence[Sequence[str]], notes: Notes
) -> tuple[Deck, dict[str, Load]]:
    free_y, loads = None, {}
    if deck.endless:
        deck, free_y = widened(deck, [[wheels[name] for name in group if name in wheels] for group in groups], notes)
    for table, name, path in named:
        with notes.collecting(path):
            if deck.endless and table.y is not None:
                notes.refuse(Code.CONFLICT, f"{path}.y", "y needs a deck with sides; give plate.width or remove y")
            elif table.type in _DISTRIBUTED:
                loads[name] = place_distributed(table, name, path, deck, notes)
            elif name in wheels:
                loads[name] = place_wheels(table, name, path, wheels[name], deck, free_y, notes)
    return deck, loads


def _named(tables: Mapping[int, LoadTable], notes: Notes) -> list[_NamedLoad]:
    """Each load with its name: the stated one, else its model or type, numbered where several share that."""
    bare = {index: table.name or table.model or str(table.type) for index, table in tables.items()}
    counts = Counter(bare.values())
    names = {i: name if tables[i].name or counts[name] == 1 else f"{name}-{i + 1}" for i, name in bare.items()}
    _check_unique(names, "loads", notes)
    return [_NamedLoad(table, names[index], f"loads[{index}]") for index, table in tables.items()]


def _check_unique(names: Mapping[int, str], path: str, notes: Notes) -> None:
    seen = set()
    for index, name in names.items():
        if name in seen:
            notes.refuse(Code.CONFLICT, f"{path}[{index}].name", f"{quote(name)} is used twice; rename one")
        seen.add(name)


def _check_combinations(listed: Sequence[CombinationTable], named: Sequence[_NamedLoad], notes: Notes) -> None:
    if not listed:
        _check_meant_apart(named, notes)
        return
    _check_unique({index: table.name for index, table in enumerate(listed)}, "combinations", notes)
    names = [load.name for load in named]
    for index, combination in enumerate(listed):
        for name in (name for name in combination.factors if name not in names):
            message = f"no load is named {quote(name)}; {suggestion(name, names)}"
            notes.refuse(Code.UNKNOWN_NAME, f"combinations[{index}].factors.{name}", message)
    for _, name, path in named:
        if not any(name in combination.factors for combination in listed):
            message = f"{quote(name)} is in no combination and would not be checked; add it to one or remove it"
            notes.refuse(Code.NEEDS_COMBINATION, path, message)


def _check_mixes(listed: Sequence[CombinationTable], named: Sequence[_NamedLoad], notes: Notes) -> None:
    """A mix of lorries has no one position, so it can neither stand nor pass beside another vehicle."""
    vehicles = {load.name for load in named if load.table.type not in _DISTRIBUTED}
    for table, name, path in (load for load in named if load.table.mix or load.table.table):
        if not listed:
            message = 'a mix of lorries is for fatigue; add a combination of it with limit_state = "fatigue"'
            notes.refuse(Code.NEEDS_COMBINATION, f"{path}.{'mix' if table.mix else 'table'}", message)
        for number, entry in enumerate(listed):
            is_alone = len(vehicles & {*entry.factors}) <= 1
            if name in entry.factors and not (entry.limit_state is LimitState.FATIGUE and is_alone):
                remedy = 'give it a combination of its own, with limit_state = "fatigue"'
                message = f"{quote(name)} is a mix of lorries; {remedy}"
                notes.refuse(Code.CONFLICT, f"combinations[{number}].factors.{name}", message)


def _check_meant_apart(named: Sequence[_NamedLoad], notes: Notes) -> None:
    fixed = [load for load in named if load.table.is_fixed]
    if len(named) < 2 or (len(fixed) < 2 and all(load.table.type not in _DISTRIBUTED for load in named)):
        return
    quoted = [json.dumps(load.name, ensure_ascii=False) for load in named]
    together = ", ".join(f"{name} = 1" for name in quoted)
    message = (
        "these loads may be meant to act together or in turn; say which with combinations. Together:\n"
        f'[[combinations]]\nname = "all"\nfactors = {{ {together} }}\n'
        f"In turn, one for each load:\n[[combinations]]\nname = {quoted[0]}\nfactors = {{ {quoted[0]} = 1 }}"
    )
    notes.refuse(Code.NEEDS_COMBINATION, "loads[1]", message)
