"""Every case file that a release shipped still opens. `released` keeps each, under its first release."""

import tomllib

import pytest
from helpers import ROOT

import platecli
from platecli.study.batch import run_task
from platecli.study.tasks import Task, table_tasks

FOLDER = ROOT / "tests" / "released"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_case_opens_whole(path):
    written = tomllib.loads(path.read_text(encoding="utf-8"))
    case = platecli.load_case(path)
    assert case.title == written.get("title")
    assert [load["type"] for load in case.inputs["loads"]] == [load["type"] for load in written["loads"]]
    names = {scenario.name.partition(" (")[0] for scenario in case.scenarios}
    assert len(names) == len(written.get("combinations") or written["loads"])
    assert [warning for warning in case.warnings if warning.code == "no-effect"] == []


def test_a_released_table_opens():
    first = FOLDER / "0.1.0"
    tasks = table_tasks([Task(str(first / "trailer-deck.toml"), {}, ("yield-line",))], str(first / "zones.csv"))
    assert [run_task(task).result.inputs["plate"]["thickness"] for task in tasks] == [16, 14, 13.5, 13]
