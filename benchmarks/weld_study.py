"""The stress in a stiffener's welds by the strips, over that of the beam's shear flow: the source of its allowance.

`python benchmarks/weld_study.py [DECKS [FIRST]]`. Every second deck has girders that bend.
"""

import timing

import random
import sys

import random_decks as decks

from platecli.checks import allowances
from platecli.checks.job import Accuracy, Job
from platecli.checks.methods import METHODS
from platecli.core.names import CheckId, Method


def by(method, case):
    entry = next(entry for entry in METHODS if entry.method is method)
    job = Job(case, case.scenarios[0], method, frozenset({CheckId.WELD_SHEAR}), {CheckId.WELD_SHEAR: Accuracy.FINE})
    return max(piece.bounds.estimate for piece in entry.run(job).evidence if piece.id is CheckId.WELD_SHEAR)


def ratio(seed):
    draw = random.Random(seed)
    raw = decks.on_girders(draw) if seed % 2 else decks.stiffened(draw)
    load = decks.vehicle(draw, 60) if seed % 5 else {"type": "pressure", "pressure": 30}
    case = decks.case_of(decks.together(raw, load))
    return by(Method.FINITE_STRIP, case) / by(Method.BEAM, case), case.deck.ribs.name


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:3]), *(40, 0)[len(sys.argv[1:3]) :])
    ratios = []
    for seed in range(first, first + count):
        ratios.append(ratio(seed))
        print(seed, "{:.3f} {}".format(*ratios[-1]), flush=True)
    note = f"{count} decks; the least is {min(ratios)[0]:.2f}"
    timing.report("strips over the beam, less 1", max(ratios)[0] - 1, at_most=allowances.BEAM_WELD.above, note=note)
