"""The strip models of a case, which its scenarios share."""

from functools import lru_cache

from platecli.checks.fields import fields
from platecli.core.deck import Deck
from platecli.core.model import Case
from platecli.core.names import Edge, LoadType
from platecli.core.walls import Part, Wall
from platecli.solvers.strip.model import Resolution, StripModel

SEARCH_LEVEL, FINEST_LEVEL = 1, 4
# Stresses at a fold on a knife-edge girder grow without bound as the model is refined, so they are read beside it.
GIRDER_CLEARANCE = 15.0
_AS_IF_ENDLESS = 100  # spans: the width of a plate between two lines of symmetry


def clearance(deck: Deck) -> float:
    return min(max(GIRDER_CLEARANCE, deck.thickness), min(deck.spans) / 20)


def side_margin(deck: Deck) -> float:
    """How much of each side of an endless deck is left unread, as those sides are not real."""
    return 1.5 * deck.ribs.spacing if deck.endless else -1.0


def whole_wall(deck: Deck, wall: Wall) -> Wall:
    """The wall as it buckles: a line of symmetry does not hold a plate, and a pinned side lets it turn."""
    if wall.part is not Part.PLATE or deck.is_web_core:
        return wall
    sides = [deck.edges.y0] * (wall.start[0] == 0) + [deck.edges.y1] * (wall.end[0] == deck.width)
    mirrors = sides.count(Edge.SYMMETRIC)
    if mirrors:
        width = 2 * wall.width if mirrors == 1 else _AS_IF_ENDLESS * max(deck.spans)
        return wall._replace(end=(wall.start[0] + width, 0.0), free=(any(wall.free), any(wall.free)))
    return wall._replace(springs=(0.0, 0.0)) if Edge.PINNED in sides else wall


def resolution_of(case: Case) -> Resolution:
    deck, loads = case.deck, [load for scenario in case.scenarios for load in scenario.loads]
    prints = [tyre for load in loads for layout in load.layouts for tyre in layout.tyres]
    prints += [patch for load in loads if load.type is not LoadType.LINE for patch in load.patches]
    widest_field = max(field.b for field in fields(deck))
    finest = min(min(deck.spans) / 2, 1.5 * widest_field, *(min(each.length, each.width) for each in prints))
    lines = {patch.y for load in loads if load.type is LoadType.LINE for patch in load.patches}
    return Resolution(round(finest, 6), tuple(sorted(lines)))


def model_of(case: Case, level: int) -> StripModel:
    return _model(case.deck, resolution_of(case)._replace(level=level))


@lru_cache(maxsize=3)
def _model(deck: Deck, resolution: Resolution) -> StripModel:
    return StripModel(deck, resolution)
