"""The cost of a long table of traffic, and the damage of its sample beside that of every vehicle.

`python benchmarks/measured_traffic.py [speed] [sample]`. The traffic is drawn round the lorries of FLM4.
"""

from timing import processor_time, report

import random
import sys
import tempfile
import tomllib
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

from platecli.case import catalogue, measured
from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.dispatch import check_case

DECK = """
material = { grade = "S355" }
plate = { thickness = 12, spans = [3500, 3500, 3500], width = 4800, surfacing = { thickness = 60, spread = 1 } }
stiffeners = { type = "trapezoid", height = 275, thickness = 6, top_width = 300, bottom_width = 150, spacing = 600 }
girders = { rigid = true }
combinations = [{ name = "all", limit_state = "fatigue", factors = { lorries = 1 }, passages = 1e7 }]
[fatigue]
gamma_m = 1
only_listed = true
details = [DETAILS]
[[loads]]
name = "lorries"
type = "vehicle"
y = 2400
tracks = { step = 100, shares = [7, 18, 50, 18, 7] }
"""
DETAILS = (
    ("plate-over-web", 100),
    ("web-top", 71),
    ("stiffener-foot", 71),
    ("stiffener-foot", 36),
    ("plate-at-girder", 100),
)


def write_traffic(path, count, seed=0):
    """Each lorry has a third to 1.3 times its load, with a scatter of 12 % on each axle and 8 % on each gap."""
    draw = random.Random(seed)
    lorries = catalogue.vehicle("FLM4", "").lorries
    heads = [f"{kind} {number + 1}" for kind, most in (("axle", 5), ("gap", 4), ("tyres", 5)) for number in range(most)]
    with path.open("w") as stream:
        print(*heads, sep=",", file=stream)
        for lorry in draw.choices(lorries, [lorry["shares"]["medium"] for lorry in lorries], k=count):
            axles, laden = lorry["axles"], draw.triangular(0.33, 1.3, 0.9)
            loads = [f"{axle[1] * laden * draw.lognormvariate(0, 0.12):.1f}" for axle in axles]
            gaps = [
                round((after[0] - before[0]) * draw.lognormvariate(0, 0.08), -1) for before, after in pairwise(axles)
            ]
            tyres = ["twin" if len(axle) > 4 else "wide" if axle[3] > 220 else "single" for axle in axles]
            empty = [""] * (5 - len(axles))
            print(*loads, *empty, *map(int, gaps), *empty, *tyres, *empty, sep=",", file=stream)


def case_text(traffic):
    details = ", ".join(f'{{ location = "{name}", category = {category} }}' for name, category in DETAILS)
    return DECK.replace("DETAILS", details) + traffic


def speed(folder):
    def run(traffic):
        (folder / "case.toml").write_text(case_text(traffic))
        return processor_time("-m", "platecli", "run", folder / "case.toml", "--jobs", 1)

    model, _ = run('model = "FLM4"\nmix = "medium"')
    figures = []
    for count in (100_000, 1_000_000):
        write_traffic(folder / "traffic.csv", count)
        figures.append(run('table = "traffic.csv"'))
    (short, _), (long, memory) = figures
    report("100,000 vehicles / FLM4", short / model, at_most=3, note=f"{short:.1f} s against {model:.1f} s")
    report("1,000,000 / 100,000", long / short, at_most=10, note=f"{long:.1f} s")
    report("its memory, MB", memory, at_most=1000)


def damages(folder):
    source = Source(str(folder / "case.toml"), "", tomllib.loads(case_text('table = "traffic.csv"')))
    return [check.utilisation for check in check_case(build_case(source, {})).checks if check.id == "fatigue"]


def sample(folder, count=2000):
    """Without a sample, the search too is made with many more vehicles."""
    for seed in range(3):
        write_traffic(folder / "traffic.csv", count, seed)
        sampled = damages(folder)
        with patch.object(measured, "MOST_COUNTED", count), patch.object(measured, "_MOST_LEADING", 40):
            changes = [100 * (first / second - 1) for first, second in zip(sampled, damages(folder), strict=True)]
        note = " ".join(f"{change:+.2f}" for change in changes)
        report("largest change of a detail's damage, %", max(map(abs, changes)), at_most=2, note=note)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for part in sys.argv[1:] or ("speed", "sample"):
            {"speed": speed, "sample": sample}[part](Path(name))
