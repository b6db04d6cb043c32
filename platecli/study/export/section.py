"""The true cross-section, with its thicknesses, as quadrilaterals."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval, LongitudinalGirder, Material
from platecli.core.outline import outline
from platecli.core.walls import Corner, Part, Wall, foot_depth, walls
from platecli.solvers.numerics.splines import Fine, graded


class Density(NamedTuple):
    layers: int  # through the plate
    growth: float  # of the size, with the distance from a fine stretch
    across: Sequence[Fine]
    near: Interval  # webs within this range of y are divided finely
    marks: Sequence[float]  # y of lines that are wanted


class Quad(NamedTuple):
    """Corners in the order (low y, low z), (high y, low z), (high y, high z), (low y, high z)."""

    corners: tuple[Corner, Corner, Corner, Corner]
    part: Part
    of_girder: Material | None = None  # that of a longitudinal girder


class Weld(NamedTuple):
    """A line across a web, along which it may turn against a face."""

    y: float
    half_width: float
    z: float
    stiffness: float


def _half_width(wall: Wall) -> float:
    """The half-width of an upright or leaning wall, measured along y."""
    return wall.thickness / 2 * wall.width / abs(wall.end[1] - wall.start[1])


def _is_upright(wall: Wall) -> bool:
    return abs(wall.end[1] - wall.start[1]) > 1e-9


def _columns(y: float, half_width: float, density: Density) -> list[float]:
    """The y of the mesh's lines through a wall that stands at y."""
    return list(y + half_width * np.linspace(-1, 1, 3 if density.layers > 1 else 2))


def _block(upper: Sequence[float], lower: Sequence[float], levels: Sequence[float], part: Part) -> Iterator[Quad]:
    """The cells between lines that run straight from `upper` at the first level to `lower` at the last."""
    shares = [(z - levels[0]) / (levels[-1] - levels[0]) for z in levels]
    rows = [
        [(a + (b - a) * share, z) for a, b in zip(upper, lower, strict=True)]
        for share, z in zip(shares, levels, strict=True)
    ]
    for top, bottom in pairwise(rows):
        yield from (Quad((a, b, d, c), part) for (a, b), (c, d) in zip(pairwise(top), pairwise(bottom), strict=True))


def _lines(
    extent: Interval, feet: Sequence[list[float]], marks: Sequence[float], fine: Sequence[Fine], growth: float
) -> list[float]:
    """The lines across a level wall: the columns of the walls that stand on it, and graded lines between those."""
    edges = sorted({round(y, 6) for y in (*extent, *(y for foot in feet for y in foot))})
    lines = [edges[0]]
    for start, end in pairwise(edges):
        under = any(foot[0] < (start + end) / 2 < foot[-1] for foot in feet)
        breaks = [start, *(y for y in marks if start + 0.5 < y < end - 0.5), end]
        lines += [end] if under else graded(breaks, fine, growth)[1:].tolist()
    return lines


def quads(deck: Deck, density: Density) -> list[Quad]:
    t = deck.thickness
    marks = density.marks
    webs = [wall for wall in walls(deck) if wall.part is Part.WEB and not wall.of_girder]
    tops = [_columns(web.start[0], _half_width(web), density) for web in webs]
    under_girders = [_columns(y, kind.profile.thickness / 2, density) for y, kind in deck.longitudinal_girders]
    butts = [y + side * t for strake in deck.strakes for y in strake.y for side in (-1, 1)]
    across = _lines((0.0, deck.width), tops + under_girders, sorted([*marks, *butts]), density.across, density.growth)
    cells = list(_block(across, across, np.linspace(-t / 2, t / 2, density.layers + 1).tolist(), Part.PLATE))
    if deck.stiffener is None:
        return cells
    half = deck.ribs.flange_thickness / 2
    top = foot_depth(deck) - half
    levels = (foot_depth(deck) + half * np.linspace(-1, 1, min(density.layers, 2) + 1)).tolist()
    lips = [wall for wall in walls(deck) if wall.part is Part.FLANGE and _is_upright(wall)]
    feet = [_columns(web.end[0], _half_width(web), density) for web in webs]
    feet += [_columns(lip.start[0], _half_width(lip), density) for lip in lips]
    for web, upper, lower in zip(webs, tops, feet, strict=False):
        close = density.near[0] <= web.start[0] <= density.near[1]
        size = min(top / 6, 3 * web.thickness) if close else top / 2
        ends = [Fine(z, z, size) for z in ([t / 2, top] if deck.is_web_core else [t / 2])]
        cells += _block(upper, lower, graded([t / 2, top], ends, density.growth).tolist(), Part.WEB)
    for lip, columns in zip(lips, feet[len(webs) :], strict=True):
        cells += _block(columns, columns, [lip.end[1], top], Part.FLANGE)
    for girder, columns in zip(deck.longitudinal_girders, under_girders, strict=True):
        cells += _of_girder(deck, girder, columns, levels)
    feet += under_girders if deck.is_web_core else []
    for extent, part in _level_walls(deck):
        inside = [foot for foot in feet if extent[0] - 1e-6 <= (foot[0] + foot[-1]) / 2 <= extent[1] + 1e-6]
        size = deck.ribs.spacing / 4 if deck.is_web_core else (extent[1] - extent[0]) / 2
        lines = _lines(extent, inside, marks, [Fine(*extent, size)], 0.0)
        cells += _block(lines, lines, levels, part)
    return cells


def _of_girder(deck: Deck, girder: LongitudinalGirder, columns: list[float], face: Sequence[float]) -> Iterator[Quad]:
    """The cells of a girder's web, without the levels of a web-core deck's bottom `face`, and of its flange."""
    profile = girder.kind.profile
    top, bottom = deck.thickness / 2, deck.thickness / 2 + profile.height
    foot = bottom - profile.flange_thickness
    stretches = [(top, face[0]), (face[-1], foot)] if deck.is_web_core else [(top, foot)]
    cells: list[Quad] = []
    for start, end in stretches:
        levels = np.linspace(start, end, 1 + math.ceil(5 * (end - start) / profile.height)).tolist()
        cells += _block(columns, columns, levels, Part.WEB)
    if tips := [girder.y + flat.end[0] for flat in outline(profile).flanges]:
        lines = sorted({*tips, *columns})
        cells += _block(lines, lines, [foot, bottom], Part.FLANGE)
    return (cell._replace(of_girder=profile.material) for cell in cells)


def thickened(deck: Deck, y: float, z: float) -> float:
    """The true z of a node. The mesh has the plate's own thickness throughout, and is stretched to that of a strake.

    A butt tapers over two thicknesses. The webs under a strake are squeezed, so that their feet stay in place.
    """
    half = deck.thickness / 2
    scaled_half = half * thickness_ratio(deck, y)
    if abs(z) <= half:
        return z * scaled_half / half
    foot = foot_depth(deck) - deck.ribs.flange_thickness / 2
    return z + (scaled_half - half) * max((foot - z) / (foot - half), 0.0)


def thickness_ratio(deck: Deck, y: float) -> float:
    """The thickness of the plate at y, over the deck's own thickness."""
    t = deck.thickness
    butts = sorted({butt for strake in deck.strakes for butt in strake.y if 0 < butt < deck.width})
    points = [min(max(at, 0.5), deck.width - 0.5) for butt in butts for at in (butt - t, butt + t)] or [deck.width / 2]
    return float(np.interp(y, points, [deck.plate_between(at - 0.1, at + 0.1).thickness for at in points])) / t


def _level_walls(deck: Deck) -> list[tuple[Interval, Part]]:
    """The bottom face, or each flange from tip to tip."""
    if deck.is_web_core:
        return [((0.0, deck.width), Part.BOTTOM)]
    extents: list[Interval] = []
    flanges = (wall for wall in walls(deck) if wall.part is Part.FLANGE and not (_is_upright(wall) or wall.of_girder))
    for low, high in sorted((min(wall.start[0], wall.end[0]), max(wall.start[0], wall.end[0])) for wall in flanges):
        if extents and abs(extents[-1][1] - low) < 1e-6:
            low = extents.pop()[0]
        extents.append((low, high))
    return [(extent, Part.FLANGE) for extent in extents]


def welds(deck: Deck) -> list[Weld]:
    """The welds that are not rigid."""
    springs = []
    for web in (wall for wall in walls(deck) if wall.part is Part.WEB):
        ends = ((web.start[0], deck.thickness / 2), (web.end[0], foot_depth(deck) - deck.ribs.flange_thickness / 2))
        joined = ends if deck.ribs.flange_thickness else ends[:1]
        springs += [
            Weld(y, _half_width(web), z, k) for (y, z), k in zip(joined, web.springs, strict=False) if k < np.inf
        ]
    return springs
