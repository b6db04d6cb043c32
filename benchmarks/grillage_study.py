"""A deck that buckles together with its girders, beside shells in CalculiX: `grillage_study.py`.

The decks have flat bars on tees, pinned edges, and a plate too stocky to buckle first. The study compares the critical
stress, and how much 0.4 of that stress magnifies a girder's deflection under a force.
"""

from timing import report

import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
from random_decks import case_of, wheel
from tripping_study import Shells

from platecli.core.framing import girders_of
from platecli.core.loads import GlobalStress
from platecli.placement.arrangement import patches_of, standing
from platecli.solvers.deck.whole import whole_deck

SPACING, SHARE = 600, 0.4
DECKS = [  # plate; flat bar; tee; span, spans, bays; compression along and across
    (14, (120, 12), (160, 60, 6, 8), 1500, 6, 10, (1, 0)),
    (14, (120, 12), (160, 60, 6, 8), 1500, 6, 6, (1, 0)),
    (20, (160, 16), (300, 100, 10, 12), 2400, 4, 14, (1, 0)),
    (20, (100, 12), (260, 100, 10, 12), 2400, 2, 12, (1, 0)),
    (24, (100, 12), (140, 60, 8, 8), 1800, 4, 14, (0, 1)),
    (20, (120, 12), (160, 60, 8, 8), 1500, 4, 12, (1, 0.5)),
]


def by_deck_scale(thickness, bar, tee, span, spans, bays, shares):
    """The critical stress in MPa, and the magnification."""
    plate = {"thickness": thickness, "spans": [span] * spans, "width": bays * SPACING, "edges": "pinned"}
    x, y = span * spans / 2, bays * SPACING / 2
    case = case_of(
        {
            "material": {"yield_strength": 355, "youngs_modulus": 210000},
            "plate": plate,
            "stiffeners": {"profile": "FB {}x{}".format(*bar), "spacing": SPACING},
            "girders": {"profile": "T {}x{}x{}x{}".format(*tee)},
            "loads": [wheel(1, 100, 100, x=x, y=y)],
        }
    )
    whole, unit = whole_deck(case.deck), GlobalStress(-shares[0], -shares[1])
    critical = 1 / whole.instability(unit)
    patches = tuple(patches_of(case.deck, case.scenarios[0], standing(case.scenarios[0])))
    girder = next(girder for girder in girders_of(case.deck) if girder.at == x)
    linear, magnified = (
        whole.compressed(unit.scaled(share * critical)).in_flange(girder, y, patches)[0] for share in (0, SHARE)
    )
    return critical, magnified / linear


def shell_model(thickness, bar, tee, span, spans, bays, shares):
    """The model's text, the forces of a unit compression, and the node in the middle of the deck."""
    length, width = span * spans, bays * SPACING
    xs, ys = np.linspace(0, length, 4 * spans + 1), np.linspace(0, width, 2 * bays + 1)
    foot, flange = bar[0] + thickness / 2, tee[0] + (thickness - tee[3]) / 2
    shells = Shells()
    shells.wall("PLATE", thickness, xs, ys, lambda x, y: (x, y, 0))
    for n, y in enumerate(ys[2:-2:2]):
        shells.wall(f"BAR{n}", bar[1], xs, [0, foot], lambda x, z, y=y: (x, y, z))
    for n, x in enumerate(xs[4:-4:4]):
        shells.wall(f"WEB{n}", tee[2], ys, [0, foot, flange], lambda y, z, x=x: (x, y, z))
        shells.wall(f"FLANGE{n}", tee[3], ys, [x - tee[1] / 2, x, x + tee[1] / 2], lambda y, x: (x, y, flange))
    edges = [(ys, thickness, 1, lambda at, s: (at, s, 0)), (xs, thickness, 2, lambda at, s: (s, at, 0))]
    edges += [([0, foot], bar[1], 1, lambda at, s, y=y: (at, y, s)) for y in ys[2:-2:2]]
    forces = {}
    for marks, wall, freedom, point in edges:
        for a, b in pairwise(marks):
            for s, share in ((a, 1 / 6), ((a + b) / 2, 2 / 3), (b, 1 / 6)):
                for at, sense in ((0, 1), ((length, width)[freedom - 1], -1)):
                    key = shells.node(point(at, s)), freedom
                    forces[key] = forces.get(key, 0) + sense * share * wall * (b - a) * shares[freedom - 1]
    held = [f"{shells.node((0, 0, 0))},1,2", f"{shells.node((length, 0, 0))},2,2"]
    held += [f"{node},3,3" for (x, y, _), node in shells.nodes.items() if x in (0, length) or y in (0, width)]
    middle = shells.node((length / 2, width / 2, 0))
    text = [
        "*NODE,NSET=ALL",
        *(f"{node},{x},{y},{z}" for (x, y, z), node in shells.nodes.items()),
        f"*NSET,NSET=MIDDLE\n{middle}\n*MATERIAL,NAME=STEEL\n*ELASTIC\n210000,0.3",
        *shells.lines,
        "*BOUNDARY",
        *held,
    ]
    return text, forces, middle


def solved(lines):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.inp").write_text("\n".join(lines) + "\n")
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        return Path(folder, "deck.dat").read_text()


def by_calculix(deck, ours):
    """The critical stress; and the magnification under the same stress as in `by_deck_scale`."""
    model, forces, middle = shell_model(*deck)

    def pressed(stress):
        return [f"{node},{freedom},{stress * force:.6f}" for (node, freedom), force in forces.items()]

    buckled = solved([*model, "*STEP\n*BUCKLE\n3,1e-4\n*CLOAD", *pressed(50), "*END STEP"])
    loaded = f"*STATIC\n*CLOAD\n{middle},3,1000\n*NODE PRINT,NSET=MIDDLE\nU\n*END STEP"
    prestress = "*STEP\n*STATIC\n*CLOAD", *pressed(SHARE * ours), "*END STEP"
    results = solved([*model, "*STEP", loaded]), solved([*model, *prestress, "*STEP,PERTURBATION", loaded])
    linear, magnified = (float(text.split()[-1]) for text in results)
    return 50 * float(re.search(r"^ +1 +(\S+E\S+)$", buckled, re.M)[1]), magnified / linear


if __name__ == "__main__":
    for deck in DECKS:
        critical, gain = by_deck_scale(*deck)
        theirs, their_gain = by_calculix(deck, critical)
        report(str(deck), critical / theirs, at_most=1.03, note=f"{critical:.1f} against {theirs:.1f} MPa")
        report("its magnification", gain / their_gain, at_least=0.98, note=f"{gain:.3f} against {their_gain:.3f}")
