"""The strip models of a case, which its scenarios share."""

from functools import lru_cache

from platecli.checks.fields import fields
from platecli.core.deck import Deck
from platecli.core.model import Case
from platecli.core.names import LoadType
from platecli.solvers.strip.model import Resolution, StripModel

SEARCH_LEVEL, FINEST_LEVEL = 1, 4
# Stresses at a fold on a knife-edge girder grow without bound as the model is refined, so they are read beside it.
GIRDER_CLEARANCE = 15.0


def clearance(deck: Deck) -> float:
    return min(max(GIRDER_CLEARANCE, deck.thickness), min(deck.spans) / 20)


def side_margin(deck: Deck) -> float:
    """How much of each side of an endless deck is left unread, as those sides are not real."""
    return 1.5 * deck.ribs.spacing if deck.endless else -1.0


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
