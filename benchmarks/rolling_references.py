"""Permanent set under a rolling wheel, by CalculiX: references that share no code with platecheck.

    python benchmarks/rolling_references.py NAME [--standing] [--refine 1.5] [--layers 5] [--passes 4] [--increments 2]

It needs NumPy and `ccx`, and prints one line of JSON. Units are mm, N and MPa; x runs along the stiffeners, and z
down from the plate's mid-plane.

Model
    Twenty-node bricks with reduced integration (C3D20R), large deformation, and elastic-perfectly plastic von Mises
    steel with E = 210000 and nu = 0.3. There are no welds, imperfections or residual stresses. A bulb flat is a web
    with a rectangular flange towards +y.
Supports
    The ends and cross girders of a stiffened deck hold the whole cross-section in y and z, and are free along x. Its
    sides, and the edges of a bare plate, hold the plate in z; a `held` plate is held in x and y too. On a support the
    plate's nodes move oppositely to their mirror images, so that the mid-plane is held and the plate still turns.
Wheel
    A uniform pressure on the top face, as vertical nodal forces that do not follow the surface. In each pass it is
    set down at one end of its track, moves a quarter of its print a step, and is lifted at the other end. The next
    pass comes back. A standing wheel is set down at the middle of the track and lifted.
Mesh
    Graded from the strip that the wheel sweeps and from the webs beside it. The plate has several layers of bricks
    where it yields and one elsewhere, and the far fields have longer bricks. The nodes of finer bricks are tied to
    the faces of coarser ones. The track is centred on the deck, and symmetry is used only where it is exact.
Results
    For each field under the track, the deepest point of the mid-plane with its x and y: `from_supports`, and
    `from_ribs`, which is measured from the straight line between the field's two ribs at the same x.
"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import numpy as np

X, Y, Z = range(3)
LAYERED, SINGLE, LONG = range(3)  # the grades of brick, from fine to coarse
TOLERANCE = 1e-4
# The natural coordinates of a brick's nodes, in CalculiX's order.
NATURAL = np.array(
    [
        [-1, 1, 1, -1, -1, 1, 1, -1, 0, 1, 0, -1, 0, 1, 0, -1, -1, 1, 1, -1],
        [-1, -1, 1, 1, -1, -1, 1, 1, -1, 0, 1, 0, -1, 0, 1, 0, -1, -1, 1, 1],
        [-1, -1, -1, -1, 1, 1, 1, 1, -1, -1, -1, -1, 1, 1, 1, 1, 0, 0, 0, 0],
    ]
).T


@dataclass(frozen=True)
class Ribs:
    spacing: float
    height: float  # overall, below the plate
    thickness: float
    flange_width: float = 0  # with the web's thickness
    flange_thickness: float = 0


@dataclass(frozen=True)
class Case:
    span: float
    width: float
    thickness: float
    yield_strength: float
    force: float
    print_size: float  # the side of a square
    direction: int  # X or Y
    travel: float  # of the wheel's centre
    passes: int = 4
    spans: int = 1
    ribs: Ribs | None = None
    held: bool = False
    standing: bool = False  # set down at the middle of the track, on the mesh of the rolling wheel

    @property
    def centre(self):
        return np.array([self.span * self.spans, self.width]) / 2

    @property
    def rib_lines(self):
        return list(np.arange(self.ribs.spacing, self.width - 1, self.ribs.spacing)) if self.ribs else []

    @property
    def reach(self):
        """Half the sides of the rectangle that the print sweeps."""
        return (self.print_size + self.travel * np.eye(2)[self.direction]) / 2

    @property
    def fields(self):
        """The (from, to) in y of each field under the track."""
        low, high = self.centre[Y] - self.reach[Y], self.centre[Y] + self.reach[Y]
        return [(a, b) for a, b in pairwise([0, *self.rib_lines, self.width]) if a < high and b > low]

    @property
    def mirrors(self):
        """The axes along which only the upper half is modelled."""
        one_sided = self.ribs and self.ribs.flange_width
        return [a for a in (X, Y) if (self.standing or a != self.direction) and not (a == Y and one_sided)]


CASES = {
    "bulb-flats": Case(1500, 2500, 10, 355, 145e3, 200, X, 900, spans=3, ribs=Ribs(500, 160, 9, 29.540156, 16.552941)),
    "across-bars": Case(1500, 2500, 10, 355, 145e3, 200, Y, 1300, ribs=Ribs(500, 200, 14)),
    "free-plate": Case(1800, 600, 12, 235, 91e3, 300, X, 1050, passes=6),
    "across-plate": Case(1800, 600, 12, 235, 130e3, 300, Y, 300, passes=6, held=True),
    "along-plate": Case(1800, 600, 12, 235, 140e3, 300, X, 1050, passes=6, held=True),
}


def shape(points):
    """The twenty shape functions at points in natural coordinates."""
    along = points[..., None, :] * NATURAL
    factors = np.where(NATURAL == 0, 1 - points[..., None, :] ** 2, (1 + along) / 2).prod(axis=-1)
    return factors * np.where(NATURAL.all(axis=1), along.sum(axis=-1) - 2, 1)


def graded(breaks, sources, refine):
    """Lines through the breaks. Each source is (from, to, element size there, growth of the size with distance)."""
    breaks = np.unique(breaks)
    lines = [breaks[0]]
    for start, end in pairwise(breaks):
        edges = np.linspace(start, end, 2001)
        s = (edges[1:] + edges[:-1]) / 2
        size = np.min([h + growth * abs(s - s.clip(a, b)) for a, b, h, growth in sources], axis=0)
        count = np.append(0, np.cumsum(np.diff(edges) / size))
        number = round(max(1, round(count[-1])) * refine)
        lines.extend(np.interp(np.linspace(0, count[-1], number + 1)[1:], count, edges))
    return np.array(lines)


def grid_lines(case, refine):
    """The lines in x, those of them that the long bricks keep, and the lines in y."""
    (x0, y0), (reach_x, reach_y), size = case.centre, case.reach, case.print_size / 4
    girders = [case.span / 2, x0]
    xs = graded([0, reach_x, *girders], [(0, reach_x, size, 0.9 if case.spans > 1 else 0.5)], refine)
    kept = [x for n, x in enumerate(xs) if n % 3 == 0 or x > case.span / 2 - TOLERANCE]
    breaks, sources = [0, y0], [(0, reach_y, size, 0.7)]
    if case.ribs:
        for y in (y - y0 for y in case.rib_lines if y > y0):
            faces = [y - case.ribs.thickness / 2, y + case.ribs.thickness / 2]
            breaks += faces
            if y + y0 <= case.fields[-1][1]:
                sources += [(face, face, 0.35 * case.thickness, 0.9) for face in faces]
    else:  # twisting moments, and a ring of compression in a free plate, run along the sides
        sources.append((y0, y0, 1.5 * case.thickness, 0.7))
    ys = graded(breaks, sources, refine)
    if refine == 1:  # one brick through a web
        ys = [y for y in ys if all(abs(y0 + y - rib) > case.ribs.thickness / 2 - TOLERANCE for rib in case.rib_lines)]

    def whole(half, axis):
        return case.centre[axis] + (np.array(half) if axis in case.mirrors else np.union1d(half, np.negative(half)))

    return whole(xs, X), whole(kept, X), whole(ys, Y)


def boxes(case, refine, layers):
    """Each brick as its grade and its (from, to) in x, y and z."""
    xs, long_xs, ys = grid_lines(case, refine)
    (x0, y0), t, ribs = case.centre, case.thickness, case.ribs
    loaded = case.fields[-1][1] - y0
    for strip in pairwise(ys):
        y = sum(strip) / 2
        beyond = abs(y - y0) - loaded
        far = case.direction == X and beyond > 8 * t
        rib = next((line for line in case.rib_lines if abs(y - line) < ribs.thickness / 2), None)
        for piece in pairwise(long_xs if far else xs):
            yields = beyond < 3 * t and abs(sum(piece) / 2 - x0) < case.span / 2
            grade = LONG if far else LAYERED if yields else SINGLE
            for layer in pairwise(np.linspace(-t / 2, t / 2, (layers if yields else 1) + 1)):
                yield grade, (piece, strip, layer)
            if rib is None:
                continue
            clear = ribs.height - ribs.flange_thickness
            depths = t / 2 + clear * np.linspace(0, 1, round((3 if yields else 2) * refine) + 1) ** 2
            for layer in pairwise(depths):
                yield grade, (piece, strip, layer)
            if ribs.flange_width:
                layer, face = (depths[-1], t / 2 + ribs.height), rib + ribs.thickness / 2
                yield grade, (piece, strip, layer)
                if abs(strip[1] - face) < TOLERANCE:
                    yield grade, (piece, (face, face - ribs.thickness + ribs.flange_width), layer)


def key(point):
    return tuple(np.rint(np.asarray(point) / TOLERANCE + 0.123).astype(int))  # the offset keeps clear of ties


class Mesh:
    def __init__(self, case, refine, layers):
        self.grades, extents = (np.array(column) for column in zip(*boxes(case, refine, layers), strict=True))
        self.middles, self.halves = extents.mean(axis=2), np.diff(extents, axis=2)[..., 0] / 2
        corners = self.middles[:, None] + self.halves[:, None] * NATURAL
        self.numbers = {}
        self.bricks = np.array([[self.numbers.setdefault(key(p), len(self.numbers)) for p in b] for b in corners])
        self.points = np.zeros((len(self.numbers), 3))
        self.points[self.bricks] = corners

    def weights(self, point):
        """The coarsest brick that holds the point, and its shape functions there."""
        holders = np.flatnonzero((abs(point - self.middles) < self.halves + TOLERANCE).all(axis=1))
        brick = holders[self.grades[holders].argmax()]
        return brick, shape((point - self.middles[brick]) / self.halves[brick])


def held_axes(case, point):
    """The axes held by a support at the point, and those held by symmetry or against a rigid motion."""
    x, y, z = point
    on_end = any(abs(x - n * case.span) < TOLERANCE for n in range(case.spans + 1))
    on_side = min(y, case.width - y) < TOLERANCE
    support = ({X, Y, Z} if case.held else {Z}) if on_end or on_side else set()
    if on_end and case.ribs:
        support.add(Y)
    fixed = {axis for axis in case.mirrors if abs(point[axis] - case.centre[axis]) < TOLERANCE}
    if not case.held and abs(z) < TOLERANCE and np.allclose((x, y), case.centre):
        fixed |= {X} if case.ribs else {X, Y}
    return support - fixed, fixed


def constraints(case, mesh):
    """The (node, axis) that are fixed, and those that are tied, as weighted sums of independent ones."""
    grades = np.zeros(len(mesh.points), int)
    np.maximum.at(grades, mesh.bricks, mesh.grades[:, None])
    fixed, ties = set(), {}
    for node, point in enumerate(mesh.points):
        brick, weights = mesh.weights(point)
        if mesh.grades[brick] > grades[node]:
            for axis in (X, Y, Z):
                ties[node, axis] = [((n, axis), w) for n, w in zip(mesh.bricks[brick], weights, strict=True)]
            continue
        support, outright = held_axes(case, point)
        fixed |= {(node, axis) for axis in outright}
        for axis in support:
            if point[Z] < -TOLERANCE:
                ties[node, axis] = [((mesh.numbers[key(point * (1, 1, -1))], axis), -1)]
            elif not TOLERANCE < point[Z] < case.thickness / 2 + TOLERANCE:
                fixed.add((node, axis))

    @cache
    def resolved(freedom):
        if freedom not in ties:
            return {} if freedom in fixed else {freedom: 1}
        total = defaultdict(float)
        for master, weight in ties[freedom]:
            for independent, share in resolved(master).items() if abs(weight) > 1e-9 else ():
                total[independent] += weight * share
        return {independent: weight for independent, weight in total.items() if abs(weight) > 1e-9}

    sums = {freedom: resolved(freedom) for freedom in ties}
    return fixed | {f for f, terms in sums.items() if not terms}, {f: terms for f, terms in sums.items() if terms}


def nodal_forces(case, mesh, offset):
    """The consistent forces of the print, which may cover bricks in part, at an offset from the track's middle."""
    centre = case.centre + offset * np.eye(2)[case.direction]
    low = np.maximum(mesh.middles[:, :2] - mesh.halves[:, :2], centre - case.print_size / 2)
    high = np.minimum(mesh.middles[:, :2] + mesh.halves[:, :2], centre + case.print_size / 2)
    on_top = mesh.middles[:, Z] - mesh.halves[:, Z] < TOLERANCE - case.thickness / 2
    gauss = (1 + np.array(list(product((-1, 1), repeat=2))) / np.sqrt(3)) / 2
    forces = np.zeros(len(mesh.points))
    for brick in np.flatnonzero(on_top & (high > low + TOLERANCE).all(axis=1)):
        sides = high[brick] - low[brick]
        points = np.column_stack([low[brick] + gauss * sides, np.full(4, -case.thickness / 2)])
        shares = shape((points - mesh.middles[brick]) / mesh.halves[brick]).mean(axis=0)
        forces[mesh.bricks[brick]] += shares * sides.prod() * case.force / case.print_size**2
    assert np.isclose(forces.sum(), case.force / 2 ** len(case.mirrors))
    return forces


def model_cards(case, mesh):
    yield "*NODE,NSET=NODES"
    yield from (f"{n},{x:.6f},{y:.6f},{z:.6f}" for n, (x, y, z) in enumerate(mesh.points, 1))
    yield "*ELEMENT,TYPE=C3D20R,ELSET=BRICKS"
    for n, nodes in enumerate((mesh.bricks + 1).astype(str), 1):
        yield f"{n},{','.join(nodes[:15])},\n{','.join(nodes[15:])}"
    fixed, ties = constraints(case, mesh)
    yield "*BOUNDARY"
    yield from (f"{node + 1},{axis + 1}" for node, axis in sorted(fixed))
    yield "*EQUATION"
    for freedom, terms in ties.items():
        yield str(len(terms) + 1)
        yield from (f"{node + 1},{axis + 1},{weight:.12g}" for (node, axis), weight in [(freedom, -1), *terms.items()])
    yield f"*MATERIAL,NAME=STEEL\n*ELASTIC\n210000,0.3\n*PLASTIC\n{case.yield_strength},0\n{case.yield_strength},1"
    yield "*SOLID SECTION,ELSET=BRICKS,MATERIAL=STEEL"


def step_cards(forces, increments, report=False):
    yield f"*STEP,NLGEOM,INC=200\n*STATIC\n{1 / increments:.8f},1,1e-4,{1 / increments:.8f}\n*CLOAD"
    yield from (f"{node + 1},3,{force:.9g}" for node, force in forces)
    yield f"*NODE PRINT,NSET=NODES,FREQUENCY={1000 if report else 0}\nU\n*END STEP"


def history_cards(case, mesh, increments):
    offsets = np.linspace(-case.travel / 2, case.travel / 2, round(4 * case.travel / case.print_size) + 1)
    track = [nodal_forces(case, mesh, offset) for offset in ([0] if case.standing else offsets)]
    loaded = np.flatnonzero(np.abs(track).max(axis=0) > 1e-6)
    for _ in range(case.passes):
        for n, forces in enumerate(track):
            yield from step_cards(zip(loaded, forces[loaded], strict=True), increments * (1 if n else 4))
        yield from step_cards(((node, 0) for node in loaded), increments, report=True)
        track.reverse()


def deepest(values, xs, ys):
    i, j = np.unravel_index(values.argmax(), values.shape)
    return {"set": round(values[i, j], 3), "x": round(xs[i]), "y": round(ys[j])}


def field_sets(case, mesh, states, field):
    """The sets of one field in each state, sampled about every 10 mm."""
    xs = case.centre[X] + np.linspace(0 if X in case.mirrors else -0.5, 0.5, round(case.span / 20) * 2 + 1) * case.span
    ys = np.linspace(*field, round((field[1] - field[0]) / 20) * 2 + 1)
    folded = case.centre[Y] + abs(ys - case.centre[Y]) if Y in case.mirrors else ys
    bricks, weights = zip(*(mesh.weights(np.array([x, y, 0])) for x, y in product(xs, folded)), strict=True)
    results = []
    for state in states:
        w = (state[mesh.bricks[list(bricks)]] * weights).sum(axis=1).reshape(len(xs), len(ys))
        chord = np.linspace(w[:, 0], w[:, -1], len(ys), axis=1)
        results.append({"from_supports": deepest(w, xs, ys), "from_ribs": deepest(w - chord, xs, ys)})
    return results


def solve(case, folder, refine=1.0, layers=3, increments=1):
    mesh = Mesh(case, refine, layers)
    (folder / "job.inp").write_text("\n".join([*model_cards(case, mesh), *history_cards(case, mesh, increments), ""]))
    start = resource.getrusage(resource.RUSAGE_CHILDREN)
    with (folder / "job.log").open("w") as log:
        subprocess.run(["ccx", "job"], cwd=folder, env=os.environ | {"OMP_NUM_THREADS": "1"}, stdout=log, check=True)
    end = resource.getrusage(resource.RUSAGE_CHILDREN)
    tables = (folder / "job.dat").read_text().split("displacements")[1:]
    states = [np.loadtxt(table.splitlines()[1:], usecols=3) for table in tables]
    if len(states) != case.passes:
        raise RuntimeError(f"CalculiX reported {len(states)} of {case.passes} passes")
    return {
        "bricks": len(mesh.bricks),
        "cpu_s": round(end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime, 1),
        "fields": {f"{a:g}-{b:g}": field_sets(case, mesh, states, (a, b)) for a, b in case.fields},
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", choices=CASES)
    parser.add_argument("--standing", action="store_true", help="only set the wheel down and lift it")
    parser.add_argument("--refine", type=float, default=1, help="a factor on the number of bricks in x and y")
    parser.add_argument("--layers", type=int, default=3, help="bricks through the plate where it yields")
    parser.add_argument("--increments", type=int, default=1, help="for each step; setting down takes 4 times as many")
    parser.add_argument("--passes", type=int)
    parser.add_argument("--force", type=float, help="in kN")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave CalculiX's files")
    options = parser.parse_args()
    case = CASES[options.name]
    case = replace(case, passes=options.passes or case.passes, force=1000 * (options.force or case.force / 1000))
    if options.standing:
        case = replace(case, standing=True, passes=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        result = solve(case, folder, options.refine, options.layers, options.increments)
    settings = {name: getattr(options, name) for name in ("name", "standing", "refine", "layers", "increments")}
    print(json.dumps(settings | {"force_kN": case.force / 1000} | result))


if __name__ == "__main__":
    main()
