"""Yield-line mechanisms against numerical virtual work."""

import numpy as np
from pytest import approx

from platecli.solvers.yield_line import collapse, roof_load


def test_roof_against_numerical_work():
    x, y = np.meshgrid(*[(np.arange(400) + 0.5) - 200] * 2)
    loads = [
        (4 * 600 / 400 + 2 * 400 / hip) / np.minimum(1 - abs(y) / 200, (300 - abs(x)) / hip).mean()
        for hip in range(100, 301, 2)
    ]
    assert roof_load(600, 400, 400, 400) == approx(min(loads), rel=1e-4)
    assert collapse(600, 400, 400, 400, False).load == approx(20.19, abs=0.005)
