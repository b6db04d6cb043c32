"""The joints as a model for fatigue: their hot spots for very many positions of a load. In N, mm and MPa.

A gauge is one hot spot of one stiffener, and its stations are the cross girders.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.names import Detail
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.joint.hot_spots import Kind, hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import JointScale, joint_scale
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.histories import Loads, Passage
from platecli.solvers.strip.levels import SEARCH_LEVEL
from platecli.solvers.strip.windows import Window

KINDS = {
    Detail.PLATE_AT_GIRDER: (Kind.PLATE,),
    Detail.STIFFENER_AT_GIRDER: (Kind.WALL_ACROSS, Kind.WALL_ALONG, Kind.WEB_TOE, Kind.FOOT),
    Detail.CUTOUT_EDGE: (Kind.FREE_EDGE,),
}


class JointGauge(NamedTuple):
    rib: float  # y of the stiffener
    spot: int
    y: float
    across: bool  # it does not read a stress along the deck


def gauge_at(deck: Deck, rib: float, number: int) -> JointGauge:
    """The gauge of the hot spot with this number."""
    spot = hot_spots(deck)[number]
    return JointGauge(rib, number, rib + spot.point[0], not spot.is_along)


def leading_gauges(deck: Deck, ribs: Sequence[float], detail: Detail) -> list[JointGauge]:
    """Those of a detail from which a search starts."""
    spots = [number for number, spot in enumerate(hot_spots(deck)) if spot.kind in KINDS[detail] and spot.leads]
    return [gauge_at(deck, rib, number) for rib in ribs for number in spots]


def group_of(deck: Deck, gauge: JointGauge) -> list[JointGauge]:
    """The gauge and those beside it."""
    spots = hot_spots(deck)
    group = spots[gauge.spot].group
    return [gauge_at(deck, gauge.rib, number) for number, spot in enumerate(spots) if spot.group == group]


class JointLevels(NamedTuple):
    """The ever finer models of the joints in one window, numbered as the strips' are."""

    window: Window
    surfacing: float

    @property
    def deck(self) -> Deck:
        return self.window.view

    def model(self, level: int = SEARCH_LEVEL) -> "Joints":
        scale = joint_scale(whole_deck(self.window.whole, self.surfacing), level - SEARCH_LEVEL)
        return Joints(scale, self.deck, self.window.travel)

    def under(self, surfacing: float) -> "JointLevels":
        return self._replace(surfacing=surfacing)


class Joints(NamedTuple):
    """The joints of one window, on one level of the joint scale."""

    scale: JointScale
    deck: Deck
    travel: Interval

    def passage(self, loads: Loads, xs: Array, ys: Array) -> Passage:
        return partial(self._stresses, loads, xs, ys)

    def _stresses(
        self,
        loads: Loads,
        xs: Array,
        ys: Array,
        gauges: Sequence[JointGauge],
        stations: Array,
    ) -> list[Array]:
        """The stresses for each load: [gauge, station, x, y]."""
        ribs, spots = (np.array(column) for column in zip(*(gauge[:2] for gauge in gauges), strict=True))
        joints = [
            (np.flatnonzero(ribs == y), number, Site(x, y))
            for y in np.unique(ribs).tolist()
            for number, x in enumerate(stations.tolist())
        ]
        every = self.scale.surfaces([(site, spots[spot]) for spot, _, site in joints])
        stresses = np.empty((len(loads), len(gauges), len(stations), len(xs), len(ys)))
        for (spot, station, _), surfaces in zip(joints, every, strict=True):
            for of_load, load in zip(stresses, loads, strict=True):
                of_load[spot, station] = surfaces.on_grid(load, xs, ys).transpose(2, 0, 1)
        return list(stresses)
