"""The joint scale's hot spots over those of the solid models in `joint_solids.py`, whose results are kept in the tests.

Run with a level of the mesh, and the names of decks or none for all. A reading is compared under each wheel that gives
it at least half of the deck's largest stress at that detail.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from calculix_model import case_of, wheel

from platecli.core.loads import parked
from platecli.solvers.deck.whole import whole_deck
from platecli.solvers.joint.hot_spots import Kind, hot_spots
from platecli.solvers.joint.mesh import Site
from platecli.solvers.joint.scale import joint_scale

SOLIDS = Path(__file__).parents[1] / "tests" / "solvers" / "calculix_joints.csv"
DETAILS = {
    "plate-at-girder": {"in_plate": Kind.PLATE},
    "stiffener-at-girder": {"wall_across": Kind.WALL_ACROSS, "wall_along": Kind.WALL_ALONG, "web_toe": Kind.WEB_TOE},
    "cutout-edge": {"free_edge": Kind.FREE_EDGE},
}


def solid_rows():
    """By deck: a row for each wheel."""
    decks = defaultdict(list)
    for row in csv.DictReader(line for line in SOLIDS.read_text().splitlines() if not line.startswith("#")):
        name, is_rigid = row.pop("deck"), row.pop("rigid") == "True"
        decks[name].append({key: float(value) for key, value in row.items()} | {"rigid": is_rigid})
    return decks


def case_from(row):
    ribs = {"type": "trapezoid", "height": row["rib_height"], "thickness": row["rib_wall"]}
    ribs |= {key: row[key] for key in ("top_width", "bottom_width", "spacing")}
    girders = {"type": "tee", "height": row["girder_height"], "thickness": row["web"]}
    girders |= {"flange_width": row["flange_width"], "flange_thickness": row["flange"]}
    if row["cutout_height"]:
        girders["cutout"] = {"height": row["cutout_height"], "clearance": row["clearance"]}
    plate = {"thickness": row["plate"], "spans": [row["span"]] * 2, "width": 6 * row["spacing"]}
    load = wheel(100, row["print_length"], row["print_width"], row["span"] + row["x"], row["y"], direction="along")
    girders = {"rigid": True} if row["rigid"] else girders
    return case_of(plate | {"edges": {"ends": "pinned"}}, load, stiffeners=ribs, girders=girders)


def by_joint_scale(row, level):
    """The largest stress of each kind. The solids read the plate inside the rib only."""
    case = case_from(row)
    spots = hot_spots(case.deck)
    site = Site(row["span"], row["rib"] * row["spacing"])
    tyres = parked(case.scenarios[0].loads[0]).tyres
    stresses = joint_scale(whole_deck(case.deck), level).under(site, np.arange(len(spots)), tyres)
    largest = dict.fromkeys(Kind, 0.0)
    for spot, stress in zip(spots, stresses, strict=True):
        if spot.kind is not Kind.PLATE or spot.leads:
            largest[spot.kind] = max(largest[spot.kind], abs(stress))
    return largest


def ratios(rows, level):
    """For each detail of one deck, under each wheel that matters to it."""
    found = [by_joint_scale(row, level) for row in rows]
    for detail, kinds in DETAILS.items():
        solids = np.array([max(row[column] for column in kinds) for row in rows])
        shells = np.array([max(largest[kind] for kind in kinds.values()) for largest in found])
        if solids.any():
            yield detail, (shells / solids)[solids >= solids.max() / 2]


if __name__ == "__main__":
    decks = solid_rows()
    every = defaultdict(list)
    for name in sys.argv[2:] or decks:
        found = dict(ratios(decks[name], int(sys.argv[1])))
        print(name, *(f"{detail} {np.round(values, 2)}" for detail, values in found.items()), flush=True)
        for detail, values in found.items():
            every[detail + " on rigid girders" * decks[name][0]["rigid"]] += list(values)
    for detail, values in every.items():
        print(f"{detail}: {min(values):.2f} to {max(values):.2f}")
