"""Other published estimates for the governing field and print, and hand mechanisms. They decide nothing."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import Job, Outcome
from platecli.checks.verdict import Bounds
from platecli.checks.yield_line import loaded_fields, mechanism_of, pinned
from platecli.core.fields import PlateField, allowed_in, fields
from platecli.core.loads import Placement, clamp
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code, MemberKind
from platecli.core.results import Place
from platecli.placement.arrangement import patches_of
from platecli.solvers import estimates
from platecli.solvers.estimates import Estimate
from platecli.solvers.limit.catalogue import mechanisms
from platecli.solvers.limit.cut import cut_of
from platecli.solvers.membrane import CHECKED_UP_TO, load_at_set
from platecli.solvers.plate.tyre_runs import Print

USUAL_SET = Limit(100, "b")


class Published(NamedTuple):
    check: CheckId
    name: str
    equation: str  # in Zhang 1994
    estimate: Estimate


def run(job: Job) -> Outcome:
    deck = job.deck
    closed = not (deck.is_slab or deck.columns) and (deck.stiffener or all(edge.supports for edge in deck.edges))
    outcome = _estimates(job) if closed else Outcome()
    if deck.stiffener is None:
        outcome = outcome.joined(_hand_mechanisms(job))
    warning = job.warning(
        Code.NOT_APPLICABLE, "compare knows no estimate or hand mechanism for these supports and loads"
    )
    return outcome if outcome.evidence else Outcome(warnings=(warning,))


def _key(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower())


def _information(job: Job, check: CheckId, force: float, load: float | None, source: str, name: str) -> Evidence:
    """An estimate that decides nothing. Forces are in N."""
    place = Place(MemberKind.PLATE)
    if load is None:
        return replace(job.unknown(check, name, place, name), source=source).informing()
    bounds = Bounds.none(force / load)
    return job.evidence(check, bounds, force / 1000, "kN", source=source, place=place, location=name, topic=name)


def _hand_mechanisms(job: Job) -> Outcome:
    """The hand mechanisms, which take one load. If that moves, it stands as near to the plate's centre as it may."""
    deck = job.deck
    placements = tuple(
        Placement(load, load.layouts[0], clamp(deck.length / 2, load.x), clamp(deck.width / 2, load.y))
        for load in job.scenario.vehicles
    )
    cut = cut_of(deck, next(fields(deck)), patches_of(deck, job.scenario, placements))
    loads = {name: factor * cut.force for name, factor in mechanisms(cut.slab)}
    analysis = job.analysis({_key(name): (load / 1000, "kN") for name, load in loads.items()}, placements)
    source = "hand mechanism, Johansen"
    evidence = (
        _information(job, CheckId.PLATE_COLLAPSE, cut.force, load, source, name) for name, load in loads.items()
    )
    return Outcome(explained_by(analysis, evidence))


def _estimates(job: Job) -> Outcome:
    loaded = loaded_fields(job.deck, job.scenario, pinned)
    if not loaded:
        return Outcome()
    lead = loaded[0].worst(pinned)[1][0]
    evidence = []
    values = {}
    for check, name, equation, estimate in _published(job, loaded[0].field, lead):
        source = f"Zhang 1994, eq. {equation}" if equation else "secondary source, unconfirmed"
        reason = None if estimate.in_range else f"outside its range: {estimate.range}"
        evidence.append(_information(job, check, lead.force, estimate.load, source, name).informing(reason))
        values[_key(name)] = estimate.load and estimate.load / 1000, "kN"
    return Outcome(explained_by(job.analysis(values, loaded[0].placements), evidence))


def _published(job: Job, field: PlateField, lead: Print) -> Iterator[Published]:
    sizes = (field.a, field.b, lead.u, lead.v) if field.a >= field.b else (field.b, field.a, lead.v, lead.u)
    plate = estimates.Field(*sizes, job.deck.thickness, job.deck.material)
    limit = next(iter(job.case.criteria.set_limits(job.scenario)), USUAL_SET)
    r = allowed_in(job.deck, field, limit) / plate.thickness
    collapse = CheckId.PLATE_COLLAPSE
    dent = CheckId.PERMANENT_SET
    for edges, clamped, (first, curve, circle, kling) in (
        ("pinned", False, ("3.13", "3.44, 3.47", "2.4", "5.31")),
        ("clamped", True, ("3.28", "3.74, 3.82", "2.5", "5.32")),
    ):
        zhang = mechanism_of(field, lead, clamped)
        yield Published(collapse, f"Zhang {edges}", first, Estimate(zhang.load * plate.m0, True, ""))
        yield Published(collapse, f"circular {edges}", circle, estimates.circular(plate, clamped=clamped))
        yield Published(collapse, f"Kling {edges}", kling, estimates.kling(plate, clamped=clamped))
        at_set = Estimate(load_at_set(zhang, r) * plate.m0, r <= CHECKED_UP_TO, "a set of up to 2 t")
        yield Published(dent, f"Zhang {edges} at {limit}", curve, at_set)
    yield Published(collapse, "Sandvik", "5.24", estimates.sandvik(plate))
    for side in ("lower", "upper"):
        yield Published(collapse, f"Jones {side}", "5.26-5.30", estimates.jones(plate, upper=side == "upper"))
        yield Published(dent, f"Jones {side} at {limit}", "5.26-5.30", estimates.jones(plate, r, upper=side == "upper"))
    yield Published(collapse, "Lloyds 1961 allowable", "2.1, 2.2", estimates.lloyds_1961(plate, twin=lead.tyres > 1))
    yield Published(collapse, "GL 1992 allowable", "", estimates.germanischer_lloyd_1992(plate))
    yield Published(dent, f"Onat circular at {limit}", "2.6, 2.7", estimates.circular(plate, r))
    yield Published(dent, f"Hughes at {limit}", "5.33-5.36", estimates.hughes(plate, r))
    yield Published(CheckId.PLATE_STRESS, "Boeckenhauer-Schultz", "5.10-5.22", estimates.boeckenhauer_schultz(plate))
