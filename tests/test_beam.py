"""The stiffener against beam tables and Zhang's (1994) full-scale tests."""

import numpy as np
import pytest
from helpers import ROOT, case_of, check_of, deck, pressure, run, together, values_of, wheel
from pytest import approx

import platecli
from platecli.case import catalogue
from platecli.core.deck import Material
from platecli.core.section import Block, plating, properties, stiffener_blocks
from platecli.solvers import crippling
from platecli.solvers.beam import Beam, effects, with_axial, with_shear

STOCKY = {"profile": "FB 120x20", "spacing": 500}


def point_load(beam, span, x, stations):
    at = np.array([[float(x)]])
    return effects(beam, span, np.array(stations, float), at - 1e-3, at + 1e-3, [1.0])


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


def test_section_modulus_of_table_6_5():
    model = platecli.load_case(ROOT / "cases/roro-test-deck.toml").deck
    assert properties([plating(model, 403), *stiffener_blocks(model.ribs, 6.2)]).modulus == approx(5.52e5, rel=0.02)


def test_equation_6_6():
    found = point_load(Beam((1800, 2400, 1800)), 1, 3000, [1200])
    assert found.moment[0, 0] == approx(2400 / 4 * (4 * 0.75 + 3) / (4 * 0.75 + 6))


def test_clamped_and_propped_beams():
    clamped = point_load(Beam((1000,), (True, True)), 0, 500, [0, 500])
    assert clamped.moment[0] == approx([-125, 125])
    assert clamped.bending_deflection[0, 1] == approx(1000**3 / 192)
    assert point_load(Beam((1000,), (True, False)), 0, 500, [0]).shear[0] == approx([11 / 16, 5 / 16])


@pytest.mark.parametrize(("ends", "point", "spread"), [("pinned", 4, 8), ("clamped", 8, 16), ("continuous", 8, 16)])
def test_collapse_mechanisms(ends, point, spread):
    for load, factor in ((wheel(10), point), (pressure(10), spread)):
        values = values_of(run(deck(load, stiffeners=STOCKY, edges={"ends": ends})), "beam")
        assert values["collapse_load"] == approx(factor * values["sagging_moment"] / 2.4, rel=1e-6)


def test_end_span_under_pressure_is_11_66_mp():
    values = values_of(run(deck(pressure(10), stiffeners=STOCKY, length=None, spans=[2400, 2400])), "beam")
    assert values["collapse_load"] == approx(11.657 * values["sagging_moment"] / 2.4, rel=1e-3)


def test_two_wheels_stand_by_the_resultant_rule():
    axle = {
        "type": "axle",
        "axle_force": 20,
        "track": 600,
        "print_length": 100,
        "print_width": 100,
        "direction": "across",
    }
    values = values_of(run(deck(axle, stiffeners=STOCKY)), "beam")
    assert values["collapse_load"] == approx(values["sagging_moment"] * 4 * 2.4 / (2.4 - 0.3) ** 2, rel=1e-3)


def test_a_wheel_between_stiffeners_is_shared():
    over, between = (run(deck(wheel(10, x=1200, y=y), stiffeners=STOCKY, width=2000)) for y in (1000, 1250))
    assert check_of(between, "stiffener.bending").demand == approx(check_of(over, "stiffener.bending").demand / 2)


def test_a_free_side_levers_the_edge_stiffener():
    raw = deck(wheel(10, x=1200, y=50), stiffeners=STOCKY, width=2000, edges={"sides": "free"})
    assert check_of(run(raw, "beam"), "stiffener.bending").demand == approx(19)


@pytest.mark.parametrize(
    ("web", "length", "printed"),
    [
        ((6.4, 275, 312, 197700), 148, (345, 361, 323, 334, 418, 395)),
        ((11.7, 280, 427, 204800), 187, (1154, 1251, 869, 982, 1370, 1479)),
    ],
)
def test_table_6_6(web, length, printed):
    found = crippling.published(crippling.Web(*web, 12.4, 301, 400, 2400), length)
    assert [load / 1000 for load in found.values()] == approx(printed, rel=0.04)


def test_eurocode_patch_load_by_hand():
    """m1 = 200/5 = 40, m2 = 0.02 (500/10)^2 = 50, ly = 309.7, Fcr = 0.9 x 6.125 E 125/500 = 289.4 kN."""
    web = crippling.Web(5, 500, 235, 210000, 10, 235, 200, 2000)
    assert crippling.eurocode(web, 100) == approx(0.5 * (309.74 * 5 * 235 * 289406) ** 0.5, rel=1e-4)


@pytest.mark.parametrize(("name", "collapse", "crippled"), [("roro", 1171, 1171), ("trapezoid", 1038, 421)])
def test_resistances_lie_below_the_full_scale_tests(name, collapse, crippled):
    values = values_of(platecli.check(platecli.load_case(ROOT / f"cases/{name}-test-deck.toml")), "beam")
    assert 0.65 * collapse < values["collapse_load"] < collapse
    assert 0.65 * crippled < values["crippling_load"] < crippled


def test_a_slender_flat_bar_has_no_plastic_hinge_in_hogging():
    values = values_of(run(deck(wheel(10), stiffeners={"profile": "FB 250x10", "spacing": 500})), "beam")
    assert values["hogging_moment"] < values["section_modulus"] * 235 / 1e6 < values["sagging_moment"]


def test_interactions_solve_their_equations():
    factor = 1 / with_shear(np.array([0.6]), np.array([0.5]), 0.4)[0]
    assert factor * 0.6 + 0.4 * (2 * factor * 0.5 - 1) ** 2 == approx(1)
    assert with_shear(np.array([0.6]), np.array([0.29]), 0.4)[0] == 0.6
    ratio = with_axial(0.5, 0.2, 0.1)
    assert 0.2 / ratio + 0.5 / ratio / (1 - 0.1 / ratio) == approx(1)


def test_global_stress_lowers_every_stiffener_capacity():
    raw = deck(wheel(50))
    plain, stressed = run(raw, "beam"), run(together(raw, global_stress={"x": -100}), "beam")
    for check in ("stiffener.bending", "stiffener.shear", "stiffener.crippling"):
        assert check_of(stressed, check).capacity < check_of(plain, check).capacity


@pytest.mark.parametrize(("limit", "verdict"), [(30, "pass"), (1, "unchecked")])
def test_the_deflection_bound_can_pass_but_not_fail(limit, verdict):
    result = run(deck(wheel(50), tables={"criteria": {"deflection": limit}}), "beam")
    assert check_of(result, "deflection").verdict == verdict


@pytest.mark.parametrize("shape", ["angle", "tee"])
def test_the_deflection_bound_lies_above_the_shell_model(shape):
    ribs = {"type": shape, "height": 160, "thickness": 6, "flange_width": 90, "flange_thickness": 12, "spacing": 400}
    limit = {"criteria": {"deflection": 5}}
    raw = deck(pressure(30), stiffeners=ribs, thickness=20, length=None, spans=[2400, 2400], width=4000, tables=limit)
    result = run(raw, "beam", "finite-strip")
    assert check_of(result, "deflection", "beam").demand > check_of(result, "deflection", "finite-strip").demand
