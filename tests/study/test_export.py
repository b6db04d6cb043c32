"""Exported decks, solved by CalculiX and compared with platecheck's own answer."""

import pytest
from calculix import needs_ccx, solved
from helpers import PLATE_TEXT, case_of, command, deck, plate, pressure, together, wheel

from platecli.study.export.case import Request, export

CORE = {"type": "web-core", "spacing": 120, "thickness": 4, "core_height": 40, "bottom_thickness": 3}
RIBS = {
    "flat": {"profile": "FB 150x12"},
    "bulb": {"profile": "HP 200x9"},
    "angle": {"profile": "L 150x90x10"},
    "trapezoid": {"type": "trapezoid", "height": 200, "thickness": 6, "top_width": 250, "bottom_width": 130},
    "channel": {"type": "channel", "height": 150, "thickness": 5, "flange_width": 60, "lip": 20},
}
LINEAR = {
    name: deck(wheel(50, x=900, y=900), stiffeners=ribs | {"spacing": 600}, length=1800, width=1800)
    for name, ribs in RIBS.items()
} | {
    "pressure": plate(pressure(50), edges={"sides": "clamped"}),
    "moving wheel": plate(wheel(20), length=900, edges={"y0": "free"}),
    "welds": deck(
        wheel(5, 100, 100, x=500, y=240),
        stiffeners=CORE,
        thickness=3,
        length=1000,
        width=600,
        tables={"welds": {"top": 100, "bottom": 50}},
    ),
}
NONLINEAR = {
    "plate": plate(wheel(150, 200, 200, x=600, y=300), length=1200, in_plane="held"),
    "global stress": together(
        plate(wheel(110, 200, 200, x=600, y=300), length=1200, in_plane="free"), global_stress={"x": 80}
    ),
    "deck": deck(
        wheel(110, 200, 200, x=600, y=750),
        stiffeners={"profile": "FB 150x12", "spacing": 500},
        thickness=10,
        length=1200,
        width=1500,
    ),
}


@needs_ccx
@pytest.mark.parametrize("name", LINEAR)
def test_linear_deck_deflects_as_we_say(name, tmp_path):
    """Bricks add transverse shear and the width of the webs, which is worth a few per cent."""
    own, theirs = solved(case_of(LINEAR[name]), tmp_path)
    assert own == pytest.approx(theirs, rel=0.03)


@needs_ccx
@pytest.mark.parametrize("name", NONLINEAR)
def test_nonlinear_deck_keeps_the_set_that_we_say(name, tmp_path):
    own, theirs = solved(case_of(NONLINEAR[name]), tmp_path, nonlinear=True, refine=0.8)
    loaded, *unloaded = theirs[1:] if len(theirs) > 2 else theirs  # with the global stress, and without
    assert own[0] == pytest.approx(loaded, rel=0.03)
    assert own[1] == pytest.approx(max(unloaded), rel=0.06)


def test_a_title_stays_a_comment():
    raw = plate(wheel(x=1200, y=300)) | {"title": "deck\n*INCLUDE,INPUT=other " + "x" * 150}
    lines = "".join(export(case_of(raw), Request())).splitlines()
    assert all(line.startswith("** ") for line in lines if "INCLUDE" in line or "xxx" in line)
    assert max(map(len, lines)) < 132


def test_command_writes_once_and_refuses_a_slab(tmp_path):
    (tmp_path / "a.toml").write_text(PLATE_TEXT)
    assert command("export", "a.toml", "-o", "a.inp", cwd=tmp_path).returncode == 0
    written = (tmp_path / "a.inp").read_text()
    assert "C3D20" in written
    assert command("export", "a.toml", "-o", "a.inp", "--nonlinear", cwd=tmp_path).returncode == 2
    assert (tmp_path / "a.inp").read_text() == written
    slab = "[plate]\nlength = 4000\nwidth = 4000\nplastic_moment = {x=9, y=9, x_hogging=9, y_hogging=9}\n"
    (tmp_path / "b.toml").write_text(slab + '[[loads]]\ntype = "pressure"\npressure = 5\n')
    done = command("export", "b.toml", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "only steel" in done.stderr
