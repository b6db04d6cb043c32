"""Straight yield lines by discontinuity layout optimisation (Gilbert, He, Smith and Le 2014), on HiGHS.

Any two nodes may be joined by a hinge. The jumps of slope round each node add up to zero. Outside the plate nothing
moves, so the deflection of a point is the sum of the jumps on a ray that reaches it from low y.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from platecli.core.names import Edge
from platecli.solvers.limit.criteria import hinge_moments
from platecli.solvers.limit.mesh import grid_lines
from platecli.solvers.limit.slab import Mask, Part, Slab, reduced, unfolded
from platecli.solvers.numerics.arrays import Array, Indices

MOST_NODES = 700
_THIN = 1e-7  # tells one side of a boundary from the other
_MOST_ROUNDS = 12
_WORTH_ADDING = 1.003


class YieldLines(NamedTuple):
    """A mechanism of straight hinges, and its load factor, which is an upper bound."""

    factor: float
    sagging: Array  # [line, end, x and y] in mm
    hogging: Array


class _Grid(NamedTuple):
    nodes: Array  # ordered by x, then y
    lines: Indices  # [line, first and later node]
    reach: Indices  # of each line, in steps of the grid
    rim: Indices  # [segment, nodes], anticlockwise round the plate


def _grid(part: Part, nodes: int) -> _Grid | None:
    size = float(np.sqrt(part.size.prod() / nodes))
    for coarser in 1.1 ** np.arange(-4, 40):
        xs, ys = (grid_lines(part, axis, size * coarser, 0.5 * coarser) for axis in (0, 1))
        if len(xs) * len(ys) <= nodes:
            break
    if len(xs) * len(ys) > MOST_NODES:
        return None
    at = np.arange(len(xs) * len(ys)).reshape(len(xs), len(ys))
    points = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    first, second = np.triu_indices(len(points), 1)
    steps = abs(np.subtract(np.divmod(second, len(ys)), np.divmod(first, len(ys))))
    parts = np.gcd(*steps)
    ax, ay = (points[second] - points[first]).T
    bx, by = (points[first + (second - first) // parts] - points[first]).T
    passes_no_node = (parts == 1) | (abs(ax * by - ay * bx) > 1e-9)
    kept = passes_no_node & ~_is_blocked(part, points[first], points[second])
    ring = np.concatenate([at[:-1, 0], at[-1, :-1], at[:0:-1, -1], at[0, :0:-1]])
    return _Grid(points, np.c_[first, second][kept], steps.max(axis=0)[kept], np.c_[ring, np.roll(ring, -1)])


def _share_inside(start: Array, end: Array, box: Array) -> Array:
    run = np.where(abs(end - start) < 1e-14, 1e-14, end - start)
    low = (box[[0, 2]] - start) / run
    high = (box[[1, 3]] - start) / run
    enters = np.minimum(low, high).max(axis=1)
    leaves = np.maximum(low, high).min(axis=1)
    return np.asarray(np.maximum(np.minimum(leaves, 1) - np.maximum(enters, 0), 0))


def _is_blocked(part: Part, start: Array, end: Array) -> Mask:
    """A line may meet a support only at a node, and may not cut a column."""
    blocked = np.zeros(len(start), bool)
    for axis, lines in enumerate(part.lines):
        blocked |= ((start[:, [axis]] - lines) * (end[:, [axis]] - lines) < -1e-14).any(axis=1)
    for box in part.columns[(part.columns[:, [1, 3]] > part.columns[:, [0, 2]]).all(axis=1)]:
        blocked |= _share_inside(start, end, box + _THIN * np.array([1, -1, 1, -1])) > 0
    return blocked


def resistances(part: Part, start: Array, end: Array) -> Array:
    """The work that a unit rotation of each line dissipates: its plastic moment times its length.

    In the part's units. A line between two zones takes the weaker. Shape (lines, sagging and hogging).
    """
    lengths = np.linalg.norm(end - start, axis=1)[:, None]
    normals = (end - start)[:, ::-1] / lengths * [-1, 1]
    sides = []
    outer = (part.zones[:, :4] == [0, part.size[0], 0, part.size[1]]) * np.array([-1, 1, -1, 1])
    for shift in (_THIN * normals, -_THIN * normals):
        capacities = np.tile(part.zones[0, 4:], (len(start), 1))
        for zone, beyond in zip(part.zones[1:], outer[1:], strict=True):
            share = _share_inside(start + shift, end + shift, zone[:4] + beyond)
            capacities += share[:, None] * (zone[4:] - part.zones[0, 4:])
        sides.append(hinge_moments(np.maximum(capacities, 0), normals, part.von_mises))
    hinged = part.on_edge((start + end) / 2, (Edge.PINNED, Edge.FREE))
    return np.where(hinged[:, None], 0.0, np.minimum(*sides) * lengths)


def _mean_power(a: Array, b: Array, power: int) -> Array:
    """The mean of the first or second power of the positive part of a linear function that runs from a to b."""
    high = np.maximum(a, b)
    low = np.minimum(a, b)
    partly = np.maximum(high, 0) ** (power + 1) / np.maximum(high - low, 1e-300)
    wholly = a + b if power == 1 else a * a + a * b + b * b
    return np.asarray(np.where(low >= 0, wholly, partly) / (power + 1))


def _overlap(ends: Array, x0: float, x1: float, length: float) -> tuple[Array, Array, Array]:
    """The share of x0 to x1 that lies over each line, and the fractions of the line at which that starts and stops."""
    xa, xb = ends.T
    a = np.clip(x0, xa, xb)
    b = np.clip(x1, xa, xb)
    point = ((xa <= x0) & (x0 < xb)) if x0 < length else ((xa < x0) & (x0 <= xb))
    run = np.maximum(xb - xa, 1e-300)
    share = (b - a) / (x1 - x0) if x1 > x0 else point.astype(float)
    return share, (a - xa) / run, (b - xa) / run


class _Work(NamedTuple):
    """The work of a unit force, for a unit rotation of each line and a unit deflection of each node."""

    lines: Array
    nodes: Array


def _work(part: Part, box: Array, grid: _Grid) -> _Work:
    """The work of a unit force spread over a box."""
    x0, x1, y0, y1 = box
    share, enters, leaves = _overlap(grid.nodes[grid.lines, 0], x0, x1, part.size[0])
    start = grid.nodes[grid.lines[:, 0]]
    run = np.diff(grid.nodes[grid.lines], axis=1)[:, 0]
    ya, yb = (start[:, 1] + at * run[:, 1] for at in (enters, leaves))
    if y1 > y0:
        height = (_mean_power(y1 - ya, y1 - yb, 2) - _mean_power(y0 - ya, y0 - yb, 2)) / (2 * (y1 - y0))
    else:
        height = _mean_power(y0 - ya, y0 - yb, 1)
    bottom = grid.rim[(grid.nodes[grid.rim, 1] == 0).all(axis=1)]
    below, enters, leaves = _overlap(grid.nodes[bottom, 0], x0, x1, part.size[0])
    weights = below[:, None] * np.c_[2 - enters - leaves, enters + leaves] / 2
    nodal = np.bincount(bottom.ravel(), weights.ravel(), len(grid.nodes))
    return _Work(-share * height * run[:, 0] / np.linalg.norm(run, axis=1), np.asarray(nodal, float))


def _jumps(count: int, pairs: Indices, vectors: Array) -> sparse.csc_array:
    """The matrix [node and component, pair] by which a jump of slope leaves its first node and enters its second."""
    rows = (2 * pairs[:, :, None] + [0, 1]).ravel()
    values = (vectors[:, None] * np.array([[1], [-1]])).ravel()
    return sparse.csc_array((values, (rows, np.arange(len(pairs)).repeat(4))), shape=(2 * count, len(pairs)))


def _equations(part: Part, grid: _Grid) -> tuple[sparse.csc_array, sparse.csc_array]:
    """The equations on the rotations and on the free rim's deflections: slopes, inner supports, and last the work."""
    count = len(grid.nodes)
    held = part.is_held(grid.nodes)
    run, along = (np.diff(grid.nodes[pairs], axis=1)[:, 0] for pairs in (grid.lines, grid.rim))
    turning = _jumps(count, grid.lines, run[:, ::-1] * [1, -1] / np.linalg.norm(run, axis=1)[:, None])
    rise = sparse.csr_array(
        (np.tile([-1.0, 1.0], len(along)), (np.arange(len(along)).repeat(2), grid.rim.ravel())),
        shape=(len(along), count),
    )
    tilting = _jumps(count, grid.rim, along / (along**2).sum(axis=1)[:, None]) @ rise
    inner = grid.nodes[held & ~np.isin(np.arange(count), grid.rim)]
    supports = [_work(part, point.repeat(2), grid) for point in inner]
    loads = [_work(part, load[:4], grid) for load in part.loads]
    forces = part.loads[:, 4]
    on_lines = np.array([*(work.lines for work in supports), forces @ [work.lines for work in loads]])
    on_nodes = np.array([*(work.nodes for work in supports), forces @ [work.nodes for work in loads]])
    free = grid.rim[~held[grid.rim[:, 0]], 0]
    on_rotations = sparse.csc_array(sparse.vstack([turning, sparse.csr_array(on_lines)]))
    on_deflections = sparse.csc_array(sparse.vstack([tilting, sparse.csr_array(on_nodes)]))
    return on_rotations, on_deflections[:, free]


def _least_work(on_lines: sparse.csc_array, on_rim: sparse.csc_array, costs: Array, active: Mask) -> Array | None:
    """The rotation of each line. Lines are added while the multipliers say that they would help."""
    right = np.r_[np.zeros(on_lines.shape[0] - 1), 1.0]
    rotations = None
    for _ in range(_MOST_ROUNDS):
        used = np.flatnonzero(active)
        loose = on_rim.shape[1]
        optimum = linprog(  # type: ignore[call-overload]  # the stubs leave out sparse matrices
            np.r_[costs[used].T.ravel(), np.zeros(2 * loose)],
            A_eq=sparse.hstack([on_lines[:, used], -on_lines[:, used], on_rim, -on_rim]),
            b_eq=right,
            method="highs-ipm",
        )
        if not optimum.success:
            break
        rotations = np.zeros(len(costs))
        rotations[used] = optimum.x[: len(used)] - optimum.x[len(used) : 2 * len(used)]
        moments = on_lines.T @ optimum.eqlin.marginals
        capacities = costs + 1e-3 * costs.max(axis=1, keepdims=True) + 1e-12
        ratios = np.where(active, 0.0, (np.c_[moments, -moments] / capacities).max(axis=1))
        wanted = np.argsort(-ratios)[: len(used) // 2]
        if not (ratios[wanted] > _WORTH_ADDING).any():
            break
        active = active | np.isin(np.arange(len(costs)), wanted[ratios[wanted] > _WORTH_ADDING])
    return rotations


def yield_lines(slab: Slab, nodes: int) -> YieldLines | None:
    """The mechanism of least load factor among the lines that join about so many `nodes`, by a linear programme.

    The nodes cover the symmetric part. None if the slab has too many details, or no load does work.
    """
    part = reduced(slab)
    if (grid := _grid(part, nodes)) is None:
        return None
    ends = grid.nodes[grid.lines]
    costs = resistances(part, ends[:, 0], ends[:, 1])
    rotations = _least_work(*_equations(part, grid), costs, grid.reach <= 2)
    if rotations is None:
        return None
    factor = float(np.maximum(costs[:, 0] * rotations, -costs[:, 1] * rotations).sum()) * part.unit_factor
    shown = ~part.on_edge(ends.mean(axis=1), (Edge.PINNED, Edge.FREE))
    least = 2e-3 * abs(rotations).max()
    sagging = unfolded(part, ends[shown & (rotations > least)])
    hogging = unfolded(part, ends[shown & (rotations < -least)])
    return YieldLines(factor, sagging, hogging)
