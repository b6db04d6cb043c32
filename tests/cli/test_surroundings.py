"""Consoles, full disks, odd paths and signals."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import PLATE_TEXT, command

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and signals")
PLATECHECK = [sys.executable, "-m", "platecli"]
SPAWNING = "import multiprocessing as m; m.set_start_method('spawn'); from platecli.cli.main import main; main()"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.toml").write_text('title = "Fährdeck 甲板"\n' + PLATE_TEXT, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("kind", ["csv", "markdown", "html"])
def test_machine_formats_are_utf8_on_any_console(folder, kind):
    assert (
        "Fährdeck 甲板" in command("run", "a.toml", "-f", kind, cwd=folder, env={"PYTHONIOENCODING": "cp1252"}).stdout
    )


def test_a_saved_csv_is_marked_for_excel_and_keeps_its_mode(folder):
    (folder / "out.csv").touch(0o640)
    command("run", "a.toml", "-o", "out.csv", "--force", cwd=folder)
    assert (folder / "out.csv").read_bytes().startswith(b'\xef\xbb\xbf"name"')
    assert (folder / "out.csv").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("fault", ["> /dev/full", ">&-", "--save loop.md", f"--save {'x' * 300}.md", ">/dev/full 2>&1"])
def test_an_output_that_cannot_be_written_is_an_error_and_costs_no_other(folder, fault):
    (folder / "loop.md").symlink_to("loop.md")
    line = f'"$@" run a.toml {fault} --save {"k" * 245}.json'
    done = subprocess.run(["sh", "-c", line, "sh", *PLATECHECK], cwd=folder, capture_output=True, check=False)
    assert (done.returncode, b"Traceback" in done.stderr) == (2, False)
    assert json.loads((folder / f"{'k' * 245}.json").read_text())["verdict"] == "pass"


def test_a_case_that_is_a_symlink_loop_is_an_error_of_its_own(folder):
    (folder / "loop.toml").symlink_to("loop.toml")
    done = command("run", "a.toml", "loop.toml", cwd=folder)
    assert (done.returncode, "1 pass, 1 error" in done.stdout) == (2, True)


def waiting(folder, start=PLATECHECK):
    """A run whose two last cases are pipes that nothing is written to."""
    for name in ("p1.toml", "p2.toml"):
        os.mkfifo(folder / name)
    arguments = [*start, "run", ".", "-j", "2", "-o", "out.json"]
    return subprocess.Popen(arguments, cwd=folder, stderr=subprocess.PIPE, start_new_session=True)


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


@pytest.mark.parametrize("signals", [[signal.SIGINT] * 40, [signal.SIGHUP]], ids=["many Ctrl-C", "hang-up"])
def test_signals_to_the_whole_group_keep_what_is_finished(folder, signals):
    with waiting(folder) as process, (folder / "p2.toml").open("w"):
        time.sleep(0.3)
        for number in signals:
            if process.poll() is None:
                os.killpg(process.pid, number)
                time.sleep(0.003)
        assert (process.wait(30), b"Traceback" in process.stderr.read()) == (2, False)
    assert [case["verdict"] for case in json.loads((folder / "out.json").read_text())["cases"]] == [
        "pass",
        "error",
        "error",
    ]


def test_an_interrupt_while_workers_are_spawned(folder):
    with waiting(folder, [sys.executable, "-c", SPAWNING]) as process:
        while len(children(process)) < 2:
            time.sleep(0.005)
        time.sleep(0.03)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(30), b"Traceback" in process.stderr.read()) == (2, False)
    assert len(json.loads((folder / "out.json").read_text())["cases"]) == 3


def test_workers_die_with_their_parent(folder):
    with waiting(folder) as process, (folder / "p2.toml").open("w"):
        process.kill()
        assert process.communicate(timeout=30) == (None, b"")  # each worker holds that pipe open while it lives
