"""The one reducer, the places of checks, and the policy on whose evidence decides."""

import math

import pytest
from helpers import check_of, deck, plate, pressure, run, together, values_of, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.checks.evidence import Evidence, as_check, worst
from platecli.checks.verdict import Bounds, decide
from platecli.core.names import CheckId, Verdict
from platecli.core.results import Check, worst_verdict

figures = st.lists(st.floats(0.01, 2), min_size=3, max_size=3).map(sorted)
pieces = figures.map(lambda low_to_high: piece(*low_to_high))


def piece(lower, estimate, upper, **keys):
    return Evidence(CheckId.FATIGUE, Bounds(estimate, lower, upper, ("a cause",)), demand=estimate, **keys)


@given(st.lists(pieces, min_size=1, max_size=6))
def test_the_reducer_has_the_worst_verdict_and_the_highest_bounds(evidence):
    row = worst(evidence)
    assert row.verdict == worst_verdict(place.verdict for place in evidence)
    assert row.bounds.lower == max(place.bounds.lower for place in evidence)
    assert row.bounds.upper == max(place.bounds.upper for place in evidence)
    assert row.bounds.lower <= row.bounds.estimate + 1e-9


def test_the_life_is_the_least_of_all_places():
    assert worst([piece(0.5, 0.6, 0.7, life=40), piece(0.1, 0.2, 0.3, life=25), piece(0.1, 0.1, 0.1)]).life == 25


def test_inverted_bounds_are_a_fault():
    with pytest.raises(ArithmeticError, match="lower bound"):
        decide(Bounds(0.66, 1.18, 0.73))
    with pytest.raises(ArithmeticError, match="lower bound"):
        Check(CheckId.FATIGUE, None, utilisation=0.66, bounds=(1.18, 0.73))


def test_a_doubt_is_named_only_where_it_keeps_the_verdict_open():
    near = as_check(piece(0.9, 0.9, 0.9).in_doubt(0.9, 1.2, ["add a line"]), None)
    assert (near.verdict, near.reason, near.bounds) == ("unchecked", "add a line", (0.9, 1.2))
    assert as_check(piece(0.5, 0.5, 0.5).in_doubt(0.5, 0.7, ["add a line"]), None).reason is None
    assert piece(1.2, 1.2, 1.2).in_doubt(1.2, math.inf, ["add a line"]).verdict is Verdict.FAIL


def test_a_truck_on_another_field_does_not_mend_a_pad_that_fails():
    """The pad alone fails at 1.24."""
    pad = wheel(260, 200, 200, x=1200, y=2100)
    keys = {"width": 7200, "edges": {"ends": "continuous"}, "material": {"grade": "AH36"}}
    keys |= {"stiffeners": {"profile": "HP 320x13", "spacing": 600}, "tables": {"criteria": {"permanent_set": "b/100"}}}
    check = check_of(run(together(deck(pad, wheel(75, 200, 200, y=6900), **keys))), "plate.permanent_set")
    assert (check.verdict, check.utilisation, check.place.y) == ("fail", approx(1.24, abs=0.03), 2100)


def test_every_figure_has_a_typed_place():
    raw = deck(wheel(50, x=1200, y=900), width=2400, tables={"criteria": {"basis": "elastic", "deflection": "L/300"}})
    checks = [check for check in run(raw).checks if check.utilisation is not None]
    assert all(check.place for check in checks)
    assert check_of(run(raw), "plate.stress").place == ("plate", approx(1200, abs=20), approx(900, abs=20), None)
    assert check_of(run(raw), "stiffener.crippling").place.member == "stiffener"


@pytest.mark.parametrize("methods", [["limit-analysis"], ["auto", "limit-analysis"]])
def test_a_named_method_does_not_mend_the_failure_of_a_design_criterion(methods):
    """Under a pressure, a square plate of von Mises steel carries 4 % more than Johansen's 24 M0."""
    formula = values_of(run(plate(pressure(100), length=600)), "yield-line")["collapse_load_pinned"]
    result = run(plate(pressure(1.01 * formula / 0.36), length=600), *methods)
    assert check_of(result, "plate.collapse", "limit-analysis").utilisation < 1
    assert (result.verdict, check_of(result, "plate.collapse").method) == ("fail", "yield-line")


def test_naming_the_beam_keeps_its_allowances():
    raw = together(deck(wheel(60), tables={"criteria": {"stiffener_set": "none"}}), global_stress={"x": 100})
    by_default, named = (check_of(run(raw, *methods), "stiffener.bending") for methods in ((), ("beam",)))
    assert named.bounds == by_default.bounds
    assert named.bounds[1] > 1.1 * named.utilisation
