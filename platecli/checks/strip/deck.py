"""Stress, deflection and buckling of the plate and its stiffeners, by finite strips."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.elastic import VON_MISES, beyond_linear, deflection_check, stress_check
from platecli.checks.job import UNCONFIRMED_CURVE, Job, Outcome, Values, with_terms
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.checks.strip.global_buckling import overall_check, tripping_checks, walls_check
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Basis, CheckId, LimitState, Verdict
from platecli.core.results import Analysis, Check, Plan, Probe, Series
from platecli.placement.arrangement import Arrangement, Mover, Offset, lane_patterns, lanes_of, tyres_of
from platecli.placement.over_deck import is_even_across, over_deck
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


def run(job: Job, levels: StripLevels) -> Outcome:
    worst = _worst(job, levels)
    unconfirmed = (UNCONFIRMED_CURVE,) * (CheckId.BUCKLING in job.required and job.stress.can_buckle)
    if not worst:
        return Outcome(_global_buckling(job, levels, None), [], unconfirmed)
    if not any(one.refined.solution.fields.any() for one in worst.values()):
        return job.nothing(worst, "no load stands on the deck")
    judged = [check for check in worst if check is not CheckId.DEFLECTION or job.case.criteria.deflection]
    lead = max(judged, key=lambda check: (check in job.required, worst[check].refined.bounds.estimate))
    by_loading = {one.refined.solution.patches: one for one in (*worst.values(), worst[lead])}
    order = sorted(by_loading, key=lambda patches: patches != worst[lead].refined.solution.patches)
    checks = [
        _check(job, levels, check, worst[check], order.index(worst[check].refined.solution.patches)) for check in judged
    ]
    analyses = _analyses(
        job, [by_loading[patches] for patches in order], max(worst[one].refined.error for one in judged)
    )
    if job.case.criteria.basis is Basis.PLASTIC:  # there an allowable stress is for the beam's nominal one
        checks = [replace(one, verdict=Verdict.INFO) if one.id is CheckId.STIFFENER_STRESS else one for one in checks]
    checks += _global_buckling(job, levels, worst.get(CheckId.STIFFENER_STRESS))
    return Outcome(checks, analyses, unconfirmed)


def _sought(job: Job) -> list[CheckId]:
    """Where the strips were only called in for what the closed forms leave open, they look for nothing else."""
    checks = [CheckId.PLATE_STRESS]
    if LimitState.ULTIMATE in job.scenario.limit_states and job.deck.stiffener:
        checks += [CheckId.STIFFENER_STRESS, *[CheckId.BOTTOM_STRESS] * job.deck.is_web_core]
    checks += [CheckId.BUCKLING] * (CheckId.BUCKLING in job.required and not _buckles_without_loads(job))
    checks += [CheckId.DEFLECTION]
    if job.named or job.case.probes or job.case.criteria.basis is Basis.ELASTIC:
        return checks
    return [check for check in checks if check in job.required - {CheckId.STIFFENER_STRESS}]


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
        level: int, aims: Sequence[Aim], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        fixed = (*scenario.patches, *tyres_of(others), *lanes_of(others))
        return moving(level).highest(aims, (*mover.tyres, *mover.lanes), fixed, offsets)

    def refined(check: CheckId, placements: Arrangement) -> Worst:
        def bounds(position: SolvedPosition, error: float) -> Bounds:
            value = position.peak(check).value
            linear = Bounds.exact(value).widened(allowances.mesh_error(error * max(_NEGLIGIBLE / (value or 1), 1)))
            return linear.widened(allowances.COSTLY_SEARCH if is_costly else allowances.SEARCH, scenario.moves)

        patterns = lane_patterns(job.deck, scenario, placements)
        patches: tuple[Patch, ...] = max(patterns, key=lambda loads: solved(SEARCH_LEVEL, loads).rough(check))
        solutions = (solved(level, patches) for level in levels.refining())
        error: Error[SolvedPosition] = change_in(lambda position: position.peak(check).value, _NEGLIGIBLE)
        return Worst(placements, refine(solutions, error, bounds, allowances.STRIP_MESH))

    aims: list[Aim] = [check for check in checks if not (several and job.only_informs(check))] or [checks[0]]
    aims += [WebTops()] * (CheckId.STIFFENER_STRESS in aims and corner_radius(job.deck) > 0)
    candidates = partial(over_deck, job.deck, scenario)
    scan = partial(objective, SCAN_LEVEL if is_costly else SEARCH_LEVEL)
    scanned = Search(scan, candidates, _EFFORT, is_even_across(job.deck, scenario)).worst(scenario, aims)
    closer = Search(partial(objective, SEARCH_LEVEL), lambda *at: _closer(candidates(*at)), _LAST_STEPS)
    finalists = {aim: closer.near(aim, scanned[aim]) for aim in aims}
    if WebTops() in finalists:
        finalists[CheckId.STIFFENER_STRESS] += finalists.pop(WebTops())
    anywhere = list(dict.fromkeys(at for own in finalists.values() for at in own))
    return {
        check: max(
            (refined(check, at) for at in finalists.get(check, anywhere)),
            key=lambda one: round(one.refined.bounds.estimate, 9),
        )
        for check in checks
    }


def _closer(candidates: Candidates) -> Candidates:
    return Candidates((), (candidates.step[0] / 4, candidates.step[1] / 4))


def _check(job: Job, levels: StripLevels, check: CheckId, worst: Worst, analysis: int) -> Check:
    placements, (solved, bounds, error) = worst
    peak = solved.peak(check)
    depth = f", z {peak.corner[1]:.0f}" if peak.corner[1] else ""
    location = f"{peak.wall.part} at x {peak.x - job.deck.origin:.0f}, y {peak.corner[0]:.0f}{depth}"
    if check in second_order.FACES and job.stress.can_buckle and 0 < bounds.lower <= 1:
        allowed_for = bounds.upper / bounds.estimate
        magnified = allowed_for * second_order.magnified(levels, solved, check, 1 / allowed_for)
        bounds = bounds.up_to(magnified, "the strips are linear, and global compression magnifies bending")
    elif check in second_order.FACES and job.stress.can_buckle:
        bounds = bounds.up_to(float("inf"), "the strips are linear")
    strength = peak.wall.material.yield_strength
    if check is CheckId.DEFLECTION:
        allowed = solved.allowed(peak)
        deflection = peak.value * allowed
        bounds = _beyond_linear(job, levels, solved, bounds, deflection)
        result = deflection_check(
            job, bounds, deflection, allowed, source="total deflection", location=location, placements=placements
        )
    elif check is CheckId.BUCKLING:
        wall = solved.buckling(peak)
        capacity = (wall.equivalent_stress / wall.utilisation if wall.utilisation > 0 else strength) / job.gamma
        result = job.check(
            check,
            bounds,
            peak.value * capacity,
            "MPa",
            capacity=capacity,
            source="EN 1993-1-5",
            equation=buckling.WALL_EQUATION,
            location=location,
            terms=[*wall_terms(wall), job.gamma_term],
            placements=placements,
        )
    else:
        stresses = solved.stresses(peak).tolist()
        x, y, highest = readings.stress_in_plan(solved, check)
        plan = Plan.of(VON_MISES, x - job.deck.origin, y, highest)
        result = stress_check(
            job,
            check,
            bounds,
            stresses,
            strength,
            source="von Mises",
            location=location,
            placements=placements,
            plan=plan,
        )
    return replace(with_terms(result, remark=f"the mesh has an estimated error of {error:.2%}"), analysis=analysis)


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


def _global_buckling(job: Job, levels: StripLevels, stiffener: Worst | None) -> list[Check]:
    """On the elastic basis, the compression amplifies the stiffener's stress."""
    if not (job.deck.stiffener and job.stress.can_buckle and CheckId.BUCKLING in job.required):
        return []
    if _buckles_without_loads(job):
        return [walls_check(job), overall_check(job, levels, 0.0), *tripping_checks(job)]
    axial = job.gamma * abs(job.stress.x) / job.deck.ribs.material.yield_strength
    bending = axial + stiffener.refined.bounds.estimate * max(1 - axial, 0.0) if stiffener else 0.0
    return [overall_check(job, levels, bending), *tripping_checks(job)]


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
    values = [_values(position.refined.solution) for position in positions]
    largest = {name: (max(one[name][0] or 0.0 for one in values), unit) for name, (_, unit) in values[0].items()}
    first = largest | {"reaction": values[0]["reaction"], "estimated_error": (error, "")}
    solved = positions[0].refined.solution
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
