"""A resolved case: everything that the checks need, in N and mm."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.names import Basis, Detail, LimitState, Method, Use


class Limit(NamedTuple):
    """A length in mm, or (with `of` "b" or "L") the divisor of the field's short side or of the carrying span."""

    value: float
    of: str = ""

    def length(self, short_side: float, span: float) -> float:
        return {"b": short_side / self.value, "L": span / self.value}.get(self.of, self.value)

    def __str__(self) -> str:
        return f"{self.of}/{self.value:g}" if self.of else f"{self.value:g} mm"


class Criteria(NamedTuple):
    use: Use
    basis: Basis
    gamma_m: float
    deflection: Limit | None
    permanent_set: Mapping[LimitState, Limit]
    detailing: bool = True  # otherwise the rules for a road deck's sizes only inform

    def set_limits(self, scenario: Scenario) -> tuple[Limit, ...]:
        """The limits on permanent set that a scenario must keep."""
        limits = (self.permanent_set.get(state) for state in scenario.limit_states)
        return tuple(dict.fromkeys(limit for limit in limits if limit))


class Fatigue(NamedTuple):
    cycles: float
    gamma_m: float
    details: tuple[tuple[Detail, float], ...]  # location and category


class Point(NamedTuple):
    x: float
    y: float
    z: float = 0.0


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


class IfUnread(NamedTuple):
    """A key that only some methods read, and the warning that it gets if none of them runs."""

    readers: frozenset[Method]
    warning: Message
