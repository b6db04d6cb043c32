"""Plane-stress von Mises plasticity with linear isotropic hardening, integrated through the thickness.

Stresses are held as (p, d, t) = ((sx + sy)/2, (sx - sy)/2, txy), which makes elasticity and the yield function
diagonal; the strains that do work on them are (ex + ey, ex - ey, gxy). A shell point has six strains: those of its
mid-surface and its curvatures times its thickness. The last axis of every array counts the points.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from platecli.core.deck import Material
from platecli.solvers.numerics.arrays import Array, Indices

# These are in single precision, so that every result has the precision of the strains.
LEVELS = np.linspace(-0.5, 0.5, 13, dtype="f")  # Simpson's rule has both surfaces, and is exact for the plastic moment
_MOMENTS = (np.array([1, *[4, 2] * 5, 4, 1]) / 36 * LEVELS ** np.arange(3)[:, None]).astype("f")
_MISES = np.array([1, 3, 3], "f")[:, None, None]  # the weights of p, d and t in the squared von Mises stress
DIAGONALISE = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]], "f")
_BOTH = np.kron(np.eye(2, dtype="f"), DIAGONALISE)
_UPPER = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
_ON_THE_SURFACE = 1 + 1e-6  # a point that has just returned to the yield surface starts its next step as elastic


def _section_tangent_map() -> Array:
    """From the three moments of each of a layer's six moduli to the 6 x 6 tangent in x and y."""
    table = np.zeros((2, 3, 2, 3, 6, 3))
    for index, (i, j) in enumerate(_UPPER):
        for row, column in np.ndindex(2, 2):
            table[row, i, column, j, index, row + column] = table[row, j, column, i, index, row + column] = 1
    return np.asarray(np.einsum("ia,jb,ijk->abk", _BOTH, _BOTH, table.reshape(6, 6, 18)).reshape(36, 18))


_TO_SECTION = _section_tangent_map()


class Steel(NamedTuple):
    """The steel of each point. `moduli` is [3, point]; `hardening` is the slope against plastic strain."""

    moduli: Array
    strength: Array
    hardening: Array

    @classmethod
    def of(cls, materials: Sequence[Material], index: Indices, precision: DTypeLike = float) -> "Steel":
        """The steel with the material at each `index`."""
        strength, young, poisson, slope = np.array([material[:4] for material in materials], precision).T.take(index, 1)
        shear = young / (2 * (1 + poisson))
        return cls(np.array([young / (2 * (1 - poisson)), shear, shear]), strength, young * slope / (young - slope))

    def at(self, points: Indices) -> "Steel":
        """The steel of some of its points."""
        return Steel(self.moduli.take(points, axis=1), self.strength[points], self.hardening[points])


class History(NamedTuple):
    """Of the points that have yielded: plastic strain [3, level, point] and the rise of strength [level, point]."""

    points: Indices
    plastic: Array
    hardened: Array

    def on(self, points: Indices) -> tuple[Array, Array]:
        """Spread over a sorted superset of its points."""
        if len(points) == len(self.points):
            return self.plastic, self.hardened
        plastic = np.zeros((3, len(LEVELS), len(points)), self.plastic.dtype)
        hardened = np.zeros_like(plastic[0])
        places = np.searchsorted(points, self.points)
        plastic[:, :, places], hardened[:, places] = self.plastic, self.hardened
        return plastic, hardened


VIRGIN = History(np.zeros(0, np.intp), np.zeros((3, len(LEVELS), 0), "f"), np.zeros((len(LEVELS), 0), "f"))


class Response(NamedTuple):
    """The response of all points of a shell, in MPa. The last two are computed only when they are called."""

    resultants: Array  # [6, point]: the mean stresses and their first moments, in x and y
    elastic_ratio: Array  # von Mises stress on the worse surface over the strength, were the point elastic
    history: Callable[[], History]
    tangent: Callable[[], Array]  # [6, 6, point]


def _squared(stress: Array) -> Array:
    return np.asarray(stress[0] ** 2 + 3 * (stress[1] ** 2 + stress[2] ** 2))


def plastic_multiplier(trial: Array, steel: Steel, strength: Array) -> Array:
    """Backward Euler: the root of strength / von Mises - 1 + H m, which is nearly linear in m."""
    bulk = steel.moduli[0]
    shear = 3 * steel.moduli[1]
    hardening = steel.hardening
    mean = (trial[0] / strength) ** 2
    deviatoric = 3 * (trial[1] ** 2 + trial[2] ** 2) / strength**2
    ratio = np.sqrt(np.maximum(mean + deviatoric, 1.0))
    elastic = ratio <= _ON_THE_SURFACE
    deviatoric += elastic  # keeps the arithmetic finite where the result is not used
    multiplier = (ratio - 1) / ((bulk * mean + shear * deviatoric) / (mean + deviatoric) + hardening * ratio)
    for _ in range(2):
        a, b = 1 / (1 + bulk * multiplier), 1 / (1 + shear * multiplier)
        first, second = mean * a * a, deviatoric * b * b
        total = first + second
        inverse = 1 / np.sqrt(total)
        slope = (bulk * first * a + shear * second * b) * inverse / total + hardening
        multiplier -= (inverse - 1 + hardening * multiplier) / slope
        np.maximum(multiplier, 0.0, out=multiplier)
    multiplier[elastic] = 0.0
    return np.asarray(multiplier)


def _layer_tangent(stress: Array, softening: Array, multiplier: Array, steel: Steel) -> Array:
    """The consistent tangent's upper triangle (Simo and Taylor 1986), as [6, level, point]."""
    moduli = steel.moduli[:, None] * softening
    normal = stress.astype(float) * _MISES
    flow = moduli * normal
    resistance = (normal * flow).sum(axis=0)
    if steel.hardening.any():
        resistance += steel.hardening * _squared(stress) / (1 - steel.hardening * multiplier)
    scaled = flow * ((multiplier > 0) / (-resistance - 1e-30))
    upper = np.empty((6, *multiplier.shape))
    upper[:3] = scaled * flow + moduli
    upper[3:5], upper[5] = scaled[0] * flow[1:], scaled[1] * flow[2]
    return upper


def layer_stresses(strains: Array, steel: Steel, plastic: Array, hardened: Array) -> tuple[Array, Array, Array]:
    """Stress [3, level, point] from diagonalised strains, the factor on each trial stress, and the multiplier."""
    trial = (strains[:3, None] + strains[3:, None] * LEVELS[:, None] - plastic) * steel.moduli[:, None]
    strength = steel.strength + hardened
    flowing = np.flatnonzero((_squared(trial) > strength * strength).any(axis=0))  # behind a rolling wheel, few are
    multiplier = np.zeros_like(strength)
    multiplier[:, flowing] = plastic_multiplier(trial.take(flowing, -1), steel.at(flowing), strength.take(flowing, -1))
    softening = 1 / (1 + steel.moduli[:, None] * _MISES * multiplier)
    return trial * softening, softening, multiplier


def elastic_resultants(strains: Array, steel: Steel) -> Array:
    """The mean stresses and their first moments [6, point] of a shell that does not yield, by Hooke's law."""
    diagonal = _BOTH @ strains
    return np.asarray(_BOTH @ np.concatenate([steel.moduli * diagonal[:3], steel.moduli * diagonal[3:] / 12]))


def respond(strains: Array, steel: Steel, history: History) -> Response:
    """The shell's resultants at new strains, one step on from a history.

    Only the points that yield, or once did, are integrated level by level.
    """
    diagonal = _BOTH @ strains
    mean = steel.moduli * diagonal[:3]
    bending = steel.moduli * diagonal[3:] / 2
    ratio = np.sqrt(np.maximum(_squared(mean + bending), _squared(mean - bending))) / steel.strength
    active = ratio > _ON_THE_SURFACE
    active[history.points] = True
    points = np.flatnonzero(active)
    local = steel.at(points)
    plastic, hardened = history.on(points)
    stress, softening, multiplier = layer_stresses(diagonal.take(points, axis=1), local, plastic, hardened)
    resultants = np.concatenate([mean, bending / 6])
    resultants[:, points] = (_MOMENTS[:2] @ stress).transpose(1, 0, 2).reshape(6, -1)

    def new_history() -> History:
        flow = multiplier * stress * _MISES
        return History(points, plastic + flow, hardened + local.hardening * multiplier * np.sqrt(_squared(stress)))

    def tangent() -> Array:
        moments = np.zeros((6, 3, len(ratio)))
        moments[:3, 0], moments[:3, 2] = steel.moduli, steel.moduli / 12
        moments[:, :, points] = _MOMENTS @ _layer_tangent(stress, softening, multiplier, local)
        return (_TO_SECTION @ moments.reshape(18, -1)).reshape(6, 6, -1)

    return Response(_BOTH @ resultants, ratio, new_history, tangent)


def surface_stresses(path: Sequence[Array], steel: Steel) -> Array:
    """The stresses through the thickness at the end of a sequence of strains: [sx sy txy, level, point]."""
    history = VIRGIN
    for strains in path[:-1]:
        history = respond(strains, steel, history).history()
    stress = layer_stresses(_BOTH @ path[-1], steel, *history.on(np.arange(len(steel.strength))))[0]
    return np.tensordot(DIAGONALISE, stress, 1)
