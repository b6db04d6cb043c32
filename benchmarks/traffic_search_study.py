"""The searches for a rolling wheel and in fatigue against brute force: the source of their allowances.

Each random deck is checked with its vehicle free to drive anywhere. It is then confined to one line after another:
a third of them anywhere, and the rest closing in on the worst so far.
`python benchmarks/traffic_search_study.py rolling|fatigue [DECKS [FIRST_SEED]]`.
"""

import timing

import random
import sys

import random_decks as decks

import platecli
from platecli.checks import allowances

DETAILS = ["plate-over-web", "web-top", "stiffener-foot", "stiffener-at-girder", "plate-at-girder"]


def with_load(raw, **keys):
    return raw | {"loads": [raw["loads"][0] | keys]}


def brute_force(raw, value, found, start, tries):
    """The highest value with the vehicle on one line along the deck. The search `found` one on the line `start`."""
    draw = random.Random(0)
    width = raw["plate"]["width"]
    best, worst = found, start
    for attempt in range(tries):
        y = draw.uniform(0, width) if attempt < tries / 3 else draw.gauss(worst, 90 * (1 - attempt / tries))
        try:
            best, worst = max((best, worst), (value(with_load(raw, y=f"{y:.3f} mm"))[0], y))
        except platecli.CaseError:  # it is off the deck
            continue
    return best


def rolling(seed):
    """How far the utilisation of a limit on set lies below brute force; on plates and on stiffened decks in turn."""
    draw = random.Random(seed)
    raw = decks.stiffened(draw) if seed % 2 else decks.plate(draw, ["pinned", "clamped"])
    if "stiffeners" not in raw:
        raw["plate"]["in_plane"] = draw.choice(["held", "free"])
    force = raw["plate"]["thickness"] ** 2 * draw.uniform(0.5, 0.8)
    load = decks.wheel(force, draw.randrange(180, 350, 10), draw.randrange(150, 300, 10))
    raw = decks.together(raw | {"criteria": {"permanent_set": "b/100", "stiffener_set": "none"}}, load)

    def utilisation(raw):
        check = decks.checks_by(platecli.check(decks.case_of(raw)), "plate.permanent_set").get("nonlinear")
        return (check.utilisation, check.positions[0].y) if check else (0.0, 0.0)

    found, line = utilisation(raw)
    yield brute_force(raw, utilisation, found, line, 6) / found - 1


def fatigue(seed):
    """The same for each detail. The damage is taken as the range that would do it, on a slope of 3."""
    draw = random.Random(seed)
    raw = decks.stiffened(draw)
    raw["stiffeners"] = draw.choice([raw["stiffeners"], decks.RIBS[-1] | {"spacing": raw["stiffeners"]["spacing"]}])
    load = decks.vehicle(draw, 15) | {"direction": "along"}
    if draw.random() < 0.5:
        load["tracks"] = {"step": 100, "shares": [7, 18, 50, 18, 7]}
    raw = decks.together(raw, load, limit_state="fatigue")

    def equivalent_range(raw):
        result = platecli.check(decks.case_of(raw))
        (check,) = (check for check in result.checks if check.id == "fatigue")
        rows = result.analyses[check.analysis].spectrum
        line = check.positions[0].y if check.positions else 0.0
        return sum(row.cycles * row.stress_range**3 for row in rows) ** (1 / 3), line

    for detail in draw.sample(DETAILS if "girders" in raw else DETAILS[:3], 2):
        listed = {
            "cycles": 1e5,
            "gamma_m": 1,
            "only_listed": True,
            "details": [{"location": detail, "category": "10 MPa"}],
        }
        found, line = equivalent_range(raw | {"fatigue": listed})
        yield brute_force(raw | {"fatigue": listed}, equivalent_range, found, line, 18) / found - 1


def main(kind, count=12, first=0):
    study, allowance = {
        "rolling": (rolling, allowances.SEARCH),
        "fatigue": (fatigue, allowances.FATIGUE_SEARCH),
    }[kind]
    missed = []
    for seed in range(first, first + count):
        shares = list(study(seed))
        print(seed, *(f"{share:+.1%}" for share in shares), flush=True)
        missed += shares
    timing.report(f"{kind}: below brute force", max(missed), at_most=allowance.above, note=f"{count} decks")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:4]))
