"""Clauses of the standards in whole checks, and decks that must not be refused."""

import pytest
from helpers import RIBS, case_of, check_of, deck, pressure, run, together, values_of, wheel
from pytest import approx

from platecli.codes import en1993_1_5, en1999_1_1, korean_register
from platecli.core.names import Duty

AH36 = {"grade": "AH36"}
FOOT = {"location": "stiffener-foot", "category": 71}


def passing(*forces, passages=(2e7,), detail=FOOT, ribs="FB 200x15", **fatigue):
    loads = [wheel(force, 200, 200, y=1050, name=f"load{number}") for number, force in enumerate(forces)]
    traffic = [
        {"name": load["name"], "factors": {load["name"]: 1}, "limit_state": "fatigue", "passages": count}
        for load, count in zip(loads, passages, strict=True)
    ]
    tables = {"fatigue": {"gamma_m": 1, "only_listed": True, "details": [detail]} | fatigue, "combinations": traffic}
    keys = {"thickness": 16, "length": 2200, "width": 2100, "stiffeners": {"profile": ribs, "spacing": 350}}
    return run(deck(*loads, tables=tables, **keys))


def test_there_is_no_damage_if_every_range_is_below_the_constant_amplitude_limit():
    result = passing(25)
    assert 0.549 * 0.737 * 71 < values_of(result, "finite-strip")["stress_range"] < 0.737 * 71
    assert (result.verdict, check_of(result, "fatigue").utilisation) == ("pass", 0)
    assert any("strength" in item for item in result.out_of_scope)


def test_one_heavy_lorry_or_earlier_damage_makes_the_small_ranges_count():
    small = values_of(passing(25), "finite-strip")["stress_range"]
    on_slope_of_5 = 2e7 / (5e6 * (0.737 * 71 / small) ** 5)
    assert check_of(passing(25, 50, passages=(2e7, 1000)), "fatigue").utilisation == approx(on_slope_of_5, rel=0.02)
    assert check_of(passing(25, damage_so_far=0.1), "fatigue").utilisation == approx(0.1 + on_slope_of_5, rel=0.01)


def test_a_range_may_be_one_and_a_half_times_the_yield_strength():
    result = passing(230, passages=(1000,))
    values = values_of(result, "finite-strip")
    assert values["damage"] < 0.2
    assert (result.verdict, check_of(result, "fatigue").utilisation) == ("fail", approx(values["stress_range"] / 352.5))


def test_a_splice_in_a_thick_wall_has_a_lower_category():
    thick, exempt = (
        passing(150, passages=(1e5,), detail=FOOT | keys, ribs="FB 200x50") for keys in ({}, {"size_effect": False})
    )
    assert check_of(thick, "fatigue").utilisation / check_of(exempt, "fatigue").utilisation == approx(2**0.6)


def test_open_ribs_have_a_lower_column_curve():
    """With 0.49 + 0.09 e/i the deck is used 1.05 times."""
    keys = {"thickness": 14, "length": 4000, "edges": {"ends": "continuous"}, "material": AH36}
    raw = deck(wheel(5, 200, 200), stiffeners={"profile": "HP 160x8", "spacing": 500}, **keys)
    result = run(together(raw, global_stress={"x": -150}), "finite-strip")
    assert check_of(result, "buckling").utilisation == approx(1.05, abs=0.02)


@pytest.mark.parametrize(("kappa", "beta"), [(0.02, 1), (0.1, 1 / 1.592), (0.7, 1 / 5.98057), (1, 1 / 8.6)])
def test_shear_lag_in_hogging(kappa, beta):
    assert en1993_1_5.beta_hogging(1000 * kappa, 1000) == approx(beta, rel=1e-5)


def test_a_girder_has_less_plate_over_a_pillar():
    girders = {"girders": {"profile": "T 500x150x10x15", "supports": [3000]}}
    keys = {"length": None, "spans": [2400] * 2, "width": 6000, "edges": {"ends": "pinned"}, "thickness": 20}
    check = check_of(run(deck(pressure(30, pattern=False), tables=girders, **keys), "finite-strip"), "girder.stress")
    terms = {term.symbol: term.value for term in check.terms}
    assert terms["M"] < 0
    assert terms["b_eff"] == approx(2400 / (8.6 * 1200 / 1500))


@pytest.mark.parametrize(("profile", "is_slender"), [("L 200x100x10/9.5", True), ("L 200x97x10/9.5", False)])
def test_an_outstand_is_measured_from_the_middle_of_the_web(profile, is_slender):
    """It may be 9.76 thicknesses. These have 10.0 and 9.68."""
    case = case_of(deck(wheel(), stiffeners={"profile": profile, "spacing": 700}, material=AH36))
    assert any(warning.code == "slender-stiffener" for warning in case.warnings) == is_slender


def test_a_slender_stiffener_is_checked_for_tripping_on_the_elastic_basis_too():
    def required(profile):
        raw = deck(
            wheel(10), stiffeners={"profile": profile, "spacing": 600}, tables={"criteria": {"basis": "elastic"}}
        )
        return {check.id for check in run(raw, "beam").checks if check.verdict != "info"}

    assert required("FB 250x8") - required("FB 160x12") == {"stiffener.bending"}


def test_the_korean_factors_of_a_strength_deck():
    """With K = 0.72 and K alpha = 15.36."""
    assert korean_register.plate_factor(Duty.VEHICLE, 0.72, 15.36) == approx(5.147, abs=1e-3)
    assert korean_register.stiffener_factor(Duty.VEHICLE, 0.72, 15.36) == approx(9.2)
    assert korean_register.stiffener_factor(Duty.CARGO_HANDLING, 0.72, 15.36) == approx(3.976, abs=1e-3)


def test_a_welded_aluminium_wall():
    """With x = b/t = 30 at 250 MPa: 25/30 - 150/900 in class B, and 29/30 - 198/900 in class A."""
    slenderness = 30 * (250 * 12 * (1 - 0.3**2) / (4 * 70000)) ** 0.5 / 3.14159265
    assert en1999_1_1.rho(slenderness, False, [False, True]) == approx([2 / 3, 0.7467], abs=1e-4)


@pytest.mark.parametrize("load", [3.7, 6.5])
def test_a_thin_car_deck_passes_though_it_buckles_as_the_girders_flange(load):
    keys = {"thickness": 6, "length": None, "spans": [3200] * 3, "width": 9800, "edges": {"ends": "pinned"}}
    keys |= {"material": AH36, "stiffeners": {"profile": "HP 100x7", "spacing": 700}}
    raw = deck(pressure(load), tables={"girders": {"profile": "T 400x7+200x15"}}, **keys)
    assert run(raw).verdict == "pass"


def test_a_free_outstand_says_nothing_of_a_wheel_far_from_it():
    """Even if it were clamped, it would buckle at 1.28 x 189800 (12/450)^2 = 173 MPa."""

    def plate_stress(y):
        keys = {"thickness": 12, "length": 3600, "width": 4200, "edges": {"sides": "free"}, "material": AH36}
        raw = deck(wheel(8, 400, 400, x=1800, y=y), stiffeners=RIBS[4] | {"spacing": 600}, **keys)
        return check_of(
            run(together(raw | {"criteria": {"basis": "elastic"}}, global_stress={"x": -175})), "plate.stress"
        )

    assert [plate_stress(y).verdict for y in (2100, 400)] == ["pass", "unchecked"]
