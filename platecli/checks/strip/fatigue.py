"""`fatigue` at the named details, from a vehicle's whole passage along its worst line."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job, Outcome, undecided
from platecli.checks.strip import positions
from platecli.checks.strip.models import FINEST_LEVEL, SEARCH_LEVEL, clearance, model_of, side_margin
from platecli.checks.strip.positions import Mover, convoy, mover_of
from platecli.checks.strip.snapshot import AIM, TOLERANCE
from platecli.core.errors import Message, TooLargeError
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

FINALISTS = 8  # by damage; and half as many by range, since damage jumps at the cut-off
STATIONS = 16  # intervals in a span
ROUGH_STEPS, FINE_STEPS = 4, 12  # of the vehicle, in one print's length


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
    passages = [(route, *_passage(model, route, _lines(job, route), ROUGH_STEPS)) for route in routes]
    outcome = Outcome([], [], tuple(_warnings(job)))
    for detail, category in settings.details:
        strength, gauges = category / settings.gamma_m, list(_gauges(model, detail))
        found = [each for passage in passages for each in _worst_histories(*passage, gauges, _stations(job))]
        refined = (_refined(job, each, strength) for each in _finalists(found, strength))
        worst = max(refined, key=lambda each: each.severity(strength))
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
    return np.concatenate([np.linspace(start + gap, end - gap, STATIONS + 1) for start, end in job.deck.checked_spans])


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
    """For each gauge, the largest range, and each peak along the deck of range squared times total variation."""
    chunk = max(1, 3_000_000 // (len(stations) * len(passage.xs) * len(passage.ys)))
    for first in range(0, len(gauges), chunk):
        stresses = passage.stresses(gauges[first : first + chunk], stations)
        for gauge, histories in zip(gauges[first:], stresses if route.along else stresses.swapaxes(2, 3), strict=False):
            ranges = np.ptp(histories, axis=1)
            proxy = ranges**2 * abs(np.diff(histories, axis=1)).sum(axis=1)
            spots = [(station, int(proxy[station].argmax())) for station in _peaks(proxy.max(axis=1))]
            for station, line in dict.fromkeys([*spots, divmod(int(ranges.argmax()), ranges.shape[1])]):
                offset = float((passage.ys if route.along else passage.xs)[line])
                yield History(route, gauge, float(stations[station]), offset, path, histories[station, :, line].copy())


def _peaks(values: Array) -> list[int]:
    """The local maxima above half the highest."""
    padded = np.pad(values, 1)
    return np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]) & (values > values.max() / 2)).tolist()


def _finalists(found: Sequence[History], strength: float) -> list[History]:
    """Of mirror images, which have the same range, only one."""
    largest = max(float(np.ptp(each.stresses)) for each in found)
    by_range = {round(float(np.ptp(each.stresses)) / max(largest, 1e-9), 6): each for each in reversed(found)}
    ranked = [size for size in sorted(by_range, reverse=True) if size >= min(0.5, max(by_range))]
    by_damage = sorted(ranked, key=lambda size: by_range[size].severity(strength), reverse=True)
    return [by_range[size] for size in dict.fromkeys(by_damage[:FINALISTS] + ranked[: FINALISTS // 2])]


def _refined(job: Job, rough: History, strength: float) -> History:
    """The worst history of one gauge near a rough one, on the finer model and in short steps."""
    deck, route, gap = job.deck, rough.route, clearance(job.deck)
    start, end = next(span for span in deck.checked_spans if span[0] <= rough.x <= span[1])
    near, step = np.linspace(-1, 1, 9), (end - start) / STATIONS
    stations = positions.within(rough.x + near[::2] * step, (start + gap, end - gap), 1.0)
    reach, allowed = (positions.step_across(deck) / 2, route.mover.y) if route.along else (step, route.mover.x)
    lines = positions.within(rough.line + near * reach, allowed, 0.1)
    histories = _histories(job, SEARCH_LEVEL + 1, rough, stations, lines)
    return max(histories, key=lambda each: each.severity(strength))


def _histories(job: Job, level: int, like: History, stations: Array, lines: Array) -> Iterator[History]:
    route, gauge = like.route, like.gauge
    passage, path = _passage(model_of(job.case, level), route, lines, FINE_STEPS)
    stresses = passage.stresses([gauge], stations)[0]
    for i, x in enumerate(stations):
        for j, line in enumerate(lines):
            yield History(
                route, gauge, float(x), float(line), path, stresses[i, :, j] if route.along else stresses[i, j]
            )


def _converged(job: Job, worst: History, category: float) -> tuple[History, float]:
    """On finer models until its range has settled; and the relative change in the last refinement."""

    def at(level: int) -> History:
        return next(_histories(job, level, worst, np.array([worst.x]), np.array([worst.line])))

    def change(coarse: History, fine: History) -> float:
        size = float(np.ptp(fine.stresses))
        return abs(float(np.ptp(coarse.stresses)) - size) / max(size, category / 10)

    error = change(at(SEARCH_LEVEL), worst)
    with suppress(TooLargeError):
        for level in range(SEARCH_LEVEL + 2, FINEST_LEVEL + 1):
            if error <= AIM:
                break
            finer = at(level)
            worst, error = finer, change(worst, finer)
    return worst, error


def _report(job: Job, outcome: Outcome, settings: Fatigue, detail: tuple[Detail, float], worst: History) -> None:
    name, category = detail
    worst, error = _converged(job, worst, category)
    route, span = worst.route, float(np.ptp(worst.stresses))
    counted = fatigue.cycles(worst.stresses)
    least, damage, most = (
        settings.cycles * fatigue.damage(counted, category / settings.gamma_m / (1 + sign * error))
        for sign in (-1, 0, 1)
    )
    at_peak = float(worst.path[abs(worst.stresses).argmax()])
    placements = route.mover.place(*((at_peak, worst.line) if route.along else (worst.line, at_peak)))
    ranges = ", ".join(f"{count:g} x {size:.3g}" for size, count in counted[::-1][:4] if size > span / 10)
    y = model_of(job.case, SEARCH_LEVEL).mesh.corner(worst.gauge.strip, worst.gauge.xi)[0]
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
