"""The whole deck as flat shells on its real supports, or on rigid girders. Linear elastic, in N and mm.

The cross girders' freedoms follow those of the shell. Last comes the head of each support, which stiff springs tie to
the whole depth of the webs above it, and a further spring to the ground.
"""

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum, auto
from functools import cache, cached_property, lru_cache
from itertools import pairwise

import numpy as np
from scipy import sparse

from platecli.core.framing import (
    Girder,
    Support,
    girders_of,
    modelled_share,
    overhangs,
    rigid_lines,
    supporting_sides,
    supports_of,
)
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.core.section import pillar_area
from platecli.solvers.deck import element
from platecli.solvers.deck.dissection import on_a_grid
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.sparse_rows import freedoms_in, from_entries, renumbered, stacked
from platecli.solvers.deck.substructures import HELD, Element, Substructures
from platecli.solvers.girder.forces import along_web
from platecli.solvers.girder.outline import is_at_end
from platecli.solvers.girder.web import Web, Y, Z
from platecli.solvers.girder.welds import welded_freedoms
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.surfaces import Surfaces
from platecli.solvers.strip.mesh import U, V

_STIFF = 1e3  # a spring that stands for a rigid tie, over E t of the plate
_RIGID = 1e4  # likewise, of a support without a profile
_WALLS, _WEB, _SPRINGS = range(3)  # the parts of a cell
_KEEP_PLANE = Edge.CLAMPED, Edge.SYMMETRIC
_stiffness = lru_cache(maxsize=128)(element.stiffness)  # equal spans must share their matrices
_weld_stiffness = lru_cache(maxsize=16)(element.weld_stiffness)


class Carried(Enum):
    """How the cross girders are held."""

    AS_BUILT = auto()
    BY_ENDS = auto()  # each rests on its two ends, and on nothing else
    RIGIDLY = auto()  # they hold what they are welded to in y and z


class DeckModel:
    def __init__(self, mesh: DeckMesh, carried: Carried = Carried.AS_BUILT) -> None:
        self.mesh = mesh
        self.deck = deck = mesh.deck
        self.supports = supports_of(deck) if carried is Carried.AS_BUILT else ()
        self.webs: dict[Girder, Web] = {}
        self._freedoms: dict[Girder, Indices] = {}  # of each web, in the model
        self.along_web = cache(along_web)
        self.size = mesh.size
        if carried is not Carried.RIGIDLY:
            self._add_webs([girder for girder in girders_of(deck) if not girder.along])
        sprung = [support for support in self.supports if not support.is_at_side]
        self._heads = {support: self.size + number for number, support in enumerate(sprung)}
        self.size += len(sprung)
        self._kept_shears: dict[float, Sparse] = {}
        self._shared: dict[bytes, Array] = {}
        free = np.append(np.where(self._held(carried), HELD, np.arange(self.size)), HELD)
        self._walls = list(self._of_walls())
        self._others = [*self._of_webs(carried), *map(self._of_support, sprung)]
        elements = *self._walls, *self._others
        on_free = [part._replace(freedoms=free[part.freedoms]) for part in elements]
        self._solver = Substructures(on_free, self.size, on_a_grid)

    def _add_webs(self, girders: Sequence[Girder]) -> None:
        """Girders of one kind and one taper share their web."""
        section = self.mesh.section
        meshed: dict[Hashable, Web] = {}
        for girder in girders:
            taper = tuple(overhangs(self.deck, girder)) if girder.kind.tip_height else ()
            key = girder.kind, taper, is_at_end(self.deck, girder)
            if key not in meshed:
                meshed[key] = Web(self.deck, girder, section, self.mesh.lines)
            self.webs[girder] = meshed[key]
            added = self.size + np.arange(meshed[key].moves.shape[1] - section.size)
            welded = self.mesh.freedoms(self.mesh.spline_at(girder.at), np.arange(section.size))
            self._freedoms[girder] = np.concatenate([welded, added])
            self.size += len(added)

    def girder_at(self, x: float) -> Girder:
        """The cross girder that is nearest to x."""
        return min(self.webs, key=lambda girder: abs(girder.at - x))

    def of_web(self, girder: Girder, rows: Sparse) -> Sparse:
        """Rows on the freedoms of a cross girder's web, as rows on those of the model."""
        return renumbered(rows, self.size, self._freedoms[girder])

    def of_shell(self, rows: Sparse) -> Sparse:
        """Rows on the freedoms of the shell, or of another model of its mesh, as rows on those of the model."""
        return renumbered(rows, self.size)

    # Supports

    def _held(self, carried: Carried) -> Array:
        """An end that supports holds the whole cross-section in its plane, and a clamped one along the deck too."""
        deck, mesh, section = self.deck, self.mesh, self.mesh.section
        is_held = np.zeros(self.size + 1, bool)
        axial = np.setdiff1d(np.arange(section.size), section.in_section)
        lines = set(rigid_lines(deck))
        if carried is Carried.RIGIDLY:
            lines |= {girder.at for girder in girders_of(deck) if not girder.along}
        for x in lines:
            held = section.in_section if x in (0, deck.length) else welded_freedoms(deck, section)
            is_held[mesh.freedoms(mesh.spline_at(x), held)] = True
        for support in (support for support in self.supports if support.x in lines):
            is_held[mesh.freedoms(mesh.spline_at(support.x), mesh.in_girder(support.y))] = False
        plane_ends = [x for x, end in zip((0.0, deck.length), deck.edges, strict=False) if end in _KEEP_PLANE]
        for x in plane_ends:
            is_held[mesh.freedoms(mesh.spline_at(x), axial)] = True
        is_held[self._against_drift(len(lines), has_plane_end=bool(plane_ends))] = True
        return np.asarray(is_held[:-1])

    def _against_drift(self, lines_held: int, *, has_plane_end: bool) -> list[int]:
        """The fewest freedoms that stop the deck from sliding and turning in its plane. No load works on them."""
        section = self.mesh.section
        first, last = (self.mesh.strip_at((y, 0.0), (1.0, 0.0))[0] for y in (0.0, self.deck.width))
        held_across = lines_held + sum(bool(self._held_ends(girder)) for girder in self.webs)
        if section.size in (section.freedoms[first, V], section.freedoms[last, 4 + V]):
            held_across = len(self.mesh.stations)
        held = [] if held_across else [section.freedoms[first, V]]
        if not has_plane_end:
            held.append(section.freedoms[first, U])
            if held_across < 2:
                held.append(section.freedoms[last, 4 + U])
        return held

    def _held_ends(self, girder: Girder) -> list[float]:
        """y of the ends of a cross girder that cannot turn."""
        sides = zip((0.0, self.deck.width), self.deck.edges[2:], strict=True)
        return [y for y, side in sides if side is Edge.SYMMETRIC or (side.supports and girder.kind.clamped)]

    @cached_property
    def _stiff(self) -> float:
        return _STIFF * self.deck.material.youngs_modulus * self.deck.thickness

    def _ground(self, support: Support) -> float:
        """The stiffness under a support's head."""
        if support.pillar and (section := support.pillar.section):
            stiffness = section.material.youngs_modulus * pillar_area(section) / support.pillar.height
            return stiffness * modelled_share(self.deck, support)
        return self._stiff * _RIGID / _STIFF

    def reaction_rows(self, supports: Sequence[Support]) -> Sparse:
        """The upward force of each, for a unit of each freedom. At a side it is the shear at the girder's end."""
        rows = []
        for support in supports:
            if support.is_at_side:
                girder = self.girder_at(support.x)
                shear = self.along_web(self.webs[girder])[1].shear
                rows.append(self.of_web(girder, -shear[[-1]] if support.y else shear[[0]]))
            else:
                stiffness = self._ground(support) / modelled_share(self.deck, support)
                rows.append(stiffness * self._unit([self._heads[support]]))
        return stacked(rows)

    def on_supports(self, lifts: Sparse) -> Sparse:
        """The downward force that goes straight into the supports' springs, from what each of the `lifts` moves."""
        springs = [part for part in self._others if part.place[2] == _SPRINGS]
        spread = self._unit(np.concatenate([np.zeros(0, np.intp), *(part.freedoms for part in springs)]))
        stiffness = sparse.block_diag([np.zeros((0, 0)), *(part.matrix for part in springs)], "csr")
        return sparse.csr_array(lifts @ spread.T @ stiffness @ spread)

    def end_shears(self, y: float) -> Sparse:
        """The shears in the longitudinal girder at y: [span and then its start or end, freedom]."""
        if y not in self._kept_shears:
            self._kept_shears[y] = self._end_shears(y)
        return self._kept_shears[y]

    def _end_shears(self, y: float) -> Sparse:
        """Each is the force that the rest of the deck puts on that end of the span.

        So it is in equilibrium with the loads, however near a wheel stands. A wheel just beyond the end counts in part
        too, which is on the safe side.
        """
        mesh = self.mesh
        station_of = np.full(self.size + 1, -1)
        for number, x in enumerate(mesh.stations):
            station_of[mesh.freedoms(mesh.spline_at(x), mesh.in_girder(y))] = number
        station_of[HELD] = -1
        spans = len(mesh.stations) - 1
        bay = self._cell(0.0, y)[1]
        entries = []
        for is_wall, elements in ((True, self._walls), (False, self._others)):
            for matrix, freedoms, (part_span, *_) in (part for part in elements if abs(part.place[1] - bay) <= 1):
                for station in set(station_of[freedoms].tolist()) - {-1}:
                    force = matrix[station_of[freedoms] == station].sum(axis=0) * (freedoms != HELD)
                    for span, row, sign in ((station, 2 * station, 1), (station - 1, 2 * station - 1, -1)):
                        if 0 <= span < spans and not (is_wall and span == part_span):
                            entries.append((sign * force, np.full(len(force), row), freedoms.clip(0)))
        return from_entries(entries, (2 * spans, self.size))

    # Elements

    def _unit(self, freedoms: Sequence[int] | Indices) -> Sparse:
        count = len(freedoms)
        return sparse.csr_array((np.ones(count), (np.arange(count), freedoms)), shape=(count, self.size))

    def _cell(self, x: float, y: float) -> tuple[int, int]:
        """A cell is one span long, and has a stiffener at its middle."""
        span = min(int(np.searchsorted(self.mesh.stations, x, "right")) - 1, len(self.mesh.stations) - 2)
        return span, max(int(y / self.deck.width * self.deck.bay_count + 0.499), 0)

    def _of_walls(self) -> Iterator[Element]:
        mesh, section = self.mesh, self.mesh.section
        bays = [self._cell(0.0, section.corner(strip, 0)[0])[1] for strip in range(len(section.strips))]
        bay_of = {
            freedom: bay for bay, freedoms in zip(bays, section.freedoms.tolist(), strict=True) for freedom in freedoms
        }
        for span, (start, end) in enumerate(pairwise(mesh.stations)):
            along = element.span_splines(round(end - start, 6), mesh.fineness)
            splines = mesh.spline_at(start) + np.arange(mesh.fineness.per_span + 1)
            freedoms = mesh.freedoms(splines, section.freedoms).swapaxes(0, 1).reshape(len(bays), -1)
            for kind, strips in section.groups:
                matrix = _stiffness(kind, section.degree, along)
                for of_strip, bay in zip(freedoms[strips], bays[strips], strict=True):
                    yield Element(matrix, of_strip, (span, bay, _WALLS))
            for web, face, spring in section.springs:
                of_weld = mesh.freedoms(splines, np.array([web, face])).ravel()
                yield Element(_weld_stiffness(spring, along), of_weld, (span, bay_of[web], _WALLS))

    def _of_webs(self, carried: Carried) -> Iterator[Element]:
        for girder, web in self.webs.items():
            for matrix, freedoms, (y, _) in web.elements:
                yield Element(matrix, self._freedoms[girder][freedoms], (*self._cell(girder.at, y), _WEB))
            ends = [(0.0, Z), (self.deck.width, Z)]
            if carried is Carried.AS_BUILT:
                ends = [*((y, Z) for y in supporting_sides(self.deck)), *((y, Y) for y in self._held_ends(girder))]
            for y, direction in ends:
                moves = self.of_web(girder, web.upright(y, direction))
                yield self._springs(moves, np.full(moves.shape[0], self._stiff), girder.at, y)

    def _of_support(self, support: Support) -> Element:
        x, y, *_ = support
        above = [self._unit(self.mesh.freedoms(self.mesh.spline_at(x), self.mesh.in_girder(y)))]
        above += [self.of_web(girder, web.upright(y, Z)) for girder, web in self.webs.items() if girder.at == x]
        moves = stacked(above)
        head = self._heads[support]
        stretches = stacked([moves - self._unit([head] * moves.shape[0]), self._unit([head])])
        stiffnesses = np.append(np.full(moves.shape[0], self._stiff), self._ground(support))
        return self._springs(stretches, stiffnesses, x, y)

    def _springs(self, stretches: Sparse, stiffnesses: Array, x: float, y: float) -> Element:
        """The springs as an element, from the stretch of each spring, for a unit of each freedom."""
        freedoms = freedoms_in(stretches)
        rows = stretches[:, freedoms].toarray().round(9) + 0.0
        matrix = (rows.T * stiffnesses) @ rows
        return Element(self._shared.setdefault(matrix.tobytes(), matrix), freedoms, (*self._cell(x, y), _SPRINGS))

    # Solving

    def read(self, rows: Sparse, loads: Sparse) -> Array:
        """The readings [row, load]."""
        wanted = freedoms_in(rows)
        return np.asarray(rows[:, wanted] @ self._solver.solve(self.of_shell(loads), wanted))

    def solve(self, forces: Array) -> Array:
        """The displacement of every freedom, under a force on each."""
        return self._solver.solve_one(forces)

    def under(self, patches: Sequence[Patch]) -> Array:
        """The displacement of every freedom, under these loads on the plate."""
        return self.solve(self.of_shell(self.mesh.loads(patches)).toarray()[0])

    def influence(self, rows: Sparse) -> Surfaces:
        """The influence surface of each reading. By Betti's theorem it is the deflection under that row as a load."""
        on_plate = self.mesh.on_plate()
        deflections = self._solver.solve(self.of_shell(rows), on_plate.ravel())
        return Surfaces(deflections.reshape(*on_plate.shape, -1), self.mesh.along, self.mesh.across)
