"""Closing in on the factor at which a load stops passing. Each check's upper bound is followed to where it is 1."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platecli.core.loads import clamp
from platecli.core.names import CheckId, Verdict
from platecli.core.results import LEAST_SIZES, Check

TOLERANCE = 1.01  # the limit is at most so many times the rating
LEAST_FACTOR = 1e-3
MOST_FACTOR = 1e3
_SHORT = 0.9965  # of the expected limit, so that one more trial within the tolerance is beyond it
_STEP = 1.0099
_APART = 0.02  # nearer attempts differ more by their meshes than by their loads
_GUIDED = 7  # trials that follow the utilisations; after those the range is halved
_POWERS = {CheckId.FATIGUE: 4.0, CheckId.RULE_THICKNESS: 0.5}  # of the load, as which these usually grow


class Attempt(NamedTuple):
    """The checks that the load takes part in, with this factor on it."""

    factor: float
    checks: Sequence[Check]
    refusal: str = ""  # why the case cannot be built with it

    @property
    def passes(self) -> bool:
        return not self.refusal and all(check.verdict is Verdict.PASS for check in self.checks)

    @property
    def fails(self) -> bool:
        return any(check.verdict is Verdict.FAIL for check in self.checks)

    @property
    def governing(self) -> Check | None:
        def rank(check: Check) -> tuple[bool, float]:
            return check.verdict is not Verdict.PASS, check.upper_or_estimate

        return max(self.checks, key=rank, default=None)


def bracket(attempts: Sequence[Attempt]) -> tuple[Attempt | None, Attempt | None]:
    """The heaviest that passes, and the lightest above it that does not."""
    passed = max((attempt for attempt in attempts if attempt.passes), key=lambda attempt: attempt.factor, default=None)
    above = (attempt for attempt in attempts if not passed or attempt.factor > passed.factor)
    return passed, min(above, key=lambda attempt: attempt.factor, default=None)


def next_factor(attempts: Sequence[Attempt]) -> float | None:
    """The next factor; None once the limit is within the tolerance, or lies outside the factors that are tried."""
    passed, beyond = bracket(attempts)
    low = passed.factor if passed else LEAST_FACTOR
    high = beyond.factor if beyond else MOST_FACTOR
    if high <= TOLERANCE * low:
        return None
    nearest = beyond or passed
    assert nearest is not None
    limit = min(_limits(nearest, attempts), default=math.nan)
    if len(attempts) > _GUIDED or math.isnan(limit) or (passed and beyond and limit < low / TOLERANCE):
        if passed and beyond:
            return math.sqrt(low * high)
        return clamp(nearest.factor * (4 if passed else 0.25), (low, high))
    if passed and limit < _STEP * low:
        return _STEP * low
    return max(min(_SHORT * limit, high / _STEP if beyond else high), low)


def _limits(nearest: Attempt, attempts: Sequence[Attempt]) -> Iterator[float]:
    """Each check's limit: by the secant to the next attempt that the same method decided, or by its usual power."""
    others = sorted(
        (attempt for attempt in attempts if abs(attempt.factor / nearest.factor - 1) > _APART),
        key=lambda attempt: abs(attempt.factor - nearest.factor),
    )
    for check in nearest.checks:
        upper = check.upper_or_estimate
        if not upper or check.id in LEAST_SIZES or (check.verdict is Verdict.PASS) != nearest.passes:
            continue
        if upper <= 1 and not nearest.passes:  # it is open for another reason than its size
            continue
        alike = ((other.factor, _upper_of_alike(other, check)) for other in others)
        factor, other = next((pair for pair in alike if pair[1]), (0.0, 0.0))
        if other and (upper - other) * (nearest.factor - factor) <= 0:
            yield math.inf if nearest.passes else 0.0
        elif check.id in _POWERS:
            power = math.log(upper / other) / math.log(nearest.factor / factor) if other else _POWERS[check.id]
            yield nearest.factor * upper ** (-1 / max(power, 0.1))
        else:
            yield nearest.factor + (1 - upper) * (nearest.factor - factor) / (upper - other)


def _upper_of_alike(attempt: Attempt, check: Check) -> float:
    def kind(of_check: Check) -> tuple[object, ...]:
        place = of_check.place and (of_check.place.member, of_check.place.detail)
        return of_check.id, of_check.load, of_check.method, of_check.source, place

    return max((other.upper_or_estimate for other in attempt.checks if kind(other) == kind(check)), default=0.0)
