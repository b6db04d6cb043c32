"""`weld.shear`: the welds between the stiffeners' webs and a face, whichever method finds their forces."""

import math
from collections.abc import Sequence

from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.codes import en1993_1_8
from platecli.core.names import CheckId
from platecli.core.results import Place, Term
from platecli.placement.arrangement import Arrangement
from platecli.solvers.joint.welds import Weld

_TENSILE = "the welds' tensile strength is not stated; add tensile_strength to the material, or give its grade"


def weld_evidence(
    job: Job,
    weld: Weld,
    bounds: Bounds,
    forces: Sequence[float],
    *,
    place: Place,
    location: str,
    placements: Arrangement,
    remark: str | None = None,
) -> Evidence:
    """`forces` are the shear flow, the tension and any shear through the web, in N/mm.

    A weld that is not fully stated may be stronger.
    """
    shear_flow, tension, *through = forces
    name = "stake weld" if weld.is_stake else "fillet"
    piece = job.evidence(
        CheckId.WELD_SHEAR,
        bounds,
        bounds.estimate * weld.strength,
        "MPa",
        capacity=weld.strength,
        source="EN 1993-1-8",
        equation=f"{en1993_1_8.DIRECTIONAL}\nτ∥ = q/(n a),  "
        + ("σ⊥ = p/(n a),  τ⊥ = v/(n a)" if weld.is_stake else "σ⊥ = τ⊥ = (p + v)/(√2 n a)"),
        place=place,
        location=location,
        terms=[
            Term("shear flow", "q", abs(shear_flow), "N/mm"),
            Term("tension up the web", "p", max(tension, 0.0), "N/mm"),
            Term("shear through it", "v", abs(sum(through)), "N/mm"),
            Term(f"{name}s", "n", weld.number),
            Term("throat", "a", weld.throat, "mm"),
            Term("tensile strength", "fu", weld.tensile_strength, "MPa"),
            Term("correlation factor", "βw", weld.beta_w),
            Term("material factor", "γM2", weld.gamma),
        ],
        remark=remark,
        placements=placements,
    )
    doubts = []
    strongest = 1.0
    if job.deck.throat is None:
        doubts.append(f"the {name} may have a throat of only {weld.throat:g} mm; add throat to [welds]")
        strongest *= max(job.deck.ribs.thickness / weld.throat, 1.0)
    if not all(metal.tensile_strength for metal in (job.deck.material, job.deck.ribs.material)):
        doubts.append(_TENSILE)
        strongest = math.inf
    return piece.if_stronger(strongest, doubts) if doubts else piece
