"""Running every reference."""

from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.errors import Message, refusal
from platecli.core.names import Code, ExitCode, Method, Verdict
from platecli.core.results import exit_code_of, worst_verdict
from platecli.study.batch import fault, unfinished
from platecli.study.pool import Pool, Workers
from platecli.study.verify import gbt, klostermann, zhang
from platecli.study.verify.cases import case_references
from platecli.study.verify.comparison import Comparison, Reference


class Outcome(NamedTuple):
    method: Method
    source: str
    comparisons: tuple[Comparison, ...] = ()
    errors: tuple[Message, ...] = ()

    @property
    def verdict(self) -> Verdict:
        found = (Verdict.PASS if each.holds else Verdict.FAIL for each in self.comparisons)
        return Verdict.ERROR if self.errors else worst_verdict(found)


def references() -> list[Reference]:
    every = [*zhang.REFERENCES, *klostermann.REFERENCES, *gbt.REFERENCES, *case_references()]
    return sorted(every, key=lambda each: list(Method).index(each.method))


def run_reference(reference: Reference) -> Outcome:
    try:
        return Outcome(reference.method, reference.source, tuple(reference.compare()))
    except Exception as error:
        return Outcome(reference.method, reference.source, errors=(fault(error),))


def run_suite(methods: Sequence[Method], workers: Workers) -> list[Outcome]:
    """One outcome for each method and source."""
    chosen = [each for each in references() if not methods or each.method in methods]
    if missing := set(methods) - {each.method for each in chosen}:
        raise refusal(Code.NO_CASE, f"{min(missing)} has no references of its own; name another method, or none")
    with Pool(workers) as pool:
        done = pool.map(run_reference, chosen, lambda each, why: Outcome(*each[:2], errors=(unfinished(why),)))
    merged: dict[tuple[Method, str], Outcome] = {}
    for method, source, comparisons, errors in done:
        before = merged.get((method, source), Outcome(method, source))
        merged[method, source] = Outcome(method, source, before.comparisons + comparisons, before.errors + errors)
    return list(merged.values())


def overall(outcomes: Sequence[Outcome]) -> Verdict:
    return worst_verdict(each.verdict for each in outcomes)


def exit_code(outcomes: Sequence[Outcome]) -> ExitCode:
    return exit_code_of(overall(outcomes), [error for each in outcomes for error in each.errors])
