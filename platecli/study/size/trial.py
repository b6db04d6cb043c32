"""One design, checked from the very text that would be written for it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from platecli.case.bare import bare_text
from platecli.case.overrides import apply_overrides
from platecli.case.reader import build_case
from platecli.case.source import Source, parse_source
from platecli.checks.dispatch import check_case
from platecli.checks.required import in_scenario
from platecli.core.errors import CaseError
from platecli.core.model import Case
from platecli.core.names import CheckId, Method, Verdict
from platecli.core.results import CaseResult, Check
from platecli.study.batch import fault, unfinished
from platecli.study.size.designs import Design

_BY_BEAM = {CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING}  # no other method has these
_NARROW = 1.05


class Trial(NamedTuple):
    design: Design
    result: CaseResult
    text: str = ""

    @property
    def passes(self) -> bool:
        return self.result.verdict is Verdict.PASS

    @property
    def utilisation(self) -> float:
        """The highest, with that of any check that is too near its limit to decide and of any detailing that fails."""
        return max((check.utilisation or 0.0 for check in self.result.checks if check.can_govern), default=0.0)

    @property
    def upper_bound(self) -> float:
        """The same with each method's allowances, for which a pass must leave room."""
        deciding = (check for check in self.result.checks if check.can_govern)
        return max((check.bounds[1] or check.utilisation or 0.0 for check in deciding), default=0.0)

    @property
    def rules_out_thinner(self) -> bool:
        """A stiffener that fails narrowly may carry a thinner plate, which weighs less and may be of stronger steel."""
        failed = {check.id for check in _failures(self.result)}
        return not (failed and failed <= _BY_BEAM and self.utilisation < _NARROW)


def _failures(result: CaseResult) -> Iterator[Check]:
    return (check for check in result.checks if check.verdict is Verdict.FAIL)


def _quick_failure(case: Case) -> CaseResult | None:
    """A failure by a quick method that a full run would leave standing."""
    result = check_case(case, [Method.YIELD_LINE])
    collapse = {check.verdict for check in result.checks if check.id is CheckId.PLATE_COLLAPSE}
    if any(_failures(result)) and Verdict.UNCHECKED not in collapse:
        return result
    result = check_case(case, [Method.BEAM])
    if any(check.id in _BY_BEAM for check in _failures(result)):
        return result
    return _buckling_failure(case) if case.criteria.permanent_set and case.deck.stiffener else None


def _buckling_failure(case: Case) -> CaseResult | None:
    """The strips decide buckling in a tenth of the time that a limit on set takes."""
    pressed = tuple(scenario for scenario in case.scenarios if CheckId.BUCKLING in in_scenario(case, scenario))
    result = check_case(case._replace(scenarios=pressed), [Method.FINITE_STRIP])
    return result if any(check.id is CheckId.BUCKLING for check in _failures(result)) else None


def run_trial(source: Source, design: Design, *, whole: bool = False) -> Trial:
    """A pass is always a full run; a failure is one only if asked."""
    try:
        text = bare_text(apply_overrides(source.tables, design.overrides)[0])
        case = build_case(parse_source(text, source.file), {})
        result = (None if whole or case.methods else _quick_failure(case)) or check_case(case)
        return Trial(design, replace(result, overrides=design.overrides), text)
    except CaseError as error:
        return Trial(design, CaseResult("", source.file, errors=tuple(e._replace(line=None) for e in error.errors)))
    except Exception as error:
        return Trial(design, CaseResult("", source.file, errors=(fault(error),)))


def lost_trial(design: Design, why: str) -> Trial:
    return Trial(design, CaseResult("", "", errors=(unfinished(why),)))
