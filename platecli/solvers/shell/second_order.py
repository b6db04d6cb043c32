"""What a global compression adds to the linear bending of a deck's plate. In mm and MPa."""

import math

import numpy as np

from platecli.core.loads import GlobalStress
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.plate.held_stress import stress_utilisation
from platecli.solvers.shell.gauge import Gauge
from platecli.solvers.shell.mesh import FINE
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.newton import at_rest
from platecli.solvers.shell.plasticity import VIRGIN
from platecli.solvers.shell.problem import Problem

_SMALL = 1e-4  # of the displacements, so that they neither yield nor stretch the plate


class Gain:
    """The linear solution under a problem's global stress, less that without it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._model = model = model_of(problem._replace(any_shape=False), FINE)
        plain, pressed = (
            model.pattern.factorise(model.evaluate(np.zeros(model.size), VIRGIN, stress).stiffness())
            for stress in (GlobalStress(), problem.stress)
        )
        loads = model.loads(problem.patches)
        self._is_stable = pressed.definite
        self._linear = plain.solve(loads)
        self._added = pressed.solve(loads) - self._linear

    def deflection(self) -> float:
        """The most that it adds to the deflection of any field."""
        deck = self._problem.deck
        gauge = Gauge(self._model, self._problem._replace(x=(0.0, deck.length), y=(0.0, deck.width)))
        return gauge.dent(self._added, lambda _: 1.0, from_ribs=False).depth if self._is_stable else math.inf

    def utilisation(self, held: GlobalStress, strength: float) -> float:
        """The most that it adds to the plate's utilisation, on either surface and with the global stress held."""
        resultants = self._model.linear_resultants(self._added)[:, self._model.groups[Part.PLATE, 0]]
        mean, moment = resultants[:3], resultants[3:]
        sx, sy, shear = np.stack([mean + 6 * moment, mean - 6 * moment], axis=1)
        highest = stress_utilisation((sx, sy, shear), held, strength).max()
        return float(highest) if self._is_stable else math.inf

    def at_point(self, x: float, y: float, held: GlobalStress, strength: float) -> float:
        """What it adds to the plate's utilisation at one point. An unstable deck tells nothing."""
        gauge, rest = Gauge(self._model, self._problem), at_rest(self._model, GlobalStress())

        def utilisation(displacements: Array) -> float:
            found = gauge.stresses([rest._replace(displacements=_SMALL * displacements)], x, y)
            return float(stress_utilisation(tuple(found[1] / _SMALL), held, strength).max()) if found else 0.0

        return utilisation(self._linear + self._added) - utilisation(self._linear) if self._is_stable else 0.0
