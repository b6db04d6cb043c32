"""The curves of an analysis."""

from collections.abc import Mapping
from itertools import cycle

from platecli.core.results import Series
from platecli.report.plots.drawing import LIMIT, Drawing, Pen

_DASHES = ("none", "5 2", "6 2 1 2", "1 2")  # a report may be printed in black
_COLOURS = ("#1f77b4", "#e0710b", "#2c8a2c", "#7d4fa8", "#8c564b")


def curves(series: Mapping[str, Series], levels: Mapping[str, float]) -> Drawing:
    """Series on the same axes, with horizontal lines. A spectrum is drawn in steps, on logarithmic axes."""
    first = next(iter(series.values()))
    drawing = Drawing(first.x_label, first.y_label, log=first.x_label == "cycles")
    for (name, curve), dashes, colour in zip(series.items(), cycle(_DASHES), cycle(_COLOURS)):
        points = list(zip(curve.x, curve.y, strict=True))
        if name == "spectrum" and points:
            starts = (curve.x[0] / 10, *curve.x)
            points = [(x, y) for start, (end, y) in zip(starts, points, strict=False) for x in (start, end)]
        label = name.replace("zhang", "Zhang,").replace("s_n", "S-N").replace("_", " ")
        drawing.add(Pen(colour, 1.3, dashes, label=label), [points])
    along = [x for curve in series.values() for x in curve.x]
    for (name, level), dashes in zip(levels.items(), cycle(_DASHES)):
        drawing.add(Pen(LIMIT, 0.8, dashes, label=name), [[(min(along), level), (max(along), level)]])
    if levels:
        drawing.add(Pen("none"), [[(min(along), 0.0)]])  # the axis starts at nothing
    return drawing
