"""The stress along the free edges of the cut-outs, for the results and for the report's drawing."""

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import NEAR
from platecli.core.loads import Patch
from platecli.core.results import EdgeStresses
from platecli.placement.search import Rivals
from platecli.solvers.deck.stations import checked_girders
from platecli.solvers.deck.whole import WholeDeck
from platecli.solvers.girder.forces import along_free_edges
from platecli.solvers.joint.hot_spots import Kind, hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import joint_scale
from platecli.solvers.numerics.arrays import Array, Indices

_RIVALS = Rivals(3, 0.1)  # cut-outs that are looked at, by the deck scale's stress


def edge_spots(deck: Deck, faces: tuple[int, ...]) -> Indices:
    """The numbers [point, face] of the hot spots on the free edge, from the weld's end at -y to that at +y."""
    on_edge = [(number, spot) for number, spot in enumerate(hot_spots(deck)) if spot.kind is Kind.FREE_EDGE]
    on_edge.sort(key=lambda pair: (pair[1].side, -pair[1].side * pair[1].s))
    on_edge = [(number, spot) for number, spot in on_edge if spot.side < 0 or spot.point[0] > NEAR]
    return np.array([[number for number, spot in on_edge if spot.facing == face] for face in faces]).T


def along_edge(deck: Deck, label: str, rib: float, values: Array) -> EdgeStresses:
    """The stresses along the edge, from a value at each of those points."""
    y, z = np.transpose([hot_spots(deck)[number].point for number in edge_spots(deck, (0,)).ravel()])
    return EdgeStresses(label, rib, *(tuple(array.round(3).tolist()) for array in (rib + y, z, values)))


def most_stressed_edge(whole: WholeDeck, patches: tuple[Patch, ...]) -> EdgeStresses:
    """The most stressed free edge, in the web's mid-plane. The deck scale's own coarse edges show where to look."""
    deck, model = whole.deck, whole.model(0)
    moves = whole.displacements(0, patches)
    lines = np.array(deck.stiffener_lines)
    rough: dict[Site, float] = {}
    for girder in (girder for girder in checked_girders(deck) if girder.kind.cutout):
        ys, rows = along_free_edges(model.webs[girder])
        for y, stress in zip(ys, abs(np.asarray(model.of_web(girder, rows) @ moves)).tolist(), strict=True):
            site = Site(girder.at, float(lines[abs(lines - y).argmin()]))
            rough[site] = max(rough.get(site, 0.0), float(f"{stress:.4g}"))
    spots = edge_spots(deck, (0,)).ravel()
    sites = _RIVALS.distinct((stress, site) for site, stress in rough.items())
    site = max(sites, key=lambda site: abs(joint_scale(whole, 0).under(site, spots, patches)).max())
    return along_edge(deck, "stress along the edge, MPa", site.y, joint_scale(whole, 1).under(site, spots, patches))
