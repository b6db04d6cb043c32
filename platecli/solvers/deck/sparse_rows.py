"""Sparse matrices [reading, freedom], in which the shell models hold their readings and their loads."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from platecli.solvers.numerics.arrays import Array, Indices, Sparse


def stacked(parts: Iterable[Sparse]) -> Sparse:
    """The rows of the parts, one part after another."""
    return sparse.csr_array(sparse.vstack(list(parts), "csr"))


def renumbered(rows: Sparse, size: int, numbers: Indices | None = None) -> Sparse:
    """The rows on a model of `size` freedoms, in which their freedoms have these `numbers`, or else come first."""
    columns = rows.indices if numbers is None else numbers[rows.indices]
    return sparse.csr_array((rows.data, columns, rows.indptr), shape=(rows.shape[0], size))


def freedoms_in(rows: Sparse) -> Indices:
    """The freedoms that any of the rows reads, in ascending order."""
    return np.unique(rows.indices).astype(np.intp)


def from_entries(entries: Iterable[tuple[Array, Indices, Indices]], shape: tuple[int, int]) -> Sparse:
    """The matrix of these values, rows and columns. Values in one place add."""
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def kron_sum(pairs: Iterable[tuple[Array, "Array | Sparse"]]) -> Sparse:
    """The sum of the Kronecker products of a matrix along a member and one across it."""
    first, *others = (sparse.kron(sparse.csr_array(along), sparse.csr_array(across), "csr") for along, across in pairs)
    return sparse.csr_array(sum(others, first))
