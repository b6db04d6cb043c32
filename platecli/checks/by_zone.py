"""How a method that knows one thickness of plate, and only rigid girders, checks a whole deck.

It runs once for each zone of the deck. The stress that the girders put into that zone joins the global one.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from platecli.checks.evidence import Evidence
from platecli.checks.job import NO_STIFFENER_LOADED, NOTHING_LOADED, GirderEffects, Job, Outcome
from platecli.core.deck import Deck
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.core.zones import on_rigid_girders, zones
from platecli.placement.alike import zones_reached

_OF_PLATE = {CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET}
_OF_STIFFENERS = {
    CheckId.WELD_SHEAR,
    CheckId.BENDING,
    CheckId.SHEAR,
    CheckId.CRIPPLING,
    CheckId.STIFFENER_STRESS,
    CheckId.STIFFENER_SET,
}


def by_zone(run: Callable[[Job], Outcome], job: Job) -> Outcome:
    """The method's outcome over the zones that a load reaches. Only the first lists its analyses."""
    if not (job.deck.strakes or job.deck.has_girders):
        return run(job)
    every = [on_rigid_girders(zone) for zone in zones(job.deck)]
    first, *others = (_in_zone(run, job, zone) for zone in zones_reached(every, job.scenario.loads))
    for other in others:
        first = first.joined(other._replace(analyses=()))
    loaded = [piece for piece in first.evidence if piece.topic not in (NOTHING_LOADED, NO_STIFFENER_LOADED)]
    found = {piece.id for piece in loaded}
    return first._replace(evidence=[*loaded, *(piece for piece in first.evidence if piece.id not in found)])


def _in_zone(run: Callable[[Job], Outcome], job: Job, zone: Deck) -> Outcome:
    leads = [lead for lead in job.leads if lead.field is None or zone.is_checked_at(sum(lead.field.y) / 2)]
    if job.leads and not leads:
        return Outcome()
    effects = _effects(job, zone) if job.deck.has_girders else None
    zone_job = job._replace(
        case=job.case._replace(deck=zone),
        scenario=job.scenario._replace(global_stress=job.stress.plus(effects.stress)) if effects else job.scenario,
        leads=leads,
        solved=job.once(zone, dict),
        girders=effects,
    )
    outcome = run(zone_job)
    evidence = (_explained(piece, effects) if effects else piece for piece in outcome.evidence)
    if effects and CheckId.BUCKLING not in job.required:
        evidence = (_unless_near_buckling(job, piece) for piece in evidence)
    return outcome._replace(evidence=[of_zone(job, zone, piece) for piece in evidence])


def _unless_near_buckling(job: Job, piece: Evidence) -> Evidence:
    """Where no check of buckling stands beside it, a check must itself say that the girders' effects have no bound."""
    from platecli.checks.deck.girders import unless_near_buckling
    from platecli.checks.deck.modelled import modelled

    return replace(piece, bounds=unless_near_buckling(modelled(job), piece.bounds))


def of_zone(job: Job, zone: Deck, piece: Evidence) -> Evidence:
    """On a deck with strakes, each kind of plate has its own row."""
    if not job.deck.strakes or piece.demand is None:
        return piece
    location = f"{piece.location}, {zone.thickness:g} mm plate"
    return replace(piece, topic=(zone.thickness, zone.material, piece.topic), location=location)


def _effects(job: Job, zone: Deck) -> GirderEffects:
    from platecli.checks.deck import effects

    if job.asked.keys() & _OF_PLATE:
        return effects.in_plate(job, zone)
    if job.asked.keys() == {CheckId.STIFFENER_SET}:
        return effects.in_stiffeners(job._replace(scenario=job.scenario.in_service), zone)
    return effects.in_stiffeners(job, zone) if job.asked.keys() & _OF_STIFFENERS else GirderEffects()


def _explained(piece: Evidence, effects: GirderEffects) -> Evidence:
    if not piece.terms:
        return piece
    remark = None
    if effects.place:
        x, y = effects.place
        remark = f"the girders' stresses are those of the field at x {x:.0f}, y {y:.0f}"
    return piece.with_working(*_terms(effects), remark=remark)


def _terms(effects: GirderEffects) -> Iterator[Term]:
    along, across, shear = effects.stress
    stresses = (
        ("stress that the girders add to the global one, along", "σx_girders", along),
        ("stress that the girders add across, as a held one", "σy_girders", across),
        ("and beside a cross girder", "σ_girder", across + effects.beside_girder),
        ("shear that they add", "τ_girders", shear),
    )
    yield from (Term(label, symbol, value, "MPa") for label, symbol, value in stresses if round(value, 2))
    moments = zip(("sagging", "hogging"), ("M_sag_girders", "M_hog_girders"), effects.rib_moments, strict=True)
    yield from (
        Term(f"{name} that the girders add", symbol, value / 1e6, "kN*m") for name, symbol, value in moments if value
    )
