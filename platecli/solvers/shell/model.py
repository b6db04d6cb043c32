"""Internal forces and their tangent, for von Karman strains in every wall."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.walls import Part, Wall
from platecli.solvers.arrays import Array
from platecli.solvers.shell import mesh
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.plasticity import VIRGIN, History, Steel, respond
from platecli.solvers.shell.section import GRADIENTS
from platecli.solvers.shell.tangent import Tangent

Group = tuple[Part, int]  # with the number of its stiffener
UX, US, VX, VS, WX, WS = range(6)
ORDERS_ALONG = [along for _, along, _ in GRADIENTS]


class Evaluation(NamedTuple):
    forces: Array
    elastic_ratio: Array  # [section point, point along]
    steepest: float  # the largest slope of a wall
    history: Callable[[], History]
    moduli: Callable[[], Array]  # for `Tangent`


def strains_of(gradients: Array, sway: float) -> Array:
    """[6, point]. `sway` is 1 where a web's movement in its own plane stretches the deck, and 0 for a bare plate."""
    ux, us, vx, vs, wx, ws = gradients[:6]
    return np.array([ux + (sway * vx**2 + wx**2) / 2, vs + ws**2 / 2, us + vx + wx * ws, *gradients[6:]])


def _pull_back(conjugates: Array, gradients: Array, sway: float) -> Array:
    """From what works on the six strains (the first axis) to what works on the nine gradients."""
    x, s, shear = conjugates[:3]
    pulled = np.empty((len(GRADIENTS), *conjugates.shape[1:]))
    pulled[UX], pulled[US], pulled[VS], pulled[6:] = x, shear, s, conjugates[3:]
    pulled[VX] = shear + gradients[VX] * x if sway else shear
    pulled[WX] = gradients[WX] * x + gradients[WS] * shear
    pulled[WS] = gradients[WS] * s + gradients[WX] * shear
    return pulled


def _group(deck: Deck, wall: Wall) -> Group:
    if wall.part in (Part.PLATE, Part.BOTTOM):
        return wall.part, 0
    lines = deck.stiffener_lines
    return wall.part, min(range(len(lines)), key=lambda index: abs(lines[index] - wall.start[0]))


class Model:
    """`scale` multiplies the size of the elements. Vectors are zero at the unknowns that are held."""

    def __init__(self, problem: Problem, scale: float = 1.0) -> None:
        self.problem, self.scale, self.halved = problem, scale, problem.halved
        self.sway = float(problem.deck.stiffener is not None)
        self.section = mesh.section_of(problem, scale)
        self.axis, supports = mesh.axis_along(problem, scale)
        points, (x, weights) = self.section.points(), self.axis.quadrature()
        along = np.array([self.axis(x, order) for order in range(3)])
        free = mesh.free_unknowns(problem, self.section, self.axis, supports)
        self.tangent, self.free = Tangent(points.gradients, along, free), free.ravel()
        self._across, self._across_back = points.gradients, points.gradients.T
        self._along = along[ORDERS_ALONG]
        self._weights = np.outer(points.areas, weights).ravel()
        self._steel = Steel.of(points.materials, np.repeat(points.piece, len(x)))
        pieces = range(len(self.section.pieces))
        groups = [_group(problem.deck, piece.wall) for piece in self.section.pieces]
        self.groups = {
            group: np.flatnonzero(np.isin(points.piece, [index for index in pieces if groups[index] == group]))
            for group in dict.fromkeys(groups)
        }
        prestrain = np.zeros((len(points.materials), 3))
        prestrain[pieces] = [self.prestrain(index) for index in pieces]
        self._prestrain = np.repeat(prestrain[points.piece], len(x), axis=0).T
        self.loads = self._loads()
        self._edge_forces = np.zeros_like(self.loads)
        if any(problem.stress):
            self._edge_forces = self.evaluate(np.zeros_like(self.loads), VIRGIN).forces

    def prestrain(self, index: int) -> Array:
        """Of the global stress: x acts in every wall, y and shear in the faces."""
        wall, stress = self.section.pieces[index].wall, self.problem.stress
        x, y, shear = stress if wall.part in (Part.PLATE, Part.BOTTOM) else (stress.x, 0.0, 0.0)
        young, poisson = wall.material.youngs_modulus, wall.material.poisson
        return np.asarray(np.array([x - poisson * y, y - poisson * x, 2 * (1 + poisson) * shear]) / young)

    def _loads(self) -> Array:
        total = np.zeros((self.section.size, self.axis.size))
        for patch in self.problem.patches:
            along = patch.pressure * self.axis.integral(patch.x0, patch.x1)
            for index, (wall, _, _) in enumerate(self.section.pieces):
                if wall.part is Part.PLATE and wall.start[0] < patch.y1 and patch.y0 < wall.end[0]:
                    total += np.outer(
                        self.section.load(index, patch.y0 - wall.start[0], patch.y1 - wall.start[0]), along
                    )
        return np.asarray(total.ravel() * self.free)

    def grid(self, displacements: Array) -> Array:
        """[section unknown, function along x]."""
        return displacements.reshape(self.section.size, -1)

    def evaluate(self, displacements: Array, history: History, stressed: float = 1.0) -> Evaluation:
        """Internal forces less those that keep up the global stress, of which the share `stressed` acts."""
        count, _, functions = self._along.shape
        across = (self._across @ self.grid(displacements)).reshape(count, -1, functions)
        shape = across.shape[1], self._along.shape[1]
        gradients = (across @ self._along.transpose(0, 2, 1)).reshape(count, -1)
        strains = strains_of(gradients, self.sway)
        strains[:3] += stressed * self._prestrain
        response = respond(strains, self._steel, history)
        resultants = response.resultants * self._weights
        pulled = _pull_back(resultants, gradients, self.sway).reshape(count, *shape) @ self._along
        forces = (self._across_back @ pulled.reshape(-1, functions)).ravel() * self.free

        def moduli() -> Array:
            half = _pull_back(response.tangent() * self._weights, gradients, self.sway)
            full = _pull_back(half.transpose(1, 0, 2), gradients, self.sway)
            full[VX, VX] += self.sway * resultants[0]
            full[[WX, WS, WX, WS], [WX, WS, WS, WX]] += resultants[[0, 1, 2, 2]]
            return full.reshape(count, count, *shape)

        return Evaluation(
            forces - stressed * self._edge_forces,
            response.elastic_ratio.reshape(shape),
            float(abs(gradients[WX : WS + 1]).max()),
            response.history,
            moduli,
        )
