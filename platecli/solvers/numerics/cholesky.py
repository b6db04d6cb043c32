"""A multifrontal Cholesky factorisation (Duff and Reid 1983) of a matrix of square blocks.

A cross-section is a chain with branches. A band must span the widest branching all along the chain, whereas fronts
eliminate each rib first and stay as narrow as a bare plate's.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, eigh, lapack

from platecli.solvers.numerics.arrays import Array, Indices

_PIVOTS = 96  # unknowns: fronts are merged up to this, since small ones waste calls


class Front(NamedTuple):
    """Blocks that are eliminated together, those that they couple to, and the fronts that pass it their updates."""

    pivots: list[int]  # blocks, in their order of elimination
    boundary: list[int]
    children: list[int]


def _minimum_degree(a: Indices, b: Indices) -> Iterator[tuple[int, set[int]]]:
    """Each block in turn, with those that it is then coupled to."""
    graph: dict[int, set[int]] = {}
    for first, second in zip(a.tolist(), b.tolist(), strict=True):
        graph.setdefault(first, set()).add(second)
        graph.setdefault(second, set()).add(first)
    queue = sorted((len(others), block) for block, others in graph.items())
    while queue:
        degree, block = heapq.heappop(queue)
        if len(graph.get(block, ())) == degree:
            others = graph.pop(block) - {block}
            for other in others:
                graph[other] = (graph[other] | others) - {block}
                heapq.heappush(queue, (len(graph[other]), other))
            yield block, others


def fronts_of(a: Indices, b: Indices, size: int) -> list[Front]:
    """For blocks of `size` unknowns, coupled in the pairs (a, b). Children come before their parents."""
    eliminated = list(_minimum_degree(a, b))
    rank = {block: place for place, (block, _) in enumerate(eliminated)}
    fronts = {block: Front([block], sorted(others, key=rank.__getitem__), []) for block, others in eliminated}
    for block in rank:
        front = fronts[block]
        if not front.boundary:
            continue
        parent = fronts[front.boundary[0]]
        no_fill = len(front.boundary) == len(parent.pivots) + len(parent.boundary)
        if no_fill or (len(front.pivots) + len(parent.pivots)) * size <= _PIVOTS:
            parent.pivots[:0] = fronts.pop(block).pivots
            parent.children.extend(front.children)
        else:
            parent.children.append(block)
    place = {block: index for index, block in enumerate(fronts)}
    order = {block: index for index, block in enumerate(pivot for front in fronts.values() for pivot in front.pivots)}
    return [
        Front(front.pivots, sorted(front.boundary, key=order.__getitem__), [place[child] for child in front.children])
        for front in fronts.values()
    ]


class _Factor(NamedTuple):
    """Of one front: its pivot block is L S L', and `coupling` is the rest of its columns times the inverse of L'."""

    matrix: Array  # L if all of S is positive, and otherwise its inverse
    signs: Array | None  # None if all are positive
    coupling: Array

    def forward(self, right: Array) -> Array:
        if self.signs is None:
            return np.asarray(lapack.dtrtrs(self.matrix, right, lower=1)[0])
        return np.asarray(((self.matrix @ right).T * self.signs).T)

    def backward(self, reduced: Array, beyond: Array) -> Array:
        if self.signs is None:
            return np.asarray(lapack.dtrtrs(self.matrix, reduced - self.coupling.T @ beyond, lower=1, trans=1)[0])
        return np.asarray(self.matrix.T @ (reduced - ((self.coupling.T @ beyond).T * self.signs).T))


def _eliminate(front: Array, pivots: int) -> tuple[_Factor, Array]:
    """The factor and the update for the parent. Only lower triangles count."""
    lower, info = lapack.dpotrf(front[:pivots, :pivots], lower=1, clean=0)
    if info == 0 and pivots == len(front):
        return _Factor(lower, None, front[pivots:]), front[pivots:]
    if info == 0:
        coupling = blas.dtrsm(1.0, lower, front[pivots:, :pivots], side=1, lower=1, trans_a=1)
        return _Factor(lower, None, coupling), blas.dsyrk(-1.0, coupling, 1.0, front[pivots:, pivots:], lower=1)
    scale = 1 / np.sqrt(abs(front.diagonal()[:pivots]) + 1e-200)
    if not np.isfinite(front[:pivots, :pivots]).all():
        raise LinAlgError("the tangent is not finite")
    values, vectors = eigh(front[:pivots, :pivots] * scale * scale[:, None], driver="evd")
    inverse, signs = vectors.T * scale / np.sqrt(abs(values) + 1e-15)[:, None], np.where(values > 0, 1.0, -1.0)
    coupling = front[pivots:, :pivots] @ inverse.T
    return _Factor(inverse, signs, coupling), front[pivots:, pivots:] - (coupling * signs) @ coupling.T


class _Plan(NamedTuple):
    pivots: Indices  # unknowns
    boundary: Indices
    pairs: Indices
    places: Indices  # of those pairs' entries in the front
    moves: list[tuple[int, list[tuple[slice, slice]]]]  # for each child, its runs of rows and where they go


class Factors:
    """L S L' of a symmetric matrix, with S a diagonal of signs. It is `definite` if all of those are positive."""

    def __init__(self, plans: list[_Plan], factors: list[_Factor]) -> None:
        self._steps = list(zip(plans, factors, strict=True))
        self.definite = all(factor.signs is None for factor in factors)

    def solve(self, right: Array) -> Array:
        """The solution for one right-hand side, or for several as columns."""
        x = right.copy()
        for plan, factor in self._steps:
            x[plan.pivots] = reduced = factor.forward(x[plan.pivots])
            x[plan.boundary] -= factor.coupling @ reduced
        for plan, factor in reversed(self._steps):
            x[plan.pivots] = factor.backward(x[plan.pivots], x[plan.boundary])
        return x


def _runs(places: list[int], size: int) -> list[tuple[slice, slice]]:
    cuts = [0, *(k for k in range(1, len(places)) if places[k] != places[k - 1] + 1), len(places)]
    return [
        (slice(start * size, end * size), slice(places[start] * size, (places[end - 1] + 1) * size))
        for start, end in pairwise(cuts)
    ]


class Pattern:
    """Block (a, b) has entries at (i, j); each pair is given once. An unknown is its block times `size`, plus i."""

    def __init__(self, fronts: list[Front], a: Indices, b: Indices, i: Indices, j: Indices, size: int) -> None:
        owner, local = np.zeros(b.max() + 1, np.intp), np.zeros(b.max() + 1, np.intp)
        for index, front in enumerate(fronts):
            owner[front.pivots] = index
        first, self._plans = np.minimum(owner[a], owner[b]), []
        for index, (pivots, boundary, children) in enumerate(fronts):
            blocks, pairs = np.array(pivots + boundary), np.flatnonzero(first == index)
            local[blocks] = np.arange(len(blocks))
            row, column = local[a[pairs], None] * size + i, local[b[pairs], None] * size + j
            places = np.minimum(row, column) * (len(blocks) * size) + np.maximum(row, column)
            unknowns = (blocks[:, None] * size + np.arange(size)).ravel()
            moves = [(child, _runs(local[fronts[child].boundary].tolist(), size)) for child in children]
            self._plans.append(
                _Plan(unknowns[: len(pivots) * size], unknowns[len(pivots) * size :], pairs, places, moves)
            )

    def factorise(self, entries: Array) -> Factors:
        """The factors of the matrix with these entries [pair, (i, j)]."""
        updates: dict[int, Array] = {}
        factors = []
        for index, plan in enumerate(self._plans):
            count = len(plan.pivots) + len(plan.boundary)
            flat = np.zeros(count * count)
            flat[plan.places] = entries[plan.pairs]
            front = flat.reshape(count, count).T
            for child, runs in plan.moves:
                update = updates.pop(child)
                for place, (from_rows, to_rows) in enumerate(runs):
                    for from_columns, to_columns in runs[: place + 1]:
                        front[to_rows, to_columns] += update[from_rows, from_columns]
            factor, updates[index] = _eliminate(front, len(plan.pivots))
            factors.append(factor)
        return Factors(self._plans, factors)
