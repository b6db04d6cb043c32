"""Where the girders are read, and what they do there for a unit of each freedom. In N, mm and MPa."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicHermiteSpline

from platecli.core.deck import Deck
from platecli.core.framing import NEAR, Girder, carried_at, girders_of, held_at, is_checked, length_of
from platecli.core.names import Edge
from platecli.core.openings import has_slots
from platecli.core.walls import Part
from platecli.solvers.deck.in_span import best_parabola, span_of
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.girder.forces import GirderRows, in_teeth, on_stiffeners
from platecli.solvers.girder.web import Web
from platecli.solvers.numerics.arrays import Array, Indices, Sparse, gauss
from platecli.solvers.strip.element import COMPONENTS, DEFLECTION, DERIVATIVES, SX
from platecli.solvers.strip.mesh import TURN, W

_IN_A_SPAN = np.linspace(0.0, 1.0, 9)
_POINTS_IN_A_SPAN = 40  # of Gauss, which must resolve the finest splines
_BESIDE = 1e-4  # mm: each side of a support has its own shear
MOMENT, SHEAR, FLANGE_STRESS = range(3)


class Stations(NamedTuple):
    """Places along the girders, and the readings there: a matrix [station, freedom] for each component."""

    girders: tuple[Girder, ...]
    girder: Indices  # of each station
    at: Array  # along its girder
    rows: tuple[Sparse, ...]

    def girder_at(self, station: int) -> Girder:
        """The one that the station of this number lies on."""
        return self.girders[int(self.girder[station])]

    def rows_at(self, stations: Indices) -> Sparse:
        """The rows [component and then station, freedom] of these stations."""
        return stacked(rows[stations] for rows in self.rows)

    def read(self, displacements: Array) -> Array:
        """The readings [station, component]."""
        return np.stack([np.asarray(rows @ displacements) for rows in self.rows], axis=-1)


def along_girder(model: DeckModel, girder: Girder, stations: Array | None = None) -> tuple[Array, GirderRows]:
    """Its usual stations and its rows; or the rows at these stations, which on a cross girder are the nearest."""
    if not girder.along:
        usual, of_web = model.along_web(model.webs[girder])
        if stations is None:
            return usual, GirderRows(*(model.of_web(girder, rows) for rows in of_web))
        weights = interpolation(usual, stations)
        return stations, GirderRows(*(model.of_web(girder, sparse.csr_array(weights @ rows)) for rows in of_web))
    mesh = model.mesh
    if stations is None:
        spans = np.array(list(pairwise(mesh.stations)))
        stations = np.concatenate([np.interp(_IN_A_SPAN, [0, 1], np.add(span, (_BESIDE, -_BESIDE))) for span in spans])
    moment, flange_stress, deflection = _section_rows(model, girder)
    smoothed = _as_parabolas(mesh, stations)
    span, start, length = span_of(mesh.stations, stations)
    share = (stations - start) / length
    ends = model.end_shears(girder.at)
    shear = ends[2 * span] * (1 - share)[:, None] + ends[2 * span + 1] * share[:, None]
    return stations, GirderRows(
        model.of_shell(mesh.rows(smoothed, [moment])),
        sparse.csr_array(shear),
        model.of_shell(mesh.rows(smoothed, [flange_stress])),
        model.of_shell(mesh.rows(mesh.derivatives(stations), [deflection])),
    )


def _as_parabolas(mesh: DeckMesh, stations: Array) -> Array:
    """The splines' derivatives, as the parabolas that fit them best in each span. `in_span` adds what that omits."""
    points, weights = gauss(_POINTS_IN_A_SPAN)
    points, weights = (points + 1) / 2, weights / 2
    span, start, length = span_of(mesh.stations, stations)
    kernel = best_parabola((stations - start) / length, points) * weights
    smoothed = np.zeros((DERIVATIVES, len(stations), mesh.splines.size))
    for number in np.unique(span).tolist():
        first, last = mesh.stations[number : number + 2]
        smoothed[:, span == number] = kernel[span == number] @ mesh.derivatives(first + points * (last - first))
    return smoothed


def interpolation(stations: Array, points: Array) -> Sparse:
    """[point, station]: linear between two stations, and the mean of those that share the point's place."""
    weights = (abs(points[:, None] - stations) < NEAR).astype(float)
    for row in np.flatnonzero(~weights.any(axis=1)):
        after = int(np.clip(np.searchsorted(stations, points[row]), 1, len(stations) - 1))
        share = np.clip((points[row] - stations[after - 1]) / (stations[after] - stations[after - 1]), 0.0, 1.0)
        weights[row, after - 1 : after + 1] = 1 - share, share
    return sparse.csr_array(weights / weights.sum(axis=1, keepdims=True))


def _section_rows(model: DeckModel, girder: Girder) -> Iterator[Sparse]:
    """M = integral of sx z; then the stress and the deflection at its foot."""
    mesh, section = model.mesh, model.mesh.section
    walls = section.strip_walls
    of_girder = [index for index, wall in enumerate(walls) if wall.of_girder and abs(wall.start[0] - girder.at) < NEAR]
    webs = [index for index in of_girder if walls[index].part is Part.WEB]
    xi, weights = gauss(section.degree.membrane + 1)

    moment: Sparse = sparse.csr_array((DERIVATIVES, section.size))
    for index in of_girder:
        kind = section.strips[index].kind
        depths = np.array([section.corner(index, point)[1] for point in xi])
        areas = weights * kind.thickness * kind.width / 2
        moment = moment + mesh.across_rows(index, xi, np.outer(np.eye(COMPONENTS)[SX], areas * depths))
    yield moment
    lowest = max(webs, key=lambda index: section.corner(index, 1)[1])
    for component in (SX, DEFLECTION):
        yield mesh.across_rows(lowest, np.ones(1), np.eye(COMPONENTS)[:, [component]])


def checked_girders(deck: Deck) -> tuple[Girder, ...]:
    return tuple(girder for girder in girders_of(deck) if girder.along or is_checked(deck, girder.at))


def _is_checked(deck: Deck, girder: Girder, stations: Array) -> Array:
    start, end = deck.checked_spans[0][0], deck.checked_spans[-1][1]
    return np.asarray((start <= stations) & (stations <= end) if girder.along else np.ones(len(stations), bool))


def _gathered(deck: Deck, parts: Sequence[tuple[int, Array, Sequence[Sparse]]]) -> Stations:
    """From the number of a girder, its stations and its rows, for each of several girders."""
    numbers = np.concatenate([np.full(len(stations), number) for number, stations, _ in parts])
    by_component = zip(*(rows for *_, rows in parts), strict=True)
    rows = tuple(map(stacked, by_component))
    return Stations(checked_girders(deck), numbers, np.concatenate([stations for _, stations, _ in parts]), rows)


def _clear_of_crossings(deck: Deck, stations: Array, stress: Sparse) -> Sparse:
    """Where a flat bar's tip meets a longitudinal girder's web, its stress has no limit. It is read beside that."""
    crossings = np.array([y for y, _ in deck.longitudinal_girders])
    is_clear = (abs(stations[:, None] - crossings) > NEAR).all(axis=1)
    return sparse.csr_array(stress * is_clear[:, None])


def forces(model: DeckModel) -> Stations:
    """The moment, the shear and the flange's stress, all along each checked girder."""
    parts = []
    for number, girder in enumerate(checked_girders(model.deck)):
        stations, rows = along_girder(model, girder)
        if not (girder.along or girder.kind.profile.flange_width):
            rows = rows._replace(flange_stress=_clear_of_crossings(model.deck, stations, rows.flange_stress))
        kept = np.flatnonzero(_is_checked(model.deck, girder, stations))
        parts.append((number, stations[kept], [component[kept] for component in rows[:3]]))
    return _gathered(model.deck, parts)


def teeth(model: DeckModel) -> Stations:
    """The compression, the shear and the moment at the neck of each tooth, and then the same at its root."""
    of_web = cache(in_teeth)
    parts = []
    for number, girder in enumerate(checked_girders(model.deck)):
        if not girder.along and (web := model.webs[girder]).outline.teeth:
            middles = np.array([sum(tooth.neck) / 2 for tooth in web.outline.teeth])
            parts.append((number, middles, [model.of_web(girder, rows) for rows in of_web(web)]))
    return _gathered(model.deck, parts)


def _lifts(mesh: DeckMesh) -> Array:
    """Motions [stiffener, freedom of the cross-section] that lower each by 1, and its plating in a smooth step."""
    deck, section = mesh.deck, mesh.section
    folds = np.array(deck.folds)
    is_stiffener = np.isclose(folds[:, None], deck.stiffener_lines)
    steps = CubicHermiteSpline(folds, is_stiffener.astype(float), np.zeros(is_stiffener.shape))
    lifts = np.zeros((len(deck.stiffener_lines), section.size + 1))
    for index in section.plate_strips():
        for edge in (0, 1):
            y = section.corner(index, 2 * edge - 1)[0]
            lifts[:, section.freedoms[index, [4 * edge + W, 4 * edge + TURN]]] = np.transpose([steps(y), steps(y, 1)])
    for lift, y in zip(lifts, deck.stiffener_lines, strict=True):
        lift[mesh.at_depths(y)] = 1.0
    return lifts[:, :-1]


def connections(model: DeckModel) -> Stations:
    """The force that each stiffener and its plating put on each girder that has slots."""
    lines = np.array(model.deck.stiffener_lines)
    lifts = _lifts(model.mesh)

    @cache
    def of_web(web: Web) -> tuple[Sparse, Sparse]:
        padded = sparse.csr_array(np.pad(lifts, ((0, 0), (0, web.moves.shape[1] - lifts.shape[1]))))
        return padded, on_stiffeners(web, padded)

    def rows(girder: Girder) -> Sparse:
        lifted, on_web = (model.of_web(girder, part) for part in of_web(model.webs[girder]))
        return sparse.csr_array(on_web + model.on_supports(lifted))

    parts = [
        (number, lines, [rows(girder)])
        for number, girder in enumerate(checked_girders(model.deck))
        if not girder.along and has_slots(model.deck, girder.kind)
    ]
    return _gathered(model.deck, parts)


class Sag(NamedTuple):
    """A stretch of a girder whose deflection is measured from its supports."""

    start: float
    end: float
    supports: tuple[float, ...]  # both its ends; or the one end of an overhang
    length: float  # L in a limit


def sags(deck: Deck, girder: Girder) -> list[Sag]:
    """Each span between two supports, and each between two girders that it rests on; and each overhang.

    A span that ends on a line of symmetry has twice its length. A girder that rests on nothing is one span.
    """
    size = length_of(deck, girder)
    carried = carried_at(deck, girder) or (0.0, size)
    spans = dict.fromkeys([*pairwise(held_at(deck, girder)), *pairwise(carried)])
    found = [Sag(start, end, (start, end), end - start) for start, end in spans]
    edges = deck.edges[:2] if girder.along else deck.edges[2:]
    for root, tip, edge in zip((carried[0], carried[-1]), (0.0, size), edges, strict=True):
        if root != tip:
            length = abs(tip - root) * (2 if edge is Edge.SYMMETRIC else 1)
            found.append(Sag(min(root, tip), max(root, tip), (root,), length))
    return found


def deflections(model: DeckModel) -> tuple[Stations, Array]:
    """Each girder's deflection from the line between its supports, and the L of each station."""
    deck = model.deck
    parts = []
    lengths = []
    for number, girder in enumerate(checked_girders(deck)):
        stations, rows = along_girder(model, girder)
        is_new = np.diff(stations, prepend=-np.inf) > NEAR
        for start, end, supports, length in sags(deck, girder):
            inside = (start - NEAR <= stations) & (stations <= end + NEAR)
            kept = np.flatnonzero(np.logical_and(inside & is_new, _is_checked(deck, girder, stations)))
            shares = np.array([np.interp(stations[kept], supports, unit) for unit in np.eye(len(supports))]).T
            chord = sparse.csr_array(shares) @ interpolation(stations, np.array(supports)) @ rows.deflection
            parts.append((number, stations[kept], [sparse.csr_array(rows.deflection[kept] - chord)]))
            lengths += [length] * len(kept)
    return _gathered(deck, parts), np.array(lengths)
