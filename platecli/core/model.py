"""A resolved case: everything that the checks need, in N and mm."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.loads import Patch, Scenario
from platecli.core.names import Basis, CheckId, Curve, Detail, Duty, FieldEdges, LimitState, Measure, Method, Use


class Limit(NamedTuple):
    """A length in mm, or (with `of` "b" or "L") the divisor of the field's short side or of the carrying span."""

    value: float
    of: str = ""
    measure: Measure = Measure.PLAIN  # of a deflection

    def length(self, short_side: float, span: float) -> float:
        return {"b": short_side / self.value, "L": span / self.value}.get(self.of, self.value)

    def __str__(self) -> str:
        return f"{self.of}/{self.value:g}" if self.of else f"{self.value:g} mm"


class AllowableStress(NamedTuple):
    """A stress in MPa, or a share of the yield strength."""

    value: float
    is_share: bool = False

    def stress(self, yield_strength: float) -> float:
        return self.value * yield_strength if self.is_share else self.value

    def __str__(self) -> str:
        return f"{self.value:g} {'fy' if self.is_share else 'MPa'}"


class Criteria(NamedTuple):
    use: Use
    basis: Basis
    gamma_m: float
    deflection: Limit | None
    permanent_set: Mapping[LimitState, Limit]
    detailing: bool = True  # otherwise the rules for a road deck's sizes only inform
    stiffener_set: Limit | None = None
    stiffener_stress: AllowableStress | None = None
    field_edges: FieldEdges = FieldEdges.PINNED
    min_thickness: float | None = None  # of the plate as built, or as gauged
    if_bridge: "Criteria | None" = None  # where the case leaves its use in doubt
    girder_deflection: Limit | None = None
    second_deflection: Limit | None = None  # the local limit, where `deflection` is the total one

    def set_limits(self, scenario: Scenario) -> tuple[Limit, ...]:
        """The limits on permanent set that a scenario must keep."""
        limits = (self.permanent_set.get(state) for state in scenario.limit_states)
        return tuple(dict.fromkeys(limit for limit in limits if limit))


class Spot(NamedTuple):
    """What a fatigue detail may state besides its location and its category. x is the user's."""

    letter: str | None = None  # AASHTO's category
    throat: float | None = None
    x: float | None = None
    y: float | None = None
    size_factor: float = 1.0  # on the category of a thick wall


class DoubtfulDetail(NamedTuple):
    """The worst reading of a detail that is not listed, or that is listed without its throat."""

    detail: Detail
    category: float
    spot: Spot
    is_listed: bool


class Fatigue(NamedTuple):
    cycles: float  # of each combination; or the sum of their own passages
    gamma_m: float
    details: tuple[tuple[Detail, float], ...]  # location and category
    spots: tuple[Spot, ...]  # one for each detail
    curve: Curve = Curve.EUROCODE
    years: float | None = None  # that the traffic stands for
    damage_so_far: float = 0.0
    surfacing_rigidity: float = 0.0  # over the plate's
    only_listed: bool = False
    doubtful: tuple[DoubtfulDetail, ...] = ()


class Point(NamedTuple):
    x: float
    y: float
    z: float = 0.0


class WheelLoad(NamedTuple):
    """A vehicle as rules see it: for each way that it may face, its whole wheels with their static force."""

    name: str
    facings: tuple[tuple[Patch, ...], ...]
    tyres: tuple[int, ...] = ()  # of each wheel


class KoreanRule(NamedTuple):
    duty: Duty
    strength_deck: bool | None  # None if the case does not say
    weather_deck: bool
    alpha: float | None = None  # the rule's measure of the hull girder's stress, in a strength deck
    loads: tuple[str, ...] = ()  # the names of those that it concerns


class RequiredSize(NamedTuple):
    """What a rule asks for one load: a thickness in mm, or a section modulus in cm3."""

    check: CheckId
    rule: str
    load: str
    size: float
    equation: str
    working: str
    zone: int = 0  # the number of the kind of plate that it is for, from the thinnest


class Rules(NamedTuple):
    """The user's own formulas are evaluated as the case is read, so that a bad one is an error with its line."""

    as_built: Deck  # with the corrosion allowances
    loads: tuple[WheelLoad, ...] = ()
    korean: tuple[KoreanRule, ...] = ()
    own: tuple[RequiredSize, ...] = ()
    thinnest: tuple[float, bool] = 0.0, False  # plate, and whether that is gauged and not as built


class Case(NamedTuple):
    name: str
    file: str
    title: str | None
    deck: Deck
    scenarios: tuple[Scenario, ...]
    criteria: Criteria
    fatigue: Fatigue | None
    methods: tuple[Method, ...]
    frame_spring: float | None
    probes: tuple[Point, ...]
    inputs: Mapping[str, Any]  # the same case in the file's units, defaults included
    assumptions: tuple[str, ...]
    warnings: tuple[Message, ...]
    overrides: Mapping[str, Any]  # the keys that were set from outside the file
    if_unread: tuple["IfUnread", ...] = ()
    own_criteria: tuple[tuple[str, Criteria], ...] = ()  # of the scenarios that have their own, by name
    rules: Rules | None = None
    tables: Mapping[str, Any] = {}  # as they were read, with the overrides

    def under(self, scenario: Scenario) -> "Case":
        """The case with the criteria and the welds of this scenario."""
        overrides = dict(self.own_criteria).get(scenario.name)
        case = self._replace(deck=self.deck._replace(welds=scenario.welds)) if scenario.welds else self
        return case._replace(criteria=overrides, own_criteria=()) if overrides else case

    def summed_with(self, scenario: Scenario) -> list[Scenario]:
        """The scenarios whose damage adds to that of this one, and itself."""
        together = [other for other in self.scenarios if other.passages and other.welds == scenario.welds]
        return together if scenario.passages else [scenario]

    @property
    def all_criteria(self) -> list[Criteria]:
        """The criteria of each scenario."""
        return [self.under(scenario).criteria for scenario in self.scenarios]


class IfUnread(NamedTuple):
    """A key that only some methods read, and the warning that it gets if none of them runs."""

    readers: frozenset[Method]
    warning: Message
