"""Choosing the methods for each scenario, and which of their checks decide."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from platecli.checks import required
from platecli.checks.detailing import detailing_checks
from platecli.checks.job import Job, Outcome, counted_from
from platecli.checks.methods import METHODS, MethodEntry
from platecli.checks.rules import rule_checks
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import CheckId, Code, Method, Verdict
from platecli.core.results import Analysis, CaseResult, Check, worst_verdict

_ORDER = {check: index for index, check in enumerate(CheckId)}
_CLOSED_FORMS = {Method.COMPARE, Method.YIELD_LINE, Method.MEMBRANE, Method.NAVIER, Method.BEAM}
_NEVER_BY_CLOSED_FORMS = {CheckId.PERMANENT_SET, CheckId.BUCKLING, CheckId.FATIGUE}


class ScenarioResult(NamedTuple):
    """Its checks count their analyses from the scenario's first."""

    checks: list[Check]
    analyses: list[Analysis]
    warnings: list[Message]
    errors: list[Message]


def check_case(case: Case, methods: Sequence[Method] = ()) -> CaseResult:
    """`methods` takes the place of the case's own list; with neither, the dispatcher chooses."""
    return case_result(case, methods, [check_scenario(case, methods, scenario) for scenario in case.scenarios])


def preview(case: Case, methods: Sequence[Method]) -> CaseResult:
    """What these methods would say at the start of a full run."""
    return case_result(case, methods, [check_scenario(case, methods, one, in_a_hurry=True) for one in case.scenarios])


def check_scenario(
    case: Case, methods: Sequence[Method], scenario: Scenario, *, in_a_hurry: bool = False
) -> ScenarioResult:
    """`in_a_hurry`, the methods act as in a full run, and do no more than show that it would not pass."""
    chosen = frozenset(methods or case.methods or [Method.AUTO])
    dispatcher = _Dispatcher(case.under(scenario), scenario, chosen, in_a_hurry)
    dispatcher.run()
    outcomes = dispatcher.outcomes.values()
    return ScenarioResult(
        dispatcher.checks(),
        [analysis for outcome in outcomes for analysis in outcome.analyses],
        list(dispatcher.warnings()),
        [error for outcome in outcomes for error in outcome.errors],
    )


def unfinished_scenario(case: Case, scenario: Scenario, error: Message) -> ScenarioResult:
    """All that it needs is unchecked."""
    needed = sorted(required.in_scenario(case, scenario), key=_ORDER.__getitem__)
    return ScenarioResult([Check(check, scenario.name, reason="not finished") for check in needed], [], [], [error])


def is_costly(case: Case, methods: Sequence[Method]) -> bool:
    """Whether it needs more than the closed forms, which take milliseconds to tell."""
    chosen = frozenset(methods or case.methods or [Method.AUTO])
    if not chosen <= {Method.AUTO, *_CLOSED_FORMS}:
        return True
    return Method.AUTO in chosen and not all(_closed_forms_decide(case, scenario) for scenario in case.scenarios)


def _closed_forms_decide(case: Case, scenario: Scenario) -> bool:
    if case.deck.girders or required.in_scenario(case, scenario) & _NEVER_BY_CLOSED_FORMS:
        return False
    checks = check_scenario(case, sorted(_CLOSED_FORMS - {Method.COMPARE}), scenario, in_a_hurry=True).checks
    return all(check.verdict is not Verdict.UNCHECKED for check in checks)


def case_result(case: Case, methods: Sequence[Method], scenarios: Sequence[ScenarioResult]) -> CaseResult:
    """The results of the scenarios, with the checks and warnings that concern the case as a whole."""
    checks: list[Check] = []
    analyses: list[Analysis] = []
    for scenario in scenarios:
        checks += counted_from(len(analyses), scenario.checks)
        analyses += scenario.analyses
    checks += [*required.unreached(case), *detailing_checks(case), *rule_checks(case)]
    warnings = [*case.warnings, *(warning for scenario in scenarios for warning in scenario.warnings)]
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
        assumptions=case.assumptions,
        out_of_scope=required.out_of_scope(case),
        warnings=tuple(dict.fromkeys(warnings)),
        errors=tuple(dict.fromkeys(error for scenario in scenarios for error in scenario.errors)),
    )


def _only_informs(check: Check) -> bool:
    """An estimate without bounds, which does not even say why it has none."""
    return check.verdict is Verdict.INFO or (check.verdict is Verdict.UNCHECKED and check.reason is None)


class _Dispatcher:
    """The methods of one scenario, from the least exact to the most."""

    def __init__(self, case: Case, scenario: Scenario, chosen: frozenset[Method], in_a_hurry: bool) -> None:
        self.case = case
        self.scenario = scenario
        self.chosen = chosen
        self.in_a_hurry = in_a_hurry
        self.required = required.in_scenario(case, scenario)
        self.outcomes: dict[Method, Outcome] = {}
        self.deciding: dict[CheckId, list[Check]] = {}  # by the most exact method so far

    def _job(self, entry: MethodEntry) -> Job:
        may_run = frozenset(Method) if self.in_a_hurry or Method.AUTO in self.chosen else self.chosen
        job = Job(self.case, self.scenario, self.required, entry.method, named=entry.method in self.chosen)
        return job._replace(may_run=may_run, in_a_hurry=self.in_a_hurry)

    def _why_not(self, entry: MethodEntry, job: Job) -> str | None:
        return entry.why_not(job) if entry.provides(self.case.deck) else "is not for this kind of structure"

    def run(self) -> None:
        for entry in METHODS:
            job = self._job(entry)
            if not (job.named or Method.AUTO in self.chosen) or self._why_not(entry, job):
                continue
            if job.named or (self.required and entry.always(job)):
                self._run(entry, job._replace(left_open=self._left_open(entry)))
            elif entry.method is not Method.COMPARE and (self._left_open(entry) or self._probes_need(entry)):
                fields = [field for outcome in self.outcomes.values() for field in outcome.open_fields]
                self._run(entry, job._replace(left_open=self._left_open(entry), fields=tuple(fields * entry.by_field)))

    def _left_open(self, entry: MethodEntry) -> tuple[Check, ...]:
        """The checks that no method has yet decided, and whose bounds this one might narrow."""
        left = []
        for check in sorted(self.required & entry.provides(self.case.deck)):
            so_far = self.deciding.get(check) or [Check(check, self.scenario.name)]
            if worst_verdict(one.verdict for one in so_far) is Verdict.UNCHECKED:
                left += [one for one in so_far if one.verdict is Verdict.UNCHECKED and entry.might_narrow(one)]
        return tuple(left)

    def _probes_need(self, entry: MethodEntry) -> bool:
        probed = any(other.for_probes and other.method in {*self.outcomes, *self.chosen} for other in METHODS)
        return bool(self.case.probes) and entry.for_probes and not probed

    def _run(self, entry: MethodEntry, job: Job) -> None:
        provided = entry.provides(self.case.deck) - (entry.only_if_open - {check.id for check in job.left_open})
        others = [one.utilisation or 0.0 for check in self.deciding.keys() - provided for one in self.deciding[check]]
        outcome = entry.run(job._replace(governing=max(others, default=0.0)))
        first = sum(len(earlier.analyses) for earlier in self.outcomes.values())
        checks = counted_from(first, outcome.checks)
        self.outcomes[entry.method] = outcome._replace(checks=checks)
        for check in self.required:
            if own := [one for one in checks if one.id is check and not _only_informs(one)]:
                elsewhere = self.deciding.get(check, []) if job.fields else []
                self.deciding[check] = [one for one in elsewhere if one.verdict is Verdict.PASS] + own

    def checks(self) -> list[Check]:
        """Those that decide, and then the others as information."""
        deciding = [one for check in self.required for one in self.deciding.get(check) or [self._missing(check)]]
        known = set(map(id, deciding))
        others = [
            replace(check, verdict=Verdict.INFO, reason=self._remark(check))
            for outcome in self.outcomes.values()
            for check in outcome.checks
            if id(check) not in known and (check.utilisation is not None or check.verdict is Verdict.INFO)
        ]
        deciding = [replace(check, decided_because=self._because(check)) for check in deciding]
        return [check for group in (deciding, others) for check in sorted(group, key=lambda check: _ORDER[check.id])]

    def _because(self, check: Check) -> str | None:
        """Why this method has the last word."""
        if check.method is None:
            return None
        earlier = {
            method: one.verdict
            for method, outcome in self.outcomes.items()
            for one in outcome.checks
            if one.id is check.id and method is not check.method and not _only_informs(one)
        }
        if left_open := [method for method, verdict in earlier.items() if verdict is Verdict.UNCHECKED]:
            return f"{' and '.join(left_open)} left it open, and {check.method} is more exact"
        if earlier or check.verdict is Verdict.UNCHECKED:
            return f"{check.method} is the most exact method that ran"
        return f"{check.method} is the first method to bound it, and its bounds lie on one side of 1"

    def _remark(self, check: Check) -> str | None:
        """How far a check lies from the one that decides, and why it only informs."""
        own = check.reason if check.verdict is Verdict.INFO else None
        decider = max(self.deciding.get(check.id, []), key=lambda one: one.utilisation or 0.0, default=None)
        if (
            decider is None
            or not decider.utilisation
            or check.utilisation is None
            or (own and decider.method is check.method)
        ):
            return own
        return f"{check.utilisation / decider.utilisation - 1:+.0%} from {decider.method}" + f"; {own}" * bool(own)

    def _missing(self, check: CheckId) -> Check:
        reasons = [
            f"{entry.method} "
            + (
                self._why_not(entry, self._job(entry))
                or ("only informs" if entry.method in self.outcomes else "was not run")
            )
            for entry in METHODS
            if check in entry.provides(self.case.deck) and entry.method is not Method.COMPARE
        ]
        return Check(check, self.scenario.name, reason="; ".join(reasons) or "no method provides it for this structure")

    def warnings(self) -> Iterator[Message]:
        for outcome in self.outcomes.values():
            yield from outcome.warnings
        for entry in METHODS:
            if entry.method in self.chosen and entry.method not in self.outcomes:
                reason = self._why_not(entry, self._job(entry))
                yield Message(Code.NOT_APPLICABLE, f"{entry.method} was asked for, but it {reason}")
