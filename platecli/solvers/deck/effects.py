"""What the girders' bending adds to the plate and the stiffeners, read on a coarse grid of places. In mm and MPa.

Each reading is that on the real supports, less that on rigid girders. The places lie on each cross girder and in the
middle of each span, at some of the stiffeners.
"""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.framing import girder_bays, is_checked
from platecli.core.walls import stiffener_walls
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.numerics.arrays import Indices, Sparse, gauss
from platecli.solvers.strip.element import BY, COMPONENTS, DEFLECTION, SX, SY, TXY

_STEPS_IN_A_BAY = 6
_BESIDE = 1e-4


class Effect(Enum):
    ALONG = auto()  # the plate's membrane stresses, in the middle of the field beside the stiffener
    ACROSS = auto()  # between two girders, its mean over the span
    SHEAR = auto()
    FOOT = auto()  # the stress along the stiffener, at its foot
    AXIAL = auto()  # and its mean over the stiffener and its plating
    DISTORTION = auto()  # the bending at the top of a closed rib's wall
    DEFLECTION = auto()


def effects_of(deck: Deck) -> list[Effect]:
    """Only a longitudinal girder stretches the stiffeners and shears the plate between two cross girders."""
    effects = [Effect.ACROSS, Effect.FOOT, Effect.DEFLECTION]
    if deck.longitudinal_girders:
        effects += [Effect.ALONG, Effect.SHEAR, Effect.AXIAL]
    if deck.ribs.closed or deck.is_web_core:
        effects.append(Effect.DISTORTION)
    return effects


def sampled_lines(deck: Deck) -> list[float]:
    """y of the stiffeners on each side of every support and butt, and of about five more in each bay."""
    lines = np.array(deck.stiffener_lines)
    marks = {y for band in (*girder_bays(deck), *(strake.y for strake in deck.strakes)) for y in band}
    kept = [line for y in marks for line in (*lines[lines < y - 1][-1:], *lines[lines > y + 1][:1])]
    evenly = (y for bay in girder_bays(deck) for y in np.linspace(*bay, _STEPS_IN_A_BAY + 1))
    kept += [line for y in evenly for line in lines[abs(lines - y) < abs(lines - y).min() + 1e-6]]
    return sorted(set(map(float, kept)))


class Places:
    """The grid `xs` by `ys` in the checked spans. Every second x is a station of the mesh, from the first."""

    def __init__(self, mesh: DeckMesh) -> None:
        deck = mesh.deck
        self._mesh = mesh
        stations = [x for x in mesh.stations if is_checked(deck, x)]
        self.xs = np.interp(np.arange(2 * len(stations) - 1) / 2, np.arange(len(stations)), stations)
        self.ys = np.array(sampled_lines(deck))
        self.field_ys = np.array([sum(self._field_beside(y)) / 2 for y in self.ys])
        self.effects = effects_of(deck)
        self.rows = stacked(map(self._rows, self.effects))

    def numbers(self, effect: Effect) -> Indices:
        """The numbers of an effect's rows: [x, y]."""
        count = len(self.xs) * len(self.ys)
        return self.effects.index(effect) * count + np.arange(count).reshape(len(self.xs), -1)

    def _rows(self, effect: Effect) -> Sparse:
        mesh = self._mesh
        sides = (np.clip(self.xs + side, 0.0, mesh.deck.length) for side in (-_BESIDE, _BESIDE))
        along = np.mean([mesh.derivatives(x) for x in sides], axis=0)
        if effect is Effect.ACROSS:
            points, weights = gauss(mesh.fineness.along)
            for number, (start, end) in enumerate(pairwise(self.xs[::2])):
                along[:, 2 * number + 1] = weights / 2 @ mesh.derivatives(start + (end - start) * (points + 1) / 2)
        along[abs(along) < 1e-6 * abs(along).max(axis=(1, 2), keepdims=True)] = 0.0
        return mesh.rows(along, [self._across(effect, y) for y in self.ys.tolist()])

    def _field_beside(self, y: float) -> tuple[float, float]:
        """The one towards the nearer support or side, where the girders stress the plate more."""
        deck = self._mesh.deck
        half = deck.ribs.top_width / 2
        nearest = min((end for bay in girder_bays(deck) for end in bay), key=lambda end: abs(end - y))
        beside = y + (half + 1.0) * (1 if nearest > y or y == 0 else -1)
        return next(field for field in pairwise(deck.folds) if beside < field[1] or field[1] == deck.width)

    def _at(self, point: tuple[float, float], direction: tuple[float, float], component: int) -> Sparse:
        strip, xi = self._mesh.strip_at(point, direction)
        return self._mesh.across_rows(strip, np.array([xi]), np.eye(COMPONENTS)[:, [component]])

    def _across(self, effect: Effect, y: float) -> Sparse:
        web = next(stiffener_walls(self._mesh.deck, y))
        down = (web.end[0] - web.start[0]) / web.width, web.end[1] / web.width
        match effect:
            case Effect.FOOT:
                return self._at(web.end, down, SX)
            case Effect.DEFLECTION:
                return self._at(web.start, down, DEFLECTION)
            case Effect.DISTORTION:
                return self._at(web.start, down, BY)
            case Effect.AXIAL:
                means = list(self._means_along(y))
                whole_area = sum(area for _, area in means)
                first, *others = (row * (area / whole_area) for row, area in means)
                return sparse.csr_array(sum(others, first))
        component = {Effect.ALONG: SX, Effect.ACROSS: SY, Effect.SHEAR: TXY}[effect]
        return self._at((sum(self._field_beside(y)) / 2, 0.0), (1.0, 0.0), component)

    def _means_along(self, y: float) -> Iterator[tuple[Sparse, float]]:
        """The mean stress along each wall of the stiffener at y and along its plating, and that wall's area."""
        deck = self._mesh.deck
        for wall in stiffener_walls(deck, y):
            direction = np.subtract(wall.end, wall.start) / wall.width
            yield self._at(wall.at(0.5), (direction[0], direction[1]), SX), wall.width * wall.thickness
        for side in (-1, 1):
            middle = min(max(y + side * deck.ribs.spacing / 4, 0.0), deck.width)
            thickness = deck.plate_between(middle - 1, middle + 1).thickness
            yield self._at((middle, 0.0), (1.0, 0.0), SX), thickness * deck.ribs.spacing / 2
