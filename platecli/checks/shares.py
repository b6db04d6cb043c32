"""How much of each load one stiffener or one web takes, by the lever rule between its neighbours."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from platecli.checks.fields import roaming, swept_lane
from platecli.core.deck import Deck, Interval
from platecli.core.loads import Load, Patch, Placement, Scenario, clamp, parked
from platecli.core.names import Edge

Row = tuple[float, float, float]  # from, to and force of a load along the member


class Member(NamedTuple):
    """The share of a load at y is linear between the `knots`, and zero outside them."""

    y: float
    knots: tuple[tuple[float, float], ...]

    def at(self, y: float) -> float:
        for (y0, share0), (y1, share1) in pairwise(self.knots):
            if y0 <= y <= y1 and y1 > y0:
                return share0 + (share1 - share0) * (y - y0) / (y1 - y0)
        return 0.0

    def mean(self, low: float, high: float) -> float:
        pieces = ((max(low, y0), min(high, y1)) for (y0, _), (y1, _) in pairwise(self.knots))
        return sum((end - start) * self.at((start + end) / 2) for start, end in pieces if end > start) / (high - low)

    def of_tyre(self, tyre: Patch, width: float) -> float:
        """The force from a tyre, as a point load as far as it is no wider than the member's own strip of deck.

        A plate that is continuous over its supports sends them more than the lever rule's mean.
        """
        low, high = max(tyre.y0, 0.0), min(tyre.y1, width)
        if high <= max(low, self.knots[0][0]) or low >= self.knots[-1][0]:
            return 0.0
        strip = sum((y1 - y0) * (share0 + share1) / 2 for (y0, share0), (y1, share1) in pairwise(self.knots))
        share = max(self.mean(low, high), self.at((low + high) / 2) * min(1.0, strip / (high - low)))
        return share * tyre.force * (high - low) / tyre.width


class Train(NamedTuple):
    """Loads along a member that move together; `rows` are measured from a position in the range `x`."""

    rows: tuple[Row, ...]
    x: Interval
    placements: tuple[Placement, ...]

    def placed(self, x: float) -> tuple[Placement, ...]:
        return self.placements if self.x[0] == self.x[1] else (self.placements[0]._replace(x=x),)


class LoadedMember(NamedTuple):
    """The worst train of each group acts together with the spread loads."""

    member: Member
    groups: tuple[tuple[Train, ...], ...]
    spread: tuple[Row, ...]


def members(deck: Deck, *, webs: bool) -> Iterator[Member]:
    """Every stiffener, or every web; of an endless deck, those of the middle stiffener."""
    lines, count = deck.web_lines, 2 if deck.ribs.closed else 1
    step, middle = 1 if webs else count, count * (len(lines) // count // 2)
    for first in range(middle, middle + count, step) if deck.endless else range(0, len(lines), step):
        last = first + step - 1
        before = (lines[first - 1], 0.0) if first else (0.0, _at_side(deck.edges.y0, lines[0], lines, step))
        overhang = deck.width - lines[-1]
        after = (
            (lines[last + 1], 0.0)
            if last + 1 < len(lines)
            else (deck.width, _at_side(deck.edges.y1, overhang, lines, step))
        )
        yield Member((lines[first] + lines[last]) / 2, (before, (lines[first], 1.0), (lines[last], 1.0), after))


def _at_side(edge: Edge, overhang: float, lines: Sequence[float], step: int) -> float:
    """The outermost member's share of a load at the deck's side."""
    if edge.supports:
        return 0.0
    return 1 + overhang / (lines[step] - lines[0]) if edge is Edge.FREE and len(lines) > step else 1.0


def loaded_members(deck: Deck, scenario: Scenario, *, webs: bool) -> list[LoadedMember]:
    """The members that any load reaches; of those that are loaded alike, the first."""
    standing = tuple(parked(load) for load in scenario.vehicles if not load.moves)
    moving = [roaming(deck, load) for load in scenario.vehicles if load.moves]
    patches = [*scenario.patches, *(swept_lane(deck, load) for load in scenario.vehicles if load.lane)]
    distinct: dict[object, LoadedMember] = {}
    for member in members(deck, webs=webs):
        rows = _rows(member, [tyre for each in standing for tyre in each.tyres], deck.width)
        groups = [(Train(rows, (0.0, 0.0), standing),) * bool(rows), *(_trains(member, load, deck) for load in moving)]
        groups = [group for group in groups if group]
        shares = ((patch.x0, patch.x1, round(patch.force * member.mean(patch.y0, patch.y1), 6)) for patch in patches)
        spread = tuple(row for row in shares if row[2] > 0)
        if groups or spread:
            loading = tuple(tuple((train.rows, train.x) for train in group) for group in groups)
            distinct.setdefault((loading, spread), LoadedMember(member, tuple(groups), spread))
    return list(distinct.values())


def _rows(member: Member, tyres: Sequence[Patch], width: float) -> tuple[Row, ...]:
    forces: dict[Interval, float] = {}
    for tyre in tyres:
        extent = round(tyre.x0, 9), round(tyre.x1, 9)
        forces[extent] = forces.get(extent, 0.0) + member.of_tyre(tyre, width)
    return tuple((*extent, round(force, 6)) for extent, force in sorted(forces.items()) if force > 1e-6)


def _trains(member: Member, load: Load, deck: Deck) -> tuple[Train, ...]:
    """The load with each tyre in turn on each kink of the share, less the trains that another outweighs."""
    trains: dict[tuple[Row, ...], Train] = {}
    for layout in load.layouts:
        wanted = [knot - tyre.y for knot, share in member.knots if share == 1 for tyre in layout.tyres]
        wanted += [-tyre.y0 for tyre in layout.tyres if member.knots[0][1]]
        wanted += [deck.width - tyre.y1 for tyre in layout.tyres if member.knots[-1][1]]
        for y in dict.fromkeys(clamp(each, load.y) for each in wanted):
            rows = _rows(member, [tyre.moved(0.0, y) for tyre in layout.tyres], deck.width)
            x = load.x[0]
            if rows:
                trains.setdefault(rows, Train(rows, load.x, (Placement(load, layout, x, y),)))
    return tuple(train for rows, train in trains.items() if not any(_outweighs(other, rows) for other in trains))


def _outweighs(first: tuple[Row, ...], second: tuple[Row, ...]) -> bool:
    forces = {row[:2]: row[2] for row in first}
    return first != second and all(forces.get(row[:2], 0.0) >= row[2] for row in second)
