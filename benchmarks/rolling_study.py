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
from platecli.checks.nonlinear.dent_routes import route_on, routes
from platecli.checks.nonlinear.field_sites import FieldSites
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT, utilisation_of, worst_sites
from platecli.checks.nonlinear.rolling import may_buckle
from platecli.checks.nonlinear.sites import new_analyses
from platecli.checks.nonlinear.welding import LEAST_SENSITIVITY
from platecli.placement.tracks import Track, on_both_sides, wandering
from platecli.solvers.shell.mesh import COARSE, FINE, FINEST
from platecli.solvers.shell.window import window_round

SUPPORTED = ["pinned", "clamped", {"ends": "pinned", "sides": "clamped"}]


def random_raw(seed, structure, motion="rolling", stressed=False):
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
    return decks.together(raw | limit, load, **stress)


def searched(case):
    """The worst sites of a wheel that stands, and the analyses that found them."""
    job = decks.shell_job(case)
    analyses = new_analyses()
    return worst_sites(job, next(iter(case.criteria.set_limits(job.scenario)), NOMINAL_LIMIT), analyses), analyses


def at_limit(route, guess, sensitivity, close=0.95):
    """A bracket on the load at the limit, narrowed until its ends are in the ratio `close`, if it can be."""
    for bracket in route.analysis().brackets(guess, sensitivity):
        if bracket.least > close * bracket.most:
            break
    return bracket


def reference_of(route, wanders):
    """The same wheel on a finer mesh, in its own direction, in steps of a sixth of its print and on a longer track.

    One that wanders along the field also rolls on fourteen more lines, b/18 apart. One that crosses the field does so
    on lines b/9 apart, up to 1.3 b each way.
    """
    site = route.site
    deck, side = site.deck, site.field.short_side
    (at,) = site.placements
    along = at.layout.direction == "along"
    beside = 0.75 * deck.ribs.spacing if deck.stiffener else 0.0
    field, limits = (site.field.x, at.load.x) if along else (np.add(site.field.y, (-beside, beside)), at.load.y)
    start, end = max(field[0], limits[0]), min(field[1], limits[1])
    step = min(tyre.length if along else tyre.width for tyre in at.tyres) / 6
    places = np.linspace(start, end, int((end - start) / step) + 2).tolist()
    track = Track(along, tuple((at._replace(x=to) if along else at._replace(y=to),) for to in places))
    if not wanders:
        return route_on(site, track, FINE if deck.stiffener else FINEST, None)
    near = [(to,) for (to,) in track.stations if abs(to.x - at.x) + abs(to.y - at.y) < 1.5 * side]
    lines = np.arange(1, 8) / 18 if along == (site.field.a >= site.field.b) else np.arange(1, 13) / 9
    return route_on(site, wandering(track, on_both_sides(lines, side), near), 1.25 if deck.stiffener else FINE, None)


def on_its_line(seed, structure):
    """The same case, with the wheel's range cut down to its worst line."""
    raw = random_raw(seed, structure, stressed=True)
    (site, *_), _ = searched(case_of(raw))
    (at,), (load,) = site.placements, raw["loads"]
    line = {"y": f"{at.y} mm"} if load["direction"] == "along" else {"x": f"{at.x - site.deck.origin} mm"}
    return case_of(raw | {"loads": [load | line]})


def rolled_again(structure, seeds, wanders):
    """Each route's load at the limit, against the reference's on the same site."""
    shares, spreads = {}, []
    for seed in seeds:
        case = case_of(random_raw(seed, structure, stressed=True)) if wanders else on_its_line(seed, structure)
        sites, analyses = searched(case)
        rolled = {start: at_limit(*start[:3]).factor for start in routes(sites, analyses)}
        losses = [standing_load(start.route.site, analyses) / factor for start, factor in rolled.items()]
        spreads.append(max(losses) / losses[0])
        start = min(rolled, key=rolled.get)
        loads = {start.route.allowance: rolled[start]}
        for route in start.thorough:
            guess = rolled[start] / 1.04
            loads[route.allowance] = at_limit(route, guess, start.sensitivity, 0.9).factor
        reference = reference_of(start.route, wanders)
        bracket = at_limit(reference, min(loads.values()) / 1.02, start.sensitivity, 0.85)
        row = ""
        for allowance, load in loads.items():
            error = load / bracket.factor - 1
            deeper = (1 + error) ** (1 / max(start.sensitivity, LEAST_SENSITIVITY))
            below = allowance.rest.below + (allowances.TURNED_TRACK.below if start.route.is_turned else 0.0)
            shares.setdefault(allowance.rest.cause, []).append(
                max((deeper - 1) / (allowance.times - 1), -error / below)
            )
            row += f" load {error:+.1%}, set x {deeper:.2f};"
        way = start.route.site.placements[0].layout.direction
        print(f"{structure} {seed}, {way}: standing over rolling {losses[0]:.2f}; {row}", bracket.end or "", flush=True)
    for cause, found in shares.items():
        timing.report(f"{cause}: the error over its allowance", max(found), at_most=1, note=f"{len(found)} models")
    timing.report("rolling at another site, over the first", max(spreads), at_most=allowances.MOST_ROLLING_RATIO)


def standing_load(site, analyses):
    return analyses(site.problem, COARSE).limit_load(site.allowed).factor


def coarse_mesh(seeds):
    """The standing limit load on the coarse mesh, which keeps its symmetry, against the fine one, which does not."""
    errors = []
    for seed, structure in product(seeds, ("plate", "deck")):
        (site, *_), analyses = searched(case_of(random_raw(seed, structure, "standing", stressed=True)))
        if not may_buckle(site):
            coarse, fine = (analyses(site.problem, scale).limit_load(site.allowed).factor for scale in (COARSE, FINE))
            errors.append(coarse / fine - 1)
            print(f"{structure} {seed}: {errors[-1]:+.1%}", flush=True)
    report_both("the coarse mesh", errors, allowances.COARSE_SHELL)


def unsearched_edges(seeds):
    """How much worse a standing wheel is beside the deck's edges than where the field on its own finds it worst."""
    missed = []
    for seed in seeds:
        case = case_of(random_raw(seed, "deck", "standing", stressed=True))
        (scenario,), analyses = case.scenarios, new_analyses()
        (limit,) = case.criteria.set_limits(scenario)
        search = FieldSites(case.deck, scenario, limit, window_round, utilisation_of, analyses)
        first, worst = (standing_load(search.worst((), (0, most))[0], analyses) for most in (0, np.inf))
        missed.append(first / worst - 1)
        print(f"deck {seed}: {missed[-1]:+.1%}", flush=True)
    timing.report("unsearched edges", max(missed), at_most=allowances.UNSEARCHED_EDGES.above)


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
        sites, analyses = searched(case_of(decks.together(raw, wheel)))
        route = next(routes(sites, analyses)).route
        site = route.site
        rolling, standing = route.analysis(), analyses(site.problem, COARSE)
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
        "plates": lambda: rolled_again("plate", seeds, wanders=True),
        "decks": lambda: rolled_again("deck", seeds, wanders=True),
        "plates-one-line": lambda: rolled_again("plate", seeds, wanders=False),
        "decks-one-line": lambda: rolled_again("deck", seeds, wanders=False),
        "coarse-mesh": lambda: coarse_mesh(seeds),
        "unsearched-edges": lambda: unsearched_edges(seeds),
        "design-loads": design_loads,
    }
    for name in [part] if part else parts:
        parts[name]()


if __name__ == "__main__":
    main(*sys.argv[1:])
