"""`deflection` on girders that bend: that of the strips, plus what the shell model adds to linear theory.

The girders stay linear, since their own checks keep them elastic. So yielding, membrane action and compression add
the same on rigid girders, where the shell model finds it. In mm.

The lower bound adds what is found under the strips' worst loading. The upper one adds the most that is found there, or
at the worst site of any kind of field. It gives no credit for membrane action, which another loading need not have.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from platecli.checks.by_zone import of_zone
from platecli.checks.deck import effects
from platecli.checks.deck.modelled import modelled
from platecli.checks.elastic import deflection_evidence
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import NOTHING_LOADED, Job, Outcome, coordinates
from platecli.checks.nonlinear.deflection import deflection_ratio, refined, under_full_load
from platecli.checks.nonlinear.field_sites import FieldSites
from platecli.checks.nonlinear.sites import Analyses, Site, new_analyses
from platecli.checks.nonlinear.welding import DEFLECTION_RATIO
from platecli.checks.strip.deck import worst_in_zone
from platecli.checks.strip.magnified import BENDS_GIRDERS, stiffened_by_tension, through_girders
from platecli.checks.strip.search import Worst
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.fields import field_at
from platecli.core.loads import GlobalStress
from platecli.core.model import Limit
from platecli.core.names import CheckId, Measure, MemberKind
from platecli.core.results import Term
from platecli.core.zones import on_rigid_girders, zones
from platecli.placement.patterns import alternate_patterns, versions
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.window import window_round
from platecli.solvers.strip.utilisation import carrying_spans


class Added(NamedTuple):
    """What the shell model adds at one point, as shares of the limit."""

    estimate: float = 0.0
    least: float = 0.0
    most: float = 0.0
    causes: tuple[str, ...] = ()


def deflection(job: Job) -> Outcome:
    """The evidence of each zone that a load reaches."""
    job = modelled(job)
    limit = job.case.criteria.deflection
    assert limit is not None
    evidence = []
    for zone in zones(job.deck):
        linear = worst_in_zone(job, zone, [CheckId.DEFLECTION])[0].get(CheckId.DEFLECTION)
        if linear and linear.refined.bounds.estimate:
            rigid = on_rigid_girders(zone)
            evidence.append(of_zone(job, rigid, _in_zone(job, rigid, limit, linear)))
    return Outcome(evidence) if evidence else job.nothing([CheckId.DEFLECTION], NOTHING_LOADED)


def _in_zone(job: Job, zone: Deck, limit: Limit, linear: Worst) -> Evidence:
    """The evidence of one zone. That is on rigid girders, and the job's deck on its real ones."""
    placements, (solved, bounds, error), _ = linear
    peak = solved.peak(CheckId.DEFLECTION)
    x, y = peak.x, peak.corner[0]
    allowed = solved.allowed(peak)
    analyses = new_analyses()

    stress = job.stress.plus(effects.under_loading(job.deck, solved.patches, x, y))
    search = FieldSites(zone, job.scenario, limit, window_round, deflection_ratio, analyses)
    site = search.site(field_at(zone, x, y), placements)
    site = site._replace(problem=site.window.problem(solved.patches, stress), allowed=lambda _: allowed)
    at_peak = _added(job, site, analyses, (x - site.window.x, y - site.window.y)) if site.force else Added()
    of_girders = Bounds.exact(0.0 if limit.measure is Measure.LOCAL else abs(solved.of_girders(peak)) / allowed)
    lower = bounds.lower + at_peak.least + stiffened_by_tension(job, zone, of_girders).lower - of_girders.lower
    bounds = bounds.up_to(bounds.upper + through_girders(job, CheckId.DEFLECTION, zone, solved), BENDS_GIRDERS)
    elsewhere = Added(most=math.inf, causes=("it cannot pass, so no other loading was solved",))
    if bounds.upper + max(at_peak.most, 0.0) <= 1:
        elsewhere = _most_added(job, zone, limit, analyses)
    upper = bounds.upper + max(at_peak.most, elsewhere.most, 0.0)
    estimate = bounds.estimate + at_peak.estimate
    place = job.place(MemberKind.PLATE, x, y)
    piece = deflection_evidence(
        job,
        Bounds(estimate, max(lower, 0.0), upper, (*bounds.causes, *at_peak.causes, *elsewhere.causes)),
        estimate * allowed,
        allowed,
        source="strips, and what the shell model adds",
        place=place,
        location=f"plate at {coordinates(place)}",
        placements=placements,
    ).with_working(
        Term("by linear theory", "w_linear", bounds.estimate * allowed, "mm"),
        Term("what the shell model adds", "w_added", at_peak.estimate * allowed, "mm"),
    )
    return explained_by(job.analysis({"estimated_error": (error, "")}, placements), [piece])[0]


def _most_added(job: Job, zone: Deck, limit: Limit, analyses: Analyses) -> Added:
    """The most that the shell model adds under any other loading."""
    sites = {site.problem: site for site in _other_sites(job, zone, limit, analyses)}
    worst = max(sites.values(), key=partial(_roughly_added, analyses), default=None)
    return _added(job, worst, analyses) if worst else Added()


def _other_sites(job: Job, zone: Deck, limit: Limit, analyses: Analyses) -> Iterator[Site]:
    """The peaks of each kind of field, under the girders' compression, and with the real deck's limit."""
    scenario = job.scenario._replace(global_stress=job.stress.plus(effects.compression_in_plate(job, zone)))
    for version in versions(zone, scenario, alternate_patterns(zone)):
        search = FieldSites(zone, version, limit, window_round, deflection_ratio, analyses)
        for site in (*(site for _, site in search.screened_peaks()), *search.worst()[:1]):
            spans = carrying_spans(job.deck, limit, [sum(site.field.y) / 2])
            yield site._replace(allowed=partial(limit.length, span=spans[zone.supports.index(site.field.x[0]), 0]))


def _linear(site: Site, analyses: Analyses, scale: float, point: tuple[float, float]) -> float:
    """The deflection at a point of the window, without any global stress."""
    analysis = analyses(site.problem._replace(stress=GlobalStress()), scale)
    return abs(analysis.gauge.deflection(analysis.path.linear, *point) or 0.0)


def _roughly_added(analyses: Analyses, site: Site) -> float:
    """It ranks the sites, with what welding may add."""
    ratio, depth, x, y = under_full_load(analyses(site.problem, COARSE), site.allowed).deepest
    return ratio * (DEFLECTION_RATIO - _linear(site, analyses, COARSE, (x, y)) / depth) if depth else math.inf


def _added(job: Job, site: Site, analyses: Analyses, point: tuple[float, float] | None = None) -> Added:
    """What the shell model adds at a point of the window, or else at its deepest."""
    (deepest, _, scale, displacements), bounds, _ = refined(job, site, analyses)
    if not deepest.depth:
        return Added(0.0, -math.inf, math.inf, bounds.causes)
    point = point or (deepest.x, deepest.y)
    depth = abs(analyses(site.problem, scale).gauge.deflection(displacements, *point) or 0.0)
    if not depth:
        return Added()
    true = bounds.scaled(depth / deepest.depth)
    linear = _linear(site, analyses, scale, point) * deepest.ratio / deepest.depth
    return Added(true.estimate - linear, true.lower - linear, true.upper - linear, _of_shell(true.causes))


def _of_shell(causes: tuple[str, ...]) -> tuple[str, ...]:
    """Told apart from those of the strips, which read alike."""
    return (f"in the shell model, {causes[0]}", *causes[1:]) if causes else ()
