"""The mesh of a joint: three stiffeners in the two spans beside a cross girder. In mm.

It has the deck scale's strips and splines, graded towards the ends of the girder's welds on the middle stiffener. Its y
is the whole deck's, and its x runs from the start of the first span.
"""

import math
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.framing import NEAR, Girder, height_at, supports_of
from platecli.core.openings import weld_end
from platecli.core.walls import Part, Wall, walls
from platecli.solvers.deck.mesh import DeckMesh, ShellMesh
from platecli.solvers.girder.collar import Collar
from platecli.solvers.girder.outline import Grading
from platecli.solvers.numerics.splines import Basis
from platecli.solvers.strip.element import Degree
from platecli.solvers.strip.mesh import build_mesh

_BEYOND = 1.5  # spacings from the middle stiffener, beyond which the next web is the edge of the mesh
_BEYOND_IN_A_CORE = 3.5
EXTRAPOLATED = (0.4, 5 / 3), (1.0, -2 / 3)  # thicknesses from a weld's toe, and the weight of the stress there


class Fineness(NamedTuple):
    """The polynomials of a joint, and how its elements grow away from a weld's end."""

    across: Degree
    along: int
    first: float  # the size of the first element, in thicknesses of the wall
    growth: float
    pieces: int  # along each arc of a cut-out


LEVELS = (
    Fineness(Degree(2, 4), 3, 0.7, 5.0, 2),
    Fineness(Degree(3, 5), 4, 1.0, 3.5, 2),
    Fineness(Degree(4, 6), 4, 0.6, 2.8, 3),
    Fineness(Degree(5, 7), 5, 0.5, 2.8, 4),
)


class Site(NamedTuple):
    """Where a stiffener's centre line crosses a girder."""

    x: float
    y: float


def web_thickness(deck: Deck) -> float:
    """The web's thickness of the cross girders. A rigid one counts as being as thick as the plate."""
    return deck.girders.profile.thickness if deck.girders else deck.thickness


def band_of(deck: Deck, y: float) -> Interval:
    """The two folds between which the joint of the stiffener at y is meshed."""
    reach = (_BEYOND_IN_A_CORE if deck.is_web_core else _BEYOND) * deck.ribs.spacing
    low = max((fold for fold in deck.folds if fold < y - reach), default=0.0)
    return low, min((fold for fold in deck.folds if fold > y + reach), default=deck.width)


def spans_beside(coarse: DeckMesh, x: float) -> Interval:
    """The lengths from a girder to the stations before and after it."""
    number = coarse.stations.index(x)
    return round(x - coarse.stations[number - 1], 6), round(coarse.stations[number + 1] - x, 6)


def _walls_in(deck: Deck, band: Interval) -> Iterator[Wall]:
    """The walls of a joint's model, without the stiffeners and the girders on its two cuts, which drive it."""
    low, high = band
    first, last = (-math.inf if low == 0 else low + NEAR), (math.inf if high == deck.width else high - NEAR)
    members = np.array([*deck.stiffener_lines, *(y for y, _ in deck.longitudinal_girders)])
    for wall in walls(deck):
        y = wall.at(0.5)[0]
        is_face = wall.part in (Part.PLATE, Part.BOTTOM)
        if first < (y if is_face else members[abs(members - wall.start[0]).argmin()]) < last:
            yield wall


def likeness(coarse: DeckMesh, site: Site) -> Hashable:
    """What two joints share if one model serves for both."""
    deck = coarse.deck
    low, high = band_of(deck, site.y)

    def near(y: float) -> float:
        return round(y - site.y, 4)

    girder = deck.girders and Girder(False, site.x, deck.girders)
    return (
        spans_beside(coarse, site.x),
        (low == 0 and deck.edges.y0, high == deck.width and deck.edges.y1),
        tuple((near(wall.start[0]), near(wall.end[0]), *wall[3:]) for wall in _walls_in(deck, (low, high))),
        tuple(near(y) for y in coarse.lines if low < y < high),
        tuple((near(y), strake[1:]) for strake in deck.strakes for y in strake.y if low < y < high),
        tuple(near(support.y) for support in supports_of(deck) if support.x == site.x and low <= support.y <= high),
        girder and tuple(round(height_at(deck, girder, y), 4) for y in (low, site.y, high)),
    )


def _growing(first: float, growth: float, length: float) -> list[float]:
    """Distances from a weld's end, up to about half of a length."""
    distances = first * growth ** np.arange(12)
    return [float(distance) for distance in distances if distance < 0.45 * length]


@lru_cache(maxsize=8)
def _across_a_girder(spans: Interval, first: float, growth: float, degree: int) -> tuple[Basis, int]:
    """Splines whose slope is continuous at the girder; and the number of the one that is 1 there.

    The next one has a unit slope there. All others have neither a value nor a slope.
    """
    before, after = spans
    knots = [
        0.0,
        *(before - distance for distance in _growing(first, growth, before)[::-1]),
        before,
        *(before + distance for distance in _growing(first, growth, after)),
        before + after,
    ]
    plain = Basis(np.array(knots), degree, [before] * (degree - 2))
    at_girder = np.array([plain(np.array([before]), derivative)[0] for derivative in (0, 1)])
    pair = np.flatnonzero(abs(at_girder[0]) > 1e-9)
    mixing = np.eye(plain.size)
    mixing[np.ix_(pair, pair)] = np.linalg.inv(at_girder[:, pair])
    return Basis(plain.knots, degree, [before] * (degree - 2), mixing), int(pair[0])


class JointMesh(ShellMesh):
    """`on_girder` is the number of the spline that is 1 at the girder, and `grading` that of the girder's web."""

    def __init__(self, coarse: DeckMesh, site: Site, fineness: Fineness, surfacing: float) -> None:
        self.deck = deck = coarse.deck
        self.site = site
        self.band = band_of(deck, site.y)
        self.spans = spans_beside(coarse, site.x)
        self._fineness = fineness
        self._collar_width = Collar(deck, deck.cutout).width if deck.cutout else 0.0
        in_collar = _growing(fineness.first * deck.ribs.thickness, fineness.growth, 1.5 * self._collar_width)
        layers = (0.0, *(distance / self._collar_width for distance in in_collar), 1.0)
        self.grading = Grading((0.0, 0.25, 1.0), fineness.pieces, site.y, layers)
        graded = {wall: self._marks(wall) for wall in _walls_in(deck, self.band)}
        section = build_mesh(deck, math.inf, coarse.lines, fineness.across, surfacing, graded)
        first = fineness.first * min(deck.thickness, web_thickness(deck) / 2)
        splines, self.on_girder = _across_a_girder(self.spans, first, fineness.growth, fineness.along)
        super().__init__(deck, section, splines)

    def _marks(self, wall: Wall) -> list[float]:
        """The distances from a wall's start at which it has further edges."""
        deck = self.deck
        _, _, first, growth, _ = self._fineness
        marks: list[float] = []
        if wall.of_girder:
            return marks
        reach = deck.ribs.top_width / 2 + NEAR
        steps = _growing(first * wall.thickness, growth, wall.width)[:2]
        if wall.part is Part.PLATE and not deck.girders:  # it is read at these distances from the toe
            steps = [deck.ribs.thickness / 2 + distance * wall.thickness for distance, _ in EXTRAPOLATED]
            steps += _growing(growth * steps[-1], growth, wall.width)[:1]
        if wall.part is Part.WEB and deck.cutout and abs(wall.start[0] - self.site.y) < reach:
            end = weld_end(deck) / wall.end[1] * wall.width
            marks += [end - r * self._collar_width for r in self.grading.layers]
            marks += [end + step for step in _growing(first * wall.thickness, growth, 1.5 * (wall.width - end))]
            return marks + _growing(2 * first * wall.thickness, growth, end - self._collar_width)[:1]
        if abs(wall.start[0] - self.site.y) < reach:
            marks += steps
        if abs(wall.end[0] - self.site.y) < reach:
            marks += [wall.width - step for step in steps]
        return marks
