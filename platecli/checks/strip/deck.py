"""Stress, deflection and buckling of the plate and its stiffeners, by finite strips."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from platecli.checks.by_zone import of_zone
from platecli.checks.elastic import VON_MISES, beyond_linear, deflection_evidence, stress_evidence
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Accuracy, Job, Outcome, Values, coordinates
from platecli.checks.strip.distinct import distinct_windows
from platecli.checks.strip.global_buckling import of_walls, with_bending, with_girders
from platecli.checks.strip.magnified import compressed, magnified, stiffened_by_tension
from platecli.checks.strip.search import Worst, worst_loadings
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.checks.welds import weld_evidence
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress
from platecli.core.model import Point
from platecli.core.names import Basis, CheckId, LimitState, Measure, Method
from platecli.core.results import Analysis, Plan, Probe, Series
from platecli.core.zones import on_rigid_girders, zones
from platecli.solvers.plate import buckling
from platecli.solvers.strip import readings
from platecli.solvers.strip.levels import resolution_of
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.two_scales import WindowLevels
from platecli.solvers.strip.utilisation import UtilisationField
from platecli.solvers.strip.windows import window_at, windows

_STRESSES = {CheckId.PLATE_STRESS: "plate", CheckId.STIFFENER_STRESS: "stiffener", CheckId.BOTTOM_STRESS: "bottom"}


class _Found(NamedTuple):
    """The worst of one check in one zone, which is as the hand methods take it."""

    check: CheckId
    zone: Deck
    worst: Worst

    @property
    def loading(self) -> tuple[Deck, object]:
        return self.worst.as_given.model.deck, self.worst.as_given.patches


def run(job: Job) -> Outcome:
    checks = _sought(job)
    found: list[_Found] = []
    outcome = Outcome()
    for zone in zones(job.deck):
        worst, is_one_window = worst_in_zone(job, zone, checks) if checks else ({}, False)
        if any(peak.refined.solution.fields.any() for peak in worst.values()):
            found += [_Found(check, on_rigid_girders(zone), peak) for check, peak in worst.items()]
        sees_every_wall = is_one_window and CheckId.BUCKLING in worst
        stiffener = worst.get(CheckId.STIFFENER_STRESS)
        outcome = outcome.joined(_global_buckling(job, on_rigid_girders(zone), stiffener, sees_every_wall))
    if checks and not found:
        return job.nothing(checks, NOTHING_LOADED)
    return _reported(job, found).joined(outcome) if found else outcome


def worst_in_zone(job: Job, zone: Deck, checks: Sequence[CheckId]) -> tuple[dict[CheckId, Worst], bool]:
    """Each check at its worst; and whether the zone lies in one window. A deflection is kept for the shell model."""

    def solve() -> tuple[dict[CheckId, Worst], bool]:
        resolution = resolution_of(job.deck, job.case.scenarios)
        every = windows(job.deck, resolution, zone.checked_across)
        distinct = [WindowLevels(window, resolution) for window in distinct_windows(every, [job.scenario])]
        return worst_loadings(job, distinct, checks), len(every) == 1

    if not job.wants_bounds(CheckId.DEFLECTION):
        return solve()
    return job._replace(method=Method.FINITE_STRIP).once(zone, solve)


def _reported(job: Job, found: Sequence[_Found]) -> Outcome:
    judged = [peak for peak in found if peak.check is not CheckId.DEFLECTION or job.case.criteria.deflection]
    lead = max(judged or found, key=lambda peak: (peak.check in job.required, peak.worst.refined.bounds.estimate))
    by_loading = {peak.loading: peak.worst for peak in (lead, *found, lead)}
    error = max(peak.worst.refined.error for peak in judged or found)
    analyses = dict(zip(by_loading, _analyses(job, list(by_loading.values()), error), strict=True))
    evidence = [
        replace(of_zone(job, peak.zone, _evidence(job, *peak)), analysis=analyses[peak.loading]) for peak in judged
    ]
    if job.case.criteria.basis is Basis.PLASTIC:  # there an allowable stress is for the beam's nominal one
        evidence = [piece.informing() if piece.id is CheckId.STIFFENER_STRESS else piece for piece in evidence]
    return Outcome(evidence, list(analyses.values()))


def _sought(job: Job) -> list[CheckId]:
    """The checks that are asked for, and that depend on where the loads stand."""
    checks = [CheckId.PLATE_STRESS]
    is_nominal = job.case.criteria.basis is Basis.PLASTIC and CheckId.PLATE_STRESS not in job.asked
    if LimitState.ULTIMATE in job.scenario.limit_states and not is_nominal:
        checks += [CheckId.STIFFENER_STRESS, CheckId.BOTTOM_STRESS]
    if CheckId.BUCKLING in job.required and not _buckles_without_loads(job):
        checks.append(CheckId.BUCKLING)
    if CheckId.WELD_SHEAR in job.required and job.wants_bounds(CheckId.WELD_SHEAR):
        checks.append(CheckId.WELD_SHEAR)
    checks.append(CheckId.DEFLECTION)
    return [check for check in checks if job.accuracy(check) > Accuracy.NOT_WANTED]


def _evidence(job: Job, check: CheckId, zone: Deck, worst: Worst) -> Evidence:
    placements, (solved, bounds, error), _ = worst
    peak = solved.peak(check)
    depth = f", z {peak.corner[1]:.0f}" if peak.corner[1] else ""
    place = job.place(peak.wall.part.member, peak.x, peak.corner[0])
    location = f"{peak.wall.part} at {coordinates(place)}{depth}"
    linear = bounds.estimate
    bounds = magnified(job, check, zone, solved, bounds)
    strength = peak.wall.material.yield_strength
    if check is CheckId.DEFLECTION:
        allowed = solved.allowed(peak)
        deflection = peak.value * allowed
        bounds = _beyond_linear(job, zone, solved, bounds, deflection)
        result = deflection_evidence(
            job,
            bounds,
            deflection,
            allowed,
            source="from the cross girders" if _is_local(solved) else "total deflection",
            place=place,
            location=location,
            placements=placements,
        )
    elif check is CheckId.WELD_SHEAR:
        weld, *forces = solved.weld(peak)
        result = weld_evidence(
            job,
            weld,
            bounds,
            forces,
            place=place,
            location=f"weld of the {location}",
            placements=placements,
        )
    elif check is CheckId.BUCKLING:
        wall = solved.buckling(peak)
        capacity = (wall.equivalent_stress / wall.utilisation if wall.utilisation > 0 else strength) / job.gamma
        result = job.evidence(
            check,
            bounds,
            peak.value * capacity,
            "MPa",
            capacity=capacity,
            source="EN 1993-1-5",
            equation=buckling.WALL_EQUATION,
            place=place,
            location=location,
            terms=[*wall_terms(wall), job.gamma_term],
            placements=placements,
        )
    else:
        stresses = solved.stresses(peak).tolist()
        if bounds.estimate > linear:
            pairs = zip(stresses, job.stress, strict=True)
            stresses = [held + (total - held) * bounds.estimate / linear for total, held in pairs]
        x, y, highest = readings.stress_in_plan(solved, check)
        plan = Plan.of(VON_MISES, x - job.deck.origin, y, highest)
        result = stress_evidence(
            job,
            check,
            bounds,
            stresses,
            solved.strength(peak),
            source="von Mises",
            place=place,
            location=location,
            placements=placements,
            plan=plan,
        )
    return result.with_working(remark=f"the mesh has an estimated error of {error:.2%}")


def _beyond_linear(job: Job, zone: Deck, solved: SolvedPosition, bounds: Bounds, deflection: float) -> Bounds:
    present = [check for check in _STRESSES if len(solved.field.strips[check])]
    stress_ratio = max(solved.von_mises(check) / solved.peak(check).wall.material.yield_strength for check in present)
    peak = solved.peak(CheckId.DEFLECTION)
    local = deflection - solved.at_webs(peak)
    bounds = stiffened_by_tension(job, zone, bounds)
    of_girders = solved.of_girders(peak) if job.deck.has_girders and not _is_local(solved) else 0.0
    in_zone = job._replace(case=job.case._replace(deck=zone))
    return beyond_linear(in_zone, bounds, deflection, local, stress_ratio, of_girders)


def _global_buckling(job: Job, zone: Deck, stiffener: Worst | None, sees_every_wall: bool) -> Outcome:
    """On the elastic basis, the compression amplifies the stiffener's stress.

    The global stress also acts on the walls that no search has seen.
    """
    if CheckId.BUCKLING not in job.required or CheckId.BUCKLING not in job.asked or zone.stiffener is None:
        return Outcome()

    def under(stress: GlobalStress) -> Job:
        return job._replace(case=job.case._replace(deck=zone), scenario=job.scenario._replace(global_stress=stress))

    column = under(compressed(job, zone, of_plate=False))
    of_frame = with_girders(under(job.stress), job.deck)
    if _buckles_without_loads(job):
        walls = of_walls(under(compressed(job, zone, of_plate=True)))
        return walls.joined(with_bending(column, 0.0)).joined(of_frame)
    axial = job.gamma * abs(job.stress.x) / zone.ribs.material.yield_strength
    outcome = with_bending(
        column, axial + stiffener.refined.bounds.estimate * max(1 - axial, 0.0) if stiffener else 0.0
    ).joined(of_frame)
    return outcome if sees_every_wall else outcome.joined(of_walls(under(job.stress)))


def _buckles_without_loads(job: Job) -> bool:
    """On the plastic basis, `stiffener.bending` is the check of the global stress together with the loads."""
    return job.deck.is_stiffened and job.case.criteria.basis is Basis.PLASTIC


def _is_local(solved: SolvedPosition) -> bool:
    limit = solved.field.limits.deflection
    return limit is not None and limit.measure is Measure.LOCAL


def _probe(solved: SolvedPosition, point: Point) -> dict[str, float]:
    """The readings at a probe under the same loads, and as finely; in a window that checks the point."""
    model = solved.model
    if model.difference or model.deck.checked_across:
        levels = WindowLevels(window_at(model.window.whole, model.resolution, point.x, point.y), model.resolution)
        field = UtilisationField(levels.model(model.resolution.level), solved.field.limits)
        solved = SolvedPosition(field, solved.patches)
    return readings.probe(solved, point)


def _values(solved: SolvedPosition) -> Values:
    stresses = {name: solved.von_mises(check) for check, name in _STRESSES.items() if len(solved.field.strips[check])}
    return {
        "local_deflection" if _is_local(solved) else "deflection": (readings.largest_deflection(solved), "mm"),
        "von_mises": (max(stresses.values()), "MPa"),
        **{f"von_mises_{name}": (stress, "MPa") for name, stress in stresses.items()},
        **{f"weld_moment_{name}": (moment / 1000, "kN*m/m") for name, moment in readings.weld_moments(solved).items()},
        "reaction": (solved.model.reaction(solved.patches) / 1000, "kN"),
        "strips": (len(solved.model.mesh.strips), ""),
        "terms": (solved.model.strips.series.terms, ""),
    }


def _analyses(job: Job, positions: Sequence[Worst], error: float) -> list[Analysis]:
    """One for each position. The first, which governs, has the probes, the curves and the largest of each value."""
    values = [_values(position.as_given) for position in positions]
    largest = {
        name: (max(found[name][0] or 0.0 for found in values if name in found), unit)
        for name, (_, unit) in values[0].items()
    }
    first = largest | {"reaction": values[0]["reaction"], "estimated_error": (error, "")}
    solved = positions[0].as_given
    origin = job.deck.origin
    probes = [Probe(point.x - origin, point.y, point.z, **_probe(solved, point)) for point in job.case.probes]
    x = solved.peak(CheckId.PLATE_STRESS).x
    y, *curves = readings.plate_section(solved, x)
    labels = {"sx_top": "stress, MPa", "sy_top": "stress, MPa", "deflection": "deflection, mm"}
    series = {
        name: Series(f"y, mm (at x = {x - origin:.0f})", label, tuple(y.tolist()), tuple(curve.round(4).tolist()))
        for (name, label), curve in zip(labels.items(), curves, strict=True)
    }
    others = (
        job.analysis(at_position, position.placements)
        for at_position, position in zip(values[1:], positions[1:], strict=True)
    )
    return [job.analysis(first, positions[0].placements, probes, series), *others]
