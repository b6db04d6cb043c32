"""The set that a continuous beam keeps once its loads, standing or rolling, add no more. In N and mm.

Each section yields until the highest and the lowest moment that it ever meets lie on its yield curves. Those moments
are the elastic envelope plus a residual moment, which is linear between the supports. The residual moments at the
supports follow from compatibility: the plastic and the residual curvature together leave no kink there.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from platecli.core.section import Properties
from platecli.solvers.beam.column import Layer, yield_moments
from platecli.solvers.beam.continuous import Beam, effects, span_loads
from platecli.solvers.beam.span import StiffenerSpan
from platecli.solvers.numerics.arrays import Array

STATIONS = np.linspace(0, 1, 81)  # in each span
_BEYOND = 1e4  # past the end of a yield curve, a section is so many times softer than an elastic one
_MOST_ITERATIONS = 50
_FIBRES = 16  # in each block
_CURVATURES = np.geomspace(1, 100, 24)  # over that at first yield


class YieldCurve(NamedTuple):
    """The curvature that a moment leaves once it is taken off. It begins at first yield."""

    moment: Array
    plastic_curvature: Array


def yield_curves(layers: Sequence[Layer], elastic: Properties) -> tuple[YieldCurve, YieldCurve]:
    """The yield curves in sagging and in hogging, for plane sections of steel that does not harden."""
    first_yield = yield_moments(layers, elastic)
    stiffness = layers[0].block.material.youngs_modulus * elastic.inertia
    mirrored = [layer.mirrored() for layer in layers]
    return _yield_curve(layers, first_yield.sagging, stiffness), _yield_curve(mirrored, first_yield.hogging, stiffness)


def _yield_curve(layers: Sequence[Layer], first_yield: float, stiffness: float) -> YieldCurve:
    """At each curvature, the neutral axis lies where the fibres' forces cancel."""
    shares = (np.arange(_FIBRES) + 0.5) / _FIBRES
    depth = np.concatenate([block.top + shares * (block.bottom - block.top) for block, _, _ in layers])
    area, young, tension, compression = np.repeat(
        [(block.area / _FIBRES, block.material.youngs_modulus, *stresses) for block, *stresses in layers], _FIBRES, 0
    ).T
    curvature = first_yield / stiffness * _CURVATURES

    def forces(axis: Array, curvature: Array) -> Array:
        return np.asarray(area * np.clip(young * curvature[:, None] * (depth - axis[:, None]), -compression, tension))

    ends = depth.min(), depth.max()
    axis = find_root(lambda *at: forces(*at).sum(axis=1), ends, args=(curvature,), tolerances={"xrtol": 1e-9}).x
    moment = forces(axis, curvature) @ depth
    moment *= first_yield / moment[0]  # the fibres lack their own inertia
    is_rising = np.diff(moment, prepend=0.0) > 1e-5 * first_yield
    return YieldCurve(moment[is_rising], np.maximum(curvature - moment / stiffness, 0.0)[is_rising])


class Envelope(NamedTuple):
    """The highest and the lowest elastic moment [span, station] of a span and those beside it."""

    highest: Array
    lowest: Array


def spans_round(beam: Beam, span: int) -> range:
    """The spans that an envelope has."""
    return range(max(span - 1, 0), min(span + 2, len(beam.spans)))


def envelope_of(beam: Beam, span: int, passages: Iterable[tuple[Array, Array, Array]]) -> Envelope:
    """The envelope of passages, each given as the start, end and force [position, print] of prints along the beam."""

    def moments(prints: tuple[Array, Array, Array], number: int) -> Array:
        stations = np.broadcast_to(beam.spans[number] * STATIONS, (len(prints[0]), len(STATIONS)))
        return effects(span_loads(beam, number, *prints, spread=True), stations).moment

    every = np.concatenate([[moments(prints, number) for number in spans_round(beam, span)] for prints in passages], 1)
    return Envelope(every.max(axis=1), every.min(axis=1))


class Shakedown:
    """One span of a beam whose bending stiffness is `stiffness`.

    A span beside it that yields in sagging would lift it. That is not counted on: this span may be driven on first.
    """

    def __init__(self, beam: Beam, span: int, stiffness: float, curves: tuple[YieldCurve, YieldCurve]) -> None:
        spans = spans_round(beam, span)
        self._stiffness = stiffness
        self._curves = [self._extended(curve) for curve in curves]
        self._length = beam.spans[span]
        self._in_span = np.repeat([number == span for number in spans], len(STATIONS))
        trapezoid = np.r_[0.5, np.ones(len(STATIONS) - 2), 0.5] / (len(STATIONS) - 1)
        self._weights = np.concatenate([beam.spans[number] * trapezoid for number in spans])
        along = np.concatenate([number + STATIONS for number in spans])
        supports = [span + end for end, is_restrained in enumerate(beam.restrained(span)) if is_restrained]
        self._unit_moments = np.maximum(1 - abs(along - np.array(supports)[:, None]), 0.0)  # [support, station]

    @classmethod
    def of(cls, span: StiffenerSpan) -> "Shakedown":
        """The shakedown of a stiffener with its effective plating, under its global stress."""
        curves = yield_curves(span.section.layers, span.section.elastic)
        return cls(span.beam, span.number, span.bending_stiffness, curves)

    def _extended(self, curve: YieldCurve) -> YieldCurve:
        far = 100 * curve.moment[-1]
        moment = np.r_[curve.moment, curve.moment[-1] + far]
        return YieldCurve(moment, np.r_[curve.plastic_curvature, _BEYOND * far / self._stiffness])

    def _curvature(self, highest: Array, lowest: Array, at_supports: Array) -> Array:
        """The sum of the plastic and the residual curvature at each station."""
        residual = at_supports @ self._unit_moments
        sagging = np.where(self._in_span, np.interp(highest + residual, *self._curves[0]), 0.0)
        hogging = np.interp(-lowest - residual, *self._curves[1])
        return np.asarray(sagging - hogging + residual / self._stiffness)

    def _residual_moments(self, highest: Array, lowest: Array) -> Array:
        """The residual moments at the supports, by Newton's method. The kinks are the gradient of a convex energy."""
        count = len(self._unit_moments)
        nudge = 1e-7 * self._curves[0].moment[0]

        def kinks(at_supports: Array) -> Array:
            return np.asarray(self._unit_moments @ (self._weights * self._curvature(highest, lowest, at_supports)))

        def slope(share: float, start: Array, step: Array) -> float:
            return float(step @ kinks(start + share * step))

        moments = np.zeros(count)
        for _ in range(_MOST_ITERATIONS if count else 0):
            left = kinks(moments)
            flexibility = np.array([kinks(moments + nudge * unit) - left for unit in np.eye(count)]) / nudge
            step = -np.linalg.solve(flexibility, left)
            if abs(step).max() < 10 * nudge:
                break
            overshoots = slope(1.0, moments, step) > 0 > float(step @ left)
            moments = moments + step * (brentq(slope, 0.0, 1.0, (moments, step), 1e-6) if overshoots else 1.0)
        return moments

    def permanent_set(self, envelope: Envelope, factor: float = 1.0) -> float:
        """The largest set in the span, with the loads multiplied by a factor."""
        highest, lowest = (factor * moments.ravel() for moments in envelope)
        curvature = self._curvature(highest, lowest, self._residual_moments(highest, lowest))
        influence = self._length * np.minimum.outer(STATIONS, STATIONS) * (1 - np.maximum.outer(STATIONS, STATIONS))
        return float(abs(influence @ (self._weights * curvature)[self._in_span]).max())

    def limit_factor(self, envelope: Envelope, allowed: float) -> float:
        """The factor on the loads at which the set reaches what is allowed."""
        sagging = envelope.highest.ravel()[self._in_span].max() / self._curves[0].moment[0]
        low = 1 / max(sagging, -envelope.lowest.min() / self._curves[1].moment[0])
        while self.permanent_set(envelope, 1.4 * low) < allowed:
            low *= 1.4
        return float(brentq(lambda factor: self.permanent_set(envelope, factor) - allowed, low, 1.4 * low, rtol=1e-4))
