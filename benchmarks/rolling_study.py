"""The allowances for a rolling wheel and for the shell model's cheap bounds, and the set at Zhang's design loads.

`python benchmarks/rolling_study.py [PART [DECKS [FIRST_SEED]]]`. The allowances come from seeds under 200,
and are tried on those from 200 on. All parts together take about 20 minutes.
"""

import timing

import random
import sys
from itertools import product

import numpy as np
import random_decks as decks
from random_decks import case_of

from platecli.checks import allowances
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT, worst_sites
from platecli.checks.nonlinear.rolling import RollingCheck
from platecli.checks.nonlinear.search import COARSE, FINE, new_analyses
from platecli.checks.verdict import Bounds
from platecli.core.loads import envelope
from platecli.placement.arrangement import patches_of
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.shell.rolling import RollingAnalysis
from platecli.solvers.shell.window import reached_by, window_round

SUPPORTED = ["pinned", "clamped", {"ends": "pinned", "sides": "clamped"}]
REFERENCE_PASSES = 12


def random_case(seed, structure, motion="rolling", stressed=False):
    """One wheel or twin, which may drive anywhere in one direction."""
    draw = random.Random(seed)
    raw = decks.plate(draw, SUPPORTED) if structure == "plate" else decks.stiffened(draw)
    if structure == "plate":
        raw["plate"]["in_plane"] = draw.choice(["held", "held", "free"])
    load = decks.wheel(100, draw.randrange(150, 400, 10), draw.randrange(120, 320, 10), motion=motion)
    load["direction"] = draw.choice(["along", "along", "across"])
    if draw.random() < 0.3:
        load |= {"tyres": 2, "gap": 60, "print_width": 0.7 * load["print_width"]}
    stress = {"global_stress": {"x": draw.uniform(-120, 120)}} if stressed and draw.random() < 0.6 else {}
    limit = {"criteria": {"permanent_set": draw.choice(["b/200", "b/100", "b/100", "b/50"])}}
    return case_of(decks.together(raw | limit, load, **stress))


def rolling_check(case):
    """On the coarse mesh, with no allowance so far."""
    job = decks.shell_job(case)
    analyses = new_analyses()
    sites = worst_sites(job, next(iter(case.criteria.set_limits(job.scenario)), NOMINAL_LIMIT), analyses)
    standing = analyses(sites[0].problem, COARSE).limit_load(sites[0].allowed)
    return RollingCheck(job, analyses, sites, standing, Bounds.exact(1 / standing.factor))


def thorough(check, rolled, aside=0.0):
    """The same wheel in steps of a sixth of its print, over all of the span or over three bays; on a line `aside`."""
    deck, site, along = check.job.deck, rolled.site, rolled.analysis.problem.rolls_along
    (at,) = site.placements
    beside = 1.5 * deck.ribs.spacing if deck.stiffener else 0.0
    field, limits = (site.field.x, at.load.x) if along else (np.add(site.field.y, (-beside, beside)), at.load.y)
    start, end = max(field[0], limits[0]), min(field[1], limits[1])
    step = min(tyre.length if along else tyre.width for tyre in at.tyres) / 6
    places = np.linspace(start, end, int((end - start) / step) + 2).tolist()
    stations = [at._replace(x=one, y=at.y + aside) if along else at._replace(x=at.x + aside, y=one) for one in places]
    ends = zip(stations[0].tyres, stations[-1].tyres, strict=True)
    swept = [envelope([first, last.scaled(0.0)]) for first, last in ends]
    window = window_round(deck, reached_by(deck, site.field, swept))
    problem = window.problem((), site.problem.stress)._replace(swept=window.loads(swept), rolls_along=along)
    loads = [window.loads(patches_of(deck, check.job.scenario, (station,))) for station in stations]
    return RollingAnalysis(problem._replace(any_shape=False), loads, COARSE, site.allowed)


def track_and_passes(structure, seeds):
    """The product's limit load, rolled again with finer steps, further, for more passes, and on lines to each side."""
    errors = []
    for seed in seeds:
        check = rolling_check(random_case(seed, structure, stressed=True))
        rolled, _ = check.worst()
        factor, _, sensitivity, end = rolled.limit_load
        factor /= rolled.correction
        side = rolled.site.field.short_side
        lines = (0.0, side / 10, -side / 10) if structure == "plate" else (0.0,)
        sets = [thorough(check, rolled, aside).shaken_down(factor, REFERENCE_PASSES) for aside in lines]
        deepest = max(one.final.ratio for one in sets)
        ends = {str(one.end) for one in sets if one.end} | ({str(end)} if end else set())
        if not ends:
            errors.append(deepest**sensitivity - 1)
        way = "along" if rolled.analysis.problem.rolls_along else "across"
        depths = " ".join(f"{one.final.ratio:.3f}" for one in sets)
        print(
            f"{structure} {seed}, {way}: set over limit {depths}, load {deepest**sensitivity - 1:+.1%}",
            *ends,
            flush=True,
        )
    report_both(f"rolling on a {structure}", errors, allowances.ROLLING)


def field_alone(seeds):
    """The rolling limit load of the field on its own, against that in its deck, each corrected by its standing one."""
    errors, ratios, spreads = [], [], []
    for seed in seeds:
        check = rolling_check(random_case(seed, "deck", stressed=True))
        own = []
        for site, track in check.tracks():
            alone = check.rolled(site, track, in_deck=False)
            in_deck = check.rolled(site, track, True, alone)
            own.append(check.analyses(site.problem, COARSE).limit_load(site.allowed).factor / in_deck.limit_load.factor)
            if alone:
                errors.append(alone.limit_load.factor / in_deck.limit_load.factor - 1)
                print(
                    f"deck {seed}, {site.field.name}: {errors[-1]:+.1%}, standing over rolling {own[-1]:.2f}",
                    flush=True,
                )
        ratios += own
        spreads.append(max(own) / own[0])
    report_both("the field alone", errors, allowances.ROLLING_FIELD_ALONE)
    note = f"standing over rolling: {min(ratios):.2f} to {max(ratios):.2f}"
    timing.report(
        "rolling at another site, over the first", max(spreads), at_most=allowances.MOST_ROLLING_RATIO, note=note
    )


def coarse_mesh(seeds):
    """The standing limit load on the coarse mesh, which keeps its symmetry, against the fine one, which does not."""
    errors = []
    for seed, structure in product(seeds, ("plate", "deck")):
        check = rolling_check(random_case(seed, structure, "standing", stressed=True))
        site = check.sites[0]
        if face_instability(check.job.deck, site.problem.stress) < allowances.FAR_FROM_BUCKLING:
            errors.append(
                check.standing.factor / check.analyses(site.problem, FINE).limit_load(site.allowed).factor - 1
            )
            print(f"{structure} {seed}: {errors[-1]:+.1%}", flush=True)
    report_both("the coarse mesh", errors, allowances.COARSE_SHELL)


def report_both(name, errors, allowance):
    note = f"{len(errors)} models"
    timing.report(f"{name}: true utilisation above", max(errors), at_most=allowance.above, note=note)
    timing.report(f"{name}: below", -min(errors), at_most=allowance.below)


def design_loads():
    """The set on the middle field of a deck, at the load which `yield-line` passes with pinned and clamped edges."""
    for thickness, (length, width) in product((8, 12, 18), ((150, 150), (300, 200), (300, 500))):
        raw = {
            "material": {"grade": "AH36"},
            "plate": {"thickness": thickness, "length": 2400, "width": 3000},
            "stiffeners": {"profile": "HP 320x13", "spacing": 600},
        }
        wheel = decks.wheel(100, length, width, y=1500)
        check = rolling_check(case_of(decks.together(raw, wheel)))
        site, track = next(check.tracks())
        rolling, standing = check.analysis_of(site, track), check.analyses(site.problem, COARSE)
        row = f"b/t {600 / thickness:.0f}, print {length} x {width}:"
        for edges in ("pinned", "clamped"):
            field = raw | {"plate": {"thickness": thickness, "length": 2400, "width": 600, "edges": edges}}
            del field["stiffeners"]
            fixed = decks.together(field, wheel | {"x": 1200, "y": 300})
            factor = 1 / decks.utilisation(fixed, "yield-line", "plate.collapse")
            step, rolled = standing.path.at_factor(factor), rolling.permanent_set(factor)
            stood = step and standing.permanent_set(step, site.allowed)
            depths = (stood.depth if stood else np.nan), (np.nan if rolled.end else rolled.final.depth)
            row += "  {} {:.0f} kN: standing b/{:.0f}, rolling b/{:.0f}".format(
                edges, 100 * factor, *(600 / max(depth, 0.06) for depth in depths)
            )
        print(row, flush=True)


def main(part=None, count=8, first=0):
    seeds = range(int(first), int(first) + int(count))
    parts = {
        "plates": lambda: track_and_passes("plate", seeds),
        "decks": lambda: track_and_passes("deck", seeds),
        "field-alone": lambda: field_alone(seeds),
        "coarse-mesh": lambda: coarse_mesh(seeds),
        "design-loads": design_loads,
    }
    for name in [part] if part else parts:
        parts[name]()


if __name__ == "__main__":
    main(*sys.argv[1:])
