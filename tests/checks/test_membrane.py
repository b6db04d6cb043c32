"""`plate.permanent_set` by the closed form."""

import pytest
from helpers import plate, run, wheel


@pytest.mark.parametrize(
    ("force", "limit", "in_plane", "verdict"),
    [
        (70, 6, "held", "pass"),
        (110, 6, "held", "unchecked"),
        (300, 6, "held", "fail"),
        (10, 6, "free", "unchecked"),
        (10, 1, "held", "unchecked"),
        (10, 25, "held", "unchecked"),
    ],
)
def test_membrane_decides_only_by_a_wide_margin(force, limit, in_plane, verdict):
    raw = plate(
        wheel(force, 300, 300, motion="standing"), in_plane=in_plane, tables={"criteria": {"permanent_set": limit}}
    )
    assert run(raw, "membrane").verdict == verdict
