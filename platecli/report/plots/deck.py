"""Scale drawings of the deck: its cross-section, its plan with the loads, a collapse mechanism, a result in colour."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product

from platecli.core.deck import Deck, Girders, Interval
from platecli.core.framing import Girder, height_at, overhangs, pillars_of
from platecli.core.loads import Patch, clamp
from platecli.core.names import Edge
from platecli.core.openings import opening_of
from platecli.core.results import Plan, Series
from platecli.core.walls import Wall, foot_depth, walls
from platecli.report.plots.drawing import LIMIT, LOAD, STEEL, Drawing, Pen, Point

_EDGES = {
    Edge.PINNED: Pen(width=1.6),
    Edge.CLAMPED: Pen(width=3.5),
    Edge.FREE: Pen(dashes="1 2"),
    Edge.SYMMETRIC: Pen(dashes="6 2 1 2"),
}
_HINGES = {
    "contours": Pen("#9db8d2", 0.7, label="curved mechanism"),
    "sagging": Pen("#1f5fa8", 1.1, label="sagging yield line"),
    "hogging": Pen(LIMIT, 1.1, "4 2", label="hogging yield line"),
}
# Cynthia Brewer's yellow to red, which also darkens steadily when it is printed in grey
_BANDS = ("#ffffcc", "#ffeda0", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#e31a1c", "#bd0026", "#800026")
_BAYS_SHOWN = 4
_THIN = Pen(width=0.6)


def filled(colour: str, label: str = "", opacity: float = 1.0) -> Pen:
    return Pen(colour, 0.3, fill=colour, opacity=opacity, label=label)


def box(x0: float, x1: float, y0: float, y1: float, shift: float = 0.0) -> list[Point]:
    return [(x0 - shift, y0), (x1 - shift, y0), (x1 - shift, y1), (x0 - shift, y1)]


def wall_outline(wall: Wall) -> list[Point]:
    (y0, z0), (y1, z1) = wall.start, wall.end
    dy = (z0 - z1) * wall.thickness / wall.width / 2
    dz = (y1 - y0) * wall.thickness / wall.width / 2
    return [(y0 + dy, z0 + dz), (y1 + dy, z1 + dz), (y1 - dy, z1 - dz), (y0 - dy, z0 - dz)]


def _window(deck: Deck, tyres: Sequence[Patch]) -> Interval:
    """A few bays round the heaviest tyre that is nearest to the middle."""
    half = min(deck.width, _BAYS_SHOWN * deck.ribs.spacing if deck.stiffener else deck.width) / 2
    lead = max(tyres, key=lambda tyre: (round(tyre.force), -abs(tyre.y - deck.width / 2)), default=None)
    centre = clamp(lead.y if lead else deck.width / 2, (half, deck.width - half))
    return centre - half, centre + half


def _girder(deck: Deck, girders: Girders, drawing: Drawing) -> float:
    """Draw the girder behind the section, with its openings. Returns z of its underside."""
    profile = girders.profile
    bottom = deck.thickness / 2 + profile.height
    girder = Girder(False, deck.supports[1 if deck.girders else 0], girders)
    kinks = sorted({0.0, deck.width, *(root for root, _ in overhangs(deck, girder))})
    underside = [(y, deck.thickness / 2 + height_at(deck, girder, y)) for y in kinks]
    top = foot_depth(deck) if deck.is_web_core else 0.0
    drawing.add(filled("#e3e8ed"), [[(0.0, top), *underside, (deck.width, top)]])
    drawing.add(filled("#8a96a3"), [[*underside, *((y, z - profile.flange_thickness) for y, z in underside[::-1])]])
    opening = opening_of(deck, girders)
    drawing.add(filled("white"), ([(line + y, z) for y, z in opening] for line in deck.stiffener_lines))
    drawing.add(Pen(width=2), [[(y, foot_depth(deck)), (y, bottom)] for y in girders.supports])
    return bottom


def section(deck: Deck, tyres: Sequence[Patch]) -> Drawing:
    drawing = Drawing("y, mm", "z, mm", to_scale=True)
    low, high = _window(deck, tyres)
    room = (high - low) / 25
    top = -deck.thickness / 2
    depth = foot_depth(deck) + deck.ribs.flange_thickness / 2 if deck.stiffener else -top
    if behind := deck.girders or deck.end_girders:
        depth = _girder(deck, behind, drawing)
    depth = max([depth, *(kind.profile.height - top for y, kind in deck.longitudinal_girders if low <= y <= high)])
    for wall in (wall for wall in walls(deck) if low - 10 * room < wall.end[0] and wall.start[0] < high + 10 * room):
        drawing.add(filled(STEEL), [wall_outline(wall)])
    for start, end, force in sorted({(t.y0, t.y1, round(t.force)) for t in tyres if low <= t.y <= high}):
        drawing.add(filled(LOAD, opacity=0.7), [box(start, end, top - room, top)])
        drawing.notes.append((((start + end) / 2, top - 1.2 * room), f"{force / 1000:.3g} kN", "middle"))
    lines = [y for y in deck.stiffener_lines if low <= y <= high]
    left, right = lines[:2] if len(lines) > 1 else (0.0, lines[0] if lines else deck.width)
    level = depth + room
    ticks = [[(y, level - room / 4), (y, level + room / 4)] for y in (left, right)]
    drawing.add(_THIN, [[(left, level), (right, level)], *ticks])
    drawing.notes.append((((left + right) / 2, level), f"{right - left:.5g} mm", "below"))
    if deck.stiffener:
        beside = (lines[-1] if lines else high) - deck.ribs.spacing / 2
        drawing.add(_THIN, [[(beside, -top), (beside, deck.ribs.height - top)]])
        drawing.notes.append(((beside + room / 8, deck.ribs.height * 0.8), f"{deck.ribs.height:.4g} mm", "start"))
    drawing.limits = (low - room / 4, high + room / 4), (1.15 * depth + 2.2 * room, top - 2.2 * room - 0.08 * depth)
    return drawing


def _structure(deck: Deck, drawing: Drawing) -> None:
    start = -deck.origin
    end = deck.length - deck.origin
    width = deck.width
    girders = [x - deck.origin for x in deck.supports[1:-1]]
    zones = [box(*zone.x, *zone.y, deck.origin) for zone in deck.zones]
    drawing.add(filled("#eef1f4", "zone")._replace(colour="#aab2ba"), zones)
    strakes = [box(start, end, *strake.y) for strake in deck.strakes]
    drawing.add(filled("#8a96a3", "strake", 0.2), strakes)
    drawing.add(Pen("#aab2ba", 0.6, label="web"), [[(start, y), (end, y)] for y in deck.web_lines])
    name = "cross girder" if deck.girders else "rigid cross girder"
    drawing.add(Pen(STEEL, 1.1, "4 2", label=name), [[(x, 0), (x, width)] for x in girders])
    along = [[(start, y), (end, y)] for y, _ in deck.longitudinal_girders]
    drawing.add(Pen(STEEL, 1.6, label="longitudinal girder"), along)
    ends = [x for x, edge in zip((start, end), deck.edges, strict=False) if edge is Edge.FREE and deck.end_girders]
    drawing.add(Pen(STEEL, 1.6, "4 2", label="end girder"), [[(x, 0), (x, width)] for x in ends])
    sides: list[tuple[Point, Point]] = [((x, 0), (x, width)) for x in (start, end)]
    if not deck.endless:
        sides += [((start, y), (end, y)) for y in (0, width)]
    for edge, side in zip(deck.edges, sides, strict=False):
        drawing.add(_EDGES[edge]._replace(label=f"{edge} edge"), [side])
    least = max(deck.length, width) / 80
    props = [(x, y, least) for x, y in product(girders, deck.girders.supports if deck.girders else ())]
    props += [(pillar.x - deck.origin, pillar.y, least) for pillar in pillars_of(deck)]
    props += [(column.x - deck.origin, column.y, max(column.size, least)) for column in deck.columns]
    boxes = [box(*Patch.centred(x, y, size, size, 0)[:4]) for x, y, size in props]
    drawing.add(filled("black", "column" if deck.columns else "pillar or main girder"), boxes)


def in_plan() -> Drawing:
    return Drawing("x, mm", "y, mm", to_scale=True)


def plan(deck: Deck, tyres: Sequence[Patch], spread: Sequence[Patch]) -> Drawing:
    drawing = in_plan()
    _structure(deck, drawing)
    for patch in spread:
        is_thin = patch.width < deck.width / 500
        pen = Pen(LOAD, 1.2, label="line load") if is_thin else filled(LOAD, "pressure or weight", 0.1)
        drawing.add(pen, [box(*patch[:4], deck.origin)])
    drawing.add(filled(LOAD, "tyre print", 0.8), [box(*tyre[:4], deck.origin) for tyre in tyres])
    return drawing


def mechanism(deck: Deck, series: Mapping[str, Series]) -> Drawing:
    """The drawing of a mechanism. Of a built-up deck, it shows only the part round that."""
    drawing = in_plan()
    _structure(deck, drawing)
    every: list[Point] = []
    for name in (name for name in _HINGES if f"mechanism_{name}" in series):
        points = list(zip(*series[f"mechanism_{name}"][2:], strict=True))
        drawing.add(_HINGES[name], zip(points[::2], points[1::2], strict=True))
        every += points
    if deck.stiffener and every:
        x, y = zip(*every, strict=True)
        room = deck.ribs.spacing / 3
        drawing.limits = (min(x) - 3 * room, max(x) + 3 * room), (min(y) - room, max(y) + room)
    return drawing


def _cell_edges(centres: Sequence[float]) -> list[float]:
    return [centres[0], *((first + second) / 2 for first, second in pairwise(centres)), centres[-1]]


def _bands(result: Plan, step: float) -> Iterator[tuple[int, list[Point]]]:
    """Runs of cells that have one colour."""
    across = _cell_edges(result.y)
    for (start, end), row in zip(pairwise(_cell_edges(result.x)), result.values, strict=True):
        first = 0
        for band, run in groupby(min(int(abs(value) / step), len(_BANDS) - 1) for value in row):
            last = first + len(list(run))
            yield band, box(start, end, across[first], across[last])
            first = last


def coloured(deck: Deck, result: Plan, tyres: Sequence[Patch]) -> Drawing:
    drawing = in_plan()
    step = (max(abs(value) for row in result.values for value in row) or 1.0) / len(_BANDS)
    cells = defaultdict(list)
    for band, cell in _bands(result, step):
        cells[band].append(cell)
    for band in sorted(cells, reverse=True):
        label = f"{band * step:.3g} to {(band + 1) * step:.3g} {result.label.rpartition(', ')[2]}"
        drawing.add(filled(_BANDS[band], label), cells[band])
    _structure(deck, drawing)
    outline = Pen("#1f5fa8", 0.9, fill="white", opacity=0.0, label="tyre print")
    drawing.add(outline, [box(*tyre[:4], deck.origin) for tyre in tyres])
    room = (result.x[-1] - result.x[0]) / 100
    drawing.limits = (result.x[0] - room, result.x[-1] + room), (result.y[0] - room, result.y[-1] + room)
    return drawing
