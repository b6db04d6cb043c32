"""A figure of the report as SVG. Matplotlib takes twenty times as long as a quick case for each, so it is not used."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from platecli.core.deck import Interval
from platecli.core.results import digits
from platecli.report.units import Units

STEEL, LOAD, LIMIT = "#44505c", "#d9730d", "#b3261e"
Point = tuple[float, float]
_LEFT, _TOP, _BOTTOM = 46, 8, 30  # margins in points
_LEGEND = 130
_LINE = 11
_LETTER = 5.2  # the width of a digit


class Pen(NamedTuple):
    colour: str = "black"
    width: float = 0.8
    dashes: str = "none"
    fill: str = "none"
    opacity: float = 1.0
    label: str = ""  # in the legend

    def path(self, data: str) -> str:
        style = f'stroke-width="{self.width}" stroke-dasharray="{self.dashes}" fill="{self.fill}"'
        return f'<path d="{data}" stroke="{self.colour}" {style} fill-opacity="{self.opacity}"/>'


_GRID = Pen("#e2e5e8", 0.5)


def _text(x: float, y: float, text: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more}>{escape(text)}</text>'


def _ticks(low: float, high: float, count: float, *, log: bool) -> list[float]:
    """The ticks of an axis, at round numbers."""
    if log:
        steps = (1,) if high > 300 * low else (1, 2, 5)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        return [step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high]
    rough = (high - low) / max(count, 1.5)
    step = next(size for nice in (1, 2, 5, 10) if (size := nice * 10.0 ** math.floor(math.log10(rough))) >= rough)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Drawing:
    """Shapes in the units of its labels, which end in ", unit"."""

    def __init__(self, x_label: str, y_label: str, *, to_scale: bool = False, log: bool = False) -> None:
        self.labels = x_label, y_label
        self.to_scale = to_scale
        self.log = log
        self.limits: tuple[Interval, Interval] | None = None  # from the left, and from the bottom
        self.shapes: list[tuple[Pen, list[Sequence[Point]]]] = []
        self.notes: list[tuple[Point, str, str]] = []  # a place, a text, and its anchor or "below"

    def add(self, pen: Pen, lines: Iterable[Sequence[Point]]) -> None:
        """A pen with a fill closes them."""
        if lines := [line for line in lines if line]:
            self.shapes.append((pen, lines))

    def _extent(self, axis: int) -> Interval:
        """The extent of all the shapes, with a margin; on a logarithmic scale, as logarithms."""
        if self.limits:
            return self.limits[axis]
        values = [point[axis] for _, lines in self.shapes for line in lines for point in line]
        low, high = (math.log10(end) if self.log else end for end in (min(values), max(values)))
        margin = 0.03 * ((high - low) or abs(high) or 1.0)
        return low - margin, high + margin

    def svg(self, width: float, height: float, units: Units) -> str:
        """The drawing as SVG, at most so large, in points."""
        (left, right), (bottom, top) = extents = self._extent(0), self._extent(1)
        legend = {pen.label: pen for pen, _ in self.shapes if pen.label}
        across = width - _LEFT - (_LEGEND if legend else 12)
        down = height - _TOP - _BOTTOM
        if self.to_scale:
            scale = min(across / (right - left), down / abs(top - bottom))
            across, down = scale * (right - left), scale * abs(top - bottom)

        def place(point: Point) -> Point:
            x, y = map(math.log10, point) if self.log else point
            return _LEFT + across * (x - left) / (right - left), _TOP + down * (top - y) / (top - bottom)

        frame = f"M{_LEFT} {_TOP}v{down:.1f}h{across:.1f}"
        parts = [
            f'<clipPath id="frame"><path d="{frame}V{_TOP}z"/></clipPath>',
            *self._axes(extents, (across, down), place, units),
            '<g clip-path="url(#frame)">',
            *(pen.path("".join(_data(line, place, pen) for line in lines)) for pen, lines in self.shapes),
            "</g>",
            Pen(width=0.6).path(frame),
            *_notes((place(at), units.say(text), anchor) for at, text, anchor in self.notes),
            *_legend(legend.values(), _LEFT + across + 10, units),
        ]
        height = max(down + _BOTTOM, _LINE * len(legend) + 4) + _TOP
        size = f'width="{width}pt" height="{height:.0f}pt" viewBox="0 0 {width} {height:.0f}"'
        font = 'font-size="8" font-family="DejaVu Sans, Arial, Helvetica, sans-serif"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(parts)}</svg>'

    def _axes(
        self, extents: Sequence[Interval], size: Point, place: Callable[[Point], Point], units: Units
    ) -> Iterator[str]:
        across, down = size
        for axis, (label, extent) in enumerate(zip(self.labels, extents, strict=True)):
            unit = match[1] if (match := re.search(r", ([^\s,]+)(?: \(.*\))?$", label)) else ""
            label = units.say(label.replace(f", {unit}", f", {units.name(unit)}"))
            factor = units.factor(unit)
            low, high = sorted(factor * (10**end if self.log else end) for end in extent)
            ticks = _ticks(low, high, size[axis] / (22 if axis else 36), log=self.log)
            spots = [place((tick / factor, tick / factor))[axis] for tick in ticks]
            if axis:
                yield from (_text(_LEFT - 4, y + 3, digits(tick), "end") for y, tick in zip(spots, ticks, strict=True))
                yield _text(-_TOP - down / 2, 8, label, more=' transform="rotate(-90)"')
                marks = (f"M{_LEFT - 2} {y:.1f}h{2 if self.to_scale else 2 + across:.1f}" for y in spots)
            else:
                yield from (_text(x, _TOP + down + 12, f"{tick:g}") for x, tick in zip(spots, ticks, strict=True))
                yield _text(_LEFT + across / 2, _TOP + down + 25, label)
                marks = (f"M{x:.1f} {_TOP + down + 2:.1f}v-{2 if self.to_scale else 2 + down:.1f}" for x in spots)
            yield (Pen(width=0.6) if self.to_scale else _GRID).path("".join(marks))


def _data(line: Sequence[Point], place: Callable[[Point], Point], pen: Pen) -> str:
    points = " ".join(["{:.1f} {:.1f}".format(*place(point)) for point in line])
    return f"M{points}" if pen.fill == "none" else f"M{points}z"


def _notes(notes: Iterable[tuple[Point, str, str]]) -> Iterator[str]:
    """The notes as SVG. One that would overprint another is left out if it says the same, or else moves by a line."""
    taken: list[tuple[float, float, float, str]] = []
    for (x, y), text, anchor in notes:
        y, anchor = (y + _LINE - 1, "middle") if anchor == "below" else (y, anchor)
        width = _LETTER * len(text)
        left = x - width * {"start": 0.0, "middle": 0.5, "end": 1.0}[anchor]
        beside = [(level, said) for start, end, level, said in taken if start < left + width and left < end]
        if any(said == text and abs(level - y) < _LINE for level, said in beside):
            continue
        rows = (y + sense * step * _LINE for step in range(len(beside) + 2) for sense in (-1, 1))
        y = next(
            row for row in rows if row >= min(y, _LINE) and all(abs(row - level) > _LINE - 2 for level, _ in beside)
        )
        taken.append((left, left + width, y, text))
        yield _text(x, y, text, anchor)


def _legend(pens: Iterable[Pen], x: float, units: Units) -> Iterator[str]:
    for row, pen in enumerate(pens):
        y = _TOP + 5 + _LINE * row
        yield pen.path(f"M{x:.1f} {y}h14" if pen.fill == "none" else f"M{x:.1f} {y - 4}h14v8h-14z")
        yield _text(x + 18, y + 3, units.say(pen.label), "start")
