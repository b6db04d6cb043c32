"""Stress, deflection and buckling of a plate on its own, with any edges, by cross-section modes."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.elastic import beyond_linear, deflection_check, stress_check, stress_plan
from platecli.checks.job import NOTHING_LOADED, UNCONFIRMED_CURVE, Job, Outcome
from platecli.checks.refinement import Refined, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.fields import allowed_in, fields
from platecli.core.loads import Patch, clip_all
from platecli.core.names import CheckId, Edge
from platecli.core.results import Analysis, Check, Probe, Series, Term
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, lane_patterns, patches_of
from platecli.placement.on_field import all_over
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers import buckling
from platecli.solvers.gbt.as_plate import column_strength, linear_plate
from platecli.solvers.gbt.plate import critical_factor, solve_stressed
from platecli.solvers.large_deflection import NEAR_CRITICAL
from platecli.solvers.linear_plate import LinearPlate
from platecli.solvers.peaks import Peak

SEARCH_SCALE = 1.5
SCALES = (1.0, 0.7, 0.5, 0.35)
SOURCE = "Schardt 1989, 5.2, coupled"
_EFFORT = Effort((Rivals(4, 0.25), Rivals(3, 0.06), Rivals(2, 0.03), Rivals(2, 0.015)), Rivals(2, 0.02), Rivals(2, 0.1))
_PROVIDES = (CheckId.PLATE_STRESS, CheckId.DEFLECTION)


class SolvedPlate(NamedTuple):
    placements: Arrangement
    plate: LinearPlate
    modes: int
    peak: Peak  # of one check's utilisation


def run(job: Job) -> Outcome:
    """A symmetric edge would hide the buckles that are not symmetric, so it leaves buckling unchecked."""
    if not job.stress.can_buckle:
        return _bending(job)
    factor = critical_factor(job.deck, job.stress)
    reason = f"the plate buckles elastically at {factor:.3g} times the global stress, which is too near or too low"
    outcome = _bending(job) if factor * NEAR_CRITICAL > 1 else job.nothing(_PROVIDES, reason)
    if CheckId.BUCKLING not in job.required or Edge.SYMMETRIC in job.deck.edges:
        return outcome
    return Outcome([*outcome.checks, _buckling(job, factor)], outcome.analyses, (UNCONFIRMED_CURVE,))


def _buckling(job: Job, factor: float) -> Check:
    """By the column curve from the true critical stress; between supported ends, as a pinned wall if that is better."""
    column = column_strength(job.deck, job.stress, factor)
    options = [(column.strength, "column curve", f"√(σx² + σy² + 3 τ²) ≤ χ fy/γm\n{CHI_COLUMN}")]
    if job.deck.edges.x0.supports and job.deck.edges.x1.supports:
        options.append((buckling.pinned_plate_strength(job.deck, job.stress), "EN 1993-1-5", buckling.WALL_EQUATION))
    strength, source, equation = max(options)
    return job.check(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * column.stress / strength),
        column.stress,
        "MPa",
        source=source,
        equation=equation,
        location="plate",
        terms=[
            Term("equivalent global stress", "σ", column.stress, "MPa"),
            Term("at which it buckles elastically", "σ_critical", factor * column.stress, "MPa"),
            Term("yield strength", "fy", job.deck.material.yield_strength, "MPa"),
            Term("slenderness", "λ", column.slenderness),
            Term("reduction", "χ", strength / job.deck.material.yield_strength),
            job.gamma_term,
        ],
        analysis=None,
    )


def _peak(job: Job, plate: LinearPlate, check: CheckId) -> Peak:
    """Of the utilisation, over the checked spans. Without a limit, that of a deflection is in mm."""
    deck = job.deck
    limit = job.case.criteria.deflection
    peaks = []
    for field in fields(deck):
        if check is CheckId.DEFLECTION:
            peak = plate.peak_deflection(field.x, zooms=1)
            peaks.append(Peak(peak.value / (allowed_in(deck, field, limit) if limit else 1.0), peak.x, peak.y))
        else:
            peaks.append(plate.peak_utilisation(field.x, deck.material.yield_strength / job.gamma, zooms=1))
    return max(peaks, key=lambda peak: peak.value)


def _bending(job: Job) -> Outcome:
    deck = job.deck
    spans = distinct_fields(deck, job.scenario)
    if not spans:
        return job.nothing(_PROVIDES, NOTHING_LOADED)
    judged = _PROVIDES if job.case.criteria.deflection else _PROVIDES[:1]
    symmetric = (False, False) if job.stress.shear else mirror_axes(deck)

    @lru_cache(maxsize=4000)
    def utilisations(patches: tuple[Patch, ...]) -> dict[CheckId, float]:
        plate = linear_plate(solve_stressed(deck, patches, job.stress, SEARCH_SCALE), job.stress)
        return {check: _peak(job, plate, check).value for check in judged}

    def utilisation(check: CheckId, placements: Arrangement) -> float:
        return utilisations(canonical(patches_of(deck, job.scenario, placements), deck.length, deck.width, symmetric))[
            check
        ]

    finalists = Search(one_at_a_time(utilisation), partial(all_over, deck, spans), _EFFORT).worst(job.scenario, judged)
    worst = {}
    for check in judged:
        by_value = {round(utilisation(check, placements), 9): placements for placements in reversed(finalists[check])}
        refined = [_refined(job, check, placements) for placements in by_value.values()]
        worst[check] = max(refined, key=lambda one: one.solution.peak.value)
    ranked = sorted(judged, key=lambda check: (check not in job.required, -worst[check].solution.peak.value))
    shown = {worst[check].solution.placements: worst[check] for check in ranked[::-1]}
    order = list(dict.fromkeys(worst[check].solution.placements for check in ranked))
    return Outcome(
        [_check(job, check, refined, order.index(refined.solution.placements)) for check, refined in worst.items()],
        [_analysis(job, shown[placements], probed=index == 0) for index, placements in enumerate(order)],
    )


def _refined(job: Job, check: CheckId, placements: Arrangement) -> Refined[SolvedPlate]:
    def solved(loads: tuple[Patch, ...], scale: float) -> SolvedPlate:
        solution = solve_stressed(
            job.deck, clip_all(loads, (0.0, job.deck.length), (0.0, job.deck.width)), job.stress, scale
        )
        plate = linear_plate(solution, job.stress)
        return SolvedPlate(placements, plate, solution.amplitudes.shape[1], _peak(job, plate, check))

    def bounds(one: SolvedPlate, error: float) -> Bounds:
        return (
            Bounds.exact(one.peak.value)
            .widened(allowances.mesh_error(error))
            .widened(allowances.SEARCH, job.scenario.moves)
        )

    patterns = list(lane_patterns(job.deck, job.scenario, placements))
    loads = (
        max(patterns, key=lambda loads: solved(loads, SEARCH_SCALE).peak.value) if len(patterns) > 1 else patterns[0]
    )
    solutions = (solved(loads, scale) for scale in SCALES)
    return refine(solutions, change_in(lambda one: one.peak.value, 1e-12), bounds, allowances.GBT_MESH)


def _highest_stress(job: Job, plate: LinearPlate) -> Peak:
    return max((plate.peak_von_mises(span) for span in job.deck.checked_spans), key=lambda peak: peak.value)


def _check(job: Job, check: CheckId, refined: Refined[SolvedPlate], analysis: int) -> Check:
    placements, plate, _, peak = refined.solution
    strength = job.deck.material.yield_strength
    location = f"x {peak.x - job.deck.origin:.0f}, y {peak.y:.0f}"
    if check is CheckId.PLATE_STRESS:
        stresses = plate.stresses_at(peak.x, peak.y)
        return stress_check(
            job,
            check,
            refined.bounds,
            stresses,
            strength,
            source=SOURCE,
            location=location,
            placements=placements,
            analysis=analysis,
            plan=stress_plan(plate, (0.0, job.deck.length), job.deck.width, -job.deck.origin),
        )
    limit = job.case.criteria.deflection
    assert limit is not None
    allowed = next(allowed_in(job.deck, field, limit) for field in fields(job.deck) if peak.x <= field.x[1])
    deflection = peak.value * allowed
    bounds = beyond_linear(job, refined.bounds, deflection, deflection, _highest_stress(job, plate).value / strength)
    return deflection_check(
        job, bounds, deflection, allowed, source=SOURCE, location=location, placements=placements, analysis=analysis
    )


def _analysis(job: Job, refined: Refined[SolvedPlate], *, probed: bool) -> Analysis:
    deck = job.deck
    placements, plate, modes, _ = refined.solution
    stress = _highest_stress(job, plate)
    values = {
        "deflection": (max(plate.peak_deflection(span).value for span in deck.checked_spans), "mm"),
        "von_mises": (stress.value, "MPa"),
        "modes": (modes, ""),
        "estimated_error": (refined.error, ""),
    }
    y = plate.stations(deck.checked_spans[0])[1]
    across = plate.von_mises(np.array([stress.x]), y)[0]
    series = {"von_mises": Series("y, mm", "stress, MPa", tuple(y.tolist()), tuple(across.tolist()))}
    probes = [Probe(x - deck.origin, y, z, *plate.probe(x, y)) for x, y, z in job.case.probes if probed]
    return job.analysis(values, placements, probes, series)
