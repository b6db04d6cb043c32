"""Stresses in the faces, recovered from the homogenised layer model and split into their parts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.numerics.arrays import Array, gauss, von_mises
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.plate import Resultants, Solution
from platecli.solvers.sandwich.stiffness import Section, Stiffness


class FaceStresses(NamedTuple):
    """One face's stresses in MPa along a line across the deck; tension is positive.

    The last four are bending stresses on the face's upper surface.
    """

    y: Array
    deflection: Array
    poisson: float
    shear: Array
    membrane_x: Array
    membrane_y: Array
    bending_x: Array
    web_induced: Array  # the face's share of the shear, between the webs (eq. 2.94 to 2.102)
    thick_face: Array  # the face follows the panel's curvature
    load_introduction: Array  # the face carries the print to the webs

    def surface(self, side: int) -> tuple[Array, Array]:
        """sx and sy on the upper (+1) or lower (-1) surface."""
        across = self.web_induced + self.thick_face + self.load_introduction
        return self.membrane_x + side * (self.bending_x + self.poisson * across), self.membrane_y + side * across

    def von_mises(self, added: GlobalStress) -> Array:
        """The equivalent stress on the worse surface, with a global stress added; in MPa."""
        surfaces = (self.surface(side) for side in (1, -1))
        return np.maximum(*(von_mises(sx + added.x, sy + added.y, self.shear + added.shear) for sx, sy in surfaces))


def recover(
    section: Section, stiffness: Stiffness, plate: Solution, patches: Sequence[Patch], x: float, bay: Array, s: Array
) -> tuple[FaceStresses, FaceStresses]:
    """The stresses of the top and the bottom face at x, at the distances `s` into each `bay`.

    The plate's moments give the membrane stresses. Each face also bends with the plate, under its share of the
    core's shear (eq. 2.94 to 2.102), and as a frame on rigid webs under the print.
    """
    spacing = section.spacing
    station = np.array([x])
    y = (bay[:, None] * spacing + s).ravel()
    line = Resultants(*(grid[0] for grid in plate.at(station, y)))
    in_bay = spacing * (gauss(2)[0] + 1) / 2
    mean_shear = plate.at(station, (bay[:, None] * spacing + in_bay).ravel()).shear_y.reshape(-1, 2).mean(axis=1)
    moment_between_webs = np.outer(mean_shear, s - spacing / 2).ravel()
    local = _on_rigid_webs(section, round(plate.across.knots[-1] / spacing), patches, x)
    faces = []
    for top in (True, False):
        layer = section.top if top else section.bottom
        share = 1 - stiffness.bottom_share if top else stiffness.bottom_share
        t = layer.thickness
        sign = -1 if top else 1
        states = [(local.top if top else local.bottom)(int(index), s) for index in bay]
        depth = (t / 2 if top else section.height - t / 2) - stiffness.neutral_x
        faces.append(
            FaceStresses(
                y=y,
                deflection=line.deflection + np.concatenate([state.deflection for state in states]),
                poisson=layer.poisson,
                shear=sign * line.twist / (t * section.lever),
                membrane_x=line.moment_x * depth * layer.modulus / stiffness.bending_x,
                membrane_y=sign * line.moment_y / (t * section.lever),
                bending_x=-line.moment_x * t / 2 * layer.modulus / stiffness.bending_x,
                web_induced=-6 / t**2 * share * moment_between_webs,
                thick_face=-6 / t**2 * layer.rigidity * line.face_curvature_y,
                load_introduction=-6 / t**2 * np.concatenate([state.moment for state in states]),
            )
        )
    return faces[0], faces[1]


def _on_rigid_webs(section: Section, bays: int, patches: Sequence[Patch], x: float) -> frame.Frame:
    loads = [(patch.y0, patch.y1, patch.pressure) for patch in patches if patch.x0 <= x <= patch.x1]
    supports = {
        (web, freedom): math.inf
        for web in range(bays + 1)
        for freedom in (frame.TOP_V, frame.TOP_W, frame.FOOT_V, frame.FOOT_W)
    }
    return frame.solve(section, bays, loads, supports, section.lever)
