"""Choosing the methods for each scenario, and which of their checks decide."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks import required
from platecli.checks.detailing import detailing_checks
from platecli.checks.methods import METHODS, Row
from platecli.checks.outcome import Job, Outcome, informative
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import CheckId, Code, Method, Use, Verdict
from platecli.core.results import Analysis, CaseResult, Check

_ORDER = {check: index for index, check in enumerate(CheckId)}


def check_case(case: Case, methods: Sequence[Method] = ()) -> CaseResult:
    """`methods` takes the place of the case's own list; with neither, the dispatcher chooses."""
    chosen = frozenset(methods or case.methods or [Method.AUTO])
    checks: list[Check] = []
    analyses: list[Analysis] = []
    warnings = list(case.warnings)
    errors: list[Message] = []
    for scenario in case.scenarios:
        run = _Run(case, scenario, chosen)
        run.execute()
        checks += run.checks(first_analysis=len(analyses))
        analyses += [analysis for outcome in run.outcomes.values() for analysis in outcome.analyses]
        warnings += run.warnings()
        errors += [error for outcome in run.outcomes.values() for error in outcome.errors]
    for check, state in required.unreached(case):
        checks.append(Check(check, None, reason=f'no combination with limit_state = "{state}" reaches it; add one'))
    if case.criteria.use is Use.ROAD_BRIDGE and not case.deck.is_slab:
        checks += detailing_checks(case.deck)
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
        errors=tuple(errors),
    )


class _Run:
    """The methods of one scenario."""

    def __init__(self, case: Case, scenario: Scenario, chosen: frozenset[Method]) -> None:
        self.case, self.scenario, self.chosen = case, scenario, chosen
        self.required = required.in_scenario(case, scenario)
        self.outcomes: dict[Method, Outcome] = {}

    def _job(self, row: Row) -> Job:
        return Job(self.case, self.scenario, self.required, row.method, row.method in self.chosen)

    def _why_not(self, row: Row) -> str | None:
        return row.why_not(self._job(row)) if row.provides(self.case.deck) else "is not for this kind of structure"

    def execute(self) -> None:
        automatic = Method.AUTO in self.chosen
        rows = [row for row in METHODS if self._why_not(row) is None]
        for row in rows:
            if row.method in self.chosen or (automatic and self.required and row.always(self._job(row))):
                self.outcomes[row.method] = row.run(self._job(row))
        probed = not self.case.probes or any(row.for_probes and row.method in self.outcomes for row in rows)
        for row in reversed(rows) if automatic else ():
            if row.method in self.outcomes or row.method is Method.COMPARE:
                continue
            if (row.for_probes and not probed) or any(self._could_decide(row, check) for check in self.required):
                self.outcomes[row.method] = row.run(self._job(row))
                probed = probed or row.for_probes

    def _could_decide(self, row: Row, check: CheckId) -> bool:
        if check not in row.provides(self.case.deck):
            return False
        decider = self._decider(check)
        if decider is None:
            return True
        verdicts = {each.verdict for each in self.outcomes[decider.method].checks if each.id is check}
        return METHODS.index(row) > METHODS.index(decider) and Verdict.UNCHECKED in verdicts

    def _decider(self, check: CheckId) -> Row | None:
        """The most exact method that ran and offers more than information on a check."""
        for row in METHODS[::-1]:
            outcome = self.outcomes.get(row.method)
            if outcome and any(each.id is check and each.verdict is not Verdict.INFO for each in outcome.checks):
                return row
        return None

    def checks(self, first_analysis: int) -> list[Check]:
        deciders = {check: self._decider(check) for check in self.required}
        checks = [self._missing(check) for check, decider in deciders.items() if decider is None]
        for method, outcome in self.outcomes.items():
            for check in outcome.checks:
                decider = deciders.get(check.id)
                if decider is None or decider.method is not method:
                    if check.utilisation is None and check.verdict is not Verdict.INFO:
                        continue
                    check = informative(check, self._distance(check, decider))
                if check.analysis is not None and first_analysis:
                    check = replace(check, analysis=check.analysis + first_analysis)
                checks.append(check)
            first_analysis += len(outcome.analyses)
        return sorted(checks, key=lambda check: (check.verdict is Verdict.INFO, _ORDER[check.id]))

    def _distance(self, check: Check, decider: Row | None) -> str | None:
        """How far a check lies from the one that decides, before its own reason."""
        if decider is None or check.utilisation is None:
            return None
        rivals = [each.utilisation or 0.0 for each in self.outcomes[decider.method].checks if each.id is check.id]
        if max(rivals) == 0:
            return None
        own = f"; {check.reason}" if check.reason and check.verdict is Verdict.INFO else ""
        return f"{check.utilisation / max(rivals) - 1:+.0%} from {decider.method}{own}"

    def _missing(self, check: CheckId) -> Check:
        rows = [row for row in METHODS if check in row.provides(self.case.deck) and row.method is not Method.COMPARE]
        reasons = [
            f"{row.method} "
            + (self._why_not(row) or ("only informs" if row.method in self.outcomes else "was not run"))
            for row in rows
        ]
        if check is CheckId.PLATE_COLLAPSE and any(self.scenario.global_stress) and not self.case.deck.is_slab:
            reasons.append('give [criteria] a permanent_set limit, such as "b/100", which can')
        return Check(check, self.scenario.name, reason="; ".join(reasons) or "no method provides it for this structure")

    def warnings(self) -> Iterator[Message]:
        for outcome in self.outcomes.values():
            yield from outcome.warnings
        reasons = {row.method: self._why_not(row) for row in METHODS if row.method in self.chosen}
        for method in sorted(self.chosen - {Method.AUTO} - self.outcomes.keys()):
            yield Message(Code.NOT_APPLICABLE, f"{method} was asked for, but it {reasons[method]}")
