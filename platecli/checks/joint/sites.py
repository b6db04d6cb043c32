"""Which joints a window of the deck checks."""

from platecli.core.deck import Deck
from platecli.core.framing import is_checked
from platecli.solvers.strip.levels import side_margin


def checked_ribs(deck: Deck) -> list[float]:
    """y of the stiffeners that have any plating in the checked bands."""
    margin = side_margin(deck)
    reach = deck.ribs.spacing / 4
    inside = (y for y in deck.stiffener_lines if margin < y < deck.width - margin)
    return [y for y in inside if deck.is_checked_at(y - reach) or deck.is_checked_at(y + reach)]


def checked_girders(deck: Deck) -> list[float]:
    """x of the cross girders that stand between two spans, of which one is checked."""
    return [x for x in deck.supports[1:-1] if is_checked(deck, x)]
