"""Triangles that follow every load, zone and support, and their refinement."""

from functools import cached_property

import numpy as np

from platecli.core.errors import TooLargeError
from platecli.core.names import Edge
from platecli.solvers.limit.slab import Mask, Part, within
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.numerics.splines import Fine, graded

MOST_TRIANGLES = 6000
_TOO_LARGE = "the loads, zones and columns have too many distinct edges to mesh; check a smaller part"


class Mesh:
    """Triangles over a part, in its units. They run anticlockwise; side k of one goes from its corner k to the next.

    An edge is what one or two sides lie on, and `sides` holds the edge of each.
    """

    def __init__(self, part: Part, points: Array, triangles: Indices) -> None:
        used, numbers = np.unique(triangles, return_inverse=True)
        self.part = part
        self.points = points[used]
        self.triangles = numbers.reshape(-1, 3)
        ends = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=-1)
        self.flipped = ends[..., 0] > ends[..., 1]
        self.edges, sides = np.unique(np.sort(ends, axis=-1).reshape(-1, 2), axis=0, return_inverse=True)
        self.sides = sides.reshape(-1, 3)
        self.sides_per_edge = np.bincount(self.sides.ravel())
        vectors = self.points[ends[..., 1]] - self.points[ends[..., 0]]
        self.side_lengths = np.linalg.norm(vectors, axis=-1)
        self.tangents = vectors / self.side_lengths[..., None]
        self.normals = self.tangents[..., ::-1] * [1, -1]
        self.areas = (vectors[:, 0, 0] * vectors[:, 1, 1] - vectors[:, 0, 1] * vectors[:, 1, 0]) / 2
        self.lengths = np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=-1)
        self.middles = self.points[self.edges].mean(axis=1)
        self.centroids = self.points[self.triangles].mean(axis=1)

    def __len__(self) -> int:
        return len(self.triangles)

    @cached_property
    def moments(self) -> Array:
        """The plastic moments of each triangle. Shape (triangles, 4): x and y sagging, x and y hogging."""
        return self.part.moments_at(self.centroids)

    @cached_property
    def held(self) -> Mask:
        """Edges that do not deflect."""
        return np.asarray(self.part.is_held(self.middles) & self.part.is_held(self.points)[self.edges].all(axis=1))

    @cached_property
    def hinged(self) -> Mask:
        """Edges that turn without resistance."""
        return self.part.on_edge(self.middles, (Edge.PINNED, Edge.FREE))

    @cached_property
    def restrained(self) -> Mask:
        """Edges whose moment goes into a clamp, a column or the mirror image."""
        return np.asarray((self.sides_per_edge == 1) & ~self.hinged)


def grid_lines(part: Part, axis: int, size: float, growth: float) -> Array:
    """The coordinates of a grid along one axis, about `size` apart and graded towards small loads and columns."""
    fine = []
    for box in (*part.loads[:, :4], *part.columns):
        short, long = sorted((box[1] - box[0], box[3] - box[2]))
        extent = max(short, long / 4, 0.05)
        fine += [Fine(at, at, 2 * extent * size) for at in box[2 * axis : 2 * axis + 2]]
    return graded(part.breaks(axis), fine, growth, size * max(1.0, part.size[axis] / 4))


def first_mesh(part: Part, size: float) -> Mesh:
    """Rectangles with both diagonals, and a fan round each point that takes a force."""
    xs, ys = (grid_lines(part, axis, size, 1.5) for axis in (0, 1))
    if 4 * (len(xs) - 1) * (len(ys) - 1) > MOST_TRIANGLES:
        raise TooLargeError(_TOO_LARGE)
    grid = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    at = np.arange(len(grid)).reshape(len(xs), len(ys))
    cells = np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=-1).reshape(-1, 4)
    cells = cells[~within(grid[cells].mean(axis=1), part.columns).any(axis=1)]
    centres = np.repeat(len(grid) + np.arange(len(cells)), 4).reshape(-1, 4)
    triangles = np.stack([cells, np.roll(cells, -1, axis=1), centres], axis=-1).reshape(-1, 3)
    mesh = Mesh(part, np.concatenate([grid, grid[cells].mean(axis=1)]), triangles)
    boxes = np.concatenate([part.loads[:, :4], part.columns])
    point_forces = boxes[(boxes[:, [0, 2]] == boxes[:, [1, 3]]).all(axis=1)]
    for _ in range(2):
        hubs = within(mesh.points, point_forces).sum(axis=1) > 0
        facing = np.roll(mesh.sides, -1, axis=1)[hubs[mesh.triangles]]
        mesh = _split(mesh, np.isin(np.arange(len(mesh.edges)), facing))
    return mesh


def refined(mesh: Mesh, chosen: Indices) -> Mesh:
    """Rivara's refinement: each chosen triangle in four, and every triangle that is touched at its longest side."""
    marked = np.isin(np.arange(len(mesh.edges)), mesh.sides[chosen])
    longest = mesh.sides[np.arange(len(mesh)), mesh.side_lengths.argmax(axis=1)]
    while (missing := marked[mesh.sides].any(axis=1) & ~marked[longest]).any():
        marked[longest[missing]] = True
    return _split(mesh, marked)


def _split(mesh: Mesh, marked: Mask) -> Mesh:
    """Halve each triangle at its longest marked side, and then its halves."""
    points = np.concatenate([mesh.points, mesh.middles])
    corners = mesh.triangles
    middles = np.where(marked[mesh.sides], len(mesh.points) + mesh.sides, -1)
    for _ in range(2):
        lengths = np.linalg.norm(points[corners] - points[np.roll(corners, -1, axis=1)], axis=-1) * (middles >= 0)
        cut = (middles >= 0).any(axis=1)
        order = (lengths[cut].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[cut], order, axis=1).T
        ab, bc, ca = np.take_along_axis(middles[cut], order, axis=1).T
        none = np.full_like(a, -1)
        corners = np.concatenate([corners[~cut], np.c_[a, ab, c], np.c_[ab, b, c]])
        middles = np.concatenate([middles[~cut], np.c_[none, none, ca], np.c_[none, bc, none]])
    return Mesh(mesh.part, points, corners)
