"""The deflection of a deck on girders that bend, beside nonlinear bricks in CalculiX: `deflection_study.py`.

The plate yields, or a global compression magnifies its bending. The bricks must lie within the bounds.
"""

from calculix_model import case_of, exported, solve, wheel
from timing import report

import platecli

DECKS = {  # the plate's thickness, its sides, the wheel and the global stress
    "a plate that yields": (8, "pinned", wheel(70, 200, 150, 1350, 900), 0),
    "a thick plate that yields far": (14, "pinned", wheel(190, 200, 150, 1350, 900), 0),
    "a plate under compression": (8, "pinned", wheel(15, 200, 150, 1350, 900), -90),
}


def case(thickness, sides, load, stress, limit):
    plate = {"thickness": thickness, "spans": [1800, 1800], "width": 2400, "edges": {"ends": "pinned", "sides": sides}}
    tables = {
        "stiffeners": {"profile": "FB 160x14", "spacing": 600},
        "girders": {"profile": "T 260x100x8x12"},
        "criteria": {"deflection": {"total": f"{limit:.3f} mm"}},
        "combinations": [{"name": "all", "factors": {"wheel": 1}, "global_stress": {"x": stress}}],
    }
    return case_of(plate, load | {"name": "wheel", "motion": "standing"}, **tables)


if __name__ == "__main__":
    for name, deck in DECKS.items():
        first, second, _ = solve(exported(case(*deck, 100), 1))
        bricks = second - first if deck[-1] else first  # a global stress takes the first step
        rows = [row for row in platecli.check(case(*deck, bricks)).checks if row.id == "deflection"]
        print(name, f"bricks {bricks:.2f} mm;", *(f"{row.method} {row.utilisation:.3f} {row.bounds}" for row in rows))
        lower, upper = next(row.bounds for row in rows if row.verdict != "info")
        report("its lower bound, over the bricks", lower, at_most=1)
        report("its upper bound", upper, at_least=1)
