"""The forces that bear on one web through the plate, each against its crippling resistance. In N and mm."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.section import web_depth, web_slope
from platecli.solvers import crippling
from platecli.solvers.beam.continuous import POINT_LOAD
from platecli.solvers.beam.lever_rule import LineLoads

# A spread load counts over this many web heights: the ratio of a web's patch and uniform buckling loads.
SPREAD_HEIGHTS = 3
_resistance = lru_cache(maxsize=256)(crippling.smallest)


class Bearing(NamedTuple):
    """A force on a web, the web's resistance to it, and whose formula gives that."""

    force: float
    resistance: float
    source: str

    @property
    def ratio(self) -> float:
        """Force over resistance."""
        return self.force / self.resistance


@lru_cache(maxsize=4)
def web_of(deck: Deck) -> crippling.Web:
    """One web of the deck's stiffeners, measured along its slope."""
    rib = deck.ribs
    return crippling.Web(
        thickness=rib.thickness,
        height=web_depth(rib) * web_slope(rib),
        yield_strength=rib.material.yield_strength,
        youngs_modulus=rib.material.youngs_modulus,
        plate_thickness=deck.thickness,
        plate_strength=deck.material.yield_strength,
        plate_width=rib.spacing / (2 if rib.closed else 1),
        span=max(deck.spans),
    )


def bearings(deck: Deck, tyres: LineLoads, spread: LineLoads) -> list[Bearing]:
    """What acts together on the checked spans: the worst run of tyres, and each spread load."""
    web = web_of(deck)
    spans = deck.checked_spans
    low = spans[0][0]
    high = spans[-1][1]
    prints = sorted(
        (*stretch, force) for stretch, force in tyres.items() if force and stretch[1] > low and stretch[0] < high
    )
    acting = [max(_runs(deck, web, prints), key=lambda run: run.ratio)] if prints else []
    for (start, end), force in spread.items():
        if force > 0 and end > low and start < high:
            length = min(end - start, SPREAD_HEIGHTS * web.height)
            acting.append(Bearing(force * length / (end - start), *_resistance(web, min(length, web.height))))
    return acting


def _runs(deck: Deck, web: crippling.Web, prints: list[tuple[float, float, float]]) -> Iterator[Bearing]:
    """Each print alone, and each run of prints that are closer together than the web is high.

    Of a run as long as a crawler's track, only a stretch counts, as of a spread load.
    """
    longest = max(SPREAD_HEIGHTS * web.height, POINT_LOAD * web.span)
    slope = web_slope(deck.ribs)
    for first, (start, end, _) in enumerate(prints):
        force = 0.0
        for next_start, next_end, next_force in prints[first:]:
            if next_start - end > web.height:
                break
            end = max(end, next_end)
            force += next_force
            resistance, source = _resistance(web, round(end - start, 6))
            yield Bearing(force * min(1.0, longest / (end - start)), resistance / slope, source)
