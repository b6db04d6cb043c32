"""A meshed deck as thin elastic-plastic shells: its internal forces and their tangent. In N, mm and MPa.

A model holds no load, so that any sequence of loads can be followed on it.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Patch
from platecli.core.walls import Part, Wall
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.imperfection import imperfection
from platecli.solvers.shell.kinematics import Deformation, Kinematics
from platecli.solvers.shell.mesh import ShellMesh, mesh_of
from platecli.solvers.shell.plasticity import VIRGIN, History, Response, Steel
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.tangent import check_size, pattern_of
from platecli.solvers.shell.welding import welding_stress

Group = tuple[Part, int]  # with the number of its stiffener


class Evaluation(NamedTuple):
    """The model at one set of displacements."""

    forces: Array  # internal, less those at the edges that keep up the global stress
    steepest: float  # the largest slope of a wall
    response: Response
    stiffness: Callable[[], Array]  # the tangent's entries, for the model's `pattern`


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
        check_size(mesh)
        self.mesh = mesh
        self.precision = precision
        self.sway = float(mesh.deck.stiffener is not None)
        self.size = mesh.free.size
        self.imperfection = np.zeros(self.size) if imperfection is None else imperfection
        points = mesh.section.points()
        x, lengths = mesh.axis.quadrature()
        along = mesh.axis.derivatives(x)
        self._kinematics = Kinematics(points.gradients, along, self.sway, (points.areas, lengths), precision)
        self.pattern = pattern_of(mesh, self._kinematics.couplings)
        self._free = mesh.free.ravel()
        self._piece = points.piece
        self._steel = Steel.of([points.materials[piece] for piece in points.piece], len(x), precision)
        steel = mesh.deck.material
        energy_at_yield = steel.yield_strength**2 / steel.youngs_modulus * points.areas.sum() * lengths.sum()
        self.least_work = float(1000 * np.spacing(np.ones(1, precision))[0] * energy_at_yield)
        groups = [_group(mesh.deck, piece.wall) for piece in mesh.section.pieces]
        self.groups = {
            group: np.isin(points.piece, [index for index, of_piece in enumerate(groups) if of_piece == group])
            for group in groups
        }
        self._welding_strains = np.zeros((len(points.areas), 6))
        if welding is not None:
            self._welding_strains[: len(welding), :2] = np.outer(welding / steel.youngs_modulus, [1, -steel.poisson])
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

    def deformation(self, shape: Array, added: Array | None = None) -> Deformation:
        """The strains and slopes of a shape."""
        return self._kinematics.deformation(self.grid(shape), added)

    def elastic_ratio(self, displacements: Array) -> float:
        """The highest elastic von Mises stress over the strength that these displacements alone cause."""
        strains = self.deformation(displacements + self.imperfection, -self.deformation(self.imperfection).strains)[0]
        return float(Response(strains, self._steel, VIRGIN).elastic_ratio.max())

    def linear_resultants(self, displacements: Array) -> Array:
        """The mean stresses and their first moments by linear theory, for which the strains' squares cancel."""
        strains = self.deformation(displacements).strains - self.deformation(-displacements).strains
        return self._steel.resultants(strains) / 2

    def _unloaded(self, stress: GlobalStress) -> tuple[Array, Array]:
        """The strains that add to those of the shape; and the forces at the edges of a flat deck under this stress."""
        by_piece = np.zeros((self._piece.max() + 1, 6))
        pieces = self.mesh.section.pieces
        by_piece[: len(pieces), :3] = [prestrain(piece.wall, stress) for piece in pieces]
        flat = self.deformation(np.zeros(self.size))
        strains = np.ascontiguousarray(
            flat.strains + (by_piece[self._piece] + self._welding_strains).T.astype(self.precision)[..., None]
        )
        edge_forces = self._kinematics.forces(self._steel.resultants(strains), flat.slopes)
        return strains - self.deformation(self.imperfection).strains, edge_forces

    def evaluate(self, displacements: Array, history: History, stress: GlobalStress) -> Evaluation:
        """One step on from a plastic history, under a global stress."""
        if stress not in self._at_rest:
            self._at_rest[stress] = self._unloaded(stress)
        added_strains, edge_forces = self._at_rest[stress]
        deformation = self.deformation(displacements + self.imperfection, added_strains)
        response = Response(deformation.strains, self._steel, history)
        forces = self._kinematics.forces(response.resultants, deformation.slopes) - edge_forces
        return Evaluation(
            forces.ravel() * self._free,
            deformation.steepest,
            response,
            lambda: self._kinematics.stiffness(response.moduli(), response.resultants, deformation.slopes),
        )
