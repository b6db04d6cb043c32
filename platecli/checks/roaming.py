"""The worst position of moving loads on each kind of field, for methods that must solve afresh at every position."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from platecli.checks.fields import Field, fields, roaming, runs, trial_placements
from platecli.core.deck import Deck, Edges, Interval
from platecli.core.loads import Load, Patch, Placement, Scenario, clamp, clip_all, envelope, mirrored, parked
from platecli.core.names import Edge

_KEPT, _SOLVED, _RIVAL, _MOST_MOVES = 12, 8, 0.85, 5


class Trial(NamedTuple):
    field: Field
    placements: tuple[Placement, ...]

    @property
    def tyres(self) -> tuple[Patch, ...]:
        return tuple(tyre for each in self.placements for tyre in each.tyres)

    @property
    def overlaps(self) -> bool:
        pairs = (pair for pair in combinations(self.placements, 2) if pair[0].load.moves or pair[1].load.moves)
        return any(a.overlaps(b) for first, second in pairs for a in first.tyres for b in second.tyres)


Score = Callable[[Trial], float]  # the higher, the worse
Scored = tuple[float, Trial]


def patches_of(deck: Deck, scenario: Scenario, placements: Sequence[Placement]) -> tuple[Patch, ...]:
    """All that stands on the deck; a lane load covers its whole lane."""
    moving = [patch for each in placements for patch in (*each.tyres, *each.lane(deck.length, deck.width))]
    across = (-math.inf, math.inf) if deck.endless else (0.0, deck.width)
    return clip_all([*moving, *scenario.patches], (0.0, deck.length), across)


def on_field(deck: Deck, scenario: Scenario, trial: Trial) -> tuple[Patch, ...]:
    """The loads on the trial's field, from that field's corner."""
    (x, _), (y, _) = trial.field.x, trial.field.y
    parts = clip_all(patches_of(deck, scenario, trial.placements), trial.field.x, trial.field.y)
    return tuple(part.moved(-x, -y) for part in parts)


def outer_edges(deck: Deck, field: Field) -> tuple[Edge | None, ...]:
    """x0, x1, y0, y1: the deck's own edge, or None along a rib or a girder."""
    sides = not (deck.endless or deck.is_web_core)
    outer = field.x[0] < 1e-6, field.x[1] > deck.length - 1e-6, field.y[0] < 1e-6, field.y[1] > deck.width - 1e-6
    real = True, True, sides, sides
    return tuple(edge if a and b else None for edge, a, b in zip(deck.edges, outer, real, strict=True))


def _own_edges(deck: Deck, field: Field) -> Edges:
    return Edges(*(edge or Edge.PINNED for edge in outer_edges(deck, field)))


def _flush(field: Interval, run: Interval, edges: Sequence[Edge], divisions: int) -> list[float]:
    first, last = field[0] - run[0], field[1] - run[1]
    spread = [first + (last - first) * (step + 0.5) / divisions for step in range(divisions)]
    return spread + [offset for offset, edge in zip((first, last), edges, strict=True) if not edge.supports]


def _alone(deck: Deck, field: Field, load: Load, divisions: int) -> Iterator[Placement]:
    """Each run of tyres at the field's centre or on a grid, and flush with each edge that is not supported."""
    yield from (placement for placement, _ in trial_placements(field, load))
    edges = _own_edges(deck, field)
    for layout in load.layouts:
        for box in map(envelope, runs(layout.tyres, field.a, field.b)):
            xs, ys = _flush(field.x, box[:2], edges[:2], divisions), _flush(field.y, box[2:4], edges[2:], divisions)
            yield from (Placement(load, layout, clamp(x, load.x), clamp(y, load.y)) for x, y in product(xs, ys))


def _abutting(load: Load, others: Sequence[Patch]) -> Iterator[Placement]:
    for layout, other in product(load.layouts, others):
        for tyre in layout.tyres:
            x, y = other.x - tyre.x, other.y - tyre.y
            dx, dy = (other.length + tyre.length) / 2, (other.width + tyre.width) / 2
            for at_x, at_y in ((x - dx, y), (x + dx, y), (x, y - dy), (x, y + dy)):
                yield Placement(load, layout, clamp(at_x, load.x), clamp(at_y, load.y))


def _promise(deck: Deck, trial: Trial) -> float:
    """A rough energy of the tyres on the field. It only prunes a long list of trials."""
    field, edges = trial.field, _own_edges(deck, trial.field)
    short = min(field.a, field.b)

    def softness(at: float, ends: Interval, held: Sequence[Edge]) -> float:
        gaps = [abs(at - end) for end, edge in zip(ends, held, strict=True) if edge.supports]
        return math.tanh(3 * min(gaps, default=math.inf) / short) * (1 + 0.1 * min(gaps, default=0.0) / short)

    parts = [
        (part, part.force * softness(part.x, field.x, edges[:2]) * softness(part.y, field.y, edges[2:]))
        for part in clip_all(trial.tyres, field.x, field.y)
    ]
    return sum(
        f
        * g
        * math.exp(-2 * math.hypot(a.x - b.x, a.y - b.y, (a.length + b.length) / 8, (a.width + b.width) / 5) / short)
        for (a, f), (b, g) in product(parts, repeat=2)
    )


def _signature(patches: Sequence[Patch]) -> tuple[tuple[float, ...], ...]:
    return tuple(sorted(tuple(round(value, 3) for value in patch) for patch in patches))


def _field_trials(deck: Deck, scenario: Scenario, field: Field, divisions: int) -> list[Trial]:
    """Vehicles come on one by one, the heaviest first, each where it would stand alone or against another."""
    found = [Trial(field, tuple(parked(load) for load in scenario.vehicles if not load.moves))]
    movers = [roaming(deck, load) for load in scenario.vehicles if load.moves]
    for load in sorted(movers, key=lambda load: -max(tyre.force for tyre in load.layouts[0].tyres)):
        alone = list(dict.fromkeys(_alone(deck, field, load, divisions)))
        corners = [Placement(load, load.layouts[0], x, y) for x, y in product(load.x, load.y) if math.isfinite(y)]
        grown = (
            Trial(field, (*trial.placements, placement))
            for trial in found
            for placement in (*alone, *_abutting(load, clip_all(trial.tyres, field.x, field.y)), *corners)
        )
        distinct: dict[object, Trial] = {}
        for trial in (each for each in grown if not each.overlaps):
            distinct.setdefault(_signature(on_field(deck, scenario, trial)), trial)
        found = sorted(distinct.values(), key=lambda trial: -_promise(deck, trial))[: _KEPT * divisions**2]
    return found


def trials_by_kind(deck: Deck, scenario: Scenario, divisions: int = 1) -> list[list[Trial]]:
    """Loaded fields, grouped by their size and edges. Of those loaded alike, the one nearest to a side is kept."""
    kinds: dict[object, dict[object, Trial]] = {}
    for field in sorted(fields(deck), key=lambda field: round(min(field.y[0], deck.width - field.y[1]), 6)):
        edges = outer_edges(deck, field)
        kind = kinds.setdefault((field.name, field.a, field.b, frozenset(edges[:2]), frozenset(edges[2:])), {})
        for trial in _field_trials(deck, scenario, field, divisions):
            if patches := on_field(deck, scenario, trial):
                kind.setdefault(_canonical(deck, field, patches), trial)
    ranked = (sorted(kind.values(), key=lambda trial: -_promise(deck, trial)) for kind in kinds.values() if kind)
    return [kind[: _SOLVED * divisions**2] for kind in ranked]


def _is_plain(deck: Deck) -> bool:
    return not (deck.zones or deck.columns)


def _canonical(deck: Deck, field: Field, patches: Sequence[Patch]) -> object:
    """The same for a field and loading as for their mirror images."""
    edges = tuple(str(edge) for edge in outer_edges(deck, field))
    views = [(edges, list(patches))]
    if _is_plain(deck):
        views += [
            ((e[1], e[0], *e[2:]), [p._replace(x0=field.a - p.x1, x1=field.a - p.x0) for p in ps]) for e, ps in views
        ]
        views += [
            ((*e[:2], e[3], e[2]), [p._replace(y0=field.b - p.y1, y1=field.b - p.y0) for p in ps]) for e, ps in views
        ]
    return min((e, _signature(ps)) for e, ps in views)


def _shifted(trial: Trial, movers: Sequence[int], along: bool, offset: float) -> Trial:
    def moved(each: Placement) -> Placement:
        x, y = (each.x + offset, each.y) if along else (each.x, each.y + offset)
        return each._replace(x=clamp(x, each.load.x), y=clamp(y, each.load.y))

    return trial._replace(placements=tuple(moved(p) if i in movers else p for i, p in enumerate(trial.placements)))


class _Line(NamedTuple):
    movers: Sequence[int]
    along: bool
    step: float
    scan: Sequence[int]  # steps that are tried whatever the slope
    symmetric: bool


def _line_search(start: Scored, line: _Line, score: Score) -> Scored:
    """From the best of a scan, step uphill while that helps, then try the top of a parabola through the last three."""
    seen = {0.0: start}

    def at(steps: float) -> float:
        steps = abs(steps) if line.symmetric else steps
        if steps not in seen:
            trial = _shifted(start[1], line.movers, line.along, steps * line.step)
            known = next((each for each in seen.values() if each[1] == trial), None)
            seen[steps] = known or (-math.inf if trial.overlaps else score(trial), trial)
        return seen[steps][0]

    place = max((0, *line.scan), key=at)
    for _ in range(_MOST_MOVES):
        left, middle, right = (at(place + side) for side in (-1, 0, 1))
        if middle >= max(left, right):
            bend = 2 * middle - left - right
            if 0.002 * middle < bend < math.inf:
                at(place + (right - left) / bend / 2)
            break
        place += 1 if right > left else -1
    return max(seen.values(), key=lambda each: each[0])


def _scan(trial: Trial, along: bool, step: float) -> list[int]:
    """A few places along the field's length: with membrane action the peak can lie far from the middle."""
    field, tyres = trial.field, clip_all(trial.tyres, trial.field.x, trial.field.y)
    if not tyres or (field.a < field.b if along else field.b < field.a):
        return []
    (low, high), here = (field.x, envelope(tyres).x) if along else (field.y, envelope(tyres).y)
    insets = [min(share * min(field.a, field.b), share / 2 * (high - low)) for share in (0.35, 0.7)]
    return [round((at - here) / step) for inset in insets for at in (low + inset, high - inset)]


def _polished(deck: Deck, scenario: Scenario, start: Scored, score: Score) -> Scored:
    field, edges = start[1].field, outer_edges(deck, start[1].field)
    movers = [index for index, each in enumerate(start[1].placements) if each.load.moves]
    for group in [movers, *([index] for index in movers if len(movers) > 1)] if movers else ():
        for along, size, (first, second) in ((False, field.b, edges[2:]), (True, field.a, edges[:2])):
            alike = (first or Edge.PINNED) is (second or Edge.PINNED) if deck.stiffener else first is second
            loads = on_field(deck, scenario, start[1])
            symmetric = alike and _is_plain(deck) and group is movers and mirrored(loads, size, along=along)
            if not (symmetric and deck.stiffener):
                step = min(size, 2 * min(field.a, field.b)) / 10
                scan = _scan(start[1], along, step) if group is movers else []
                start = _line_search(start, _Line(group, along, step, scan, symmetric), score)
    return start


def worst_of(deck: Deck, scenario: Scenario, kind: Sequence[Trial], score: Score) -> list[Scored]:
    """The worst trial of one kind and its close rivals, each moved to its local peak."""
    scored = sorted(((score(trial), trial) for trial in kind), key=lambda each: -each[0])
    rivals = [each for each in scored[:3] if each[0] >= _RIVAL * scored[0][0]]
    return sorted((_polished(deck, scenario, each, score) for each in rivals), key=lambda each: -each[0])


def near_ends(deck: Deck, trial: Trial, score: Score, to_beat: float) -> Iterator[Scored]:
    """The local peak beside each pinned end of the deck, which can pull in and so gives less membrane action."""
    field, tyres = trial.field, clip_all(trial.tyres, trial.field.x, trial.field.y)
    movers = [index for index, each in enumerate(trial.placements) if each.load.moves]
    if not (movers and tyres):
        return
    step, edges = min(field.a, field.b) / 10, outer_edges(deck, field)[:2]
    box = envelope(tyres)
    offsets = [field.x[0] + 2 * step - box.x0, field.x[1] - 2 * step - box.x1]
    alike = edges[0] is edges[1] and mirrored(clip_all(trial.tyres, field.x, field.y), sum(field.x), along=True)
    for offset, edge in list(zip(offsets, edges, strict=True))[: 2 - alike]:
        moved = _shifted(trial, movers, True, offset)
        if edge is Edge.PINNED and moved != trial and not moved.overlaps and (first := score(moved)) > _RIVAL * to_beat:
            yield _line_search((first, moved), _Line(movers, True, step, (), False), score)
