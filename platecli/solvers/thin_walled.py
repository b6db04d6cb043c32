"""Vlasov's properties of an open thin-walled profile. z runs down from the plate's underside, and y from the web."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Stiffener
from platecli.core.names import Shape
from platecli.core.walls import Corner


class Segment(NamedTuple):
    """Each but the first starts where an earlier one ends."""

    start: Corner
    end: Corner
    thickness: float


class ThinWalled(NamedTuple):
    area: float
    centroid: Corner
    inertias: tuple[float, float, float]  # of z^2, y^2 and y z
    shear_centre: Corner
    torsion: float
    warping: float


def centre_line(rib: Stiffener) -> list[Segment]:
    t, foot, top = rib.thickness, rib.height - rib.flange_thickness / 2, rib.thickness / 2
    width, lip = rib.flange_width - t, max(rib.lip - t / 2, 0.0)
    if rib.closed:
        upper, lower = rib.top_width / 2, rib.bottom_width / 2
        brim = [(upper + lip, top), (upper, top)] if rib.shape is Shape.HAT else [(upper, 0.0)]
        half = [*brim, (lower, foot)]
        corners = [*((-y, z) for y, z in half), *half[::-1]]
    elif rib.shape in (Shape.CHANNEL, Shape.ZED):
        side = -width if rib.shape is Shape.ZED else width
        corners = [(side, top + lip), (side, top), (0.0, top), (0.0, foot), (width, foot), (width, foot - lip)]
    else:
        tips = {Shape.FLAT: [], Shape.TEE: [-rib.flange_width / 2, rib.flange_width / 2]}
        flanges = tips.get(rib.shape, [rib.flange_width - t / 2])
        return [
            Segment((0.0, 0.0), (0.0, foot), t),
            *(Segment((0.0, foot), (y, foot), rib.flange_thickness) for y in flanges),
        ]
    return [Segment(start, end, t) for start, end in pairwise(corners) if start != end]


def thin_walled(segments: Sequence[Segment]) -> ThinWalled:
    """The shear centre is the pole about which the sectorial coordinate has no part that is linear in y and z."""
    sectorial = {segments[0].start: 0.0}
    for (ya, za), (yb, zb), _ in segments:
        sectorial[yb, zb] = sectorial[ya, za] + ya * zb - za * yb
    values = np.array([[(1.0, *corner, sectorial[corner]) for corner in each[:2]] for each in segments])
    thicknesses = np.array([each.thickness for each in segments])
    areas = np.linalg.norm(values[:, 1, 1:3] - values[:, 0, 1:3], axis=1) * thicknesses
    moments = np.einsum("s,sai,ab,sbj->ij", areas, values, np.array([[2, 1], [1, 2]]) / 6, values)
    area, (y, z) = float(moments[0, 0]), (moments[0, 1:3] / moments[0, 0]).tolist()
    central = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:]) / area
    central[abs(central) < 1e-10 * np.sqrt(abs(np.outer(central.diagonal(), central.diagonal())))] = 0
    slopes = np.linalg.lstsq(central[:2, :2], central[:2, 2])[0]
    warping = float(central[2, 2] - slopes @ central[:2, 2])
    return ThinWalled(
        area,
        (y, z),
        (float(central[1, 1]), float(central[0, 0]), float(central[0, 1])),
        (float(slopes[1]), float(-slopes[0])) if len(segments) > 1 else (y, z),
        float(areas @ thicknesses**2 / 3),
        warping if warping > 1e-10 * central[2, 2] else 0.0,
    )
