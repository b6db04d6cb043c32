"""A plate by cross-section modes, w = sum of f_k(y) V_k(x) (section 5.2).

The modes make C and B diagonal. The book also drops what they leave off the diagonal of D, so that each mode is a
beam on its own. Here that uncoupled solution is the preconditioner of conjugate gradients, which restore the coupling.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded, eigh
from scipy.sparse.linalg import LinearOperator, cg

from platecli.core.deck import Deck, Interval
from platecli.core.errors import TooLargeError
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Edge
from platecli.solvers.numerics.arrays import Array, apart, distinct
from platecli.solvers.numerics.axis import Axis
from platecli.solvers.numerics.splines import Fine, graded

DEGREE = 5
MOST_FUNCTIONS = 500
_MOST_DENSE = 4000
_HOLDS = {Edge.PINNED: (0,), Edge.CLAMPED: (0, 1), Edge.SYMMETRIC: (1,), Edge.FREE: ()}  # value, slope
_TERMS = ((2, 2, 0, 0), (0, 0, 2, 2), (2, 0, 0, 2), (0, 2, 2, 0), (1, 1, 1, 1))  # derivatives along, then across
_MEMBRANE_TERMS = ((1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 0, 1), (0, 1, 1, 0))
_UNSTRESSED = GlobalStress()
_TOO_LARGE = "there are too many prints and spans to resolve; check a smaller part"


class Functions:
    """The splines along one side that its supports allow."""

    def __init__(self, knots: Array, ends: Sequence[Edge], supports: Sequence[float] = ()) -> None:
        self.axis = Axis(knots, supports, DEGREE)
        if self.axis.size > MOST_FUNCTIONS:
            raise TooLargeError(_TOO_LARGE)
        edges = [ends[0], *[Edge.PINNED] * len(supports), ends[1]]
        held = [
            node[derivative] for node, edge in zip(self.axis.nodes, edges, strict=True) for derivative in _HOLDS[edge]
        ]
        self._kept = np.setdiff1d(np.arange(self.axis.size), held)
        self.products = self.axis.products()[:, :, self._kept][..., self._kept]

    def __call__(self, points: Array, derivative: int = 0) -> Array:
        """A derivative of every function at points in mm. Shape (points, functions)."""
        return self.axis(points, derivative)[:, self._kept]

    def integral(self, start: float, end: float) -> Array:
        """The integral of every function from `start` to `end`: the work of a unit load there."""
        return self.axis.integral(start, end)[self._kept]

    def samples(self, start: float, end: float) -> Array:
        """Points at which to look for a peak. Those on a support lie just inside, as the curvature may jump there."""
        return distinct(np.clip(self.axis.samples(start, end), start + 1e-7, end - 1e-7))


class Solution(NamedTuple):
    """A Kirchhoff plate's deflection, as amplitudes of the products of functions along x and across."""

    deck: Deck
    along: Functions
    across: Functions
    amplitudes: Array

    def deflection(self, x: Array, y: Array) -> Array:
        """w in mm, downwards, on the grid x by y. Shape (x, y)."""
        return self.along(x) @ self.amplitudes @ self.across(y).T

    def moments(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """The moments mx, my and mxy in N mm / mm (eq. 5.50); sagging is positive. Each has shape (x, y)."""
        wxx, wyy, wxy = (self.along(x, i) @ self.amplitudes @ self.across(y, j).T for i, j in ((2, 0), (0, 2), (1, 1)))
        rigidity = self.deck.material.plate_rigidity(self.deck.thickness)
        nu = self.deck.material.poisson
        return -rigidity * (wxx + nu * wyy), -rigidity * (wyy + nu * wxx), -rigidity * (1 - nu) * wxy

    def bending(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """The bending stresses sx, sy and shear on the bottom surface, 6 m / t^2, in MPa."""
        sx, sy, shear = (6 / self.deck.thickness**2 * moment for moment in self.moments(x, y))
        return sx, sy, shear

    def stations(self, span: Interval) -> tuple[Array, Array]:
        """The x within a span, and the y, at which the search for a peak begins."""
        return self.along.samples(*span), self.across.samples(0.0, self.deck.width)


def _knots(deck: Deck, patches: Sequence[Patch], scale: float, *, along: bool) -> Array:
    """Knots through each print's edges, and fine at the supports: moments vary fast where one meets a free edge."""
    short = min(*deck.spans, deck.width)
    lines = deck.supports if along else (0.0, deck.width)
    corner = short / (100 if Edge.FREE in deck.edges else 8) * scale**2
    fine = [Fine(at, at, corner) for at in lines]
    for patch in patches:
        start, end = (patch.x0, patch.x1) if along else (patch.y0, patch.y1)
        other_side = patch.width if along else patch.length
        smallest = short / (20 if max(end - start, other_side) >= short else 400)
        size = max(min(end - start, other_side, short) / 3, smallest)
        fine += [Fine(at, at, size * scale) for at in (start, end)]
    marks = apart(lines, (stretch.start for stretch in fine), short / 1000)
    largest = max(short, max(np.diff(lines)) / 10) / 3 * scale
    return graded(marks, fine, 0.6 * scale, largest)


def modes(across: Functions) -> Array:
    """The cross-section modes f_k(y): the eigenvectors of B against C (eq. 5.40), the softest first.

    Shape (functions, modes).
    """
    mass = across.products[0, 0]
    bending = across.products[2, 2]
    shift = 100 / across.axis.knots[-1] ** 4  # inverted, so that the soft modes are the accurate ones
    return np.asarray(eigh(mass, bending + shift * mass)[1][:, ::-1])


def _functions(deck: Deck, knots_along: Array, knots_across: Array) -> tuple[Functions, Functions]:
    return Functions(knots_along, deck.edges[:2], deck.supports[1:-1]), Functions(knots_across, deck.edges[2:])


def _terms(deck: Deck, stress: GlobalStress, along: Functions, across: Functions) -> tuple[Array, Array]:
    """The stiffness as a sum of products: the terms of bending, and then those of the stress. Tension is left out.

    Returns the factors along and across, each of shape (terms, functions, functions).
    """
    nu = deck.material.poisson
    terms = (*_TERMS, *_MEMBRANE_TERMS) if stress.can_buckle else _TERMS
    bending = deck.material.plate_rigidity(deck.thickness) * np.array([1, 1, nu, nu, 2 * (1 - nu)])
    membrane = deck.thickness * np.array([min(stress.x, 0), min(stress.y, 0), stress.shear, stress.shear])
    weights = np.concatenate([bending, membrane])[: len(terms), None, None]
    lengthwise = np.array([along.products[term[:2]] for term in terms])
    crosswise = np.array([across.products[term[2:]] for term in terms])
    return weights * lengthwise, crosswise


def critical_factor(deck: Deck, stress: GlobalStress) -> float:
    """The multiple of a global stress at which the plate buckles elastically, as the eigenvalue of a Ritz model.

    The stress must be able to buckle it. A buckle is no shorter than the short side, so even knots resolve it.
    """
    size = min(max(deck.spans), deck.width) / 4
    along, across = _functions(deck, graded(deck.supports, [], 0.0, size), graded((0.0, deck.width), [], 0.0, size))
    count = along.products.shape[-1] * across.products.shape[-1]
    if count > _MOST_DENSE:
        raise TooLargeError(_TOO_LARGE)
    terms = list(zip(*_terms(deck, stress, along, across), strict=True))
    elastic = np.asarray(sum(np.kron(*factors) for factors in terms[: len(_TERMS)]))
    geometric = np.asarray(sum(np.kron(*factors) for factors in terms[len(_TERMS) :]))
    largest, _ = eigh(-geometric, elastic, subset_by_index=(count - 1, count - 1))
    return 1 / float(largest[0])


def solve(
    deck: Deck,
    patches: Sequence[Patch],
    scale: float = 1.0,
    *,
    stress: GlobalStress = _UNSTRESSED,
    coupled: bool = True,
) -> Solution:
    """The bending of a plate with any edges and spans under patches, in N and mm.

    It is to second order under a global `stress` in MPa, which must be below the critical one. `scale` multiplies the
    spacing of the knots. Without `coupled`, each mode is a beam on its own, as in the book.
    """
    knots_along = _knots(deck, patches, scale, along=True)
    knots_across = _knots(deck, patches, scale, along=False)
    along, across = _functions(deck, knots_along, knots_across)
    shapes = modes(across)
    lengthwise, crosswise = _terms(deck, stress, along, across)
    crosswise = shapes.T @ crosswise @ shapes
    loads = np.zeros((len(shapes), lengthwise.shape[1]))
    for patch in patches:
        on_modes = across.integral(patch.y0, patch.y1) @ shapes
        loads += patch.pressure * np.outer(on_modes, along.integral(patch.x0, patch.x1))
    beams = _beams(lengthwise[: len(_TERMS)], crosswise[: len(_TERMS)])
    uncoupled = partial(cho_solve_banded, (beams, True), check_finite=False)

    def forces(vector: Array) -> Array:
        by_term = crosswise @ vector.reshape(loads.shape) @ lengthwise.transpose(0, 2, 1)
        return np.asarray(by_term.sum(axis=0).ravel())

    amplitudes = uncoupled(loads.ravel())
    if coupled:
        stiffness = LinearOperator((loads.size, loads.size), forces, dtype=float)
        preconditioner = LinearOperator((loads.size, loads.size), uncoupled, dtype=float)
        amplitudes, unfinished = cg(stiffness, loads.ravel(), amplitudes, rtol=1e-9, maxiter=400, M=preconditioner)
        if unfinished:
            raise LinAlgError("the coupled modes do not converge")
    return Solution(deck, along, across, (shapes @ amplitudes.reshape(loads.shape)).T)


def _beams(lengthwise: Array, crosswise: Array) -> Array:
    """The Cholesky factor of E C V'''' - G D V'' + B V for every mode, end to end in one band."""
    offsets = range(min(DEGREE + 2, lengthwise.shape[1]))
    bands = np.array([np.pad(np.diagonal(lengthwise, -k, 1, 2), ((0, 0), (0, k))) for k in offsets])
    resistances = np.diagonal(crosswise, 0, 1, 2)
    by_mode = np.einsum("tm,btx->bmx", resistances, bands)
    return cholesky_banded(by_mode.reshape(len(bands), -1), lower=True)
