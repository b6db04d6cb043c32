"""Zhang's formulas against limit analysis, for a plate on its own: the source of their two allowances.

The grid sets the allowances. The random plates, which have twin tyres, pressures and mixed edges too, then try them.
"""

import timing

import random
from itertools import product

from random_decks import case_of, checks_by, wheel

import platecli
from platecli.checks import allowances

SIDE = 600
GRID = [
    (aspect, u, v)
    for aspect, (u, v) in product(
        (1, 2, 5), ((0.1, 0.1), (0.3, 0.3), (0.6, 0.6), (1, 1), (1, 0.2), (0.2, 1), (2, 1), (5, 1))
    )
    if u <= aspect
]
GRID += [(aspect, u, 1) for aspect in (1.5, 2.5, 3.5, 10) for u in (0.85, 1, 1.2)]  # where the formulas are worst


def plate(aspect, edges, *loads):
    named = [load | {"name": f"load{index}"} for index, load in enumerate(loads)]
    return {
        "material": {"grade": "S235"},
        "plate": {"thickness": 12, "length": aspect * SIDE, "width": SIDE, "edges": edges},
        "loads": named,
        "combinations": [{"name": "all", "factors": {load["name"]: 1 for load in named}}],
    }


def ratios(raw):
    """The bounds of limit analysis on the utilisation, over the formula's."""
    checks = checks_by(platecli.check(case_of(raw), ["yield-line", "limit-analysis"]), "plate.collapse")
    return [bound / checks["yield-line"].utilisation for bound in checks["limit-analysis"].bounds]


def on_grid(edges):
    for aspect, u, v in GRID:
        low, high = ratios(plate(aspect, edges, wheel(20, u * SIDE, v * SIDE, x=aspect * SIDE / 2, y=SIDE / 2)))
        print(f"{edges:8} a/b {aspect}, u/b {u}, v/b {v}: {low:.3f} to {high:.3f}", flush=True)
        yield low, high


def at_random(edges, count=12):
    draw = random.Random(edges)
    for _ in range(count):
        aspect = draw.uniform(0.6, 4)
        twin = {"tyres": 2, "gap": draw.uniform(20, 150)} if draw.random() < 0.5 else {}
        sizes = draw.uniform(0.15, 1.1) * SIDE, draw.uniform(0.15, 1.1) * SIDE / (1 + len(twin))
        loads = [wheel(20, *sizes, x=aspect * SIDE / 2, y=SIDE / 2, **twin)]
        loads += [{"type": "pressure", "pressure": draw.uniform(5, 50)}] * (draw.random() < 0.3)
        yield ratios(plate(aspect, edges, *loads))


if __name__ == "__main__":
    for edges, allowance in (("pinned", allowances.PINNED_FORMULA), ("clamped", allowances.CLAMPED_FORMULA)):
        for name, study in (("grid", on_grid), ("random plates", at_random)):
            lows, highs = zip(*study(edges), strict=True)
            timing.report(
                f"{edges}, {name}: true utilisation above the formula's", max(highs) - 1, at_most=allowance.above
            )
            if edges == "clamped":
                timing.report(f"{edges}, {name}: below it", 1 - min(lows), at_most=allowance.below)
