"""Plates by cross-section modes, and the properties of sections."""

import json

import numpy as np
import pytest
from helpers import ROOT, analysis_of, check_of, command, plate, pressure, reference, run, together, values_of, wheel
from hypothesis import given, settings
from hypothesis import strategies as st

from platecli.core.deck import Deck, Edges, Material
from platecli.core.errors import CaseError
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import Edge
from platecli.solvers.gbt.plate import critical_factor, solve
from platecli.study.section import Request, section_of

P, C, F = Edge.PINNED, Edge.CLAMPED, Edge.FREE
STEEL = Material(235, 210000)
BOOK = Deck((8000.0, 4000.0), 8000, 150, Material(30, 30000, 0.2), Edges(P, F, C, P))
ON_THE_OVERHANG = [Patch(8000, 12000, 0, 8000, 160e3)]
ELASTIC = {"criteria": {"basis": "elastic"}}


def at(solution, x, y):
    x, y = np.array([float(x)]), np.array([float(y)])
    return [float(each[0, 0]) for each in (solution.deflection(x, y), *solution.moments(x, y))]


def test_the_books_example_needs_the_coupling():
    """Schardt 1989, table 5.2: at the clamped corner of the free edge, -25.5 uncoupled and -33.6 by fine elements."""

    def corner(coupled):
        solution = solve(BOOK, ON_THE_OVERHANG, coupled=coupled)
        return solution.moments(np.linspace(11000, 12000, 101), np.zeros(1))[1].min() / 1000

    assert corner(True) == pytest.approx(-33.6, rel=0.05)
    assert corner(False) > 0.85 * corner(True)


def test_the_books_point_load():
    """Table 5.3: 5.88 mm under 100 kN, with the 2 % of its eight uncoupled strips."""
    assert at(solve(BOOK, [Patch.centred(4000, 4000, 50, 50, 1e5)]), 4000, 4000)[0] == pytest.approx(5.88, rel=0.02)


@settings(max_examples=10)
@given(st.permutations([C, *[P, F, Edge.SYMMETRIC]]), *[st.floats(100, 900)] * 4)
def test_maxwells_reciprocity_and_turning_the_plate(edges, xa, ya, xb, yb):
    deck = Deck((1000.0,), 1000, 10, STEEL, Edges(*edges))
    first, second = Patch.centred(xa, ya, 100, 100, 1e3), Patch.centred(xb, yb, 100, 100, 1e3)

    def mean(solution, box):
        return solution.along.integral(*box[:2]) @ solution.amplitudes @ solution.across.integral(*box[2:4])

    own = solve(deck, [first])
    assert mean(own, second) == pytest.approx(mean(solve(deck, [second]), first), abs=1e-3 * mean(own, first))
    turned = solve(deck._replace(edges=Edges(*edges[2:], *edges[:2])), [Patch.centred(ya, xa, 100, 100, 1e3)])
    assert at(own, xa, ya)[:2] == pytest.approx(at(turned, ya, xa)[::2], rel=1e-4)


def test_it_agrees_with_finite_strips_where_both_apply():
    tables = {"criteria": {"basis": "elastic", "deflection": "L/200"}, "probes": [{"x": 500, "y": 200}]}
    raw = plate(wheel(10), length=None, spans=[1200, 800], edges={"y0": "clamped", "y1": "free"}, tables=tables)
    modes, strips = (run(together(raw, global_stress={"x": 30}), method) for method in ("gbt", "finite-strip"))
    for check in ("plate.stress", "deflection"):
        assert check_of(modes, check).utilisation == pytest.approx(check_of(strips, check).utilisation, rel=0.015)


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


def numbers(name, **request):
    sheet = section_of(name, Request(**request))
    return {title: {key: value for key, (value, _) in group.items()} for title, group in sheet.groups.items()}


@pytest.mark.parametrize("row", reference("gbt_sections"), ids=lambda row: f"{row['shape']}{row['h_cm']:g}")
def test_sections_against_a_numeric_analysis(row):
    h, b, a, t = (10 * row[f"{key}_cm"] for key in "hbat")
    sizes = (b + t, h, a + t / 2, t) if row["shape"] == "hat" else (h + t, b + t, a + t / 2, t)
    found = numbers(row["shape"] + "x".join(f"{each:g}" for each in sizes))
    to_cm = {"u2": 1, "u3": 1, "theta1": 100, "theta2": 100, "theta3": 100, "m3": 0.1, "C": 0.01, "B": 10, "D": 1}
    for number, (key, factor) in ((number, each) for number in (5, 6) for each in to_cm.items()):
        assert found[f"mode_{number}"][key] * factor == pytest.approx(row[f"{key}_mode{number}"], rel=1e-8, abs=1e-12)
    own = found["profile"]
    expected = [100 * row["A"], 1e6 * row["C_M"], 1e4 * row["I_D"], 1e4 * row["I_yz"]]
    keys = ("area", "warping_constant", "torsion_constant", "inertia_yz")
    assert [own[key] for key in keys] == pytest.approx(expected, rel=1e-8, abs=1e-3)
    inertias = [1e4 * row["I_strong"], 1e4 * row["I_weak"]][:: -1 if row["shape"] == "hat" else 1]
    assert [own["inertia_y"], own["inertia_z"]] == pytest.approx(inertias, rel=5e-4)  # with each wall's own t^3/12
    behind = own["shear_centre_z"] - (b + t / 2) if row["shape"] == "hat" else -own["shear_centre_y"]
    assert behind == pytest.approx(10 * row["shear_centre_behind_web"], abs=1e-6)


def test_the_books_purlin():
    """Schardt 1989, eq. 5.30-5.38, to the printed digits."""
    found = numbers("Z 201.5x66.5x20.75x1.5")["held_by_sheeting"]
    own = [found["g2"] / 10, found["theta4"], found["B"] / 1e3, found["C"] / 1e6, found["D"] / 1e4]
    assert own == pytest.approx([-2.8643, 0.4235, 0.4235, 6247.6, 0.0416], rel=7e-4)


def test_a_flat_bar_by_hand():
    found = numbers("FB 100x10", plate=10, spacing=100)
    bare, plated = found["profile"], found["with_plating"]
    assert [bare[key] for key in ("inertia_y", "inertia_z", "plastic_modulus", "shear_centre_z")] == pytest.approx(
        [1e7 / 12, 1e5 / 12, 25000, 50]
    )
    assert (plated["centroid_z"], plated["plastic_modulus"]) == pytest.approx((22.5, 55000))


@pytest.mark.parametrize("name", ["HP 201x9", "C 200x65x20", "Z 0x0x0x0", "x" * 5000, "missing.toml"])
def test_a_bad_name_is_an_error(name):
    with pytest.raises(CaseError):
        section_of(name, Request())


def test_the_command_takes_a_case():
    done = command("section", ROOT / "cases" / "trapezoid-test-deck.toml", "--format", "json")
    sheet = json.loads(done.stdout)
    assert sheet["with_plating"]["area"] == pytest.approx(sheet["profile"]["area"] * 197700 / 201950 + 775 * 12.4)
    assert sheet["units"]["with_plating"]["torsion_constant_of_cell"] == "mm4"
    assert "warping constant" in command("section", "L 150x90x10").stdout


EULER = np.pi**2 * STEEL.plate_rigidity(8) / (8 * 600**2)


@pytest.mark.parametrize(
    ("edges", "length", "stress", "k"),
    [
        (Edges(), 1800, GlobalStress(-1), 4),
        (Edges(C, C, C, C), 600, GlobalStress(-1), 10.07),
        (Edges(), 600, GlobalStress(shear=1), 9.34),
        (Edges(y0=F), 6000, GlobalStress(-1), 6 * 0.7 / np.pi**2 + 0.01),
    ],
)
def test_the_classical_buckling_coefficients(edges, length, stress, k):
    assert critical_factor(Deck((length,), 600, 8, STEEL, edges), stress) == pytest.approx(k * EULER, rel=0.003)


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
