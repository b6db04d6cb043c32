"""One design, checked from the very text that would be written for it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from platecli.case.bare import bare_text
from platecli.case.overrides import apply_overrides
from platecli.case.reader import build_case
from platecli.case.source import Source, parse_source
from platecli.checks.dispatch import ScenarioResult, case_result, check_case, check_scenario, preview
from platecli.checks.plate_criterion import BUCKLES
from platecli.checks.required import in_scenario
from platecli.core.errors import CaseError
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import CheckId, Method, Verdict
from platecli.core.results import CaseResult, Check
from platecli.study.faults import fault, unfinished
from platecli.study.size.designs import Design

_OF_THE_STIFFENER = {  # once the beam fails one of these, no other method is asked
    CheckId.BENDING,
    CheckId.SHEAR,
    CheckId.CRIPPLING,
    CheckId.STIFFENER_SET,
    CheckId.STIFFENER_STRESS,
    CheckId.RULE_MODULUS,
}
_OF_THE_GIRDER = {
    CheckId.GIRDER_STRESS,
    CheckId.GIRDER_SHEAR,
    CheckId.GIRDER_DEFLECTION,
    CheckId.GIRDER_TRIPPING,
    CheckId.GIRDER_TOOTH,
    CheckId.GIRDER_BEARING,
    CheckId.PILLAR_BUCKLING,
}
_NARROW = 1.05


class Trial(NamedTuple):
    design: Design
    result: CaseResult
    text: str = ""

    @property
    def passes(self) -> bool:
        return self.result.verdict is Verdict.PASS and self.utilisation <= self.design.target

    @property
    def verdict(self) -> Verdict:
        """A design that misses its target fails."""
        return Verdict.FAIL if self.result.verdict is Verdict.PASS and not self.passes else self.result.verdict

    @property
    def utilisation(self) -> float:
        """The highest, with that of any check that is too near its limit to decide and of any detailing that fails."""
        return max((check.utilisation or 0.0 for check in self.result.checks if check.can_govern), default=0.0)

    @property
    def upper_bound(self) -> float:
        """The same with each method's allowances, for which a pass must leave room; or over the target."""
        deciding = (check for check in self.result.checks if check.can_govern)
        highest = max((check.upper_or_estimate for check in deciding), default=0.0)
        return max(highest, self.utilisation / self.design.target)

    @property
    def rules_out_thinner(self) -> bool:
        """A stiffener that fails narrowly may carry a thinner plate, which weighs less and may be of stronger steel."""
        failed = {check.id for check in _failures(self.result)}
        return not (failed and failed <= _OF_THE_STIFFENER | _OF_THE_GIRDER and self.utilisation < _NARROW)


def _failures(result: CaseResult) -> Iterator[Check]:
    return (check for check in result.checks if check.verdict is Verdict.FAIL)


def _until_decided(case: Case) -> CaseResult:
    """Check a case, but stop at a failure by a quick method that a full run would leave standing."""
    result = preview(case, [Method.YIELD_LINE])
    collapse = {check.verdict for check in result.checks if check.id is CheckId.PLATE_COLLAPSE}
    buckles = any(check.reason == BUCKLES for check in result.checks)
    if buckles or (any(_failures(result)) and Verdict.UNCHECKED not in collapse):
        return result
    result = preview(case, [Method.BEAM])
    if any(check.id in _OF_THE_STIFFENER for check in _failures(result)):
        return result
    if case.deck.stiffener and any(criteria.permanent_set for criteria in case.all_criteria):
        return _buckling_failure(case) or _until_one_does_not_pass(case, result)
    return _until_one_does_not_pass(case, result)


def _buckling_failure(case: Case) -> CaseResult | None:
    """The strips decide buckling in a tenth of the time that a limit on set takes."""
    pressed = tuple(scenario for scenario in case.scenarios if CheckId.BUCKLING in in_scenario(case, scenario))
    result = preview(case._replace(scenarios=pressed), [Method.FINITE_STRIP])
    return result if any(check.id is CheckId.BUCKLING for check in _failures(result)) else None


def _until_one_does_not_pass(case: Case, by_beam: CaseResult) -> CaseResult:
    """The scenarios in full, beginning with that in which the beam is used most."""

    def rank(scenario: Scenario) -> float:
        of_stiffener = (
            check for check in by_beam.checks if check.load == scenario.name and check.id in _OF_THE_STIFFENER
        )
        return -max((check.utilisation or 0.0 for check in of_stiffener), default=0.0)

    done: dict[str, ScenarioResult] = {}
    for scenario in sorted(case.scenarios, key=rank):
        done[scenario.name] = check_scenario(case, (), scenario, only_a_pass=True)
        if any(check.verdict in (Verdict.FAIL, Verdict.UNCHECKED) for check in done[scenario.name].checks):
            break
    return case_result(case, (), [done[scenario.name] for scenario in case.scenarios if scenario.name in done])


def run_trial(source: Source, design: Design, *, whole: bool = False) -> Trial:
    """A pass is always a full run; a failure is one only if asked."""
    try:
        text = bare_text(apply_overrides(source.tables, design.overrides)[0])
        case = build_case(parse_source(text, source.file), {})
        result = check_case(case) if whole or case.methods else _until_decided(case)
        return Trial(design, replace(result, overrides=design.overrides), text)
    except CaseError as error:
        return Trial(design, CaseResult("", source.file, errors=tuple(e._replace(line=None) for e in error.errors)))
    except Exception as error:
        return Trial(design, CaseResult("", source.file, errors=(fault(error),)))


def lost_trial(design: Design, why: str) -> Trial:
    return Trial(design, CaseResult("", "", errors=(unfinished(why),)))
