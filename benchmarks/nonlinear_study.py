"""How far the shell model lies from CalculiX's bricks, and a field on its own from its deck. Takes half an hour."""

import timing  # noqa: F401

import random_decks as decks

import platecli
from calculix_model import case_of, exported, solve, wheel
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT, worst_sites
from platecli.checks.nonlinear.sites import new_analyses
from platecli.solvers.shell.mesh import FINE
from platecli.checks.nonlinear.values import theory
from platecli.core.model import Limit
from platecli.placement.arrangement import patches_of
from platecli.solvers.shell.window import cut_out


def plate(t, a, b, edges="pinned", in_plane="held"):
    return {"thickness": t, "length": a, "width": b, "edges": edges, "in_plane": in_plane}


def deck(t, a, bays, force, y, size=(200, 200), **ribs):
    sizes = {"thickness": t, "length": a, "width": bays * ribs["spacing"]}
    return case_of(sizes, wheel(force, *size, a / 2, y), stiffeners=ribs)


TRAPEZOID = {"type": "trapezoid", "height": 250, "thickness": 6, "top_width": 300, "bottom_width": 150, "spacing": 750}
TEE = {"type": "tee", "height": 200, "thickness": 8, "flange_width": 100, "flange_thickness": 12, "spacing": 600}
PLATES = {
    "b/t 17, pinned": case_of(plate(30, 1500, 500), wheel(950, 200, 200, 750, 250)),
    "b/t 25, pinned": case_of(plate(20, 1500, 500), wheel(420, 200, 200, 750, 250)),
    "b/t 25, clamped": case_of(plate(20, 1500, 500, "clamped"), wheel(600, 200, 200, 750, 250)),
    "b/t 17, clamped": case_of(plate(30, 1500, 500, "clamped"), wheel(1300, 200, 200, 750, 250)),
    "b/t 30, clamped, small print": case_of(plate(20, 1800, 600, "clamped"), wheel(400, 60, 60, 900, 300)),
    "b/t 40, clamped, small set": case_of(plate(15, 1500, 600, "clamped"), wheel(150, 130, 100, 750, 300)),
    "b/t 40, clamped, off centre": case_of(plate(15, 1500, 600, "clamped"), wheel(300, 130, 100, 750, 120)),
    "b/t 30, small print": case_of(plate(20, 1800, 600), wheel(300, 60, 60, 900, 300)),
    "b/t 35, clamped, free in plane": case_of(plate(16, 1600, 560, "clamped", "free"), wheel(330, 200, 150, 800, 280)),
    "b/t 100, pinned": case_of(plate(7, 2100, 700), wheel(130, 200, 200, 1050, 350)),
    "off centre": case_of(plate(12, 1800, 600), wheel(200, 200, 150, 900, 180)),
    "twin": case_of(plate(12, 1800, 700), wheel(260, 200, 150, 900, 350, tyres=2, gap=60)),
    "pressure": case_of(plate(12, 1800, 600), {"type": "pressure", "pressure": 500}),
    "hardening": case_of(plate(10, 1800, 600), wheel(300, 200, 200, 900, 300), material={"hardening_modulus": 2100}),
    "one side free": case_of(plate(15, 800, 800, {"y0": "free"}), wheel(130, 200, 200, 400, 100)),
}
DECKS = {
    "flat bars": deck(10, 2000, 5, 200, 1250, profile="FB 200x14", spacing=500),
    "flat bars, on a bar": deck(10, 2000, 4, 150, 1000, profile="FB 120x10", spacing=500),
    "flat bars, stocky plate": deck(18, 2000, 5, 480, 1250, profile="FB 260x16", spacing=500),
    "tees": deck(12, 2400, 5, 230, 1500, **TEE),
    "bulb flats": deck(12, 2400, 5, 200, 1750, (200, 100), profile="HP 280x12", spacing=700),
    "trapezoids, gap": deck(12, 2400, 5, 260, 1875, (200, 100), **TRAPEZOID),
    "trapezoids, lid": deck(12, 2400, 4, 300, 1500, (200, 100), **TRAPEZOID),
}


def worst_site(case, analyses, limit=NOMINAL_LIMIT):
    return worst_sites(decks.shell_job(case), limit, analyses)[0]


def errors_of_load(case, own, kept):
    """By how much the bricks leave the same set at a lower load, and how much the verdict allows for that."""
    analyses = new_analyses()
    site = worst_site(case, analyses, Limit(own["largest_set"]))
    sensitivity = analyses(site.problem, FINE).limit_load(site.allowed).sensitivity
    return (kept / own["permanent_set"] - 1) * sensitivity, theory(site.problem, sensitivity, 1.0).above


def field_against_deck(case):
    """The load that leaves b/100 in the field pinned and held, over that in the deck."""
    analyses, scenario = new_analyses(), case.scenarios[0]
    site = worst_site(case, analyses)
    patches = patches_of(case.deck, scenario, site.placements)
    alone = cut_out(case.deck, site.field).problem(patches, scenario.global_stress)
    first, second = (analyses(problem, FINE).limit_load(site.allowed).factor for problem in (alone, site.problem))
    return first / second


def row(name, case, deflection, kept):
    own = platecli.check(case, ["nonlinear"]).analyses[0].values
    needed, allowed = errors_of_load(case, own, kept)
    return (
        f"{name:32} deflection {deflection:6.2f} mm {own['deflection'] / deflection - 1:+6.1%}"
        f"  set {kept:6.2f} mm {own['permanent_set'] / kept - 1:+6.1%}  load {needed:+5.1%}, allowed {allowed:4.1%}"
    ) + (f"  field/deck {field_against_deck(case):.2f}" if name in DECKS else "")


if __name__ == "__main__":
    for name, case in (PLATES | DECKS).items():
        print(row(name, case, *solve(exported(case, 1.3 if name in DECKS else 1.6))[:2]), flush=True)
