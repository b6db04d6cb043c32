"""Rating one load of a case. The other loads and the global stress are held."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import ROUND_DOWN, Context
from itertools import compress

from platecli.case.rated import RatedLoad, rated_load
from platecli.case.reader import build_case
from platecli.checks.dispatch import ScenarioResult, case_result
from platecli.checks.rules import rule_checks
from platecli.core.errors import CaseError, Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Method, Verdict
from platecli.core.results import BY_RULES, CaseResult, Check, Rating, without_info
from platecli.study.rate.limit import LEAST_FACTOR, MOST_FACTOR, Attempt, bracket, next_factor
from platecli.study.tasks import Task

Runner = Callable[[Case, Sequence[Method], Sequence[Scenario]], list[ScenarioResult]]
_DIGITS = Context(prec=4, rounding=ROUND_DOWN)  # so that the figure that is printed is the one that passed
_FAR_FROM_FAILING = 0.9


def rated(task: Task, case: Case, run: Runner) -> CaseResult:
    """The result of the case as given, with its rating. Only the scenarios that hold the load are run again."""
    load = rated_load(case, task.load)
    scenarios = run(case, task.methods, case.scenarios)
    result = case_result(case, task.methods, scenarios)
    if result.errors:
        return result
    holds = [_holds(case, scenario, load.name) for scenario in case.scenarios]
    attempts = [Attempt(1.0, _deciding(case, list(compress(scenarios, holds))))]
    others = [scenario for scenario, held in zip(scenarios, holds, strict=True) if not held]
    unmoved = [check for check in result.checks if check.load is None and check.id not in BY_RULES and not check.method]
    without = Attempt(0.0, [*_deciding(case._replace(rules=None), others), *without_info(unmoved)])
    if not without.passes:
        return replace(result, rating=_none(load, without, "without this load" if without.fails else "at any weight"))
    while (factor := next_factor(attempts)) is not None:
        attempt, errors = _attempt(task, case, load, factor, run)
        if errors:
            return replace(result, errors=errors)
        attempts.append(attempt)
    return replace(result, rating=_rating(load, attempts))


def _holds(case: Case, scenario: Scenario, name: str) -> bool:
    return any(load.name == name for summed in case.summed_with(scenario) for load in summed.loads)


def _deciding(case: Case, scenarios: Sequence[ScenarioResult]) -> list[Check]:
    by_rules = (check for check in rule_checks(case) if check.id in BY_RULES)
    return without_info([*(check for scenario in scenarios for check in scenario.checks), *by_rules])


def _attempt(
    task: Task, case: Case, load: RatedLoad, factor: float, run: Runner
) -> tuple[Attempt, tuple[Message, ...]]:
    """The case is read again, as a rule's size follows from the force."""
    assert task.source is not None
    if LEAST_FACTOR < factor < MOST_FACTOR:
        factor = float(_DIGITS.create_decimal(factor * load.size)) / load.size
    try:
        case = build_case(task.source, task.overrides, {load.name: factor})
    except CaseError as error:
        return Attempt(factor, [], error.errors[0].message), ()
    scenarios = run(case, task.methods, [scenario for scenario in case.scenarios if _holds(case, scenario, load.name)])
    errors = tuple(error for scenario in scenarios for error in scenario.errors)
    return Attempt(factor, _deciding(case, scenarios)), errors


def _none(load: RatedLoad, attempt: Attempt, when: str) -> Rating:
    """The rating of a deck that passes under no share of the load."""
    check = attempt.governing
    outcome = "fails" if attempt.fails else "cannot be checked"
    because = attempt.refusal or (check and check.verdict is Verdict.UNCHECKED and check.reason)
    return _at(load, 0.0, check, f"the deck {outcome} {when}" + (f": {because}" if because else ""))


def _rating(load: RatedLoad, attempts: Sequence[Attempt]) -> Rating:
    passed, beyond = bracket(attempts)
    if passed is None:
        assert beyond is not None
        return _none(load, beyond, "without this load, or with a thousandth of it")
    if beyond is None:
        return _at(load, passed.factor, passed.governing, "no heavier load was tried")
    check = beyond.governing or passed.governing
    is_open = beyond.checks and max(check.bounds[0] or 0.0 for check in beyond.checks) < _FAR_FROM_FAILING
    remark = "a heavier load is unchecked, and need not fail" if is_open else None
    return _at(load, passed.factor, check, f"a heavier load is refused: {beyond.refusal}" if beyond.refusal else remark)


def _at(load: RatedLoad, factor: float, check: Check | None, remark: str | None) -> Rating:
    return Rating(
        load=load.name,
        factor=factor,
        force=factor * load.force,
        governing=check.id if check else None,
        combination=check.load if check else None,
        counted=load.counted,
        pressure=load.pressure and factor * load.pressure,
        remark=remark,
    )
