"""The sine series along the deck.

The cross-section's response varies smoothly with the logarithm of the wave number. So it is solved for about twenty
terms only and interpolated between them, which makes the number of terms nearly free.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.solvers.arrays import Array

_STENCIL = 6
Stretch = tuple[float, float, float]  # from, to, intensity


class Weights(NamedTuple):
    """What each solved term (a sample) adds to the sum of the series. Each has shape (stations, loads, samples)."""

    displacement: Array
    normal: Array  # stresses that vary as sin kx
    shear: Array


class Series:
    """The terms sin kx over a deck of `length` mm with pinned ends, and the sample of them that is solved."""

    def __init__(self, length: float, terms: int, exact: int, ratio: float) -> None:
        """The first `exact` terms are all solved, and after them terms about `ratio` apart."""
        steps = max(math.ceil(math.log(terms / exact) / math.log(ratio)), _STENCIL)
        samples = np.array(sorted({*range(1, exact), *np.rint(np.geomspace(exact, terms, steps + 1))}))
        self.length = length
        self.terms = terms
        self.k = np.arange(1.0, terms + 1) * (math.pi / length)
        self.sampled_k = samples * (math.pi / length)
        lagrange = _lagrange(np.log(self.sampled_k), np.log(self.k))
        shrink = self.sampled_k / self.k[:, None]
        self._stress = lagrange * shrink  # stresses fall about as 1/k, displacements as 1/k^3
        self._displacement = self._stress * shrink * shrink

    def amplitudes(self, stretches: Sequence[Stretch]) -> Array:
        """The Fourier sine coefficients of loads along x; what is off the deck is left out. Shape (terms,)."""
        total = np.zeros(self.terms)
        for start, end, intensity in stretches:
            low = max(start, 0.0)
            high = min(end, self.length)
            if high > low:
                total += intensity * np.sin(self.k * ((low + high) / 2)) * np.sin(self.k * ((high - low) / 2))
        result: Array = total * (4 / self.length) / self.k
        return result

    def weights(self, amplitudes: Array, girders: Array, stations: Array) -> Weights:
        """The weights that sum the series at `stations` along x, in mm.

        The loads are those with `amplitudes`, of shape (loads, terms), followed by a unit line load on each girder.
        """
        loads = np.concatenate([amplitudes, np.sin(np.outer(girders, self.k)) * (2 / self.length)])
        phase = np.outer(stations, self.k)
        sines, cosines = ((wave(phase)[:, None] * loads).reshape(-1, self.terms) for wave in (np.sin, np.cos))
        shape = (len(stations), len(loads), len(self.sampled_k))
        weights = Weights(
            (sines @ self._displacement).reshape(shape),
            (sines @ self._stress).reshape(shape),
            (cosines @ self._stress).reshape(shape),
        )
        if len(girders):
            kink, jump = self._tails(stations[:, None] - girders)
            for table, tail in zip(weights, (kink, kink, jump), strict=True):
                table[:, len(amplitudes) :, -1] += tail
        return weights

    def moving_weights(self, amplitudes: Array, stations: Array, *, displacement: bool) -> Array:
        """The weights of the displacements or the normal stresses alone, quick for very many loads.

        Shape (loads, stations, samples).
        """
        table = self._displacement if displacement else self._stress
        kernel = np.sin(np.outer(self.k, stations))[:, :, None] * table[:, None]
        weights = amplitudes @ kernel.reshape(self.terms, -1)
        return np.asarray(weights.reshape(len(amplitudes), len(stations), table.shape[1]))

    def _tails(self, distance: Array) -> tuple[Array, Array]:
        """The terms beyond the last for a line load, in closed form: they make the kink in moment and jump in shear."""
        from scipy.special import sici

        last = self.k[-1]
        cut = self.k[-1] + self.k[0] / 2
        rest = math.pi / 2 - sici(cut * abs(distance))[0]
        kink = last * last / math.pi * (np.cos(cut * distance) / cut - abs(distance) * rest)
        jump = -np.sign(distance) * last / math.pi * rest
        return kink, jump


def _lagrange(nodes: Array, points: Array) -> Array:
    """Lagrange's interpolation through the nodes nearest to each point. Shape (points, nodes)."""
    first = np.clip(np.searchsorted(nodes, points) - _STENCIL // 2, 0, len(nodes) - _STENCIL)
    stencil = first[:, None] + np.arange(_STENCIL)
    near = nodes[stencil]
    own = np.eye(_STENCIL)
    factors = (points[:, None, None] - near[:, None, :]) / (near[:, :, None] - near[:, None, :] + own)
    weights = np.zeros((len(points), len(nodes)))
    np.put_along_axis(weights, stencil, np.where(own > 0, 1.0, factors).prod(axis=2), axis=1)
    return weights
