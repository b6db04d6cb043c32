"""Schardt (1989): the worked examples."""

import numpy as np
import pytest
from helpers import section_values

from platecli.core.deck import Deck, Edges, Material
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.gbt.plate import solve

P, C, F = Edge.PINNED, Edge.CLAMPED, Edge.FREE
BOOK = Deck((8000.0, 4000.0), 8000, 150, Material(30, 30000, 0.2), Edges(P, F, C, P))
ON_THE_OVERHANG = [Patch(8000, 12000, 0, 8000, 160e3)]


def at(solution, x, y):
    x, y = np.array([float(x)]), np.array([float(y)])
    return [float(each[0, 0]) for each in (solution.deflection(x, y), *solution.moments(x, y))]


def test_the_books_example_needs_the_coupling():
    """Schardt 1989, table 5.2: at the clamped corner of the free edge, -25.5 uncoupled and -33.6 by fine elements."""

    def corner(coupled):
        solution = solve(BOOK, ON_THE_OVERHANG, coupled=coupled)
        return solution.moments(np.linspace(11000, 12000, 101), np.zeros(1))[1].min() / 1000

    assert corner(True) == pytest.approx(-33.6, rel=0.05)
    assert corner(False) > 0.85 * corner(True)


def test_the_books_point_load():
    """Table 5.3: 5.88 mm under 100 kN, with the 2 % of its eight uncoupled strips."""
    assert at(solve(BOOK, [Patch.centred(4000, 4000, 50, 50, 1e5)]), 4000, 4000)[0] == pytest.approx(5.88, rel=0.02)


def test_the_books_purlin():
    """Schardt 1989, eq. 5.30-5.38, to the printed digits."""
    found = section_values("Z 201.5x66.5x20.75x1.5")["held_by_sheeting"]
    own = [found["g2"] / 10, found["theta4"], found["B"] / 1e3, found["C"] / 1e6, found["D"] / 1e4]
    assert own == pytest.approx([-2.8643, 0.4235, 0.4235, 6247.6, 0.0416], rel=7e-4)
