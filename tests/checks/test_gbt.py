"""The checks of a plate by cross-section modes."""

import numpy as np
import pytest
from helpers import check_of, plate, pressure, run, together, values_of, wheel

from platecli.core.deck import Material

STEEL = Material(235, 210000)


def test_it_agrees_with_finite_strips_where_both_apply():
    tables = {"criteria": {"basis": "elastic", "deflection": "L/200"}, "probes": [{"x": 500, "y": 200}]}
    raw = plate(wheel(10), length=None, spans=[1200, 800], edges={"y0": "clamped", "y1": "free"}, tables=tables)
    modes, strips = (run(together(raw, global_stress={"x": 30}), method) for method in ("gbt", "finite-strip"))
    for check in ("plate.stress", "deflection"):
        assert check_of(modes, check).utilisation == pytest.approx(check_of(strips, check).utilisation, rel=0.015)


def test_compression_magnifies_the_deflection_as_naviers_series_says():
    m, n = np.meshgrid(*[np.arange(1, 60, 2)] * 2)
    a, b = m * np.pi / 1200, n * np.pi / 600
    stiffness = STEEL.plate_rigidity(8) * (a**2 + b**2) ** 2 - 100 * 8 * a**2
    x = np.linspace(0, 600, 61)[:, None, None]
    series = (16 * 0.01 / (np.pi**2 * m * n) * np.sin(a * x) * np.sin(n * np.pi / 2) / stiffness).sum(axis=(1, 2))
    raw = together(plate(pressure(10), thickness=8, length=1200), global_stress={"x": -100})
    assert values_of(run(raw, "gbt"), "gbt")["deflection"] == pytest.approx(series.max(), rel=0.002)


@pytest.mark.parametrize(
    ("edges", "verdict"),
    [("clamped", "pass"), ({"ends": "free"}, "fail"), ({"x0": "clamped", "x1": "symmetric"}, "unchecked")],
)
def test_buckling_where_the_ends_are_not_pinned(edges, verdict):
    """k is 7 for clamped sides, and 2.31 at a free end: 236 and 78 MPa."""
    raw = plate(pressure(1), thickness=8, edges=edges, tables={"criteria": {"basis": "elastic"}})
    result = run(together(raw, global_stress={"x": -100}))
    assert (result.verdict, check_of(result, "buckling").verdict) == (verdict, verdict)


@pytest.mark.parametrize("spans", [[1200, 1000], [1000, 1200]])
def test_an_axle_is_tried_with_its_relieving_wheel_off_the_plate(spans):
    """A wide strip with one wheel in the middle of the longer span, by the equation of three moments."""
    axle = {"type": "axle", "axle_force": 1, "track": 1100, "print_length": 300, "print_width": 20}
    keys = {"length": None, "spans": spans, "width": 300, "edges": {"sides": "symmetric"}}
    raw = plate(axle | {"direction": "across", "y": 150}, tables={"criteria": {"deflection": 5}}, **keys)
    hogging = 3 * 500 * 1200**2 / (16 * 2200)
    sag = (500 * 1200**3 / 48 - hogging * 1200**2 / 16) / (300 * STEEL.plate_rigidity(12))
    assert check_of(run(raw, "gbt"), "deflection").demand == pytest.approx(sag, rel=0.015)
