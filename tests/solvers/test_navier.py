"""Navier's series."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.core.deck import Material
from platecli.core.loads import Patch
from platecli.solvers import navier

STEEL = Material(235, 210000)


@given(st.tuples(*[st.floats(0.1, 0.9)] * 4))
def test_navier_is_reciprocal(place):
    points = [(1500 * place[0], 600 * place[1]), (1500 * place[2], 600 * place[3])]
    found = [
        navier.solve(1500, 600, 12, STEEL, [Patch.centred(*source, 1, 1, 1e4)], 0.1).deflection(*np.c_[list(point)])
        for source, point in (points, points[::-1])
    ]
    assert found[0] == approx(found[1], rel=1e-3)
