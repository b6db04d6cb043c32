"""Exported decks, solved by CalculiX and compared with platecheck's own answer."""

import re

import pytest
from calculix import needs_ccx, rolled, solved
from helpers import PLATE_TEXT, case_of, command, deck, panel, plate, pressure, together, wheel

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
    "girders": deck(
        wheel(50, x=1500, y=900),
        stiffeners=RIBS["trapezoid"] | {"spacing": 600},
        length=None,
        spans=[1500, 1200],
        width=3000,
        tables={"girders": {"profile": "T 320x100x8x10"}},
    ),
    "panel on lugs": panel(wheel(50, x=2250, y=900), plate={"strakes": [{"y": [0, 600], "thickness": 8}]}),
    "taper on pillars": panel(
        wheel(50, x=1500, y=150),
        plate={"spans": [1500, 1500], "edges": {"ends": "pinned", "sides": "free"}},
        girders={"profile": "T 400x120x8x12", "tip_height": 200},
        pillars=[{"x": 1500, "y": [900, 2100], "profile": "CHS 88.9x5", "height": 3000}],
        end_girders=None,
        longitudinal_girders=None,
    ),
    "clamped ends": deck(wheel(50, x=700, y=900), length=1800, width=1800, edges={"ends": "clamped"}),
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


def small_plate(force=130, tables=None, **keys):
    load = wheel(force, 300, 300, **{"x": [375, 525], "y": 300} | keys)
    return plate(load, length=900, in_plane="held", tables={"criteria": {"permanent_set": 6}} | (tables or {}))


def exported(raw, **request):
    return "".join(export(case_of(raw), Request(refine=0.5, **request)))


def vertical_forces(text):
    """The sum at the end of each step, in kN. A force stays until a later step names its node again."""
    forces = {}
    totals = []
    for cards in re.findall(r"\*CLOAD\n([^*]*)", text):
        forces |= {node: float(force) for node, force in re.findall(r"^(\d+),3,(\S+)", cards, re.MULTILINE)}
        totals.append(sum(forces.values()) / 1000)
    return totals


def positions_in(name, text):
    nodes = {
        row[0]: row[1:]
        for row in (line.split(",") for line in text.split("*NODE,NSET=NALL\n")[1].split("*")[0].split())
    }
    numbers = re.findall(r"\d+", text.split(f"*NSET,NSET={name}\n")[1].split("*")[0])
    return [tuple(map(float, nodes[number])) for number in numbers]


@needs_ccx
def test_rolling_wheel_leaves_the_sets_that_we_say(tmp_path):
    own, theirs = rolled(case_of(small_plate(160)), tmp_path, refine=0.7)
    assert len(theirs) == 4
    assert own[:3] == pytest.approx(theirs[:3], rel=0.05)


@needs_ccx
def test_global_stress_stays_while_the_wheel_rolls(tmp_path):
    raw = together(small_plate(160), global_stress={"x": 80})
    own, theirs = rolled(case_of(raw), tmp_path, refine=0.6)
    assert len(theirs) == 5
    assert max(own[:4]) == pytest.approx(max(theirs), rel=0.06)


def test_a_rolling_wheel_goes_to_and_fro_and_is_lifted_after_each_pass():
    text = exported(small_plate())
    assert "wheel rolls from x 375, y 300 to x 525, y 300, along" in text
    assert vertical_forces(text) == pytest.approx([65, 65, 65, 0] * 4, abs=1e-4)
    assert text.count("*NODE PRINT,NSET=TRACK") == 4
    assert re.search(r"rolling set, .* = [\d.]+ mm", text)
    loaded = [set(re.findall(r"(\d+),3,(?!0\n)", cards)) for cards in re.findall(r"\*CLOAD\n([^*]*)", text)]
    assert loaded[0] != loaded[2]
    assert loaded[:3] == loaded[6:3:-1] == loaded[8:11]


@pytest.mark.parametrize(
    ("keys", "ends"),
    [
        ({}, (900, 300)),
        ({"y": 250}, (900, 600)),
        ({"direction": "across", "x": 450, "y": [200, 400]}, (450, 600)),
        ({"motion": "standing"}, (450, 300)),
    ],
)
def test_only_the_symmetry_that_rolling_leaves_is_used(keys, ends):
    text = exported(small_plate(**keys))
    assert "x runs from 0 to {} of 900, y from 0 to {} of 600".format(*ends) in text
    assert ("TRACK" in text) == ("motion" not in keys)


def test_a_wheel_rolls_only_in_a_nonlinear_deck_which_needs_no_limit():
    assert "stands at" in exported(small_plate(), nonlinear=False)
    assert "set by pass" in exported(small_plate(tables={"criteria": {}}), nonlinear=True)


def test_a_steady_load_stays_at_every_station_and_is_lifted_with_the_wheel():
    raw = small_plate()
    raw["loads"].append(pressure(100))
    assert vertical_forces(exported(together(raw))) == pytest.approx([92, 92, 92, 0] * 4, abs=1e-4)


def test_the_set_of_a_deck_can_be_read_from_its_ribs():
    raw = NONLINEAR["deck"] | {"loads": [wheel(140, 200, 200, x=[500, 700], y=750)], "criteria": {"permanent_set": 5}}
    text = exported(raw)
    track = positions_in("TRACK", text)
    assert (min(track), max(track)) == ((0, 500, 0), (1200, 750, 0))
    assert positions_in("RIBS", text) == [node for node in track if node[1] == 500]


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


@needs_ccx
@pytest.mark.parametrize(
    ("ribs", "opening"),
    [
        ({"profile": "HP 240x10"}, {"slot": 260, "connection": {"length": 120, "sides": 1}}),
        pytest.param({"profile": "T 240x150x8x12"}, {"slot": 260}, marks=pytest.mark.slow),
        pytest.param(RIBS["trapezoid"], {"cutout": {"height": 60, "clearance": 25}}, marks=pytest.mark.slow),
    ],
)
def test_openings_soften_a_girder_as_they_do_bricks(ribs, opening, tmp_path):
    """The two slots add 28 and 74 % to the deflection."""
    tables = {"girders": {"profile": "T 450x200x10x16"} | opening}
    keys = {"length": None, "spans": [3000] * 2, "width": 2400, "edges": {"ends": "pinned"}}
    raw = deck(
        wheel(100, 300, 200, x=3000, y=900 if "cutout" in opening else 1200),
        stiffeners=ribs | {"spacing": 600},
        tables=tables,
        **keys,
    )
    own, theirs = solved(case_of(raw), tmp_path)
    assert own == pytest.approx(theirs, rel=0.05)


@needs_ccx
def test_a_girder_does_not_hold_the_plate_inside_a_rib(tmp_path):
    """Between the bricks' walls it spans 244 mm, and between the strips' folds 250."""
    ribs = RIBS["trapezoid"] | {"spacing": 600}
    raw = deck(wheel(50, x=1500, y=600), stiffeners=ribs, length=None, spans=[1500] * 2, width=1200, thickness=8)
    (own,), (theirs,) = solved(case_of(raw), tmp_path)
    assert own * (244 / 250) ** 4 < theirs < own
