"""Processor time and memory of whole decks on one core, beside one solve in OpenSeesPy.

`python benchmarks/whole_deck.py [main-deck] [road-deck] [growth]`. The first two need openseespy 3.7.1.2.
"""

from timing import processor_time, report

import sys
import time
from pathlib import Path

import platecli
from platecli.core.loads import Patch

MAIN_DECK = Path(__file__).with_name("whole-main-deck.toml")
ROAD_DECK = Path(__file__).with_name("whole-road-deck.toml")


def run(case, *settings):
    options = [option for setting in settings for option in ("--set", setting)]
    return processor_time("-m", "platecli", "run", case, "--jobs", 1, *options)


def one_shell_solve():
    """One wheel in one place on the main deck, on a mesh whose deflection is within 2 %."""
    from opensees_model import Grading, ShellModel

    start = time.process_time()
    wheel = Patch.centred(15400, 12600, 300, 400, 400e3)
    model = ShellModel(platecli.load_case(MAIN_DECK).deck, [wheel], Grading(150, 0.6, 700))
    return time.process_time() - start, model.elements


def beside_the_peer(name, case):
    seconds, memory = run(case)
    peer, elements = one_shell_solve()
    note = f"{seconds:.1f} s against {peer:.1f} s for {elements} elements"
    report(f"{name} / one OpenSees solve", seconds / peer, at_most=1, note=note)
    report("its memory, MB", memory, at_most=1000)


def growth():
    """The same deck at 100.8 x 39.9 m, with a pillar under every fourth frame of three girders."""
    lines = [9800, 19600, 30100]
    settings = (
        f"plate.spans={[2800] * 36}",
        "plate.width=39900",
        f"longitudinal_girders[0].y={lines}",
        f"pillars[0].y={lines}",
        f"pillars[0].x={list(range(11200, 100000, 11200))}",
    )
    area = 36 * 39900 / (12 * 25900)
    (small, _), (large, memory) = run(MAIN_DECK), run(MAIN_DECK, *settings)
    note = f"{large:.0f} s against {small:.1f} s, for {area:.1f} times the area"
    report(
        "100 x 40 m: time for each square metre, over the main deck's", large / small / area, at_most=1.25, note=note
    )
    report("its memory, MB", memory, at_most=1000)


if __name__ == "__main__":
    parts = {
        "main-deck": lambda: beside_the_peer("whole main deck", MAIN_DECK),
        "road-deck": lambda: beside_the_peer("whole road deck", ROAD_DECK),
        "growth": growth,
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
