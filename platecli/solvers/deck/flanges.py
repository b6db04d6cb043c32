"""The girders' flanges as a model for fatigue: their stress for very many positions of a load. In N, mm and MPa.

A gauge on the cross girders has a y, and its stations are the girders. One on a longitudinal girder has that girder's.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.errors import TooLargeError
from platecli.core.framing import girder_bays
from platecli.solvers.deck.effects import sampled_lines
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.deck.stations import FLANGE_STRESS, along_girder, checked_girders
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.histories import Loads, Passage
from platecli.solvers.strip.influence import Gauge
from platecli.solvers.strip.levels import SEARCH_LEVEL

_MOST_LINES = 60  # of gauges across the deck


def flange_gauges(deck: Deck, *, along: bool) -> list[Gauge]:
    """On each longitudinal girder; or on the cross girders under each stiffener, each support, and between those."""
    if along:
        lines = [y for y, _ in deck.longitudinal_girders]
    else:
        marks = deck.stiffener_lines if 2 * deck.bay_count <= _MOST_LINES else sampled_lines(deck)
        lines = sorted({*marks, *(y for bay in girder_bays(deck) for y in bay)})
        lines = sorted({*lines, *((left + right) / 2 for left, right in pairwise(lines))})
    return [Gauge(0, 0.0, 0.0, not along, y) for y in lines]


class FlangeLevels(NamedTuple):
    """The ever finer models, numbered as the strips' are."""

    deck: Deck

    def model(self, level: int = SEARCH_LEVEL) -> "Flanges":
        whole = whole_deck(self.deck)
        if level - SEARCH_LEVEL not in whole.levels:
            raise TooLargeError("the deck scale has no finer model")
        return Flanges(whole.model(level - SEARCH_LEVEL))

    def under(self, surfacing: float) -> "FlangeLevels":
        """A loose surfacing does nothing for a girder."""
        return self


class Flanges(NamedTuple):
    """The flanges in one model of the deck scale."""

    model: DeckModel

    @property
    def deck(self) -> Deck:
        return self.model.deck

    @property
    def travel(self) -> Interval:
        return 0.0, self.deck.length

    def passage(self, loads: Loads, xs: Array, ys: Array) -> Passage:
        return partial(self._stresses, loads, xs, ys)

    def _stresses(self, loads: Loads, xs: Array, ys: Array, gauges: Sequence[Gauge], stations: Array) -> list[Array]:
        """Each load's stresses [gauge, station, x, y]. The gauges lie all on cross girders, or all on the others."""
        along = not gauges[0].across
        lines = np.array([gauge.y for gauge in gauges])
        places, on_each = (lines, stations) if along else (stations, lines)
        parallel = [girder for girder in checked_girders(self.deck) if girder.along is along]
        girders = [min(parallel, key=lambda girder: abs(girder.at - at)) for at in places]
        rows = stacked(along_girder(self.model, girder, on_each)[1].flange_stress for girder in girders)
        surfaces = self.model.influence(rows)
        shape = len(xs), len(ys), len(places), len(on_each)
        order = (2, 3, 0, 1) if along else (3, 2, 0, 1)
        stresses = [surfaces.on_grid(load, xs, ys).reshape(shape) for load in loads]
        for number, girder in enumerate(girders if along else ()):
            in_span = whole_deck(self.deck).in_span(girder)
            for of_load, load in zip(stresses, loads, strict=True):
                of_load[:, :, number] += in_span.on_grid(stations, load, xs, ys)[..., FLANGE_STRESS]
        return [of_load.transpose(order) for of_load in stresses]
