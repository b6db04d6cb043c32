"""`plate.collapse` by Zhang's closed form, wrapped in its design rule."""

from collections.abc import Iterator

from platecli.checks.fields import Field, LoadedField, Print, by_kind, loaded_fields, placements_of, why_unfit
from platecli.checks.outcome import Job, Outcome
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis, Check, Series
from platecli.solvers.yield_line import Collapse, collapse, hinges, plastic_moment

CLAMPED_EXCESS = 1.14  # the most by which the clamped formula exceeds Zhang's von Mises FE results
PINNED_WARNING = 0.94  # the pinned formula exceeds them by up to 6 %
SPANNING_WARNING = 0.88  # and exceeds limit analysis by 10.5 % under a square print as wide as a long field
NOTHING_LOADED = "no load stands on the checked span"


def collapse_of(field: Field, each: Print, *, clamped: bool) -> Collapse:
    return collapse(field.a, field.b, each.u, each.v, clamped)


def worst_prints(job: Job, loaded: LoadedField, *, clamped: bool) -> tuple[float, list[Print]]:
    """Utilisation at the characteristic strength, and the prints that give it."""
    m0 = plastic_moment(job.deck.material.yield_strength, job.deck.thickness)
    return loaded.worst(lambda each: m0 * collapse_of(loaded.field, each, clamped=clamped).load)


def unfit_checks(job: Job, check: CheckId) -> list[Check]:
    """An unchecked row for each kind of loaded field that the closed forms cannot take."""
    loaded = loaded_fields(job.deck, job.scenario)
    reasons = {each.field.name: reason for each in loaded if (reason := why_unfit(each))}
    checks = [job.unchecked(check, reason, name) for name, reason in reasons.items()]
    return checks if loaded else [job.unchecked(check, NOTHING_LOADED)]


def run(job: Job) -> Outcome:
    loaded = loaded_fields(job.deck, job.scenario)
    kinds = by_kind(loaded, lambda each: worst_prints(job, each, clamped=each.field.clamped)[0])
    checks = [_check(job, each, index) for index, each in enumerate(kinds)]
    warnings = tuple(_warnings(job, kinds[0], checks[0])) if kinds and CheckId.PLATE_COLLAPSE in job.required else ()
    checks += unfit_checks(job, CheckId.PLATE_COLLAPSE)
    return Outcome(checks, [_analysis(job, each) for each in kinds], warnings)


def _collapse_load(job: Job, loaded: LoadedField, *, clamped: bool) -> float:
    """In kN, of the loads on the field in the proportions in which they act."""
    ratio, prints = worst_prints(job, loaded, clamped=clamped)
    return sum(each.force for each in prints) / ratio / 1000


def _analysis(job: Job, loaded: LoadedField) -> Analysis:
    prints = worst_prints(job, loaded, clamped=loaded.field.clamped)[1]
    values = {
        "collapse_load_pinned": (_collapse_load(job, loaded, clamped=False), "kN"),
        "collapse_load_clamped": (_collapse_load(job, loaded, clamped=True), "kN"),
        "plastic_moment": (plastic_moment(job.deck.material.yield_strength, job.deck.thickness) / 1000, "kN*m/m"),
        "field_length": (loaded.field.a, "mm"),
        "field_width": (loaded.field.b, "mm"),
        "print_size_x": (prints[0].u, "mm"),
        "print_size_y": (prints[0].v, "mm"),
    }
    return job.analysis(values, placements_of(prints), series=_mechanism(job, loaded.field, prints[0]))


def _mechanism(job: Job, field: Field, lead: Print) -> dict[str, Series]:
    """At the field's centre, where the design rule takes the print."""
    x, y = sum(field.x) / 2 - job.deck.origin, sum(field.y) / 2
    found = zip(("sagging", "hogging"), hinges(field.a, field.b, lead.u, lead.v, field.clamped), strict=True)
    return {
        f"mechanism_{name}": Series.of_lines((x + dx, y + dy) for line in lines for dx, dy in line)
        for name, lines in found
    }


def _check(job: Job, loaded: LoadedField, index: int) -> Check:
    field = loaded.field
    ratio, prints = worst_prints(job, loaded, clamped=field.clamped)
    demand = sum(each.force for each in prints) / 1000
    divisor = job.gamma * (CLAMPED_EXCESS if field.clamped else 1.0)
    lead = collapse_of(field, prints[0], clamped=field.clamped)
    equation = "eq. 3.28" if field.clamped else "eq. 3.13"
    m0 = plastic_moment(job.deck.material.yield_strength, job.deck.thickness) / 1000
    terms = " + ".join(
        f"{each.force / 1000:.4g} kN on {each.u:.4g} x {each.v:.4g} mm"
        f" / ({collapse_of(field, each, clamped=field.clamped).load:.4g} M0 / {divisor:.3g})"
        for each in prints
    )
    dent = f"; u = {lead.dent.u:.4g}, v = {lead.dent.v:.4g}, T = {lead.dent.slope:.4g}, W = {lead.dent.work:.4g}"
    dent += f", m = {lead.dent.end_restraint:.3g}" * field.clamped
    beside = "" if field.clamped else f" (clamped: {_collapse_load(job, loaded, clamped=True) / job.gamma:.4g} kN)"
    return job.judge(
        CheckId.PLATE_COLLAPSE,
        demand,
        demand / (ratio * divisor),
        "kN",
        source=f"Zhang 1994, {equation}" if lead.dents else "roof mechanism",
        location=field.name,
        working=f"field {field.a:.5g} x {field.b:.5g} mm, M0 = fy t^2/4 = {m0:.4g} kN*m/m"
        f"{dent * lead.dents}; {terms}{beside}",
        placements=placements_of(prints),
        analysis=index,
    )


def _warnings(job: Job, loaded: LoadedField, check: Check) -> Iterator[Message]:
    name, prints = job.scenario.name, worst_prints(job, loaded, clamped=loaded.field.clamped)[1]
    if any(each.cut for each in prints):
        message = f"{name}: a print overhangs the {loaded.field.name}; the share of its load on the field is checked"
        yield Message(Code.PRINT_CLIPPED, message)
    if sum(bool(each.placements) for each in prints) > 1:
        message = (
            f"{name}: the yield-line check puts each moving load at the field's centre and adds their utilisations"
        )
        yield Message(Code.CONSERVATIVE, message)
    field = loaded.field
    spanning = any(max(each.u / field.a, each.v / field.b) > 0.9 and each.tyres for each in prints)
    threshold, excess = (SPANNING_WARNING, 12) if spanning else (PINNED_WARNING, 6)
    near = not field.clamped and threshold < (check.utilisation or 0.0) <= 1
    if near and job.deck.stiffener is None:
        message = f"{name}: the pinned formula can be {excess} % high; confirm with --method limit-analysis"
        yield Message(Code.NEAR_LIMIT, message)
