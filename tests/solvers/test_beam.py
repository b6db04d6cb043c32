"""The continuous beam against beam tables."""

import numpy as np
from helpers import on_beam
from pytest import approx

from platecli.solvers.beam.continuous import Beam, bending_deflection, effects, with_shear


def test_clamped_and_propped_beams():
    clamped = on_beam(Beam((1000,), (True, True)), 0, 500)
    stations = np.array([[0.0, 500]])
    assert effects(clamped, stations).moment[0] == approx([-125, 125])
    assert bending_deflection(clamped, stations)[0, 1] == approx(1000**3 / 192)
    assert effects(on_beam(Beam((1000,), (True, False)), 0, 500), stations).shear[0] == approx([11 / 16, 5 / 16])


def test_an_even_load():
    """Clamped: W L/12, W L/24 and W L^3/384. Over three equal spans: w L^2/10."""
    clamped = on_beam(Beam((1000,), (True, True)), 0, 500, 1000)
    stations = np.array([[0.0, 500]])
    assert effects(clamped, stations).moment[0] == approx([-1000 / 12, 1000 / 24])
    assert bending_deflection(clamped, stations)[0, 1] == approx(1000**3 / 384)
    assert effects(on_beam(Beam((1000,) * 3), 1, 1500, 3000), stations).moment[0, 0] == approx(-1000 / 3 / 10)


def test_a_print_turns_from_a_point_load_into_a_spread_one_without_a_jump():
    """Half of a simple span, loaded in its middle: W (L/4 - c/8)."""
    lengths = np.linspace(10, 500, 50)
    moments = [effects(on_beam(Beam((1000,)), 0, 500, c), np.array([[500.0]])).moment[0, 0] for c in lengths]
    assert (moments[0], moments[-1]) == approx((250, 250 - 500 / 8))
    assert -5 < min(np.diff(moments)) <= max(np.diff(moments)) < 1e-6


def test_the_interaction_with_shear_solves_its_equation():
    factor = 1 / with_shear(np.array([0.6]), np.array([0.5]), 0.4)[0]
    assert factor * 0.6 + 0.4 * (2 * factor * 0.5 - 1) ** 2 == approx(1)
    assert with_shear(np.array([0.6]), np.array([0.29]), 0.4)[0] == 0.6
