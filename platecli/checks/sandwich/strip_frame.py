"""A strip that spans across its webs, as a plane frame. That is the whole structure, so its checks decide."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job, Outcome
from platecli.checks.sandwich.homogenised import bays_at
from platecli.checks.strip.overall import UNCONFIRMED_CURVE
from platecli.core.deck import Deck, Material
from platecli.core.loads import parked
from platecli.core.model import Point
from platecli.core.names import CheckId, Edge
from platecli.core.results import Check, Probe, Series
from platecli.core.walls import foot_depth
from platecli.solvers import buckling
from platecli.solvers.arrays import Array, distinct
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.stiffness import Layer, section_of

SOURCE = "plane frame"
_HELD = {
    Edge.PINNED: (frame.FOOT_W,),
    Edge.CLAMPED: range(6),
    Edge.SYMMETRIC: (frame.TOP_V, frame.TOP_TURN, frame.FOOT_V, frame.FOOT_TURN),
    Edge.FREE: (),
}


class Piece(NamedTuple):
    check: CheckId
    name: str
    layer: Layer
    material: Material
    length: float
    y: Array
    state: frame.State

    @property
    def stress(self) -> Array:
        t = self.layer.thickness
        return abs(self.state.force) / t + 6 * abs(self.state.moment) / t**2

    @property
    def buckling(self) -> tuple[float, float]:
        """Compression, and its limit for a pinned column."""
        t, strength = self.layer.thickness, self.material.yield_strength
        slenderness = math.sqrt(strength * t * self.length**2 / (math.pi**2 * self.layer.rigidity))
        return max(-self.state.force / t, 0.0), strength * float(buckling.column_reduction(np.array(slenderness)))


def run(job: Job) -> Outcome:
    deck, section = job.deck, section_of(job.deck)
    bays, placements = len(deck.web_lines) - 1, [parked(load) for load in job.scenario.vehicles]
    prints = [*job.scenario.patches, *(tyre for each in placements for tyre in each.tyres)]
    supports = {
        (web, each): math.inf for web, edge in ((0, deck.edges.y0), (bays, deck.edges.y1)) for each in _HELD[edge]
    }
    solved = frame.solve(section, bays, [(each.y0, each.y1, each.pressure) for each in prints], supports, section.lever)
    pieces = list(_pieces(deck, solved))
    top = [piece for piece in pieces if piece.check is CheckId.PLATE_STRESS]
    y, sag = np.concatenate([each.y for each in top]), np.concatenate([each.state.deflection for each in top])
    webs = [piece.state.moment for piece in pieces if piece.check is CheckId.STIFFENER_STRESS]
    values = {
        "deflection": (float(abs(sag).max()), "mm"),
        "von_mises": (max(float(piece.stress.max()) for piece in pieces), "MPa"),
        "weld_moment_top": (max(abs(float(each[0])) for each in webs) / 1000, "kN*m/m"),
        "weld_moment_bottom": (max(abs(float(each[-1])) for each in webs) / 1000, "kN*m/m"),
    }
    series = {"deflection": Series("y, mm", "deflection, mm", tuple(y.tolist()), tuple(sag.tolist()))}
    analysis = job.analysis(values, placements, [_probe(deck, solved, point) for point in job.case.probes], series)
    return Outcome(list(_checks(job, pieces, y, sag)), [analysis], (UNCONFIRMED_CURVE,))


def _pieces(deck: Deck, solved: frame.Frame) -> Iterator[Piece]:
    section, rib = solved.section, deck.ribs
    spacing, ends = section.spacing, np.array([0, section.lever])
    for bay in range(solved.bays):
        under = [(a + b) / 2 - bay * spacing for a, b, _ in solved.loads]
        s = distinct(np.concatenate([np.linspace(0, spacing, 25), [each for each in under if 0 < each < spacing]]))
        y = bay * spacing + s
        yield Piece(CheckId.PLATE_STRESS, "plate", section.top, deck.material, spacing, y, solved.top(bay, s))
        yield Piece(
            CheckId.BOTTOM_STRESS, "bottom face", section.bottom, rib.material, spacing, y, solved.bottom(bay, s)
        )
    for web in range(solved.bays + 1):
        y = np.full(2, web * spacing)
        yield Piece(CheckId.STIFFENER_STRESS, "web", section.web, rib.material, section.lever, y, solved.web(web, ends))


def _checks(job: Job, pieces: list[Piece], y: Array, sag: Array) -> Iterator[Check]:
    for check in (CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS, CheckId.BOTTOM_STRESS):
        worst = max((piece for piece in pieces if piece.check is check), key=lambda piece: round(piece.stress.max(), 6))
        index, strength = int(worst.stress.argmax()), worst.material.yield_strength / job.gamma
        working = f"|N|/t + 6 |M|/t^2, with N = {worst.state.force:.4g} N/mm and M = {worst.state.moment[index]:.4g} N"
        place = f"{worst.name} at y {worst.y[index]:.0f}"
        yield job.judge(check, worst.stress[index], strength, "MPa", source=SOURCE, location=place, working=working)
    worst = max(pieces, key=lambda piece: round(piece.buckling[0] / piece.buckling[1], 9))
    stress, limit = worst.buckling
    place = f"{worst.name} at y {worst.y.mean():.0f}"
    yield job.judge(CheckId.BUCKLING, stress, limit / job.gamma, "MPa", source="pinned column", location=place)
    if allowed := job.case.criteria.deflection:
        index, deck = int(abs(sag).argmax()), job.deck
        capacity = allowed.length(min(deck.ribs.spacing, deck.length), deck.width)
        yield job.judge(
            CheckId.DEFLECTION, abs(sag[index]), capacity, "mm", source=SOURCE, location=f"plate at y {y[index]:.0f}"
        )


def _probe(deck: Deck, solved: frame.Frame, point: Point) -> Probe:
    """In plane strain, so sx is Poisson's share of sy."""
    on_top = point.z < foot_depth(deck) / 2
    layer, face = (solved.section.top, solved.top) if on_top else (solved.section.bottom, solved.bottom)
    states = [face(bay, np.array([s])) for bay, s in bays_at(point.y, solved.section.spacing, solved.bays)]
    sag, moment, force = np.mean([(each.deflection[0], each.moment[0], each.force) for each in states], axis=0).tolist()
    membrane, bending, nu = force / layer.thickness, 6 * moment / layer.thickness**2, layer.poisson
    if abs(point.z) > deck.thickness / 2:
        return Probe(*point, sag)
    upper, lower = membrane - bending, membrane + bending
    return Probe(*point, sag, nu * membrane, nu * upper, upper, nu * lower, lower)
