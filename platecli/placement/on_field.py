"""Candidate positions on a field, for a method that solves afresh at every position."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product

from platecli.core.deck import Deck, Interval
from platecli.core.errors import TooLargeError
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import Patch, Scenario, clip_all, envelope, mirrored
from platecli.core.names import Edge
from platecli.placement.alike import seen_from
from platecli.placement.arrangement import Arrangement, Mover, Offset, blocked_offsets, clear_of, patches_of, tyres_of
from platecli.placement.search import Candidates, Rivals, Sweep
from platecli.solvers.plate.tyre_runs import runs

_SHORTLIST = Rivals(6, 0.6)
_MOST_UNRANKED = 300
_MOST_RUNS = 24
_FILLS_FIELD = 0.75  # of its short side, both ways
_SHARES_ON_FIELD = (0.97, 0.94, 0.9, 0.86, 0.82, 0.78)


def centred(deck: Deck, field: PlateField, mover: Mover, others: Arrangement) -> Candidates:
    """Each run of tyres in the middle of the field and at its free edges, and each tyre against another vehicle's."""
    offsets = [*_central(deck, field, mover), *_abutting(mover, clip_all(tyres_of(others), field.x, field.y))]
    offsets += _out_of_the_way(field, mover) if others else []
    step = min(field.a, 2 * field.b) / 5, min(field.b, 2 * field.a) / 5
    return Candidates(_distinct(deck, field, mover, others, offsets), step)


def centred_or_overhanging(deck: Deck, field: PlateField, mover: Mover, others: Arrangement) -> Candidates:
    """The same, and a run that nearly fills the field also a little way over each edge.

    Zhang's formula rates a part of such a print as up to 9 % worse than the whole of it. Over a corner it is no worse.
    """

    def overhanging(ends: Interval, run: Interval) -> list[float]:
        size = min(run[1] - run[0], ends[1] - ends[0])
        on_field = [share * size for share in _SHARES_ON_FIELD]
        return [offset for length in on_field for offset in (ends[0] + length - run[1], ends[1] - length - run[0])]

    candidates = centred(deck, field, mover, others)
    beyond: list[Offset] = []
    for run in _likely_runs(field, mover):
        if min(run.length, run.width) > _FILLS_FIELD * field.short_side:
            beyond += [(dx, sum(field.y) / 2 - run.y) for dx in overhanging(field.x, run[:2])]
            beyond += [(sum(field.x) / 2 - run.x, dy) for dy in overhanging(field.y, run[2:4])]
    if not beyond:
        return candidates
    return candidates._replace(offsets=_distinct(deck, field, mover, others, [*candidates.offsets, *beyond]))


def all_over(deck: Deck, spans: Sequence[PlateField], mover: Mover, others: Arrangement) -> Candidates:
    """Each run of tyres also beside every edge and corner of each span: a plate can have a peak at any of them."""
    offsets: list[Offset] = []
    for field in spans:
        beside = [offset for run in _likely_runs(field, mover) for offset in _beside_edges(field, run)]
        offsets += _distinct(deck, field, mover, others, [*centred(deck, field, mover, others).offsets, *beside])
    step = min(field.short_side for field in spans) / 4
    return Candidates(offsets, (step, step))


def shortlisted(deck: Deck, scenario: Scenario, field: PlateField, mover: Mover, others: Arrangement) -> Candidates:
    """For a costly method: the likeliest central positions, and the best of those beside the deck's own edges.

    The ranking heuristic knows nothing of zones and columns, so with those every position is kept.
    """
    candidates = centred(deck, field, mover, others)
    offsets = list(candidates.offsets)
    if not (deck.zones or deck.columns):
        ranks = {offset: _ranking(deck, field, tyres_of(others + mover.at(offset))) for offset in offsets}
        offsets = _SHORTLIST.among(offsets, ranks.__getitem__)
    elif len(offsets) > _MOST_UNRANKED:
        raise TooLargeError("the moving loads have too many positions to try; narrow their ranges")

    def beside_edges(start: Offset) -> list[Offset]:
        loaded = clip_all((tyre.moved(*start) for tyre in mover.tyres), field.x, field.y)
        moves = _beside_edges(field, envelope(loaded)) if loaded else []
        return _distinct(deck, field, mover, others, [start, *((start[0] + x, start[1] + y) for x, y in moves)])

    if deck.stiffener is None:
        return candidates._replace(offsets=offsets, sweeps=[Sweep(beside_edges, Rivals(1, 0.3), candidates.step)])
    if others or not _is_even_along(deck, scenario, field):
        return candidates._replace(offsets=offsets, level=partial(_symmetric, deck, scenario, field, mover, others))
    by_shape = {_shape(field, mover, offset): offset for offset in reversed(offsets)}
    return candidates._replace(
        offsets=list(by_shape.values()),
        level=lambda offset: (True, _symmetric(deck, scenario, field, mover, others, offset)[1]),
    )


def _is_even_along(deck: Deck, scenario: Scenario, field: PlateField) -> bool:
    """Whether a field is so long, and so evenly loaded, that on its own it hardly feels a vehicle move along it."""
    even = all(part.length > field.a - 1e-6 for part in clip_all(scenario.patches, field.x, field.y))
    return even and field.a >= 2 * field.b and Edge.FREE not in outer_edges(deck, field)


def _shape(field: PlateField, mover: Mover, offset: Offset) -> object:
    """The tyres on a field, wherever they stand along it."""
    parts = field.loads(tyre.moved(*offset) for tyre in mover.tyres)
    return seen_from(parts, envelope(parts).x, 0.0, (1, 1)) if parts else ()


def beside_deck_edges(
    deck: Deck, scenario: Scenario, field: PlateField, mover: Mover, others: Arrangement
) -> Candidates:
    """From where the mover stands on a field: towards the deck's side, and to a little way in from each pinned end.

    Such an edge can pull in, and so gives less membrane action than a rib or a girder does.
    """
    edges = outer_edges(deck, field)
    loaded = clip_all(mover.tyres, field.x, field.y)
    inset = field.short_side / 5
    beside_ends = []
    if loaded:
        box = envelope(loaded)
        shifts = field.x[0] + inset - box.x0, field.x[1] - inset - box.x1
        beside_ends = [
            mover.within_range(x, 0.0) for x, edge in zip(shifts, edges, strict=False) if edge is Edge.PINNED
        ]

    def level(offset: Offset) -> tuple[bool, bool]:
        return offset[0] == 0 or not beside_ends, not any(edges[2:])

    is_symmetric_along, _ = _symmetric(deck, scenario, field, mover, others, (0.0, 0.0))
    tried = beside_ends[:1] if is_symmetric_along else beside_ends
    step = 2 * inset, field.short_side / 6
    return Candidates([], step, [Sweep(lambda _: tried, Rivals(1, 1.0), step)], level)


def _symmetric(
    deck: Deck, scenario: Scenario, field: PlateField, mover: Mover, others: Arrangement, offset: Offset
) -> tuple[bool, bool]:
    """Whether a field, its loads and the mover's range are symmetric along and across, so that it stands on a peak."""
    edges = outer_edges(deck, field)
    loads = field.loads(patches_of(deck, scenario, others + mover.at(offset)))

    def even(at: float, allowed: Interval, size: float) -> bool:
        return math.isclose(min(at - allowed[0], size / 2), min(allowed[1] - at, size / 2), abs_tol=1e-6)

    ends_alike = edges[0] is edges[1] or set(edges[:2]) <= {None, Edge.PINNED}
    along = ends_alike and even(offset[0], mover.x, field.a) and mirrored(loads, field.a, along=True)
    across = edges[2] is edges[3] and even(offset[1], mover.y, field.b) and mirrored(loads, field.b, along=False)
    return along, across


def _likely_runs(field: PlateField, mover: Mover) -> list[Patch]:
    """The envelopes of the runs. Of very many, those that bring most force on to the field for their size."""

    def intensity(run: Patch) -> float:
        offset = mover.within_range(sum(field.x) / 2 - run.x, sum(field.y) / 2 - run.y)
        part = run.moved(*offset).clipped(field.x, field.y)
        return part.force / (part.length + part.width + field.short_side) if part else 0.0

    boxes = [envelope(run) for run in runs(mover.tyres, field.a, field.b)]
    return boxes if len(boxes) <= _MOST_RUNS else sorted(boxes, key=intensity, reverse=True)[:_MOST_RUNS]


def _central(deck: Deck, field: PlateField, mover: Mover) -> Iterator[Offset]:
    edges = outer_edges(deck, field)
    marks_x = [*(column.x for column in deck.columns), *(x for zone in deck.zones for x in zone.x)]
    marks_y = [*(column.y for column in deck.columns), *(y for zone in deck.zones for y in zone.y)]
    for box in _likely_runs(field, mover):
        yield from product(
            _on_axis(field.x, box[:2], edges[:2], marks_x), _on_axis(field.y, box[2:4], edges[2:], marks_y)
        )


def _on_axis(field: Interval, run: Interval, edges: Sequence[Edge | None], marks: Iterable[float]) -> list[float]:
    """To the middle, and to that of each stretch between the marks; flush with an edge that is open or overhung."""
    lines = sorted({*field, *(mark for mark in marks if field[0] < mark < field[1])})
    middles = [(low + high - sum(run)) / 2 for low, high in (field, *pairwise(lines))]
    overhangs = run[1] - run[0] > field[1] - field[0]
    ends = zip(field, run, edges, strict=True)
    return middles + [end - reach for end, reach, edge in ends if overhangs or (edge and not edge.supports)]


def _beside_edges(field: PlateField, run: Patch) -> Iterator[Offset]:
    """Nine places on the field: the middle, and a little way in from each edge and corner."""
    inset = field.short_side / 8

    def places(ends: Interval, extent: Interval) -> tuple[float, ...]:
        return (sum(ends) - sum(extent)) / 2, ends[0] + inset - extent[0], ends[1] - inset - extent[1]

    return product(places(field.x, run[:2]), places(field.y, run[2:4]))


def _abutting(mover: Mover, others: Sequence[Patch]) -> Iterator[Offset]:
    for other, tyre in product(others, mover.tyres):
        x = other.x - tyre.x
        y = other.y - tyre.y
        yield from ((other.x0 - tyre.x1, y), (other.x1 - tyre.x0, y), (x, other.y0 - tyre.y1), (x, other.y1 - tyre.y0))


def _out_of_the_way(field: PlateField, mover: Mover) -> Iterator[Offset]:
    """The corners of the range, for a vehicle that finds no room on the field."""
    lines = mover.y if math.isfinite(mover.y[0]) else (sum(field.y) / 2,)
    return product(mover.x, lines)


def _distinct(
    deck: Deck, field: PlateField, mover: Mover, others: Arrangement, wanted: Iterable[Offset]
) -> list[Offset]:
    """The wanted offsets that are clear of other vehicles; and of those that load the field alike, the first.

    A plate on its own feels the tyres on its other spans too. One offset may stand for all that miss it.
    """
    x = field.x if deck.stiffener else (0.0, deck.length)
    in_range = list(dict.fromkeys(mover.within_range(*offset) for offset in wanted))
    by_loading: dict[object, Offset] = {}
    for dx, dy in clear_of(in_range, blocked_offsets(mover, others)):
        seen = (x[0] - dx, x[1] - dx), (field.y[0] - dy, field.y[1] - dy)
        parts = (part.moved(dx, dy) for part in clip_all((*mover.tyres, *mover.lanes), *seen))
        by_loading.setdefault(tuple([round(1000 * value) for part in parts for value in part]), (dx, dy))
    return list(by_loading.values())


def _ranking(deck: Deck, field: PlateField, tyres: Sequence[Patch]) -> float:
    """A ranking heuristic: a rough strain energy of the tyres on the field. It only shortens a list."""
    edges = outer_edges(deck, field)
    short = field.short_side

    def softness(at: float, ends: Interval, held: Sequence[Edge | None]) -> float:
        gaps = [abs(at - end) for end, edge in zip(ends, held, strict=True) if edge is None or edge.supports]
        return math.tanh(3 * min(gaps, default=math.inf) / short) * (1 + 0.1 * min(gaps, default=0.0) / short)

    def coupling(first: Patch, second: Patch) -> float:
        sizes = (first.length + second.length) / 8, (first.width + second.width) / 5
        return math.exp(-2 * math.hypot(first.x - second.x, first.y - second.y, *sizes) / short)

    parts = [
        part.scaled(softness(part.x, field.x, edges[:2]) * softness(part.y, field.y, edges[2:]))
        for part in clip_all(tyres, field.x, field.y)
    ]
    return sum(first.force * second.force * coupling(first, second) for first, second in product(parts, repeat=2))
