"""Checking a case: each scenario under every reading of what the case does not state, and then the case as a whole."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from platecli.checks import required, unstated
from platecli.checks.dent import dent_instead
from platecli.checks.detailing import detailing_checks
from platecli.checks.evidence import Evidence, as_check
from platecli.checks.job import Job
from platecli.checks.policy import Dispatcher, Request
from platecli.checks.rules import rule_checks
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Case, Limit
from platecli.core.names import CheckId, Code, LimitState, LoadType, Measure, Method, Verdict
from platecli.core.results import Analysis, CaseResult, Check, Reaction

_ORDER = {check: index for index, check in enumerate(CheckId)}
_CLOSED_FORMS = frozenset({Method.YIELD_LINE, Method.MEMBRANE, Method.NAVIER, Method.BEAM})
_NEVER_BY_CLOSED_FORMS = {CheckId.PERMANENT_SET, CheckId.BUCKLING, CheckId.FATIGUE}


class ScenarioResult(NamedTuple):
    """The results of one scenario. Its checks count their analyses from the scenario's first."""

    checks: list[Check]
    analyses: list[Analysis]
    warnings: list[Message]
    errors: list[Message]
    reactions: Sequence[Reaction] = ()


def check_case(case: Case, methods: Sequence[Method] = ()) -> CaseResult:
    """`methods` takes the place of the case's own list; with neither, the dispatcher chooses."""
    return case_result(case, methods, [check_scenario(case, methods, scenario) for scenario in case.scenarios])


def preview(case: Case, methods: Sequence[Method]) -> CaseResult:
    """What these methods would say at the start of a full run."""
    request = Request(frozenset(methods), finest=False)
    return case_result(case, methods, [_checked(case, scenario, request) for scenario in case.scenarios])


def check_scenario(
    case: Case, methods: Sequence[Method], scenario: Scenario, *, only_a_pass: bool = False
) -> ScenarioResult:
    """The result of one scenario. With `only_a_pass`, no more is done than to show that it would not pass."""
    return _checked(case, scenario, Request(_chosen(case, methods), only_a_pass=only_a_pass))


def _chosen(case: Case, methods: Sequence[Method]) -> frozenset[Method]:
    return frozenset(methods or case.methods or [Method.AUTO])


def _checked(case: Case, scenario: Scenario, request: Request) -> ScenarioResult:
    case = case.under(scenario)
    wanted = required.in_scenario(case, scenario)
    as_written, deciding = _under_every_reading(case, scenario, request, wanted)
    if case.criteria.second_deflection and CheckId.DEFLECTION in wanted:
        deciding += _of_second_limit(case, scenario, request)
    result = _result(as_written, deciding)
    return result if _is_lost(request, deciding) else _with_reactions(result, as_written)


def _is_lost(request: Request, deciding: Sequence[Evidence]) -> bool:
    """Whether only a pass is of use, and these rows already rule it out."""
    return request.only_a_pass and any(row.verdict is not Verdict.PASS for row in deciding)


def _under_every_reading(
    case: Case, scenario: Scenario, request: Request, wanted: frozenset[CheckId]
) -> tuple[Dispatcher, list[Evidence]]:
    """The dispatcher of the case as it is written, and the rows that decide."""
    as_written = Dispatcher(case, scenario, request, wanted)
    deciding = as_written.deciding()
    for reading in unstated.other_readings(case, scenario):
        if _is_lost(request, deciding):
            break
        others = reading.worth_checking(deciding)
        if wanted != required.in_scenario(case, scenario):
            others &= wanted
        if others:
            other = Dispatcher(reading.case, reading.scenario, request._replace(finest=False, only_bounds=True), others)
            deciding = reading.bounding(deciding, other.deciding())
    limit = case.criteria.deflection
    return as_written, [_measured(row, limit) for row in deciding]


def _measured(row: Evidence, limit: Limit | None) -> Evidence:
    """A row of a deflection says which one it is, where the criteria tell them apart."""
    if row.id is not CheckId.DEFLECTION or limit is None or limit.measure is Measure.PLAIN:
        return row
    return replace(row, location=", ".join(filter(None, (limit.measure, row.location))))


def _of_second_limit(case: Case, scenario: Scenario, request: Request) -> list[Evidence]:
    """The methods hold one limit on deflection at a time."""
    criteria = case.criteria._replace(deflection=case.criteria.second_deflection, if_bridge=None)
    other = case._replace(criteria=criteria, own_criteria=(), probes=())
    request = request._replace(finest=False, only_bounds=True)
    _, rows = _under_every_reading(other, scenario, request, frozenset({CheckId.DEFLECTION}))
    return [replace(row, analysis=None) for row in rows]


def _with_reactions(result: ScenarioResult, dispatcher: Dispatcher) -> ScenarioResult:
    """The result with its reactions, wherever the deck scale has checked a scenario that is not of fatigue."""
    case, scenario = dispatcher.case, dispatcher.scenario
    is_solved = any(analysis.method is Method.FINITE_STRIP for analysis in result.analyses)
    if not (case.deck.has_girders and is_solved) or LimitState.FATIGUE in scenario.limit_states:
        return result
    from platecli.checks.deck.supports import reactions

    return result._replace(reactions=reactions(Job(case, scenario, Method.FINITE_STRIP, frozenset(), {})))


def _uplift(case: Case, reactions: Sequence[Reaction]) -> list[Message]:
    """One warning for all the supports that lift, which names the worst."""
    lifting = [reaction for reaction in reactions if reaction.lifts]
    if not lifting:
        return []
    x, y, load, _, least, support = min(lifting, key=lambda reaction: reaction.least)
    others = len({reaction[:2] for reaction in lifting}) - 1
    message = f"the {support} at x {x:.0f}, y {y:.0f} must be held down: it lifts with {-least:.3g} kN under {load}"
    loads = (acting for scenario in case.scenarios if scenario.name == load for acting in scenario.loads)
    if not any(acting.type is LoadType.SELF_WEIGHT for acting in loads):
        message += ", which leaves out the deck's own weight"
    return [Message(Code.UPLIFT, message + (f"; {others} more of the supports lift with less" if others else ""))]


def _result(dispatcher: Dispatcher, deciding: Sequence[Evidence]) -> ScenarioResult:
    """The checks that decide, and then the others as information."""
    informing = [replace(row, note=_remark(row, deciding)) for row in dispatcher.informing()]
    analyses = _analyses(dispatcher, [*deciding, *informing])
    numbers = {id(analysis): number for number, analysis in enumerate(analyses)}
    is_summed = len(dispatcher.case.summed_with(dispatcher.scenario)) > 1
    load = None if is_summed else dispatcher.scenario.name

    def checks(rows: Sequence[Evidence]) -> list[Check]:
        return [
            replace(as_check(row, load, numbers.get(id(row.analysis))), decided_because=_because(dispatcher, row))
            for row in sorted(rows, key=lambda row: _ORDER[row.id])
        ]

    errors = [error for outcome in dispatcher.outcomes.values() for error in outcome.errors]
    return ScenarioResult(checks(deciding) + checks(informing), analyses, list(dispatcher.warnings()), errors)


def _analyses(dispatcher: Dispatcher, rows: Sequence[Evidence]) -> list[Analysis]:
    """The analyses, method by method: those that it lists, and then those of its rows from the most used down."""
    by_use = sorted(rows, key=lambda row: -row.bounds.estimate)
    analyses: dict[int, Analysis] = {}
    for method, outcome in dispatcher.outcomes.items():
        of_rows = (row.analysis for row in by_use if row.method is method and row.analysis)
        analyses |= {id(analysis): analysis for analysis in (*outcome.analyses, *of_rows)}
    return list(analyses.values())


def _because(dispatcher: Dispatcher, row: Evidence) -> str | None:
    """Why the method of a row has the last word."""
    if row.method is None or row.only_informs:
        return None
    earlier = dispatcher.verdicts_before(row)
    if left_open := [method for method, verdict in earlier.items() if verdict is Verdict.UNCHECKED]:
        return f"{' and '.join(left_open)} left it open, and {row.method} is more exact"
    if earlier or row.verdict is Verdict.UNCHECKED:
        return f"{row.method} is the most exact method that ran"
    return f"{row.method} is the quickest method whose bounds settle the verdict"


def _remark(row: Evidence, deciding: Sequence[Evidence]) -> str | None:
    """How far a row lies from the one that decides, and why it only informs."""
    rivals = (other for other in deciding if other.id is row.id)
    decider = max(rivals, key=lambda other: other.bounds.estimate, default=None)
    if decider is None or not decider.bounds.estimate or row.demand is None:
        return row.note
    if row.note and decider.method is row.method:
        return row.note
    distance = f"{row.bounds.estimate / decider.bounds.estimate - 1:+.0%} from {decider.method}"
    return f"{distance}; {row.note}" if row.note else distance


def unfinished_scenario(case: Case, scenario: Scenario, error: Message) -> ScenarioResult:
    """The result of a scenario that was cut short: all that it needs is unchecked."""
    needed = sorted(required.in_scenario(case, scenario), key=_ORDER.__getitem__)
    return ScenarioResult([Check(check, scenario.name, reason="not finished") for check in needed], [], [], [error])


def is_costly(case: Case, methods: Sequence[Method]) -> bool:
    """Whether a case needs more than the closed forms, which take milliseconds to tell."""
    chosen = _chosen(case, methods)
    if not chosen <= {Method.AUTO, Method.COMPARE, *_CLOSED_FORMS}:
        return True
    return Method.AUTO in chosen and not all(_closed_forms_decide(case, scenario) for scenario in case.scenarios)


def _closed_forms_decide(case: Case, scenario: Scenario) -> bool:
    if case.deck.has_girders or required.in_scenario(case, scenario) & _NEVER_BY_CLOSED_FORMS:
        return False
    checks = _checked(case, scenario, Request(_CLOSED_FORMS, finest=False, only_bounds=True)).checks
    return all(check.verdict is not Verdict.UNCHECKED for check in checks)


def case_result(case: Case, methods: Sequence[Method], scenarios: Sequence[ScenarioResult]) -> CaseResult:
    """The results of the scenarios, with the checks and warnings that concern the case as a whole."""
    checks: list[Check] = []
    analyses: list[Analysis] = []
    for scenario in scenarios:
        checks += (_counted_from(len(analyses), check) for check in scenario.checks)
        analyses += scenario.analyses
    checks += [*required.unreached(case), *detailing_checks(case), *rule_checks(case)]
    warnings = [*case.warnings, *(warning for scenario in scenarios for warning in scenario.warnings)]
    reactions = [reaction for scenario in scenarios for reaction in scenario.reactions]
    warnings += _uplift(case, reactions)
    warnings += dent_instead(case.deck, checks, analyses)
    ran = {analysis.method for analysis in analyses}
    warnings += [warning for readers, warning in case.if_unread if not readers & ran]
    if case.probes and not any(analysis.probes for analysis in analyses):
        warnings.append(Message(Code.NO_EFFECT, "probes have no effect: no method that gives them ran", "probes"))
    return CaseResult(
        name=case.name,
        file=case.file,
        title=case.title,
        overrides=case.overrides,
        inputs={**case.inputs, "analysis": case.inputs["analysis"] | {"methods": list(methods or case.methods)}},
        checks=tuple(checks),
        analyses=tuple(analyses),
        reactions=tuple(reactions),
        assumptions=case.assumptions,
        out_of_scope=required.out_of_scope(case),
        warnings=tuple(dict.fromkeys(warnings)),
        errors=tuple(dict.fromkeys(error for scenario in scenarios for error in scenario.errors)),
    )


def _counted_from(first: int, check: Check) -> Check:
    """The check with its analysis after `first` others."""
    return replace(check, analysis=check.analysis + first) if first and check.analysis is not None else check
