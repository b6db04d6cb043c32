"""What is read off a solved position besides its checks: weld moments, probes and sections. In N, mm and MPa."""

import math
from typing import NamedTuple

import numpy as np

from platecli.core.framing import girders_of
from platecli.core.model import Point
from platecli.core.names import CheckId
from platecli.core.walls import Part
from platecli.solvers.girder.outline import flange_depth
from platecli.solvers.numerics.arrays import Array, distinct
from platecli.solvers.strip.element import BX, BY, COMPONENTS, DEFLECTION, SX, SY
from platecli.solvers.strip.solved import SolvedPosition

_PLAN_STATIONS = 72
_PRECEDENCE = (Part.PLATE, Part.BOTTOM, Part.FLANGE, Part.WEB)


class PlateSection(NamedTuple):
    """The plate's top surface on one line across the deck."""

    y: Array
    sx_top: Array
    sy_top: Array
    deflection: Array


def largest_deflection(solved: SolvedPosition) -> float:
    """The largest deflection of the plate, up or down."""
    peak = solved.peak(CheckId.DEFLECTION)
    at_stations = abs(solved.fields[DEFLECTION][:, :, solved.field.strips[CheckId.DEFLECTION]]).max()
    return max(peak.value * solved.allowed(peak), float(at_stations))


def weld_moments(solved: SolvedPosition) -> dict[str, float]:
    """The largest moment per length, in N, at the webs' top; and of a web-core deck, at their bottom too."""
    deck = solved.model.deck
    moments = {}
    for name, point, webs in (("top", 0, solved.field.web_tops), ("bottom", -1, solved.field.web_feet)):
        if len(webs):
            moments[name] = float(abs(solved.fields[BY][:, point, webs]).max()) * deck.ribs.thickness**2 / 6
    return moments


def probe(solved: SolvedPosition, point: Point) -> dict[str, float]:
    """The deflection and sx; in a face sy; in the plate both on top, and below. All with the global stress.

    On a fold they are the mean of both sides. A point that is in no wall, nor in a girder's flange, has none.
    """
    mesh = solved.model.mesh
    target = point.y, point.z
    hits = []
    for index in mesh.checked_strips(solved.model.deck):
        strip, wall = mesh.strips[index], mesh.strip_walls[index]
        fraction = wall.nearest(target)
        distance = math.dist(wall.at(fraction), target)
        if strip.start - 1e-9 <= fraction <= strip.end + 1e-9 and distance <= wall.thickness / 2 + 0.5:
            xi = 2 * (fraction - strip.start) / (strip.end - strip.start) - 1
            hits.append(((_PRECEDENCE.index(wall.part), round(distance, 6)), index, xi))
    if not hits:
        return _in_flange(solved, point)
    nearest = min(hits)[0]
    sides = [solved.response.at(point.x, index, xi) for rank, index, xi in hits if rank == nearest]
    mean = np.mean(sides, axis=0).tolist()
    sx = mean[SX] + solved.field.limits.stress.x
    sy = mean[SY] + solved.field.limits.stress.y
    values = {"deflection": mean[DEFLECTION], "sx": sx}
    part = _PRECEDENCE[nearest[0]]
    if part is Part.PLATE:
        values |= {
            "sx_top": sx - mean[BX],
            "sy_top": sy - mean[BY],
            "sx_bottom": sx + mean[BX],
            "sy_bottom": sy + mean[BY],
        }
    return values | ({"sy": sy} if part in (Part.PLATE, Part.BOTTOM) else {})


def _in_flange(solved: SolvedPosition, point: Point) -> dict[str, float]:
    """The deflection of a cross girder, and the stress along it."""
    deck = solved.model.window.whole
    for girder in (girder for girder in girders_of(deck) if not girder.along):
        profile = girder.kind.profile
        is_beside = abs(point.x - girder.at) <= max(profile.flange_width, profile.thickness) / 2
        is_level = abs(point.z - flange_depth(deck, girder, point.y)) <= profile.flange_thickness / 2 + 0.5
        if is_beside and is_level:
            from platecli.solvers.deck.whole import whole_deck

            deflection, stress = whole_deck(deck).in_flange(girder, point.y, tuple(solved.patches))
            return {"deflection": deflection, "sy": stress}
    return {}


def plate_section(solved: SolvedPosition, x: float) -> PlateSection:
    """The plate's stresses across the deck at x, the global stress included."""
    model = solved.model
    checked = set(model.mesh.checked_strips(model.deck))
    strips = [index for index in model.mesh.plate_strips() if index in checked]
    fields = solved.fields_at(np.array([x]))[:, 0, :, strips, 0].transpose(1, 0, 2).reshape(COMPONENTS, -1)
    stress = solved.field.limits.stress
    return PlateSection(
        model.mesh.points(model.xi)[:, strips, 0].T.ravel(),
        stress.x + fields[SX] - fields[BX],
        stress.y + fields[SY] - fields[BY],
        fields[DEFLECTION],
    )


def stress_in_plan(solved: SolvedPosition, check: CheckId) -> tuple[Array, Array, Array]:
    """x, y and von Mises' stress [x, y] in a check's walls. Of a stiffener, the highest in its whole section."""
    model = solved.model
    deck = model.deck
    evenly = solved.field.stations(solved.patches, _PLAN_STATIONS // len(deck.checked_spans))
    x = distinct(np.append(evenly, solved.peak(check).x), 1.0)
    values, strips = solved.field.von_mises(check, solved.fields_at(x))
    y = model.mesh.points(model.xi)[:, strips, 0].ravel()
    if check is CheckId.STIFFENER_STRESS:
        webs = np.array(deck.web_lines)
        y = webs[abs(y[:, None] - webs).argmin(axis=1)]
    lines, line = np.unique(y.round(3), return_inverse=True)
    highest = np.zeros((len(lines), len(x)))
    np.maximum.at(highest, line, values.reshape(len(x), -1).T)
    return x, lines, highest.T
