"""Which checks a case must pass, whatever methods run, and what it leaves out."""

from collections.abc import Iterator

from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Basis, CheckId, Detail, LimitState, Use
from platecli.core.results import Check
from platecli.placement.alike import reaches

_AT_GIRDERS = {Detail.PLATE_AT_GIRDER, Detail.STIFFENER_AT_GIRDER}


def in_state(case: Case, state: LimitState) -> tuple[CheckId, ...]:
    """The checks that the structure and the criteria require in one limit state."""
    criteria = case.criteria
    has_set_limit = state in criteria.permanent_set
    if state is LimitState.FATIGUE:
        return (CheckId.FATIGUE,) if case.fatigue else ()
    if state is LimitState.SERVICE:
        deflections = CheckId.DEFLECTION, *[CheckId.GIRDER_DEFLECTION] * bool(case.deck.girders)
        return (CheckId.PERMANENT_SET,) * has_set_limit + deflections * bool(criteria.deflection)
    girders = (CheckId.GIRDER_STRESS, CheckId.GIRDER_SHEAR, CheckId.BUCKLING) * bool(case.deck.girders)
    return tuple(dict.fromkeys(_strength(case, has_set_limit) + girders))


def _strength(case: Case, has_set_limit: bool) -> tuple[CheckId, ...]:
    criteria = case.criteria
    if criteria.basis is Basis.ELASTIC:
        return _elastic(case) + (CheckId.PERMANENT_SET,) * has_set_limit
    plate = CheckId.PERMANENT_SET if has_set_limit else CheckId.PLATE_COLLAPSE
    if not case.deck.is_stiffened:
        return (plate,)
    allowable = (CheckId.STIFFENER_STRESS,) * bool(criteria.stiffener_stress)
    return plate, CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING, *allowable


def _elastic(case: Case) -> tuple[CheckId, ...]:
    if case.deck.stiffener is None:
        return (CheckId.PLATE_STRESS,)
    third = CheckId.BOTTOM_STRESS if case.deck.is_web_core else CheckId.CRIPPLING
    return CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS, third, CheckId.BUCKLING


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


def _without_combination(case: Case) -> Iterator[tuple[CheckId, LimitState]]:
    present = {state for scenario in case.scenarios for state in scenario.limit_states}
    limits = case.criteria.permanent_set
    one_limit_met = LimitState.ULTIMATE in present and limits.get(LimitState.SERVICE) == limits.get(LimitState.ULTIMATE)
    for state in LimitState:
        for check in () if state in present else in_state(case, state):
            if not (check is CheckId.PERMANENT_SET and state is LimitState.SERVICE and one_limit_met):
                yield check, state
    can_buckle = any(scenario.global_stress.can_buckle for scenario in _static(case))
    if can_buckle and not any(CheckId.BUCKLING in in_scenario(case, scenario) for scenario in case.scenarios):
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
        met |= {CheckId.PLATE_COLLAPSE, CheckId.PLATE_STRESS} if CheckId.PERMANENT_SET in met else set()
        met |= set(strength) if any(LimitState.ULTIMATE in scenario.limit_states for scenario in scenarios) else set()
        reason = f"the load {name} is in no ultimate combination, so its strength is not checked; add it to one"
        if not reaches(load, checked, (0.0, deck.width)):
            met = set()
            reason = f"the load {name} stands only on an end bay, which is not checked; move it, or give plate.spans"
        yield from (Check(check, None, reason=reason) for check in strength if check not in met)


def out_of_scope(case: Case) -> tuple[str, ...]:
    deck = case.deck
    built_up = deck.stiffener is not None
    is_open = deck.is_stiffened and not deck.ribs.closed
    plastic = [criteria for criteria in case.all_criteria if criteria.basis is Basis.PLASTIC]
    details = {detail for detail, _ in case.fatigue.details} if case.fatigue else set()
    items = {
        "cross girders" if built_up else "the supports": deck.girders is None,
        "pillars, end supports, and the girders' sideways buckling and crippling": deck.girders is not None,
        "the end bays of the continuous deck": deck.continuous,
        "the deck's sides": deck.endless,
        "strength of welds": built_up,
        "heat-affected zones": not all(material.is_steel for material in deck.materials),
        "sideways buckling of open stiffeners under the loads": is_open and len(plastic) < len(case.scenarios),
        "permanent set of stiffeners": deck.is_stiffened and not all(criteria.stiffener_set for criteria in plastic),
        "punching and transverse shear": not built_up,
        "fatigue": case.fatigue is None,
        "fatigue at the cross girders": bool(details) and len(deck.spans) > 1 and not details & _AT_GIRDERS,
        "hull girder stress" if case.criteria.use is Use.SHIP else "main girder stress": not deck.is_slab
        and not any(any(scenario.global_stress) for scenario in case.scenarios),
        "braking and other horizontal loads": True,
        "compliance with any class rule or national annex": True,
    }
    return tuple(item for item, applies in items.items() if applies)
