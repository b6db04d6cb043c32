"""From the passages over one point to their stress ranges, and to Palmgren-Miner's sum. Stresses are in MPa."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platecli.codes import aashto, en1993_1_9
from platecli.core.results import Cycles
from platecli.placement.traffic_lines import Stream
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.cycles import cycles


class Passing(NamedTuple):
    """One stream on one of its tracks."""

    stream: Stream
    line: float
    passages: float
    stresses: Array
    ranges: list[tuple[float, float]]  # with their counts in one passage; the largest first, with the global range

    @classmethod
    def counted(cls, stream: Stream, line: float, share: float, stresses: Array, global_range: float) -> "Passing":
        """The main girder's cycle is taken to coincide with the largest local one."""
        (largest, count), *others = cycles(stresses)[::-1] or [(0.0, 1.0)]
        ranges = [(largest + global_range, 1.0), *([(largest, count - 1)] if count > 1 else []), *others]
        return cls(stream, line, share * stream.passages, stresses, ranges)


class Strength(NamedTuple):
    """An S-N curve, whose ranges are divided by gamma_m."""

    category: float
    letter: str | None  # AASHTO's
    gamma_m: float

    def endurance(self, stress_range: float) -> float:
        if self.letter:
            return aashto.endurance(self.gamma_m * stress_range, self.letter)
        return en1993_1_9.endurance(self.gamma_m * stress_range, self.category)

    def is_below_threshold(self, passings: Sequence[Passing], scale: float = 1.0) -> bool:
        """Whether no range can start a crack, so that the life is infinite. Every range is multiplied by `scale`."""
        if self.letter is None:
            return en1993_1_9.is_harmless(self.gamma_m * scale * largest_range(passings), self.category)
        unfactored = max(passing.ranges[0][0] / passing.stream.factor for passing in passings)
        return aashto.FATIGUE_I * self.gamma_m * scale * unfactored <= aashto.threshold(self.letter)

    def damage(self, passings: Sequence[Passing], scale: float = 1.0) -> float:
        """The damage once a crack has started, with every range multiplied by `scale`."""
        return sum(
            passing.passages * count / self.endurance(scale * size)
            for passing in passings
            for size, count in passing.ranges
        )

    def spectrum(self, passings: Sequence[Passing], total: float) -> Iterator[Cycles]:
        """The largest range of each passing, and any other that does a ten-thousandth of the `total` damage."""
        for passing in passings:
            for rank, (size, count) in enumerate(passing.ranges):
                endurance = self.endurance(size) if total else math.inf
                damage = passing.passages * count / endurance
                if rank == 0 or damage > 1e-4 * total:
                    finite = endurance if math.isfinite(endurance) else None
                    yield Cycles(passing.stream.name, passing.line, size, passing.passages * count, finite, damage)


def largest_range(passings: Sequence[Passing]) -> float:
    return max(passing.ranges[0][0] for passing in passings)
