"""Rules beside physics, and the criteria of a yard. The figures are worked by hand."""

import math

import pytest
from helpers import case_of, check_of, deck, errors_of, run, sized, task, together, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import platecli

KOREAN = {"name": "KR", "duty": "cargo-handling"}


def ruled(*rules, load=None, **keys):
    keys = {"thickness": 9.5, "edges": {"ends": "continuous"}} | keys
    return deck(load or wheel(50, 200, 300), tables={"rules": list(rules)}, **keys)


def test_the_korean_plate_and_stiffener():
    """4.6 sqrt(0.9/1.4 x 50/9.81) + 0.5 mm; and 3.6 x 4 P l (2/3)/(sqrt(3) 9.81) cm3, with the wheel at l/sqrt(3)."""
    result = run(ruled(KOREAN))
    thickness = check_of(result, "rule.thickness")
    assert (thickness.demand, thickness.capacity, thickness.verdict) == (approx(8.83, abs=0.005), 9.5, "pass")
    assert check_of(result, "rule.modulus").demand == approx(3.6 * 4 * 50 * 2.4 * 2 / 3 / math.sqrt(3) / 9.81, rel=1e-4)


def test_close_wheels_act_together_in_the_korean_rule():
    tandem = wheel(0, 200, 300) | {"type": "tandem", "axle_force": 100, "track": 2000, "axle_spacing": 1000}
    del tandem["force"]
    demand = check_of(run(ruled(KOREAN, load=tandem), "yield-line"), "rule.thickness").demand
    assert demand == approx(4.6 * math.sqrt(0.9 / 2.4 * 100 / 9.81) + 0.5)


def test_a_rule_takes_the_load_unfactored_and_the_plate_as_built():
    raw = together(ruled(KOREAN, load=wheel(50, 200, 300, dynamic_factor=1.3), corrosion=1), factors={"load0": 1.5})
    check = check_of(run(raw, "yield-line"), "rule.thickness")
    assert (check.demand, check.capacity) == (approx(8.83, abs=0.005), 9.5)


def test_a_formula_of_the_users_own_fails_the_case_and_sizes_it(tmp_path):
    raw = ruled({"name": "yard", "thickness": "1.2 * sqrt(P * 235 / fy) + (1.5 if s > v else 0)"})
    result = run(raw)
    assert (result.verdict, result.governing.demand) == ("fail", approx(1.2 * math.sqrt(50) + 1.5))
    assert sized(task(tmp_path, raw).file).best.design.thickness == 10


@pytest.mark.parametrize(
    "formula",
    [
        "__import__('os')",
        "P.real",
        "[1] * 10**9",
        "9**9**9**9",
        "P^2",
        "1,5",
        "t + 1",
        "-P",
        "1/(s - 600)",
        "1 + " * 500 + "1",
    ],
    ids=lambda formula: formula[:16],
)
def test_a_bad_formula_is_a_located_error(formula):
    (error,) = errors_of(ruled({"name": "yard", "thickness": formula}))
    assert error.key == "rules[0].thickness"


@given(st.text("Puvsl0123456789.+-*/(), ifelsqrtminax<=", max_size=24))
def test_any_formula_gives_a_size_or_an_error(formula):
    try:
        assert case_of(ruled({"name": "yard", "thickness": formula})).rules.own[0].size > 0
    except platecli.CaseError as error:
        assert error.errors[0].key.startswith("rules[0]")


def test_the_least_thickness_is_of_the_plate_as_built():
    check = check_of(run(deck(wheel(10), corrosion=2, tables={"criteria": {"min_thickness": 12}})), "plate.thickness")
    assert (check.utilisation, check.verdict) == (1, "pass")


def test_the_allowable_stress_includes_the_global_stress():
    """M = P L/4 on a simple span."""
    raw = together(deck(wheel(20), tables={"criteria": {"stiffener_stress": "0.75 fy"}}), global_stress={"x": 50})
    result = run(raw, "beam")
    bending = 20000 * 2400 / 4 / result.analyses[0].values["section_modulus"]
    check = check_of(result, "stiffener.stress")
    assert (check.demand, check.capacity) == approx((bending + 50, 0.75 * 235))
    assert check.utilisation == approx(bending / (0.75 * 235 - 50))


def test_a_combination_overrides_the_criteria_key_by_key():
    raw = together(deck(wheel(20), tables={"criteria": {"stiffener_stress": 150, "gamma_m": 1.1}}))
    first = raw["combinations"][0]
    raw["combinations"] += [
        first | {"name": "sea", "criteria": {"gamma_m": 1.2}},
        first | {"name": "harbour", "criteria": {"stiffener_stress": "none"}},
    ]
    checks = {(check.id, check.load): check for check in run(raw).checks if check.verdict != "info"}
    assert {load for check, load in checks if check == "stiffener.stress"} == {"all", "sea"}
    collapse = [checks["plate.collapse", load].utilisation for load in ("all", "sea", "harbour")]
    assert collapse == approx([collapse[0], collapse[0] * 1.2 / 1.1, collapse[0]])


def test_the_tyre_pressure_gives_the_static_print():
    """40 kN on each of two tyres, over 0.8 MPa and 250 mm."""
    load = wheel(80, width=250, tyres=2, gap=50, tyre_pressure="8 bar", dynamic_factor=1.4)
    del load["print_length"]
    assert [tyre.length for tyre in case_of(deck(load)).scenarios[0].loads[0].layouts[0].tyres] == approx([200, 200])
