"""The allowance for girders that a case does not describe: `python benchmarks/girder_study.py [DECKS [FIRST_SEED]]`.

Each random deck is loaded to near its limit on rigid girders. It then gets the softest welded tee that passes the
girder's own checks, and is checked again. That figure must lie within the bounds of the case without `[girders]`.
The allowances come from the seeds 0 to 47, and are tried on 100 to 123.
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
from platecli.checks.job import Job
from platecli.checks.strip import girders
from platecli.checks.strip.parts import part_jobs
from platecli.core.names import CheckId, Method
from platecli.core.walls import foot_depth
from platecli.solvers.girder.section import girder_section, girder_spans
from platecli.solvers.strip.girders import Effect

SHIP_RIBS = ["HP 160x8", "HP 200x9", "HP 240x10", "HP 280x12", "L 200x90x10", "T 250x120x8x12"]
DETAILS = ["plate-over-web", "web-top", "web-bottom", "stiffener-foot", "stiffener-at-girder", "plate-at-girder"]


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


def web_core_deck(draw):
    raw = decks.web_core(draw)
    return raw | {"plate": {"thickness": 14, "spans": [raw["plate"]["length"]] * 2}}


def random_case(seed):
    """A deck under an axle or a tandem that drives along its middle; or, for one seed in four, under a pressure."""
    draw = random.Random(seed)
    raw = (web_core_deck if seed % 24 == 14 else (ship_deck, ship_deck, road_deck)[seed % 3])(draw)
    spacing = raw["stiffeners"]["spacing"]
    width = spacing * round(draw.randrange(4500, 11000) / max(spacing, 500))
    raw["plate"] |= {"width": width, "edges": {"ends": "pinned"}}
    size = draw.randrange(250, 450, 50)
    load = {"type": "axle", "axle_force": 100, "track": draw.randrange(1400, 2100, 100), "direction": "along"}
    load |= {"print_length": size, "print_width": size, "y": [width / 2 - 350, width / 2 + 350]}
    if draw.random() < 0.5:
        load |= {"type": "tandem", "axle_spacing": 1200}
    if seed % 4 == 3:
        load = {"type": "pressure", "pressure": draw.choice([5, 15, 30, 50])}
    criteria = {"basis": "plastic" if seed % 3 == 0 else "elastic"}
    return decks.together(raw | {"criteria": criteria, "girders": {"rigid": True}}, load)


def with_force(raw, factor):
    return raw | {"loads": [load | {"axle_force": load["axle_force"] * factor} for load in raw["loads"]]}


def checks_of(raw):
    """The most used of each of the deck's own checks, by the quick methods or by the strips."""
    methods = [Method.YIELD_LINE, Method.BEAM] if raw["criteria"]["basis"] == "plastic" else [Method.FINITE_STRIP]
    checks = (check for check in preview(decks.case_of(raw), methods).checks if check.verdict != "info")
    of_deck = [check for check in checks if check.utilisation and check.place.member != "girder"]
    return {check.id: check for check in sorted(of_deck, key=lambda check: check.utilisation)}


def stress_ranges(raw):
    """The largest at each detail, under the same vehicle."""
    fatigue = {"cycles": 1e6, "gamma_m": 1, "only_listed": True}
    fatigue["details"] = [{"location": location, "category": 71} for location in DETAILS]
    passing = raw | {"fatigue": fatigue, "combinations": [raw["combinations"][0] | {"limit_state": "fatigue"}]}
    result = platecli.check(decks.case_of(with_force(passing, 0.3)))
    checks = (check for check in result.checks if check.id is CheckId.FATIGUE)
    ranges = {check.place.detail: result.analyses[check.analysis].values["stress_range"] for check in checks}
    if "profile" in raw["stiffeners"]:  # between open ribs it has no bound
        del ranges["plate-at-girder"]
    return ranges


def girder_passes(raw):
    """Its stress, shear and buckling. Under a pressure it must also carry its whole bay, as it would be sized to."""
    case = decks.case_of(raw)
    if case.scenarios[0].patches:
        deck = case.deck
        load = raw["loads"][0]["pressure"] / 1000 * deck.spans[0]
        (span,) = girder_spans(deck, deck.girders)
        if (
            load * deck.width**2 / 8
            > girder_section(deck, deck.girders, span).bottom_modulus * deck.material.yield_strength
        ):
            return False
    (part,) = part_jobs(Job(case, case.scenarios[0], Method.FINITE_STRIP, frozenset(), {}))
    peaks = girders.largest(part.levels, part.job.scenario, Effect.STRESS, Effect.SHEAR, Effect.BUCKLING)
    return all(peak.value <= 1 for peak in peaks)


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


def under_wheels(seed, raw):
    """For each check and each fatigue detail: its change from rigid girders to the softest."""
    near_limit = (0.9, 0.7)[seed % 2] / max(check.utilisation for check in checks_of(raw).values())
    rigid = with_force(raw, near_limit)
    soft = on_softest_girders(rigid)
    pairs = [[{key: check.utilisation for key, check in checks_of(deck).items()} for deck in (rigid, soft)]]
    if seed % 3 and seed % 4 != 1:
        pairs.append([stress_ranges(rigid), stress_ranges(soft)])
    return {key: after[key] / before[key] - 1 for before, after in pairs for key in before}


def under_pressure(raw):
    """For each check: its utilisation on the softest girders, over its upper bound on unknown ones."""
    unknown = checks_of({key: table for key, table in raw.items() if key != "girders"})
    soft = checks_of(on_softest_girders(raw))
    return {key: soft[key].utilisation / check.bounds[1] for key, check in unknown.items() if check.bounds[1]}


def main(count=48, first=0):
    changes = defaultdict(list)
    covered = defaultdict(list)
    for seed in range(first, first + count):
        raw = random_case(seed)
        is_pressure = "pressure" in raw["loads"][0]
        found = under_pressure(raw) if is_pressure else under_wheels(seed, raw)
        print(seed, ", ".join(f"{key} {share:.2f}" for key, share in found.items()), flush=True)
        for key, share in found.items():
            (covered if is_pressure else changes)[key].append(share)
    for key, shares in changes.items():
        below, above, *_ = allowances.SOFT_GIRDERS.get(key, (0.0, 0.0))
        timing.report(f"wheels, {key}: most", round(max(shares), 3), at_most=above, note=f"{len(shares)} decks")
        timing.report(f"wheels, {key}: least", round(min(shares), 3), at_least=-below)
    for key, shares in covered.items():
        timing.report(f"pressure, {key}: over its bound", round(max(shares), 3), at_most=1, note=f"{len(shares)} decks")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
