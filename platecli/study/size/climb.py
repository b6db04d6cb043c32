"""The search for the thinnest plate of one family. A plate that does not pass rules out the thinner ones."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from platecli.core.names import CheckId
from platecli.study.size.designs import Family
from platecli.study.size.trial import Trial

_GUIDED = 6  # trials that follow the utilisation; after those the range is halved


class Climb:
    def __init__(self, family: Family, ladder: Sequence[float]) -> None:
        self.family, self.ladder = family, ladder
        self.trials: list[Trial] = []

    def open(self, bound: float) -> list[float]:
        """The thicknesses that might pass, and would weigh less than the bound."""
        tried = {trial.design.thickness for trial in self.trials}
        passed = min((trial.design.thickness for trial in self.trials if trial.passes), default=math.inf)
        failed = (trial.design.thickness for trial in self.trials if trial.rules_out_thinner)
        first = bisect_right(self.ladder, max((thickness for thickness in failed if thickness < passed), default=0.0))
        end = bisect_left(self.ladder, bound - 1e-6, key=self.family.mass)
        return [rung for rung in self.ladder[first:end] if rung not in tried]

    def next(self, bound: float, start: float, count: int) -> list[float]:
        """The plates to try. Against another family's design, the thickest that would win: if that fails, all do."""
        rungs = self.open(bound)
        if math.isfinite(bound) and not any(trial.passes for trial in self.trials):
            return rungs[-1:]
        if len(self.trials) > _GUIDED:
            return list(dict.fromkeys(rungs[len(rungs) * part // (count + 1)] for part in range(1, count + 1)))
        aim = _at_the_limit(self.trials) or start
        return sorted(rungs, key=lambda rung: abs(rung - aim))[:count]


def _at_the_limit(trials: Sequence[Trial]) -> float | None:
    """The thickness with a utilisation of 1: by the power law through the two nearest trials, or by the usual one."""
    points = [(math.log(trial.upper_bound), trial.design.thickness) for trial in trials if trial.upper_bound > 0]
    if not points:
        return None
    (excess, thickness), *others = sorted(points, key=lambda point: abs(point[0]))
    power = (others[0][0] - excess) / math.log(thickness / others[0][1]) if others else _usual_power(trials)
    return thickness * math.exp(excess / max(power, 0.5))


def _usual_power(trials: Sequence[Trial]) -> float:
    """A plate's strength grows as t^2 in bending. At a limit on set it is mostly a membrane, which grows as t."""
    governing = trials[0].result.most_used
    return 1.2 if governing and governing.id is CheckId.PERMANENT_SET else 2.0
