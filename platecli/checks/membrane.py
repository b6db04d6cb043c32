"""`plate.permanent_set` by Zhang's rigid-plastic curves."""

import math
from dataclasses import replace

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.verdict import Bounds
from platecli.checks.yield_line import (
    UNSUPPORTED,
    Capacity,
    LoadedField,
    first_of_each_name,
    loaded_fields,
    mechanism_of,
    overhangs,
)
from platecli.core.fields import PlateField, allowed_in, outer_edges
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code, InPlane
from platecli.core.results import Analysis, Series, Term
from platecli.solvers.membrane import CHECKED_UP_TO, load_at_set, set_at_load
from platecli.solvers.plate.tyre_runs import Print

SET_EQUATION = "γm F ≤ P, the least load that leaves a set of w_limit when it is taken off"
_SMALLEST_SET = 0.1  # thicknesses
_CURVE = tuple(step / 4 for step in range(9))


def _at_set(r: float, *, clamped: bool) -> Capacity:
    return lambda field, part: load_at_set(mechanism_of(field, part, clamped), r)


def curve(job: Job, loaded: LoadedField, *, clamped: bool) -> Series:
    """The curve of load against set, of the prints that govern collapse."""
    prints = loaded.worst(_at_set(0.0, clamped=clamped))[1]
    mechanisms = [(part.force, mechanism_of(loaded.field, part, clamped)) for part in prints]
    scale = loaded.m0 * sum(part.force for part in prints) / 1000
    loads = tuple(scale / sum([force / load_at_set(mechanism, r) for force, mechanism in mechanisms]) for r in _CURVE)
    return Series("permanent set, mm", "load, kN", tuple(r * job.deck.thickness for r in _CURVE), loads)


def run(job: Job) -> Outcome:
    roughly = not job.wants_bounds(CheckId.PERMANENT_SET)
    kinds = first_of_each_name(loaded_fields(job.deck, job.scenario, roughly=roughly))
    evidence = [job.unknown_in(field, CheckId.PERMANENT_SET, UNSUPPORTED) for field in overhangs(job)]
    if not kinds and not evidence:
        return job.nothing([CheckId.PERMANENT_SET], NOTHING_LOADED)
    analyses = {kind.field.name: _analysis(job, kind) for kind in kinds}
    for limit in job.case.criteria.set_limits(job.scenario):

        def at_limit(field: PlateField, part: Print, limit: Limit = limit) -> float:
            return _at_set(allowed_in(job.deck, field, limit) / job.deck.thickness, clamped=False)(field, part)

        for loaded in loaded_fields(job.deck, job.scenario, at_limit):
            evidence.append(replace(_evidence(job, loaded, limit), analysis=analyses.get(loaded.field.name)))
    deepest = max((analysis.values["permanent_set_pinned"] or 0.0 for analysis in analyses.values()), default=0.0)
    outcome = Outcome(evidence, list(analyses.values()))
    if deepest <= CHECKED_UP_TO * job.deck.thickness:
        return outcome
    message = "the membrane curves overrate a plate at a set beyond twice its thickness"
    return outcome._replace(warnings=(job.warning(Code.OUTSIDE_RANGE, message),))


def _analysis(job: Job, loaded: LoadedField) -> Analysis:
    def permanent_set(clamped: bool) -> float:
        return job.deck.thickness * set_at_load(lambda r: loaded.worst(_at_set(r, clamped=clamped))[0])

    values = {
        "permanent_set_pinned": (permanent_set(False), "mm"),
        "permanent_set_clamped": (permanent_set(True), "mm"),
    }
    series = {"pinned": curve(job, loaded, clamped=False), "clamped": curve(job, loaded, clamped=True)}
    return job.analysis(values, loaded.placements, series=series)


def _bounds(job: Job, loaded: LoadedField, r: float) -> Bounds:
    """The field lies between the pinned curve and the clamped one, if its edges are held in its plane."""
    bounds = Bounds.exact(job.gamma * loaded.worst(_at_set(r, clamped=False))[0])
    if not _SMALLEST_SET <= r <= CHECKED_UP_TO:
        return Bounds.none(bounds.estimate, f"the membrane curves decide limits of 0.1 t to 2 t, and this is {r:.2g} t")
    bounds = bounds.down_to(job.gamma * loaded.central(_at_set(r, clamped=True)), "the edges may act as clamped")
    deck = job.deck
    if any(outer_edges(deck, loaded.field)) if deck.stiffener else deck.in_plane is InPlane.FREE:
        bounds = bounds.up_to(math.inf, "the membrane curves need edges that cannot pull in")
    if any(at.load.rolls for at in loaded.placements):
        bounds = bounds.up_to(math.inf, "the membrane curves are for a wheel that stands")
    return bounds.widened(allowances.MEMBRANE_CURVES)


def _evidence(job: Job, loaded: LoadedField, limit: Limit) -> Evidence:
    r = allowed_in(job.deck, loaded.field, limit) / job.deck.thickness
    if_pinned = _at_set(r, clamped=False)
    pinned = loaded.load(if_pinned)
    clamped = loaded.load(_at_set(r, clamped=True), if_pinned)
    bounds = _bounds(job, loaded, r)
    return job.evidence(
        CheckId.PERMANENT_SET,
        bounds,
        bounds.estimate * pinned / job.gamma,
        "kN",
        source="Zhang 1994, eq. 3.44, 3.47",
        equation=SET_EQUATION,
        place=job.place_of(loaded.field),
        location=loaded.field.name,
        topic=(limit, loaded.field.name),
        terms=[
            Term(f"limit on set, {limit}", "w_limit", r * job.deck.thickness, "mm"),
            Term("load at it with pinned edges", "P_pinned", pinned, "kN"),
            Term("and with clamped ones", "P_clamped", clamped, "kN"),
            job.gamma_term,
        ],
        placements=loaded.placements,
    )
