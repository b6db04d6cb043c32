"""The allowance for undescribed girders: `python benchmarks/girder_study.py [DECKS [FIRST_SEED]]`.

Each random deck is loaded to near its limit on rigid girders. It then gets the softest welded tee that passes the
girder's own checks, and is checked again. That figure must lie within the bounds of the case without `[girders]`.
The allowances were last tried on the seeds 300 to 323, and for web cores on 1016 to 1047.
"""

import timing

import math
import random
import sys
from bisect import bisect_left
from collections import defaultdict

import random_decks as decks

import platecli
from platecli.checks import allowances
from platecli.checks.beam.permanent_set import beam_set, yielding_bays
from platecli.checks.deck import girders
from platecli.checks.deck.effects import in_stiffeners
from platecli.checks.dispatch import preview
from platecli.checks.job import Accuracy, Job
from platecli.core.framing import girders_of
from platecli.core.names import CheckId, Method
from platecli.core.walls import foot_depth
from platecli.core.zones import on_rigid_girders
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.girder.section import girder_section

SHIP_RIBS = ["HP 160x8", "HP 200x9", "HP 240x10", "HP 280x12", "L 200x90x10", "T 250x120x8x12"]
DETAILS = ["plate-over-web", "web-top", "web-bottom", "stiffener-foot", "stiffener-at-girder", "plate-at-girder"]


def tee(height):
    """Of ordinary proportions: a web of 1/70 of its height, and a flange a third as wide."""
    return f"T {height}x{max(round(height / 70), 7)}+{round(height / 3)}x{max(round(height / 45), 10)}"


def ship_deck(draw):
    spacing = draw.randrange(550, 800, 50)
    plate = {"thickness": draw.randrange(8, 25), "spans": [draw.randrange(2000, 3600, 200)] * 3}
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
    has_core = seed % 24 == 14 or seed >= 1000
    raw = (web_core_deck if has_core else (ship_deck, ship_deck, road_deck)[seed % 3])(draw)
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
    criteria = {"basis": "plastic" if seed % 3 == 0 and not has_core else "elastic"}
    return decks.together(raw | {"criteria": criteria, "girders": {"rigid": True}}, load)


def with_force(raw, factor):
    return raw | {"loads": [load | {"axle_force": load["axle_force"] * factor} for load in raw["loads"]]}


def checks_of(raw):
    """The most used of each of the deck's own checks, by the quick methods or by the strips."""
    methods = [Method.YIELD_LINE, Method.BEAM] if raw["criteria"]["basis"] == "plastic" else [Method.FINITE_STRIP]
    checks = (check for check in preview(decks.case_of(raw), methods).checks if check.verdict != "info")
    of_deck = [check for check in checks if check.utilisation and check.place.member != "girder"]
    return {check.id: check for check in sorted(of_deck, key=lambda check: check.utilisation)}


def shaken_down(raw):
    """The utilisation of the stiffeners' set. A check stops at first yield if that passes, which is only a bound."""
    case = decks.case_of(raw)
    job = Job(case, case.scenarios[0], Method.BEAM, frozenset(), {})
    zone = on_rigid_girders(case.deck)
    job = job._replace(case=case._replace(deck=zone), girders=in_stiffeners(job, zone))
    return max(1 / beam_set(job, bay).on_girders for bay in yielding_bays(job, job.scenario.in_service))


def stress_ranges(raw):
    """The largest at each detail, under the same vehicle."""
    fatigue = {"cycles": 1e6, "gamma_m": 1, "only_listed": True}
    fatigue["details"] = [{"location": location, "category": 71} for location in DETAILS]
    passing = raw | {"fatigue": fatigue, "combinations": [raw["combinations"][0] | {"limit_state": "fatigue"}]}
    result = platecli.check(decks.case_of(with_force(passing, 0.3)))
    checks = (check for check in result.checks if check.id is CheckId.FATIGUE)
    return {check.place.detail: result.analyses[check.analysis].values["stress_range"] for check in checks}


def girder_passes(raw):
    """Its stress, shear and buckling. Under a pressure it must also carry its whole bay, as it would be sized to."""
    case = decks.case_of(raw)
    if case.scenarios[0].patches:
        deck = case.deck
        load = raw["loads"][0]["pressure"] / 1000 * deck.spans[0]
        modulus = girder_section(deck, girders_of(deck)[0], deck.width / 2).bottom_modulus
        if load * deck.width**2 / 8 > modulus * deck.material.yield_strength:
            return False
    asked = dict.fromkeys((CheckId.GIRDER_STRESS, CheckId.GIRDER_SHEAR, CheckId.BUCKLING), Accuracy.FINE)
    job = Job(case, case.scenarios[0], Method.FINITE_STRIP, frozenset(asked), asked)
    return all(piece.bounds.estimate <= 1 for piece in girders.evidence(job, whole_deck(case.deck)))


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


def in_fatigue(rigid, soft):
    """For each detail: the change of its largest range from rigid girders to soft ones."""
    before, after = stress_ranges(rigid), stress_ranges(soft)
    return {detail: after[detail] / before[detail] - 1 for detail in before}


def main(count=48, first=0):
    changes = defaultdict(list)
    covered = defaultdict(list)
    for seed in range(first, first + count):
        rigid = random_case(seed)
        kind = "pressure" if "pressure" in rigid["loads"][0] else "wheels"
        if kind == "wheels":
            rigid = with_force(
                rigid, (0.9, 0.7)[seed % 2] / max(check.utilisation for check in checks_of(rigid).values())
            )
        soft = on_softest_girders(rigid)
        unknown = checks_of({key: table for key, table in rigid.items() if key != "girders"})
        found = {key: (unknown[key], check.utilisation) for key, check in checks_of(soft).items() if key in unknown}
        if CheckId.STIFFENER_SET in found:
            found[CheckId.STIFFENER_SET] = unknown[CheckId.STIFFENER_SET], shaken_down(soft)
        figures = [
            f"{key} {check.utilisation:.3f} {true:.3f} {check.bounds[1] or 0:.3f}"
            for key, (check, true) in found.items()
        ]
        for key, (check, true) in found.items():
            covered[kind, key].append((true / (check.bounds[1] or math.inf), (check.bounds[0] or 0.0) / true))
        if kind == "wheels" and seed % 3 and seed % 4 != 1 and "welds" not in rigid:
            for detail, change in in_fatigue(rigid, soft).items():
                changes[detail].append(change)
                figures.append(f"{detail} {change:+.2f}")
        print(f"{seed}, {kind}: {', '.join(figures)}", flush=True)
    for (kind, key), shares in covered.items():
        over_upper, under_lower = map(max, zip(*shares, strict=True))
        timing.report(f"{kind}, {key}: over its upper bound", over_upper, at_most=1, note=f"{len(shares)} decks")
        timing.report(f"{kind}, {key}: its lower bound over it", under_lower, at_most=1)
    for detail, shares in changes.items():
        below, above, *_ = allowances.SOFT_GIRDERS[detail]
        timing.report(f"{detail}: most change of its range", max(shares), at_most=above, note=f"{len(shares)} decks")
        timing.report(f"{detail}: least", min(shares), at_least=-below)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
