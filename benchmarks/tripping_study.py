"""A girder's elastic tripping stress beside a shell model in CalculiX: `tripping_study.py`.

The girder is a tee under an even compression. The top of its web is pinned or clamped. The crossing girders are short
plates that are welded to the web down to their own depth, and whose far ends are held.
"""

import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
from timing import report

from platecli.core.deck import Material, Stiffener
from platecli.core.names import Shape
from platecli.solvers.girder.tripping import Held, Hold, critical_stress

STEEL = Material(355.0, 210000.0)
STUB = 170.0  # the length of each crossing girder that is modelled
GIRDERS = [  # height, web, flange's width and thickness; span, spans; depth of the crossing girders; top clamped
    (1000, 14, 400, 30, 2600, 3, 550, False),
    (1000, 20, 250, 20, 2600, 3, 550, False),
    (1000, 14, 400, 30, 2000, 2, 700, False),
    (700, 12, 300, 20, 2600, 2, 550, False),
    (700, 14, 150, 16, 2400, 3, 600, False),
    (800, 16, 200, 20, 3000, 4, 250, False),
    (600, 14, 120, 14, 3000, 2, 600, False),
    (600, 12, 100, 12, 3000, 2, 300, True),
    (900, 12, 250, 25, 2800, 3, 400, True),
    (500, 12, 100, 15, 4000, 1, 500, True),
    (1200, 16, 300, 20, 3200, 2, 900, False),
]


def by_ritz(height, web, width, flange, span, spans, depth, clamped):
    profile = Stiffener(Shape.TEE, 0.0, height, web, STEEL, flange_width=width, flange_thickness=flange)
    holds = tuple(Hold(span * number, depth if depth < height else np.inf) for number in range(spans + 1))
    girder = Held(profile, span * spans, np.inf if clamped else 0.0, holds)
    return critical_stress(girder, np.array([0.0, girder.length]), np.ones(2))


class Shells:
    """Eight-node shells on rectangular grids, which share the nodes at which they meet."""

    def __init__(self):
        self.nodes, self.lines, self.count = {}, [], 0

    def node(self, point):
        return self.nodes.setdefault(tuple(np.round(point, 3)), len(self.nodes) + 1)

    def wall(self, name, thickness, first, second, point):
        self.lines.append(f"*ELEMENT,TYPE=S8R,ELSET={name}")
        for a, b in pairwise(first):
            for c, d in pairwise(second):
                m, n = (a + b) / 2, (c + d) / 2
                corners = (a, c), (b, c), (b, d), (a, d), (m, c), (b, n), (m, d), (a, n)
                self.count += 1
                self.lines.append(",".join(map(str, [self.count, *(self.node(point(*at)) for at in corners)])))
        self.lines += [f"*SHELL SECTION,ELSET={name},MATERIAL=STEEL", str(thickness)]


def by_calculix(height, web, width, flange, span, spans, depth, clamped):
    h, length = height - flange / 2, span * spans
    depth = min(depth, h)
    xs = np.unique(
        [span * (n + (1 - np.cos(np.pi * s)) / 4 + s / 2) for n in range(spans) for s in np.linspace(0, 1, 17)]
    )
    zs, ys = np.unique([*np.linspace(0, depth, 5), *np.linspace(depth, h, 5)]), np.linspace(-width / 2, width / 2, 3)
    shells = Shells()
    shells.wall("WEB", web, xs, zs, lambda x, z: (x, 0, z))
    shells.wall("FLANGE", flange, xs, ys, lambda x, y: (x, y, h))
    for n in range(spans + 1):
        shells.wall(f"CROSS{n}", 9, [0, STUB], zs[zs <= depth], lambda y, z, x=n * span: (x, y, z))
    forces = {}
    for edges, thickness, point in ((zs, web, lambda z: (0, z)), (ys, flange, lambda y: (y, h))):
        for a, b in pairwise(edges):
            for at, share in ((a, 1 / 6), ((a + b) / 2, 2 / 3), (b, 1 / 6)):
                for x, sense in ((0, 1), (length, -1)):
                    node = shells.node((x, *point(at)))
                    forces[node] = forces.get(node, 0) + sense * share * thickness * (b - a)
    held = [f"{shells.node((0, 0, 0))},1,1"]
    for (_, y, z), node in shells.nodes.items():
        if y == z == 0:
            held += [f"{node},2,3", *([f"{node},4,4"] if clamped else [])]
        elif y == STUB:
            held.append(f"{node},2,2")
    text = [
        "*NODE,NSET=ALL",
        *(f"{node},{x},{y},{z}" for (x, y, z), node in shells.nodes.items()),
        f"*MATERIAL,NAME=STEEL\n*ELASTIC\n{STEEL.youngs_modulus},{STEEL.poisson}",
        *shells.lines,
        "*BOUNDARY",
        *held,
        "*STEP\n*BUCKLE\n3,1e-4\n*CLOAD",
        *(f"{node},1,{100 * force:.6f}" for node, force in forces.items()),
        "*END STEP\n",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "girder.inp").write_text("\n".join(text))
        subprocess.run(["ccx", "girder"], cwd=folder, capture_output=True, check=True)
        results = Path(folder, "girder.dat").read_text()
    return 100 * float(re.search(r"^ +1 +(\S+E\S+)$", results, re.M)[1])


if __name__ == "__main__":
    for girder in GIRDERS:
        theirs, ours = by_calculix(*girder), by_ritz(*girder)
        report(str(girder), ours / theirs, at_most=1.05, note=f"{ours:.0f} against {theirs:.1f} MPa")
