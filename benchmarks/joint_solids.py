"""Hot spots where a closed rib passes a cross girder, from solid models in CalculiX. It uses nothing of platecheck.

A deck has two equal spans and five ribs, and is pinned all round. Its walls have their real thickness and no weld
fillets. The cross-section's triangles are drawn out along one span as 15-node wedges, and a wheel in that span is the
sum of a symmetric and an antisymmetric load. A hot spot is extrapolated to the toe from 0.4 and 1.0 thicknesses away.
In N, mm and MPa, with x from the girder, y across and z down from the plate's mid-plane.

Run with the names of decks, or none for all. It prints the rows of `calculix_joints.csv`, and takes minutes for each.
"""

import csv
import subprocess
import sys
import tempfile
from functools import cached_property
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from cytriangle import triangulate
from scipy.spatial import KDTree

BAYS = 6
FORCE = 1e5
PLATE, RIB, WEB, FLANGE = range(4)
KINDS = "in_plate", "wall_across", "wall_along", "web_toe", "free_edge", "free_edge_mid_plane"
TOE = np.array([5 / 3, -2 / 3])  # weights of the readings at 0.4 and 1.0 thicknesses


class Joint(NamedTuple):
    plate: float
    span: float
    spacing: float
    rib_height: float
    rib_wall: float
    top_width: float
    bottom_width: float
    girder_height: float
    web: float
    flange_width: float
    flange: float
    cutout_height: float  # 0 if the rib is welded all round
    clearance: float
    print_length: float
    print_width: float
    rib: int  # the one that is read
    rigid: bool = False

    @property
    def foot(self):
        return self.plate / 2 + self.rib_height - self.rib_wall / 2

    @property
    def down(self):
        """Along the wall on the side of +y."""
        wall = np.array([(self.bottom_width - self.top_width) / 2, self.foot])
        return wall / np.hypot(*wall)

    @property
    def weld_end(self):
        """On that wall's mid-line, from the rib's centre."""
        depth = self.plate / 2 + self.rib_height - self.cutout_height
        return np.array([self.top_width / 2, 0.0]) + self.down * depth / self.down[1]

    @property
    def wheels(self):
        """x and y: on the girder over the rib, on the girder further in, and in the span over the rib's wall."""
        y = self.rib * self.spacing
        return (0.0, y), (0.0, y + 1.5 * self.spacing), (0.35 * self.span, y + self.top_width / 2)


JOINTS = {
    "a": Joint(14, 3500, 600, 275, 6, 300, 150, 700, 12, 250, 20, 75, 25, 400, 400, 1),
    "b": Joint(16, 4000, 600, 300, 7, 300, 135, 550, 14, 300, 25, 100, 30, 400, 400, 2),
    "c": Joint(12, 3000, 600, 250, 6, 300, 180, 600, 10, 200, 16, 60, 20, 320, 270, 1),
    "d": Joint(18, 3600, 600, 325, 8, 300, 135, 900, 14, 350, 25, 75, 25, 460, 360, 2),
    "e": Joint(20, 4500, 700, 350, 9, 350, 170, 1000, 16, 400, 30, 120, 45, 320, 540, 1),
    "f": Joint(14, 2500, 500, 225, 6, 250, 130, 500, 12, 200, 15, 50, 20, 320, 220, 2),
    "g": Joint(16, 3000, 600, 325, 8, 300, 150, 900, 14, 350, 25, 130, 35, 480, 430, 1),
    "h": Joint(12, 4000, 600, 275, 8, 300, 105, 800, 20, 300, 20, 45, 25, 250, 270, 2),
    "i": Joint(18, 3200, 720, 300, 10, 360, 200, 650, 10, 250, 20, 100, 50, 400, 400, 1),
    "j": Joint(15, 5000, 640, 340, 7, 300, 160, 1200, 18, 300, 22, 90, 15, 320, 270, 2),
    "welded-12": Joint(12, 3000, 600, 275, 6, 300, 150, 700, 12, 250, 20, 0, 0, 320, 270, 2),
    "rigid-12": Joint(12, 3000, 600, 275, 6, 300, 150, 700, 12, 250, 20, 0, 0, 320, 270, 2, True),
    "welded-16": Joint(16, 3000, 600, 325, 8, 300, 150, 900, 14, 350, 25, 0, 0, 480, 430, 2),
    "rigid-16": Joint(16, 3000, 600, 325, 8, 300, 150, 900, 14, 350, 25, 0, 0, 480, 430, 2, True),
}
JOINTS |= {f"rigid-{name}": JOINTS[name]._replace(cutout_height=0, clearance=0, rigid=True) for name in "efhi"}
MIRROR = np.array([-1.0, 1.0])


def around(points, y):
    """From the points on the side of +y, the whole line round the rib at y."""
    return np.array([*(point * MIRROR for point in points), *points[::-1]]) + np.array([y, 0.0])


def opening(joint, y):
    corner = np.array([joint.bottom_width / 2, joint.foot])
    line = shapely.LineString(around([joint.weld_end + joint.clearance * joint.down, corner], y))
    return line.buffer(joint.clearance, quad_segs=64)


def regions(joint):
    """The polygons of the plate, the ribs, the girder's web and its flange."""
    width, half = BAYS * joint.spacing, joint.plate / 2
    lines = joint.spacing * np.arange(1, BAYS)
    wall = [np.array([joint.top_width / 2, 0.0]), np.array([joint.bottom_width / 2, joint.foot])]
    plate = shapely.box(0, -half, width, half)
    ribs = [shapely.LineString(around(wall, y)).buffer(joint.rib_wall / 2, join_style="mitre") - plate for y in lines]
    holes = [rib.convex_hull for rib in ribs] + [opening(joint, y) for y in lines if joint.cutout_height]
    depth = half + joint.girder_height
    web = shapely.box(0, half, width, depth - joint.flange) - shapely.union_all(holes)
    return plate, shapely.union_all(ribs), web, shapely.box(0, depth - joint.flange, width, depth)


class Toes(NamedTuple):
    """On each side of the rib: [side, y or z], and the direction away from each toe."""

    in_plate: np.ndarray  # inside the rib
    at_weld_end: np.ndarray  # on the wall's outer face
    inward: np.ndarray
    down: np.ndarray


def toes_of(joint):
    down = joint.down
    outward = np.array([down[1], -down[0]])
    half = joint.rib_wall / 2
    top = np.array([joint.top_width / 2, 0.0]) + down * joint.plate / 2 / down[1]
    drop = joint.clearance - np.sqrt(max(joint.clearance**2 - half**2, 0.0))
    points = top - (half / down[1], 0.0), joint.weld_end + half * outward + drop * down
    centre = np.array([joint.rib * joint.spacing, 0.0])
    directions = np.array([-1.0, 0.0]), down
    return Toes(
        *(np.array([point * MIRROR, point]) + centre for point in points),
        *(np.array([direction * MIRROR, direction]) for direction in directions),
    )


def element_size(joint, points):
    """Fine at the toes and along the free edges. Near the rib that is read, a wall's triangles are short."""
    toes = toes_of(joint)
    centre = joint.rib * joint.spacing
    y, z = points.T
    from_plate = np.hypot(np.maximum(abs(y - centre) - joint.top_width / 2, 0.0) / 5, abs(z) - joint.plate / 2)
    rib = shapely.LineString(
        around([(joint.top_width / 2, 0.0), (joint.bottom_width / 2, joint.foot)] * np.ones(2), centre)
    )
    sizes = [
        np.full(len(points), 80.0),
        0.2 * joint.plate + 0.35 * KDTree(toes.in_plate).query(points)[0],
        1.6 * joint.plate + 0.5 * from_plate,
        3.0 * joint.rib_wall + 0.5 * shapely.distance(shapely.points(points), rib),
    ]
    for y in joint.spacing * np.arange(1, BAYS) if joint.cutout_height else ():
        distance = shapely.distance(shapely.points(points), opening(joint, y).exterior)
        sizes.append((0.13 if y == centre else 0.6) * joint.clearance + 0.5 * distance)
    if joint.cutout_height:
        sizes.append(0.2 * joint.rib_wall + 0.4 * KDTree(toes.at_weld_end).query(points)[0])
    return np.min(sizes, axis=0)


def segments_of(joint, polygons):
    """The outlines, cut at every corner and then divided by the size of the elements."""
    noded = shapely.line_merge(shapely.union_all([polygon.boundary for polygon in polygons], grid_size=1e-3))
    for line in noded.geoms:
        points = np.array(line.simplify(2e-3).coords)
        ways = np.diff(points, axis=0) / np.hypot(*np.diff(points, axis=0).T)[:, None]
        corners = 1 + np.flatnonzero((ways[1:] * ways[:-1]).sum(axis=1) < 0.9)
        for first, last in pairwise([0, *corners, len(points) - 1]):
            part = shapely.LineString(points[first : last + 1])
            s = np.linspace(0, 1, 400)
            dense = shapely.get_coordinates(shapely.line_interpolate_point(part, s, normalized=True))
            count = np.cumsum(part.length / 400 / element_size(joint, dense))
            cuts = np.interp(np.linspace(count[0], count[-1], int(np.ceil(count[-1])) + 1), count, s)
            yield from pairwise(shapely.get_coordinates(shapely.line_interpolate_point(part, cuts, normalized=True)))


def section_of(joint):
    """Points, six-node triangles, and the region of each. The nodes on a free edge lie on its curve."""
    polygons = regions(joint)
    ends = np.array(list(segments_of(joint, polygons))).round(3)
    points, numbers = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    outline = {"vertices": points.tolist(), "segments": numbers.reshape(-1, 2).tolist()}
    for _ in range(6):
        mesh = triangulate(outline, "p")
        corners = np.array(mesh["vertices"])[mesh["triangles"]]
        middles = corners.mean(axis=1)
        longest = np.hypot(*(corners - np.roll(corners, 1, axis=1)).T).max(axis=0)
        sizes = element_size(joint, middles)
        is_inside = shapely.distance(shapely.points(middles), shapely.multilinestrings(ends)) > 0.45 * sizes
        is_new = shapely.contains_xy(shapely.union_all(polygons), *middles.T) & is_inside & (longest > 1.4 * sizes)
        added = []
        for middle, size in zip(middles[is_new], sizes[is_new], strict=True):
            if np.hypot(*(np.array([*mesh["vertices"], *added]) - middle).T).min() > 0.6 * size:
                added.append(middle.tolist())
        outline["vertices"] += added
    mesh = triangulate(outline, "po2")
    points, triangles = np.array(mesh["vertices"]), np.array(mesh["triangles"])[:, [0, 1, 2, 5, 3, 4]]
    inside = np.array([shapely.contains_xy(polygon, *points[triangles[:, :3]].mean(axis=1).T) for polygon in polygons])
    is_kept = inside.any(axis=0)
    for y in joint.spacing * np.arange(1, BAYS) if joint.cutout_height else ():
        is_kept &= ~(inside[WEB] & shapely.contains_xy(opening(joint, y), *points[triangles[:, :3]].mean(axis=1).T))
    triangles, region = triangles[is_kept], inside.argmax(axis=0)[is_kept]
    middles, uses = np.unique(triangles[:, 3:], return_counts=True)
    free = np.intersect1d(middles[uses == 1], triangles[region == WEB, 3:])
    curve = polygons[WEB].boundary
    points[free] = shapely.get_coordinates(shapely.shortest_line(shapely.points(points[free]), curve))[1::2]
    return points, triangles, region


class Solid:
    """The half of the deck at x >= 0."""

    def __init__(self, joint):
        self.joint = joint
        self.points, self.triangles, self.region = section_of(joint)
        face = joint.web / 2
        stations = [0.0, face / 2, face, face + 0.4 * joint.rib_wall, face + joint.rib_wall, face + 3 * joint.rib_wall]
        while stations[-1] < joint.span:
            stations.append(stations[-1] + min(1.2 * stations[-1], 0.14 * joint.span))
        stations[-2:] = [joint.span] if joint.span - stations[-2] < 200 else [stations[-2], joint.span]
        stations[np.abs(np.subtract(stations, joint.flange_width / 2)).argmin()] = joint.flange_width / 2
        self.stations = stations
        reach = [joint.span, joint.span, face, joint.flange_width / 2]
        self.numbers = {}
        self.wedges = []
        for (start, end), (triangle, region) in product(
            pairwise(stations), zip(self.triangles, self.region, strict=True)
        ):
            if end <= reach[region] and not (joint.rigid and region >= WEB):
                layers = (start, triangle[:3]), (end, triangle[:3]), (start, triangle[3:]), (end, triangle[3:])
                nodes = [(x, point) for x, points in (*layers, ((start + end) / 2, triangle[:3])) for point in points]
                self.wedges.append([self.numbers.setdefault(node, len(self.numbers) + 1) for node in nodes])
        self.places = np.array([(x, *self.points[point]) for x, point in self.numbers])

    @cached_property
    def on_free_edge(self):
        """Which nodes lie on that of the rib that is read."""
        points = shapely.points(self.places[:, 1:])
        outlines = opening(self.joint, self.joint.rib * self.joint.spacing).exterior, regions(self.joint)[WEB]
        return np.all([shapely.distance(points, outline) < 0.02 for outline in outlines], axis=0)

    def held(self, symmetric):
        """Nodes, and the first and last of their freedoms. The girder's ends are welded to something stiff."""
        joint = self.joint
        x, y, z = self.places.T
        at_side = (y < 1e-6) | (y > BAYS * joint.spacing - 1e-6)
        yield x == joint.span, 2, 3
        yield at_side, 3, 3
        yield (x == 0, 1, 1) if symmetric else (x == 0, 2, 3)
        yield at_side & (x <= joint.web / 2) & (z > 0), 1, 1
        if joint.rigid:
            on_web = np.isin([point for _, point in self.numbers], self.triangles[self.region == WEB])
            yield on_web & (x <= joint.web / 2), 2, 3

    def forces(self, x, y):
        """Consistent nodal forces of the part of a wheel that stands on this half."""
        joint = self.joint
        pressure = FORCE / (joint.print_length * joint.print_width)
        forces = np.zeros(len(self.places) + 1)
        edges = self.triangles[:, [0, 3, 1, 1, 4, 2, 2, 5, 0]].reshape(-1, 3)
        on_top = edges[(abs(self.points[edges, 1] + joint.plate / 2) < 1e-6).all(axis=1)]
        for (start, end), edge in product(pairwise(self.stations), on_top):
            along = _covered(start, end, x, joint.print_length)
            across = _covered(*self.points[edge[[0, 2]], 0], y, joint.print_width)
            for (xi, length), (eta, width), (i, j) in product(along, across, product((-1, 0, 1), repeat=2)):
                if i or j:
                    node = self.numbers[(start, (start + end) / 2, end)[i + 1], edge[j + 1]]
                    forces[node] += pressure * length * width * _serendipity(i, j, xi, eta)
        return forces

    def stresses(self, wheels, symmetric):
        """Under each wheel: [wheel, node, xx yy zz xy yz zx]."""
        lines = ["*NODE,NSET=NALL", *(f"{n},{x:.5f},{y:.5f},{z:.5f}" for n, (x, y, z) in enumerate(self.places, 1))]
        lines += ["*ELEMENT,TYPE=C3D15,ELSET=EALL"]
        lines += (",".join(map(str, [number, *nodes])) for number, nodes in enumerate(self.wedges, 1))
        lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL"]
        lines += ["*BOUNDARY"]
        for where, first, last in self.held(symmetric):
            lines += (f"{node + 1},{first},{last}" for node in np.flatnonzero(where))
        for wheel in wheels:
            loads = (f"{node},3,{force:.6e}" for node, force in enumerate(self.forces(*wheel)) if force)
            lines += ["*STEP", "*STATIC", "*CLOAD,OP=NEW", *loads, "*EL FILE", "S,NOE", "*END STEP"]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "joint.inp").write_text("\n".join(lines) + "\n")
            subprocess.run(["ccx", "joint"], cwd=folder, capture_output=True, check=True)
            blocks = Path(folder, "joint.frd").read_text().split("STRESS")[1:]
        rows = ([row for row in block.partition("\n -3")[0].splitlines() if row[:3] == " -1"] for block in blocks)
        return np.array([[[float(row[13 + 12 * k : 25 + 12 * k]) for k in range(6)] for row in each] for each in rows])


def _covered(start, end, centre, size):
    """Gauss points, from -1 to 1 between start and end, and their lengths, on the part that a print covers."""
    low, high = max(min(start, end), centre - size / 2), min(max(start, end), centre + size / 2)
    points = (low + high) / 2 + (high - low) * np.array([-1, 1]) / 12**0.5
    return [(2 * (point - start) / (end - start) - 1, (high - low) / 2) for point in points if high > low]


def _serendipity(i, j, xi, eta):
    if i and j:
        return (1 + i * xi) * (1 + j * eta) * (i * xi + j * eta - 1) / 4
    return (1 - xi**2) * (1 + j * eta) / 2 if j else (1 + i * xi) * (1 - eta**2) / 2


def _normal(stresses, direction):
    x, y, z = direction
    return stresses @ np.array([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * z * x])


def _on_line(solid, stresses, toe, direction, thickness):
    """The stress along a straight line of nodes, extrapolated to its toe."""
    along = (solid.places - toe) @ direction
    is_on = (np.linalg.norm(solid.places - toe - np.outer(along, direction), axis=1) < 0.02) & (along > 0.01)
    order = np.argsort(along[is_on])
    values = _normal(stresses[is_on], direction)[order]
    return TOE @ np.interp([0.4 * thickness, thickness], along[is_on][order], values)


def _at_weld_end(solid, stresses, toe, down):
    """In the wall below the weld's end and beside it, and in the web's face along its free edge."""
    joint = solid.joint
    corner = solid.points[KDTree(solid.points).query(toe)[1]]
    x, from_toe = solid.places[:, 0], np.hypot(*(solid.places[:, 1:] - toe).T)
    on_edge = np.flatnonzero(solid.on_free_edge & (x == joint.web / 2) & (from_toe < 2 * joint.web) & (from_toe > 0.1))
    on_edge = on_edge[from_toe[on_edge].argsort()]
    return {
        "wall_across": _on_line(solid, stresses, (0, *toe), np.array([0, *down]), joint.rib_wall),
        "wall_along": _on_line(solid, stresses, (joint.web / 2, *corner), np.array([1.0, 0, 0]), joint.rib_wall),
        "web_toe": TOE @ np.interp([0.4 * joint.web, joint.web], from_toe[on_edge], stresses[on_edge, 1:3].sum(axis=1)),
    }


def _along_free_edge(solid, stresses, x):
    """The mean on each element's side, from one thickness of the web beyond the toes. Single nodes scatter by 3 %."""
    from_toe = KDTree(toes_of(solid.joint).at_weld_end).query(solid.places[:, 1:])[0]
    sides = solid.triangles[solid.region == WEB][:, [0, 3, 1, 1, 4, 2, 2, 5, 0]].reshape(-1, 3)
    nodes = np.array([[solid.numbers[x, point] - 1 for point in side] for side in sides])
    nodes = nodes[solid.on_free_edge[nodes].all(axis=1) & (from_toe[nodes[:, 1]] > solid.joint.web)]
    return stresses[nodes, 1:3].sum(axis=-1) @ [1 / 6, 4 / 6, 1 / 6]  # the stress across a free edge is 0


def hot_spots(solid, stresses):
    """Of each kind, the largest magnitude on the two sides of the rib."""
    joint, toes = solid.joint, toes_of(solid.joint)
    found = {kind: [] for kind in KINDS}
    for in_plate, at_end, inward, down in zip(*toes, strict=True):
        found["in_plate"].append(_on_line(solid, stresses, (0, *in_plate), np.array([0, *inward]), joint.plate))
        for kind, stress in _at_weld_end(solid, stresses, at_end, down).items() if joint.cutout_height else ():
            found[kind].append(stress)
    if joint.cutout_height:
        found["free_edge"] = _along_free_edge(solid, stresses, joint.web / 2)
        found["free_edge_mid_plane"] = _along_free_edge(solid, stresses, 0.0)
    return {kind: max(map(abs, values), default=0.0) for kind, values in found.items()}


def rows_of(name):
    joint = JOINTS[name]
    solid = Solid(joint)
    *on_girder, symmetric = solid.stresses(joint.wheels, True)
    found = [hot_spots(solid, stresses) for stresses in on_girder]
    if joint.cutout_height:
        (antisymmetric,) = solid.stresses(joint.wheels[-1:], False)
        near, far = (hot_spots(solid, (symmetric + side * antisymmetric) / 2) for side in (1, -1))
        found.append({kind: max(near[kind], far[kind]) for kind in near})
    for (x, y), values in zip(joint.wheels, found, strict=False):
        yield {"deck": name, **joint._asdict(), "x": x, "y": y} | {key: round(v, 2) for key, v in values.items()}


if __name__ == "__main__":
    writer = csv.writer(sys.stdout)
    for count, row in enumerate(row for name in sys.argv[1:] or JOINTS for row in rows_of(name)):
        writer.writerows([row, row.values()][count > 0 :])
        sys.stdout.flush()
