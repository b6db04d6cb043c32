"""Assembling a tensor-product tangent into a band, one direction at a time, and solving with it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import LinAlgError, lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from platecli.solvers.arrays import Array, Indices
from platecli.solvers.shell.section import GRADIENTS

LARGEST_BAND = 12_000_000  # numbers; an indefinite matrix needs four times as many
_ALONG = np.array([along for _, along, _ in GRADIENTS])
_COUNT = len(GRADIENTS)


class TooLargeError(Exception):
    pass


class Factors(NamedTuple):
    solve: Callable[[Array], Array]
    definite: bool


def _section_products(gradients: sparse.csr_array) -> tuple[sparse.csc_array, Indices, Indices]:
    """The operator from moduli [gradient, gradient, point] to [pair of unknowns, both orders along x]; the pairs."""
    entries, size = gradients.tocoo(), gradients.shape[1]
    points = gradients.shape[0] // _COUNT
    gradient, point = np.divmod(entries.row.astype(np.intp), points)
    order = np.lexsort((entries.col, point))
    gradient, point, unknown, value = gradient[order], point[order], entries.col[order], entries.data[order]
    key = point * size + unknown
    start = np.searchsorted(key, key)
    partners = np.searchsorted(point, point, side="right") - start
    first = np.repeat(np.arange(len(key)), partners)
    second = np.arange(len(first)) - np.repeat(np.cumsum(partners) - partners - start, partners)
    codes = unknown[first].astype(np.intp) * size + unknown[second]
    present = np.zeros(size * size, bool)
    present[codes] = True
    rows = (np.cumsum(present) - 1)[codes] * 9 + _ALONG[gradient[first]] * 3 + _ALONG[gradient[second]]
    columns = (gradient[first] * _COUNT + gradient[second]) * points + point[first]
    shape = (9 * int(present.sum()), _COUNT**2 * points)
    operator = sparse.csc_array((value[first] * value[second], (rows, columns)), shape=shape)
    return operator, *np.divmod(np.flatnonzero(present), size)


def _section_order(a: Indices, b: Indices, size: int) -> Indices:
    graph = sparse.csr_array((np.ones(len(a)), (a, b)), shape=(size, size))
    return np.asarray(reverse_cuthill_mckee((graph + graph.T).tocsr(), symmetric_mode=True), np.intp)


class Band:
    """`along` is [derivative, point, function] and `free` is [section unknown, function]."""

    def __init__(self, gradients: sparse.csr_array, along: Array, free: NDArray[np.bool_]) -> None:
        if free.size * min(12 * free.shape[1], 4 * free.shape[0]) > LARGEST_BAND:
            raise TooLargeError
        self._across, a, b = _section_products(gradients)
        reach = abs(along).sum(axis=0)
        i, j = np.nonzero(reach.T @ reach)
        self._along = (along[:, None][..., i] * along[None][..., j]).reshape(-1, len(i))
        grid = np.arange(free.size).reshape(free.shape)[_section_order(a, b, len(free))]
        options = []
        for order in (grid.ravel(), grid.T.ravel()):
            unknowns = order.compress(free.ravel()[order])
            number = np.full(free.shape, -1)
            number.ravel()[unknowns] = np.arange(len(unknowns))
            row, column = number[a][:, i], number[b][:, j]
            used = (row >= 0) & (column >= 0)
            options.append((int((abs(row - column) * used).max()), unknowns, row, column, used))
        self.width, self.unknowns, row, column, used = min(options, key=lambda option: option[0])
        self._length = len(self.unknowns) * (self.width + 1)
        if self._length > LARGEST_BAND:
            raise TooLargeError
        self._places = np.where(used, np.minimum(row, column) * (self.width + 1) + abs(row - column), self._length)

    def assemble(self, moduli: Array) -> Array:
        """The lower band in LAPACK's layout, from weighted moduli [gradient, gradient, section point, point along]."""
        pairs = (self._across @ moduli.reshape(-1, moduli.shape[-1])).reshape(-1, len(self._along))
        band = np.zeros(self._length + 1)
        band[self._places] = pairs @ self._along
        return band[:-1].reshape(-1, self.width + 1).T

    def factorise(self, moduli: Array) -> Factors:
        lower, info = lapack.dpbtrf(self.assemble(moduli), lower=1, overwrite_ab=1)
        if info == 0:
            return Factors(lambda right: lapack.dpbtrs(lower, right, lower=1)[0], True)
        width, lower = self.width, self.assemble(moduli)
        full = np.zeros((3 * width + 1, lower.shape[1]), order="F")
        full[2 * width :] = lower
        for offset in range(1, width + 1):
            full[2 * width - offset, offset:] = lower[offset, :-offset]
        factors, pivots, info = lapack.dgbtrf(full, width, width, overwrite_ab=1)
        if info:
            raise LinAlgError("the tangent is singular")
        return Factors(lambda right: lapack.dgbtrs(factors, width, width, right, pivots)[0], False)
