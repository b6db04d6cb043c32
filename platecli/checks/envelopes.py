"""The worst effects along one span of a stiffener, over every position of its loads."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.checks.shares import LoadedMember, Train
from platecli.core.loads import Placement
from platecli.solvers.arrays import Array, distinct
from platecli.solvers.beam import Beam, Effects, effects

DIVISIONS = 40
_STEPS = np.arange(DIVISIONS + 1) / DIVISIONS


class Sweep(NamedTuple):
    """A train's effects at each of its positions."""

    train: Train
    positions: Array
    effects: Effects


class Worst(NamedTuple):
    value: float
    station: int
    force: float  # of the loads that are then on the span
    placements: tuple[Placement, ...]


class Span(NamedTuple):
    start: float
    stations: Array
    groups: list[list[Sweep]]

    def envelope(self, effect: Callable[[Effects], Array]) -> Array:
        """At each station, the sum of every group's largest effect."""
        tops = [np.max([effect(sweep.effects).max(axis=0) for sweep in group], axis=0) for group in self.groups]
        return np.asarray(sum(tops))

    def worst(self, effect: Callable[[Effects], Array]) -> Worst:
        total = self.envelope(effect)
        station = int(total.argmax())
        force = 0.0
        placements: list[Placement] = []
        for group in self.groups:
            sweep = max(group, key=lambda each: float(effect(each.effects)[:, station].max()))
            position = int(effect(sweep.effects)[:, station].argmax())
            force += float(sweep.effects.free_shear[position].sum())
            placements += sweep.train.placed(float(sweep.positions[position]))
        return Worst(float(total[station]), station, force, tuple(placements))


def sweep_span(beam: Beam, supports: tuple[float, ...], span: int, loaded: LoadedMember) -> Span:
    start, length = supports[span], beam.spans[span]
    trains = [train for group in loaded.groups for train in group]
    at_limits = [(row[0] + row[1]) / 2 + x - start for train in trains for row in train.rows for x in train.x]
    at_limits += [(row[0] + row[1]) / 2 - start for row in loaded.spread]
    stations = distinct(np.concatenate([_STEPS * length, [x for x in at_limits if 0 < x < length]]))
    groups = [list(group) for group in loaded.groups] + [[_spread_train(supports, loaded)]] * bool(loaded.spread)
    near = supports[max(span - 1, 0) : span + 3]
    marks = np.concatenate([start + stations, *(a + (b - a) * _STEPS[::2] for a, b in pairwise(near) if a != start)])

    def sweep(train: Train) -> Sweep:
        starts, ends, forces = np.array(train.rows).T
        positions = np.array(train.x[:1])
        if train.x[0] < train.x[1]:
            flush = np.concatenate([start - starts, start + length - ends, train.x])
            wanted = np.concatenate([np.subtract.outer(marks, (starts + ends) / 2).ravel(), flush])
            positions = distinct(np.minimum(np.maximum(wanted, train.x[0]), train.x[1]))
        at = positions[:, None]
        return Sweep(train, positions, effects(beam, span, stations, at + starts, at + ends, list(forces)))

    return Span(start, stations, [[sweep(train) for train in group] for group in groups])


def _spread_train(supports: tuple[float, ...], loaded: LoadedMember) -> Train:
    """Spread loads in pieces between the stations, at which the moments are then exact."""
    cuts = [left + (right - left) * step for left, right in pairwise(supports) for step in _STEPS[:-1]]
    rows = [
        (low, high, force * (high - low) / (end - start))
        for start, end, force in loaded.spread
        for low, high in pairwise([start, *(cut for cut in cuts if start < cut < end), end])
    ]
    return Train(tuple(rows), (0.0, 0.0), ())
