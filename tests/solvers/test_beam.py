"""The continuous beam against beam tables."""

import numpy as np
from pytest import approx

from platecli.solvers.beam import Beam, effects, with_axial, with_shear


def point_load(beam, span, x, stations):
    at = np.array([[float(x)]])
    return effects(beam, span, np.array(stations, float), at - 1e-3, at + 1e-3, [1.0])


def test_clamped_and_propped_beams():
    clamped = point_load(Beam((1000,), (True, True)), 0, 500, [0, 500])
    assert clamped.moment[0] == approx([-125, 125])
    assert clamped.bending_deflection[0, 1] == approx(1000**3 / 192)
    assert point_load(Beam((1000,), (True, False)), 0, 500, [0]).shear[0] == approx([11 / 16, 5 / 16])


def test_interactions_solve_their_equations():
    factor = 1 / with_shear(np.array([0.6]), np.array([0.5]), 0.4)[0]
    assert factor * 0.6 + 0.4 * (2 * factor * 0.5 - 1) ** 2 == approx(1)
    assert with_shear(np.array([0.6]), np.array([0.29]), 0.4)[0] == 0.6
    ratio = with_axial(0.5, 0.2, 0.1)
    assert 0.2 / ratio + 0.5 / ratio / (1 - 0.1 / ratio) == approx(1)
