"""The multifrontal solver against NumPy's dense one, on seeded random matrices of blocks."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose

from platecli.solvers.numerics.cholesky import Pattern

BLOCKS = 24
SIZES = [1, 5, 20]


def chain(_):
    return [(block, block + 1) for block in range(BLOCKS - 1)]


def ring(rng):
    return [*chain(rng), (0, BLOCKS - 1)]


def branches(rng):
    return [(int(rng.integers(block)), block) for block in range(1, BLOCKS)]


def cells(rng):
    """A plate with closed ribs: rings along a chain."""
    return [*chain(rng), *((block, block + 3) for block in range(0, BLOCKS - 3, 4))]


def two_pieces(rng):
    return [pair for pair in chain(rng) if pair != (10, 11)]


def tangle(rng):
    return [*branches(rng), *(rng.choice(BLOCKS, 2, replace=False) for _ in range(10))]


GRAPHS = [chain, ring, branches, cells, two_pieces, tangle]


class Problem(NamedTuple):
    """Blocks (a, b) with a <= b, each with entries at (i, j), and a symmetric matrix of that pattern."""

    a: np.ndarray
    b: np.ndarray
    i: np.ndarray
    j: np.ndarray
    size: int
    matrix: np.ndarray

    def places(self):
        return self.a[:, None] * self.size + self.i, self.b[:, None] * self.size + self.j

    def pattern(self, held=()):
        """The groups are cut at random, so that a front's update may skip the next fronts."""
        count = len(self.matrix)
        free = np.setdiff1d(np.arange(count), held)
        cuts = np.sort(np.random.default_rng(0).choice(np.arange(1, len(free)), 15, replace=False))
        return Pattern(*(index.ravel() for index in self.places()), np.split(free, cuts), count)

    def factorise(self, matrix, precision=float):
        return self.pattern().factorise(matrix[self.places()].ravel(), precision)


def problem(graph, size, rng):
    """The blocks are numbered at random, and banded inside as those of splines are. The diagonal is left at zero."""
    numbers = rng.permutation(BLOCKS)
    pairs = {tuple(sorted(numbers[list(pair)])) for pair in graph(rng)} | {(block, block) for block in range(BLOCKS)}
    a, b = np.array(sorted(pairs)).T
    i, j = np.nonzero(abs(np.subtract.outer(range(size), range(size))) <= 3)
    made = Problem(a, b, i, j, size, np.zeros((BLOCKS * size, BLOCKS * size)))
    made.matrix[made.places()] = rng.normal(size=(len(a), len(i)))
    upper = np.triu(made.matrix, 1)
    return made._replace(matrix=upper + upper.T)


def dominant(matrix, signs):
    """With a diagonal of these signs that outweighs the rest, so that the eigenvalues have the same signs."""
    return matrix + np.diag(signs * (abs(matrix).sum(axis=1) + 1))


@pytest.mark.parametrize("definite", [True, False], ids=["definite", "indefinite"])
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("graph", GRAPHS)
def test_it_solves_as_numpy_does(graph, size, definite):
    rng = np.random.default_rng([GRAPHS.index(graph), size])
    made = problem(graph, size, rng)
    count = len(made.matrix)
    matrix = dominant(made.matrix, np.ones(count) if definite else rng.permutation(np.resize([1, 1, -1], count)))
    factors = made.factorise(matrix)
    assert factors.definite is definite
    right = rng.normal(size=count)
    given = right.copy()
    assert_allclose(factors.solve(right), np.linalg.solve(matrix, given), rtol=0, atol=1e-12)
    assert (right == given).all()


@pytest.mark.parametrize("margin", [1e-4, -1e-4])
@pytest.mark.parametrize("graph", GRAPHS)
def test_the_flag_turns_with_the_lowest_eigenvalue(graph, margin):
    """As a tangent does at a limit point, where its diagonal is still positive."""
    rng = np.random.default_rng(GRAPHS.index(graph))
    made = problem(graph, 20, rng)
    matrix = made.matrix + (margin - np.linalg.eigvalsh(made.matrix)[0]) * np.eye(len(made.matrix))
    factors = made.factorise(matrix)
    right = rng.normal(size=len(matrix))
    expected = np.linalg.solve(matrix, right)
    assert matrix.diagonal().min() > 0
    assert factors.definite is (margin > 0)
    assert_allclose(factors.solve(right), expected, rtol=0, atol=1e-8 * abs(expected).max())


@pytest.mark.parametrize("block", range(0, BLOCKS, 3))
def test_one_negative_pivot_is_noticed_in_any_front(block):
    made = problem(branches, 20, np.random.default_rng(0))
    signs = np.ones(len(made.matrix))
    signs[20 * block + 7] = -1
    assert not made.factorise(dominant(made.matrix, signs)).definite


def test_unknowns_of_very_different_scales():
    """Such as rotations beside displacements."""
    rng = np.random.default_rng(0)
    made = problem(cells, 20, rng)
    count = len(made.matrix)
    matrix = dominant(made.matrix, rng.choice([1, -1], count))
    scales = 10 ** rng.uniform(-5, 5, count)
    right = rng.normal(size=count)
    solved = made.factorise(matrix * np.outer(scales, scales)).solve(scales * right)
    assert_allclose(scales * solved, np.linalg.solve(matrix, right), rtol=0, atol=1e-12)


def test_a_pattern_serves_many_matrices_and_keeps_earlier_factors():
    rng = np.random.default_rng(0)
    made = problem(ring, 20, rng)
    pattern = made.pattern()
    matrices = [dominant(made.matrix, sign) for sign in (1, -1)]
    right = rng.normal(size=len(made.matrix))
    factorised = [pattern.factorise(matrix[made.places()].ravel(), float) for matrix in matrices]
    for matrix, factors in zip(matrices, factorised, strict=True):
        assert_allclose(matrix @ factors.solve(right), right, rtol=0, atol=1e-12)


def test_held_unknowns_are_left_out():
    rng = np.random.default_rng(0)
    made = problem(cells, 5, rng)
    matrix = dominant(made.matrix, 1)
    held = np.arange(3, len(matrix), 7)
    free = np.setdiff1d(np.arange(len(matrix)), held)
    right = rng.normal(size=len(matrix))
    solved = made.pattern(held).factorise(matrix[made.places()].ravel(), float).solve(right)
    assert_allclose(solved[free], np.linalg.solve(matrix[np.ix_(free, free)], right[free]), rtol=0, atol=1e-12)


@pytest.mark.parametrize("entry", [0.0, np.nan])
def test_a_singular_matrix_is_refused(entry):
    made = problem(chain, 5, np.random.default_rng(0))
    with pytest.raises(np.linalg.LinAlgError):
        made.factorise(np.full_like(made.matrix, entry))
