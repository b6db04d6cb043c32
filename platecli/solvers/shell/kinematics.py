"""Von Karman's strains of a shell model, and by virtual work its internal forces and tangent stiffness. In N and mm.

x runs along the deck, s across a wall, and w normal to it. A point of the cross-section is a line along the deck, so
arrays are [component, line, point along]. The six strains are those of the mid-surface and the curvatures times the
thickness:

    e_x = u,x + (sway v,x^2 + w,x^2) / 2      e_s = v,s + w,s^2 / 2      g = u,s + v,x + w,x w,s

`sway` is 1 where a web's movement in its own plane stretches the deck, and 0 for a bare plate.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.sparse import csr_array

from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.compiled import compiled
from platecli.solvers.shell.section import GRADIENTS

UX, US, VX, VS, WX, WS = range(6)  # the first six of the gradients; the three curvatures follow
_COUNT = len(GRADIENTS)
_ORDER_ALONG = tuple(along for _, along, _ in GRADIENTS)

Rows = tuple[Indices, Indices, Array]  # of a sparse operator: where each row starts, its columns and their factors
_AT_ONCE = 5  # entries of a row that are summed in one pass: a line's splines have so many unknowns


class Deformation(NamedTuple):
    strains: Array
    slopes: Array  # sway v,x and w,x and w,s

    @property
    def steepest(self) -> float:
        """The largest slope of a wall, out of its plane."""
        return float(max(self.slopes[1:].max(), -self.slopes[1:].min()))


class Couplings(NamedTuple):
    """Whether two section unknowns share a line, and whether two functions along x share a point."""

    across: NDArray[np.bool_]
    along: NDArray[np.bool_]


class Kinematics:
    """The operator `across` is [gradient and line, section unknown], and `along` is [derivative, point, function].

    A shape is [section unknown, function]. `weights` are the area or length that each line and point stands for.
    Strains and forces are computed in the given `precision`, and the tangent always in double.
    """

    def __init__(
        self, across: csr_array, along: Array, sway: float, weights: tuple[Array, Array], precision: DTypeLike = float
    ) -> None:
        areas, lengths = weights
        self._across = across
        self._sway = sway
        self._areas = areas
        self._derivatives = along
        self._weighted = along * lengths[:, None]
        gradient_of_entry = np.repeat(np.arange(across.shape[0]) // len(areas), np.diff(across.indptr))
        columns = 3 * across.indices + np.take(_ORDER_ALONG, gradient_of_entry)
        with_orders = csr_array((across.data, columns, across.indptr), (across.shape[0], 3 * across.shape[1]))
        self._to_lines = _padded(with_orders, precision)
        self._from_lines = _padded(csr_array(with_orders.T * np.tile(areas, _COUNT)), precision)
        self._to_points = along.reshape(-1, along.shape[-1]).T.astype(precision, order="C")
        self._from_points = self._weighted.reshape(-1, along.shape[-1]).astype(precision)
        self._no_strains = np.zeros((6, len(areas), len(lengths)), precision)

    def deformation(self, shape: Array, added: Array | None = None) -> Deformation:
        """That of a shape, with any strains that are `added` to its own."""
        _, lines, points = self._no_strains.shape
        derived = shape.astype(self._to_points.dtype) @ self._to_points
        gradients = _product(self._to_lines, derived.reshape(-1, points)).reshape(_COUNT, -1)
        strains, slopes = _deform(gradients, self._sway, (self._no_strains if added is None else added).reshape(6, -1))
        return Deformation(strains.reshape(6, lines, points), slopes.reshape(3, lines, points))

    def forces(self, resultants: Array, slopes: Array) -> Array:
        """The forces on the unknowns that balance the mean stresses and their first moments."""
        pulled = np.empty((_COUNT, slopes[0].size), slopes.dtype)
        _pull_back(resultants.reshape(6, -1), slopes.reshape(3, -1), pulled)
        loads = _product(self._from_lines, pulled.reshape(-1, slopes.shape[-1]))
        return np.asarray(loads.reshape(self._across.shape[1], -1) @ self._from_points, float)

    @cached_property
    def couplings(self) -> Couplings:
        starts, unknowns = self._across.indptr, self._across.indices
        lines = np.repeat(np.arange(len(starts) - 1) % len(self._areas), np.diff(starts))
        on_line = csr_array((np.ones(len(lines)), (lines, unknowns)))
        on_point = abs(self._derivatives).sum(axis=0)
        return Couplings((on_line.T @ on_line).toarray() > 0, on_point.T @ on_point > 0)

    def stiffness(self, moduli: Array, resultants: Array, slopes: Array) -> Array:
        """The tangent, from moduli [line, strain, strain, point].

        It is [pair of section unknowns, pair of functions], for the couplings in the upper triangle and all along x.
        """
        coupled = np.triu(self.couplings.across)
        pairs = np.where(coupled, coupled.cumsum().reshape(coupled.shape) - 1, -1)
        entries = np.zeros((coupled.sum(), self.couplings.along.sum()))
        products, reach = self._products
        rows = self._across.indptr.astype(np.intp), self._across.indices.astype(np.intp), self._across.data
        resultants, slopes = (values.swapaxes(0, 1).astype(float, order="C") for values in (resultants, slopes))
        _add_stiffness(rows, self._areas, moduli, resultants, slopes, self._sway, products, reach, pairs, entries)
        return entries.ravel()

    @cached_property
    def _products(self) -> tuple[Array, NDArray[np.uintp]]:
        """The products of two functions' derivatives, [order, order, point, pair]; and the pairs of each point."""
        i, j = np.nonzero(self.couplings.along)
        products = np.ascontiguousarray(self._weighted[:, None][..., i] * self._derivatives[None][..., j])
        acts = abs(products).sum(axis=(0, 1)) > 0
        return products, np.stack([acts.argmax(axis=1), len(i) - acts[:, ::-1].argmax(axis=1)]).astype(np.uintp)


def _padded(operator: csr_array, precision: DTypeLike) -> Rows:
    """The operator with zeros that fill each row to a whole number of passes."""
    counts = np.diff(operator.indptr)
    starts = _AT_ONCE * np.cumsum([0, *np.maximum(-(-counts // _AT_ONCE), 1)])
    places = np.arange(operator.nnz) + np.repeat(starts[:-1] - operator.indptr[:-1], counts)
    columns, factors = np.zeros(starts[-1], np.intp), np.zeros(starts[-1], precision)
    columns[places], factors[places] = operator.indices, operator.data
    return starts, columns, factors


@compiled
def _product(operator: Rows, dense: Array) -> Array:
    """A padded operator times a matrix. The matrix's rows are short, so each pass takes five of them."""
    starts, columns, factors = operator
    product = np.zeros((len(starts) - 1, dense.shape[1]), dense.dtype)
    for row in range(len(product)):
        for first in range(starts[row], starts[row + 1], _AT_ONCE):
            a, b, c, d, e = (
                columns[first],
                columns[first + 1],
                columns[first + 2],
                columns[first + 3],
                columns[first + 4],
            )
            fa, fb, fc, fd, fe = (
                factors[first],
                factors[first + 1],
                factors[first + 2],
                factors[first + 3],
                factors[first + 4],
            )
            for at in range(dense.shape[1]):
                product[row, at] += (
                    fa * dense[a, at] + fb * dense[b, at] + fc * dense[c, at] + fd * dense[d, at] + fe * dense[e, at]
                )
    return product


@compiled
def _deform(gradients: Array, sway: float, added: Array) -> tuple[Array, Array]:
    """The strains and the slopes at all points."""
    strains, slopes = np.empty_like(added), np.empty_like(added[:3])
    half, sway = added.dtype.type(0.5), added.dtype.type(sway)
    for point in range(added.shape[1]):
        v_x, w_x, w_s = gradients[VX, point], gradients[WX, point], gradients[WS, point]
        strains[0, point] = added[0, point] + gradients[UX, point] + half * (sway * v_x * v_x + w_x * w_x)
        strains[1, point] = added[1, point] + gradients[VS, point] + half * w_s * w_s
        strains[2, point] = added[2, point] + gradients[US, point] + v_x + w_x * w_s
        slopes[0, point] = sway * v_x
        slopes[1, point] = w_x
        slopes[2, point] = w_s
    for curvature in range(3, 6):
        for point in range(added.shape[1]):
            strains[curvature, point] = added[curvature, point] + gradients[3 + curvature, point]
    return strains, slopes


@compiled
def _pull_back(conjugates: Array, slopes: Array, pulled: Array) -> None:
    """From what works on the six strains of each point to what works on its nine gradients."""
    for point in range(slopes.shape[1]):
        along, across, shear = conjugates[0, point], conjugates[1, point], conjugates[2, point]
        v_x, w_x, w_s = slopes[0, point], slopes[1, point], slopes[2, point]
        pulled[UX, point] = along
        pulled[US, point] = shear
        pulled[VX, point] = shear + v_x * along
        pulled[VS, point] = across
        pulled[WX, point] = w_x * along + w_s * shear
        pulled[WS, point] = w_s * across + w_x * shear
    for curvature in range(3, 6):
        for point in range(slopes.shape[1]):
            pulled[3 + curvature, point] = conjugates[curvature, point]


@compiled
def _line_tangent(moduli: Array, resultants: Array, slopes: Array, sway: float, tangent: Array) -> None:
    """The second derivatives of a line's energy by its gradients: those of the material, and those of the stresses."""
    count = slopes.shape[1]
    half = np.empty((6, _COUNT, count))
    column = np.empty((6, count))
    for strain in range(6):
        _pull_back(moduli[strain], slopes, half[strain])
    for gradient in range(_COUNT):
        for strain in range(6):
            for point in range(count):
                column[strain, point] = half[strain, gradient, point]
        _pull_back(column, slopes, tangent[gradient])
    for point in range(count):
        tangent[VX, VX, point] += sway * resultants[0, point]
        tangent[WX, WX, point] += resultants[0, point]
        tangent[WS, WS, point] += resultants[1, point]
        tangent[WX, WS, point] += resultants[2, point]
        tangent[WS, WX, point] += resultants[2, point]


@compiled
def _add_stiffness(
    rows: Rows,
    areas: Array,
    moduli: Array,
    resultants: Array,
    slopes: Array,
    sway: float,
    products: Array,
    reach: NDArray[np.uintp],
    pairs: Indices,
    entries: Array,
) -> None:
    """Each two gradients of a line are integrated along it, and then spread over the unknowns that they have."""
    starts, unknowns, factors = rows
    lines, _, count = slopes.shape
    tangent = np.empty((_COUNT, _COUNT, count))
    integral = np.empty(entries.shape[1])
    for line in range(lines):
        _line_tangent(moduli[line], resultants[line], slopes[line], sway, tangent)
        for first in range(_COUNT):
            for second in range(_COUNT):
                product = products[_ORDER_ALONG[first], _ORDER_ALONG[second]]
                integral.fill(0.0)
                acts = False
                for point in range(count):
                    modulus = areas[line] * tangent[first, second, point]
                    if modulus != 0:
                        acts = True
                        for pair in range(reach[0, point], reach[1, point]):
                            integral[pair] += modulus * product[point, pair]
                if not acts:
                    continue
                for a in range(starts[first * lines + line], starts[first * lines + line + 1]):
                    for b in range(starts[second * lines + line], starts[second * lines + line + 1]):
                        row, factor = pairs[unknowns[a], unknowns[b]], factors[a] * factors[b]
                        if row >= 0:
                            for pair in range(len(integral)):
                                entries[row, pair] += factor * integral[pair]
