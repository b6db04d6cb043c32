"""The search for the worst loading of girders and pillars, against an exhaustive one: the source of its allowance.

On random whole decks under one vehicle and a patterned pressure, every station of every girder is read for every point
of a fine lattice of positions, and the pressure stands on each cell where it adds to the reading. Stress, shear
and deflection are compared. `python benchmarks/whole_deck_search_study.py [DECKS [FIRST]]`.
"""

import timing

import random
import sys
from functools import partial
from itertools import pairwise

import numpy as np
import random_decks as decks

from platecli.checks import allowances
from platecli.checks.deck import search
from platecli.checks.deck.girders import shear_subject
from platecli.core.framing import girder_bays
from platecli.core.loads import GlobalStress
from platecli.placement.arrangement import mover_of
from platecli.solvers.deck.stations import FLANGE_STRESS, MOMENT
from platecli.solvers.deck.whole import Reading, whole_deck
from platecli.solvers.strip.rows import rows_of

STEP = 75.0  # of the lattice, in mm


def exhaustive(whole, scenario, subject, component):
    """The highest utilisation by one reading alone, with the others as zero."""
    deck = whole.deck
    every = whole.stations(subject.reading, 0)
    stations = np.flatnonzero(np.array([girder.along for girder in every.girders])[every.girder] == subject.along)
    (vehicle,) = scenario.vehicles
    highest = 0.0
    for some in stations[:, None]:
        (surfaces,) = whole.station_surfaces(subject.reading, some.tolist())
        surfaces = surfaces.of([component])
        by_cell = surfaces.by_cell(scenario.patches, list(pairwise(deck.supports)), girder_bays(deck))
        for layout in vehicle.layouts:
            mover = mover_of(vehicle, layout)
            xs, ys = (np.linspace(low, high, round((high - low) / STEP) + 1) for low, high in (mover.x, mover.y))
            moved = surfaces.on_grid(rows_of(mover.tyres), xs, ys)
            for sense in (1, -1):
                readings = np.zeros((len(some), len(every.rows)))
                most = (sense * moved).max(axis=(0, 1)) + np.maximum(sense * by_cell, 0).sum(axis=(0, 1))
                readings[:, component] = sense * most
                highest = max(highest, subject.utilisation(readings, some).max())
    return highest


def misses(seed):
    draw = random.Random(seed)
    loads = decks.vehicle(draw, draw.randrange(30, 120)), {"type": "pressure", "pressure": draw.choice([0.5, 3, 10])}
    case = decks.case_of(decks.together(decks.whole_deck(draw), *loads))
    whole, scenario = whole_deck(case.deck), case.scenarios[0]
    for along in (False, True):
        stress = partial(whole.resistances.stress, held=GlobalStress(), gamma_m=1)
        for subject in (
            search.Subject(Reading.FORCES, (MOMENT, FLANGE_STRESS), stress, along),
            shear_subject(whole, GlobalStress(), 1, along),
            search.Subject(Reading.DEFLECTION, (0,), lambda deflections, _: abs(deflections[..., 0]), along),
        ):
            found = search.worst(whole, scenario, subject).value
            yield max(exhaustive(whole, scenario, subject, component) for component in subject.components) / found - 1


def main(count=24, first=0):
    rows = []
    for seed in range(first, first + count):
        found = list(misses(seed))
        print(seed, " ".join(f"{miss:+.2%}" for miss in found), flush=True)
        rows.append((max(found), seed))
    miss, seed = max(rows)
    note = f"{count} decks, the worst {seed}"
    timing.report("girders: below the exhaustive search", miss, at_most=allowances.DECK_SEARCH.above, note=note)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
