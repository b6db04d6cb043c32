"""Nested substructures (Przemieniecki 1963), of which equal ones are condensed once.

The elements are halved again and again, and each piece is condensed onto the freedoms that it shares with the rest.
A deck repeats itself, so most pieces equal another, and a few dense matrices serve for
all. A load is carried only through the pieces that it lies in, and a result is recovered only in those that hold it.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack

from platecli.solvers.numerics.arrays import Array, Indices, Sparse

HELD = -1
_NUMBERS_AT_ONCE = 6_000_000


class Element(NamedTuple):
    """Equal elements should share one `matrix`."""

    matrix: Array
    freedoms: Indices  # `HELD` where there is none
    place: tuple[float, ...]  # by which the elements are halved


Nest: TypeAlias = Sequence["Element | Nest"]


class _Piece(NamedTuple):
    """An element or a substructure, as its parent sees it."""

    kind: int
    freedoms: Indices
    elements: Indices  # how many of its elements meet at each


class _Kind(NamedTuple):
    """Equal substructures. Each has its inner freedoms first, and then those that it shares."""

    parts: list[tuple[int, Indices]]  # the kind of each, and the places of its freedoms
    inner: list[Indices]
    shared: list[Indices]


class _Condensed(NamedTuple):
    """With the stiffness in blocks [[A, B], [B', C]], of inner and shared freedoms."""

    inner: Indices  # [substructure, freedom]
    shared: Indices
    flexibility: Array  # the inverse of A
    transfer: Array  # that times B


class Substructures:
    """The factorised stiffness of these elements, on `size` freedoms. `halved` nests them in substructures."""

    def __init__(self, elements: Sequence[Element], size: int, halved: Callable[[Sequence[Element]], Nest]) -> None:
        self.size = size
        every = np.concatenate([element.freedoms for element in elements])
        self._meeting = np.bincount(every[every != HELD], minlength=size)
        self._numbers: dict[Hashable, int] = {}
        self._kinds: dict[int, _Kind] = {}
        self._matrices: dict[int, Array] = {}
        self._piece(halved(elements))
        self._steps = self._factorised()
        del self._numbers, self._kinds, self._matrices

    def _piece(self, part: Element | Nest) -> _Piece:
        if not isinstance(part, Element):
            return self._joined([self._piece(inner) for inner in part])
        kind = self._numbers.setdefault(id(part.matrix), len(self._numbers))
        self._matrices[kind] = part.matrix
        return _Piece(kind, part.freedoms, np.ones(len(part.freedoms), np.intp))

    def _joined(self, pieces: Sequence[_Piece]) -> _Piece:
        """Freedoms are ordered as they first appear, so that equal substructures get equal numbers."""
        every = np.concatenate([piece.freedoms for piece in pieces])
        freedoms, first, which = np.unique(every, return_index=True, return_inverse=True)
        meeting = np.bincount(which, np.concatenate([piece.elements for piece in pieces])).astype(np.intp)
        group = np.where(freedoms == HELD, 2, meeting < self._meeting[freedoms])  # inner, shared, held
        order = np.lexsort((first, group))
        inner, shared = (order[group[order] == number] for number in (0, 1))
        places = np.argsort(order)[which]
        signature = tuple(piece.kind for piece in pieces), places.tobytes(), len(inner), len(shared)
        kind = self._numbers.setdefault(signature, len(self._numbers))
        if kind not in self._kinds:
            by_piece = np.split(places, np.cumsum([len(piece.freedoms) for piece in pieces])[:-1])
            self._kinds[kind] = _Kind([(piece.kind, at) for piece, at in zip(pieces, by_piece, strict=True)], [], [])
        self._kinds[kind].inner.append(freedoms[inner])
        self._kinds[kind].shared.append(freedoms[shared])
        return _Piece(kind, freedoms[shared], meeting[shared])

    def _factorised(self) -> list[_Condensed]:
        """Parts come before the substructures that hold them. A condensed stiffness is dropped after its last use."""
        uses = Counter(part for kind in self._kinds.values() for part, _ in kind.parts)
        steps = []
        for number, (parts, inner, shared) in self._kinds.items():
            count = len(inner[0]) + len(shared[0])
            stiffness = np.zeros((count + 1, count + 1))  # the last row is for the held freedoms
            for part, places in parts:
                stiffness[np.ix_(places, places)] += self._matrices[part]
                uses[part] -= 1
                if not uses[part]:
                    del self._matrices[part]
            flexibility, transfer, self._matrices[number] = _condensed(stiffness[:count, :count], len(inner[0]))
            if len(flexibility):
                steps.append(_Condensed(np.array(inner), np.array(shared), flexibility, transfer))
        return steps

    def _reached(self, freedoms: Indices) -> list[Indices]:
        """For each kind, the substructures that hold any of these freedoms inside them."""
        is_reached = np.zeros(self.size, bool)
        is_reached[freedoms] = True
        reached = []
        for step in self._steps:
            reached.append(np.flatnonzero(is_reached[step.inner].any(axis=1)))
            is_reached[step.shared[reached[-1]]] = True
        return reached

    def solve_one(self, load: Array) -> Array:
        """The displacement of every freedom, under one load on each."""
        forces = load.copy()
        for step in self._steps:
            np.subtract.at(forces, step.shared.ravel(), (forces[step.inner] @ step.transfer).ravel())
        moves = np.zeros(self.size)
        for step in reversed(self._steps):
            moves[step.inner] = forces[step.inner] @ step.flexibility - moves[step.shared] @ step.transfer.T
        return moves

    def solve(self, loads: Sparse, wanted: Indices) -> Array:
        """The displacements [freedom, load] of the `wanted` freedoms, under loads [load, freedom]."""
        recovered = self._reached(wanted)
        in_use = sum(len(which) * step.inner.shape[1] for step, which in zip(self._steps, recovered, strict=True))
        at_once = int(np.clip(_NUMBERS_AT_ONCE // max(in_use, 1), 16, 128))
        displacements = np.empty((len(wanted), loads.shape[0]))
        for first in range(0, loads.shape[0], at_once):
            displacements[:, first : first + at_once] = self._solved(loads[first : first + at_once], wanted, recovered)
        return displacements

    def _solved(self, loads: Sparse, wanted: Indices, recovered: Sequence[Indices]) -> Array:
        """One array holds the forces, and then the displacements, of the substructures that take part."""
        loaded = self._reached(loads.indices.astype(np.intp))
        takes_part = np.zeros(self.size, bool)
        for step, *lists in zip(self._steps, loaded, recovered, strict=True):
            takes_part[step.inner[np.concatenate(lists)]] = True
        unused = np.count_nonzero(takes_part)
        row = np.where(takes_part, np.cumsum(takes_part) - 1, unused)
        count = loads.shape[0]
        work = np.zeros((unused + 1, count))
        entries = loads.tocoo()
        np.add.at(work, (row[entries.col], entries.row), entries.data)
        work[unused] = 0.0  # a load on a held freedom goes straight into its support
        for step, which in zip(self._steps, loaded, strict=True):
            if len(which):
                passed = step.transfer.T @ work[row[step.inner[which].T]].reshape(len(step.transfer), -1)
                for number, shared in enumerate(row[step.shared[which]]):
                    work[shared] -= passed[:, number * count : (number + 1) * count]
        for step, which, with_load in zip(self._steps[::-1], recovered[::-1], loaded[::-1], strict=True):
            if len(which):
                inner = row[step.inner[which].T]
                moves = -step.transfer @ work[row[step.shared[which].T]].reshape(-1, len(which) * count)
                moves = moves.reshape(*inner.shape, count)
                if (has_load := np.bincount(with_load, minlength=len(step.inner))[which] > 0).any():
                    forces = work[inner[:, has_load]]
                    moves[:, has_load] += (step.flexibility @ forces.reshape(len(forces), -1)).reshape(forces.shape)
                work[inner] = moves
        return np.asarray(work[row[wanted]])


def _condensed(stiffness: Array, inner: int) -> tuple[Array, Array, Array]:
    """The inverse of A, that times B, and the condensed stiffness C - B' A^-1 B; by Cholesky's factor L of A."""
    coupling, rest = stiffness[:inner, inner:], stiffness[inner:, inner:]
    if not inner:
        return stiffness[:0, :0], coupling, rest
    factor, failed = lapack.dpotrf(stiffness[:inner, :inner], lower=1)
    if failed:
        raise LinAlgError("the deck is a mechanism, or its equations are too ill-conditioned")
    lower = lapack.dpotri(factor, lower=1)[0]
    flexibility = lower + np.tril(lower, -1).T
    if not coupling.size:
        return flexibility, coupling.copy(), rest.copy()
    reduced = blas.dtrsm(1.0, factor, coupling, lower=1)
    condensed = rest - reduced.T @ reduced
    return flexibility, blas.dtrsm(1.0, factor, reduced, lower=1, trans_a=1, overwrite_b=1), condensed
