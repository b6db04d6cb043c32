"""The examples and starters of version 0.1.0, which are kept unchanged in `released`, still open."""

import tomllib

import pytest
from helpers import ROOT

import platecli
from platecli.study.batch import run_task
from platecli.study.tasks import Task, table_tasks

FOLDER = ROOT / "tests" / "released"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_a_released_case_opens_whole(path):
    written = tomllib.loads(path.read_text(encoding="utf-8"))
    case = platecli.load_case(path)
    assert case.title == written["title"]
    assert [load["type"] for load in case.inputs["loads"]] == [load["type"] for load in written["loads"]]
    assert len(case.scenarios) == len(written.get("combinations") or written["loads"])
    assert [warning for warning in case.warnings if warning.code == "no-effect"] == []


def test_a_released_table_opens():
    tasks = table_tasks([Task(str(FOLDER / "trailer-deck.toml"), {}, ("yield-line",))], str(FOLDER / "zones.csv"))
    assert [run_task(task).result.inputs["plate"]["thickness"] for task in tasks] == [16, 14, 13.5, 13]
