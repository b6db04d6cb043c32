"""What a wheel adds in the span of a longitudinal girder that it stands on. In N, mm and MPa.

The deck scale gives the moment in each span as the parabola that fits it best, and the shear as a straight line. Under
a wheel the true moment has a peak, and the shear a step. Both are as in a simple beam, and are added in closed form:

    M = t(a, x) less its own best parabola in x,  with t = a (L - x)/L for a wheel at a < x;
    V = -(1 - x/L) for a < x, and x/L for a > x.

A wheel on the girder counts in full. One beside it has the share that the girder takes of a load there, at mid-span.
That share counts as one force, which is on the safe side.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.polynomial import polyval
from scipy import sparse

from platecli.core.framing import Girder
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.girder.section import girder_section
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.surfaces import LoadBasis, Surfaces
from platecli.solvers.strip.rows import SeparableLoad

_LEAST_SHARE = 0.1  # a girder on a supported side carries next to nothing
_LEGENDRE = [Legendre.basis(order, (0, 1)).convert(kind=Polynomial) for order in range(3)]
# The moment in a simple beam of unit length under each of those as a load, integrated from its start.
_MOMENTS = [(load.integ(2)(1.0) * Polynomial([0, 1]) - load.integ(2)).integ() for load in _LEGENDRE]
# The integral of the best parabola to t, by powers [of a, of x].
_PARABOLA = sum(
    (2 * k + 1) * np.outer(np.pad(_MOMENTS[k].coef, (0, 2 - k)), np.pad(_LEGENDRE[k].coef, (0, 2 - k)))
    for k in range(3)
)


def best_parabola(at: Array, points: Array) -> Array:
    """The kernel [at, point] that projects a function onto its best parabola. Both are shares of the span."""
    return np.asarray(sum((2 * k + 1) * np.outer(term(at), term(points)) for k, term in enumerate(_LEGENDRE)))


def span_of(supports: Sequence[float], xs: Array) -> tuple[Indices, Array, Array]:
    """The number, the start and the length of the span round each x."""
    span = np.searchsorted(supports[1:-1], xs)
    return span, np.take(supports, span), np.diff(supports)[span]


def _integrals(supports: Sequence[float], stations: Array, points: Array) -> Array:
    """Of the added M at each station, and then of the added V, over the wheel's place: [point, function]."""
    _, start, length = span_of(supports, stations)
    x = (stations - start) / length
    a = np.clip((points[:, None] - start) / length, 0.0, 1.0)
    peak = np.where(a < x, (1 - x) * a**2, x * (1 - x - (1 - a) ** 2)) / 2
    parabola = polyval(a, _PARABOLA @ np.vander(x, 3, increasing=True).T, tensor=False)
    return np.hstack([(peak - parabola) * length**2, (x * a - np.minimum(a, x)) * length])


class InSpan:
    """The spans of one longitudinal girder. Its readings are the moment, the shear and the flange's stress."""

    def __init__(self, model: DeckModel, girder: Girder) -> None:
        self._mesh = mesh = model.mesh
        ends = model.end_shears(girder.at)
        carried = model.influence(sparse.csr_array(ends[0::2] - ends[1::2])).coefficients
        middles = np.convolve(mesh.stations, [0.5, 0.5], "valid")
        shares = np.einsum("sa,afs->fs", mesh.splines(middles), carried)
        start = min(girder.at, model.deck.width - 1.0)
        on_girder = mesh.across.work([(start, start + 1.0, 1.0)], np.zeros(1)) @ shares
        self._shares = shares / on_girder.clip(_LEAST_SHARE, 1.0)  # [function across, span]
        self._moduli = np.array([girder_section(model.deck, girder, x).bottom_modulus for x in middles.tolist()])

    def on_grid(self, stations: Array, rows: Sequence[SeparableLoad], xs: Array, ys: Array) -> Array:
        """The readings [x, y, station, component], with the rows moved by each x and each y."""
        mesh = self._mesh
        span = span_of(mesh.stations, stations)[0]
        basis = LoadBasis(partial(_integrals, mesh.stations, stations), mesh.along.length)
        total = np.zeros((len(xs), len(ys), 2, len(stations)))
        for row in rows:
            along = basis.work(row.along, xs).reshape(len(xs), 1, 2, -1)
            total += along * (mesh.across.work(row.across, ys) @ self._shares)[:, None, span]
        moment, shear = total.transpose(2, 0, 1, 3)
        return np.stack([moment, shear, moment / self._moduli[span]], axis=-1)

    def added_to(self, surfaces: Surfaces, station: float) -> Surfaces:
        """The deck scale's surfaces of the three readings at one station, with two more functions along the deck."""
        stations = np.array([station])
        (span,) = span_of(self._mesh.stations, stations)[0]
        readings = np.array([[1.0, 0.0, 1 / self._moduli[span]], [0.0, 1.0, 0.0]])

        def integrals(points: Array) -> Array:
            return np.hstack([surfaces.along.integrals(points), _integrals(self._mesh.stations, stations, points)])

        added = readings[:, None] * self._shares[:, [span]]
        along = LoadBasis(integrals, surfaces.along.length)
        return Surfaces(np.concatenate([surfaces.coefficients, added]), along, surfaces.across)
