"""Stiffnesses of a web-core section as a homogeneous plate (Klostermann 2011), in N and mm. x runs along the webs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from platecli.core.deck import Deck

_HINGE = 1e-9  # N: eq. 5.1 has a finite limit for one hinge, and this reaches it to all digits


class Layer(NamedTuple):
    """A face or a web: its thickness in mm, and its Young's modulus in MPa."""

    thickness: float
    modulus: float
    poisson: float = 0.3

    @property
    def rigidity(self) -> float:
        """The plate rigidity D_i in N mm, with the 1 - nu^2 that eq. 2.82 omits."""
        return self.modulus * self.thickness**3 / (12 * (1 - self.poisson**2))

    @property
    def axial(self) -> float:
        """The membrane stiffness E t, in N / mm."""
        return self.modulus * self.thickness


class Section(NamedTuple):
    """A web-core cross-section in mm. The welds are rotational springs in N mm per mm and radian."""

    top: Layer
    web: Layer
    bottom: Layer
    core_height: float
    spacing: float
    top_weld: float = math.inf
    bottom_weld: float = math.inf

    @property
    def height(self) -> float:
        """h, over the faces' outer surfaces."""
        return self.top.thickness + self.core_height + self.bottom.thickness

    @property
    def lever(self) -> float:
        """d, between the faces' mid-planes."""
        return self.core_height + (self.top.thickness + self.bottom.thickness) / 2


@dataclass(frozen=True)
class Stiffness:
    """The homogeneous plate: bending and twisting stiffnesses in N mm, shear stiffnesses in N / mm."""

    neutral_x: float  # e_x, below the top surface
    bending_x: float  # D_x
    bending_y: float  # D_y
    couple: float  # D_0: the part of D_y from the faces' membrane forces
    twisting: float  # D_xy; a plate law takes half of it
    faces: float  # D_f
    shear_x: float  # D_Qx
    shear_y: float  # D_Qy
    bottom_share: float  # k_Q, of the shear across the webs
    poisson: float

    @property
    def alpha(self) -> float:
        """Eq. 2.70: how fast the faces' own bending dies out, per mm."""
        return math.sqrt(self.shear_y / (self.faces * (1 - self.faces / self.bending_y)))


def section_of(deck: Deck) -> Section:
    """The cross-section of a web-core deck, whose bottom face is of the webs' steel."""
    rib = deck.ribs
    top = Layer(deck.thickness, deck.material.youngs_modulus, deck.material.poisson)
    web = Layer(rib.thickness, rib.material.youngs_modulus, rib.material.poisson)
    return Section(top, web, web._replace(thickness=rib.flange_thickness), rib.height, rib.spacing, *deck.welds)


def stiffness(section: Section) -> Stiffness:
    """The stiffnesses of the smeared section, by eq. 2.26 to 2.29, and D_Qy by eq. 5.1.

    D_x and D_y have no 1 - nu^2. D_xy is twice eq. 2.28, as in the thesis's tables.
    """
    top = section.top
    web = section.web
    bottom = section.bottom
    core = Layer(section.core_height, web.modulus * web.thickness / section.spacing, web.poisson)
    depths = (top.thickness / 2, top.thickness + core.thickness / 2, section.height - bottom.thickness / 2)
    layers = list(zip((top, core, bottom), depths, strict=True))
    neutral = sum(layer.axial * depth for layer, depth in layers) / sum(layer.axial for layer, _ in layers)
    couple = top.axial * bottom.axial * section.lever**2 / (top.axial + bottom.axial)
    bending_y = couple + (top.axial * top.thickness**2 + bottom.axial * bottom.thickness**2) / 12
    share, shear_y = _across_the_webs(section)
    return Stiffness(
        neutral_x=neutral,
        bending_x=sum(layer.axial * (layer.thickness**2 / 12 + (depth - neutral) ** 2) for layer, depth in layers),
        bending_y=bending_y,
        couple=couple,
        twisting=bending_y / (1 + top.poisson),
        faces=top.rigidity + bottom.rigidity,
        shear_x=sum(layer.axial / (2 * (1 + layer.poisson)) for layer, _ in layers),
        shear_y=shear_y,
        bottom_share=share,
        poisson=top.poisson,
    )


def _across_the_webs(section: Section) -> tuple[float, float]:
    """k_Q by eq. 5.21, and D_Qy by eq. 5.1 with 5.16."""
    d_top, d_web, d_bottom = (layer.rigidity for layer in (section.top, section.web, section.bottom))
    s = section.spacing
    d = section.lever
    c_top = max(section.top_weld, _HINGE)
    c_bottom = max(section.bottom_weld, _HINGE)
    k_q = (6 * d / d_web + 12 / c_top + s / d_top) / (
        s / d_top + s / d_bottom + 12 * (1 / c_top + 1 / c_bottom + d / d_web)
    )
    flexibility = k_q * s * s / (12 * d_bottom) + k_q * s / c_bottom + s * d * (3 * k_q - 1) / (6 * d_web)
    return k_q, 1 / flexibility


def shell_constants(section: Section) -> dict[str, float]:
    """Moduli in MPa of a solid orthotropic shell as thick and as stiff as the panel (shear factor 5/6)."""
    plate = stiffness(section)
    h = section.height
    return {
        "E_x": 12 * plate.bending_x / h**3,
        "E_y": 12 * plate.bending_y / h**3,
        "G_xy": 6 * plate.twisting / h**3,
        "G_xz": 1.2 * plate.shear_x / h,
        "G_yz": 1.2 * plate.shear_y / h,
    }
