"""The resolved structure, in N and mm and net of corrosion. x runs from the first support of the first span."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

from platecli.core.names import Edge, InPlane, Shape, Unstated

Interval = tuple[float, float]
GRAVITY = 9.80665


class Material(NamedTuple):
    yield_strength: float
    youngs_modulus: float
    poisson: float = 0.3
    hardening_modulus: float = 0.0
    density: float | None = None  # kg/m3
    grade: str | None = None
    is_welded: bool = False  # the yield strength is that of the heat-affected zones

    @property
    def is_steel(self) -> bool:
        """Judged by its Young's modulus."""
        return 180000 <= self.youngs_modulus <= 225000

    @property
    def is_aluminium(self) -> bool:
        """Judged by its Young's modulus."""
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


class Girders(NamedTuple):
    """The cross girder at every inner support. The plate is its top flange, and its profile has no spacing."""

    profile: Stiffener
    clamped: bool = False  # at a side that supports it, the web's end is held in y as well as in z
    supports: tuple[float, ...] = ()  # y of pillars or main girders
    slot: float = 0.0  # the depth of web that is cut away at each stiffener


class Checked(NamedTuple):
    """Of a deck that stands for a part of a longer one."""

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
    girders: Girders | None = None  # otherwise they are rigid
    checked: Checked | None = None
    unstated: frozenset[Unstated] = frozenset()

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
        """Of the plate and of the stiffeners and the girders, as far as the deck has them."""
        members = self.stiffener, self.girders and self.girders.profile
        return tuple(filter(None, (self.plate_material, *(member and member.material for member in members))))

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
    def has_supported_ends(self) -> bool:
        return self.edges.x0.supports and self.edges.x1.supports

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
        """Of the spans that are checked."""
        if self.checked:
            return range(self.checked.first, self.checked.end)
        return range(1, 2) if self.continuous else range(len(self.spans))

    @property
    def checked_spans(self) -> tuple[Interval, ...]:
        spans = tuple(pairwise(self.supports))
        return tuple(spans[number] for number in self.checked_numbers)

    @property
    def girder_supports(self) -> tuple[float, ...]:
        """y of each line that holds a girder's web in z: the sides that support, and the pillars."""
        sides = [y for y, edge in ((0.0, self.edges.y0), (self.width, self.edges.y1)) if edge.supports]
        return tuple(sorted({*sides, *(self.girders.supports if self.girders else ())}))

    @property
    def stiffener_lines(self) -> tuple[float, ...]:
        """y of each stiffener's centre."""
        if self.stiffener is None:
            return ()
        bays = round(self.width / self.stiffener.spacing)
        indices = range(bays + 1) if self.is_web_core else range(1, bays)
        return tuple(self.width * index / bays for index in indices)

    @property
    def web_lines(self) -> tuple[float, ...]:
        """y of each line along which a web meets the plate."""
        if self.stiffener is None or not self.stiffener.closed:
            return self.stiffener_lines
        half = self.stiffener.top_width / 2
        return tuple(line + side for line in self.stiffener_lines for side in (-half, half))
