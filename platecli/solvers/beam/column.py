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

BOW = 1 / 1000  # of the span (IACS UR S35)


class Layer(NamedTuple):
    """A block, and the stress along the deck that bending may still add to it."""

    block: Block
    tension: float
    compression: float

    def mirrored(self) -> "Layer":
        """The layer that does in sagging what this one does in hogging."""
        return Layer(self.block, self.compression, self.tension)


class Moments(NamedTuple):
    """A sagging and a hogging moment, both positive."""

    sagging: float
    hogging: float


def layer(block: Block, stress: GlobalStress, strength: float, rho: float = 1.0) -> Layer:
    """A block under a global stress. By von Mises, sx may lie within sy/2 +- sqrt(f^2 - 3/4 sy^2 - 3 tau^2).

    A wall that buckles carries the global compression on the share `rho` of its width.
    """
    radius = math.sqrt(max(strength**2 - 0.75 * stress.y**2 - 3 * stress.shear**2, 0.0))
    tension = stress.y / 2 + radius - stress.x
    compression = min(stress.x / rho, stress.x) - stress.y / 2 + radius
    return Layer(block, max(tension, 0.0), max(compression, 0.0))


def yield_moments(layers: Sequence[Layer], elastic: Properties) -> Moments:
    """The moments at which the first fibre uses up its layer's stress."""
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

    return Moments(sagging(layers), sagging([layer.mirrored() for layer in layers]))


def first_yield_moments(layers: Sequence[Layer], in_span: Properties, over_support: Properties) -> Moments:
    """The moments at first yield of a continuous beam, which sags in its span and hogs over a support."""
    return Moments(yield_moments(layers, in_span).sagging, yield_moments(layers, over_support).hogging)


def plastic_moments(layers: Sequence[Layer]) -> Moments:
    """The moments with every fibre at its layer's stress. The layers lie one below the other, or side by side."""
    return Moments(_plastic_sagging(layers), _plastic_sagging([layer.mirrored() for layer in layers]))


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

    levels = sorted({level for layer in layers for level in (layer.block.top, layer.block.bottom)})
    axis = float(np.interp(0.0, [-force_and_moment(level)[0] for level in levels], levels))
    return max(force_and_moment(axis)[1], 0.0)
