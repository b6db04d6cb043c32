"""Influence surfaces of single axles, and from them the stress history of any lorry. In N, mm and MPa."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import Patch, envelope
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.strip.rows import SeparableLoad, rows_of

Prints = tuple[Patch, ...]  # of an axle with a force of 1 N, which stands at 0 in the direction of travel
Surfaces = Mapping[Prints, Array]  # the stress [..., line, position]
Loads = Sequence[Sequence[SeparableLoad]]  # each as its rows
# From gauges and stations, the stresses [gauge, station, x, y] of each of several loads at every position of a grid.
Passage = Callable[[Sequence[Any], Array], list[Array]]
_MOST_STRIDES = 500


class AnyGauge(Protocol):
    """A place at which a model reads a stress."""

    @property
    def y(self) -> float: ...

    @property
    def across(self) -> bool:
        """Whether that stress does not run along the deck."""


class GaugedModel(Protocol):
    """A model in which gauges can be read for very many positions of a load."""

    @property
    def deck(self) -> Deck: ...

    @property
    def travel(self) -> Interval:
        """The x from which a load is felt."""

    def passage(self, loads: Loads, xs: Array, ys: Array) -> Passage: ...


class Axle(NamedTuple):
    prints: Prints
    ahead: float  # of the lorry's own position
    force: float


@lru_cache(maxsize=1024)
def axles_of(tyres: tuple[Patch, ...], along: bool) -> tuple[Axle, ...]:
    """Tyres that stand side by side, for a lorry that travels along the deck or across it."""
    rows: dict[float, list[Patch]] = defaultdict(list)
    for tyre in tyres:
        rows[round(tyre.x if along else tyre.y, 6)].append(tyre)
    axles = []
    for ahead, row in sorted(rows.items()):
        force = sum(tyre.force for tyre in row)
        back = (-ahead, 0.0) if along else (0.0, -ahead)
        centred = (tyre.moved(*back).scaled(1 / force) for tyre in row)
        axles.append(
            Axle(tuple(sorted(Patch(*(round(value, 6) + 0.0 for value in tyre)) for tyre in centred)), ahead, force)
        )
    return tuple(axles)


def picked(surfaces: Surfaces, index: Any) -> Surfaces:
    """The same part of the surface of each kind of axle."""
    return {prints: surface[index] for prints, surface in surfaces.items()}


class Influence:
    """Each kind of axle on each of the `lines`, from before the deck to beyond it, in `steps` to a `stride`."""

    def __init__(
        self, model: GaugedModel, axles: Iterable[Axle], along: bool, lines: Sequence[float], stride: float, steps: int
    ) -> None:
        kinds = dict.fromkeys(axle.prints for axle in axles)
        box = envelope(tyre for prints in kinds for tyre in prints)
        start, end = model.travel
        first, last = (start - box.x1, end - box.x0) if along else (-box.y1, model.deck.width - box.y0)
        count = min(math.ceil((last - first) / stride * steps), _MOST_STRIDES * steps)
        self.path = np.linspace(first, last, count + 1)
        self.lines = np.array(lines)
        self.along = along
        grid = (self.path, self.lines) if along else (self.lines, self.path)
        self._passage = model.passage([rows_of(prints) for prints in kinds], *grid)
        self._kinds = list(kinds)

    def surfaces(self, gauges: Sequence[AnyGauge], stations: Array) -> dict[Prints, Array]:
        """The influence surfaces for each kind of axle: [gauge, station, line, position]."""
        stresses = self._passage(gauges, stations)
        return {
            prints: of_kind.swapaxes(2, 3) if self.along else of_kind
            for prints, of_kind in zip(self._kinds, stresses, strict=True)
        }

    def line_numbers(self, lines: Array) -> Indices:
        return np.asarray(abs(lines[..., None] - self.lines).argmin(axis=-1))

    def _shifts(self, axles: Sequence[Axle]) -> list[int]:
        """How many steps each axle comes after the leading one."""
        return [round((axles[-1].ahead - axle.ahead) / (self.path[1] - self.path[0])) for axle in axles]

    def history(self, surfaces: Surfaces, axles: Sequence[Axle]) -> Array:
        """The stress history of a lorry, [..., position]: the sum over its axles."""
        shifts = self._shifts(axles)
        *shape, count = surfaces[axles[0].prints].shape
        total = np.zeros((*shape, count + shifts[0]))
        for axle, shift in zip(axles, shifts, strict=True):
            total[..., shift : shift + count] += axle.force * surfaces[axle.prints]
        return total

    def positions(self, axles: Sequence[Axle]) -> Array:
        """The positions of that lorry, for each step of its history."""
        steps = np.arange(len(self.path) + self._shifts(axles)[0])
        return np.asarray(self.path[0] - axles[-1].ahead + (self.path[1] - self.path[0]) * steps)
