"""The design load under a global stress must leave no deeper a set than the design load without it.

`python benchmarks/hull_stress_study.py [DECKS [FIRST_SEED]]`. The factor comes from seeds under 300, and is tried on
those from 300 on. From 1,000 on, the wheel is on an outstand. Each set is by the shell model on its coarse mesh.
"""

import timing

import math
import random
import sys

import numpy as np
import random_decks as decks

from platecli.checks.nonlinear.dent_routes import routes
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT, worst_sites
from platecli.checks.nonlinear.sites import new_analyses
from platecli.solvers.shell.mesh import COARSE

UNSEEN = 1 / 1000  # of the field's width: a set below this is less than any plate has from its welds


def random_case(seed):
    """A wheel on the middle or the side field of a deck, or on a plate of its own; and a global stress."""
    draw = random.Random(seed)
    spacing = draw.randrange(550, 850, 50)
    strength = draw.choice([235, 355, 355])
    sizes = {"thickness": draw.randrange(10, 21), "length": draw.randrange(2000, 3200, 200)}
    raw = {"material": {"yield_strength": strength, "youngs_modulus": 210000}}
    kind = draw.choice(["middle field", "middle field", "clamped middle field", "side field", "plate"])
    if seed >= 1000:
        return on_an_outstand(draw, raw, sizes, spacing)
    if kind == "plate":
        raw["plate"] = sizes | {"width": spacing, "in_plane": draw.choice(["held", "free"])}
    else:
        raw["plate"] = sizes | {"width": 5 * spacing}
        raw["stiffeners"] = {"profile": "HP 340x14", "spacing": spacing}
        raw["criteria"] = {"field_edges": "clamped" if "clamped" in kind else "pinned"}
    load = decks.wheel(100, draw.randrange(150, 400, 10), draw.randrange(120, 400, 10))
    load |= {"y": spacing * (2.5 if "middle" in kind else 0.5), "motion": draw.choice(["standing", "rolling"])}
    stress = {"x": draw.choice([-1, -1, 1]) * round(draw.uniform(0.05, 0.6) * strength)}
    if draw.random() < 0.25:
        stress[draw.choice(["y", "shear"])] = round(draw.uniform(-0.15, 0.15) * strength)
    return kind, raw, load, stress


def on_an_outstand(draw, raw, sizes, spacing):
    """Under a compression of 0.1 to 1.1 times the Euler stress, of which a hinged outstand takes only 0.43."""
    raw["plate"] = sizes | {"width": 5 * spacing, "edges": {"ends": "pinned", "sides": "free"}}
    raw["stiffeners"] = draw.choice(decks.RIBS) | {"spacing": spacing}
    load = decks.wheel(100, draw.randrange(150, 400, 10), draw.randrange(120, 300, 10))
    load |= {"y": draw.randrange(150, spacing - 250, 10), "motion": draw.choice(["standing", "rolling"])}
    euler = 189800 * (sizes["thickness"] / spacing) ** 2
    return "outstand", raw, load, {"x": -round(min(draw.uniform(0.1, 1.1) * euler, 140))}


def set_at_design_load(raw):
    """The factor on the wheel that passes for collapse, and the set that it leaves over the field's width."""
    method = "limit-analysis" if "edges" in raw["plate"] else "yield-line"
    if not (utilisation := decks.utilisation(raw, method, "plate.collapse")):
        return None
    case = decks.case_of(raw)
    job = decks.shell_job(case)
    analyses = new_analyses()
    site = worst_sites(job, NOMINAL_LIMIT, analyses)[0]
    standing = analyses(site.problem, COARSE)
    if raw["loads"][0]["motion"] == "standing":
        step = standing.path.at_factor(1 / utilisation)
        dent = step and standing.permanent_set(step, site.allowed)
    else:
        rolled = next(routes([site], analyses)).route.analysis().permanent_set(1 / utilisation)
        dent = None if rolled.end else rolled.final
    return 1 / utilisation, dent.depth / site.field.short_side if dent else math.inf


def main(count=40, first=0):
    ratios = []
    for seed in range(int(first), int(first) + int(count)):
        kind, raw, load, stress = random_case(seed)
        if not (stressed := set_at_design_load(decks.together(raw, load, global_stress=stress))):
            print(f"{seed} {kind} under {stress}: no design load")
            continue
        plain = set_at_design_load(decks.together(raw, load))
        ratios.append(stressed[1] / max(plain[1], UNSEEN))
        print(
            f"{seed} {kind}, {load['motion']}, {stress}: r = {stressed[0] / plain[0]:.2f}; the set is"
            f" {1000 * stressed[1]:.2f} with the stress and {1000 * plain[1]:.2f} without, in b/1000",
            flush=True,
        )
    note = f"median {np.median(ratios):.2f}, {len(ratios)} decks"
    timing.report("the set with the stress, over that without", max(ratios), at_most=1, note=note)


if __name__ == "__main__":
    main(*sys.argv[1:])
