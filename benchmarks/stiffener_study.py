"""The stiffener as a beam against the imperfect shell model, and that model's own short cuts.

`python benchmarks/stiffener_study.py [PART [DECKS [FIRST_SEED]]]`. The allowances come from seeds under 300,
and are tried on those from 300 on. All parts together take about 15 minutes.
"""

import timing

import math
import random
import sys
from itertools import product

import numpy as np
import random_decks as decks
from rolling_study import at_limit, report_both

from platecli.checks import allowances
from platecli.checks.beam.bays import under_continuous_plate
from platecli.checks.beam.permanent_set import allowed_set, beam_set, beam_set_bounds, yielding_bays
from platecli.checks.dispatch import preview
from platecli.checks.nonlinear.stiffener_set import FINER, QUICK, THOROUGH, Driving, route_over
from platecli.checks.nonlinear.stiffener_sites import REACHED, at_worst_place, rival_of, with_worst_signs
from platecli.core.loads import GlobalStress
from platecli.core.names import Method
from platecli.solvers.beam.span import Effect
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.shell.mesh import COARSE, FINE
from platecli.checks.nonlinear.sites import new_analyses
from platecli.solvers.shell.stiffener import Bending

PROFILES = ["HP 120x7", "HP 160x8", "HP 200x9", "HP 260x10", "HP 300x12", "FB 140x12", "FB 200x10"]
PROFILES += ["L 150x75x9", "L 200x90x9x12", "L 250x90x10x15", "T 250x100x8x12", "T 280x60x8x10"]
RIBS = [{"profile": name} for name in PROFILES] + [decks.RIBS[-1]]
REFERENCE = Driving(48, (0.06, 0.12, 0.18, 0.24, 0.3, 0.37, 0.45, 0.6, 0.8, 1.0), 0.8, None)


def random_case(seed, motion="standing"):
    """A wheel, a twin, or a wheel on each of three stiffeners; half of the decks are compressed, a sixth stretched."""
    draw = random.Random(seed)
    spacing = draw.randrange(550, 850, 50)
    span = draw.randrange(2000, 4200, 200)
    strength = draw.choice([235, 355, 355])
    kind = draw.choice(["wheel", "wheel", "twin", "row", "row"])
    spans = draw.choice([[span], [span] * 2, [span] * 3, [span] * 3])
    edges = {"ends": "pinned", "sides": "free" if kind == "row" and draw.random() < 0.6 else "pinned"}
    bays = 4 if kind == "row" else 8
    raw = {
        "material": {"yield_strength": strength, "youngs_modulus": 210000},
        "plate": {"thickness": draw.randrange(9, 19), "spans": spans, "width": bays * spacing, "edges": edges},
        "stiffeners": draw.choice(RIBS) | {"spacing": spacing},
    }
    load = decks.wheel(100, draw.randrange(150, 400, 10), draw.randrange(150, 320, 10), motion=motion)
    if kind == "twin":
        load |= {"tyres": 2, "gap": 70, "print_width": 0.8 * load["print_width"]}
    if kind == "row":
        load |= {"tyres": 3, "gap": spacing - load["print_width"], "force": 300}
    middle = bays * spacing / 2
    load["y"] = [middle - spacing, middle + spacing] if motion == "rolling" and kind != "row" else middle
    stress = draw.choice([0, 0, -1, -1, -1, 1]) * round(draw.uniform(0.1, 0.55) * strength)
    if face_instability(decks.case_of(decks.together(raw, load)).deck, GlobalStress(stress)) >= 1:
        stress = 0  # a plate that buckles under the stress alone never passes
    return decks.together(raw, load, global_stress={"x": stress})


def job_of(raw):
    case = decks.case_of(raw)
    return decks.shell_job(case)


def described(raw):
    plate, load = raw["plate"], raw["loads"][0]
    rib = raw["stiffeners"].get("profile", "trapezoid")
    stress = raw["combinations"][0]["global_stress"]["x"] / raw["material"]["yield_strength"]
    sizes = f"{plate['thickness']} x {raw['stiffeners']['spacing']}, {len(plate['spans'])} x {plate['spans'][0]}"
    return f"{rib} on {sizes}, {load.get('tyres', 1)} tyres, {plate['edges']['sides']}, {stress:+.2f} fy"


def middle(job, bays, effect):
    """Of the stiffener under the middle of the load."""
    own = [bay for bay in bays if abs(bay.member.y - job.deck.width / 2) < 1]
    return max(own, key=lambda bay: bay.worst[effect].largest.value)


def collapse(seeds):
    """The beam's bounds on `stiffener.bending` must hold the shell's capacity; and so must the coarse mesh's."""
    passes, carried, failures, meshes = [], [], [], []
    for seed in seeds:
        raw = random_case(seed)
        job = job_of(raw)
        bays = under_continuous_plate(job.deck, job.scenario, 1.0, Effect.BENDING)
        site = rival_of(job, middle(job, bays, Effect.BENDING), Effect.BENDING).site
        site = with_worst_signs(site, lambda site: -bent(site).capacity().factor)
        coarse, fine = (bent(site, scale).capacity() for scale in (COARSE, FINE))
        beam = decks.checks_by(preview(job.case, [Method.BEAM]), "stiffener.bending").get("beam")
        lower, upper = (bound or 0.0 for bound in beam.bounds) if beam else (0.0, 0.0)
        share = upper and (1 / (upper * fine.factor) if fine.factor else math.inf)
        passes.append(share)
        carried.append(share <= 1 or bent(site, FINE).path.at_factor(1 / upper) is not None)
        if all(one.end in REACHED and one.factor for one in (coarse, fine)):
            failures.append(lower * fine.factor)
            meshes.append(coarse.factor / fine.factor - 1)
        print(
            f"{seed} {described(raw)}: shell {100 * fine.factor:.0f} kN ({fine.end or 'deflection'}), coarse"
            f" {coarse.factor / (fine.factor or math.nan):.3f}; the beam passes {share:.2f} of it and fails at"
            f" {1 / (lower * fine.factor or math.nan):.2f}",
            flush=True,
        )
    note = f"median {np.median(passes):.2f}, {len(passes)} decks"
    timing.report("the load that the beam passes, over the shell's", max(passes), at_most=1, note=note)
    timing.report("decks whose shell model collapses below that load", carried.count(False), at_most=0)
    timing.report("the shell's load, over that which the beam fails", max(failures), at_most=1)
    report_both("the coarse mesh", meshes, allowances.COARSE_STIFFENER)


def standing_set(seeds):
    """The beam's bounds on `stiffener.permanent_set` must hold the load at which the shell model keeps L/1000."""
    passes, failures, meshes = [], [], []
    for seed in seeds:
        raw = random_case(seed)
        job = job_of(raw)
        bay = middle(job, yielding_bays(job, job.scenario), Effect.SAGGING)
        if not bay.span.elastic_reserve:
            continue
        _, lower, upper, _ = beam_set_bounds(job, bay, beam_set(job, bay))
        site = rival_of(job, bay, Effect.SAGGING, allowed_set=allowed_set(job, bay.span)).site
        coarse, fine = (new_analyses()(site.problem, scale).limit_load(site.allowed) for scale in (COARSE, FINE))
        if not (fine.factor and coarse.factor):
            continue
        passes.append(1 / (upper * fine.factor))
        failures.append(lower * fine.factor)
        meshes.append(coarse.factor / fine.factor - 1)
        print(
            f"{seed} {described(raw)}: shell {100 * fine.factor:.0f} kN {fine.end or ''}, coarse {1 + meshes[-1]:.3f};"
            f" the beam passes {passes[-1]:.2f} of it and fails at {1 / failures[-1]:.2f};"
            f" e {bay.span.euler_ratio:.2f}, neighbours {bay.span.neighbours_stiffness:.3f}",
            flush=True,
        )
    note = f"median {np.median([one for one in passes if one]):.2f}, {len(passes)} decks"
    timing.report("the load that the beam passes, over the shell's", max(passes), at_most=1, note=note)
    timing.report("the shell's load, over that which the beam fails", max(failures), at_most=1)
    report_both("the coarse mesh", meshes, allowances.COARSE_STIFFENER)


def rolling_set(seeds):
    """The three routes' loads at the limit, and the beam's, against shorter steps, more lines and a finer mesh.

    The plate is made so thick that it can carry about the same load as the beam: otherwise the plate fails first.
    """
    errors, passes, failures = {QUICK: [], THOROUGH: [], FINER: []}, [], []
    for seed in seeds:
        raw = random_case(seed, "rolling")
        for raw["plate"]["thickness"] in range(9, 41):
            job = job_of(raw)
            bay = middle(job, yielding_bays(job, job.scenario), Effect.SAGGING)
            plate = decks.utilisation(raw, "yield-line", "plate.collapse")
            if bay.span.elastic_reserve and 0 < plate * beam_set(job, bay).rolling < 1.1:
                break
        if not bay.span.elastic_reserve:
            continue
        by_beam = beam_set(job, bay)
        rival = rival_of(job, bay, Effect.SAGGING, allowed_set=allowed_set(job, bay.span))
        standing, _, sensitivity, _ = new_analyses()(rival.site.problem, COARSE).limit_load(rival.site.allowed)
        quick = at_limit(route_over(rival, QUICK), standing * by_beam.rolling / by_beam.standing, sensitivity).factor
        thorough = at_limit(route_over(rival, THOROUGH), quick / 1.06, sensitivity, 0.8).factor
        finer = at_limit(route_over(rival, FINER), thorough / 1.02, sensitivity, 0.75).factor
        reference = at_limit(route_over(rival, REFERENCE), finer / 1.02, sensitivity, 0.75)
        for driving, load in ((QUICK, quick), (THOROUGH, thorough), (FINER, finer)):
            errors[driving].append(load / reference.factor - 1)
        _, lower, upper, _ = beam_set_bounds(job, bay, by_beam)
        passes.append(1 / (upper * reference.factor))
        failures.append(lower * reference.factor)
        row = " ".join(f"{found[-1]:+.1%}" for found in errors.values())
        print(
            f"{seed} {described(raw)}: standing {100 * standing:.0f} kN, rolling {100 * reference.factor:.0f}"
            f" {reference.end or ''}; {row}; the beam passes"
            f" {passes[-1]:.2f} of it and fails at {1 / failures[-1]:.2f}",
            flush=True,
        )
    for driving, found in errors.items():
        report_both(driving.allowance.cause, found, driving.allowance)
    timing.report("the load that the beam passes, over the shell's", max(passes), at_most=1)
    timing.report("the shell's load, over that which the beam fails", max(failures), at_most=1)


def search(seeds):
    """A grid of places round the beam's worst one, against that one and against the shell model's own search."""
    by_beam, by_shell = [], []
    for seed in seeds:
        raw = random_case(seed)
        job = job_of(raw)
        bay = middle(job, under_continuous_plate(job.deck, job.scenario, 1.0, Effect.BENDING), Effect.BENDING)
        site = rival_of(job, bay, Effect.BENDING).site
        (at,) = site.placements
        at = at._replace(load=at.load._replace(y=(at.y - job.deck.ribs.spacing / 5, at.y + job.deck.ribs.spacing / 5)))
        site = site._replace(placements=(at,))
        spacing = job.deck.ribs.spacing
        grid = [
            site.with_loads((at._replace(x=at.x + dx * bay.span.length, y=at.y + dy * spacing),), site.scenario)
            for dx, dy in product((0, -0.08, 0.08), (0, -0.1, 0.1, -0.2, 0.2))
        ]
        if bent(site).capacity().factor:
            worst = max(map(utilisation, grid))
            by_beam.append(worst / utilisation(site) - 1)
            by_shell.append(worst / utilisation(at_worst_place(site, utilisation)) - 1)
            print(f"{seed} {described(raw)}: missed {by_beam[-1]:.1%} and {by_shell[-1]:.1%}", flush=True)
    note = f"{len(by_beam)} decks"
    timing.report("the beam's place misses", max(by_beam), at_most=allowances.BEAMS_POSITION.above, note=note)
    timing.report("the shell's search misses", max(by_shell), at_most=allowances.COSTLY_SEARCH.above)


def bent(site, scale=COARSE):
    return Bending(new_analyses()(site.problem, scale))


def utilisation(site):
    return 1 / bent(site).capacity().factor


def main(part=None, count=40, first=0):
    parts = {"collapse": collapse, "standing-set": standing_set, "rolling-set": rolling_set, "search": search}
    for name in [part] if part else parts:
        fewer = 3 if name in ("rolling-set", "search") and not part else 1
        parts[name](range(int(first), int(first) + int(count) // fewer))


if __name__ == "__main__":
    main(*sys.argv[1:])
