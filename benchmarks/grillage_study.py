"""A deck that buckles together with its girders, beside shells in CalculiX: `grillage_study.py [shells] [endless]`.

The decks have flat bars on tees, pinned edges, and a plate too stocky to buckle first. `shells` compares the critical
stress, and how much 0.4 of that stress magnifies a girder's deflection under a force. `endless` compares the spans that
are modelled of a continuous deck with 50 spans.
"""

from timing import report

import random
import re
import sys
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
from random_decks import case_of, shell_job, wheel
from tripping_study import Shells

from platecli.checks.allowances import ENDLESS_WAVES
from platecli.checks.deck.modelled import modelled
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
    walls = Shells()
    walls.wall("PLATE", thickness, xs, ys, lambda x, y: (x, y, 0))
    for n, y in enumerate(ys[2:-2:2]):
        walls.wall(f"BAR{n}", bar[1], xs, [0, foot], lambda x, z, y=y: (x, y, z))
    for n, x in enumerate(xs[4:-4:4]):
        walls.wall(f"WEB{n}", tee[2], ys, [0, foot, flange], lambda y, z, x=x: (x, y, z))
        walls.wall(f"FLANGE{n}", tee[3], ys, [x - tee[1] / 2, x, x + tee[1] / 2], lambda y, x: (x, y, flange))
    edges = [(ys, thickness, 1, lambda at, s: (at, s, 0)), (xs, thickness, 2, lambda at, s: (s, at, 0))]
    edges += [([0, foot], bar[1], 1, lambda at, s, y=y: (at, y, s)) for y in ys[2:-2:2]]
    forces = {}
    for marks, wall, freedom, point in edges:
        for a, b in pairwise(marks):
            for s, share in ((a, 1 / 6), ((a + b) / 2, 2 / 3), (b, 1 / 6)):
                for at, sense in ((0, 1), ((length, width)[freedom - 1], -1)):
                    key = walls.node(point(at, s)), freedom
                    forces[key] = forces.get(key, 0) + sense * share * wall * (b - a) * shares[freedom - 1]
    held = [f"{walls.node((0, 0, 0))},1,2", f"{walls.node((length, 0, 0))},2,2"]
    held += [f"{node},3,3" for (x, y, _), node in walls.nodes.items() if x in (0, length) or y in (0, width)]
    middle = walls.node((length / 2, width / 2, 0))
    text = [
        "*NODE,NSET=ALL",
        *(f"{node},{x},{y},{z}" for (x, y, z), node in walls.nodes.items()),
        f"*NSET,NSET=MIDDLE\n{middle}\n*MATERIAL,NAME=STEEL\n*ELASTIC\n210000,0.3",
        *walls.lines,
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


def shells():
    for deck in DECKS:
        critical, gain = by_deck_scale(*deck)
        theirs, their_gain = by_calculix(deck, critical)
        report(str(deck), critical / theirs, at_most=1.03, note=f"{critical:.1f} against {theirs:.1f} MPa")
        report("its magnification", gain / their_gain, at_least=0.98, note=f"{gain:.3f} against {their_gain:.3f}")


def endless(count=30):
    for seed in range(count):
        draw = random.Random(seed)
        span, plate = draw.randrange(1500, 3000, 100), {"thickness": 14, "width": draw.randrange(7, 20) * SPACING}
        raw = {
            "material": {"grade": "S355"},
            "stiffeners": {"profile": draw.choice(["FB 120x12", "HP 160x8", "HP 200x9"]), "spacing": SPACING},
            "girders": {"profile": draw.choice(["T 260x100x8x10", "T 350x120x8x12", "T 500x150x10x15"])},
            "loads": [wheel(10, 200, 200)],
        }
        run = modelled(shell_job(case_of(raw | {"plate": plate | {"length": span, "edges": {"ends": "continuous"}}})))
        long = case_of(raw | {"plate": plate | {"spans": [span] * 50, "edges": "pinned"}})
        ours, of_long = (whole_deck(deck).instability(GlobalStress(-1)) for deck in (run.deck, long.deck))
        note = f"{len(run.deck.spans)} spans"
        report(
            f"deck {seed}: its critical stress", of_long / ours, at_most=round(1 + ENDLESS_WAVES.above, 3), note=note
        )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["shells", "endless"]:
        {"shells": shells, "endless": endless}[part]()
