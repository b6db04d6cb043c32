"""Where Klostermann's methods apply, and where he fitted them."""

from platecli.checks.job import Job
from platecli.core.deck import Deck
from platecli.core.loads import Placement, parked
from platecli.core.names import Edge
from platecli.placement.on_panel import over_webs


def is_strip(deck: Deck) -> bool:
    """Whether the deck spans across its webs alone."""
    return len(deck.spans) == 1 and not any(edge.supports for edge in deck.edges[:2])


def why_not_homogenised(job: Job) -> str | None:
    if not any(job.deck.welds):
        return "needs a core that carries shear, and with both welds hinged it is a mechanism"
    if job.deck.has_girders or job.deck.strakes:
        return "needs one thickness of plate, and no girders"
    if sum(load.moves for load in job.scenario.vehicles) > 1 or any(load.stow for load in job.scenario.loads):
        return "takes one moving load"
    return "needs a single span" if len(job.deck.spans) > 1 else None


def why_not_frame(job: Job) -> str | None:
    deck = job.deck
    scenario = job.scenario
    if reason := why_not_homogenised(job):
        return reason
    if is_strip(deck):
        prints = [*scenario.patches, *(tyre for load in scenario.vehicles for tyre in parked(load).tyres)]
        even = all(part.x0 <= 1e-6 and part.x1 >= deck.length - 1e-6 for part in prints)
        fixed = not any(load.moves or load.lane for load in scenario.vehicles)
        if any(scenario.global_stress):
            return "cannot allow for global stress on a strip"
        return None if even and fixed else "needs fixed loads that cover a strip's whole length"
    if len(scenario.loads) > 1 or not scenario.vehicles or len(scenario.vehicles[0].layouts[0].tyres) > 1:
        return "takes one single wheel on a panel"
    if not any(over_webs(deck, scenario.vehicles[0])):
        return "needs the wheel whole on the panel, over an inner web with two bays beside it or next to a pinned side"
    if deck.edges[:2] != (Edge.PINNED, Edge.PINNED) and job.case.frame_spring is None:
        return "needs pinned ends to calibrate its spring, or analysis.frame_spring"
    return None


def outside_the_fit(job: Job, at: Placement, *, at_edge: bool) -> list[str]:
    """What differs from the panels of chapter 8."""
    deck = job.deck
    rib = deck.ribs
    tyre = at.tyres[0]
    inside = {
        "thicknesses 14/6/6": (deck.thickness, rib.thickness, rib.flange_thickness) == (14, 6, 6),
        "spacing 200 to 300": 200 <= rib.spacing <= 300,
        "core height 200 to 280": 200 <= rib.height <= 280,
        "length 3000 to 6000": 3000 <= deck.length <= 6000,
        "length at most twice the width": deck.length <= 2 * deck.width,
        "a 400 x 400 print": abs(tyre.length - 400) + abs(tyre.width - 400) < 1,
        "rigid welds": min(deck.welds) == float("inf"),
        "pinned ends, pinned or free sides": set(deck.edges[:2]) == {Edge.PINNED}
        and set(deck.edges) <= {Edge.PINNED, Edge.FREE},
        "the wheel at mid-span": abs(at.x - deck.length / 2) <= deck.length / 20,
        "the wheel at mid-width or the edge": at_edge or abs(at.y - deck.width / 2) <= rib.spacing,
    }
    return [name for name, holds in inside.items() if not holds]
