"""`fatigue` at the named details, from a vehicle's whole passage along its worst line."""

from collections.abc import Iterator, Sequence

import numpy as np

from platecli.checks import allowances
from platecli.checks.job import Job, Outcome
from platecli.checks.refinement import Error, Refined, change_in, refine
from platecli.checks.verdict import Bounds
from platecli.codes import en1993_1_9
from platecli.core.errors import Message
from platecli.core.model import Fatigue
from platecli.core.names import CheckId, Code, Detail
from platecli.core.results import Analysis, Check, Series
from platecli.placement.arrangement import Mover
from platecli.placement.over_deck import within
from platecli.placement.traffic_lines import candidate_lines, lines_beside, stride, travellers, travels_along
from platecli.solvers.fatigue import cycles
from platecli.solvers.strip.histories import STATIONS, History, Route, Traffic, gauges_at, weld_stations
from platecli.solvers.strip.levels import SEARCH_LEVEL, StripLevels, clearance, corner_radius

_FINALISTS = 8  # by damage; and half as many by range, since damage jumps at the cut-off
_ROUGH_STEPS = 4  # of the vehicle, in one stride
_FINE_STEPS = 12


def _why_not(job: Job) -> str | None:
    if not all(material.is_steel for material in job.deck.materials):
        return "the S-N curves are those of welded steel, and this material is not steel"
    if any(job.stress):
        return "fatigue cannot yet allow for global_stress; remove it from this combination to check the wheels alone"
    if not travellers(job.scenario):
        return "fatigue needs one vehicle in the combination, or fixed wheels that pass together"
    return None


def run(job: Job, levels: StripLevels, settings: Fatigue) -> Outcome:
    if reason := _why_not(job):
        return job.nothing([CheckId.FATIGUE], reason)
    deck = job.deck
    stations = weld_stations(deck)
    movers = {
        Route(mover.tyres, travels_along(mover), stride(deck, mover)): mover for mover in travellers(job.scenario)
    }
    traffic = [
        Traffic(levels.model(), route, candidate_lines(deck, mover, stations.tolist()), _ROUGH_STEPS)
        for route, mover in movers.items()
    ]
    outcome = Outcome([], [], tuple(_warnings(job)))
    for detail, category in settings.details:
        strength = category / settings.gamma_m
        gauges = list(gauges_at(levels.model(), detail))
        rough = [history for one in traffic for history in one.likely_worst(gauges, stations)]
        near = (near for one in _finalists(rough, strength) for near in _around(levels, movers[one.route], one))
        worst = max(near, key=lambda history: _severity(history, strength))
        refined = _refined(job, levels, settings, worst, category)
        check, analysis = _result(
            job, levels, settings, (detail, category), movers[worst.route], refined, len(outcome.analyses)
        )
        outcome.checks.append(check)
        outcome.analyses.append(analysis)
    return outcome


def _warnings(job: Job) -> Iterator[Message]:
    if any(load.lane or load.patches for load in job.scenario.loads):
        yield job.warning(Code.NOT_APPLICABLE, "pressures, weights and lane loads are steady, and add no stress range")


def _severity(history: History, strength: float) -> tuple[float, float]:
    return en1993_1_9.damage(cycles(history.stresses), strength), history.stress_range


def _finalists(histories: Sequence[History], strength: float) -> list[History]:
    """Of mirror images, which have the same range, only one."""
    largest = max(1e-9, *(history.stress_range for history in histories))
    by_range = {round(history.stress_range / largest, 6): history for history in reversed(histories)}
    ranked = [size for size in sorted(by_range, reverse=True) if size >= min(0.5, max(by_range))]
    by_damage = sorted(ranked, key=lambda size: _severity(by_range[size], strength), reverse=True)
    return [by_range[size] for size in dict.fromkeys(by_damage[:_FINALISTS] + ranked[: _FINALISTS // 2])]


def _around(levels: StripLevels, mover: Mover, rough: History) -> Iterator[History]:
    """The same gauge at finer stations and lines, on a finer model and in short steps."""
    deck = levels.deck
    start, end = next(span for span in deck.checked_spans if span[0] <= rough.x <= span[1])
    step = (end - start) / STATIONS
    gap = max(clearance(deck), corner_radius(deck))
    stations = within(rough.x + step * np.linspace(-1, 1, 5), (start + gap, end - gap), 1.0)
    model = levels.model(min(SEARCH_LEVEL + 1, max(levels.refining())))
    traffic = Traffic(model, rough.route, lines_beside(deck, mover, rough.line, step), _FINE_STEPS)
    return traffic.histories(rough.gauge, np.array(stations))


def _refined(job: Job, levels: StripLevels, settings: Fatigue, worst: History, category: float) -> Refined[History]:
    """The allowances are on the stress range, and the damage follows from that."""

    def at(level: int) -> History:
        traffic = Traffic(levels.model(level), worst.route, [worst.line], _FINE_STEPS)
        return next(traffic.histories(worst.gauge, np.array([worst.x])))

    def bounds(history: History, error: float) -> Bounds:
        shares = Bounds.exact(1.0).widened(allowances.mesh_error(error)).widened(allowances.SEARCH)
        counted = cycles(history.stresses)
        estimate, lower, upper = (
            settings.cycles * en1993_1_9.damage([(share * size, n) for size, n in counted], category / settings.gamma_m)
            for share in shares[:3]
        )
        return Bounds(estimate, lower, upper, shares.causes)

    error: Error[History] = change_in(lambda history: history.stress_range, category / 10)
    return refine(map(at, levels.refining()), error, bounds, allowances.STRIP_MESH)


def _result(
    job: Job,
    levels: StripLevels,
    settings: Fatigue,
    detail: tuple[Detail, float],
    mover: Mover,
    refined: Refined[History],
    analysis: int,
) -> tuple[Check, Analysis]:
    name, category = detail
    history, bounds, error = refined
    at_peak = float(history.path[abs(history.stresses).argmax()])
    placements = mover.at((at_peak, history.line) if history.route.along else (history.line, at_peak))
    largest = [(size, count) for size, count in cycles(history.stresses)[::-1][:4] if size > history.stress_range / 10]
    ranges = ", ".join(f"{count:g} x {size:.3g}" for size, count in largest)
    y = levels.model().mesh.corner(history.gauge.strip, history.gauge.xi)[0]
    check = job.check(
        CheckId.FATIGUE,
        bounds,
        bounds.estimate,
        "",
        capacity=1.0,
        source="EN 1993-1-9, rainflow",
        equation=en1993_1_9.DAMAGE,
        location=f"{name} at x {history.x - job.deck.origin:.0f}, y {y:.0f}",
        working=f"{settings.cycles:g} passages of {ranges or 0} MPa; category {category:g} / {settings.gamma_m:g}",
        placements=placements,
        analysis=analysis,
    )
    path = history.path - (job.deck.origin if history.route.along else 0.0)
    series = Series("vehicle's position, mm", "stress, MPa", tuple(path.tolist()), tuple(history.stresses.tolist()))
    values = {
        "stress_range": (history.stress_range, "MPa"),
        "damage": (bounds.estimate, ""),
        "estimated_error": (error, ""),
    }
    return check, job.analysis(values, placements, series={str(name): series})
