"""Keys that are accepted but would do nothing in this case. Each gets a warning."""

from collections.abc import Iterator, Sequence

from platecli.case import sea
from platecli.case.details import has_size_effect
from platecli.case.load_tables import AccelerationTable
from platecli.case.scenarios import Loading
from platecli.case.tables import CaseFile, CombinationTable, CriteriaTable, DeflectionLimitsTable
from platecli.case.values import NONE
from platecli.core.errors import Message
from platecli.core.framing import girders_of, overhangs, supporting_sides
from platecli.core.loads import Scenario
from platecli.core.model import Case, Fatigue, IfUnread, Limit
from platecli.core.names import Basis, Code, Direction, LimitState, Method, Motions, Unstated, Use


def _idle(key: str, why: str) -> Message:
    return Message(Code.NO_EFFECT, f"{key} has no effect: {why}", key)


def without_effect(file: CaseFile, case: Case, loading: Loading) -> Iterator[Message]:
    """Warnings for the keys that do nothing, whatever methods run."""
    if file.plate and file.plate.surfacing and not any(scenario.vehicles for scenario in case.scenarios):
        yield _idle("plate.surfacing", "it spreads prints and adds no weight, and this case has no wheels")
    if file.plate and file.plate.surfacing and file.plate.surfacing.modulus and not case.fatigue:
        yield _idle("plate.surfacing.modulus", "the surfacing bends with the plate only in fatigue")
    if file.stiffeners and file.stiffeners.diaphragms and len(case.deck.spans) == 1:
        yield _idle("stiffeners.diaphragms", "they stand at cross girders, and there is one span")
    yield from _of_girders(file, case)
    yield from _of_ship(file)
    checks_welds = case.deck.stiffener and any(
        LimitState.ULTIMATE in scenario.limit_states for scenario in case.scenarios
    )
    if case.deck.throat and not (checks_welds or (case.fatigue and _has_throat(case.fatigue, case.deck.throat))):
        yield _idle("welds.throat", "it is for a weld's strength, or the fatigue of a fillet; this case has neither")
    if file.material and file.material.tensile_strength and not checks_welds:
        yield _idle(
            "material.tensile_strength", "it is for the strength of the stiffeners' welds, which is not checked"
        )
    for index, detail in enumerate(file.fatigue.details if file.fatigue else ()):
        if "size_effect" in detail.model_fields_set and not has_size_effect(detail):
            yield _idle(f"fatigue.details[{index}].size_effect", "it is for a butt weld under EN 1993-1-9")
    if file.criteria:
        yield from _idle_criteria(file.criteria, "criteria", case, case.scenarios)
    for index, table in enumerate(file.combinations):
        path = f"combinations[{index}]"
        scenarios = [scenario for scenario in case.scenarios if loading.combination_of[scenario.name] == index]
        if not scenarios:  # its loads are confined to others
            continue
        criteria = case.under(scenarios[0]).criteria
        limits = criteria.deflection, criteria.girder_deflection, criteria.stiffener_set
        if table.limit_state is LimitState.SERVICE and not (any(limits) or table.limit_state in criteria.permanent_set):
            yield _idle(path, "nothing is checked in service without a deflection or permanent_set limit")
        if table.criteria:
            yield from _idle_criteria(table.criteria, f"{path}.criteria", case, scenarios)
            yield from _idle_in_state(table.criteria, f"{path}.criteria", scenarios[0])
    if file.rules and not (case.rules and case.rules.loads):
        yield _idle("rules", "they size a deck for wheels, and this case has none outside fatigue")
    limits_set = any(criteria.permanent_set or criteria.stiffener_set for criteria in case.all_criteria)
    static = {
        load.name
        for scenario in case.scenarios
        if LimitState.FATIGUE not in scenario.limit_states
        for load in scenario.loads
    }
    passing = {
        scenario.vehicles[0].name
        for scenario in case.scenarios
        if len(scenario.vehicles) == 1 and LimitState.FATIGUE in scenario.limit_states
    }
    for index, (given, load) in enumerate(zip(file.loads, loading.loads, strict=True)):
        if "pattern" in given.model_fields_set and len(case.deck.spans) == 1:
            yield _idle(f"loads[{index}].pattern", "a pressure is patterned over several spans, and there is one")
        if given.motion and not limits_set:
            yield _idle(f"loads[{index}].motion", "it matters only to a limit on permanent set")
        if given.cg_height is not None and not any(map(_is_horizontal, file.combinations)):
            yield _idle(f"loads[{index}].cg_height", "no combination has a horizontal acceleration")
        if given.repeat and load.name not in static:
            yield _idle(f"loads[{index}].repeat", "in fatigue one vehicle passes at a time")
        if given.tracks and load.name not in passing:
            yield _idle(f"loads[{index}].tracks", "they are for a vehicle that is alone in a fatigue combination")
        directions = {layout.direction for layout in load.layouts if load.name in passing - static}
        for axis, direction in (("x", Direction.ALONG), ("y", Direction.ACROSS)):
            if getattr(given, axis) and directions == {direction}:
                yield _idle(f"loads[{index}].{axis}", "in fatigue the vehicle passes over the whole deck")


def _is_horizontal(table: CombinationTable) -> bool:
    given = table.acceleration
    return bool(given.x or given.y) if isinstance(given, AccelerationTable) else given is not None


def _of_ship(file: CaseFile) -> Iterator[Message]:
    sources = {table.acceleration for table in file.combinations if isinstance(table.acceleration, Motions)}
    if file.ship is None:
        return
    if not sources:
        yield _idle("ship", 'no combination has acceleration = "CSS" or "DNV"')
    for source in set(Motions) - sources if sources else ():
        keys = (*sea.KEYS[source], "bilge_keel") if source is Motions.DNV else sea.KEYS[source]
        for key in (key for key in keys if key in file.ship.model_fields_set and key != "gm"):
            yield _idle(f"ship.{key}", f'it is for acceleration = "{source}"')


def _of_girders(file: CaseFile, case: Case) -> Iterator[Message]:
    deck = case.deck
    if file.girders and file.girders.rigid and len(deck.spans) == 1:
        yield _idle("girders.rigid", "girders stand between spans, and there is one span")
    for path, table, kind in (
        ("girders", file.girders, deck.girders),
        ("end_girders", file.end_girders, deck.end_girders),
    ):
        if table and "ends" in table.model_fields_set and not supporting_sides(deck):
            yield _idle(f"{path}.ends", "no side is pinned or clamped, so the girders rest on their supports alone")
        of_kind = (girder for girder in girders_of(deck) if girder.kind == kind)
        if table and table.tip_height and not any(overhangs(deck, girder) for girder in of_kind):
            yield _idle(f"{path}.tip_height", "an overhang at a free side tapers to it, and there is none")
    if deck.girders and deck.girders.bearing is not None and set(deck.girders.supports) <= {*supporting_sides(deck)}:
        yield _idle("girders.bearing", "it is for the girders' supports, and a pillar has its own")


def _idle_criteria(table: CriteriaTable, path: str, case: Case, scenarios: Sequence[Scenario]) -> Iterator[Message]:
    """Warnings for the idle keys of a table of criteria, which these scenarios follow."""
    deck = case.deck
    ultimate = [case.under(scenario).criteria for scenario in scenarios if LimitState.ULTIMATE in scenario.limit_states]
    plastic = [criteria for criteria in ultimate if criteria.basis is Basis.PLASTIC and deck.is_stiffened]
    collapses = any(LimitState.ULTIMATE not in criteria.permanent_set for criteria in plastic)
    reasons = {
        "detailing": not _has_detailing(case) and "the rules are for a road bridge with stiffeners",
        "use": deck.is_slab and "a slab is checked for collapse whatever it is used for",
        "stiffener_set": not deck.is_stiffened and "it is for a stiffened deck",
        "stiffener_stress": not plastic and "it is for a stiffened deck in ultimate combinations on the plastic basis",
        "field_edges": not collapses and "it is for plate.collapse of a stiffened deck",
    }
    limits = table.deflection
    may_bend = deck.has_girders or Unstated.GIRDERS in deck.unstated
    if isinstance(limits, DeflectionLimitsTable) and isinstance(limits.girder, Limit) and not may_bend:
        yield _idle(f"{path}.deflection.girder", "no girder bends")
    for key, reason in reasons.items():
        if reason and key in table.model_fields_set and getattr(table, key) != NONE:
            yield _idle(f"{path}.{key}", reason)


def _idle_in_state(table: CriteriaTable, path: str, scenario: Scenario) -> Iterator[Message]:
    """Warnings for the idle keys of a combination's own criteria."""
    given = [key for key, value in table if key in table.model_fields_set and value != NONE]
    states = scenario.limit_states
    limits = {state for state, limit in table.permanent_set or () if limit}
    for key in given:
        if key == "detailing":
            yield _idle(f"{path}.{key}", "it concerns the whole deck; move it to [criteria]")
        elif LimitState.FATIGUE in states and key != "min_thickness":
            yield _idle(f"{path}.{key}", "a fatigue combination follows [fatigue]")
        elif key == "deflection" and LimitState.SERVICE not in states:
            yield _idle(f"{path}.{key}", "it is checked in service, and this combination is ultimate")
        elif key == "stiffener_set" and LimitState.SERVICE not in states and not scenario.unfactored:
            yield _idle(f"{path}.{key}", "these loads are checked for it in their service combinations")
        elif key == "permanent_set" and limits.isdisjoint(states):
            yield _idle(f"{path}.{key}", "it is for another limit state than this combination's")


def _has_throat(fatigue: Fatigue, throat: float) -> bool:
    return any(spot.throat == throat for spot in (*fatigue.spots, *(doubtful.spot for doubtful in fatigue.doubtful)))


def _has_detailing(case: Case) -> bool:
    every = case.criteria, *case.all_criteria
    return (
        any(criteria.use is Use.ROAD_BRIDGE or criteria.if_bridge for criteria in every)
        and case.deck.stiffener is not None
    )


def if_unread(file: CaseFile, case: Case) -> Iterator[IfUnread]:
    """Keys that only some methods read."""
    shell = [Method.NONLINEAR]
    cross_section = [Method.HOMOGENISED, Method.FRAME, Method.FINITE_STRIP, Method.NONLINEAR]
    limits_set = any(criteria.permanent_set for criteria in case.all_criteria)
    is_pressed = any(scenario.global_stress.can_buckle for scenario in case.scenarios)
    of_stiffeners = file.stiffeners and file.stiffeners.material
    keys = {
        "material.hardening_modulus": (file.material and file.material.hardening_modulus, shell),
        "stiffeners.material.hardening_modulus": (of_stiffeners and of_stiffeners.hardening_modulus, shell),
        "plate.in_plane": (case.deck.in_plane and not (limits_set or is_pressed), shell),
        "welds.top": (file.welds and file.welds.top is not None, cross_section),
        "welds.bottom": (file.welds and file.welds.bottom is not None, cross_section),
        "analysis.frame_spring": (case.frame_spring, [Method.FRAME]),
    }
    for key, (given, readers) in keys.items():
        if given:
            yield IfUnread(frozenset(readers), _idle(key, f"no method that reads it ran ({', '.join(readers)})"))
