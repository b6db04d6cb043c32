"""The older estimates at their limiting cases."""

import numpy as np
from pytest import approx

from platecli.core.deck import Material
from platecli.core.loads import Patch
from platecli.solvers import estimates, navier

STEEL = Material(235, 210000)
M0 = 235 * 12**2 / 4 / 1000


def field(a, b, u, v, thickness=12):
    return estimates.Field(a, b, u, v, thickness, STEEL)


def test_boeckenhauer_schultz_is_navier_for_a_thick_strip():
    solution = navier.solve(3000, 600, 100, STEEL, [Patch.centred(1500, 300, 200, 200, 1)], 40)
    across = solution.bending(np.array([1500.0]), np.array([300.0]))[1][0, 0]
    assert estimates.boeckenhauer_schultz(field(3000, 600, 200, 200, 100)).load == approx(235 / across, rel=5e-3)


def test_estimates_at_their_limiting_cases():
    assert estimates.circular(field(600, 600, 1e-6, 1e-6)).load == approx(2000 * np.pi * M0)
    assert estimates.jones(field(2400, 600, 600, 1), 1.0, upper=False).load == approx(16000 * M0)
    assert estimates.sandvik(field(2400, 600, 600, 600)).load == approx(8000 * M0 / 0.63**2)
    assert estimates.hughes(field(2400, 600, 300, 300), 0).load == approx(0.8 * 5 * 235 * 144 / (2**0.5 - 0.5))
