"""One style for every figure, and the same bytes for the same input."""

import io
import logging
import warnings
from collections.abc import Callable
from textwrap import shorten

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from platecli.report.text import one_line

STEEL, LOAD, LIMIT = "#44505c", "#d9730d", "#b3261e"
WIDTH = 7.0  # inches: the type area of A4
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
logging.getLogger("matplotlib").setLevel(logging.ERROR)


def label(text: object) -> str:
    """Users' text. A legend would drop a label that starts with an underscore."""
    return "\u200b" * str(text).startswith("_") + shorten(one_line(str(text)), 60, placeholder="...")


def picture(draw: Callable[[Axes], None], size: tuple[float, float], kind: str = "svg") -> bytes:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that the font lacks
        figure, stream = Figure(size), io.BytesIO()
        draw(figure.subplots())
        figure.savefig(stream, format=kind, metadata=_NO_DATES.get(kind))
    return stream.getvalue()
