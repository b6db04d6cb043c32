"""Other published estimates for the governing field and print, and hand mechanisms. They decide nothing."""

import re
from collections.abc import Iterator

from platecli.checks.fields import LoadedField, Print, by_kind, fields, loaded_fields
from platecli.checks.limit.hand import mechanisms
from platecli.checks.limit.slabs import cut_of
from platecli.checks.outcome import Job, Outcome, informative
from platecli.checks.roaming import Trial
from platecli.checks.yield_line import collapse_of, worst_prints
from platecli.core.errors import Message
from platecli.core.loads import Placement, clamp
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code, Verdict
from platecli.core.results import Check
from platecli.solvers import estimates
from platecli.solvers.estimates import Estimate, Field
from platecli.solvers.membrane import CHECKED_UP_TO, load_at_set

USUAL_SET = Limit(100, "b")
Entry = tuple[CheckId, str, str, Estimate]  # check, name, source


def run(job: Job) -> Outcome:
    deck = job.deck
    closed = not (deck.is_slab or deck.columns) and (deck.stiffener or all(edge.supports for edge in deck.edges))
    outcome = _estimates(job) if closed else Outcome([], [])
    if deck.stiffener is None:
        _add_hand_mechanisms(job, outcome)
    if outcome.checks:
        return outcome
    message = f"{job.scenario.name}: compare knows no estimate or hand mechanism for these supports and loads"
    return Outcome([], [], (Message(Code.NOT_APPLICABLE, message),))


def _key(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower())


def _add_hand_mechanisms(job: Job, outcome: Outcome) -> None:
    """A moving load stands at the plate's centre, or as near to it as it may."""
    deck, scenario = job.deck, job.scenario
    placements = tuple(
        Placement(load, load.layouts[0], clamp(deck.length / 2, load.x), clamp(deck.width / 2, load.y))
        for load in scenario.vehicles
    )
    cut = cut_of(deck, scenario, Trial(next(fields(deck)), placements))
    loads = {name: factor * cut.force for name, factor in mechanisms(cut.slab)}
    for name, load in loads.items():
        check = job.judge(
            CheckId.PLATE_COLLAPSE,
            cut.force,
            load,
            "kN",
            analysis=len(outcome.analyses),
            source="hand mechanism, Johansen",
            location=name,
        )
        outcome.checks.append(informative(check))
    if loads:
        outcome.analyses.append(job.analysis({_key(name): (load, "kN") for name, load in loads.items()}, placements))


def _estimates(job: Job) -> Outcome:
    kinds = by_kind(loaded_fields(job.deck, job.scenario), lambda each: worst_prints(job, each, clamped=False)[0])
    if not kinds:
        return Outcome([], [])
    lead = worst_prints(job, kinds[0], clamped=False)[1][0]
    entries = list(_entries(job, kinds[0], lead))
    values = {_key(name): (each.load and each.load / 1000, "kN") for _, name, _, each in entries}
    return Outcome([_check(job, lead, *entry) for entry in entries], [job.analysis(values, lead.placements)])


def _entries(job: Job, loaded: LoadedField, lead: Print) -> Iterator[Entry]:
    a, b = loaded.field.a, loaded.field.b
    sizes = (a, b, lead.u, lead.v) if a >= b else (b, a, lead.v, lead.u)
    field = Field(*sizes, job.deck.thickness, job.deck.material)
    limit = next(iter(job.case.criteria.set_limits(job.scenario)), USUAL_SET)
    r = limit.length(field.b, a) / field.thickness
    collapse, dent = CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET
    for edges, clamped, (first, curve, circle, kling) in (
        ("pinned", False, ("3.13", "3.44, 3.47", "2.4", "5.31")),
        ("clamped", True, ("3.28", "3.74, 3.82", "2.5", "5.32")),
    ):
        zhang = collapse_of(loaded.field, lead, clamped=clamped)
        yield collapse, f"Zhang {edges}", first, Estimate(zhang.load * field.m0, True, "")
        yield collapse, f"circular {edges}", circle, estimates.circular(field, clamped=clamped)
        yield collapse, f"Kling {edges}", kling, estimates.kling(field, clamped=clamped)
        at_set = Estimate(load_at_set(zhang, r) * field.m0, r <= CHECKED_UP_TO, "a set of up to 2 t")
        yield dent, f"Zhang {edges} at {limit}", curve, at_set
    yield collapse, "Sandvik", "5.24", estimates.sandvik(field)
    for side in ("lower", "upper"):
        yield collapse, f"Jones {side}", "5.26-5.30", estimates.jones(field, upper=side == "upper")
        yield dent, f"Jones {side} at {limit}", "5.26-5.30", estimates.jones(field, r, upper=side == "upper")
    yield collapse, "Lloyds 1961 allowable", "2.1, 2.2", estimates.lloyds_1961(field, twin=lead.tyres > 1)
    yield collapse, "GL 1992 allowable", "", estimates.germanischer_lloyd_1992(field)
    yield dent, f"Onat circular at {limit}", "2.6, 2.7", estimates.circular(field, r)
    yield dent, f"Hughes at {limit}", "5.33-5.36", estimates.hughes(field, r)
    yield CheckId.PLATE_STRESS, "Boeckenhauer-Schultz", "5.10-5.22", estimates.boeckenhauer_schultz(field)


def _check(job: Job, lead: Print, check: CheckId, name: str, equation: str, estimate: Estimate) -> Check:
    source = f"Zhang 1994, eq. {equation}" if equation else "secondary source, unconfirmed"
    reason = None if estimate.in_range else f"outside its range: {estimate.range}"
    if estimate.load is None:
        return Check(
            check,
            job.scenario.name,
            verdict=Verdict.INFO,
            reason=reason,
            method=job.method,
            source=source,
            location=name,
        )
    return informative(
        job.judge(check, lead.force / 1000, estimate.load / 1000, "kN", source=source, location=name), reason
    )
