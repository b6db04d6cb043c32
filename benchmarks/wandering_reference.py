"""The set of a plate under a wheel on one line and on three, by bricks in CalculiX and by the shell model.

Both get the same stations and four passes. It takes about three minutes.
"""

import timing

import subprocess
import tempfile
from pathlib import Path

from platecli.core.deck import Deck, Material
from platecli.core.fields import fields
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Point
from platecli.core.names import InPlane
from platecli.solvers.shell.mesh import FINE
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.rolling import RollingAnalysis
from platecli.study.export.bricks import Mesh, plan
from platecli.study.export.rolling import PASSES, rolling_deck

PLATE = Deck((800.0,), 500.0, 8.0, Material(355, 210000), in_plane=InPlane.HELD)
FORCE = 80e3  # N, on 160 x 120 mm


def stations(lines):
    """To and fro on each line in turn, in steps of 50 mm."""
    places = [250, 300, 350, 400, 450, 500, 550]
    return [
        (Patch.centred(x, y, 160, 120, FORCE),)
        for number, y in enumerate(lines)
        for x in places[:: -1 if number % 2 else 1]
    ]


def by_shell(lines):
    swept = Patch(170, 630, min(lines) - 60, max(lines) + 60, FORCE)
    problem = Problem(PLATE, (), (0.0, 800.0), (0.0, 500.0), swept=(swept,), wanders=len(lines) > 1)
    analysis = RollingAnalysis(problem, stations(lines), FINE, lambda _: 5.0)
    return max(analysis.shaken_down(1.0, PASSES).by_pass[:PASSES])


def by_bricks(lines):
    loadings = stations(lines)
    points = {"CENTRE": Point(400, 250)}
    tyres = [tyre for (tyre,) in loadings]
    mesh = Mesh(plan(PLATE, loadings, tyres, GlobalStress(), list(points.values()), plastic=True, refine=0.9))
    with tempfile.TemporaryDirectory() as folder:
        cards = rolling_deck(mesh, loadings, GlobalStress(), points, list(fields(PLATE)), 1.0)
        Path(folder, "deck.inp").write_text("\n".join(cards) + "\n")
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        blocks = Path(folder, "deck.dat").read_text().split("displacements")
    rows = (row for block in blocks if "set TRACK" in block for row in block.splitlines()[1:] if row.strip())
    return max(float(row.split()[3]) for row in rows)


if __name__ == "__main__":
    for lines in ([250], [250, 170, 330]):
        shell, bricks = by_shell(lines), by_bricks(lines)
        note = f"{shell:.3f} mm against {bricks:.3f}"
        timing.report(f"lines at {lines}: the shell's set, off by", abs(shell / bricks - 1), at_most=0.05, note=note)
