"""Cycle counting and S-N curves."""

import math

import numpy as np
from pytest import approx

from platecli.codes import en1993_1_9
from platecli.solvers.numerics import cycles as fatigue


def test_rainflow_and_curves():
    """The example of ASTM E1049, as a repeating history, and the knees of the curve."""
    history = np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])
    assert fatigue.cycles(history) == [(3, 1), (4, 1), (7, 1), (9, 1)]
    assert [en1993_1_9.endurance(71 * ratio, 71) for ratio in (1, 0.737, 0.737 * 0.5491)] == approx(
        [2e6, 5e6, 1e8], rel=3e-3
    )
    assert en1993_1_9.endurance(28, 71) == math.inf
