"""Each combination as scenarios: one for each corner of its ranges, and for each sense of its accelerations."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations, product
from typing import NamedTuple

from platecli.case import sea
from platecli.case.load_tables import LoadTable
from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CombinationTable, GlobalStressTable, PlateTable, WeldsTable
from platecli.case.traffic import period_of, plate_in
from platecli.case.values import PartFactors
from platecli.case.vehicles import Wheels
from platecli.case.welds import weld_corners
from platecli.case.words import quote
from platecli.codes import dnv
from platecli.core.deck import Deck
from platecli.core.errors import refusal
from platecli.core.loads import Acceleration, GlobalStress, Load, Scenario, parked
from platecli.core.names import Code, LimitState, Motions

MAX_MOVING = 8
_ROUNDING = 1.001  # mm: positions that touch may overlap by this, once they are copied from the table


class Given(NamedTuple):
    """One load of the case, placed on the deck."""

    table: LoadTable
    path: str
    parts: tuple[Load, ...]  # the load itself; or on a carriageway, its lanes and its spread load
    wheels: Wheels | None
    on_plate: Callable[[PlateTable | None], Wheels]  # its wheels under another surfacing


class Combiner(NamedTuple):
    file: CaseFile
    deck: Deck
    given: Mapping[str, Given]  # by name
    in_service: Set[str]  # the loads that a combination has in service
    notes: Notes

    def alone(self, name: str) -> Iterator[Scenario]:
        """A load of a case without combinations."""
        layouts = self._lane_layouts(CombinationTable(name=name, factors={name: 1.0}), "loads")
        return _with_each_weld(layouts, self.file.welds)

    def scenarios(self, table: CombinationTable, path: str) -> Iterator[Scenario]:
        at_sea = [at_sea for layout in self._lane_layouts(table, path) for at_sea in self._at_sea(table, path, layout)]
        corners = (corner for scenario in at_sea for corner in _corners(table, scenario, self.notes))
        return _with_each_weld(corners, self.file.welds)

    def _lane_layouts(self, table: CombinationTable, path: str) -> Iterator[Scenario]:
        """The other lanes keep the first from some places on their carriageway, so it is also checked alone."""
        scenario = self._scenario(table, path)
        yield scenario
        laid_out = [self.given[name].parts for name in table.factors if self.given[name].table.carriageway]
        if beside := {part.name for parts in laid_out for part in parts[1:-1]}:
            loads, unfactored = (
                tuple(load for load in group if load.name not in beside)
                for group in (scenario.loads, scenario.unfactored)
            )
            yield scenario._replace(name=f"{scenario.name} (one tandem)", loads=loads, unfactored=unfactored)

    def _parts(self, name: str, table: CombinationTable) -> tuple[Load, ...]:
        given = self.given[name]
        if table.surfacing is None or given.wheels is None:
            return given.parts
        wheels = given.on_plate(plate_in(self.file, table))
        return (given.parts[0]._replace(layouts=wheels.layouts, lorries=wheels.lorries, leading=wheels.leading),)

    def _scenario(self, table: CombinationTable, path: str) -> Scenario:
        loads: list[Load] = []
        for name, factor in table.factors.items():
            if table.limit_state is LimitState.FATIGUE and self.given[name].table.carriageway:
                message = "in fatigue one vehicle passes at a time; use a fatigue model, with a y for its lane"
                raise refusal(Code.CONFLICT, message, f"{path}.factors.{name}")
            loads += _factored(self._parts(name, table), factor, f"{path}.factors.{name}")
        scenario = Scenario(table.name, tuple(loads))
        if table.limit_state is not None:
            scenario = scenario._replace(limit_states=(table.limit_state,))
        if table.limit_state is LimitState.FATIGUE:
            period, passages = period_of(table, self.file, self.deck, self.notes)
            scenario = scenario._replace(period=period, passages=passages)
        if table.limit_state is LimitState.ULTIMATE and not table.factors.keys() <= self.in_service:
            bare = (part for name in table.factors for part in self.given[name].parts)
            scenario = scenario._replace(unfactored=tuple(bare))
        _check_room(scenario, f"{path}.factors")
        return scenario

    def _at_sea(self, table: CombinationTable, path: str, scenario: Scenario) -> list[Scenario]:
        """The load cases at sea, without the cases that only give the loads of another, or a share of them."""
        if table.acceleration is None:
            return [scenario]
        if table.limit_state is LimitState.FATIGUE:
            raise refusal(Code.CONFLICT, "fatigue counts passages, and no waves; remove this", f"{path}.acceleration")
        cases = {}
        with self.notes.collecting(f"{path}.acceleration"):
            cases = sea.load_cases(table.acceleration, self.file.ship)
            self._describe(table, cases)
        distinct: dict[tuple[float, ...], tuple[str, Scenario]] = {}
        pulls: dict[str, float] = {}
        for words, acceleration in sorted(cases.items(), key=lambda case: -case[1].z):
            loads, unfactored = (
                [self._accelerated(load, acceleration) for load in group]
                for group in (scenario.loads, scenario.unfactored)
            )
            pulls |= {load.load.name: max(load.pull, pulls.get(load.load.name, 0.0)) for load in loads}
            version = scenario._replace(
                loads=tuple(load.load for load in loads),
                unfactored=tuple(factored.load for factored in unfactored),
                acceleration=acceleration,
            )
            distinct.setdefault(_proportions(version), (words, version))
        for name in (name for name, pull in pulls.items() if pull > 0):
            message = (
                f"{table.name}: a wheel of {name} lifts, and pulls on its lashing with {pulls[name] / 1000:.3g} kN"
            )
            self.notes.warn(Code.UPLIFT, f"{path}.acceleration", message)
        if len(distinct) == 1:
            return [version for _, version in distinct.values()]
        return [version._replace(name=f"{scenario.name} ({words})") for words, version in distinct.values()]

    def _describe(self, table: CombinationTable, cases: Mapping[str, Acceleration]) -> None:
        for words, (x, y, z) in cases.items():
            if x >= 0 and y >= 0:
                case = f", {words.partition(' +')[0]}" if isinstance(table.acceleration, Motions) else ""
                sizes = f"±{x:.3g} along, ±{y:.3g} across and {z:.3g} m/s2 on top of gravity"
                self.notes.assume(f"{table.name}{case}: the accelerations are {sizes}")
        if table.acceleration is Motions.CSS:
            self.notes.assume("the CSS Code's vertical acceleration acts with the longitudinal; that is unconfirmed")
        if table.acceleration is Motions.DNV and self.file.ship:
            ship = sea.dnv_ship(self.file.ship)
            roll, pitch = dnv.roll(ship), dnv.pitch(ship)
            self.notes.assume(
                f"with GM {ship.metacentric_height:.3g} m and {'a' if ship.has_bilge_keel else 'no'} bilge keel,"
                f" the ship rolls {math.degrees(roll.angle):.3g}° in {roll.period:.3g} s,"
                f" and pitches {math.degrees(pitch.angle):.3g}° in {pitch.period:.3g} s"
            )

    def _accelerated(self, load: Load, acceleration: Acceleration) -> sea.AtSea:
        table, path, _, wheels, _ = next(
            given for given in self.given.values() if any(part.name == load.name for part in given.parts)
        )
        if load.layouts and table.cg_height is None and any(acceleration[:2]):
            message = "cg_height is missing; heel and pitch shift the load between wheels, so give it above the deck"
            self.notes.refuse(Code.MISSING_KEY, f"{path}.cg_height", message)
        found = sea.accelerated(load, wheels.tyres if wheels else (), table.cg_height or 0.0, acceleration)
        if not found.is_balanced:
            message = (
                f"{load.name}: its wheels stand in one line, so they get no load from a tilt about that line;"
                " give all the wheels of the vehicle for that"
            )
            self.notes.warn(Code.NOT_APPLICABLE, f"{path}.cg_height", message)
        return found


def _proportions(scenario: Scenario) -> tuple[float, ...]:
    forces = [tyre.force for load in scenario.loads for layout in load.layouts for tyre in layout.tyres]
    forces += (patch.force for patch in scenario.patches)
    return tuple(round(force / sum(forces), 9) for force in forces)


def _factored(parts: Sequence[Load], factor: float | PartFactors, key: str) -> list[Load]:
    if not isinstance(factor, PartFactors):
        return [part.scaled(factor) for part in parts]
    if parts[0].lane is None:
        raise refusal(Code.CONFLICT, "tandem and spread are the parts of a model with a lane load; give a number", key)
    return [
        part.scaled(factor.tandem)._replace(lane=part.scaled(factor.spread).lane)
        if part.layouts
        else part.scaled(factor.spread)
        for part in parts
    ]


def _check_room(scenario: Scenario, key: str) -> None:
    if sum(load.moves for load in scenario.vehicles) > MAX_MOVING:
        raise refusal(Code.TOO_LARGE, f"more than {MAX_MOVING} loads move at once; fix some in place", key)
    for first, second in combinations([parked(load) for load in scenario.vehicles if not load.moves], 2):
        if any(tyre.overlaps(other, by=_ROUNDING) for tyre in first.tyres for other in second.tyres):
            message = f"the prints of {quote(first.load.name)} and {quote(second.load.name)} overlap; move one"
            raise refusal(Code.CONFLICT, message, key)


def _corners(table: CombinationTable, scenario: Scenario, notes: Notes) -> Iterator[Scenario]:
    """The scenario at each corner of the ranges of its global stress, which its name then gives.

    In fatigue there is one scenario, and its global stress is the range that a passage adds.
    """
    ranges = dict(table.global_stress or GlobalStressTable())
    if table.limit_state is LimitState.FATIGUE:
        stress = GlobalStress(*(most - least or abs(most) for least, most in ranges.values()))
        if added := [f"{size:g} MPa in {axis}" for axis, size in zip("xy", stress, strict=False) if size]:
            notes.assume(f"{table.name}: each passage adds a global stress range of {' and '.join(added)}")
        yield scenario._replace(global_stress=stress)
        return
    for corner in dict.fromkeys(product(*ranges.values())):
        stress = GlobalStress(*corner)
        varied = [f"{key} = {getattr(stress, key):+g}" for key, (least, most) in ranges.items() if least < most]
        name = f"{scenario.name} ({', '.join(varied)})" if varied else scenario.name
        if any(stress):
            notes.assume(f"{name.replace(scenario.name, table.name, 1)}: the global stress is {stress.in_words}")
        yield scenario._replace(name=name, global_stress=stress)


def _with_each_weld(scenarios: Iterable[Scenario], table: WeldsTable | None) -> Iterator[Scenario]:
    """Each scenario at each corner of the ranges of the welds' stiffness, which its name then gives."""
    for scenario, (words, welds) in product(scenarios, weld_corners(table).items()):
        yield scenario._replace(name=f"{scenario.name} ({words})", welds=welds) if words else scenario
