"""The design load of a plate that the girders shorten as their top flange, against CalculiX. It takes ten minutes.

Half a span of five fields stands on line supports, with waves of b/200. All its edges are moved together by the strain
of the girders' top while a load grows on the middle field, and then both are taken off. The reduced design load should
leave no deeper a set than the full one does on rigid girders. `python benchmarks/girder_flange_study.py`.
"""

import timing

import math
import subprocess
import tempfile
from itertools import pairwise, product
from pathlib import Path

import random_decks as decks

from platecli.core.loads import GlobalStress
from platecli.solvers import stressed_field
from platecli.solvers.yield_line import collapse, plastic_moment

FIELDS = 5
ACROSS = 8  # elements in a field
ALONG = 12
# Thickness, spacing and span in mm; the yield strength and the girders' top stress in MPa
DECKS = [
    (6, 700, 3200, 355, 130),
    (6, 700, 3200, 355, 250),
    (8, 600, 2400, 235, 150),
    (12, 650, 2800, 355, 60),
    (12, 650, 2800, 355, 200),
    (16, 700, 2400, 235, 100),
]


def deepest_set(sizes, force, print_side):
    """In mm, for a force in N on a square print whose side is a whole number of elements."""
    thickness, spacing, span, strength, imposed = sizes
    width = FIELDS * spacing
    near = [print_side / 2 * step / 2 for step in range(3)]
    corners = near + [near[-1] + (span / 2 - near[-1]) * (step / (ALONG - 2)) ** 1.4 for step in range(1, ALONG - 1)]
    xs = sorted({*corners, *((left + right) / 2 for left, right in pairwise(corners))})
    ys = [width * step / (2 * FIELDS * ACROSS) for step in range(2 * FIELDS * ACROSS + 1)]
    nodes = {
        (i, j): 1 + i * len(ys) + j for i, j in product(range(len(xs)), range(len(ys))) if i % 2 == 0 or j % 2 == 0
    }
    lines = ["*NODE,NSET=ALL"]
    for (i, j), number in nodes.items():
        wave = -spacing / 200 * math.cos(math.pi * xs[i] / span) * math.sin(math.pi * ys[j] / spacing)
        lines.append(f"{number},{xs[i]:.4f},{ys[j]:.4f},{wave:.5f}")
    lines.append("*ELEMENT,TYPE=S8R,ELSET=PLATE")
    loaded = []
    for number, (i, j) in enumerate(product(range(0, len(xs) - 1, 2), range(0, len(ys) - 1, 2)), 1):
        round_it = (0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)
        lines.append(",".join(map(str, [number, *(nodes[i + di, j + dj] for di, dj in round_it)])))
        if xs[i + 1] < print_side / 2 and abs(ys[j + 1] - width / 2) < print_side / 2:
            loaded.append(number)
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*PLASTIC", f"{strength},0", f"{strength * 1.01},0.2"]
    lines += ["*SHELL SECTION,ELSET=PLATE,MATERIAL=STEEL", str(thickness), "*BOUNDARY"]
    moved = [(number, ys[j]) for (i, j), number in nodes.items() if i == len(xs) - 1 or j in (0, len(ys) - 1)]
    for (i, j), number in nodes.items():
        if i == 0:
            lines += [f"{number},1,1", f"{number},5,5"]
        if i == len(xs) - 1 or j % (2 * ACROSS) == 0:
            lines.append(f"{number},3,3")
    for share in (1, 0):
        lines += ["*STEP,NLGEOM,INC=300", "*STATIC", "0.15,1,1e-4,0.25", "*BOUNDARY"]
        lines += [f"{number},2,2,{share * imposed / 210000 * (width / 2 - y):.6f}" for number, y in moved]
        lines += ["*DLOAD", *(f"{number},P,{-share * force / print_side**2:.6f}" for number in loaded)]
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
