"""The part of a deck that is modelled round one field."""

import math
from typing import NamedTuple

from platecli.checks.roaming import Trial, on_field, outer_edges, patches_of
from platecli.core.deck import Deck, Edges, Interval
from platecli.core.loads import Placement, Scenario, clip_all
from platecli.core.names import Edge, InPlane
from platecli.solvers.shell.mesh import Problem

MARGIN_BAYS, MOST_WHOLE_BAYS = 3, 9


class Window(NamedTuple):
    problem: Problem
    x: float  # of its corner, on the deck
    y: float
    trial: Trial

    @property
    def placements(self) -> tuple[Placement, ...]:
        return self.trial.placements

    @property
    def force(self) -> float:
        """In kN, on the fields that are measured."""
        return sum(each.force for each in clip_all(self.problem.patches, self.problem.x, self.problem.y)) / 1000


def isolated(deck: Deck, scenario: Scenario, trial: Trial) -> Problem:
    """A field cut out of a built-up deck, pinned, and held but for the deck's side: good enough to rank positions."""
    field, outer = trial.field, outer_edges(deck, trial.field)
    inner = Edge.PINNED if all(edge is None or edge.supports for edge in outer) else Edge.CLAMPED
    plate = Deck((field.a,), field.b, deck.thickness, deck.material, Edges(*(edge or inner for edge in outer)))
    loose = outer[2] is not None, outer[3] is not None
    return Problem(plate, on_field(deck, scenario, trial), (0.0, field.a), (0.0, field.b), loose_sides=loose)


def _focus(deck: Deck, trial: Trial) -> Interval:
    """The field, with the neighbours that a tyre on it also reaches."""
    low, high = trial.field.y
    touching = [tyre for tyre in trial.tyres if tyre.clipped(trial.field.x, trial.field.y)]
    folds = sorted({0.0, *deck.web_lines, deck.width})
    reach = 2 * deck.ribs.spacing if deck.stiffener else 0.0
    start = max(min([low, *(tyre.y0 for tyre in touching)]), low - reach, 0.0)
    end = min(max([high, *(tyre.y1 for tyre in touching)]), high + reach, deck.width)
    return max(y for y in folds if y <= start + 1e-6), min(y for y in folds if y >= end - 1e-6)


def _across(deck: Deck, focus: Interval) -> Interval:
    """Three bays beyond the focus on each side. A web-core deck spans both ways, so it is kept whole."""
    if not deck.is_stiffened:
        return 0.0, deck.width
    bays = len(deck.stiffener_lines) + 1
    spacing = deck.width / bays
    first = math.floor(focus[0] / spacing + 1e-6) - MARGIN_BAYS
    last = math.ceil(focus[1] / spacing - 1e-6) + MARGIN_BAYS
    if deck.endless:
        return first * spacing, last * spacing
    if bays <= MOST_WHOLE_BAYS:
        return 0.0, deck.width
    return first * spacing if first > 0 else 0.0, last * spacing if last < bays else deck.width


def window_of(deck: Deck, scenario: Scenario, trial: Trial) -> Window:
    """With the span on either side. Each cut is pinned and free in the deck's plane, which only softens the field."""
    focus = _focus(deck, trial)
    (y0, y1), span = _across(deck, focus), deck.supports.index(trial.field.x[0])
    first, last = max(span - 1, 0), min(span + 2, len(deck.spans))
    x0, x1 = deck.supports[first], deck.supports[last]
    cut = (first > 0, last < len(deck.spans), deck.endless or y0 > 0, deck.endless or y1 < deck.width)
    edges = Edges(*(Edge.PINNED if is_cut else edge for edge, is_cut in zip(deck.edges, cut, strict=True)))
    if deck.stiffener is None and any(cut):  # a cut would lose the restraint of held ends, and a plate is cheap
        (first, last), (x0, x1), edges = (0, len(deck.spans)), (0.0, deck.length), deck.edges
    part = deck._replace(spans=deck.spans[first:last], width=y1 - y0, edges=edges, continuous=False, endless=False)
    if deck.stiffener is None:
        part = part._replace(in_plane=deck.in_plane or InPlane.HELD)
    folds = sorted({0.0, *part.web_lines, part.width})
    loaded = y0 + (folds[1] if cut[2] else 0.0), y0 + (folds[-2] if cut[3] else part.width)
    patches = clip_all(patches_of(deck, scenario, trial.placements), (x0, x1), loaded)
    low, high = (min(folds, key=lambda fold: abs(fold + y0 - y)) for y in focus)
    x = part.supports[span - first], part.supports[span - first + 1]
    moved = tuple(patch.moved(-x0, -y0) for patch in patches)
    return Window(Problem(part, moved, x, (low, high), scenario.global_stress), x0, y0, trial)
