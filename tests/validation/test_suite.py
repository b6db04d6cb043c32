"""The validation suite that ships in the package: each reference names a publication or another program."""

import json

import pytest
from helpers import ROOT, command

from platecli.core.names import Format, Method
from platecli.report.markdown import escaped
from platecli.report.text import Screen
from platecli.report.verify import validation
from platecli.study.verify.comparison import Comparison, KnownMiss, Reference, Status, Tolerance
from platecli.study.verify.suite import exit_code, references, run_reference

PAGE = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
TOLERANCE = Tolerance(0.1, 0.2, "the gauge")


@pytest.mark.parametrize("reference", references(), ids=lambda reference: reference.method)
def test_reference(reference):
    outcome = run_reference(reference)
    assert (outcome.errors, [figure for figure in outcome.comparisons if figure.status is Status.FAILS]) == ((), [])
    assert outcome.verdict == "pass"
    assert all(figure.tolerance.reason for figure in outcome.comparisons)
    assert escaped(reference.source) in PAGE


def test_every_method_has_a_reference():
    assert {reference.method for reference in references()} == set(Method) - {Method.AUTO, Method.COMPARE}


def test_the_command_prints_computed_beside_expected(tmp_path):
    done = command("verify", "navier", "--format", "json", cwd=tmp_path)
    first = json.loads(done.stdout)["references"][0]["comparisons"][0]
    assert (done.returncode, first["expected"], first["computed"]) == (0, 21.27, pytest.approx(21.27, rel=2e-3))
    assert set(first) >= {"subject", "quantity", "below", "above", "holds", "reason", "status", "known_miss"}
    assert command("verify", "compare").returncode == 2


@pytest.mark.parametrize(("computed", "code"), [(10.1, 0), (10.3, 1), (9.8, 1), (None, 1)])
def test_a_miss_is_shown_and_fails(computed, code):
    figures = [Comparison("odd one", "w", computed, 10, TOLERANCE), *[Comparison("other", "w", 10, 10, TOLERANCE)] * 40]
    outcomes = [run_reference(Reference(Method.NAVIER, "a book", lambda: figures))]
    assert exit_code(outcomes) == code
    assert "odd one" in "".join(validation(Format.TABLE, Screen(), outcomes))


@pytest.mark.parametrize(
    ("computed", "status", "code"),
    [
        (10.1, "holds", 0),
        (10.5, "known miss", 0),
        (11.05, "known miss", 0),
        (11.2, "fails", 1),
        (9.5, "fails", 1),
        (None, "fails", 1),
        (float("nan"), "fails", 1),
    ],
)
def test_a_known_miss_fails_only_if_it_gets_worse(computed, status, code):
    figure = Comparison("odd one", "w", computed, 10, TOLERANCE, KnownMiss(11, "friction"))
    outcomes = [run_reference(Reference(Method.NAVIER, "a book", lambda: [figure]))]
    assert (figure.status, exit_code(outcomes)) == (status, code)


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN])
def test_a_known_miss_is_counted_and_shown_apart_with_its_cause(kind):
    figures = [
        Comparison("odd one", "w", 11, 10, TOLERANCE, KnownMiss(11, "friction")),
        Comparison("other", "w", 10, 10, TOLERANCE),
    ]
    text = "".join(validation(kind, Screen(), [run_reference(Reference(Method.NAVIER, "a book", lambda: figures))]))
    holding, missed = text.split("Known misses against a book")
    assert "other" in holding and "Tolerance: the gauge" in holding and "odd one" not in holding
    assert "odd one" in missed and "Cause: friction" in missed
    assert "1 of 2 figures hold, 1 is a known miss" in text


def test_a_reference_that_breaks_is_a_fault():
    assert exit_code([run_reference(Reference(Method.NAVIER, "a book", lambda: 1 / 0))]) == 3
