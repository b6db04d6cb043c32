"""Klostermann (2011): the worked example and the strip tests, with his misprints corrected."""

import numpy as np
import pytest
from helpers import reference
from pytest import approx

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


def test_shell_constants_of_appendix_b():
    assert list(shell_constants(EXAMPLE).values()) == approx([39873, 34603, 13309, 8768, 2.214], rel=3e-4)


def test_the_worked_example_needs_soft_supports():
    found = plate.solve(stiffness(EXAMPLE), 4000, 2200, Edges(), [WHEEL], faces=False).at(np.array([2000.0]), LINE)
    assert found.moment_x[0] == approx([38690, 64424, 85299, 92697], rel=0.03)
    assert found.moment_y[0] == approx([-3703, -9196, -14915, -16888], rel=0.03)
    assert found.deflection[0, -1] == approx(1.623, rel=5e-3)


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
