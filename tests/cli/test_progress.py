"""The bar on a terminal."""

import io
import sys
import time

import pytest

from platecli.cli import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    return Terminal()


def test_a_long_step_shows_a_bar_without_any_report(monkeypatch, terminal):
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "_FIRST_SECONDS", 0.0)
    with progress.progress():
        deadline = time.monotonic() + 30
        while "checking" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
    assert "checking" in terminal.getvalue()


def test_a_quick_run_shows_nothing(monkeypatch, terminal):
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "_FIRST_SECONDS", 600.0)
    with progress.progress() as report:
        report(1, 2)
    assert terminal.getvalue() == ""
