"""How many ordinary decks end `unchecked`: `python benchmarks/undecided_study.py [DECKS [FIRST_SEED]]`."""

import timing

import random
import sys

import random_decks as decks

import platecli


def ordinary(seed):
    """A stiffened deck under one vehicle of 20 to 120 kN a wheel, on either basis. A fifth have clamped ends."""
    draw = random.Random(seed)
    raw = decks.stiffened(draw)
    if draw.random() < 0.2:
        raw["plate"]["edges"] = {"ends": "clamped"}
    raw["criteria"] = {"basis": draw.choice(["plastic", "elastic"])} | draw.choice([{}, {"deflection": "L/200"}])
    stress = {"x": draw.choice([0, 0, -60, 60])}
    return decks.together(raw, decks.vehicle(draw, draw.randrange(20, 120)), global_stress=stress)


def main(count=100, first=0):
    undecided = 0
    for seed in range(first, first + count):
        result = platecli.check(decks.case_of(ordinary(seed)))
        if result.verdict == "unchecked":
            undecided += 1
            print(seed, *(f"{one.id}: {one.reason}" for one in result.checks if one.verdict == "unchecked"), flush=True)
    timing.report("decks that are unchecked, in 100", 100 * undecided / count, at_most=1, note=f"{count} decks")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
