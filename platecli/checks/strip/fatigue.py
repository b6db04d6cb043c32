"""`fatigue` at the named details, from a vehicle's whole passage along its worst line."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job, Outcome, undecided
from platecli.checks.strip import positions
from platecli.checks.strip.models import SEARCH_LEVEL, clearance, model_of, side_margin
from platecli.checks.strip.positions import Mover, convoy, mover_of
from platecli.checks.strip.snapshot import TOLERANCE
from platecli.core.errors import Message
from platecli.core.loads import envelope, parked
from platecli.core.model import Fatigue
from platecli.core.names import CheckId, Code, Detail, Direction, LoadType
from platecli.core.results import Series
from platecli.core.walls import Part, foot_depth
from platecli.solvers import fatigue
from platecli.solvers.arrays import Array
from platecli.solvers.strip.influence import Gauge, Passage
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import rows_of

FINALISTS = 4


class Route(NamedTuple):
    mover: Mover
    along: bool


class History(NamedTuple):
    route: Route
    gauge: Gauge
    x: float  # of the detail
    line: float  # on which the vehicle travels
    path: Array
    stresses: Array

    def severity(self, category: float) -> tuple[float, float]:
        return fatigue.damage(fatigue.cycles(self.stresses), category), float(np.ptp(self.stresses))


def run(job: Job, settings: Fatigue) -> Outcome:
    vehicles = job.scenario.vehicles
    if not vehicles or (len(vehicles) > 1 and any(load.moves for load in vehicles)):
        reason = "fatigue needs one vehicle in the combination, or fixed wheels that pass together"
        return Outcome([job.unchecked(CheckId.FATIGUE, reason)], [])
    if len(vehicles) > 1:
        routes = [
            Route(convoy([parked(load) for load in vehicles]), vehicles[0].layouts[0].direction is Direction.ALONG)
        ]
    else:
        routes = [Route(mover_of(vehicles[0], each), each.direction is Direction.ALONG) for each in vehicles[0].layouts]
    model = model_of(job.case, SEARCH_LEVEL)
    passages = [(route, *_passage(model, route, _lines(job, route), 3)) for route in routes]
    outcome = Outcome([], [], tuple(_warnings(job)))
    for detail, category in settings.details:
        strength, gauges = category / settings.gamma_m, list(_gauges(model, detail))
        found = [each for passage in passages for each in _worst_histories(*passage, gauges, _stations(job))]
        finalists = sorted(found, key=lambda each: each.severity(strength), reverse=True)[:FINALISTS]
        worst = max((_refined(job, each, strength) for each in finalists), key=lambda each: each.severity(strength))
        _report(job, outcome, settings, (detail, category), worst)
    return outcome


def _warnings(job: Job) -> Iterator[Message]:
    if any(load.lane or load.type in (LoadType.PRESSURE, LoadType.LINE) for load in job.scenario.loads):
        message = f"{job.scenario.name}: pressures, line loads and lane loads are steady, and add no stress range"
        yield Message(Code.NOT_APPLICABLE, message)


def _gauges(model: StripModel, detail: Detail) -> Iterator[Gauge]:
    """Both surfaces of each wall that meets the detail."""
    deck, mesh, margin = model.deck, model.mesh, side_margin(model.deck)
    for index, strip in enumerate(mesh.strips):
        wall = mesh.walls[strip.wall]
        for edge in (edge for edge in (0, 1) if (strip.start, strip.end)[edge] == edge):
            y, z = wall.at(edge)
            meets = {
                Detail.PLATE_OVER_WEB: wall.part is Part.PLATE and (deck.is_web_core or 1e-6 < y < deck.width - 1e-6),
                Detail.WEB_TOP: wall.part is Part.WEB and edge == 0,
                Detail.WEB_BOTTOM: wall.part is Part.WEB and edge == 1,
                Detail.STIFFENER_FOOT: abs(z - foot_depth(deck)) < 1e-6,
            }
            if meets[detail] and margin < y < deck.width - margin:
                yield from (Gauge(index, 2 * edge - 1, side, detail is not Detail.STIFFENER_FOOT) for side in (-1, 1))


def _stations(job: Job) -> Array:
    gap = clearance(job.deck)
    return np.concatenate([np.linspace(start + gap, end - gap, 9) for start, end in job.deck.checked_spans])


def _lines(job: Job, route: Route) -> Array:
    if route.along:
        return positions.one_half(
            positions.seeds_across(job.deck, route.mover, [], 2), job.deck, route.mover, [], along=False
        )
    stations = np.subtract.outer(_stations(job), sorted({tyre.x for tyre in route.mover.tyres}))
    return positions.within(stations.ravel(), route.mover.x, 1.0)


def _passage(model: StripModel, route: Route, lines: Array, steps_per_print: int) -> tuple[Passage, Array]:
    """From before the deck to beyond it; and that path."""
    deck, tyres = model.deck, route.mover.tyres
    box = envelope(tyres)
    if route.along:
        low, high, size = -box.x1, deck.length - box.x0, min(tyre.length for tyre in tyres)
    else:
        low, high, size = -box.y1, deck.width - box.y0, min(4 * positions.step_across(deck), *(t.width for t in tyres))
    path = np.linspace(low, high, min(math.ceil((high - low) / size * steps_per_print), 500 * steps_per_print) + 1)
    return Passage(model, rows_of(tyres), *((path, lines) if route.along else (lines, path))), path


def _worst_histories(
    route: Route, passage: Passage, path: Array, gauges: Sequence[Gauge], stations: Array
) -> Iterator[History]:
    """For each gauge, the station and line with the most of range squared times total variation."""
    chunk = max(1, 3_000_000 // (len(stations) * len(passage.xs) * len(passage.ys)))
    for first in range(0, len(gauges), chunk):
        stresses = passage.stresses(gauges[first : first + chunk], stations)
        for gauge, histories in zip(gauges[first:], stresses if route.along else stresses.swapaxes(2, 3), strict=False):
            proxy = np.ptp(histories, axis=1) ** 2 * abs(np.diff(histories, axis=1)).sum(axis=1)
            station, line = np.unravel_index(proxy.argmax(), proxy.shape)
            offset = float((passage.ys if route.along else passage.xs)[line])
            yield History(route, gauge, float(stations[station]), offset, path, histories[station, :, line].copy())


def _refined(job: Job, rough: History, strength: float) -> History:
    """The worst history of one gauge near a rough one, on the finer model and in short steps."""
    deck, route, gap = job.deck, rough.route, clearance(job.deck)
    start, end = next(span for span in deck.checked_spans if span[0] <= rough.x <= span[1])
    near = np.linspace(-1, 1, 9)
    stations = positions.within(rough.x + near * (end - start) / 8, (start + gap, end - gap), 1.0)
    reach, allowed = (
        (positions.step_across(deck) / 2, route.mover.y) if route.along else ((end - start) / 8, route.mover.x)
    )
    lines = positions.within(rough.line + near * reach, allowed, 0.1)
    passage, path = _passage(model_of(job.case, SEARCH_LEVEL + 1), route, lines, 12)
    stresses = passage.stresses([rough.gauge], stations)[0]
    histories = (
        History(route, rough.gauge, float(x), float(line), path, stresses[i, :, j] if route.along else stresses[i, j])
        for i, x in enumerate(stations)
        for j, line in enumerate(lines)
    )
    return max(histories, key=lambda each: each.severity(strength))


def _report(job: Job, outcome: Outcome, settings: Fatigue, detail: tuple[Detail, float], worst: History) -> None:
    (name, category), route, coarse = detail, worst.route, model_of(job.case, SEARCH_LEVEL)
    rough = _passage(coarse, route, np.array([worst.line]), 12)[0].stresses([worst.gauge], np.array([worst.x]))
    span = float(np.ptp(worst.stresses))
    error = abs(float(np.ptp(rough)) - span) / max(span, category / 10)
    counted = fatigue.cycles(worst.stresses)
    least, damage, most = (
        settings.cycles * fatigue.damage(counted, category / settings.gamma_m / (1 + sign * error))
        for sign in (-1, 0, 1)
    )
    at_peak = float(worst.path[abs(worst.stresses).argmax()])
    placements = route.mover.place(*((at_peak, worst.line) if route.along else (worst.line, at_peak)))
    ranges = ", ".join(f"{count:g} x {size:.3g}" for size, count in counted[::-1][:4] if size > span / 10)
    y = coarse.mesh.corner(worst.gauge.strip, worst.gauge.xi)[0]
    check = job.judge(
        CheckId.FATIGUE,
        damage,
        1.0,
        "",
        source="EN 1993-1-9, rainflow",
        location=f"{name} at x {worst.x - job.deck.origin:.0f}, y {y:.0f}",
        working=f"{settings.cycles:g} passages of {ranges or 0} MPa; category {category:g} / {settings.gamma_m:g}",
        placements=placements,
        analysis=len(outcome.analyses),
    )
    if error > TOLERANCE or least <= 1 < most:
        check = undecided(check, f"the stress range has an estimated error of {error:.1%}, too much to decide")
    shift = job.deck.origin if route.along else 0.0
    history = Series(
        "vehicle's position, mm", "stress, MPa", tuple((worst.path - shift).tolist()), tuple(worst.stresses.tolist())
    )
    values = {"stress_range": (span, "MPa"), "damage": (damage, ""), "estimated_error": (error, "")}
    outcome.checks.append(check)
    outcome.analyses.append(job.analysis(values, placements, series={str(name): history}))
