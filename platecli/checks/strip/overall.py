"""`buckling` of a built-up deck as a whole, between its cross girders, under the global stress."""

import math

import numpy as np

from platecli.checks.outcome import Job
from platecli.checks.strip.models import SEARCH_LEVEL, model_of, whole_wall
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code
from platecli.core.results import Check
from platecli.core.walls import Part
from platecli.solvers import buckling
from platecli.solvers.strip.mesh import Mesh
from platecli.solvers.strip.stability import critical_factor

UNCONFIRMED_CURVE = Message(
    Code.UNCONFIRMED, "column-like buckling uses an imperfection factor of 0.49, which is unconfirmed; check it"
)


def _critical_along(mesh: Mesh, span: float, width: float) -> float:
    """A narrow deck buckles in several half-waves, none much shorter than 2/3 of its width.

    A mode of several counts if it comes before any wall could buckle on its own, which has its own check.
    """
    held = [wall for wall in mesh.walls if not any(wall.free)]
    found = [critical_factor(mesh, span, 1, 0)]
    for wave in (span / count for count in range(2, round(1.5 * span / width) + 1)):
        local = (buckling.euler_stress(wall) * (wave / wall.width + wall.width / wave) ** 2 for wall in held)
        if (critical := critical_factor(mesh, wave, 1, 0)) < min(local, default=math.inf):
            found.append(critical)
    return min(found)


def overall_instability(job: Job) -> tuple[float, float, float]:
    """The global stress over the one at which the deck buckles as a whole; and the critical sx and sy."""
    deck, (gx, gy, shear) = job.deck, job.scenario.global_stress
    mesh, span = model_of(job.case, SEARCH_LEVEL).mesh, max(deck.spans)
    along, across = max(-gx, 0.0), max(-gy, 0.0)
    critical_x, critical_y = _critical_along(mesh, span, deck.width), critical_factor(mesh, span, 0, 1)
    critical_shear = 2 * math.sqrt(critical_x * critical_y)  # an isotropic plate has 2.3 to 2.7 for this 2
    instability = float(
        buckling.parabolic(np.array(along / critical_x + across / critical_y), np.array(shear / critical_shear))
    )
    return instability, critical_x, critical_y


def overall_buckling(job: Job, wheel_share: float) -> Check:
    """A column of the walls' effective area. `wheel_share` of the strength goes to bending under the loads."""
    deck, (gx, gy, shear) = job.deck, job.scenario.global_stress
    mesh, span = model_of(job.case, SEARCH_LEVEL).mesh, max(deck.spans)
    along, across = max(-gx, 0.0), max(-gy, 0.0)
    instability, critical_x, critical_y = overall_instability(job)
    walls = buckling.critical_stresses([whole_wall(deck, wall) for wall in mesh.walls], span, deck.thickness)
    rho = buckling.plate_reduction(np.sqrt(walls.strength / walls.even), walls.offset)[:, 0]
    effective = float(np.average(rho, weights=[wall.width * wall.thickness for wall in mesh.walls]))
    strength = min(wall.material.yield_strength for wall in mesh.walls if wall.part is not Part.FLANGE)
    stress = math.sqrt((along / effective) ** 2 + across**2 + 3 * shear**2)
    slenderness = math.sqrt(strength * instability / stress)
    chi = float(buckling.column_reduction(np.array(slenderness)))
    column = job.gamma * stress / (chi * strength)
    # The root u of column / u + (wheel_share / u) instability / (u - instability) = 1.
    utilisation = (column + instability + math.sqrt((column - instability) ** 2 + 4 * wheel_share * instability)) / 2
    amplified = utilisation / (utilisation - instability)
    return job.judge(
        CheckId.BUCKLING,
        stress,
        stress / utilisation,
        "MPa",
        source="strip eigenvalue, column curve",
        location="deck as a whole",
        working=f"critical sx {critical_x:.4g}, sy {critical_y:.4g} MPa; effective area {effective:.2f};"
        f" slenderness {slenderness:.3g}, chi {chi:.3g}; bending amplified by {amplified:.3g} at the limit",
    )
