"""Von Karman's strains of a shell model, and by virtual work its internal forces and tangent stiffness. In N and mm.

x runs along the deck, s across a wall, and w normal to it. A point of the cross-section is a line along the deck, so
arrays are [line, component, point along]. The six strains are those of the mid-surface and the curvatures times the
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

Rows = tuple[Indices, Indices, Array]  # of a sparse operator: where each row starts, its unknowns and their factors


class Deformation(NamedTuple):
    strains: Array
    slopes: Array  # sway v,x and w,x and w,s

    @property
    def steepest(self) -> float:
        """The largest slope of a wall, out of its plane."""
        return float(max(self.slopes[:, 1:].max(), -self.slopes[:, 1:].min()))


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
        self._rows = across.indptr.astype(np.intp), across.indices.astype(np.intp), across.data.astype(precision)
        self._to_points = along.reshape(-1, along.shape[-1]).T.astype(precision, order="C")
        self._from_points = self._weighted.reshape(-1, along.shape[-1]).astype(precision)
        self._no_strains = np.zeros((len(areas), 6, len(lengths)), precision)

    def deformation(self, shape: Array, added: Array | None = None) -> Deformation:
        """That of a shape, with any strains that are `added` to its own."""
        derived = (shape.astype(self._to_points.dtype) @ self._to_points).reshape(len(shape), 3, -1)
        strains, slopes = np.empty_like(self._no_strains), np.empty_like(self._no_strains[:, :3])
        _deform(self._rows, derived, self._sway, self._no_strains if added is None else added, strains, slopes)
        return Deformation(strains, slopes)

    def forces(self, resultants: Array, slopes: Array) -> Array:
        """The forces on the unknowns that balance the mean stresses and their first moments."""
        loads = np.zeros((self._across.shape[1], 3, slopes.shape[-1]), slopes.dtype)
        _add_forces(self._rows, self._areas.astype(loads.dtype), resultants, slopes, loads)
        return np.asarray(loads.reshape(len(loads), -1) @ self._from_points, float)

    @cached_property
    def couplings(self) -> Couplings:
        starts, unknowns, _ = self._rows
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
        rows, resultants, slopes = (*self._rows[:2], self._across.data), resultants.astype(float), slopes.astype(float)
        _add_stiffness(rows, self._areas, moduli, resultants, slopes, self._sway, products, reach, pairs, entries)
        return entries.ravel()

    @cached_property
    def _products(self) -> tuple[Array, NDArray[np.uintp]]:
        """The products of two functions' derivatives, [order, order, point, pair]; and the pairs of each point."""
        i, j = np.nonzero(self.couplings.along)
        products = np.ascontiguousarray(self._weighted[:, None][..., i] * self._derivatives[None][..., j])
        acts = abs(products).sum(axis=(0, 1)) > 0
        return products, np.stack([acts.argmax(axis=1), len(i) - acts[:, ::-1].argmax(axis=1)]).astype(np.uintp)


@compiled
def _deform(
    rows: Rows,
    derived: Array,
    sway: float,
    added: Array,
    strains: Array,
    slopes: Array,
) -> None:
    starts, unknowns, factors = rows
    lines, _, count = strains.shape
    gradients = np.empty((_COUNT, count), strains.dtype)
    half, sway = strains.dtype.type(0.5), strains.dtype.type(sway)
    for line in range(lines):
        gradients.fill(0.0)
        for gradient in range(_COUNT):
            order = _ORDER_ALONG[gradient]
            for entry in range(starts[gradient * lines + line], starts[gradient * lines + line + 1]):
                unknown, factor = unknowns[entry], factors[entry]
                for point in range(count):
                    gradients[gradient, point] += factor * derived[unknown, order, point]
        for point in range(count):
            v_x, w_x, w_s = gradients[VX, point], gradients[WX, point], gradients[WS, point]
            strains[line, 0, point] = (
                added[line, 0, point] + gradients[UX, point] + half * (sway * v_x * v_x + w_x * w_x)
            )
            strains[line, 1, point] = added[line, 1, point] + gradients[VS, point] + half * w_s * w_s
            strains[line, 2, point] = added[line, 2, point] + gradients[US, point] + v_x + w_x * w_s
            slopes[line, 0, point] = sway * v_x
            slopes[line, 1, point] = w_x
            slopes[line, 2, point] = w_s
        for curvature in range(3, 6):
            for point in range(count):
                strains[line, curvature, point] = added[line, curvature, point] + gradients[3 + curvature, point]


@compiled
def _pull_back(conjugates: Array, slopes: Array, pulled: Array) -> None:
    """From what works on the six strains of a line to what works on its nine gradients."""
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
def _add_forces(rows: Rows, areas: Array, resultants: Array, slopes: Array, loads: Array) -> None:
    starts, unknowns, factors = rows
    lines, _, count = slopes.shape
    pulled = np.empty((_COUNT, count), loads.dtype)
    for line in range(lines):
        _pull_back(resultants[line], slopes[line], pulled)
        for gradient in range(_COUNT):
            order = _ORDER_ALONG[gradient]
            for entry in range(starts[gradient * lines + line], starts[gradient * lines + line + 1]):
                unknown, factor = unknowns[entry], areas[line] * factors[entry]
                for point in range(count):
                    loads[unknown, order, point] += factor * pulled[gradient, point]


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
