"""A web-core strip that spans across its webs, as a plane frame in plane strain. In N, mm and MPa."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from platecli.codes.en1993_1_1 import chi_column
from platecli.core.deck import Deck, Material
from platecli.core.loads import Patch
from platecli.core.model import Point
from platecli.core.names import Edge
from platecli.core.walls import Part, foot_depth
from platecli.solvers.numerics.arrays import Array, distinct
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.loaded_panel import bays_at
from platecli.solvers.sandwich.stiffness import Layer, section_of

_HELD = {
    Edge.PINNED: (frame.FOOT_W,),
    Edge.CLAMPED: range(6),
    Edge.SYMMETRIC: (frame.TOP_V, frame.TOP_TURN, frame.FOOT_V, frame.FOOT_TURN),
    Edge.FREE: (),
}


class Bar(NamedTuple):
    """One web, or one face between two webs, with its forces at the points `y`."""

    part: Part
    layer: Layer
    material: Material
    length: float
    y: Array
    state: frame.State

    @property
    def stress(self) -> Array:
        """The stress on the worse surface: |N| / t + 6 |M| / t^2."""
        t = self.layer.thickness
        return abs(self.state.force) / t + 6 * abs(self.state.moment) / t**2

    @property
    def compression(self) -> float:
        """The mean stress, if it is compressive."""
        return max(-self.state.force / self.layer.thickness, 0.0)

    @property
    def column_strength(self) -> float:
        """chi fy of a pinned column."""
        strength = self.material.yield_strength
        critical = math.pi**2 * self.layer.rigidity / (self.layer.thickness * self.length**2)
        return strength * float(chi_column(math.sqrt(strength / critical)))


def solve_strip(deck: Deck, prints: Sequence[Patch]) -> frame.Frame:
    """The solved frame under loads that cover the strip's whole length."""
    section = section_of(deck)
    bays = len(deck.web_lines) - 1
    sides = (0, deck.edges.y0), (bays, deck.edges.y1)
    supports = {(web, freedom): math.inf for web, edge in sides for freedom in _HELD[edge]}
    return frame.solve(section, bays, [(part.y0, part.y1, part.pressure) for part in prints], supports, section.lever)


def bars(deck: Deck, solved: frame.Frame) -> Iterator[Bar]:
    """The bars of both faces of every bay, and then every web."""
    section = solved.section
    spacing = section.spacing
    for bay in range(solved.bays):
        under = [(start + end) / 2 - bay * spacing for start, end, _ in solved.loads]
        s = distinct(np.concatenate([np.linspace(0, spacing, 25), [at for at in under if 0 < at < spacing]]))
        yield Bar(Part.PLATE, section.top, deck.material, spacing, bay * spacing + s, solved.top(bay, s))
        yield Bar(Part.BOTTOM, section.bottom, deck.ribs.material, spacing, bay * spacing + s, solved.bottom(bay, s))
    for web in range(solved.bays + 1):
        state = solved.web(web, np.array([0, section.lever]))
        yield Bar(Part.WEB, section.web, deck.ribs.material, section.lever, np.full(2, web * spacing), state)


def probe(deck: Deck, solved: frame.Frame, point: Point) -> tuple[float, ...]:
    """The deflection; in the top face also sx, and sx and sy on top and below. sx is Poisson's share of sy."""
    on_top = point.z < foot_depth(deck) / 2
    layer, face = (solved.section.top, solved.top) if on_top else (solved.section.bottom, solved.bottom)
    states = [face(bay, np.array([s])) for bay, s in bays_at(point.y, solved.section.spacing, solved.bays)]
    sides = [(state.deflection[0], state.moment[0], state.force) for state in states]
    deflection, moment, force = np.mean(sides, axis=0).tolist()
    if abs(point.z) > deck.thickness / 2:
        return (deflection,)
    membrane = force / layer.thickness
    upper = membrane - 6 * moment / layer.thickness**2
    lower = membrane + 6 * moment / layer.thickness**2
    return deflection, layer.poisson * membrane, layer.poisson * upper, upper, layer.poisson * lower, lower
