"""The search for the worst position with Navier's series."""

from helpers import analysis_of, check_of, plate, pressure, run, together, wheel
from pytest import approx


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


def test_navier_finds_a_corner_that_governs_only_near_its_worst_position():
    """Against finite strips, with the load where their search put it."""

    def stress(method, **place):
        loads = wheel(60, 150, 250, tyres=2, gap=60, **place), pressure(50, x=[0, 400])
        raw = plate(*loads, thickness=20, length=600, width=500, tables={"criteria": {"basis": "elastic"}})
        return check_of(run(together(raw), method), "plate.stress").demand

    assert stress("navier") >= 0.995 * stress("finite-strip", x=139, y=212)
