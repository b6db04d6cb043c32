"""The plate formulas against the tables of Zhang (1994) and against closed forms."""

import numpy as np
import pytest
from helpers import analysis_of, check_of, plate, pressure, reference, run, together, values_of, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.core.deck import Material
from platecli.core.loads import GlobalStress, Patch
from platecli.solvers import estimates, membrane, navier
from platecli.solvers.yield_line import collapse, mechanism, roof_load

STEEL = Material(235, 210000)
M0 = 235 * 12**2 / 4 / 1000


@pytest.mark.parametrize("row", reference("zhang_collapse"))
def test_tables_5_1_and_5_2(row):
    a, u, v = row["a_over_b"], max(row["u_over_b"], 1e-9), max(row["v_over_b"], 1e-9)
    clamped = row["edges"] == "clamped"
    assert mechanism(1, u, v, u / a, clamped=clamped).load == approx(row["P_over_M0_equation"], abs=6e-4)
    design = collapse(a, 1, u, v, clamped).load
    assert design <= row["P_over_M0_equation"] + 6e-4  # the roof is lower for three large prints
    assert design == approx(row["P_over_M0_equation"], rel=0.01)
    assert design / (1.14 if clamped else 1.06) <= row["P_over_M0_fe"]


@pytest.mark.parametrize(("width", "pinned", "clamped"), [(475, 116, 182), (695, 108, 166)])
def test_section_6_3_3(width, pinned, clamped):
    steel = {"yield_strength": 301, "youngs_modulus": 210000}
    values = values_of(run(plate(wheel(), thickness=12.4, width=width, material=steel)), "yield-line")
    assert (values["collapse_load_pinned"], values["collapse_load_clamped"]) == approx((pinned, clamped), abs=0.5)


def test_roof_against_numerical_work():
    x, y = np.meshgrid(*[(np.arange(400) + 0.5) - 200] * 2)
    loads = [
        (4 * 600 / 400 + 2 * 400 / hip) / np.minimum(1 - abs(y) / 200, (300 - abs(x)) / hip).mean()
        for hip in range(100, 301, 2)
    ]
    assert roof_load(600, 400, 400, 400) == approx(min(loads), rel=1e-4)
    assert collapse(600, 400, 400, 400, False).load == approx(20.19, abs=0.005)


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


@given(st.floats(0.01, 5), st.booleans(), st.floats(0.05, 1), st.floats(0.05, 1))
def test_set_and_load_are_inverse(r, clamped, u, v):
    field = collapse(3, 1, 3 * u, v, clamped)
    load = membrane.load_at_set(field, r)
    assert membrane.set_at_load(lambda trial: load / membrane.load_at_set(field, trial)) == approx(r, rel=1e-6)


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
    raw = plate(wheel(force, 300, 300), in_plane=in_plane, tables={"criteria": {"permanent_set": limit}})
    assert run(raw, "membrane").verdict == verdict


@pytest.mark.parametrize("row", reference("zhang_navier"))
def test_table_4_1(row):
    a, b = row["a"], row["b"]
    raw = plate(wheel(10, row["u"], row["v"]), length=a, width=b)
    values = values_of(run(raw, "navier"), "navier")
    assert values["first_yield_load"] == approx(row["first_yield_kN"], rel=2e-3)
    assert values["first_yield_deflection"] == approx(row["deflection"], abs=0.015)
    converged = navier.solve(a, b, 12, STEEL, [Patch.centred(a / 2, b / 2, row["u"], row["v"], 1000)], resolution=100)
    assert 235 / converged.peak_stress(GlobalStress()).value == approx(row["first_yield_kN"], abs=0.011)


def test_corners_of_a_square_yield_first():
    """Timoshenko and Woinowsky-Krieger, table 8: w = 0.00406 q a^4/D, and a corner force of 0.065 q a^2."""
    result = run(plate(pressure(100), length=600, tables={"criteria": {"basis": "elastic"}}), "navier")
    assert values_of(result, "navier")["deflection"] == approx(0.00406 * 0.1 * 600**4 / STEEL.plate_rigidity(12), 1e-3)
    assert result.checks[0].demand == approx(3**0.5 * 6 * 0.0325 * 0.1 * 600**2 / 144, rel=2e-3)


@given(st.tuples(*[st.floats(0.1, 0.9)] * 4))
def test_navier_is_reciprocal(place):
    points = [(1500 * place[0], 600 * place[1]), (1500 * place[2], 600 * place[3])]
    found = [
        navier.solve(1500, 600, 12, STEEL, [Patch.centred(*source, 1, 1, 1e4)], 0.1).deflection(*np.c_[list(point)])
        for source, point in (points, points[::-1])
    ]
    assert found[0] == approx(found[1], rel=1e-3)


def test_navier_finds_what_a_scan_finds():
    elastic = {"criteria": {"basis": "elastic"}}
    axle = {
        "type": "axle",
        "axle_force": 40,
        "track": 500,
        "print_length": 150,
        "print_width": 150,
        "direction": "along",
    }
    found = run(plate(axle, length=900, width=1200, tables=elastic), "navier")
    scan = [
        run(plate(axle | {"x": x, "y": y}, length=900, width=1200, tables=elastic), "navier").utilisation
        for x in (350, 450)
        for y in range(100, 1101, 40)
    ]
    assert max(scan) <= found.utilisation * 1.001
    at = analysis_of(found, "navier").positions[0]
    fixed = run(plate(axle | {"x": at.x, "y": at.y}, length=900, width=1200, tables=elastic), "navier")
    assert fixed.utilisation == approx(found.utilisation)


def field(a, b, u, v, thickness=12):
    return estimates.Field(a, b, u, v, thickness, STEEL)


@pytest.mark.parametrize(("aspect", "printed"), [(1, 16.0), (2, 20.0), (3, 26.67)])
def test_kling_in_table_5_1(aspect, printed):
    load = estimates.kling(field(600 * aspect, 600, 300 * aspect, 300), clamped=False).load
    assert load / 1000 / M0 == approx(printed, abs=0.005)


@pytest.mark.parametrize(
    ("narrow", "wide", "v", "printed"),
    [(300, 600, 150, 0.748), (300, 600, 300, 0.745), (600, 900, 150, 0.905), (600, 900, 600, 0.828)],
)
def test_gl_thickness_ratios_in_table_7_4(narrow, wide, v, printed):
    loads = [estimates.germanischer_lloyd_1992(field(2400, b, 300, v)).load for b in (narrow, wide)]
    assert (loads[1] / loads[0]) ** 0.5 == approx(printed, rel=0.014)


def test_boeckenhauer_schultz_is_navier_for_a_thick_strip():
    solution = navier.solve(3000, 600, 100, STEEL, [Patch.centred(1500, 300, 200, 200, 1)], 40)
    across = solution.bending(np.array([1500.0]), np.array([300.0]))[1][0, 0]
    assert estimates.boeckenhauer_schultz(field(3000, 600, 200, 200, 100)).load == approx(235 / across, rel=5e-3)


def test_estimates_at_their_limiting_cases():
    assert estimates.circular(field(600, 600, 1e-6, 1e-6)).load == approx(2000 * np.pi * M0)
    assert estimates.jones(field(2400, 600, 600, 1), 1.0, upper=False).load == approx(16000 * M0)
    assert estimates.sandvik(field(2400, 600, 600, 600)).load == approx(8000 * M0 / 0.63**2)
    assert estimates.hughes(field(2400, 600, 300, 300), 0).load == approx(0.8 * 5 * 235 * 144 / (2**0.5 - 0.5))


def test_compare_only_informs_and_marks_ranges():
    result = run(plate(wheel(10)), "compare")
    rows = {check.location: check for check in result.checks if check.method == "compare"}
    assert result.verdict == "unchecked"
    assert {check.verdict for check in rows.values()} == {"info"}
    assert "outside its range" in rows["Sandvik"].reason
    assert rows["Kling pinned"].reason is None
    assert run(plate(wheel(10)), "auto", "compare").verdict == "pass"


def test_navier_finds_a_corner_that_governs_only_near_its_worst_position():
    """Against finite strips, with the load where their search put it."""

    def stress(method, **place):
        loads = wheel(60, 150, 250, tyres=2, gap=60, **place), pressure(50, x=[0, 400])
        raw = plate(*loads, thickness=20, length=600, width=500, tables={"criteria": {"basis": "elastic"}})
        return check_of(run(together(raw), method), "plate.stress").demand

    assert stress("navier") >= 0.995 * stress("finite-strip", x=139, y=212)
