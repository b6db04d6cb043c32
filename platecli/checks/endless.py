"""How many spans of a deck that runs on are modelled: as many as change a result."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from platecli.checks import allowances
from platecli.checks.job import Job
from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.loads import Placement, Scenario, clamp
from platecli.core.names import LimitState, Unstated
from platecli.placement.arrangement import lanes_of, tyres_of
from platecli.placement.parts import Part, on_rigid_supports
from platecli.placement.patterns import alternate_patterns, versions
from platecli.solvers.beam.continuous import Beam, bending_deflection, span_loads

_MOST_MARGIN = 7


def enough_spans(deck: Deck, results: Callable[[int], Sequence[float]], most: int = _MOST_MARGIN) -> int | None:
    """The fewest spans on each side of the checked ones, such that one more changes none of the results by 1 %.

    A deck whose ends are not stated may run on by any number of spans. It gets the number beyond which no result rises.
    None if so many spans cannot be modelled.
    """
    shorter = np.abs(results(1))
    for margin in range(1, most):
        try:
            longer = np.abs(results(margin + 1))
        except TooLargeError:
            return None
        change = longer - shorter if Unstated.ENDS in deck.unstated else abs(longer - shorter)
        if np.all(change <= allowances.ENOUGH_SPANS.above * longer):
            return margin
        shorter = longer
    return None


def at_mid_span(deck: Deck, scenario: Scenario) -> tuple[Placement, ...]:
    """Each vehicle as near as it may be to the middle of the first checked span."""
    middle = sum(deck.checked_spans[0]) / 2
    return tuple(Placement(load, load.layouts[0], clamp(middle, load.x), sum(load.y) / 2) for load in scenario.vehicles)


@lru_cache(maxsize=16)
def margin_on_rigid_supports(deck: Deck, *scenarios: Scenario) -> int:
    """The margin that a beam needs, in which a load is felt further than in any plate.

    Each span lessens an effect to 0.27 of itself, so only a result that is all but zero can fail to settle.
    """

    def results(margin: int) -> list[float]:
        return [value for scenario in scenarios for value in _of_beam(on_rigid_supports(deck, margin), scenario)]

    return enough_spans(deck, results) or _MOST_MARGIN


def _of_beam(part: Part, scenario: Scenario) -> list[float]:
    """The largest deflection at mid-span and moment at a support, of a strip one spacing wide under every tyre."""
    deck = part.deck
    scenario = part.loaded(scenario)
    placements = at_mid_span(deck, scenario)
    strip = deck.ribs.spacing if deck.stiffener else deck.width
    number = deck.checked_numbers[0]
    deflection = moment = 0.0
    for version in versions(deck, scenario, alternate_patterns(deck)):
        steady = () if LimitState.FATIGUE in scenario.limit_states else (*version.patches, *lanes_of(placements))
        if loads := [patch.scaled(min(strip / patch.width, 1.0)) for patch in (*tyres_of(placements), *steady)]:
            starts, ends, _, _, forces = np.transpose(loads)[:, None]
            on_span = span_loads(Beam(deck.spans), number, starts, ends, forces, spread=True)
            deflection = max(deflection, abs(bending_deflection(on_span, np.array([[on_span.length / 2]])).item()))
            moment = max(moment, abs(on_span.end_moments[0, 0]))
    return [deflection, moment]


def on_part(job: Job, part: Part) -> Job:
    """The job with its loads and probes on another run of spans."""
    probes = tuple(point._replace(x=point.x + part.shift) for point in job.case.probes)
    case = job.case._replace(deck=part.deck, probes=probes, scenarios=tuple(map(part.loaded, job.case.scenarios)))
    return job._replace(case=case, scenario=part.loaded(job.scenario))


def with_enough_spans(job: Job) -> Job:
    """The job for a method whose supports are rigid. It gets one span more than enough, and so needs no allowance."""
    if not job.deck.continuous:
        return job
    return on_part(job, on_rigid_supports(job.deck, margin_on_rigid_supports(job.deck, job.scenario) + 1))
