"""The allowance for cross girders that a case does not describe: `python benchmarks/girder_study.py [DECKS [FIRST_SEED]]`.

Each random deck is loaded to its limit on rigid girders. It then gets the softest welded tee that passes the girder's
own checks, and is checked again. The allowances come from the seeds 0 to 35, and are tried on 100 to 117.
"""

import timing

import random
import sys
from bisect import bisect_left
from collections import defaultdict

import random_decks as decks

import platecli
from platecli.checks import allowances
from platecli.checks.dispatch import preview
from platecli.checks.job import Accuracy, Job
from platecli.checks.strip import girders
from platecli.checks.strip.parts import part_jobs
from platecli.core.names import CheckId, Method
from platecli.core.walls import foot_depth
from platecli.solvers.strip.girders import Effect
from platecli.solvers.strip.utilisation import Limits

SHIP_RIBS = ["HP 160x8", "HP 200x9", "HP 240x10", "HP 280x12", "L 200x90x10", "T 250x120x8x12"]
DETAILS = ["plate-over-web", "web-top", "stiffener-foot", "stiffener-at-girder", "plate-at-girder"]
NEAR_LIMIT = 0.9  # of the check that governs on rigid girders


def tee(height):
    """Of ordinary proportions: a web of 1/70 of its height, and a flange a third as wide."""
    return f"T {height}x{max(round(height / 70), 7)}+{round(height / 3)}x{max(round(height / 45), 10)}"


def ship_deck(draw):
    spacing = draw.randrange(550, 800, 50)
    plate = {"thickness": draw.randrange(8, 19), "spans": [draw.randrange(2000, 3600, 200)] * 3}
    ribs = {"profile": draw.choice(SHIP_RIBS), "spacing": spacing}
    return {"material": {"grade": draw.choice(["A", "AH36"])}, "plate": plate, "stiffeners": ribs}


def road_deck(draw):
    plate = {"thickness": draw.randrange(14, 21, 2), "spans": [draw.randrange(3000, 4600, 500)] * 3}
    ribs = {"type": "trapezoid", "height": draw.randrange(250, 350, 25), "thickness": draw.randrange(6, 9)}
    ribs |= {"top_width": 300, "bottom_width": 150, "spacing": 600}
    return {"material": {"grade": "S355"}, "plate": plate, "stiffeners": ribs}


def random_case(seed):
    """A ship's deck on either basis or a road deck, under an axle or a tandem that drives along its middle."""
    draw = random.Random(seed)
    raw = (ship_deck, ship_deck, road_deck)[seed % 3](draw)
    width = raw["stiffeners"]["spacing"] * draw.randrange(8, 15)
    raw["plate"] |= {"width": width, "edges": {"ends": "pinned"}}
    size = draw.randrange(250, 450, 50)
    load = {"type": "axle", "axle_force": 100, "track": draw.randrange(1400, 2100, 100), "direction": "along"}
    load |= {"print_length": size, "print_width": size, "y": [width / 2 - 350, width / 2 + 350]}
    if draw.random() < 0.5:
        load |= {"type": "tandem", "axle_spacing": 1200}
    criteria = {"basis": "plastic" if seed % 3 == 0 else "elastic"}
    return decks.together(raw | {"criteria": criteria, "girders": {"rigid": True}}, load)


def with_force(raw, factor):
    return raw | {"loads": [load | {"axle_force": load["axle_force"] * factor} for load in raw["loads"]]}


def utilisations(raw):
    """Of the deck's own checks, by the quick methods and the strips."""
    case = decks.case_of(raw)
    methods = [Method.YIELD_LINE, Method.BEAM] if raw["criteria"]["basis"] == "plastic" else [Method.FINITE_STRIP]
    found = defaultdict(float)
    for check in preview(case, methods).checks:
        if check.verdict != "info" and check.utilisation and check.place.member != "girder":
            found[str(check.id)] = max(found[check.id], check.utilisation)
    return found


def stress_ranges(raw):
    """The largest at each detail, under the same vehicle."""
    fatigue = {"cycles": 1e6, "gamma_m": 1, "only_listed": True}
    fatigue["details"] = [{"location": location, "category": 71} for location in DETAILS]
    passing = raw | {"fatigue": fatigue, "combinations": [raw["combinations"][0] | {"limit_state": "fatigue"}]}
    result = platecli.check(decks.case_of(with_force(passing, 0.3)))
    checks = (check for check in result.checks if check.id is CheckId.FATIGUE)
    return {check.place.detail: result.analyses[check.analysis].values["stress_range"] for check in checks}


def girder_passes(raw):
    """Its stress, shear and buckling, on the model of the search."""
    case = decks.case_of(raw)
    (part,) = part_jobs(Job(case, case.scenarios[0], Method.FINITE_STRIP, frozenset(), {CheckId.BUCKLING: Accuracy.FINE}))
    aims = Effect.STRESS, Effect.SHEAR, Effect.BUCKLING
    assert Limits
    return all(peak.value <= 1 for peak in girders.largest(part.levels, part.job.scenario, *aims))


def on_softest_girders(raw):
    """No ordinary girder is shallower than a twentieth of its span, or than twice the stiffeners that cross it."""
    deck = decks.case_of(raw).deck
    least = max(deck.width / 20, 2 * foot_depth(deck))
    heights = range(25 * round(least / 25), 1500, 25)

    def on(height):
        return raw | {"girders": {"profile": tee(height)}}

    if girder_passes(on(heights[0])):
        return on(heights[0])
    return on(heights[bisect_left(heights, True, 1, len(heights) - 1, key=lambda height: girder_passes(on(height)))])


def changes(seed):
    """For each check and each fatigue detail: its figure on rigid girders, and on the softest."""
    raw = random_case(seed)
    rigid = with_force(raw, NEAR_LIMIT / max(utilisations(raw).values()))
    soft = on_softest_girders(rigid)
    pairs = [(utilisations(rigid), utilisations(soft))]
    if seed % 6 in (1, 2):
        pairs.append((stress_ranges(rigid), stress_ranges(soft)))
    found = {key: (before[key], after[key]) for before, after in pairs for key in before}
    figures = ", ".join(f"{key} {before:.2f} to {after:.2f}" for key, (before, after) in found.items())
    rib = raw["stiffeners"].get("profile", "trapezoid")
    print(f"{seed}: {rib}, {raw['plate']}, {soft['girders']['profile']}: {figures}", flush=True)
    return found


def main(count=36, first=0):
    by_check = defaultdict(list)
    for seed in range(first, first + count):
        for key, (before, after) in changes(seed).items():
            by_check[key].append(after / before - 1)
    for key, shares in by_check.items():
        print(key, min(shares), max(shares))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
