"""The design load of a plate that the girders shorten as their top flange, against CalculiX. It takes four minutes.

A quarter of a span of five fields stands on line supports, with waves of b/200. Its edges are moved together by the
strain of the girders' top while a load grows on the middle field, and then both are taken off. The reduced design load
should leave no deeper a set than the full one does on rigid girders. `python benchmarks/girder_flange_study.py`.
"""

import timing

import math
import subprocess
import tempfile
from itertools import pairwise, product
from pathlib import Path

import random_decks as decks

from platecli.core.loads import GlobalStress
from platecli.solvers.plate import stressed_field
from platecli.solvers.yield_line import collapse, plastic_moment

FIELDS = 5
ACROSS = 8  # elements in a field
ALONG = 9  # beyond the print
CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
SIDES = [(1, 0), (2, 1), (1, 2), (0, 1)]
BRICK = [(*at, k) for ring, k in ((CORNERS, 0), (CORNERS, 2), (SIDES, 0), (SIDES, 2), (CORNERS, 1)) for at in ring]
# Thickness, spacing and span in mm; the yield strength and the girders' top stress in MPa
DECKS = [
    (6, 700, 3200, 355, 130),
    (6, 700, 3200, 355, 250),
    (8, 600, 2400, 235, 150),
    (12, 650, 2800, 355, 60),
    (12, 650, 2800, 355, 200),
    (16, 700, 2400, 235, 100),
]


def with_middles(corners):
    return sorted({*corners, *((left + right) / 2 for left, right in pairwise(corners))})


def deepest_set(sizes, force, print_side):
    """In mm, for a force in N on a square print. x and y run from its centre, and z down."""
    thickness, spacing, span, strength, imposed = sizes
    beyond = (print_side / 2 + (span - print_side) / 2 * (step / ALONG) ** 1.5 for step in range(ALONG + 1))
    xs = with_middles([0, print_side / 4, *beyond])
    ys = with_middles([spacing * step / ACROSS for step in range(FIELDS * ACROSS // 2 + 1)])
    zs = with_middles([-thickness / 2, 0, thickness / 2])
    grid = product(*map(range, map(len, (xs, ys, zs))))
    nodes = {at: number for number, at in enumerate((at for at in grid if sum(index % 2 for index in at) < 2), 1)}
    lines = ["*NODE,NSET=ALL"]
    for (i, j, k), number in nodes.items():
        wave = spacing / 200 * math.cos(math.pi * xs[i] / span) * math.cos(math.pi * ys[j] / spacing)
        lines.append(f"{number},{xs[i]:.4f},{ys[j]:.4f},{zs[k] + wave:.5f}")
    lines.append("*ELEMENT,TYPE=C3D20R,ELSET=PLATE")
    loaded = []
    for number, (i, j, k) in enumerate(product(range(0, len(xs) - 1, 2), range(0, len(ys) - 1, 2), (0, 2)), 1):
        numbers = [number, *(nodes[i + di, j + dj, k + dk] for di, dj, dk in BRICK)]
        lines += [",".join(map(str, numbers[:16])) + ",", ",".join(map(str, numbers[16:]))]
        if k == 0 and max(xs[i + 1], ys[j + 1]) < print_side / 2:
            loaded.append(number)
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*PLASTIC", f"{strength},0", f"{strength * 1.01},0.2"]
    lines += ["*SOLID SECTION,ELSET=PLATE,MATERIAL=STEEL", "*BOUNDARY"]
    moved = []
    for (i, j, k), number in nodes.items():
        is_on_girder = i == len(xs) - 1
        held = {1: i == 0, 2: j == 0, 3: k == 2 and (is_on_girder or j % (2 * ACROSS) == ACROSS)}
        lines += [f"{number},{way},{way}" for way, is_held in held.items() if is_held]
        if k == 2 and j and (is_on_girder or j == len(ys) - 1):
            moved.append((number, ys[j]))
    for share in (1, 0):
        lines += ["*STEP,NLGEOM,INC=300", "*STATIC", "0.15,1,1e-4,0.25", "*BOUNDARY"]
        lines += [f"{number},2,2,{-share * imposed / 210000 * y:.6f}" for number, y in moved]
        lines += ["*DLOAD", *(f"{number},P1,{share * force / print_side**2:.6f}" for number in loaded)]
        lines += ["*NODE PRINT,NSET=ALL,FREQUENCY=999", "U", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "plate.inp").write_text("\n".join(lines) + "\n")
        subprocess.run(["ccx", "plate"], cwd=folder, capture_output=True, check=True)
        rows = (Path(folder) / "plate.dat").read_text().rpartition("displacements")[2].splitlines()[2:]
    return max(abs(float(row.split()[3])) for row in rows if row.strip())


def main():
    ratios = []
    for sizes in DECKS:
        thickness, spacing, span, strength, imposed = sizes
        raw = {"material": {"yield_strength": strength, "youngs_modulus": 210000}}
        raw |= {"plate": {"thickness": thickness, "length": span, "width": FIELDS * spacing}}
        raw |= {"stiffeners": {"profile": "HP 200x9", "spacing": spacing}}
        deck = decks.case_of(decks.together(raw, {"type": "pressure", "pressure": 10})).deck
        held = stressed_field.held_equivalent(deck, imposed)
        factor = stressed_field.reduction(deck, GlobalStress(y=-held), held - imposed).factor
        side = spacing / 4
        design_load = collapse(span, spacing, side, side, False).load * plastic_moment(strength, thickness)
        rigid = deepest_set((*sizes[:-1], 0), design_load, side)
        shortened = deepest_set(sizes, factor * design_load, side)
        print(
            f"{sizes}: r = {factor:.2f}; a set of {shortened:.2f} mm, and {rigid:.2f} mm on rigid girders", flush=True
        )
        ratios.append(shortened / rigid)
    timing.report("the set on shortened plates, over that on rigid girders", max(ratios), at_most=1)


if __name__ == "__main__":
    main()
