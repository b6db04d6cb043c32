"""The resolved structure, in N and mm and net of corrosion. x runs from the first support of the first span."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

from platecli.core.names import Edge, InPlane, PillarShape, Shape, Unstated

Interval = tuple[float, float]
GRAVITY = 9.80665
MOST_FIELDS = 5000  # spans times stiffener spacings, of a deck on girders that bend
LEAST_FILLET = 3.0  # mm: the least usual throats, which are unconfirmed
LEAST_STAKE = 1.0
_SLIVER = 1e-3  # mm


class Material(NamedTuple):
    yield_strength: float
    youngs_modulus: float
    poisson: float = 0.3
    hardening_modulus: float = 0.0
    density: float | None = None  # kg/m3
    grade: str | None = None
    is_welded: bool = False  # the yield strength is that of the heat-affected zones
    tensile_strength: float | None = None
    is_tempered: bool = False  # of aluminium: it has buckling class A, and not B

    @property
    def is_steel(self) -> bool:
        """Whether its Young's modulus is that of steel."""
        return 180000 <= self.youngs_modulus <= 225000

    @property
    def is_aluminium(self) -> bool:
        """Whether its Young's modulus is that of aluminium."""
        return 60000 <= self.youngs_modulus <= 80000

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson))

    def plate_rigidity(self, thickness: float) -> float:
        return self.youngs_modulus * thickness**3 / (12 * (1 - self.poisson**2))


class Edges(NamedTuple):
    x0: Edge = Edge.PINNED
    x1: Edge = Edge.PINNED
    y0: Edge = Edge.PINNED
    y1: Edge = Edge.PINNED


class Stiffener(NamedTuple):
    """A bulb is held as a flange of the same area and centroid; a hat's crown as both widths of a trapezoid."""

    shape: Shape
    spacing: float
    height: float  # below the plate's underside; clear between the faces of a web-core deck
    thickness: float
    material: Material
    flange_width: float = 0.0
    flange_thickness: float = 0.0  # also a trapezoid's bottom, and the bottom face of a web-core deck
    top_width: float = 0.0
    bottom_width: float = 0.0
    lip: float = 0.0
    name: str = ""
    diaphragms: bool = False  # a plate inside a closed rib, at each girder

    @property
    def closed(self) -> bool:
        return self.top_width > 0


class Cutout(NamedTuple):
    """The opening in a cross girder round the foot of a closed rib."""

    height: float  # of the rib's lowest part, to which the web is not welded
    clearance: float  # from the rib's mid-line to the free edge
    is_stated: bool = True  # otherwise it is the usual shape for a slot of that depth


class Connection(NamedTuple):
    """How an open stiffener is welded into its slot."""

    length: float
    sides: int


class Girders(NamedTuple):
    """A kind of girder, across the deck or along it. The plate is its top flange, and its profile has no spacing."""

    profile: Stiffener
    clamped: bool = False  # at a side that supports it, the web's end is held in y as well as in z
    supports: tuple[float, ...] = ()  # y of the rigid supports under every cross girder
    slot: float = 0.0  # the depth of web that is cut away at each stiffener
    web_stiffeners: float | None = None  # their spacing
    brackets: float | None = None  # likewise; they hold the flange sideways
    tip_height: float | None = None  # to which an overhang tapers
    cutout: Cutout | None = None
    connection: Connection | None = None
    bearing: float | None = None  # the length that rests on each of its `supports`; infinite if stiffened
    connected_side: int = -1  # of each stiffener, as the sign of y, where a connection has only one


class LongitudinalGirder(NamedTuple):
    """It runs the whole length of the deck, in place of any stiffener that it would touch."""

    y: float
    kind: Girders


class Strake(NamedTuple):
    """A band of plate along the whole deck, on the same mid-plane as the rest."""

    y: Interval
    thickness: float
    material: Material


class PillarSection(NamedTuple):
    """A tube or an I. A round tube has its diameter as both `depth` and `width`."""

    name: str
    shape: PillarShape
    depth: float
    width: float
    thickness: float  # of the wall, or of an I's web
    flange_thickness: float
    material: Material


class Pillar(NamedTuple):
    """It holds the whole depth of the webs above it in z. Without a section it is a rigid point."""

    x: float  # from the deck's origin
    y: float
    section: PillarSection | None = None
    height: float = 0.0
    every: int = 0  # on a deck that runs on, it stands again under every so many girders
    bearing: float | None = None  # the length of girder that rests on it; infinite if the web is stiffened


class Checked(NamedTuple):
    """What is checked of a deck that stands for a part of a longer one."""

    first: int  # the numbers of the spans that are checked
    end: int
    origin: float  # the x that the user calls 0


class Welds(NamedTuple):
    """Rotational stiffness in N mm per mm and radian; infinite when rigid."""

    top: float = math.inf
    bottom: float = math.inf


class PlasticMoment(NamedTuple):
    x: float
    y: float
    x_hogging: float
    y_hogging: float


class Zone(NamedTuple):
    x: Interval
    y: Interval
    moment: PlasticMoment


class Column(NamedTuple):
    x: float
    y: float
    size: float


class Deck(NamedTuple):
    """A plate, a stiffened deck, a web-core deck, or a slab (which has `plastic_moment` and no material)."""

    spans: tuple[float, ...]
    width: float
    thickness: float
    plate_material: Material | None
    edges: Edges = Edges()
    continuous: bool = False  # it runs on beyond the checked spans: by default the middle one of three
    endless: bool = False  # no width was given: `width` is ample and the sides are not real
    in_plane: InPlane | None = None
    stiffener: Stiffener | None = None
    welds: Welds = Welds()
    plastic_moment: PlasticMoment | None = None
    zones: tuple[Zone, ...] = ()
    columns: tuple[Column, ...] = ()
    girders: Girders | None = None  # at every inner support; otherwise those are rigid
    checked: Checked | None = None
    unstated: frozenset[Unstated] = frozenset()
    strakes: tuple[Strake, ...] = ()  # where the plate differs from `thickness`
    end_girders: Girders | None = None  # at each free end
    longitudinal_girders: tuple[LongitudinalGirder, ...] = ()  # in the order of their y
    pillars: tuple[Pillar, ...] = ()
    checked_across: tuple[Interval, ...] = ()  # the y that are checked; by default all
    throat: float | None = None  # of the welds between a stiffener's web and a face

    @property
    def material(self) -> Material:
        if self.plate_material is None:
            raise TypeError("a slab has no material")
        return self.plate_material

    @property
    def ribs(self) -> Stiffener:
        if self.stiffener is None:
            raise TypeError("the deck has no stiffeners")
        return self.stiffener

    @property
    def materials(self) -> tuple[Material, ...]:
        """The materials of the plate and of every member."""
        members = (
            self.stiffener,
            *self.strakes,
            *(kind.profile for kind in self.girder_kinds),
            *(pillar.section for pillar in self.pillars),
        )
        return tuple(filter(None, (self.plate_material, *(member and member.material for member in members))))

    @property
    def girder_kinds(self) -> tuple[Girders, ...]:
        """The kinds of all the girders that bend."""
        return tuple(filter(None, (self.girders, self.end_girders, *(kind for _, kind in self.longitudinal_girders))))

    @property
    def has_girders(self) -> bool:
        """Whether any girder bends."""
        return bool(self.girder_kinds)

    @property
    def cutout(self) -> Cutout | None:
        """The cut-out of the cross girders."""
        return self.girders.cutout if self.girders else None

    @property
    def is_slab(self) -> bool:
        return self.plastic_moment is not None

    @property
    def is_web_core(self) -> bool:
        return self.stiffener is not None and self.stiffener.shape is Shape.WEB_CORE

    @property
    def is_stiffened(self) -> bool:
        return self.stiffener is not None and not self.is_web_core

    @property
    def has_hollows(self) -> bool:
        """Whether closed ribs or a web core pass the cross girders with nothing inside them."""
        return self.is_web_core or (self.stiffener is not None and self.ribs.closed and not self.ribs.diaphragms)

    @property
    def has_supported_ends(self) -> bool:
        """Whether the stiffeners rest on a support or on a girder at both ends."""
        return all(end.supports or (end is Edge.FREE and self.end_girders) for end in self.edges[:2])

    @property
    def length(self) -> float:
        return sum(self.spans)

    @property
    def supports(self) -> tuple[float, ...]:
        """x of both ends and of the cross girders between them."""
        return tuple(accumulate(self.spans, initial=0.0))

    @property
    def origin(self) -> float:
        """The x that the user calls 0."""
        if self.checked:
            return self.checked.origin
        return self.spans[0] if self.continuous else 0.0

    @property
    def checked_numbers(self) -> range:
        """The numbers of the spans that are checked."""
        if self.checked:
            return range(self.checked.first, self.checked.end)
        return range(1, 2) if self.continuous else range(len(self.spans))

    @property
    def checked_spans(self) -> tuple[Interval, ...]:
        spans = tuple(pairwise(self.supports))
        return tuple(spans[number] for number in self.checked_numbers)

    def is_checked_at(self, y: float) -> bool:
        return not self.checked_across or any(low <= y <= high for low, high in self.checked_across)

    def plate_between(self, low: float, high: float) -> Strake:
        """The least thickness and the weakest material of the plate from y = `low` to `high`."""
        overlaps = {strake: min(strake.y[1], high) - max(strake.y[0], low) for strake in self.strakes}
        plates = [strake for strake, overlap in overlaps.items() if overlap > _SLIVER]
        if not plates or sum(overlaps[strake] for strake in plates) < high - low - _SLIVER:
            plates.append(Strake((low, high), self.thickness, self.material))
        weakest = min((plate.material for plate in plates), key=lambda material: material.yield_strength)
        return Strake((low, high), min(plate.thickness for plate in plates), weakest)

    @property
    def bay_count(self) -> int:
        """The number of stiffener spacings in the width."""
        return round(self.width / self.ribs.spacing)

    @property
    def stiffener_lines(self) -> tuple[float, ...]:
        """y of each stiffener's centre."""
        if self.stiffener is None:
            return ()
        bays = self.bay_count
        indices = range(bays + 1) if self.is_web_core else range(1, bays)
        lines = tuple(self.width * index / bays for index in indices)
        if not self.longitudinal_girders:
            return lines
        reach = max(self.stiffener.top_width / 2, self.stiffener.flange_width) + self.stiffener.spacing / 10
        return tuple(line for line in lines if all(abs(line - y) > reach for y, _ in self.longitudinal_girders))

    @property
    def web_lines(self) -> tuple[float, ...]:
        """y of each line along which the web of a stiffener or of a longitudinal girder meets the plate."""
        lines = self.stiffener_lines
        if self.stiffener is not None and self.stiffener.closed:
            half = self.stiffener.top_width / 2
            lines = tuple(line + side for line in lines for side in (-half, half))
        if not self.longitudinal_girders:
            return lines
        return tuple(sorted((*lines, *(y for y, _ in self.longitudinal_girders))))

    @property
    def folds(self) -> tuple[float, ...]:
        """y of the sides and of every web between them."""
        return tuple(sorted({0.0, *self.web_lines, self.width}))

    def between(self, low: float, high: float) -> "Deck":
        """The band between two lines of the stiffeners' grid, as a deck of its own. A cut is pinned."""
        width = round(high - low, 6)
        sides = {
            "y0": self.edges.y0 if low < _SLIVER else Edge.PINNED,
            "y1": self.edges.y1 if high > self.width - _SLIVER else Edge.PINNED,
        }
        strakes = (
            strake._replace(y=(round(max(strake.y[0], low) - low, 6), round(min(strake.y[1], high) - low, 6)))
            for strake in self.strakes
            if low < strake.y[1] and strake.y[0] < high
        )
        first = low + _SLIVER if low > _SLIVER else -math.inf
        last = high - _SLIVER if high < self.width - _SLIVER else math.inf
        girders = (
            LongitudinalGirder(width if y == self.width else round(y - low, 6), kind)
            for y, kind in self.longitudinal_girders
            if first < y < last
        )
        return self._replace(
            width=width,
            edges=self.edges._replace(**sides),
            strakes=tuple(strakes),
            longitudinal_girders=tuple(girders),
            checked_across=(),
        )
