"""The joint scale and the openings in a girder's web, against solid models and against mechanics."""

import random

import joint_study
import numpy as np
import pytest
import random_decks
from helpers import RIBS, case_of, deck, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from platecli.core.deck import Material, Stiffener
from platecli.core.loads import Patch
from platecli.core.names import Shape
from platecli.core.openings import FreeEdge, opening_of
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.girder import element
from platecli.solvers.girder.forces import along_free_edges
from platecli.solvers.joint.hot_spots import Kind, hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import joint_scale

SOLIDS = joint_study.solid_rows()
QUICK = "a", "h", "rigid-12"


def with_cutouts(height=75, clearance=25):
    girders = {"profile": "T 600x200x12x20", "cutout": {"height": height, "clearance": clearance}}
    keys = {"length": None, "spans": [2400, 2400], "width": 2400, "edges": {"ends": "pinned"}}
    return case_of(deck(wheel(), stiffeners=RIBS[4] | {"spacing": 600}, tables={"girders": girders}, **keys)).deck


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in SOLIDS]
)
def test_hot_spots_agree_with_solid_models(name):
    """None is over 5 % low. The edge of deck j peaks within a web's thickness of the toe, where no solid is read."""
    for detail, ratios in joint_study.ratios(SOLIDS[name], 1):
        assert ratios.min() > 0.95, detail
        assert ratios.max() < 1.16 or (name, detail) == ("j", "cutout-edge")


@settings(max_examples=5, deadline=None)
@given(st.floats(500, 4300), st.floats(200, 2200))
def test_mirrored_wheels_give_mirrored_hot_spots(x, y):
    model = with_cutouts()
    spots = hot_spots(model)
    scale = joint_scale(whole_deck(model), 0)
    here = scale.under(Site(2400, 600), np.arange(len(spots)), (Patch.centred(x, y, 300, 300, 1e5),))
    there = scale.under(Site(2400, 1800), np.arange(len(spots)), (Patch.centred(4800 - x, 2400 - y, 300, 300, 1e5),))
    by_place = {(spot.kind, spot.side, spot.facing, spot.s): stress for spot, stress in zip(spots, there, strict=True)}
    mirrored = [by_place[spot.kind, -spot.side, -spot.facing, spot.s] for spot in spots]
    assert here == approx(mirrored, abs=0.005 * abs(here).max())


def test_an_influence_surface_gives_what_the_load_does():
    model = with_cutouts()
    spots = np.flatnonzero([spot.leads for spot in hot_spots(model)])
    scale = joint_scale(whole_deck(model), 0)
    patches = Patch.centred(2100, 1000, 300, 300, 1e5), Patch.centred(4000, 2000, 200, 500, 4e4)
    (surfaces,) = scale.surfaces([(Site(2400, 1200), spots)])
    assert surfaces.under(patches) == approx(scale.under(Site(2400, 1200), spots, patches), rel=1e-5)


def test_a_joint_beside_a_pillar_and_a_girder_follows_the_deck_scale():
    """The finest deck scale has the same free edges. Its stress in the middle of each lower arc has converged."""
    raw = random_decks.on_girders(random.Random(1)) | {"loads": [wheel()], "stiffeners": RIBS[4] | {"spacing": 600}}
    raw["plate"]["width"] = 3000
    raw["girders"] = {"profile": "T 600x200x12x20", "cutout": {"height": 75, "clearance": 25}}
    raw |= {"longitudinal_girders": [{"profile": "T 700x250x12x20", "y": 1800}], "pillars": [{"x": 2400, "y": 1800}]}
    model = case_of(raw).deck
    whole = whole_deck(model)
    patches = (Patch.centred(2300, 800, 400, 400, 1e5),)
    ((girder, web),) = whole.model(2).webs.items()
    ys, rows = along_free_edges(web)
    coarse = whole.model(2).of_web(girder, rows) @ whole.displacements(2, patches)
    edge = FreeEdge.of(model, model.cutout)
    middle = sum(edge.marks[1:]) / 2
    fine = {-1: [], 1: []}
    for number, spot in enumerate(hot_spots(model)):
        if spot.kind is Kind.FREE_EDGE and not spot.facing and abs(spot.s - middle) < edge.radius / 5:
            (stress,) = joint_scale(whole, 0).under(Site(2400, 1200), np.array([number]), patches)
            fine[spot.side].append((spot.s, stress))
    for side, points in fine.items():
        expected = coarse[abs(ys - 1200 - side * edge.at(middle)[0]).argmin()]
        assert np.interp(middle, *np.transpose(points)) == approx(expected, rel=0.05)


@settings(max_examples=15, deadline=None)
@given(st.integers(10, 80), st.integers(4, 120))
def test_the_elements_fill_the_web_but_for_its_openings(clearance, more):
    model = with_cutouts(f"{clearance + more} mm", f"{clearance} mm")
    (web,) = whole_deck(model).model(0).webs.values()
    corners = web.shapes[:, [0, 0, 0, 1, 2, 2, 2, 1], [0, 1, 2, 2, 2, 1, 0, 0]]
    assert area(corners).sum() == approx(2400 * 596 - 3 * area(np.array(opening_of(model, model.girders))), rel=3e-3)


def area(outlines):
    y, z = np.moveaxis(outlines, -1, 0)
    return abs((y * np.roll(z, 1, axis=-1) - z * np.roll(y, 1, axis=-1)).sum(axis=-1)) / 2


def test_the_free_edge_keeps_its_clearance_and_meets_the_wall_at_the_welds_end():
    model = with_cutouts()
    edge = FreeEdge.of(model, model.cutout)
    assert edge.at(0)[1] == approx(6 + 275 - 75)
    assert edge.at(edge.length) == approx((0, 6 + 275 - 3 + 25))
    wall = np.linspace((150, 0), (75, 278), 3000)
    distances = [np.hypot(*(wall - edge.at(s)).T).min() for s in np.linspace(edge.marks[0], edge.marks[2], 20)]
    assert distances == approx([25] * 20, abs=0.01)


def test_a_web_element_bends_as_a_cantilever_strip():
    """With no Poisson effect, w = P L^3 / 3 E I + P L / (5/6 G A)."""
    steel = Material(355, 210000, poisson=0.0)
    shape = np.array([[[(y, z) for y in (0, 50, 100)] for z in (0, 150, 300)]], float)
    (matrix,) = element.bending_stiffnesses(shape, np.array([False]), 4, Stiffener(Shape.FLAT, 0, 300, 20, steel))
    rows, _ = element.rim(4)
    loads = np.zeros((len(rows), 3))
    loads[rows == 4, 0] = np.array([9, 49, 64, 49, 9]) / 180  # Lobatto's weights
    is_free = np.repeat(rows > 0, 3)
    moves = np.linalg.solve(matrix[np.ix_(is_free, is_free)], loads.ravel()[is_free])
    assert moves[-3] == approx(300**3 / (3 * 210000 * 100 * 20**3 / 12) + 300 / (5 / 6 * 105000 * 2000), rel=1e-4)
