"""Teeth, cut-outs, connections, bearings and welds: against shell models in OpenSeesPy, statics and hand sums."""

import pytest
from helpers import RIBS, analysis_of, case_of, check_of, deck, errors_of, pressure, run, together, wheel
from pytest import approx

from platecli.checks.job import Job
from platecli.checks.joint import openings
from platecli.core.names import Method
from platecli.core.walls import is_mirrored
from platecli.report.plots.cutout import cutout
from platecli.report.units import Units
from platecli.solvers.deck.whole import whole_deck

S355 = {"grade": "S355"}
TRAPEZOID = RIBS[4] | {"spacing": 600}
CUTOUT = {"profile": "T 700x250x12x20", "cutout": {"height": 75, "clearance": 25}}
FRAME = {"profile": "T 600x200x10x16"}
BULBS = {"profile": "HP 240x10", "spacing": 600}
CORE = {"type": "web-core", "core_height": 150, "thickness": 6, "bottom_thickness": 10, "spacing": 150}


def on(girders, *loads, ribs=TRAPEZOID, span=2400, width=2400, tables=None, **keys):
    keys = {"length": None, "spans": [span] * 2, "edges": {"ends": "pinned"}, "thickness": 14} | keys
    return deck(
        *loads, stiffeners=ribs, width=width, material=S355, tables={"girders": girders} | (tables or {}), **keys
    )


def by_strips(raw, check):
    return check_of(run(raw, "finite-strip"), check)


def terms(check):
    return {term.symbol: term.value for term in check.terms}


def in_fatigue(raw, *details, **keys):
    table = {"cycles": 1e6, "gamma_m": 1, "details": list(details)} | keys
    return together(raw, limit_state="fatigue") | {"fatigue": table}


def test_an_axle_on_a_girder_with_cutouts():
    """A shell model in OpenSeesPy 3.7.1, extrapolated from three meshes. Welded all round, it deflects 1.29 mm."""
    wheels = (wheel(150, 400, 400, x=3500, y=y) for y in (1400, 3400))
    raw = together(on(CUTOUT, *wheels, span=3500, width=4800, tables={"criteria": {"basis": "elastic"}}))
    result = run(raw | {"probes": [{"x": 3500, "y": 2400, "z": z} for z in (0, 697)]})
    (stress,) = (analysis.values["cutout_stress"] for analysis in result.analyses if "cutout_stress" in analysis.values)
    on_plate, in_flange = analysis_of(result, "finite-strip").probes
    assert (stress, on_plate.deflection, in_flange.sy) == approx((244.0, 1.424, 35.86), rel=0.03)
    edge = check_of(result, "girder.tooth").edge
    assert f"{stress:.3g} MPa" in cutout(case_of(raw).deck, edge).svg(500, 200, Units())
    locations = {check.location.partition(" at x")[0] for check in result.checks if check.source == "hot-spot stress"}
    assert len(locations) == 2 and "plate at the girder's weld" in locations


def test_a_cutout_has_its_details_without_their_being_listed():
    raw = in_fatigue(on(CUTOUT, wheel(150, 400, 400, y=900)), {"location": "girder-flange", "category": 100})
    rows = {check.place.detail: check for check in run(raw).checks if check.id == "fatigue"}
    assert rows["girder-flange"].verdict == "pass"
    for detail, category in (("cutout-edge", 125), ("stiffener-at-girder", 100)):
        assert (rows[detail].verdict, terms(rows[detail])["C"]) == ("unchecked", category)
    assert max(rows["cutout-edge"].edge.values) == approx(terms(rows["cutout-edge"])["Δσ_max"], rel=1e-3)


def test_a_slot_below_closed_ribs_is_a_cutout_of_unknown_height():
    slot = {"profile": CUTOUT["profile"], "slot": 297}
    assert case_of(on(slot, wheel())).deck.cutout.clearance == approx(25)
    assert case_of(on(slot | {"slot": 270}, wheel())).deck.cutout is None
    detail = {"location": "stiffener-at-girder", "category": 100, "y": 1200}
    stated, unstated = (
        check_of(
            run(in_fatigue(on(girders, wheel(100, 400, 400, y=1350), width=1800), detail, only_listed=True)), "fatigue"
        )
        for girders in (CUTOUT, slot)
    )
    assert unstated.bounds[0] < stated.utilisation < unstated.bounds[1]


def test_a_tooth_carries_the_shear_along_the_web():
    """The flange's force grows by V s / z from one opening to the next."""
    raw = on(
        FRAME | {"slot": 260}, wheel(200, 200, 200, x=2400, y=3000), ribs=BULBS | {"profile": "FB 60x8"}, width=6000
    )
    found = terms(by_strips(raw, "girder.tooth"))
    assert found["b"] == 560
    assert found["V"] == approx(100 * 600 / 540, rel=0.1)


def test_a_tooth_that_is_connected_on_one_side_is_a_cantilever():
    """Its root bends under the shear at the plate, and under the stiffener's reaction 5/4 p s L at its edge."""
    girders = {"profile": "T 900x300x10x16", "slot": 260, "connection": {"length": 120, "sides": 1}}
    raw = on(girders, pressure(50), ribs=BULBS | {"profile": "FB 200x10"}, width=3600)
    found = terms(by_strips(raw, "girder.tooth"))
    assert found["M"] == approx(found["V"] * 0.267 + 1.25 * 50 * 0.6 * 2.4 * 0.28, rel=0.05)


@pytest.mark.parametrize(("sides", "capacity"), [(1, 209.1), (2, 491.9)])
def test_a_connection_holds_the_stiffeners_reaction(sides, capacity):
    """Korean Register, Part 15: 0.85 of the shear yield stress on one side, and all of it on two. R = 5/4 p s L."""
    girders = {"profile": "T 900x300x10x16", "slot": 260, "connection": {"length": 120, "sides": sides}}
    check = by_strips(on(girders, pressure(50), ribs=BULBS, width=3600), "stiffener.connection")
    assert check.capacity == approx(capacity, rel=1e-3)
    assert check.demand == approx(1.25 * 50 * 0.6 * 2.4, rel=0.06)


def test_a_connection_that_is_not_stated_fails_only_if_a_collar_would():
    def verdict(force, **keys):
        raw = on(FRAME | {"slot": 260} | keys, wheel(force, 300, 200, x=2400, y=1200), ribs=BULBS)
        return by_strips(raw, "stiffener.connection")

    assert [verdict(force).verdict for force in (150, 400, 1200)] == ["pass", "unchecked", "fail"]
    assert "add connection" in verdict(400).reason
    assert verdict(400, connection={"length": 120, "sides": 1}).verdict == "fail"


def test_a_stiffener_right_over_a_support_still_needs_its_connection():
    """By statics, a wheel 150 mm from the middle of two spans of 2400 mm puts nearly all of its load there."""
    girders = FRAME | {"slot": 260, "supports": [1800], "bearing": "stiffened"}
    raw = on(girders, wheel(260, 250, 250, x=2250, y=1800), ribs=BULBS, width=3600, thickness=18)
    assert 0.85 * 260 < by_strips(raw, "stiffener.connection").demand < 260


def test_a_shallow_slot_earns_no_welds_that_are_not_stated():
    girders = FRAME | {"slot": 200, "connection": {"length": 120, "sides": 1}}
    assert by_strips(on(girders, pressure(50), ribs=BULBS), "stiffener.connection").capacity == approx(209.1, rel=1e-3)


def test_a_connection_on_one_side_has_no_mirror_image():
    bars = BULBS | {"profile": "FB 200x12"}
    slots = (FRAME | {"slot": 220, "connection": {"length": 100, "sides": sides}} for sides in (1, 2))
    assert [is_mirrored(case_of(on(girders, wheel(), ribs=bars)).deck) for girders in slots] == [False, True]


def test_a_tooth_is_checked_at_its_waist():
    """Its root is 107 mm wide and its waist 54 mm, where the compression alone is half of the yield strength."""
    girders = CUTOUT | {"cutout": {"height": 200, "clearance": 100}}
    ribs = TRAPEZOID | {"spacing": 450, "thickness": 8}
    check = by_strips(
        on(girders, wheel(300, 400, 400, x=2400, y=900), ribs=ribs, width=2700, thickness=20), "girder.tooth"
    )
    assert (check.verdict, terms(check)["b"]) == ("fail", approx(60, abs=10))


def test_a_tooth_between_ribs_that_are_welded_all_round_is_decided():
    raw = on({"profile": CUTOUT["profile"]}, pressure(60), width=6000)
    assert by_strips(raw, "girder.tooth").verdict == "pass"


def test_a_slot_too_deep_for_any_cutout_leaves_the_teeth_unchecked():
    check = by_strips(on({"profile": CUTOUT["profile"], "slot": 550}, pressure(10)), "girder.tooth")
    assert check.verdict == "unchecked"
    assert "give cutout" in check.reason


def over_a_support(kilopascals=70, **keys):
    girders = {"profile": "T 500x200x8x14", "supports": [3600]} | keys
    return run(on(girders, pressure(kilopascals), ribs=BULBS, width=7200), "finite-strip")


def test_a_web_on_a_support():
    """By hand: F_cr = 1195 kN, ly = 200 + 28 (1 + sqrt(25 + 24.1)) = 424 mm, lambda = 1.004, F_R = 600 kN."""
    result = over_a_support(bearing=200)
    check = check_of(result, "girder.bearing")
    assert terms(check)["F_R"] == approx(600, rel=0.005)
    assert check.demand == approx(max(reaction.most for reaction in result.reactions), rel=0.01)
    assert check.verdict == "fail"


def test_a_wheel_right_above_a_support_is_squeezed_through_the_web():
    """Type (b) has k = 3.5 for 6, so the slender web keeps the root of that ratio."""
    girders = {"profile": "T 600x200x7x14", "supports": [1500], "bearing": 150}
    raw = on(girders, wheel(400, 400, 300, x=2400, y=1500), ribs=BULBS, width=3000, thickness=25)
    check = by_strips(raw, "girder.bearing")
    assert terms(check)["F_Rb"] == approx(terms(check)["F_R"] * (3.5 / 6) ** 0.5, rel=1e-3)
    assert terms(check)["s_b"] > 0.8
    assert check.verdict == "fail"
    assert terms(check_of(over_a_support(bearing=200), "girder.bearing"))["s_b"] < 0.2


def test_a_bearing_that_is_not_stated_is_a_knife_edge_and_cannot_fail():
    assert check_of(over_a_support(20), "girder.bearing").verdict == "pass"
    check = check_of(over_a_support(), "girder.bearing")
    assert (check.verdict, terms(check)["s"]) == ("unchecked", 0)
    assert "add bearing" in check.reason
    assert all(check.id != "girder.bearing" for check in over_a_support(bearing="stiffened").checks)


def test_a_web_at_a_girders_end_is_weaker():
    """Type (c) by hand, on 200 mm at the end: k = 4.47, le = 174 mm, ly = 272 mm, F_cr = 890 kN, F_R = 415 kN."""
    girders = {"profile": "T 500x200x8x14", "supports": [100, 2300], "bearing": 200}
    raw = on(girders, pressure(50), ribs=BULBS, edges={"ends": "pinned", "sides": "free"})
    assert terms(by_strips(raw, "girder.bearing"))["F_R"] == approx(415, rel=0.005)


def laser_welded(kilopascals, material=S355, **welds):
    keys = {"thickness": 10, "length": 3000, "width": 1800, "edges": {"ends": "pinned", "sides": "symmetric"}}
    tables = {"welds": {"top": 116, "bottom": 116} | welds}
    return check_of(
        run(deck(pressure(kilopascals), stiffeners=CORE, material=material, tables=tables, **keys)), "weld.shear"
    )


def test_a_stake_weld_carries_the_shear_flow():
    """q = V S / I = 0.87 V / h; a throat of 1 mm holds 470 / (0.9 x 1.25 x sqrt 3) = 241 N/mm.

    A web on a line of symmetry has half a bay, so the others carry a twelfth less than a whole one.
    """
    check = laser_welded(100, throat=1)
    first_moment = 150 * 10 * 80
    inertia = 2 * (first_moment * 80 + 150 * 10**3 / 12) + 6 * 160**3 / 12
    assert terms(check)["q"] == approx(0.1 * 150 * 1500 * first_moment / inertia, rel=0.1)
    assert check.utilisation == approx(terms(check)["q"] / 241.2, rel=0.01)


def test_a_weld_that_is_not_stated_is_the_weakest_usual_one():
    assert [laser_welded(300, **welds).verdict for welds in ({"throat": 1}, {}, {"throat": 3})] == [
        "fail",
        "unchecked",
        "pass",
    ]
    by_yield = {"yield_strength": 355, "youngs_modulus": 210000}
    assert "add tensile_strength" in laser_welded(300, by_yield, throat=1).reason
    assert laser_welded(300, by_yield | {"tensile_strength": 470}, throat=1).verdict == "fail"


def test_the_beam_and_the_strips_agree_on_a_fillet():
    raw = deck(pressure(100), stiffeners=BULBS, width=3600, material=S355)
    beam, strips = (check_of(run(raw, method), "weld.shear") for method in ("beam", "finite-strip"))
    assert beam.bounds[0] < strips.utilisation < beam.bounds[1]
    assert terms(beam)["q"] == approx(terms(strips)["q"], rel=0.25)


@pytest.mark.parametrize(
    ("girders", "ribs", "key", "words"),
    [
        ({"profile": "T 330x200x10x16"}, TRAPEZOID, "cutout.clearance", "reaches the girder's flange"),
        ({"cutout": {"height": 250, "clearance": 215}}, TRAPEZOID, "cutout.clearance", "reaches its neighbour"),
        ({"cutout": {"height": 270, "clearance": 25}}, TRAPEZOID, "cutout.height", "leaves no weld"),
        ({"cutout": {"height": 20, "clearance": 25}}, TRAPEZOID, "cutout.height", "come back to the wall"),
        ({"slot": 300}, TRAPEZOID, "slot", "remove slot"),
        ({}, BULBS, "cutout", "give slot"),
        ({"cutout": None, "connection": {"length": 100, "sides": 1}}, BULBS, "connection", "add slot"),
        (
            {"cutout": None, "slot": 260, "connection": {"length": 250, "sides": 1}},
            BULBS,
            "connection.length",
            "240 mm",
        ),
        ({"cutout": None, "slot": 260, "connection": {"length": 100, "sides": 3}}, BULBS, "connection.sides", "2"),
    ],
)
def test_an_impossible_opening_is_a_located_error(girders, ribs, key, words):
    table = {
        name: value for name, value in (CUTOUT | {"cutout": {"height": 75, "clearance": 40}} | girders).items() if value
    }
    (error,) = errors_of(on(table, wheel(), ribs=ribs))
    assert error.key == f"girders.{key}"
    assert words in error.message


def test_a_cutouts_edge_needs_a_cutout():
    (error,) = errors_of(in_fatigue(on(FRAME, wheel()), {"location": "cutout-edge", "category": 125}))
    assert error.key == "fatigue.details[0].location"


def test_a_tooth_is_checked_where_its_connection_ends():
    """There the stiffener's reaction has come in at the tooth's edge, half a spacing from its middle."""
    girders = {"profile": "T 900x300x10x16", "slot": 260, "connection": {"length": 120, "sides": 2}}
    load = wheel(200, 200, 100, x=1800, y=1200)
    found = terms(by_strips(on(girders, load, ribs=BULBS | {"profile": "FB 200x10"}, width=3600), "girder.tooth"))
    assert found["M"] == approx(0.3 * found["N"], rel=0.15)


def test_a_tooth_beside_a_connection_on_one_side_converges():
    girders = {"profile": "T 550x180x9x14", "slot": 320, "connection": {"length": 120, "sides": 1}}
    load = wheel(150, 230, 280, x=2200, y=1200)
    raw = on(girders, load, ribs=BULBS | {"profile": "L 200x90x10"}, width=3600, thickness=10)
    case = case_of(raw)
    job = Job(case, case.scenarios[0], Method.FINITE_STRIP, frozenset(), {})
    for piece, _ in openings.teeth(job, whole_deck(case.deck)):
        assert piece.bounds.upper < 1.1 * piece.bounds.estimate


@pytest.mark.parametrize("y", [600, 3000])
def test_a_connection_that_is_not_stated_may_be_on_either_side_or_on_both(y):
    """The two wheels are mirror images. The teeth hold if both sides are connected, and not with the wrong one."""
    girders = {"profile": "T 900x300x8x16", "slot": 400, "web_stiffeners": 600}
    load, ribs = wheel(375, 300, 200, x=1500, y=y), {"profile": "FB 260x24", "spacing": 300}
    unstated, on_both = (
        by_strips(on(girders | keys, load, ribs=ribs, width=3600, thickness=25), "girder.tooth")
        for keys in ({}, {"connection": {"length": 130, "sides": 2}})
    )
    assert (unstated.verdict, on_both.verdict) == ("unchecked", "pass")
    assert "connection = {" in unstated.reason


def test_a_tooth_has_the_same_upper_bound_under_a_wheel_and_under_its_mirror_image():
    girders = {"profile": "T 550x180x9x14", "slot": 260, "connection": {"length": 130, "sides": 1}}
    ribs = {"profile": "FB 200x14", "spacing": 600}
    first, mirrored = (
        by_strips(on(girders, wheel(150, 300, 200, x=1500, y=y), ribs=ribs, width=3600), "girder.tooth").bounds[1]
        for y in (600, 3000)
    )
    assert first == approx(mirrored, rel=0.02)


def test_a_range_at_a_cutout_is_limited_by_the_girders_steel_too():
    girders = CUTOUT | {"material": {"yield_strength": "20 MPa", "youngs_modulus": 210000}}
    load = wheel(100, 320, 220, y=1200)
    raw = in_fatigue(on(girders, load), {"location": "stiffener-at-girder", "category": 100}, only_listed=True)
    assert "above the limit of 30 MPa" in check_of(run(raw), "fatigue").working
