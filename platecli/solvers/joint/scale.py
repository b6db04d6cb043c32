"""The hot spots of all the joints of a deck. In N, mm and MPa.

Equal joints share one model, which is solved once for each hot spot. A hot spot's stress is then the sum of two parts:
that of the loads on the joint with its edges held, and that of the deck scale's movement of those edges.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.loads import Patch
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.deck.whole import WholeDeck, kept_with_the_deck
from platecli.solvers.joint import mesh
from platecli.solvers.joint.edges import DeckRows, JointEdges
from platecli.solvers.joint.hot_spots import SpotRows
from platecli.solvers.joint.mesh import JointMesh, Site, likeness, spans_beside
from platecli.solvers.joint.model import JointModel
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.surfaces import Surfaces

LEVELS = range(len(mesh.LEVELS))


class _Solved(NamedTuple):
    """All the hot spots of one model."""

    of_loads: Surfaces
    edges: JointEdges
    y: float  # of the stiffener on which it was meshed


class JointScale:
    """The joint scale on one level of the joints' mesh, and of the deck scale's."""

    def __init__(self, whole: WholeDeck, level: int) -> None:
        self._level = level
        self._deck_level = min(level, whole.levels[-1])
        self._displacements = whole.displacements
        self._surfacing = whole.surfacing
        self.model = whole.model(self._deck_level)
        self._solved: dict[Hashable, _Solved] = {}
        self._joints: dict[Hashable, tuple[_Solved, DeckRows]] = {}

    def _joint(self, site: Site) -> tuple[_Solved, DeckRows]:
        coarse = self.model.mesh
        held = tuple(support.y for support in self.model.supports if support.x == site.x)
        web = self.model.webs[self.model.girder_at(site.x)] if coarse.deck.girders else None
        key = site.y, spans_beside(coarse, site.x), held, web
        if key not in self._joints:
            alike = likeness(coarse, site)
            if alike not in self._solved:
                joint = JointModel(JointMesh(coarse, site, mesh.LEVELS[self._level], self._surfacing), coarse.lines)
                of_loads, of_edges = joint.readings(SpotRows(joint).of_all())
                self._solved[alike] = _Solved(of_loads, JointEdges(joint, of_edges), site.y)
            self._joints[key] = self._solved[alike], self._solved[alike].edges.deck_rows(self.model, site)
        return self._joints[key]

    def _of_loads(self, site: Site, spots: Indices) -> tuple[Surfaces, float, float]:
        """Their surfaces on the joint's model; and the x and y that are added to a place of the deck to reach that."""
        solved, _ = self._joint(site)
        return solved.of_loads.of(spots), spans_beside(self.model.mesh, site.x)[0] - site.x, solved.y - site.y

    def _rows(self, site: Site, spots: Indices) -> Sparse:
        return self._joint(site)[1].at(self.model, site.x, spots)

    def under(self, site: Site, spots: Indices, patches: tuple[Patch, ...]) -> Array:
        """The stresses at these hot spots of one joint."""
        surfaces, dx, dy = self._of_loads(site, spots)
        of_edges = self._rows(site, spots) @ self._displacements(self._deck_level, patches)
        return np.asarray(surfaces.under([patch.moved(dx, dy) for patch in patches]) + of_edges)

    def surfaces(self, places: Sequence[tuple[Site, Indices]]) -> list[Surfaces]:
        """The influence surfaces of some hot spots, joint by joint."""
        of_edges = self.model.influence(stacked(self._rows(*place) for place in places))
        ends = np.cumsum([len(spots) for _, spots in places])
        return [
            of_edges.of(slice(end - len(place[1]), end)).plus(*self._of_loads(*place))
            for place, end in zip(places, ends.tolist(), strict=True)
        ]


@kept_with_the_deck
def joint_scale(whole: WholeDeck, level: int) -> JointScale:
    return JointScale(whole, level)
