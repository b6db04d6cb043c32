"""`deflection` by the shell model of the whole deck, with membrane action and yielding."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.elastic import deflection_evidence
from platecli.checks.evidence import explained_by
from platecli.checks.job import NOTHING_LOADED, Job, Outcome, coordinates
from platecli.checks.nonlinear.field_sites import FieldSites
from platecli.checks.nonlinear.sites import Analyses, Site, new_analyses
from platecli.checks.nonlinear.values import theory
from platecli.checks.nonlinear.welding import deflection_allowance
from platecli.checks.refinement import Refined, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.core.fields import PlateField, fields
from platecli.core.loads import clip_all
from platecli.core.names import CheckId, InPlane, MemberKind
from platecli.core.results import placements_at
from platecli.placement.arrangement import Arrangement, tyres_of
from platecli.placement.patterns import alternate_patterns, versions
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.gauge import Allowed, Dent
from platecli.solvers.shell.mesh import COARSE, FINE, FINEST
from platecli.solvers.shell.path import End
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.window import whole


class Deflected(NamedTuple):
    deepest: Dent
    end: End | None  # of a path that stops short of the full load
    scale: float  # of the elements
    displacements: Array


def deflection(job: Job) -> Outcome:
    """With `in_plane` unstated, a pass must hold for free edges and a failure for held ones."""
    unstated = job.deck.stiffener is None and job.deck.in_plane is None
    deck = job.deck._replace(in_plane=InPlane.FREE) if unstated else job.deck
    analyses = new_analyses()

    limit = job.case.criteria.deflection
    assert limit is not None
    searches = (
        FieldSites(deck._replace(endless=False), version, limit, whole, deflection_ratio, analyses)
        for version in versions(deck, job.scenario, alternate_patterns(deck))
    )
    sites = [site for search in searches for site in search.worst(_linear_worst(job))[:1]]
    if len(sites) > 1:
        sites.sort(key=lambda site: -deflection_ratio(analyses(site.problem, COARSE), site.allowed))
    if not sites:
        return job.nothing([CheckId.DEFLECTION], NOTHING_LOADED)
    site = sites[0]
    (deepest, end, *_), bounds, error = refined(job, site, analyses)
    if deepest.depth == 0:
        return job.nothing([CheckId.DEFLECTION], f"{end} before any load can be followed")
    if unstated and bounds.upper > 1:
        held = site.problem._replace(deck=site.problem.deck._replace(in_plane=InPlane.HELD))
        lower = refined(job, site._replace(problem=held), analyses).bounds.lower
        bounds = bounds.down_to(lower, "the edges may be held in the plate's plane or free; give plate.in_plane")
    elif unstated:
        bounds = bounds.down_to(0.0, "the edges are taken as free in the plate's plane")
    place = job.place(MemberKind.PLATE, deepest.x, deepest.y)
    evidence = deflection_evidence(
        job,
        bounds,
        deepest.depth,
        deepest.depth / deepest.ratio,
        source="shell model, large deflection",
        place=place,
        location=f"plate at {coordinates(place)}",
        placements=site.placements,
    )
    is_as_given = site.scenario == job.scenario
    values = {"deflection": (deepest.depth if is_as_given and not end else None, "mm"), "estimated_error": (error, "")}
    return Outcome(explained_by(job.analysis(values, site.placements), [evidence]))


def _linear_worst(job: Job) -> Iterator[tuple[PlateField, Arrangement]]:
    """Where a linear method found the deflection largest, with each field that a tyre then stands on."""
    for positions in dict.fromkeys(lead.positions for lead in job.leads if lead.positions):
        placements = tuple(placements_at(job.scenario, positions, job.deck.origin))
        loaded = (
            field
            for field in fields(job.deck._replace(endless=False))
            if clip_all(tyres_of(placements), field.x, field.y)
        )
        yield from ((field, placements) for field in loaded)


def deflection_ratio(analysis: StandingAnalysis, allowed: Allowed, _: StandingAnalysis | None = None) -> float:
    """The deflection over its limit. A path that stops short is scaled up to the full load."""
    return under_full_load(analysis, allowed).deepest.ratio / min(analysis.path.peak or 1.0, 1.0)


def under_full_load(analysis: StandingAnalysis, allowed: Allowed) -> Deflected:
    """The deck under the full load, or else at the end of its path."""
    step = analysis.path.at_factor(1.0)
    displacements = (step or analysis.path.steps[-1]).state.displacements
    deepest = analysis.gauge.dent(displacements, allowed, from_ribs=False)
    end = None if step else analysis.path.end or End.NOT_CONVERGED
    return Deflected(deepest, end, analysis.model.mesh.scale, displacements)


def refined(job: Job, site: Site, analyses: Analyses) -> Refined[Deflected]:
    """A site's deflection on ever finer meshes."""

    def bounds(deflected: Deflected, error: float) -> Bounds:
        result = Bounds.exact(deflected.deepest.ratio).widened(allowances.mesh_error(error))
        thin_shell = theory(site.problem, 1.0, 1.0)
        result = result.widened(deflection_allowance(thin_shell, site.problem, site.allowed, analyses))
        result = site.with_search(result, allowances.COSTLY_SEARCH)
        return result.up_to(math.inf, f"{deflected.end} before the full load") if deflected.end else result

    solutions = (under_full_load(analyses(site.problem, scale), site.allowed) for scale in (COARSE, FINE, FINEST))
    return refine(solutions, change_in(lambda deflected: deflected.deepest.ratio, 1e-9), bounds, allowances.SHELL_MESH)
