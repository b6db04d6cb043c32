"""The combinations of one case on several cores."""

from functools import partial

import pytest
from helpers import plate, task, wheel

from platecli.core.names import Format
from platecli.report.digest import digests
from platecli.report.formats import writer
from platecli.report.text import Screen
from platecli.study.batch import run_batch, run_task
from platecli.study.pool import Workers


def three_wheels(tmp_path, **criteria):
    loads = [wheel(force, x=600, y=300) | {"name": f"{force} kN"} for force in (30, 40, 50)]
    in_turn = [{"name": load["name"], "factors": {load["name"]: 1}} for load in loads]
    tables = {"criteria": criteria, "combinations": in_turn}
    return task(tmp_path, plate(*loads, length=1200, in_plane="held", tables=tables))


def result_of(checked):
    return checked.result


def test_two_cores_give_the_result_of_one_and_count_the_combinations(tmp_path):
    case, counts = three_wheels(tmp_path, permanent_set="b/100"), []
    (shared,) = run_batch([case], result_of, Workers(2, lambda *count: counts.append(count)))
    assert shared == run_task(case).result
    assert counts == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_a_closed_form_case_starts_no_worker_and_no_bar(tmp_path):
    (result,) = run_batch([three_wheels(tmp_path)], result_of, Workers(2, lambda *_: pytest.fail("a bar")))
    assert not result.errors


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_keeps_the_finished_combinations_and_never_passes(tmp_path, jobs):
    def interrupt(finished, _):
        if finished == 1:
            raise KeyboardInterrupt

    (result,) = run_batch([three_wheels(tmp_path, permanent_set="b/100")], result_of, Workers(jobs, interrupt))
    verdicts = sorted(check.verdict for check in result.checks if check.verdict != "info")
    assert verdicts == ["pass", "unchecked", "unchecked"]
    assert (result.verdict, [error.code for error in result.errors]) == ("error", ["unfinished"])


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN, Format.CSV, Format.HTML])
def test_every_format_shows_the_finished_combinations(tmp_path, kind):
    def interrupt(finished, _):
        if finished == 1:
            raise KeyboardInterrupt

    one, whole = writer(kind, Screen(details=True, cases=1))
    (digest,) = run_batch(
        [three_wheels(tmp_path, permanent_set="b/100")], partial(digests, [one]), Workers(1, interrupt)
    )
    text = "".join(whole(digest))
    assert "nonlinear" in text
    assert "it was interrupted" in " ".join(text.split())
