"""The older estimates inform and never decide."""

from helpers import plate, run, wheel


def test_compare_only_informs_and_marks_ranges():
    result = run(plate(wheel(10)), "compare")
    rows = {check.location: check for check in result.checks if check.method == "compare"}
    assert result.verdict == "unchecked"
    assert {check.verdict for check in rows.values()} == {"info"}
    assert "outside its range" in rows["Sandvik"].reason
    assert rows["Kling pinned"].reason is None
    assert run(plate(wheel(10)), "auto", "compare").verdict == "pass"
