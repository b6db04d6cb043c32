"""An upper bound on `weld.shear`, from a stiffener's largest shear force and the heaviest print."""

from collections.abc import Sequence

from platecli.checks import allowances
from platecli.checks.beam.bays import CONTINUITY, Bay
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.checks.welds import weld_evidence
from platecli.core.loads import Patch
from platecli.core.section import plating, properties
from platecli.solvers.stiffener import Effect
from platecli.solvers.welds import weld_of


def weld_shear(job: Job, bay: Bay) -> Evidence:
    """q = V S / I with the whole width of plate. One wall of a closed rib takes all of it, as it may in torsion."""
    deck = job.deck
    largest, placements, *_ = bay.worst[Effect.SHEAR]
    _, *stiffener = bay.span.section.blocks
    plate = plating(deck, deck.ribs.spacing)
    section = properties([plate, *stiffener])
    first_moment = plate.width * deck.thickness * (section.centroid - (plate.top + plate.bottom) / 2)
    shear_flow = CONTINUITY * largest.value * first_moment / section.inertia
    pressing = CONTINUITY * _heaviest_line_load(job)
    weld = weld_of(deck, job.gamma)
    bounds = Bounds.exact(float(weld.stress(shear_flow, -pressing)) / weld.strength)
    return weld_evidence(
        job,
        weld,
        bounds.widened(allowances.BEAM_WELD).widened(allowances.SEARCH, job.scenario.moves),
        (shear_flow, -pressing),
        place=bay.place(largest.x),
        location=f"weld of the {bay.where(largest.x)}",
        placements=placements,
        remark=f"q and p are {CONTINUITY} times those of the lever rule, each at its worst",
    )


def _heaviest_line_load(job: Job) -> float:
    """In N/mm, on one stiffener: the hardest tyre over all its plating, and everything that is spread."""
    spacing = job.deck.ribs.spacing
    loads = job.scenario.loads
    layouts = [layout.tyres for load in loads for layout in load.layouts]
    of_tyres = (_with_neighbours(tyre, tyres, spacing) for tyres in layouts for tyre in tyres)
    spread = sum(patch.pressure * min(patch.width, spacing) for patch in job.scenario.patches)
    return max(of_tyres, default=0.0) + spread + sum(load.lane.pressure * spacing for load in loads if load.lane)


def _with_neighbours(tyre: Patch, tyres: Sequence[Patch], spacing: float) -> float:
    """A twin tyre stands on the same plating."""
    beside = (other for other in tyres if abs(other.x - tyre.x) < tyre.length and abs(other.y - tyre.y) < spacing)
    return tyre.pressure * min(sum(other.width for other in beside), spacing)
