"""Vlasov's properties of an open thin-walled profile. z runs down from the plate's underside, and y from the web."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Stiffener
from platecli.core.outline import Corner, outline


class Segment(NamedTuple):
    """A straight piece of a centre line, in mm. Each but the first starts where an earlier one ends."""

    start: Corner
    end: Corner
    thickness: float


class ThinWalled(NamedTuple):
    """Properties of a centre line, without each wall's own t^3 / 12."""

    area: float  # mm2
    centroid: Corner
    inertias: tuple[float, float, float]  # mm4: the integrals of z^2, y^2 and y z about the centroid
    shear_centre: Corner
    torsion: float  # mm4, Saint-Venant's constant
    warping: float  # mm6, about the shear centre


def centre_line(rib: Stiffener) -> list[Segment]:
    """The mid-line of the bare profile, with the parts that lie against the plate."""
    profile = outline(rib)
    if not rib.closed and not profile.upper_flanges:  # a web, from whose foot any flanges branch
        return [Segment(flat.start, flat.end, flat.thickness) for flat in (*profile.webs, *profile.flanges)]
    if profile.lip and profile.upper_lip:
        upper = profile.upper_flanges[0]
        lower = profile.flanges[0]
        corners = [profile.upper_lip.end, upper.end, upper.start, lower.start, lower.end, profile.lip.end]
        if rib.lip < rib.thickness:  # without lips, the flanges run on to their edges
            tips = [(y + math.copysign(rib.thickness / 2, y), z) for y, z in (upper.end, lower.end)]
            corners = [tips[0], upper.start, lower.start, tips[1]]
    elif profile.upper_flanges:
        left, right = profile.upper_flanges
        crown = profile.flanges[0]
        corners = [left.end, left.start, crown.start, crown.end, right.start, right.end]
    else:
        left, right = profile.webs
        corners = [left.start, left.end, right.end, right.start]
    return [Segment(start, end, rib.thickness) for start, end in pairwise(corners) if start != end]


def thin_walled(segments: Sequence[Segment]) -> ThinWalled:
    """Area, inertias, shear centre, torsion and warping constants of an open section, by Vlasov's theory.

    The shear centre is the pole about which the sectorial coordinate has no part that is linear in y and z.
    """
    sectorial = {segments[0].start: 0.0}
    for (ya, za), (yb, zb), _ in segments:
        sectorial[yb, zb] = sectorial[ya, za] + ya * zb - za * yb
    # 1, y, z and the sectorial coordinate at both ends of each segment; all are linear in between.
    values = np.array([[(1.0, *corner, sectorial[corner]) for corner in (start, end)] for start, end, _ in segments])
    thicknesses = np.array([segment.thickness for segment in segments])
    areas = np.linalg.norm(values[:, 1, 1:3] - values[:, 0, 1:3], axis=1) * thicknesses
    moments = np.einsum("s,sai,ab,sbj->ij", areas, values, np.array([[2, 1], [1, 2]]) / 6, values)
    area = float(moments[0, 0])
    y, z = (moments[0, 1:3] / area).tolist()
    central = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:]) / area
    round_off = 1e-10 * np.sqrt(abs(np.outer(central.diagonal(), central.diagonal())))
    central[abs(central) < round_off] = 0
    slopes = np.linalg.lstsq(central[:2, :2], central[:2, 2])[0]
    warping = float(central[2, 2] - slopes @ central[:2, 2])
    return ThinWalled(
        area=area,
        centroid=(y, z),
        inertias=(float(central[1, 1]), float(central[0, 0]), float(central[0, 1])),
        shear_centre=(float(slopes[1]), float(-slopes[0])) if len(segments) > 1 else (y, z),
        torsion=float(areas @ thicknesses**2 / 3),
        warping=warping if warping > 1e-10 * central[2, 2] else 0.0,
    )
