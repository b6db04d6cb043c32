"""Plane-stress von Mises plasticity with linear isotropic hardening, integrated through the thickness. In MPa.

Stresses are held as (p, d, t) = ((sx + sy)/2, (sx - sy)/2, txy), which makes elasticity and the yield function
diagonal; the strains that do work on them are (ex + ey, ex - ey, gxy). A shell point has six strains: those of its
mid-surface and its curvatures times its thickness. Arrays of them are [strain, line, point along].

In the compiled loops a number has the type of the strains, since any other would widen single precision to double.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from platecli.core.deck import Material
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.compiled import compiled

# Simpson's rule on 13 levels has both surfaces, and is exact for the plastic moment. Three more without any weight fill
# the processor's registers, which makes a loop over the levels twice as fast.
_LEVELS = np.pad(np.linspace(-0.5, 0.5, 13), (0, 3))
_MOMENTS = np.pad([1, *[4, 2] * 5, 4, 1], (0, 3)) / 36 * _LEVELS ** np.arange(3)[:, None]
_RULE = np.array([_LEVELS, *_MOMENTS[:2]])  # each level's z, and its weights in the mean and in the first moment
_MISES = np.array([1, 3, 3])  # the weights of p, d and t in the squared von Mises stress
_DIAGONALISE = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]])
_ON_THE_SURFACE = 1 + 1e-5  # a point that has just returned to the yield surface starts its next step as elastic

Triple = tuple[float, float, float]


class Steel(NamedTuple):
    """The steel of each point: its moduli of p and of d and t, and its slope of hardening against plastic strain."""

    bulk: Array
    shear: Array
    strength: Array
    hardening: Array

    @classmethod
    def of(cls, materials: Sequence[Material], points: int = 1, precision: DTypeLike = float) -> "Steel":
        """Of lines of these materials, each with so many points."""
        strength, young, poisson, slope = np.array([material[:4] for material in materials], float).T
        columns = young / (2 * (1 - poisson)), young / (2 * (1 + poisson)), strength, young * slope / (young - slope)
        return cls(*np.array(columns, precision).repeat(points, axis=1))

    @property
    def moduli(self) -> Array:
        """Those of p, d and t: [point, 3]."""
        return np.stack([self.bulk, self.shear, self.shear], axis=1)

    def hooke(self, points: slice) -> Array:
        """The elastic moduli of the six strains: [point, 6, 6]."""
        return np.kron(np.diag([1, 1 / 12]), _DIAGONALISE * self.moduli[points, None] @ _DIAGONALISE)

    def resultants(self, strains: Array) -> Array:
        """The mean stresses and their first moments, were the steel elastic."""
        return _respond_elastically(strains.reshape(6, -1), self)[0].reshape(strains.shape)


class History(NamedTuple):
    """The points that have yielded, with their three plastic strains and their rise of strength."""

    points: Indices
    layers: Array  # [row, 4, level]. Row 0 is virgin steel, and the points' rows follow it


VIRGIN = History(np.zeros(0, np.intp), np.zeros((1, 4, len(_LEVELS))))


class Response:
    """The shell at new strains, one step on from a history. `resultants` are the mean stresses and first moments."""

    def __init__(self, strains: Array, steel: Steel, history: History) -> None:
        self._steel = steel
        self._before = history = History(history.points, history.layers.astype(strains.dtype, copy=False))
        at_points = strains.reshape(6, -1)
        resultants, ratios = _respond_elastically(at_points, steel)
        self._ratios = ratios.reshape(strains.shape[1:])
        self.resultants = resultants.reshape(strains.shape)
        flows = ratios > _ON_THE_SURFACE**2
        rule = _RULE.astype(strains.dtype)
        rows = _recall(at_points, steel, rule, history, resultants, flows)
        self._flowing = np.flatnonzero(flows)
        self._rows = rows[self._flowing]
        returned = _flow(at_points, steel, rule, self._flowing, history.layers.take(self._rows, axis=0), resultants)
        self._stress, self._multiplier = returned[:, :3], returned[:, 3]

    @property
    def elastic_ratio(self) -> Array:
        """Each line's highest von Mises stress over its strength, were it elastic."""
        return np.asarray(np.sqrt(self._ratios.max(axis=1)))

    def history(self) -> History:
        """The history with this step's plastic flow."""
        if not len(self._flowing):
            return self._before
        points, layers = self._before
        is_new = self._rows == 0
        rows = np.where(is_new, len(points) + is_new.cumsum(), self._rows)
        layers = np.concatenate([layers, np.zeros((is_new.sum(), *layers.shape[1:]), layers.dtype)])
        _add_flow(self._stress, self._multiplier, self._steel.hardening[self._flowing], rows, layers)
        return History(np.concatenate([points, self._flowing[is_new]]), layers)

    def moduli(self) -> Array:
        """The consistent tangent (Simo and Taylor 1986), as [line, 6, 6, point along]."""
        multiplier, hardening = self._multiplier, self._steel.hardening[self._flowing, None]
        elastic = self._steel.moduli[self._flowing, :, None]
        softened = elastic / (1 + elastic * _MISES[:, None] * multiplier[:, None])
        normal = self._stress * _MISES[:, None]
        flow = softened * normal
        resistance = (normal * flow).sum(axis=1) + hardening * (_MISES @ self._stress**2) / (1 - hardening * multiplier)
        scaled = flow * np.divide(1, resistance, out=np.zeros_like(resistance), where=multiplier > 0)[:, None]
        by_level = softened[:, None] * np.eye(3)[..., None] - scaled[:, None] * flow[:, :, None]
        moments = (by_level.reshape(-1, len(_LEVELS)) @ _MOMENTS.T).reshape(-1, 3, 3, 3).transpose(3, 0, 1, 2)
        mean, first, second = _DIAGONALISE @ moments @ _DIAGONALISE
        count = np.size(self._ratios, 1)
        moduli = np.repeat(self._steel.hooke(slice(None, None, count))[..., None], count, axis=-1)
        lines, along = np.divmod(self._flowing, count)
        moduli[lines, :, :, along] = np.block([[mean, first], [first, second]])
        return moduli


def surface_stresses(path: Sequence[Array], material: Material) -> Array:
    """The stresses through the thickness of one point, at the end of a sequence of strains: [sx sy txy, level]."""
    steel = Steel.of([material])
    history = VIRGIN
    for strains in path:
        history = Response(strains, steel, history).history()
    middle, curvature = path[-1].reshape(2, 3, 1)
    elastic = _DIAGONALISE @ (middle + curvature * _LEVELS) - history.layers[:, :3].sum(axis=0)
    return np.asarray(_DIAGONALISE @ (steel.moduli.T * elastic))[:, _MOMENTS[0] > 0]


@compiled
def _squared_von_mises(p: float, d: float, t: float) -> float:
    deviatoric = d * d + t * t
    return p * p + deviatoric + deviatoric + deviatoric


@compiled
def _respond_elastically(strains: Array, steel: Steel) -> tuple[Array, Array]:
    """Hooke's law; and the squared ratio of the von Mises stress on the worse surface to the strength."""
    half, sixth = strains.dtype.type(1 / 2), strains.dtype.type(1 / 6)
    e, n, ratios = strains, np.empty_like(strains), np.empty_like(strains[0])
    for at in range(len(ratios)):
        k, g, limit = steel.bulk[at], steel.shear[at], steel.strength[at]
        p, d, t = k * (e[0, at] + e[1, at]), g * (e[0, at] - e[1, at]), g * e[2, at]
        dp, dd, dt = half * k * (e[3, at] + e[4, at]), half * g * (e[3, at] - e[4, at]), half * g * e[5, at]
        n[0, at], n[1, at], n[2, at] = p + d, p - d, t
        n[3, at], n[4, at], n[5, at] = sixth * (dp + dd), sixth * (dp - dd), sixth * dt
        top, bottom = _squared_von_mises(p - dp, d - dd, t - dt), _squared_von_mises(p + dp, d + dd, t + dt)
        ratios[at] = (top if top > bottom else bottom) / (limit * limit)
    return n, ratios


@compiled
def _diagonalised(e: Array) -> tuple[Triple, Triple]:
    """A point's strains on its mid-surface, and their gradient through its thickness."""
    return (e[0] + e[1], e[0] - e[1], e[2]), (e[3] + e[4], e[3] - e[4], e[5])


@compiled
def _trial(middle: Triple, gradient: Triple, z: float, plastic: Triple, bulk: float, shear: float) -> Triple:
    """The stress at the level z, if there is no further flow."""
    p = bulk * (middle[0] + z * gradient[0] - plastic[0])
    d = shear * (middle[1] + z * gradient[1] - plastic[1])
    t = shear * (middle[2] + z * gradient[2] - plastic[2])
    return p, d, t


@compiled
def _recall(
    strains: Array, steel: Steel, rule: Array, history: History, resultants: Array, flows: NDArray[np.bool_]
) -> Indices:
    """The resultants of the points that once yielded, if they now stay elastic; and whether they cannot.

    It returns each point's row in the history.
    """
    yielded, layers = history
    tolerance = strains.dtype.type(_ON_THE_SURFACE)
    rows = np.zeros(len(flows), np.intp)
    for index, at in enumerate(yielded, 1):
        rows[at] = index
        p_mean = d_mean = t_mean = p_moment = d_moment = t_moment = strains.dtype.type(0)
        middle, gradient = _diagonalised(strains[:, at])
        k, g, fy = steel.bulk[at], steel.shear[at], steel.strength[at]
        is_outside = False
        for level in range(rule.shape[1]):
            z, weight, lever = rule[0, level], rule[1, level], rule[2, level]
            plastic = layers[index, 0, level], layers[index, 1, level], layers[index, 2, level]
            p, d, t = _trial(middle, gradient, z, plastic, k, g)
            limit = tolerance * (fy + layers[index, 3, level])
            is_outside |= _squared_von_mises(p, d, t) > limit * limit
            p_mean, d_mean, t_mean = p_mean + weight * p, d_mean + weight * d, t_mean + weight * t
            p_moment, d_moment, t_moment = p_moment + lever * p, d_moment + lever * d, t_moment + lever * t
        flows[at] = is_outside
        n = resultants[:, at]
        n[0], n[1], n[2] = p_mean + d_mean, p_mean - d_mean, t_mean
        n[3], n[4], n[5] = p_moment + d_moment, p_moment - d_moment, t_moment
    return rows


@compiled
def _plastic_multiplier(mean: float, deviatoric: float, k: float, g: float, hardening: float, one: float) -> float:
    """Backward Euler: the root m of strength / von Mises - 1 + H m, which is nearly linear in m.

    `mean` is the trial stress's p^2 and `deviatoric` its 3 (d^2 + t^2), both over the squared strength. They shrink as
    1 / (1 + k m)^2 and 1 / (1 + g m)^2.
    """
    ratio = math.sqrt(mean + deviatoric)
    m = (ratio - one) / ((k * mean + g * deviatoric) / (mean + deviatoric) + hardening * ratio)
    for _ in range(2):
        a, b = one / (one + k * m), one / (one + g * m)
        first, second = mean * a * a, deviatoric * b * b
        inverse = one / math.sqrt(first + second)
        slope = (k * first * a + g * second * b) * inverse * inverse * inverse + hardening
        m -= (inverse - one + hardening * m) / slope
    return m


@compiled
def _flow(strains: Array, steel: Steel, rule: Array, flowing: Indices, layers: Array, resultants: Array) -> Array:
    """(p, d, t, multiplier) at each level of the points that flow, and their resultants."""
    zero, one, three, tolerance = np.array([0, 1, 3, _ON_THE_SURFACE], strains.dtype)
    returned = np.empty_like(layers)
    for index in range(len(flowing)):
        at = flowing[index]
        k, g, fy, hardening = steel.bulk[at], steel.shear[at], steel.strength[at], steel.hardening[at]
        middle, gradient = _diagonalised(strains[:, at])
        for level in range(rule.shape[1]):
            plastic = layers[index, 0, level], layers[index, 1, level], layers[index, 2, level]
            p, d, t = _trial(middle, gradient, rule[0, level], plastic, k, g)
            limit = fy + layers[index, 3, level]
            mean, deviatoric = p * p / (limit * limit), three * (d * d + t * t) / (limit * limit)
            m = _plastic_multiplier(mean, deviatoric, k, three * g, hardening, one)
            m = m if mean + deviatoric > tolerance * tolerance else zero
            returned[index, 0, level] = p / (one + k * m)
            returned[index, 1, level] = d / (one + three * g * m)
            returned[index, 2, level] = t / (one + three * g * m)
            returned[index, 3, level] = m
        for moment in range(2):
            p = d = t = zero
            for level in range(rule.shape[1]):
                p += rule[1 + moment, level] * returned[index, 0, level]
                d += rule[1 + moment, level] * returned[index, 1, level]
                t += rule[1 + moment, level] * returned[index, 2, level]
            n = resultants[3 * moment :, at]
            n[0], n[1], n[2] = p + d, p - d, t
    return returned


@compiled
def _add_flow(stress: Array, multiplier: Array, hardening: Array, rows: Indices, layers: Array) -> None:
    """The flow is normal to the yield surface, and the strength rises with the equivalent plastic strain."""
    for index, row in enumerate(rows):
        for level in range(layers.shape[2]):
            m = multiplier[index, level]
            p, d, t = stress[index, 0, level], stress[index, 1, level], stress[index, 2, level]
            layers[row, 0, level] += m * p
            layers[row, 1, level] += m * (d + d + d)
            layers[row, 2, level] += m * (t + t + t)
            layers[row, 3, level] += hardening[index] * m * math.sqrt(_squared_von_mises(p, d, t))
