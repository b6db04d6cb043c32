"""The load at the limit, its estimated error, and the verdict that these allow."""

import math
from contextlib import suppress
from typing import NamedTuple

from platecli.checks.nonlinear.search import COARSE, FINE, FINEST, Models
from platecli.checks.nonlinear.window import Window
from platecli.checks.outcome import Job, undecided
from platecli.core.errors import TooLargeError
from platecli.core.loads import clip_all
from platecli.core.model import Limit
from platecli.core.names import CheckId, Edge
from platecli.core.results import Check
from platecli.solvers.shell.denting import Reach
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.path import End

# How far the set of a converged shell model may lie from that of solid elements (docs/methods/nonlinear.md).
_LOW_PLATE, _LOW_DECK, _LOW_AT_25, _HIGH = 0.025, 0.04, 0.03, 0.04
_LEAST_ERROR, _POSITION_ERROR, _PEAK_ERROR = 0.0075, 0.015, 0.05  # of the load


class Capacity(NamedTuple):
    reach: Reach
    scale: float
    below: float  # the true load factor may be lower by this share,
    above: float  # or higher by this one

    def passes(self, gamma: float) -> bool:
        return self.reach.factor * (1 - self.below) >= gamma

    def fails(self, gamma: float) -> bool:
        return self.reach.end in (None, End.COLLAPSE) and self.reach.factor * (1 + self.above) < gamma

    def decides(self, gamma: float) -> bool:
        return self.passes(gamma) or self.fails(gamma)


def punching_share(problem: Problem) -> float:
    """The highest mean shear stress round a print, over the shear strength. Thin-shell theory leaves it out."""
    strength = problem.deck.thickness * problem.deck.material.yield_strength / math.sqrt(3)
    parts = clip_all(problem.patches, problem.x, problem.y)
    return max(part.force / (2 * (part.length + part.width)) for part in parts) / strength


def theory_error(problem: Problem, reach: Reach, factor: float) -> float:
    """How much lower the load may be in solid steel. Clamped long edges stiffen a solid more than shear softens it."""
    deck = problem.deck
    long_edges = deck.edges[2:] if min(deck.spans) >= deck.width else deck.edges[:2]
    low = _LOW_AT_25 * (25 * deck.thickness / problem.short_side) ** 2 + (_LOW_DECK if deck.stiffener else _LOW_PLATE)
    if deck.stiffener is None and all(edge is Edge.CLAMPED for edge in long_edges):
        low = 0.0
    punching = (punching_share(problem) * factor) ** 2 / 2
    return max(low * reach.sensitivity + punching, _LEAST_ERROR)


def _capacity(job: Job, problem: Problem, reach: Reach, rougher: Reach, scale: float) -> Capacity:
    comparable = reach.factor > 0 and (reach.end is rougher.end or {reach.end, rougher.end} <= {None, End.COLLAPSE})
    mesh = abs(rougher.factor / reach.factor - 1) if comparable else _PEAK_ERROR
    position = _POSITION_ERROR * job.scenario.moves
    below = mesh + theory_error(problem, reach, min(reach.factor, job.gamma)) + position
    return Capacity(reach, scale, below, mesh + max(_HIGH * reach.sensitivity, _LEAST_ERROR))


def capacity_of(job: Job, problem: Problem, limit: Limit, models: Models) -> Capacity:
    """On two meshes, and on a third if it is the error of the mesh that leaves the verdict open."""
    coarse, fine = (models(problem, scale).reach(limit.length) for scale in (COARSE, FINE))
    found, converged = _capacity(job, problem, fine, coarse, FINE), _capacity(job, problem, fine, fine, FINE)
    if converged.decides(job.gamma) and not found.decides(job.gamma):
        with suppress(TooLargeError):
            return _capacity(job, problem, models(problem, FINEST).reach(limit.length), fine, FINEST)
    return found


def check_of(job: Job, window: Window, limit: Limit, found: Capacity, analysis: int) -> Check:
    reach, name = found.reach, window.trial.field.name
    if reach.factor == 0:
        return job.unchecked(CheckId.PERMANENT_SET, f"{reach.end} before any load can be followed", name)
    load = reach.factor * window.force
    event = f"a set of {limit}" + (f" = {reach.dent.depth:.3g} mm" if limit.of else "") + " is left by"
    if reach.end:
        event = f"the set is {reach.dent.depth:.3g} mm, within {limit}, when {reach.end} at"
    check = job.judge(
        CheckId.PERMANENT_SET,
        window.force,
        load / job.gamma,
        "kN",
        source="plastic shell model",
        location=name,
        working=f"{event} {load:.4g} kN; gamma_m = {job.gamma:g}; "
        f"estimated error -{found.below:.1%} +{found.above:.1%}",
        placements=window.placements,
        analysis=analysis,
    )
    if found.decides(job.gamma):
        return check
    if reach.end not in (None, End.COLLAPSE):
        return undecided(check, f"{reach.end} at {load:.4g} kN, before the set reaches its limit")
    error = found.below if reach.factor >= job.gamma else found.above
    return undecided(check, f"the limit lies within the estimated error of {error:.1%} of the load")
