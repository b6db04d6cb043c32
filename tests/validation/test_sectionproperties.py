"""`section` against the finite elements of the program sectionproperties, on outlines that are drawn here."""

import math

import pytest
from helpers import section_values
from sectionproperties.analysis import Section
from sectionproperties.pre.geometry import Geometry
from shapely import Point, Polygon, box, unary_union


def bulb(h, t, c, r):
    """A face at 30 degrees runs from a nose of radius r, which stands c clear of the web, into a fillet of radius r."""
    y, z = t / 2 + c - r, h - r
    touch = y + r * math.sin(math.pi / 6), z - r * math.cos(math.pi / 6)
    wedge = Polygon([(0, h), (y, h), touch, (0, touch[1] - touch[0] * math.tan(math.pi / 6))])
    sharp = unary_union([box(-t / 2, 0, t / 2, h), wedge, Point(y, z).buffer(r, 8)])
    return sharp.buffer(r, 8).buffer(-r, 8).simplify(0.02)


def channel(h, b, lip, t, upper=1):
    lower = [box(-t / 2, h - t, b - t / 2, h), box(b - 1.5 * t, h - max(lip, t), b - t / 2, h)]
    top = [
        box(-upper * t / 2, 0, upper * (b - t / 2), t),
        box(upper * (b - 1.5 * t), 0, upper * (b - t / 2), max(lip, t)),
    ]
    return unary_union([box(-t / 2, 0, t / 2, h), *lower, *top])


OUTLINES = {
    "HP 80x6": bulb(80, 6, 14, 4),
    "HP 200x9": bulb(200, 9, 28, 8),
    "HP 430x17": bulb(430, 17, 62.5, 19.5),
    "FB 100x20": box(-10, 0, 10, 100),
    "L 150x90x10": box(-5, 0, 5, 150) | box(-5, 140, 85, 150),
    "T 300x150x8x12": box(-4, 0, 4, 300) | box(-75, 288, 75, 300),
    "T 100x60x10x20": box(-5, 0, 5, 100) | box(-30, 80, 30, 100),
    "C 100x40x0x4": channel(100, 40, 0, 4),
    "C 160x60x20x3": channel(160, 60, 20, 3),
    "Z 160x60x20x3": channel(160, 60, 20, 3, upper=-1),
}


@pytest.mark.parametrize("name", OUTLINES)
def test_within_three_per_cent(name):
    outline = OUTLINES[name]
    geometry = Geometry(outline)
    geometry.create_mesh(mesh_sizes=outline.area / 150)
    peer = Section(geometry)
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    strong, weak, product = peer.get_ic()
    expected = {
        "area": peer.get_area(),
        "centroid_y": peer.get_c()[0],
        "centroid_z": peer.get_c()[1],
        "inertia_y": strong,
        "inertia_z": weak,
        "shear_centre_y": peer.get_sc()[0],
        "shear_centre_z": peer.get_sc()[1],
        "torsion_constant": peer.get_j(),
        "warping_constant": peer.get_gamma(),
    }
    own = section_values(name)["profile"]
    assert {key: own[key] for key in expected} == pytest.approx(expected, rel=0.03, abs=0.05)
    assert own["inertia_yz"] == pytest.approx(product, rel=0.03, abs=1e-6 * strong)
