"""Which runs of spans the strips model for a job."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from platecli.checks.endless import at_mid_span, enough_spans, margin_on_rigid_supports, on_part
from platecli.checks.job import Job
from platecli.core.errors import TooLargeError
from platecli.core.loads import GlobalStress, Scenario
from platecli.core.names import CheckId, LimitState
from platecli.placement.arrangement import patches_of
from platecli.placement.parts import lengthened, on_rigid_supports, shortened
from platecli.solvers.strip.girders import Effect, GirderField
from platecli.solvers.strip.levels import SCAN_LEVEL, StripLevels
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.utilisation import Limits, UtilisationField


class PartJob(NamedTuple):
    """A job on one part, with the numbers that its probes have in the whole case."""

    job: Job
    levels: StripLevels
    probes: tuple[int, ...]


def part_jobs(job: Job) -> Iterator[PartJob]:
    """One for each part that differs from the others in its spans or its loads, or that has a probe."""
    if job.deck.continuous and job.deck.girders:  # from one length, so that all methods share the models
        job = on_part(job, lengthened(job.deck, 1))
    deck = job.deck
    levels = StripLevels.of(deck, job.case.scenarios)
    if not deck.continuous:
        parts = list(shortened(deck))
    elif deck.girders is None:
        parts = [on_rigid_supports(deck, margin_on_rigid_supports(deck, *job.case.summed_with(job.scenario)))]
    elif margin := _margin(levels, job.case.scenarios):
        parts = [lengthened(deck, margin)]
    else:
        raise TooLargeError("these girders spread a load over too many spans; give plate.spans and its ends")
    left = dict(enumerate(job.case.probes))
    spots = [
        spot.x + deck.origin for spot in (job.case.fatigue.spots if job.case.fatigue else ()) if spot.x is not None
    ]
    seen = set()
    for part in parts:
        probes = {number: left.pop(number) for number, at in list(left.items()) if len(parts) == 1 or part.checks(at.x)}
        moved = on_part(job._replace(case=job.case._replace(probes=tuple(probes.values()))), part)
        likeness = (
            part.deck._replace(checked=None),
            part.deck.checked_spans,
            tuple(moved.case.summed_with(moved.scenario)),
            tuple(map(part.checks, spots)),
        )
        if probes or likeness not in seen:
            seen.add(likeness)
            yield PartJob(moved, levels._replace(deck=part.deck), tuple(probes))


@lru_cache(maxsize=4)
def _margin(levels: StripLevels, scenarios: tuple[Scenario, ...]) -> int | None:
    """The spans on each side of the checked ones, for a continuous deck on girders that bend."""
    return enough_spans(levels.deck, partial(_results, levels, scenarios))


def _results(levels: StripLevels, scenarios: tuple[Scenario, ...], margin: int) -> list[float]:
    """Deflection and the stresses of stiffener and girder on the coarsest model, with every vehicle at mid-span."""
    part = lengthened(levels.deck, margin)
    deck = part.deck
    model = levels._replace(deck=deck).model(SCAN_LEVEL)
    limits = Limits(GlobalStress(), 1.0, None)
    results = []
    for scenario in map(part.loaded, scenarios):
        steady = scenario._replace(loads=()) if LimitState.FATIGUE in scenario.limit_states else scenario
        if patches := patches_of(deck, steady, at_mid_span(deck, scenario)):
            solved = SolvedPosition(UtilisationField(model, limits), patches)
            results += [solved.rough(CheckId.DEFLECTION), solved.rough(CheckId.STIFFENER_STRESS)]
            results.append(GirderField(model, limits).peak(Effect.STRESS, patches).value)
    return results
