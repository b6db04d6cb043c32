"""The validation suite that ships in the package: each reference names a publication or another program."""

import json

import pytest
from helpers import ROOT, command

from platecli.core.names import Format, Method
from platecli.report.markdown import escaped
from platecli.report.text import Screen
from platecli.report.verify import validation
from platecli.study.verify.comparison import Comparison, KnownMiss, Miss, Reference, Status, Tolerance, Unsafe, table
from platecli.study.verify.stiffeners import BRICK_REFERENCES
from platecli.study.verify.suite import exit_code, references, run_reference
from platecli.study.verify.wheel_tests import SANDVIK_REFERENCES

PAGE = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
TOLERANCE = Tolerance(0.1, 0.2, "the gauge")
SAMPLED_STIFFENERS = 0, 3, 10, 15, 17, 20, 21  # rows: each shape, compression, and tension
LEFT_TO_THE_COMMAND = [  # for their time
    *(reference for row, reference in enumerate(BRICK_REFERENCES) if row not in SAMPLED_STIFFENERS),
    *SANDVIK_REFERENCES[1:],
]
EVERY = references()
STANDING = [reference for reference in EVERY if "loaded and unloaded" in reference.source]
ROLLING = [reference for reference in EVERY if "under a rolling wheel" in reference.source]
SLOW = [
    *[reference for reference in EVERY if "whole panels" in reference.source][:4],
    *(reference for reference in EVERY if reference.method == "nonlinear" and "Zhang 1994" in reference.source),
    *(reference for reference in STANDING if reference not in STANDING[::3]),
    *(reference for reference in ROLLING if reference not in ROLLING[2:5]),
]
SAMPLE = [
    pytest.param(reference, marks=[pytest.mark.slow] if reference in SLOW else [])
    for reference in EVERY
    if reference not in LEFT_TO_THE_COMMAND
]


def deflection(computed, known_miss=None, upper_bound=None, subject="odd one"):
    return Comparison(subject, "w", computed, 10, TOLERANCE, Unsafe.BELOW, known_miss, upper_bound)


def outcomes_of(*figures):
    return [run_reference(Reference(Method.NAVIER, "a book", lambda: figures))]


@pytest.mark.parametrize("reference", SAMPLE, ids=lambda reference: reference.method)
def test_reference(reference):
    outcome = run_reference(reference)
    faults = [figure for figure in outcome.comparisons if figure.status in (Status.FAILS, Status.UNSAFE_MISS)]
    assert (outcome.errors, faults) == ((), [])
    assert outcome.verdict == "pass"
    assert all(figure.tolerance.reason for figure in outcome.comparisons)
    assert escaped(reference.source) in PAGE


def test_the_command_runs_every_stiffener():
    rows = [reference.compare.args[0] for reference in references() if reference in BRICK_REFERENCES]
    assert rows == table("calculix_stiffeners")
    assert len(rows) == 29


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
    outcomes = outcomes_of(deflection(computed), *[deflection(10, subject="other")] * 40)
    assert exit_code(outcomes) == code
    assert "odd one" in "".join(validation(Format.TABLE, Screen(), outcomes))


@pytest.mark.parametrize(
    ("computed", "status", "code"),
    [
        (10.1, "holds", 0),
        (10.5, "known miss", 0),
        (11.05, "known miss", 0),
        (11.2, "fails", 1),
        (9.5, "unsafe miss", 1),
        (None, "fails", 1),
        (float("nan"), "fails", 1),
    ],
)
def test_a_known_miss_fails_only_if_it_gets_worse(computed, status, code):
    figure = deflection(computed, KnownMiss(11, "friction"))
    assert (figure.status, exit_code(outcomes_of(figure))) == (status, code)


@pytest.mark.parametrize(
    ("known_miss", "upper_bound", "status", "miss", "code"),
    [
        (KnownMiss(9, "friction"), None, "unsafe miss", Miss.UNSAFE, 1),
        (KnownMiss(9, "friction"), 0.99, "unsafe miss", Miss.UNSAFE, 1),
        (KnownMiss(9, "friction"), float("nan"), "unsafe miss", Miss.UNSAFE, 1),
        (KnownMiss(9, "friction"), 1.0, "known miss", Miss.COVERED, 0),
        (KnownMiss(9, "friction", print_is_known=False), 0.99, "known miss", Miss.PRINT_UNKNOWN, 0),
        (None, 1.2, "fails", Miss.COVERED, 1),
    ],
)
def test_only_the_bounds_excuse_a_miss_on_the_unsafe_side(known_miss, upper_bound, status, miss, code):
    figure = deflection(9, known_miss, upper_bound)
    assert (figure.status, figure.miss, exit_code(outcomes_of(figure))) == (status, miss, code)


@pytest.mark.parametrize(
    ("unsafe", "computed", "expected", "errs_unsafely"),
    [
        (Unsafe.ABOVE, 11, 10, True),
        (Unsafe.ABOVE, 9, 10, False),
        (Unsafe.BELOW, -9, -10, True),
        (Unsafe.BELOW, -11, -10, False),
        (Unsafe.EITHER, 9, 10, True),
        (Unsafe.EITHER, 11, 10, True),
    ],
)
def test_the_unsafe_side_goes_by_magnitude(unsafe, computed, expected, errs_unsafely):
    assert Comparison("odd one", "w", computed, expected, TOLERANCE, unsafe).errs_unsafely is errs_unsafely


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN])
def test_an_unsafe_miss_is_counted_apart_and_nothing_says_pass(kind):
    known_miss = KnownMiss(9, "friction")
    outcomes = outcomes_of(deflection(9, known_miss, 0.95), deflection(9, known_miss, 1.05, subject="other"))
    text = " ".join("".join(validation(kind, Screen(), outcomes)).split())
    covered, unsafe = text.split("Known misses against a book")[1].split("Unsafe misses against a book")
    assert "other" in covered and "1.050" in covered and "odd one" not in covered
    assert "odd one" in unsafe and "0.950" in unsafe
    assert "1 is a known miss (1 covered by the bounds), 1 is an unsafe miss" in text
    assert "FAIL" in text and "PASS" not in text


def test_json_counts_unsafe_misses_apart():
    outcomes = outcomes_of(deflection(9, upper_bound=0.95), deflection(9, KnownMiss(9, "friction"), float("inf")))
    document = json.loads("".join(validation(Format.JSON, Screen(), outcomes)))
    assert document["verdict"] == "fail"
    assert document["counts"] == {"holds": 0, "known miss": 1, "unsafe miss": 1, "fails": 0}


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN])
def test_a_known_miss_is_counted_and_shown_apart_with_its_cause(kind):
    outcomes = outcomes_of(deflection(11, KnownMiss(11, "friction")), deflection(10, subject="other"))
    text = "".join(validation(kind, Screen(), outcomes))
    holding, missed = text.split("Known misses against a book")
    assert "other" in holding and "Tolerance: the gauge" in holding and "odd one" not in holding
    assert "odd one" in missed and "Cause: friction" in missed
    assert "1 of 2 figures hold, 1 is a known miss" in text


def test_a_reference_that_breaks_is_a_fault():
    assert exit_code([run_reference(Reference(Method.NAVIER, "a book", lambda: 1 / 0))]) == 3
