"""Klostermann's 72 panels (table 8.1, four lengths) by all three methods: their distance, and the time for it."""

import time
from collections import defaultdict
from itertools import product

from timing import report

import platecli
from platecli.study.verify.comparison import REFERENCES

BASE = REFERENCES / "cases" / "klostermann-worked-example.toml"


def panel(core_height, spacing, length, at_edge):
    """About 4 m wide, with a web in the middle; probes over the loaded web and in the bay inside it."""
    width = 2 * round(2000 / spacing) * spacing
    y = spacing if at_edge else width / 2
    changes = {
        "stiffeners.core_height": core_height,
        "stiffeners.spacing": spacing,
        "plate.length": length,
        "plate.width": width,
        "loads.force": 200,
        "loads.x": length / 2,
        "loads.y": y,
        "probes": [{"x": length / 2, "y": y + offset} for offset in (0.5, spacing / 2)],
    }
    return platecli.check(platecli.load_case(BASE, changes))


def main():
    start, distances = time.perf_counter(), defaultdict(list)
    for *sizes, at_edge in product((200, 240, 280), range(200, 301, 20), (3000, 4000, 5000, 6000), (False, True)):
        result = panel(*sizes, at_edge)
        found = {
            each.method: (
                next(
                    check.demand
                    for check in result.checks
                    if check.method == each.method and check.id == "plate.stress"
                ),
                *(probe.sy_top for probe in each.probes),
            )
            for each in result.analyses
        }
        for method, (index, name) in product(
            ("frame", "homogenised"), enumerate(("peak", "sy over web", "sy mid-bay"))
        ):
            place = "edge" if at_edge else "middle"
            distances[method, place, name].append(found[method][index] / found["finite-strip"][index] - 1)
    report("72 panels, two positions, three methods: seconds", time.perf_counter() - start, at_most=60)
    for key, values in sorted(distances.items()):
        print(f"{', '.join(key):36} {min(values):+.0%} to {max(values):+.0%}")


if __name__ == "__main__":
    main()
