"""Stress, deflection and buckling of the plate and its stiffeners, by finite strips."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.elastic import VON_MISES, beyond_linear, deflection_evidence, stress_evidence
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Accuracy, Job, Outcome, Values, coordinates
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.checks.strip.global_buckling import with_bending, without_loads
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.core.loads import GlobalStress, Scenario
from platecli.core.names import Basis, CheckId, LimitState
from platecli.core.results import Analysis, Plan, Probe, Series
from platecli.placement.alike import without_idle_outstands
from platecli.placement.arrangement import Arrangement, Mover, Offset, lanes_of, tyres_of
from platecli.placement.over_deck import is_even_across, over_deck
from platecli.placement.patterns import alternate_patterns, as_given, loads_on, versions, worst_pattern
from platecli.placement.search import Candidates, Effort, Rivals, Search
from platecli.solvers import buckling
from platecli.solvers.strip import overall, readings, second_order
from platecli.solvers.strip.levels import SCAN_LEVEL, SEARCH_LEVEL, StripLevels, corner_radius
from platecli.solvers.strip.moving import MovingLoad, WebTops
from platecli.solvers.strip.solved import SolvedPosition
from platecli.solvers.strip.utilisation import Limits, UtilisationField

_STRESSES = {CheckId.PLATE_STRESS: "plate", CheckId.STIFFENER_STRESS: "stiffener", CheckId.BOTTOM_STRESS: "bottom"}
_EFFORT = Effort((Rivals(4, 0.10), Rivals(3, 0.06)), finalists=Rivals(3, 0.06), costly=True)
_LAST_STEPS = Effort((Rivals(1, 0.02), Rivals(1, 0.01)), finalists=Rivals(3, 0.03))  # on the finer model
Aim = CheckId | WebTops
_FEW_SPANS = 4
_NEGLIGIBLE = 0.05  # a utilisation below this has its change measured against this


class Worst(NamedTuple):
    placements: Arrangement
    refined: Refined[SolvedPosition]
    as_given: SolvedPosition  # on the same model, with no pressure patterned


def run(job: Job, levels: StripLevels) -> Outcome:
    worst = _worst(job, levels)
    if not worst:
        return _global_buckling(job, levels, None)
    if not any(found.refined.solution.fields.any() for found in worst.values()):
        return job.nothing(worst, NOTHING_LOADED)
    judged = [check for check in worst if check is not CheckId.DEFLECTION or job.case.criteria.deflection]
    lead = max(judged, key=lambda check: (check in job.required, worst[check].refined.bounds.estimate))
    by_loading = {worst[check].as_given.patches: worst[check] for check in (lead, *worst, lead)}
    error = max(worst[check].refined.error for check in judged)
    analyses = dict(zip(by_loading, _analyses(job, list(by_loading.values()), error), strict=True))
    evidence = [
        replace(_evidence(job, levels, check, worst[check]), analysis=analyses[worst[check].as_given.patches])
        for check in judged
    ]
    if job.case.criteria.basis is Basis.PLASTIC:  # there an allowable stress is for the beam's nominal one
        evidence = [piece.informing() if piece.id is CheckId.STIFFENER_STRESS else piece for piece in evidence]
    stiffener = worst.get(CheckId.STIFFENER_STRESS)
    return Outcome(evidence, list(analyses.values())).joined(_global_buckling(job, levels, stiffener))


def _sought(job: Job) -> list[CheckId]:
    """The checks that are asked for, and that depend on where the loads stand."""
    checks = [CheckId.PLATE_STRESS]
    is_nominal = job.case.criteria.basis is Basis.PLASTIC and CheckId.PLATE_STRESS not in job.asked
    if LimitState.ULTIMATE in job.scenario.limit_states and not is_nominal:
        checks += [CheckId.STIFFENER_STRESS, CheckId.BOTTOM_STRESS]
    if CheckId.BUCKLING in job.required and not _buckles_without_loads(job):
        checks.append(CheckId.BUCKLING)
    checks.append(CheckId.DEFLECTION)
    return [check for check in checks if job.accuracy(check) > Accuracy.NOT_WANTED]


def _worst(job: Job, levels: StripLevels) -> dict[CheckId, Worst]:
    """Each check at its own worst position, refined there. A position is solved once at each level for all of them.

    Under several vehicles, a check that only informs is read at the positions of the others.
    """
    scenario = job.scenario
    limits = Limits(job.stress, job.gamma, job.case.criteria.deflection)
    field_at = cache(lambda level: UtilisationField(levels.model(level), limits))
    solved = lru_cache(maxsize=12)(lambda level, patches: SolvedPosition(field_at(level), patches))
    checks = _sought(job)
    if not checks:
        return {}
    several = sum(load.moves for load in scenario.vehicles) > 1
    is_costly = several or len(job.deck.spans) > _FEW_SPANS  # a coarser scan can overlook a sharp peak
    moving = cache(lambda level: MovingLoad(field_at(level)))

    def objective(
        steady: Scenario, level: int, aims: Sequence[Aim], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        fixed = (*steady.patches, *tyres_of(others), *lanes_of(others))
        return moving(level).highest(aims, (*mover.tyres, *mover.lanes), fixed, offsets)

    def refined(check: CheckId, placements: Arrangement) -> Worst:
        def bounds(position: SolvedPosition, error: float) -> Bounds:
            value = position.peak(check).value
            linear = Bounds.exact(value).widened(allowances.mesh_error(error * max(_NEGLIGIBLE / (value or 1), 1)))
            linear = linear.widened(allowances.ENOUGH_SPANS, job.deck.continuous)
            return linear.widened(allowances.COSTLY_SEARCH if is_costly else allowances.SEARCH, scenario.moves)

        pattern = worst_pattern(job.deck, scenario, placements, lambda loads: solved(SEARCH_LEVEL, loads).rough(check))
        patches = loads_on(job.deck, scenario, placements, pattern)
        solutions = (solved(level, patches) for level in levels.refining())
        error: Error[SolvedPosition] = change_in(lambda position: position.peak(check).value, _NEGLIGIBLE)
        found = refine(solutions, error, bounds, allowances.STRIP_MESH)
        given = loads_on(job.deck, as_given(scenario), placements, pattern)
        return Worst(
            placements, found, found.solution if given == patches else SolvedPosition(found.solution.field, given)
        )

    aims: list[Aim] = [check for check in checks if job.wants_bounds(check) or not several] or [checks[0]]
    if CheckId.STIFFENER_STRESS in aims and corner_radius(job.deck) > 0:
        aims.append(WebTops())
    finalists: dict[Aim, list[Arrangement]] = {aim: [] for aim in aims}
    for version in versions(job.deck, scenario, alternate_patterns(job.deck)):
        candidates = partial(over_deck, job.deck, version)
        scan = partial(objective, version, SCAN_LEVEL if is_costly else SEARCH_LEVEL)
        scanned = Search(scan, candidates, _EFFORT, is_even_across(job.deck, version)).worst(version, aims)
        closer = Search(partial(objective, version, SEARCH_LEVEL), partial(_closer, candidates), _LAST_STEPS)
        for aim in aims:
            finalists[aim] += (at for at in closer.near(aim, scanned[aim]) if at not in finalists[aim])
    if WebTops() in finalists:
        finalists[CheckId.STIFFENER_STRESS] += finalists.pop(WebTops())
    anywhere = list(dict.fromkeys(at for found in finalists.values() for at in found))
    return {
        check: max(
            (refined(check, at) for at in finalists.get(check, anywhere)),
            key=lambda rival: round(rival.refined.bounds.estimate, 9),
        )
        for check in checks
    }


def _closer(candidates: Callable[[Mover, Arrangement], Candidates], mover: Mover, others: Arrangement) -> Candidates:
    along, across = candidates(mover, others).step
    return Candidates((), (along / 4, across / 4))


def _evidence(job: Job, levels: StripLevels, check: CheckId, worst: Worst) -> Evidence:
    placements, (solved, bounds, error), _ = worst
    peak = solved.peak(check)
    depth = f", z {peak.corner[1]:.0f}" if peak.corner[1] else ""
    place = job.place(peak.wall.part.member, peak.x, peak.corner[0])
    location = f"{peak.wall.part} at {coordinates(place)}{depth}"
    if check in second_order.FACES and job.stress.can_buckle and 0 < bounds.lower <= 1:
        allowed_for = bounds.upper / bounds.estimate
        loaded = job.deck if any(peak.wall.free) else without_idle_outstands(job.deck, job.scenario)
        magnified = allowed_for * second_order.magnified(levels, loaded, solved, check, 1 / allowed_for)
        bounds = bounds.up_to(magnified, "the strips are linear, and global compression magnifies bending")
    elif check in second_order.FACES and job.stress.can_buckle:
        bounds = bounds.up_to(float("inf"), "the strips are linear")
    strength = peak.wall.material.yield_strength
    if check is CheckId.DEFLECTION:
        allowed = solved.allowed(peak)
        deflection = peak.value * allowed
        bounds = _beyond_linear(job, levels, solved, bounds, deflection)
        result = deflection_evidence(
            job,
            bounds,
            deflection,
            allowed,
            source="total deflection",
            place=place,
            location=location,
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
        x, y, highest = readings.stress_in_plan(solved, check)
        plan = Plan.of(VON_MISES, x - job.deck.origin, y, highest)
        result = stress_evidence(
            job,
            check,
            bounds,
            stresses,
            strength,
            source="von Mises",
            place=place,
            location=location,
            placements=placements,
            plan=plan,
        )
    return result.with_working(remark=f"the mesh has an estimated error of {error:.2%}")


def _beyond_linear(job: Job, levels: StripLevels, solved: SolvedPosition, bounds: Bounds, deflection: float) -> Bounds:
    """Global tension also stiffens a built-up deck as a whole."""
    present = [check for check in _STRESSES if len(solved.field.strips[check])]
    stress_ratio = max(solved.von_mises(check) / solved.peak(check).wall.material.yield_strength for check in present)
    local = deflection - solved.at_webs(solved.peak(CheckId.DEFLECTION))
    tension = GlobalStress(-max(job.stress.x, 0.0), -max(job.stress.y, 0.0))
    if job.deck.stiffener and any(tension):
        stiffening = 1 + overall.overall_instability(levels, tension)
        bounds = bounds.down_to(bounds.lower / stiffening, "global tension stiffens the deck")
    return beyond_linear(job, bounds, deflection, local, stress_ratio)


def _global_buckling(job: Job, levels: StripLevels, stiffener: Worst | None) -> Outcome:
    """On the elastic basis, the compression amplifies the stiffener's stress."""
    if _buckles_without_loads(job):
        return without_loads(job, levels)
    axial = job.gamma * abs(job.stress.x) / job.deck.ribs.material.yield_strength if job.deck.stiffener else 0.0
    return with_bending(
        job, levels, axial + stiffener.refined.bounds.estimate * max(1 - axial, 0.0) if stiffener else 0.0
    )


def _buckles_without_loads(job: Job) -> bool:
    """On the plastic basis, `stiffener.bending` is the check of the global stress together with the loads."""
    return job.deck.is_stiffened and job.case.criteria.basis is Basis.PLASTIC


def _values(solved: SolvedPosition) -> Values:
    stresses = {name: solved.von_mises(check) for check, name in _STRESSES.items() if len(solved.field.strips[check])}
    return {
        "deflection": (readings.largest_deflection(solved), "mm"),
        "von_mises": (max(stresses.values()), "MPa"),
        **{f"von_mises_{name}": (stress, "MPa") for name, stress in stresses.items()},
        **{f"weld_moment_{name}": (moment / 1000, "kN*m/m") for name, moment in readings.weld_moments(solved).items()},
        "reaction": (solved.model.reaction(solved.patches) / 1000, "kN"),
        "strips": (len(solved.model.mesh.strips), ""),
        "terms": (solved.model.series.terms, ""),
    }


def _analyses(job: Job, positions: Sequence[Worst], error: float) -> list[Analysis]:
    """One for each position. The first, which governs, has the probes, the curves and the largest of each value."""
    values = [_values(position.as_given) for position in positions]
    largest = {name: (max(one[name][0] or 0.0 for one in values), unit) for name, (_, unit) in values[0].items()}
    first = largest | {"reaction": values[0]["reaction"], "estimated_error": (error, "")}
    solved = positions[0].as_given
    origin = job.deck.origin
    probes = [Probe(point.x - origin, point.y, point.z, **readings.probe(solved, point)) for point in job.case.probes]
    x = solved.peak(CheckId.PLATE_STRESS).x
    y, *curves = readings.plate_section(solved, x)
    labels = {"sx_top": "stress, MPa", "sy_top": "stress, MPa", "deflection": "deflection, mm"}
    series = {
        name: Series(f"y, mm (at x = {x - origin:.0f})", label, tuple(y.tolist()), tuple(curve.round(4).tolist()))
        for (name, label), curve in zip(labels.items(), curves, strict=True)
    }
    others = (job.analysis(own, position.placements) for own, position in zip(values[1:], positions[1:], strict=True))
    return [job.analysis(first, positions[0].placements, probes, series), *others]
