"""The one verdict rule, the one refinement loop, and the faults that they mend."""

import math
from pathlib import Path

import pytest
from helpers import ROOT, check_of, deck, plate, pressure, run, together, wheel
from pytest import approx

from platecli.checks import allowances
from platecli.checks.allowances import Allowance, MeshAim
from platecli.checks.refinement import change_in, refine
from platecli.checks.verdict import Bounds, decide
from platecli.core.errors import TooLargeError
from platecli.report.table import case_text
from platecli.report.text import Screen, headline

AH36 = {"grade": "AH36"}
ALUMINIUM = {"yield_strength": 215, "youngs_modulus": 70000}
CONTINUOUS = {"ends": "continuous"}


@pytest.mark.parametrize(
    ("lower", "upper", "verdict"),
    [
        (0.5, 1, "pass"),
        (0, 0.3, "pass"),
        (1, 1.2, "unchecked"),
        (0.2, math.inf, "unchecked"),
        (1.001, math.inf, "fail"),
    ],
)
def test_the_rule(lower, upper, verdict):
    assert decide(Bounds(0.9, lower, upper)) == verdict


def test_nan_is_no_pass():
    assert decide(Bounds.exact(math.nan)) == "unchecked"


def test_every_allowance_names_its_study():
    table = [value for value in vars(allowances).values() if isinstance(value, Allowance)]
    table += [allowances.mesh_error(0.01), allowances.thin_shell(50, 0.1, 0.3, ribbed=True, clamped=False)]
    studies = {one.study for one in table if not one.study.startswith("none: ")}  # not the aim of a loop
    assert [study for study in studies if not Path(ROOT, "benchmarks", study).exists()] == []


def refined(values, aim):
    def solutions():
        for value in values:
            if value is None:
                raise TooLargeError("too large")
            yield value

    return refine(solutions(), change_in(float, 0), lambda u, e: Bounds.exact(u).widened(allowances.mesh_error(e)), aim)


def test_refinement_stops_once_the_error_no_longer_keeps_the_verdict_open():
    aim = MeshAim(0.015, 0.0, 0.05)
    assert refined([0.5, 0.503, 0.504], aim).solution == 0.503
    assert refined([0.985, 0.995, 0.996, 0.9961], aim).solution == 0.996
    assert refined([0.5, 0.52, None], aim).bounds.upper == approx(0.54)
    assert decide(refined([0.4, 0.5], aim).bounds) == "unchecked"
    with pytest.raises(TooLargeError):
        refined([0.5, None], aim)


def test_an_upper_bound_is_shown_as_one():
    result = run(deck(wheel(40, x=1200, y=700), width=2400))
    assert result.governing.at_most == approx(result.utilisation)
    assert f"utilisation at most {math.ceil(100 * result.utilisation) / 100:.2f}" in case_text(result, Screen())


def test_a_load_that_is_only_in_service_is_unchecked():
    combinations = [
        {"name": "a", "factors": {"car": 1}},
        {"name": "b", "factors": {"crane": 1}, "limit_state": "service"},
    ]
    raw = deck(wheel(10, name="car"), wheel(11, name="crane"), tables={"combinations": combinations})
    for criteria, unchecked in (({}, 5), ({"deflection": 50}, 5), ({"permanent_set": {"service": 6}}, 4)):
        result = run(raw | {"criteria": criteria}, "yield-line", "membrane", "beam")
        assert sum("crane" in (check.reason or "") for check in result.checks) == unchecked


def test_a_load_on_an_end_bay_is_not_hidden_by_another_load():
    result = run(together(deck(wheel(100, x=-1200), pressure(1), edges=CONTINUOUS)))
    assert result.verdict == "unchecked"
    assert "end bay" in result.checks[-1].reason


@pytest.mark.parametrize(
    ("edges", "span"),
    [
        ("pinned", 600),
        ({"ends": "free"}, 600),
        ({"sides": "free"}, 2400),
        ({"y1": "symmetric"}, 1200),
        ({"y0": "clamped", "y1": "free"}, 1200),
        ({"ends": "free", "y0": "clamped", "y1": "free"}, 600),
    ],
)
def test_l_is_the_distance_between_the_supports_that_carry_the_plate(edges, span):
    raw = plate(pressure("0.1 kPa"), edges=edges, tables={"criteria": {"deflection": "L/100"}})
    assert check_of(run(raw, "gbt"), "deflection").capacity == approx(span / 100)


def test_aluminium_gets_a_warning_and_no_steel_curves():
    fatigue = {"cycles": 1e6, "gamma_m": 1, "details": [{"location": "web-top", "category": 71}]}
    result = run(together(deck(wheel(1), material=ALUMINIUM, tables={"fatigue": fatigue}), limit_state="fatigue"))
    assert "not steel" in check_of(result, "fatigue").reason
    assert any(warning.code == "not-steel" for warning in result.warnings)


def test_a_crawler_track_is_the_pressure_that_it_is():
    """It is as wide as the stiffener's strip of deck, and longer than the span."""
    track, even = (run(deck(load, edges=CONTINUOUS), "beam") for load in (wheel(270, 4500, 600), pressure(100)))
    assert check_of(track, "stiffener.bending").utilisation == approx(
        check_of(even, "stiffener.bending").utilisation, 1e-3
    )
    assert check_of(track, "stiffener.crippling").demand == approx(check_of(even, "stiffener.crippling").demand)


def test_a_thin_plate_is_a_membrane():
    """Linear theory gives 14.4 mm on three spans; at twice its thickness the plate deflects 9.5 mm."""
    keys = {
        "thickness": 6,
        "width": 4900,
        "length": None,
        "spans": [2400] * 3,
        "material": AH36,
        "tables": {"criteria": {"deflection": 12}},
    }
    result = run(deck(wheel(11, 160, 180, x=3600, y=2450), stiffeners={"profile": "HP 100x6", "spacing": 700}, **keys))
    assert check_of(result, "deflection", "finite-strip").demand == approx(14.4, abs=0.1)
    check = check_of(result, "deflection")
    assert (check.method, check.verdict, check.demand) == ("nonlinear", "pass", approx(9.5, rel=0.02))


@pytest.mark.parametrize(
    ("limit", "verdicts"), [(2, "fail fail fail"), (6, "pass unchecked fail"), (9, "pass pass pass")]
)
def test_with_in_plane_unstated_a_pass_holds_for_free_edges_and_a_failure_for_held_ones(limit, verdicts):
    """A long strip deflects 5 q b^4 / (384 D) = 8.2 mm, and 4 mm if it is held."""
    keys = {"thickness": 6, "length": 3600, "tables": {"criteria": {"deflection": limit}}}
    results = (run(plate(pressure(20), in_plane=in_plane, **keys)) for in_plane in ("held", None, "free"))
    assert [check_of(result, "deflection").verdict for result in results] == verdicts.split()


def test_the_global_stress_is_held_while_the_loads_grow():
    """At the capacity, the same global stress gives a utilisation of 1."""
    elastic = {"criteria": {"basis": "elastic"}}
    for raw, method, checks in (
        (deck(wheel(40)), "beam", ["stiffener.bending", "stiffener.shear", "stiffener.crippling"]),
        (
            deck(wheel(20, x=900, y=900), width=1800, tables=elastic),
            "finite-strip",
            ["plate.stress", "stiffener.stress"],
        ),
        (plate(wheel(10), tables=elastic), "navier", ["plate.stress"]),
        (plate(wheel(10, x=900, y=300), edges="clamped", tables=elastic), "gbt", ["plate.stress"]),
    ):
        for check in checks:
            first = check_of(run(together(raw, global_stress={"x": 100}), method), check)
            heavier = raw | {"loads": [raw["loads"][0] | {"force": raw["loads"][0]["force"] / first.utilisation}]}
            at_limit = check_of(run(together(heavier, global_stress={"x": 100}), method), check)
            assert (at_limit.utilisation, at_limit.demand) == approx((1, first.capacity), rel=3e-3)


def test_shear_under_tension_follows_von_mises():
    plain, stressed = (run(together(deck(pressure(30)), global_stress={"x": x}), "beam") for x in (0, 100))
    ratio = check_of(stressed, "stiffener.shear").capacity / check_of(plain, "stiffener.shear").capacity
    assert ratio == approx(math.sqrt(1 - (100 / 235) ** 2))


@pytest.mark.parametrize("method", ["beam", "finite-strip"])
def test_a_global_stress_above_the_strength_fails(method):
    raw = deck(wheel(1, x=900, y=900), width=1800, tables={"criteria": {"basis": "elastic"}})
    assert run(together(raw, global_stress={"x": 240}), method).verdict == "fail"


def test_the_global_stress_is_shown_with_its_sense():
    result = run(together(deck(wheel(10)), global_stress={"x": -60, "y": 5}), "beam")
    assert "all: the global stress is 60 MPa compression in x, 5 MPa tension in y" in result.assumptions
    assert "Load: all, with a global stress of 60 MPa compression in x" in case_text(result, Screen())


def test_a_plate_is_said_to_be_held_down():
    assert any("held down" in text for text in run(plate(wheel(10))).assumptions)


def test_detailing_can_be_waived_and_never_hides_the_strength():
    raw = deck(wheel(10, x=900, y=900), width=1800, tables={"criteria": {"use": "road-bridge"}})
    held, waived = run(raw), run(raw | {"criteria": {"use": "road-bridge", "detailing": False}})
    assert (held.verdict, waived.verdict, held.governing.id) == ("fail", "pass", "detailing")
    assert held.utilisation == waived.utilisation < 1
    assert headline(held) == f"{headline(waived)}; detailing fails"


def test_a_plain_road_plate_has_no_rules_for_ribs():
    result = run(plate(wheel(5), tables={"criteria": {"use": "road-bridge"}}))
    assert (result.verdict, {check.id for check in result.checks}) == ("pass", {"plate.stress", "plate.collapse"})


def test_membrane_cannot_pass_a_field_that_can_pull_in():
    keys = {"width": 2400, "edges": CONTINUOUS, "tables": {"criteria": {"permanent_set": "b/100"}}}
    inner, side = (run(deck(wheel(30, x=1200, y=y), **keys), "membrane") for y in (900, 300))
    assert [check_of(result, "plate.permanent_set").verdict for result in (inner, side)] == ["pass", "unchecked"]
