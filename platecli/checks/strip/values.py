"""What a strip analysis reports besides its checks: values, probes and the stresses across the deck."""

import math
from collections.abc import Iterator

import numpy as np

from platecli.checks.outcome import Values
from platecli.checks.strip.snapshot import Snapshot
from platecli.core.model import Point
from platecli.core.names import CheckId
from platecli.core.results import Probe, Series
from platecli.core.walls import Part
from platecli.solvers.arrays import Array
from platecli.solvers.strip.element import BX, BY, DEFLECTION, SX, SY

_PRECEDENCE = (Part.PLATE, Part.BOTTOM, Part.FLANGE, Part.WEB)
_STRESSES = {CheckId.PLATE_STRESS: "plate", CheckId.STIFFENER_STRESS: "stiffener", CheckId.BOTTOM_STRESS: "bottom"}


def deflection_of(snapshot: Snapshot) -> float:
    """In mm, where the deflection is greatest against its limit."""
    peak = snapshot.peak(CheckId.DEFLECTION)
    at_peak = peak.utilisation * float(snapshot.reader.allowed(np.array([peak.x]), np.array([peak.item]))[0, 0])
    return max(at_peak, float(abs(snapshot.fields[DEFLECTION][:, :, snapshot.reader.strips[CheckId.DEFLECTION]]).max()))


def values_of(snapshot: Snapshot) -> Values:
    reader, model = snapshot.reader, snapshot.reader.model
    peaks = {name: snapshot.peak(check) for check, name in _STRESSES.items() if len(reader.strips[check])}
    stresses = {name: peak.utilisation * float(reader.strength[peak.item]) for name, peak in peaks.items()}
    return {
        "deflection": (deflection_of(snapshot), "mm"),
        "von_mises": (max(stresses.values()), "MPa"),
        **{f"von_mises_{name}": (stress, "MPa") for name, stress in stresses.items()},
        **{name: (moment, "kN*m/m") for name, moment in _weld_moments(snapshot)},
        "reaction": (model.reaction(snapshot.patches) / 1000, "kN"),
        "strips": (len(model.mesh.strips), ""),
        "terms": (model.series.terms, ""),
    }


def _weld_moments(snapshot: Snapshot) -> Iterator[tuple[str, float]]:
    mesh, deck = snapshot.reader.model.mesh, snapshot.reader.job.deck
    webs = [
        i for i in snapshot.reader.strips[CheckId.STIFFENER_STRESS] if mesh.walls[mesh.strips[i].wall].part is Part.WEB
    ]
    for name, edge in (("top", 0), ("bottom", 1))[: 2 if deck.is_web_core else bool(webs)]:
        ends = [index for index in webs if (mesh.strips[index].start, mesh.strips[index].end)[edge] == edge]
        stress = float(abs(snapshot.fields[BY][:, -edge, ends]).max())
        yield f"weld_moment_{name}", stress * deck.ribs.thickness**2 / 6 / 1000


def probe(snapshot: Snapshot, point: Point) -> Probe:
    """On a fold, the mean of both sides; a point that is in no wall has no values."""
    mesh, job, target = snapshot.reader.model.mesh, snapshot.reader.job, (point.y, point.z)
    hits = []
    for index, strip in enumerate(mesh.strips):
        wall = mesh.walls[strip.wall]
        fraction = wall.nearest(target)
        distance = math.dist(wall.at(fraction), target)
        if strip.start - 1e-9 <= fraction <= strip.end + 1e-9 and distance <= wall.thickness / 2 + 0.5:
            xi = 2 * (fraction - strip.start) / (strip.end - strip.start) - 1
            hits.append(((_PRECEDENCE.index(wall.part), round(distance, 6)), index, xi))
    place = (point.x - job.deck.origin, point.y, point.z)
    if not hits:
        return Probe(*place)
    rank = min(hits)[0]
    found = np.mean(
        [snapshot.response.at(point.x, index, xi) for each, index, xi in hits if each == rank], axis=0
    ).tolist()
    sx, sy = found[SX] + job.scenario.global_stress.x, found[SY] + job.scenario.global_stress.y
    surfaces = () if rank[0] else (sx - found[BX], sy - found[BY], sx + found[BX], sy + found[BY])
    return Probe(*place, found[DEFLECTION], sx, *surfaces)


def across_the_plate(snapshot: Snapshot) -> dict[str, Series]:
    """The plate's top surface, on the line through its highest stress."""
    model, x = snapshot.reader.model, snapshot.peak(CheckId.PLATE_STRESS).x
    strips = sorted(np.flatnonzero(model.on_plate).tolist(), key=lambda index: model.mesh.corner(index, 0))
    y = tuple(model.mesh.corner(index, xi)[0] for index in strips for xi in model.xi.tolist())
    fields = snapshot.fields_at(np.array([x]))[:, 0, :, :, 0]

    def series(label: str, values: Array) -> Series:
        where = f"y, mm (at x = {x - model.deck.origin:.0f})"
        return Series(where, label, y, tuple(np.round(values[:, strips].T.ravel(), 4).tolist()))

    return {
        "sx_top": series("stress, MPa", fields[SX] - fields[BX]),
        "sy_top": series("stress, MPa", fields[SY] - fields[BY]),
        "deflection": series("deflection, mm", fields[DEFLECTION]),
    }
