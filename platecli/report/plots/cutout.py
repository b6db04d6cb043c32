"""One cut-out to scale, with a stress drawn as a diagram that stands on its free edge."""

import math
from itertools import compress, pairwise

from platecli.core.deck import Deck
from platecli.core.openings import opening_of
from platecli.core.results import EdgeStresses
from platecli.core.walls import stiffener_walls
from platecli.report.plots.deck import box, filled, wall_outline
from platecli.report.plots.drawing import LIMIT, STEEL, Drawing, Point

_HEIGHT = 0.18  # of the diagram at its largest value, in spacings
_COMPRESSION = "#1f5fa8"


def _tips(points: list[Point], lengths: list[float]) -> list[Point]:
    """The tips of the bars: so far from each point, at right angles to the edge and into the web."""
    tips = []
    for number, ((y, z), length) in enumerate(zip(points, lengths, strict=True)):
        (y0, z0), (y1, z1) = points[max(number - 1, 0)], points[min(number + 1, len(points) - 1)]
        scale = length / math.hypot(y1 - y0, z1 - z0)
        tips.append((y - scale * (z1 - z0), z + scale * (y1 - y0)))
    return tips


def cutout(deck: Deck, edge: EdgeStresses) -> Drawing:
    assert deck.girders is not None
    drawing = Drawing("y, mm", "z, mm", to_scale=True)
    spacing, half = deck.ribs.spacing, deck.thickness / 2
    low, high = edge.rib - 0.7 * spacing, edge.rib + 0.7 * spacing
    bottom = max(edge.z) + 1.5 * _HEIGHT * spacing
    drawing.add(filled("#e3e8ed"), [box(low, high, 0.0, min(bottom, half + deck.girders.profile.height))])
    opening = [(edge.rib + y, z) for y, z in opening_of(deck, deck.girders)]
    drawing.add(filled("white")._replace(colour=STEEL), [opening])
    drawing.add(filled(STEEL), [box(low, high, -half, half), *map(wall_outline, stiffener_walls(deck, edge.rib))])
    points = list(zip(edge.y, edge.z, strict=True))
    largest = max(map(abs, edge.values)) or 1.0
    tips = _tips(points, [_HEIGHT * spacing * abs(value) / largest for value in edge.values])
    bars = [[*points[n : n + 2], tips[n + 1], tips[n]] for n in range(len(points) - 1)]
    is_tension = [first + second >= 0 for first, second in pairwise(edge.values)]
    name, _, unit = edge.label.rpartition(", ")
    drawing.add(filled(LIMIT, "range" if "range" in name else "tension", 0.45), compress(bars, is_tension))
    drawing.add(filled(_COMPRESSION, "compression", 0.45), compress(bars, (not pulls for pulls in is_tension)))
    for side, anchor in ((-1, "end"), (1, "start")):
        peak = max((n for n, y in enumerate(edge.y) if side * (y - edge.rib) > 0), key=lambda n: abs(edge.values[n]))
        y, z = tips[peak]
        drawing.notes.append(((y + side * spacing / 60, z + spacing / 40), f"{edge.values[peak]:.3g} {unit}", anchor))
    drawing.limits = (low, high), (bottom, -3 * half)
    return drawing
