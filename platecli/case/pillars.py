"""The pillars' tables, held against the girders that they stand under."""

import math
from collections.abc import Iterator
from itertools import product

from platecli.case.girders import LEAST_APART, on_the_grid
from platecli.case.members import resolve_pillar
from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, PillarTable
from platecli.core.deck import Checked, Deck, Pillar
from platecli.core.errors import refusal
from platecli.core.framing import girders_of, rigid_lines, supporting_sides
from platecli.core.names import Code

MOST_PILLARS = 400
_MOST_SPANS_IN_PERIOD = 12
_ROUNDING = 1.0  # mm: a pillar this near to a girder stands under it


def with_period(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    """A continuous deck with as many checked spans as its pillars take to repeat."""
    period = math.lcm(*(table.every or 1 for table in file.pillars))
    if not deck.continuous or period == 1:
        return deck
    if period > _MOST_SPANS_IN_PERIOD:
        message = (
            f"these pillars repeat after {period} spans, and {_MOST_SPANS_IN_PERIOD} is the most; give plate.spans"
        )
        notes.refuse(Code.TOO_LARGE, "pillars[0].every", message)
        return deck
    span = deck.spans[0]
    return deck._replace(spans=(span,) * (period + 2), checked=Checked(1, period + 1, span))


def with_pillars(deck: Deck, file: CaseFile, notes: Notes) -> Deck:
    pillars: list[Pillar] = []
    for index, table in enumerate(file.pillars):
        path = f"pillars[{index}]"
        with notes.collecting(path):
            for pillar in _of_table(deck, file, table, path):
                _check_apart(pillar, pillars, path)
                pillars.append(pillar)
            section = pillars[-1].section
            what = f"pillars {section.name}, {table.height:g} mm between pinned ends," if section else "rigid points"
            along = f"every {table.every} girders" if table.every else f"x = {_in_words(table.x or [])}"
            notes.assume(f"{what} hold the webs at {along} and y = {_in_words(table.y)}")
    return deck._replace(pillars=tuple(pillars))


def _in_words(coordinates: list[float]) -> str:
    return ", ".join(f"{value:g}" for value in coordinates) + " mm"


def _of_table(deck: Deck, file: CaseFile, table: PillarTable, path: str) -> Iterator[Pillar]:
    if table.every and not deck.continuous:
        raise refusal(Code.CONFLICT, 'this is for a deck with ends = "continuous"; give x instead', f"{path}.every")
    if table.x and deck.continuous:
        message = "the pillars of a continuous deck repeat; give every = 4, say, for one under every fourth girder"
        raise refusal(Code.CONFLICT, message, f"{path}.x")
    section = resolve_pillar(table, file.material, path)
    for x, y in product(table.x or [0.0], table.y):
        x, y = _under_a_girder(deck, x + deck.origin, y, path)
        yield Pillar(x - deck.origin, y, section, table.height or 0.0, table.every or 0, table.bearing)


def _under_a_girder(deck: Deck, x: float, y: float, path: str) -> tuple[float, float]:
    """The pillar's place, without the rounding with which it was given."""
    x = next((line for line in deck.supports if abs(line - x) < _ROUNDING), x)
    y = next((line for line, _ in deck.longitudinal_girders if abs(line - y) < _ROUNDING), y)
    y = on_the_grid(deck, y) if deck.stiffener and not deck.endless else y
    place = f"x = {x - deck.origin:g}, y = {y:g} mm"
    if not 0 <= x <= deck.length:
        raise refusal(Code.OFF_DECK, f"the pillar is off the deck; give 0 to {deck.length:g} mm", f"{path}.x")
    if not 0 <= y <= deck.width:
        raise refusal(Code.OFF_DECK, f"the pillar is off the deck; give 0 to {deck.width:g} mm", f"{path}.y")
    held = [*supporting_sides(deck), *(deck.girders.supports if deck.girders and x in deck.supports else ())]
    if x in rigid_lines(deck) or any(abs(y - line) < LEAST_APART for line in held):
        message = f"the deck is held at {place} already; remove the pillar, or free that edge or girder"
        raise refusal(Code.CONFLICT, message, path)
    girders = girders_of(deck)
    if not any(girder.at == (y if girder.along else x) for girder in girders):
        nearest = min(girders, key=lambda girder: abs(girder.at - (y if girder.along else x)), default=None)
        remedy = "add girders"
        if nearest:
            line = f"y = {nearest.at:g}" if nearest.along else f"x = {nearest.at - deck.origin:g}"
            remedy = f"the nearest is the {nearest.name} at {line} mm"
        raise refusal(Code.NO_SUPPORT, f"the pillar at {place} stands under no girder; {remedy}", path)
    lines = [abs(x - line) for line in deck.supports] + [abs(y - line) for line, _ in deck.longitudinal_girders]
    if any(0 < distance < LEAST_APART for distance in lines):
        message = (
            f"the pillar at {place} misses a crossing of two girders by less than {LEAST_APART:g} mm; put it there"
        )
        raise refusal(Code.CONFLICT, message, path)
    return x, y


def _check_apart(pillar: Pillar, earlier: list[Pillar], path: str) -> None:
    if len(earlier) >= MOST_PILLARS:
        raise refusal(Code.TOO_LARGE, f"there are more than {MOST_PILLARS} pillars; check a part of the deck", path)
    for other in earlier:
        if math.dist(pillar[:2], other[:2]) < LEAST_APART:
            message = f"two pillars stand at x = {pillar.x:g}, y = {pillar.y:g} mm; remove one"
            raise refusal(Code.CONFLICT, message, path)
        if 0 < abs(pillar.x - other.x) < LEAST_APART:
            message = f"pillars stand at x = {other.x:g} and {pillar.x:g} mm, all but in line; give both the same x"
            raise refusal(Code.CONFLICT, message, f"{path}.x")
