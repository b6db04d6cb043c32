"""`plate.permanent_set` by Zhang's curves, which decide only by a wide margin."""

from dataclasses import replace

from platecli.checks.fields import LoadedField, Print, by_kind, loaded_fields, placements_of
from platecli.checks.outcome import Job, Outcome, undecided
from platecli.checks.yield_line import collapse_of, unfit_checks
from platecli.core.errors import Message
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code, InPlane, Verdict
from platecli.core.results import Analysis, Check, Series
from platecli.solvers.membrane import CHECKED_UP_TO, load_at_set, set_at_load
from platecli.solvers.yield_line import plastic_moment

SMALLEST_SET = 0.1  # thicknesses
MARGIN = 1.5  # the curves' load was 0.69 to 1.47 times that of 21 finite-element plates
_CURVE = tuple(step / 4 for step in range(9))


def _worst(job: Job, loaded: LoadedField, r: float, *, clamped: bool) -> tuple[float, list[Print]]:
    m0 = plastic_moment(job.deck.material.yield_strength, job.deck.thickness)
    return loaded.worst(lambda each: m0 * load_at_set(collapse_of(loaded.field, each, clamped=clamped), r))


def curve(job: Job, loaded: LoadedField, *, clamped: bool) -> Series:
    force = sum(each.force for each in _worst(job, loaded, 0.0, clamped=clamped)[1]) / 1000
    loads = tuple(force / _worst(job, loaded, r, clamped=clamped)[0] for r in _CURVE)
    return Series("permanent set, mm", "load, kN", tuple(r * job.deck.thickness for r in _CURVE), loads)


def run(job: Job) -> Outcome:
    loaded = loaded_fields(job.deck, job.scenario)
    kinds = by_kind(loaded, lambda each: _worst(job, each, 0.0, clamped=False)[0])
    analyses = [_analysis(job, each) for each in kinds]
    checks = unfit_checks(job, CheckId.PERMANENT_SET)
    for limit in job.case.criteria.set_limits(job.scenario):
        worst = by_kind(loaded, lambda each, limit=limit: _check(job, each, limit, 0).utilisation or 0.0)  # type: ignore[misc]
        indices = {each.field.name: index for index, each in enumerate(kinds)}
        checks += [_check(job, each, limit, indices[each.field.name]) for each in worst]
    beyond = any((each.values["permanent_set_pinned"] or 0) > CHECKED_UP_TO * job.deck.thickness for each in analyses)
    message = f"{job.scenario.name}: the membrane curves overrate a plate at a set beyond twice its thickness"
    return Outcome(checks, analyses, (Message(Code.OUTSIDE_RANGE, message),) * beyond)


def _analysis(job: Job, loaded: LoadedField) -> Analysis:
    def permanent_set(clamped: bool) -> float:
        return job.deck.thickness * set_at_load(lambda r: _worst(job, loaded, r, clamped=clamped)[0])

    values = {
        "permanent_set_pinned": (permanent_set(False), "mm"),
        "permanent_set_clamped": (permanent_set(True), "mm"),
    }
    series = {"pinned": curve(job, loaded, clamped=False), "clamped": curve(job, loaded, clamped=True)}
    return job.analysis(values, placements_of(_worst(job, loaded, 0.0, clamped=False)[1]), series=series)


def _check(job: Job, loaded: LoadedField, limit: Limit, index: int) -> Check:
    field = loaded.field
    allowed = limit.length(min(field.a, field.b), field.a)
    r = allowed / job.deck.thickness
    pinned, prints = _worst(job, loaded, r, clamped=False)
    clamped = _worst(job, loaded, r, clamped=True)[0] * job.gamma
    demand = sum(each.force for each in prints) / 1000
    capacity = demand / (pinned * job.gamma)
    check = job.judge(
        CheckId.PERMANENT_SET,
        demand,
        capacity,
        "kN",
        source="Zhang 1994, eq. 3.44, 3.47",
        location=field.name,
        working=f"a set of {limit} = {r:.3g} t needs {capacity:.4g} kN pinned, {demand / clamped:.4g} kN clamped",
        placements=placements_of(prints),
        analysis=index,
    )
    if job.deck.in_plane is InPlane.FREE:
        return undecided(check, "the membrane curves need edges that are held in the plate's plane")
    if not SMALLEST_SET <= r <= CHECKED_UP_TO:
        return undecided(check, f"the membrane curves decide limits of 0.1 t to 2 t, and this is {r:.2g} t")
    if demand <= capacity / MARGIN:
        return check
    if clamped > MARGIN:
        return replace(check, verdict=Verdict.FAIL)
    return undecided(check, "too near the limit for the membrane curves, which can be 47 % off")
