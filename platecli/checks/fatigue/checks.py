"""The check of each detail, with all that is needed to redo its sum."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.fatigue.damage import Passing, Strength, largest_range
from platecli.checks.fatigue.life import least_life, life_at
from platecli.checks.fatigue.points import points_of
from platecli.checks.fatigue.search import Point, SolvedLane, Traffic, worst_point
from platecli.checks.job import Job, Outcome, coordinates
from platecli.checks.refinement import Error, change_in, refine
from platecli.checks.unstated import detail_topic
from platecli.checks.verdict import Bounds
from platecli.codes import aashto, en1993_1_9
from platecli.core.deck import Deck, Material
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Fatigue
from platecli.core.names import AT_CROSS_GIRDERS, CheckId, Code, Detail, MemberKind
from platecli.core.results import Cycles, Series, Term
from platecli.placement.traffic_lines import can_travel, lanes_of_traffic
from platecli.solvers.strip.histories import Influence, axles_of
from platecli.solvers.strip.levels import REFINING, SEARCH_LEVEL, resolution_of

_UNIT_AXLE = 1e5  # N, of the influence line
_MEMBERS = {
    Detail.PLATE_OVER_WEB: MemberKind.PLATE,
    Detail.PLATE_AT_GIRDER: MemberKind.PLATE,
    Detail.GIRDER_FLANGE: MemberKind.GIRDER,
    Detail.CUTOUT_EDGE: MemberKind.GIRDER,
}


class Solved(NamedTuple):
    """The traffic over one point."""

    lanes: list[SolvedLane]
    elsewhere: Sequence[Passing] = ()  # over the points of the detail where the ranges are largest

    @property
    def passings(self) -> list[Passing]:
        return [passing for lane in self.lanes for passing in lane.passings]

    @property
    def everywhere(self) -> list[Passing]:
        return [*self.passings, *self.elsewhere]


def run(job: Job, settings: Fatigue) -> Outcome:
    scenarios = [scenario for scenario in job.case.summed_with(job.scenario) if scenario.loads]
    if not all(material.is_steel for material in job.deck.materials):
        return job.nothing(
            [CheckId.FATIGUE], "the S-N curves are those of welded steel, and this material is not steel"
        )
    if not all(map(can_travel, scenarios)):
        reason = "fatigue needs one vehicle in each combination, or fixed wheels that pass together"
        return job.nothing([CheckId.FATIGUE], reason)
    resolution = resolution_of(job.deck, job.case.scenarios)._replace(surfacing=settings.surfacing_rigidity)
    lanes = lanes_of_traffic(scenarios, settings.cycles)
    evidence = []
    for (detail, category), spot in zip(settings.details, settings.spots, strict=True):
        if every := points_of(job.deck, resolution, scenarios, detail, spot):
            strength = Strength(category * spot.size_factor, spot.letter, settings.gamma_m)
            found = _of_detail(job, [Traffic(points, lanes, detail, spot, strength, {}) for points in every], settings)
            evidence.append(replace(found, topic=detail_topic(detail, category, spot)))
    return Outcome(evidence, [piece.analysis for piece in evidence if piece.analysis], tuple(_warnings(scenarios)))


def _warnings(scenarios: Sequence[Scenario]) -> Iterator[Message]:
    for scenario in scenarios:
        if any(load.lane or load.patches for load in scenario.loads):
            steady = "pressures, weights and lane loads are steady, and add no stress range"
            yield Message(Code.NOT_APPLICABLE, f"{scenario.name}: {steady}")
        if scenario.global_stress.shear:
            yield Message(Code.NO_EFFECT, f"{scenario.name}: the global shear has no effect: no detail reads a shear")


def _material(deck: Deck, detail: Detail) -> Material:
    """The weakest that the detail may lie in."""
    if _MEMBERS.get(detail) is MemberKind.GIRDER:
        steels = [kind.profile.material for kind in deck.girder_kinds]
    elif detail in _MEMBERS:
        steels = [deck.material, *(strake.material for strake in deck.strakes)]
    else:
        steels = [deck.ribs.material]
        if detail is Detail.STIFFENER_AT_GIRDER and deck.girders and deck.cutout:  # its other toe is in their web
            steels.append(deck.girders.profile.material)
    return min(steels, key=lambda steel: steel.yield_strength)


def _damage(traffic: Traffic, settings: Fatigue, solved: Solved, scale: float = 1.0) -> float:
    """The new damage, with every range times `scale`. Under EN 1993-1-9, earlier damage may have started a crack."""
    may_be_cracked = settings.damage_so_far and traffic.strength.letter is None
    if not may_be_cracked and traffic.strength.is_below_threshold(solved.everywhere, scale):
        return 0.0
    return traffic.strength.damage(solved.passings, scale)


def _range_limit(traffic: Traffic) -> float:
    return en1993_1_9.LARGEST_RANGE * _material(traffic.levels.deck, traffic.detail).yield_strength


def _largest_ranges(every: Sequence[Traffic], at_most_damage: Solved) -> list[Passing]:
    """A rare heavy lorry can have its largest range at another point than the one that the traffic damages most.

    That point is sought only where it can matter: to the threshold, to the limit on a range, or from another lane.
    """
    traffic = every[0]
    passings = at_most_damage.passings
    is_harmless = traffic.strength.is_below_threshold(passings) and traffic.strength.damage(passings, 2.0) > 0
    may_matter = is_harmless or 2 * largest_range(passings) > _range_limit(traffic) or len(traffic.lanes) > 1
    if len(passings) == 1 or not may_matter:
        return []
    by_lane = (
        worst_point([traffic._replace(lanes=[lane], by_range=True) for traffic in every]) for lane in traffic.lanes
    )
    return [
        passing for traffic, point in by_lane for passing in Solved(traffic.solved(point, SEARCH_LEVEL + 1)).passings
    ]


def _of_detail(job: Job, every: Sequence[Traffic], settings: Fatigue) -> Evidence:
    """The allowances are on the stress ranges, and the damage follows from them."""
    traffic, point = worst_point(every)
    is_sampled = any(band.way.streams != band.way.counted for band in point.bands)

    def utilisation(solved: Solved, scale: float) -> float:
        """The sum of the damage; or a range over its limit, if it exceeds that by more."""
        damage = settings.damage_so_far + _damage(traffic, settings, solved, scale)
        beyond_curve = scale * largest_range(solved.everywhere) / _range_limit(traffic)
        return max(damage, beyond_curve) if beyond_curve > 1 else damage

    def bounds_of(solved: Solved, error: float, factor: float = 1.0) -> Bounds:
        scales = Bounds.exact(factor).widened(allowances.mesh_error(error)).widened(allowances.FATIGUE_SEARCH)
        scales = scales.widened(allowances.ENOUGH_SPANS, job.deck.continuous)
        scales = scales.widened(allowances.ALIKE_WINDOWS, job.deck.has_girders and len(every) > 1)
        scales = scales.widened(allowances.PLATE_AT_FOLD, traffic.detail is Detail.PLATE_OVER_WEB)
        scales = scales.widened(allowances.SAMPLED_TRAFFIC, is_sampled)
        if job.deck.cutout and traffic.detail in allowances.HOT_SPOTS:
            scales = scales.widened(allowances.HOT_SPOTS[traffic.detail])
        estimate, lower, upper = (utilisation(solved, scale) for scale in (scales.estimate, scales.lower, scales.upper))
        return Bounds(estimate, lower, upper, scales.causes)

    first, *finer = REFINING
    coarsest = Solved(traffic.solved(point, first))
    elsewhere = _largest_ranges(every, coarsest)
    solutions = chain(
        [coarsest._replace(elsewhere=elsewhere)], (Solved(traffic.solved(point, level), elsewhere) for level in finer)
    )
    change: Error[Solved] = change_in(lambda solved: largest_range(solved.passings), traffic.strength.category / 10)
    aim = allowances.JOINT_MESH if traffic.detail in AT_CROSS_GIRDERS else allowances.STRIP_MESH
    solved, bounds, error = refine(solutions, change, bounds_of, aim)
    evidence = _reported(job, traffic, settings, point, solved, bounds, error)
    if settings.years and _damage(traffic, settings, solved):
        life = life_at(traffic, settings, solved.passings, settings.years)
        evidence = _with_life(job, evidence, every, settings, life)
    is_trusted = error <= aim.untrusted
    return replace(evidence, with_stresses_times=partial(bounds_of, solved, error)) if is_trusted else evidence


def _with_life(job: Job, evidence: Evidence, every: Sequence[Traffic], settings: Fatigue, life: float) -> Evidence:
    """The evidence, with the `life` of the most damaged point."""
    if elsewhere := least_life(every, settings, life):
        life, point = elsewhere
        place = job.place(MemberKind.STIFFENER, point.x, point.gauge.y)
        evidence = evidence.with_working(remark=f"the life is least at {coordinates(place)}")
    return replace(evidence, life=life) if math.isfinite(life) else evidence


def _reported(
    job: Job, traffic: Traffic, settings: Fatigue, point: Point, solved: Solved, bounds: Bounds, error: float
) -> Evidence:
    """The position and the curves are those of the lorry and the track that do most damage."""
    strength = traffic.strength
    damage = _damage(traffic, settings, solved)
    (band, influence, surfaces, _), lead = max(
        ((lane, passing) for lane in solved.lanes for passing in lane.passings),
        key=lambda pair: (strength.damage([pair[1]]), largest_range([pair[1]])),
    )
    along = band.way.along
    axles = axles_of(lead.stream.tyres, along)
    path = influence.positions(axles)
    at_peak = float(path[abs(lead.stresses).argmax()])
    placements = band.way.mover.at((at_peak, band.centre) if along else (band.centre, at_peak))
    origin = job.deck.origin
    spectrum = tuple(
        row if along else row._replace(line=row.line - origin) for row in strength.spectrum(solved.passings, damage)
    )
    place = job.place(_MEMBERS.get(traffic.detail, MemberKind.STIFFENER), point.x, point.gauge.y)
    evidence = job.evidence(
        CheckId.FATIGUE,
        bounds,
        bounds.estimate,
        "",
        capacity=1.0,
        source=f"{settings.curve}, rainflow",
        equation=f"{aashto.DAMAGE if strength.letter else en1993_1_9.DAMAGE}\nΔσ_max ≤ {en1993_1_9.LARGEST_RANGE} fy",
        place=place._replace(detail=traffic.detail),
        location=f"{traffic.detail} at {coordinates(place)}",
        terms=list(_terms(traffic, settings, solved.passings, damage)),
        remark=_remark(traffic, solved, lead, damage),
        placements=placements,
    )
    if traffic.detail in AT_CROSS_GIRDERS:
        evidence = _at_joint(evidence, traffic, point, influence, lead)
    heaviest = max(axles, key=lambda axle: axle.force)
    unit = _UNIT_AXLE * surfaces[heaviest.prints][influence.line_numbers(np.array(lead.line))]
    start = origin if along else 0.0
    series = {
        str(traffic.detail): _curve("vehicle's position, mm", "stress, MPa", path - start, lead.stresses),
        "influence_line": _curve("axle's position, mm", "stress per 100 kN, MPa", influence.path - start, unit),
        **_on_the_curve(strength, spectrum),
    }
    values = {
        "stress_range": (largest_range(solved.passings), "MPa"),
        "damage": (damage, ""),
        "estimated_error": (error, ""),
    }
    summed = " + ".join(scenario.name for scenario in job.case.summed_with(job.scenario))
    analysis = replace(job.analysis(values, placements, series=series), load=summed, spectrum=spectrum)
    return replace(evidence, analysis=analysis)


def _at_joint(evidence: Evidence, traffic: Traffic, point: Point, influence: Influence, lead: Passing) -> Evidence:
    """With the hot spot in words; and on a cut-out, the range all along its edge as the worst lorry passes."""
    from platecli.checks.joint.cutouts import along_edge, edge_spots
    from platecli.solvers.joint.gauges import JointGauge, gauge_at
    from platecli.solvers.joint.hot_spots import hot_spots

    deck, gauge = traffic.levels.deck, point.gauge
    assert isinstance(gauge, JointGauge)
    spot = hot_spots(deck)[gauge.spot]
    evidence = evidence.with_working(remark=f"it is read in the {spot.kind}, at z {spot.point[1]:.0f}")
    if traffic.detail is not Detail.CUTOUT_EDGE:
        return evidence
    spots = edge_spots(deck, (-1, 1))
    surfaces = influence.surfaces(
        [gauge_at(deck, gauge.rib, number) for number in spots.ravel().tolist()], np.array([point.x])
    )
    line = influence.line_numbers(np.array(lead.line))
    axles = axles_of(lead.stream.tyres, influence.along)
    histories = influence.history({prints: surface[:, 0, line] for prints, surface in surfaces.items()}, axles)
    ranges = np.ptp(histories, axis=-1).reshape(spots.shape).max(axis=1)
    return replace(evidence, edge=along_edge(deck, "stress range along the edge, MPa", gauge.rib, ranges))


def _terms(traffic: Traffic, settings: Fatigue, passings: Sequence[Passing], damage: float) -> Iterator[Term]:
    strength = traffic.strength
    if strength.letter:
        yield Term(f"range that category {strength.letter} bears 2 million times", "C", strength.category, "MPa")
        yield Term("its threshold", "Δσ_threshold", aashto.threshold(strength.letter), "MPa")
    else:
        yield Term("detail category", "C", strength.category, "MPa")
        yield Term(
            "its constant-amplitude limit", "Δσ_D", en1993_1_9.CONSTANT_AMPLITUDE_LIMIT * strength.category, "MPa"
        )
    if traffic.spot.size_factor < 1:
        yield Term("factor for the wall's thickness, which C includes", "k_s", traffic.spot.size_factor)
    yield Term("material factor", "γm", settings.gamma_m)
    if traffic.spot.throat:
        yield Term("weld's throat", "a", traffic.spot.throat, "mm")
    yield Term("passages", "n_all", sum(passing.passages for passing in passings))
    yield Term("largest range", "Δσ_max", largest_range(passings), "MPa")
    yield Term("their damage", "D", damage)
    if damage and (past := [passing for passing in passings if passing.stream.period.is_past]):
        yield Term("of which the past did", "D_past", strength.damage(past))
    if settings.damage_so_far:
        yield Term("damage so far", "D_0", settings.damage_so_far)


def _remark(traffic: Traffic, solved: Solved, lead: Passing, damage: float) -> str:
    if (largest := largest_range(solved.everywhere)) > _range_limit(traffic):
        return (
            f"a range of {largest:.4g} MPa is above the limit of {_range_limit(traffic):.4g} MPa, where the curves end"
        )
    if damage:
        return f'the position and the curves are for "{lead.stream.name}" on the line where it does most damage'
    return f"every range is below the {'threshold' if traffic.strength.letter else 'constant-amplitude limit'}"


def _curve(x_label: str, y_label: str, x: Iterable[float], y: Iterable[float]) -> Series:
    return Series(x_label, y_label, tuple(map(float, x)), tuple(map(float, y)))


def _on_the_curve(strength: Strength, spectrum: Sequence[Cycles]) -> dict[str, Series]:
    """The design curve; and the spectrum, as the number of cycles that reach each range."""
    rows = sorted((row for row in spectrum if row.stress_range > 0), key=lambda row: -row.stress_range)
    ranges = np.geomspace(0.25, 4, 97) * strength.category / strength.gamma_m
    finite = [(endurance, size) for size in ranges.tolist() if (endurance := strength.endurance(size)) < np.inf]
    labels = "cycles", "stress range, MPa"
    return {
        "s_n_curve": _curve(*labels, *zip(*finite, strict=True)),
        "spectrum": _curve(
            *labels, np.cumsum([row.cycles for row in rows]).tolist(), [row.stress_range for row in rows]
        ),
    }
