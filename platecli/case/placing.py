"""Putting loads on the deck: their ranges, their patches, and a width for a deck that has none."""

import math
from collections.abc import Sequence
from itertools import pairwise

from platecli.case.load_tables import LoadTable, RepeatTable
from platecli.case.notes import Notes
from platecli.case.structure import MAX_STIFFENERS
from platecli.case.vehicles import Wheels
from platecli.core.deck import GRAVITY, Deck, Interval
from platecli.core.errors import refusal
from platecli.core.loads import TOUCH, Load, Patch, Stow, clamp, clip_all, envelope
from platecli.core.names import Code, Direction, LoadType, Motion, Unstated
from platecli.core.section import mass_per_area

LINE_WIDTH = 1e-3  # mm: a line load is a very narrow patch
MAX_COPIES = 1000
_WHOLE = 1 - 1e-9
_EVERYWHERE = (-math.inf, math.inf)


def breadth(wheels: Wheels) -> float:
    """The most that a vehicle and its lane take up across the deck, with its tracks and a copy on each side."""
    widths = [envelope(layout.tyres).width for layout in wheels.layouts]
    band = 2 * max(abs(track.offset) for track in wheels.tracks)
    return band + 2 * wheels.pitch_across + max(wheels.lane.width if wheels.lane else 0.0, *widths)


def widened(deck: Deck, together: Sequence[Sequence[Wheels]], notes: Notes) -> tuple[Deck, Interval]:
    """A deck whose sides are too far from the loads to help them, and the y through which the loads move.

    One vehicle moves through one spacing, which meets every case; several also need room to stand side by side.
    """
    spacing = deck.ribs.spacing
    crowded = [group for group in together if len(group) > 1 or any(load.pitch_across for load in group)]
    play = spacing + max((sum(map(breadth, group)) for group in crowded), default=0.0)
    widest = max((breadth(load) for group in together for load in group), default=0.0)
    margin = clamp(max(deck.spans) / 2, (3 * spacing, 8 * spacing))
    bays = 2 * math.ceil((play / 2 + widest / 2 + margin) / spacing)
    if bays > MAX_STIFFENERS:
        raise refusal(Code.TOO_LARGE, f"the loads need more than {MAX_STIFFENERS} bays; give a width", "plate.width")
    width = bays * spacing
    sides = "and then at them" if Unstated.SIDES in deck.unstated else "as they are continuous"
    notes.assume(
        f"no width is given: the deck is taken as {width:g} mm wide, with the loads far from its sides, {sides}"
    )
    return deck._replace(width=width), ((width - play) / 2, (width + play) / 2)


def place_wheels(
    table: LoadTable, name: str, path: str, wheels: Wheels, deck: Deck, free_y: Interval | None, notes: Notes
) -> Load:
    boxes = [envelope(layout.tyres) for layout in wheels.layouts]
    reach_x, reach_y = max(box.x1 for box in boxes), max(box.y1 for box in boxes)
    x = _within(_shifted(table.x, deck), (-reach_x, deck.length + reach_x), deck, f"{path}.x")
    y = free_y or _within(table.y, (-reach_y, deck.width + reach_y), deck, f"{path}.y")
    has_room = x[0] < x[1] or y[0] < y[1]
    if table.motion is Motion.ROLLING and not has_room:
        message = 'a load that is fixed in x and y has nowhere to roll; give x or y a range, or use "standing"'
        raise refusal(Code.CONFLICT, message, f"{path}.motion")
    rolls = has_room and table.motion is not Motion.STANDING
    load = Load(name, table.type, wheels.layouts, x, y, wheels.lane, rolls=rolls)
    load = load._replace(tracks=wheels.tracks, lorries=wheels.lorries, leading=wheels.leading)
    if table.repeat:
        load = load._replace(stow=_stow(table.repeat, load, f"{path}.repeat", deck, notes))
    tyres = [tyre for layout in wheels.layouts for tyre in layout.tyres]
    swept = [Patch(tyre.x0 + x[0], tyre.x1 + x[1], tyre.y0 + y[0], tyre.y1 + y[1], tyre.force) for tyre in tyres]
    if not clip_all(swept, (0, deck.length), (0, deck.width)):
        raise refusal(Code.OFF_DECK, f"no wheel stands on the deck; {_extent(deck)}", f"{path}.x")
    fixed_x = (0, deck.length) if x[0] == x[1] else _EVERYWHERE
    fixed_y = (0, deck.width) if y[0] == y[1] else _EVERYWHERE
    share = sum(part.force for part in clip_all(swept, fixed_x, fixed_y)) / sum(patch.force for patch in swept)
    if share < _WHOLE:
        notes.warn(
            Code.PRINT_CLIPPED, path, f"{name}: {1 - share:.1%} of its prints' load is off the deck and left out"
        )
    facing = " and ".join(dict.fromkeys(layout.direction for layout in wheels.layouts))
    places = [_place("x", table.x), _place("y", table.y)]
    notes.assume(f"{name}: {', '.join(places)}, travelling {facing}")
    return load


def _stow(table: RepeatTable, load: Load, path: str, deck: Deck, notes: Notes) -> Stow | None:
    field = max(right - left for left, right in pairwise(deck.folds))
    stow = Stow(*table.pitches, max(deck.spans), field)
    if not (table.along or table.across):
        raise refusal(Code.MISSING_KEY, "give the pitch along, across or both", path)
    if not any(table.pitches):
        return None
    if load.lane or load.lorries:
        raise refusal(Code.CONFLICT, "traffic with lanes or a mix is not stowed; remove this, or use carriageway", path)
    counts = []
    for layout in load.layouts:
        box = envelope(layout.tyres)
        keys = ("along", "across") if layout.direction is Direction.ALONG else ("across", "along")
        count = 1
        for key, pitch, size, (low, high) in zip(
            keys, stow.pitches(layout), (box.length, box.width), (load.x, load.y), strict=True
        ):
            if 0 < pitch < size - TOUCH:
                message = f"the copies overlap, as the prints take up {size:g} mm; give a pitch of at least that"
                raise refusal(Code.CONFLICT, message, f"{path}.{key}")
            count *= 1 + int((high - low + TOUCH) / pitch) if pitch else 1
        counts.append(count)
    if max(counts) > MAX_COPIES:
        raise refusal(Code.TOO_LARGE, f"more than {MAX_COPIES} copies fit; give a pressure, or a smaller range", path)
    if max(counts) == 1:
        notes.warn(Code.NO_EFFECT, path, f"{load.name}: repeat has no effect: its range has room for only one")
    notes.assume(f"{load.name}: up to {max(counts)} copies fill its range, and each is there only if it does harm")
    return stow


def _place(axis: str, given: Interval | None) -> str:
    if given is None:
        return f"worst {axis}"
    return f"{axis} = {given[0]:g} mm" if given[0] == given[1] else f"worst {axis} from {given[0]:g} to {given[1]:g} mm"


def _shifted(x: Interval | None, deck: Deck) -> Interval | None:
    return x and (x[0] + deck.origin, x[1] + deck.origin)


def _extent(deck: Deck) -> str:
    return f"it covers x = {-deck.origin + 0:g} to {deck.length - deck.origin:g} and y = 0 to {deck.width:g} mm"


def _within(given: Interval | None, possible: Interval, deck: Deck, key: str) -> Interval:
    if given is None:
        return possible
    if given[1] <= possible[0] or given[0] >= possible[1]:
        raise refusal(Code.OFF_DECK, f"the load is off the deck; {_extent(deck)}", key)
    return clamp(given[0], possible), clamp(given[1], possible)


def place_distributed(table: LoadTable, name: str, path: str, deck: Deck, notes: Notes) -> Load:
    """A pressure, a line load or the self-weight."""
    factor = table.dynamic_factor or 1.0
    if table.type is LoadType.SELF_WEIGHT:
        mass = mass_per_area(deck, with_pillars=False)
        if mass is None:
            raise refusal(Code.MISSING_KEY, "self-weight needs a density; give one, or use a pressure", f"{path}.type")
        notes.assume(f"{name}: {mass:.4g} kg/m2, net of corrosion and without surfacing")
        weight = Patch(0, deck.length, 0, deck.width, factor * mass * GRAVITY * 1e-6 * deck.length * deck.width)
        return Load(name, table.type, patches=(weight,))
    if table.type is LoadType.LINE:
        return Load(name, table.type, patches=(_line(table, path, deck).scaled(factor),))
    for axis, given in (("x", table.x), ("y", table.y)):
        if given is not None and given[0] == given[1]:
            raise refusal(Code.BAD_VALUE, "a pressure covers a range; write [from, to]", f"{path}.{axis}")
    x = _within(_shifted(table.x, deck), (0.0, deck.length), deck, f"{path}.x")
    y = _within(table.y, (0.0, deck.width), deck, f"{path}.y")
    if x != (_shifted(table.x, deck) or x) or y != (table.y or y):
        notes.warn(Code.PRINT_CLIPPED, path, f"{name}: the part of the pressure that is off the deck is left out")
    force = factor * (table.pressure or 0.0) / 1000 * (x[1] - x[0]) * (y[1] - y[0])
    if min(x[1] - x[0], y[1] - y[0]) < LINE_WIDTH:
        raise refusal(Code.OFF_DECK, f"the pressure covers no area of the deck; {_extent(deck)}", path)
    is_patterned = table.pattern and len(deck.spans) > 1
    if is_patterned:
        notes.assume(
            f"{name}: it stands on the spans where it is worst; give pattern = false if it covers them all at once"
        )
    return Load(name, table.type, patches=(Patch(*x, *y, force),), is_patterned=is_patterned)


def _line(table: LoadTable, path: str, deck: Deck) -> Patch:
    y, end = table.y or (0.0, 0.0)
    if y != end:
        raise refusal(Code.BAD_VALUE, "a line load stands at one y; give a number", f"{path}.y")
    if not 0 <= y <= deck.width:
        raise refusal(Code.OFF_DECK, f"the line is off the deck; {_extent(deck)}", f"{path}.y")
    force = 1000 * (table.force or 0.0) * (len(deck.spans) if deck.continuous else 1)
    centre = clamp(y, (LINE_WIDTH / 2, deck.width - LINE_WIDTH / 2))
    return Patch.centred(deck.length / 2, centre, deck.length, LINE_WIDTH, force)
