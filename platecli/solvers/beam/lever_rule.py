"""How much of each load one stiffener or one web takes, by the lever rule between its neighbours. In N and mm."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, pairwise

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import TOUCH, Patch, Placement, envelope
from platecli.core.names import Edge
from platecli.solvers.numerics.arrays import Array

LineLoads = dict[Interval, float]  # the force on each stretch along a member
Loads = tuple[Sequence[Placement], Sequence[Patch]]  # vehicles, and spread loads
# A support's reaction in an endless beam, for a load at the share z of the next span: 1 - 2.196 z^2 + 1.196 z^3.
_CONTINUOUS_SHARES = [(z, 1 - 2.196 * z**2 + 1.196 * z**3) for z in (0.125, 0.25, 0.5, 0.75)]


@dataclass(frozen=True)
class Member:
    """A stiffener or a web. Its share of a load at y is linear between the `knots`, and zero outside them."""

    y: float
    knots: tuple[tuple[float, float], ...]  # y, share
    deck_width: float
    by_lever_rule: bool = True

    def under_continuous_plate(self) -> "Member":
        """The member with its shares of an elastic plate over rigid members, but for the lift from further fields."""
        knots = [self.knots[0]]
        for (y0, share0), (y1, share1) in pairwise(self.knots):
            if {share0, share1} == {0.0, 1.0}:
                near, far = (y0, y1) if share0 else (y1, y0)
                knots += sorted((near + part * (far - near), share) for part, share in _CONTINUOUS_SHARES)
            knots.append((y1, share1))
        return Member(self.y, tuple(knots), self.deck_width, by_lever_rule=False)

    @property
    def reach(self) -> Interval:
        """The y of all loads that it takes a share of."""
        return self.knots[0][0], self.knots[-1][0]

    @cached_property
    def strip(self) -> float:
        """The width of deck whose even load it carries."""
        return sum((right - left) * (first + second) / 2 for (left, first), (right, second) in pairwise(self.knots))

    def share(self, y: float) -> float:
        """The member's share of a point load at y."""
        for (y0, share0), (y1, share1) in pairwise(self.knots):
            if y0 <= y <= y1 and y1 > y0:
                return share0 + (share1 - share0) * (y - y0) / (y1 - y0)
        return 0.0

    def mean_share(self, low: float, high: float) -> float:
        """The member's share of a load that is spread evenly from y = `low` to `high`."""
        total = 0.0
        for (y0, share0), (y1, share1) in pairwise(self.knots):
            if y0 < high and low < y1 and y0 < y1:
                start = max(low, y0)
                end = min(high, y1)
                total += (end - start) * (share0 + (share1 - share0) * ((start + end) / 2 - y0) / (y1 - y0))
        return total / (high - low)

    def tyre_share(self, y0: float, y1: float) -> float:
        """The member's share of a tyre, which is a point load as far as it is no wider than the member's `strip`.

        A plate that is continuous over its supports sends them more than the lever rule's mean.
        """
        if y1 <= self.knots[0][0] or y0 >= self.knots[-1][0]:
            return 0.0
        low = max(y0, 0.0)
        high = min(y1, self.deck_width)
        as_point = self.share((low + high) / 2) * min(1.0, self.strip / (high - low)) if self.by_lever_rule else 0.0
        return max(self.mean_share(low, high), as_point) * (high - low) / (y1 - y0)

    def from_tyres(self, placements: Iterable[Placement], dy: float = 0.0) -> LineLoads:
        """The forces that these vehicles, moved across by `dy`, put on it; a stretch that gets none is kept."""
        loads: LineLoads = {}
        for _, layout, x, y in placements:
            for x0, x1, y0, y1, force in _joined(layout.tyres):
                stretch = round(x0 + x, 7), round(x1 + x, 7)
                loads[stretch] = loads.get(stretch, 0.0) + force * self.tyre_share(y0 + y + dy, y1 + y + dy)
        return loads

    def from_spread(self, patches: Iterable[Patch], dy: float = 0.0) -> LineLoads:
        """The forces that these pressures, moved across by `dy`, put on it; the part beside the deck is left out."""
        loads: LineLoads = {}
        for x0, x1, y0, y1, force in patches:
            loads[x0, x1] = loads.get((x0, x1), 0.0) + force * self.mean_share(y0 + dy, y1 + dy)
        return loads


def prints_on(
    member: Member, fixed: Loads, moving: Loads, offsets: Sequence[tuple[float, float]]
) -> tuple[Array, Array, Array]:
    """Start, end and force [offset, print] along a member, with the moving loads at each offset in x and y."""

    def line_loads(loads: Loads, dy: float) -> list[tuple[float, float, float]]:
        both = member.from_tyres(loads[0], dy), member.from_spread(loads[1], dy)
        return [(*stretch, force) for kind in both for stretch, force in kind.items()]

    staying = [row for row in line_loads(fixed, 0.0) if row[2]]
    lines = {dy: index for index, dy in enumerate({dy for _, dy in offsets})}
    by_line = np.array([staying + line_loads(moving, dy) or [(0.0, 1.0, 0.0)] for dy in lines])
    prints = by_line[[lines[dy] for _, dy in offsets]]
    prints[:, len(staying) :, :2] += np.array([dx for dx, _ in offsets])[:, None, None]
    return prints[..., 0], prints[..., 1], prints[..., 2]


@lru_cache(maxsize=64)
def _joined(tyres: tuple[Patch, ...]) -> tuple[Patch, ...]:
    """Prints of one pressure that make up a rectangle are that rectangle, however the file divides it."""
    for first, second in combinations(tyres, 2):
        if first.overlaps(second, by=-TOUCH):
            both = envelope([first, second])
            if max(abs(both.pressure / tyre.pressure - 1) for tyre in (first, second)) < 1e-6:
                return _joined((both, *(tyre for tyre in tyres if tyre not in (first, second))))
    return tyres


def members(deck: Deck, *, webs: bool) -> Iterator[Member]:
    """Every stiffener, or every web, beside a checked field; of an endless deck, those of the middle stiffener."""
    lines = deck.web_lines
    half = deck.ribs.top_width / 2
    centres = deck.stiffener_lines
    for centre in centres[len(centres) // 2 :][:1] if deck.endless else centres:
        of_member = sorted({lines.index(centre - half), lines.index(centre + half)})
        for first, last in [(index, index) for index in of_member] if webs else [(of_member[0], of_member[-1])]:
            step = last - first + 1
            before = (lines[first - 1], 0.0) if first else (0.0, _at_side(deck.edges.y0, lines, step, 0.0))
            if last + 1 < len(lines):
                after = lines[last + 1], 0.0
            else:
                after = deck.width, _at_side(deck.edges.y1, lines[::-1], step, deck.width)
            knots = before, (lines[first], 1.0), (lines[last], 1.0), after
            if any(deck.is_checked_at((left + right) / 2) for (left, _), (right, _) in pairwise(knots)):
                yield Member((lines[first] + lines[last]) / 2, knots, deck.width)


def _at_side(edge: Edge, lines: Sequence[float], step: int, side: float) -> float:
    """The outermost member's share of a load at the deck's side. The lines run inwards from that side."""
    if edge.supports:
        return 0.0
    return 1 + (lines[0] - side) / (lines[step] - lines[0]) if edge is Edge.FREE and len(lines) > step else 1.0
