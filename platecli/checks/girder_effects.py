"""What the girders' bending adds, for the methods that take them as rigid. Each is the most that it can be."""

from typing import NamedTuple

from platecli.checks.job import Job
from platecli.core.loads import GlobalStress, Scenario
from platecli.solvers.beam_column import Moments


class PlateStress(NamedTuple):
    """The plate's stress as a girder's top flange, in MPa. It runs across the stiffeners, and tension is positive."""

    at_girder: float
    mean: float  # between two girders

    def added_to(self, stress: GlobalStress) -> GlobalStress:
        return stress._replace(y=stress.y + self.mean)


class GirderEffects(NamedTuple):
    plate: tuple[PlateStress, ...] = (PlateStress(0.0, 0.0),)  # in compression, and in tension
    rib_moments: Moments = Moments(0.0, 0.0)  # from the settlement of the stiffeners' supports, in N mm


def girder_effects(job: Job) -> GirderEffects:
    """By the strips."""
    if job.deck.girders is None:
        return GirderEffects()
    from platecli.checks.strip.girders import largest
    from platecli.checks.strip.parts import part_jobs
    from platecli.solvers.strip.girders import Effect

    aims = Effect.PLATE_COMPRESSION, Effect.PLATE_TENSION, Effect.RIB_SAGGING, Effect.RIB_HOGGING
    loaded = [part for part in part_jobs(job) if part.job.scenario.loads]
    by_part = [largest(part.levels, Scenario("", part.job.scenario.loads), *aims) for part in loaded]
    pressed, pulled, sagging, hogging = (max(own, key=lambda peak: peak.value) for own in zip(*by_part, strict=True))
    plate = tuple(
        PlateStress(sign * max(peak.value, 0.0), sign * max(peak.value, 0.0) * peak.section.shear_lag)
        for sign, peak in ((-1, pressed), (1, pulled))
    )
    return GirderEffects(plate, Moments(max(sagging.value, 0.0), max(hogging.value, 0.0)))
