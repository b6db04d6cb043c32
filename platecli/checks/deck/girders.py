"""The checks of the girders: a row for those across the deck and one for those along it, each at its worst."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.deck import search
from platecli.checks.deck.search import Found, Subject
from platecli.checks.elastic import DEFLECTION_EQUATION
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, coordinates, without_reserve
from platecli.checks.refinement import Error, change_in, refine
from platecli.checks.strip.global_buckling import TENSION_HELPS
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.framing import NEAR, Girder
from platecli.core.loads import GlobalStress
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Term
from platecli.solvers.deck.second_order import NEAR_BUCKLING
from platecli.solvers.deck.stations import FLANGE_STRESS, MOMENT, SHEAR, checked_girders
from platecli.solvers.deck.whole import Reading, WholeDeck, whole_deck
from platecli.solvers.girder import tripping
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.plate import buckling

NEGLIGIBLE = 0.2  # a utilisation below this has its change measured against this
_BRACKETS = "the girder's tripping brackets are not stated; add brackets, their spacing, to its table"


class Peak(NamedTuple):
    """The most used station, on the finest model."""

    found: Found
    girder: Girder
    made: Callable[..., Evidence]  # from the demand on; the check, its bounds and its place are given


def evidence(job: Job, whole: WholeDeck) -> Iterator[Evidence]:
    checks = {
        CheckId.GIRDER_STRESS: _stress,
        CheckId.GIRDER_SHEAR: _shear,
        CheckId.BUCKLING: _buckling,
        CheckId.GIRDER_TRIPPING: _tripping,
        CheckId.GIRDER_DEFLECTION: _deflection,
    }
    girders = checked_girders(job.deck)
    for along in sorted({girder.along for girder in girders}):
        weakest = min(girder.kind.profile.material.yield_strength for girder in girders if girder.along is along)
        used = job.gamma * abs(job.stress.x) / weakest if along else 0.0
        for check in (check for check in checks if check in job.required and check in job.asked):
            if used >= 1 and check is not CheckId.GIRDER_DEFLECTION:
                yield without_reserve(job, check, used, MemberKind.GIRDER)
            else:
                yield checks[check](job, whole, along)


def unless_near_buckling(job: Job, bounds: Bounds) -> Bounds:
    """Near the critical stress the girders' bending is not followed, and so has no bound."""
    is_near = whole_deck(job.deck).instability(job.stress) >= NEAR_BUCKLING
    return bounds.up_to(np.inf, "the deck is near to buckling with its girders") if is_near else bounds


def deck_scale_bounds(job: Job, utilisation: float, error: float) -> Bounds:
    bounds = Bounds.exact(utilisation).widened(allowances.mesh_error(error * max(NEGLIGIBLE / (utilisation or 1), 1)))
    bounds = bounds.widened(allowances.ENOUGH_SPANS, job.deck.continuous)
    bounds = unless_near_buckling(job, bounds)
    if job.stress.is_mixed:
        alpha = whole_deck(job.deck).instability(job.stress)
        bounds = bounds.down_to(bounds.lower * max(1 - alpha, 0.0), TENSION_HELPS)
    return bounds.widened(allowances.DECK_SEARCH, job.scenario.moves or job.scenario.is_patterned)


def peak_of(job: Job, whole: WholeDeck, check: CheckId, subject: Subject) -> Peak:
    coarse = search.worst(whole, job.scenario, subject)
    loading = coarse.loading
    error: Error[Found] = change_in(lambda found: found.value, NEGLIGIBLE)
    solutions = (search.over_all_stations(whole, subject, loading, level) for level in whole.levels)
    found, bounds, _ = refine(
        solutions, error, lambda found, error: deck_scale_bounds(job, found.value, error), allowances.DECK_MESH
    )
    if subject.reading is Reading.TEETH:  # the coarse mesh ranked the loadings, and it errs on only some of them
        bounds = bounds.up_to(deck_scale_bounds(job, coarse.value, 0.0).upper, "the coarse mesh gives more")
    stations = whole.stations(subject.reading, 0)
    girder = stations.girder_at(found.station)
    place = job.place(MemberKind.GIRDER, *girder.point(round(found.at, 3)))
    made = partial(
        job.evidence,
        check,
        bounds,
        place=place,
        location=f"{girder.name} at {coordinates(place)}",
        topic=(place.member, girder.along),
        placements=loading.placements,
        members=tuple(search.along_girders(whole, job.scenario.loads, subject, found.value)),
    )
    return Peak(found, girder, made)


def _moment(found: Found) -> Term:
    return Term("bending moment", "M", round(found.readings[MOMENT]) / 1e6, "kN*m")


def _shear_force(found: Found) -> Term:
    return Term("shear force", "V", abs(found.readings[SHEAR]) / 1000, "kN")


def _steel(job: Job, girder: Girder) -> list[Term]:
    """The terms of a girder's steel, with the global stress, if it acts along this girder."""
    terms = [Term("yield strength", "fy", girder.kind.profile.material.yield_strength, "MPa"), job.gamma_term]
    return [Term("global stress", "σ_global", job.stress.x, "MPa"), *terms] if girder.along and job.stress.x else terms


def _stress(job: Job, whole: WholeDeck, along: bool) -> Evidence:
    utilisation = partial(whole.resistances.stress, held=job.stress, gamma_m=job.gamma)
    subject = Subject(Reading.FORCES, (MOMENT, FLANGE_STRESS), utilisation, along)
    found, girder, made = peak_of(job, whole, CheckId.GIRDER_STRESS, subject)
    resistance = whole.resistances[found.station]
    section = resistance.hogging if found.readings[MOMENT] < 0 else resistance.sagging
    stress, strength = whole.resistances.worse_flange(found.readings, found.station, job.stress, job.gamma)
    remark = None
    if any(job.stress) and found.value > 0:
        remark = f"with the global stress held, the limit is reached at {1 / found.value:.4g} times the loads"
    return made(
        stress,
        "MPa",
        capacity=strength / job.gamma,
        source="beam stress",
        equation="|M/W + σ_global| ≤ fy/γm in both flanges, and so is the model's own stress in the lower one",
        terms=[
            _moment(found),
            Term("section modulus below", "W_bottom", section.bottom_modulus, "mm3"),
            Term("and above", "W_top", section.top_modulus, "mm3"),
            Term("with a width of plate", "b_eff", section.top_flange, "mm"),
            Term("model's stress in the lower flange", "σ_flange", found.readings[FLANGE_STRESS], "MPa"),
            *_steel(job, girder),
        ],
        remark=remark,
    )


def shear_subject(whole: WholeDeck, held: GlobalStress, gamma_m: float, along: bool) -> Subject:
    """In a longitudinal girder the shear is largest at an end of a span."""
    counts = abs(whole.forces(0).at[:, None] - whole.model(0).mesh.stations).min(axis=1) < NEAR

    def utilisation(forces: Array, at: Indices) -> Array:
        used = whole.resistances.shear(forces, at, held, gamma_m)
        return np.where(counts[at], used, 0.0) if along else used

    return Subject(Reading.FORCES, (SHEAR,), utilisation, along)


def _shear(job: Job, whole: WholeDeck, along: bool) -> Evidence:
    found, girder, made = peak_of(job, whole, CheckId.GIRDER_SHEAR, shear_subject(whole, job.stress, job.gamma, along))
    area = whole.resistances[found.station].sagging.shear_area
    strength = whole.resistances.shear_strength(np.array(found.station), job.stress, job.gamma)
    return made(
        abs(found.readings[SHEAR]) / 1000,
        "kN",
        capacity=area * strength / 1000,
        source="net web area",
        equation="V ≤ A_net √(((fy/γm)² − σ_global²)/3)",
        terms=[_shear_force(found), Term("web's net area", "A_net", area, "mm2"), *_steel(job, girder)],
    )


def _buckling(job: Job, whole: WholeDeck, along: bool) -> Evidence:
    resistances = whole.resistances
    utilisation = partial(resistances.buckling, held=job.stress, gamma_m=job.gamma)
    subject = Subject(Reading.FORCES, (MOMENT, SHEAR), utilisation, along)
    found, girder, made = peak_of(job, whole, CheckId.BUCKLING, subject)
    at = found.readings[None], np.array([found.station]), job.stress
    terms = [_moment(found), _shear_force(found), *wall_terms(resistances.web_buckling(*at).at(0))]
    if (compression := resistances.flange_compression(*at).item()) > 0:
        terms.append(Term("compression in the lower flange", "σ_flange", compression, "MPa"))
        terms.append(Term("its reduction", "ρ_flange", resistances[found.station].flange_reduction))
    strength = girder.kind.profile.material.yield_strength / job.gamma
    spacing = girder.kind.web_stiffeners
    return made(
        found.value * strength,
        "MPa",
        capacity=strength,
        source="EN 1993-1-5",
        equation=f"{buckling.WALL_EQUATION}\nσ_flange/ρ_flange ≤ fy/γm",
        terms=[*terms, job.gamma_term],
        remark=f"the web has stiffeners every {spacing:g} mm" if spacing else "the web has no stiffeners",
    )


def _tripping(job: Job, whole: WholeDeck, along: bool) -> Evidence:
    """A girder whose brackets are not stated passes if it needs none. It may have enough, so it cannot fail."""
    stations = whole.forces(0)
    trips = {
        number: _of_girder(job, whole, number)
        for number, girder in enumerate(stations.girders)
        if girder.along is along
    }
    strengths = np.array([girder.kind.profile.material.yield_strength for girder in stations.girders])
    chi = np.array([trips[number].chi if number in trips else 1.0 for number in range(len(strengths))])
    capacities = (chi * strengths / job.gamma)[stations.girder]

    def utilisation(forces: Array, at: Indices) -> Array:
        return np.asarray(whole.resistances.flange_compression(forces, at, job.stress) / capacities[at])

    subject = Subject(Reading.FORCES, (MOMENT,), utilisation, along)
    found, girder, made = peak_of(job, whole, CheckId.GIRDER_TRIPPING, subject)
    trip = trips[stations.girder[found.station]]
    capacity = capacities[found.station]
    spacing = girder.kind.brackets
    compression = round(found.value * capacity, 6)  # a flange that only has tension shows no rounding error
    piece = made(
        compression,
        "MPa",
        capacity=capacity,
        source="flange on an elastic web, column curve",
        equation=f"γm σ ≤ χ fy, for the compression σ in the lower flange\n{tripping.EQUATION}\n{CHI_COLUMN}",
        terms=[
            _moment(found),
            Term("compression in the lower flange", "σ", compression, "MPa"),
            Term("elastic tripping stress", "σ_critical", trip.critical, "MPa"),
            Term("slenderness", "λ", trip.slenderness),
            Term("reduction", "χ", trip.chi),
            *_steel(job, girder),
        ],
        remark=f"brackets stand every {spacing:g} mm" if spacing else "no brackets are counted on",
    )
    return piece if spacing else piece.if_stronger(1 / trip.chi, [_BRACKETS])


def _of_girder(job: Job, whole: WholeDeck, number: int) -> tripping.Tripping:
    """A girder's tripping under the rough envelope of the compression in its lower flange."""
    stations = whole.forces(0)
    sample = whole.overview.samples[Reading.FORCES]
    is_on_girder = stations.girder[sample.stations] == number
    sampled = sample.stations[is_on_girder]
    hogging = search.rough_envelopes(whole, job.scenario.loads).least[sample.numbers[is_on_girder]]
    compression = whole.resistances.flange_compression(hogging, sampled, job.stress)
    return tripping.tripping(job.deck, stations.girders[number], stations.at[sampled], compression)


def _deflection(job: Job, whole: WholeDeck, along: bool) -> Evidence:
    limit = job.case.criteria.girder_deflection
    assert limit is not None
    lengths = whole.deflections(0)[1]
    allowed = np.array([limit.length(job.deck.ribs.spacing, length) for length in lengths.tolist()])

    def utilisation(deflections: Array, at: Indices) -> Array:
        return np.asarray(abs(deflections[..., 0]) / allowed[at])

    subject = Subject(Reading.DEFLECTION, (0,), utilisation, along)
    found, _, made = peak_of(job, whole, CheckId.GIRDER_DEFLECTION, subject)
    deflection = abs(found.readings.item())
    return made(
        deflection,
        "mm",
        capacity=allowed[found.station],
        source="girder's own deflection",
        equation=DEFLECTION_EQUATION,
        terms=[
            Term("deflection from its supports", "w", deflection, "mm"),
            Term("girder's span", "L", lengths[found.station], "mm"),
            Term(f"the limit, {limit}", "w_limit", allowed[found.station], "mm"),
        ],
    )
