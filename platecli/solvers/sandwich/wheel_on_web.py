"""The top face's stresses under one wheel over a web, by Klostermann's substitute frame (chapter 8). In N and mm."""

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Point
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.loaded_panel import bays_at
from platecli.solvers.sandwich.stiffness import section_of, stiffness
from platecli.solvers.sandwich.substitute import LOADED_WEB, Substitute, face_stresses
from platecli.solvers.strip.element import BY
from platecli.solvers.strip.model import StripModel


class WheelOnWeb:
    """The frame runs across the deck from its inner end at y = `start`: towards larger y if `heading` is +1."""

    def __init__(self, deck: Deck, tyre: Patch, web: int) -> None:
        self.deck = deck
        self.tyre = tyre
        self.section = section_of(deck)
        self.substitute = Substitute(self.section, tyre.width, tyre.pressure, web in (1, len(deck.web_lines) - 2))
        self.heading = -1 if web == 1 else 1
        self._web_y = deck.web_lines[web]
        self.start = self._web_y - self.heading * LOADED_WEB * self.section.spacing
        self._stiffness = stiffness(self.section)
        self._panel = plate.solve(self._stiffness, deck.length, deck.width, deck.edges, [tyre], faces=False)

    def calibrated_spring(self, model: StripModel) -> float | None:
        """The spring in N/mm2 that gives the finite strips' moment in the plate, on the loaded web's inner side."""
        on_plate = np.flatnonzero(model.on_plate).tolist()
        strip = min(on_plate, key=lambda index: abs(model.mesh.corner(index, self.heading)[0] - self._web_y))
        stress = float(model.respond([self.tyre]).at(self.tyre.x, strip, self.heading)[BY])
        return self.substitute.calibrate(stress * self.deck.thickness**2 / 6)

    def _stresses(self, spring: float, bay: int, s: Array) -> Array:
        y = bay * self.section.spacing + s
        panel = self._panel.at(np.array([self.tyre.x]), self.start + self.heading * y)
        moments = (
            self.substitute.eta(y) * panel.moment_x[0],
            panel.moment_y[0],
            self.substitute.solve(spring).top(bay, s).moment,
        )
        return np.concatenate(
            [face_stresses(self.section, self._stiffness, *moments, upper=upper) for upper in (True, False)]
        )

    def across(self, spring: float) -> tuple[Array, Array]:
        """y along the frame, and the wheel's own stresses there: [sx top, sy top, sx bottom, sy bottom; point]."""
        s = np.linspace(0, self.section.spacing, 25)
        bays = range(self.substitute.bays)
        y = self.start + self.heading * np.concatenate([bay * self.section.spacing + s for bay in bays])
        return y, np.hstack([self._stresses(spring, bay, s) for bay in bays])

    def probe(self, spring: float, point: Point, held: GlobalStress) -> tuple[float | None, ...]:
        """No deflection, sx, and those four stresses with the global one. Only in the top face, on the wheel's line."""
        places = bays_at((point.y - self.start) * self.heading, self.section.spacing, self.substitute.bays)
        if not places or abs(point.x - self.tyre.x) > 1 or abs(point.z) > self.deck.thickness / 2:
            return ()
        local = np.mean([self._stresses(spring, bay, np.array([s]))[:, 0] for bay, s in places], axis=0)
        stresses = (local + np.array([held.x, held.y] * 2)).tolist()
        return None, (stresses[0] + stresses[2]) / 2, *stresses
