"""The validation suite that ships in the package: each reference names a publication or another program."""

import json

import pytest
from helpers import ROOT, command

from platecli.core.names import Format, Method
from platecli.report.markdown import escaped
from platecli.report.text import Screen
from platecli.report.verify import validation
from platecli.study.verify.comparison import Comparison, Reference
from platecli.study.verify.suite import exit_code, references, run_reference

PAGE = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("reference", references(), ids=lambda each: each.method)
def test_reference(reference):
    outcome = run_reference(reference)
    assert (outcome.errors, [each for each in outcome.comparisons if not each.holds]) == ((), [])
    assert outcome.verdict == "pass"
    assert escaped(reference.source) in PAGE


def test_every_method_has_a_reference():
    assert {each.method for each in references()} == set(Method) - {Method.AUTO, Method.COMPARE}


def test_the_command_prints_computed_beside_expected(tmp_path):
    done = command("verify", "navier", "--format", "json", cwd=tmp_path)
    first = json.loads(done.stdout)["references"][0]["comparisons"][0]
    assert (done.returncode, first["expected"], first["computed"]) == (0, 21.27, pytest.approx(21.27, rel=2e-3))
    assert command("verify", "compare").returncode == 2


@pytest.mark.parametrize(("computed", "code"), [(10.1, 0), (10.3, 1), (9.8, 1), (None, 1)])
def test_a_miss_is_shown_and_fails(computed, code):
    figures = [Comparison("odd one", "w", computed, 10, 0.1, 0.2), *[Comparison("other", "w", 10, 10, 1, 1)] * 20]
    outcomes = [run_reference(Reference(Method.NAVIER, "a book", lambda: figures))]
    assert exit_code(outcomes) == code
    assert "odd one" in "".join(validation(Format.TABLE, Screen(), outcomes))


def test_a_reference_that_breaks_is_a_fault():
    assert exit_code([run_reference(Reference(Method.NAVIER, "a book", lambda: 1 / 0))]) == 3
