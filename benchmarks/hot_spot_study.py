"""The stress that fatigue reads in the plate over a closed rib's wall, against hot-spot stresses of bricks in CalculiX.

The bricks have the walls' real thickness, and no weld fillets. Their surface stress is extrapolated to the face of the
other wall from 0.4 and 1.0 thicknesses away. The wheel stands centrally over a rib, at mid-span, and the girder is
rigid. Run with a seed, and a number of decks.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from calculix_model import case_of, wheel

from platecli.core.loads import GlobalStress, parked
from platecli.core.model import Spot
from platecli.core.names import Detail
from platecli.core.walls import Part, walls
from platecli.solvers.numerics.splines import Fine, graded
from platecli.solvers.strip.gauges import gauges_at, stations_of
from platecli.solvers.strip.influence import Passage
from platecli.solvers.strip.levels import resolution_of
from platecli.solvers.strip.model import StripModel
from platecli.solvers.strip.rows import rows_of
from platecli.study.export.bricks import Mesh, Plan
from platecli.study.export.calculix import Cards, Step
from platecli.study.export.section import Density, quads

SPAN = 2400
GIRDER = 12


def random_deck(chance):
    top = chance.choice([250, 300, 300, 350])
    ribs = {"type": "trapezoid", "height": chance.choice([225, 275, 325]), "thickness": chance.choice([6, 7, 8, 10])}
    ribs |= {"top_width": top, "bottom_width": top / 2, "spacing": 2 * top}
    plate = {"thickness": chance.choice([10, 12, 14, 16, 18, 20]), "spans": [SPAN, SPAN], "width": 8 * top}
    return plate, ribs, (chance.choice([250, 320, 450]), chance.choice([220, 270, 400, 560]))


def solved_bricks(case):
    """Of a quarter of the deck: each node's place, and its stresses."""
    deck = case.deck
    t = deck.thickness
    tyre = parked(case.scenarios[0].loads[0]).tyres[0]
    web = max(y for y in deck.web_lines if y < deck.width / 2)
    across = [Fine(web - 2 * t, web + 2 * t, t / 3), Fine(tyre.y0, tyre.y1, 40), Fine(0, deck.width, 150)]
    density = Density(2, 0.6, across, (web - 1, web + 1), [deck.width / 2])
    along = [Fine(tyre.x0, tyre.x1, 60), Fine(0, SPAN, 400)]
    stations = graded([0.0, SPAN / 2, SPAN - GIRDER / 2, SPAN], along, 0.7).tolist()
    section = [quad for quad in quads(deck, density) if quad.corners[0][0] < deck.width / 2 - 1e-4]
    mesh = Mesh(Plan(deck, (SPAN, deck.width / 2), stations, section))
    cards = Cards(mesh, GlobalStress(), {}, plastic=False)
    held = [f"{number},2,3" for node, number in mesh.numbers.items() if _is_on_girder(deck, node)]
    text = [*cards.model(), "*BOUNDARY", *held, *cards.step(Step("wheel", 1, 1), mesh.forces([tyre]), ["NALL"])]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.inp").write_text("\n".join(text).replace("C3D20R", "C3D20") + "\n")
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        block = Path(folder, "deck.frd").read_text().partition("STRESS")[2].partition("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    stresses = np.array([[float(line[13 + 12 * k : 25 + 12 * k]) for k in range(6)] for line in rows])
    return np.array([node[:3] for node in mesh.numbers])[[int(line[3:13]) - 1 for line in rows]], stresses


def _is_on_girder(deck, node):
    """On the plate's underside between ribs, or on a rib's outer face."""
    ribs = deck.ribs
    from_rib = abs((node.y + ribs.spacing / 2) % ribs.spacing - ribs.spacing / 2)
    wall = next(wall for wall in walls(deck) if wall.part is Part.WEB)
    lean = abs(wall.end[0] - wall.start[0]) / wall.end[1]
    depth = (node.z - deck.thickness / 2) / (wall.end[1] - ribs.thickness / 2 - deck.thickness / 2)
    outer = ribs.top_width / 2 - depth * lean * wall.end[1] + ribs.thickness / 2 * np.hypot(1, lean)
    return node.x > SPAN - GIRDER / 2 - 1e-3 and depth > -1e-6 and from_rib > outer - 1e-2


def _extrapolated(distances, stresses, thickness):
    order = np.argsort(distances)
    near, far = np.interp([0.4 * thickness, thickness], distances[order], stresses[order])
    return abs(near + (near - far) * 2 / 3)


def hot_spot_in_plate(case, x):
    """On the underside, the larger of the two sides of the wall."""
    deck = case.deck
    places, stresses = solved_bricks(case)
    wall = next(wall for wall in walls(deck) if wall.part is Part.WEB)
    web = max(y for y in deck.web_lines if y < deck.width / 2)
    half = deck.ribs.thickness / 2 * wall.width / wall.end[1]
    on_line = (abs(places[:, 0] - x) < 1e-3) & (abs(places[:, 2] - deck.thickness / 2) < 1e-3)
    return max(
        _extrapolated(side * (places[on_line, 1] - web) - half, stresses[on_line, 1], deck.thickness)
        for side in (1, -1)
    )


def strips(case, detail, x, *, at_toe=False):
    """The largest of the gauges on the wheel's rib: on the fold, as fatigue reads them, or at the wall's face."""
    deck = case.deck
    model = StripModel(deck, resolution_of(deck, case.scenarios)._replace(level=3))
    tyre = parked(case.scenarios[0].loads[0]).tyres[0]
    spot = Spot(x=x, y=max(y for y in deck.web_lines if y < deck.width / 2))
    passage = Passage(model, [rows_of((tyre,))], np.zeros(1), np.zeros(1))
    gauges = gauges_at(model, detail, spot)
    if at_toe:
        shares = [1 - deck.ribs.thickness / model.mesh.strips[gauge.strip].kind.width for gauge in gauges]
        gauges = [gauge._replace(xi=gauge.xi * share) for gauge, share in zip(gauges, shares, strict=True)]
    return abs(passage.stresses(gauges, stations_of(deck, detail, spot))[0][0]).max()


def compare(plate, ribs, prints):
    x = SPAN / 2
    case = case_of(plate, wheel(50, *prints, x, plate["width"] / 2), stiffeners=ribs)
    bricks = hot_spot_in_plate(case, x)
    on_fold, at_toe = (strips(case, Detail.PLATE_OVER_WEB, x, at_toe=at_toe) / bricks for at_toe in (False, True))
    sizes = plate["thickness"], ribs["thickness"], ribs["top_width"], ribs["height"], prints
    print(*sizes, f"{bricks:6.1f} MPa, strips {on_fold:.3f}, at the toe {at_toe:.3f}", flush=True)


if __name__ == "__main__":
    chance = random.Random(int(sys.argv[1]))
    for _ in range(int(sys.argv[2])):
        compare(*random_deck(chance))
