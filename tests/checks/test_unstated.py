"""What a case does not state is bounded: a pass holds for its worst reading, and a failure for its best."""

import pytest
from helpers import RIBS, case_of, check_of, errors_of, output, plate, pressure, run, task, together, wheel
from pytest import approx

import platecli
from platecli.core.names import Format

AH36 = {"grade": "AH36"}
ALUMINIUM = {"yield_strength": 260, "youngs_modulus": 70000}
TRAPEZOID = RIBS[4] | {"spacing": 600}
AXLE = {
    "type": "axle",
    "axle_force": "36 t",
    "track": 1850,
    "tyres": 2,
    "gap": 60,
    "print_width": 260,
    "print_length": 283,
}


def as_written(*loads, ribs="HP 240x10", tables=None, **keys):
    """A deck that states no more than it is given here."""
    stiffeners = {"stiffeners": {"profile": ribs, "spacing": 600} if isinstance(ribs, str) else ribs}
    return plate(*loads, **{"width": None, "material": AH36} | keys, tables=stiffeners | (tables or {}))


def on_three_spans(*loads, **keys):
    return as_written(
        *loads, **{"length": None, "spans": [2800] * 3, "width": 7800, "edges": {"ends": "pinned"}} | keys
    )


def verdict_of(raw, check, *methods):
    return check_of(run(raw, *methods), check).verdict


# Girders


def test_a_plate_near_its_limit_needs_its_girders_stated():
    raw = on_three_spans(AXLE, thickness=12.7, ribs="HP 320x13")
    check = check_of(run(raw), "plate.collapse")
    assert (check.verdict, 0.9 < check.utilisation < 0.99, "rigid = true" in check.reason) == ("unchecked", True, True)
    assert run(raw | {"girders": {"rigid": True}}).verdict == "pass"


def test_an_ample_deck_passes_without_them_and_a_weak_one_fails():
    assert run(on_three_spans(AXLE, thickness=18, ribs="HP 320x13")).verdict == "pass"
    assert verdict_of(on_three_spans(AXLE, thickness=10, ribs="HP 320x13"), "plate.collapse") == "fail"


def test_a_total_deflection_has_no_bound_on_unknown_girders():
    raw = on_three_spans(wheel(5), thickness=18, tables={"criteria": {"deflection": "L/100"}})
    assert check_of(run(raw), "deflection").bounds[1] is None
    assert verdict_of(raw | {"girders": {"rigid": True}}, "deflection") == "pass"


def test_the_bound_holds_what_soft_girders_do_to_deep_stiffeners_under_a_pressure():
    raw = on_three_spans(pressure(40), thickness=18, ribs="HP 340x13", width=9600)
    unknown = check_of(run(raw, "beam"), "stiffener.permanent_set")
    soft = check_of(run(raw | {"girders": {"profile": "T 675x10+225x15"}}, "beam"), "stiffener.permanent_set")
    assert 2 * unknown.utilisation < soft.utilisation < unknown.bounds[1]


def test_the_bound_holds_what_soft_girders_take_from_a_slender_plate_under_a_tandem():
    tandem = {"type": "tandem", "axle_force": 172, "track": 1400, "axle_spacing": 1200, "y": [3550, 4250]}
    tandem |= {"print_length": 300, "print_width": 300, "direction": "along"}
    raw = on_three_spans(tandem, thickness=10, ribs="T 250x120x8x12", width=7800)
    unknown = check_of(run(raw, "yield-line"), "plate.collapse")
    soft = check_of(run(raw | {"girders": {"profile": "T 500x7+167x11"}}, "yield-line"), "plate.collapse")
    assert 1.25 * unknown.utilisation < soft.utilisation < unknown.bounds[1]


def test_the_bound_holds_what_the_shear_of_soft_girders_does_to_closed_ribs():
    ribs = {"type": "trapezoid", "height": 325, "thickness": 6, "top_width": 300, "bottom_width": 150, "spacing": 600}
    raw = on_three_spans(pressure(15), thickness=18, width=5400) | {"stiffeners": ribs}
    raw["criteria"] = {"basis": "elastic"}
    unknown = check_of(run(raw, "finite-strip"), "buckling")
    soft = check_of(run(raw | {"girders": {"profile": "T 650x9+217x14"}}, "finite-strip"), "buckling")
    assert 1.5 * unknown.utilisation < soft.utilisation < unknown.bounds[1]


def test_rigid_girders_have_no_profile():
    (error,) = errors_of(on_three_spans(AXLE, tables={"girders": {"rigid": True, "profile": "T 600x9+200x15"}}))
    assert (error.code, error.key) == ("conflict", "girders.profile")


# Ends and sides


def test_a_girder_must_carry_its_whole_bay_unless_the_ends_are_stated():
    """Between rigid ends the stiffeners carry most of the load. A whole bay is q L^2/8 = 960 kN m on W = 2.4 dm3."""
    girders = {"girders": {"profile": "T 550x9+200x15"}}
    raw = on_three_spans(pressure(53), thickness=16, ribs="HP 280x12", width=7200, edges={}, tables=girders)
    check = check_of(run(raw, "finite-strip"), "girder.stress")
    assert (check.verdict, check.utilisation < 1, "edges.ends" in check.reason) == ("unchecked", True, True)
    assert check.bounds[1] > 960e6 / 2.4e6 / 355
    raw["plate"]["edges"] = {"ends": "pinned"}
    assert verdict_of(raw, "girder.stress", "finite-strip") == "pass"


def test_without_a_width_the_wider_field_at_the_side_must_hold_too():
    """Beside trapezoids that field is 450 mm wide, and the others 300."""
    raw = as_written(wheel(270, 300, 400), ribs=TRAPEZOID)
    check = check_of(run(raw), "plate.collapse")
    with_sides = check_of(run(as_written(wheel(270, 300, 400), ribs=TRAPEZOID, width=3600)), "plate.collapse")
    assert (check.verdict, check.bounds[1]) == ("unchecked", approx(with_sides.bounds[1]))
    raw["plate"]["edges"] = {"sides": "continuous"}
    assert verdict_of(raw, "plate.collapse") == "pass"


def test_continuous_sides_are_for_a_deck_without_a_width():
    (error,) = errors_of(as_written(wheel(), width=2400, edges={"sides": "continuous"}))
    assert (error.code, error.key) == ("conflict", "plate.edges.sides")


# Use, aluminium and the strength deck


def surfaced(force, **criteria):
    keys = {"thickness": 14, "width": 2400, "ribs": TRAPEZOID, "surfacing": {"thickness": 8, "spread": 1}}
    return as_written(wheel(force, 400, 400, x=1200, y=1200), tables={"criteria": criteria}, **keys)


def test_a_deck_with_surfacing_must_also_hold_as_a_bridge():
    assert [run(surfaced(420, use=use)).verdict for use in ("ship", "road-bridge")] == ["pass", "fail"]
    result = run(surfaced(420))
    assert (result.verdict, "use =" in check_of(result, "plate.stress").reason) == ("unchecked", True)
    assert run(surfaced(100)).verdict == "pass"


@pytest.mark.parametrize(
    ("force", "welded", "verdict"), [(10, None, "unchecked"), (10, 125, "pass"), (45, 125, "fail"), (90, None, "fail")]
)
def test_aluminium_passes_only_at_its_welded_strength(force, welded, verdict):
    material = ALUMINIUM | ({"welded_yield_strength": welded} if welded else {})
    ribs = {"profile": "T 100x50x6x8", "spacing": 300}
    raw = as_written(wheel(force, 200, 200), thickness=8, length=1200, width=1800, material=material, ribs=ribs)
    assert verdict_of(raw, "plate.collapse", "yield-line") == verdict


def test_welding_does_not_strengthen():
    (error,) = errors_of(as_written(wheel(), material=ALUMINIUM | {"welded_yield_strength": 300}))
    assert error.key == "material.welded_yield_strength"


@pytest.mark.parametrize(
    ("thickness", "keys", "verdict"),
    [(12, {}, "unchecked"), (12, {"strength_deck": False}, "pass"), (14, {}, "pass"), (11, {}, "fail")],
)
def test_the_korean_rule_must_hold_for_a_strength_deck(thickness, keys, verdict):
    """It asks for 11.6 mm elsewhere, and 13.5 mm there."""
    rules = {"rules": [{"name": "KR", "duty": "vehicle"} | keys]}
    ribs = {"profile": "HP 240x10", "spacing": 700}
    raw = as_written(wheel("9 t", 200, 300, direction="any"), thickness=thickness, ribs=ribs, tables=rules)
    check = check_of(run(raw, "yield-line"), "rule.thickness")
    assert check.verdict == verdict
    assert check.bounds[1] * thickness == approx(11.6 if keys else 13.5, abs=0.1)


# Fatigue


def driven(force, *details, welds=None, **keys):
    fatigue = {"fatigue": {"cycles": 2e6, "gamma_m": 1, "details": list(details)} | keys}
    raw = as_written(wheel(force, 320, 270, y=1050), ribs=TRAPEZOID, width=2400, tables=fatigue | (welds or {}))
    return together(raw, limit_state="fatigue")


def test_a_detail_that_is_not_listed_has_its_lowest_category():
    foot = {"location": "stiffener-foot", "category": 71}
    open_checks = [check for check in run(driven(30, foot)).checks if check.verdict == "unchecked"]
    assert "web-top" in {check.place.detail for check in open_checks}
    assert all("only_listed = true" in check.reason for check in open_checks)
    assert run(driven(30, foot, only_listed=True)).verdict == "pass"
    assert run(driven(5, foot)).verdict == "pass"


def test_a_fillet_without_its_throat_has_the_least_one():
    fillet = {"location": "web-top", "category": 50}
    check = check_of(run(driven(30, fillet, only_listed=True)), "fatigue")
    least = check_of(run(driven(30, fillet | {"throat": 3}, only_listed=True)), "fatigue")
    assert (check.verdict, "throat" in check.reason, check.bounds[1]) == ("unchecked", True, approx(least.bounds[1]))
    assert run(driven(30, fillet, welds={"welds": {"throat": 6}}, only_listed=True)).verdict == "pass"


# Saying it, sizing and rating


def near_limit():
    raw = on_three_spans(AXLE | {"name": "axle"}, thickness=12.7, ribs="HP 320x13")
    return raw | {"combinations": [{"name": name, "factors": {"axle": 1}} for name in ("sea", "harbour")]}


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN])
def test_the_line_to_add_is_said_once(tmp_path, kind):
    text = " ".join(output(kind, task(tmp_path, near_limit())).split())
    assert text.count("soft ones load the deck more") == 1


def test_size_and_rate_leave_room_for_what_is_not_stated():
    unknown, rigid = (case_of(near_limit() | girders) for girders in ({}, {"girders": {"rigid": True}}))
    assert platecli.rate(unknown).rating.factor < 1 < platecli.rate(rigid).rating.factor
    sized = platecli.size(unknown)
    assert sized.verdict == "pass"
    assert sized.overrides["plate.thickness"] > platecli.size(rigid).overrides["plate.thickness"]


def test_a_weld_that_is_listed_at_one_place_runs_on_beyond_it():
    quiet_spot = {"location": "plate-over-web", "category": 100, "x": "20 mm", "y": 2250}
    checks = [
        check for check in run(driven(120, quiet_spot)).checks if check.place and check.place.detail == "plate-over-web"
    ]
    assert sorted(check.verdict for check in checks) == ["pass", "unchecked"]


def test_a_throat_that_is_thicker_than_its_wall_earns_no_credit():
    weld = {"location": "web-top", "category": 71}
    plain, thick = (
        check_of(run(driven(60, weld | keys, only_listed=True)), "fatigue") for keys in ({}, {"throat": 12})
    )
    assert thick.utilisation == plain.utilisation > 0


def test_a_combination_that_is_a_bridge_brings_the_detailing_rules():
    raw = together(as_written(wheel(5), thickness=10, width=1800), criteria={"use": "road-bridge"})
    assert verdict_of(raw, "detailing", "beam") == "fail"
