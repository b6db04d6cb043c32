"""`size` and `sweep`."""

import csv
import io
import json
import math
import tomllib
from itertools import product

import pytest
import tomli_w
from helpers import PLATE_TEXT, ROOT, case_of, command, deck, plate, pressure, run, sized, together, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import platecli
from platecli.case.bare import bare_text
from platecli.case.ranges import axis_of
from platecli.report.as_json import plain
from platecli.study.size import trial

CASES = ROOT / "cases"


def saved(tmp_path, raw):
    (tmp_path / "case.toml").write_text(tomli_w.dumps(raw))
    return tmp_path / "case.toml"


def test_a_square_plate_under_pressure_by_hand(tmp_path):
    """24 M0 = q b^2 needs 10.1 mm net; with 1 mm of corrosion the next stock size is 11.5."""
    found = sized(saved(tmp_path, plate(pressure(400), length=600, corrosion=1)))
    assert math.sqrt(4 * 0.4 * 600**2 / 24 / 235) == approx(10.1, abs=0.01)
    assert (found.best.design.thickness, found.best.design.mass) == (11.5, approx(11.5 * 7.85))


def test_mass_is_as_built(tmp_path):
    ribs = {"profile": "FB 150x12", "spacing": 600, "corrosion": 2}
    assert run(deck(wheel(), stiffeners=ribs, corrosion=1)).mass == approx(7.85 * (12 + 150 * 12 / 600))


@settings(max_examples=5)
@given(st.floats(30, 300), st.floats(1500, 4000), st.sampled_from(["A", "S355"]))
@pytest.mark.slow
def test_no_lighter_design_passes(tmp_path, force, length, grade):
    raw = together(deck(wheel(force, 200, 300), {"type": "self-weight"}, length=length, material={"grade": grade}))
    raw["analysis"] = {"methods": ["yield-line", "beam"]}
    options = {
        "plate.thickness": [8, 10, 12, 14, 16, 17, 20],
        "stiffeners.profile": ["HP 120x6", "HP 180x8", "HP 260x10"],
        "stiffeners.spacing": [400, 700],
    }
    every = (platecli.check(case_of(raw, dict(zip(options, each, strict=True)))) for each in product(*options.values()))
    lightest = min((each.mass for each in every if each.verdict == "pass"), default=None)
    found = sized(saved(tmp_path, raw), *((key, ",".join(map(str, values))) for key, values in options.items()))
    assert (found.best and found.best.design.mass) == approx(lightest)


def test_the_design_is_written_in_bare_numbers_and_passes(tmp_path):
    done = command(
        "size", CASES / "trailer-deck.toml", "--spacing", "0.6,0.7 m", "-o", "new.toml", "-f", "json", cwd=tmp_path
    )
    again = json.loads(command("run", "new.toml", "-f", "json", cwd=tmp_path).stdout)["cases"][0]
    proof, written = json.loads(done.stdout)["cases"][0], tomllib.loads((tmp_path / "new.toml").read_text())
    assert (done.returncode, again["verdict"], again["input_hash"]) == (0, "pass", proof["input_hash"])
    assert (written["plate"]["length"], written["loads"][1]["axle_force"]) == (2800, 98.0665)
    assert command("size", "new.toml", "-o", "new.toml", "--force", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_bare_numbers_mean_the_same(path, monkeypatch):
    monkeypatch.chdir(CASES)
    text = path.read_text(encoding="utf-8")
    assert plain(case_of(bare_text(tomllib.loads(text))).inputs) == plain(case_of(text).inputs)


def test_shorthands_and_limits_become_bare():
    raw = plate(wheel(x="1 m", y=["10 cm", 400]), edges="clamped", in_plane="held")
    bare = tomllib.loads(bare_text(raw | {"criteria": {"permanent_set": "1 cm", "deflection": "L/500"}}))
    assert bare["criteria"] == {"permanent_set": 10, "deflection": "L/500"}
    assert (bare["plate"]["edges"], bare["loads"][0]["x"], bare["loads"][0]["y"]) == ("clamped", 1000, [100, 400])


def test_when_nothing_passes_it_says_so_and_writes_nothing(tmp_path):
    done = command("size", CASES / "trailer-deck.toml", "--set", "profile=HP 100x6", "-o", "new.toml", cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "nothing passes" in done.stdout
    assert "was not run" not in done.stdout


def test_what_cannot_be_checked_is_never_the_answer(tmp_path):
    found = sized(saved(tmp_path, together(plate(wheel()), limit_state="service")))
    assert (found.best, found.exit_code) == (None, 2)


def test_an_interrupted_search_keeps_its_best_and_never_exits_0(monkeypatch):
    def check_until_a_pass(case):
        if passed:
            raise KeyboardInterrupt
        result = until_decided(case)
        passed.extend([result] * (result.verdict == "pass"))
        return result

    until_decided, passed = trial._until_decided, []
    monkeypatch.setattr(trial, "_until_decided", check_until_a_pass)
    found = sized(CASES / "trailer-deck.toml")
    assert (found.best.design.thickness, found.exit_code) == (14, 2)
    assert "incomplete" in found.case_text


def test_spacings_that_do_not_fit_the_width_are_named(tmp_path):
    found = sized(saved(tmp_path, deck(wheel(), width=2400)), ("stiffeners.spacing", "600,700"))
    assert "stiffeners.spacing = 700" in found.notes[0]


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("plate.thickness", "10:10.3:0.1", (10, 10.1, 10.2, 10.3)),
        ("plate.thickness", "12,5;14", ("12,5", 14)),
        ("force", "8:16:4 t", ("8 t", "12 t", "16 t")),
        ("force", "8, 12 t", ("8 t", "12 t")),
        ("Material Grade", "AH32,AH36", ("AH32", "AH36")),
        ("loads.x", "[0, 500];1200", ([0, 500], 1200)),
    ],
)
def test_ranges(key, text, values):
    assert axis_of(key, text, tomllib.loads(PLATE_TEXT)).values == values


@pytest.mark.parametrize("text", ["10:16", "16:10:1", "10:16:0", "1:2:1e-9", "8 t,12", "-1,2", "nan", ",", "1 mm"])
def test_a_bad_range_is_refused_before_any_run(text):
    with pytest.raises(platecli.CaseError):
        axis_of("force", text, tomllib.loads(PLATE_TEXT))


def test_a_sweep_by_hand_with_its_chart(tmp_path):
    saved(tmp_path, plate(pressure(400), length=600))
    varied = ("--vary", "plate.thickness=10,12", "--vary", "pressure=0.2:0.4:0.2 MPa")
    done = command("sweep", "case.toml", *varied, "--save", "out.csv", "--chart", "chart.svg", cwd=tmp_path)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))
    found = [
        [float(row[key]) for key in ("plate.thickness", "loads.pressure.pressure [MPa]", "utilisation")] for row in rows
    ]
    assert found == [[t, q, approx(q * 600**2 / (6 * 235 * t**2))] for t in (10, 12) for q in (0.2, 0.4)]
    assert (done.returncode, done.stdout.count("FAIL")) == (1, 2)
    assert "plate.thickness, mm" in (tmp_path / "chart.svg").read_text()


def test_a_design_that_buckles_is_dropped_before_its_set_is_computed(tmp_path):
    limit = {"criteria": {"permanent_set": "b/100"}}
    raw = together(deck(wheel(10), tables=limit), global_stress={"x": -170})
    (tried,) = (each for each in sized(saved(tmp_path, raw), ("plate.thickness", "7")).trials)
    assert tried.result.governing.id == "buckling"
    quick = trial._until_decided(case_of(raw, {"plate.thickness": 7}))
    assert quick.utilisation == approx(tried.result.governing.utilisation)
    assert {check.method for check in quick.checks if check.utilisation} == {"finite-strip"}


def test_size_in_us_units():
    arguments = "size", CASES / "trailer-deck.toml", "--thickness", "10:20:1"
    millimetres = json.loads(command(*arguments, "--format", "json").stdout)["size"]["lightest"]["design"]
    shown = command(*arguments, "--units", "us").stdout
    assert f"lightest: plate.thickness = {millimetres['plate.thickness'] / 25.4:.4g} in" in shown
    assert "kg/m2" not in shown
