"""The plate that is analysed for a field, with the loads at one position."""

from typing import NamedTuple

from platecli.checks.roaming import Trial, outer_edges, patches_of
from platecli.core.deck import Deck, Edges, PlasticMoment
from platecli.core.loads import Scenario, clip_all
from platecli.core.names import Edge
from platecli.solvers.limit.slab import Slab
from platecli.solvers.yield_line import plastic_moment


class Cut(NamedTuple):
    slab: Slab
    x: float  # of its corner, as the user measures
    y: float

    @property
    def force(self) -> float:
        """In kN."""
        return sum(each.force for each in self.slab.patches) / 1000


def _moment(deck: Deck) -> PlasticMoment:
    return deck.plastic_moment or PlasticMoment(*[plastic_moment(deck.material.yield_strength, deck.thickness)] * 4)


def cut_of(deck: Deck, scenario: Scenario, trial: Trial) -> Cut:
    """A plate on its own is taken whole, with the loads on its checked spans."""
    if deck.stiffener:
        return _field(deck, scenario, trial)
    checked = deck.checked_spans[0][0], deck.checked_spans[-1][1]
    patches = clip_all(patches_of(deck, scenario, trial.placements), checked, (0.0, deck.width))
    details = deck.zones, deck.columns, deck.supports[1:-1]
    return Cut(
        Slab(deck.length, deck.width, deck.edges, _moment(deck), patches, not deck.is_slab, *details), -deck.origin, 0.0
    )


def _field(deck: Deck, scenario: Scenario, trial: Trial) -> Cut:
    """Pinned on its ribs and girders. A field with a free edge overhangs, so it comes with the next one behind it."""
    outer = outer_edges(deck, trial.field)
    extents, inner = [], []
    for own, lines, (first, last) in (
        (trial.field.x, deck.supports, outer[:2]),
        (trial.field.y, (0.0, *deck.web_lines, deck.width), outer[2:]),
    ):
        low = max((at for at in lines if at < own[0] - 1e-6 and last is Edge.FREE), default=own[0])
        high = min((at for at in lines if at > own[1] + 1e-6 and first is Edge.FREE), default=own[1])
        extents.append((low, high))
        inner.append(tuple(at - low for at in own if low < at < high))
    x, y = extents
    edges = [edge or Edge.PINNED for edge in outer_edges(deck, trial.field._replace(x=x, y=y))]
    patches = tuple(each.moved(-x[0], -y[0]) for each in clip_all(patches_of(deck, scenario, trial.placements), x, y))
    pinned = Edges(*(Edge.PINNED if edge.supports else edge for edge in edges))
    slab = Slab(x[1] - x[0], y[1] - y[0], pinned, _moment(deck), patches, True, girders=inner[0], ribs=inner[1])
    return Cut(slab, x[0] - deck.origin, y[0])
