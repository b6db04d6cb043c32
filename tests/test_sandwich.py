"""Web-core decks against Klostermann (2011), with his misprints corrected."""

import math

import numpy as np
import pytest
from helpers import ROOT, analysis_of, check_of, deck, errors_of, pressure, reference, run, together, values_of, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import platecli
from platecli.core.deck import Edges
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.stiffness import Layer, Section, shell_constants, stiffness
from platecli.solvers.sandwich.substitute import Substitute, face_stresses
from platecli.study.verify.klostermann import four_point_deflection, section_in

EXAMPLE = Section(Layer(14, 210000), Layer(6, 210000), Layer(6, 210000), 265, 275)
WHEEL = Patch.centred(2000, 1100, 400, 400, 120e3)
LINE = np.array([550, 825, 965, 1100.0])
STRIP = Edges(Edge.FREE, Edge.FREE)


def panel(*loads, top="rigid", bottom="rigid", **keys):
    ribs = {"type": "web-core", "core_height": 265, "thickness": 6, "bottom_thickness": 6, "spacing": 275}
    tables = {"welds": {"top": top, "bottom": bottom}} | keys.pop("tables", {})
    return deck(*loads, stiffeners=ribs, tables=tables, **({"thickness": 14, "length": 4000, "width": 2200} | keys))


def test_shell_constants_of_appendix_b():
    assert list(shell_constants(EXAMPLE).values()) == approx([39873, 34603, 13309, 8768, 2.214], rel=3e-4)


def test_the_worked_example_needs_soft_supports():
    found = plate.solve(stiffness(EXAMPLE), 4000, 2200, Edges(), [WHEEL], faces=False).at(np.array([2000.0]), LINE)
    assert found.moment_x[0] == approx([38690, 64424, 85299, 92697], rel=0.03)
    assert found.moment_y[0] == approx([-3703, -9196, -14915, -16888], rel=0.03)
    assert found.deflection[0, -1] == approx(1.623, rel=5e-3)


@pytest.mark.parametrize(("ends", "bending"), [(Edge.PINNED, 5 / 384), (Edge.CLAMPED, 1 / 384)])
def test_cylindrical_bending_is_a_timoshenko_beam(ends, bending):
    found, edges = stiffness(EXAMPLE), Edges(ends, ends, Edge.SYMMETRIC, Edge.SYMMETRIC)
    solved = plate.solve(found, 4000, 2200, edges, [Patch(0, 4000, 0, 2200, 4000 * 2200)], faces=False)
    expected = bending * 4000**4 / plate.plate_law(found, faces=False)[0, 0] + 4000**2 / (8 * found.shear_x)
    assert solved.at(np.array([2000.0]), LINE).deflection == approx(expected, rel=1e-3)


@pytest.mark.parametrize("row", reference("klostermann_strips_fe"))
def test_table_5_1(row):
    section, span = section_in(row), row["span_mm"]
    assert four_point_deflection(row, 1, span / 2) == approx(row["calc_w_frame_mm"], rel=1e-3)
    assert four_point_deflection(row, 1, span / 2) == approx(row["w_ansys_mm"], rel=0.025)
    lines = [Patch.centred(100, span * third, 200, 1e-3, 200) for third in (1 / 3, 2 / 3)]
    beam = plate.solve(stiffness(section), 200, span, STRIP, lines, faces=True)
    assert beam.at(np.array([100.0]), np.array([span / 2])).deflection[0, 0] == approx(row["calc_w_beam_mm"], rel=6e-3)


@pytest.mark.parametrize("row", reference("klostermann_strips_measured"))
def test_measured_strips(row):
    """The weld springs were fitted to these tests. Strip AS stays stiffer than any frame with them."""
    force = 1000 * row["total_load_kN"] / 2 / row["width_mm"]
    computed = four_point_deflection(row, force, row["y_from_support_mm"])
    assert computed == approx(row["calc_w_frame_mm"], rel=2e-3)
    assert computed == approx(row["w_measured_mm"], rel=0.145 if row["specimen"] == "AS" else 0.075)


def test_the_four_moments_of_appendix_b():
    solved = Substitute(EXAMPLE, 400, 0.75, False).solve(258)
    moments = [solved.top(0, np.array([0.0])).moment[0], *solved.top(1, np.array([0, 137.5, 275])).moment]
    assert moments == approx([24, -2307, 3023, -3718], abs=0.6)
    assert Substitute(EXAMPLE, 400, 0.75, True).loaded_moment(258) == approx(-3848, rel=1e-3)  # its length is inferred


def test_eta_and_equation_8_6_in_appendix_b():
    eta = Substitute(EXAMPLE, 400, 0.75, False).eta(LINE - 550)
    assert eta == approx([1, 1.083, 1.252, 1.166], abs=1e-3)
    moments = np.array([[38690, 64424, 85299, 92697], [-3703, -9196, -14915, -16888], [24, -2307, 3023, -3718]])
    sx, sy = face_stresses(EXAMPLE, stiffness(EXAMPLE), eta * moments[0], *moments[1:])
    assert [*sx, *sy] == approx([-10.74, 2.42, -56.43, 5.29, -3.01, 67.17, -97.62, 109.15], abs=0.03)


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


@given(st.floats(1, 1000), st.booleans())
def test_a_softer_weld_never_stiffens_and_a_hinge_is_its_limit(weld, top):
    def shear(value):
        return stiffness(EXAMPLE._replace(**{"top_weld" if top else "bottom_weld": 1000 * value})).shear_y

    assert 0 < shear(0) == approx(shear(1e-7), rel=1e-6)
    assert shear(0) < shear(weld) < shear(math.inf)


def test_hinges_are_solved_or_named():
    strip = {"edges": {"ends": "free"}, "length": 200}
    assert run(panel(pressure(0.1), bottom=0, **strip)).verdict == "pass"
    assert "mechanism" in errors_of(panel(pressure(0.1), top=0, bottom=0, **strip))[0].message
    hinged = run(panel(wheel(20, 400, 400, x=2000, y=1100), top=0, bottom=0), "auto", "homogenised")
    assert hinged.verdict == "pass"
    assert "mechanism" in hinged.warnings[0].message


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
