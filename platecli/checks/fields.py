"""The fields of a deck, and the prints that a scenario can put on each."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from platecli.core.deck import Deck, Interval
from platecli.core.loads import Layout, Load, Patch, Placement, Scenario, clamp, clip_all, envelope, parked
from platecli.core.names import Direction, Edge
from platecli.solvers.yield_line import neighbour_weight

MOST_RUNS = 20000
ANYWHERE = (-math.inf, math.inf)


class Field(NamedTuple):
    name: str
    x: Interval
    y: Interval
    supported: bool = True  # on all four edges
    clamped: bool = False

    @property
    def a(self) -> float:
        return round(self.x[1] - self.x[0], 9)

    @property
    def b(self) -> float:
        return round(self.y[1] - self.y[0], 9)


class Print(NamedTuple):
    """One tyre or pressure, or a run of neighbouring tyres as their envelope, cut to the field."""

    u: float
    v: float
    force: float
    placements: tuple[Placement, ...] = ()
    tyres: int = 0
    cut: bool = False


class LoadedField(NamedTuple):
    """Each group offers its prints, and the worst of each group act together. No groups: too many runs to try."""

    field: Field
    groups: tuple[tuple[Print, ...], ...]

    def worst(self, capacity: Callable[[Print], float]) -> tuple[float, list[Print]]:
        """The summed utilisation, and each group's worst print with the most onerous first."""
        ranked = [max((each.force / capacity(each), -i) for i, each in enumerate(group)) for group in self.groups]
        order = sorted(range(len(ranked)), key=lambda group: -ranked[group][0])
        return sum(ratio for ratio, _ in ranked), [self.groups[group][-ranked[group][1]] for group in order]


def fields(deck: Deck) -> Iterator[Field]:
    """Every field of the checked spans; of an endless deck, one of each kind."""
    if deck.stiffener is None:
        clamped = len(deck.spans) == 1 and all(edge is Edge.CLAMPED for edge in deck.edges)
        yield from (Field("plate", span, (0.0, deck.width), clamped=clamped) for span in deck.checked_spans)
        return
    strips = list(pairwise(sorted({0.0, *deck.web_lines, deck.width})))
    closed, middle = deck.stiffener.closed, len(strips) // 2
    for index in range(middle, middle + 1 + closed) if deck.endless else range(len(strips)):
        sides = [deck.edges.y0] * (index == 0) + [deck.edges.y1] * (index == len(strips) - 1)
        supported = deck.is_web_core or all(side.supports for side in sides)
        name = "lid of a rib" if closed and index % 2 else "field between stiffeners"
        if sides and (closed or not supported):
            name = "edge field"
        yield from (Field(name, span, strips[index], supported) for span in deck.checked_spans)


def roaming(deck: Deck, load: Load) -> Load:
    """On an endless deck, a load that may stand anywhere across the one field or stiffener that is checked."""
    return load._replace(y=ANYWHERE) if deck.endless else load


@lru_cache(maxsize=8)
def loaded_fields(deck: Deck, scenario: Scenario) -> tuple[LoadedField, ...]:
    """The fields that any load reaches; of those that are loaded alike, the first."""
    standing = tuple(parked(load) for load in scenario.vehicles if not load.moves)
    moving = [roaming(deck, load) for load in scenario.vehicles if load.moves]
    spread = [*scenario.patches, *(swept_lane(deck, load) for load in scenario.vehicles if load.lane)]
    distinct: dict[object, LoadedField] = {}
    for field in fields(deck):
        try:
            groups = [_standing_prints(field, standing), *(_moving_prints(field, load) for load in moving)]
        except OverflowError:
            distinct[field] = LoadedField(field, ())
            continue
        groups += [(_print(part, part.force),) for part in clip_all(spread, field.x, field.y)]
        if groups := [group for group in groups if group]:
            loading = tuple(tuple(_signature(each) for each in group) for group in groups)
            distinct.setdefault(
                (field.name, field.a, field.b, field.supported, loading), LoadedField(field, tuple(groups))
            )
    return tuple(distinct.values())


def swept_lane(deck: Deck, load: Load) -> Patch:
    """A vehicle's lane load on all that its lane can cover."""
    pressure, width = load.lane or (0.0, 0.0)
    directions = {layout.direction for layout in load.layouts}
    x = (0.0, deck.length) if Direction.ALONG in directions else (load.x[0] - width / 2, load.x[1] + width / 2)
    y = (0.0, deck.width) if Direction.ACROSS in directions else (load.y[0] - width / 2, load.y[1] + width / 2)
    return Patch(*x, *y, pressure * (x[1] - x[0]) * (y[1] - y[0]))


def _signature(each: Print) -> tuple[float, ...]:
    return each.u, each.v, round(each.force, 6)


def _print(
    box: Patch, force: float, placements: tuple[Placement, ...] = (), tyres: int = 0, cut: bool = False
) -> Print:
    return Print(round(box.length, 9), round(box.width, 9), force, placements, tyres, cut)


def _standing_prints(field: Field, placements: tuple[Placement, ...]) -> tuple[Print, ...]:
    near = tuple(tyre for each in placements for tyre in each.tyres if tyre.clipped(field.x, field.y))
    return _distinct([_run_print(field, run, near, placements) for run in runs(near, field.a, field.b)])


def _moving_prints(field: Field, load: Load) -> tuple[Print, ...]:
    prints = []
    for placement, run in trial_placements(field, load):
        moved = [tyre.moved(placement.x, placement.y) for tyre in run]
        prints.append(_run_print(field, moved, placement.tyres, (placement,)))
    return _distinct(prints)


def trial_placements(field: Field, load: Load) -> Iterator[tuple[Placement, tuple[Patch, ...]]]:
    """Each run of tyres as near the field's centre as its range allows; one that overhangs, also flush."""
    for layout in load.layouts:
        if _reaches(field, load, layout):
            for run in runs(layout.tyres, field.a, field.b):
                box = envelope(run)
                xs, ys = _offsets(field.x, (box.x0, box.x1), load.x), _offsets(field.y, (box.y0, box.y1), load.y)
                yield from ((Placement(load, layout, x, y), run) for x, y in product(xs, ys))


def _reaches(field: Field, load: Load, layout: Layout) -> bool:
    box = envelope(layout.tyres)
    along = box.x0 + load.x[0] < field.x[1] and box.x1 + load.x[1] > field.x[0]
    return along and box.y0 + load.y[0] < field.y[1] and box.y1 + load.y[1] > field.y[0]


def _offsets(field: Interval, run: Interval, allowed: Interval) -> list[float]:
    first, last = field[0] - run[0], field[1] - run[1]
    wanted = [(first + last) / 2] + [first, last] * (first > last)
    return list(dict.fromkeys(clamp(offset, allowed) for offset in wanted))


@lru_cache(maxsize=64)
def runs(tyres: tuple[Patch, ...], a: float, b: float) -> tuple[tuple[Patch, ...], ...]:
    """Each tyre alone and each block of neighbours that can stand on one field together."""
    along = _bands([(tyre.x, tyre.length) for tyre in tyres], a)
    across = _bands([(tyre.y, tyre.width) for tyre in tyres], b)
    if len(along) * len(across) > MOST_RUNS:
        raise OverflowError
    blocks = dict.fromkeys(row & column for row in along for column in across)
    return tuple(tuple(tyres[index] for index in sorted(block)) for block in blocks if block)


def _bands(spans: Sequence[tuple[float, float]], size: float) -> list[frozenset[int]]:
    """Tyres whose centres lie between two of the centres, where the outermost can both touch the field."""
    centres = [round(centre, 6) for centre, _ in spans]
    lines, reach = sorted(set(centres)), size + max((length for _, length in spans), default=0.0)
    return [
        frozenset(index for index, centre in enumerate(centres) if low <= centre <= high)
        for start, low in enumerate(lines)
        for high in lines[start:]
        if high - low < reach
    ]


def _run_print(field: Field, run: Sequence[Patch], tyres: Sequence[Patch], at: tuple[Placement, ...]) -> Print | None:
    """An envelope would hide a heavy tyre among light ones, so unequal neighbours add their work to each run."""
    parts = clip_all(run, field.x, field.y)
    if not parts:
        return None
    box = envelope(parts)
    force = box.force
    if len({(round(tyre.length, 6), round(tyre.width, 6), round(tyre.force, 3)) for tyre in tyres}) > 1:
        for other in clip_all((tyre for tyre in tyres if tyre not in run), field.x, field.y):
            weight = neighbour_weight(field.a, field.b, box.length, box.width, other.x - box.x, other.y - box.y)
            force += weight * other.force
    return _print(box, force, at, len(parts), cut=box.force < (1 - 1e-9) * sum(tyre.force for tyre in run))


def _distinct(prints: Sequence[Print | None]) -> tuple[Print, ...]:
    return tuple({_signature(each): each for each in reversed(prints) if each}.values())[::-1]


def placements_of(prints: Sequence[Print]) -> list[Placement]:
    return [placement for each in prints for placement in each.placements]


def why_unfit(loaded: LoadedField) -> str | None:
    """Why the closed forms cannot take this field."""
    if not loaded.field.supported:
        return "the load reaches a field with an unsupported side"
    return None if loaded.groups else "too many tyres stand on one field for the closed form"


def by_kind(loaded: Sequence[LoadedField], utilisation: Callable[[LoadedField], float]) -> list[LoadedField]:
    """The worst fit field of each name, the worst of all first."""
    worst: dict[str, LoadedField] = {}
    for each in sorted((each for each in loaded if why_unfit(each) is None), key=lambda each: -utilisation(each)):
        worst.setdefault(each.field.name, each)
    return list(worst.values())
