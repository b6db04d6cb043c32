"""Trial positions of moving loads on each kind of field, for methods that must solve afresh at every position."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from platecli.checks.fields import Field, fields, roaming, runs, trial_placements
from platecli.core.deck import Deck, Edges, Interval
from platecli.core.loads import Load, Patch, Placement, Scenario, clamp, clip_all, envelope, parked
from platecli.core.names import Edge

_KEPT, _SOLVED, _MOST_UNPRUNED = 12, 8, 300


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


def at_side(deck: Deck, field: Field) -> bool:
    return not deck.endless and (field.y[0] < 1e-6 or field.y[1] > deck.width - 1e-6)


def _own_edges(deck: Deck, field: Field) -> Edges:
    return Edges(*(edge or Edge.PINNED for edge in outer_edges(deck, field)))


def _offsets(field: Interval, run: Interval, edges: Sequence[Edge], marks: Iterable[float]) -> list[float]:
    """To the middle of each stretch between the marks, and flush with each edge that is not supported."""
    lines = sorted({*field, *(at for at in marks if field[0] < at < field[1])})
    flush = [end - own for end, own, edge in zip(field, run, edges, strict=True) if not edge.supports]
    return [(low + high - sum(run)) / 2 for low, high in pairwise(lines)] + flush


def _alone(deck: Deck, field: Field, load: Load) -> Iterator[Placement]:
    """Each run of tyres on the field, in each of its zones and between its columns."""
    yield from (placement for placement, _ in trial_placements(field, load))
    edges = _own_edges(deck, field)
    along = [*(each.x for each in deck.columns), *(at for zone in deck.zones for at in zone.x)]
    across = [*(each.y for each in deck.columns), *(at for zone in deck.zones for at in zone.y)]
    for layout in load.layouts:
        for box in map(envelope, runs(layout.tyres, field.a, field.b)):
            xs, ys = _offsets(field.x, box[:2], edges[:2], along), _offsets(field.y, box[2:4], edges[2:], across)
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


def _telling(deck: Deck, scenario: Scenario, trial: Trial) -> tuple[Patch, ...]:
    """The loads that tell two trials apart. On a bare plate, a tyre on another span may relieve this one or not."""
    if deck.stiffener:
        return on_field(deck, scenario, trial)
    return tuple(each.moved(-trial.field.x[0], 0.0) for each in patches_of(deck, scenario, trial.placements))


def _field_trials(deck: Deck, scenario: Scenario, field: Field) -> list[Trial]:
    """Vehicles come on one by one, the heaviest first, each where it would stand alone or against another."""
    found = [Trial(field, tuple(parked(load) for load in scenario.vehicles if not load.moves))]
    movers = [roaming(deck, load) for load in scenario.vehicles if load.moves]
    for load in sorted(movers, key=lambda load: -max(tyre.force for tyre in load.layouts[0].tyres)):
        alone = list(dict.fromkeys(_alone(deck, field, load)))
        corners = [Placement(load, load.layouts[0], x, y) for x, y in product(load.x, load.y) if math.isfinite(y)]
        grown = (
            Trial(field, (*trial.placements, placement))
            for trial in found
            for placement in (*alone, *_abutting(load, clip_all(trial.tyres, field.x, field.y)), *corners)
        )
        by_loading: dict[object, Trial] = {}
        for trial in (each for each in grown if not each.overlaps):
            by_loading.setdefault(_signature(_telling(deck, scenario, trial)), trial)
        found = _most_promising(deck, by_loading.values(), _KEPT)
    return found


def trials_by_kind(deck: Deck, scenario: Scenario) -> list[list[Trial]]:
    """Loaded fields, grouped by their size and edges. Of those loaded alike, the one nearest to a side is kept.

    The promise sees only the tyres on one field, so it never chooses between fields in different settings.
    """
    kinds: dict[object, dict[object, list[Trial]]] = {}
    for field in sorted(fields(deck), key=lambda field: round(min(field.y[0], deck.width - field.y[1]), 6)):
        edges, setting = outer_edges(deck, field), _canonical(deck, field, _setting(deck, scenario, field))
        kind = kinds.setdefault((field.name, field.a, field.b, frozenset(edges[:2]), frozenset(edges[2:])), {})
        kind.setdefault(setting, []).extend(_field_trials(deck, scenario, field))
    kept = (
        [each for alike in kind.values() for each in _most_promising(deck, distinct(deck, scenario, alike), _SOLVED)]
        for kind in kinds.values()
    )
    return [trials for trials in kept if trials]


def distinct(deck: Deck, scenario: Scenario, trials: Iterable[Trial]) -> list[Trial]:
    """Those that load their field; of mirror images, the first."""
    found: dict[object, Trial] = {}
    for trial in trials:
        if on_field(deck, scenario, trial):
            patches = *_setting(deck, scenario, trial.field), *_telling(deck, scenario, trial)
            found.setdefault(_canonical(deck, trial.field, patches), trial)
    return list(found.values())


def _setting(deck: Deck, scenario: Scenario, field: Field) -> tuple[Patch, ...]:
    """From a field's corner: the fixed loads on it and beside it. Of a bare plate all of them, and its spans too."""
    fixed = patches_of(deck, scenario, [parked(load) for load in scenario.vehicles if not load.moves])
    if deck.stiffener:
        near = clip_all(fixed, field.x, (field.y[0] - deck.ribs.spacing, field.y[1] + deck.ribs.spacing))
    else:
        near = (*fixed, *(Patch(*span, *field.y, 0.0) for span in pairwise(deck.supports)))
    return tuple(each.moved(-field.x[0], -field.y[0]) for each in near)


def _most_promising(deck: Deck, trials: Iterable[Trial], count: int) -> list[Trial]:
    """The promise knows nothing of zones and columns, so with those every trial is kept."""
    ranked = sorted(trials, key=lambda trial: -_promise(deck, trial))
    if is_plain(deck):
        return ranked[:count]
    if len(ranked) > _MOST_UNPRUNED:
        raise OverflowError
    return ranked


def is_plain(deck: Deck) -> bool:
    return not (deck.zones or deck.columns)


def _canonical(deck: Deck, field: Field, patches: Sequence[Patch]) -> object:
    """The same for a field and loading as for their mirror images."""
    edges = tuple(map(str, outer_edges(deck, field) if deck.stiffener else deck.edges))
    views = [(edges, list(patches))]
    if is_plain(deck):
        views += [
            ((e[1], e[0], *e[2:]), [p._replace(x0=field.a - p.x1, x1=field.a - p.x0) for p in ps]) for e, ps in views
        ]
        views += [
            ((*e[:2], e[3], e[2]), [p._replace(y0=field.b - p.y1, y1=field.b - p.y0) for p in ps]) for e, ps in views
        ]
    return min((e, _signature(ps)) for e, ps in views)
