"""What the dispatcher asks of a method, and what it gets back."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar, cast

from platecli.checks.evidence import Evidence
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.fields import PlateField
from platecli.core.loads import GlobalStress, Placement, Scenario, clip_all
from platecli.core.model import Case
from platecli.core.names import CheckId, Code, MemberKind, Method
from platecli.core.results import Analysis, Place, Plan, Position, Probe, Series, Term, Used
from platecli.solvers.beam.column import Moments

Values = Mapping[str, tuple[float | None, str]]  # name: (number, unit)
Result = TypeVar("Result")
NOTHING_LOADED = "no load stands on the checked span"
NO_STIFFENER_LOADED = "no load reaches a stiffener of the checked span"


class Accuracy(IntEnum):
    """How closely a check is wanted."""

    NOT_WANTED = 0
    ESTIMATE = 1  # a figure that only informs, from a rough search
    COARSE = 2  # bounds from the method's cheapest model
    FINE = 3  # bounds that are refined for as long as that can settle the verdict
    FINEST = 4  # as close as the method comes, whatever the verdict


class Outcome(NamedTuple):
    """The `analyses` are shown in any case. One that only a piece of evidence has is shown if that piece is."""

    evidence: Sequence[Evidence] = ()
    analyses: Sequence[Analysis] = ()
    warnings: tuple[Message, ...] = ()
    errors: tuple[Message, ...] = ()

    def joined(self, other: "Outcome") -> "Outcome":
        return Outcome(
            [*self.evidence, *other.evidence],
            [*self.analyses, *other.analyses],
            self.warnings + other.warnings,
            self.errors + other.errors,
        )


class GirderEffects(NamedTuple):
    """What the girders' bending adds, for a method that takes them as rigid. Each is the most that it can be."""

    stress: GlobalStress = GlobalStress()  # which the job's global stress includes
    beside_girder: float = 0.0  # a further stress across the plate, which acts only there
    rib_moments: Moments = Moments(0.0, 0.0)  # from the settlement of the stiffeners' supports, in N mm
    place: tuple[float, float] | None = None  # the user's x and y of the field that has this stress


class Job(NamedTuple):
    """The checks that are asked of one method in one scenario. The method is not told why."""

    case: Case
    scenario: Scenario
    method: Method
    required: frozenset[CheckId]  # by the structure and the criteria
    asked: Mapping[CheckId, Accuracy]
    leads: Sequence[Evidence] = ()  # what less exact methods found at the places that are asked for; else all are
    solved: dict[Hashable, Any] | None = None  # kept for as long as the scenario is checked
    girders: GirderEffects | None = None  # where they bend, though the job's deck has rigid ones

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

    def accuracy(self, check: CheckId) -> Accuracy:
        return self.asked.get(check, Accuracy.NOT_WANTED)

    def wants_bounds(self, check: CheckId) -> bool:
        return self.accuracy(check) >= Accuracy.COARSE

    def once(self, key: Hashable, solve: Callable[[], Result]) -> Result:
        """What several requests for one method share is solved for the first of them."""
        if self.solved is None:
            return solve()
        key = self.method, key
        if key not in self.solved:
            self.solved[key] = solve()
        return cast(Result, self.solved[key])

    def positions(self, placements: Iterable[Placement]) -> tuple[Position, ...]:
        """Where the vehicles stand, in the user's coordinates. A vehicle that has left the deck has no position."""
        deck = self.deck
        return tuple(
            Position(at.load.name, at.x - deck.origin, at.y, at.layout.direction, at.layout.reversed)
            for at in placements
            if at.load.lane or clip_all(at.layout.tyres, (-at.x, deck.length - at.x), (-at.y, deck.width - at.y))
        )

    def place(self, member: MemberKind, x: float | None = None, y: float | None = None) -> Place:
        """A point of the modelled deck, in the user's coordinates."""
        return Place(member, None if x is None else float(x - self.deck.origin), None if y is None else float(y))

    def place_of(self, field: PlateField) -> Place:
        return self.place(MemberKind.PLATE, sum(field.x) / 2, sum(field.y) / 2)

    def evidence(
        self,
        check: CheckId,
        bounds: Bounds,
        demand: float,
        unit: str,
        *,
        source: str,
        place: Place,
        location: str,
        topic: Hashable = None,
        capacity: float | None = None,
        equation: str | None = None,
        terms: Sequence[Term] = (),
        remark: str | None = None,
        plan: Plan | None = None,
        placements: Iterable[Placement] = (),
        members: Iterable[Used] = (),
    ) -> Evidence:
        """The capacity is by default the demand over the utilisation.

        An estimate without bounds, which does not even say why it has none, only informs.
        """
        return Evidence(
            id=check,
            bounds=bounds,
            method=self.method,
            topic=topic,
            place=place,
            location=location,
            demand=float(demand),
            capacity=float(demand / bounds.estimate if capacity is None else capacity),
            unit=unit,
            source=source,
            equation=equation,
            terms=tuple(terms),
            remark=remark,
            plan=plan,
            members=tuple(members),
            positions=self.positions(placements),
            only_informs=bounds == Bounds.none(bounds.estimate),
        )

    def unknown(self, check: CheckId, reason: str, place: Place | None = None, location: str | None = None) -> Evidence:
        """The evidence for a place at which the method has no estimate."""
        return Evidence(check, Bounds.none(0.0, reason), self.method, reason, place, location)

    def unknown_in(self, field: PlateField, check: CheckId, reason: str) -> Evidence:
        return replace(self.unknown(check, reason, self.place_of(field), field.name), field=field)

    def nothing(self, checks: Iterable[CheckId], reason: str) -> Outcome:
        """The outcome of a method without any result."""
        return Outcome([self.unknown(check, reason) for check in sorted(checks)])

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


def coordinates(place: Place) -> str:
    """A place's x and y in words, as far as it has them."""
    return ", ".join(f"{axis} {value:.0f}" for axis, value in (("x", place.x), ("y", place.y)) if value is not None)


def without_reserve(
    job: Job,
    check: CheckId,
    ratio: float,
    member: MemberKind = MemberKind.STIFFENER,
    equation: str = "γm σ_global < fy",
) -> Evidence:
    """Evidence of a member that the global stress alone uses `ratio` times, so that any load is too much."""
    return job.evidence(
        check,
        Bounds.exact(max(ratio, math.nextafter(1.0, 2.0))),
        job.stress.von_mises,
        "MPa",
        source="global stress alone",
        equation=equation,
        place=Place(member),
        location=str(member),
        remark="the global stress leaves no resistance for the loads",
    )
