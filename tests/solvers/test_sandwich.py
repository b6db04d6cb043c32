"""The homogenised web-core plate against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.core.deck import Edges
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.stiffness import Layer, Section, stiffness

EXAMPLE = Section(Layer(14, 210000), Layer(6, 210000), Layer(6, 210000), 265, 275)
LINE = np.array([550, 825, 965, 1100.0])


@pytest.mark.parametrize(("ends", "bending"), [(Edge.PINNED, 5 / 384), (Edge.CLAMPED, 1 / 384)])
def test_cylindrical_bending_is_a_timoshenko_beam(ends, bending):
    found, edges = stiffness(EXAMPLE), Edges(ends, ends, Edge.SYMMETRIC, Edge.SYMMETRIC)
    solved = plate.solve(found, 4000, 2200, edges, [Patch(0, 4000, 0, 2200, 4000 * 2200)], faces=False)
    expected = bending * 4000**4 / plate.plate_law(found, faces=False)[0, 0] + 4000**2 / (8 * found.shear_x)
    assert solved.at(np.array([2000.0]), LINE).deflection == approx(expected, rel=1e-3)


@given(st.floats(1, 1000), st.booleans())
def test_a_softer_weld_never_stiffens_and_a_hinge_is_its_limit(weld, top):
    def shear(value):
        return stiffness(EXAMPLE._replace(**{"top_weld" if top else "bottom_weld": 1000 * value})).shear_y

    assert 0 < shear(0) == approx(shear(1e-7), rel=1e-6)
    assert shear(0) < shear(weld) < shear(math.inf)
