"""The sine series along the deck.

The cross-section's response varies smoothly with the logarithm of the wave number. So it is solved for about twenty
terms only and interpolated between them, which makes the number of terms nearly free.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array

_STENCIL = 6
_AS_CONSTANT = 0.1  # half-waves in the length, with which the constant term is solved: with none it could not stand
Stretch = tuple[float, float, float]  # from, to, intensity


class Weights(NamedTuple):
    """What each solved term (a sample) adds to the sum of the series. Each has shape (stations, loads, samples)."""

    displacement: Array
    normal: Array  # stresses that vary as sin kx
    shear: Array


class Series:
    """The terms sin(kx + phase) over a deck of `length` mm, and the sample of them that is solved.

    Each end is either pinned or a plane of symmetry. A rigid girder in that plane makes a clamped end.
    """

    def __init__(self, length: float, terms: int, exact: int, ratio: float, mirrors: tuple[bool, bool]) -> None:
        """The first `exact` terms are all solved, and after them terms about `ratio` apart."""
        exact += 2 * sum(mirrors)
        steps = max(math.ceil(math.log(terms / exact) / math.log(ratio)), _STENCIL)
        samples = np.array(sorted({*range(1, exact), *np.rint(np.geomspace(exact, terms, steps + 1))}), np.intp)
        self.length = length
        self.terms = terms
        self.k = (np.arange(1.0, terms + 1) - sum(mirrors) / 2) * (math.pi / length)
        self._phase = math.pi / 2 if mirrors[0] else 0.0
        self._waves = lru_cache(maxsize=256)(self._sine_and_cosine)  # most stations stay while a load moves
        self._norm = np.where(self.k > 0, 2, 1) / length
        solved_k = np.maximum(self.k, _AS_CONSTANT * math.pi / length)
        self.sampled_k = solved_k[samples - 1]
        lagrange = _lagrange(np.log(self.sampled_k), np.log(solved_k))
        shrink = self.sampled_k / solved_k[:, None]
        self._stress = lagrange * shrink  # stresses fall about as 1/k, displacements as 1/k^3
        self._displacement = self._stress * shrink * shrink

    def _sine_and_cosine(self, x: float) -> Array:
        angles = self.k * x + self._phase
        return np.array([np.sin(angles), np.cos(angles)])

    def _angles(self, x: Array) -> Array:
        """Shape (points, terms)."""
        return np.asarray(np.outer(x, self.k) + self._phase)

    def amplitudes(self, stretches: Sequence[Stretch]) -> Array:
        """The Fourier coefficients of loads along x; what is off the deck is left out. Shape (terms,)."""
        total = np.zeros(self.terms)
        for start, end, intensity in stretches:
            low = max(start, 0.0)
            high = min(end, self.length)
            if high > low:
                spread = np.sinc(self.k * ((high - low) / (2 * math.pi)))
                total += intensity * (high - low) * spread * np.sin(self.k * ((low + high) / 2) + self._phase)
        return np.asarray(total * self._norm)

    def weights(self, amplitudes: Array, girders: Array, stations: Array) -> Weights:
        """The weights that sum the series at `stations` along x, in mm.

        The loads are those with `amplitudes`, of shape (loads, terms), followed by a unit line load on each girder.
        """
        loads = np.concatenate([amplitudes, np.sin(self._angles(girders)) * self._norm])
        waves = np.array([self._waves(x) for x in stations.tolist()])
        sines, cosines = ((waves[:, kind, None] * loads).reshape(-1, self.terms) for kind in (0, 1))
        shape = (len(stations), len(loads), len(self.sampled_k))
        weights = Weights(
            (sines @ self._displacement).reshape(shape),
            (sines @ self._stress).reshape(shape),
            (cosines @ self._stress).reshape(shape),
        )
        if len(girders):
            kink, jump = self._tails(stations[:, None] - girders)
            images = 1 + (np.minimum(girders, self.length - girders) < 1e-6)  # at a mirror, the load meets its own
            for table, tail in zip(weights, (kink, kink, jump), strict=True):
                table[:, len(amplitudes) :, -1] += images * tail
        return weights

    def moving_weights(self, amplitudes: Array, stations: Array, *, displacement: bool) -> Array:
        """The weights of the displacements or the normal stresses alone, quick for very many loads.

        Shape (loads, stations, samples).
        """
        table = self._displacement if displacement else self._stress
        kernel = np.sin(self._angles(stations)).T[:, :, None] * table[:, None]
        weights = amplitudes @ kernel.reshape(self.terms, -1)
        return np.asarray(weights.reshape(len(amplitudes), len(stations), table.shape[1]))

    def _tails(self, distance: Array) -> tuple[Array, Array]:
        """The terms beyond the last for a line load, in closed form: they make the kink in moment and jump in shear."""
        from scipy.special import sici

        last = self.k[-1]
        cut = self.k[-1] + math.pi / (2 * self.length)
        rest = math.pi / 2 - sici(cut * abs(distance))[0]
        kink = last * last / math.pi * (np.cos(cut * distance) / cut - abs(distance) * rest)
        jump = -np.sign(distance) * last / math.pi * rest
        return kink, jump


def _lagrange(nodes: Array, points: Array) -> Array:
    """Lagrange's interpolation through the nodes nearest to each point. Shape (points, nodes)."""
    first = np.clip(np.searchsorted(nodes, points) - _STENCIL // 2, 0, len(nodes) - _STENCIL)
    stencil = first[:, None] + np.arange(_STENCIL)
    near = nodes[stencil]
    identity = np.eye(_STENCIL)
    factors = (points[:, None, None] - near[:, None, :]) / (near[:, :, None] - near[:, None, :] + identity)
    weights = np.zeros((len(points), len(nodes)))
    np.put_along_axis(weights, stencil, np.where(identity > 0, 1.0, factors).prod(axis=2), axis=1)
    return weights
