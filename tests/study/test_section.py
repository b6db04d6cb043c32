"""`section`: the properties of a profile."""

import json

import pytest
from helpers import ROOT, command, reference, section_values

from platecli.core.errors import CaseError
from platecli.study.section import Request, section_of


@pytest.mark.parametrize("row", reference("gbt_sections"), ids=lambda row: f"{row['shape']}{row['h_cm']:g}")
def test_sections_against_a_numeric_analysis(row):
    h, b, a, t = (10 * row[f"{key}_cm"] for key in "hbat")
    sizes = (b + t, h, a + t / 2, t) if row["shape"] == "hat" else (h + t, b + t, a + t / 2, t)
    found = section_values(row["shape"] + "x".join(f"{each:g}" for each in sizes))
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


def test_a_flat_bar_by_hand():
    found = section_values("FB 100x10", plate=10, spacing=100)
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


@pytest.mark.parametrize("name", ["C 200x80x7.5x11", "C 200x80x11x7.5", "Z 200x80x10x13", "C 200x65x1.5x20"])
def test_a_wall_is_not_taken_for_a_lip(name):
    with pytest.raises(CaseError, match=r"rolled profile.*cold-formed.*ambiguous"):
        section_of(name, Request())


def test_the_plating_takes_units_and_refuses_bare_inches():
    assert section_values("HP 200x9", plate="1/2 in", spacing="24 in")["with_plating"] == pytest.approx(
        section_values("HP 200x9", plate=12.7, spacing=609.6)["with_plating"]
    )
    done = command("section", "HP 200x9", "--plate", "12", "--spacing", "24")
    assert (done.returncode, "--spacing" in done.stderr, '"24 in"' in done.stderr) == (2, True, True)


def test_the_table_has_every_kind_of_girder():
    assert "girder at y 0" in command("section", ROOT / "cases" / "stern-ramp.toml").stdout
