"""A deflection beyond linear theory on girders that bend, against nonlinear bricks in CalculiX.

`benchmarks/deflection_study.py` gives the bricks' figures.
"""

import pytest
from helpers import check_of, deck, run, together, wheel


def on_a_girder(thickness, force, limit, stress=0):
    tables = {"girders": {"profile": "T 260x100x8x12"}, "criteria": {"deflection": {"total": f"{limit} mm"}}}
    raw = deck(
        wheel(force, 200, 150, x=1350, y=900, motion="standing"),
        stiffeners={"profile": "FB 160x14", "spacing": 600},
        material={"yield_strength": 355, "youngs_modulus": 210000},
        thickness=thickness,
        length=None,
        spans=[1800, 1800],
        width=2400,
        edges={"ends": "pinned"},
        tables=tables,
    )
    return check_of(run(together(raw, global_stress={"x": stress})), "deflection")


@pytest.mark.parametrize(
    ("thickness", "force", "stress", "bricks", "share", "verdict"),
    [
        (8, 70, 0, 15.17, 0.88, "fail"),
        (14, 190, 0, 16.32, 1.15, "pass"),
        (14, 190, 0, 16.32, 0.99, "unchecked"),
        (8, 15, -90, 5.64, 0.9, "fail"),
    ],
)
def test_the_shell_model_decides_what_linear_theory_leaves_open(thickness, force, stress, bricks, share, verdict):
    check = on_a_girder(thickness, force, round(share * bricks, 2), stress)
    assert (check.method, check.verdict) == ("nonlinear", verdict)
    assert check.demand == pytest.approx(bricks, rel=0.04)
