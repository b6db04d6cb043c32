"""The influence surface of any reading of the strips, by Betti's theorem. In N, mm and MPa."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.element import KINDS, SX
from platecli.solvers.strip.model import StripModel


class Addend(NamedTuple):
    """A part of a reading: the components at the points of one strip, at one x, each with a weight."""

    x: float
    strip: int
    weights: Array  # [component, point]


class Adjoint:
    """Surfaces as their means in the cells between the edges `xs` and `ys`, which may lie beyond the model.

    They leave out the kink in moment at a print's edge, so they serve to place loads and not to check them.
    """

    def __init__(self, model: StripModel, xs: Array, ys: Array) -> None:
        from platecli.solvers.strip.plate_loads import plate_loads

        self._model = model
        series = model.series
        cells = zip(xs[:-1].tolist(), xs[1:].tolist(), strict=True)
        self._amplitudes = np.array([series.amplitudes([(start, end, 1 / (end - start))]) for start, end in cells])
        self._at_girders = series.moving_weights(self._amplitudes, model.girders, displacement=True)
        self._loaded, across = plate_loads(model.mesh)
        self._across = across.means(ys)

    def surface(self, reading: Sequence[Addend]) -> tuple[Array, Array | None]:
        """Its means [x, y]; and the reading under a unit of each of the girders' drives."""
        model = self._model
        held = model.redundants.freedoms
        surface = np.zeros((len(self._amplitudes), len(self._loaded)))
        per_force = np.zeros((len(model.girders), len(held)))
        for x in dict.fromkeys(addend.x for addend in reading):
            moved = model.system.solve(self._dual_loads([addend for addend in reading if addend.x == x]))
            tables = model.series.weights(self._amplitudes, model.girders, np.array([x]))
            for kind, (table,) in enumerate(tables):
                surface += table[: len(surface)] @ moved[:, self._loaded, kind]
                per_force += table[len(surface) :] @ moved[:, held, len(KINDS) + kind]
        if not len(held):
            return surface @ self._across.T, None
        per_misfit = model.redundants.forces(per_force)
        on_girders = np.zeros((model.mesh.size + 1, len(model.girders)))
        on_girders[held] = per_misfit.T
        surface += np.tensordot(self._at_girders, model.system.solve(on_girders)[:, self._loaded], ((1, 2), (2, 0)))
        return surface @ self._across.T, -np.tensordot(per_misfit, model.driven, 2) if model.driven.size else None

    def _dual_loads(self, addends: Sequence[Addend]) -> Array:
        """[sample, freedom, kind of component]: first as the loads are felt, and then as the girders' forces are."""
        model = self._model
        loads = np.zeros((len(model.series.sampled_k), model.mesh.size + 1, 2 * len(KINDS)))
        for _, strip, weights in addends:
            operator = model.operator(model.mesh.strips[strip].kind, model.xi) * weights[:, :, None]
            felt = operator.copy()
            felt[:, SX:] *= model.reach(strip, model.xi)[:, None, :, None]
            by_kind = [matrix[:, kind].sum(axis=(1, 2)) for matrix in (operator, felt) for kind in KINDS]
            loads[:, model.mesh.freedoms[strip]] += np.stack(by_kind, axis=-1)
        return loads
