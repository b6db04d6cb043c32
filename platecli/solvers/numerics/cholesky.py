"""A multifrontal factorisation L S L' (Duff and Reid 1983) of a sparse symmetric matrix. S is a diagonal of signs.

The unknowns are eliminated in groups. A group's front is a dense matrix of its pivots and of the later unknowns that
they couple to. What the elimination leaves of those is passed on to a later front.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.linalg import LinAlgError, blas, lapack

from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.compiled import compiled

Reals = NDArray[np.floating]


class _Front(NamedTuple):
    unknowns: Indices  # the pivots, and then the later ones
    pivots: int
    entries: NDArray[np.uint32]  # of the matrix, in the columns of the pivots
    places: NDArray[np.uint32]  # of those entries in the front
    children: list[tuple[int, Indices]]  # the fronts that pass it their updates, and the rows to which those go


class Pattern:
    """The matrix has entries at (rows, columns), and at their mirror images. An unknown in no group is held."""

    def __init__(self, rows: Indices, columns: Indices, groups: Sequence[Indices], size: int) -> None:
        order = np.concatenate(groups)
        rank = np.full(size, -1)  # in the order of elimination; -1 stands for a held unknown, and for its front
        rank[order] = np.arange(len(order))
        front_of = np.repeat([*range(len(groups)), -1], [*map(len, groups), 1]).astype(np.int16)
        row, column = np.maximum(rank[rows], rank[columns]), np.minimum(rank[rows], rank[columns])
        owner = front_of[column]  # an entry goes into the front that first eliminates either of its unknowns
        by_front = np.split(owner.argsort(kind="stable"), np.bincount(owner + 1).cumsum())[1:]
        updates: list[list[tuple[int, Indices]]] = [[] for _ in groups]  # each front's children, with their ranks
        local = np.zeros(len(order), np.intp)
        self.fronts: list[_Front] = []
        for index, (group, entries) in enumerate(zip(groups, by_front, strict=False)):
            is_in_front = np.zeros(len(order), bool)
            for ranks in (row[entries], *(ranks for _, ranks in updates[index])):
                is_in_front[ranks] = True
            ranks = np.flatnonzero(is_in_front)
            local[ranks] = np.arange(len(ranks))
            places = local[column[entries]] * len(ranks) + local[row[entries]]
            children = [(child, local[of_child]) for child, of_child in updates[index]]
            self.fronts.append(_Front(order[ranks], len(group), entries.astype("u4"), places.astype("u4"), children))
            if len(later := ranks[len(group) :]):
                updates[front_of[later[0]]].append((index, later))
        self.unknowns = np.concatenate([front.unknowns for front in self.fronts])
        self.shapes = np.array([(front.pivots, len(front.unknowns)) for front in self.fronts])

    def factorise(self, entries: Array, precision: DTypeLike = np.float32) -> "Factors":
        """The factors are found in double precision. Kept in single, they solve twice as fast, and serve to iterate."""
        updates: dict[int, Array] = {}
        lower = np.empty(self.shapes.prod(axis=1).sum(), precision)
        signs = np.ones(self.unknowns.max() + 1, precision)
        done = 0
        for index, (unknowns, pivots, of_front, places, children) in enumerate(self.fronts):
            front = np.zeros((len(unknowns), len(unknowns)))  # [column, row]
            _assemble(front.ravel(), places, entries, of_front)
            for child, rows in children:
                _extend_add(front, updates.pop(child), rows.view(np.uintp))
            signs[unknowns[:pivots]], updates[index] = _eliminate(front, pivots)
            lower[done : done + pivots * len(unknowns)] = front[:pivots].ravel()
            done += pivots * len(unknowns)
        return Factors(self, lower, signs)


class Factors(NamedTuple):
    pattern: Pattern
    lower: Reals  # the pivots' columns, front after front
    signs: Reals

    @property
    def definite(self) -> bool:
        """Whether the matrix is positive definite."""
        return bool(self.signs.min() > 0)

    def solve(self, right: Array) -> Array:
        """The solution, in the precision of the factors. A held unknown keeps its right-hand side."""
        x = right.astype(self.lower.dtype)
        _substitute(self.lower, self.signs, self.pattern.shapes, self.pattern.unknowns, x)
        return x.astype(float)


def _eliminate(front: Array, pivots: int) -> tuple[Array, Array]:
    """The signs of the pivots, and the update of the other unknowns.

    With the pivots' block L S L' and the rows below it C L', their columns become the inverse of L, above -C S times
    that inverse. So a substitution is one product for each front.
    """
    signs = np.empty(pivots)
    _signed_cholesky(front, signs)
    if not np.isfinite(front.diagonal()[:pivots]).all():
        raise LinAlgError("the matrix is singular, or not finite")
    inverse = lapack.dtrtri(front[:pivots, :pivots].T, lower=1)[0]
    front[:pivots, :pivots] = inverse.T
    rest = front[pivots:, pivots:]
    if not rest.size:
        return signs, rest
    coupling = blas.dtrmm(1.0, inverse, front[:pivots, pivots:].T, side=1, lower=1, trans_a=1)
    front[:pivots, pivots:] = blas.dtrmm(-1.0, inverse, coupling * signs, side=1, lower=1, overwrite_b=1).T
    if signs.min() > 0:
        return signs, blas.dsyrk(-1.0, coupling, 1.0, rest.T, lower=1).T
    return signs, rest - (coupling * signs) @ coupling.T


@compiled
def _signed_cholesky(front: Array, signs: Array) -> None:
    """L S L' of the leading block, in place. There is no pivoting, so a matrix near to singular loses digits."""
    for k in range(len(signs)):
        column = front[k, k : len(signs)]
        for earlier in range(k):
            multiple = signs[earlier] * front[earlier, k]
            known = front[earlier, k:]
            for row in range(len(column)):
                column[row] -= multiple * known[row]
        signs[k] = 1.0 if column[0] > 0 else -1.0
        scale = signs[k] / math.sqrt(abs(column[0]))
        for row in range(len(column)):
            column[row] *= scale


@compiled
def _assemble(front: Array, places: NDArray[np.uint32], entries: Array, of_front: NDArray[np.uint32]) -> None:
    for index in range(len(places)):
        front[places[index]] = entries[of_front[index]]


@compiled
def _extend_add(front: Array, update: Array, rows: NDArray[np.uintp]) -> None:
    """Only lower triangles count."""
    for column in range(len(rows)):
        for row in range(np.uintp(column), np.uintp(len(rows))):
            front[rows[column], rows[row]] += update[column, row]


@compiled
def _substitute(lower: Reals, signs: Reals, shapes: Indices, unknowns: Indices, x: Reals) -> None:
    """Forwards through the fronts with L and S, and then backwards with L', in place."""
    buffer = np.empty_like(x)
    first = done = 0
    for front in range(len(shapes)):
        pivots, count = shapes[front, 0], shapes[front, 1]
        for row in range(pivots):
            buffer[row] = x[unknowns[first + row]]
        reduced = buffer[:pivots] @ lower[done : done + pivots * count].reshape(pivots, count)
        for row in range(count):
            unknown = unknowns[first + row]
            x[unknown] = signs[unknown] * reduced[row] if row < pivots else x[unknown] + reduced[row]
        first += count
        done += pivots * count
    for front in range(len(shapes) - 1, -1, -1):
        pivots, count = shapes[front, 0], shapes[front, 1]
        first -= count
        done -= pivots * count
        for row in range(count):
            buffer[row] = x[unknowns[first + row]]
        solved = lower[done : done + pivots * count].reshape(pivots, count) @ buffer[:count]
        for row in range(pivots):
            x[unknowns[first + row]] = solved[row]
