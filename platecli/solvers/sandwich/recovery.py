"""Stresses in the faces, recovered from the homogenised layer model and split into their parts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.arrays import Array, von_mises
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.plate import Solution
from platecli.solvers.sandwich.stiffness import Section, Stiffness


class FaceStresses(NamedTuple):
    """Along a line across the deck. The last four are bending stresses on the face's upper surface."""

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
        surfaces = (self.surface(side) for side in (1, -1))
        return np.maximum(*(von_mises(sx + added.x, sy + added.y, self.shear + added.shear) for sx, sy in surfaces))


def recover(
    section: Section, found: Stiffness, plate: Solution, patches: Sequence[Patch], x: float, bay: Array, s: Array
) -> tuple[FaceStresses, FaceStresses]:
    """The top and the bottom face at x, at the distances `s` into each `bay`."""
    spacing, station = section.spacing, np.array([x])
    y = (bay[:, None] * spacing + s).ravel()
    w, moment_x, moment_y, twist, _, curvature = (each[0] for each in plate.at(station, y))
    gauss = spacing * (0.5 + np.array([-0.5, 0.5]) / math.sqrt(3))
    mean_shear = plate.at(station, (bay[:, None] * spacing + gauss).ravel()).shear_y.reshape(-1, 2).mean(axis=1)
    between = np.outer(mean_shear, s - spacing / 2).ravel()
    local = _on_rigid_webs(section, round(plate.across.knots[-1] / spacing), patches, x)
    faces = []
    for top, layer, share in ((True, section.top, 1 - found.bottom_share), (False, section.bottom, found.bottom_share)):
        t, sign = layer.thickness, -1 if top else 1
        states = [(local.top if top else local.bottom)(int(index), s) for index in bay]
        depth = (t / 2 if top else section.height - t / 2) - found.neutral_x
        faces.append(
            FaceStresses(
                y=y,
                deflection=w + np.concatenate([state.deflection for state in states]),
                poisson=layer.poisson,
                shear=sign * twist / (t * section.lever),
                membrane_x=moment_x * depth * layer.modulus / found.bending_x,
                membrane_y=sign * moment_y / (t * section.lever),
                bending_x=-moment_x * t / 2 * layer.modulus / found.bending_x,
                web_induced=-6 / t**2 * share * between,
                thick_face=-6 / t**2 * layer.rigidity * curvature,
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
