"""The positions on a web-core panel for which Klostermann's hand methods are made."""

from collections.abc import Iterator

from platecli.core.deck import Deck
from platecli.core.loads import Load, Placement, clamp
from platecli.core.names import Edge
from platecli.placement.arrangement import Arrangement, Mover
from platecli.placement.search import Candidates

ON_THE_WEB = 0.05  # of the spacing


def mid_panel(deck: Deck, mover: Mover, others: Arrangement) -> Candidates:
    """The heaviest tyre near the panel's middle: over a web, and between two. Among others, also further off."""
    tyre = max(mover.tyres, key=lambda tyre: tyre.force)
    spacing = deck.ribs.spacing
    web = round((deck.width / 2 + tyre.y) / spacing) * spacing
    stations = [deck.length / 2] + ([deck.length / 4, 0.0] if others else [])
    offsets = [mover.within_range(x - tyre.x, y - tyre.y) for x in stations for y in (web, web + spacing / 2)]
    return Candidates(offsets + [(x, y) for x in mover.x for y in mover.y if others], (0.0, 0.0))


def over_webs(deck: Deck, wheel: Load) -> Iterator[tuple[Placement, int]]:
    """A single wheel whole on the panel, over the web nearest the middle or one next to a pinned side; and that web."""
    spacing = deck.ribs.spacing
    bays = len(deck.web_lines) - 1
    central = round(clamp(deck.width / 2, wheel.y) / spacing)
    webs = [central] if 2 <= central <= bays - 2 else []
    webs += [web for web, side in ((1, deck.edges.y0), (bays - 1, deck.edges.y1)) if side is Edge.PINNED and bays > 2]
    for layout in wheel.layouts:
        for web in webs:
            at = Placement(wheel, layout, clamp(deck.length / 2, wheel.x), clamp(web * spacing, wheel.y))
            tyre = at.tyres[0]
            whole = tyre.x0 >= 0 and tyre.x1 <= deck.length and tyre.y0 >= 0 and tyre.y1 <= deck.width
            if whole and abs(at.y - web * spacing) <= ON_THE_WEB * spacing and tyre.width <= 4 * spacing:
                yield at, web
