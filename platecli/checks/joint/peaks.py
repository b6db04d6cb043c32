"""The stress at the ends of a girder's welds on closed ribs, as a part of `plate.stress` and `stiffener.stress`.

The strips leave those ends to the joint scale. A peak there may yield, since that sheds its stress and no load. It
must then shake down when these loads come and go, so by Melan's theorem its elastic stress may be 2 fy. Loads that
reverse it are a matter for fatigue. A global stress counts against it in either sense. The nominal stress at a rib's
foot must stay elastic.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, coordinates
from platecli.checks.joint.sites import checked_girders, checked_ribs
from platecli.checks.refinement import Error, change_in, refine
from platecli.checks.strip.distinct import distinct_windows
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.names import CheckId, Detail, MemberKind
from platecli.core.results import Term
from platecli.placement.on_surfaces import Loading, envelopes, highest
from platecli.placement.search import Rivals
from platecli.solvers.deck.effects import sampled_lines
from platecli.solvers.deck.whole import WholeDeck, kept_with_the_deck, whole_deck
from platecli.solvers.joint.hot_spots import HotSpot, Kind, hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import LEVELS, joint_scale
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.surfaces import Surfaces
from platecli.solvers.strip.levels import joint_radius, resolution_of
from platecli.solvers.strip.windows import windows

SHAKEDOWN = 2.0
_NEGLIGIBLE = 0.1
_RIVALS = Rivals(3, 0.15)  # hot spots for which the loads are placed exactly
_LINES = np.linspace(-1, 1, 9)  # spacings from a rib, on which tyres are tried


class Peak(NamedTuple):
    value: float
    site: Site
    spot: int
    stress: float
    loading: Loading


def check_of(deck: Deck, spot: HotSpot) -> CheckId | None:
    """The web's own peaks do not limit its strength, which `girder.tooth` checks."""
    if spot.kind is Kind.PLATE:
        return CheckId.PLATE_STRESS
    if spot.kind is Kind.FOOT and joint_radius(deck, at_foot=True):
        return CheckId.BOTTOM_STRESS if deck.is_web_core else CheckId.STIFFENER_STRESS
    return CheckId.STIFFENER_STRESS if spot.kind in (Kind.WALL_ACROSS, Kind.WALL_ALONG) else None


def _limits(job: Job, site: Site, spot: HotSpot) -> tuple[float, float, float]:
    """The yield strength, the factor on it, and the global stress in the hot spot's direction."""
    y = site.y + spot.point[0]
    material = job.deck.plate_between(y - 1, y + 1).material if spot.kind is Kind.PLATE else job.deck.ribs.material
    held = job.stress.x if spot.is_along else job.stress.y if spot.kind is Kind.PLATE else 0.0
    return material.yield_strength, 1.0 if spot.kind is Kind.FOOT else SHAKEDOWN, held


def utilisations(job: Job, site: Site, spots: Indices, stresses: Array) -> Array:
    """The utilisations of stresses [..., hot spot], with the global stress held."""
    strength, factor, held = np.transpose([_limits(job, site, hot_spots(job.deck)[number]) for number in spots])
    return np.asarray(abs(stresses) / np.maximum(factor * strength / job.gamma - abs(held), 1e-3))


@kept_with_the_deck
def _surfaces(whole: WholeDeck, site: Site, spots: tuple[int, ...]) -> Surfaces:
    return joint_scale(whole, 0).surfaces([(site, np.array(spots))])[0]


def evidence(job: Job) -> Iterator[Evidence]:
    whole = whole_deck(job.deck)
    return (_evidence(job, whole, *found) for found in worst(job, whole))


def _sites(job: Job) -> list[Site]:
    """The joints in the windows that need a search of their own."""
    every = windows(job.deck, resolution_of(job.deck, job.case.scenarios))
    views = (window.view for window in distinct_windows(every, [job.scenario]))
    return list({Site(x, y): None for view in views for x in checked_girders(view) for y in checked_ribs(view)})


def worst(job: Job, whole: WholeDeck) -> Iterator[tuple[CheckId, Indices, Peak]]:
    """Each check that is wanted, with its hot spots and its peak on the coarsest models.

    Envelopes on a lattice of positions rank the hot spots. The loads are then placed exactly for the highest.
    """
    deck = job.deck
    by_spot = [check_of(deck, spot) for spot in hot_spots(deck)]
    checks = [check for check in dict.fromkeys(by_spot) if check and check in job.required and job.wants_bounds(check)]
    leading = tuple(number for number, spot in enumerate(hot_spots(deck)) if spot.leads and by_spot[number] in checks)
    loads = Scenario("", job.scenario.loads)
    rough: dict[CheckId | None, list[tuple[float, tuple[Site, int, float]]]] = defaultdict(list)
    for site in _sites(job) if leading else ():
        lines = [*sampled_lines(deck), *(site.y + deck.ribs.spacing * _LINES)]
        extremes = np.array(envelopes(deck, loads, _surfaces(whole, site, leading), lines))
        for (is_most, index), value in np.ndenumerate(utilisations(job, site, np.array(leading), extremes)):
            sense = 1.0 if is_most else -1.0
            rough[by_spot[leading[index]]].append((float(f"{value:.3g}"), (site, index, sense)))
    for check in (check for check in checks if any(value > 0 for value, _ in rough[check])):
        spots = np.flatnonzero([its_check is check for its_check in by_spot])
        peaks = []
        for site, index, sense in _RIVALS.distinct(rough[check]):
            surface = _surfaces(whole, site, leading).combined(sense * np.eye(len(leading))[index])
            loading = highest(deck, loads, surface, site)
            peaks.append(_peak(job, whole, site, spots, loading, 0))
        yield check, spots, max(peaks, key=lambda peak: round(peak.value, 7))


def _peak(job: Job, whole: WholeDeck, site: Site, spots: Indices, loading: Loading, level: int) -> Peak:
    stresses = joint_scale(whole, level).under(site, spots, loading.patches)
    values = utilisations(job, site, spots, stresses)
    best = values.round(7).argmax()
    return Peak(float(values[best]), site, int(spots[best]), float(stresses[best]), loading)


def _evidence(job: Job, whole: WholeDeck, check: CheckId, spots: Indices, rough: Peak) -> Evidence:
    def bounds_of(peak: Peak, error: float) -> Bounds:
        bounds = Bounds.exact(peak.value).widened(allowances.mesh_error(error * max(_NEGLIGIBLE / peak.value, 1)))
        bounds = bounds.widened(allowances.ENOUGH_SPANS, job.deck.continuous)
        bounds = bounds.widened(allowances.HOT_SPOTS[Detail.STIFFENER_AT_GIRDER], check is not CheckId.PLATE_STRESS)
        return bounds.widened(allowances.JOINT_SEARCH, job.scenario.moves or job.deck.has_girders)

    solutions = (_peak(job, whole, rough.site, spots, rough.loading, level) for level in LEVELS)
    error: Error[Peak] = change_in(lambda peak: peak.value, _NEGLIGIBLE)
    peak, bounds, _ = refine(solutions, error, bounds_of, allowances.JOINT_MESH)
    spot = hot_spots(job.deck)[peak.spot]
    strength, factor, held = _limits(job, peak.site, spot)
    member = {CheckId.PLATE_STRESS: MemberKind.PLATE, CheckId.BOTTOM_STRESS: MemberKind.BOTTOM}
    place = job.place(member.get(check, MemberKind.STIFFENER), peak.site.x, peak.site.y + spot.point[0])
    terms = [Term("stress of the loads", "σ", peak.stress, "MPa")]
    if held:
        terms.append(Term("global stress", "σ_global", held, "MPa"))
    return job.evidence(
        check,
        bounds,
        abs(peak.stress) + abs(held),
        "MPa",
        capacity=factor * strength / job.gamma,
        source="nominal stress in the joint" if spot.kind is Kind.FOOT else "hot-spot stress",
        equation="|σ| + |σ_global| ≤ k fy/γm",
        place=place,
        location=f"{spot.kind} at {coordinates(place)}",
        topic="joint",
        terms=[
            *terms,
            Term("factor for shakedown", "k", factor),
            Term("yield strength", "fy", strength, "MPa"),
            job.gamma_term,
        ],
        remark=f"with the global stress held, the limit is reached at {1 / peak.value:.4g} times the loads"
        if held
        else None,
        placements=peak.loading.placements,
    )
