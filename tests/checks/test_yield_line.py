"""`plate.collapse` by yield lines."""

import numpy as np
import pytest
from helpers import analysis_of, check_of, plate, pressure, run, together, values_of, wheel
from pytest import approx

M0 = 235 * 12**2 / 4 / 1000


@pytest.mark.parametrize(("a", "b", "u", "v"), [(2400, 600, 300, 150), (600, 2400, 150, 300), (600, 400, 400, 400)])
def test_the_drawn_mechanism_carries_the_design_load(a, b, u, v):
    """Virtual work on the lines as they are reported, with the print's mean deflection by quadrature."""
    result = run(plate(wheel(10, u, v), length=a, width=b))
    series = analysis_of(result, "yield-line").series
    (ridge, *hips), ends = (
        (np.c_[each.x, each.y] - [a / 2, b / 2]).reshape(-1, 2, 2)[..., :: 1 if a > b else -1]
        for each in (series["mechanism_sagging"], series["mechanism_hogging"])
    )
    inner, (outer, half) = ridge[1, 0], hips[-1][1]
    x, y = np.meshgrid(*(size * ((np.arange(400) + 0.5) / 400 - 0.5) for size in (max(u, v), min(u, v))))
    work = np.minimum(1 - abs(y) / half, (outer - abs(x)) / (outer - inner)).mean()
    dissipation = 4 * outer / half + 4 * half / (outer - inner)
    assert len(ends) == (2 if outer < max(a, b) / 2 else 0)  # eq. 3.13 counts no work in them
    assert check_of(result, "plate.collapse").capacity == approx(M0 * dissipation / work, rel=1e-3)


def test_a_tyre_that_spans_the_plate_warns_sooner():
    load = values_of(run(plate(wheel(1, 300, 300), width=300)), "yield-line")["collapse_load_pinned"]
    assert "near-limit" in [each.code for each in run(plate(wheel(0.92 * load, 300, 300), width=300)).warnings]


def test_pressure_on_a_square_is_24_m0():
    result = run(plate(pressure(400), length=600))
    assert check_of(result, "plate.collapse").capacity == approx(24 * M0)


def test_clamped_capacity_is_divided_but_its_value_is_not():
    result = run(plate(pressure(400), length=600, edges="clamped"))
    assert values_of(result, "yield-line")["collapse_load_clamped"] == approx(48 * M0)
    assert check_of(result, "plate.collapse").capacity == approx(48 * M0 / 1.14)


def test_mixed_edges_count_as_pinned():
    result = run(plate(pressure(400), length=600, edges={"sides": "clamped"}))
    assert check_of(result, "plate.collapse").capacity == approx(24 * M0)


def test_only_the_share_on_the_field_is_checked():
    result = run(plate(wheel(200, 400, 400), width=300))
    assert check_of(result, "plate.collapse").demand == approx(150)
    assert "print-clipped" in [warning.code for warning in result.warnings]


def test_twin_tyres_act_as_their_envelope():
    twin = run(plate(wheel(80, 200, 100, tyres=2, gap=50)))
    assert twin.utilisation == approx(run(plate(wheel(80, 200, 250))).utilisation)


def test_two_fixed_wheels_act_as_their_envelope():
    pair = together(plate(wheel(50, x=1050, y=300), wheel(50, x=1350, y=300)))
    assert run(pair).utilisation == approx(run(plate(wheel(100, 500, 100))).utilisation)


def test_a_heavy_wheel_is_not_hidden_among_light_ones():
    trio = together(plate(wheel(10, x=1000, y=300), wheel(80, x=1200, y=300), wheel(10, x=1400, y=300)))
    assert run(trio).utilisation > 1.05 * run(plate(wheel(80))).utilisation


def test_pressure_adds_its_utilisation():
    both = run(together(plate(wheel(40), pressure(30)))).utilisation
    assert both == approx(run(plate(wheel(40))).utilisation + run(plate(pressure(30))).utilisation)


def test_near_the_pinned_limit_warns():
    assert [each.code for each in run(plate(pressure(550), length=600)).warnings] == ["near-limit"]
