"""Girders both ways, pillars, reactions, strakes and the three deflections, against statics and beam tables."""

import math
import weakref

import numpy as np
import pytest
from helpers import RIBS, case_of, check_of, deck, panel, pressure, run, sized, task, together, wheel
from pytest import approx

import platecli
from platecli.checks.deck import girders, supports
from platecli.checks.deck.modelled import modelled
from platecli.checks.evidence import as_check
from platecli.checks.job import Accuracy, Job
from platecli.checks.required import in_scenario
from platecli.core.deck import Material, PillarSection
from platecli.core.names import Method, PillarShape
from platecli.core.results import CaseResult
from platecli.solvers.deck.pillar import pillar_resistance
from platecli.solvers.deck.whole import whole_deck

CORNERS = {"x": [0, 4500], "y": [0, 2400]}
EVEN = pressure(20, pattern=False)
RIGID = {"top": "rigid", "bottom": "rigid"}
ELASTIC = {"basis": "elastic"}
CORE = {"type": "web-core", "spacing": 300, "thickness": 6, "core_height": 120, "bottom_thickness": 6}


def of_frame(raw):
    """The checks of girders and pillars alone, which need no strips."""
    case = case_of(raw)
    (scenario,) = case.scenarios
    asked = dict.fromkeys(in_scenario(case, scenario), Accuracy.FINE)
    job = modelled(Job(case, scenario, Method.FINITE_STRIP, frozenset(asked), asked))
    whole = whole_deck(job.deck)
    checks = [as_check(row, None) for row in (*girders.evidence(job, whole), *supports.pillar_evidence(job, whole))]
    return CaseResult("", "", checks=tuple(checks))


def of_girder(result, check, name):
    return next(row for row in result.checks if row.id == check and row.location.startswith(name))


def term(check, symbol):
    return next(term.value for term in check.terms if term.symbol == symbol)


@pytest.mark.parametrize("ribs", [RIBS[1] | {"spacing": 600}, RIBS[7] | {"spacing": 600}, CORE])
def test_a_panel_on_four_lugs_has_the_forces_of_statics(ribs):
    """Its end girders take a part of the load straight to the lugs, but not so the moment at mid-span."""
    result = run(panel(EVEN, stiffeners=ribs, criteria=ELASTIC, welds=RIGID if ribs is CORE else None))
    load = 20 * 4.5 * 2.4
    assert [reaction.most for reaction in result.reactions] == approx([load / 4] * 4, rel=1e-5)
    shear = of_girder(result, "girder.shear", "longitudinal").demand
    assert load / 8 < shear < load / 4
    assert 0.75 * load * 4.5 / 16 < term(of_girder(result, "girder.stress", "longitudinal"), "M") < load * 4.5 / 16
    assert result.verdict == "pass"


def test_a_wheel_beside_a_support_puts_all_its_load_into_the_girders_shear():
    result = of_frame(panel(wheel(100, 200, 100, y=50)))
    assert of_girder(result, "girder.shear", "longitudinal").demand == approx(100 * (1 - 400 / 4500), rel=0.08)


def test_a_wheel_at_the_edge_loads_an_end_girder_fully():
    """The stiffeners carry a little of it to the next girder. M = P L/4 - P c/8."""
    stress = of_girder(of_frame(panel(wheel(100, 100, 300))), "girder.stress", "cross")
    assert stress.place.x in (0, 4500)
    assert term(stress, "M") == approx(100 * 2.4 / 4 - 100 * 0.3 / 8, rel=0.07)


def test_an_overhang_lifts_the_far_supports():
    """The wheel's centre stands 1400 mm beyond the nearer lugs, which are 3000 mm from the others."""
    result = run(panel(wheel(60, 200, 200, y=1200), pillars=[{"x": [0, 3000], "y": [0, 2400]}]))
    assert [reaction.least for reaction in result.reactions[:2]] == approx([-30 * 1400 / 3000] * 2, rel=0.01)
    message = next(warning.message for warning in result.warnings if warning.code == "uplift")
    assert "must be held down" in message
    assert "leaves out the deck's own weight" in message


def test_a_pillar_has_the_resistance_of_the_column_curve():
    """EN 1993-1-1 curve c gives chi = 0.540 at a slenderness of 1."""
    tube = PillarSection("CHS", PillarShape.ROUND, 219.1, 219.1, 10, 10, Material(355, 210000))
    radius = math.hypot(219.1, 199.1) / 4
    resistance = pillar_resistance(tube, math.pi * radius * math.sqrt(210000 / 355))
    assert resistance.compression == approx(0.540 * math.pi * 209.1 * 10 * 355, rel=1e-3)


def test_a_slender_pillar_fails_the_deck():
    result = run(panel(EVEN, pillars=[CORNERS | {"profile": "CHS 48.3x3", "height": 3000}]))
    assert (result.verdict, result.governing.id) == ("fail", "pillar.buckling")
    assert result.governing.demand == approx(20 * 4.5 * 2.4 / 4, rel=1e-4)


def test_a_pillar_under_every_second_frame_carries_two_bays():
    frame = {
        "girders": {"profile": "T 300x120x8x12"},
        "longitudinal_girders": [{"profile": "T 500x200x10x16", "y": [0, 2400]}],
        "pillars": [{"every": 2, "y": [0, 2400]}],
    }
    raw = deck(EVEN, length=1500, width=2400, edges={"ends": "continuous", "sides": "free"}, tables=frame)
    assert [reaction.most for reaction in run(raw).reactions] == approx([20 * 3 * 1.2] * 2, rel=0.02)


def test_the_three_deflections_have_their_own_spans():
    limits = {"local": "L/100", "girder": "L/200", "total": "L/300"}
    ramp = {"edges": {"x0": "pinned", "x1": "free", "sides": "free"}}
    raw = panel(EVEN, plate=ramp, pillars=[{"x": 4500, "y": [0, 2400]}], criteria={"deflection": limits})
    result = run(raw)
    rows = {row.location.partition(",")[0]: row for row in result.checks if row.id == "deflection"}
    girder = of_girder(result, "girder.deflection", "longitudinal")
    assert (rows["local"].capacity, girder.capacity, rows["total"].capacity) == approx((15, 22.5, 15))
    assert max(rows["local"].demand, girder.demand) < rows["total"].demand


def test_a_local_deflection_leaves_out_the_sag_of_the_main_girders_in_every_zone():
    """What remains of it is their curvature within one span, which on three spans is about a ninth."""

    def deflections(main, measure):
        raw = panel(
            EVEN,
            longitudinal_girders=[{"profile": main, "y": [600, 1800]}],
            pillars=[{"x": [0, 4500], "y": [600, 1800]}],
            plate={"strakes": [{"y": [0, 600], "thickness": 14}]},
            criteria={"deflection": {measure: 10}},
        )
        return np.array([row.demand for row in run(raw, "finite-strip").checks if row.id == "deflection"])

    local, total = (
        deflections("T 320x100x8x10", measure) - deflections("T 900x300x12x25", measure)
        for measure in ("local", "total")
    )
    assert len(local) == 2
    assert all(abs(local) < total / 5)


def test_the_plate_takes_the_compression_of_the_main_girders():
    soft, stiff = (
        run(panel(EVEN, longitudinal_girders=[{"profile": main, "y": [0, 2400]}]))
        for main in ("T 320x100x8x10", "T 450x200x10x16")
    )
    compression = [term(check_of(result, "plate.collapse"), "σx_girders") for result in (soft, stiff)]
    assert compression[0] < compression[1] < 0


def test_a_slender_flange_in_compression_needs_its_brackets_stated():
    def tripping(**keys):
        main = {"profile": "T 700x70x5x12", "y": [0, 2400]} | keys
        raw = panel(pressure(30), longitudinal_girders=[main], pillars=[{"x": [0, 1500], "y": [0, 2400]}])
        return check_of(of_frame(raw), "girder.tripping")

    assert (tripping().verdict, "add brackets" in tripping().reason) == ("unchecked", True)
    assert tripping(brackets=500).utilisation < tripping(brackets=4500).utilisation
    assert tripping(brackets=4500).verdict == "fail"


def test_each_strake_has_its_own_row_and_the_rules_take_the_plate_that_is_driven_on():
    strakes = [{"y": [0, 600], "thickness": 8}]
    tables = {"rules": [{"name": "yard", "thickness": "10"}], "criteria": {"min_thickness": 9}}
    anywhere, beside = (
        run(deck(wheel(20, **y), width=2400, strakes=strakes, tables=tables)) for y in ({}, {"y": 1500})
    )
    thin, thick = (row for row in anywhere.checks if row.id == "plate.collapse" and row.verdict != "info")
    assert thin.utilisation / thick.utilisation == approx((12 / 8) ** 2)
    assert [check_of(result, "rule.thickness").verdict for result in (anywhere, beside)] == ["fail", "pass"]
    assert check_of(beside, "plate.thickness").verdict == "fail"


def test_a_limit_on_set_is_checked_on_the_thinnest_strake():
    def utilisation(**keys):
        load = wheel(60, 200, 200, x=900, y=900, motion="standing")
        raw = deck(load, length=1800, width=1800, tables={"criteria": {"permanent_set": 4}}, **keys)
        return check_of(run(raw), "plate.permanent_set").utilisation

    assert utilisation(strakes=[{"y": [0, 1800], "thickness": 9}]) == approx(utilisation(thickness=9), rel=0.02)


def test_the_flange_of_a_main_girder_is_checked_in_fatigue():
    fatigue = {"cycles": 1e6, "gamma_m": 1, "only_listed": True}
    fatigue["details"] = [{"location": "girder-flange", "category": 71}]
    weak = [{"profile": "T 320x100x8x10", "y": [0, 2400]}]
    static = panel(wheel(50, 200, 200, y=100), longitudinal_girders=weak)
    result = run(together(static | {"fatigue": fatigue}, limit_state="fatigue"))
    stress = of_girder(of_frame(static), "girder.stress", "longitudinal")
    stress_range = result.analyses[check_of(result, "fatigue").analysis].values["stress_range"]
    assert stress_range == approx(term(stress, "σ_flange"), rel=0.05)


def test_size_varies_a_main_girder_and_a_pillar(tmp_path):
    raw = panel(EVEN, pillars=[CORNERS | {"profile": "CHS 88.9x5", "height": 3000}], material={"grade": "S235"})
    ranges = (
        ("pillars[0].profile", "CHS 48.3x3,CHS 76.1x4,CHS 88.9x5"),
        ("longitudinal_girders[0].profile", "FB 300x7,T 350x120x8x12"),
        ("plate.thickness", "12"),
    )
    best = sized(task(tmp_path, raw).file, *ranges).best
    assert list(best.design.keys.values()) == ["CHS 76.1x4", "T 350x120x8x12"]
    assert best.design.mass == approx(best.result.mass)


def test_size_weighs_a_deck_with_strakes(tmp_path):
    raw = deck(wheel(40), width=2400, strakes=[{"y": [0, 1200], "thickness": 20}], material={"grade": "S235"})
    best = sized(task(tmp_path, raw).file).best
    assert best.design.mass == approx(best.result.mass)
    assert case_of(best.text).deck.thickness < 12


def on_two_beams(*loads, **tables):
    """One span of 6 m. Its stiffener and its plate carry little along it."""
    return panel(
        *loads,
        plate={"spans": [6000], "width": 1200, "edges": {"ends": "pinned", "sides": "free"}},
        stiffeners={"profile": "FB 50x8", "spacing": 600},
        longitudinal_girders=[{"profile": "T 400x150x8x12", "y": [0, 1200]}],
        **dict.fromkeys(("girders", "end_girders", "pillars")) | tables,
    )


@pytest.mark.parametrize("x", [3000, 2250, 2000, 700])
def test_a_longitudinal_girder_has_the_peak_in_moment_under_a_wheel(x):
    """M = R (a - c/2) + R^2 c/(2 P), with the reaction R and the length c of the print."""
    raw = together(on_two_beams(*(wheel(40, 200, 100, x=x, y=y) for y in (50, 1150))))
    result = of_frame(raw)
    stress = check_of(result, "girder.stress")
    reaction = 40 * (1 - x / 6000)
    assert term(stress, "M") == approx((reaction * (x - 100) + reaction**2 * 200 / 80) / 1000, rel=0.015)
    assert stress.place.x == approx(x, abs=100)
    if x >= 2000:  # from nearer, the plate takes a part straight to the end
        assert check_of(result, "girder.shear").demand == approx(reaction, rel=0.02)
    assert check_of(result, "girder.tripping").verdict == "pass"


def test_a_moving_axle_gives_that_peak_at_mid_span_in_fatigue_too():
    axle = {"type": "axle", "axle_force": 80, "track": 1100, "print_length": 200, "print_width": 100}
    raw = on_two_beams(axle | {"y": 600, "direction": "along"})
    stress = check_of(of_frame(raw), "girder.stress")
    assert term(stress, "M") == approx(40 * (6 / 4 - 0.2 / 8), rel=0.015)
    fatigue = {"cycles": 1e6, "gamma_m": 1, "only_listed": True}
    fatigue["details"] = [{"location": "girder-flange", "category": 71}]
    result = run(together(raw | {"fatigue": fatigue}, limit_state="fatigue"))
    stress_range = result.analyses[check_of(result, "fatigue").analysis].values["stress_range"]
    assert stress_range == approx(term(stress, "σ_flange"), rel=0.01)


def test_the_pillars_at_both_ends_of_a_continuous_decks_period_are_checked():
    def force(x):
        frame = {
            "girders": {"profile": "T 300x120x8x12"},
            "longitudinal_girders": [{"profile": "T 500x200x10x16", "y": [0, 2400]}],
            "pillars": [{"every": 2, "y": [0, 2400], "profile": "CHS 88.9x5", "height": 3000}],
        }
        edges = {"ends": "continuous", "sides": "free"}
        result = run(deck(wheel(80, x=x, y=1200), length=1500, width=2400, edges=edges, tables=frame))
        return check_of(result, "pillar.buckling").demand, result.reactions[0].most

    assert force(2800) == approx(force(200), rel=1e-3)


def test_a_pillar_on_a_line_of_symmetry_carries_both_halves():
    def force(width, y, y0):
        frame = {
            "girders": {"profile": "T 300x120x8x12"},
            "pillars": [{"x": 1500, "y": y, "profile": "CHS 48.3x4", "height": 3000}],
        }
        edges = {"ends": "pinned", "y0": y0, "y1": "pinned"}
        ribs = {"profile": "FB 60x8", "spacing": 300}
        raw = deck(EVEN, length=None, spans=[1500] * 2, width=width, edges=edges, stiffeners=ribs, tables=frame)
        return check_of(of_frame(raw), "pillar.buckling").demand

    assert force(2400, 0, "symmetric") == approx(force(4800, 2400, "pinned"), rel=0.02)


def test_a_field_that_a_stronger_strake_only_touches_keeps_the_weaker_steel():
    strake = {"y": [0, 700], "thickness": 12, "material": {"grade": "S355"}}
    with_it, without = (
        check_of(run(deck(wheel(75, x=1200, y=900), width=2400, **keys), "yield-line"), "plate.collapse")
        for keys in ({"strakes": [strake]}, {})
    )
    assert with_it.utilisation == approx(without.utilisation)


def test_a_shallow_longitudinal_girder_spans_between_the_cross_girders():
    raw = panel(
        EVEN,
        plate={"edges": "pinned"},
        girders={"profile": "T 900x300x15x20"},
        longitudinal_girders=[{"profile": "T 200x80x8x10", "y": 1200}],
        end_girders=None,
        pillars=None,
        criteria={"deflection": {"girder": "L/5000"}},
    )
    assert term(of_girder(of_frame(raw), "girder.deflection", "longitudinal"), "L") == 1500


def test_a_checked_deck_does_not_stay_in_memory():
    raw = panel(EVEN)
    of_frame(raw)
    first = weakref.ref(whole_deck(case_of(raw).deck))
    for thickness in (13, 14):
        whole_deck(case_of(raw, {"plate.thickness": thickness}).deck)
    assert first() is None


def test_a_strake_without_a_stiffener_has_a_row_for_its_plate_alone():
    raw = panel(
        EVEN,
        longitudinal_girders=[{"profile": "T 450x200x10x16", "y": [0, 600, 2400]}],
        plate={"strakes": [{"y": [0, 600], "thickness": 8}]},
        criteria=ELASTIC,
    )
    checks = {row.id for row in run(raw).checks if row.verdict == "pass" and row.location.endswith(" 8 mm plate")}
    assert "plate.stress" in checks
    assert "stiffener.stress" not in checks


def test_a_rating_stops_at_a_pillar(tmp_path):
    raw = panel(EVEN, pillars=[CORNERS | {"profile": "CHS 48.3x3", "height": 3000}])
    rating = platecli.rate(task(tmp_path, raw).file).rating
    assert rating.governing == "pillar.buckling"
    assert rating.force == approx(4 * check_of(of_frame(raw), "pillar.buckling").capacity, rel=0.02)
