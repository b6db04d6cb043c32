"""The hunt for wrong verdicts on random decks: `python benchmarks/bounds_study.py [DECKS [FIRST_SEED]]`.

Each property gives, for one seed, the share by which it is broken, or 0. The tests run the first few seeds of each.
"""

import timing

import random
import sys
from itertools import combinations

import random_decks as decks
from random_decks import case_of, checks_by

import platecli
from platecli.checks import allowances
from platecli.core.results import worst_verdict

ELASTIC = {"basis": "elastic", "deflection": "b/100"}
SET = {"permanent_set": "b/100"}
# The structure, its criteria, the force on a wheel in kN, and the methods that overlap there.
KINDS = {
    "plate, collapse": (decks.plate, {}, 60, ["yield-line", "limit-analysis"]),
    "plate, elastic": (decks.plate, ELASTIC, 20, ["navier", "finite-strip", "gbt", "nonlinear"]),
    "plate, set": (decks.plate, SET, 100, ["membrane", "nonlinear"]),
    "stiffened, deflection": (decks.stiffened, {"deflection": "b/80"}, 30, ["beam", "finite-strip", "nonlinear"]),
    "stiffened, set": (decks.stiffened, SET, 100, ["membrane", "nonlinear"]),
    "web-core": (decks.web_core, ELASTIC, 120, ["homogenised", "frame", "finite-strip"]),
}
QUICK_KINDS = {
    "plate": (lambda draw: decks.plate(draw, ["pinned", "clamped"]), {}, ["yield-line"]),
    "elastic plate": (lambda draw: decks.plate(draw, ["pinned"]), ELASTIC, ["navier"]),
    "stiffened": (decks.stiffened, {}, ["yield-line", "beam"]),
    "elastic stiffened": (decks.stiffened, ELASTIC, ["finite-strip"]),
    "web-core": (decks.web_core, ELASTIC, ["finite-strip"]),
}


def fixed_vehicle(draw, raw, force):
    """With its first tyre well on the first checked span, and often at the centre of a field."""
    plate = raw["plate"]
    length = plate.get("length") or plate["spans"][0]
    spacing = raw.get("stiffeners", {}).get("spacing", plate["width"])
    central = draw.random() < 0.5
    x = length * (0.5 if central else draw.uniform(0.2, 0.8))
    y = spacing * (draw.randrange(round(plate["width"] / spacing)) + (0.5 if central else draw.uniform(0.2, 0.8)))
    load = decks.wheel(
        force * draw.uniform(0.5, 1.5), draw.randrange(150, 400, 10), draw.randrange(150, 400, 10), x=x, y=y
    )
    return load | ({"tyres": 2, "gap": 50, "print_width": load["print_width"] / 2} if draw.random() < 0.3 else {})


def bounds_overlap(kind, seed):
    """No method's upper bound lies below another's lower one, so no quick method passes what a more exact one fails.

    The pinned load of a central print is a design criterion, so its lower bound is no bound on collapse.
    """
    structure, criteria, force, methods = KINDS[kind]
    draw = random.Random(f"{kind} {seed}")
    raw = structure(draw) | {"criteria": criteria}
    if "stiffeners" not in raw and criteria:
        raw["plate"]["in_plane"] = draw.choice(["held", "free"])
    load = fixed_vehicle(draw, raw, force * (raw["plate"]["thickness"] / 12) ** 2)
    if kind == "web-core":
        load = decks.wheel(force, 400, 400, x=raw["plate"]["length"] / 2, y=raw["plate"]["width"] / 2)
    stress = {"global_stress": {"x": draw.choice([-30, 60])}} if criteria is ELASTIC and draw.random() < 0.3 else {}
    result = platecli.check(case_of(decks.together(raw, load, **stress)), methods)
    broken = 0.0
    for check in {check.id for check in result.checks} - {"buckling"}:
        for first, second in combinations(checks_by(result, check).values(), 2):
            for low, high in ((first, second), (second, first)):
                criterion = low.method == "yield-line" and raw["plate"].get("edges") == "pinned"
                if low.bounds[0] and high.bounds[1] and not criterion:
                    broken = max(broken, low.bounds[0] / high.bounds[1] - 1)
    return broken


def _change(raw, methods, before, after):
    first, second = (platecli.check(case_of(decks.together(raw, *loads)), methods) for loads in (before, after))
    checks = {(check.id, str(check.method)) for check in first.checks if check.utilisation and check.verdict != "info"}
    return max(
        abs(checks_by(second, check)[method].utilisation / checks_by(first, check)[method].utilisation - 1)
        for check, method in checks
    )


def _quick_case(kind, seed):
    structure, criteria, methods = QUICK_KINDS[kind]
    draw = random.Random(f"{kind} {seed}")
    raw = structure(draw) | {"criteria": criteria}
    return draw, raw, methods, fixed_vehicle(draw, raw, 30)


def distant_load(kind, seed):
    """The change of any utilisation, when a wheel of a thousandth of the force joins it in a corner or anywhere."""
    draw, raw, methods, load = _quick_case(kind, seed)
    place = {"x": "30 mm", "y": "30 mm"} if draw.random() < 0.5 or "finite-strip" in methods else {}
    light = decks.wheel(f"{load['force']:.6f} N", 150, 150, **place)
    try:
        return _change(raw, methods, [load], [load, light])
    except platecli.CaseError:  # the corner is taken
        return 0.0


def split_wheel(kind, seed):
    """The change of any utilisation, when a print is given as two halves that touch."""
    _, raw, methods, load = _quick_case(kind, seed)
    whole = {key: value for key, value in load.items() if key not in ("tyres", "gap")}
    return _change(raw, methods, [whole], [whole | {"tyres": 2, "gap": 0, "print_width": whole["print_width"] / 2}])


EVERY_METHOD = KINDS | {
    "stiffened, collapse": (decks.stiffened, {}, 100, ["yield-line", "beam", "limit-analysis", "nonlinear"]),
    "slab": (decks.slab, {}, 100, ["limit-analysis"]),
}


def _just_failing(kind, seed):
    """A structure and a fixed wheel, which by the quickest estimate is 2 to 25 % too heavy for it."""
    structure, criteria, force, methods = EVERY_METHOD[kind]
    draw = random.Random(f"{kind} {seed}")
    raw = structure(draw) | {"criteria": criteria}
    if "stiffeners" not in raw and criteria:
        raw["plate"]["in_plane"] = draw.choice(["held", "free"])
    load = fixed_vehicle(draw, raw, force)
    used = platecli.check(case_of(decks.together(raw, load))).utilisation
    return draw, raw, methods, load | {"force": load["force"] * draw.uniform(1.02, 1.25) / used}


def _verdicts(raw, loads, methods=()):
    result = platecli.check(case_of(decks.together(raw, *loads)), methods)
    by_check = {check.id: [] for check in result.checks if check.verdict != "info"}
    for check in (check for check in result.checks if check.verdict != "info"):
        by_check[check.id].append(check.verdict)
    return {check: worst_verdict(verdicts) for check, verdicts in by_check.items()}


def added_load(kind, seed):
    """The number of checks that fail under a wheel, and pass once a lighter one may roll on a line beside it."""
    draw, raw, _, load = _just_failing(kind, seed)
    width = raw["plate"]["width"]
    line = width * draw.uniform(0.05, 0.2) if load["y"] > width / 2 else width * draw.uniform(0.8, 0.95)
    lighter = decks.wheel(load["force"] * draw.uniform(0.1, 0.4), 200, 120, y=f"{line:.0f} mm")
    alone, both = _verdicts(raw, [load]), _verdicts(raw, [load, lighter])
    return sum(verdict == "fail" and both[check] == "pass" for check, verdict in alone.items())


def named_method(kind, seed):
    """The number of checks that do not pass by default, and pass when a method is named: alone, or beside `auto`."""
    _, raw, methods, load = _just_failing(kind, seed)
    by_default = _verdicts(raw, [load])
    named = [_verdicts(raw, [load], chosen) for chosen in (*([method] for method in methods), ["auto", *methods])]
    return sum(found[check] == "pass" for found in named for check, verdict in by_default.items() if verdict != "pass")


MESH = 2 * allowances.STRIP_MESH.clear  # a smaller print gives another mesh, and each result may be off by its aim
PROPERTIES = [(bounds_overlap, KINDS, 0.0), (distant_load, QUICK_KINDS, MESH), (split_wheel, QUICK_KINDS, MESH)]
PROPERTIES += [(added_load, EVERY_METHOD, 0), (named_method, EVERY_METHOD, 0)]

if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 20
    first = int(sys.argv[2]) if sys.argv[2:] else 0
    for holds, kinds, allowed in PROPERTIES:
        for kind in kinds:
            broken, seed = max((holds(kind, seed), seed) for seed in range(first, first + count))
            timing.report(f"{holds.__name__}: {kind}", broken, at_most=allowed, note=f"{count} decks, the worst {seed}")
