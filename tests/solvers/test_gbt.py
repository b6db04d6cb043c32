"""The mechanics of plates by cross-section modes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platecli.core.deck import Deck, Edges, Material
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Edge
from platecli.solvers.gbt.plate import critical_factor, solve

P, C, F = Edge.PINNED, Edge.CLAMPED, Edge.FREE
STEEL = Material(235, 210000)


def at(solution, x, y):
    x, y = np.array([float(x)]), np.array([float(y)])
    return [float(each[0, 0]) for each in (solution.deflection(x, y), *solution.moments(x, y))]


@settings(max_examples=10)
@given(st.permutations([C, *[P, F, Edge.SYMMETRIC]]), *[st.floats(100, 900)] * 4)
def test_maxwells_reciprocity_and_turning_the_plate(edges, xa, ya, xb, yb):
    deck = Deck((1000.0,), 1000, 10, STEEL, Edges(*edges))
    first, second = Patch.centred(xa, ya, 100, 100, 1e3), Patch.centred(xb, yb, 100, 100, 1e3)

    def mean(solution, box):
        return solution.along.integral(*box[:2]) @ solution.amplitudes @ solution.across.integral(*box[2:4])

    own = solve(deck, [first])
    assert mean(own, second) == pytest.approx(mean(solve(deck, [second]), first), abs=1e-3 * mean(own, first))
    turned = solve(deck._replace(edges=Edges(*edges[2:], *edges[:2])), [Patch.centred(ya, xa, 100, 100, 1e3)])
    assert at(own, xa, ya)[:2] == pytest.approx(at(turned, ya, xa)[::2], rel=1e-4)


EULER = np.pi**2 * STEEL.plate_rigidity(8) / (8 * 600**2)


@pytest.mark.parametrize(
    ("edges", "length", "stress", "k"),
    [
        (Edges(), 1800, GlobalStress(-1), 4),
        (Edges(C, C, C, C), 600, GlobalStress(-1), 10.07),
        (Edges(), 600, GlobalStress(shear=1), 9.34),
        (Edges(y0=F), 6000, GlobalStress(-1), 6 * 0.7 / np.pi**2 + 0.01),
    ],
)
def test_the_classical_buckling_coefficients(edges, length, stress, k):
    assert critical_factor(Deck((length,), 600, 8, STEEL, edges), stress) == pytest.approx(k * EULER, rel=0.003)
