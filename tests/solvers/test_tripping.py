"""A girder's elastic tripping stress, against CalculiX's shells (`benchmarks/tripping_study.py`) and a closed form."""

import math

import numpy as np
import pytest
from helpers import case_of, deck, wheel
from pytest import approx

from platecli.core.deck import Material, Stiffener
from platecli.core.framing import girders_of
from platecli.core.names import Shape
from platecli.solvers.girder.tripping import Held, Hold, critical_stress, held

STEEL = Material(355.0, 210000.0)


def under_even_stress(height, web, width, flange, length, holds, top_spring=0.0):
    profile = Stiffener(Shape.TEE, 0.0, height, web, STEEL, flange_width=width, flange_thickness=flange)
    return critical_stress(Held(profile, length, top_spring, tuple(holds)), np.array([0.0, length]), np.ones(2))


@pytest.mark.parametrize(
    ("sizes", "span", "spans", "depth", "top_spring", "calculix"),
    [
        ((1000, 14, 400, 30), 2600, 3, 550, 0.0, 130.4),
        ((700, 14, 150, 16), 2400, 3, 600, 0.0, 275.6),
        ((600, 14, 120, 14), 3000, 2, math.inf, 0.0, 138.3),
        ((900, 12, 250, 25), 2800, 3, 400, math.inf, 161.0),
    ],
)
def test_a_girder_on_crossing_girders_trips_as_in_calculix(sizes, span, spans, depth, top_spring, calculix):
    holds = [Hold(span * number, depth) for number in range(spans + 1)]
    assert under_even_stress(*sizes, span * spans, holds, top_spring) == approx(calculix, rel=0.03)


def test_a_flange_on_a_very_thin_web_is_eulers_column():
    """A third of the web's area goes with the flange."""
    euler = math.pi**2 * 210000 * 20 * 200**3 / 12 / 5000**2 / (200 * 20 + 580 * 1 / 3)
    assert under_even_stress(600, 1, 200, 20, 5000, [Hold(0.0), Hold(5000.0)]) == approx(euler, rel=0.01)


def test_crossing_girders_that_turn_freely_hold_next_to_nothing():
    def critical(spring):
        return under_even_stress(1000, 14, 400, 30, 5200, [Hold(x, 550, spring) for x in (0, 2600, 5200)])

    assert critical(0.0) < 0.15 * critical(math.inf)


@pytest.mark.parametrize(("sides", "resists"), [("free", False), ("pinned", True)])
def test_cross_girders_that_rest_on_one_spine_turn_with_it(sides, resists):
    spine = {"profile": "T 700x300x12x20", "y": 1200}
    tables = {"girders": {"profile": "T 400x150x8x12"}, "longitudinal_girders": [spine]}
    edges = {"ends": "pinned", "sides": sides}
    model = case_of(deck(wheel(), length=None, spans=[2000] * 3, width=2400, edges=edges, tables=tables)).deck
    crossings = [hold for hold in held(model, girders_of(model)[-1]).holds if 0 < hold.station < 6000]
    assert [hold.spring > 0 for hold in crossings] == [resists] * 2
