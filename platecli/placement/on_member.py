"""Candidate positions for the loads on one stiffener or web, which takes them by the lever rule."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import product

from platecli.core.deck import Deck, Interval
from platecli.core.loads import Scenario
from platecli.placement.alike import MIRRORS, exposure, first_of_each, fixed_loads, reaches
from platecli.placement.arrangement import Arrangement, Mover, tyres_of
from platecli.placement.over_deck import touching
from platecli.placement.search import Candidates
from platecli.solvers.beam.lever_rule import Member, members

_NEIGHBOURS = 3
_DIVISIONS = 40  # of a span, at which each axle is tried
_FEWER_DIVISIONS = 8  # on the spans beside it, and among other vehicles: a convoy is then tried at all 40


def distinct_members(deck: Deck, scenario: Scenario, *, webs: bool) -> list[Member]:
    """The members that a load can reach; of those that are alike, or mirror images, the first."""
    length = (0.0, deck.length)
    every = members(deck, webs=webs)
    reached = [member for member in every if any(reaches(load, length, member.reach) for load in scenario.loads)]
    if len(reached) < 2:
        return reached
    fixed = fixed_loads(deck, scenario)

    def images(member: Member) -> Iterator[Hashable]:
        part = length, member.reach
        for mirror in MIRRORS[:2]:
            yield _shape(member, mirror[1]), exposure(scenario, fixed, part, part, mirror)

    return first_of_each(reached, images)


def distinct_spans(deck: Deck, scenario: Scenario) -> list[int]:
    """The numbers of the checked spans; of those that are alike, or mirror images, the first.

    Two are alike if the three spans on each side of them are. What lies further off changes a moment by under 0.2 %.
    """
    if len(deck.checked_numbers) <= _NEIGHBOURS:
        return list(deck.checked_numbers)
    fixed = fixed_loads(deck, scenario)

    def images(number: int) -> Iterator[Hashable]:
        first, end = max(number - _NEIGHBOURS, 0), min(number + _NEIGHBOURS + 1, len(deck.spans))
        part = (deck.supports[first], deck.supports[end]), (0.0, deck.width)
        ends = deck.edges.x0 if first == 0 else None, deck.edges.x1 if end == len(deck.spans) else None
        run = ends[0], *((deck.spans[other], other == number) for other in range(first, end)), ends[1]
        for sign in (1, -1):
            yield run[::sign], exposure(scenario, fixed, part, part, (sign, 1))

    return first_of_each(deck.checked_numbers, images)


def _shape(member: Member, sign: int) -> Hashable:
    knots = ((round(sign * (y - member.y), 3), share, y in (0, member.deck_width)) for y, share in member.knots)
    return frozenset(knots)


def along_span(deck: Deck, member: Member, span: Interval, mover: Mover, others: Arrangement) -> Candidates:
    """Each axle at even stations of the span and of those beside it, and flush with each support."""
    start, end = span
    beside = [(x, start) for x in deck.supports if x < start][-1:] + [(end, x) for x in deck.supports if x > end][:1]
    stations = _even(span, _FEWER_DIVISIONS if others else _DIVISIONS)
    stations += [x for other in beside for x in _even(other, _FEWER_DIVISIONS)[1:-1]]
    axles = {tyre[:2] for tyre in mover.tyres}
    wanted = [x - centre for centre in {sum(axle) / 2 for axle in axles} for x in stations]
    wanted += [x for rear, front in axles for x in (start - rear, end - front)]
    return _on_lines(member, wanted, mover, others)._replace(step=((end - start) / _DIVISIONS, deck.ribs.spacing / 10))


def mid_span(deck: Deck, member: Member, mover: Mover, others: Arrangement) -> Candidates:
    """Each axle in the middle of the checked spans, for an effect that is the same all along the member."""
    middle = (deck.checked_spans[0][0] + deck.checked_spans[-1][1]) / 2
    return _on_lines(member, [middle - x for x in sorted({tyre.x for tyre in mover.tyres})], mover, others)


def _even(span: Interval, divisions: int) -> list[float]:
    start, end = span
    return [start + (end - start) * step / divisions for step in range(divisions + 1)]


def _inside(offsets: list[float], allowed: Interval) -> list[float]:
    """The offsets in the range, and its ends in place of the rest."""
    low, high = allowed
    return sorted({low if offset < low else high if offset > high else offset for offset in offsets})


def _on_lines(member: Member, wanted: list[float], mover: Mover, others: Arrangement) -> Candidates:
    """Those offsets along the deck, with each tyre in turn on each kink of the member's share."""
    lines = [y - tyre.y for y, share in member.knots if share == 1 for tyre in mover.tyres]
    lines += [-tyre.y0 for tyre in mover.tyres if member.knots[0][1]]
    lines += [member.deck_width - tyre.y1 for tyre in mover.tyres if member.knots[-1][1]]
    lines += [member.y - y for lane in mover.lanes for y in (lane.y, lane.y0, lane.y1) if lane.length > lane.width]
    lines = _inside([round(y, 7) for y in lines], mover.y)
    if not others:
        return Candidates(list(product(_inside(wanted, mover.x), _not_outweighed(member, mover, lines))), (0, 0))
    near = [tyre for tyre in tyres_of(others) if tyre.y1 > member.reach[0] and tyre.y0 < member.reach[1]]
    wanted += touching((tyre[:2] for tyre in mover.tyres), (tyre[:2] for tyre in near))
    beside = touching((tyre[2:4] for tyre in mover.tyres), (tyre[2:4] for tyre in near))
    beside += [y for y in mover.y if abs(y) < float("inf")]
    xs = _inside([*wanted, *mover.x], mover.x)
    return Candidates(list(product(xs, _inside([*lines, *beside], mover.y))), (0, 0))


def _not_outweighed(member: Member, mover: Mover, lines: Sequence[float]) -> list[float]:
    """Without the lines on which no axle gives the member more than on some other line."""
    if len(lines) < 2:
        return list(lines)
    by_forces: dict[tuple[float, ...], float] = {}
    for y in lines:
        forces = (*member.from_tyres(mover.placements, y).values(), *member.from_spread(mover.lanes, y).values())
        by_forces.setdefault(tuple(round(force, 3) for force in forces), y)
    return [
        y
        for forces, y in by_forces.items()
        if not any(other != forces and all(a >= b for a, b in zip(other, forces, strict=True)) for other in by_forces)
    ]
