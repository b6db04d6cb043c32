"""What the dispatcher asks of a method, and what it gets back."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.loads import Placement, Scenario
from platecli.core.model import Case
from platecli.core.names import CheckId, Method, Verdict
from platecli.core.results import Analysis, Check, Position, Probe, Series

Values = Mapping[str, tuple[float | None, str]]  # name: (number, unit)


class Job(NamedTuple):
    case: Case
    scenario: Scenario
    required: frozenset[CheckId]
    method: Method
    named: bool = False  # the user asked for this method

    @property
    def deck(self) -> Deck:
        return self.case.deck

    @property
    def gamma(self) -> float:
        return self.case.criteria.gamma_m

    def positions(self, placements: Iterable[Placement]) -> tuple[Position, ...]:
        return tuple(
            Position(each.load.name, each.x - self.deck.origin, each.y, each.layout.direction, each.layout.reversed)
            for each in placements
        )

    def judge(
        self,
        check: CheckId,
        demand: float,
        capacity: float,
        unit: str,
        *,
        source: str,
        location: str,
        working: str | None = None,
        placements: Iterable[Placement] = (),
        utilisation: float | None = None,
        analysis: int | None = 0,
    ) -> Check:
        """A check that passes or fails by its utilisation. `analysis` counts within the method's own outcome."""
        ratio = float(demand / capacity if utilisation is None else utilisation)
        verdict = Verdict.PASS if ratio <= 1 else Verdict.FAIL
        return Check(
            check,
            self.scenario.name,
            float(demand),
            float(capacity),
            unit,
            ratio,
            verdict,
            method=self.method,
            analysis=analysis,
            source=source,
            location=location,
            working=working,
            positions=self.positions(placements),
        )

    def unchecked(self, check: CheckId, reason: str, location: str | None = None) -> Check:
        return Check(check, self.scenario.name, reason=reason, method=self.method, location=location)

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


class Outcome(NamedTuple):
    checks: list[Check]
    analyses: list[Analysis]
    warnings: tuple[Message, ...] = ()
    errors: tuple[Message, ...] = ()


def von_mises_working(sx: float, sy: float, shear: float) -> str:
    sx, sy, shear = (round(float(each), 1) + 0.0 for each in (sx, sy, shear))
    return f"sx = {sx:.4g}, sy = {sy:.4g}, txy = {shear:.4g} MPa"


def undecided(check: Check, reason: str) -> Check:
    """The same numbers without a verdict."""
    return replace(check, verdict=Verdict.UNCHECKED, reason=reason)


def informative(check: Check, reason: str | None = None) -> Check:
    return replace(check, verdict=Verdict.INFO, reason=reason or check.reason)


def pass_only(check: Check, reason: str) -> Check:
    """For an upper bound on the demand, which proves a pass but not a failure."""
    return check if check.verdict is Verdict.PASS else undecided(check, reason)
