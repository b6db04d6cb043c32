"""The search for the worst position against brute force, for every method: the source of its allowances.

Each random deck is checked with its vehicles free, and then fixed: where the search put them, all over the deck, and
at random places ever nearer to the worst so far. `python benchmarks/search_study.py [DECKS [FIRST_SEED]]`.
"""

import timing

import random
import sys
from functools import partial

import random_decks as decks
from random_decks import case_of, checks_by, fixed_at, utilisation

import platecli
from platecli.checks import allowances
from platecli.core.results import Position

ELASTIC = {"criteria": {"basis": "elastic", "deflection": 10}}
SET = {"criteria": {"permanent_set": "b/100"}}
PINNED = partial(decks.plate, edges=["pinned"])
# Method, its checks, the structure, further tables, fixed positions for each deck, and its allowance.
STUDIES = [
    ("yield-line", ["plate.collapse"], decks.stiffened, {}, 300, allowances.FIELD_SEARCH),
    (
        "beam",
        ["stiffener.bending", "stiffener.shear", "stiffener.crippling"],
        decks.stiffened,
        {},
        200,
        allowances.SEARCH,
    ),
    ("navier", ["plate.stress", "deflection"], PINNED, ELASTIC, 150, allowances.SEARCH),
    ("gbt", ["plate.stress"], decks.plate, ELASTIC, 60, allowances.SEARCH),
    ("finite-strip", ["plate.stress", "stiffener.stress"], decks.stiffened, ELASTIC, 30, allowances.SEARCH),
    (
        "finite-strip",
        ["plate.stress", "stiffener.stress", "girder.stress", "girder.shear"],
        decks.on_girders,
        ELASTIC,
        20,
        allowances.SEARCH,
    ),
    (
        "finite-strip",
        ["plate.stress", "stiffener.stress", "deflection"],
        decks.whole_deck,
        ELASTIC,
        20,
        allowances.SEARCH,
    ),
    ("limit-analysis", ["plate.collapse"], decks.slab, {}, 8, allowances.COSTLY_SEARCH),
    ("nonlinear", ["plate.permanent_set"], decks.plate, SET, 12, allowances.SEARCH),
    ("nonlinear", ["plate.permanent_set"], decks.stiffened, SET, 6, allowances.SEARCH),
]


def random_case(seed, structure, tables, vehicles):
    draw = random.Random(seed)
    raw = structure(draw) | tables
    loads = [decks.vehicle(draw, draw.randrange(20, 60)) for _ in range(vehicles)]
    if tables is SET:
        raw["plate"] |= {} if "stiffeners" in raw else {"in_plane": draw.choice(["held", "free"])}
        loads = [load | {"motion": "standing"} for load in loads]
    return decks.together(raw, *loads)


def brute_force(raw, method, check, start, tries):
    """The highest utilisation of fixed positions: half of them anywhere, and half closing in on the worst so far."""
    draw = random.Random(0)
    case = case_of(raw)
    best, worst = utilisation(fixed_at(raw, start), method, check), start
    for attempt in range(tries):
        if attempt < tries / 2:
            positions = []
            for load in case.scenarios[0].vehicles:
                layout = draw.choice(load.layouts)
                x = draw.uniform(*load.x) - case.deck.origin
                positions.append(Position(load.name, x, draw.uniform(*load.y), layout.direction, layout.reversed))
        else:
            reach = 200 * (1 - attempt / tries) ** 1.5
            positions = [at._replace(x=draw.gauss(at.x, reach), y=draw.gauss(at.y, reach / 2)) for at in worst]
        best, worst = max(
            (best, worst), (utilisation(fixed_at(raw, positions), method, check), positions), key=lambda pair: pair[0]
        )
    return best


def shortfalls(method, checks, raw, tries):
    """For each check: how far the search lies below brute force; and how far its own position, fixed, lies from it."""
    result = platecli.check(case_of(raw), [method])
    for check in checks:
        if searched := checks_by(result, check).get(method):
            again = utilisation(fixed_at(raw, searched.positions), method, check)
            highest = brute_force(raw, method, check, searched.positions, tries)
            found = searched.utilisation
            if method == "yield-line":  # a print that hangs over an edge is in the upper bound alone
                found = searched.bounds[1] / (1 + allowances.FIELD_SEARCH.above)
            yield highest / found - 1, abs(again / searched.utilisation - 1)


def main(count=12, first=0, methods=()):
    for method, checks, structure, tables, tries, allowance in STUDIES:
        for vehicles in (1, 2) if method in methods or not methods else ():
            seeds = range(first, first + max(count // vehicles * min(tries, 60) // 60, 2))
            rows = [
                (*row, seed)
                for seed in seeds
                for row in shortfalls(method, checks, random_case(seed, structure, tables, vehicles), tries)
            ]
            low, _, seed = max(rows)
            note = f"{len(seeds)} decks, the worst {seed}; fixed again within {max(row[1] for row in rows):.2%}"
            allowed = allowances.among_peaks(vehicles) if method == "beam" else allowance
            timing.report(f"{method}, {vehicles} moving: below brute force", low, at_most=allowed.above, note=note)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), methods=sys.argv[3:])
