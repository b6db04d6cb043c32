"""When limit analysis runs, and what it may decide."""

import pytest
from helpers import analysis_of, check_of, deck, plate, pressure, run, together, values_of, wheel

COLLAPSE = "plate.collapse"
MOMENT = {"x": 10, "y": 10, "x_hogging": 10, "y_hogging": 10}
CANTILEVER = {"x0": "clamped", "x1": "free", "sides": "free"}


def slab(*loads, tables=None, **keys):
    return {"plate": {"length": 2000, "width": 2000, "plastic_moment": MOMENT} | keys, "loads": list(loads)} | (
        tables or {}
    )


@pytest.mark.parametrize(("load", "verdict"), [(105, "pass"), (108.5, "fail")])
def test_it_refines_until_the_verdict_is_clear(load, verdict):
    """Fox: 42.851 x 10 / 2^2 = 107.1 kN/m2."""
    check = check_of(run(slab(pressure(load), edges="clamped")), COLLAPSE)
    assert (check.method, check.verdict, check.source) == ("limit-analysis", verdict, "lower bound, Johansen")
    assert check.utilisation > load / 107.13


def test_by_name_it_narrows_the_gap_whatever_the_verdict():
    raw = slab(pressure(1), edges="clamped")
    assert values_of(run(raw, "limit-analysis"), "limit-analysis")["gap"] <= 0.01
    found = analysis_of(run(raw), "limit-analysis")
    assert 0.01 < found.values["gap"] <= 0.05
    assert set(found.series) == {"mechanism_contours", "mechanism_sagging", "mechanism_hogging"}


def test_gamma_divides_the_capacity():
    check = check_of(run(slab(pressure(4), edges=CANTILEVER, tables={"criteria": {"gamma_m": 1.5}})), COLLAPSE)
    assert (check.verdict, check.utilisation) == ("fail", pytest.approx(4 * 2**2 / 2 / 10 * 1.5, rel=1e-3))


def test_a_cantilever_without_top_steel_is_a_named_error():
    result = run(slab(pressure(1), edges=CANTILEVER, plastic_moment=MOMENT | {"x_hogging": 0}))
    assert (result.verdict, [each.code for each in result.errors]) == ("error", ["no-support"])


def test_a_load_on_a_column_alone_is_no_pass():
    result = run(slab(wheel(50, 100, 100, x=1000, y=1000), columns=[{"x": 1000, "y": 1000, "size": 300}]))
    assert result.verdict == "unchecked"


def test_a_moving_wheel_finds_a_small_weak_zone():
    zone = {"x": [200, 800], "y": [1200, 1800], "plastic_moment": dict.fromkeys(MOMENT, 2)}
    check = check_of(run(slab(wheel(20, 200, 200), zones=[zone], edges="clamped")), COLLAPSE)
    assert 200 < check.positions[0].x < 800
    assert 1200 < check.positions[0].y < 1800


def test_steel_follows_von_mises_and_global_stress_lowers_the_load():
    raw = plate(wheel(10, x=300, y=50), length=600, edges={"y0": "free"})
    result = run(raw)
    assert (result.verdict, check_of(result, COLLAPSE).source) == ("pass", "lower bound, von Mises")
    stressed = check_of(run(together(raw, global_stress={"x": 47})), COLLAPSE)
    assert stressed.capacity == pytest.approx(0.95 * check_of(result, COLLAPSE).capacity, rel=0.02)


def test_only_the_middle_of_a_continuous_plate_is_checked():
    """A wide strip between two hinges over the girders: 16 M0 / l^2, in plane strain."""
    raw = plate(pressure(100), length=1000, edges={"ends": "continuous", "sides": "symmetric"})
    factor = values_of(run(raw, "limit-analysis"), "limit-analysis")["load_factor_lower"]
    assert factor == pytest.approx(16 * 2 / 3**0.5 * 235 * 12**2 / 4 / 1000**2 / 0.1, rel=0.01)


def test_the_overhang_of_a_stiffened_deck_is_a_cantilever():
    """Long, so nearly q b^2 / 2 = M0 in plane strain; the ends add a little."""
    raw = deck(pressure(20), width=1800, length=9000, edges={"sides": "free"})
    check = check_of(run(raw), COLLAPSE)
    assert (check.method, check.location) == ("limit-analysis", "edge field")
    assert 0.85 < check.utilisation / (0.02 * 600**2 / 2 / (2 / 3**0.5 * 235 * 12**2 / 4)) < 1.03


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (slab(pressure(1), edges="clamped"), {"pyramid": 480, "corner_fans": 434.6}),
        (
            slab(pressure(1), width=4000, plastic_moment=MOMENT | {"y": 40, "y_hogging": 40}, edges="clamped"),
            {"pyramid_by_affinity": 960, "corner_fans_by_affinity": 869.3},
        ),
        (
            slab(wheel(1, x=4000, y=1000), length=8000),
            {
                "fan_print_taken_as_a_point": 125.7,
                "strip_pyramid_print_taken_as_a_point": 113.1,
                "strip_fans_print_taken_as_a_point": 102.8,
            },
        ),
        (
            slab(pressure(1), edges="symmetric", columns=[{"x": 0, "y": 0, "size": 320}]),
            {"flat_slab_line": 9.452 * 20 / 4, "flat_slab_column_fans": 8.51 * 20 / 4},
        ),
    ],
)
def test_compare_shows_the_hand_mechanisms_that_fit(raw, expected):
    result = run(raw, "compare")
    assert values_of(result, "compare") == pytest.approx(expected, rel=1e-3)
    assert result.verdict == "unchecked"


def test_a_moving_wheel_finds_the_weak_one_of_two_inner_spans():
    """A wide strip between hinges in the weak span: P = 4 (m + m') b / (l - u/2) for a load right across it."""
    zone = {"x": [4000, 6000], "y": [0, 500], "plastic_moment": dict.fromkeys(MOMENT, 2)}
    keys = {"spans": [2000] * 4, "width": 500, "edges": {"sides": "symmetric"}, "plastic_moment": MOMENT}
    raw = {"plate": keys | {"zones": [zone]}, "loads": [wheel(6, 200, 500, y=250)]}
    check = check_of(run(raw), COLLAPSE)
    assert (check.verdict, check.capacity) == ("fail", pytest.approx(4 * 4 * 0.5 / 1.9, rel=0.02))
