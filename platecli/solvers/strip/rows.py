"""Patches as sums of products, which is how the strip model takes them."""

from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.loads import Patch
from platecli.solvers.strip.series import Stretch


class Row(NamedTuple):
    """A load that is the product of a pattern along x and a pattern across."""

    along: tuple[Stretch, ...]
    across: tuple[Stretch, ...]

    def shifted(self, x: float) -> list[Stretch]:
        return [(start + x, end + x, intensity) for start, end, intensity in self.along]


def rows_of(patches: Sequence[Patch]) -> tuple[Row, ...]:
    """As few rows as the patches' alignment allows: equal axles make one."""
    axles: dict[tuple[float, float], list[Stretch]] = {}
    for patch in patches:
        axles.setdefault((patch.x0, patch.x1), []).append((patch.y0, patch.y1, patch.pressure))
    rows: dict[tuple[Stretch, ...], list[Stretch]] = {}
    for extent, across in axles.items():
        scale = max(each[2] for each in across)
        pattern = tuple(sorted((y0, y1, round(pressure / scale, 12)) for y0, y1, pressure in across))
        rows.setdefault(pattern, []).append((*extent, scale))
    return tuple(Row(tuple(along), across) for across, along in rows.items())
