"""`plate.collapse` by yield lines."""

import re

import numpy as np
import pytest
from helpers import analysis_of, check_of, deck, fixed_at, plate, pressure, run, together, values_of, wheel
from pytest import approx

M0 = 235 * 12**2 / 4 / 1000


@pytest.mark.parametrize(("a", "b", "u", "v"), [(2400, 600, 300, 150), (600, 2400, 150, 300), (600, 400, 400, 400)])
def test_the_drawn_mechanism_carries_the_design_load(a, b, u, v):
    """Virtual work on the lines as they are reported, with the print's mean deflection by quadrature."""
    result = run(plate(wheel(10, u, v), length=a, width=b))
    series = analysis_of(result, "yield-line").series
    (ridge, *hips), ends = (
        (np.c_[each.x, each.y] - [a / 2, b / 2]).reshape(-1, 2, 2)[..., :: 1 if a > b else -1]
        for each in (series["mechanism_sagging"], series["mechanism_hogging"])
    )
    inner, (outer, half) = ridge[1, 0], hips[-1][1]
    x, y = np.meshgrid(*(size * ((np.arange(400) + 0.5) / 400 - 0.5) for size in (max(u, v), min(u, v))))
    work = np.minimum(1 - abs(y) / half, (outer - abs(x)) / (outer - inner)).mean()
    dissipation = 4 * outer / half + 4 * half / (outer - inner)
    assert len(ends) == (2 if outer < max(a, b) / 2 else 0)  # eq. 3.13 counts no work in them
    assert check_of(result, "plate.collapse").capacity == approx(M0 * dissipation / work, rel=1e-3)


def test_a_formula_within_its_known_error_goes_on_to_limit_analysis():
    """Under a square print as wide as a long plate the formula is 10 % high, so that 0.95 of its load is too much."""
    load = values_of(run(plate(wheel(1, 300, 300), width=300)), "yield-line")["collapse_load_pinned"]
    raw = plate(wheel(0.95 * load, 300, 300, x=1200, y=150), width=300)
    assert run(raw, "yield-line").verdict == "unchecked"
    assert (run(raw).verdict, check_of(run(raw), "plate.collapse").method) == ("fail", "limit-analysis")


def test_pressure_on_a_square_is_24_m0():
    result = run(plate(pressure(400), length=600))
    assert check_of(result, "plate.collapse").capacity == approx(24 * M0)


def test_clamped_capacity_is_divided_but_its_value_is_not():
    result = run(plate(pressure(400), length=600, edges="clamped"))
    assert values_of(result, "yield-line")["collapse_load_clamped"] == approx(48 * M0)
    assert check_of(result, "plate.collapse").capacity == approx(48 * M0 / 1.14)


def test_mixed_edges_count_as_pinned():
    result = run(plate(pressure(400), length=600, edges={"sides": "clamped"}))
    assert check_of(result, "plate.collapse").capacity == approx(24 * M0)


def test_only_the_share_on_the_field_is_checked():
    result = run(plate(wheel(200, 400, 400), width=300))
    assert check_of(result, "plate.collapse").demand == approx(150)
    assert "print-clipped" in [warning.code for warning in result.warnings]


def test_twin_tyres_act_as_their_envelope():
    twin = run(plate(wheel(60, 200, 100, tyres=2, gap=50)))
    assert twin.utilisation == approx(run(plate(wheel(60, 200, 250))).utilisation)


def test_two_fixed_wheels_act_as_their_envelope():
    pair = together(plate(wheel(50, x=1050, y=300), wheel(50, x=1350, y=300)))
    assert run(pair).utilisation == approx(run(plate(wheel(100, 500, 100))).utilisation)


def test_a_heavy_wheel_is_not_hidden_among_light_ones():
    trio = together(plate(wheel(10, x=1000, y=300), wheel(80, x=1200, y=300), wheel(10, x=1400, y=300)))
    assert run(trio).utilisation > 1.05 * run(plate(wheel(80))).utilisation


def test_pressure_adds_its_utilisation():
    both = run(together(plate(wheel(40), pressure(30)))).utilisation
    assert both == approx(run(plate(wheel(40))).utilisation + run(plate(pressure(30))).utilisation)


def test_the_pinned_load_of_a_central_print_fails_a_plate_by_itself():
    """24 M0 is 203 kN, or 564 kN/m2. With two edges clamped that load is only a simplification."""
    pinned, mixed = (run(plate(pressure(600), length=600, edges=edges)) for edges in ("pinned", {"sides": "clamped"}))
    assert (pinned.verdict, check_of(pinned, "plate.collapse").method) == ("fail", "yield-line")
    assert (mixed.verdict, check_of(mixed, "plate.collapse").method) == ("pass", "limit-analysis")


def test_a_field_of_a_stiffened_deck_allows_only_for_the_search():
    check = check_of(run(deck(wheel(78))), "plate.collapse")
    assert 0.95 < check.utilisation < 1
    assert (check.verdict, check.bounds) == ("pass", approx((check.utilisation, 1.005 * check.utilisation)))


def test_the_bound_of_a_moving_print_that_fills_its_field_holds_wherever_it_is_fixed():
    """The estimate stays that of Zhang's central print."""
    moving, central, *overhanging = (
        check_of(run(deck(wheel(100, 600, 600, **at), width=1800), "yield-line"), "plate.collapse")
        for at in ({}, *({"x": 1200, "y": y} for y in (900, 940, 980, 1020)))
    )
    assert moving.utilisation == approx(central.utilisation)
    assert 1.05 * central.utilisation < max(check.utilisation for check in overhanging) < moving.bounds[1]


def test_a_wheel_fixed_off_centre_has_only_an_upper_bound():
    light, heavy = (deck(wheel(force, x=1200, y=700), width=2400) for force in (40, 90))
    check = check_of(run(light), "plate.collapse")
    assert (check.method, check.bounds) == ("yield-line", (None, check.utilisation))
    assert check_of(run(heavy, "yield-line"), "plate.collapse").utilisation > 1
    assert (check_of(run(heavy), "plate.collapse").method, run(heavy).verdict) == ("limit-analysis", "pass")


def test_two_vehicles_stand_tyre_against_tyre():
    pair = check_of(run(together(deck(wheel(30), wheel(30)))), "plate.collapse")
    assert pair.utilisation == approx(check_of(run(deck(wheel(60, 200, 200))), "plate.collapse").utilisation)
    assert pair.bounds[0] == pair.utilisation


def test_an_open_field_does_not_take_a_decided_one_to_limit_analysis():
    """By the formula the inner field passes at 0.97; by limit analysis it would not."""
    inner = wheel(0.97 * 16 * M0, 600, 600, x=1200, y=1500)
    load = values_of(run(deck(inner, width=3000), "yield-line"), "yield-line")["collapse_load_pinned"]
    raw = together(deck(inner | {"force": 0.97 * load}, wheel(1, x=1200, y=100), width=3000, edges={"sides": "free"}))
    checks = [check for check in run(raw).checks if check.id == "plate.collapse" and check.verdict != "info"]
    assert {(check.method, check.verdict) for check in checks} == {("yield-line", "pass"), ("limit-analysis", "pass")}


@pytest.mark.parametrize("track", [600, 900, 1200])
def test_the_remark_on_clamped_edges_is_for_the_same_load(track):
    """Both wheels may share a field's pinned mechanism, while each has a clamped one of its own."""
    axle = {"name": "truck", "type": "axle", "axle_force": 150, "track": track, "print_length": 200, "print_width": 300}
    raw = deck(axle | {"y": [3000, 4200]}, width=7200, tables={"criteria": {"gamma_m": 1.1}})
    pinned = check_of(run(raw), "plate.collapse")
    raw["criteria"]["field_edges"] = "clamped"
    clamped = check_of(run(fixed_at(raw, pinned.positions), "yield-line"), "plate.collapse")
    carried = float(re.search(r"carry ([\d.]+) kN", pinned.remark)[1])
    assert pinned.demand / carried == approx(clamped.utilisation, rel=1e-3)


def test_the_search_finds_a_large_print_that_is_worse_partly_off_its_field():
    twin = wheel(27, 380, 161, tyres=2, gap=70)
    keys = {"stiffeners": {"profile": "HP 200x9", "spacing": 410}, "width": 1230, "length": 2100}
    found = check_of(run(deck(twin, **keys), "yield-line"), "plate.collapse")
    at_the_end = [deck(twin | {"x": f"{x} mm", "y": "205 mm"}, **keys) for x in range(100, 200, 10)]
    assert found.bounds[1] >= max(check_of(run(raw, "yield-line"), "plate.collapse").utilisation for raw in at_the_end)
