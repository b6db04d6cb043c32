"""The deflection of a deck on girders that bend, beyond linear theory: `deflection_study.py [bricks] [search]`.

`bricks` compares with nonlinear bricks in CalculiX, which must lie within the bounds. `search` stands a wheel on a grid
of places, none of which may give more than the upper bound for a wheel that stands anywhere.
"""

from timing import report

import random
import sys
from itertools import product

import numpy as np
from calculix_model import case_of, exported, solve, wheel

from platecli.checks.job import Accuracy, Job
from platecli.checks.nonlinear import on_girders
from platecli.core.names import CheckId, Method

DECKS = {  # the plate's thickness, the wheel and the global stress
    "a thin plate that yields": (8, wheel(70, 200, 150, 1350, 900), 0),
    "a thick plate that yields": (14, wheel(190, 200, 150, 1350, 900), 0),
    "a plate under compression": (8, wheel(15, 200, 150, 1350, 900), -90),
}


def case(thickness, load, stress, limit=1000, spans=(1800, 1800), sides="pinned", girder="T 260x100x8x12"):
    plate = {"thickness": thickness, "spans": list(spans), "width": 2400, "edges": {"ends": "pinned", "sides": sides}}
    tables = {
        "stiffeners": {"profile": "FB 160x14", "spacing": 600},
        "girders": {"profile": girder} | ({"supports": [600, 1800]} if sides == "free" else {}),
        "criteria": {"deflection": {"total": f"{limit} mm"}},
        "combinations": [{"name": "all", "factors": {"wheel": 1}, "global_stress": {"x": stress}}],
    }
    return case_of(plate, load | {"name": "wheel", "motion": "standing"}, **tables)


def in_mm(deck):
    """The estimate and its bounds."""
    check = CheckId.DEFLECTION
    job = Job(deck, deck.scenarios[0], Method.NONLINEAR, frozenset({check}), {check: Accuracy.FINE})
    (piece,) = on_girders.deflection(job).evidence
    return piece.bounds.scaled(piece.capacity)


def bricks():
    for name, (thickness, load, stress) in DECKS.items():
        first, second, _ = solve(exported(case(thickness, load, stress), 1))
        theirs = second - first if stress else first  # a global stress takes the first step
        estimate, lower, upper, _ = in_mm(case(thickness, load, stress))
        report(f"{name}: its lower bound", lower / theirs, at_most=1, note=f"{estimate:.2f} against {theirs:.2f} mm")
        report("its upper bound", upper / theirs, at_least=1)


def search(count=10):
    for seed in range(count):
        draw = random.Random(seed)
        thickness, sides = draw.choice([8, 10, 12, 14]), draw.choice(["pinned", "pinned", "free"])
        force = draw.uniform(0.4, 1.0) * thickness**2 * (0.3 if sides == "free" else 1)
        length, width, stress = draw.choice([150, 300]), draw.choice([120, 250]), draw.choice([0, 0, -30, 60])
        keys = {"spans": (1800, draw.choice([1400, 1800, 2200])), "sides": sides}
        keys["girder"] = draw.choice(["T 220x80x6x10", "T 260x100x8x12", "T 500x200x10x16"])
        load = {"type": "wheel", "force": force, "print_length": length, "print_width": width, "direction": "along"}
        upper = in_mm(case(thickness, load, stress, **keys)).upper
        places = product(np.linspace(0.1, 0.9, 9) * sum(keys["spans"]), (width / 2, 300, 900))
        most = max(in_mm(case(thickness, load | {"x": x, "y": y}, stress, 0.01, **keys)).estimate for x, y in places)
        report(f"deck {seed}: the most, over the upper bound", most / upper, at_most=1, note=f"{most:.1f} mm, {sides}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["bricks", "search"]:
        {"bricks": bricks, "search": search}[part]()
