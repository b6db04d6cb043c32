"""What the girders' bending adds, for the methods that take them as rigid. Each is the most that it can be."""

from typing import TYPE_CHECKING, NamedTuple

from platecli.checks.job import Job
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Scenario
from platecli.solvers.beam_column import Moments
from platecli.solvers.stressed_field import held_equivalent

if TYPE_CHECKING:
    from platecli.solvers.strip.girders import GirderPeak


class PlateStress(NamedTuple):
    """The plate's stress as a girder's top flange, in MPa. It runs across the stiffeners, and tension is positive."""

    at_girder: float
    as_held: float  # between two girders: the global stress that would do as much harm

    def added_to(self, stress: GlobalStress) -> GlobalStress:
        return stress._replace(y=stress.y + self.as_held)


class GirderEffects(NamedTuple):
    plate: tuple[PlateStress, ...] = (PlateStress(0.0, 0.0),)  # in compression, and in tension
    rib_moments: Moments = Moments(0.0, 0.0)  # from the settlement of the stiffeners' supports, in N mm


def girder_effects(job: Job) -> GirderEffects:
    """The plate's stress and the stiffeners' moments that the girders' bending causes, from the strips."""
    if job.deck.girders is None:
        return GirderEffects()
    from platecli.checks.strip.girders import largest
    from platecli.checks.strip.parts import part_jobs
    from platecli.solvers.strip.girders import Effect

    aims = Effect.PLATE_COMPRESSION, Effect.PLATE_TENSION, Effect.RIB_SAGGING, Effect.RIB_HOGGING
    loaded = [part for part in part_jobs(job) if part.job.scenario.loads]
    by_part = [largest(part.levels, Scenario("", part.job.scenario.loads), *aims) for part in loaded]
    pressed, pulled, sagging, hogging = (
        max(peaks, key=lambda peak: peak.value) for peaks in zip(*by_part, strict=True)
    )
    tension = max(pulled.value, 0.0)
    plate = _compression(job.deck, pressed), PlateStress(tension, tension * pulled.section.shear_lag)
    return GirderEffects(plate, Moments(max(sagging.value, 0.0), max(hogging.value, 0.0)))


def _compression(deck: Deck, peak: "GirderPeak") -> PlateStress:
    """A field that bulges sheds its share to the girder, whose top then shortens as its buckling width does."""
    at_girder = max(peak.value, 0.0)
    after_shedding = max(abs(peak.moment) / peak.section.top_modulus, at_girder)
    return PlateStress(-at_girder, -min(at_girder * peak.section.shear_lag, held_equivalent(deck, after_shedding)))
