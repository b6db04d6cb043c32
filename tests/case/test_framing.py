"""Girders both ways, pillars and strakes: what is read, and what is a located error."""

import math

import pytest
from helpers import case_of, errors_of, panel, wheel
from pytest import approx

from platecli.core.section import mass_per_area

MAIN = {"profile": "T 450x200x10x16"}
TUBE = {"profile": "CHS 114.3x5", "height": 3000}
CORNERS = {"x": [0, 4500], "y": [0, 2400]}


def strakes(*bands):
    return {"plate": {"strakes": [{"y": y, "thickness": 8} for y in bands]}}


@pytest.mark.parametrize(
    ("tables", "key", "words"),
    [
        ({"longitudinal_girders": [{"profile": "FB 100x10", "y": 0}]}, "longitudinal_girders[0].profile", "deep"),
        ({"end_girders": {"profile": "FB 100x10"}}, "end_girders.profile", "deep"),
        ({"longitudinal_girders": [MAIN | {"y": [0, 3000]}]}, "longitudinal_girders[0].y", "off the deck"),
        ({"pillars": [CORNERS, {"x": 700, "y": 900}]}, "pillars[1]", "under no girder"),
        ({"pillars": [CORNERS, {"x": 5000, "y": 0}]}, "pillars[1].x", "off the deck"),
        ({"pillars": [CORNERS, {"x": 0, "y": 0}]}, "pillars[1]", ""),
        ({"pillars": [{"x": [0, 4500], "y": 0}]}, "pillars[0]", "fall or tip"),
        ({"pillars": [{"every": 2, "y": 0}]}, "pillars[0].every", "continuous"),
        ({"pillars": [CORNERS | {"profile": "CHS 114.3x5"}]}, "pillars[0].height", ""),
        (strakes([0, 1200], [600, 1800]), "plate.strakes[1].y", "overlaps"),
        (strakes([1800, 3000]), "plate.strakes[0].y", "off the deck"),
        ({"plate": {"spans": [1500] * 50, "width": 66000}}, "plate.width", "between bulkheads"),
    ],
)
def test_an_impossible_frame_is_a_located_error(tables, key, words):
    error = errors_of(panel(wheel(), **tables))[0]
    assert error.key == key
    assert words in error.message


def test_the_mass_is_that_of_every_member():
    raw = panel(wheel(), pillars=[CORNERS | TUBE], material={"grade": "S355"}, **strakes([0, 600]))
    plate = 4500 * (600 * 8 + 1800 * 12)
    stiffeners = 3 * 4500 * 120 * 10
    girders = 4 * 2400 * (288 * 8 + 120 * 12) + 2 * 4500 * (434 * 10 + 200 * 16)
    pillars = 4 * 3000 * math.pi * 109.3 * 5
    edge_stiffeners = 4500 * 120 * 10  # one stands in each spacing, as on a deck without these girders
    volume = plate + stiffeners + edge_stiffeners + girders + pillars
    assert mass_per_area(case_of(raw).deck) == approx(7.85 * volume / (4500 * 2400))


def test_a_longitudinal_girder_replaces_the_stiffener_on_its_line():
    girders = [MAIN | {"y": [0, 1200, 2400]}]
    assert case_of(panel(wheel(), longitudinal_girders=girders)).deck.stiffener_lines == (600, 1800)
