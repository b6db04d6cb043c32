"""Which methods run for one reading of a scenario, how finely, and whose evidence decides.

All of that policy is here. A method is only told which checks are wanted, and how closely.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from platecli.checks import required, unknowns
from platecli.checks.evidence import Evidence, rows_of, worst
from platecli.checks.job import Accuracy, Job, Outcome
from platecli.checks.methods import METHODS, MethodEntry
from platecli.checks.verdict import Bounds, decide, is_clear
from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import CheckId, Code, Method, Verdict

Asked = Mapping[CheckId, Accuracy]

_MANY_FIELDS = 150


class Request(NamedTuple):
    """What the caller wants of a scenario."""

    chosen: frozenset[Method]  # `auto`, the methods that the user named, or both
    finest: bool = True  # the named methods come as close as they can, and also give what is not required
    only_a_pass: bool = False  # what cannot pass need not be shown to fail
    only_bounds: bool = False  # no estimate is shown, so a coarse model will do wherever it passes


class Dispatcher:
    """Runs the methods from the least exact to the most, until each of the `wanted` checks is decided."""

    def __init__(self, case: Case, scenario: Scenario, request: Request, wanted: frozenset[CheckId]) -> None:
        self.case = case
        self.scenario = scenario
        self.request = request
        self.wanted = wanted
        self.outcomes: dict[Method, Outcome] = {}
        self._required = required.in_scenario(case, scenario)
        self._deciding: dict[CheckId, list[Evidence]] = {}
        self._kept: dict[Hashable, object] = {}
        for entry in METHODS:
            self._consider(entry)
        self._kept.clear()

    @property
    def _is_auto(self) -> bool:
        return Method.AUTO in self.request.chosen

    def _job(self, entry: MethodEntry, asked: Asked | None = None) -> Job:
        return Job(self.case, self.scenario, entry.method, self._required, asked or {})

    def _why_not(self, entry: MethodEntry) -> str | None:
        if not entry.provides(self.case.deck):
            return "is not for this kind of structure"
        return entry.why_not(self._job(entry))

    # What is asked

    def _consider(self, entry: MethodEntry) -> None:
        if self._why_not(entry):
            return
        is_named = entry.method in self.request.chosen
        by_default = self._by_default(entry)
        if is_named:
            self._run(entry, self._if_named(entry), by_default)
        elif self._is_auto and (by_default or self._is_for_information(entry)):
            self._run(entry, self._with_estimates(entry, by_default), by_default)
        elif guarded := self._guarded_by(entry, by_default):
            self._guard(entry, guarded)

    def _by_default(self, entry: MethodEntry) -> set[CheckId]:
        """The checks that this method would be asked for if no method were named."""
        if entry.method is Method.COMPARE:
            return set()
        provided = self.wanted & entry.provides(self.case.deck)
        left_open = {check for check in provided if self._leads(entry, check)}
        if left_open or entry.always(self._job(entry)) or self._probes_need(entry):
            return left_open | (provided - entry.only_if_open)
        return set()

    def _is_for_information(self, entry: MethodEntry) -> bool:
        if self.request.only_bounds or entry.method is Method.COMPARE:
            return False
        return bool(self.wanted and entry.always(self._job(entry))) or self._probes_need(entry)

    def _with_estimates(self, entry: MethodEntry, bounded: set[CheckId]) -> Asked:
        informs = entry.estimates(self._job(entry)) and not self.request.only_bounds
        estimates = entry.provides(self.case.deck) if informs else set()
        return dict.fromkeys(estimates, Accuracy.ESTIMATE) | dict.fromkeys(bounded, Accuracy.FINE)

    def _if_named(self, entry: MethodEntry) -> Asked:
        provided = entry.provides(self.case.deck)
        if not self.request.finest:
            return self._with_estimates(entry, provided & self.wanted)
        return dict.fromkeys(provided - (entry.only_if_open - self.wanted), Accuracy.FINEST)

    def _leads(self, entry: MethodEntry, check: CheckId) -> list[Evidence]:
        """The places that are still open, and that this method might decide."""
        so_far = self._deciding.get(check) or [Evidence(check, Bounds.none(0.0))]
        if worst(so_far).verdict is not Verdict.UNCHECKED:
            return []
        return [piece for piece in so_far if self._is_lead(entry, piece)]

    def _is_lead(self, entry: MethodEntry, piece: Evidence) -> bool:
        if piece.id is CheckId.WELD_SHEAR and _is_quicker_to_state_the_throat(self.case.deck):
            return False
        return _may_be_decided(piece) and entry.might_narrow(piece.own_bounds)

    def _probes_need(self, entry: MethodEntry) -> bool:
        ran = {*self.outcomes, *self.request.chosen}
        is_probed = any(other.for_probes and other.method in ran for other in METHODS)
        return bool(self.case.probes) and entry.for_probes and not is_probed

    def _guarded_by(self, entry: MethodEntry, by_default: set[CheckId]) -> set[CheckId]:
        """The checks that a named method has, and that this one would otherwise have been the first to decide."""
        later = METHODS[METHODS.index(entry) + 1 :]
        named = [other for other in later if other.method in self.request.chosen and not self._why_not(other)]
        replaced = [other.provides(self.case.deck) - self._by_default_in_any_case(other) for other in named]
        return by_default & set().union(*replaced) if entry.always(self._job(entry)) else set()

    def _by_default_in_any_case(self, entry: MethodEntry) -> set[CheckId]:
        return entry.provides(self.case.deck) - entry.only_if_open if entry.always(self._job(entry)) else set()

    # Running

    def _guard(self, entry: MethodEntry, checks: set[CheckId]) -> None:
        """Naming a method must not mend a failure. So a quick method that was left out still has its say on that."""
        outcome = self._solved(entry, self._job(entry, dict.fromkeys(checks, Accuracy.FINE)))
        failures = [piece for piece in outcome.evidence if piece.id in checks and piece.verdict is Verdict.FAIL]
        if failures:
            self._take(entry, Outcome(failures), checks)

    def _run(self, entry: MethodEntry, asked: Asked, by_default: set[CheckId]) -> None:
        job = self._job(entry)._replace(solved=self._kept)
        one_by_one = [check for check in entry.one_by_one if asked.get(check, 0) >= Accuracy.FINE]
        if together := {check: accuracy for check, accuracy in asked.items() if check not in entry.one_by_one}:
            self._take(entry, self._solved(entry, job._replace(asked=together)), by_default)
        for check in one_by_one:
            if entry.is_costly and self.request.only_a_pass and self._cannot_pass(entry):
                break
            self._take(entry, self._refined(entry, job._replace(asked={check: asked[check]}), check), by_default)

    def _solved(self, entry: MethodEntry, job: Job) -> Outcome:
        """The method's evidence, with bounds that allow for what the case does not state."""
        if entry.method not in self.request.chosen:
            job = job._replace(leads=[piece for check in job.asked for piece in self._leads(entry, check)])
        outcome = entry.run(job)
        return outcome._replace(
            evidence=[unknowns.allowed_for(self.case, self.scenario, piece) for piece in outcome.evidence]
        )

    def _refined(self, entry: MethodEntry, job: Job, check: CheckId) -> Outcome:
        """The coarse model is tried first, unless its estimate would be the one that governs."""
        others = [piece for other, pieces in self._deciding.items() if other is not check for piece in pieces]
        governing = max((piece.bounds.estimate for piece in others), default=0.0)
        if self.request.only_bounds or not entry.is_costly:
            governing = 1.0
        is_finest = entry.is_costly and job.accuracy(check) is Accuracy.FINEST
        if check in entry.coarse_first & self.wanted and governing and not is_finest:
            coarse = self._solved(entry, job._replace(asked={check: Accuracy.COARSE}))
            found = [piece for piece in coarse.evidence if not piece.only_informs]
            if found and self._is_enough(entry, worst(found), governing):
                return coarse
        return self._solved(entry, job)

    def _is_enough(self, entry: MethodEntry, coarse: Evidence, governing: float) -> bool:
        """Whether a coarse result settles a check: by a pass that does not govern, or by a clear failure.

        The shell model takes minutes to follow a deck that buckles, and that deck has failed already.
        """
        if coarse.verdict is Verdict.PASS:
            return coarse.bounds.estimate <= governing
        has_buckled = any(piece.verdict is Verdict.FAIL for piece in self._deciding.get(CheckId.BUCKLING, ()))
        if entry.is_costly and (has_buckled or (self.request.only_a_pass and coarse.bounds.estimate > 1)):
            return coarse.id in entry.only_if_open
        return coarse.verdict is Verdict.FAIL and coarse.id in entry.only_if_open

    def _cannot_pass(self, entry: MethodEntry) -> bool:
        """Whether this method, which has the last word, has already left a check without a pass."""
        rows = (worst(pieces) for pieces in self._deciding.values())
        return any(row.method is entry.method and row.verdict is not Verdict.PASS for row in rows)

    # Whose evidence decides

    def _take(self, entry: MethodEntry, outcome: Outcome, by_default: set[CheckId]) -> None:
        self.outcomes[entry.method] = self.outcomes.get(entry.method, Outcome()).joined(outcome)
        for check in self.wanted:
            found = [piece for piece in outcome.evidence if piece.id is check and not piece.only_informs]
            earlier = self._deciding.get(check, [])
            if found and entry.by_field and entry.method not in self.request.chosen:
                found += [piece for piece in earlier if piece.field and not self._is_lead(entry, piece)]
            if found and (not earlier or _replaces(worst(found), worst(earlier), check in by_default)):
                self._deciding[check] = found

    def deciding(self) -> list[Evidence]:
        """A row for each topic of each wanted check."""
        return [row for check in self.wanted for row in rows_of(self._deciding.get(check) or [self._missing(check)])]

    def informing(self) -> list[Evidence]:
        """The rows of all other estimates."""
        deciding = {id(piece) for pieces in self._deciding.values() for piece in pieces}
        every = (piece for outcome in self.outcomes.values() for piece in outcome.evidence)
        others = [piece for piece in every if id(piece) not in deciding]
        rows = rows_of(piece for piece in others if piece.demand is not None or piece.only_informs)
        return [replace(row, only_informs=True) for row in rows]

    def verdicts_before(self, row: Evidence) -> dict[Method, Verdict]:
        """What the methods that ran before this row's had to say on its check."""
        verdicts = {}
        for method, outcome in self.outcomes.items():
            if method is row.method:
                break
            if found := [piece for piece in outcome.evidence if piece.id is row.id and not piece.only_informs]:
                verdicts[method] = worst(found).verdict
        return verdicts

    def _missing(self, check: CheckId) -> Evidence:
        entries = [entry for entry in METHODS if check in entry.provides(self.case.deck)]
        reasons = [
            f"{entry.method} {self._why_not(entry) or self._why_no_bounds(entry)}"
            for entry in entries
            if entry.method is not Method.COMPARE
        ]
        return Evidence(check, Bounds.none(0.0, "; ".join(reasons) or "no method provides it for this structure"))

    def _why_no_bounds(self, entry: MethodEntry) -> str:
        return "only informs" if entry.method in self.outcomes else "was not run"

    def warnings(self) -> Iterator[Message]:
        """Those of the methods, and one for each method that was named in vain."""
        for outcome in self.outcomes.values():
            yield from outcome.warnings
        for entry in (entry for entry in METHODS if entry.method in self.request.chosen):
            outcome = self.outcomes.get(entry.method, Outcome())
            if reason := self._why_not(entry):
                yield Message(Code.NOT_APPLICABLE, f"{entry.method} was asked for, but it {reason}")
            elif reason := _why_no_result(outcome.evidence, self.wanted):
                yield Message(Code.NOT_APPLICABLE, f"{self.scenario.name}: {entry.method} has no result: {reason}")


def _is_quicker_to_state_the_throat(deck: Deck) -> bool:
    """On a large deck the strips would search for minutes, only to find whether the least usual weld is enough."""
    return deck.throat is None and deck.is_stiffened and len(deck.spans) * deck.bay_count > _MANY_FIELDS


def _may_be_decided(piece: Evidence) -> bool:
    """Whether a more exact method could decide a place. None can tell what the case does not state."""
    stated = piece.own_bounds
    if piece.verdict is not Verdict.UNCHECKED:
        return False
    if not is_clear(stated):
        return True
    return decide(stated) is Verdict.PASS and stated.upper > 0 and stated.lower * piece.bounds.upper <= stated.upper


def _replaces(later: Evidence, earlier: Evidence, runs_by_default: bool) -> bool:
    """The more exact method decides, with two exceptions.

    It does not reopen what is clear, unless its bounds contradict that. And if it ran only because it was named, it
    does not mend a failure.
    """
    if later.verdict is Verdict.UNCHECKED and earlier.verdict is not Verdict.UNCHECKED:
        return later.bounds.lower > earlier.bounds.upper
    return runs_by_default or not (earlier.verdict is Verdict.FAIL and later.verdict is Verdict.PASS)


def _why_no_result(evidence: Sequence[Evidence], wanted: frozenset[CheckId]) -> str | None:
    """Why a method has no estimate at all, where no open check says so."""
    if not evidence or any(piece.demand is not None or piece.only_informs or piece.id in wanted for piece in evidence):
        return None
    return evidence[0].bounds.causes[0]
