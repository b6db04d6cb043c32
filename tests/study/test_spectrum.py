"""A fleet whose rows give passages is one traffic."""

import pytest
from helpers import check_of, deck, run, task, wheel
from pytest import approx

from platecli.study.batch import run_task
from platecli.study.fleet import fleet_tasks

FLEET = "vehicle,force,passages\nlight,20,9e6\nheavy,45,1e6\n"


def traffic(*vehicles, thickness=16):
    """A deck under wheels of these forces and passages."""
    loads = [wheel(force, 200, 200, y=1050, name=f"w{index}") for index, (force, _) in enumerate(vehicles)]
    combinations = [
        {"name": f"c{index}", "limit_state": "fatigue", "factors": {f"w{index}": 1}, "passages": passages}
        for index, (_, passages) in enumerate(vehicles)
    ]
    fatigue = {"gamma_m": 1, "details": [{"location": "stiffener-foot", "category": 71}]}
    tables = {"combinations": combinations, "fatigue": fatigue, "criteria": {"basis": "elastic"}}
    ribs = {"profile": "FB 200x15", "spacing": 350}
    return deck(*loads, stiffeners=ribs, thickness=thickness, length=2200, width=2100, tables=tables)


def results(tmp_path, fleet, zones=None):
    (tmp_path / "fleet.csv").write_text(fleet)
    (tmp_path / "zones.csv").write_text(zones or "")
    base = task(tmp_path, traffic((25, 2e7)))
    tasks = fleet_tasks([base], zones and str(tmp_path / "zones.csv"), str(tmp_path / "fleet.csv"))
    return [run_task(pair).result for pair in tasks]


def test_each_vehicle_has_the_damage_of_all_on_its_zone(tmp_path):
    expected = [
        check_of(run(traffic((20, 9e6), (45, 1e6), thickness=thickness)), "fatigue").utilisation
        for thickness in (16, 24)
    ]
    found = results(tmp_path, FLEET, "zone,plate.thickness\naft,16\nfore,24\n")
    damages = [check_of(result, "fatigue").utilisation for result in found]
    assert damages == approx([expected[0], expected[0], expected[1], expected[1]], rel=1e-3)
    assert (found[0].verdict, check_of(run(traffic((45, 1e6))), "fatigue").verdict) == ("fail", "pass")


def test_a_bad_row_leaves_the_sum_unknown(tmp_path):
    good, bad = results(tmp_path, FLEET.replace("45", "45.000 N"))
    assert ("row 3" in good.errors[0].message, bad.errors[0].code, bad.errors[0].line) == (True, "ambiguous", 3)


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        ("vehicle,force,fatigue.cycles\na,20,9e6\nb,45,1e6\n", "head the column with passages"),
        ("vehicle,passages,plate.thickness\na,9e6,16\nb,1e6,20\n", "one deck"),
        ("vehicle,passages\n" + "a,1e4\n" * 101, "group like vehicles"),
    ],
    ids=["cycles", "two decks", "too many"],
)
def test_what_cannot_be_summed_is_refused(tmp_path, fleet, words):
    (result,) = results(tmp_path, fleet)
    assert words in result.errors[0].message
