"""Resolved loads, in N and mm and in the deck's own coordinates."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from platecli.core.deck import Interval, Welds
from platecli.core.names import Direction, LimitState, LoadType

TOUCH = 1e-6  # mm: prints that overlap by less than this only touch


class Patch(NamedTuple):
    """A force spread evenly over a rectangle."""

    x0: float
    x1: float
    y0: float
    y1: float
    force: float

    @classmethod
    def centred(cls, x: float, y: float, length: float, width: float, force: float) -> "Patch":
        return cls(x - length / 2, x + length / 2, y - width / 2, y + width / 2, force)

    @property
    def length(self) -> float:
        return self.x1 - self.x0

    @property
    def width(self) -> float:
        return self.y1 - self.y0

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.y0 + self.y1) / 2

    @property
    def pressure(self) -> float:
        return self.force / (self.length * self.width)

    def moved(self, dx: float, dy: float) -> "Patch":
        return Patch(self.x0 + dx, self.x1 + dx, self.y0 + dy, self.y1 + dy, self.force)

    def scaled(self, factor: float) -> "Patch":
        return Patch(self.x0, self.x1, self.y0, self.y1, self.force * factor)

    def clipped(self, x: Interval, y: Interval) -> "Patch | None":
        """The part on a rectangle, with its share of the force."""
        x0, x1, y0, y1, force = self
        if x1 <= x[0] or x[1] <= x0 or y1 <= y[0] or y[1] <= y0:
            return None
        if x[0] <= x0 and x1 <= x[1] and y[0] <= y0 and y1 <= y[1]:
            return self
        part = max(x0, x[0]), min(x1, x[1]), max(y0, y[0]), min(y1, y[1])
        length = part[1] - part[0]
        width = part[3] - part[2]
        return Patch(*part, force * (length / (x1 - x0)) * (width / (y1 - y0))) if min(length, width) > TOUCH else None

    def overlaps(self, other: "Patch", by: float = TOUCH) -> bool:
        """Whether two patches overlap by more than `by`, both along and across."""
        along = min(self.x1, other.x1) - max(self.x0, other.x0)
        across = min(self.y1, other.y1) - max(self.y0, other.y0)
        return along > by and across > by


def clip_all(patches: Iterable[Patch], x: Interval, y: Interval) -> tuple[Patch, ...]:
    return tuple([part for patch in patches if (part := patch.clipped(x, y))])


def envelope(patches: Iterable[Patch]) -> Patch:
    """One print round all of them, with their whole force."""
    x0, x1, y0, y1, forces = zip(*patches, strict=True)
    return Patch(min(x0), max(x1), min(y0), max(y1), sum(forces))


def mirrored(patches: Sequence[Patch], size: float, *, along: bool) -> bool:
    """Whether the patches are symmetric about the middle of 0 to `size`, in x or in y."""

    def rounded(group: Iterable[Iterable[float]]) -> list[tuple[float, ...]]:
        return sorted(tuple(round(value, 4) for value in patch) for patch in group)

    images = [
        (size - x1, size - x0, y0, y1, f) if along else (x0, x1, size - y1, size - y0, f)
        for x0, x1, y0, y1, f in patches
    ]
    return rounded(patches) == rounded(images)


def clamp(value: float, interval: Interval) -> float:
    return min(max(value, interval[0]), interval[1])


class Layout(NamedTuple):
    """A vehicle facing one way: its tyres about the centre of their bounding box."""

    direction: Direction
    reversed: bool
    tyres: tuple[Patch, ...]


class Lane(NamedTuple):
    """A pressure on a strip that is centred on its vehicle and runs the way the vehicle does."""

    pressure: float
    width: float


class Lorry(NamedTuple):
    """One vehicle of a traffic mix."""

    name: str
    share: float
    layouts: tuple[Layout, ...]


class Track(NamedTuple):
    """A line beside a vehicle's own, and its share of the passages."""

    offset: float
    share: float


class Stow(NamedTuple):
    """Copies of a vehicle, at a pitch along its own way and one across that. A pitch of 0 gives no copies."""

    along: float
    across: float
    span: float  # the longest of the deck, and its widest field: how far one copy can feel another
    field: float

    def pitches(self, layout: Layout) -> tuple[float, float]:
        """The pitches in x and in y."""
        return (self.along, self.across) if layout.direction is Direction.ALONG else (self.across, self.along)


ONE_TRACK = (Track(0.0, 1.0),)


def _scaled(layouts: Iterable[Layout], factor: float) -> tuple[Layout, ...]:
    return tuple(layout._replace(tyres=tuple(tyre.scaled(factor) for tyre in layout.tyres)) for layout in layouts)


class Load(NamedTuple):
    """Either wheels (`layouts`, whose centre lies in the ranges `x` and `y`) or fixed `patches`."""

    name: str
    type: LoadType
    layouts: tuple[Layout, ...] = ()
    x: Interval = (0.0, 0.0)
    y: Interval = (0.0, 0.0)
    lane: Lane | None = None
    patches: tuple[Patch, ...] = ()
    rolls: bool = False  # it drives to and fro over its range; otherwise it stands on one spot for life
    tracks: tuple[Track, ...] = ONE_TRACK
    lorries: tuple[Lorry, ...] = ()  # of a mix, for which `layouts` are those of its heaviest
    leading: tuple[Lorry, ...] = ()  # of very many lorries, a few that stand for them in a search
    stow: Stow | None = None
    factor: float = 1.0  # that a combination has put on it
    is_patterned: bool = False  # a pressure that stands only on the spans and girder bays where it does harm

    @property
    def moves(self) -> bool:
        return len(self.layouts) > 1 or self.x[0] < self.x[1] or self.y[0] < self.y[1]

    def scaled(self, factor: float) -> "Load":
        if factor == 1:
            return self
        return self._replace(
            layouts=_scaled(self.layouts, factor),
            lorries=tuple(lorry._replace(layouts=_scaled(lorry.layouts, factor)) for lorry in self.lorries),
            leading=tuple(lorry._replace(layouts=_scaled(lorry.layouts, factor)) for lorry in self.leading),
            factor=self.factor * factor,
            lane=self.lane and self.lane._replace(pressure=self.lane.pressure * factor),
            patches=tuple(patch.scaled(factor) for patch in self.patches),
        )


class Placement(NamedTuple):
    """One vehicle at one position."""

    load: Load
    layout: Layout
    x: float
    y: float

    @property
    def tyres(self) -> tuple[Patch, ...]:
        _, layout, x, y = self
        return tuple([Patch(x0 + x, x1 + x, y0 + y, y1 + y, force) for x0, x1, y0, y1, force in layout.tyres])

    def lane(self, length: float, width: float) -> tuple[Patch, ...]:
        """The vehicle's lane load on a deck of this size, over the whole lane."""
        if self.load.lane is None:
            return ()
        pressure, lane_width = self.load.lane
        if self.layout.direction is Direction.ALONG:
            patch = Patch.centred(length / 2, self.y, length, lane_width, pressure * length * lane_width)
        else:
            patch = Patch.centred(self.x, width / 2, lane_width, width, pressure * width * lane_width)
        return clip_all([patch], (0, length), (0, width))


def parked(load: Load) -> Placement:
    """Where a vehicle that does not move stands."""
    return Placement(load, load.layouts[0], load.x[0], load.y[0])


class GlobalStress(NamedTuple):
    """Membrane stress from the hull girder or the main girder; tension is positive."""

    x: float = 0.0
    y: float = 0.0
    shear: float = 0.0

    @property
    def von_mises(self) -> float:
        return float((self.x**2 + self.y**2 - self.x * self.y + 3 * self.shear**2) ** 0.5)

    @property
    def can_buckle(self) -> bool:
        return self.x < 0 or self.y < 0 or self.shear != 0

    @property
    def is_mixed(self) -> bool:
        """Whether it has a tension beside a compression or a shear."""
        return self.can_buckle and self != self.without_tension

    @property
    def without_tension(self) -> "GlobalStress":
        return GlobalStress(min(self.x, 0.0), min(self.y, 0.0), self.shear)

    def plus(self, other: "GlobalStress") -> "GlobalStress":
        return GlobalStress(self.x + other.x, self.y + other.y, self.shear + other.shear)

    def scaled(self, factor: float) -> "GlobalStress":
        return GlobalStress(factor * self.x, factor * self.y, factor * self.shear)

    @property
    def in_words(self) -> str:
        """Each component that is not zero, with its sense."""
        parts = [
            f"{abs(stress):g} MPa {'tension' if stress > 0 else 'compression'} in {axis}"
            for axis, stress in (("x", self.x), ("y", self.y))
            if stress
        ]
        return ", ".join(parts + ([f"{self.shear:g} MPa shear"] if self.shear else []))


class Acceleration(NamedTuple):
    """An acceleration in m/s2. The loads are thrown towards +x and +y, and z adds to gravity."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0


class Period(NamedTuple):
    """The time in which a fatigue combination's traffic passes."""

    is_past: bool = False
    growth: float = 0.0  # of the traffic in a year, as a share
    surfacing: float | None = None  # its own rigidity, over the plate's

    def traffic(self, years: float) -> float:
        """The traffic of so many years from now, in passages of the first year."""
        return float(((1 + self.growth) ** years - 1) / self.growth) if self.growth else years


class Scenario(NamedTuple):
    """Factored loads that act together: a combination, or one load on its own."""

    name: str
    loads: tuple[Load, ...]
    limit_states: tuple[LimitState, ...] = (LimitState.ULTIMATE, LimitState.SERVICE)
    global_stress: GlobalStress = GlobalStress()
    unfactored: tuple[Load, ...] = ()  # its loads without their factors, if one of them is in no service combination
    passages: float | None = None  # in fatigue, where the combinations add up
    welds: Welds | None = None  # where the deck's have a range
    acceleration: Acceleration = Acceleration()  # which its loads include
    period: Period = Period()

    @property
    def in_service(self) -> "Scenario":
        """The scenario with the loads under which a stiffener's set is checked."""
        return self._replace(loads=self.unfactored, unfactored=()) if self.unfactored else self

    @property
    def vehicles(self) -> tuple[Load, ...]:
        return tuple(load for load in self.loads if load.layouts)

    @property
    def moves(self) -> bool:
        return any(load.moves for load in self.vehicles)

    @property
    def has_several_vehicles(self) -> bool:
        return len(self.vehicles) > 1 or any(load.stow for load in self.vehicles)

    @property
    def is_patterned(self) -> bool:
        return any(load.is_patterned for load in self.loads)

    @property
    def patches(self) -> tuple[Patch, ...]:
        """Pressures, line loads and self-weight."""
        return tuple(patch for load in self.loads for patch in load.patches)
