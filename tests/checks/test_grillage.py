"""A deck under a global compression, which buckles together with its girders and bends them further.

The figures from CalculiX 2.20 are those of `benchmarks/grillage_study.py`, unless a test names another model.
"""

import math

import pytest
from helpers import case_of, check_of, deck, run, together, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from platecli.checks.soft_girders import soft_instability
from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.deck.whole import Reading, whole_deck
from platecli.solvers.girder.softest import critical_stresses, softest_girder

BARS = {"profile": "FB 120x12", "spacing": 600}
SOFT = {"profile": "T 160x60x6x8"}
STEEL = {"yield_strength": 355, "youngs_modulus": 210000}


def grillage(stress, girders=SOFT, width=6000, load=None, **criteria):
    plate = {"thickness": 14, "length": None, "spans": [1500] * 6, "width": width, "edges": "pinned"}
    tables = {"criteria": criteria, "girders": girders}
    load = load or wheel(1, 100, 100, x=4500, y=width / 2)
    raw = together(deck(load, stiffeners=BARS, material=STEEL, tables=tables, **plate), global_stress={"x": stress})
    return {name: table for name, table in raw.items() if table is not None}


def as_a_whole(result):
    return next(check for check in result.checks if (check.location or "").startswith("deck as a whole"))


@pytest.mark.parametrize(("width", "critical"), [(6000, 106.3), (3600, 263.5)])
def test_the_critical_stress_is_that_of_shells(width, critical):
    terms = as_a_whole(run(grillage(-50, width=width))).terms
    assert next(term.value for term in terms if term.symbol == "α") == approx(50 / critical, rel=0.015)


def test_a_deck_that_holds_between_rigid_girders_buckles_with_soft_ones():
    assert as_a_whole(run(grillage(-170, {"rigid": True}))).verdict == "pass"
    assert as_a_whole(run(grillage(-170))).verdict == "fail"


def test_girders_that_are_not_described_may_be_too_soft():
    check = as_a_whole(run(grillage(-170, girders=None, width=12000)))
    assert check.verdict == "unchecked"
    assert "add [girders]" in check.reason


def test_the_softest_girders_buckle_as_an_orthotropic_plate_does():
    """Timoshenko and Gere give 2 pi^2 sqrt(Dx Dy)/(b^2 t) for a long plate that has no torsional stiffness."""
    raw = grillage(-50, girders=None, width=12000)
    raw["plate"] |= {"spans": [1500] * 40}
    model = case_of(raw).deck
    girder = softest_girder(model, 12000, 0.0, carries_it_alone=False)
    area, inertia = 600 * 14 + 120 * 12, 7.38e6  # of one bar with its plating
    rigidities = 210000 * inertia / 600 * girder.bending_stiffness / 1500
    expected = 2 * math.pi**2 * math.sqrt(rigidities) / (12000**2 * area / 600)
    assert critical_stresses(model, girder)[0] == approx(expected, rel=0.01)
    assert soft_instability(model, GlobalStress(-50)) == approx(50 / expected, rel=0.01)


def test_half_of_a_deck_buckles_as_the_whole_does():
    """The girders turn over the pillars in the middle, which a line of symmetry alone would prevent."""
    girders = SOFT | {"supports": [6000]}
    load = wheel(1, 100, 100, x=4500, y=3000)
    half = grillage(-82, girders, load=load)
    half["plate"] |= {"edges": {"ends": "pinned", "y0": "pinned", "y1": "symmetric"}}
    of_half, of_whole = (as_a_whole(run(raw)) for raw in (half, grillage(-82, girders, width=12000, load=load)))
    assert (of_half.verdict, of_half.utilisation) == ("fail", approx(of_whole.utilisation, rel=0.01))


def test_a_tension_across_keeps_the_deck_from_failing():
    """Shells in CalculiX buckle at 202.7 MPa with as much tension across, and the girder deflects 2.44 mm at 70 MPa."""
    raw = grillage(0, load=wheel(10, 100, 100, x=4500, y=3000), deflection={"girder": "4 mm"})
    raw["combinations"][0]["global_stress"] = {"x": -70, "y": 70}
    assert check_of(run(raw), "girder.deflection").bounds[0] < 2.44 / 4
    raw["combinations"][0]["global_stress"] = {"x": -80, "y": 80}
    assert as_a_whole(run(raw)).verdict == "unchecked"


@pytest.mark.parametrize("ultimate", [0, -10])
def test_a_deck_that_buckles_in_service_does_not_pass(ultimate):
    raw = grillage(ultimate)
    service = {"name": "service", "limit_state": "service", "global_stress": {"x": -200}}
    raw["combinations"].append(raw["combinations"][0] | service)
    assert run(raw).verdict == "unchecked"


def test_compression_bends_a_girder_further():
    linear, magnified = (
        check_of(run(grillage(stress, deflection={"girder": "L/300"})), "girder.deflection").demand
        for stress in (0, -0.4 * 106.5)
    )
    assert magnified / linear == approx(1.456, rel=0.01)


def test_a_deflection_that_compression_doubles_does_not_pass():
    """Nonlinear bricks in CalculiX give 6.32 mm, and linear theory 3.1 mm."""
    load = wheel(20, 300, 300, x=4500, y=2100)
    check = check_of(run(grillage(-170, width=4200, load=load, deflection={"total": "5 mm"})), "deflection")
    assert check.verdict != "pass"


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(-80, -1), st.floats(-20, 0), st.floats(-40, 40))
def test_instability_is_in_proportion_to_the_stress_and_blind_to_the_sense_of_shear(x, y, shear):
    whole = whole_deck(case_of(grillage(0)).deck)
    alpha = whole.instability(GlobalStress(x, y, shear))
    assert whole.instability(GlobalStress(2 * x, 2 * y, -2 * shear)) == approx(2 * alpha, rel=0.01)


def test_second_order_surfaces_give_what_a_direct_solution_does():
    whole = whole_deck(case_of(grillage(0)).deck).compressed(GlobalStress(-50, -5, 10))
    patches = (Patch(3000, 4000, 1000, 2500, 1e4),)
    direct = whole.stations(Reading.FORCES, 0).read(whole.displacements(0, patches))[40]
    assert whole.station_surfaces(Reading.FORCES, [40])[0].under(patches) == approx(direct, rel=1e-4)


def test_a_longitudinal_girder_does_not_yield_as_a_stiffener_would():
    """Nonlinear bricks in CalculiX give 4.49 mm on a coarse mesh."""
    tables = {
        "girders": {"profile": "T 600x200x10x16"},
        "longitudinal_girders": [{"profile": "T 600x120x10x12", "y": 1800}],
        "criteria": {"deflection": {"total": "6 mm"}},
    }
    plate = {"thickness": 12, "length": None, "spans": [3000] * 2, "width": 3600, "edges": {"ends": "pinned"}}
    load = wheel(300, 300, 300, x=1500, y=1800, motion="standing")
    raw = deck(load, stiffeners=BARS | {"profile": "FB 120x10"}, material={"grade": "S355"}, tables=tables, **plate)
    check = check_of(run(raw), "deflection")
    assert (check.verdict, check.demand) == ("pass", approx(4.49, rel=0.1))


def test_the_shell_model_leaves_out_a_span_that_no_load_is_near():
    load = wheel(20, 300, 300, x=4500, y=2100, motion="standing")
    result = run(grillage(0, width=4200, load=load), "nonlinear")
    assert not result.errors
    assert check_of(result, "stiffener.permanent_set").method == "nonlinear"
