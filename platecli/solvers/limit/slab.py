"""The problem, and its smallest symmetric part in units of the short span, the plastic moment and the load."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from platecli.core.deck import Column, Edges, PlasticMoment, Zone
from platecli.core.loads import Patch, clip_all, mirrored
from platecli.core.names import Edge
from platecli.solvers.numerics.arrays import Array

SNAP = 2e-4  # of the short span: edges closer than this are one line, so a thinner load is a line or a point
_ON = 1e-10  # a point so near to a line lies on it
Mask = NDArray[np.bool_]


class Slab(NamedTuple):
    """A rigid-plastic rectangular plate with its supports and loads, in N and mm.

    With `von_mises`, all four plastic moments are M0; otherwise the criterion is Johansen's.
    """

    length: float
    width: float
    edges: Edges
    moment: PlasticMoment
    patches: tuple[Patch, ...]
    von_mises: bool = False
    zones: tuple[Zone, ...] = ()
    columns: tuple[Column, ...] = ()
    girders: tuple[float, ...] = ()  # x of inner line supports,
    ribs: tuple[float, ...] = ()  # and y


class Part(NamedTuple):
    """A slab's smallest symmetric part, without dimensions. A box is (x0, x1, y0, y1), and may be a line or a point."""

    size: Array
    edges: Edges
    von_mises: bool
    loads: Array  # [load, box and force]
    zones: Array  # [zone, box and four moments]; the first is the whole part, and a later one overrides it
    columns: Array  # [column, box]
    lines: tuple[Array, Array]  # of inner supports, in x and in y
    halved: tuple[bool, bool]
    unit_length: float
    unit_factor: float  # turns a load factor of the part into that of the slab

    def breaks(self, axis: int) -> Array:
        """The coordinates along one axis at which a load, zone, column or support starts or ends."""
        boxes = np.concatenate([table[:, :4] for table in (self.loads, self.zones, self.columns)])
        return np.unique(np.concatenate([boxes[:, 2 * axis : 2 * axis + 2].ravel(), self.lines[axis]]))

    def moments_at(self, points: Array) -> Array:
        """The plastic moments at each point. Shape (points, 4): x and y sagging, x and y hogging."""
        last = len(self.zones) - 1 - within(points, self.zones)[:, ::-1].argmax(axis=1)
        return np.asarray(self.zones[last, 4:])

    def on_edge(self, points: Array, kinds: Iterable[Edge]) -> Mask:
        """Whether each point lies on an outer edge of one of these kinds."""
        near = abs(points[:, [0, 0, 1, 1]] - [0, self.size[0], 0, self.size[1]]) < _ON
        return np.asarray((near & np.isin(self.edges, list(kinds))).any(axis=1))

    def is_held(self, points: Array) -> Mask:
        """Whether each point lies on a support: a pinned or clamped edge, an inner line or a column."""
        on_lines = [(abs(points[:, [axis]] - self.lines[axis]) < _ON).any(axis=1) for axis in (0, 1)]
        on_columns = within(points, self.columns).any(axis=1)
        return np.asarray(self.on_edge(points, (Edge.PINNED, Edge.CLAMPED)) | on_lines[0] | on_lines[1] | on_columns)

    def spread(self, points: Array, dimensions: int) -> Array:
        """The load at each point: a pressure for two dimensions, a line load for one, a force for none."""
        sides = self.loads[:, [1, 3]] - self.loads[:, [0, 2]]
        inside = (sides > 0).sum(axis=1) == dimensions
        intensity = self.loads[inside, 4] / np.where(sides[inside] > 0, sides[inside], 1.0).prod(axis=1)
        return np.asarray(within(points, self.loads[inside]) @ intensity)


def within(points: Array, boxes: Array) -> Mask:
    """Whether each point lies in each box, or on its outline. Shape (points, boxes)."""
    x = points[:, [0]]
    y = points[:, [1]]
    x0, x1, y0, y1 = boxes[:, :4].T
    return np.asarray((x >= x0 - _ON) & (x <= x1 + _ON) & (y >= y0 - _ON) & (y <= y1 + _ON))


def _column_box(column: Column) -> Patch:
    return Patch.centred(column.x, column.y, column.size, column.size, 0.0)


def _is_symmetric(slab: Slab, along: bool) -> bool:
    size = slab.length if along else slab.width
    edges = slab.edges[:2] if along else slab.edges[2:]
    lines = slab.girders if along else slab.ribs
    kinds = [zone.moment for zone in slab.zones]
    zones = [Patch(*zone.x, *zone.y, kinds.index(zone.moment)) for zone in slab.zones]
    groups = slab.patches, zones, [_column_box(column) for column in slab.columns]
    even = np.allclose(lines, size - np.array(lines[::-1]), rtol=0, atol=1e-4)
    return edges[0] is edges[1] and even and all(mirrored(group, size, along=along) for group in groups)


def _snapped(values: Array, fixed: Array) -> Array:
    """Each value moved onto a fixed one, or onto an earlier one, that lies within `SNAP`."""
    kept = list(fixed)
    for value in np.unique(values):
        if abs(np.array(kept) - value).min() > SNAP:
            kept.append(value)
    return np.asarray(np.array(kept)[abs(values[..., None] - kept).argmin(axis=-1)])


def _kept(rows: Iterable[Iterable[float]], columns: int, size: Array, unit: float) -> Array:
    """The rows whose boxes reach into the part, cut to it and in its unit of length."""
    boxes = np.array([list(row) for row in rows], dtype=float).reshape(-1, columns)
    boxes = boxes[(boxes[:, [0, 2]] <= size + 1e-6).all(axis=1)]
    boxes[:, :4] = np.clip(boxes[:, :4], 0, size.repeat(2)) / unit
    return np.asarray(boxes)


def reduced(slab: Slab, *, halve: bool = True) -> Part:
    """The slab's smallest symmetric part, scaled to its short span, its largest moment and its load.

    The problem is convex, so a symmetric one has a symmetric solution.
    """
    halved = halve and _is_symmetric(slab, True), halve and _is_symmetric(slab, False)
    size = np.array([slab.length, slab.width]) / np.where(halved, 2, 1)
    edges = list(slab.edges)
    supports = (slab.girders, slab.ribs)
    for axis in np.flatnonzero(halved).tolist():
        edges[2 * axis + 1] = Edge.CLAMPED if len(supports[axis]) % 2 else Edge.SYMMETRIC
    spans = [[0.0, *lines, end] for lines, end in zip(supports, (slab.length, slab.width), strict=True)]
    unit = min(max(b - a for a, b in pairwise(marks)) for marks in spans)
    loads = _kept(clip_all(slab.patches, (0.0, size[0]), (0.0, size[1])), 5, size, unit)
    whole = Zone((0.0, slab.length), (0.0, slab.width), slab.moment)
    zones = _kept(((*zone.x, *zone.y, *zone.moment) for zone in (whole, *slab.zones)), 8, size, unit)
    columns = _kept((_column_box(column)[:4] for column in slab.columns), 4, size, unit)
    lines = [np.array([at / unit for at in supports[axis] if at < size[axis] - 1e-4]) for axis in (0, 1)]
    for axis in (0, 1):
        fixed = np.array([0, size[axis] / unit, *lines[axis]])
        pair = slice(2 * axis, 2 * axis + 2)
        for boxes in (columns, zones, loads):
            boxes[:, pair] = _snapped(boxes[:, pair], fixed)
            fixed = np.union1d(fixed, boxes[:, pair])
    zones = zones[(zones[:, [1, 3]] > zones[:, [0, 2]]).all(axis=1)]
    force = loads[:, 4].sum()
    moment = zones[:, 4:].max()
    loads[:, 4] /= force
    zones[:, 4:] /= moment
    return Part(
        size=size / unit,
        edges=Edges(*edges),
        von_mises=slab.von_mises,
        loads=loads,
        zones=zones,
        columns=columns,
        lines=(lines[0], lines[1]),
        halved=halved,
        unit_length=unit,
        unit_factor=float(moment / force),
    )


def unfolded(part: Part, segments: Array) -> Array:
    """Segments of the part with their mirror images, on the whole slab and in mm. Shape (segments, 2 ends, 2)."""
    for axis in np.flatnonzero(part.halved):
        images = segments.copy()
        images[..., axis] = 2 * part.size[axis] - images[..., axis]
        segments = np.concatenate([segments, images])
    return segments * part.unit_length
