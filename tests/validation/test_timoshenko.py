"""Timoshenko and Woinowsky-Krieger: the tables for rectangular plates."""

import pytest
from helpers import analysis_of, check_of, plate, pressure, probes, run, values_of
from pytest import approx

from platecli.core.deck import Material

STEEL = Material(235, 210000)
ELASTIC = {"criteria": {"basis": "elastic"}}
D = STEEL.plate_rigidity(12)


def test_it_gives_the_elastic_check_to_a_clamped_plate():
    """Timoshenko's table 35: 0.0513 q a^2 at mid-edge, with 0.3 of that along the edge."""
    result = run(plate(pressure(100), length=600, edges="clamped", tables=ELASTIC | {"probes": [{"x": 0, "y": 300}]}))
    check, stress = check_of(result, "plate.stress"), 6 * 0.0513 * 0.1 * 600**2 / 12**2
    assert (check.method, check.verdict) == ("gbt", "pass")
    assert check.demand == pytest.approx(stress * 0.79**0.5, rel=3e-3)
    assert analysis_of(result, "gbt").probes[0].sx_top == pytest.approx(stress, rel=3e-3)
    assert values_of(result, "gbt")["deflection"] == pytest.approx(
        0.00126 * 0.1 * 600**4 / STEEL.plate_rigidity(12), 5e-3
    )


def test_clamped_sides_of_timoshenko_table_29():
    centre, edge = probes(plate(pressure(100), length=600, edges={"sides": "clamped"}), (300, 300), (300, 0))
    assert centre.deflection == approx(0.00192 * 0.1 * 600**4 / D, rel=3e-3)
    assert edge.sy_top == approx(6 * 0.0697 * 0.1 * 600**2 / 144, rel=3e-3)


def test_a_girder_between_equal_spans_clamps_them():
    """Timoshenko and Woinowsky-Krieger, table 32: one edge clamped, M = -0.084 q a^2."""
    (over,) = probes(plate(pressure(100), length=None, spans=[600, 600]), (600, 300))
    assert over.deflection == approx(0, abs=1e-6)
    assert over.sx_top == approx(6 * 0.084 * 0.1 * 600**2 / 144, rel=5e-3)


def test_corners_of_a_square_yield_first():
    """Timoshenko and Woinowsky-Krieger, table 8: w = 0.00406 q a^4/D, and a corner force of 0.065 q a^2."""
    result = run(plate(pressure(100), length=600, tables={"criteria": {"basis": "elastic"}}), "navier")
    assert values_of(result, "navier")["deflection"] == approx(0.00406 * 0.1 * 600**4 / STEEL.plate_rigidity(12), 1e-3)
    assert result.checks[0].demand == approx(3**0.5 * 6 * 0.0325 * 0.1 * 600**2 / 144, rel=2e-3)
