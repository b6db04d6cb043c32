"""A pass is earned: what is required does not depend on what ran."""

import pytest
from helpers import analysis_of, check_of, deck, plate, pressure, run, together, wheel

from platecli.core.names import CheckId, Verdict
from platecli.core.results import CaseResult, Check


def deciding(result):
    return {check.id: check.verdict for check in result.checks if check.verdict != "info"}


def test_a_stiffened_deck_needs_six_checks():
    expected = {
        "plate.collapse",
        "stiffener.bending",
        "stiffener.shear",
        "stiffener.crippling",
        "stiffener.permanent_set",
        "weld.shear",
    }
    assert deciding(run(deck(wheel(20)))) == dict.fromkeys(expected, "pass")


def test_naming_one_method_leaves_the_rest_unchecked():
    result = run(deck(wheel(20)), "yield-line")
    assert result.verdict == "unchecked"
    assert check_of(result, "stiffener.shear").reason == "beam was not run"


def test_a_failure_outranks_what_is_unchecked():
    assert run(deck(wheel(500)), "yield-line").verdict == "fail"


def test_service_alone_checks_no_strength():
    result = run(together(plate(wheel(5), tables={"criteria": {"deflection": 20}}), limit_state="service"))
    assert deciding(result) == {"deflection": "pass", "plate.collapse": "unchecked"}


def test_a_limit_that_no_combination_reaches_is_unchecked():
    result = run(together(plate(wheel(5), tables={"criteria": {"deflection": 20}}), limit_state="ultimate"))
    assert deciding(result) == {"deflection": "unchecked", "plate.collapse": "pass"}


def test_a_set_limit_takes_the_place_of_collapse_in_its_own_state():
    def checked(limit):
        return set(
            deciding(run(plate(wheel(5), in_plane="held", tables={"criteria": {"permanent_set": limit}}), "membrane"))
        )

    assert checked(6) == checked({"ultimate": 6}) == {"plate.permanent_set"}
    assert checked({"service": 6}) == {"plate.permanent_set", "plate.collapse"}


def test_global_compression_adds_buckling():
    result = run(together(plate(wheel(5)), global_stress={"x": -50}), "yield-line")
    assert deciding(result) == {"plate.collapse": "pass", "buckling": "unchecked"}


def test_a_loaded_overhang_is_unchecked_by_the_closed_form():
    result = run(deck(wheel(5), width=2400, edges={"sides": "free"}), "yield-line", "beam")
    assert [check.location for check in result.checks if check.verdict == "unchecked"] == ["edge field"]


def test_a_load_on_an_end_bay_checks_nothing():
    assert run(deck(wheel(5, x=-1200), edges={"ends": "continuous"}), "yield-line", "beam").verdict == "unchecked"


def test_checks_point_at_their_own_analyses():
    result = run(deck(wheel(20), wheel(30)))
    for check in result.checks:
        assert (result.analyses[check.analysis].method, result.analyses[check.analysis].load) == (
            check.method,
            check.load,
        )


def test_nothing_decided_is_no_pass():
    assert CaseResult("a", "a.toml").verdict == "unchecked"
    for utilisation in (float("nan"), 1.01, -0.5, None):
        with pytest.raises(ArithmeticError):
            Check(CheckId.BUCKLING, "a", utilisation=utilisation, verdict=Verdict.PASS)


def test_a_check_too_near_its_limit_to_decide_sets_the_utilisation_unless_another_fails():
    easy = Check(CheckId.SHEAR, "a", utilisation=0.3, verdict=Verdict.PASS)
    near = Check(CheckId.PERMANENT_SET, "a", utilisation=1.04)
    failed = Check(CheckId.BENDING, "a", utilisation=1.02, verdict=Verdict.FAIL)
    assert CaseResult("a", "a.toml", checks=(easy, near)).utilisation == 1.04
    assert CaseResult("a", "a.toml", checks=(easy, near, failed)).governing is failed
    assert CaseResult("a", "a.toml", checks=(Check(CheckId.SHEAR, "a"),)).governing is None


def test_a_stiffener_that_passes_beyond_first_yield_is_warned_of():
    values = analysis_of(run(deck(wheel(100), thickness=25)), "beam").values
    first_yield, collapse = values["first_yield_load"], values["collapse_load"]
    assert 1.1 * first_yield < collapse
    for share, warned in ((0.95, False), (1.05, True)):
        result = run(deck(wheel(share * first_yield), thickness=25, tables={"criteria": {"stiffener_set": "none"}}))
        assert check_of(result, "stiffener.bending").verdict == "pass"
        assert ("stiffener-yields" in {each.code for each in result.warnings}) is warned
        assert "permanent set of stiffeners" in result.out_of_scope


def test_on_the_plastic_basis_buckling_is_for_the_global_stress_alone():
    raws = (together(deck(pressure(load)), global_stress={"x": -100}) for load in (5, 50))
    light, heavy = (check_of(run(raw, "finite-strip"), "buckling") for raw in raws)
    assert light.utilisation == heavy.utilisation > 100 / 235
