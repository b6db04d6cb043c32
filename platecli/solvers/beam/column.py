"""Bending of a stiffener with its plating while a global stress is held. In N, mm and MPa.

The global stress is in equilibrium by itself. So the section bends, with no further axial force, on what is left of
each part's strength in tension and in compression. z runs down, and sagging stretches the foot.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.loads import GlobalStress
from platecli.core.section import Block, Properties
from platecli.solvers.numerics.arrays import Array

BOW = 1 / 1000  # of the span (IACS UR S35)
_FIBRES = 16  # in each block
_CURVATURES = np.geomspace(1, 100, 24)  # over that at first yield


class Layer(NamedTuple):
    """A block, and the stress along the deck that bending may still add to it."""

    block: Block
    tension: float
    compression: float

    def mirrored(self) -> "Layer":
        """The layer that does in sagging what this one does in hogging."""
        return Layer(self.block, self.compression, self.tension)


class Moments(NamedTuple):
    """Both positive."""

    sagging: float
    hogging: float


class YieldCurve(NamedTuple):
    """The curvature that a moment leaves once it is taken off. It begins at first yield."""

    moment: Array
    plastic_curvature: Array


def layer(block: Block, stress: GlobalStress, strength: float, rho: float = 1.0) -> Layer:
    """By von Mises, sx may lie within sy/2 +- sqrt(f^2 - 3/4 sy^2 - 3 tau^2).

    A wall that buckles carries the global compression on the share `rho` of its width.
    """
    radius = math.sqrt(max(strength**2 - 0.75 * stress.y**2 - 3 * stress.shear**2, 0.0))
    tension = stress.y / 2 + radius - stress.x
    compression = min(stress.x / rho, stress.x) - stress.y / 2 + radius
    return Layer(block, max(tension, 0.0), max(compression, 0.0))


def yield_moments(layers: Sequence[Layer], elastic: Properties) -> Moments:
    """At which the first fibre uses up its layer's stress."""
    stiffness = layers[0].block.material.youngs_modulus * elastic.inertia

    def sagging(layers: Sequence[Layer]) -> float:
        curvatures = []
        for block, tension, compression in layers:
            for stress, distance in (
                (tension, block.bottom - elastic.centroid),
                (compression, elastic.centroid - block.top),
            ):
                if distance > 0:
                    curvatures.append(stress / (block.material.youngs_modulus * distance))
        return stiffness * min(curvatures)

    return Moments(sagging(layers), sagging([one.mirrored() for one in layers]))


def plastic_moments(layers: Sequence[Layer]) -> Moments:
    """With every fibre at its layer's stress. The layers must lie one below the other, or side by side."""
    return Moments(_plastic_sagging(layers), _plastic_sagging([one.mirrored() for one in layers]))


def _plastic_sagging(layers: Sequence[Layer]) -> float:
    """The neutral axis lies where the compression above it equals the tension below."""

    def force_and_moment(axis: float) -> tuple[float, float]:
        force = 0.0
        moment = 0.0
        for (width, top, bottom, _), tension, compression in layers:
            cut = min(max(axis, top), bottom)
            force += width * (tension * (bottom - cut) - compression * (cut - top))
            moment += width * (tension * (bottom**2 - cut**2) - compression * (cut**2 - top**2)) / 2
        return force, moment

    levels = sorted({level for one in layers for level in (one.block.top, one.block.bottom)})
    axis = float(np.interp(0.0, [-force_and_moment(level)[0] for level in levels], levels))
    return max(force_and_moment(axis)[1], 0.0)


def yield_curves(layers: Sequence[Layer], elastic: Properties) -> tuple[YieldCurve, YieldCurve]:
    """In sagging and in hogging, for plane sections of steel that does not harden."""
    first_yield = yield_moments(layers, elastic)
    stiffness = layers[0].block.material.youngs_modulus * elastic.inertia
    mirrored = [one.mirrored() for one in layers]
    return _yield_curve(layers, first_yield.sagging, stiffness), _yield_curve(mirrored, first_yield.hogging, stiffness)


def _yield_curve(layers: Sequence[Layer], first_yield: float, stiffness: float) -> YieldCurve:
    """For each curvature, bisection finds the neutral axis at which the fibres' forces cancel."""
    shares = (np.arange(_FIBRES) + 0.5) / _FIBRES
    depth = np.concatenate([block.top + shares * (block.bottom - block.top) for block, _, _ in layers])
    area, young, tension, compression = np.repeat(
        [(block.area / _FIBRES, block.material.youngs_modulus, *stresses) for block, *stresses in layers], _FIBRES, 0
    ).T
    curvature = first_yield / stiffness * _CURVATURES
    above = np.full(len(curvature), depth.min())
    below = np.full(len(curvature), depth.max())
    for _ in range(30):
        axis = (above + below) / 2
        forces = area * np.clip(young * curvature[:, None] * (depth - axis[:, None]), -compression, tension)
        pulls = forces.sum(axis=1) > 0
        above = np.where(pulls, axis, above)
        below = np.where(pulls, below, axis)
    moment = forces @ depth
    moment *= first_yield / moment[0]  # the fibres lack their own inertia
    is_rising = np.diff(moment, prepend=0.0) > 1e-5 * first_yield
    return YieldCurve(moment[is_rising], np.maximum(curvature - moment / stiffness, 0.0)[is_rising])
