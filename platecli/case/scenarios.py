"""The load and combination tables as scenarios: factored loads that act together."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations, product
from typing import NamedTuple

from platecli.case.notes import Notes
from platecli.case.placing import place_distributed, place_wheels, widened
from platecli.case.tables import CombinationTable, GlobalStressTable, LoadTable, WeldsTable
from platecli.case.validate import Validated
from platecli.case.vehicles import Wheels, resolve_wheels
from platecli.case.welds import weld_corners
from platecli.case.words import quote, suggestion
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Load, Scenario, parked
from platecli.core.model import WheelLoad
from platecli.core.names import Code, LimitState, LoadType

MAX_MOVING = 8
_ROUNDING = 1.001  # mm: positions that touch may overlap by this, once they are copied from the table
_DISTRIBUTED = (LoadType.PRESSURE, LoadType.SELF_WEIGHT, LoadType.LINE)


class Loading(NamedTuple):
    deck: Deck | None  # now with its width
    loads: tuple[Load, ...]
    scenarios: tuple[Scenario, ...]
    road: bool
    combination_of: Mapping[str, int] = {}  # each scenario's index among the combinations, by its name
    wheel_loads: tuple[WheelLoad, ...] = ()


def resolve_loading(valid: Validated, deck: Deck | None, scales: Mapping[str, float], notes: Notes) -> Loading:
    tables, names = valid.loads, _names(valid.loads, notes)
    wheels: dict[str, Wheels] = {}
    for index, table in tables.items():
        name, path = names[index], f"loads[{index}]"
        if table.type not in _DISTRIBUTED:
            with notes.collecting(path):
                wheels[name] = resolve_wheels(table, name, path, valid.file.plate, notes, scales.get(name, 1.0))
    if not valid.broken & {"loads", "combinations"}:
        _check_combinations(valid.file.combinations, tables, names, notes)
        _check_mixes(valid.file.combinations, tables, names, notes)
    road = any(vehicle.road for vehicle in wheels.values())
    if deck is None:
        return Loading(None, (), (), road)
    groups = [list(combination.factors) for combination in valid.file.combinations] or [[name] for name in wheels]
    deck, loads = _place(deck, tables, names, wheels, groups, notes)
    loads |= {name: loads[name].scaled(scales[name]) for name in scales.keys() & loads.keys() - wheels.keys()}
    if notes.errors:
        return Loading(deck, (), (), road)
    wheel_loads = tuple(WheelLoad(name, vehicle.whole) for name, vehicle in wheels.items())
    listed = valid.file.combinations
    in_service = {name for table in listed if table.limit_state in (None, LimitState.SERVICE) for name in table.factors}
    scenarios = []
    combination_of: dict[str, int] = {}
    for index, combination in enumerate(listed):
        path = f"combinations[{index}]"
        corners = _corners(combination, _scenario(combination, path, loads, in_service, notes), notes)
        for scenario in _with_each_weld(corners, valid.file.welds):
            if combination_of.setdefault(scenario.name, index) != index:
                notes.refuse(Code.CONFLICT, f"{path}.name", f"{quote(scenario.name)} is used twice; rename one")
            scenarios.append(scenario)
    alone = _with_each_weld((Scenario(name, (load,)) for name, load in loads.items()), valid.file.welds)
    return Loading(deck, tuple(loads.values()), tuple(scenarios or alone), road, combination_of, wheel_loads)


def _place(
    deck: Deck,
    tables: Mapping[int, LoadTable],
    names: Mapping[int, str],
    wheels: Mapping[str, Wheels],
    groups: Sequence[Sequence[str]],
    notes: Notes,
) -> tuple[Deck, dict[str, Load]]:
    free_y, loads = None, {}
    if deck.endless:
        deck, free_y = widened(deck, [[wheels[name] for name in group if name in wheels] for group in groups], notes)
    for index, table in tables.items():
        name, path = names[index], f"loads[{index}]"
        with notes.collecting(path):
            if deck.endless and table.y is not None:
                notes.refuse(Code.CONFLICT, f"{path}.y", "y needs a deck with sides; give plate.width or remove y")
            elif table.type in _DISTRIBUTED:
                loads[name] = place_distributed(table, name, path, deck, notes)
            elif name in wheels:
                loads[name] = place_wheels(table, name, path, wheels[name], deck, free_y, notes)
    return deck, loads


def _names(tables: Mapping[int, LoadTable], notes: Notes) -> dict[int, str]:
    """Each load's name: its own, else its model or type, numbered where several share that."""
    bare = {index: table.name or table.model or str(table.type) for index, table in tables.items()}
    counts = Counter(bare.values())
    names = {i: name if tables[i].name or counts[name] == 1 else f"{name}-{i + 1}" for i, name in bare.items()}
    _check_unique(names, "loads", notes)
    return names


def _check_unique(names: Mapping[int, str], path: str, notes: Notes) -> None:
    seen = set()
    for index, name in names.items():
        if name in seen:
            notes.refuse(Code.CONFLICT, f"{path}[{index}].name", f"{quote(name)} is used twice; rename one")
        seen.add(name)


def _check_combinations(
    listed: Sequence[CombinationTable], tables: Mapping[int, LoadTable], names: Mapping[int, str], notes: Notes
) -> None:
    if not listed:
        _check_meant_apart(tables, names, notes)
        return
    _check_unique({index: table.name for index, table in enumerate(listed)}, "combinations", notes)
    for index, combination in enumerate(listed):
        for name in (name for name in combination.factors if name not in names.values()):
            message = f"no load is named {quote(name)}; {suggestion(name, names.values())}"
            notes.refuse(Code.UNKNOWN_NAME, f"combinations[{index}].factors.{name}", message)
    for index, name in names.items():
        if not any(name in combination.factors for combination in listed):
            message = f"{quote(name)} is in no combination and would not be checked; add it to one or remove it"
            notes.refuse(Code.NEEDS_COMBINATION, f"loads[{index}]", message)


def _check_mixes(
    listed: Sequence[CombinationTable], tables: Mapping[int, LoadTable], names: Mapping[int, str], notes: Notes
) -> None:
    """A mix of lorries has no one position, so it can neither stand nor pass beside another vehicle."""
    vehicles = {names[index] for index, table in tables.items() if table.type not in _DISTRIBUTED}
    for index, name in ((index, names[index]) for index, table in tables.items() if table.mix):
        if not listed:
            message = 'a mix of lorries is for fatigue; add a combination of it with limit_state = "fatigue"'
            notes.refuse(Code.NEEDS_COMBINATION, f"loads[{index}].mix", message)
        for number, one in enumerate(listed):
            if name in one.factors and (
                one.limit_state is not LimitState.FATIGUE or len(vehicles & {*one.factors}) > 1
            ):
                message = (
                    f'{quote(name)} is a mix of lorries; give it a combination of its own, with limit_state = "fatigue"'
                )
                notes.refuse(Code.CONFLICT, f"combinations[{number}].factors.{name}", message)


def _check_meant_apart(tables: Mapping[int, LoadTable], names: Mapping[int, str], notes: Notes) -> None:
    fixed = [
        load for load in tables.values() if load.x and load.y and load.x[0] == load.x[1] and load.y[0] == load.y[1]
    ]
    if len(tables) < 2 or (len(fixed) < 2 and all(load.type not in _DISTRIBUTED for load in tables.values())):
        return
    quoted = [json.dumps(name, ensure_ascii=False) for name in names.values()]
    together = ", ".join(f"{name} = 1" for name in quoted)
    message = (
        "these loads may be meant to act together or in turn; say which with combinations. Together:\n"
        f'[[combinations]]\nname = "all"\nfactors = {{ {together} }}\n'
        f"In turn, one for each load:\n[[combinations]]\nname = {quoted[0]}\nfactors = {{ {quoted[0]} = 1 }}"
    )
    notes.refuse(Code.NEEDS_COMBINATION, "loads[1]", message)


def _corners(table: CombinationTable, scenario: Scenario, notes: Notes) -> Iterator[Scenario]:
    """The scenario at each corner of the ranges of its global stress, which its name then gives.

    In fatigue there is one scenario, and its global stress is the range that a passage adds.
    """
    ranges = dict(table.global_stress or GlobalStressTable())
    if table.limit_state is LimitState.FATIGUE:
        stress = GlobalStress(*(most - least or abs(most) for least, most in ranges.values()))
        if added := [f"{size:g} MPa in {axis}" for axis, size in zip("xy", stress, strict=False) if size]:
            notes.assume(f"{table.name}: each passage adds a global stress range of {' and '.join(added)}")
        yield scenario._replace(global_stress=stress, passages=table.passages)
        return
    for corner in dict.fromkeys(product(*ranges.values())):
        stress = GlobalStress(*corner)
        varied = [f"{key} = {getattr(stress, key):+g}" for key, (least, most) in ranges.items() if least < most]
        name = f"{table.name} ({', '.join(varied)})" if varied else table.name
        if any(stress):
            notes.assume(f"{name}: the global stress is {stress.in_words}")
        yield scenario._replace(name=name, global_stress=stress)


def _with_each_weld(scenarios: Iterable[Scenario], table: WeldsTable | None) -> Iterator[Scenario]:
    """Each scenario at each corner of the ranges of the welds' stiffness, which its name then gives."""
    for scenario, (words, welds) in product(scenarios, weld_corners(table).items()):
        yield scenario._replace(name=f"{scenario.name} ({words})", welds=welds) if words else scenario


def _scenario(
    table: CombinationTable, path: str, loads: Mapping[str, Load], in_service: Set[str], notes: Notes
) -> Scenario:
    scenario = Scenario(table.name, tuple(loads[name].scaled(factor) for name, factor in table.factors.items()))
    if table.limit_state is not None:
        scenario = scenario._replace(limit_states=(table.limit_state,))
    if table.limit_state is LimitState.ULTIMATE and not table.factors.keys() <= in_service:
        scenario = scenario._replace(unfactored=tuple(loads[name] for name in table.factors))
    if sum(load.moves for load in scenario.vehicles) > MAX_MOVING:
        notes.refuse(Code.TOO_LARGE, f"{path}.factors", f"more than {MAX_MOVING} loads move at once; fix some in place")
    for first, second in combinations([parked(load) for load in scenario.vehicles if not load.moves], 2):
        if any(one.overlaps(other, by=_ROUNDING) for one in first.tyres for other in second.tyres):
            message = f"the prints of {quote(first.load.name)} and {quote(second.load.name)} overlap; move one"
            notes.refuse(Code.CONFLICT, f"{path}.factors", message)
    return scenario
