"""How many ordinary decks end `unchecked`: `python benchmarks/undecided_study.py [DECKS [FIRST_SEED]]`.

Each is checked with its supports stated, and again without the keys that state them.
"""

import timing

import random
import sys
from collections import Counter

import random_decks as decks

import platecli


def ordinary(seed):
    """A stiffened deck under one vehicle of 20 to 120 kN a wheel, on either basis. A fifth have clamped ends."""
    draw = random.Random(seed)
    raw = decks.stiffened(draw)
    if draw.random() < 0.2:
        raw["plate"]["edges"] = {"ends": "clamped"}
        raw = raw if "spans" in raw["plate"] else without(raw, "girders")
    raw["criteria"] = {"basis": draw.choice(["plastic", "elastic"])} | draw.choice([{}, {"deflection": "L/200"}])
    stress = {"x": draw.choice([0, 0, -60, 60])}
    raw = decks.together(raw, decks.vehicle(draw, draw.randrange(20, 120)), global_stress=stress)
    if draw.random() < 0.5:
        edges = raw["plate"].get("edges", {}) | {"sides": "continuous"}
        raw["plate"] = without(raw["plate"], "width") | {"edges": edges}
    return raw


def without(table, key):
    return {name: value for name, value in table.items() if name != key}


def unstated(raw):
    """The same deck without `[girders]` and `edges.sides`."""
    edges = without(raw["plate"].get("edges", {}), "sides")
    return without(raw, "girders") | {"plate": raw["plate"] | {"edges": edges}}


def main(count=100, first=0):
    verdicts = Counter()
    for seed in range(first, first + count):
        raw = ordinary(seed)
        stated = platecli.check(decks.case_of(raw))
        bounded = stated if unstated(raw) == raw else platecli.check(decks.case_of(unstated(raw)))
        verdicts[str(stated.verdict), str(bounded.verdict)] += 1
        if "unchecked" in (stated.verdict, bounded.verdict):
            still_open = dict.fromkeys(check.id for check in bounded.checks if check.verdict == "unchecked")
            print(seed, stated.verdict, f"{stated.utilisation:.2f}", *still_open, flush=True)
    print(dict(verdicts))
    as_stated = sum(number for (stated, _), number in verdicts.items() if stated == "unchecked")
    become = verdicts["pass", "unchecked"] + verdicts["fail", "unchecked"]
    timing.report("decks that are unchecked, in 100", 100 * as_stated / count, at_most=1, note=f"{count} decks")
    timing.report("more that are so without their supports stated", 100 * become / count, at_most=15)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
