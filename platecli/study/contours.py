"""The outer contour of a rolled or built-up profile. y runs from the web's middle, and z down from the plate. In mm."""

import math

import numpy as np

from platecli.case.catalogue import bulb_noses
from platecli.core.deck import Stiffener
from platecli.core.names import Shape
from platecli.core.outline import Corner

_SLOPE = math.radians(30)  # of a bulb's inner face


def contour(rib: Stiffener) -> list[Corner]:
    """The outline of a flat, a bulb, an angle or a tee."""
    half = rib.thickness / 2
    under = rib.height - rib.flange_thickness
    if rib.shape is Shape.TEE:
        side = [(half, 0.0), (half, under), (rib.flange_width / 2, under), (rib.flange_width / 2, rib.height)]
        return [*side, *((-y, z) for y, z in reversed(side))]
    tip = rib.flange_width - half
    flange = [(half, under), (tip, under), (tip, rib.height)] if rib.shape is Shape.ANGLE else [(half, rib.height)]
    return [(half, 0.0), *(_bulb(rib) if rib.shape is Shape.BULB else flange), (-half, rib.height), (-half, 0.0)]


def _bulb(rib: Stiffener) -> list[Corner]:
    """A fillet on the web, the inner face, and the round nose. An unlisted height takes its neighbours' sizes."""
    heights, projections, radii = zip(*bulb_noses(), strict=True)
    projection = rib.height * float(np.interp(rib.height, heights, np.divide(projections, heights)))
    radius = rib.height * float(np.interp(rib.height, heights, np.divide(radii, heights)))
    nose = rib.thickness / 2 + projection - radius, rib.height - radius
    fillet_y = rib.thickness / 2 + radius
    fillet = fillet_y, nose[1] - (2 * radius + (nose[0] - fillet_y) * math.sin(_SLOPE)) / math.cos(_SLOPE)
    return [
        *_arc(fillet, radius, math.pi, math.pi / 2 + _SLOPE),
        *_arc(nose, radius, _SLOPE - math.pi / 2, math.pi / 2),
    ]


def _arc(centre: Corner, radius: float, start: float, end: float) -> list[Corner]:
    angles = np.linspace(start, end, 13).tolist()
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]
