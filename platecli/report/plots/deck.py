"""Scale drawings of the deck: its cross-section, its plan with the loads, and a collapse mechanism."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from platecli.core.deck import Deck, Girders, Interval
from platecli.core.loads import Patch, clamp
from platecli.core.names import Edge
from platecli.core.results import Series
from platecli.core.walls import Corner, Wall, foot_depth, stiffener_walls, walls
from platecli.report.plots.canvas import LIMIT, LOAD, STEEL

_EDGES: dict[Edge, dict[str, Any]] = {
    Edge.PINNED: {"linewidth": 1.6},
    Edge.CLAMPED: {"linewidth": 3.5},
    Edge.FREE: {"linewidth": 0.8, "linestyle": ":"},
    Edge.SYMMETRIC: {"linewidth": 0.8, "linestyle": "-."},
}
_HINGES: dict[str, dict[str, Any]] = {
    "contours": {"colors": "#9db8d2", "linewidths": 0.7, "label": "contours of the curved mechanism"},
    "sagging": {"colors": "#1f5fa8", "linewidths": 1.1, "label": "sagging yield line"},
    "hogging": {"colors": LIMIT, "linewidths": 1.1, "linestyles": "dashed", "label": "hogging yield line"},
}
_BAYS_SHOWN = 4


def _outline(wall: Wall) -> list[Corner]:
    (y0, z0), (y1, z1) = wall.start, wall.end
    dy, dz = ((z0 - z1) * wall.thickness / wall.width / 2, (y1 - y0) * wall.thickness / wall.width / 2)
    return [(y0 + dy, z0 + dz), (y1 + dy, z1 + dz), (y1 - dy, z1 - dz), (y0 - dy, z0 - dz)]


def _window(deck: Deck, tyres: Sequence[Patch]) -> Interval:
    """A few bays round the heaviest tyre that is nearest to the middle."""
    half = min(deck.width, _BAYS_SHOWN * deck.ribs.spacing if deck.stiffener else deck.width) / 2
    lead = max(tyres, key=lambda tyre: (round(tyre.force), -abs(tyre.y - deck.width / 2)), default=None)
    centre = clamp(lead.y if lead else deck.width / 2, (half, deck.width - half))
    return centre - half, centre + half


def _dimension(axes: Axes, start: Corner, end: Corner, text: str) -> None:
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0})
    middle, level = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), start[1] == end[1]
    place: dict[str, Any] = {"ha": "center", "va": "top"} if level else {"ha": "left", "va": "center"}
    axes.annotate(text, middle, (0, -3) if level else (3, 0), textcoords="offset points", **place)


def _girder(deck: Deck, girders: Girders, axes: Axes) -> float:
    """Behind the section, with its closed ribs left open. Returns z of its underside."""
    profile = girders.profile
    top = foot_depth(deck) if deck.is_web_core else 0.0
    bottom = deck.thickness / 2 + profile.height
    axes.fill_between([0, deck.width], top, bottom, color="#e3e8ed", linewidth=0)
    axes.fill_between([0, deck.width], bottom - profile.flange_thickness, bottom, color="#8a96a3", linewidth=0)
    for y in deck.stiffener_lines if deck.ribs.closed and not deck.ribs.diaphragms else ():
        left, right, _ = stiffener_walls(deck, y)
        axes.add_collection(PolyCollection([[left.start, right.start, right.end, left.end]], color="white"))
    axes.vlines(girders.supports, foot_depth(deck), bottom, color="black", linewidth=2)
    return bottom


def section(deck: Deck, tyres: Sequence[Patch], axes: Axes) -> None:
    low, high = _window(deck, tyres)
    room, top = (high - low) / 25, -deck.thickness / 2
    depth = foot_depth(deck) + deck.ribs.flange_thickness / 2 if deck.stiffener else -top
    if deck.girders:
        depth = _girder(deck, deck.girders, axes)
    axes.add_collection(PolyCollection([_outline(wall) for wall in walls(deck)], color=STEEL, linewidth=0.2))
    for start, end, force in {(t.y0, t.y1, round(t.force)) for t in tyres if low <= t.y <= high}:
        axes.add_patch(Rectangle((start, top - room), end - start, room, facecolor=LOAD, alpha=0.7))
        axes.text((start + end) / 2, top - 1.1 * room, f"{force / 1000:.3g} kN", ha="center", va="bottom")
    lines = [y for y in deck.stiffener_lines if low <= y <= high]
    left, right = lines[:2] if len(lines) > 1 else (0.0, lines[0] if lines else deck.width)
    _dimension(axes, (left, depth + room), (right, depth + room), f"{right - left:.5g}")
    if deck.stiffener:
        beside = lines[-1] - deck.ribs.spacing / 2
        _dimension(axes, (beside, -top), (beside, -top + deck.ribs.height), f"{deck.ribs.height:.4g}")
    axes.set(xlim=(low - room / 4, high + room / 4), ylim=(depth + 2.2 * room, top - 2.2 * room), aspect="equal")
    axes.set(xlabel="y, mm", ylabel="z, mm")


def _box(axes: Axes, patch: Patch, shift: float, **style: Any) -> None:
    axes.add_patch(Rectangle((patch.x0 - shift, patch.y0), patch.length, patch.width, **style))


def _structure(deck: Deck, axes: Axes) -> None:
    start, end, width = -deck.origin, deck.length - deck.origin, deck.width
    axes.hlines(deck.web_lines, start, end, color="#aab2ba", linewidth=0.6, label="web" * bool(deck.web_lines))
    if girders := [x - deck.origin for x in deck.supports[1:-1]]:
        name = f"cross girder {deck.girders.profile.name}" if deck.girders else "rigid cross girder"
        axes.vlines(girders, 0, width, color=STEEL, linewidth=1.1, linestyle="--", label=name)
        for support in product(girders, deck.girders.supports if deck.girders else ()):
            axes.plot(*support, "ks", markersize=4, label="pillar or main girder")
    sides = [
        ((start, start), (0, width)),
        ((end, end), (0, width)),
        ((start, end), (0, 0)),
        ((start, end), (width,) * 2),
    ]
    for edge, (x, y) in list(zip(deck.edges, sides, strict=True))[: 2 if deck.endless else 4]:
        axes.plot(x, y, color="black", label=f"{edge} edge", **_EDGES[edge])
    for zone in deck.zones:
        _box(axes, Patch(*zone.x, *zone.y, 0), deck.origin, facecolor="#eef1f4", edgecolor="#aab2ba", label="zone")
    for column in deck.columns:
        _box(axes, Patch.centred(column.x, column.y, column.size, column.size, 0), deck.origin, color="black")
        axes.plot(column.x - deck.origin, column.y, "ks", markersize=3, label="column")


def plan(deck: Deck, tyres: Sequence[Patch], spread: Sequence[Patch], axes: Axes) -> None:
    _structure(deck, axes)
    for patch in spread:
        thin = patch.width < deck.width / 500
        style: dict[str, Any] = {"color": LOAD} if thin else {"facecolor": LOAD, "alpha": 0.1}
        _box(axes, patch, deck.origin, label="line load" if thin else "pressure, lane load or weight", **style)
    for tyre in tyres:
        _box(axes, tyre, deck.origin, facecolor=LOAD, edgecolor=LOAD, alpha=0.8, linewidth=0.6, label="tyre print")
    _to_scale(axes)
    _legend(axes)


def _to_scale(axes: Axes) -> None:
    axes.set(xlabel="x, mm", ylabel="y, mm", aspect="equal")
    axes.margins(0.03)
    axes.locator_params(axis="x", nbins=4)  # more labels run together on a narrow plan


def _legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    axes.legend(once.values(), once.keys(), loc="upper left", bbox_to_anchor=(1.01, 1))


def mechanism(deck: Deck, series: Mapping[str, Series], axes: Axes) -> None:
    """Of a built-up deck, only the part round the mechanism."""
    _structure(deck, axes)
    drawn = {name: series[key] for name in _HINGES if (key := f"mechanism_{name}") in series and series[key].x}
    for name, lines in drawn.items():
        points = list(zip(lines.x, lines.y, strict=True))
        axes.add_collection(LineCollection(list(zip(points[::2], points[1::2], strict=True)), **_HINGES[name]))
    _to_scale(axes)
    if deck.stiffener and drawn:
        x, y = ([value for lines in drawn.values() for value in getattr(lines, axis)] for axis in "xy")
        room = deck.ribs.spacing / 3
        axes.set(xlim=(min(x) - 3 * room, max(x) + 3 * room), ylim=(min(y) - room, max(y) + room))
    _legend(axes)
