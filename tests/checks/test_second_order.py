"""Global compression magnifies bending, and no linear method may pass a deck for want of that."""

import numpy as np
import pytest
from helpers import STEEL, check_of, deck, plate, run, together, wheel


def compressed(raw, stress, **criteria):
    return together(raw, global_stress={"x": -stress}) | {"criteria": {"basis": "elastic", **criteria}}


def centre_deflection(stress):
    """Timoshenko and Woinowsky-Krieger's series for bending with compression: 8 kN on 200 x 100, on 2400 x 600 x 8."""
    m, n = np.meshgrid(*[np.arange(1, 200, 2)] * 2)
    kx, ky, rigidity = m * np.pi / 2400, n * np.pi / 600, STEEL["youngs_modulus"] * 8**3 / 12 / 0.91
    loads = 16 * 0.4 / (np.pi**2 * m * n) * np.sin(kx * 100) * np.sin(ky * 50)
    return (loads / (rigidity * (kx**2 + ky**2) ** 2 - stress * 8 * kx**2)).sum()


def test_a_plate_that_passes_only_to_first_order_fails():
    raw = compressed(plate(wheel(8, x=1200, y=300), thickness=8, in_plane="free"), 100, deflection=5)
    assert centre_deflection(0) < 5 < centre_deflection(100)
    result = run(raw)
    assert check_of(result, "deflection", "gbt").demand == pytest.approx(centre_deflection(100), rel=0.01)
    assert check_of(result, "deflection").verdict == "fail"
    assert [check_of(run(raw, each), "deflection").verdict for each in ("navier", "finite-strip")] == ["unchecked"] * 2


@pytest.mark.parametrize(
    ("check", "thickness", "stress", "room", "verdict"),
    [
        ("deflection", 8, 100, 0.9, "unchecked"),
        ("deflection", 8, 100, 1.5, "pass"),
        ("plate.stress", 14, 190, 0.5, "fail"),
        ("plate.stress", 8, 100, 0.8, "unchecked"),  # membrane action may relieve so thin a plate
        ("plate.stress", 8, 100, 1.5, "pass"),
    ],
)
def test_a_deck_needs_room_for_what_compression_adds(check, thickness, stress, room, verdict):
    """Stout bars clamp the field, so `gbt` gives what is added. All its bending magnified would need more room."""
    ribs = {"profile": "FB 500x80", "spacing": 600}
    load = wheel(8, x=1200, y=300)
    clamped = plate(load, thickness=thickness, edges={"ends": "pinned", "sides": "clamped"}, in_plane="free")
    linear, magnified = (
        check_of(run(compressed(clamped, stress, deflection=99), method), check, method).utilisation
        for method in ("finite-strip", "gbt")
    )
    scale = 1 / (linear + room * (magnified - linear))
    raw = deck(
        wheel(8 if check == "deflection" else 8 * scale, x=1200, y=900),
        thickness=thickness,
        width=1800,
        stiffeners=ribs,
    )
    result = run(compressed(raw, stress, deflection=99 / scale if check == "deflection" else 99), "finite-strip")
    assert check_of(result, check).verdict == verdict
    if verdict == "fail":
        lower, upper = check_of(result, check).bounds
        assert lower < scale * magnified < upper


def test_a_thin_plate_does_not_fail_by_a_magnification_that_its_membrane_cancels():
    """The shell model, with large deflections, first yields at 16.4 kN."""
    raw = deck(wheel(10.5, 200, 200, x=1200, y=300), thickness=7, width=2400, material={"grade": "S355"})
    assert check_of(run(compressed(raw, 90)), "plate.stress").bounds[0] < 10.5 / 16.4


def test_compression_magnifies_a_stiffeners_stress():
    """A pinned column with a force in its middle has tan(u)/u times the moment, with u = pi/2 sqrt(P/P_Euler)."""
    ribs = {"profile": "FB 100x12", "spacing": 600}
    raw = deck(wheel(5, x=1500, y=3000), thickness=14, length=3000, width=6000, stiffeners=ribs)
    result = run(compressed(raw, 40))
    (column,) = (check for check in result.checks if check.location == "deck as a whole")
    u = np.pi / 2 * np.sqrt(next(term.value for term in column.terms if term.symbol == "α"))
    stress = check_of(result, "stiffener.stress")
    assert stress.bounds[1] > stress.utilisation * np.tan(u) / u > 1.2 * stress.utilisation


def test_a_clamped_plate_gets_its_buckling_check():
    raw = compressed(plate(wheel(1, x=1200, y=300), edges="clamped"), 50)
    assert check_of(run(raw), "buckling").verdict == "pass"
