"""Which checks a case must pass, whatever methods run, and what it leaves out."""

import math
from collections.abc import Iterator
from functools import lru_cache

from platecli.checks import unknowns
from platecli.codes import iacs_s35
from platecli.core.deck import Deck
from platecli.core.framing import bearing_of, supports_of
from platecli.core.loads import Scenario
from platecli.core.model import Case, Criteria
from platecli.core.names import Basis, CheckId, LimitState, Unstated, Use
from platecli.core.openings import has_slots, has_teeth
from platecli.core.results import Check
from platecli.placement.alike import reaches


def in_state(case: Case, state: LimitState) -> list[CheckId]:
    """The checks that the structure and the criteria require in one limit state."""
    if state is LimitState.FATIGUE:
        return [CheckId.FATIGUE] if case.fatigue else []
    checks = _strength(case) if state is LimitState.ULTIMATE else _deflections(case)
    if state in case.criteria.permanent_set:
        checks = [CheckId.PERMANENT_SET, *(check for check in checks if check is not CheckId.PLATE_COLLAPSE)]
    return checks


def _deflections(case: Case) -> list[CheckId]:
    checks = [CheckId.DEFLECTION] if case.criteria.deflection else []
    if case.criteria.girder_deflection and case.deck.has_girders:
        checks.append(CheckId.GIRDER_DEFLECTION)
    return checks


def _strength(case: Case) -> list[CheckId]:
    checks = _elastic(case) if case.criteria.basis is Basis.ELASTIC else _plastic(case)
    if case.deck.stiffener:
        checks.append(CheckId.WELD_SHEAR)
    return list(dict.fromkeys([*checks, *of_frame(case.deck)]))


@lru_cache(maxsize=16)
def of_frame(deck: Deck) -> tuple[CheckId, ...]:
    """The checks of the strength of the girders that bend, of their joints and of the pillars."""
    if not deck.has_girders:
        return ()
    applies = {
        CheckId.GIRDER_TOOTH: has_teeth(deck),
        CheckId.CONNECTION: has_slots(deck, deck.girders) or has_slots(deck, deck.end_girders),
        CheckId.GIRDER_BEARING: any(bearing_of(deck, support) != math.inf for support in supports_of(deck)),
        CheckId.PILLAR_BUCKLING: any(pillar.section for pillar in deck.pillars),
    }
    of_girders = CheckId.GIRDER_STRESS, CheckId.GIRDER_SHEAR, CheckId.BUCKLING, CheckId.GIRDER_TRIPPING
    return *of_girders, *(check for check in applies if applies[check])


def _plastic(case: Case) -> list[CheckId]:
    checks = [CheckId.PLATE_COLLAPSE]
    if case.deck.is_stiffened:
        checks += [CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING]
    if case.criteria.stiffener_stress:
        checks.append(CheckId.STIFFENER_STRESS)
    return checks


def _elastic(case: Case) -> list[CheckId]:
    """A slender open stiffener may trip before it yields, which its resistance in bending allows for."""
    deck = case.deck
    if deck.stiffener is None:
        return [CheckId.PLATE_STRESS]
    checks = [CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS, CheckId.BUCKLING]
    checks.append(CheckId.BOTTOM_STRESS if deck.is_web_core else CheckId.CRIPPLING)
    if iacs_s35.broken_proportions(deck.ribs):
        checks.append(CheckId.BENDING)
    return checks


def in_scenario(case: Case, scenario: Scenario) -> frozenset[CheckId]:
    case = case.under(scenario)
    if case.summed_with(scenario)[0].name != scenario.name:
        return frozenset()  # the first of them has the sum
    checks = {check for state in scenario.limit_states for check in in_state(case, state)}
    if case.criteria.stiffener_set and (LimitState.SERVICE in scenario.limit_states or scenario.unfactored):
        checks.add(CheckId.STIFFENER_SET)
    if scenario.global_stress.can_buckle and LimitState.ULTIMATE in scenario.limit_states:
        checks.add(CheckId.BUCKLING)
    return frozenset(checks)


def unreached(case: Case) -> Iterator[Check]:
    """An open check for each limit state that no combination has, and for each load that escapes its checks."""
    missing = list(_without_combination(case))
    for check, state in missing:
        yield Check(check, None, reason=f'no combination with limit_state = "{state}" reaches it; add one')
    if not any(state is LimitState.ULTIMATE for _, state in missing):
        yield from _unchecked_loads(case)
    if Unstated.GIRDERS in case.deck.unstated and any(map(_limits_girders_apart, case.all_criteria)):
        yield Check(CheckId.GIRDER_DEFLECTION, None, reason=unknowns.GIRDERS)


def _limits_girders_apart(criteria: Criteria) -> bool:
    """Whether the girders have a limit on deflection of their own."""
    return bool(criteria.girder_deflection) and criteria.girder_deflection != criteria.deflection


def _without_combination(case: Case) -> Iterator[tuple[CheckId, LimitState]]:
    """A case of fatigue alone, with no criterion of strength, asks for nothing else."""
    present = {state for scenario in case.scenarios for state in scenario.limit_states}
    limits = case.criteria.permanent_set
    one_limit_met = LimitState.ULTIMATE in present and limits.get(LimitState.SERVICE) == limits.get(LimitState.ULTIMATE)
    excused = present if _static(case) or limits or case.criteria.stiffener_stress else {*present, LimitState.ULTIMATE}
    for state in LimitState:
        for check in () if state in excused else in_state(case, state):
            if not (check is CheckId.PERMANENT_SET and state is LimitState.SERVICE and one_limit_met):
                yield check, state
    compressed = [scenario for scenario in _static(case) if scenario.global_stress.can_buckle]
    if compressed and not any(CheckId.BUCKLING in in_scenario(case, scenario) for scenario in compressed):
        yield CheckId.BUCKLING, LimitState.ULTIMATE


def _static(case: Case) -> list[Scenario]:
    return [scenario for scenario in case.scenarios if LimitState.FATIGUE not in scenario.limit_states]


def _unchecked_loads(case: Case) -> Iterator[Check]:
    """Every load outside fatigue must reach a check of the plate's strength and of each other member's."""
    deck = case.deck
    strength = in_state(case, LimitState.ULTIMATE)
    checked = deck.checked_spans[0][0], deck.checked_spans[-1][1]
    for name, load in {load.name: load for scenario in _static(case) for load in scenario.loads}.items():
        scenarios = [scenario for scenario in _static(case) if any(other.name == name for other in scenario.loads)]
        met = {check for scenario in scenarios for check in in_scenario(case, scenario)}
        if CheckId.PERMANENT_SET in met:
            met |= {CheckId.PLATE_COLLAPSE, CheckId.PLATE_STRESS}
        if any(LimitState.ULTIMATE in scenario.limit_states for scenario in scenarios):
            met.update(strength)
        reason = f"the load {name} is in no ultimate combination, so its strength is not checked; add it to one"
        if not reaches(load, checked, (0.0, deck.width)):
            met = set()
            reason = f"the load {name} stands only on an end bay, which is not checked; move it, or give plate.spans"
        yield from (Check(check, None, reason=reason) for check in strength if check not in met)


def out_of_scope(case: Case) -> tuple[str, ...]:
    deck = case.deck
    built_up = deck.stiffener is not None
    plastic = [criteria for criteria in case.all_criteria if criteria.basis is Basis.PLASTIC]
    is_ship = case.criteria.use is Use.SHIP
    is_unstressed = not deck.is_slab and not any(any(scenario.global_stress) for scenario in case.scenarios)
    items = {
        "strength, as every combination is for fatigue": not _static(case),
        "cross girders" if built_up else "the supports": deck.girders is None
        and not (deck.end_girders and len(deck.spans) == 1),
        "the supports under the girders, and any stiffeners over those": deck.has_girders,
        "the welds of the girders": deck.has_girders,
        "fatigue at the edges of slots, and in their connections": case.fatigue and has_slots(deck, deck.girders),
        "fatigue where the stiffeners meet an end girder": case.fatigue and deck.end_girders,
        "the end bays of the continuous deck": deck.continuous,
        "the deck's sides": deck.endless and Unstated.SIDES not in deck.unstated,
        "the strength of a weld in bending about its own line": deck.is_web_core or (built_up and deck.ribs.closed),
        "heat-affected zones": not all(
            metal.is_steel or metal.is_aluminium or metal.is_welded for metal in deck.materials
        ),
        "permanent set of stiffeners": deck.is_stiffened and not all(criteria.stiffener_set for criteria in plastic),
        "punching and transverse shear": not built_up,
        "fatigue": case.fatigue is None,
        "fatigue details that are not listed": case.fatigue and case.fatigue.only_listed,
        "hull girder stress": is_unstressed and is_ship,
        "main girder stress": is_unstressed and not is_ship and not deck.longitudinal_girders,
        "braking and other horizontal loads": True,
        "compliance with any class rule or national annex": True,
    }
    return tuple(item for item, applies in items.items() if applies)
