"""`plate.collapse` by limit analysis, between a lower and an upper bound on the collapse load."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Accuracy, Job, Outcome
from platecli.checks.plate_criterion import rolling_share, under_global_stress, with_edges
from platecli.checks.refinement import refine
from platecli.checks.verdict import Bounds
from platecli.core.errors import Message
from platecli.core.fields import PlateField
from platecli.core.loads import Scenario
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis, Series, Term
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, across_any_field, patches_of
from platecli.placement.on_field import shortlisted
from platecli.placement.patterns import patterns, versions
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers.limit.bracket import Bracket, brackets, estimate
from platecli.solvers.limit.cut import Cut, cut_of
from platecli.solvers.limit.layout import yield_lines
from platecli.solvers.limit.slab import Slab

_RIVALS = Rivals(2, 0.1)
_EFFORT = Effort((Rivals(2, 0.15),), _RIVALS, Rivals(2, 0.15), rounds=1, costly=True)
_NODES = 130
_MOST_NODES = 260
_NO_STRENGTH = 1e-4  # a collapse load below this many plastic moments is that of a mechanism
_ROLLS_ALONG_A_CANTILEVER = "P is halved, as a wheel that rolls along a cantilever bends it further with every pass"


class Bracketed(NamedTuple):
    field: PlateField
    placements: Arrangement
    cut: Cut
    bracket: Bracket
    share: float  # of the collapse load, that wheels which roll may have


def run(job: Job) -> Outcome:
    return under_global_stress(job, _collapse)


def _collapse(job: Job, divisor: float) -> Outcome:
    """Every collapse load is divided by `divisor`."""
    solved = [_bracketed(job, divisor, *finalist) for finalist in _finalists(job)]
    solved = [site for site in solved if math.isfinite(site.bracket.upper)]
    if not solved:
        return job.nothing([CheckId.PLATE_COLLAPSE], f"{NOTHING_LOADED}, clear of the supports")
    worst = min(solved, key=lambda site: site.share * site.bracket.lower)
    if _is_mechanism(worst.bracket):
        message = "the plate is a mechanism: it folds under any load; give it a hogging resistance or another support"
        return Outcome(errors=(Message(Code.NO_SUPPORT, f"{job.scenario.name}: {message}", "plate.edges"),))
    analysis = _analysis(job, worst)
    by_yield_lines = analysis.values["load_factor_upper"] or math.inf
    evidence = [replace(_evidence(job, divisor, worst, min(worst.bracket.upper, by_yield_lines)), analysis=analysis)]
    return Outcome(
        evidence + [_evidence(job, divisor, site, site.bracket.upper) for site in solved if site is not worst]
    )


def _is_finest(job: Job) -> bool:
    return job.accuracy(CheckId.PLATE_COLLAPSE) is Accuracy.FINEST


def _is_mechanism(bracket: Bracket) -> bool:
    return bracket.upper < _NO_STRENGTH * bracket.mesh.part.unit_factor


def _finalists(job: Job) -> list[tuple[Scenario, PlateField, Arrangement]]:
    """The pattern and the position that a quick upper bound finds worst, and their close rivals.

    A field of a stiffened deck is cut out, so it feels no pattern.
    """
    deck = job.deck
    as_given = across_any_field(deck, job.scenario)

    def slab_of(scenario: Scenario, field: PlateField, placements: Arrangement) -> Slab:
        slab = cut_of(deck, field, patches_of(deck, scenario, placements)).slab
        symmetric = mirror_axes(deck)
        if deck.stiffener:
            symmetric = slab.edges.x0 is slab.edges.x1, slab.edges.y0 is slab.edges.y1
            symmetric = symmetric[0] and not slab.girders, symmetric[1] and not slab.ribs
        return slab._replace(patches=canonical(slab.patches, slab.length, slab.width, symmetric))

    @cache
    def quick(slab: Slab) -> float:
        return 1 / max(estimate(slab), 1e-300) if slab.patches else 0.0

    def utilisation(scenario: Scenario, field: PlateField, placements: Arrangement) -> float:
        return quick(slab_of(scenario, field, placements)) / rolling_share(deck, field, placements)

    by_slab: dict[tuple[Slab, float], tuple[Scenario, PlateField, Arrangement]] = {}
    asked = [lead.field for lead in job.leads if lead.field]
    edges = job.case.criteria.field_edges
    for scenario in [as_given] if deck.stiffener else versions(deck, as_given, patterns(deck)):
        for field in asked or [with_edges(deck, field, edges) for field in distinct_fields(deck, scenario)]:
            objective = one_at_a_time(partial(utilisation, scenario))
            search = Search(objective, partial(shortlisted, deck, scenario, field), _EFFORT)
            for placements in search.worst(scenario, [field])[field]:
                if (slab := slab_of(scenario, field, placements)).patches:
                    by_slab.setdefault((slab, rolling_share(deck, field, placements)), (scenario, field, placements))
    loaded = list(by_slab.values())
    floor = (1 - _RIVALS.margin) * max(utilisation(*site) for site in loaded) if len(loaded) > 1 else None
    return [site for site in loaded if floor is None or utilisation(*site) >= floor]


def _bounds(job: Job, divisor: float, lower: float, upper: float) -> Bounds:
    """The bounds on the utilisation, from the bounds on the load factor at collapse."""
    bounds = Bounds.exact(divisor / lower if lower else math.inf)
    bounds = bounds.down_to(divisor / upper if upper else math.inf, "the two bounds on collapse leave a gap")
    return bounds.widened(allowances.COSTLY_SEARCH, job.scenario.moves)


def _bracketed(job: Job, divisor: float, scenario: Scenario, field: PlateField, placements: Arrangement) -> Bracketed:
    """The two bounds on collapse, on ever finer meshes."""

    def gap(_: Bracket | None, bracket: Bracket) -> float:
        return 0.0 if _is_mechanism(bracket) or math.isinf(bracket.upper) else bracket.gap

    def bounds(bracket: Bracket, error: float) -> Bounds:
        return _bounds(job, divisor / share, bracket.lower, bracket.upper) if error else Bounds.exact(0.0)

    aim = allowances.LIMIT_MESH
    share = rolling_share(job.deck, field, placements)
    cut = cut_of(job.deck, field, patches_of(job.deck, scenario, placements))
    refined = refine(brackets(cut.slab), gap, bounds, aim._replace(clear=aim.close) if _is_finest(job) else aim)
    return Bracketed(field, placements, cut, refined.solution, share)


def _analysis(job: Job, solved: Bracketed) -> Analysis:
    """The analysis, with both mechanisms: straight yield lines, and the contours of the curved one."""
    _, placements, cut, bracket, _ = solved
    lines = yield_lines(cut.slab, _MOST_NODES if _is_finest(job) else _NODES)
    upper = max(min(bracket.upper, lines.factor if lines else math.inf), bracket.lower)
    values = {
        "load_factor_lower": (bracket.lower, ""),
        "load_factor_upper": (upper, ""),
        "gap": (1 - bracket.lower / upper, ""),
        "load_factor_yield_lines": (lines.factor if lines else None, ""),
        "triangles": (len(bracket.mesh), ""),
    }
    drawn = {"contours": bracket.contours()} | ({"sagging": lines.sagging, "hogging": lines.hogging} if lines else {})
    corner = [cut.x - job.deck.origin, cut.y]
    series = {
        f"mechanism_{name}": Series.of_lines((ends.reshape(-1, 2) + corner).tolist()) for name, ends in drawn.items()
    }
    return job.analysis(values, placements, series=series)


def _evidence(job: Job, divisor: float, solved: Bracketed, upper: float) -> Evidence:
    """The capacity that is shown is the lower bound's."""
    lower = solved.bracket.lower
    force = solved.cut.force / 1000
    if lower == 0:
        return job.unknown_in(
            solved.field, CheckId.PLATE_COLLAPSE, f"no lower bound was found; the upper bound is {upper:.4g}"
        )
    return job.evidence(
        CheckId.PLATE_COLLAPSE,
        _bounds(job, divisor / solved.share, lower, upper),
        force,
        "kN",
        source=f"lower bound, {'von Mises' if solved.cut.slab.von_mises else 'Johansen'}",
        equation="γm F ≤ P = λ F, where moments within yield balance λ times the loads",
        place=job.place_of(solved.field),
        location="slab" if job.deck.is_slab else solved.field.name,
        terms=[
            Term("factored load", "F", force, "kN"),
            Term("lower bound on the factor at collapse", "λ", lower),
            Term("upper bound", "λ_upper", upper),
            job.gamma_term,
        ],
        remark=_ROLLS_ALONG_A_CANTILEVER if solved.share < 1 else None,
        placements=solved.placements,
    )
