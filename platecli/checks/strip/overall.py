"""`buckling` of a built-up deck as a whole, between its cross girders, under the global stress."""

import math

import numpy as np

from platecli.checks.outcome import Job
from platecli.checks.strip.models import SEARCH_LEVEL, model_of
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code
from platecli.core.results import Check
from platecli.core.walls import Part
from platecli.solvers import buckling
from platecli.solvers.strip.stability import critical_factor

UNCONFIRMED_CURVE = Message(
    Code.UNCONFIRMED, "column-like buckling uses an imperfection factor of 0.49, which is unconfirmed; check it"
)


def overall_buckling(job: Job, wheel_share: float) -> Check:
    """A column of the walls' effective area. `wheel_share` of the strength goes to bending under the loads."""
    deck, (gx, gy, shear) = job.deck, job.scenario.global_stress
    mesh, span = model_of(job.case, SEARCH_LEVEL).mesh, max(deck.spans)
    along, across = max(-gx, 0.0), max(-gy, 0.0)
    critical_x, critical_y = critical_factor(mesh, span, 1, 0), critical_factor(mesh, span, 0, 1)
    critical_shear = 2 * math.sqrt(critical_x * critical_y)  # an isotropic plate has 2.3 to 2.7 for this 2
    instability = float(
        buckling.parabolic(np.array(along / critical_x + across / critical_y), np.array(shear / critical_shear))
    )
    walls = buckling.critical_stresses(mesh.walls, span, deck.thickness)
    rho = buckling.plate_reduction(np.sqrt(walls.strength / walls.even), walls.offset)[:, 0]
    effective = float(np.average(rho, weights=[wall.width * wall.thickness for wall in mesh.walls]))
    strength = min(wall.material.yield_strength for wall in mesh.walls if wall.part is not Part.FLANGE)
    stress = math.sqrt((along / effective) ** 2 + across**2 + 3 * shear**2)
    slenderness = math.sqrt(strength * instability / stress)
    chi = float(buckling.column_reduction(np.array(slenderness)))
    utilisation = job.gamma * stress / (chi * strength) + (wheel_share * instability / max(1 - instability, 1e-3))
    return job.judge(
        CheckId.BUCKLING,
        stress,
        stress / utilisation,
        "MPa",
        source="strip eigenvalue, column curve",
        location="deck as a whole",
        working=f"critical sx {critical_x:.4g}, sy {critical_y:.4g} MPa; effective area {effective:.2f};"
        f" slenderness {slenderness:.3g}, chi {chi:.3g}; bending amplified by {1 / max(1 - instability, 1e-3):.3g}",
    )
