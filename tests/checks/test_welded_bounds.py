"""The bound for welded decks. The validation suite holds it to Zhang's tests through the checks themselves."""

import math

import pytest
from helpers import deck, run, together, wheel

from platecli.checks.allowances import Allowance
from platecli.checks.nonlinear.sites import new_analyses
from platecli.checks.nonlinear.welding import deflection_allowance, least_computed_set, set_allowance
from platecli.core.loads import GlobalStress
from platecli.solvers.shell.mesh import COARSE
from platecli.study.verify.wheel_tests import TWIN, loaded_field_problem
from platecli.study.verify.zhang import deck_tables

THIN_SHELL = Allowance(0.01, 0.02, "a thin shell", "a study")


def allowance_for(problem, limit):
    return set_allowance(THIN_SHELL, problem, lambda _: limit, new_analyses(), COARSE)


def between_bulb_flats(force):
    return loaded_field_problem(deck_tables("B", force, 100, **TWIN))._replace(any_shape=False)


def test_a_deeper_limit_never_allows_the_model_less():
    limits = [0.25 * step for step in range(1, 400)]
    least = [least_computed_set(limit, 12.0) for limit in limits]
    assert least == sorted(least)
    assert all(0 < computed < limit for computed, limit in zip(least, limits, strict=True))


def test_a_small_set_is_allowed_more_than_a_deep_one_and_the_lower_bound_stays():
    small, deep = (allowance_for(between_bulb_flats(117), limit) for limit in (3.7, 25.0))
    assert THIN_SHELL.above < deep.above < small.above / 3
    assert small.below == deep.below == THIN_SHELL.below


def test_welding_stresses_govern_near_buckling():
    """The field's critical stress is 233 MPa with pinned edges, and welding adds 57 MPa of compression."""
    allowance = allowance_for(between_bulb_flats(117)._replace(stress=GlobalStress(-170)), 12.0)
    assert "welding stresses" in allowance.cause
    assert allowance_for(between_bulb_flats(117), 12.0).above < allowance.above < math.inf


def test_a_plate_without_stiffeners_is_not_welded():
    problem = between_bulb_flats(117)
    assert allowance_for(problem._replace(deck=problem.deck._replace(stiffener=None)), 3.7) == THIN_SHELL


@pytest.mark.parametrize(("force", "is_widened"), [(30, False), (200, True)])
def test_a_deflection_is_allowed_more_once_the_plate_yields(force, is_widened):
    allowance = deflection_allowance(THIN_SHELL, between_bulb_flats(force), lambda _: 10.0, new_analyses())
    assert (allowance.above > THIN_SHELL.above) is is_widened


def test_the_welds_of_a_strake_are_at_its_own_yield_strength():
    """S235 yields at 225 MPa above 16 mm. A light wheel was unchecked, as the welds alone yielded that strake."""
    strakes = [{"y": [0, 1200], "thickness": 17}]
    raw = deck(wheel(20, x=1200, y=1500), thickness=14, width=2400, strakes=strakes, material={"grade": "S235"})
    raw = together(raw, global_stress={"x": 50}) | {"criteria": {"permanent_set": "b/100"}}
    assert run(raw).verdict == "pass"
