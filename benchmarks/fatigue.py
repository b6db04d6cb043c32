"""The cost of a traffic mix; and what tracks, mix, surfacing, girders and cut-outs do to the deck of 100 years."""

import math
import sys
import tomllib
from pathlib import Path

import timing

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.dispatch import check_case

CASE = Path(__file__).parent.parent / "cases" / "road-deck-100-years.toml"
ONE_LINE = {"tracks": None}
VARIANTS = {
    "as designed": {},
    "all lorries on one line": ONE_LINE,
    "local traffic": {"mix": "local"},
    "FLM3 on one line": ONE_LINE | {"model": "FLM3", "mix": None},
    "surfacing that only spreads": {"modulus": None},
    "rigid girders": {"girders": {"rigid": True}},
    **{
        f"cut-out {height} high, {clearance} clear": {"cutout": {"height": height, "clearance": clearance}}
        for height, clearance in ((120, 60), (160, 60), (80, 25), (80, 40), (40, 25))
    },
}


def fatigue_checks(variant):
    """Of the fatigue combination alone. A key that is None is left out."""
    raw = tomllib.loads(CASE.read_text(encoding="utf-8"))
    raw |= {"loads": raw["loads"][1:], "combinations": raw["combinations"][1:]}
    for table in (raw, raw["loads"][0], raw["plate"]["surfacing"], raw["girders"]):
        for key in table.keys() & VARIANTS[variant].keys():
            table[key] = VARIANTS[variant][key]
            if table[key] is None:
                del table[key]
    if "rigid" in raw["girders"]:
        of_girders = "cutout-edge", "girder-flange"
        raw["fatigue"]["details"] = [one for one in raw["fatigue"]["details"] if one["location"] not in of_girders]
    return [check for check in check_case(build_case(Source("case.toml", "", raw), {})).checks if check.id == "fatigue"]


def largest_range(check):
    return next(term.value for term in check.terms if term.symbol == "Δσ_max")


if __name__ == "__main__" and sys.argv[1:]:
    fatigue_checks(sys.argv[1])
elif __name__ == "__main__":
    (mix, memory), (alone, _) = (timing.processor_time(__file__, name) for name in ("as designed", "FLM3 on one line"))
    timing.report("FLM4 on five tracks / FLM3 on one", mix / alone, at_most=2, note=f"{mix:.1f} s, {alone:.1f} s")
    timing.report("its memory, MB", memory, at_most=1000)
    for name in VARIANTS:
        checks = fatigue_checks(name)
        life = min((check.life for check in checks if check.life is not None), default=math.inf)
        print(f"{name:30}", *(f"{largest_range(check):4.0f}" for check in checks), f"{life:.0f} years", flush=True)
