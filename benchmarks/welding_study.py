"""Welding stresses in the shell model: what they explain of the tests, and a trial of the bound for welded decks.

The bound's constants come from Zhang's four tests alone. The trial is on random decks. It takes about four minutes.
"""

import timing

import random
import sys

from platecli.checks.nonlinear import welding
from platecli.checks.nonlinear.sites import new_analyses
from platecli.solvers.shell.mesh import COARSE, FINE
from platecli.checks.nonlinear.values import theory
from platecli.core.names import Edge
from platecli.solvers.shell.rolling import RollingAnalysis
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.study.verify.wheel_tests import TWIN, MidField, loaded_field_problem, series, under_two_lines
from platecli.study.verify.zhang import deck_tables
from random_decks import RIBS, together, wheel

THICKNESS = 12.4
BLOCKS = 0.0, 3.0, welding.TENSION_BLOCK, 6.0
# Model, wheel, force in kN, and the measured deflection and set in mm. A set that "just begins" is taken as 0.05 t.
TESTS = {
    "TA1, small": ("A", {}, 116, None, 0.05 * THICKNESS),
    "TB1, small": ("B", {}, 108, None, 0.2 * THICKNESS),
    "TA3, small": ("A", TWIN, 132, None, 0.05 * THICKNESS),
    "TB3, small": ("B", TWIN, 117, None, 0.3 * THICKNESS),
    "TA1": ("A", {}, 612, 56.4, 44.0),
    "TB1": ("B", {}, 578, 62.6, 47.1),
    "TA3": ("A", TWIN, 1141, 71.8, None),
    "TB3": ("B", TWIN, 1038, 73.6, None),
}


def zhang():
    """Each test for each width of the tension block, and the shortfalls of the model that is free of stress."""
    extra_sets, set_ratios, deep_ratios, deflection_ratios = [], [], [], []
    for name, (model, keys, force, measured_deflection, measured_set) in TESTS.items():
        print(f"{name}, {force} kN: measured {measured_deflection or '-'} and {measured_set or '-':.4} mm")
        problem = loaded_field_problem(deck_tables(model, force, 100, **keys))
        for block in BLOCKS:
            analysis = MidField(problem._replace(tension_block=block), FINE)
            step = analysis.path.at_factor(1.0)
            deflection = analysis.gauge.deflection(step.state.displacements, sum(problem.x) / 2, sum(problem.y) / 2)
            line = f"  eta {block:3g}: deflection {deflection:5.2f}, set {analysis.set_under_load():5.2f}"
            if measured_set:
                line += f"; the measured set at {analysis.leaving(measured_set).factor:.3f} of the load"
            print(line, flush=True)
            if block:
                continue
            largest = analysis.gauge.dent(analysis.unloaded(step)[0].displacements, lambda _: 1.0).depth  # as checked
            if measured_deflection:
                deflection_ratios.append(measured_deflection / deflection)
            if measured_set:
                set_ratios.append(measured_set / largest)
            if measured_set and measured_set < THICKNESS:
                extra_sets.append((measured_set - largest) / THICKNESS)
            elif measured_set:
                deep_ratios.append(measured_set / largest)
    timing.report("a small set beyond the model's, over t", round(max(extra_sets), 2), at_most=welding.EXTRA_SET)
    timing.report("a deep set over the model's", max(deep_ratios), at_most=welding.DEEP_SET_RATIO)
    timing.report("any set over the model's", max(set_ratios), at_most=welding.MOST_SET_RATIO)
    timing.report("a deflection over the model's", max(deflection_ratios), at_most=welding.DEFLECTION_RATIO)


def jackson():
    """The load that leaves the measured set in the pinned field, over the measured load."""
    for block in 0.0, welding.TENSION_BLOCK:
        shares = [under_two_lines(row, Edge.PINNED, block).factor for row in series("Jackson")]
        print(f"Jackson and Frieze, eta {block:g}: {min(shares):.2f} to {max(shares):.2f} of the measured load")


def random_problem(draw):
    """A wheel in the middle of an inner or a side field, and a limit on set in mm."""
    thickness = draw.randrange(6, 21)
    spacing = draw.randrange(500, 801, 50)
    strength = draw.choice([235, 355])
    force = strength * thickness**2 / 300  # kN: about the collapse load
    y = draw.choice([0.5, 2.5]) * spacing
    load = wheel(force, draw.randrange(150, 351, 50), draw.randrange(100, 301, 50), x=1200, y=y)
    tables = {
        "material": {"yield_strength": strength, "youngs_modulus": 210000},
        "plate": {"thickness": thickness, "length": 2400, "width": 5 * spacing, "edges": {"ends": "continuous"}},
        "girders": {"rigid": True},
        "stiffeners": draw.choice(RIBS) | {"spacing": spacing},
    }
    stress = {"x": draw.choice([0, 0, -4 * thickness, -7 * thickness, 100])}
    problem = loaded_field_problem(together(tables, load, global_stress=stress))
    return problem._replace(any_shape=False), problem.short_side / draw.choice([300, 200, 100, 100, 50, 30])


def rolling_load(problem, limit, standing):
    """The factor at the limit, for a wheel that rolls 1.5 b each way along the stiffeners."""
    (tyre,) = problem.patches
    reach = min(1.5 * problem.short_side, 1200 - tyre.length)
    steps = round(4 * reach / tyre.length)
    stations = [(tyre.moved(reach * step / steps, 0.0),) for step in range(-steps, steps + 1)]
    swept = tyre._replace(x0=tyre.x0 - reach, x1=tyre.x1 + reach)
    analysis = RollingAnalysis(problem._replace(patches=(), swept=(swept,)), stations, COARSE, lambda _: limit)
    brackets = analysis.brackets(standing.factor / 1.35, standing.sensitivity)
    return next(bracket.factor for bracket in brackets if bracket.least > 0.95 * bracket.most)


def trial(decks=40, rolling_decks=6):
    """What welding stresses take of the load on the fine mesh, standing and rolling, beside what the bound allows."""
    bounds, effects, standing_shares, rolling_shares = [], [], [], []
    for seed in range(decks):
        problem, limit = random_problem(random.Random(seed))

        def allowed(_, limit=limit):
            return limit

        analyses = new_analyses()
        stress_free = analyses(problem, FINE).limit_load(allowed)
        welded = StandingAnalysis(welding.welded(problem), FINE).limit_load(allowed)
        if stress_free.end or welded.end:
            print(f"{seed}: {stress_free.end}; welded, {welded.end}")
            continue
        thin_shell = theory(problem, stress_free.sensitivity, stress_free.factor)
        allowance = welding.set_allowance(thin_shell, problem, allowed, analyses, FINE)
        bounds.append(1 + allowance.above)
        effects.append(stress_free.factor / welded.factor)
        standing_shares.append(effects[-1] / bounds[-1])
        thickness = problem.deck.thickness
        line = f"{seed}: b/t {problem.short_side / thickness:.0f}, set {limit / thickness:.2f} t,"
        line += f" {problem.stress.x:+g} MPa: the bound {bounds[-1]:.3f}; welding {effects[-1]:.3f}"
        if seed < rolling_decks:
            effect = rolling_load(problem, limit, stress_free) / rolling_load(welding.welded(problem), limit, welded)
            rolling_shares.append(effect / bounds[-1])
            line += f", rolling {effect:.3f}"
        print(line, flush=True)
    print(f"welding stresses raise the utilisation {min(effects):.2f} to {max(effects):.2f} times")
    print(f"the bound allows {min(bounds):.2f} to {max(bounds):.2f} times")
    timing.report("welding over the bound, standing", max(standing_shares), at_most=1, note=f"{len(bounds)} decks")
    timing.report(
        "welding over the bound, rolling", max(rolling_shares), at_most=1, note=f"{len(rolling_shares)} decks"
    )


if __name__ == "__main__":
    for part in zhang, jackson, trial:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
