"""The deck scale: equilibrium, symmetry, scaling and reciprocity on random whole decks, and its solver."""

import random

import numpy as np
import random_decks
from helpers import case_of, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx, mark
from scipy import sparse

from platecli.core.loads import Patch
from platecli.solvers.deck.dissection import at_thinnest_cuts, on_a_grid
from platecli.solvers.deck.element import LEVELS
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.deck.stations import MOMENT, forces
from platecli.solvers.deck.substructures import HELD, Element, Substructures
from platecli.solvers.girder.outline import lines_at_supports

SHARES = st.floats(0.05, 0.95)


def model_of(seed, **changes):
    deck = case_of(random_decks.whole_deck(random.Random(seed)) | {"loads": [wheel()]} | changes).deck
    return DeckModel(DeckMesh(deck, LEVELS[0], lines_at_supports(deck)))


def on_lugs(seed):
    """Its four lugs carry all the load."""
    while "end_girders" not in random_decks.whole_deck(random.Random(seed)):
        seed += 100
    return model_of(seed)


def wheel_at(model, along, across):
    return Patch.centred(along * model.deck.length, across * model.deck.width, 300, 300, 1e5)


@settings(max_examples=5)
@given(st.integers(0, 50), SHARES, SHARES)
def test_the_reactions_equal_the_load_and_its_moments(seed, along, across):
    model = on_lugs(seed)
    load = wheel_at(model, along, across)
    reactions = model.reaction_rows(model.supports) @ model.under([load])
    places = np.array([(1, support.x, support.y) for support in model.supports])
    assert reactions @ places == approx(load.force * np.array([1, load.x, load.y]), rel=1e-5)


@settings(max_examples=4)
@given(st.integers(0, 50), SHARES, SHARES)
def test_an_influence_surface_gives_what_the_load_itself_does(seed, along, across):
    model = model_of(seed)
    load = [wheel_at(model, along, across)]
    rows = forces(model).rows[MOMENT][::37]
    direct = rows @ model.under(load)
    assert model.influence(rows).under(load) == approx(direct, abs=1e-6 * abs(direct).max())


@settings(max_examples=3)
@given(st.integers(0, 50), SHARES, SHARES)
def test_a_stiffer_steel_deflects_less_in_proportion(seed, along, across):
    moves = []
    for young in (100_000, 200_000):
        model = model_of(seed, material={"yield_strength": 355, "youngs_modulus": young})
        moves.append(young * model.under([wheel_at(model, along, across)]))
    assert moves[0] == approx(moves[1], abs=1e-5 * abs(moves[1]).max())


def test_a_mirrored_load_has_mirrored_reactions():
    model = on_lugs(0)
    near, far = (model.reaction_rows(model.supports) @ model.under([wheel_at(model, x, 0.3)]) for x in (0.2, 0.8))
    assert near == approx(far[[2, 3, 0, 1]], abs=1.0)


@mark.parametrize("halved", [on_a_grid, at_thinnest_cuts])
def test_substructures_solve_what_a_dense_matrix_does(halved):
    """A grid of springs whose cells are all alike, and whose first line is held."""
    rows, columns = 19, 21
    numbers = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, -1)
    spring = 4 * np.eye(4) - 1
    dense = np.eye(numbers.size) * (numbers.ravel() <= columns)
    elements = []
    for row, column in np.ndindex(rows, columns):
        corners = numbers[row : row + 2, column : column + 2].ravel()
        is_free = corners > columns
        dense[np.ix_(corners[is_free], corners[is_free])] += spring[np.ix_(is_free, is_free)]
        elements.append(Element(spring, np.where(is_free, corners, HELD), (row, column, 0)))
    loads = np.random.default_rng(0).normal(size=(2, numbers.size)) * (numbers.ravel() > columns)
    solver = Substructures(elements, numbers.size, halved)
    expected = np.linalg.solve(dense, loads.T)
    assert solver.solve(sparse.csr_array(loads), numbers[5]) == approx(expected[numbers[5]])
    assert solver.solve_one(loads[0]) == approx(expected[:, 0])
