"""Which spans of a deck that runs on are modelled at the deck scale: as many as change a result."""

import math
from functools import lru_cache, partial

import numpy as np

from platecli.checks.endless import at_mid_span, enough_spans, margin_on_rigid_supports, on_part
from platecli.checks.job import Job
from platecli.core.deck import MOST_FIELDS, Deck
from platecli.core.errors import TooLargeError
from platecli.core.loads import Scenario
from platecli.core.names import LimitState
from platecli.placement.arrangement import patches_of
from platecli.placement.parts import lengthened, on_rigid_supports
from platecli.placement.patterns import alternate_patterns, versions

_TOO_SOFT = "these girders spread a load over too many spans; give plate.spans and its ends"
_MOST_STEPS = 12


def modelled(job: Job) -> Job:
    """The job on the run of spans that the strips and the deck scale model."""
    deck = job.deck
    if not deck.continuous:
        return job
    if not deck.girders:
        return on_part(
            job, on_rigid_supports(deck, margin_on_rigid_supports(deck, *job.case.summed_with(job.scenario)))
        )
    if (steps := _steps(deck, job.case.scenarios)) is None:
        raise TooLargeError(_TOO_SOFT)
    return on_part(job, lengthened(deck, steps * _period(deck)))


def _period(deck: Deck) -> int:
    """The number of spans after which the pillars repeat."""
    return math.lcm(*(pillar.every or 1 for pillar in deck.pillars))


@lru_cache(maxsize=4)
def _steps(deck: Deck, scenarios: tuple[Scenario, ...]) -> int | None:
    """How many such periods are needed on each side of the checked spans."""
    return enough_spans(deck, partial(_results, deck, scenarios), _MOST_STEPS)


def _results(deck: Deck, scenarios: tuple[Scenario, ...], steps: int) -> list[float]:
    """The girders' largest forces, and the stiffeners' largest stress and deflection, with each vehicle at mid-span."""
    from platecli.solvers.deck.effects import Effect
    from platecli.solvers.deck.whole import WholeDeck

    part = lengthened(deck, steps * _period(deck))
    if len(part.deck.spans) * deck.bay_count > MOST_FIELDS:
        raise TooLargeError(_TOO_SOFT)
    whole = WholeDeck(part.deck, 0.0)
    results = []
    for loads in dict.fromkeys(_loads_of(part.loaded(scenario)) for scenario in scenarios):
        placements = at_mid_span(part.deck, loads)
        largest = []
        for version in versions(part.deck, loads, alternate_patterns(part.deck)):
            steady = version._replace(loads=()) if LimitState.FATIGUE in version.limit_states else version
            moves = whole.displacements(0, patches_of(part.deck, steady, placements))
            at_places = np.asarray(whole.places.rows @ moves[: whole.places.rows.shape[1]])
            of_ribs = (
                abs(at_places[whole.places.numbers(effect)]).max() for effect in (Effect.FOOT, Effect.DEFLECTION)
            )
            largest.append([*abs(whole.forces(0).read(moves)).max(axis=0), *of_ribs])
        results += [max(column) for column in zip(*largest, strict=True)]
    return results


def _loads_of(scenario: Scenario) -> Scenario:
    return Scenario("", scenario.loads, scenario.limit_states)
