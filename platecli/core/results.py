"""What a run returns. Units are those of the case file: mm, kN, MPa."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from platecli.core.errors import Message
from platecli.core.loads import Placement, Scenario, parked
from platecli.core.names import CheckId, Code, Detail, Direction, ExitCode, MemberKind, Method, Verdict


class Position(NamedTuple):
    """Where a vehicle stands, in the keys that would fix it there."""

    load: str
    x: float
    y: float
    direction: Direction
    reversed: bool = False


def placements_at(scenario: Scenario, positions: Iterable[Position], origin: float) -> list[Placement]:
    """The scenario's vehicles at these positions. One that has none is left out, unless it cannot move."""
    positions = list(positions)
    placements = []
    for load in scenario.vehicles:
        of_load = [at for at in positions if at.load == load.name]
        for at in of_load:
            layout = next(layout for layout in load.layouts if layout[:2] == (at.direction, at.reversed))
            placements.append(Placement(load, layout, at.x + origin, at.y))
        if not (of_load or load.moves):
            placements.append(parked(load))
    return placements


class Place(NamedTuple):
    """Where a check is worst. A field has the x and y of its centre; what holds all along the deck has none."""

    member: MemberKind
    x: float | None = None
    y: float | None = None
    detail: Detail | None = None  # in fatigue


class Probe(NamedTuple):
    x: float
    y: float
    z: float
    deflection: float | None = None
    sx: float | None = None
    sx_top: float | None = None
    sy_top: float | None = None
    sx_bottom: float | None = None
    sy_bottom: float | None = None
    sy: float | None = None  # at the mid-surface of a face; or along a girder, in its flange


class Series(NamedTuple):
    """A curve to plot; the labels hold the units."""

    x_label: str
    y_label: str
    x: tuple[float, ...]
    y: tuple[float, ...]

    @classmethod
    def of_lines(cls, ends: Iterable[Sequence[float]]) -> "Series":
        """Separate straight lines in plan, from the x and y of each end in turn."""
        x, y = list(zip(*ends, strict=True)) or ((), ())
        return cls("x, mm (points pair up into lines)", "y, mm", x, y)


class Cycles(NamedTuple):
    """One row of a fatigue sum."""

    vehicle: str
    line: float  # on which it drives, mm
    stress_range: float
    cycles: float
    endurance: float | None  # None if it does no damage
    damage: float


def digits(value: float) -> str:
    """A number with four significant digits, or all those before the point."""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"


class Term(NamedTuple):
    """One labelled value that an equation takes or gives."""

    label: str
    symbol: str
    value: float
    unit: str = ""

    @property
    def amount(self) -> str:
        return f"{digits(self.value)} {self.unit}".rstrip()


class Plan(NamedTuple):
    """A result over a part of the deck, in plan."""

    label: str  # with its unit
    x: tuple[float, ...]
    y: tuple[float, ...]
    values: tuple[tuple[float, ...], ...]  # [x][y]

    @classmethod
    def of(cls, label: str, x: Any, y: Any, values: Any) -> "Plan":
        """A plan made from arrays."""
        return cls(label, tuple(x.tolist()), tuple(y.tolist()), tuple(map(tuple, values.tolist())))


class EdgeStresses(NamedTuple):
    """A result along the free edge of a cut-out, from one end of the weld to the other."""

    label: str  # with its unit
    rib: float  # y of its centre line
    y: tuple[float, ...]
    z: tuple[float, ...]
    values: tuple[float, ...]


class Used(NamedTuple):
    """The utilisation of a girder between two points, or of a pillar at one; each under its own worst loading."""

    start: tuple[float, float]
    end: tuple[float, float]
    utilisation: float


class Rating(NamedTuple):
    """The most of one load at which every check passes; 0 if there is none."""

    load: str
    factor: float  # on the load as given
    force: float  # static
    governing: CheckId | None
    combination: str | None  # of the check that governs
    counted: str  # what the force is of, as the load's own key has it
    pressure: float | None = None  # kN/m2, of a pressure
    remark: str | None = None


class Renewal(NamedTuple):
    """The least thickness of a gauged plate that passes, in mm; None if not even the nominal one does."""

    thickness: float | None
    gauged: float
    governing: CheckId | None


class Reaction(NamedTuple):
    """What one support gives the deck under a load or combination, in kN upwards, over all positions and patterns."""

    x: float
    y: float
    load: str
    most: float
    least: float
    support: str  # what it is, in words

    @property
    def lifts(self) -> bool:
        """Whether the deck must be held down there. A thousandth of the largest reaction is noise."""
        return self.least < -1e-3 * max(self.most, 1.0)


class TableRow(NamedTuple):
    """Where a case of `--table` stands."""

    file: str
    number: int  # as a spreadsheet counts
    line: int


# Of a check; the JSON leaves them out.
FOR_THE_REPORT = {"terms", "remark", "decided_because", "plan", "reasons", "members", "edge"}
BY_RULES = (CheckId.RULE_THICKNESS, CheckId.RULE_MODULUS)
LEAST_SIZES = (CheckId.DETAILING, CheckId.PLATE_THICKNESS)  # these say nothing of the margin under load


@dataclass(frozen=True)
class Check:
    id: CheckId
    load: str | None
    demand: float | None = None
    capacity: float | None = None
    unit: str | None = None
    utilisation: float | None = None
    verdict: Verdict = Verdict.UNCHECKED
    reason: str | None = None
    method: Method | None = None
    analysis: int | None = None  # index into the case's analyses
    source: str | None = None
    location: str | None = None
    working: str | None = None  # the equation with its numbers put in
    positions: tuple[Position, ...] = ()
    bounds: tuple[float | None, float | None] = (None, None)  # on the true utilisation; None where there is none
    equation: str | None = None  # in symbols
    life: float | None = None  # of a fatigue detail: the years that are left
    terms: tuple[Term, ...] = ()  # these and the remark make up the working
    remark: str | None = None
    decided_because: str | None = None
    plan: Plan | None = None
    place: Place | None = None
    reasons: tuple[str, ...] = ()  # the parts of the reason for `unchecked`, which several checks may share
    members: tuple[Used, ...] = ()  # how it varies over the girders or the pillars
    edge: EdgeStresses | None = None
    ratio: tuple[Term, ...] = ()  # the two figures that give the utilisation, where demand and capacity do not

    def __post_init__(self) -> None:
        numbers = (self.demand, self.capacity, self.utilisation, *self.bounds)
        if not all(number is None or math.isfinite(number) for number in numbers):
            raise ArithmeticError(f"{self.id} is not finite: {numbers}")
        lower, upper = self.bounds
        if lower is not None and upper is not None and lower > upper:
            raise ArithmeticError(f"{self.id} has a lower bound of {lower} above its upper one of {upper}")
        if self.verdict is Verdict.PASS and (self.utilisation is None or not 0 <= self.utilisation <= 1):
            raise ArithmeticError(f"{self.id} cannot pass at a utilisation of {self.utilisation}")

    @property
    def at_most(self) -> float | None:
        """The upper bound, if that is all that is known."""
        return self.bounds[1] if self.bounds[0] is None and self.utilisation else None

    @property
    def upper_or_estimate(self) -> float:
        """What a search follows to 1: the upper bound, or without one the estimate."""
        return self.bounds[1] or self.utilisation or 0.0

    @property
    def can_govern(self) -> bool:
        """Whether it can govern. A least size that is kept, often with nothing to spare, does not."""
        return self.verdict is not Verdict.INFO and not (self.id in LEAST_SIZES and self.verdict is Verdict.PASS)


def without_info(checks: Iterable[Check]) -> list[Check]:
    """The checks that take part in a verdict."""
    return [check for check in checks if check.verdict is not Verdict.INFO]


@dataclass(frozen=True)
class Analysis:
    method: Method
    load: str
    positions: tuple[Position, ...]
    values: Mapping[str, float | None]
    units: Mapping[str, str]
    probes: tuple[Probe, ...] = ()
    series: Mapping[str, Series] = field(default_factory=dict)
    spectrum: tuple[Cycles, ...] = ()


@dataclass(frozen=True)
class CaseResult:
    name: str
    file: str
    title: str | None = None
    row: TableRow | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)  # the keys that were set from outside the file
    inputs: Mapping[str, Any] | None = None
    checks: tuple[Check, ...] = ()
    analyses: tuple[Analysis, ...] = ()
    assumptions: tuple[str, ...] = ()
    out_of_scope: tuple[str, ...] = ()
    warnings: tuple[Message, ...] = ()
    errors: tuple[Message, ...] = ()
    vehicle: str | None = None  # of a fleet
    rating: Rating | None = None
    reactions: tuple[Reaction, ...] = ()
    renewal: Renewal | None = None

    @property
    def verdict(self) -> Verdict:
        if self.errors:
            return Verdict.ERROR
        return worst_verdict(check.verdict for check in self.checks)

    @property
    def most_used(self) -> Check | None:
        """Of the checks under load, the worst failure, or else the most used: perhaps one too near its limit."""
        return _worst(check for check in self.checks if check.id not in LEAST_SIZES)

    @property
    def governing(self) -> Check | None:
        """What decides the verdict: the most used check, unless that holds and a least size is not kept."""
        most_used = self.most_used
        if most_used and most_used.verdict is Verdict.FAIL:
            return most_used
        return _worst(check for check in self.checks if check.id in LEAST_SIZES) or most_used

    @property
    def utilisation(self) -> float | None:
        """The utilisation of the most used check. A least size never counts."""
        most_used = self.most_used
        return most_used.utilisation if most_used else None

    @property
    def mass(self) -> float | None:
        """kg/m2 as built."""
        return self.inputs["plate"]["gross_mass_per_area"] if self.inputs else None

    @property
    def is_partial(self) -> bool:
        """Whether some of its combinations were finished, and the others were not."""
        codes = {error.code for error in self.errors}
        return bool(codes and self.analyses) and codes <= {Code.UNFINISHED, Code.FAULT}

    @property
    def exit_code(self) -> ExitCode:
        return exit_code_of(self.verdict, self.errors)


def envelope(checks: Iterable[Check]) -> list[Check]:
    """Of each check that decides, and of each fatigue detail, its worst row over all loads and places."""
    rows: dict[object, list[Check]] = {}
    for check in without_info(checks):
        rows.setdefault((check.id, check.place and check.place.detail), []).append(check)
    order = list(CheckId)
    return sorted((max(alike, key=severity) for alike in rows.values()), key=lambda check: order.index(check.id))


def severity(check: Check) -> tuple[bool, bool, float]:
    """A failure is worse than an open check, and that than a pass."""
    return check.verdict is Verdict.FAIL, check.verdict is Verdict.UNCHECKED, check.utilisation or 0.0


def _worst(checks: Iterable[Check]) -> Check | None:
    rated = (check for check in checks if check.verdict is not Verdict.UNCHECKED or check.utilisation is not None)
    return max(
        (check for check in rated if check.can_govern),
        key=lambda check: (check.verdict is Verdict.FAIL, check.utilisation or 0.0),
        default=None,
    )


def exit_code_of(verdict: Verdict, errors: Iterable[Message]) -> ExitCode:
    if any(error.code is Code.FAULT for error in errors):
        return ExitCode.FAULT
    return {Verdict.PASS: ExitCode.PASS, Verdict.FAIL: ExitCode.FAIL}.get(verdict, ExitCode.UNDECIDED)


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    """Error, else fail, else unchecked, else pass; unchecked too when nothing decided."""
    present = set(verdicts)
    order = (Verdict.ERROR, Verdict.FAIL, Verdict.UNCHECKED, Verdict.PASS)
    return next((verdict for verdict in order if verdict in present), Verdict.UNCHECKED)
