"""The worst position, buckling and detailing."""

import math

import pytest
from helpers import (
    RIBS,
    analysis_of,
    case_of,
    check_of,
    deck,
    fixed_at,
    plate,
    pressure,
    probes,
    run,
    together,
    wheel,
)
from pytest import approx

from platecli.checks import allowances
from platecli.checks.strip import search as strip_search

ELASTIC = {"criteria": {"basis": "elastic"}}
TRAPEZOID = RIBS[4] | {"spacing": 600}
CHECKS = ("plate.stress", "stiffener.stress", "buckling")


def ribbed(*loads, **keys):
    return deck(*loads, **({"stiffeners": TRAPEZOID, "width": 1800, "tables": ELASTIC} | keys))


def test_the_search_is_within_one_per_cent_of_a_scan():
    found = run(ribbed(wheel(60, 300, 250)), "finite-strip")
    scan = [
        run(ribbed(wheel(60, 300, 250, x=f"{x} mm", y=f"{y} mm")), "finite-strip")
        for x in (150, 700, 1200)
        for y in range(10, 901, 35)
    ]
    for check in CHECKS:
        assert check_of(found, check).utilisation >= 0.99 * max(check_of(each, check).utilisation for each in scan)


@pytest.mark.parametrize(
    "raw",
    [
        ribbed({"type": "vehicle", "model": "LM1", "name": "a"}, length=None, spans=[2000, 2400], width=3000),
        ribbed(wheel(60, 150, 400, name="a", direction="any"), edges={"ends": "continuous"}),
        together(ribbed(wheel(60, 300, 250), wheel(40, 300, 250))),
    ],
    ids=["lane", "continuous", "two loads"],
)
def test_the_worst_position_given_as_fixed_returns_the_same(raw):
    found = run(raw, "finite-strip")
    for check in (check_of(found, each) for each in CHECKS):
        again = run(fixed_at(raw, check.positions), "finite-strip")  # the reader refuses prints that overlap
        assert check_of(again, check.id).utilisation == approx(check.utilisation, rel=1e-9)


def test_two_loads_are_at_least_as_bad_as_side_by_side():
    free = run(together(ribbed(wheel(50, 300, 250), wheel(50, 300, 250))), "finite-strip")
    for pair in (wheel(100, 600, 250), wheel(100, 300, 500)):
        joined = run(ribbed(pair), "finite-strip")
        assert all(check_of(free, each).utilisation >= 0.99 * check_of(joined, each).utilisation for each in CHECKS)


def test_the_search_finds_a_sharp_peak_and_a_hidden_one():
    """Against the best positions of a brute-force scan."""
    tee = {"type": "tee", "height": 220, "thickness": 10, "flange_width": 100, "flange_thickness": 12, "spacing": 600}
    channel = {"type": "channel", "height": 220, "thickness": 6, "flange_width": 70, "lip": 20, "spacing": 500}
    for model_name, x, y, check, keys in (
        ("FLM3", -2782, 3789, "plate.stress", {"stiffeners": channel, "width": 3000, "length": 1800}),
        ("LM1", 2681, 3029, "stiffener.stress", {"stiffeners": tee, "width": 4200, "edges": {"sides": "clamped"}}),
    ):
        found, fixed = (
            check_of(run(ribbed({"type": "vehicle", "model": model_name} | place, **keys), "finite-strip"), check)
            for place in ({}, {"x": x, "y": y})
        )
        assert found.utilisation >= 0.995 * fixed.utilisation


def test_the_search_follows_several_peaks_of_deflection():
    """A bulb makes the two edge fields differ; a scan finds the worse at y = 2473."""

    def deflection(**place):
        keys = {"stiffeners": {"profile": "HP 280x12", "spacing": 700}, "tables": {"criteria": {"deflection": 20}}}
        raw = deck(wheel(60, 150, 150, tyres=2, gap=60, **place), thickness=8, length=4000, width=2800, **keys)
        return check_of(run(raw, "finite-strip"), "deflection").demand

    assert deflection() >= 0.995 * deflection(x=2000, y=2473)


def test_two_lanes_that_just_fit_are_placed_side_by_side():
    def worst(first, second):
        loads = {"type": "vehicle", "model": "LM1"} | first, {"type": "vehicle", "model": "LM1 lane 2"} | second
        raw = together(ribbed(*loads, width=7200, thickness=20), limit_state="service")
        return check_of(run(raw | {"criteria": {"deflection": 10}}, "finite-strip"), "deflection").utilisation

    anywhere = {"x": 1200, "y": [2000, 5000]}
    assert worst(anywhere, anywhere) == approx(
        max(worst({"x": 1200, "y": y}, {"x": 1200, "y": 7000 - y}) for y in (2000, 5000)), rel=1e-6
    )


def test_loads_with_no_room_are_unchecked():
    cramped = together(ribbed(wheel(50, x=1200, y=[890, 910]), wheel(50, x=1200, y=900)))
    assert "overlapping" in check_of(run(cramped), "plate.stress").reason


def test_global_stress_is_added():
    raw = ribbed(wheel(50, x=1200, y=900)) | {"probes": [{"x": 1200, "y": 900}]}
    plain, stressed = (
        analysis_of(run(each), "finite-strip").probes[0]
        for each in (raw, together(raw, global_stress={"x": 80, "y": 10}))
    )
    assert (stressed.sx_top - plain.sx_top, stressed.sy_bottom - plain.sy_bottom) == approx((80, 10))


def buckling(thickness, **stress):
    return check_of(run(together(plate(pressure(0.001), thickness=thickness), global_stress=stress)), "buckling")


def test_at_a_slenderness_of_one_the_reduction_is_0_78():
    assert buckling(600 / (2 * 28.42), x=-100).capacity == approx(0.78 * 235, rel=1e-3)


def test_stocky_plates_yield_and_slender_ones_buckle_in_shear():
    assert buckling(30, x=-100).capacity == approx(235)
    critical = (5.34 + 4 / 16) * math.pi**2 * 210000 / (12 * 0.91) * (4 / 600) ** 2
    assert buckling(4, shear=30).utilisation == approx(30 / critical, rel=1e-3)


def test_compression_across_a_long_plate_stays_below_its_euler_load():
    assert buckling(8, y=-10).capacity < (1 + 1 / 16) ** 2 * math.pi**2 * 210000 / (12 * 0.91) * (8 / 600) ** 2


def test_a_symmetric_side_does_not_hold_a_buckle():
    def worst(width, edges, **stress):
        raw = plate(pressure(0.001), thickness=10, width=width, edges=edges)
        return check_of(run(together(raw, global_stress=stress), "finite-strip"), "buckling")

    slenderness = 120 / (2 * 28.42)
    assert worst(600, {"y1": "symmetric"}, x=-120).capacity == approx(
        235 * (slenderness - 0.22) / slenderness**2, rel=1e-3
    )
    euler = math.pi**2 * 210000 / (12 * 0.91) * (10 / 2400) ** 2
    assert 0.9 * euler < worst(600, {"sides": "symmetric"}, x=-120).capacity < euler


def test_a_plate_with_a_free_side_turns_about_its_pinned_one():
    """Rayleigh's quotient of w = y sin(pi x / a) is an upper bound on the critical stress."""
    raw = plate(pressure(0.001), thickness=20, length=4000, width=400, edges={"y1": "free"})
    bound = math.pi**2 * 210000 / (12 * 0.91) * (20 / 4000) ** 2 * (1.4 + (math.pi / 10) ** 2 / 3)
    assert (
        0.5 * bound
        < check_of(run(together(raw, global_stress={"y": -40}), "finite-strip"), "buckling").capacity
        < bound
    )


def test_a_long_narrow_deck_buckles_in_several_half_waves():
    """Below the long orthotropic plate's 2 pi^2 (sqrt(Dx Dy) + H) / b^2, with the ribs smeared."""
    raw = deck(pressure(0.001), stiffeners={"profile": "FB 40x10", "spacing": 300}, length=12000, width=2400)
    bare, area = 210000 * 12**3 / (12 * 0.91), 12 + 400 / 300
    along = bare + 210000 * (10 * 40**3 / 12 + 400 * 3600 / 4000 * 26**2) / 300
    twisting = bare + 210000 / 2.6 * 40 * 10**3 / 3 / (2 * 300)
    critical = 2 * math.pi**2 * (math.sqrt(along * bare) + twisting) / (2400**2 * area)
    worst = check_of(run(together(raw, global_stress={"x": -60}), "finite-strip"), "buckling")
    assert 0.75 * critical < worst.capacity < critical


@pytest.mark.slow
def test_weak_stiffeners_buckle_with_their_plate():
    raw = deck(pressure(0.001), stiffeners={"profile": "FB 50x10", "spacing": 400}, width=8000, length=4000)
    worst = check_of(run(together(raw, global_stress={"x": -60})), "buckling")
    assert (worst.verdict, worst.location) == ("fail", "deck as a whole")


@pytest.mark.parametrize(
    ("thickness", "spacing", "verdict"), [(14, 600, "pass"), (13.5, 600, "fail"), (14, 620, "fail")]
)
def test_detailing(thickness, spacing, verdict):
    raw = deck(
        wheel(10),
        stiffeners=TRAPEZOID | {"spacing": spacing},
        thickness=thickness,
        tables={"criteria": {"use": "road-bridge"}},
    )
    assert check_of(run(raw, "beam"), "detailing").verdict == verdict


def test_not_converged_is_unchecked(monkeypatch):
    monkeypatch.setattr(allowances, "STRIP_MESH", allowances.STRIP_MESH._replace(untrusted=1e-9))
    assert "not converged" in check_of(run(ribbed(wheel(10, x=900, y=900))), "plate.stress").reason


def test_one_per_cent_from_the_limit_is_decided():
    first = check_of(run(ribbed(wheel(50, x=900, y=900))), "stiffener.stress").utilisation
    verdicts = {
        check_of(run(ribbed(wheel(50 / first * ratio, x=900, y=900))), "stiffener.stress").verdict
        for ratio in (0.99, 1.01)
    }
    assert verdicts == {"pass", "fail"}


def test_a_symmetric_side_mirrors_the_deck():
    whole = probes(plate(wheel(20, 200, 200, x=900, y=600), width=1200), (900, 500))[0]
    half = probes(plate(wheel(10, 200, 100, x=900, y=550), edges={"y1": "symmetric"}), (900, 500))[0]
    assert half[3:] == approx(whole[3:], rel=2e-3)


def test_on_a_symmetric_deck_one_order_of_the_lanes_finds_what_both_do(monkeypatch):
    lanes = [{"type": "vehicle", "model": model, "x": 1500, "y": [1500, 4500]} for model in ("LM1", "LM1 lane 2")]
    raw = together(deck(*lanes, stiffeners={"profile": "T 400x150x7x10", "spacing": 1000}, width=6000, length=3000))
    case = case_of(raw)
    assert strip_search.is_even_across(case.deck, case.scenarios[0])
    once = check_of(run(raw, "finite-strip"), "stiffener.stress").utilisation
    monkeypatch.setattr(strip_search, "is_even_across", lambda *_: False)
    assert once == approx(check_of(run(raw, "finite-strip"), "stiffener.stress").utilisation, rel=1e-3)
