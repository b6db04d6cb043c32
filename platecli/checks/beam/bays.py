"""Each span of each stiffener, with the loads where they are worst for it."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from platecli.checks.job import Job
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.placement.arrangement import Arrangement, Mover, Offset, across_any_field, convoy, lanes_of
from platecli.placement.on_member import along_span, distinct_members
from platecli.placement.search import Effort, Rivals, Search
from platecli.solvers.lever_rule import Member, prints_on
from platecli.solvers.stiffener import Effect, Largest, LoadedSpan, StiffenerSpan, stiffener_spans

AT_CANDIDATES = Effort(branches=Rivals(2, 0.1))
BETWEEN_CANDIDATES = AT_CANDIDATES._replace(halvings=(Rivals(3, 0.02),) * 5)  # where shear or a twin tyre can peak
_UPHILL = AT_CANDIDATES._replace(halvings=(Rivals(2, 0.05),) * 2)


class Worst(NamedTuple):
    largest: Largest
    placements: Arrangement
    loaded: LoadedSpan


class Bay(NamedTuple):
    """One span of one stiffener, with the worst position of the loads for each effect."""

    member: Member
    span: StiffenerSpan
    worst: dict[Effect, Worst]

    def where(self, x: float) -> str:
        deck = self.span.deck
        return f"stiffener at x {x - deck.origin:.0f}" + f", y {self.member.y:.0f}" * (not deck.endless)


def by_lever_rule(job: Job, effects: Sequence[Effect], effort: Effort = AT_CANDIDATES) -> list[Bay]:
    """Every checked span of every differently loaded stiffener, where a load can stand on that span."""
    scenario = across_any_field(job.deck, job.scenario)
    members = distinct_members(job.deck, scenario, webs=False)
    return _bays(job.deck, scenario, job.gamma, members, (Effect.MECHANISM, *effects), effort)


@lru_cache(maxsize=4)
def under_continuous_plate(deck: Deck, scenario: Scenario, gamma_m: float, *effects: Effect) -> list[Bay]:
    """The same with the shares of an elastic plate, for which twin tyres are worst astride a stiffener."""
    scenario = across_any_field(deck, scenario)
    members = [member.under_continuous_plate() for member in distinct_members(deck, scenario, webs=False)]
    return _bays(deck, scenario, gamma_m, members, effects, _UPHILL)


def _bays(
    deck: Deck, scenario: Scenario, gamma_m: float, members: Sequence[Member], effects: Sequence[Effect], effort: Effort
) -> list[Bay]:
    """gamma_m divides the strength, so it multiplies the global stress as well as the loads."""
    spans = stiffener_spans(deck, scenario.global_stress.scaled(gamma_m))
    bays = (_bay(scenario, member, span, effects, effort) for span in spans for member in members)
    return [bay for bay in bays if bay.worst[effects[0]].largest.value > 0]


def _bay(scenario: Scenario, member: Member, span: StiffenerSpan, effects: Sequence[Effect], effort: Effort) -> Bay:
    def loaded(mover: Mover, others: Arrangement, offsets: Sequence[Offset]) -> LoadedSpan:
        fixed = others, (*scenario.patches, *lanes_of(others))
        return span.loaded(*prints_on(member, fixed, (mover.placements, mover.lanes), offsets))

    def highest(
        aims: Sequence[Effect], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        positions = loaded(mover, others, offsets)
        return list(np.array([positions.along(effect).max(axis=1) for effect in aims]).T.round(10).tolist())

    arrangements = Search(highest, partial(along_span, span.deck, member, span.extent), effort).worst(scenario, effects)
    solved = {at: loaded(convoy(()), at, [(0.0, 0.0)]) for at in {first for first, *_ in arrangements.values()}}
    return Bay(
        member, span, {aim: Worst(solved[at].largest(aim), at, solved[at]) for aim, (at, *_) in arrangements.items()}
    )
