"""The set of a beam, against closed forms for a rectangle."""

import numpy as np
from pytest import approx

from platecli.core.deck import Material
from platecli.core.loads import GlobalStress
from platecli.core.section import Block, properties
from platecli.solvers.beam.column import layer, plastic_moments
from platecli.solvers.beam.continuous import Beam
from platecli.solvers.beam.shakedown import Shakedown, envelope_of, yield_curves

SPAN = 2000.0
HALVES = [Block(20, top, top + 50, Material(235, 210000)) for top in (0, 50)]
SECTION = properties(HALVES)
STIFFNESS = 210000 * SECTION.inertia


def shakedown(beam, span=0):
    return Shakedown(
        beam, span, STIFFNESS, yield_curves([layer(half, GlobalStress(), 235) for half in HALVES], SECTION)
    )


def unit_load_at(beam, span, places):
    x = np.array(places, float)[:, None]
    return envelope_of(beam, span, [(x - 1e-3, x + 1e-3, np.ones_like(x))])


def test_a_held_stress_lowers_the_plastic_moment_by_its_square():
    moments = plastic_moments([layer(half, GlobalStress(-0.6 * 235), 235) for half in HALVES])
    assert moments == approx([(1 - 0.6**2) * SECTION.plastic_moment] * 2)


def test_the_set_of_a_simple_span():
    """Timoshenko, Mechanics of Materials: w/w_y = [5 - (3 + p) sqrt(3 - 2p)] / p^2 with p = P/P_y; less p."""
    beam = Beam((SPAN,))
    first_yield = 4 * SECTION.yield_moment / SPAN
    p = 1.4
    expected = ((5 - (3 + p) * np.sqrt(3 - 2 * p)) / p**2 - p) * first_yield * SPAN**3 / (48 * STIFFNESS)
    computed = shakedown(beam).permanent_set(unit_load_at(beam, 0, [SPAN / 2]), p * first_yield)
    assert expected < computed < 1.1 * expected  # chords of the convex yield curve err on the safe side


def test_a_load_that_rolls_over_two_spans_shakes_down_below_collapse():
    """Plastic theory gives P L / M_p = 5.72 for a moving load, against 5.83 for one that stands."""
    beam = Beam((SPAN, SPAN))
    rolling = unit_load_at(beam, 0, np.linspace(0, 2 * SPAN, 161)[1:-1])
    standing = unit_load_at(beam, 0, [0.4125 * SPAN])
    factors = [
        shakedown(beam).limit_factor(one, SPAN / 50) * SPAN / SECTION.plastic_moment for one in (rolling, standing)
    ]
    assert factors == approx([5.72, 5.83], rel=0.01)
