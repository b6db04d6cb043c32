"""What the dispatcher asks of a method, and what it gets back."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from numpy.linalg import LinAlgError

from platecli.checks.verdict import Bounds, decide, why_open
from platecli.core.deck import Deck
from platecli.core.errors import Message, TooLargeError
from platecli.core.fields import PlateField
from platecli.core.loads import GlobalStress, Placement, Scenario, clip_all
from platecli.core.model import Case
from platecli.core.names import CheckId, Code, Method, Verdict
from platecli.core.results import Analysis, Check, Plan, Position, Probe, Series, Term
from platecli.placement.search import NoRoomError

Values = Mapping[str, tuple[float | None, str]]  # name: (number, unit)
_SPELT = str.maketrans(  # for any console
    {"σ": "s", "τ": "tau", "γ": "gamma_", "λ": "lambda", "ρ": "rho", "χ": "chi", "α": "alpha", "η": "eta", "Δ": "d"}
)
NOTHING_LOADED = "no load stands on the checked span"
UNCONFIRMED_CURVE = Message(
    Code.UNCONFIRMED, "column-like buckling uses an imperfection factor of 0.49, which is unconfirmed; check it"
)


class Outcome(NamedTuple):
    checks: list[Check]
    analyses: list[Analysis]
    warnings: tuple[Message, ...] = ()
    errors: tuple[Message, ...] = ()
    open_fields: tuple[PlateField, ...] = ()  # where a method that goes field by field has decided the others


class Job(NamedTuple):
    case: Case
    scenario: Scenario
    required: frozenset[CheckId]
    method: Method
    named: bool = False  # the user asked for this method
    left_open: tuple[Check, ...] = ()  # by the less exact methods
    fields: tuple[PlateField, ...] = ()  # if only these are left open
    governing: float = 0.0  # the highest utilisation of the other checks so far
    may_run: frozenset[Method] = frozenset(Method)  # for what this method leaves open
    in_a_hurry: bool = False  # only a pass is of use, so what cannot pass need not be shown to fail

    @property
    def deck(self) -> Deck:
        return self.case.deck

    @property
    def gamma(self) -> float:
        return self.case.criteria.gamma_m

    @property
    def gamma_term(self) -> Term:
        return Term("material factor", "γm", self.gamma)

    @property
    def stress(self) -> GlobalStress:
        return self.scenario.global_stress

    def only_informs(self, check: CheckId) -> bool:
        """Whether nothing rests on this check, and the user did not ask for its method."""
        return not (self.named or check in self.required)

    def is_settled_by(self, bounds: Bounds) -> bool:
        """Whether a cheap bound is enough: the check passes, and another one is used more."""
        return not self.named and bounds.upper <= 1 and bounds.estimate < self.governing

    def positions(self, placements: Iterable[Placement]) -> tuple[Position, ...]:
        """A vehicle that has left the deck has none."""
        deck = self.deck
        return tuple(
            Position(at.load.name, at.x - deck.origin, at.y, at.layout.direction, at.layout.reversed)
            for at in placements
            if at.load.lane or clip_all(at.layout.tyres, (-at.x, deck.length - at.x), (-at.y, deck.width - at.y))
        )

    def check(
        self,
        check: CheckId,
        bounds: Bounds,
        demand: float,
        unit: str,
        *,
        source: str,
        location: str,
        capacity: float | None = None,
        equation: str | None = None,
        terms: Sequence[Term] = (),
        remark: str | None = None,
        plan: Plan | None = None,
        placements: Iterable[Placement] = (),
        analysis: int | None = 0,
    ) -> Check:
        """A check with the verdict of its bounds.

        The capacity is by default the demand over the utilisation. `analysis` counts within the method's own outcome.
        """
        verdict = decide(bounds)
        return Check(
            check,
            self.scenario.name,
            float(demand),
            float(demand / bounds.estimate if capacity is None else capacity),
            unit,
            float(bounds.estimate),
            verdict,
            (why_open(bounds) or None) if verdict is Verdict.UNCHECKED else None,
            self.method,
            analysis,
            source,
            location,
            working_of(terms, remark),
            self.positions(placements),
            bounds.reported,
            equation,
            terms=tuple(terms),
            remark=remark,
            plan=plan,
        )

    def unchecked(self, check: CheckId, reason: str, location: str | None = None) -> Check:
        return Check(check, self.scenario.name, reason=reason, method=self.method, location=location)

    def nothing(self, checks: Iterable[CheckId], reason: str) -> Outcome:
        """For a method without a result: those of its checks that are required stay open."""
        unchecked = [self.unchecked(check, reason) for check in sorted(self.required.intersection(checks))]
        warning = self.warning(Code.NOT_APPLICABLE, f"{self.method} has no result: {reason}")
        return Outcome(unchecked, [], (warning,) * (self.named and not unchecked))

    def warning(self, code: Code, message: str) -> Message:
        return Message(code, f"{self.scenario.name}: {message}")

    def analysis(
        self,
        values: Values,
        placements: Iterable[Placement] = (),
        probes: Iterable[Probe] = (),
        series: Mapping[str, Series] | None = None,
    ) -> Analysis:
        numbers = {name: None if value is None else float(value) for name, (value, _) in values.items()}
        units = {name: unit for name, (_, unit) in values.items()}
        positions = self.positions(placements)
        return Analysis(self.method, self.scenario.name, positions, numbers, units, tuple(probes), series or {})


def working_of(terms: Sequence[Term], remark: str | None) -> str | None:
    numbers = ", ".join(f"{term.symbol.translate(_SPELT)} = {term.amount}" for term in terms)
    return "; ".join(filter(None, (numbers, remark))) or None


def with_terms(check: Check, *terms: Term, remark: str | None = None) -> Check:
    """With more of its working."""
    every = (*check.terms, *terms)
    remark = "; ".join(filter(None, (check.remark, remark))) or None
    return replace(check, terms=every, remark=remark, working=working_of(every, remark))


def without_reserve(
    job: Job, check: CheckId, ratio: float, location: str = "stiffener", equation: str = "γm σ_global < fy"
) -> Check:
    """Of a part that the global stress alone uses `ratio` times, so that any load is too much."""
    return job.check(
        check,
        Bounds.exact(max(ratio, math.nextafter(1.0, 2.0))),
        job.stress.von_mises,
        "MPa",
        source="global stress alone",
        equation=equation,
        location=location,
        remark="the global stress leaves no resistance for the loads",
        analysis=None,
    )


def most_used(checks: Iterable[Check]) -> Check:
    """The worst failure; or else the worst of those that are open; or else the one nearest to failing."""
    order = {Verdict.FAIL: 2, Verdict.UNCHECKED: 1}
    return max(checks, key=lambda check: (order.get(check.verdict, 0), round(check.utilisation or 0.0, 9)))


def guarded(run: Callable[[Job], Outcome], job: Job, provides: Iterable[CheckId]) -> Outcome:
    """What cannot be solved leaves its checks open."""
    try:
        return run(job)
    except (TooLargeError, NoRoomError) as error:
        return job.nothing(provides, str(error))
    except LinAlgError:
        return job.nothing(provides, "the equations are too ill-conditioned for these proportions")


def counted_from(first: int, checks: Iterable[Check]) -> list[Check]:
    """With their analyses after `first` others."""
    return [
        replace(check, analysis=check.analysis + first) if first and check.analysis is not None else check
        for check in checks
    ]


def joined(first: Outcome, second: Outcome) -> Outcome:
    checks = first.checks + counted_from(len(first.analyses), second.checks)
    return Outcome(checks, first.analyses + second.analyses, first.warnings + second.warnings)
