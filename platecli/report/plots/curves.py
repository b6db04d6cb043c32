"""The curves of an analysis, and the design chart of a sweep."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle

import matplotlib
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from platecli.case.ranges import Axis
from platecli.case.values import Quantity, Range
from platecli.core.names import Verdict
from platecli.core.results import Series
from platecli.report.digest import Digest
from platecli.report.plots.canvas import LIMIT, WIDTH, label, picture

_DASHES = ("-", "--", "-.", ":")  # a report may be printed in black
_MOST_IN_LEGEND = 20
_HIGHEST = 3.0  # the chart is cut off at this utilisation, unless all of it lies above


def curves(series: Mapping[str, Series], levels: Mapping[str, float], axes: Axes) -> None:
    """Series on the same axes, with horizontal lines."""
    for (name, curve), dashes in zip(series.items(), cycle(_DASHES)):
        axes.plot(
            curve.x, curve.y, dashes, label=name.replace("zhang", "Zhang,").replace("s_n", "S-N").replace("_", " ")
        )
        axes.set(xlabel=curve.x_label, ylabel=curve.y_label)
        if curve.x_label == "pass":
            axes.lines[-1].set_marker("o")
            axes.set_xticks(curve.x)
        if curve.x_label == "cycles":
            axes.loglog()
            axes.xaxis.set_major_formatter("{x:.0e}")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.minorticks_off()
            axes.lines[-1].set(**{"drawstyle": "steps-pre", "marker": "."} if name == "spectrum" else {})
    for (name, level), dashes in zip(levels.items(), cycle(_DASHES)):
        axes.axhline(level, color=LIMIT, linestyle=dashes, linewidth=0.8, label=name)
    if levels:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(True)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))


def _abscissae(axis: Axis) -> tuple[Sequence[float], str, bool]:
    """Numbers in the key's bare unit, or else places for the names."""
    reader = axis.key.kind.reader
    if isinstance(reader, Range) and not any(isinstance(value, list) for value in axis.values):
        reader = reader.coordinate
    if isinstance(reader, Quantity) and not axis.key.kind.container:
        numbers = [reader.read(value, []) for value in axis.values]
        if all(map(math.isfinite, numbers)):
            return numbers, f"{axis.key.name}, {reader.dimension.bare}".removesuffix(", "), True
    return range(len(axis.values)), axis.key.name, False


def _design_chart(title: str, keys: Sequence[Axis], batch: Sequence[Digest], axes: Axes) -> None:
    places, name, numeric = _abscissae(keys[0])
    count = len(batch) // len(places)
    shades = matplotlib.colormaps["viridis"].resampled(count + 1)
    for index in range(count):
        points = sorted(zip(places, batch[index::count], strict=True), key=lambda pair: pair[0])
        others = ", ".join(label(points[0][1].overrides.get(key.key.name)) for key in keys[1:])
        named = others if index % math.ceil(count / _MOST_IN_LEGEND) == 0 else ""
        _line(axes, points, named, f"C{index}" if count <= 10 else shades(index))
    axes.axhline(1, color=LIMIT, linewidth=1)
    if any(digest.verdict not in (Verdict.PASS, Verdict.FAIL) for digest in batch):
        axes.plot([], [], "x", color="black", label="unchecked or in error")
    if not numeric:
        axes.set_xticks(places, [label(value) for value in keys[0].values], rotation=45, ha="right")
    known = [digest.utilisation for digest in batch if digest.utilisation is not None] or [1.0]
    top = min(max(*known, 1.0), max(_HIGHEST, 2 * min(known)))
    axes.set(xlabel=label(name), ylabel="utilisation", ylim=(0, 1.05 * top), title=label(title))
    axes.grid(True)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(title="\n".join(label(key.key.name) for key in keys[1:]), loc="upper left", bbox_to_anchor=(1, 1))


def _line(axes: Axes, points: Sequence[tuple[float, Digest]], name: str, colour: object) -> None:
    """A case that is not decided breaks the line and is marked at the foot, so that it never reads as a pass."""
    decided = (Verdict.PASS, Verdict.FAIL)
    heights = [(digest.utilisation or 0.0) if digest.verdict in decided else math.nan for _, digest in points]
    axes.plot([x for x, _ in points], heights, "o-", markersize=3, color=colour, label=name)
    if open_at := [x for x, digest in points if digest.verdict not in decided]:
        axes.plot(open_at, [0] * len(open_at), "x", color=colour, clip_on=False, zorder=3)


def design_chart(title: str, keys: Sequence[Axis], batch: Sequence[Digest], kind: str) -> bytes:
    """Utilisation against the first key, with a line for each combination of the others."""
    return picture(partial(_design_chart, title, keys, batch), (WIDTH, 4.4), kind)
