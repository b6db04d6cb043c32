"""A wheel that rolls: the set that it leaves, and what must never pass."""

import pytest
from helpers import analysis_of, case_of, check_of, deck, errors_of, plate, run, together, values_of, wheel

from platecli.core.fields import fields
from platecli.core.loads import parked
from platecli.placement.tracks import track_through
from platecli.solvers.shell import rolling, tangent

SET = "plate.permanent_set"
HIGH_STRENGTH = {"yield_strength": 355, "youngs_modulus": 210000}
# CalculiX 2.20, quadratic bricks, in mm: under a standing wheel, and after each pass.
STANDING, BY_PASS = 4.058, [7.17, 7.634, 7.782, 7.847, 7.876, 7.89]


def thin_plate(limit, force=103, **keys):
    load = wheel(force, 200, 200, **{"x": [250, 1250], "y": 250} | keys)
    tables = {"criteria": {"permanent_set": limit}}
    return plate(load, thickness=8, length=1500, width=500, in_plane="held", material=HIGH_STRENGTH, tables=tables)


@pytest.fixture(scope="module")
def rolled():
    return run(thin_plate(5.7))


def test_the_sets_are_those_of_calculix(rolled):
    values, by_pass = values_of(rolled, "nonlinear"), analysis_of(rolled, "nonlinear").series["set_by_pass"]
    assert values["permanent_set"] == pytest.approx(STANDING, rel=0.04)
    assert values["rolling_set"] == pytest.approx(BY_PASS[-1], rel=0.03)
    assert by_pass.y[:3] == pytest.approx(BY_PASS[:3], rel=0.03)


def test_the_rolling_set_decides_and_the_standing_one_is_shown_beside_it(rolled):
    deciding, beside = (check for check in rolled.checks if (check.id, check.method) == (SET, "nonlinear"))
    assert (deciding.verdict, beside.verdict) == ("fail", "info")
    assert beside.utilisation < 1
    assert "mm standing and" in beside.reason


@pytest.mark.parametrize(("limit", "motion"), [(9.9, "rolling"), (5.7, "standing")])
def test_a_set_within_its_limit_passes(limit, motion):
    assert run(thin_plate(limit, motion=motion)).verdict == "pass"


@pytest.mark.parametrize(("y", "verdict"), [(250, "pass"), ([170, 330], "fail")])
def test_a_wheel_that_wanders_leaves_more_set(y, verdict):
    """CalculiX keeps 6.81 mm on the middle line, and 9.45 mm on that and the two outer ones."""
    raw = thin_plate(8.8, force=80, x=[250, 550], y=y, print_length=160, print_width=120)
    raw["plate"]["length"] = 800
    result = run(raw)
    assert result.verdict == verdict
    depth = values_of(result, "nonlinear")["rolling_set"]
    assert depth == pytest.approx(6.81, rel=0.04) if y == 250 else depth > 9.45


@pytest.mark.parametrize(("x", "along"), [(750, False), ([700, 800], False), ([250, 1250], True)])
def test_a_wheel_that_may_cross_on_any_line_is_moved_along_the_field(x, along):
    case = case_of(thin_plate(5.7, x=x, y=[100, 400], direction="across"))
    (wheel_load,) = case.scenarios[0].vehicles
    (field,) = fields(case.deck)
    assert track_through(case.deck, field, (parked(wheel_load)._replace(x=750, y=250),)).along is along


def test_a_plate_that_stays_elastic_keeps_no_set():
    assert values_of(run(thin_plate(5.7, force=10)), "nonlinear")["rolling_set"] == 0


def test_a_quarter_turn_of_plate_and_wheel_changes_nothing(rolled):
    turned = thin_plate(5.7, x=250, y=[250, 1250], direction="across")
    turned["plate"] |= {"length": 500, "width": 1500}
    assert check_of(run(turned), SET).utilisation == pytest.approx(check_of(rolled, SET).utilisation, rel=0.015)


def test_a_set_that_keeps_growing_fails(monkeypatch):
    """Every load that yields the plate is made to ratchet."""
    monkeypatch.setattr(rolling, "MOST_PASSES", 2)
    monkeypatch.setattr(rolling, "_NO_GROWTH", 0.0)
    result = run(thin_plate("50 mm"))
    assert (check_of(result, SET).verdict, values_of(result, "nonlinear")["rolling_set"]) == ("fail", None)
    assert "keeps growing" in check_of(result, SET).working


def test_a_ribbed_deck_keeps_the_set_that_calculix_finds():
    """A coarse mesh of bricks, which is about 10 % low, gives 7.88 mm after four passes."""
    raw = deck(
        wheel(150, 200, 200, x=[300, 1200], y=1250),
        stiffeners={"profile": "FB 200x14", "spacing": 500},
        tables={"criteria": {"permanent_set": 5.1}},
        thickness=10,
        length=1500,
        width=2500,
        material=HIGH_STRENGTH,
    )
    result = run(raw)
    assert 7.88 < values_of(result, "nonlinear")["rolling_set"] < 1.3 * 7.88
    assert check_of(result, SET).verdict == "fail"


def test_the_membrane_curves_never_pass_a_wheel_that_rolls():
    assert check_of(run(thin_plate(5.7, force=10), "membrane"), SET).verdict == "unchecked"
    assert check_of(run(thin_plate(5.7, force=10, motion="standing"), "membrane"), SET).verdict == "pass"


def test_a_fixed_wheel_stands_and_cannot_be_told_to_roll():
    assert any("double" in note for note in run(thin_plate(5.7, x=750), "membrane").assumptions)
    (error,) = errors_of(thin_plate(5.7, x=750, motion="rolling"))
    assert error.key.endswith("motion")


def test_a_second_axle_is_not_lost():
    """Only the rear wheel can reach the plate's middle."""
    wheels = [{"dx": dx, "dy": 0, "force": 103, "print_length": 200, "print_width": 200} for dx in (0, -2000)]
    raw = thin_plate(5.7)
    raw["loads"] = [{"type": "vehicle", "wheels": wheels, "direction": "along", "x": [1400, 3250], "y": 250}]
    assert values_of(run(together(raw)), "nonlinear")["rolling_set"] == pytest.approx(BY_PASS[-1], rel=0.04)


def test_a_model_that_is_too_large_is_unchecked_before_it_is_solved(monkeypatch):
    monkeypatch.setattr(tangent, "MOST_UNKNOWNS", 10)
    check = check_of(run(thin_plate(5.7)), SET)
    assert check.verdict == "unchecked"
    assert "would be too large" in check.reason


@pytest.mark.parametrize("passes", [3, 4, 5])
def test_the_remainder_covers_what_calculix_goes_on_to_add(passes):
    final = BY_PASS[passes - 1] + rolling.remainder(BY_PASS[:passes])
    assert BY_PASS[-1] <= final < 1.01 * BY_PASS[-1]


def test_increments_that_do_not_fall_have_no_end():
    assert rolling.remainder([1.0, 1.1, 1.2]) == float("inf")
