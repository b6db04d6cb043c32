"""The years that a detail has left. Damage adds at each point over time, and the life is the least over all points."""

import math
from collections import defaultdict
from collections.abc import Sequence

from scipy.optimize import brentq

from platecli.checks.fatigue.damage import Passing
from platecli.checks.fatigue.search import Point, Traffic, worst_point
from platecli.core.loads import Period
from platecli.core.model import Fatigue
from platecli.placement.traffic_lines import Stream, Way
from platecli.solvers.strip.levels import SEARCH_LEVEL

_FAR_OFF = 1000.0  # years; a longer life is not sought elsewhere
_MOST_SEARCHES = 4
_SETTLED = 0.02


def life_at(traffic: Traffic, settings: Fatigue, passings: Sequence[Passing], years: float) -> float:
    """At one point, where the passings that are not of the past are those of so many `years`. It may be infinite."""
    left = 1 - settings.damage_so_far
    first_year: dict[Period, float] = defaultdict(float)
    for passing in passings:
        period, damage = passing.stream.period, traffic.strength.damage([passing])
        if period.is_past:
            left -= damage
        else:
            first_year[Period(growth=period.growth)] += damage / period.traffic(years)
    if left <= 0 or not any(first_year.values()):
        return 0.0 if left <= 0 else math.inf
    longest = min(_alone(period, left / damage) for period, damage in first_year.items() if damage)
    if len(first_year) == 1:
        return longest

    def excess(time: float) -> float:
        return sum(damage * period.traffic(time) for period, damage in first_year.items() if damage) - left

    return float(brentq(excess, 0.0, 1.001 * longest))


def _alone(period: Period, traffic: float) -> float:
    """The years that bring so many times the first year's traffic."""
    return math.log1p(period.growth * traffic) / math.log1p(period.growth) if period.growth else traffic


def least_life(every: Sequence[Traffic], settings: Fatigue, life: float) -> tuple[float, Point] | None:
    """Of a point that has less than the `life` of the most damaged one, if there is any.

    Such a point has a damage above 1 when that life ends. So the worst point at that time is sought, and then the
    worst at the end of its own life, until the life gets no shorter.
    """
    assert settings.years is not None
    periods = {stream.period[:2] for lane in every[0].lanes for way in lane for stream in way.streams}
    found = None
    for _ in range(_MOST_SEARCHES if len(periods) > 1 and life > 0 else 0):
        time = min(life, _FAR_OFF)
        lanes = [[_until(way, time, settings.years) for way in lane] for lane in every[0].lanes]
        traffic, point = worst_point([other._replace(lanes=lanes) for other in every])
        passings = [passing for lane in traffic.solved(point, SEARCH_LEVEL + 1) for passing in lane.passings]
        shorter = life_at(traffic, settings, passings, time)
        if shorter >= (1 - _SETTLED) * life:
            break
        life = shorter
        found = life, point
        if not life:
            break
    return found


def _until(way: Way, time: float, years: float) -> Way:
    """With the passages of another `time` from now, in place of those of the `years`."""

    def until(stream: Stream) -> Stream:
        period = stream.period
        share = 1.0 if period.is_past else period.traffic(time) / period.traffic(years)
        return stream._replace(passages=share * stream.passages)

    return Way(way.mover, tuple(map(until, way.streams)), tuple(map(until, way.counted)))
