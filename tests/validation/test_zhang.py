"""Zhang (1994): the printed tables and the full-scale tests."""

import numpy as np
import pytest
from helpers import ROOT, on_beam, plate, reference, run, sized, values_of, wheel
from pytest import approx

import platecli
from platecli.core.deck import Material
from platecli.core.loads import GlobalStress, Patch
from platecli.core.section import plating, properties, stiffener_blocks
from platecli.solvers import crippling, estimates, navier
from platecli.solvers.beam.continuous import Beam, effects
from platecli.solvers.yield_line import collapse, mechanism

CASES = ROOT / "cases"
STEEL = Material(235, 210000)
M0 = 235 * 12**2 / 4 / 1000


def test_section_modulus_of_table_6_5():
    model = platecli.load_case(ROOT / "cases/roro-test-deck.toml").deck
    assert properties([plating(model, 403), *stiffener_blocks(model.ribs, 6.2)]).modulus == approx(5.52e5, rel=0.02)


def test_equation_6_6():
    found = effects(on_beam(Beam((1800, 2400, 1800)), 1, 3000), np.array([[1200.0]]))
    assert found.moment[0, 0] == approx(2400 / 4 * (4 * 0.75 + 3) / (4 * 0.75 + 6))


@pytest.mark.parametrize(
    ("web", "length", "printed"),
    [
        ((6.4, 275, 312, 197700), 148, (345, 361, 323, 334, 418, 395)),
        ((11.7, 280, 427, 204800), 187, (1154, 1251, 869, 982, 1370, 1479)),
    ],
)
def test_table_6_6(web, length, printed):
    found = crippling.published(crippling.Web(*web, 12.4, 301, 400, 2400), length)
    assert [load / 1000 for load in found.values()] == approx(printed, rel=0.04)


@pytest.mark.parametrize(("name", "collapse", "crippled"), [("roro", 1171, 1171), ("trapezoid", 1038, 421)])
def test_resistances_lie_below_the_full_scale_tests(name, collapse, crippled):
    values = values_of(platecli.check(platecli.load_case(ROOT / f"cases/{name}-test-deck.toml")), "beam")
    assert 0.65 * collapse < values["collapse_load"] < collapse
    assert 0.65 * crippled < values["crippling_load"] < crippled


@pytest.mark.parametrize(
    ("spacing", "width", "printed"), [(600, 150, 0.869), (600, 300, 0.704), (900, 150, 0.956), (900, 300, 0.928)]
)
def test_the_trapezoids_saving_in_zhangs_table_7_4(spacing, width, printed):
    """He puts the wheel at the centre of a field."""
    keys = {"stiffeners.spacing": spacing, "loads.wheel.print_width": width}
    keys |= {
        "plate.width": 9 * spacing,
        "plate.edges.sides": "pinned",
        "loads.wheel.x": 1200,
        "loads.wheel.y": 4.5 * spacing,
    }
    trapezoid, bulb = (
        sized(CASES / f"saving-{name}.toml", ("plate.thickness", "10:20:0.05"), overrides=keys).best.design.thickness
        for name in ("trapezoid", "bulb-flat")
    )
    assert trapezoid / bulb == approx(printed, abs=0.005)


@pytest.mark.parametrize(("name", "measured"), [("trapezoid", 3.56), ("roro", 6.83)])
@pytest.mark.slow
def test_zhangs_elastic_tests(name, measured):
    """VA12 and VB12. Linear theory leaves out the membrane action that stiffened the wider field."""

    sets = {"loads.force": 65, "loads.print_width": 300}
    result = platecli.check(platecli.load_case(ROOT / f"cases/{name}-test-deck.toml", sets), ["finite-strip"])
    assert values_of(result, "finite-strip")["deflection"] == approx(measured, rel=0.15)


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


@pytest.mark.parametrize("row", reference("zhang_navier"))
def test_table_4_1(row):
    a, b = row["a"], row["b"]
    raw = plate(wheel(10, row["u"], row["v"]), length=a, width=b)
    values = values_of(run(raw, "navier"), "navier")
    assert values["first_yield_load"] == approx(row["first_yield_kN"], rel=2e-3)
    assert values["first_yield_deflection"] == approx(row["deflection"], abs=0.015)
    converged = navier.solve(a, b, 12, STEEL, [Patch.centred(a / 2, b / 2, row["u"], row["v"], 1000)], resolution=100)
    assert 235 / converged.peak_stress(GlobalStress()).value == approx(row["first_yield_kN"], abs=0.011)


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
