"""The cost of a full stow on the main deck, and its search beside an exhaustive one on small decks.

`python benchmarks/stow.py [speed] [search]`.
"""

from timing import processor_time, report

import random
import sys
from itertools import product
from pathlib import Path

import numpy as np

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.beam import bays
from platecli.checks.job import Job
from platecli.checks.yield_line import as_supported, loaded_field, loaded_fields
from platecli.core.loads import Placement, Scenario
from platecli.core.names import Method
from platecli.placement.on_surfaces import highest
from platecli.solvers.deck.whole import Reading, whole_deck
from platecli.solvers.beam.span import Effect

MAIN_DECK = Path(__file__).with_name("whole-main-deck.toml")
STOWS = "loads.mafi.repeat={along=13000, across=3000}", "loads.trestle.repeat={along=14000, across=3000}"


def speed():
    command = "-m", "platecli", "run", MAIN_DECK, "--jobs", 1
    alone, _ = processor_time(*command)
    stowed, memory = processor_time(*command, *(option for stow in STOWS for option in ("--set", stow)))
    report("a full stow / one vehicle", stowed / alone, at_most=1.5, note=f"{stowed:.1f} s against {alone:.1f} s")
    report("its memory, MB", memory, at_most=1000)


def stowed_case(seed):
    draw = random.Random(seed)
    spacing, track, width = draw.choice([500, 600, 750]), draw.randrange(1200, 2100, 50), draw.randrange(150, 400, 10)
    pitches = {"along": draw.randrange(1500, 6000, 100), "across": track + width + draw.randrange(20, 900, 20)}
    axle = {"type": "axle", "axle_force": 150, "track": track, "print_length": draw.randrange(150, 400, 10)}
    raw = {
        "material": {"grade": "AH36"},
        "plate": {
            "thickness": 14,
            "spans": [draw.randrange(2000, 3300, 100)] * 3,
            "width": 12 * spacing,
            "edges": "pinned",
        },
        "stiffeners": {"profile": "HP 240x10", "spacing": spacing},
        "girders": {"profile": "T 800x250x10x18"},
        "loads": [axle | {"print_width": width, "direction": "along", "repeat": pitches}],
    }
    return build_case(Source("case.toml", "", raw), {})


def lattices(load, steps):
    """The copies of each of an even grid of lattices."""
    (layout,) = load.layouts
    along, across = load.stow.pitches(layout)
    for i, j in product(range(steps), repeat=2):
        xs = np.arange(load.x[0] + along * i / steps, load.x[1], along).tolist()
        ys = np.arange(load.y[0] + across * j / steps, load.y[1], across).tolist()
        yield [Placement(load, layout, x, y) for x, y in product(xs, ys)]


def on_girders(case, steps=16):
    """Exhaustive over found, for the moment and the shear at three stations."""
    (load,) = case.scenarios[0].loads
    whole = whole_deck(case.deck)
    count = len(whole.forces(0).at)
    for surfaces, weights in product(
        whole.station_surfaces(Reading.FORCES, [1, count // 7, count // 4]), np.eye(3)[:2]
    ):
        surface = surfaces.combined(weights)
        found = surface.under(highest(case.deck, Scenario("", (load,)), surface).patches).item()
        best = max(sum(max(surface.under(at.tyres).item(), 0) for at in copies) for copies in lattices(load, steps))
        yield best / found if found > 0 else 1.0


def on_plate(case, steps=40):
    deck, scenario = case.deck, case.scenarios[0]
    found = loaded_fields(deck, scenario)[0]
    every = (loaded_field(deck, scenario, found.field, tuple(copies)) for copies in lattices(scenario.loads[0], steps))
    return max(trial.worst(as_supported)[0] for trial in every) / max(
        found.worst(as_supported)[0], found.over_an_edge or 0
    )


def on_stiffener(case, steps=16):
    """For the sagging moment, with each subset of the axle lines."""
    scenario = case.scenarios[0]
    bay = max(
        bays.by_lever_rule(Job(case, scenario, Method.BEAM, frozenset(), {}), [Effect.SAGGING]),
        key=lambda bay: bay.worst[Effect.SAGGING].largest.value,
    )
    best = 0.0
    for copies in lattices(scenario.loads[0], steps):
        near = [at for at in copies if abs(at.y - bay.member.y) < 2500]
        xs = sorted({at.x for at in near})
        for chosen in product((True, False), repeat=len(xs)):
            if placements := tuple(at for at in near if chosen[xs.index(at.x)]):
                best = max(
                    best, bays._standing(scenario, bay.member, bay.span, placements).largest(Effect.SAGGING).value
                )
    return best / bay.worst[Effect.SAGGING].largest.value


def search(seeds=range(12)):
    ratios = np.array([(max(on_girders(case)), on_plate(case), on_stiffener(case)) for case in map(stowed_case, seeds)])
    for name, worst in zip(("girders", "plate", "stiffener"), ratios.max(axis=0), strict=True):
        report(f"exhaustive / found, {name}", worst, at_most=1.015)


if __name__ == "__main__":
    for name in sys.argv[1:] or ("speed", "search"):
        {"speed": speed, "search": search}[name]()
