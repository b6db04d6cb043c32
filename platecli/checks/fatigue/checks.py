"""The check of each detail, with all that is needed to redo its sum."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.fatigue.damage import Passing, Strength, largest_range
from platecli.checks.fatigue.search import Point, SolvedLane, Traffic
from platecli.checks.job import Job, Outcome
from platecli.checks.refinement import Error, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.codes import aashto, en1993_1_9
from platecli.core.errors import Message
from platecli.core.loads import Scenario
from platecli.core.model import Fatigue, Spot
from platecli.core.names import CheckId, Code, Detail
from platecli.core.results import Analysis, Check, Cycles, Series, Term
from platecli.placement.traffic_lines import can_travel, lanes_of_traffic
from platecli.solvers.strip.gauges import stations_of
from platecli.solvers.strip.histories import axles_of
from platecli.solvers.strip.levels import StripLevels

_UNIT_AXLE = 1e5  # N, of the influence line
_NO_THROAT = "a stake weld is narrower than its web, so its stress is higher; give this detail's throat"


class Solved(NamedTuple):
    lanes: list[SolvedLane]

    @property
    def passings(self) -> list[Passing]:
        return [passing for lane in self.lanes for passing in lane.passings]


def run(job: Job, levels: StripLevels, settings: Fatigue) -> Outcome:
    scenarios = job.case.summed_with(job.scenario)
    if not all(material.is_steel for material in job.deck.materials):
        return job.nothing(
            [CheckId.FATIGUE], "the S-N curves are those of welded steel, and this material is not steel"
        )
    if not all(map(can_travel, scenarios)):
        reason = "fatigue needs one vehicle in each combination, or fixed wheels that pass together"
        return job.nothing([CheckId.FATIGUE], reason)
    levels = levels._replace(resolution=levels.resolution._replace(surfacing=settings.surfacing_rigidity))
    lanes = lanes_of_traffic(scenarios, settings.cycles)
    outcome = Outcome([], [], tuple(_warnings(scenarios)))
    for (detail, category), spot in zip(
        settings.details, settings.spots or [Spot()] * len(settings.details), strict=True
    ):
        if not len(stations_of(job.deck, detail, spot)):
            outcome.checks.append(job.unchecked(CheckId.FATIGUE, "it lies in no checked span", detail))
            continue
        traffic = Traffic(levels, lanes, detail, spot, Strength(category, spot.letter, settings.gamma_m))
        check, analysis = _of_detail(job, traffic, settings)
        if len(scenarios) > 1:
            check = replace(check, load=None)
            analysis = replace(analysis, load=" + ".join(scenario.name for scenario in scenarios))
        outcome.checks.append(replace(check, analysis=len(outcome.analyses)))
        outcome.analyses.append(analysis)
    return outcome


def _warnings(scenarios: Sequence[Scenario]) -> Iterator[Message]:
    for scenario in scenarios:
        if any(load.lane or load.patches for load in scenario.loads):
            steady = "pressures, weights and lane loads are steady, and add no stress range"
            yield Message(Code.NOT_APPLICABLE, f"{scenario.name}: {steady}")
        if scenario.global_stress.shear:
            yield Message(Code.NO_EFFECT, f"{scenario.name}: the global shear has no effect: no detail reads a shear")


def _of_detail(job: Job, traffic: Traffic, settings: Fatigue) -> tuple[Check, Analysis]:
    """The allowances are on the stress ranges, and the damage follows from them."""
    strength = traffic.strength
    point = traffic.worst()

    def bounds_of(solved: Solved, error: float) -> Bounds:
        scales = Bounds.exact(1.0).widened(allowances.mesh_error(error)).widened(allowances.SEARCH)
        scales = scales.widened(allowances.PLATE_AT_FOLD) if traffic.detail is Detail.PLATE_OVER_WEB else scales
        estimate, lower, upper = (settings.damage_so_far + strength.damage(solved.passings, one) for one in scales[:3])
        return Bounds(estimate, lower, upper, scales.causes)

    change: Error[Solved] = change_in(lambda solved: largest_range(solved.passings), strength.category / 10)
    solutions = (Solved(traffic.solved(point, level)) for level in traffic.levels.refining())
    solved, bounds, error = refine(solutions, change, bounds_of, allowances.STRIP_MESH)
    weld = {Detail.WEB_TOP: job.deck.welds.top, Detail.WEB_BOTTOM: job.deck.welds.bottom}.get(traffic.detail, np.inf)
    if weld < np.inf and not traffic.spot.throat:
        bounds = bounds.up_to(np.inf, _NO_THROAT)
    return _reported(job, traffic, settings, point, solved, bounds, error)


def _reported(
    job: Job, traffic: Traffic, settings: Fatigue, point: Point, solved: Solved, bounds: Bounds, error: float
) -> tuple[Check, Analysis]:
    """The position and the curves are those of the lorry and the track that do most damage."""
    strength = traffic.strength
    damage = bounds.estimate - settings.damage_so_far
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
    spectrum = tuple(row._replace(line=row.line - origin * (not along)) for row in strength.spectrum(solved.passings))
    check = job.check(
        CheckId.FATIGUE,
        bounds,
        bounds.estimate,
        "",
        capacity=1.0,
        source=f"{settings.curve}, rainflow",
        equation=aashto.DAMAGE if strength.letter else en1993_1_9.DAMAGE,
        location=f"{traffic.detail} at x {point.x - origin:.0f}, y {point.gauge.y:.0f}",
        terms=list(_terms(traffic, settings, solved.passings, damage)),
        remark=_remark(strength, lead, damage),
        placements=placements,
    )
    if settings.years and damage:
        check = replace(check, life=settings.years * max(1 - settings.damage_so_far, 0.0) / damage)
    heaviest = max(axles, key=lambda axle: axle.force)
    unit = _UNIT_AXLE * surfaces[heaviest.prints][influence.line_numbers(np.array(lead.line))]
    series = {
        str(traffic.detail): _curve("vehicle's position, mm", "stress, MPa", path - origin * along, lead.stresses),
        "influence_line": _curve(
            "axle's position, mm", "stress per 100 kN, MPa", influence.path - origin * along, unit
        ),
        **_on_the_curve(strength, spectrum),
    }
    values = {
        "stress_range": (largest_range(solved.passings), "MPa"),
        "damage": (damage, ""),
        "estimated_error": (error, ""),
    }
    return check, replace(job.analysis(values, placements, series=series), spectrum=spectrum)


def _terms(traffic: Traffic, settings: Fatigue, passings: Sequence[Passing], damage: float) -> Iterator[Term]:
    strength = traffic.strength
    if strength.letter:
        yield Term(f"range that category {strength.letter} bears 2 million times", "C", strength.category, "MPa")
        yield Term("its threshold", "Δσ_threshold", aashto.threshold(strength.letter), "MPa")
    else:
        yield Term("detail category", "C", strength.category, "MPa")
    yield Term("material factor", "γm", settings.gamma_m)
    yield from [Term("weld's throat", "a", traffic.spot.throat or 0.0, "mm")] * bool(traffic.spot.throat)
    yield Term("passages", "n_all", sum(one.passages for one in passings))
    yield Term("largest range", "Δσ_max", largest_range(passings), "MPa")
    yield Term("their damage", "D", damage)
    yield from [Term("damage so far", "D_0", settings.damage_so_far)] * bool(settings.damage_so_far)


def _remark(strength: Strength, lead: Passing, damage: float) -> str:
    if damage:
        return f'the position and the curves are for "{lead.stream.name}" on the line where it does most damage'
    return f"every range is below the {'threshold' if strength.letter else 'cut-off'}"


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
