"""Gauged decks, their renewal thickness, other names, a margin in sizing, and the changes between two runs."""

import csv
import json
from xml.etree import ElementTree

import openpyxl
import pytest
import tomli_w
from helpers import case_of, check_of, command, deck, errors_of, plate, pressure, run, together, wheel
from pytest import approx

import platecli
from platecli.case.source import Source
from platecli.core.results import envelope
from platecli.study.batch import run_task
from platecli.study.pool import Workers
from platecli.study.size.search import size
from platecli.study.tasks import Task

TEE = {"profile": "T 200x100x10x20", "spacing": 600}


def task_of(raw, **keys):
    return Task("case.toml", {}, source=Source("case.toml", "", raw), **keys)


@pytest.mark.parametrize(
    ("wastage", "left"), [({"gauged": 11.4}, 11.4), ({"gauged": 12.4}, 12), ({"corrosion": "20 %"}, 9.6)]
)
def test_a_wasted_plate_is_as_strong_as_what_is_left(wastage, left):
    wasted, thinner = (
        check_of(run(deck(wheel(), **keys)), "plate.collapse") for keys in (wastage, {"thickness": left})
    )
    assert wasted.capacity == approx(thinner.capacity)


@pytest.mark.parametrize(("wastage", "walls"), [({"corrosion": "10 %"}, (9, 18)), ({"gauged": 8.5}, (8.5, 18.5))])
def test_a_member_loses_a_share_of_each_wall_or_as_much_as_its_web(wastage, walls):
    case = case_of(deck(wheel(), stiffeners=TEE | wastage))
    assert (case.deck.ribs.thickness, case.deck.ribs.flange_thickness) == approx(walls)
    assert case.rules.as_built.ribs.flange_thickness == 20


def test_a_zone_without_a_reading_is_not_taken_as_new(tmp_path):
    (tmp_path / "deck.toml").write_text(tomli_w.dumps(deck(wheel(10))))
    (tmp_path / "zones.csv").write_text(
        "zone,plate.gauged,plate.corrosion,spacing\nread,11,,600\nunread,,,600\nnew,,0,600\n"
    )
    cases = json.loads(command("run", "deck.toml", "--table", "zones.csv", "-f", "json", cwd=tmp_path).stdout)["cases"]
    assert {case["name"]: case["verdict"] for case in cases} == {"read": "pass", "unread": "error", "new": "pass"}


def test_a_least_thickness_holds_for_a_remnant():
    keys = {"width": 1800, "tables": {"criteria": {"min_thickness": 10}}}
    assert check_of(run(deck(wheel(10), corrosion=4.5, **keys)), "plate.thickness").verdict == "pass"
    for remnant in ({"gauged": 7.5}, {"strakes": [{"y": [0, 600], "thickness": 14, "gauged": 7.5}]}):
        check = check_of(run(deck(wheel(10), **remnant, **keys)), "plate.thickness")
        assert (check.verdict, check.capacity) == ("fail", 7.5)


@pytest.mark.parametrize(
    ("keys", "words"), [({"gauged": 114}, "far more than the nominal"), ({"gauged": 11, "corrosion": 1}, "keep one")]
)
def test_a_gauging_that_cannot_be_meant(keys, words):
    (error,) = errors_of(deck(wheel(), **keys))
    assert error.key == "plate.gauged"
    assert words in error.message


def test_the_renewal_thickness_is_the_least_that_passes():
    """Zhang's load grows with the square of the thickness."""
    result = run_task(task_of(deck(wheel(40), gauged=8), is_rated=True)).result
    least = result.renewal.thickness
    assert least == approx(8 * result.utilisation**0.5, abs=0.15)
    assert [run(deck(wheel(40), gauged=round(t, 1))).verdict == "pass" for t in (least - 0.1, least)] == [False, True]
    assert run_task(task_of(deck(wheel(400), gauged=8), is_rated=True)).result.renewal.thickness is None


def test_a_rating_keeps_the_print_as_given():
    inflated = {"type": "wheel", "force": 5, "print_width": 200, "tyre_pressure": 250, "direction": "along"}
    ratings = (platecli.rate(case_of(deck(load))).rating.force for load in (inflated, wheel(5, 100, 200)))
    assert next(ratings) == approx(next(ratings))


def test_a_plate_that_fails_by_collapse_says_what_dent_it_would_keep():
    capacity = check_of(run(deck(wheel())), "plate.collapse").capacity
    codes = [[one.code for one in run(deck(wheel(factor * capacity))).warnings] for factor in (0.9, 1.14, 4)]
    assert ["small-dent" in found for found in codes] == [False, True, False]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("WT6x20", [25.4 * inches for inches in (5.97, 0.295, 8.01, 0.515)]),
        ("C 10 X 20", [25.4 * inches for inches in (10, 0.379, 2.74, 0.436)]),
        ("L 120x12", [120, 12, 120, 12]),
        ("PL 150x12", [150, 12, 0, 0]),
    ],
)
def test_shapes_by_name(name, sizes):
    """The American sizes are those of the AISC Shapes Database."""
    rib = case_of(deck(wheel(), stiffeners={"profile": name, "spacing": 600})).deck.ribs
    assert [rib.height, rib.thickness, rib.flange_width, rib.flange_thickness] == approx(sizes)


def test_an_unknown_shape_says_how_to_give_its_sizes():
    for name in ("WT6x21", "UPN 200"):
        assert "its sizes" in errors_of(deck(wheel(), stiffeners={"profile": name, "spacing": 600}))[0].message


def test_pounds_are_grouped_with_a_comma():
    assert case_of(plate(wheel("16,000 lb"))).inputs["loads"][0]["tyres"][0]["force"] == approx(71.17, abs=0.01)


def test_an_alloy_buckles_by_the_curve_of_its_class():
    def buckling(grade):
        raw = together(deck(wheel("0.1 kN"), thickness=8, material={"grade": grade}), global_stress={"x": -20})
        return next(one for one in run(raw).checks if one.id == "buckling" and "alone" in one.location).utilisation

    x = 600 / 8 / (250 / 125) ** 0.5
    assert buckling("6082-T6") == approx(20 / 125 / (29 / x - 198 / x**2), rel=0.01)
    assert buckling("5083-O") == approx(20 / 125 / (25 / x - 150 / x**2), rel=0.01)


def test_every_row_can_be_redone_from_two_of_its_figures():
    raw = deck(wheel(40), pressure(5), width=1800, tables={"criteria": {"basis": "elastic"}})
    checks = [one for one in run(together(raw, global_stress={"x": [-80, 60]})).checks if one.utilisation]
    assert any(check.ratio for check in checks)
    for check in checks:
        load, limit = [term.value for term in check.ratio] or (check.demand, check.capacity)
        assert load / limit == approx(check.utilisation, rel=1e-3)
    assert len({check.id for check in envelope(checks)}) == len(envelope(checks)) < len(checks) / 2


def test_sizing_leaves_the_margin_that_is_asked_for():
    full, spare = (size(task_of(deck(wheel(50))), [], Workers(1), target).best for target in (1.0, 0.8))
    assert 0.7 < spare.utilisation <= 0.8 < full.utilisation
    assert (
        size(task_of(deck(wheel(50))), [("plate.thickness", str(full.design.thickness))], Workers(1), 0.8).verdict
        == "fail"
    )


def test_diff_lists_what_changed_in_every_format(tmp_path):
    axle = {"type": "axle", "track": 1800, "print_length": 250, "print_width": 250, "name": "=axle"}
    for name, force in (("old", 100), ("heavier", 110), ("failing", 300)):
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(deck(axle | {"axle_force": force})))
    assert command("run", "old.toml", "-o", "old.json", cwd=tmp_path).returncode == 0
    saved = [
        word for suffix in ("json", "csv", "xlsx", "xml", "md", "html") for word in ("--save", f"changes.{suffix}")
    ]
    shown = command("diff", "old.json", "heavier.toml", *saved, cwd=tmp_path)
    assert shown.returncode == 0
    changes = {change["id"]: change for change in json.loads((tmp_path / "changes.json").read_text())["changes"]}
    assert (changes["loads.=axle.axle_force"]["before"], changes["loads.=axle.axle_force"]["after"]) == (100, 110)
    assert changes["plate.collapse"]["after"] / changes["plate.collapse"]["before"] == approx(1.1)
    rows = list(csv.DictReader((tmp_path / "changes.csv").read_text().splitlines()))
    assert len(rows) == len(changes) == openpyxl.load_workbook(tmp_path / "changes.xlsx").active.max_row - 1
    assert {row["load"] for row in rows} == {"", "'=axle"}
    assert ElementTree.parse(tmp_path / "changes.xml").getroot().get("failures") == "0"
    texts = shown.stdout, *((tmp_path / f"changes.{suffix}").read_text() for suffix in ("md", "html"))
    assert all("plate.collapse" in text for text in texts)
    worse = command("diff", "old.toml", "failing.toml", "-f", "github", cwd=tmp_path)
    assert (worse.returncode, worse.stdout[:8]) == (1, "::error ")
    unsound = command("diff", "changes.json", "old.json", cwd=tmp_path)
    assert unsound.returncode == 2
    assert "not a result" in unsound.stderr
