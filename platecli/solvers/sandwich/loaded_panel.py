"""A web-core panel as a homogeneous plate under fixed loads, with the stresses recovered in its faces. In N and mm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Patch, clamp
from platecli.core.model import Point
from platecli.core.walls import foot_depth
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.recovery import FaceStresses, recover
from platecli.solvers.sandwich.stiffness import section_of, stiffness


class FacePeak(NamedTuple):
    """The highest von Mises stress in a face: at x, and at `point` among the stresses on that `line`."""

    stress: float
    x: float
    line: FaceStresses
    point: int


class PanelExtremes(NamedTuple):
    """The homogeneous plate's largest deflection in mm, and its moments of the largest size in N."""

    deflection: float
    moment_x: float
    moment_y: float


def bays_at(y: float, spacing: float, bays: int) -> list[tuple[int, float]]:
    """The bay that holds y and the distance into it; on a web, both bays."""
    near = range(max(int(y / spacing) - 1, 0), min(int(y / spacing) + 2, bays))
    holding = (bay for bay in near if abs(y - (bay + 0.5) * spacing) <= spacing * 0.501)
    return [(bay, clamp(y - bay * spacing, (0, spacing))) for bay in holding]


class LoadedPanel:
    """Klostermann's layer model (2011, chapter 2), read on the lines across mid-span and through each load."""

    def __init__(self, deck: Deck, patches: Sequence[Patch], held: GlobalStress) -> None:
        self.deck = deck
        self.patches = patches
        self.held = held
        self.section = section_of(deck)
        self.stiffness = stiffness(self.section)
        self.solution = self._solved(faces=True)
        bays = np.arange(len(deck.web_lines) - 1.0)
        s = np.linspace(0, self.section.spacing, 13)
        self.lines = {x: self._faces(x, bays, s) for x in sorted({deck.length / 2, *(patch.x for patch in patches)})}

    def _solved(self, *, faces: bool) -> plate.Solution:
        return plate.solve(
            self.stiffness, self.deck.length, self.deck.width, self.deck.edges, self.patches, faces=faces
        )

    def _faces(self, x: float, bays: Array, s: Array) -> tuple[FaceStresses, FaceStresses]:
        return recover(self.section, self.stiffness, self.solution, self.patches, x, bays, s)

    def peak(self, face: int) -> FacePeak:
        """The peak stress of the top face (0) or the bottom one (1), the global stress included."""
        peaks = []
        for x, faces in self.lines.items():
            stress = faces[face].von_mises(self.held)
            peaks.append(FacePeak(float(stress.max()), x, faces[face], int(stress.round(6).argmax())))
        return max(peaks, key=lambda peak: peak.stress)

    @property
    def deflection(self) -> float:
        """The top face's largest, with its bending between the webs."""
        return max(float(top.deflection.max()) for top, _ in self.lines.values())

    def extremes(self, *, faces: bool) -> PanelExtremes:
        """The panel's extremes, with the faces' own bending stiffness, or without."""
        y = next(iter(self.lines.values()))[0].y
        results = (self.solution if faces else self._solved(faces=False)).at(np.array(list(self.lines)), y)
        moments = (float(moment.flat[abs(moment).argmax()]) for moment in (results.moment_x, results.moment_y))
        return PanelExtremes(float(results.deflection.max()), *moments)

    def probe(self, point: Point) -> list[float]:
        """The deflection; in a face also sx; and in the top face sx and sy on top, and below."""
        on_top = abs(point.z) <= self.deck.thickness / 2
        on_bottom = abs(point.z - foot_depth(self.deck)) <= self.section.bottom.thickness / 2 + 0.5
        sides = []
        for bay, s in bays_at(point.y, self.section.spacing, len(self.deck.web_lines) - 1):
            face = self._faces(point.x, np.array([bay]), np.array([s]))[not on_top]
            sides.append(np.concatenate([face.deflection, face.membrane_x, *face.surface(1), *face.surface(-1)]))
        x, y, _ = self.held
        readings: list[float] = (np.mean(sides, axis=0) + np.array([0, x, x, y, x, y])).tolist()
        return readings[: 6 if on_top else 2 if on_bottom else 1]
