"""Parts of a deck that the loads can reach in the same ways, so that one of them stands for all."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise, product
from typing import TypeVar

from platecli.core.deck import Deck, Interval
from platecli.core.fields import PlateField, fields, outer_edges
from platecli.core.loads import TOUCH, Lane, Layout, Load, Patch, Placement, Scenario, clip_all, envelope
from platecli.core.names import Edge, LoadType
from platecli.placement.arrangement import lanes_of, patches_of, standing

Item = TypeVar("Item")
Figures = tuple[tuple[float, ...], ...]
Rectangle = tuple[Interval, Interval]
Mirror = tuple[int, int]  # -1 turns x or y about the middle
MIRRORS: tuple[Mirror, ...] = tuple(product((1, -1), (1, -1)))


def seen_from(patches: Iterable[Patch], x: float, y: float, mirror: Mirror) -> Figures:
    """The patches about a point, perhaps mirrored, as figures that can be compared."""
    rows = [
        (mirror[0] * (x0 + x1 - 2 * x), mirror[1] * (y0 + y1 - 2 * y), x1 - x0, y1 - y0, force)
        for x0, x1, y0, y1, force in patches
    ]
    return tuple(sorted([tuple([round(1000 * value) for value in row]) for row in rows]))


@lru_cache(maxsize=64)
def _facing(tyres: tuple[Patch, ...], mirror: Mirror) -> Figures:
    return seen_from(tyres, 0.0, 0.0, mirror)


@lru_cache(maxsize=64)
def _outline(layout: Layout, lane: Lane | None) -> Patch:
    """The rectangle round a vehicle's tyres and its lane."""
    return envelope([*layout.tyres, *lanes_of([Placement(Load("", LoadType.VEHICLE, lane=lane), layout, 0.0, 0.0)])])


def _reaching(load: Load, layout: Layout, x: Interval, y: Interval) -> Patch | None:
    """The positions in its ranges at which a vehicle or its lane loads a rectangle."""
    box = _outline(layout, load.lane)
    x0 = max(load.x[0], x[0] - box.x1 + TOUCH)
    x1 = min(load.x[1], x[1] - box.x0 - TOUCH)
    y0 = max(load.y[0], y[0] - box.y1 + TOUCH)
    y1 = min(load.y[1], y[1] - box.y0 - TOUCH)
    return Patch(x0, x1, y0, y1, 0.0) if x0 <= x1 and y0 <= y1 else None


def reaches(load: Load, x: Interval, y: Interval) -> bool:
    """Whether a load can stand on a rectangle."""
    return bool(clip_all(load.patches, x, y)) or any(_reaching(load, layout, x, y) for layout in load.layouts)


def zones_reached(zones: Sequence[Deck], loads: Sequence[Load]) -> list[Deck]:
    """The zones on which any of the loads can stand; or all, if there is none."""

    def is_reached(zone: Deck) -> bool:
        bands = zone.checked_across or ((0.0, zone.width),)
        return any(reaches(load, (0.0, zone.length), band) for load in loads for band in bands)

    return [zone for zone in zones if is_reached(zone)] or list(zones)


def without_idle_outstands(deck: Deck, scenario: Scenario) -> Deck:
    """A stiffened deck whose free sides count as pinned where no load but their own weight can stand on them.

    It tells how far a global stress magnifies the loads' bending. Whether the outstand carries that stress is a matter
    for `buckling`.
    """
    if not deck.is_stiffened:
        return deck
    loads = [load for load in scenario.loads if load.type is not LoadType.SELF_WEIGHT]
    outstands = {"y0": (0.0, deck.web_lines[0]), "y1": (deck.web_lines[-1], deck.width)}
    idle = {
        side: Edge.PINNED
        for side, y in outstands.items()
        if getattr(deck.edges, side) is Edge.FREE and not any(reaches(load, (0.0, deck.length), y) for load in loads)
    }
    return deck._replace(edges=deck.edges._replace(**idle))


@lru_cache(maxsize=4)
def fixed_loads(deck: Deck, scenario: Scenario) -> tuple[Patch, ...]:
    return patches_of(deck, scenario, standing(scenario))


def exposure(
    scenario: Scenario, fixed: Sequence[Patch], part: Rectangle, around: Rectangle, mirror: Mirror
) -> Hashable:
    """The ways in which each vehicle can reach a part of the deck, and the fixed loads around it; about its centre."""
    x, y = part
    centre = sum(x) / 2, sum(y) / 2
    moving = tuple(
        frozenset(
            (_facing(layout.tyres, mirror), seen_from([positions], *centre, mirror))
            for layout in load.layouts
            if (positions := _reaching(load, layout, x, y))
        )
        for load in scenario.vehicles
        if load.moves
    )
    return seen_from(clip_all(fixed, *around), *centre, mirror), moving


def first_of_each(parts: Iterable[Item], images_of: Callable[[Item], Iterator[Hashable]]) -> list[Item]:
    """Of parts that are alike, or mirror images, the first. A part's images are itself and then its mirror images."""
    seen: set[Hashable] = set()
    distinct = []
    for part in parts:
        images = images_of(part)
        if (image := next(images)) not in seen:
            distinct.append(part)
            seen.update([image, *images])
    return distinct


@lru_cache(maxsize=8)
def distinct_fields(deck: Deck, scenario: Scenario) -> tuple[PlateField, ...]:
    """The fields that a load can reach. Of those that are alike, or mirror images, the one nearest to a side."""
    reached = [field for field in fields(deck) if any(reaches(load, field.x, field.y) for load in scenario.loads)]
    if len({field.name for field in reached}) == len(reached):
        return tuple(reached)
    reached.sort(key=lambda field: round(min(field.y[0], deck.width - field.y[1]), 6))
    return tuple(first_of_each(reached, partial(_images, deck, scenario)))


def _images(deck: Deck, scenario: Scenario, field: PlateField) -> Iterator[Hashable]:
    """A stiffened deck's field with its neighbours on each side; a plate on its own with all its spans."""
    if deck.stiffener:
        edges = outer_edges(deck, field)
        x = field.x
        y = field.y[0] - deck.ribs.spacing, field.y[1] + deck.ribs.spacing
        supports = []
    else:
        edges = tuple(deck.edges)
        x = field.x[0] - deck.length, field.x[1] + deck.length
        y = field.y
        supports = [Patch(*span, *y, 0.0) for span in pairwise(deck.supports)]
    fixed = fixed_loads(deck, scenario)
    for mirror in MIRRORS[:1] if deck.zones or deck.columns else MIRRORS:
        shape = field.name, field.a, field.b, edges[:2][:: mirror[0]], edges[2:][:: mirror[1]]
        around = seen_from(supports, sum(x) / 2, sum(y) / 2, mirror)
        yield shape, around, exposure(scenario, fixed, (field.x, field.y), (x, y), mirror)


def canonical(patches: tuple[Patch, ...], a: float, b: float, symmetric: tuple[bool, bool]) -> tuple[Patch, ...]:
    """Of the loading of an a x b plate and its mirror images along and across, always the same one."""
    images = [patches]
    if symmetric[0]:
        images += [tuple(Patch(a - x1, a - x0, y0, y1, force) for x0, x1, y0, y1, force in image) for image in images]
    if symmetric[1]:
        images += [tuple(Patch(x0, x1, b - y1, b - y0, force) for x0, x1, y0, y1, force in image) for image in images]
    return min(tuple(sorted(Patch(*(round(value, 6) for value in patch)) for patch in image)) for image in images)


def mirror_axes(deck: Deck) -> tuple[bool, bool]:
    """Whether a plate on its own is symmetric along and across."""
    plain = not (deck.zones or deck.columns)
    along = deck.edges.x0 is deck.edges.x1 and deck.spans == deck.spans[::-1]
    return plain and along, plain and deck.edges.y0 is deck.edges.y1
