"""A band of elements along the free edge of a cut-out. In mm, with y from the rib's centre line.

Its outer edge is a polygon, to which the rest of the web joins. Across the band, r runs from 0 on the free edge to 1.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from platecli.core.deck import Cutout, Deck
from platecli.core.openings import FreeEdge, room_beside_ribs
from platecli.solvers.numerics.arrays import Array

_WIDTH = 1.5  # clearances, if there is room
_SHARE_OF_ROOM = 0.6
_SHORT = 0.2  # clearances: a shorter straight part has no element of its own


class Collar:
    """`marks` are the s between its elements, from the wall to where the edge runs level.

    Each side of the polygon has `pieces` elements beside an arc, and half as many beside the straight part.
    """

    def __init__(self, deck: Deck, cutout: Cutout, pieces: int = 1) -> None:
        assert deck.girders is not None
        self.edge = edge = FreeEdge.of(deck, cutout)
        profile = deck.girders.profile
        lowest = deck.thickness / 2 + (deck.girders.tip_height or profile.height) - profile.flange_thickness / 2
        room = min(edge.start[1], lowest - edge.depth, room_beside_ribs(deck) - edge.half_width)
        self.width = min(_WIDTH * edge.radius, _SHARE_OF_ROOM * room)
        upper, beside_wall, lower = edge.marks
        if beside_wall - upper < _SHORT * edge.radius:
            upper = beside_wall = (upper + beside_wall) / 2
        self.root = beside_wall
        longest = 2 * edge.radius * math.acos(edge.radius / (edge.radius + _SHARE_OF_ROOM * self.width))
        corners, marks = [0.0], [0.0]
        for start, end, is_arc in ((0.0, upper, True), (upper, beside_wall, False), (beside_wall, lower, True)):
            sides = math.ceil((end - start) / longest) if is_arc else int(end > start)
            each = math.ceil(pieces / sides) if is_arc else math.ceil(pieces / 2)
            corners += np.linspace(start, end, sides + 1)[1:].tolist()
            marks += np.linspace(start, end, sides * each + 1)[1:].tolist()
        self.marks = marks
        self._corners = corners, np.array([edge.at(s, self.width) for s in corners])

    def at(self, s: float, r: float) -> Array:
        """y and z of a point."""
        lengths, points = self._corners
        outer = [np.interp(s, lengths, coordinates) for coordinates in points.T]
        return np.asarray((1 - r) * np.array(self.edge.at(s)) + r * np.array(outer))

    def shapes(self, layers: Sequence[float]) -> Array:
        """The elements' shapes [along the edge, layer, 3 x 3 points, y or z]. Each one's first row is the inner one."""
        along = [(start, (start + end) / 2, end) for start, end in pairwise(self.marks)]
        inner, outer = (np.array([[self.at(s, r) for s in points] for points in along]) for r in (0.0, 1.0))
        across = np.array([(start, (start + end) / 2, end) for start, end in pairwise(layers)])[:, :, None, None]
        return np.asarray(inner[:, None, None] + across * (outer - inner)[:, None, None])
