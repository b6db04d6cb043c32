"""The stress-free imperfection of a stiffened deck, as a vector of a shell model. In mm.

With L the span, b the spacing, h the stiffener's height and d the depth below the plate:

    bow    w = L/1000 sin(pi x/L), down in the watched span and up in the next, and fading towards a supported side
    tilt   v = L/1000 sin(pi x/L) d/h, of all open stiffeners alike
    waves  w = b/200 sin(m pi x/L) sin(pi y/b) in each field of width b, where m is the odd number nearest to L/b
"""

import math
from itertools import pairwise

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.walls import Part, Wall
from platecli.solvers.beam.column import BOW
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.shell.mesh import ShellMesh
from platecli.solvers.shell.problem import Signs
from platecli.solvers.shell.section import V, W

TILT = 1 / 1000  # of the span
WAVES = 1 / 200  # of a field's width


def imperfection(mesh: ShellMesh, span: Interval, y: float, signs: Signs) -> Array:
    """The initial shape round one span of the stiffener on the line y."""
    deck = mesh.deck
    length = span[1] - span[0]
    widest = max(right - left for left, right in pairwise((0.0, *deck.web_lines, deck.width)))
    bow, tilt, waves = _across(mesh, y)
    sweep = length * (BOW * bow + TILT * signs.tilt * tilt)
    return np.ravel(
        np.outer(sweep, _along(mesh, span, math.inf)) + np.outer(signs.waves * waves, _along(mesh, span, widest))
    )


def _along(mesh: ShellMesh, watched: Interval, half_wave: float) -> Array:
    """The splines of a sine that has an odd number of half-waves in each span, and is 1 in the watched one's middle.

    A shorter span has a smaller share of the bow.
    """
    supports = mesh.deck.supports
    x = mesh.axis.samples(0.0, mesh.axis.knots[-1])
    wave = np.zeros(len(x))
    for number, (start, end) in enumerate(pairwise(supports)):
        count = 2 * int((end - start) / half_wave / 2) + 1
        height = (end - start) / (watched[1] - watched[0]) if math.isinf(half_wave) else 1.0
        sign = (-1) ** abs(number - supports.index(watched[0]))
        wave += sign * height * np.cos(count * np.pi * ((x - start) / (end - start) - 0.5)) * ((start < x) & (x < end))
    return np.asarray(np.linalg.lstsq(mesh.axis(x), wave)[0])


def _across(mesh: ShellMesh, watched: float) -> Array:
    """The section's unknowns for a unit bow, a unit tilt and the plate's waves, by least squares: [shape, unknown]."""
    section = mesh.section
    rows = []
    targets = []
    for index, (wall, _, _) in enumerate(section.pieces):
        s = section.axes[index].samples(0.0, wall.width)
        sideways, down = _shapes(mesh.deck, wall, s, watched)
        cos, sin = np.subtract(wall.end, wall.start) / wall.width
        rows += [section.displacement(index, V, s), section.displacement(index, W, s)]
        targets += [cos * sideways + sin * down, cos * down - sin * sideways]
    operator = np.concatenate(rows)
    normal = operator.T @ operator + 1e-9 * np.eye(section.size)  # nothing moves along the deck
    return np.asarray(np.linalg.solve(normal, operator.T @ np.concatenate(targets, axis=1).T).T)


def _shapes(deck: Deck, wall: Wall, s: Array, watched: float) -> tuple[Array, Array]:
    """The movement in y and in z of points on a wall: [shape, point]."""
    y, z = (start + (end - start) * s / wall.width for start, end in zip(wall.start, wall.end, strict=True))
    zero = np.zeros(len(s))
    if wall.part is not Part.PLATE:
        tilt = zero if deck.ribs.closed else z / (deck.thickness / 2 + deck.ribs.height)
        return np.array([zero, tilt, zero]), np.array([zero + 1, zero, zero])
    at_sides = [float(not edge.supports) for edge in deck.edges[2:]]
    bow = np.interp(y, [0.0, deck.web_lines[0], deck.web_lines[-1], deck.width], [at_sides[0], 1, 1, at_sides[1]])
    fields_before = sum(line < wall.start[0] + 1e-6 for line in deck.web_lines)
    sign = (-1) ** abs(fields_before - sum(line < watched - 1e-6 for line in deck.web_lines))
    return np.array([zero, zero, zero]), np.array(
        [bow, zero, sign * WAVES * wall.width * np.sin(np.pi * s / wall.width)]
    )
