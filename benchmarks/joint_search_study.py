"""The searches of the joints against exhaustive ones, on random whole decks with cut-outs or slots under one vehicle.

Every tooth, every connection and every hot spot of every joint is read for every point of a fine lattice of positions.
`python benchmarks/joint_search_study.py [DECKS [FIRST]]`.
"""

import timing

import random
import sys
from itertools import product

import numpy as np
import random_decks as decks

from platecli.checks import allowances
from platecli.checks.deck import search
from platecli.checks.job import Accuracy, Job
from platecli.checks.joint import openings, peaks
from platecli.checks.joint.sites import checked_girders, checked_ribs
from platecli.core.names import CheckId, Method
from platecli.placement.arrangement import mover_of
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.joint.hot_spots import hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import joint_scale
from platecli.solvers.strip.rows import rows_of

STEP = 60.0  # of the lattice, in mm
STRESSES = CheckId.PLATE_STRESS, CheckId.STIFFENER_STRESS


def everywhere(surfaces, vehicle):
    """The readings [position, reading]."""
    readings = []
    for mover in (mover_of(vehicle, layout) for layout in vehicle.layouts):
        xs, ys = (np.linspace(low, high, round((high - low) / STEP) + 1) for low, high in (mover.x, mover.y))
        readings.append(surfaces.on_grid(rows_of(mover.tyres), xs, ys).reshape(-1, surfaces.readings))
    return np.concatenate(readings)


def at_the_deck_scale(job, whole):
    """The teeth's root and neck count as one check."""
    (vehicle,) = job.scenario.vehicles
    checks = {"teeth": [subject for _, subject in openings.tooth_subjects(job, whole)]}
    if job.deck.girders.slot:
        checks["connections"] = [openings.connection_subject(job, whole)[1]]
    for name, subjects in checks.items():
        highest = 0.0
        for station in range(len(whole.stations(subjects[0].reading, 0).at)):
            readings = everywhere(whole.station_surfaces(subjects[0].reading, [station])[0], vehicle)
            highest = max(highest, *(subject.utilisation(readings, np.array(station)).max() for subject in subjects))
        yield name, highest / max(search.worst(whole, job.scenario, subject).value for subject in subjects) - 1


def at_hot_spots(job, whole):
    deck = job.deck
    highest = dict.fromkeys(STRESSES, 0.0)
    checks = [peaks.check_of(deck, spot) for spot in hot_spots(deck)]
    spots = np.flatnonzero([check in STRESSES for check in checks])
    for site in (Site(*place) for place in product(checked_girders(deck), checked_ribs(deck))):
        stresses = everywhere(joint_scale(whole, 0).surfaces([(site, spots)])[0], job.scenario.vehicles[0])
        for spot, value in zip(spots, peaks.utilisations(job, site, spots, stresses).max(axis=0), strict=True):
            highest[checks[spot]] = max(highest[checks[spot]], value)
    for check, _, peak in peaks.worst(job, whole):
        yield str(check), highest[check] / peak.value - 1


def misses(seed):
    draw = random.Random(seed)
    raw = decks.with_openings(draw, decks.whole_deck(draw, decks.RIBS[-1:] if seed % 2 else decks.RIBS[:-1]))
    case = decks.case_of(decks.together(raw, decks.vehicle(draw, 80)))
    job = Job(case, case.scenarios[0], Method.FINITE_STRIP, frozenset(STRESSES), dict.fromkeys(STRESSES, Accuracy.FINE))
    whole = whole_deck(case.deck)
    return dict(at_the_deck_scale(job, whole)) | dict(at_hot_spots(job, whole) if case.deck.cutout else ())


def main(count=20, first=0):
    worst = {allowances.DECK_SEARCH: 0.0, allowances.JOINT_SEARCH: 0.0}
    for seed in range(first, first + count):
        found = misses(seed)
        print(seed, *(f"{name} {miss:+.2%}" for name, miss in found.items()), flush=True)
        for name, miss in found.items():
            allowance = allowances.JOINT_SEARCH if name in STRESSES else allowances.DECK_SEARCH
            worst[allowance] = max(worst[allowance], miss)
    for name, (allowance, miss) in zip(("teeth and connections", "hot spots"), worst.items(), strict=True):
        timing.report(f"{name}: below the exhaustive search", miss, at_most=allowance.above)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
