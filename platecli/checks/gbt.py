"""Stress, deflection and buckling of a plate on its own, with any edges, by cross-section modes."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.elastic import beyond_linear, deflection_evidence, stress_across, stress_evidence, stress_plan
from platecli.checks.endless import with_enough_spans
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Job, Outcome, coordinates
from platecli.checks.refinement import Refined, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.fields import allowed_in, fields
from platecli.core.loads import Patch, Scenario, clip_all
from platecli.core.names import CheckId, Edge, MemberKind
from platecli.core.results import Analysis, Place, Probe, Term
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, patches_of
from platecli.placement.on_field import all_over
from platecli.placement.patterns import alternate_patterns, as_given, loads_on, versions, worst_pattern
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers.gbt.plate import critical_factor, solve
from platecli.solvers.numerics.peaks import Peak
from platecli.solvers.plate import buckling
from platecli.solvers.plate.large_deflection import NEAR_CRITICAL
from platecli.solvers.plate.linear import LinearPlate

SEARCH_SCALE = 1.5
SCALES = (1.0, 0.7, 0.5, 0.35)
SOURCE = "Schardt 1989, 5.2, coupled"
_EFFORT = Effort((Rivals(4, 0.25), Rivals(3, 0.06), Rivals(2, 0.03), Rivals(2, 0.015)), Rivals(2, 0.02), Rivals(2, 0.1))
_PROVIDES = (CheckId.PLATE_STRESS, CheckId.DEFLECTION)


class SolvedPlate(NamedTuple):
    """A plate under one set of loads, on one mesh."""

    placements: Arrangement
    plate: LinearPlate
    modes: int
    peak: Peak  # of one check's utilisation


def run(job: Job) -> Outcome:
    """A symmetric edge would hide the buckles that are not symmetric, so it leaves buckling unchecked."""
    job = with_enough_spans(job)
    if not job.stress.can_buckle:
        return _bending(job)
    factor = critical_factor(job.deck, job.stress)
    reason = f"the plate buckles elastically at {factor:.3g} times the global stress, which is too near or too low"
    outcome = _bending(job) if factor * NEAR_CRITICAL > 1 else job.nothing(_PROVIDES, reason)
    if CheckId.BUCKLING not in job.required or Edge.SYMMETRIC in job.deck.edges:
        return outcome
    return outcome.joined(Outcome([_buckling(job, factor)]))


def _buckling(job: Job, factor: float) -> Evidence:
    """The check as a column, from the true critical stress; between supported ends, as a pinned wall if better."""
    column = buckling.column_strength(job.deck, job.stress, factor)
    options = [(column.strength, "column curve", f"√(σx² + σy² + 3 τ²) ≤ χ fy/γm\n{CHI_COLUMN}")]
    if job.deck.edges.x0.supports and job.deck.edges.x1.supports:
        options.append((buckling.pinned_plate_strength(job.deck, job.stress), "EN 1993-1-5", buckling.WALL_EQUATION))
    strength, source, equation = max(options)
    return job.evidence(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * column.stress / strength),
        column.stress,
        "MPa",
        source=source,
        equation=equation,
        place=Place(MemberKind.PLATE),
        location="plate",
        terms=[
            Term("equivalent global stress", "σ", column.stress, "MPa"),
            Term("at which it buckles elastically", "σ_critical", factor * column.stress, "MPa"),
            Term("yield strength", "fy", job.deck.material.yield_strength, "MPa"),
            Term("slenderness", "λ", column.slenderness),
            Term("reduction", "χ", strength / job.deck.material.yield_strength),
            job.gamma_term,
        ],
    )


def _solved(job: Job, patches: tuple[Patch, ...], scale: float) -> tuple[LinearPlate, int]:
    """The plate under these loads and the global stress, and the number of its modes."""
    solution = solve(job.deck, patches, scale, stress=job.stress)
    plate = LinearPlate(solution.deflection, solution.bending, solution.stations, job.stress)
    return plate, solution.amplitudes.shape[1]


def _peak(job: Job, plate: LinearPlate, check: CheckId) -> Peak:
    """The peak of the utilisation, over the checked spans. Without a limit, that of a deflection is in mm."""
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
        plate, _ = _solved(job, patches, SEARCH_SCALE)
        return {check: _peak(job, plate, check).value for check in judged}

    def finalists(version: Scenario) -> dict[CheckId, list[Arrangement]]:
        """The worst positions. Of positions that are equally bad, the first."""

        def utilisation(check: CheckId, placements: Arrangement) -> float:
            loads = canonical(patches_of(deck, version, placements), deck.length, deck.width, symmetric)
            return utilisations(loads)[check]

        found = Search(one_at_a_time(utilisation), partial(all_over, deck, spans), _EFFORT).worst(version, judged)
        return {
            check: list({round(utilisation(check, at), 9): at for at in reversed(found[check])}.values())
            for check in judged
        }

    searched = [finalists(version) for version in versions(deck, job.scenario, alternate_patterns(deck))]
    worst = {}
    for check in judged:
        rivals = dict.fromkeys(placements for found in searched for placements in found[check])
        refined = (_refined(job, job.scenario, check, placements) for placements in rivals)
        worst[check] = max(refined, key=lambda rival: rival.solution.peak.value)
    analyses: dict[Arrangement, Analysis] = {}
    for check in sorted(judged, key=lambda check: (check not in job.required, -worst[check].solution.peak.value)):
        placements = worst[check].solution.placements
        if placements in analyses:
            continue
        shown = _refined(job, as_given(job.scenario), check, placements) if job.scenario.is_patterned else worst[check]
        analyses[placements] = _analysis(job, shown, probed=not analyses)
    evidence = [
        replace(_evidence(job, check, refined), analysis=analyses[refined.solution.placements])
        for check, refined in worst.items()
    ]
    return Outcome(evidence, list(analyses.values()))


def _refined(job: Job, scenario: Scenario, check: CheckId, placements: Arrangement) -> Refined[SolvedPlate]:
    deck = job.deck

    def solved(loads: tuple[Patch, ...], scale: float) -> SolvedPlate:
        plate, modes = _solved(job, clip_all(loads, (0.0, deck.length), (0.0, deck.width)), scale)
        return SolvedPlate(placements, plate, modes, _peak(job, plate, check))

    def bounds(solution: SolvedPlate, error: float) -> Bounds:
        on_mesh = Bounds.exact(solution.peak.value).widened(allowances.mesh_error(error))
        return on_mesh.widened(allowances.SEARCH, scenario.moves)

    pattern = worst_pattern(deck, scenario, placements, lambda loads: solved(loads, SEARCH_SCALE).peak.value)
    solutions = (solved(loads_on(deck, scenario, placements, pattern), scale) for scale in SCALES)
    return refine(solutions, change_in(lambda solution: solution.peak.value, 1e-12), bounds, allowances.GBT_MESH)


def _highest_stress(job: Job, plate: LinearPlate) -> Peak:
    return max((plate.peak_von_mises(span) for span in job.deck.checked_spans), key=lambda peak: peak.value)


def _evidence(job: Job, check: CheckId, refined: Refined[SolvedPlate]) -> Evidence:
    placements, plate, _, peak = refined.solution
    strength = job.deck.material.yield_strength
    place = job.place(MemberKind.PLATE, peak.x, peak.y)
    location = coordinates(place)
    if check is CheckId.PLATE_STRESS:
        stresses = plate.stresses_at(peak.x, peak.y)
        return stress_evidence(
            job,
            check,
            refined.bounds,
            stresses,
            strength,
            source=SOURCE,
            place=place,
            location=location,
            placements=placements,
            plan=stress_plan(plate, (0.0, job.deck.length), job.deck.width, -job.deck.origin),
        )
    limit = job.case.criteria.deflection
    assert limit is not None
    allowed = next(allowed_in(job.deck, field, limit) for field in fields(job.deck) if peak.x <= field.x[1])
    deflection = peak.value * allowed
    bounds = beyond_linear(job, refined.bounds, deflection, deflection, _highest_stress(job, plate).value / strength)
    return deflection_evidence(
        job, bounds, deflection, allowed, source=SOURCE, place=place, location=location, placements=placements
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
    series = {"von_mises": stress_across(y, across)}
    probes = [Probe(x - deck.origin, y, z, *plate.probe(x, y)) for x, y, z in job.case.probes if probed]
    return job.analysis(values, placements, probes, series)
