"""A value that cannot be meant as it is read is refused, by whichever way it comes in."""

import re
import tomllib

import pytest
import tomli_w
from helpers import PLATE_TEXT, ROOT, case_of, deck, errors_of, plate, pressure, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import platecli
from platecli.case.bare import bare_text
from platecli.case.overrides import Typed
from platecli.case.ranges import axis_of
from platecli.core.errors import CaseError
from platecli.study import starters

MOMENT = {"x": 60, "y": 60, "x_hogging": 60, "y_hogging": 60}
PRINT = {"print_length": 200, "print_width": 300}
DECK = {
    "material": {"yield_strength": 355, "youngs_modulus": 210000, "hardening_modulus": 2100, "density": 7850},
    "plate": {
        "thickness": 12,
        "corrosion": 1,
        "spans": [2400, 2400],
        "width": 3600,
        "surfacing": {"thickness": 60, "spread": 1, "modulus": 2000},
    },
    "stiffeners": {"type": "tee", "height": 240, "thickness": 10, "flange_width": 90, "flange_thickness": 14}
    | {"spacing": 600},
    "girders": {"type": "flat", "height": 600, "thickness": 20, "slot": 260, "supports": [1800]},
    "loads": [
        {"name": "wheel", "type": "wheel", "force": 80, **PRINT, "x": 1200, "y": 1050, "direction": "along"},
        {"name": "lorry", "type": "tandem", "axle_force": 200, "track": 1800, "axle_spacing": 1300, "print_width": 250}
        | {"tyre_pressure": 800, "tyres": 2, "gap": 200, "tracks": {"step": 100, "shares": [25, 50, 25]}},
        {"name": "cargo", "type": "pressure", "pressure": 30, "x": [400, 2000], "y": [600, 3000]},
    ],
    "combinations": [
        {"name": "sea", "factors": {"wheel": 1, "cargo": 1}, "global_stress": {"x": -80}},
        {"name": "traffic", "factors": {"lorry": 1}, "limit_state": "fatigue", "passages": 2e6},
    ],
    "fatigue": {"gamma_m": 1, "details": [{"location": "stiffener-foot", "category": 71}]},
    "probes": [{"x": 1200, "y": 1800}],
}
SLAB = {
    "plate": {
        "length": 6000,
        "width": 4000,
        "plastic_moment": MOMENT,
        "zones": [{"x": [0, 3000], "y": [0, 2000], "plastic_moment": MOMENT}],
        "columns": [{"x": 3000, "y": 2000, "size": 400}],
    },
    "loads": [pressure(10)],
}
# The key, what is typed, and the other reading that the error must name.
SLIPS = [
    ("material.yield_strength", "51", "51 ksi"),
    ("material.yield_strength", "51.000 psi", "51000 psi"),
    ("material.youngs_modulus", "29000", "29000 ksi"),
    ("material.youngs_modulus", "210", "210 GPa"),
    ("material.youngs_modulus", "210.000", "210000"),
    ("material.hardening_modulus", "2.1", "2.1 GPa"),
    ("material.density", "490", "490 lb/ft3"),
    ("material.density", "7.850 kg/m3", "7850 kg/m3"),
    ("plate.thickness", "0.625", "0.625 inches"),
    ("plate.thickness", "1.2", "1.2 cm"),
    ("plate.thickness", "0.012", "0.012 m"),
    ("plate.thickness", '11/4"', "1 1/4"),
    ("plate.thickness", "14/16", "14 and 16"),
    ("plate.thickness", "7/8 mm", "7 and 8"),
    ("plate.corrosion", "0.08", "0.08 inches"),
    ("plate.corrosion", "0.002", "0.002 m"),
    ("plate.spans", "[240, 240]", "240 cm"),
    ("plate.spans", "[2400, 96]", "96 inches"),
    ("plate.spans", '["2.400 mm", 2400]', "2400 mm"),
    ("plate.width", "12", "12 feet"),
    ("plate.surfacing.thickness", "3", "3 inches"),
    ("plate.surfacing.modulus", "2", "2 GPa"),
    ("stiffeners.spacing", "60", "60 cm"),
    ("stiffeners.height", "24", "24 cm"),
    ("stiffeners.flange_width", "6", "6 inches"),
    ("stiffeners.flange_thickness", "0.5", "0.5 inches"),
    ("girders.height", "60", "60 cm"),
    ("girders.slot", "26", "26 cm"),
    ("girders.supports", "[1.8]", "1.8 m"),
    ("girders.supports", "[180]", "180 cm"),
    ("wheel.force", "16.000 kg", "16000 kg"),
    ("wheel.force", "80.000 N", "80000 N"),
    ("wheel.force", "1.200", "1200"),
    ("wheel.force", "16000", "16000 kg"),
    ("wheel.force", "0.08", "0.08 MN"),
    ("wheel.print_width", "12", "12 inches"),
    ("wheel.print_length", "0.2", "0.2 m"),
    ("wheel.x", "1.2", "1.2 m"),
    ("wheel.x", "1", "1 m"),
    ("wheel.x", "1.200", "1200"),
    ("wheel.y", "4", "4 feet"),
    ("wheel.y", "[0, 3.6]", "3.6 m"),
    ("lorry.y", "[20, 120]", "120 inches"),
    ("lorry.axle_force", "20.000 lbf", "20000 lbf"),
    ("lorry.track", "180", "180 cm"),
    ("lorry.axle_spacing", "4", "4 feet"),
    ("lorry.tyre_pressure", "120", "120 psi"),
    ("lorry.tyre_pressure", "8", "8 bar"),
    ("lorry.tyre_pressure", "0.8", "0.8 MPa"),
    ("lorry.gap", "4", "4 inches"),
    ("lorry.tracks.step", "10", "10 cm"),
    ("cargo.pressure", "0.03", "0.03 MPa"),
    ("cargo.pressure", "2.500 kg/m2", "2500 kg/m2"),
    ("cargo.x", "[0.4, 2]", "2 m"),
    ("sea.global_stress.x", "-12.000 psi", "-12000 psi"),
    ("sea.global_stress.x", "[-0.08, 0.1]", "-0.08 GPa"),
    ("traffic.passages", "500.000", "500000"),
    ("traffic.passages", "2", "2 million"),
    ("fatigue.details.0.category", "16", "16 ksi"),
    ("fatigue.details.0.x", "3.4", "3.4 m"),
    ("fatigue.details.0.y", "47", "47 inches"),
    ("probes.0.y", "1.8", "1.8 m"),
    ("probes.0.z", "0.24", "0.24 m"),
    ("criteria.deflection", "500", "L/500"),
    ("criteria.deflection", "1/500", "L/500"),
    ("criteria.deflection", "0.002", "L/500"),
    ("criteria.deflection", "L/2.000", "2000"),
    ("criteria.permanent_set", "100", "b/100"),
    ("criteria.permanent_set.service", "50", "b/50"),
    ("criteria.stiffener_set", "1000", "L/1000"),
    ("criteria.stiffener_set", "1.000", "L/1000"),
    ("criteria.stiffener_stress", "36", "36 ksi"),
    ("criteria.min_thickness", "0.5", "0.5 inches"),
    ("sea.criteria.deflection", "300", "L/300"),
    ("sea.criteria.permanent_set", "100", "b/100"),
]
SLAB_SLIPS = [
    ("plate.plastic_moment.x", "60000", "60000 N*m/m"),
    ("plate.zones.0.x", "[0, 3]", "3 m"),
    ("plate.columns.0.y", "2", "2 m"),
    ("plate.columns.0.size", "40", "40 cm"),
]


def refusals(raw, overrides):
    with pytest.raises(CaseError) as caught:
        case_of(raw, overrides)
    return caught.value.errors


@pytest.mark.parametrize(
    ("raw", "key", "typed", "meant"),
    [*((DECK, *slip) for slip in SLIPS), *((SLAB, *slip) for slip in SLAB_SLIPS)],
    ids=lambda value: "" if isinstance(value, dict) else value,
)
def test_a_slip_is_refused_with_its_other_reading(raw, key, typed, meant):
    error = next(error for error in refusals(raw, {key: Typed(typed)}) if error.code == "ambiguous")
    assert meant in error.message
    assert key.rpartition(".")[2] in error.key


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("wheel", {"type": "wheel", "name": "wheel", "force": 80, **PRINT, "x": 48, "y": 42, "direction": "along"}),
        ("wheel", {"type": "wheel", "name": "wheel", "force": 80, **PRINT, "x": 120, "y": 105}),
        ("wheel", {"type": "wheel", "name": "wheel", "force": 80, "print_length": 20, "print_width": 30}),
        ("cargo", pressure(30, name="cargo", x=[40, 200], y=[60, 300])),
        ("probes", [{"x": 48, "y": 72}]),
    ],
)
def test_inches_and_centimetres_show_when_both_values_agree(key, value):
    errors = refusals(DECK, {key if key == "probes" else f"loads.{key}": value})
    assert [error.code for error in errors if " cm " in error.message] == ["ambiguous"] * 2


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("plate.spans", '["2.400 m", "2.400 m"]'),
        ("plate.spans", "[2400, 300]"),
        ("plate.thickness", "12.500"),
        ("plate.thickness", "1.125 in"),
        ("plate.thickness", "1 1/4"),
        ("plate.corrosion", "0.1 mm"),
        ("wheel.force", "16 kg"),
        ("wheel.force", "16.000 t"),
        ("wheel.force", "98.066"),
        ("wheel.force", "1.2340"),
        ("wheel.x", "0"),
        ("wheel.x", "100"),
        ("wheel.x", "1.2 mm"),
        ("wheel.x", "1.200 m"),
        ("lorry.tyre_pressure", "240 kPa"),
        ("cargo.pressure", "1.750 kN/m2"),
        ("cargo.pressure", "0.001"),
        ("cargo.y", "[0, 300]"),
        ("traffic.passages", "2.000.000"),
        ("traffic.passages", "2 million"),
        ("traffic.passages", "2 passages"),
        ("sea.factors.wheel", "1.350"),
        ("sea.factors.wheel", "4/3"),
        ("criteria.deflection", "20"),
        ("criteria.deflection", "500 mm"),
        ("criteria.permanent_set", "2.500"),
        ("criteria.permanent_set", "1/4"),
    ],
)
def test_a_sound_value_is_read_and_survives_as_bare_text(key, typed):
    case = case_of(DECK, {key: Typed(typed)})
    again = case_of(bare_text(case.tables))
    assert (again.deck.spans, again.criteria) == (approx(case.deck.spans), case.criteria)
    assert again.scenarios[0].loads[0].x == approx(case.scenarios[0].loads[0].x)


@pytest.mark.parametrize(("value", "meant"), [(0.8, "0.8 MPa"), (8, "8 bar")])
def test_a_patch_the_size_of_a_print_needs_a_tyres_pressure(value, meant):
    assert meant in errors_of(plate(pressure(value, x=[1100, 1300], y=[150, 450])))[0].message


@pytest.mark.parametrize(("x", "y"), [(-25, 25), (90, 75), (190, 125), (-70, 200), (1200, 2)])
def test_a_position_that_a_search_reported_reads_back(x, y):
    tandem = {"type": "tandem", "axle_force": 80, "track": 1200, "axle_spacing": 1200, **PRINT, "direction": "along"}
    raw = deck(tandem | {"x": x, "y": y}, width=3600, edges={"ends": "continuous"})
    assert case_of(raw).scenarios[0].loads[0].y == (y, y)


def test_the_error_has_its_line_and_stands_beside_the_others():
    text = PLATE_TEXT.replace("force = 100", "force = 1.200").replace("2400", "96").replace('"along"', '"up"')
    assert [(error.code, error.key, error.line) for error in errors_of(text)] == [
        ("ambiguous", "plate.length", 7),
        ("ambiguous", "loads[0].force", 12),
        ("unknown-name", "loads[0].direction", 15),
    ]


def test_the_python_overrides_are_held_to_the_same(tmp_path):
    (tmp_path / "case.toml").write_text(PLATE_TEXT)
    with pytest.raises(CaseError, match="96 inches"):
        platecli.load_case(tmp_path / "case.toml", {"plate.length": 96})
    assert (
        platecli.load_case(tmp_path / "case.toml", {"force": 1.234}).scenarios[0].loads[0].layouts[0].tyres[0].force
        == 1234
    )


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("wheel.force", "10.000:20.000:5.000 kg"),
        ("wheel.force", "10.000;16.000 kg"),
        ("wheel.force", "12,500 kg"),
        ("stiffeners.spacing", "20:30:2"),
        ("criteria.deflection", "300,500"),
        ("criteria.permanent_set", "50:150:50"),
    ],
)
def test_a_range_of_slips_is_refused_before_any_run(key, text):
    with pytest.raises(CaseError, match="ambiguous"):
        axis_of(key, text, DECK)


@pytest.mark.parametrize(
    ("key", "text"), [("plate.corrosion", "0:1:0.1"), ("wheel.x", "0:600:2.5"), ("wheel.force", "1:2:0.125")]
)
def test_the_ends_of_a_range_settle_its_steps(key, text):
    values = axis_of(key, text, DECK).values
    assert [case_of(DECK, {key: value}).overrides.popitem()[1] for value in values[:12]] == list(values[:12])


def with_rule(formula):
    return deck(wheel(100), tables={"rules": [{"name": "yard", "thickness": formula}]})


@pytest.mark.parametrize(
    ("formula", "size"),
    [
        ("sqrt(P)  # net, 1,5\n+ 2.5  # wear", 12.5),
        ("# the yard's\nsqrt(P)", 10),
        ("min(1.8 * sqrt(P),25,30.5)", 18),
        ("max(6,2 * sqrt(P))", 20),
        ("max(1, 8, 12)", 12),
        ("1.025 * sqrt(P)", 10.25),
    ],
)
def test_a_formula_is_read_whole(formula, size):
    assert case_of(with_rule(formula)).rules.own[0].size == approx(size)


@pytest.mark.parametrize("formula", ["min(1,8 * sqrt(P), 25)", "max(6, sqrt(P) + 1,5)", "P * l / 1.000"])
def test_a_mark_in_a_formula_is_not_guessed(formula):
    assert [(error.code, error.key) for error in errors_of(with_rule(formula))] == [("ambiguous", "rules[0].thickness")]


@given(st.integers(1000, 60_000), st.sampled_from(".,' "), st.sampled_from(["kg", "N", "lbf"]))
def test_a_force_with_a_thousands_mark_is_read_right_or_refused(number, mark, unit):
    plain = case_of(plate(wheel(f"{number} {unit}"))).scenarios
    try:
        assert case_of(plate(wheel(f"{number:,} {unit}".replace(",", mark)))).scenarios == plain
    except CaseError as error:
        assert (error.errors[0].code, mark in ".,") == ("ambiguous", True)


@given(st.integers(600, 4800), st.sampled_from([10, 25.4, 304.8, 1000]))
def test_a_span_in_another_bare_unit_is_never_read(span, size):
    assert errors_of(deck(wheel(), length=round(span / size, 2)))[0].code == "ambiguous"


@settings(max_examples=100)
@given(st.sampled_from(sorted({key for key, _, _ in SLIPS})), st.floats(1e-3, 1e5), st.integers(0, 4))
def test_every_remedy_ends_the_doubt(key, number, decimals):
    """The number may also be read, or be refused for another cause; but it never brings a fault."""
    try:
        case_of(DECK, {key: Typed(f"{number:.{decimals}f}")})
    except CaseError as failure:
        doubts = [error for error in failure.errors if error.code == "ambiguous"]
        for remedy in (text for error in doubts for text in re.findall('"(.*?)"', error.message.rpartition(";")[2])):
            try:
                case_of(DECK, {key: Typed(remedy)})
            except CaseError as again:
                assert [error for error in again.errors if error.code == "ambiguous"] == []


@given(st.floats(0.5, 3000), st.floats(0.001, 2400), st.floats(0.01, 600))
def test_bare_text_keeps_the_unit_where_it_is_needed(force, x, limit):
    raw = plate(wheel(f"{force:.3f}0 kN", x=f"{x:.4f} mm"), tables={"criteria": {"deflection": f"{limit:.2f} mm"}})
    first, again = case_of(raw), case_of(bare_text(tomllib.loads(tomli_w.dumps(raw))))
    assert (again.scenarios, again.criteria) == (first.scenarios, first.criteria)


@pytest.mark.parametrize(
    "path",
    [*sorted(starters.FOLDER.glob("*.toml")), *sorted((ROOT / "cases").glob("*.toml"))],
    ids=lambda path: path.stem,
)
def test_every_example_survives_as_the_bare_text_that_size_writes(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    case = platecli.load_case(path)
    again = case_of(bare_text(case.tables))
    assert again.deck.thickness == pytest.approx(case.deck.thickness)
    assert [scenario.name for scenario in again.scenarios] == [scenario.name for scenario in case.scenarios]
