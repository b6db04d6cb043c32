"""The peer: a deck as ShellDKGQ elements in OpenSeesPy, graded away from the wheel. Rigid welds, pinned sides."""

import math
from itertools import count, pairwise, product

import numpy as np
import openseespy.opensees as ops
from scipy.spatial import Delaunay

from platecli.core.walls import Part, foot_depth, walls
from platecli.solvers.girder.outline import flange_depth


def graded(marks, size):
    """Node lines through every mark, about size(position) apart."""
    lines = [marks[0]]
    for start, end in pairwise(marks):
        fine = np.linspace(start, end, 101)
        steps_to = np.r_[0, np.cumsum(np.diff(fine) / size((fine[1:] + fine[:-1]) / 2))]
        steps = max(1, math.ceil(steps_to[-1] - 0.2))
        lines += np.interp(np.linspace(0, steps_to[-1], steps + 1)[1:], steps_to, fine).tolist()
    return lines


def beyond(position, low, high):
    return np.maximum(0, np.maximum(low - position, position - high))


def cross_section(deck, wheel, finest, growth):
    points, segments = {}, []
    for wall in walls(deck):
        on_plate = wall.part is Part.PLATE
        cuts = [(y - wall.start[0]) / wall.width for y in (wheel.y0, wheel.y, wheel.y1) if on_plate]

        def size(fraction, wall=wall):
            y, z = wall.at(fraction)
            return (finest + growth * np.hypot(beyond(y, wheel.y0, wheel.y1), 0.35 * z)) / wall.width

        fractions = graded([0, *(cut for cut in cuts if 1e-6 < cut < 1 - 1e-6), 1], size)
        ids = [points.setdefault(tuple(round(each, 4) for each in wall.at(f)), len(points)) for f in fractions]
        segments += [(first, second, wall) for first, second in pairwise(ids)]
    return list(points), segments


def solve(deck, wheel, finest, growth=1.4):
    """The largest stress across the plate on the line through the wheel, and the number of elements."""
    points, segments = cross_section(deck, wheel, finest, growth)
    fine = [(wheel.x0, wheel.x1), *((x, x) for x in deck.supports[1:-1])]
    xs = graded(
        sorted({wheel.x0, wheel.x, wheel.x1, *deck.supports}),
        lambda x: np.minimum(1.15 * finest + growth * np.min([beyond(x, *each) for each in fine], axis=0), 12 * finest),
    )
    nodes = 1 + np.arange(len(xs) * len(points)).reshape(len(xs), -1)
    elements = 1 + np.arange((len(xs) - 1) * len(segments)).reshape(len(xs) - 1, -1)
    _build(deck, xs, points, segments, nodes.tolist(), elements.tolist())
    if deck.girders:
        _add_girders(deck, xs, points, nodes.tolist(), 3 * finest)
    _load(wheel, xs, points, segments, nodes)
    for command, *arguments in (
        (ops.constraints, "Plain"),
        (ops.numberer, "RCM"),
        (ops.system, "Mumps"),
        (ops.algorithm, "Linear"),
        (ops.integrator, "LoadControl", 1.0),
        (ops.analysis, "Static"),
        (ops.analyze, 1),
        (ops.reactions,),
    ):
        command(*arguments)
    row = int(np.argmin(abs(np.array(xs) - wheel.x)))
    plate = [index for index, (*_, wall) in enumerate(segments) if wall.part is Part.PLATE]
    return max(
        _stress(deck, elements[row - 1 : row + 1, index], side) for index in plate for side in (-1, 1)
    ), elements.size


def girder_web(deck, points, size):
    """The points below the stiffeners, the triangles between those and the section's, and the flange's points."""
    bottom = flange_depth(deck, deck.girders)
    ys = graded(sorted({0.0, deck.width, *deck.girder_supports}), lambda y: size + 0 * y)
    zs = graded([0.0, bottom], lambda z: size + 0 * z)[1:]
    own = [
        (y, z)
        for y, z in product(ys, zs)
        if not _is_in_a_rib(deck, y, z) and min(math.dist((y, z), point) for point in points) > size / 3
    ]
    every = np.array([*points, *own])
    triangles = [
        corners
        for corners in Delaunay(every).simplices.tolist()
        if not _is_in_a_rib(deck, *every[corners].mean(axis=0))
        and abs(np.linalg.det(np.diff(every[corners], axis=0))) > 1
    ]
    return own, triangles, [index for index, (_, z) in enumerate(every) if z > bottom - 1e-6]


def _is_in_a_rib(deck, y, z):
    rib = deck.ribs
    half = (rib.top_width + (rib.bottom_width - rib.top_width) * z / foot_depth(deck)) / 2
    return z < foot_depth(deck) and min(abs(y - line) for line in deck.stiffener_lines) < half


def _add_girders(deck, xs, points, nodes, size):
    """Webs of ShellDKGT triangles, and flanges of trusses."""
    girder = deck.girders.profile
    young = girder.material.youngs_modulus
    own, triangles, flange = girder_web(deck, points, size)
    ops.section("ElasticMembranePlateSection", 99, young, 0.3, girder.thickness, 0.0)
    ops.uniaxialMaterial("Elastic", 1, young)
    tags = count(10**6)
    for x in deck.supports[1:-1]:
        numbers = nodes[int(np.argmin(abs(np.array(xs) - x)))] + [next(tags) for _ in own]
        for node, (y, z) in zip(numbers[len(points) :], own, strict=True):
            ops.node(node, float(x), y, -z)
            if y in deck.girder_supports:
                ops.fix(node, 0, 0, 1, 0, 0, 0)
        for corners in triangles:
            ops.element("ShellDKGT", next(tags), *(numbers[corner] for corner in corners), 99)
        for pair in pairwise(numbers[index] for index in flange):
            ops.element("Truss", next(tags), *pair, girder.flange_width * girder.flange_thickness, 1)


def _build(deck, xs, points, segments, nodes, elements):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    sections = {thickness: tag for tag, thickness in enumerate({wall.thickness for *_, wall in segments}, 1)}
    for thickness, tag in sections.items():
        ops.section("ElasticMembranePlateSection", tag, deck.material.youngs_modulus, 0.3, float(thickness), 0.0)
    supports = (0.0, deck.length) if deck.girders else deck.supports
    side_depth = foot_depth(deck) if deck.is_web_core else 0
    for x, row in zip(xs, nodes, strict=True):
        on_support = int(any(abs(x - support) < 1e-6 for support in supports))
        for (y, z), node in zip(points, row, strict=True):
            ops.node(node, float(x), float(y), -float(z))
            on_side = y in (0, deck.width) and z == side_depth
            if on_support or on_side:
                ops.fix(node, int(node == 1), on_support, 1, on_support, 0, 0)
    for (near, far), row in zip(pairwise(nodes), elements, strict=True):
        for (first, second, wall), tag in zip(segments, row, strict=True):
            ops.element("ShellDKGQ", tag, near[first], far[first], far[second], near[second], sections[wall.thickness])


def _load(wheel, xs, points, segments, nodes):
    lengths, forces = np.diff(np.clip(xs, wheel.x0, wheel.x1)), np.zeros(nodes.shape)
    tributary = (np.r_[0, lengths] + np.r_[lengths, 0]) / 2
    for first, second, wall in segments:
        if wall.part is Part.PLATE:
            width = np.ptp(np.clip([points[first][0], points[second][0]], wheel.y0, wheel.y1))
            forces[:, [first, second]] += (wheel.pressure * width / 2 * tributary)[:, None]
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in zip(nodes[forces > 0].tolist(), forces[forces > 0].tolist(), strict=True):
        ops.load(node, 0.0, 0.0, -force, 0.0, 0.0, 0.0)


def _stress(deck, pair, side):
    """Extrapolated from the Gauss points of the elements before and behind a node."""
    resultants = np.zeros(8)
    for tag, end in zip(pair.tolist(), (1, -1), strict=True):
        shape = (1 + 3**0.5 * end * np.array([-1, 1, 1, -1])) * (1 + 3**0.5 * side * np.array([-1, -1, 1, 1])) / 4
        resultants += shape @ np.reshape(ops.eleResponse(tag, "stresses"), (4, 8)) / 2
    return abs(resultants[1]) / deck.thickness + 6 * abs(resultants[4]) / deck.thickness**2
