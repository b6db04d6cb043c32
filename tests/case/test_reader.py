"""What people type is accepted; what cannot be meant is refused with its place and a remedy."""

import math
import tomllib

import jsonschema
import pytest
from helpers import PLATE_TEXT, ROOT, case_of, deck, errors_of, plate, pressure, together, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import platecli
from platecli.case import units
from platecli.case.locate import key_lines
from platecli.case.overrides import Typed
from platecli.case.schema import case_schema
from platecli.cli.options import overrides_of

WEB_CORE = {"type": "web-core", "core_height": 200, "thickness": 6, "bottom_thickness": 6, "spacing": 300}
WELDS = {"welds": {"top": "rigid", "bottom": 116}}


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("2.4 m", units.LENGTH, 2400),
        ("12,5 mm", units.LENGTH, 12.5),
        ("0,125m", units.LENGTH, 125),
        ("1 250 mm", units.LENGTH, 1250),
        ("1\u202f250,5 mm", units.LENGTH, 1250.5),
        ("1,250.5 mm", units.LENGTH, 1250.5),
        ("1.250,5 mm", units.LENGTH, 1250.5),
        ("1 1/2 in", units.LENGTH, 38.1),
        ('1½"', units.LENGTH, 38.1),
        ("12 t", units.FORCE, 117.6798),
        ("10 KN", units.FORCE, 10),
        ("1 kip", units.FORCE, 4.448222),
        ("50 ksi", units.STRESS, 344.7379),
        ("\u2212355 N/mm²", units.STRESS, -355),
        ("2 t/m2", units.PRESSURE, 19.6133),
        ("116 kN*m/(m*rad)", units.WELD, 116),
        ("116 kNcm/(cm rad)", units.WELD, 116),
        ("7.85 t/m^3", units.DENSITY, 7850),
        ("2e6", units.NUMBER, 2e6),
    ],
)
def test_quantities(text, dimension, value):
    assert units.parse_quantity(text, dimension) == approx(value)


@pytest.mark.parametrize(
    ("old", "new", "code", "key", "line", "says"),
    [
        ("12.4", "nan", "bad-value", "plate.thickness", 6, "finite"),
        ("12.4", "true", "bad-value", "plate.thickness", 6, "number"),
        ("12.4", "900", "out-of-range", "plate.thickness", 6, "bare number is in mm"),
        ("12.4", "12,4", "toml-syntax", "thickness", 6, "decimal point"),
        ("12.4", "12 mm", "toml-syntax", "thickness", 6, "quotes"),
        ("12.4", "9" * 400, "out-of-range", "plate.thickness", 6, "outside"),
        ("2400", '"1,250 mm"', "ambiguous", "plate.length", 7, "1250 or 1.250"),
        ("thickness", "thikness", "unknown-key", "plate.thikness", 6, 'did you mean "thickness"'),
        ("force = 100", "load = 100", "unknown-key", "loads[0].load", 12, 'did you mean "force"'),
        ("length = 2400", "span = 2400", "unknown-key", "plate.span", 7, 'did you mean "length"'),
        ("width = 475", "width = 475\nsurfacing = 70", "bad-value", "plate.surfacing", 9, "thickness, spread"),
        ("width = 475", "width = 475\ntrack = 70", "unknown-key", "plate.track", 9, "belongs in [[loads]]"),
        ("[[loads]]", "[[load]]", "unknown-key", "load", 10, 'did you mean "loads"'),
        ("[[loads]]", "[loads]", "bad-value", "loads", 10, "[[loads]]"),
        ("force = 100", "force = -5", "out-of-range", "loads[0].force", 12, "above zero"),
        ("force = 100", 'force = "2 t/m2"', "bad-unit", "loads[0].force", 12, "a pressure, not a force"),
        ("force = 100", 'force = "2 tons"', "bad-unit", "loads[0].force", 12, "not a known unit"),
        ("force = 100", "force = 100\nx = 9000", "off-deck", "loads[0].x", 13, "0 to 2400"),
        ("force = 100", "force = 100\ntrack = 900", "conflict", "loads[0].track", 13, "not a key of"),
        ("force = 100", "force = 100\ntyres = 2", "missing-key", "loads[0].gap", 10, "clear distance"),
        ("force = 100", "force = 100\ndynamic_factor = 0.9", "out-of-range", "loads[0].dynamic_factor", 13, "1 to"),
        ("force = 100", "force = 100\ngamma_m = 1", "unknown-key", "loads[0].gamma_m", 13, "[criteria]"),
        ('"wheel"', '"weel"', "unknown-name", "loads[0].type", 11, '"wheel"'),
        ('"wheel"', "“wheel”", "toml-syntax", "type", 11, "straight quotes"),
        ("475", '475\nedges = "free"', "no-support", "plate.edges", 9, "mechanism"),
        ("475", '475\nedges = { x0 = "pinned", x1 = "free", sides = "free" }', "no-support", "plate.edges", 9, "tip"),
        ("475", '475\nedges = "fixed"', "unknown-name", "plate.edges", 9, "clamped"),
        ("475", "475\ncorrosion = 13", "conflict", "plate.corrosion", 9, "leaves nothing"),
        ("yield_strength = 301", 'grade = "A36"', "ambiguous", "material.grade", 2, "ASTM"),
        ("youngs_modulus = 210000", "", "missing-key", "material.youngs_modulus", 1, "210000"),
        ("210000", '"21000 MPa"', "out-of-range", "material.youngs_modulus", 3, "yield strain"),
        ("[material]", "format = 2\n[material]", "bad-value", "format", 1, "upgrade"),
    ],
)
def test_refusals(old, new, code, key, line, says):
    (error,) = errors_of(PLATE_TEXT.replace(old, new))
    assert (error.code, error.key, error.line) == (code, key, line)
    assert says in error.message


@pytest.mark.parametrize(
    ("raw", "key", "says"),
    [
        (plate(), "loads", "no loads"),
        (plate(wheel(), pressure(5)), "loads[1]", "[[combinations]]"),
        (plate(wheel(x=500, y=300), wheel(x=900, y=300)), "loads[1]", '"wheel-1" = 1, "wheel-2" = 1'),
        (together(plate(wheel(x=500, y=300), wheel(x=550, y=300))), "combinations[0].factors", "overlap"),
        (together(plate(wheel())) | {"loads": [wheel(name="load0"), wheel()]}, "loads[1]", "in no combination"),
        (plate(wheel(name="a"), wheel(name="a")), "loads[1].name", "twice"),
        (plate(wheel(), tables={"criteria": {"permanent_set": "b/100"}}), "plate.in_plane", "severalfold"),
        (plate({"type": "vehicle", "model": "FL4"}), "loads[0].dynamic_factor", "1.4"),
        (
            plate({"type": "self-weight"}, material={"yield_strength": 200, "youngs_modulus": 7e4}),
            "loads[0].type",
            "density",
        ),
        (deck(wheel(y=100)), "loads[0].y", "plate.width"),
        (deck(wheel(), width=2000), "plate.width", "1800 or 2400"),
        (deck(wheel(), stiffeners={"profile": "HP200x43", "spacing": 600}), "stiffeners.profile", "H-pile"),
        (deck(wheel(), stiffeners={"profile": "HP 200x7", "spacing": 600}), "stiffeners.profile", "did you mean"),
        (deck(wheel(), stiffeners={"profile": "L 150x90x10", "spacing": "80 mm"}), "stiffeners.spacing", "touch"),
        (deck(wheel(), stiffeners=WEB_CORE, width=1200, tables={"welds": {"top": 1}}), "welds.bottom", "rigid"),
        (
            deck(wheel(), stiffeners=WEB_CORE, width=1200, tables={"welds": {"top": 1, "bottom": "1 kN*m/rad"}}),
            "welds.bottom",
            "moment",
        ),
        (
            deck(wheel(), stiffeners=WEB_CORE, width=1200, tables=WELDS | {"criteria": {"basis": "plastic"}}),
            "criteria.basis",
            "elastic",
        ),
        (together(deck(wheel()), limit_state="fatigue"), "combinations[0].limit_state", "[fatigue]"),
        (plate(wheel(), tables={"probes": [{"x": 0, "y": 601}]}), "probes[0].y", "off the deck"),
        (plate(*[wheel()] * 201), "loads", "limit of 200"),
    ],
)
def test_rules_between_values(raw, key, says):
    (error,) = errors_of(raw)
    assert error.key == key
    assert says in error.message


def test_all_errors_come_at_once():
    text = PLATE_TEXT.replace("force = 100", "force = -1") + PLATE_TEXT[PLATE_TEXT.index("[[loads]]") :] + "x = 9e4\n"
    errors = errors_of(text + "[criteria]\ngama_m = 1.1\n")
    assert [(error.key, error.line) for error in errors] == [
        ("loads[0].force", 12),
        ("loads[1].x", 22),
        ("criteria.gama_m", 24),
    ]
    assert [error.line for error in errors_of(PLATE_TEXT.replace("12.4", "12,4").replace("475", "475 mm"))] == [6, 8]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, newline):
    text = 'title\xa0= "Fähre – Deck 3"\n' + PLATE_TEXT
    (tmp_path / "a.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    case = platecli.load_case(tmp_path / "a.toml")
    assert (case.title, case.deck) == ("Fähre – Deck 3", case_of(PLATE_TEXT).deck)


@pytest.mark.parametrize(
    "content", [b"#" * 1_000_001, b"a = " + b"[" * 5000, b"a." * 50000 + b"a = 1"], ids=["bytes", "brackets", "dots"]
)
def test_size_limits(tmp_path, content):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(platecli.CaseError, match="too-large"):
        platecli.load_case(tmp_path / "a.toml")


@pytest.mark.parametrize("name", ["hp200X9", "HP 200 × 9", "HP200*9", "HP 200x9,0"])
def test_profile_spellings(name):
    assert case_of(deck(wheel(), stiffeners={"profile": name, "spacing": 600})).deck.ribs.name == "HP 200x9"


@pytest.mark.parametrize(
    ("grade", "thickness", "strength"), [("ah 36", 20, 355), ("S355", 16, 355), ("s355 J2", 17, 345)]
)
def test_grades(grade, thickness, strength):
    assert case_of(plate(wheel(), thickness=thickness, material={"grade": grade})).deck.material[0] == strength


def test_lm1_through_surfacing():
    case = case_of(deck({"type": "vehicle", "model": "lm 1"}, thickness=14, surfacing={"thickness": 50, "spread": 1}))
    (load,) = case.scenarios[0].loads
    (layout,) = load.layouts
    assert sorted((tyre.x, tyre.y) for tyre in layout.tyres) == [(-600, -1000), (-600, 1000), (600, -1000), (600, 1000)]
    assert {(tyre.length, tyre.force) for tyre in layout.tyres} == {(400 + 2 * 57, 150000)}
    assert (load.lane, case.criteria.use, case.criteria.basis) == ((0.009, 3000), "road-bridge", "elastic")


def test_self_weight():
    case = case_of(deck({"type": "self-weight"}, stiffeners={"profile": "FB 100x10", "spacing": 500}))
    assert case.scenarios[0].patches[0].pressure == approx(14 * 7850e-9 * 9.80665)


def test_a_weld_is_rigid_or_a_stiffness():
    assert case_of(deck(wheel(), stiffeners=WEB_CORE, width=1200, tables=WELDS)).deck.welds == (math.inf, 116000)


def test_overrides():
    sets = ["plate.thickness=14", "loads.truck.force=2 t", "material.grade=AH36", "plate.edges.sides=clamped"]
    case = case_of(plate(wheel(name="truck"), edges="pinned"), overrides_of(sets))
    assert (case.deck.thickness, case.deck.material.yield_strength, case.deck.edges.y1) == (14, 355, "clamped")
    assert case.inputs["loads"][0]["tyres"][0]["force"] == approx(19.6133)
    with pytest.raises(platecli.CaseError, match=r'did you mean "loads\.truck\.force"'):
        case_of(plate(wheel(name="truck")), {"loads.truk.force": 1})


def test_a_list_in_place_of_a_shorthand_is_refused():
    errors = errors_of(plate(wheel(), tables={"criteria": {"permanent_set": [1, 2]}}))
    assert [(each.code, each.key) for each in errors] == [("bad-value", "criteria.permanent_set")]


@given(st.data())
def test_any_override_is_applied_or_refused(data):
    tables = tomllib.loads((ROOT / "cases" / "road-deck.toml").read_text(encoding="utf-8"))
    names = st.sampled_from(["loads", "LM1", "0", "x", "y", "plate", "edges", "spans", "factors", "type", "meta"])
    texts = st.sampled_from(["12", "[1, 2]", "[]", "{}", "pinned", "2026-01-01", "nan", "[" * 999]) | st.text(
        max_size=9
    )
    overrides = data.draw(st.dictionaries(st.lists(names, max_size=3).map(".".join), texts.map(Typed), max_size=3))
    try:
        assert len(case_of(tables, overrides).overrides) == len(overrides)
    except platecli.CaseError as error:
        assert all(each.message for each in error.errors)


def test_lines_of_nested_keys():
    text = 'a = """\n[x]\n"""\n[[b]]\n[[b]] # [c]\nd = [\n {e = 1.5},\n {"e" = 2, f.g = 3},\n]\n[b.h]\ni = 1'
    lines = key_lines(text)
    assert [lines[key] for key in ("b[1].d[0].e", "b[1].d[1].f.g", "b[1].h.i")] == [7, 8, 11]
    assert "x" not in lines


@pytest.mark.parametrize("path", sorted((ROOT / "cases").glob("*.toml")), ids=lambda path: path.stem)
def test_cases_fit_the_schema(path):
    raw = tomllib.loads(path.read_text(encoding="utf-8"))
    validator = jsonschema.Draft202012Validator(case_schema())
    assert validator.is_valid(raw)
    assert not validator.is_valid(raw | {"plate": raw["plate"] | {"thikness": 1}})


SAMPLES = [path.read_text(encoding="utf-8") for path in sorted((ROOT / "cases").glob("*.toml"))]
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.dates()
junk = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
)


def assert_read_or_refused(raw):
    try:
        assert case_of(raw).scenarios
    except platecli.CaseError as error:
        assert error.errors
        assert all(each.message for each in error.errors)


@settings(max_examples=300)
@given(st.sampled_from(SAMPLES), st.data())
def test_any_value_anywhere_is_read_or_refused(text, data):
    raw = node = tomllib.loads(text)
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or data.draw(st.integers(0, 4)) == 0:
            break
        node = node[key]
    value = data.draw(junk.filter(lambda each: "None" not in repr(each)) | st.none())
    if value is None:
        del node[key]
    else:
        node[key] = value
    assert_read_or_refused(raw)


@settings(max_examples=300)
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.integers(0, 30), st.text("[]{}\"'=.,#\n \\x1e-", max_size=4))
def test_any_damaged_text_is_read_or_refused(text, where, cut, pasted):
    start = int(where * len(text))
    assert_read_or_refused(text[:start] + pasted + text[start + cut :])


def test_a_later_override_may_replace_the_table_of_an_earlier_one():
    first, second = ({"dx": 0, "dy": 0, "force": force, "print_length": 200, "print_width": 100} for force in (50, 70))
    raw = plate({"type": "vehicle", "wheels": [first, first | {"dx": 1000}]})
    case = case_of(raw, {"loads.0.wheels.1.tyres": 1, "loads.0.wheels": [second]})
    assert [tyre.force for tyre in case.scenarios[0].loads[0].layouts[0].tyres] == [70000]
