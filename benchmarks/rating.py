"""The cost of a rating, of a fleet on its zones, and of a report; and how a rating follows the print."""

import sys
import tempfile
from pathlib import Path

import timing

import platecli

CASES = Path(__file__).parent.parent / "cases"
DECK = CASES / "roro-test-deck.toml"
RATED = {
    "trailer-deck": "forklift",
    "roro-main-deck": "forklift",
    "sandwich-car-deck": "car",
    "road-deck": "LM1",
    "ramp-plate": "van",
    "hatch-cover": "forklift",
}
COMMAND = "-m", "platecli"


def sheets(folder, vehicles, zones):
    """Single wheels of many sizes, on plates of many thicknesses."""
    rows = [f"v{n},{40 + n % 20 * 3 + n / 1000},{160 + n % 7 * 20},{100 + n % 5 * 40}" for n in range(vehicles)]
    Path(folder, "fleet.csv").write_text("\n".join(["vehicle,force,print_length,print_width", *rows]))
    rows = [f"z{n},{10 + n % 10 * 0.5 + n / 10000:.4f},{600 + n % 3 * 50}" for n in range(zones)]
    Path(folder, "zones.csv").write_text("\n".join(["zone,plate.thickness,spacing", *rows]))
    return "--fleet", Path(folder, "fleet.csv"), "--table", Path(folder, "zones.csv")


def ratings(_):
    for name, load in RATED.items():
        run, _ = timing.processor_time(*COMMAND, "run", CASES / f"{name}.toml", "-j", 1)
        rating, _ = timing.processor_time(*COMMAND, "rate", CASES / f"{name}.toml", "-j", 1, "--load", load)
        timing.report(f"{name}: rating, in runs", rating / run, at_most=4, note=f"{rating:.1f} s, {run:.1f} s")


def fleet(folder):
    cold = min(timing.process(*COMMAND, "run", DECK)[0] for _ in range(5))
    seconds = min(timing.process(*COMMAND, "rate", DECK, *sheets(folder, 20, 10))[0] for _ in range(3))
    timing.report("20 vehicles rated on 10 zones, in cold starts", seconds / cold, at_most=15, note=f"{seconds:.1f} s")


def many(folder):
    """Among so many pairs, a few lie too near their limit to be decided."""
    runs = (timing.process(*COMMAND, "run", DECK, *sheets(folder, n, 100), codes=(0, 1, 2)) for n in (100, 1000))
    (few, _), (seconds, memory) = runs
    timing.report("100,000 pairs / 10,000", seconds / few, at_most=10.5, note=f"{seconds:.0f} s")
    timing.report("their memory, MB", memory, at_most=500)


def report(folder):
    run = *COMMAND, "run", DECK, *sheets(folder, 20, 10)
    both = *run, "--report", Path(folder, "report.html"), "--force"
    alone, with_report = (min(timing.process(*command)[0] for _ in range(3)) for command in (run, both))
    timing.report("200 cases with their report / without", with_report / alone, at_most=3, note=f"{with_report:.1f} s")


def trends(_):
    """Zhang's model HP600 at a set of b/100, with one side of the print at 300 mm."""
    limit = {"plate.thickness": 12, "criteria.permanent_set": "b/100", "loads.motion": "standing"}
    for varied in ("print_width", "print_length"):
        cases = (
            platecli.load_case(CASES / "saving-bulb-flat.toml", limit | {varied: size}) for size in (150, 300, 450)
        )
        print(varied, "150, 300, 450:", *(f"{platecli.rate(case).rating.force:.0f} kN" for case in cases), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for part in sys.argv[1:] or ("ratings", "fleet", "report", "many", "trends"):
            globals()[part](folder)
