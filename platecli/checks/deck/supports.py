"""The reactions of the supports, and `pillar.buckling`. Each support has the loads where they are worst for it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.deck.girders import NEGLIGIBLE, deck_scale_bounds
from platecli.checks.deck.modelled import modelled
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, coordinates
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.core.deck import Deck
from platecli.core.framing import NEAR, Support, is_checked, supports_of
from platecli.core.loads import Load, Scenario
from platecli.core.names import CheckId, MemberKind, Unstated
from platecli.core.results import Reaction, Term, Used
from platecli.placement.on_surfaces import Loading, highest
from platecli.solvers.deck.pillar import is_thin_tube, pillar_resistance
from platecli.solvers.deck.whole import WholeDeck, kept_with_the_deck, whole_deck
from platecli.solvers.numerics.surfaces import Surfaces

_EQUATION = (
    "γm N ≤ χ A_eff fy in compression, and A fy in tension\n"
    "χ = 1/(Φ + √(Φ² − λ²)) ≤ 1,  Φ = (1 + α (λ − 0.2) + λ²)/2,  λ = √(A_eff fy/N_cr),  N_cr = π² E A i²/L²"
)
_THIN_TUBE = "so thin a tube buckles as a shell, which is not checked; take a thicker one"


class Extreme(NamedTuple):
    force: float  # N, upwards on the deck
    loading: Loading


def listed_supports(deck: Deck) -> list[Support]:
    """The supports in the checked spans."""
    return [support for support in supports_of(deck) if is_checked(deck, support.x)]


def _shown_at(deck: Deck, support: Support) -> float:
    """The user's x. The far end of a continuous deck repeats its start, so the two are one support."""
    repeats = deck.continuous and Unstated.ENDS not in deck.unstated
    return 0.0 if repeats and support.x > deck.checked_spans[-1][1] - NEAR else round(support.x - deck.origin, 6)


@kept_with_the_deck
def _surfaces(whole: WholeDeck) -> dict[Support, Surfaces]:
    supports = listed_supports(whole.deck)
    if not supports:
        return {}
    solved = whole.influence(whole.model(0).reaction_rows(supports))
    return {support: solved.of(slice(number, number + 1)) for number, support in enumerate(supports)}


@kept_with_the_deck
def extreme(whole: WholeDeck, loads: tuple[Load, ...], support: Support, sense: int) -> Extreme:
    """A support's largest reaction, or with a `sense` of -1 the least."""
    surface = _surfaces(whole)[support]
    loading = highest(whole.deck, Scenario("", loads), surface.combined(np.array([float(sense)])))
    return Extreme(surface.under(loading.patches).item(), loading)


def reactions(job: Job) -> list[Reaction]:
    job = modelled(job)
    whole = whole_deck(job.deck).compressed(job.stress)
    forces: dict[tuple[float, float, str], list[float]] = {}
    for support in listed_supports(job.deck):
        extremes = (extreme(whole, job.scenario.loads, support, sense) for sense in (1, -1))
        place = _shown_at(job.deck, support), support.y, support.name
        forces.setdefault(place, []).extend(round(force / 1000, 6) + 0.0 for force, _ in extremes)
    return [Reaction(x, y, job.scenario.name, max(loads), min(loads), name) for (x, y, name), loads in forces.items()]


def pillar_evidence(job: Job, whole: WholeDeck) -> Iterator[Evidence]:
    """The evidence of the most used pillar of each kind."""
    if CheckId.PILLAR_BUCKLING not in job.required or CheckId.PILLAR_BUCKLING not in job.asked:
        return
    pillars = [support for support in listed_supports(job.deck) if support.pillar and support.pillar.section]
    for kind in dict.fromkeys(support.pillar[2:4] for support in pillars if support.pillar):
        alike = [support for support in pillars if support.pillar and support.pillar[2:4] == kind]
        extremes = {support: _worse_extreme(job, whole, support) for support in alike}
        used = {support: round(_utilisation(job, support, extremes[support].force), 7) for support in alike}
        support = max(alike, key=used.__getitem__)
        points = [(other.x - job.deck.origin, other.y) for other in alike]
        members = tuple(map(Used, points, points, used.values()))
        yield replace(_of_pillar(job, whole, support, extremes[support].loading), members=members)


def _worse_extreme(job: Job, whole: WholeDeck, support: Support) -> Extreme:
    extremes = (extreme(whole, job.scenario.loads, support, sense) for sense in (1, -1))
    return max(extremes, key=lambda extreme: _utilisation(job, support, extreme.force))


def _utilisation(job: Job, support: Support, force: float) -> float:
    assert support.pillar and support.pillar.section
    resistance = pillar_resistance(support.pillar.section, support.pillar.height)
    return job.gamma * abs(force) / (resistance.compression if force >= 0 else resistance.tension)


def refined_reaction(
    job: Job, whole: WholeDeck, support: Support, loading: Loading, utilisation: Callable[[float], float]
) -> Refined[float]:
    """A support's reaction in N under one loading, with the bounds on a utilisation that follows from it."""
    forces = (
        np.asarray(whole.model(level).reaction_rows([support]) @ whole.displacements(level, loading.patches)).item()
        for level in whole.levels
    )
    error: Error[float] = change_in(utilisation, NEGLIGIBLE)
    return refine(
        forces, error, lambda force, error: deck_scale_bounds(job, utilisation(force), error), allowances.DECK_MESH
    )


def _of_pillar(job: Job, whole: WholeDeck, support: Support, loading: Loading) -> Evidence:
    assert support.pillar and support.pillar.section
    section, height = support.pillar.section, support.pillar.height
    force, bounds, _ = refined_reaction(job, whole, support, loading, partial(_utilisation, job, support))
    if is_thin_tube(section):
        bounds = bounds.up_to(np.inf, _THIN_TUBE)
    resistance = pillar_resistance(section, height)
    place = job.place(MemberKind.PILLAR, support.x, support.y)
    return job.evidence(
        CheckId.PILLAR_BUCKLING,
        bounds,
        abs(force) / 1000,
        "kN",
        capacity=(resistance.compression if force >= 0 else resistance.tension) / job.gamma / 1000,
        source="EN 1993-1-1",
        equation=_EQUATION,
        place=place,
        location=f"pillar at {coordinates(place)}",
        terms=[
            Term("compression" if force >= 0 else "tension", "N", abs(force) / 1000, "kN"),
            Term("length", "L", height, "mm"),
            Term(f"net area of {section.name}", "A", resistance.area, "mm2"),
            Term("its effective part", "A_eff", resistance.effective_area, "mm2"),
            Term("least radius of gyration", "i", resistance.radius_of_gyration, "mm"),
            Term("slenderness", "λ", resistance.slenderness),
            Term("imperfection factor", "α", resistance.imperfection),
            Term("reduction", "χ", resistance.chi),
            Term("yield strength", "fy", section.material.yield_strength, "MPa"),
            job.gamma_term,
        ],
        placements=loading.placements,
    )
