"""Welding stresses in the shell model, against the tension block's own statics and Timoshenko's buckling stress."""

import math

import numpy as np
import pytest

from platecli.core.deck import Deck, Material, Stiffener
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import InPlane, Shape
from platecli.solvers.shell.mesh import mesh_of
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.newton import at_rest
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.welding import welding_stress

STEEL = Material(355, 210000)
BARS = Stiffener(Shape.FLAT, 600, 150, 12, STEEL)


def between_bars(thickness, stress=(0, 0, 0)):
    deck = Deck((1800.0,), 1800, thickness, STEEL, stiffener=BARS)
    wheel = Patch.centred(900, 900, 200, 200, 1e5)
    return Problem(deck, (wheel,), (0.0, 1800.0), (600.0, 1200.0), GlobalStress(*stress), False, tension_block=4.5)


@pytest.mark.parametrize(
    ("thickness", "stress", "tension", "compression"),
    [
        (10, (0, 0, 0), 355, 355 * 90 / 510),
        (10, (155, 0, 0), 200, 200 * 90 / 510),
        (25, (0, 0, 0), 355, 0.3 * 355),
    ],
)
def test_the_block_is_at_yield_and_in_balance(thickness, stress, tension, compression):
    problem = between_bars(thickness, stress)
    mesh = mesh_of(problem, 1.0)
    along = welding_stress(mesh, problem.tension_block, problem.stress)
    assert (along.max(), -along.min()) == pytest.approx((tension, compression))
    assert along @ mesh.section.points().areas == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("stress", [(0, 0, 0), (200, 0, 0), (-320, 0, 0), (50, -120, 60)])
def test_a_welded_deck_rests_without_yielding(stress):
    problem = between_bars(10, stress)
    model = model_of(problem, 1.6)
    state = at_rest(model, problem.stress)
    assert not state.has_yielded
    assert state.stress_ratios.max() == pytest.approx(1)
    assert np.abs(model.evaluate(state.displacements, state.history, problem.stress).forces).max() < 1e-6


def test_the_compression_magnifies_bending_as_a_global_one_does():
    """A pinned square plate: 1 / (1 - sigma / sigma_cr), with k = 4. The tension lies where the plate hardly moves."""
    side, thickness, block = 600.0, 5.0, 3.0
    plate = Deck((side,), side, thickness, STEEL, in_plane=InPlane.HELD)
    problem = Problem(plate, (Patch(0, side, 0, side, 1.0),), (0.0, side), (0.0, side))

    def deflection(problem):
        analysis = StandingAnalysis(problem, 1.0)
        return analysis.gauge.deflection(analysis.path.linear, side / 2, side / 2)

    compression = 355 * 2 * block / (side / thickness - 2 * block)
    critical = 4 * math.pi**2 * STEEL.plate_rigidity(thickness) / side**2 / thickness
    magnification = deflection(problem._replace(tension_block=block)) / deflection(problem)
    assert magnification == pytest.approx(1 / (1 - compression / critical), rel=0.02)
