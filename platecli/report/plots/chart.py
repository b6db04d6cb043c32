"""The design chart of a sweep or of a rating, as SVG, PNG or PDF. The same input gives the same bytes."""

import io
import logging
import math
import warnings
from collections.abc import Sequence
from textwrap import shorten

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from platecli.case.ranges import Axis
from platecli.case.values import Quantity, Range
from platecli.core.deck import GRAVITY
from platecli.core.names import Verdict
from platecli.report.digest import Digest
from platecli.report.plots.drawing import LIMIT
from platecli.report.text import Screen, one_line
from platecli.report.units import Units

_STYLE = {
    "font.size": 8,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "platecheck",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "grid.color": "#e2e5e8",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "savefig.dpi": 160,
    "savefig.bbox": "tight",
}
_NO_DATES = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
_SIZE = 7.0, 4.4  # inches
_MARKERS = "os^Dv"  # a manual may be printed in black
_MOST_IN_LEGEND = 20
_HIGHEST = 3.0  # the chart is cut off at this utilisation, unless all of it lies above
logging.getLogger("matplotlib").setLevel(logging.ERROR)


def label(text: object) -> str:
    """Users' text. A legend would drop a label that starts with an underscore."""
    return ("\u200b" if str(text).startswith("_") else "") + shorten(one_line(str(text)), 60, placeholder="...")


def _abscissae(axis: Axis, units: Units) -> tuple[Sequence[float], str, bool]:
    """Numbers in the key's bare unit, or else places for the names."""
    reader = axis.key.kind.reader
    if isinstance(reader, Range) and not any(isinstance(value, list) for value in axis.values):
        reader = reader.coordinate
    if isinstance(reader, Quantity) and not axis.key.kind.container:
        unit = reader.dimension.bare
        numbers = [units.factor(unit) * reader.read(value, []) for value in axis.values]
        if all(map(math.isfinite, numbers)):
            return numbers, f"{axis.key.name}, {units.name(unit)}".removesuffix(", "), True
    return range(len(axis.values)), axis.key.name, False


def _height(screen: Screen, digest: Digest) -> float:
    """A case that is not decided has none."""
    if screen.is_rated:
        return digest.rating.force * screen.units.factor("kN") if digest.rating else math.nan
    return (digest.utilisation or 0.0) if digest.verdict in (Verdict.PASS, Verdict.FAIL) else math.nan


def _draw(screen: Screen, title: str, keys: Sequence[Axis], batch: Sequence[Digest], axes: Axes) -> None:
    """A case without a height breaks its line and is marked at the foot, so that it never reads as a pass."""
    places, name, numeric = _abscissae(keys[0], screen.units)
    heights = [_height(screen, digest) for digest in batch]
    count = len(batch) // len(places)
    shades = matplotlib.colormaps["viridis"].resampled(count + 1)
    for index in range(count):
        x, y = zip(*sorted(zip(places, heights[index::count], strict=True), key=lambda pair: pair[0]), strict=True)
        others = ", ".join(label(batch[index].overrides.get(key.key.name)) for key in keys[1:])
        named = others if index % math.ceil(count / _MOST_IN_LEGEND) == 0 else ""
        colour = f"C{index}" if count <= 10 else shades(index)
        axes.plot(x, y, marker=_MARKERS[index % len(_MARKERS)], markersize=3.5, color=colour, label=named)
        open_at = [place for place, height in zip(x, y, strict=True) if math.isnan(height)]
        axes.plot(open_at, [0] * len(open_at), "x", color=colour, clip_on=False, zorder=3, in_layout=False)
    if any(map(math.isnan, heights)):
        axes.plot([], [], "x", color="black", label="unchecked or in error")
    if not numeric:
        axes.set_xticks(places, [label(value) for value in keys[0].values], rotation=45, ha="right")
    axes.set(xlabel=label(name), title=label(title))
    known = [height for height in heights if not math.isnan(height)] or [1.0]
    if screen.is_rated:
        _rating_axis(screen.units, batch, max(known) or 1.0, axes)
    else:
        axes.axhline(1, color=LIMIT, linewidth=1)
        axes.set(ylabel="utilisation", ylim=(0, 1.05 * min(max(*known, 1.0), max(_HIGHEST, 2 * min(known)))))
    axes.grid(True)
    if axes.get_legend_handles_labels()[0]:
        names = "\n".join(label(key.key.name) for key in keys[1:])
        axes.legend(title=names, loc="upper left", bbox_to_anchor=(1.08 if screen.is_rated else 1, 1))


def _rating_axis(units: Units, batch: Sequence[Digest], highest: float, axes: Axes) -> None:
    """Label the axis of a rating, with tonnes on the right."""
    counted = next((digest.rating.counted for digest in batch if digest.rating), "")
    axes.set(ylabel=f"permissible static load {counted}, {units.name('kN')}", ylim=(0, 1.05 * highest))
    tonnes = axes.twinx()
    tonnes.set(ylabel="tonnes", ylim=(0, 1.05 * highest / units.factor("kN") / GRAVITY))
    tonnes.spines["right"].set_visible(True)


def design_chart(screen: Screen, title: str, keys: Sequence[Axis], batch: Sequence[Digest], kind: str) -> bytes:
    """The utilisation or the rating against the first key, with a line for each combination of the others."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that the font lacks
        figure = Figure(_SIZE)
        stream = io.BytesIO()
        _draw(screen, title, keys, batch, figure.subplots())
        figure.savefig(stream, format=kind, metadata=_NO_DATES.get(kind))
    return stream.getvalue()
