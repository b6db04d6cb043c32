"""First yield and deflection of pinned fields by Navier's series."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.elastic import beyond_linear, deflection_evidence, stress_across, stress_evidence, stress_plan
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import NOTHING_LOADED, Job, Outcome, coordinates
from platecli.checks.verdict import Bounds
from platecli.checks.yield_line import first_of_each_name, loaded_fields
from platecli.core.fields import PlateField, allowed_in
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Analysis, Place, Probe
from platecli.placement.alike import distinct_fields
from platecli.placement.arrangement import Arrangement, across_any_field, patches_of
from platecli.placement.on_field import all_over
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers import navier
from platecli.solvers.numerics.peaks import Peak
from platecli.solvers.plate.linear import LinearPlate

SOURCE = "Navier's series"
_EFFORT = Effort((Rivals(3, 0.15), Rivals(2, 0.05), Rivals(2, 0.02), Rivals(1, 0.01)), Rivals(2, 0.02), Rivals(2, 0.1))
_CORNER_TWIST = "corner twist"  # it may govern only near its own worst position, so it has its own search
_SHARES = np.arange(21) / 20
_solve = lru_cache(maxsize=8)(navier.solve)


class SolvedField(NamedTuple):
    field: PlateField
    placements: Arrangement
    series: navier.Solution
    plate: LinearPlate

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, self.field.a


def _solved(job: Job, field: PlateField, placements: Arrangement) -> SolvedField:
    loads = field.loads(patches_of(job.deck, job.scenario, placements))
    patches = tuple(sorted(Patch(*(round(value, 7) for value in patch)) for patch in loads))
    series = _solve(field.a, field.b, job.deck.thickness, job.deck.material, patches)
    plate = LinearPlate(series.deflection, series.bending, lambda _: series.stations, job.stress)
    return SolvedField(field, placements, series, plate)


def _value(job: Job, aim: str, solved: SolvedField, zooms: int = 2) -> float:
    if aim == _CORNER_TWIST:
        return solved.series.corner_twist()
    if aim == CheckId.DEFLECTION:
        return solved.plate.peak_deflection(solved.span, zooms).value
    return solved.plate.peak_utilisation(solved.span, job.deck.material.yield_strength / job.gamma, zooms).value


def worst_field(job: Job, check: CheckId) -> SolvedField | None:
    """The pinned field, with the loads where its stress or its deflection is highest. None if no field is loaded."""
    scenario = across_any_field(job.deck, job.scenario)
    aims: Sequence[str] = (check, _CORNER_TWIST) if check is CheckId.PLATE_STRESS else (check,)
    finalists = []
    for field in distinct_fields(job.deck, scenario):

        def value(aim: str, placements: Arrangement, field: PlateField = field) -> float:
            return _value(job, aim, _solved(job, field, placements), zooms=1)

        worst = Search(one_at_a_time(value), partial(all_over, job.deck, [field]), _EFFORT).worst(scenario, aims)
        finalists += [_solved(job, field, placements) for aim in aims for placements in worst[aim]]
    loaded = [finalist for finalist in finalists if finalist.series.patches]
    return max(loaded, key=partial(_value, job, check), default=None)


def run(job: Job) -> Outcome:
    """Where it decides nothing, the loads stand where they are worst for collapse."""
    on_its_own = job.deck.stiffener is None
    searched = on_its_own and job.wants_bounds(CheckId.PLATE_STRESS)
    if searched:
        worst = worst_field(job, CheckId.PLATE_STRESS)
    else:
        loaded = first_of_each_name(loaded_fields(job.deck, job.scenario, roughly=True))
        kinds = [_solved(job, kind.field, kind.placements) for kind in loaded]
        worst = next(iter(kinds), None)
        if len(kinds) > 1:
            worst = max(kinds, key=partial(_value, job, CheckId.PLATE_STRESS))
    if worst is None:
        return job.nothing(job.asked if on_its_own else (), NOTHING_LOADED)
    peak = worst.plate.peak_utilisation(worst.span, job.deck.material.yield_strength / job.gamma)
    evidence = [_stress(job, worst, peak, searched)]
    if on_its_own and CheckId.DEFLECTION in job.required and (deepest := worst_field(job, CheckId.DEFLECTION)):
        evidence.append(_deflection(job, deepest))
    return Outcome(explained_by(_analysis(job, worst, peak), evidence))


def _bounds(job: Job, solved: SolvedField, utilisation: float) -> Bounds:
    if not navier.resolves(solved.field.a, solved.field.b, solved.series.patches):
        return Bounds.none(utilisation, "the series has not converged for so small a print")
    bounds = Bounds.exact(utilisation).widened(allowances.NAVIER_SERIES).widened(allowances.SEARCH, job.scenario.moves)
    if job.stress.can_buckle:
        return bounds.up_to(math.inf, "the series is linear, and global compression magnifies bending")
    return bounds


def _place(job: Job, field: PlateField, peak: Peak) -> Place:
    return job.place(MemberKind.PLATE, field.x[0] + peak.x, field.y[0] + peak.y)


def _stress(job: Job, solved: SolvedField, peak: Peak, searched: bool) -> Evidence:
    place = _place(job, solved.field, peak)
    shift = solved.field.x[0] - job.deck.origin
    return stress_evidence(
        job,
        CheckId.PLATE_STRESS,
        _bounds(job, solved, peak.value) if searched else Bounds.none(peak.value),
        solved.plate.stresses_at(peak.x, peak.y),
        job.deck.material.yield_strength,
        source=SOURCE,
        place=place,
        location=f"{solved.field.name}, as if pinned" if job.deck.stiffener else coordinates(place),
        placements=solved.placements,
        plan=stress_plan(solved.plate, solved.span, solved.field.b, shift) if searched else None,
    )


def _deflection(job: Job, solved: SolvedField) -> Evidence:
    limit = job.case.criteria.deflection
    assert limit is not None
    peak = solved.plate.peak_deflection(solved.span)
    allowed = allowed_in(job.deck, solved.field, limit)
    stress_ratio = solved.plate.peak_von_mises(solved.span).value / job.deck.material.yield_strength
    bounds = beyond_linear(job, _bounds(job, solved, peak.value / allowed), peak.value, peak.value, stress_ratio)
    place = _place(job, solved.field, peak)
    return deflection_evidence(
        job,
        bounds,
        peak.value,
        allowed,
        source=SOURCE,
        place=place,
        location=coordinates(place),
        placements=solved.placements,
    )


def _analysis(job: Job, solved: SolvedField, peak: Peak) -> Analysis:
    """The analysis, with the top surface's stresses on the line through the peak."""
    field, _, series, plate = solved
    strength = job.deck.material.yield_strength
    deflection = plate.peak_deflection(solved.span).value
    highest = alone = peak.value * strength / job.gamma
    if any(job.stress):
        highest = plate.peak_von_mises(solved.span).value
        alone = series.peak_stress(GlobalStress()).value
    values = {
        "first_yield_load": (strength / alone * sum(patch.force for patch in series.patches) / 1000, "kN"),
        "first_yield_deflection": (strength / alone * deflection, "mm"),
        "von_mises": (highest, "MPa"),
        "deflection": (deflection, "mm"),
    }
    y = _SHARES * field.b
    sx, sy, _ = series.bending(np.array([peak.x]), y)
    x = field.x[0] + peak.x - job.deck.origin
    on_top = {"sx_top": job.stress.x - sx[0], "sy_top": job.stress.y - sy[0]}
    curves = {name: stress_across(y + field.y[0], stress.round(3), x) for name, stress in on_top.items()}
    probes = [Probe(*point, *plate.probe(point.x, point.y)) for point in job.case.probes if not job.deck.stiffener]
    return job.analysis(values, solved.placements, probes, curves)
