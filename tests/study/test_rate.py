"""`rate`: the most of one load that passes; with a fleet, on each zone."""

import csv
import json

import pytest
from helpers import ROOT, case_of, command, deck, plate, pressure, run, task, together, wheel
from openpyxl import load_workbook
from pytest import approx

import platecli
from platecli.study.batch import run_task
from platecli.study.fleet import fleet_tasks
from platecli.study.tasks import Task

CASES = ROOT / "cases"
AXLE = {"type": "axle", "axle_force": 80, "track": 1500, "print_width": 250, "print_length": 178}
YARD = {"rules": [{"name": "yard", "thickness": "1.5 * sqrt(P)"}]}
BARS = {"profile": "FB 180x14", "spacing": 300}


def rating(raw, load=None):
    return platecli.rate(case_of(raw), load).rating


def with_first_load(raw, **keys):
    return raw | {"loads": [raw["loads"][0] | keys, *raw["loads"][1:]]}


@pytest.mark.parametrize(
    ("raw", "key", "governing"),
    [
        (deck(wheel(20)), "force", "plate.collapse"),
        (deck(wheel(900, dynamic_factor=1.3)), "force", "plate.collapse"),
        (together(deck(wheel(20), pressure(20)), global_stress={"x": 30}), "force", "plate.collapse"),
        (deck(AXLE, stiffeners={"profile": "HP 280x12", "spacing": 600}), "axle_force", "plate.collapse"),
        (deck(wheel(20), tables=YARD), "force", "rule.thickness"),
        (plate(wheel(5, x=1200, y=300), tables={"criteria": {"basis": "elastic"}}), "force", "plate.stress"),
    ],
)
def test_the_rating_passes_and_one_per_cent_more_does_not(raw, key, governing):
    own = rating(raw)
    assert (own.governing, own.factor) == (governing, approx(own.force / raw["loads"][0][key]))
    assert run(with_first_load(raw, **{key: own.force})).verdict == "pass"
    assert run(with_first_load(raw, **{key: 1.01 * own.force})).verdict != "pass"


def test_a_rule_is_met_by_hand():
    assert 0.99 * (12 / 1.5) ** 2 <= rating(deck(wheel(20), tables=YARD)).force <= (12 / 1.5) ** 2


def test_a_pressure_and_a_model_are_rated_too():
    spread = rating(deck(pressure(10)))
    assert spread.pressure == approx(10 * spread.factor)
    forklift = rating(deck({"type": "vehicle", "model": "FL4", "dynamic_factor": 1.4}))
    assert forklift.force == approx(90 * forklift.factor)


@pytest.mark.parametrize(
    "raw",
    [
        together(deck(wheel(20), pressure(2000))),
        deck(wheel(20, name="load0"), wheel(900, name="heavy")),
        together(deck(wheel(20), tables={"criteria": {"min_thickness": 20}})),
    ],
)
def test_a_deck_that_fails_without_the_load_says_so(raw):
    own = rating(raw, "load0")
    assert (own.factor, own.force, own.remark[:32]) == (0, 0, "the deck fails without this load")


def test_several_wheeled_loads_need_a_name():
    with pytest.raises(platecli.CaseError, match="--load: a, b"):
        rating(deck(wheel(name="a"), wheel(name="b")))


def test_the_trends_of_zhangs_design_charts():
    """Chapter 7, model HP600: the load grows with each side of the print, and as t^2 (figures 7.17 to 7.20)."""
    ribs = {"profile": "HP 280x12", "spacing": 600}

    def force(length, width, thickness=12):
        return rating(deck(wheel(50, length, width), stiffeners=ribs, thickness=thickness)).force

    by_width = [force(300, width) for width in (150, 300, 450, 600)]
    by_length = [force(length, 300) for length in (150, 300, 450, 600)]
    assert (by_width, by_length) == (sorted(by_width), sorted(by_length))
    assert force(300, 300, 16) / force(300, 300, 8) == approx(4, rel=0.02)


def test_the_command_exits_by_the_load_as_given(tmp_path):
    path = task(tmp_path, deck(wheel())).file
    light, heavy = (command("rate", path, "-f", "json", "--set", f"force={force}") for force in (50, 200))
    forces = [json.loads(done.stdout)["cases"][0]["rating"]["force"] for done in (light, heavy)]
    assert (light.returncode, heavy.returncode, forces[0]) == (0, 1, approx(forces[1], rel=0.01))


def test_single_and_twin_tyres_in_one_table_and_chart(tmp_path):
    vary = ["--vary", "trailer.print_length=150,300", "--vary", "trailer.tyres=1,2"]
    files = ["--chart", "chart.svg", "--save", "out.csv"]
    done = command("rate", CASES / "trailer-deck.toml", "--load", "trailer", *vary, *files, cwd=tmp_path)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
    single, twin, longer, _ = (float(row["rating [kN]"]) for row in rows)
    assert (done.returncode, single < min(twin, longer), f"{twin:g}" in done.stdout) == (0, True, True)
    assert "permissible static load on each axle, kN" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_a_fleet_on_its_zones_in_every_format(tmp_path):
    sheets = ["--table", CASES / "zones.csv", "--fleet", CASES / "fleet.csv", "--load", "forklift"]
    files = ["--save", "m.csv", "--save", "m.xlsx", "--save", "m.json", "--report", "m.html"]
    done = command("rate", CASES / "trailer-deck.toml", *sheets, *files, cwd=tmp_path)
    cases = json.loads((tmp_path / "m.json").read_text())["cases"]
    rows = {row["vehicle"]: row for row in csv.DictReader((tmp_path / "m.csv").read_text().splitlines())}
    in_book = {row[0]: row[1:4] for row in load_workbook(tmp_path / "m.xlsx")["Matrix"].values}
    assert (done.returncode, len(cases), len(rows)) == (1, 24, 6)
    for case in cases:
        row = rows[case["vehicle"]]
        assert row[f"{case['name']}: allowed"] == {"pass": "yes", "fail": "no"}[case["verdict"]]
        assert float(row[f"{case['name']}: rating [kN]"]) == case["rating"]["force"]
        assert (case["rating"]["factor"] >= 1) == (case["verdict"] == "pass")
    assert in_book[cases[0]["vehicle"]] == ("yes", cases[0]["utilisation"], "plate.collapse under sea")
    assert "Roll trailer" in done.stdout and 'class="matrix"' in (tmp_path / "m.html").read_text(encoding="utf-8")


def fleet(tmp_path, text, load="trailer"):
    (tmp_path / "fleet.csv").write_text(text)
    base = Task(str(CASES / "trailer-deck.toml"), {}, ("yield-line",), load=load)
    return [run_task(one).result for one in fleet_tasks([base], None, str(tmp_path / "fleet.csv"))]


def test_a_row_changes_the_load_or_with_a_type_replaces_it(tmp_path):
    changed, whole = fleet(
        tmp_path, "name,type,axle_force,force,print_length,print_width\na,,60,,,\nb,wheel,,30,100,90"
    )
    assert [tyre["force"] for tyre in changed.inputs["loads"][1]["tyres"]] == [15] * 8
    assert [(tyre["force"], tyre["size_y"]) for tyre in whole.inputs["loads"][1]["tyres"]] == [(30, 90)]
    assert [warning.key for warning in changed.warnings] == [
        f"loads.trailer.print_{side}" for side in ("length", "width")
    ]
    assert whole.warnings == ()


def test_a_bad_vehicle_spoils_only_itself(tmp_path):
    good, bad = fleet(tmp_path, "vehicle,axle_force\na,60\nb,-5")
    assert (good.errors, bad.vehicle, bad.errors[0].line) == ((), "b", 3)
    assert "row 3, column B" in bad.errors[0].message


def test_an_error_that_no_cell_causes_names_the_zone_and_the_vehicle(tmp_path):
    (tmp_path / "zones.csv").write_text("plate.thickness\n1 mm")
    (tmp_path / "fleet.csv").write_text("axle_force\n60")
    base = Task(str(CASES / "trailer-deck.toml"), {"plate.corrosion": 1}, load="trailer")
    (task,) = fleet_tasks([base], str(tmp_path / "zones.csv"), str(tmp_path / "fleet.csv"))
    message = run_task(task).result.errors[0].message
    assert ("zones.csv" in message, "fleet.csv" in message) == (True, True)
