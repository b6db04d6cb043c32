"""How finely the strips model a deck, and where they may be read. Lengths are in mm."""

from collections.abc import Iterable

from platecli.core.deck import Deck
from platecli.core.fields import fields
from platecli.core.loads import Scenario
from platecli.core.names import LoadType
from platecli.solvers.strip.model import Resolution

SCAN_LEVEL = 0  # for the many positions of a moving load
SEARCH_LEVEL = 1
REFINING = range(SEARCH_LEVEL, 5)
# Stresses at a fold on a knife-edge girder grow without bound as the model is refined, so they are read beside it.
GIRDER_CLEARANCE = 15.0


def clearance(deck: Deck) -> float:
    """How far from a girder's line stresses are read."""
    return min(max(GIRDER_CLEARANCE, deck.thickness), min(deck.spans) / 20)


def joint_radius(deck: Deck, *, at_foot: bool = False) -> float:
    """How far round an end of a girder's weld the strips leave the stress to the joint scale; 0 if it has no end.

    The weld ends at the top of a hollow. At a rib's foot or its cut-out, only a girder that bends strains the end.
    """
    if not (deck.has_hollows or deck.cutout) or len(deck.spans) == 1:
        return 0.0
    if not at_foot:
        return 2 * clearance(deck)
    return 4 * clearance(deck) if deck.girders else 0.0


def side_margin(deck: Deck) -> float:
    """How much of each side of an endless deck is left unread, as those sides are not real."""
    return 1.5 * deck.ribs.spacing if deck.endless else -1.0


def resolution_of(deck: Deck, scenarios: Iterable[Scenario]) -> Resolution:
    """Fine enough for all the loads of a case, so that its scenarios share their models.

    It resolves the smallest print, and has a strip's edge under each line load.
    """
    loads = [load for scenario in scenarios for load in scenario.loads]
    vehicles = [vehicle for load in loads for vehicle in load.lorries or [load]]
    prints = [tyre for vehicle in vehicles for layout in vehicle.layouts for tyre in layout.tyres]
    prints += [patch for load in loads if load.type is not LoadType.LINE for patch in load.patches]
    widest_field = max(field.b for field in fields(deck))
    finest = min(min(deck.spans) / 2, 1.5 * widest_field, *(min(patch.length, patch.width) for patch in prints))
    lines = {patch.y for load in loads if load.type is LoadType.LINE for patch in load.patches}
    return Resolution(round(finest, 6), tuple(sorted(lines)))
