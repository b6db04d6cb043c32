"""`nonlinear` beside CalculiX, on the cheapest brick meshes found that keep the set within about 4 %."""

import timing

import tempfile
from itertools import pairwise, product
from pathlib import Path

import platecli
import rolling_references
from calculix_model import case_of, solve, wheel
from nonlinear_study import worst_site
from platecli.checks.nonlinear.sites import new_analyses
from platecli.solvers.shell.mesh import FINE
from platecli.core.loads import parked
from platecli.core.model import Point
from platecli.core.walls import Part
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.study.export.bricks import Mesh, Plan
from platecli.study.export.calculix import Step, input_deck
from platecli.study.export.section import Quad

ROLLED = Path(platecli.__file__).parent / "study/references/cases/calculix-rolling-plate-1800x600-along-140kn.toml"
LIMITED = {"criteria": {"permanent_set": "b/100"}}
PLATE = {"thickness": 12, "length": 1800, "width": 600, "in_plane": "held"}
BARS = {"profile": "FB 200x14", "spacing": 500}
# Each case with its grid lines, as distances from the centre of the print, and the levels through the plate and bars.
BASELINES = {
    "pinned plate": (
        case_of(PLATE, wheel(200, 300, 300, 900, 300), 235, **LIMITED),
        ([0, 75, 150, 257.5, 472.1, 900], [0, 75, 150, 300], [-6, -2, 2, 6]),
    ),
    "clamped plate": (
        case_of(PLATE | {"edges": "clamped"}, wheel(250, 300, 300, 900, 300), 235, **LIMITED),
        (
            [0, 75, 150, 253.2, 454.9, 679.5, 795.1, 854.3, 884.5, 900],
            [0, 75, 150, 230.2, 271.3, 290.7, 300],
            [-6, -2, 2, 6],
        ),
    ),
    "flat-bar deck": (
        case_of(
            {"thickness": 10, "length": 2000, "width": 2500},
            wheel(220, 200, 200, 1000, 1250),
            stiffeners=BARS,
            **LIMITED,
        ),
        (
            [0, 50, 100, 179.8, 320.1, 566.6, 1000],
            [0, 50, 100, 166, 207, 230.1, 243, 257, 270, 292.9, 333, 403.3, 526.6, 743, 757, 1250],
            [-5, 0, 5, 55, 105, 155, 205],
        ),
    ),
}


def bricks(case, along, across, levels):
    deck = case.deck
    x, y = deck.length / 2, deck.width / 2
    quads = [
        Quad(((a, top), (b, top), (b, bottom), (a, bottom)), Part.PLATE if top < deck.thickness / 2 else Part.WEB)
        for (a, b), (top, bottom) in product(pairwise(sorted(y - each for each in across)), pairwise(levels))
        if top < deck.thickness / 2 or any(a < line < b for line in deck.web_lines)
    ]
    scenario, mesh = case.scenarios[0], Mesh(Plan(deck, (x, y), sorted(x - each for each in along), quads))
    steps = [Step("loads", 1, 1, 1 / 3), Step("loads removed", 0, 1)]
    tyres = parked(scenario.vehicles[0]).tyres
    return "\n".join(input_deck(mesh, tyres, scenario.global_stress, {"CENTRE": Point(x, y)}, steps)) + "\n"


def one_analysis(problem):
    analysis = StandingAnalysis(problem, FINE)
    return analysis.unloaded(analysis.path.at_factor(1.0))


def compare(name, case, lines):
    _, kept, seconds = min((solve(bricks(case, *lines)) for _ in range(3)), key=lambda each: each[2])
    problem = worst_site(case, new_analyses()).problem
    own = platecli.check(case, ["nonlinear"]).analyses[0].values["permanent_set"]
    single, whole = timing.best(lambda: one_analysis(problem)), timing.best(lambda: platecli.check(case), 3)
    ribbed = case.deck.stiffener is not None
    note = f"{single:.3f} s against {seconds:.2f} s; set {own:.2f} against {kept:.2f} mm"
    timing.report(f"{name}: one analysis, times faster", seconds / single, at_least=3 if ribbed else 10, note=note)
    timing.report(f"{name}: whole check", seconds / whole, at_least=1 if ribbed else 2, note=f"{whole:.2f} s")


def rolling():
    """The whole check from a cold start, beside six passes in CalculiX."""
    with tempfile.TemporaryDirectory() as folder:
        peer = rolling_references.solve(rolling_references.CASES["along-plate"], Path(folder))["cpu_s"]
    command = "-m", "platecli", "run", ROLLED, "--jobs", 1, "--set", "criteria.permanent_set=12"
    seconds, memory = min(timing.processor_time(*command) for _ in range(3))
    note = f"{seconds:.2f} s against {peer:.0f} s, {memory:.0f} MB"
    timing.report("a plate under a rolling wheel: times faster", peer / seconds, at_least=50, note=note)


if __name__ == "__main__":
    for name, baseline in BASELINES.items():
        compare(name, *baseline)
    rolling()
