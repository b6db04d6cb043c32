"""Patches as sums of products, which is how the strip model takes them."""

from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.loads import Patch
from platecli.solvers.strip.series import Stretch


class SeparableLoad(NamedTuple):
    """A row of prints: a pressure in MPa that is the product of a pattern along x and a pattern across."""

    along: tuple[Stretch, ...]
    across: tuple[Stretch, ...]

    def shifted(self, x: float) -> list[Stretch]:
        """The pattern along the deck, moved by x mm."""
        return [(start + x, end + x, intensity) for start, end, intensity in self.along]


def rows_of(patches: Sequence[Patch]) -> tuple[SeparableLoad, ...]:
    """The patches as a sum of as few separable loads as their alignment allows: equal axles make one."""
    axles: dict[tuple[float, float], list[Stretch]] = {}
    for patch in patches:
        axles.setdefault((patch.x0, patch.x1), []).append((patch.y0, patch.y1, patch.pressure))
    rows: dict[tuple[Stretch, ...], list[Stretch]] = {}
    for extent, across in axles.items():
        scale = max(pressure for _, _, pressure in across)
        pattern = tuple(sorted((y0, y1, round(pressure / scale, 12)) for y0, y1, pressure in across))
        rows.setdefault(pattern, []).append((*extent, scale))
    return tuple(SeparableLoad(tuple(along), across) for across, along in rows.items())
