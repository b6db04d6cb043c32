"""The mechanics of the elastic-plastic shell."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platecli.core.deck import Deck, Edges, Material, Stiffener, Welds
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Edge, InPlane, Shape
from platecli.solvers.shell.model import Model, model_of
from platecli.solvers.shell.newton import Loading, Newton, at_rest
from platecli.solvers.shell.path import End, Path
from platecli.solvers.shell.plasticity import VIRGIN, Response, Steel
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis

STEEL = Material(235, 210000, hardening_modulus=2000)
PLATE = Deck((1200.0,), 600, 10, STEEL, in_plane=InPlane.HELD)
TRAPEZOID = Stiffener(Shape.TRAPEZOID, 500, 200, 6, STEEL, flange_thickness=6, top_width=250, bottom_width=120)
CORE = Stiffener(Shape.WEB_CORE, 300, 60, 5, STEEL, flange_thickness=6)
DECKS = {
    "plate": PLATE._replace(edges=Edges(Edge.CLAMPED, Edge.PINNED, Edge.FREE, Edge.PINNED), in_plane=InPlane.FREE),
    "trapezoids": Deck((1200.0, 800.0), 1000, 10, STEEL, stiffener=TRAPEZOID),
    "web-core": Deck((1200.0,), 600, 10, STEEL, stiffener=CORE, welds=Welds(top=1e5)),
}


def problem(deck, *patches, stress=(0, 0, 0)):
    return Problem(deck, patches, (0.0, deck.spans[0]), (0.0, deck.width), GlobalStress(*stress))


def figures(setup, x, y, scale=1.6):
    model = StandingAnalysis(setup, scale)
    step = model.path.at_factor(1.0)
    return [model.gauge.deflection(state.displacements, x, y) for state in (step.state, model.unloaded(step)[0])]


@pytest.mark.parametrize("name", DECKS)
def test_tangent_is_the_derivative_of_the_residual(name):
    """Past yield: the tangent's solution for the forces' central difference must return the direction of that."""
    stress = GlobalStress(x=40)
    analysis = StandingAnalysis(problem(DECKS[name], Patch(400, 600, 100, 250, 1e5), stress=stress), 2.5)
    model, path = model_of(analysis.problem, 2.5), analysis.path
    while len(path.steps) < 3 or not path.steps[-2].state.has_yielded:
        path.advance()
    before, state = (step.state for step in path.steps[-2:])
    factors = model.pattern.factorise(model.evaluate(state.displacements, before.history, stress).stiffness(), float)
    direction = state.displacements * np.random.default_rng(1).uniform(-1, 1, model.size)
    up, down = (
        model.evaluate(state.displacements + h * direction, before.history, stress).forces for h in (1e-7, -1e-7)
    )
    assert abs(factors.solve((up - down) / 2e-7) - direction).max() < 1e-4 * abs(direction).max()


def test_a_strip_in_pure_bending_reaches_the_plastic_moment_of_plane_strain():
    steel = Steel.of([Material(235, 210000)])
    strains = np.array([0, 0, 0, 0.5, 0, 0]).reshape(6, 1, 1)
    history = VIRGIN
    for share in np.linspace(0.02, 1, 50):
        response = Response(share * strains, steel, history)
        history = response.history()
    assert response.resultants[3, 0, 0] == pytest.approx(2 / 3**0.5 * 235 / 4, rel=1e-3)


def test_small_pressure_gives_timoshenkos_deflection():
    """Timoshenko and Woinowsky-Krieger, tables 8 and 35, for a side ratio of 2."""
    for edge, coefficient in ((Edge.PINNED, 0.01013), (Edge.CLAMPED, 0.00254)):
        setup = problem(PLATE._replace(edges=Edges(*[edge] * 4)), Patch(0, 1200, 0, 600, 720))
        expected = coefficient * 1e-3 * 600**4 / STEEL.plate_rigidity(10)
        assert figures(setup, 600, 300, 1.0) == pytest.approx([expected, 0], rel=3e-3)


@settings(max_examples=4)
@given(st.floats(200, 1000), st.floats(120, 480))
def test_a_mirrored_wheel_leaves_the_mirrored_dent(x, y):
    first, second = (
        figures(problem(PLATE, Patch(a - 90, a + 90, b - 60, b + 60, 1e5)), a, b, 2.5)
        for a, b in ((x, y), (1200 - x, 600 - y))
    )
    assert first[1] > 0.5
    assert first == pytest.approx(second, rel=1e-3)


@settings(max_examples=4)
@given(st.floats(0.3, 3))
def test_a_scale_model_keeps_a_scaled_dent(k):
    def at(k):
        deck = PLATE._replace(spans=(1200 * k,), width=600 * k, thickness=10 * k)
        return figures(problem(deck, Patch(500 * k, 700 * k, 250 * k, 350 * k, 1e5 * k**2)), 600 * k, 300 * k)

    assert at(k) == pytest.approx([k * each for each in at(1)], rel=1e-3)


def test_a_quarter_gives_what_the_whole_does():
    quarter, whole = (problem(PLATE, Patch(500 + d, 700 + d, 250 + d, 350 + d, 1e5)) for d in (0, 0.1))
    assert (quarter.halved, whole.halved) == ((True, True), (False, False))
    assert figures(quarter, 600, 300, 1.0) == pytest.approx(figures(whole, 600, 300, 1.0), rel=5e-3)


def test_a_symmetric_edge_is_a_mirror():
    half = PLATE._replace(width=300, edges=Edges(y1=Edge.SYMMETRIC))
    whole = figures(problem(PLATE, Patch(500, 700, 250, 350, 1e5)), 600, 300, 1.0)
    assert figures(problem(half, Patch(500, 700, 250, 300, 5e4)), 600, 300, 1.0) == pytest.approx(whole, rel=0.01)


@pytest.mark.parametrize("name", DECKS)
def test_a_guess_at_the_spring_back_does_not_change_the_set(name):
    model = StandingAnalysis(problem(DECKS[name], Patch(400, 600, 100, 250, 1e5), stress=(-40, 0, 0)), 2.5)
    model.limit_load(lambda _: 5.0)
    for step in model.steps()[-3:]:
        for guessed, plain in zip(model.unloaded(step), Newton(model.model).unload(step.state), strict=True):
            found, expected = (model.gauge.deflection(each.displacements, 500, 175) for each in (guessed, plain))
            assert found == pytest.approx(expected, rel=5e-3, abs=0.01)


def test_compression_magnifies_an_imperfection_as_timoshenko_gives():
    """A square plate at half its critical stress doubles a sine wave, which has 1.024 of the depth of this shape."""
    square = Deck((600.0,), 600, 5, STEEL, in_plane=InPlane.FREE)
    critical = 4 * np.pi**2 * 210000 / (12 * (1 - 0.3**2)) * (5 / 600) ** 2
    flat = StandingAnalysis(problem(square, Patch(0, 600, 0, 600, 20.0)), 1.0)
    shape = flat.path.at_factor(1.0).state.displacements
    model = Model(flat.model.mesh, shape)
    unloaded = at_rest(model, GlobalStress())
    assert abs(model.evaluate(unloaded.displacements, VIRGIN, GlobalStress()).forces).max() < 1e-9
    pressed = Newton(model).follow(unloaded, Loading(0 * shape, GlobalStress(x=-critical / 2)))
    added, initial = (flat.gauge.deflection(one, 300, 300) for one in (pressed.displacements, shape))
    assert added / initial == pytest.approx(1.024, rel=0.01)


def test_a_path_goes_on_past_buckling_if_it_is_asked_to():
    """The thin web under the wheel buckles to one side, and the path that is followed stays symmetric."""
    tee = Stiffener(Shape.TEE, 500, 400, 3, STEEL, flange_width=150, flange_thickness=15)
    setup = problem(Deck((1500.0,), 1000, 8, STEEL, stiffener=tee), Patch(650, 850, 450, 550, 1e4))
    stopped = StandingAnalysis(setup._replace(stress=GlobalStress(x=-1)), 2.5)
    further = Path(stopped.model, stopped.path.steps[0].state, stopped.path.loads, past_buckling=True)
    assert stopped.path.at_factor(1000) is None
    assert stopped.path.end is End.UNSTABLE
    assert further.at_factor(1.05 * stopped.path.peak) is not None
