"""A multifrontal Cholesky factorisation (Duff and Reid 1983) of a matrix of square blocks.

A cross-section is a chain with branches. A band must span the widest branching all along the chain, whereas fronts
eliminate each rib first and stay as narrow as a bare plate's.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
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
    """The fronts for blocks of `size` unknowns, coupled in the pairs (a, b). Children come before their parents."""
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
    """Of one front whose pivot block is L S L', and whose other rows are C L'."""

    matrix: NDArray[np.floating]  # the inverse of L, and below it -C S times that inverse
    signs: Array | None  # of S; None if all are positive


def _eliminate(front: Array, pivots: int, precision: DTypeLike) -> tuple[_Factor, Array]:
    """The factor and the update for the parent. Only lower triangles count."""
    matrix = np.empty((len(front), pivots), precision, order="F")
    lower, info = lapack.dpotrf(front[:pivots, :pivots], lower=1)
    if info == 0:
        matrix[:pivots] = inverse = lapack.dtrtri(lower, lower=1, overwrite_c=1)[0]
        if pivots == len(front):
            return _Factor(matrix, None), front[pivots:]
        coupling = blas.dtrmm(1.0, inverse, front[pivots:, :pivots], side=1, lower=1, trans_a=1)
        matrix[pivots:] = blas.dtrmm(-1.0, inverse, coupling, side=1, lower=1)
        return _Factor(matrix, None), blas.dsyrk(-1.0, coupling, 1.0, front[pivots:, pivots:], lower=1)
    scale = 1 / np.sqrt(abs(front.diagonal()[:pivots]) + 1e-200)
    if not np.isfinite(front[:pivots, :pivots]).all():
        raise LinAlgError("the tangent is not finite")
    values, vectors = eigh(front[:pivots, :pivots] * scale * scale[:, None], driver="evd")
    signs = np.where(values > 0, 1.0, -1.0)
    matrix[:pivots] = inverse = vectors.T * scale / np.sqrt(abs(values) + 1e-15)[:, None]
    coupling = front[pivots:, :pivots] @ inverse.T
    matrix[pivots:] = -(coupling * signs) @ inverse
    return _Factor(matrix, signs), front[pivots:, pivots:] - (coupling * signs) @ coupling.T


class _Plan(NamedTuple):
    unknowns: Indices  # the pivots, and then the boundary
    pivots: int
    pairs: Indices
    places: Indices  # of those pairs' entries in the front
    moves: list[tuple[int, list[tuple[slice, slice]]]]  # for each child, its runs of rows and where they go


class Factors:
    """L S L' of a symmetric matrix, with S a diagonal of signs. It is `definite` if all of those are positive."""

    def __init__(self, plans: list[_Plan], factors: list[_Factor]) -> None:
        self._steps = list(zip(plans, factors, strict=True))
        self.definite = all(factor.signs is None for factor in factors)

    def solve(self, right: Array) -> Array:
        """The solution for one right-hand side, or for several as columns, in the precision of the factors."""
        x = right.astype(self._steps[0][1].matrix.dtype)
        for (unknowns, pivots, *_), (matrix, signs) in self._steps:
            reduced = matrix @ x[unknowns[:pivots]]
            x[unknowns[:pivots]] = reduced[:pivots] if signs is None else (reduced[:pivots].T * signs).T
            x[unknowns[pivots:]] += reduced[pivots:]
        for (unknowns, pivots, *_), (matrix, _) in reversed(self._steps):
            x[unknowns[:pivots]] = matrix.T @ x[unknowns]
        return x.astype(float)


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
            self._plans.append(_Plan(unknowns, len(pivots) * size, pairs, places, moves))

    def factorise(self, entries: Array, precision: DTypeLike = np.float64) -> Factors:
        """The factors of the matrix with these entries [pair, (i, j)].

        They are found in double precision. Kept in single, they solve twice as fast, and well enough to iterate with.
        """
        updates: dict[int, Array] = {}
        factors = []
        for index, plan in enumerate(self._plans):
            count = len(plan.unknowns)
            flat = np.zeros(count * count)
            flat[plan.places] = entries[plan.pairs]
            front = flat.reshape(count, count).T
            for child, runs in plan.moves:
                update = updates.pop(child)
                for place, (from_rows, to_rows) in enumerate(runs):
                    for from_columns, to_columns in runs[: place + 1]:
                        front[to_rows, to_columns] += update[from_rows, from_columns]
            factor, updates[index] = _eliminate(front, plan.pivots, precision)
            factors.append(factor)
        return Factors(self._plans, factors)
