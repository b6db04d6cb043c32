"""The one rule for a verdict. A method gives bounds on the true utilisation, and has no margin rule of its own."""

import math
from typing import NamedTuple

from platecli.checks.allowances import Allowance
from platecli.core.names import Verdict


class Bounds(NamedTuple):
    """A method's estimate of a utilisation, the bounds on the true one, and what keeps those apart."""

    estimate: float
    lower: float  # 0 if there is none
    upper: float  # infinite if there is none
    causes: tuple[str, ...] = ()

    @classmethod
    def exact(cls, utilisation: float) -> "Bounds":
        """The bounds of a design criterion; or of any other estimate before its allowances."""
        return cls(utilisation, utilisation, utilisation)

    @classmethod
    def none(cls, utilisation: float, cause: str = "") -> "Bounds":
        """The bounds of an estimate that proves nothing."""
        return cls(utilisation, 0.0, math.inf, ((cause,) if cause else ()))

    def widened(self, allowance: Allowance, applies: bool = True) -> "Bounds":
        if not applies:
            return self
        lower = self.lower * max(1 - allowance.below, 0.0)
        return Bounds(self.estimate, lower, self.upper * (1 + allowance.above), (*self.causes, allowance.cause))

    def scaled(self, factor: float) -> "Bounds":
        return Bounds(factor * self.estimate, factor * self.lower, factor * self.upper, self.causes)

    def down_to(self, lower: float, cause: str) -> "Bounds":
        return self._replace(lower=lower, causes=(*self.causes, cause)) if lower < self.lower else self

    def up_to(self, upper: float, cause: str) -> "Bounds":
        return self._replace(upper=upper, causes=(*self.causes, cause)) if upper > self.upper else self

    @property
    def reported(self) -> tuple[float | None, float | None]:
        return float(self.lower) or None, float(self.upper) if math.isfinite(self.upper) else None


def decide(bounds: Bounds) -> Verdict:
    """A pass if the upper bound is at most 1, a failure if the lower bound is above 1, and otherwise neither."""
    if bounds.lower > bounds.upper:
        raise ArithmeticError(f"a lower bound of {bounds.lower} lies above the upper one of {bounds.upper}")
    if bounds.upper <= 1:
        return Verdict.PASS
    if bounds.lower > 1:
        return Verdict.FAIL
    return Verdict.UNCHECKED


def is_clear(bounds: Bounds) -> bool:
    return decide(bounds) is not Verdict.UNCHECKED


def why_open(bounds: Bounds) -> str:
    """Why these bounds decide nothing, in words."""
    lower, upper = bounds.reported
    causes = "; ".join(dict.fromkeys(bounds.causes))
    if lower and upper:
        return f"the utilisation lies between {lower:.4g} and {upper:.4g}: {causes}"
    if lower or upper:
        return f"the utilisation is {f'at least {lower:.4g}' if lower else f'at most {upper:.4g}'}: {causes}"
    return causes
