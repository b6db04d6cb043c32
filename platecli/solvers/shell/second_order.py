"""What a global compression adds to the linear bending of a deck's plate. In mm and MPa."""

import math

import numpy as np

from platecli.core.loads import GlobalStress
from platecli.core.walls import Part
from platecli.solvers.plate.held_stress import stress_utilisation
from platecli.solvers.shell.gauge import Gauge
from platecli.solvers.shell.mesh import FINE
from platecli.solvers.shell.model import model_of
from platecli.solvers.shell.plasticity import VIRGIN
from platecli.solvers.shell.problem import Problem


class Gain:
    """The linear solution under the compression and the shear, less that without them. Tension gets no credit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._model = model = model_of(problem._replace(any_shape=False), FINE)
        x, y, shear = problem.stress
        plain, pressed = (
            model.pattern.factorise(model.evaluate(np.zeros(model.size), VIRGIN, stress).stiffness())
            for stress in (GlobalStress(), GlobalStress(min(x, 0.0), min(y, 0.0), shear))
        )
        loads = model.loads(problem.patches)
        self._is_stable = pressed.definite
        self._added = pressed.solve(loads) - plain.solve(loads)

    def deflection(self) -> float:
        """The most that it adds to the deflection of any field."""
        deck = self._problem.deck
        gauge = Gauge(self._model, self._problem._replace(x=(0.0, deck.length), y=(0.0, deck.width)))
        return gauge.dent(self._added, lambda _: 1.0, from_ribs=False).depth if self._is_stable else math.inf

    def utilisation(self, strength: float) -> float:
        """The most that it adds to the plate's utilisation, on either surface and with the global stress held."""
        resultants = self._model.linear_resultants(self._added)[self._model.groups[Part.PLATE, 0]]
        mean, moment = resultants[:, :3].swapaxes(0, 1), resultants[:, 3:].swapaxes(0, 1)
        sx, sy, shear = np.stack([mean + 6 * moment, mean - 6 * moment], axis=1)
        highest = stress_utilisation((sx, sy, shear), self._problem.stress, strength).max()
        return float(highest) if self._is_stable else math.inf
