"""Random decks that combine girders, joints, sea loads, traffic and wastage: `combined_study.py [DECKS [FIRST_SEED]]`.

None may end in a fault or have a lower bound above its upper one, and few may be `unchecked`. All state their supports
and welds. The costliest combinations are the rarest. Each deck prints a line, and 1,000 take about 40 minutes.
"""

import timing

import random
import sys
import time
from collections import Counter

import random_decks as decks

import platecli

SHIP = {"length": "160 m", "breadth": "24 m", "gm": "2.2 m", "speed": 20, "x": "110 m", "level": "tween deck"}


def small_frame(draw):
    """Two or three spans of six to eight bays, on cross girders, and mostly on longitudinal ones too."""
    spacing, span = draw.randrange(550, 750, 50), draw.randrange(2000, 3000, 200)
    count, bays = draw.choice([2, 2, 3]), draw.randrange(6, 9)
    length, width = count * span, bays * spacing
    plate = {"thickness": draw.randrange(10, 19), "spans": [span] * count, "width": width, "edges": "pinned"}
    girders = {"profile": draw.choice(["T 550x180x9x14", "T 600x200x12x18", "T 700x250x12x20"])}
    raw = {"plate": plate, "girders": girders, "stiffeners": draw.choice(decks.RIBS) | {"spacing": spacing}}
    main = {"profile": draw.choice(["T 700x300x12x20", "T 1000x400x14x30"])}
    if draw.random() < 0.4:
        main |= {"web_stiffeners": span / 2, "brackets": span}
    match draw.choice(["sides", "support", "pillar", "overhangs", "lugs"]):
        case "support":
            girders |= {"supports": [3 * spacing], "bearing": draw.choice([300, "stiffened"])}
        case "pillar":
            profile = draw.choice(["CHS 219.1x10", "SHS 200x10"])
            pillar = {"x": span, "y": 3 * spacing, "profile": profile, "height": 4000}
            raw["pillars"] = [pillar | {"bearing": draw.choice([220, "stiffened"])}]
            raw["longitudinal_girders"] = [main | {"y": 3 * spacing}]
        case "overhangs":
            raw["longitudinal_girders"] = [main | {"y": [spacing, width - spacing]}]
            plate["edges"] = {"ends": "pinned", "sides": "free"}
            girders |= draw.choice([{}, {"tip_height": 450}])
        case "lugs":
            raw |= {"longitudinal_girders": [main | {"y": [0, width]}], "end_girders": dict(girders)}
            raw["pillars"] = [{"x": [0, length], "y": [0, width], "bearing": "stiffened"}]
            plate["edges"] = "free"
    return decks.with_openings(draw, raw) if draw.random() < 0.3 else raw


def structure(draw):
    """Half of the decks lie on rigid supports. Some have a strake, a gauging or corrosion."""
    raw = small_frame(draw) if draw.random() < 0.5 else decks.stiffened(draw)
    plate, spacing = raw["plate"], raw["stiffeners"]["spacing"]
    raw["material"] = {"grade": draw.choice(["S235", "S355", "AH36", "AH36", "5083-H116"])}
    raw["welds"] = {"throat": draw.choice([4, 5, 6])}
    if draw.random() < 0.25:
        plate["strakes"] = [{"y": [0, 2 * spacing], "thickness": plate["thickness"] + draw.choice([-2, 3])}]
    plate |= draw.choice([{}, {}, {"gauged": plate["thickness"] - 1.3}, {"corrosion": "10 %"}])
    raw["stiffeners"] = raw["stiffeners"] | draw.choice([{}, {}, {"corrosion": "15 %"}])
    return raw


def at_sea(draw, raw):
    """A vehicle in harbour or under an acceleration, alone or stowed, perhaps beside cargo."""
    vehicle = decks.vehicle(draw, draw.randrange(10, 55))
    if "track" in vehicle:
        vehicle |= {"track": draw.randrange(1100, 1900, 100), "direction": draw.choice(["along", "along", "across"])}
    if vehicle["type"] == "tandem":
        vehicle["axle_spacing"] = draw.randrange(1000, 1500, 100)
    is_plastic = raw["criteria"]["basis"] == "plastic"
    keys = {"global_stress": {"x": draw.choice([0, 0, -50, 50])}}
    if vehicle["type"] == "tandem" and draw.random() < 0.5:
        vehicle |= {"axles": 3, "direction": "along"}
    if "track" in vehicle and draw.random() < (0.7 if is_plastic else 0.2):
        vehicle |= {"cg_height": draw.randrange(500, 1500, 100)}
        keys["acceleration"] = draw.choice(["CSS", {"y": "0.3 g", "z": "0.4 g"}])
        raw = raw | {"ship": SHIP} if keys["acceleration"] == "CSS" else raw
    if draw.random() < (0.2 if is_plastic else 0.03):
        vehicle |= {"direction": "along", "motion": "standing", "repeat": {"along": 4500, "across": 2600}}
    cargo = {"type": "pressure", "pressure": draw.randrange(3, 20), "pattern": draw.random() < 0.7}
    return decks.together(raw, vehicle, *draw.choice([[], [], [cargo], [{"type": "self-weight"}]]), **keys)


def on_a_road(draw, raw):
    """Load model 1 on a carriageway. One deck in eight is also checked for fatigue."""
    raw["plate"]["surfacing"] = {"thickness": 70, "spread": 1}
    raw["criteria"] = {"use": "road-bridge", "detailing": False}
    raw = decks.together(raw, {"type": "vehicle", "model": "LM1", "carriageway": [0, raw["plate"]["width"]]})
    raw["combinations"][0]["factors"] = {"load0": {"tandem": draw.choice([0.5, 1.0]), "spread": 0.8}}
    if draw.random() < 1 / 8:
        lorry = {"name": "lorry", "type": "vehicle", "model": "FLM3", "y": raw["plate"]["width"] / 2}
        traffic = {"name": "traffic", "limit_state": "fatigue", "factors": {"lorry": 1}, "passages": 2e6}
        raw["loads"].append(lorry)
        raw["combinations"].append(traffic | {"growth": 1})
        details = [{"location": "stiffener-foot", "category": 80}]
        raw["fatigue"] = {"years": 50, "gamma_m": 1.15, "only_listed": True, "details": details}
    return raw


def combined(seed):
    draw = random.Random(seed)
    raw = structure(draw)
    if raw["plate"]["width"] >= 3000 and raw["material"]["grade"] in ("S235", "S355") and draw.random() < 0.2:
        return on_a_road(draw, raw)
    criteria = {"basis": draw.choice(["plastic", "plastic", "plastic", "elastic"])}
    if draw.random() < (0.06 if criteria["basis"] == "plastic" else 0.4):
        criteria["deflection"] = {draw.choice(["local", "total"]): "L/200"}
    if criteria["basis"] == "plastic" and draw.random() < 0.02:
        criteria["permanent_set"] = "b/100"
    return at_sea(draw, raw | {"criteria": criteria})


def outcome(seed):
    """The verdict, or else `refused`, `fault` or `inverted`; and its cause."""
    try:
        result = platecli.check(decks.case_of(combined(seed)))
    except platecli.CaseError as error:
        return "refused", str(error)
    except Exception as error:
        return "fault", repr(error)
    for check in result.checks:
        lower, upper = check.bounds
        if lower and upper and lower > upper:
            return "inverted", check.id
    still_open = (f"{check.id}: {check.reason}" for check in result.checks if check.verdict == "unchecked")
    return str(result.verdict), next(still_open, "") if result.verdict == "unchecked" else ""


def main(count=1000, first=0):
    outcomes, seconds = Counter(), []
    for seed in range(first, first + count):
        start = time.process_time()
        kind, cause = outcome(seed)
        seconds.append(time.process_time() - start)
        outcomes[kind] += 1
        print(seed, kind, f"{seconds[-1]:.1f} s", cause.replace("\n", " "), flush=True)
    print(dict(outcomes))
    timing.report("faults and inverted bounds", outcomes["fault"] + outcomes["inverted"], at_most=0)
    timing.report("unchecked, in 100", 100 * outcomes["unchecked"] / (count - outcomes["refused"]), at_most=2)
    timing.report("the slowest deck, s", max(seconds), at_most=60)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
