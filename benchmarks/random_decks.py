"""Seeded random cases of every kind, as the tables of a case file, for the studies and the property tests."""

import copy

import platecli
from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.job import Accuracy, Job
from platecli.core.names import CheckId, Method

RIBS = [
    {"profile": "HP 200x9"},
    {"profile": "HP 280x12"},
    {"profile": "FB 160x14"},
    {"profile": "L 200x90x10"},
    {"profile": "T 250x120x8x12"},
    {"type": "trapezoid", "height": 250, "thickness": 7, "top_width": 280, "bottom_width": 150},
]
EDGES = [
    "pinned",
    "pinned",
    "clamped",
    {"ends": "pinned", "sides": "clamped"},
    {"ends": "pinned", "y0": "free", "y1": "clamped"},
    {"ends": "free", "sides": "pinned"},
]


def case_of(raw):
    return build_case(Source("case.toml", "", copy.deepcopy(raw)), {})


def shell_job(case):
    """For a study that calls the shell model itself, under the case's first scenario."""
    return Job(case, case.scenarios[0], Method.NONLINEAR, frozenset(), dict.fromkeys(CheckId, Accuracy.FINEST))


def checks_by(result, check):
    """For each method, its most used check of this id."""
    rated = sorted(
        (one for one in result.checks if one.id == check and one.utilisation), key=lambda one: one.utilisation
    )
    return {str(one.method): one for one in rated}


def utilisation(raw, method, check):
    """By one method; 0 if the case is refused or the loads miss all that the check covers."""
    try:
        checks = checks_by(platecli.check(case_of(raw), [method]), check)
    except platecli.CaseError:
        return 0.0
    return checks[method].utilisation if method in checks else 0.0


def wheel(force, length, width, **keys):
    return {"type": "wheel", "force": force, "print_length": length, "print_width": width, "direction": "along"} | keys


def vehicle(draw, force):
    """A wheel, a twin, an axle or a tandem that may stand anywhere, with this force on each wheel."""
    load = wheel(force, draw.randrange(150, 400, 10), draw.randrange(120, 320, 10))
    load["direction"] = draw.choice(["along", "across", "any"])
    kind = draw.choice(["wheel", "twin", "axle", "tandem"])
    if kind == "twin":
        return load | {"tyres": 2, "gap": draw.randrange(30, 120, 10), "print_width": load["print_width"] * 0.7}
    if kind != "wheel":
        load |= {"type": kind, "axle_force": 2 * load.pop("force"), "track": draw.randrange(500, 1800, 50)}
    return load | ({"axle_spacing": draw.randrange(500, 1400, 50)} if kind == "tandem" else {})


def together(raw, *loads, **keys):
    """The structure under these loads at once."""
    named = [load | {"name": f"load{index}"} for index, load in enumerate(loads)]
    combination = {"name": "all", "factors": {load["name"]: 1 for load in named}} | keys
    return raw | {"loads": named, "combinations": [combination]}


def plate(draw, edges=EDGES):
    sizes = {"thickness": draw.randrange(8, 21), "length": draw.randrange(700, 2400, 50)}
    return {
        "material": {"grade": "S355"},
        "plate": sizes | {"width": draw.randrange(450, 1000, 50), "edges": draw.choice(edges)},
    }


def stiffened(draw):
    spacing = draw.randrange(500, 750, 25)
    span = draw.randrange(1800, 3200, 100)
    spans = draw.choice([{"length": span}, {"length": span, "edges": {"ends": "continuous"}}, {"spans": [span, 2000]}])
    girders = {"girders": {"rigid": True}} if spans != {"length": span} else {}
    return girders | {
        "material": {"grade": "AH36"},
        "plate": spans | {"thickness": draw.randrange(8, 17), "width": draw.randrange(3, 6) * spacing},
        "stiffeners": draw.choice(RIBS) | {"spacing": spacing},
    }


def on_girders(draw):
    """Two spans, on trapezoids as often as on open stiffeners. Half of the girders have a pillar."""
    raw = stiffened(draw)
    spacing = raw["stiffeners"]["spacing"]
    plate = {
        "thickness": raw["plate"]["thickness"],
        "spans": [2400, 2000],
        "width": 5 * spacing,
        "edges": {"ends": "pinned"},
    }
    ribs = draw.choice([raw["stiffeners"], RIBS[-1] | {"spacing": spacing}])
    girders = {"profile": "T 500x150x10x15", "supports": draw.choice([[], [2.7 * spacing]])}
    return raw | {"plate": plate, "stiffeners": ribs, "girders": girders}


def whole_deck(draw, ribs=RIBS):
    """Between bulkheads on pillars, on two main girders with overhangs, or on four lugs."""
    spacing = draw.randrange(550, 750, 50)
    count, span, bays = draw.randrange(3, 6), draw.randrange(2000, 3000, 200), draw.randrange(10, 15)
    length, width = count * span, bays * spacing
    plate = {"thickness": draw.randrange(10, 17), "spans": [span] * count, "width": width}
    raw = {
        "material": {"grade": "S355"},
        "stiffeners": draw.choice(ribs) | {"spacing": spacing},
        "girders": {"profile": draw.choice(["T 550x180x9x14", "T 700x250x12x20"])},
    }
    main = {"profile": draw.choice(["T 700x300x12x20", "T 1000x400x14x30"])}
    match draw.choice(["pillars", "overhangs", "lugs"]):
        case "pillars":
            y = draw.randrange(4, bays - 3) * spacing
            pillar = {"x": draw.randrange(1, count) * span, "y": y, "profile": "CHS 219.1x10", "height": 4000}
            frame = {"longitudinal_girders": [main | {"y": y}], "pillars": [pillar]}
            return raw | frame | {"plate": plate | {"edges": "pinned"}}
        case "overhangs":
            frame = {"longitudinal_girders": [main | {"y": [2.5 * spacing, width - 2.5 * spacing]}]}
            return raw | frame | {"plate": plate | {"edges": {"ends": "pinned", "sides": "free"}}}
    frame = {"longitudinal_girders": [main | {"y": [0, width]}], "pillars": [{"x": [0, length], "y": [0, width]}]}
    return raw | frame | {"plate": plate | {"edges": "free"}, "end_girders": raw["girders"]}


def with_openings(draw, raw):
    """The deck with cut-outs round its closed ribs, or with slots round its open ones."""
    if raw["stiffeners"].get("type") == "trapezoid":
        clearance = draw.randrange(15, 45, 5)
        opening = {"cutout": {"height": clearance + draw.randrange(5, 90), "clearance": clearance}}
    else:
        opening = {"slot": draw.randrange(200, 340, 20), "connection": {"length": 120, "sides": draw.choice([1, 2])}}
    return raw | {"girders": raw["girders"] | opening}


def web_core(draw):
    spacing = draw.randrange(200, 300, 25)
    sizes = {"thickness": 6, "core_height": draw.randrange(200, 280, 20), "bottom_thickness": 6, "spacing": spacing}
    return {
        "material": {"grade": "S355"},
        "plate": {"thickness": 14, "length": draw.randrange(3000, 4200, 200), "width": 10 * spacing},
        "stiffeners": {"type": "web-core"} | sizes,
        "welds": {"top": "rigid", "bottom": "rigid"},
    }


def slab(draw):
    moment = {"x": 30, "y": draw.randrange(15, 45), "x_hogging": 30, "y_hogging": draw.randrange(15, 45)}
    sizes = {"length": draw.randrange(1500, 3000, 100), "width": draw.randrange(1200, 2400, 100)}
    return {"plate": sizes | {"plastic_moment": moment, "edges": draw.choice(EDGES)}}


def fixed_at(raw, positions):
    """The case with its vehicles at these positions. One that has none is left out."""
    places = {
        at.load: {"x": f"{at.x:.6f} mm", "y": f"{at.y:.6f} mm", "direction": at.direction, "reversed": at.reversed}
        for at in positions
    }
    loads = [
        load | places.get(load["name"], {}) for load in raw["loads"] if load["name"] in places or "pressure" in load
    ]
    combination = raw["combinations"][0] | {"factors": {load["name"]: 1 for load in loads}}
    return raw | {"loads": loads, "combinations": [combination]}
