"""What a global compression or shear does to the whole deck, whose girders bend with it. In N, mm and MPa.

On a deflection w the stress does the work 1/2 ∫ (Nx w,x² + Ny w,y² + 2 Nxy w,x w,y), with compression positive. Here w
is that of the webs, and straight between them. That leaves out the buckles of single walls, which have their own check.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs

from platecli.core.framing import supporting_sides
from platecli.core.loads import GlobalStress, Patch
from platecli.core.walls import Part
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.numerics.arrays import Array, Sparse
from platecli.solvers.numerics.surfaces import Surfaces

NEAR_BUCKLING = 0.8  # from this share of the critical stress on, the magnified bending is not followed
_LEFT_OUT = 0.002  # of a result, by ending the series
_POINT = 1e-2  # mm: the width over which a line's deflection is read


class Softening(NamedTuple):
    """The geometric stiffness, on the deflections [spline and then line] of the webs."""

    across: Array  # [line, loaded freedom of the cross-section]
    rows: Sparse  # those deflections, for a unit of each freedom of the shell
    matrix: Sparse


def softening(mesh: DeckMesh, stress: GlobalStress) -> Softening:
    """sx acts on every wall, and sy and the shear on the faces."""
    deck, section = mesh.deck, mesh.section
    lines = np.array(sorted({*deck.web_lines, *supporting_sides(deck)}))
    starts = np.clip(lines - _POINT / 2, 0.0, deck.width - _POINT).tolist()
    across = np.concatenate([mesh.across.work([(y, y + _POINT, 1 / _POINT)], np.zeros(1)) for y in starts])

    middles = section.points([0.0])[0, :, 0]
    areas = np.array([strip.kind.width * strip.kind.thickness for strip in section.strips])
    shares = np.array([np.interp(middles, lines, unit) for unit in np.eye(len(lines))])
    is_face = np.array([wall.part in (Part.PLATE, Part.BOTTOM) for wall in section.strip_walls])
    gaps = np.diff(lines)
    of_faces = np.histogram(middles, lines, weights=areas * is_face)[0] if len(gaps) else gaps
    steps = np.diff(np.eye(len(lines)), axis=0)
    slopes, means = steps / gaps[:, None], abs(steps) / 2

    along = mesh.splines.products()
    twist = sparse.kron(along[1, 0], (means.T * of_faces) @ slopes, "csr")
    matrix = (
        -stress.x * sparse.kron(along[1, 1], np.diag(shares @ areas), "csr")
        - stress.y * sparse.kron(along[0, 0], (slopes.T * of_faces) @ slopes, "csr")
        - stress.shear * (twist + twist.T)
    )
    return Softening(across, mesh.forces(np.eye(mesh.splines.size), across), sparse.csr_array(matrix))


def _next_term(model: DeckModel, softened: Softening, moves: Array) -> Array:
    """K^-1 K_geometric u: the displacements that the stress adds to these."""
    rows = model.of_shell(softened.rows)
    return model.solve(np.asarray(rows.T @ (softened.matrix @ (rows @ moves))))


def instability(model: DeckModel, softened: Softening) -> float:
    """alpha: the stress over that at which the deck buckles. It is the largest eigenvalue of K^-1 K_geometric."""
    added = partial(_next_term, model, softened)
    start = added(np.cos(np.arange(model.size) ** 2.0))  # fixed, and like no mode
    if not start.any():
        return 0.0
    operator = LinearOperator((model.size, model.size), matvec=added, dtype=np.float64)
    return float(abs(eigs(operator, 1, v0=start, ncv=12, tol=5e-3, return_eigenvectors=False)[0]))


def _terms(alpha: float) -> int:
    """Each term of u = u_linear + K^-1 K_geometric u is at most alpha times the last."""
    return math.ceil(math.log(_LEFT_OUT * (1 - alpha), alpha)) - 1 if 0 < alpha < NEAR_BUCKLING else 0


def displacements(model: DeckModel, patches: Sequence[Patch], softened: Softening, alpha: float) -> Array:
    """The displacement of every freedom, by second-order theory."""
    total = term = model.under(patches)
    for _ in range(_terms(alpha)):
        term = _next_term(model, softened, term)
        total = total + term
    return total


def influence(model: DeckModel, rows: Sparse, softened: Softening, alpha: float) -> Surfaces:
    """The influence surface of each reading, by second-order theory."""
    total = term = model.influence(rows)
    for _ in range(_terms(alpha)):
        deflections = (softened.across @ term.coefficients).reshape(-1, rows.shape[0])
        term = model.influence(sparse.csr_array((softened.matrix @ deflections).T) @ softened.rows)
        total = total._replace(coefficients=total.coefficients + term.coefficients)
    return total
