"""All that is solved once for a whole deck, and then serves every load and every check. In N and mm.

Unit loads on a coarse grid give rough influence surfaces of all readings at once. They show where each check is near
its worst. The exact surfaces are then solved for those few places.
"""

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from enum import Enum, auto
from functools import cache, cached_property, lru_cache, partial, wraps
from itertools import product
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, cast

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import Girder, girder_bays, girders_of, rigid_lines
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Edge
from platecli.core.openings import has_slots, has_teeth
from platecli.solvers.deck import second_order
from platecli.solvers.deck.effects import Places, sampled_lines
from platecli.solvers.deck.element import LEVELS
from platecli.solvers.deck.in_span import InSpan
from platecli.solvers.deck.mesh import DeckMesh, along_spans, spline_loads
from platecli.solvers.deck.model import Carried, DeckModel
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.deck.stations import Stations, along_girder, connections, deflections, forces, teeth
from platecli.solvers.girder.outline import deck_lines
from platecli.solvers.girder.resistance import Resistances
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.surfaces import Surfaces
from platecli.solvers.strip.rows import rows_of

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_POINT = 1e-2  # mm: the width of a unit load
_LOADS_AT_ONCE = 128
_MOST_KEPT = 3_000_000  # coefficients of exact surfaces
_MOST_RESULTS = 4000
_LARGE = 1000  # fields, beyond which fewer solutions are kept
_MOST_FOR_FINEST = 60_000  # freedoms of the coarsest model


class Reading(Enum):
    """What is read at the girders' stations."""

    FORCES = auto()
    DEFLECTION = auto()
    TEETH = auto()
    CONNECTIONS = auto()


class Sample(NamedTuple):
    """Some of the stations, and the numbers [station, component] of their rough surfaces."""

    stations: Indices
    numbers: Indices


class Readings(NamedTuple):
    """The readings under one loading, at points along the girders."""

    stations: Indices  # the nearest to each point
    at: Array
    values: Array  # [point, component]


class Overview(NamedTuple):
    """Rough surfaces: first of the effects at `WholeDeck.places`, and then of the girders."""

    surfaces: Surfaces
    samples: dict[Reading, Sample]


class WholeDeck:
    """`surfacing` is the bending stiffness that a loose layer adds, over the plate's."""

    def __init__(self, deck: Deck, surfacing: float) -> None:
        self.deck = deck
        self.surfacing = surfacing
        self.model = model = cache(lambda level: DeckModel(DeckMesh(deck, LEVELS[level], deck_lines(deck), surfacing)))
        self.forces = cache(lambda level: forces(model(level)))
        self.in_span = cache(lambda girder: InSpan(model(0), girder))
        self.deflections = cache(lambda level: deflections(model(level)))
        sags = self.deflections
        self._stations: dict[Reading, Callable[[int], Stations]] = {
            Reading.FORCES: self.forces,
            Reading.DEFLECTION: lambda level: sags(level)[0],
        }
        if has_teeth(deck):
            self._stations[Reading.TEETH] = cache(lambda level: teeth(model(level)))
        if has_slots(deck, deck.girders) or has_slots(deck, deck.end_girders):
            self._stations[Reading.CONNECTIONS] = cache(lambda level: connections(model(level)))
        most = 48 if len(deck.spans) * deck.bay_count < _LARGE else 4
        self.compression = GlobalStress()  # that magnifies the exact readings
        self._softening = softening = cache(lambda level, stress: second_order.softening(model(level).mesh, stress))
        self._alpha = alpha = cache(lambda stress: second_order.instability(model(0), softening(0, stress)))

        @lru_cache(maxsize=most)
        def displacements(stress: GlobalStress, level: int, patches: tuple[Patch, ...]) -> Array:
            if not stress.can_buckle:
                return model(level).under(patches)
            return second_order.displacements(model(level), patches, softening(level, stress), alpha(stress))

        self._displacements = displacements
        self.displacements = partial(displacements, self.compression)
        self.results: dict[Hashable, Any] = {}  # of the functions that are `kept_with_the_deck`
        self._surfaces: dict[tuple[GlobalStress, Reading, int], Surfaces] = {}

    def instability(self, stress: GlobalStress) -> float:
        """alpha: a global stress over that at which the deck buckles with its girders. Tension gets no credit."""
        return self._alpha(stress.without_tension) if stress.can_buckle else 0.0

    def compressed(self, stress: GlobalStress) -> "WholeDeck":
        """This deck by second-order theory. It shares all that is solved, and its rough surfaces stay linear."""
        if stress.without_tension == self.compression:
            return self
        overview, resistances = self.overview, self.resistances
        other = copy(self)
        other.overview, other.resistances = overview, resistances
        other.compression = stress.without_tension
        other.displacements = partial(self._displacements, other.compression)
        return other

    def influence(self, rows: Sparse, model: DeckModel | None = None) -> Surfaces:
        """The exact surfaces of these readings; by default on the real supports."""
        model, stress = model or self.model(0), self.compression
        if not stress.can_buckle:
            return model.influence(rows)
        return second_order.influence(model, rows, self._softening(0, stress), self._alpha(stress))

    def stations(self, reading: Reading, level: int) -> Stations:
        return self._stations[reading](level)

    def station_surfaces(self, reading: Reading, numbers: Sequence[int]) -> list[Surfaces]:
        """The exact surfaces of each of these stations, with a reading for each component."""
        if sum(surfaces.coefficients.size for surfaces in self._surfaces.values()) > _MOST_KEPT:
            self._surfaces.clear()
        stress = self.compression
        if new := [number for number in dict.fromkeys(numbers) if (stress, reading, number) not in self._surfaces]:
            every = self.stations(reading, 0)
            solved = self.influence(every.rows_at(np.array(new)))
            for place, number in enumerate(new):
                surfaces = solved.of(slice(place, None, len(new)))
                if reading is Reading.FORCES and (girder := every.girder_at(number)).along:
                    surfaces = self.in_span(girder).added_to(surfaces, every.at[number])
                self._surfaces[stress, reading, number] = surfaces
        return [self._surfaces[stress, reading, number] for number in numbers]

    def read(self, reading: Reading, level: int, patches: tuple[Patch, ...], *, along: bool) -> Readings:
        """The readings at the stations of the girders that run one way. Longitudinal ones are read under wheels too."""
        every = self.stations(reading, level)
        values = every.read(self.displacements(level, patches))
        parts = []
        for number, girder in (pair for pair in enumerate(every.girders) if pair[1].along is along):
            on_girder = np.flatnonzero(every.girder == number)
            part = Readings(on_girder, every.at[on_girder], values[on_girder])
            parts.append(self._under_wheels(girder, part, patches) if along and reading is Reading.FORCES else part)
        return Readings(*map(np.concatenate, zip(*parts, strict=True)))

    def _under_wheels(self, girder: Girder, usual: Readings, patches: tuple[Patch, ...]) -> Readings:
        centres = {patch.x for patch in patches if patch.length < min(self.deck.spans)}
        at = np.array([*usual.at, *sorted(x for x in centres if usual.at[0] < x < usual.at[-1])])
        values = np.stack([np.interp(at, usual.at, component) for component in usual.values.T], axis=-1)
        values += self.in_span(girder).on_grid(at, rows_of(patches), np.zeros(1), np.zeros(1))[0, 0]
        return Readings(usual.stations[abs(at[:, None] - usual.at).argmin(axis=1)], at, values)

    @cached_property
    def resistances(self) -> Resistances:
        """The girders' resistances at the stations of the forces."""
        girders, girder, at, _ = self.forces(0)
        return Resistances(self.deck, girders, girder, at)

    @property
    def levels(self) -> range:
        """A very large deck does without the finest."""
        return range(len(LEVELS) - 1 if self.model(0).size > _MOST_FOR_FINEST else len(LEVELS))

    def in_flange(self, girder: Girder, station: float, patches: tuple[Patch, ...]) -> tuple[float, float]:
        """The deflection of a girder's flange, and the stress along it."""
        rows = along_girder(self.model(1), girder, np.array([station]))[1]
        moves = self.displacements(1, patches)
        return np.asarray(rows.deflection @ moves).item(), np.asarray(rows.flange_stress @ moves).item()

    @cached_property
    def _rigid(self) -> DeckModel:
        return DeckModel(self.model(0).mesh, Carried.RIGIDLY)

    @cached_property
    def places(self) -> Places:
        return Places(self.model(0).mesh)

    def effect_surfaces(self, numbers: Indices) -> Surfaces:
        """The exact surfaces of these rows of the places."""
        rows = self.places.rows[numbers]
        real, rigid = self.influence(rows), self.influence(rows, self._rigid)
        return real._replace(coefficients=real.coefficients - rigid.coefficients)

    @cached_property
    def overview(self) -> Overview:
        model = self.model(0)
        rows = [model.of_shell(self.places.rows)]
        samples = {}
        for reading in self._stations:
            every = self.stations(reading, 0)
            kept = self._near_the_grid(every)
            first = sum(part.shape[0] for part in rows)
            rows.append(every.rows_at(kept))
            samples[reading] = Sample(kept, first + np.arange(rows[-1].shape[0]).reshape(-1, len(kept)).T)
        return Overview(self._under_unit_loads(stacked(rows)), samples)

    @cached_property
    def lines(self) -> list[float]:
        """y of the unit loads."""
        return sorted({*sampled_lines(self.deck), *(y for bay in girder_bays(self.deck) for y in bay)})

    def _near_the_grid(self, every: Stations) -> Indices:
        """On a cross girder, those that are nearest to a unit load on each side of it; on any other, all."""
        kept = []
        for number, girder in enumerate(every.girders):
            on_girder = np.flatnonzero(every.girder == number)
            distances = abs(every.at[on_girder, None] - self.lines)
            is_nearest = (distances < distances.min(axis=0, initial=np.inf) + 1e-6).any(axis=1)
            kept.append(on_girder if girder.along else on_girder[is_nearest])
        return np.concatenate(kept)

    def _under_unit_loads(self, rows: Sparse) -> Surfaces:
        """The surfaces are linear between the lines of loads, and a parabola in each span."""
        model = self.model(0)
        mesh = model.mesh
        parabolas = along_spans(mesh.stations, 2)
        xs = np.interp(np.arange(parabolas.size) / 2, np.arange(len(mesh.stations)), mesh.stations)
        along = mesh.splines(xs)
        across = np.concatenate([mesh.across.work(self._unit_load(y), np.zeros(1)) for y in self.lines])
        readings = np.empty((len(xs), len(across), rows.shape[0]), np.float32)
        held = {*rigid_lines(self.deck), *(girder.at for girder in girders_of(self.deck) if not girder.along)}
        effects = self.places.rows.shape[0]
        for part in np.array_split(np.arange(len(xs)), -(-readings[..., 0].size // _LOADS_AT_ONCE)):
            readings[part] = _by_load(model.read(rows, mesh.forces(along[part], across)), len(part))
            if in_span := [number for number in part if xs[number] not in held]:
                rigid = self._rigid.read(self.places.rows, mesh.forces(along[in_span], across))
                readings[in_span, :, :effects] -= _by_load(rigid, len(in_span))
        for middle in range(1, len(xs), 2):  # a parabola's middle coefficient, from its three values
            readings[middle] = 2 * readings[middle] - (readings[middle - 1] + readings[middle + 1]) / 2
        return Surfaces(readings, spline_loads(parabolas), spline_loads(along_spans(self.lines, 1)))  # type: ignore[arg-type]

    def _unit_load(self, y: float) -> Sequence[tuple[float, float, float]]:
        """On a closed rib it is shared between the two webs."""
        half = self.deck.ribs.top_width / 2 if y in self.deck.stiffener_lines else 0.0
        starts = np.clip([y - half - _POINT / 2, y + half - _POINT / 2], 0.0, self.deck.width - _POINT)
        return [(start, start + _POINT, 0.5 / _POINT) for start in starts.tolist()]


def _by_load(readings: Array, count: int) -> Array:
    """The values rearranged from [reading, load] to [load along, load across, reading]."""
    return readings.T.reshape(count, -1, len(readings))


def kept_with_the_deck(
    function: Callable[Concatenate[WholeDeck, Arguments], Result],
) -> Callable[Concatenate[WholeDeck, Arguments], Result]:
    """A cache that goes when its deck does. One of its own would keep every deck of a batch in memory."""

    @wraps(function)
    def kept(whole: WholeDeck, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        key = function, whole.compression, arguments, tuple(keywords.items())
        if key not in whole.results:
            if len(whole.results) > _MOST_RESULTS:
                whole.results.clear()
            whole.results[key] = function(whole, *arguments, **keywords)
        return cast(Result, whole.results[key])

    return kept


_kept = lru_cache(maxsize=2)(WholeDeck)


@lru_cache(maxsize=16)
def unsymmetric_instability(deck: Deck, stress: GlobalStress) -> float:
    """alpha of the buckles that change their sign at a side of symmetry, which then acts as a pinned one; or 0."""
    choices = ((side, Edge.PINNED) if side is Edge.SYMMETRIC else (side,) for side in deck.edges[2:])
    _, *sides = product(*choices)
    girders, end_girders = (kind and kind._replace(clamped=False) for kind in (deck.girders, deck.end_girders))
    unclamped = deck._replace(girders=girders, end_girders=end_girders)
    halves = (unclamped._replace(edges=deck.edges._replace(y0=y0, y1=y1)) for y0, y1 in sides)
    return max((WholeDeck(half, 0.0).instability(stress) for half in halves), default=0.0)


def whole_deck(deck: Deck, surfacing: float = 0.0) -> WholeDeck:
    """A deck's models and solutions. Those of the last two decks are kept."""
    return _kept(deck, surfacing)
