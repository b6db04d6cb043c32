"""The stiffener's set and capacity, against imperfect solid models in CalculiX and against the beam's mechanism."""

import pytest
from helpers import check_of, deck, pressure, reference, run, sized, task, together, values_of, wheel
from pytest import approx

import platecli
from platecli.core.names import CheckId
from platecli.study.verify.comparison import table
from platecli.study.verify.stiffeners import by_shell, tables_of

BRICKS = reference("calculix_stiffeners")


def bricks(profile, force, **criteria):
    row = next(row for row in BRICKS if row["profile"] == profile)
    return tables_of(row, force) | {"criteria": criteria}


def test_a_tee_that_trips_at_187_6_kn_gets_no_hinge_and_no_pass():
    result = run(bricks("T 300x40x8x8", 189.5, stiffener_set="none"))
    assert check_of(result, "stiffener.bending").verdict != "pass"
    assert "slender-stiffener" in {warning.code for warning in result.warnings}


def test_the_shell_passes_a_compressed_stiffener_that_the_beam_leaves_open():
    """Its capacity is 233 kN."""
    raw = bricks("FB 150x10", 0.8 * 233.3, stiffener_set="none")
    check = check_of(run(raw), "stiffener.bending")
    assert (check.method, check.verdict) == ("nonlinear", "pass")
    assert check_of(run(raw, "beam"), "stiffener.bending").verdict == "unchecked"


@pytest.mark.parametrize(("limit", "verdict"), [("L/1000", "fail"), ("16 mm", "pass")])
def test_a_continuous_bulb_flat_keeps_9_44_mm(limit, verdict):
    assert check_of(run(bricks("HP 160x7", 143.3, stiffener_set=limit)), "stiffener.permanent_set").verdict == verdict


def test_the_cut_sides_of_the_model_do_not_carry_an_even_load():
    """Every stiffener of an endless deck then reaches its own mechanism."""
    result = run(deck(pressure(100), stiffeners={"profile": "FB 120x20", "spacing": 500}), "beam", "nonlinear")
    capacity = check_of(result, "stiffener.bending", "nonlinear").capacity
    assert capacity == approx(values_of(result, "beam")["collapse_load"], rel=0.08)


def test_an_elastic_stiffener_passes_its_set_at_once():
    result = run(deck(wheel(30)))
    assert check_of(result, "stiffener.permanent_set").source == "stays elastic"
    assert "nonlinear" not in {analysis.method for analysis in result.analyses}


def test_a_rolling_wheel_leaves_a_stiffener_more_set():
    rolling, standing = (
        check_of(run(deck(wheel(170, motion=motion), edges={"ends": "continuous"}), "beam"), "stiffener.permanent_set")
        for motion in ("rolling", "standing")
    )
    assert (rolling.source, standing.source) == ("shakedown, rolling", "shakedown, standing")
    assert rolling.utilisation > standing.utilisation


@pytest.mark.parametrize(("utilisation", "verdict"), [(0.88, "pass"), (1.1, "fail")])
def test_a_rolling_set_is_decided_close_to_its_limit(utilisation, verdict):
    """Bricks in CalculiX keep 9.44 mm under a row of 143.3 kN. Rolling over a short range adds next to nothing."""
    raw = tables_of(next(row for row in table("calculix_stiffeners") if row["set"] == 9.44), utilisation * 143.3)
    raw["loads"][0] |= {"x": [4450, 4550], "direction": "along"}
    check = by_shell(CheckId.STIFFENER_SET, raw | {"criteria": {"stiffener_set": "9.44 mm"}})
    assert (check.verdict, check.source) == (verdict, "imperfect shell model, rolling")


def test_a_wheel_that_may_roll_on_leaves_no_less_set_than_one_that_stands():
    """Under tension, a set in the next span lifts this one."""

    def utilisation(motion):
        load = wheel(200, motion=motion, y=1200, direction="along")
        raw = together(deck(load, thickness=18, width=2400, edges={"ends": "continuous"}), global_stress={"x": 100})
        return by_shell(CheckId.STIFFENER_SET, raw).utilisation

    assert utilisation("rolling") >= 0.97 * utilisation("standing")


def test_a_load_that_is_only_ultimate_is_checked_for_set_without_its_factor():
    raw = deck(wheel(30))
    factored = together(raw, limit_state="ultimate", factors={"load0": 1.5})
    first, second = (check_of(run(one, "beam"), "stiffener.permanent_set") for one in (raw, factored))
    assert first.utilisation == approx(second.utilisation)


def test_size_does_not_choose_a_slender_stiffener(tmp_path):
    file = task(tmp_path, deck(wheel(20))).file
    sizing = sized(file, ("stiffeners.profile", "FB 200x6,FB 160x12"))
    assert (sizing.best.design.keys["stiffeners.profile"], "UR S35" in sizing.notes[0]) == ("FB 160x12", True)
    with pytest.raises(platecli.CaseError, match="stockier"):
        sized(file, ("stiffeners.profile", "FB 200x6,FB 220x6"))


def test_a_stiffener_under_tension_does_not_pass_beyond_the_solid_models_capacity():
    """That is 776 kN, though its load still rises at 1126."""
    assert check_of(run(bricks("L 200x90x9x12", 780, stiffener_set="none")), "stiffener.bending").verdict != "pass"


def test_a_slender_stiffener_on_girders_is_bounded_with_their_movement():
    """The beam's elastic moment leaves it open. On rigid girders the shell model alone bounds it."""

    def bending(girders):
        raw = deck(
            wheel(70, 200, 200, x=1200, y=1200, motion="standing"),
            stiffeners={"profile": "FB 200x8", "spacing": 600},
            length=None,
            spans=[2400, 2400],
            width=2400,
            edges={"ends": "pinned"},
            tables={"girders": girders, "criteria": {"stiffener_set": "none"}},
        )
        return check_of(run(raw), "stiffener.bending")

    rigid, soft = bending({"rigid": True}), bending({"profile": "T 450x200x10x16"})
    assert (soft.method, soft.verdict) == ("nonlinear", "pass")
    assert soft.bounds[1] > rigid.bounds[1]
