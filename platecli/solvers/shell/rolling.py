"""Permanent-set analysis of wheels that roll to and fro until the deck shakes down. In N and mm.

A rolling wheel drags its plastic zone along and leaves a trough, which has lost the support of the plate ahead and
behind. So it leaves about twice the set of a wheel that stands. Over a stiffener, it yields the span and the supports
in turn.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from platecli.core.loads import Patch
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import NO_DENT, Allowed, Dent, gauge_of
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.newton import STEEPEST, Loading, Newton, State
from platecli.solvers.shell.path import End
from platecli.solvers.shell.problem import Problem

MOST_PASSES = 16
# Of the iterations on a costly model; tighter ones change a set by about 1 %. A hinge's soft turn needs the second.
_DENTS_TOLERANCE, _STIFFENERS_TOLERANCE = 2e-4, 2e-5
_SHALLOW = 0.25  # of the limit: a smaller set is found to the same absolute accuracy as this one
_SMALL_REMAINDER = 0.06  # of the set: it is then extrapolated
_NO_GROWTH = 5e-4  # of the limit: so much in one pass is within the iterations' own error
_SLOW_DECAY = 0.9  # increments that fall less than this from pass to pass may never end
_RISING_RATIO = 0.6  # the ratio of all later increments is the last one's to this power (`rolling_study.py`)
_MOST_LOADS = 7
_NARROW, _NEAR_A_LOST_LOAD = 1.02, 1.1  # the ratio of two loads between which no other is rolled


class RollingSet(NamedTuple):
    """What one load leaves. With an `end` it has no final set: that keeps growing, or cannot be followed."""

    by_pass: tuple[float, ...]  # the deepest set after each pass
    final: Dent
    end: End | None = None


class Bracket(NamedTuple):
    """The load factor that leaves the allowed set, and the least and the most that it can be."""

    factor: float
    least: float
    most: float
    end: End | None = None  # of the lowest load that did not keep within the limit

    def below(self, other: "Bracket | None") -> "Bracket":
        """The same, for a load that is known to be no higher than another."""
        if other is None:
            return self
        factor = max(min(self.factor, other.factor), self.least)
        return self._replace(factor=factor, most=max(min(self.most, other.most), factor))


def remainder(by_pass: Sequence[float]) -> float:
    """What further passes will add to the deepest set so far; infinite while that cannot be told.

    The increments fall, but their ratio rises, so a geometric series of the last ratio would be too low. The series
    is summed with a higher one.
    """
    if len(by_pass) < 3:
        return math.inf
    deepest = list(accumulate(by_pass, max))
    before = deepest[-2] - deepest[-3]
    last = deepest[-1] - deepest[-2]
    if last >= _SLOW_DECAY * before:
        return math.inf if last else 0.0
    ratio = math.pow(last / before, _RISING_RATIO)
    return last * ratio / (1 - ratio)


class RollingAnalysis:
    """The loads stand at each of the `stations` in turn, are lifted, and come back the other way.

    The problem's `swept` patches grade the mesh, and `scale` multiplies the elements' size.
    """

    def __init__(self, problem: Problem, stations: Sequence[Sequence[Patch]], scale: float, allowed: Allowed) -> None:
        self.problem = problem
        is_costly = problem.deck.stiffener is not None or problem.wanders
        self.model = model_of(problem, scale, np.float32 if is_costly else np.float64)
        self.gauge = gauge_of(self.model, problem)
        self._allowed = allowed
        self._forces = [self.model.loads(patches) for patches in stations]
        tolerance = _DENTS_TOLERANCE if problem.stiffener is None else _STIFFENERS_TOLERANCE
        self._newton = Newton(self.model, tolerance if is_costly else None)
        self._unloading = Newton(self.model)  # the set is what is left of a far larger deflection
        self._new = self._newton.before_loading(problem.stress)
        self._sets: dict[float, RollingSet] = {}

    def permanent_set(self, factor: float) -> RollingSet:
        """The set of a new deck, with all the loads multiplied by a factor."""
        if factor not in self._sets:
            self._sets[factor] = self.shaken_down(factor)
        return self._sets[factor]

    def shaken_down(self, factor: float, fewest_passes: int = 1) -> RollingSet:
        """Pass after pass, until what is left to come is small. No load below one that shakes down can ratchet."""
        may_ratchet = all(rolled.end or tried < factor for tried, rolled in self._sets.items())
        state = self._new
        earlier: dict[int, Array] = {}
        dents: list[Dent] = []
        while len(dents) < MOST_PASSES:
            loaded = state and self._pass(state, factor, earlier, backwards=len(dents) % 2 == 1)
            rests = loaded and self._unloading.unload(loaded)
            if not loaded or not rests:
                return RollingSet(_depths(dents), max(dents, default=NO_DENT), End.NOT_CONVERGED)
            dents.append(self.gauge.permanent_set(rests, self._allowed))
            if not loaded.has_yielded:
                return RollingSet(_depths(dents), dents[0])
            state = rests[0]
            ratios = [dent.ratio for dent in dents]
            growth = max(ratios) - max(ratios[:-1], default=0.0)
            to_come = remainder(ratios)
            if len(dents) > 2 or max(ratios) < _SHALLOW:
                if growth < _NO_GROWTH:
                    to_come = 0.0
                elif not may_ratchet:
                    to_come = min(to_come, 4 * growth)
            is_small = to_come <= _SMALL_REMAINDER * max(*ratios, _SHALLOW) and len(dents) >= fewest_passes
            if is_small or (len(dents) == MOST_PASSES and to_come < math.inf):
                return RollingSet(_depths(dents), max(dents).at_ratio(max(ratios) + to_come))
        return RollingSet(_depths(dents), max(dents), End.GROWING)

    def _pass(self, rest: State, factor: float, earlier: dict[int, Array], *, backwards: bool) -> State | None:
        """The state at the last station. Each step is predicted from the pass before, which `earlier` holds."""
        state = rest
        drift: Array | float = 0.0
        for station in range(len(self._forces))[:: -1 if backwards else 1]:
            predictor = earlier[station] + drift if station in earlier else None
            loading = Loading(factor * self._forces[station], self.problem.stress)
            reached = self._newton.follow(state, loading, predictor)
            if reached is None or reached.steepest > STEEPEST:
                return None
            state = reached
            drift = state.displacements - earlier.get(station, state.displacements)
            earlier[station] = state.displacements
        return state

    def brackets(self, guess: float, sensitivity: float, deciding: tuple[float, float] = (0, 0)) -> Iterator[Bracket]:
        """Ever narrower brackets on the load at the limit, each after one more load has been rolled.

        The `guess` is rolled first. `sensitivity` is the relative change of load that is expected for one of set.
        The `deciding` factors are those at which the verdict changes. One is rolled next if it may close the verdict.
        """
        fails_below, passes_from = deciding
        for _ in range(_MOST_LOADS):
            self.permanent_set(guess)
            bracket = self._bracket(sensitivity)
            yield bracket
            within, beyond = self._within_and_beyond()
            is_lost = bracket.end is End.NOT_CONVERGED
            if beyond <= (_NEAR_A_LOST_LOAD if is_lost and not within < passes_from < beyond else _NARROW) * within:
                return
            guess = bracket.factor
            if bracket.most < 1.5 * bracket.least:
                if bracket.least < passes_from <= guess:
                    guess = passes_from
                if guess <= fails_below < bracket.most:
                    guess = fails_below
            if not 1.003 * within < guess < 0.997 * beyond:
                guess = 1.25 * within if math.isinf(beyond) else (max(within, 0.6 * beyond) + beyond) / 2
            if not within and len(self._sets) > 1 and beyond > 1:  # the design load, which is rolled in any case
                guess = min(guess, 1.0)

    def _within_and_beyond(self) -> tuple[float, float]:
        """The highest factor that is known to keep within the limit, and the lowest that is not known to."""
        too_high = (factor for factor, rolled in self._sets.items() if rolled.end or rolled.final.ratio > 1)
        beyond = min(too_high, default=math.inf)
        return max((factor for factor in self._sets if factor < beyond), default=0.0), beyond

    def _bracket(self, sensitivity: float) -> Bracket:
        """A set grows with its load, and at least in proportion to it.

        So the load at the limit lies between each load that was rolled, and that load over its set's ratio to the
        limit. Within the bracket, the nearest set is scaled to the limit by a power law.
        """
        within, beyond = self._within_and_beyond()
        least, most = within, math.inf
        ratios = {}
        for factor, (_, final, end) in self._sets.items():
            if end is End.GROWING or final.ratio > 1:
                most = min(most, factor)
            if end is None and final.ratio and factor <= beyond:
                ratios[factor] = final.ratio
        if within in ratios:
            most = min(most, within / ratios[within])
        if beyond in ratios:
            least = max(least, beyond / ratios[beyond])
        end = self._sets[beyond].end if beyond in self._sets else None
        nearest = sorted(ratios.items(), key=lambda pair: abs(math.log(pair[1])))[:2]
        if not nearest:
            return Bracket(least or beyond, least, most, end)
        factor, ratio = nearest[0]
        scaled = factor * max(ratio, 0.1) ** -_secant(nearest, sensitivity)
        return Bracket(min(max(scaled, least), most, beyond), min(least, most), most, end)


def _secant(sets: Sequence[tuple[float, float]], expected: float) -> float:
    """The power of the set in the load, between two factors with their sets over the limit, if both are near to it."""
    if len(sets) < 2 or sets[0][1] == sets[1][1] or not 0.2 < sets[1][1] < 5:
        return expected
    (factor, ratio), (other_factor, other_ratio) = sets
    return min(max(math.log(factor / other_factor) / math.log(ratio / other_ratio), 0.02), 1.0)


def _depths(dents: Sequence[Dent]) -> tuple[float, ...]:
    return tuple(dent.depth for dent in dents)
