"""Which method decides a web-core deck, and what the others show."""

from helpers import ROOT, analysis_of, check_of, deck, errors_of, pressure, run, together, values_of, wheel
from pytest import approx

import platecli


def panel(*loads, top="rigid", bottom="rigid", **keys):
    ribs = {"type": "web-core", "core_height": 265, "thickness": 6, "bottom_thickness": 6, "spacing": 275}
    tables = {"welds": {"top": top, "bottom": bottom}} | keys.pop("tables", {})
    return deck(*loads, stiffeners=ribs, tables=tables, **({"thickness": 14, "length": 4000, "width": 2200} | keys))


def test_a_panel_runs_three_methods_and_shows_their_distance():
    result = platecli.check(platecli.load_case(ROOT / "cases/sandwich-worked-example.toml"))
    assert check_of(result, "plate.stress").method == "finite-strip"
    assert all(
        "% from finite-strip" in check_of(result, "plate.stress", each).reason for each in ("frame", "homogenised")
    )
    assert values_of(result, "frame")["spring_stiffness"] == approx(245, rel=0.02)


def test_both_edges_give_the_same_frame():
    near, far = (values_of(run(panel(wheel(120, 400, 400, x=2000, y=y)), "frame"), "frame") for y in (275, 1925))
    assert near == approx(far, rel=1e-4)


def test_outside_the_fitted_range_the_frame_decides_nothing():
    given_spring = {"analysis": {"frame_spring": 258}}
    inside, outside = (
        run(panel(wheel(60, size, 400, x=2000, y=1100), tables=given_spring), "frame") for size in (400, 300)
    )
    assert values_of(inside, "frame")["spring_stiffness"] == 258
    assert check_of(inside, "plate.stress").verdict == "pass"
    assert check_of(outside, "plate.stress").verdict == "unchecked"
    assert "fitted range" in check_of(outside, "plate.stress", "frame").reason


def test_recovered_strip_stresses_follow_the_frame():
    result = platecli.check(platecli.load_case(ROOT / "cases/sandwich-test-strip.toml"))
    plate_stress = check_of(result, "plate.stress").demand
    assert check_of(result, "plate.stress", "homogenised").demand == approx(plate_stress, rel=0.08)
    # A smeared core has no edge web, where the bottom face's stress peaks; so it must not decide.
    assert check_of(result, "bottom.stress").location.endswith("y 0")
    assert check_of(result, "bottom.stress", "homogenised").verdict == "info"


def test_the_parts_add_up_to_the_stress():
    raw = panel(wheel(120, 400, 400, x=2000, y=1100), tables={"probes": [{"x": 2000, "y": 1100}]})
    analysis = analysis_of(run(raw, "homogenised"), "homogenised")
    parts = [analysis.series[name] for name in ("membrane_y", "web_induced", "thick_face", "load_introduction")]
    assert sum(part.y[part.x.index(1100)] for part in parts) == approx(analysis.probes[0].sy_top, rel=1e-6)


def test_hinges_are_solved_or_named():
    strip = {"edges": {"ends": "free"}, "length": 200}
    assert run(panel(pressure("0.1 kPa"), bottom=0, **strip)).verdict == "pass"
    assert "mechanism" in errors_of(panel(pressure("0.1 kPa"), top=0, bottom=0, **strip))[0].message
    hinged = run(panel(wheel(20, 400, 400, x=2000, y=1100), top=0, bottom=0), "auto", "homogenised")
    assert hinged.verdict == "pass"
    assert "mechanism" in hinged.warnings[-1].message


def test_a_clamped_panel_under_a_tandem_is_information_only():
    tandem = {
        "type": "tandem",
        "axle_force": 100,
        "track": 1100,
        "axle_spacing": 1200,
        "print_length": 400,
        "print_width": 400,
    }
    pinned, clamped = (run(together(panel(tandem, edges=edges)), "homogenised") for edges in ("pinned", "clamped"))
    assert values_of(clamped, "homogenised")["deflection"] < 0.6 * values_of(pinned, "homogenised")["deflection"]
    assert clamped.verdict == "unchecked"
