"""Which runs of spans the strips model for a job."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.job import Job
from platecli.core.errors import TooLargeError
from platecli.core.loads import GlobalStress, Placement, Scenario, clamp
from platecli.core.names import CheckId, LimitState
from platecli.placement.arrangement import patches_of
from platecli.placement.parts import Part, lengthened, shortened
from platecli.solvers.strip.girders import Effect, GirderField
from platecli.solvers.strip.levels import SCAN_LEVEL, StripLevels
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.utilisation import Limits, UtilisationField

_MOST_MARGIN = 5


class PartJob(NamedTuple):
    """A job on one part, with the numbers that its probes have in the whole case."""

    job: Job
    levels: StripLevels
    probes: tuple[int, ...]


def part_jobs(job: Job) -> Iterator[PartJob]:
    """One for each part that differs from the others in its spans or its loads, or that has a probe."""
    deck = job.deck
    levels = StripLevels.of(deck, job.case.scenarios)
    is_lengthened = deck.continuous and deck.girders
    parts = [lengthened(deck, _margin(levels, job.case.scenarios))] if is_lengthened else list(shortened(deck))
    left = dict(enumerate(job.case.probes))
    spots = [
        spot.x + deck.origin for spot in (job.case.fatigue.spots if job.case.fatigue else ()) if spot.x is not None
    ]
    seen = set()
    for part in parts:
        scenario = part.loaded(job.scenario)
        own = {number: left.pop(number) for number, at in list(left.items()) if len(parts) == 1 or part.checks(at.x)}
        likeness = part.deck._replace(checked=None), part.deck.checked_spans, scenario, tuple(map(part.checks, spots))
        if own or likeness not in seen:
            seen.add(likeness)
            probes = tuple(point._replace(x=point.x + part.shift) for point in own.values())
            case = job.case._replace(
                deck=part.deck, probes=probes, scenarios=tuple(map(part.loaded, job.case.scenarios))
            )
            yield PartJob(job._replace(case=case, scenario=scenario), levels._replace(deck=part.deck), tuple(own))


@lru_cache(maxsize=4)
def _margin(levels: StripLevels, scenarios: tuple[Scenario, ...]) -> int:
    """The fewest spans on each side of a continuous deck's own, such that one more changes no result by 1 %."""
    results = _results(levels, lengthened(levels.deck, 1), scenarios)
    for margin in range(1, _MOST_MARGIN):
        try:
            longer = _results(levels, lengthened(levels.deck, margin + 1), scenarios)
        except TooLargeError:
            break
        if np.allclose(results, longer, rtol=allowances.ENOUGH_SPANS, atol=0.0):
            return margin
        results = longer
    raise TooLargeError("these girders spread a load over too many spans; give plate.spans")


def _results(levels: StripLevels, part: Part, scenarios: tuple[Scenario, ...]) -> list[float]:
    """Deflection and the stresses of stiffener and girder on the coarsest model, with every vehicle at mid-span."""
    deck = part.deck
    model = levels._replace(deck=deck).model(SCAN_LEVEL)
    limits = Limits(GlobalStress(), 1.0, None)
    results = []
    for scenario in map(part.loaded, scenarios):
        placements = [
            Placement(load, load.layouts[0], clamp(deck.length / 2, load.x), sum(load.y) / 2)
            for load in scenario.vehicles
        ]
        is_passing = LimitState.FATIGUE in scenario.limit_states
        if patches := patches_of(deck, scenario._replace(loads=()) if is_passing else scenario, placements):
            solved = SolvedPosition(UtilisationField(model, limits), patches)
            results += [solved.rough(CheckId.DEFLECTION), solved.rough(CheckId.STIFFENER_STRESS)]
            results.append(GirderField(model, limits).peak(Effect.STRESS, patches).value)
    return results
