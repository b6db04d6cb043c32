"""The stresses that welding the webs leaves in a deck's plate. In mm and MPa.

Beside each web a strip of plate, eta t wide, has shrunk until it is at yield in tension along the weld. The rest of the
field, of width b, balances its two strips:

    sigma_c = fy 2 eta t / (b - 2 eta t)

This is the tension block of ship plating. In a stocky field the strips are narrowed, to keep sigma_c within 0.3 fy.
A global stress that would take either part beyond yield relieves both, in proportion. The webs' own welding stresses
are left out.
"""

import math

import numpy as np

from platecli.core.loads import GlobalStress
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.mesh import ShellMesh

MOST_COMPRESSION = 0.3  # of the tension. Assumed: a weld's heat does not grow with the plate, as eta t does


def _room_along(strength: float, stress: GlobalStress) -> tuple[float, float]:
    """The tension and the compression along x that can be added to a global stress before von Mises yield."""
    radius = math.sqrt(max(strength**2 - 0.75 * stress.y**2 - 3 * stress.shear**2, 0.0))
    off_centre = stress.x - stress.y / 2
    return max(radius - off_centre, 0.0), max(radius + off_centre, 0.0)


def welding_stress(mesh: ShellMesh, tension_block: float, stress: GlobalStress) -> Array:
    """The stress along x at each Gauss point of the walls, in the section's order. `tension_block` is eta.

    A point takes the mean over the width that it stands for, so every field is in balance on any mesh.
    """
    deck = mesh.deck
    folds = np.array(deck.folds)
    stresses = []
    for (wall, _, _), axis in zip(mesh.section.pieces, mesh.section.axes, strict=True):
        s, weights = axis.quadrature()
        if wall.part is not Part.PLATE:
            stresses.append(np.zeros(len(s)))
            continue
        strength = wall.material.yield_strength
        most_tension, most_compression = _room_along(strength, stress)
        width = folds[folds > wall.start[0] + 1e-6][0] - wall.start[0]  # the wall may be half of its field
        widest_strip = width / 2 * MOST_COMPRESSION / (1 + MOST_COMPRESSION)
        strip = min(tension_block * wall.thickness, widest_strip)
        borders = np.concatenate([[0.0], np.cumsum(weights)])
        compressed_share = np.diff(np.clip(borders, strip, width - strip)) / weights
        balance = 2 * strip / (width - 2 * strip)  # the compression over the tension
        tension = min(strength, most_tension, most_compression / balance)
        stresses.append(tension * (1 - compressed_share) - tension * balance * compressed_share)
    return np.concatenate(stresses)
