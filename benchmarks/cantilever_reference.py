"""The set of a cantilever of plate under a wheel that rolls along its edge, by bricks in CalculiX and by the shell.

Both get the same stations and four passes, at the load that `plate.collapse` allows. The bricks also get twice that,
which it allows a wheel that stands. It takes about five minutes.
"""

import timing

import subprocess
import tempfile
from pathlib import Path

import random_decks as decks

import platecli
from platecli.core.fields import fields
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Point
from platecli.solvers.shell.mesh import FINE
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.rolling import RollingAnalysis
from platecli.study.export.bricks import Mesh, plan
from platecli.study.export.rolling import PASSES, rolling_deck

LENGTH, WIDTH, PRINT = 3000, 400, 150
EDGES = {"ends": "pinned", "y0": "clamped", "y1": "free"}
CASE = decks.case_of(
    {
        "material": {"yield_strength": 235, "youngs_modulus": 210000},
        "plate": {"thickness": 12, "length": LENGTH, "width": WIDTH, "edges": EDGES, "in_plane": "free"},
        "loads": [decks.wheel(10, PRINT, PRINT, x=[600, 2400], y=WIDTH - PRINT / 2)],
    }
)


def stations(force):
    return [(Patch.centred(x, WIDTH - PRINT / 2, PRINT, PRINT, force),) for x in range(600, 2401, 150)]


def by_shell(force):
    swept = Patch(600 - PRINT / 2, 2400 + PRINT / 2, WIDTH - PRINT, WIDTH, force)
    problem = Problem(CASE.deck, (), (0.0, LENGTH), (0.0, WIDTH), swept=(swept,))
    analysis = RollingAnalysis(problem, stations(force), FINE, lambda _: 5.0)
    return analysis.shaken_down(1.0, PASSES).by_pass[:PASSES]


def by_bricks(force):
    """The deepest set after each pass."""
    loadings = stations(force)
    points = {"CENTRE": Point(LENGTH / 2, WIDTH)}
    tyres = [tyre for (tyre,) in loadings]
    mesh = Mesh(plan(CASE.deck, loadings, tyres, GlobalStress(), list(points.values()), plastic=True, refine=0.6))
    with tempfile.TemporaryDirectory() as folder:
        cards = rolling_deck(mesh, loadings, GlobalStress(), points, list(fields(CASE.deck)), 1.0)
        Path(folder, "deck.inp").write_text("\n".join(cards) + "\n")
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        blocks = Path(folder, "deck.dat").read_text().split("displacements")
    passes = (block.splitlines()[1:] for block in blocks if "set TRACK" in block)
    return [max(float(row.split()[3]) for row in rows if row.strip()) for rows in passes]


if __name__ == "__main__":
    collapse = next(row for row in platecli.check(CASE).checks if row.id == "plate.collapse" and row.verdict != "info")
    allowed = 10e3 / collapse.utilisation
    shell, bricks = by_shell(allowed)[-1], by_bricks(allowed)[-1]
    note = f"{shell:.2f} mm against {bricks:.2f}, under {allowed / 1000:.1f} kN"
    timing.report("the shell's set, off by", abs(shell / bricks - 1), at_most=0.05, note=note)
    timing.report("the bricks' set under twice that, over the width", by_bricks(2 * allowed)[-1] / WIDTH, at_least=0.1)
