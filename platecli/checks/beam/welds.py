"""An estimate of `weld.shear`, from a stiffener's largest shear force."""

from platecli.checks import allowances
from platecli.checks.beam.bays import Bay
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.checks.welds import weld_evidence
from platecli.core.section import with_plating
from platecli.solvers.beam.span import Effect
from platecli.solvers.joint.welds import weld_of


def weld_shear(job: Job, bay: Bay) -> Evidence:
    """q = V S / I with the whole width of plate. One wall of a closed rib takes all of it, as it may in torsion."""
    deck = job.deck
    largest, placements, *_ = bay.worst[Effect.SHEAR]
    section = with_plating(deck)
    first_moment = deck.ribs.spacing * deck.thickness * section.centroid  # which lies so far below the plate's middle
    shear_flow = largest.value * first_moment / section.inertia
    weld = weld_of(deck, job.gamma)
    bounds = Bounds.exact(float(weld.stress(shear_flow, 0.0)) / weld.strength)
    return weld_evidence(
        job,
        weld,
        bounds.widened(allowances.BEAM_WELD).widened(allowances.SEARCH, job.scenario.moves),
        (shear_flow, 0.0),
        place=bay.place(largest.x),
        location=f"weld of the {bay.where(largest.x)}",
        placements=placements,
        remark=f"q = V S/I, with V = {largest.value / 1000:.4g} kN",
    )
