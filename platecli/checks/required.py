"""Which checks a case must pass, whatever methods run, and what it leaves out."""

from collections.abc import Iterator

from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Basis, CheckId, LimitState, Use


def in_state(case: Case, state: LimitState) -> tuple[CheckId, ...]:
    """The checks that the structure and the criteria require in one limit state."""
    criteria = case.criteria
    has_set_limit = state in criteria.permanent_set
    if state is LimitState.FATIGUE:
        return (CheckId.FATIGUE,) if case.fatigue else ()
    if state is LimitState.SERVICE:
        return (CheckId.PERMANENT_SET,) * has_set_limit + (CheckId.DEFLECTION,) * bool(criteria.deflection)
    if criteria.basis is Basis.ELASTIC:
        return _elastic(case) + (CheckId.PERMANENT_SET,) * has_set_limit
    plate = CheckId.PERMANENT_SET if has_set_limit else CheckId.PLATE_COLLAPSE
    return (plate, CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING) if case.deck.is_stiffened else (plate,)


def _elastic(case: Case) -> tuple[CheckId, ...]:
    if case.deck.stiffener is None:
        return (CheckId.PLATE_STRESS,)
    third = CheckId.BOTTOM_STRESS if case.deck.is_web_core else CheckId.CRIPPLING
    return CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS, third, CheckId.BUCKLING


def in_scenario(case: Case, scenario: Scenario) -> frozenset[CheckId]:
    checks = {check for state in scenario.limit_states for check in in_state(case, state)}
    if scenario.global_stress.can_buckle and LimitState.ULTIMATE in scenario.limit_states:
        checks.add(CheckId.BUCKLING)
    return frozenset(checks)


def unreached(case: Case) -> Iterator[tuple[CheckId, LimitState]]:
    """Required checks whose limit state no combination has."""
    present = {state for scenario in case.scenarios for state in scenario.limit_states}
    limits = case.criteria.permanent_set
    one_limit_met = LimitState.ULTIMATE in present and limits.get(LimitState.SERVICE) == limits.get(LimitState.ULTIMATE)
    for state in LimitState:
        for check in () if state in present else in_state(case, state):
            if not (check is CheckId.PERMANENT_SET and state is LimitState.SERVICE and one_limit_met):
                yield check, state
    strength = [each for each in case.scenarios if LimitState.ULTIMATE in each.limit_states]
    if any(each.global_stress.can_buckle for each in case.scenarios) and not any(
        CheckId.BUCKLING in in_scenario(case, each) or CheckId.BUCKLING in in_state(case, LimitState.ULTIMATE)
        for each in strength
    ):
        yield CheckId.BUCKLING, LimitState.ULTIMATE


def out_of_scope(case: Case) -> tuple[str, ...]:
    deck, built_up = case.deck, case.deck.stiffener is not None
    items = {
        "cross girders" if built_up else "the supports": True,
        "the end bays of the continuous deck": deck.continuous,
        "the deck's sides": deck.endless,
        "strength of welds": built_up,
        "tripping of open stiffeners": deck.is_stiffened and not deck.ribs.closed,
        "permanent set of stiffeners": deck.is_stiffened and case.criteria.basis is Basis.PLASTIC,
        "punching and transverse shear": not built_up,
        "fatigue": case.fatigue is None,
        "hull girder stress" if case.criteria.use is Use.SHIP else "main girder stress": not deck.is_slab
        and not any(any(each.global_stress) for each in case.scenarios),
        "braking and other horizontal loads": True,
        "compliance with any class rule or national annex": True,
    }
    return tuple(item for item, applies in items.items() if applies)
