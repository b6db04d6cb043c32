"""Each span of each stiffener, with the loads where they are worst for it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from platecli.checks.job import Job, coordinates
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.names import MemberKind
from platecli.core.results import Place
from platecli.placement.arrangement import Arrangement, Mover, Offset, across_any_field, convoy, lanes_of
from platecli.placement.on_member import along_span, distinct_members, distinct_spans
from platecli.placement.patterns import patterns, versions
from platecli.placement.search import Effort, Rivals, Search
from platecli.solvers.beam.column import Moments
from platecli.solvers.beam.lever_rule import Member, prints_on
from platecli.solvers.beam.span import Effect, Largest, LoadedSpan, StiffenerSpan, stiffener_spans

AT_CANDIDATES = Effort(branches=Rivals(2, 0.1))
_UPHILL = AT_CANDIDATES._replace(halvings=(Rivals(2, 0.05),) * 2)


class Worst(NamedTuple):
    largest: Largest
    placements: Arrangement
    loaded: LoadedSpan
    scenario: Scenario  # with its pressures on the spans where they are worst


class Bay(NamedTuple):
    """One span of one stiffener, with the worst position of the loads for each effect."""

    member: Member
    span: StiffenerSpan
    worst: dict[Effect, Worst]

    def place(self, x: float) -> Place:
        deck = self.span.deck
        return Place(MemberKind.STIFFENER, x - deck.origin, None if deck.endless else self.member.y)

    def where(self, x: float) -> str:
        return f"stiffener at {coordinates(self.place(x))}"


def by_lever_rule(job: Job, effects: Sequence[Effect], effort: Effort = AT_CANDIDATES) -> list[Bay]:
    """Every checked span of every differently loaded stiffener, where a load can stand on that span."""
    scenario = across_any_field(job.deck, job.scenario)
    effects = Effect.MECHANISM, *effects
    bays = _loaded(_bay(scenario, *of_span, effects, effort) for of_span in _spans(job.deck, scenario, job.gamma))
    return [_on_girders(bay, job.girders.rib_moments) for bay in bays] if job.girders else bays


def _on_girders(bay: Bay, settlement: Moments) -> Bay:
    """The bay with the most that the girders' movement can add to the elastic moments and the shear."""
    added = {
        Effect.SAGGING: settlement.sagging,
        Effect.HOGGING: settlement.hogging,
        Effect.SHEAR: sum(settlement) / bay.span.length,
    }
    worst = {
        effect: worst._replace(largest=worst.largest._replace(value=worst.largest.value + added.get(effect, 0.0)))
        for effect, worst in bay.worst.items()
    }
    return bay._replace(worst=worst)


@lru_cache(maxsize=4)
def under_continuous_plate(deck: Deck, scenario: Scenario, gamma_m: float, *effects: Effect) -> list[Bay]:
    """The bays with the shares of an elastic plate, for which twin tyres are worst astride a stiffener.

    The force on the span is still that of the lever rule, so that every check of a stiffener shows the same one.
    """
    scenario = across_any_field(deck, scenario)

    def bay(member: Member, span: StiffenerSpan) -> Bay:
        uphill = _bay(scenario, member.under_continuous_plate(), span, effects, _UPHILL)
        for effect, worst in uphill.worst.items():
            force = _standing(worst.scenario, member, span, worst.placements).largest(effect).force
            uphill.worst[effect] = worst._replace(largest=worst.largest._replace(force=force))
        return uphill

    return _loaded(bay(*of_span) for of_span in _spans(deck, scenario, gamma_m))


def _spans(deck: Deck, scenario: Scenario, gamma_m: float) -> list[tuple[Member, StiffenerSpan]]:
    """gamma_m divides the strength, so it multiplies the global stress as well as the loads."""
    members = distinct_members(deck, scenario, webs=False)
    spans = stiffener_spans(deck, scenario.global_stress.scaled(gamma_m))
    numbers = distinct_spans(deck, scenario)
    return [(member, span) for span in spans if span.number in numbers for member in members]


def _loaded(bays: Iterable[Bay]) -> list[Bay]:
    return [bay for bay in bays if next(iter(bay.worst.values())).largest.value > 0]


def _moved(
    scenario: Scenario,
    member: Member,
    span: StiffenerSpan,
    mover: Mover,
    others: Arrangement,
    offsets: Sequence[Offset],
) -> LoadedSpan:
    fixed = others, (*scenario.patches, *lanes_of(others))
    return span.loaded(*prints_on(member, fixed, (mover.placements, mover.lanes), offsets))


def _standing(scenario: Scenario, member: Member, span: StiffenerSpan, placements: Arrangement) -> LoadedSpan:
    return _moved(scenario, member, span, convoy(()), placements, [(0.0, 0.0)])


def _bay(scenario: Scenario, member: Member, span: StiffenerSpan, effects: Sequence[Effect], effort: Effort) -> Bay:
    """Each effect with the pattern and the position that are worst for it."""
    deck = span.deck._replace(longitudinal_girders=())  # a stiffener feels the pattern along it, and not that across
    every = versions(deck, scenario, patterns(deck, [span.number]))
    found = [_searched(version, member, span, effects, effort) for version in every]
    return Bay(member, span, {effect: max((worst[effect] for worst in found), key=_value) for effect in effects})


def _value(worst: Worst) -> float:
    return float(f"{worst.largest.value:.9g}")


def _searched(
    scenario: Scenario, member: Member, span: StiffenerSpan, effects: Sequence[Effect], effort: Effort
) -> dict[Effect, Worst]:
    def highest(
        aims: Sequence[Effect], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        positions = _moved(scenario, member, span, mover, others, offsets)
        return list(np.array([positions.along(effect).max(axis=1) for effect in aims]).T.round(10).tolist())

    arrangements = Search(highest, partial(along_span, span.deck, member, span.extent), effort).worst(scenario, effects)
    places = {effect: arrangements[effect][0] for effect in effects}
    solved = {at: _standing(scenario, member, span, at) for at in set(places.values())}
    return {aim: Worst(solved[at].largest(aim), at, solved[at], scenario) for aim, at in places.items()}
