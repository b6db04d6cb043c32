"""A meshed deck as thin elastic-plastic shells: its internal forces and their tangent. In N, mm and MPa.

A model holds no load, so that any sequence of loads can be followed on it.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse import csr_array

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Patch
from platecli.core.walls import Part, Wall
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.imperfection import imperfection
from platecli.solvers.shell.mesh import ShellMesh, mesh_of
from platecli.solvers.shell.plasticity import VIRGIN, History, Steel, elastic_resultants, respond
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.section import GRADIENTS
from platecli.solvers.shell.tangent import Tangent
from platecli.solvers.shell.welding import welding_stress

Group = tuple[Part, int]  # with the number of its stiffener
UX, US, VX, VS, WX, WS = range(6)
ORDERS_ALONG = [along for _, along, _ in GRADIENTS]


class Evaluation(NamedTuple):
    """The model at one set of displacements."""

    forces: Array  # internal, less those at the edges that keep up the global stress
    elastic_ratio: Array  # the elastic von Mises stress over the strength [section point, point along]
    steepest: float  # the largest slope of a wall
    history: Callable[[], History]
    moduli: Callable[[], Array]  # for `Tangent`


def von_karman_strains(gradients: Array, sway: float) -> Array:
    """A wall's three membrane strains, and its three curvatures times its thickness: [6, point].

    x runs along the deck, s across the wall, and w normal to it. `sway` is 1 where a web's movement in its own plane
    stretches the deck, and 0 for a bare plate.
    """
    u_x, u_s, v_x, v_s, w_x, w_s = gradients[:6]
    along = u_x + (sway * v_x**2 + w_x**2) / 2
    across = v_s + w_s**2 / 2
    shear = u_s + v_x + w_x * w_s
    return np.array([along, across, shear, *gradients[6:]])


def _pull_back(conjugates: Array, gradients: Array, sway: float) -> Array:
    """From what works on the six strains (the first axis) to what works on the nine gradients."""
    along, across, shear = conjugates[:3]
    pulled = np.empty((len(GRADIENTS), *conjugates.shape[1:]), conjugates.dtype)
    pulled[UX] = along
    pulled[US] = shear
    pulled[VX] = shear + gradients[VX] * along if sway else shear
    pulled[VS] = across
    pulled[WX] = gradients[WX] * along + gradients[WS] * shear
    pulled[WS] = gradients[WS] * across + gradients[WX] * shear
    pulled[6:] = conjugates[3:]
    return pulled


def _group(deck: Deck, wall: Wall) -> Group:
    if wall.part in (Part.PLATE, Part.BOTTOM):
        return wall.part, 0
    lines = deck.stiffener_lines
    return wall.part, min(range(len(lines)), key=lambda index: abs(lines[index] - wall.start[0]))


def prestrain(wall: Wall, stress: GlobalStress) -> Array:
    """A wall's membrane strains under the global stress: x acts in every wall, y and shear in the faces."""
    x, y, shear = stress if wall.part in (Part.PLATE, Part.BOTTOM) else (stress.x, 0.0, 0.0)
    poisson = wall.material.poisson
    young = wall.material.youngs_modulus
    return np.array([(x - poisson * y) / young, (y - poisson * x) / young, 2 * (1 + poisson) * shear / young])


def model_of(problem: Problem, scale: float, precision: DTypeLike = np.float64) -> "Model":
    """With the problem's welding stresses, and imperfect if a stiffener is measured. `scale` is the mesh's."""
    mesh = mesh_of(problem, scale)
    shape = None if problem.stiffener is None else imperfection(mesh, problem.x, problem.stiffener, problem.signs)
    welding = welding_stress(mesh, problem.tension_block, problem.stress) if problem.tension_block else None
    return Model(mesh, shape, welding, precision)


class Model:
    """Vectors run over [section unknown, function along x], and are zero at the unknowns that are held.

    `imperfection` is such a vector: a shape that is free of stress, from which displacements are measured. The strains
    are then Marguerre's, which are von Karman's of the whole shape less those of the imperfection.

    `welding` is a stress along x at each Gauss point of the walls, in balance by itself and constant along x.

    Strains and stresses have the given `precision`. Work below `least_work` is lost in their rounding.
    """

    def __init__(
        self,
        mesh: ShellMesh,
        imperfection: Array | None = None,
        welding: Array | None = None,
        precision: DTypeLike = np.float64,
    ) -> None:
        self.mesh = mesh
        self.precision = precision
        self.sway = float(mesh.deck.stiffener is not None)
        self.size = mesh.free.size
        self.imperfection = np.zeros(self.size) if imperfection is None else imperfection
        points = mesh.section.points()
        x, weights = mesh.axis.quadrature()
        along = np.array([mesh.axis(x, order) for order in range(3)])
        self.tangent = Tangent(points.gradients, along, mesh.free)
        self._free = mesh.free.ravel()
        self._across = cast(csr_array, points.gradients.astype(precision))
        self._across_back = self._across.T.tocsr()
        self._along = along[ORDERS_ALONG].astype(precision)
        self._shape = len(points.areas), len(x)
        self._weights = np.outer(points.areas, weights).ravel().astype(precision)
        self._piece = np.repeat(points.piece, len(x))
        self._steel = Steel.of(points.materials, self._piece, precision)
        steel = mesh.deck.material
        energy_at_yield = steel.yield_strength**2 / steel.youngs_modulus * self._weights.sum()
        self.least_work = float(1000 * np.finfo(self._weights.dtype).eps * energy_at_yield)
        groups = [_group(mesh.deck, piece.wall) for piece in mesh.section.pieces]
        self.groups = {
            group: np.flatnonzero(
                np.isin(points.piece, [index for index, of_piece in enumerate(groups) if of_piece == group])
            )
            for group in dict.fromkeys(groups)
        }
        self._welding_strains = np.zeros((6, *self._shape))
        if welding is not None:
            along_weld = welding[:, None] / steel.youngs_modulus
            self._welding_strains[:2, : len(welding)] = along_weld, -steel.poisson * along_weld
        self._at_rest: dict[GlobalStress, tuple[Array, Array]] = {}

    def loads(self, patches: Iterable[Patch]) -> Array:
        """The forces of pressures on the plate, which do not turn with it."""
        section = self.mesh.section
        total = np.zeros(self.mesh.free.shape)
        for patch in patches:
            along = patch.pressure * self.mesh.axis.integral(patch.x0, patch.x1)
            for index, (wall, _, _) in enumerate(section.pieces):
                if wall.part is Part.PLATE and wall.start[0] < patch.y1 and patch.y0 < wall.end[0]:
                    total += np.outer(section.load(index, patch.y0 - wall.start[0], patch.y1 - wall.start[0]), along)
        return np.asarray(total.ravel() * self._free)

    def grid(self, displacements: Array) -> Array:
        """A vector as [section unknown, function along x]."""
        return displacements.reshape(self.mesh.free.shape)

    def _gradients(self, shape: Array) -> Array:
        across = (self._across @ self.grid(shape).astype(self._along.dtype)).reshape(len(GRADIENTS), self._shape[0], -1)
        return np.asarray(across @ self._along.transpose(0, 2, 1)).reshape(len(GRADIENTS), -1)

    def steepest(self, displacements: Array) -> float:
        """The largest slope that these displacements give a wall."""
        return float(abs(self._gradients(displacements)[WX : WS + 1]).max())

    def elastic_ratio(self, displacements: Array) -> float:
        """The highest elastic von Mises stress over the strength that these displacements alone cause."""
        strains = von_karman_strains(self._gradients(displacements + self.imperfection), self.sway)
        strains -= von_karman_strains(self._gradients(self.imperfection), self.sway)
        return float(respond(strains, self._steel, VIRGIN).elastic_ratio.max())

    def _forces(self, resultants: Array, gradients: Array) -> Array:
        pulled = _pull_back(resultants, gradients, self.sway).reshape(len(GRADIENTS), *self._shape) @ self._along
        return np.asarray((self._across_back @ pulled.reshape(-1, pulled.shape[-1])).ravel() * self._free, float)

    def _unloaded(self, stress: GlobalStress) -> tuple[Array, Array]:
        """The strains that add to those of the shape; and the forces at the edges of a flat deck under this stress."""
        by_piece = np.zeros((self._piece.max() + 1, 6))
        pieces = self.mesh.section.pieces
        by_piece[: len(pieces), :3] = [prestrain(piece.wall, stress) for piece in pieces]
        strains = np.ascontiguousarray(by_piece[self._piece].T) + self._welding_strains.reshape(6, -1)
        strains = strains.astype(self._along.dtype)
        flat = self._gradients(np.zeros(self.size))
        edge_forces = self._forces(elastic_resultants(strains, self._steel) * self._weights, flat)
        return strains - von_karman_strains(self._gradients(self.imperfection), self.sway), edge_forces

    def evaluate(self, displacements: Array, history: History, stress: GlobalStress) -> Evaluation:
        """One step on from a plastic history, under a global stress."""
        if stress not in self._at_rest:
            self._at_rest[stress] = self._unloaded(stress)
        added_strains, edge_forces = self._at_rest[stress]
        gradients = self._gradients(displacements + self.imperfection)
        response = respond(von_karman_strains(gradients, self.sway) + added_strains, self._steel, history)
        resultants = response.resultants * self._weights

        def moduli() -> Array:
            half = _pull_back(response.tangent() * self._weights, gradients, self.sway)
            full = _pull_back(half.transpose(1, 0, 2), gradients, self.sway)
            full[VX, VX] += self.sway * resultants[0]
            full[[WX, WS, WX, WS], [WX, WS, WS, WX]] += resultants[[0, 1, 2, 2]]
            return full.reshape(len(GRADIENTS), len(GRADIENTS), *self._shape)

        return Evaluation(
            self._forces(resultants, gradients) - edge_forces,
            response.elastic_ratio.reshape(self._shape),
            float(abs(gradients[WX : WS + 1]).max()),
            response.history,
            moduli,
        )
