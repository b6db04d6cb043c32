"""Nothing is silent: every key changes the result, or gets a warning."""

import copy

import pytest
from helpers import RIBS, case_of, deck, plate, pressure, run, together, wheel

import platecli
from platecli.case.schema import case_schema

CORE = {"type": "web-core", "spacing": 300, "thickness": 6, "core_height": 200, "bottom_thickness": 6}
MOMENT = {"x": 10, "y": 10, "x_hogging": 10, "y_hogging": 10}
FATIGUE = {"cycles": 1e6, "gamma_m": 1, "only_listed": True, "details": [{"location": "web-top", "category": 71}]}
ELASTIC = {"criteria": {"basis": "elastic"}}
FIXED = wheel(20, x=1200, y=300)
SHIP = together(deck(wheel(20)))
NO_SET = SHIP | {"criteria": {"stiffener_set": "none"}}
TRAPEZOID = RIBS[4] | {"spacing": 600}
GIRDERS = {"girders": {"profile": "T 500x150x10x15", "supports": [300, 1500]}}
OVERHUNG = deck(FIXED, length=None, spans=[2400] * 2, width=1800, edges={"sides": "free"}, tables=GIRDERS)
ROAD = together(deck(wheel(20, x=900, y=600), width=1200, tables={"fatigue": FATIGUE}), limit_state="fatigue")
SLAB = {"plate": {"length": 1000, "width": 1000, "plastic_moment": MOMENT}, "loads": [pressure(10)]}
STRIP = deck(
    pressure(5), stiffeners=CORE, width=900, edges={"ends": "free"}, tables={"welds": {"top": 100, "bottom": 100}}
)

AT_SEA = together(plate(pressure(5)), acceleration="CSS")
AT_SEA["ship"] = {"length": "120 m", "breadth": "20 m", "speed": 15, "gm": "1.5 m", "x": "84 m", "level": "deck low"}
OF_DNV = {"depth": "12 m", "draught": "6 m", "block_coefficient": 0.6, "bilge_keel": False}

IDLE = [
    (SHIP, "material.hardening_modulus", 2000),
    (SHIP, "stiffeners.material", {"grade": "A", "hardening_modulus": 2000}),
    (SHIP, "welds.top", 50),
    (ROAD, "welds.throat", 4),
    (plate(FIXED), "material.tensile_strength", 490),
    (SHIP, "girders.rigid", True),
    (plate(pressure(5)), "loads.pattern", False),
    (ROAD, "fatigue.details.size_effect", False),
    (NO_SET, "loads.motion", "standing"),
    (plate(FIXED), "criteria.stiffener_set", "L/500"),
    (plate(FIXED), "criteria.stiffener_stress", 150),
    (plate(FIXED), "criteria.field_edges", "clamped"),
    (plate(pressure(5)), "rules", [{"name": "yard", "thickness": "8"}]),
    (SHIP, "criteria.detailing", False),
    (SHIP, "analysis.frame_spring", 250),
    (STRIP, "analysis.frame_spring", 250),
    (plate(FIXED), "plate.in_plane", "held"),
    (plate(FIXED, tables=ELASTIC), "plate.in_plane", "free"),
    (plate(pressure(5)), "plate.surfacing", {"thickness": 50, "spread": 1}),
    (SLAB, "probes", [{"x": 500, "y": 500}]),
    (SLAB, "criteria.use", "road-bridge"),
    (deck(FIXED, width=1200, edges={"x0": "clamped", "x1": "free"}), "probes", [{"x": 500, "y": 500}]),
    (deck(FIXED, width=1200, stiffeners=TRAPEZOID), "stiffeners.diaphragms", True),
    (OVERHUNG, "girders.ends", "clamped"),
    (
        OVERHUNG | {"plate": OVERHUNG["plate"] | {"edges": "pinned"}, "girders": {"profile": "FB 400x20"}},
        "girders.bearing",
        200,
    ),
    (ROAD, "loads.x", 1000),
    (ROAD | {"loads": [wheel(20, name="load0")]}, "loads.repeat", {"along": 500}),
    (plate(FIXED), "loads.repeat", {"along": 500}),
    (SHIP, "loads.cg_height", 1500),
    (SHIP, "loads.tyre", "pneumatic"),
    (SHIP, "lanes", [{"name": "slow", "y": 900}]),
    (SHIP, "ship", {"length": "120 m", "breadth": "20 m", "x": "60 m"}),
    *((AT_SEA, f"ship.{key}", value) for key, value in OF_DNV.items()),
    (SHIP, "loads.tracks", {"step": 100, "shares": [50, 50]}),
    (SHIP, "plate.surfacing", {"thickness": 50, "spread": 1, "modulus": 2000}),
    (
        NO_SET,
        "combinations",
        [*SHIP["combinations"], {"name": "idle", "factors": {"load0": 1}, "limit_state": "service"}],
    ),
]
# Every other key changes a size, a material, a load or a criterion that each method reads, or is refused.
SELF_EVIDENT = [
    "gauged",
    "acceleration",
    "across",
    "along",
    "alpha",
    "axles",
    "breadth",
    "carriageway",
    "gm",
    "growth",
    "joint_distance",
    "lane",
    "level",
    "past",
    "speed",
    "table",
    "format",
    "title",
    "meta",
    "material",
    "plate",
    "stiffeners",
    "welds",
    "loads",
    "criteria",
    "fatigue",
    "analysis",
    "grade",
    "yield_strength",
    "welded_yield_strength",
    "only_listed",
    "youngs_modulus",
    "poisson",
    "density",
    "thickness",
    "length",
    "spans",
    "width",
    "edges",
    "ends",
    "sides",
    "x0",
    "x1",
    "y0",
    "y1",
    "corrosion",
    "spread",
    "plastic_moment",
    "zones",
    "columns",
    "y",
    "z",
    "x_hogging",
    "y_hogging",
    "size",
    "spacing",
    "profile",
    "type",
    "height",
    "flange_width",
    "flange_thickness",
    "top_width",
    "bottom_width",
    "lip",
    "core_height",
    "bottom_thickness",
    "bottom",
    "name",
    "dynamic_factor",
    "force",
    "axle_force",
    "track",
    "axle_spacing",
    "print_length",
    "print_width",
    "tyres",
    "gap",
    "model",
    "wheels",
    "dx",
    "dy",
    "pressure",
    "direction",
    "reversed",
    "factors",
    "limit_state",
    "global_stress",
    "shear",
    "basis",
    "permanent_set",
    "service",
    "ultimate",
    "deflection",
    "gamma_m",
    "cycles",
    "details",
    "location",
    "category",
    "methods",
    "min_thickness",
    "tyre_pressure",
    "duty",
    "strength_deck",
    "weather_deck",
    "modulus",
    "girders",
    "supports",
    "slot",
    "cutout",
    "clearance",
    "connection",
    "mix",
    "step",
    "shares",
    "passages",
    "throat",
    "curve",
    "years",
    "damage_so_far",
    "strakes",
    "end_girders",
    "longitudinal_girders",
    "pillars",
    "every",
    "tip_height",
    "web_stiffeners",
    "brackets",
    "local",
    "girder",
    "total",
]


def with_key(raw, key, value):
    raw = copy.deepcopy(raw)
    *tables, last = key.split(".")
    table = raw
    for name in tables:
        table = table[name][0] if name in ("loads", "details", "pillars") else table.setdefault(name, {})
    table[last] = value
    return raw


def idle_keys(raw):
    return [warning.key for warning in run(raw).warnings if warning.code == "no-effect"]


@pytest.mark.parametrize(("raw", "key", "value"), IDLE, ids=[key for _, key, _ in IDLE])
def test_a_key_without_effect_is_warned_of(raw, key, value):
    assert any(idle.replace("[0]", "").startswith(key) for idle in idle_keys(with_key(raw, key, value)))


def test_a_key_that_is_read_is_not():
    raw = plate(FIXED, in_plane="held", material={"grade": "A", "hardening_modulus": 2000})
    assert idle_keys(raw | {"criteria": {"permanent_set": 6}}) == idle_keys(STRIP) == idle_keys(SHIP) == []


def test_the_warning_has_its_line(tmp_path):
    text = '[material]\ngrade = "A"\n[plate]\nthickness = 12\nlength = 900\nwidth = 600\nin_plane = "held"\n'
    result = platecli.check(case_of(text + '[[loads]]\ntype = "pressure"\npressure = 1\n'))
    assert [(warning.key, warning.line) for warning in result.warnings] == [("plate.in_plane", 7)]


def test_a_new_key_must_be_audited():
    schema = case_schema()
    keys = {key for table in (schema, *schema["$defs"].values()) for key in table.get("properties", {})}
    assert keys - set(SELF_EVIDENT) - {key.split(".")[-1] for _, key, _ in IDLE} == set()
