"""Tripping of a girder: its lower flange buckles sideways on its elastic web. In N, mm and MPa.

The web is a plate that bends sideways by w(x, z), and the flange a beam on its lower edge. Under a compression sigma
that varies along the girder, it buckles where

    the web's energy + integral of (E I_z w,xx^2 + G I_T w,xz^2) along the flange = integral of sigma w,x^2 dA.

The flange's constants are those of IACS UR S35 for a stiffener. The stiffeners clamp the top of a cross girder, and the
plate restrains that of a longitudinal one by 2 D / s on each side. A crossing girder keeps the web straight over its
own depth. `benchmarks/tripping_study.py` compares with CalculiX.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from platecli.codes import iacs_s35
from platecli.codes.en1993_1_1 import chi_column
from platecli.core.deck import Deck, Stiffener
from platecli.core.framing import Girder, carried_at, crossing, height_at, length_of, rigid_lines, supporting_sides
from platecli.core.names import Shape
from platecli.core.section import properties, stiffener_blocks, web_depth
from platecli.solvers.deck.sparse_rows import kron_sum
from platecli.solvers.girder.section import cut_away, top_plate
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.splines import Basis, Fine, graded

EQUATION = "σ_critical is the least peak at which U_web + U_flange = ∫σ (∂w/∂x)² dA, with σ as its envelope"
_HELD = 1e6  # a spring that holds, over the web's rigidity


class Tripping(NamedTuple):
    critical: float  # at the peak of the compression
    slenderness: float
    chi: float


class Hold(NamedTuple):
    """A member that keeps the web straight at one station, from the plate down to a depth."""

    station: float
    depth: float = math.inf  # if it reaches the flange
    spring: float = math.inf  # against the turn of that line, in N mm


class Held(NamedTuple):
    """A length of girder, with all that holds its web."""

    profile: Stiffener
    length: float
    top_spring: float  # against the turn of the web's top, in N mm per mm
    holds: tuple[Hold, ...]


def held(deck: Deck, girder: Girder) -> Held:
    """A bulkhead or a side holds the whole web. A crossing girder that is turned resists by 2 E I / L at least.

    One that rests on this girder alone turns with it, and only keeps the web straight.
    """
    holds = [Hold(station) for station in (rigid_lines(deck) if girder.along else supporting_sides(deck))]
    for other in crossing(deck, girder):
        profile = other.kind.profile._replace(height=height_at(deck, other, girder.at))
        web, *flanges = stiffener_blocks(profile, 0.0)
        inertia = properties([web._replace(top=cut_away(deck, other)), *flanges]).inertia
        depth = profile.height if profile.height < web_depth(girder.kind.profile) else math.inf
        rests_elsewhere = {*carried_at(deck, other), *(third.at for third in crossing(deck, other))} - {girder.at}
        spring = 2 * web.material.youngs_modulus * inertia / length_of(deck, other) if rests_elsewhere else 0.0
        holds.append(Hold(other.at, depth, spring))
    top_spring = math.inf
    if girder.along:
        _, thickness, material = top_plate(deck, girder, 0.0)
        sides = 1 if girder.at in (0, deck.width) else 2
        top_spring = 2 * sides * material.plate_rigidity(thickness) / deck.ribs.spacing
    return Held(girder.kind.profile, length_of(deck, girder), top_spring, tuple(holds))


def tripping(deck: Deck, girder: Girder, stations: Array, compression: Array) -> Tripping:
    """Under the envelope of the flange's compression, which is given at these stations.

    The holds that do not reach the flange are left out, unless the girder is stronger with them.
    Brackets may stand anywhere at their spacing. So they count as if the peak ran all the way between two of them.
    """
    even = np.ones(len(stations))
    shape = compression / compression.max() if compression.max() > 0 else even
    with_all = held(deck, girder)
    with_deep = with_all._replace(holds=tuple(hold for hold in with_all.holds if math.isinf(hold.depth)))
    critical = max(critical_stress(version, stations, shape) for version in {with_all, with_deep})
    if spacing := girder.kind.brackets:
        between = with_all._replace(length=spacing, holds=(Hold(0.0), Hold(spacing)))
        critical = max(critical, critical_stress(between, stations, even))
    slenderness = math.sqrt(girder.kind.profile.material.yield_strength / critical)
    return Tripping(critical, slenderness, float(chi_column(slenderness)))


def critical_stress(girder: Held, stations: Array, shape: Array) -> float:
    """The peak of a compression that has this shape, by Ritz's method."""
    along, down, stiffness, flexibility = _solved(girder)
    points, weights = along.quadrature(4)
    slopes = sparse.csr_array(along(points, 1))
    compressed = slopes.T @ sparse.diags_array(weights * np.interp(points, stations, shape)) @ slopes
    softening = sparse.kron(compressed, _areas(girder, down), "csr")
    start = np.random.default_rng(0).random(stiffness.shape[0])
    (largest,) = eigsh(softening, 1, stiffness, v0=start, tol=1e-3, Minv=flexibility, return_eigenvectors=False)
    return 1 / max(float(largest), 1e-9)


def _lever(profile: Stiffener) -> float:
    """h, from the plate to the middle of the flange."""
    return profile.height - profile.flange_thickness / 2


def _areas(girder: Held, down: Basis) -> Array:
    """The integral of w^2 over the section.

    Where the flange itself is held, the web's own buckles are another check. The whole section then counts as I_p / h^2
    at the flange. A hold that stops short acts through the web, and so fails with it.
    """
    profile = girder.profile
    h = _lever(profile)
    moves, turns = (down(np.array([h]), order) for order in range(2))
    if all(math.isinf(hold.depth) for hold in girder.holds):
        return iacs_s35.torsion_constants(profile).polar / h**2 * moves.T @ moves
    flange = profile.flange_width * profile.flange_thickness
    gyration = profile.flange_width**2 / (12 if profile.shape is Shape.TEE else 3)
    return np.asarray(
        profile.thickness * down.products()[0, 0] + flange * (moves.T @ moves + gyration * turns.T @ turns)
    )


@lru_cache(maxsize=16)
def _solved(girder: Held) -> tuple[Basis, Basis, sparse.csr_array, LinearOperator]:
    """The splines along the girder and down its web, with their stiffness and its inverse.

    The web's curvature is singular where a hold stops short, so the knots close in on that point.
    """
    h = _lever(girder.profile)
    short = [hold for hold in girder.holds if math.isfinite(hold.depth)]
    stations = {0.0, girder.length, *(hold.station for hold in girder.holds)}
    longest = min(max(h, girder.length / 200), girder.length / 12)
    along = Basis(graded(stations, [Fine(hold.station, hold.station, h / 100) for hold in short], 1.0, longest))
    depths = {hold.depth for hold in short}
    down = Basis(graded({0.0, *depths, h}, [Fine(depth, depth, h / 100) for depth in depths], 1.0, h / 2))
    stiffness = _unrestrained(girder.profile, along, down) + _restraints(girder, along, down)
    return along, down, stiffness, LinearOperator(stiffness.shape, splu(sparse.csc_array(stiffness)).solve)


def _unrestrained(profile: Stiffener, along: Basis, down: Basis) -> sparse.csr_array:
    """The stiffness of the web and the flange. The flange has what the web leaves of the section's constants."""
    steel = profile.material
    h = _lever(profile)
    _, saint_venant, warping = iacs_s35.torsion_constants(profile)
    of_web = web_depth(profile) * profile.thickness**3
    sideways = steel.youngs_modulus * max(warping - of_web * web_depth(profile) ** 2 / 36, 0.0) / h**2
    twisting = steel.shear_modulus * max(saint_venant - of_web / 3, 0.0)
    x, z = along.products(), steel.plate_rigidity(profile.thickness) * down.products()
    moves, turns = (down(np.array([h]), order) for order in range(2))
    terms = [
        (x[2, 2], z[0, 0] + sideways * moves.T @ moves),
        (x[1, 1], 2 * (1 - steel.poisson) * z[1, 1] + twisting * turns.T @ turns),
        (x[0, 0], z[2, 2]),
        (x[2, 0], steel.poisson * z[0, 2]),
        (x[0, 2], steel.poisson * z[2, 0]),
    ]
    return kron_sum(terms)


def _restraints(girder: Held, along: Basis, down: Basis) -> sparse.csr_array:
    """The springs that keep the web's top in its place and restrain its turn, and those of each hold."""
    h = _lever(girder.profile)
    rigid = _HELD * girder.profile.material.plate_rigidity(girder.profile.thickness)
    moves, turns = (down(np.zeros(1), order) for order in range(2))
    at_top = rigid / h**3 * moves.T @ moves + min(girder.top_spring, rigid / h) * turns.T @ turns
    terms = [(along.products()[0, 0], at_top)]
    for station, depth, spring in girder.holds:
        points, weights = down.quadrature(2, end=depth)
        curvatures, at_station = down(points, 2), along(np.array([station]))
        straight = rigid * h * (curvatures.T * weights) @ curvatures
        terms.append((at_station.T @ at_station, straight + min(spring, rigid) * turns.T @ turns))
    return kron_sum(terms)
