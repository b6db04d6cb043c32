"""Assembling a tensor-product tangent, one direction at a time."""

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from platecli.core.errors import TooLargeError
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.cholesky import Factors, Pattern, fronts_of
from platecli.solvers.shell.mesh import mesh_of
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.section import GRADIENTS

MOST_UNKNOWNS, MOST_NUMBERS = 40_000, 20_000_000  # the second are those of the factors
_ALONG = np.array([along for _, along, _ in GRADIENTS])
_COUNT = len(GRADIENTS)
_TOO_LARGE = "the shell model would be too large; check a narrower part, fewer spans or fewer prints"


def check_size(problem: Problem, scale: float) -> None:
    """Refuse a model that would be too large, before any coarser one is solved."""
    if mesh_of(problem, scale).free.size > MOST_UNKNOWNS:
        raise TooLargeError(_TOO_LARGE)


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


class Tangent:
    """`along` is [derivative, point, function] and `free` is [section unknown, function].

    A held unknown keeps its place, with a unit diagonal, so that every block has the same size.
    """

    def __init__(self, gradients: sparse.csr_array, along: Array, free: NDArray[np.bool_]) -> None:
        if free.size > MOST_UNKNOWNS:
            raise TooLargeError(_TOO_LARGE)
        self._across, a, b = _section_products(gradients)
        size, reach = free.shape[1], abs(along).sum(axis=0)
        i, j = np.nonzero(reach.T @ reach)
        self._along = (along[:, None][..., i] * along[None][..., j]).reshape(-1, len(i))
        fronts = fronts_of(a, b, size)
        if sum(len(pivots) * (len(pivots) + len(boundary)) for pivots, boundary, _ in fronts) * size**2 > MOST_NUMBERS:
            raise TooLargeError(_TOO_LARGE)
        self._pattern = Pattern(fronts, a, b, i, j, size)
        self._held = np.flatnonzero(~(free[a][:, i] & free[b][:, j]))
        self._units = ((a == b)[:, None] & (i == j)).ravel()[self._held]

    def factorise(self, moduli: Array, precision: DTypeLike = np.float32) -> Factors:
        """The factorised tangent stiffness, from weighted moduli [gradient, gradient, section point, point along]."""
        entries = (self._across @ moduli.reshape(-1, moduli.shape[-1])).reshape(-1, len(self._along)) @ self._along
        entries.ravel()[self._held] = self._units
        return self._pattern.factorise(entries, precision)
