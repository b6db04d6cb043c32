"""The checks of the cross girders, each with the loads where they are worst for it, and their reactions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

from platecli.checks import allowances
from platecli.checks.elastic import DEFLECTION_EQUATION
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import Job, Outcome, coordinates
from platecli.checks.refinement import Error, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.core.loads import GlobalStress, Patch, Scenario
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import REACTION_AT, Analysis, Term
from platecli.placement.arrangement import Arrangement, Mover, Offset, lanes_of, tyres_of
from platecli.placement.over_deck import over_girders
from platecli.placement.patterns import loads_on, worst_pattern
from platecli.placement.search import Effort, Rivals, Search
from platecli.solvers import buckling
from platecli.solvers.girder.section import flange_reduction
from platecli.solvers.strip.girders import Aim, Effect, GirderField, GirderPeak
from platecli.solvers.strip.levels import SCAN_LEVEL, StripLevels
from platecli.solvers.strip.utilisation import Limits

_CHECKS = {
    CheckId.GIRDER_STRESS: Effect.STRESS,
    CheckId.GIRDER_SHEAR: Effect.SHEAR,
    CheckId.BUCKLING: Effect.BUCKLING,
    CheckId.GIRDER_DEFLECTION: Effect.DEFLECTION,
}
_EFFORT = Effort((Rivals(2, 0.05), Rivals(1, 0.0), Rivals(1, 0.0)), branches=Rivals(2, 0.1), rounds=3, costly=True)
_NEGLIGIBLE = 0.05
Loading = tuple[Arrangement, tuple[Patch, ...]]


@lru_cache(maxsize=4)
def _field(levels: StripLevels, level: int, limits: Limits) -> GirderField:
    return GirderField(levels.model(level), limits)


@lru_cache(maxsize=8)
def worst_loadings(levels: StripLevels, scenario: Scenario, limits: Limits, *aims: Aim) -> dict[Aim, Loading]:
    field = _field(levels, SCAN_LEVEL, limits)

    def objective(
        own: Sequence[Aim], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        fixed = (*scenario.patches, *tyres_of(others), *lanes_of(others))
        return field.highest(own, (*mover.tyres, *mover.lanes), fixed, offsets)

    def with_worst_pattern(aim: Aim, placements: Arrangement) -> Loading:
        pattern = worst_pattern(levels.deck, scenario, placements, lambda patches: field.highest_under(aim, patches))
        return placements, loads_on(levels.deck, scenario, placements, pattern)

    arrangements = Search(objective, partial(over_girders, levels.deck, scenario), _EFFORT).worst(scenario, aims)
    return {aim: with_worst_pattern(aim, arrangements[aim][0]) for aim in aims}


def largest(levels: StripLevels, scenario: Scenario, *aims: Aim) -> list[GirderPeak]:
    """Of effects that no limit enters, on the model of the search."""
    limits = Limits(GlobalStress(), 1.0, None)
    loadings = worst_loadings(levels, scenario, limits, *aims)
    field = _field(levels, SCAN_LEVEL, limits)
    return [field.peak(aim, loadings[aim][1]) for aim in aims]


def run(job: Job, levels: StripLevels) -> Outcome:
    wanted = {check: effect for check, effect in _CHECKS.items() if check in job.required and check in job.asked}
    if not wanted:
        return Outcome()
    limits = Limits(job.stress, job.gamma, job.case.criteria.deflection)
    supports = job.deck.girder_supports
    loadings = worst_loadings(levels, job.scenario, limits, *wanted.values(), *range(len(supports)))
    evidence = [_evidence(job, levels, limits, check, loadings[effect]) for check, effect in wanted.items()]
    field = _field(levels, next(levels.refining()), limits)
    values = {
        f"{REACTION_AT}{y:g}": (field.peak(number, loadings[number][1]).value / 1000, "kN")
        for number, y in enumerate(supports)
    }
    analysis = job.analysis(values, loadings[next(iter(wanted.values()))][0])
    return Outcome(explained_by(analysis, evidence), [analysis])


def with_largest_reactions(analysis: Analysis, others: Sequence[Analysis]) -> Analysis:
    """Of all the parts of a long deck."""
    names = [name for name in analysis.values if name.startswith(REACTION_AT)]
    reactions = {name: max(other.values.get(name) or 0.0 for other in others) for name in names}
    return replace(analysis, values={**analysis.values, **reactions})


def _evidence(job: Job, levels: StripLevels, limits: Limits, check: CheckId, loading: Loading) -> Evidence:
    placements, patches = loading

    def bounds_of(peak: GirderPeak, error: float) -> Bounds:
        mesh = allowances.mesh_error(error * max(_NEGLIGIBLE / (peak.value or 1), 1))
        return Bounds.exact(peak.value).widened(mesh).widened(allowances.SEARCH, job.scenario.moves)

    error: Error[GirderPeak] = change_in(lambda peak: peak.value, _NEGLIGIBLE)
    peaks = (_field(levels, level, limits).peak(_CHECKS[check], patches) for level in levels.refining())
    peak, bounds, _ = refine(peaks, error, bounds_of, allowances.STRIP_MESH)
    assert job.deck.girders is not None
    strength = job.deck.girders.profile.material.yield_strength / job.gamma
    place = job.place(MemberKind.GIRDER, peak.x, peak.y)
    moment = Term("bending moment", "M", peak.moment / 1e6, "kN*m")
    shear = Term("shear force", "V", abs(peak.shear) / 1000, "kN")
    steel = Term("yield strength", "fy", strength * job.gamma, "MPa"), job.gamma_term
    section = peak.section
    made = partial(
        job.evidence,
        check,
        bounds,
        place=place,
        location=f"girder at {coordinates(place)}",
        topic=place.member,
        placements=placements,
    )
    match check:
        case CheckId.GIRDER_STRESS:
            return made(
                peak.value * strength,
                "MPa",
                capacity=strength,
                source="beam stress",
                equation="|M/W| ≤ fy/γm in both flanges, and so is the model's own stress in the lower one",
                terms=[
                    moment,
                    Term("section modulus below", "W_bottom", section.bottom_modulus, "mm3"),
                    Term("and above", "W_top", section.top_modulus, "mm3"),
                    Term("with a width of plate", "b_eff", section.top_flange, "mm"),
                    Term("model's stress in the lower flange", "σ_flange", peak.flange_stress, "MPa"),
                    *steel,
                ],
            )
        case CheckId.GIRDER_SHEAR:
            return made(
                abs(peak.shear) / 1000,
                "kN",
                capacity=section.shear_area * strength / 3**0.5 / 1000,
                source="net web area",
                equation="γm V ≤ A_net fy/√3",
                terms=[shear, Term("web's net area", "A_net", section.shear_area, "mm2"), *steel],
            )
        case CheckId.BUCKLING:
            assert peak.web is not None
            flange = [
                Term("compression in the lower flange", "σ_flange", -peak.moment / section.bottom_modulus, "MPa"),
                Term("its reduction", "ρ_flange", flange_reduction(job.deck.girders)),
            ]
            return made(
                peak.value * strength,
                "MPa",
                capacity=strength,
                source="EN 1993-1-5",
                equation=f"{buckling.WALL_EQUATION}\nσ_flange/ρ_flange ≤ fy/γm",
                terms=[moment, shear, *wall_terms(peak.web), *flange * (peak.moment < 0), job.gamma_term],
                remark="the web has no stiffeners",
            )
    limit = job.case.criteria.deflection
    assert limit is not None
    allowed = limit.length(job.deck.ribs.spacing, peak.span.length)
    return made(
        abs(peak.deflection),
        "mm",
        capacity=allowed,
        source="girder's own deflection",
        equation=DEFLECTION_EQUATION,
        terms=[
            Term("deflection", "w", abs(peak.deflection), "mm"),
            Term("girder's span", "L", peak.span.length, "mm"),
            Term(f"the limit, {limit}", "w_limit", allowed, "mm"),
        ],
    )
