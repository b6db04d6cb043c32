"""What derives from a profile's outline describes the same steel."""

import math

import pytest
from helpers import RIBS, case_of, deck, wheel
from pytest import approx

from platecli.core.outline import outline
from platecli.core.section import stiffener_blocks
from platecli.core.walls import stiffener_walls


def deck_with(rib):
    return case_of(deck(wheel(), stiffeners=rib | {"spacing": 600})).deck


@pytest.mark.parametrize("rib", RIBS, ids=lambda rib: rib.get("profile") or rib["type"])
def test_blocks_and_walls_have_the_same_area(rib):
    """But for the walls' webs, which run on through half of the plate, and half of a tee's flange."""
    model = deck_with(rib)
    in_flange = model.ribs.flange_thickness if model.ribs.shape == "tee" else 0
    overlap = len(outline(model.ribs).webs) * model.ribs.thickness * (model.thickness + in_flange) / 2
    of_walls = sum(wall.width * wall.thickness for wall in stiffener_walls(model, 0.0)) - overlap
    assert of_walls == approx(sum(block.area for block in stiffener_blocks(model.ribs, 0.0)), rel=1e-3)


def test_a_zed_by_hand():
    zed = outline(deck_with({"type": "zed", "height": 160, "thickness": 4, "flange_width": 60, "lip": 20}).ribs)
    assert (zed.foot, zed.lip.end, zed.upper_lip.end) == (158, (56, 140), (-56, 20))


@pytest.mark.parametrize("lip", [0, 3, 4])
def test_a_lip_that_does_not_stand_is_the_edge_of_its_flange(lip):
    model = deck_with({"type": "channel", "height": 160, "thickness": 4, "flange_width": 60, "lip": f"{lip} mm"})
    _, flange = stiffener_walls(model, 0.0)
    assert math.isclose(flange.width, 58)
    assert len(stiffener_blocks(model.ribs, 0.0)) == 2
