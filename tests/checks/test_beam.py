"""The checks of a stiffener as a beam, against beam tables and the shell model."""

import pytest
from helpers import check_of, deck, pressure, run, together, values_of, wheel
from pytest import approx

STOCKY = {"profile": "FB 120x20", "spacing": 500}


@pytest.mark.parametrize(("ends", "point", "spread"), [("pinned", 4, 8), ("clamped", 8, 16), ("continuous", 8, 16)])
def test_collapse_mechanisms(ends, point, spread):
    for load, factor in ((wheel(10), point), (pressure(10), spread)):
        values = values_of(run(deck(load, stiffeners=STOCKY, edges={"ends": ends})), "beam")
        mean = (values["sagging_moment"] + values["hogging_moment"]) / 2
        assert values["collapse_load"] == approx(factor * mean / 2.4, rel=1e-6)


def test_end_span_under_pressure_is_11_66_mp():
    """That is 2 (1 + sqrt(1 + m))^2, for a hogging moment of m = 1 times the sagging one."""
    values = values_of(run(deck(pressure(10), stiffeners=STOCKY, length=None, spans=[2400, 2400])), "beam")
    factor = 2 * (1 + (1 + values["hogging_moment"] / values["sagging_moment"]) ** 0.5) ** 2
    assert values["collapse_load"] == approx(factor * values["sagging_moment"] / 2.4, rel=1e-3)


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


def test_a_slender_flat_bar_has_no_plastic_hinge():
    values = values_of(run(deck(wheel(10), stiffeners={"profile": "FB 250x10", "spacing": 500})), "beam")
    assert values["hogging_moment"] < values["sagging_moment"] == approx(values["section_modulus"] * 235 / 1e6)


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
