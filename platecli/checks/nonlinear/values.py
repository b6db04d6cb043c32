"""What a shell analysis reports besides its check: values, probes and curves."""

import math

from platecli.checks import allowances
from platecli.checks.job import Job, Values
from platecli.checks.membrane import curve
from platecli.checks.nonlinear.sites import Analyses, Site
from platecli.checks.yield_line import loaded_field
from platecli.core.model import Point
from platecli.core.names import Edge
from platecli.core.results import Analysis, Plan, Probe, Series
from platecli.core.walls import Part
from platecli.placement.arrangement import tyres_of
from platecli.solvers.shell import readings
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.path import End
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis


def theory(problem: Problem, sensitivity: float, factor: float) -> allowances.Allowance:
    """The allowance for thin-shell theory, with the loads at this factor."""
    deck = problem.deck
    long_edges = deck.edges[2:] if min(deck.spans) >= deck.width else deck.edges[:2]
    return allowances.thin_shell(
        problem.short_side / deck.thickness,
        factor * readings.punching_share(problem),
        sensitivity,
        ribbed=deck.stiffener is not None,
        clamped=deck.stiffener is None and all(edge is Edge.CLAMPED for edge in long_edges),
    )


def standing_analysis(
    job: Job, site: Site, analyses: Analyses, scale: float, at_limit: Values, curves: dict[str, Series]
) -> Analysis:
    """Without values `at_limit`, its error is the change of its deflection from the coarse mesh."""
    coarse = analyses(site.problem, COARSE)
    fine = analyses(site.problem, scale)
    values = {**_under_load(site, fine), **at_limit}
    if not at_limit:
        deflection = values["deflection"][0]
        rough = _under_load(site, coarse)["deflection"][0]
        values["estimated_error"] = abs(rough / deflection - 1) if deflection and rough else None, ""
    series = _curves(site, fine, coarse) | _zhang_curves(job, site) | curves
    values |= _first_yield(site, fine, coarse)
    values["peak_load"] = fine.path.peak * site.force if fine.path.end is End.COLLAPSE else None, "kN"
    values["unknowns"] = int(fine.model.mesh.free.sum()), ""
    step = fine.path.at_factor(1.0) if job.case.probes else None
    probes = [
        Probe(
            x - job.deck.origin,
            y,
            z,
            *(readings.probe(fine, step, Point(x - site.window.x, y - site.window.y, z)) if step else ()),
        )
        for x, y, z in job.case.probes
    ]
    return job.analysis(values, site.placements, probes, series)


def set_plan(job: Job, site: Site, analysis: StandingAnalysis) -> Plan | None:
    """What the design load leaves when it stands, measured from the supports."""
    step = analysis.path.at_factor(1.0)
    rests = step and analysis.unloaded(step)
    if not rests:
        return None
    x, y, depths = analysis.gauge.in_plan(rests[-1].displacements)
    return Plan.of("standing set, mm", x + site.window.x - job.deck.origin, y + site.window.y, depths)


def _centre(site: Site, analysis: StandingAnalysis) -> tuple[float, float]:
    return readings.print_centre(analysis, site.window.loads(tyres_of(site.placements)))


def _under_load(site: Site, analysis: StandingAnalysis) -> Values:
    step = analysis.path.at_factor(1.0)
    centre = _centre(site, analysis)
    rests = (step and analysis.unloaded(step)) or []
    dent = step and analysis.permanent_set(step, site.allowed)
    sets = [analysis.gauge.deflection(rest.displacements, *centre) or 0.0 for rest in rests]
    return {
        "deflection": (step and analysis.gauge.deflection(step.state.displacements, *centre), "mm"),
        "permanent_set": (max(sets, default=None), "mm"),
        "largest_set": (dent.depth if dent else None, "mm"),
    }


def _first_yield(site: Site, fine: StandingAnalysis, coarse: StandingAnalysis) -> Values:
    loads = {group: factor * site.force for group, factor in readings.first_yield(fine, coarse).items()}
    present = {part for part, _ in fine.model.groups}
    values = {
        f"first_yield_load_{part.split()[0]}": (
            min((load for (yielded, _), load in loads.items() if yielded is part), default=None),
            "kN",
        )
        for part in Part
        if part in present
    }
    ribs = sorted((load, rib) for (part, rib), load in loads.items() if part in (Part.WEB, Part.FLANGE))
    if site.problem.deck.stiffener:
        values["first_yield_load_next_stiffener"] = next((load for load, rib in ribs if rib != ribs[0][1]), None), "kN"
    return values


def _curves(site: Site, analysis: StandingAnalysis, coarse: StandingAnalysis) -> dict[str, Series]:
    """Below the lowest state that the fine mesh has unloaded, the sets are those of the coarse one."""
    centre = _centre(site, analysis)
    steps = analysis.steps()
    deflections = [(factor, analysis.gauge.deflection(state.displacements, *centre) or 0.0) for factor, state in steps]
    sets = [(factor, dent.depth) for factor, dent in analysis.known_sets(site.allowed)]
    lowest = 0.9 * sets[0][0] if sets else math.inf
    below = (step for step in coarse.steps() if step.factor < lowest)
    sets += [(step.factor, dent.depth) for step in below if (dent := coarse.permanent_set(step, site.allowed))]
    sets += [(factor, 0.0) for factor in sorted(analysis.path.first_yield().values())[:1]]

    def series(label: str, points: list[tuple[float, float]]) -> Series:
        factors, depths = zip(*sorted(points), strict=True)
        return Series(label, "load, kN", depths, tuple(factor * site.force for factor in factors))

    return {"deflection": series("deflection, mm", deflections), "permanent_set": series("permanent set, mm", sets)}


def _zhang_curves(job: Job, site: Site) -> dict[str, Series]:
    if job.deck.is_web_core or not all(edge.supports for edge in site.problem.deck.edges):
        return {}
    loaded = loaded_field(job.deck, job.scenario, site.field, site.placements)
    return {"zhang_pinned": curve(job, loaded, clamped=False), "zhang_clamped": curve(job, loaded, clamped=True)}
