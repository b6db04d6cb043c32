"""Properties of sections, by hand and against the catalogue."""

import numpy as np
from helpers import case_of, deck, wheel
from pytest import approx

from platecli.case import catalogue
from platecli.core.deck import Material
from platecli.core.section import Block, properties, stiffener_blocks


def test_rectangle():
    found = properties([Block(10, 0, 100, Material(200, 2e5))])
    assert (found.inertia, found.plastic_modulus) == approx((10 * 100**3 / 12, 10 * 100**2 / 4))
    assert found.plastic_moment / found.yield_moment == approx(1.5)


def test_bulb_flats_match_the_catalogue_inertia():
    rows = np.loadtxt(catalogue.DATA / "bulb_flats.csv", delimiter=",", skiprows=2)
    assert len(rows) == 77
    for height, thickness, *_, area, centroid, inertia in rows:
        ribs = case_of(deck(wheel(), stiffeners={"profile": f"HP {height:g}x{thickness:g}", "spacing": 600})).deck.ribs
        found = properties(stiffener_blocks(ribs, 0))
        assert (found.area, found.centroid) == approx((100 * area, 10 * centroid))
        about_weld = found.inertia + found.area * found.centroid**2  # what counts once it is on a plate
        assert about_weld == approx(1e4 * (inertia + area * centroid**2), rel=0.015)
