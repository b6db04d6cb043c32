"""Running every reference."""

from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.errors import Message, refusal
from platecli.core.names import Code, ExitCode, Method, Verdict
from platecli.core.results import exit_code_of, worst_verdict
from platecli.study.faults import fault, unfinished
from platecli.study.pool import Pool, Workers
from platecli.study.verify import css_code, gbt, klostermann, stiffeners, wheel_tests, zhang
from platecli.study.verify.cases import case_references
from platecli.study.verify.comparison import Comparison, Reference, Status


class Outcome(NamedTuple):
    method: Method
    source: str
    comparisons: tuple[Comparison, ...] = ()
    errors: tuple[Message, ...] = ()

    @property
    def verdict(self) -> Verdict:
        """A known miss does not fail; an unsafe one does, known or not."""
        accepted = Status.HOLDS, Status.KNOWN_MISS
        verdicts = (Verdict.PASS if figure.status in accepted else Verdict.FAIL for figure in self.comparisons)
        return Verdict.ERROR if self.errors else worst_verdict(verdicts)


def references() -> list[Reference]:
    modules = zhang, css_code, wheel_tests, stiffeners, klostermann, gbt
    every = [*(reference for module in modules for reference in module.REFERENCES), *case_references()]
    return sorted(every, key=lambda reference: list(Method).index(reference.method))


def run_reference(reference: Reference) -> Outcome:
    try:
        return Outcome(reference.method, reference.source, tuple(reference.compare()))
    except Exception as error:
        return Outcome(reference.method, reference.source, errors=(fault(error),))


def _unfinished(reference: Reference, why: str) -> Outcome:
    return Outcome(reference.method, reference.source, errors=(unfinished(why),))


def run_suite(methods: Sequence[Method], workers: Workers) -> list[Outcome]:
    """One outcome for each method and source."""
    chosen = [reference for reference in references() if not methods or reference.method in methods]
    if missing := set(methods) - {reference.method for reference in chosen}:
        raise refusal(Code.NO_CASE, f"{min(missing)} has no references of its own; name another method, or none")
    with Pool(workers) as pool:
        done = pool.map(run_reference, chosen, _unfinished)
    merged: dict[tuple[Method, str], Outcome] = {}
    for method, source, comparisons, errors in done:
        before = merged.get((method, source), Outcome(method, source))
        merged[method, source] = Outcome(method, source, before.comparisons + comparisons, before.errors + errors)
    return list(merged.values())


def overall(outcomes: Sequence[Outcome]) -> Verdict:
    return worst_verdict(outcome.verdict for outcome in outcomes)


def exit_code(outcomes: Sequence[Outcome]) -> ExitCode:
    return exit_code_of(overall(outcomes), [error for outcome in outcomes for error in outcome.errors])
