"""The command, as a user and a CI job meet it."""

import json
import subprocess
import sys

import jsonschema
import pytest
from helpers import PLATE_TEXT, ROOT, command

import platecli
from platecli.report.as_json import case_fields, dumps
from platecli.report.schema import result_schema
from platecli.report.table import case_text
from platecli.report.text import Screen, ratio
from platecli.study import batch, starters
from platecli.study.tasks import Task


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "good.toml").write_text(PLATE_TEXT)
    (tmp_path / "heavy.toml").write_text(PLATE_TEXT.replace("force = 100", "force = 200"))
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "broken.toml").write_text("thickness = ")
    return tmp_path


SLOW = (
    "roro-permanent-set",
    "road-deck-on-cross-beams",
    "car-deck-on-web-frames",
    "road-deck-web-core",
    "road-deck-100-years",
    "road-deck",
    "road-deck-of-1975",
    "whole-main-deck",
    "stern-ramp",
    "liftable-car-deck",
    "bridge-with-footways",
    "main-deck-stowed",
    "permit",
    "roro-main-deck",
    "bridge",
)
EXAMPLES = [
    pytest.param(path, id=path.stem, marks=[pytest.mark.slow] if path.stem in SLOW else [])
    for path in sorted((ROOT / "cases").glob("*.toml"))
]
STARTERS = [
    pytest.param(path.stem, marks=[pytest.mark.slow] if path.stem in SLOW else [])
    for path in sorted(starters.FOLDER.glob("*.toml"))
]


@pytest.mark.parametrize("path", EXAMPLES)
def test_every_example_has_its_verdict_and_reads_at_80_columns(path):
    result = platecli.check(platecli.load_case(path))
    assert result.verdict == ("fail" if path.stem in ("road-deck-web-core", "road-deck-of-1975") else "pass")
    text = case_text(result, Screen(details=True))
    assert max(map(len, text.splitlines())) <= 80
    assert "…" not in text
    whole = {"format": 1, "version": "", "verdict": "pass", "cases": [json.loads(dumps(case_fields(result)))]}
    jsonschema.validate(whole, result_schema())


@pytest.mark.parametrize("kind", STARTERS)
def test_a_starter_passes_and_is_not_overwritten(tmp_path, kind):
    assert command("new", kind, cwd=tmp_path).returncode == 0
    assert command("run", f"{kind}.toml", cwd=tmp_path).returncode == 0
    (tmp_path / f"{kind}.toml").write_text("mine")
    assert command("new", kind, cwd=tmp_path).returncode == 2
    assert (tmp_path / f"{kind}.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["good.toml"], 0),
        (["*.toml"], 1),
        (["good.toml", "--set", "plate.thickness=8"], 1),
        (["good.toml", "--set", "nonsense"], 2),
        (["good.toml", "--method", "navier"], 2),
        (["good.toml", "--method", "nonsense"], 2),
        (["good.toml", "none*.toml"], 2),
        (["missing.toml"], 2),
        (["good.toml", "--output", "heavy.toml"], 2),
        (["good.toml", "--output", "good.toml", "--force"], 2),
        ([], 2),
    ],
)
def test_exit_codes(folder, arguments, code):
    done = command("run", *arguments, cwd=folder)
    assert done.returncode == code
    assert "Traceback" not in done.stderr


def test_a_batch_is_sorted_complete_and_repeatable(folder):
    serial, parallel = (command("run", ".", "good.toml", "-f", "json", "--jobs", jobs, cwd=folder) for jobs in (1, 2))
    assert serial.stdout == parallel.stdout
    result = json.loads(serial.stdout)
    jsonschema.validate(result, result_schema())
    assert [(case["name"], case["verdict"]) for case in result["cases"]] == [
        ("good", "pass"),
        ("heavy", "fail"),
        ("broken", "error"),
    ]
    assert "3 cases: 1 pass, 1 fail, 1 error" in command("run", ".", cwd=folder).stdout


def test_output_goes_to_the_file_alone(folder):
    done = command("run", "good.toml", "-f", "json", "-o", "out.json", cwd=folder)
    assert (done.stdout, json.loads((folder / "out.json").read_text())["verdict"]) == ("", "pass")
    assert not list(folder.glob(".*"))


def test_text_stays_text_on_a_cp1252_console(folder):
    (folder / "a.toml").write_text('title = "[red]甲板\\u001b[2J\\nPASS"\n' + PLATE_TEXT, encoding="utf-8")
    done = command("run", "a.toml", cwd=folder, env={"PYTHONIOENCODING": "cp1252"}, encoding="cp1252")
    assert done.returncode == 0
    assert done.stdout.startswith("[red]\\u7532\\u677f\\x1b[2J\\nPASS")


def test_colour_obeys_no_color(folder):
    assert "\x1b[" in command("run", "good.toml", cwd=folder, env={"FORCE_COLOR": "1"}).stdout
    assert "\x1b[" not in command("run", "good.toml", cwd=folder, env={"FORCE_COLOR": "1", "NO_COLOR": "1"}).stdout


def test_a_closed_pipe_keeps_the_exit_code(folder):
    arguments = [sys.executable, "-m", "platecli", "run", "heavy.toml"]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


def test_heavy_imports_wait(folder):
    def imported(*arguments):
        return command(*arguments, cwd=folder, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr

    version = imported("--version")
    assert "typer" in version
    assert "numpy" not in version
    assert "pydantic" not in version
    closed_form = imported("run", ROOT / "cases/roro-test-deck.toml")
    assert [name for name in ("scipy", "numba", "matplotlib", "jinja2", "distributed") if name in closed_form] == []


def test_a_fault_is_not_a_failed_design(folder, monkeypatch):
    monkeypatch.setattr("platecli.study.batch.check_scenario", lambda *_: 1 / 0)
    result = batch.run_task(Task(str(folder / "good.toml"), {})).result
    assert (result.verdict, result.exit_code, result.errors[0].code) == ("error", 3, "internal-fault")


def test_a_narrow_failure_never_reads_as_one():
    assert [ratio(value) for value in (1.0, 1.00001, 0.996)] == ["1.00", "1.001", "1.00"]
