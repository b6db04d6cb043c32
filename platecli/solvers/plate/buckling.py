"""Buckling of flat walls: one slenderness from the critical load, then the reductions of EN 1993-1-5.

The critical load alone would be 28 % unsafe at a slenderness of 1. Stresses are in MPa and lengths in mm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from platecli.codes.en1993_1_1 import chi_column
from platecli.codes.en1993_1_5 import K_INTERNAL, K_OUTSTAND, RHO
from platecli.codes.local_buckling import curve_of, rho
from platecli.core.deck import Deck
from platecli.core.fields import side_at
from platecli.core.loads import GlobalStress
from platecli.core.names import Edge
from platecli.core.walls import Part, Wall, checked_walls, walls
from platecli.solvers.numerics.arrays import Array

Value = TypeVar("Value", float, Array)
K_BENDING = 23.9  # in pure in-plane bending (Timoshenko and Gere)
WALL_EQUATION = (
    "√((σx/ρx)² + (σy/ρy)² + 3 (τ/χ)²) ≤ fy/γm,  λ = √(α fy/√(σx² + σy² + 3 τ²))\n"
    "α = f(f(σ_even/k_even, σ_bend/k_bend) + σy/k_y, τ/k_τ)/σ_E,  f(p, q) = p/2 + √(p²/4 + q²)\n"
    f"{RHO}\n"
    "χ = min(ρ, 1/λ²); a wall that acts as a column takes the column curve in place of ρ"
)
_COLUMN_LIKE = math.sqrt(math.sqrt(2) - 1)  # length over width below which a plate is under twice a column's strength
_AS_IF_ENDLESS = 100  # spans: the width of a plate between two lines of symmetry


class Stresses(NamedTuple, Generic[Value]):
    """The membrane stresses of one wall, or of each wall as arrays; compression is positive."""

    peak: Value
    even: Value  # the even stress along x that does the same work in the buckle
    gradient: Value
    across: Value
    shear: Value


@dataclass(frozen=True)
class CriticalStresses:
    """The critical stresses of each wall under one stress at a time, as columns to broadcast over load positions."""

    strength: Array
    even: Array
    gradient: Array
    across: Array  # infinite where nothing can press on the wall's free edge
    shear: Array
    outstand: Array
    column_along: Array
    column_across: Array
    width: Array
    thickness: Array
    euler: Array
    curve: Array  # a `PlateCurve`


class WallFigures(NamedTuple):
    """The check of one wall, step by step."""

    utilisation: float
    equivalent_stress: float
    slenderness: float
    instability: float
    width: float
    thickness: float
    strength: float
    euler: float
    stresses: Stresses[float]
    k: Stresses[float]  # the buckling factor for each
    reductions: tuple[float, ...]


class WallBuckling(NamedTuple):
    """The check of each wall, without a partial factor."""

    utilisation: Array
    equivalent_stress: Array
    slenderness: Array
    instability: Array  # the stresses over the critical ones
    critical: CriticalStresses
    stresses: Stresses[Array]
    reductions: tuple[Array, Array, Array]  # along, across and in shear

    def at(self, *index: int) -> WallFigures:
        """The figures of one wall at one position."""

        def of_wall(values: Array) -> float:
            return float(np.broadcast_to(values, self.utilisation.shape)[index])

        critical = self.critical
        by_stress = critical.even, critical.even, critical.gradient, critical.across, critical.shear
        return WallFigures(
            utilisation=of_wall(self.utilisation),
            equivalent_stress=of_wall(self.equivalent_stress),
            slenderness=of_wall(self.slenderness),
            instability=of_wall(self.instability),
            width=of_wall(critical.width),
            thickness=of_wall(critical.thickness),
            strength=of_wall(critical.strength),
            euler=of_wall(critical.euler),
            stresses=Stresses(*map(of_wall, self.stresses)),
            k=Stresses(*(of_wall(stress) / of_wall(critical.euler) for stress in by_stress)),
            reductions=tuple(map(of_wall, self.reductions)),
        )


class ColumnStrength(NamedTuple):
    """A plate's check as a column under the global stress alone."""

    stress: float  # the root of the summed squares of its compressions and shear
    slenderness: float
    strength: float


def k_shear(short_side: float, long_side: float) -> float:
    """Buckling coefficient of a pinned plate in shear, on its short side (Timoshenko and Gere)."""
    return 5.34 + 4 * (short_side / long_side) ** 2


def chi_shear(slenderness: ArrayLike, curve: ArrayLike, outstand: ArrayLike = False) -> Array:
    """Reduction factor in shear: the lower of rho and elastic buckling, so that no tension field is counted on."""
    return np.asarray(np.minimum(rho(slenderness, curve, outstand), 1 / np.maximum(slenderness, 1.0) ** 2))


def euler_stress(wall: Wall) -> float:
    """The critical stress for k = 1: pi^2 D / (t b^2)."""
    return math.pi**2 * wall.material.plate_rigidity(wall.thickness) / (wall.thickness * wall.width**2)


def as_it_buckles(deck: Deck, wall: Wall) -> Wall:
    """The wall with its true edges: a line of symmetry does not hold a plate, and a pinned side lets it turn."""
    if wall.part is not Part.PLATE or deck.is_web_core:
        return wall
    sides = [side_at(deck, y) for y in (wall.start[0], wall.end[0]) if y in (0, deck.width)]
    mirrors = sides.count(Edge.SYMMETRIC)
    if mirrors:
        width = 2 * wall.width if mirrors == 1 else _AS_IF_ENDLESS * max(deck.spans)
        return wall._replace(end=(wall.start[0] + width, 0.0), free=(any(wall.free), any(wall.free)))
    return wall._replace(springs=(0.0, 0.0)) if Edge.PINNED in sides else wall


def critical_stresses(deck: Deck, chosen: Sequence[Wall], span: float) -> CriticalStresses:
    """Elastic critical stresses k sigma_E of these walls of a deck, each `span` long."""
    rows = [_critical(as_it_buckles(deck, wall), span, deck.thickness) for wall in chosen]
    return CriticalStresses(*np.array(rows).T[:, :, None])


def _critical(wall: Wall, span: float, plate_thickness: float) -> tuple[float, ...]:
    """Every held edge counts as pinned, but for a web that is welded rigidly to a much thicker plate."""
    aspect = span / wall.width
    free_edges = sum(wall.free)
    along = K_INTERNAL if aspect >= 1 else (aspect + 1 / aspect) ** 2
    across = K_INTERNAL / aspect**2 if aspect <= 1 else (1 + 1 / aspect**2) ** 2
    shear = k_shear(min(aspect, 1), max(aspect, 1)) / min(aspect, 1) ** 2
    if wall.part is Part.WEB and math.isinf(wall.springs[0]) and plate_thickness >= 1.5 * wall.thickness:
        across = max(across, 2.0)
    if free_edges:
        unheld = (1 - wall.material.poisson**2) / aspect**2
        along = shear = K_OUTSTAND if free_edges == 1 else unheld
        cantilever = free_edges == 1 and all(wall.springs)  # on a hinge it turns, and only its ends hold it
        across = min(0.25, along if cantilever else unheld) if wall.part is Part.PLATE else math.inf
    gradient = K_BENDING if free_edges < 2 else along
    stresses = (euler_stress(wall) * k for k in (along, gradient, across, shear))
    column_along = free_edges == 2 or (not free_edges and aspect < _COLUMN_LIKE)
    column_across = bool(free_edges) or 1 / aspect < _COLUMN_LIKE
    sizes = wall.width, wall.thickness, euler_stress(wall), curve_of(wall.material)
    return wall.material.yield_strength, *stresses, bool(free_edges), column_along, column_across, *sizes


def parabolic(linear: ArrayLike, quadratic: ArrayLike) -> Array:
    """The interaction of two stresses, each over its critical one: 1 / f from f linear + (f quadratic)^2 = 1."""
    half = np.divide(linear, 2)
    return np.asarray(half + np.hypot(half, quadratic))


@lru_cache(maxsize=16)
def _of_face(deck: Deck, part: Part) -> list[CriticalStresses]:
    """A face's critical stresses for each length of span."""
    faces = [wall for wall in checked_walls(deck) if wall.part is part]
    return [_restrained(deck, critical_stresses(deck, faces, span), span) for span in set(deck.spans)]


def _restrained(deck: Deck, hinged: CriticalStresses, span: float) -> CriticalStresses:
    """The web and the next field hold an outstand's edge, which can treble its critical stress along the deck.

    If an outstand is the weakest field, it gets the lowest critical stress of the whole cross-section. Half-waves
    shorter than its width cannot come first.
    """
    weakest = hinged.even.argmin()
    if not (deck.is_stiffened and hinged.outstand.flat[weakest]):
        return hinged
    from platecli.solvers.strip.stability import buckling_mesh, critical_factor

    mesh = buckling_mesh(deck, span)
    counts = range(1, math.ceil(span / hinged.width.flat[weakest]) + 1)
    lowest = min(critical_factor(mesh, span / count, 1, 0) for count in counts)
    return replace(hinged, even=np.maximum(hinged.even, lowest * hinged.outstand))


def face_instability(deck: Deck, stress: GlobalStress, part: Part = Part.PLATE) -> float:
    """The global stress over the elastic critical stress of the weakest field of a face. Tension gets no credit."""
    ratios = []
    for critical in _of_face(deck, part):
        compression = max(-stress.x, 0) / critical.even + max(-stress.y, 0) / critical.across
        ratios.append(float(parabolic(compression, stress.shear / critical.shear).max()))
    return max(ratios)


def wall_buckling(critical: CriticalStresses, stresses: Stresses[Array]) -> WallBuckling:
    """The reduced-stress check of each wall: von Mises of the stresses, each over its reduction factor."""
    along = np.maximum(stresses.peak, 0)
    across = np.maximum(stresses.across, 0) * np.isfinite(critical.across)
    shear = math.sqrt(3) * stresses.shear
    lengthwise = parabolic(stresses.even / critical.even, stresses.gradient / critical.gradient) * (along > 0)
    instability = parabolic(lengthwise + across / critical.across, stresses.shear / critical.shear)
    equivalent = np.sqrt(along**2 + across**2 + shear**2)
    slenderness = np.sqrt(critical.strength * instability / np.maximum(equivalent, 1e-12))
    plate = rho(slenderness, critical.curve, critical.outstand)
    column = chi_column(slenderness)
    reductions = (
        np.where(critical.column_along, column, plate),
        np.where(critical.column_across, column, plate),
        chi_shear(slenderness, critical.curve, critical.outstand),
    )
    reduced = np.sqrt((along / reductions[0]) ** 2 + (across / reductions[1]) ** 2 + (shear / reductions[2]) ** 2)
    acting = stresses._replace(peak=along, across=across)
    return WallBuckling(reduced / critical.strength, equivalent, slenderness, instability, critical, acting, reductions)


def _evenly(along: Array | float, across: Array | float, shear: Array | float) -> Stresses[Array]:
    """Stresses that do not vary over the width of a wall."""
    return Stresses(*np.broadcast_arrays(along, along, 0.0, across, shear))


def column_strength(deck: Deck, stress: GlobalStress, critical_factor: float) -> ColumnStrength:
    """The strength of a plate by the column curve, with the slenderness from its own elastic critical stress."""
    equivalent = math.sqrt(min(stress.x, 0.0) ** 2 + min(stress.y, 0.0) ** 2 + 3 * stress.shear**2)
    slenderness = math.sqrt(deck.material.yield_strength / (critical_factor * equivalent))
    return ColumnStrength(equivalent, slenderness, deck.material.yield_strength * float(chi_column(slenderness)))


def pinned_plate_strength(deck: Deck, stress: GlobalStress) -> float:
    """The equivalent stress that a plate on its own carries as a wall with pinned edges, in these proportions."""
    stresses = _evenly(max(-stress.x, 0.0), max(-stress.y, 0.0), abs(stress.shear))
    checks = (wall_buckling(critical_stresses(deck, walls(deck), span), stresses) for span in deck.spans)
    return min((check.equivalent_stress / check.utilisation).item() for check in checks)


def squeezed_web(deck: Deck, across: float) -> float:
    """The utilisation of a stiffener's web under a compression across it."""
    webs = [wall for wall in checked_walls(deck) if wall.part is Part.WEB]
    stresses = _evenly(0.0, across, 0.0)
    return float(wall_buckling(critical_stresses(deck, webs, max(deck.spans)), stresses).utilisation.max())


def weakest_wall(deck: Deck, stress: GlobalStress) -> tuple[Wall, WallFigures]:
    """The wall that the global stress alone uses most."""
    every = checked_walls(deck)
    is_face = np.array([[wall.part in (Part.PLATE, Part.BOTTOM)] for wall in every])
    across = np.where(is_face, max(-stress.y, 0.0), 0.0)
    shear = np.where(is_face, abs(stress.shear), 0.0)
    stresses = _evenly(max(-stress.x, 0.0), across, shear)
    spans = {end - start for start, end in deck.checked_spans}
    by_span = (wall_buckling(critical_stresses(deck, every, span), stresses) for span in spans)
    checks = max(by_span, key=lambda check: check.utilisation.max())
    index = int(checks.utilisation.argmax())
    return every[index], checks.at(index, 0)
