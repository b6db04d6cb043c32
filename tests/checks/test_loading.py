"""Loads at sea, stows, carriageways, permits and a deck's history: against statics and the sources."""

import math

import pytest
import tomli_w
from helpers import RIBS, case_of, check_of, deck, errors_of, plate, pressure, run, together, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import platecli
from platecli.case.sea import shift
from platecli.codes import css_code, dnv, en1991_2, korean_register
from platecli.core.deck import GRAVITY
from platecli.core.loads import Acceleration, Patch
from platecli.core.names import Level
from platecli.study.batch import run_task
from platecli.study.fleet import fleet_tasks
from platecli.study.tasks import Task

AXLE = {"type": "axle", "axle_force": 100, "track": 2000, "print_length": 250, "print_width": 250, "direction": "along"}
CSS = {"length": "120 m", "breadth": "20 m", "speed": 15, "gm": "1.5 m", "x": "84 m", "level": "deck low"}
DNV = {"length": "180 m", "breadth": "28 m", "depth": "16 m", "draught": "7 m", "block_coefficient": 0.62}
DNV |= {"x": "144 m", "y": "10 m", "z": "17 m"}
LM1 = {"type": "vehicle", "model": "LM1"}


def at_sea(load, acceleration, **tables):
    return together(deck(load), acceleration=acceleration) | tables


def wheel_loads(raw):
    return [table["wheel_loads"][0]["forces"] for table in case_of(raw).inputs["combinations"]]


def test_heel_shifts_the_load_of_an_axle():
    """50 x 1.4, and 100 x 0.3 x 1500 / 2000 to each side in turn."""
    raw = at_sea(AXLE | {"cg_height": 1500}, {"y": "0.3 g", "z": "0.4 g"})
    assert wheel_loads(raw) == [[47.5, 92.5], [92.5, 47.5]]
    assert [check.demand for check in run(raw).checks if check.id == "plate.collapse"] == approx([92.5] * 2)


def test_a_wheel_that_lifts_pulls_on_its_lashing():
    raw = at_sea(AXLE | {"cg_height": 2500}, {"y": "0.6 g"})
    assert wheel_loads(raw)[0] == [0, 125]
    assert "pulls on its lashing with 25 kN" in case_of(raw).warnings[0].message


@given(
    st.lists(st.tuples(st.floats(0, 9000), st.floats(0, 2500), st.floats(1e3, 1e5)), max_size=5),
    st.floats(0, 3000),
    st.floats(-6, 6),
    st.floats(-6, 6),
)
def test_the_shifted_loads_balance_the_overturning_moment(more, height, ax, ay):
    wheels = [
        Patch.centred(x, y, 10, 10, force) for x, y, force in [(0, 0, 3e4), (4000, 0, 2e4), (0, 2000, 1e4), *more]
    ]
    gains = [
        share * one.force for share, one in zip(shift(wheels, height, Acceleration(ax, ay)).shares, wheels, strict=True)
    ]
    moment = sum(one.force for one in wheels) * height / GRAVITY
    sums = [
        sum(gain * arm for gain, arm in zip(gains, arms, strict=True))
        for arms in zip(*((1, one.x, one.y) for one in wheels), strict=True)
    ]
    assert sums == approx([0, moment * ax, moment * ay], abs=1.0)


def test_the_css_code():
    """Annex 13: a factor of 0.89 for 120 m and 15 kn, and of 1.40 on deck high for B/GM = 8."""
    found = css_code.accelerations(length=120, breadth=20, gm=2.5, speed=15, x=84, level=Level.DECK_HIGH)
    assert found == approx((0.89 * 3.8, 0.89 * 6.9 * 1.4, 0.89 * 6.2), rel=0.002)
    loads = wheel_loads(at_sea(AXLE | {"cg_height": 1500}, "CSS", ship=CSS))
    assert [max(forces) for forces in loads] == approx(
        [50 * (1 + 5.52 / 9.81), *[50 + 75 * 5.61 / 9.81] * 2], rel=0.002
    )


def test_the_envelope_of_dnv():
    """Recomputed from the rule's formulas by another program."""
    head, beam, oblique = dnv.load_cases(dnv.Ship(180, 28, 16, 7, 0.62), 144, 10, 17).values()
    assert (*head, *beam, *oblique) == approx((1.893, 0, 6.847, 0, 5.259, 4.442, 1.136, 3.155, 6.877), abs=1e-3)
    (scenario,) = case_of(at_sea(pressure(20), "DNV", ship=DNV)).scenarios
    assert scenario.patches[0].pressure == approx(0.02 * (1 + 6.877 / GRAVITY), rel=1e-3)


def test_a_load_can_be_kept_in_harbour():
    raw = together(deck(wheel(combinations="all"), pressure(5)))
    raw["combinations"].append({"name": "sea", "factors": {"load0": 1, "load1": 1}, "acceleration": {"z": 5}})
    assert [len(scenario.loads) for scenario in case_of(raw).scenarios] == [2, 1]


def test_a_pneumatic_tyre_has_the_registers_print():
    """64 kN at 800 kPa: sqrt(P)/20 = 0.4 m by 20 sqrt(P)/p0 = 0.2 m; and p0 = 120 sqrt(P) for a light wheel."""
    (tyre,) = case_of(plate({"type": "wheel", "force": 64, "tyre_pressure": 800})).inputs["loads"][0]["tyres"]
    assert (tyre["size_x"], tyre["size_y"]) == approx((400, 200))
    assert korean_register.pneumatic_print(4, None, is_twin=True) == approx((0.072, 250 * 2 / (9 * 240)))


def test_the_strength_deck_and_a_formula_for_the_sea():
    raw = at_sea(AXLE | {"tyres": 2, "gap": 50}, {"z": 4}, material={"grade": "A"})
    raw["plate"]["corrosion"] = 1.5
    raw["combinations"].append({"name": "harbour", "factors": {"load0": 3}})
    raw["combinations"][0] |= {"factors": {"load0": 1.25}, "global_stress": {"x": [-60, 80]}}
    raw["rules"] = [
        {"name": "yard", "thickness": "f * az + n + tc + sx / 80", "combinations": ["all"]},
        {"name": "KR", "duty": "vehicle", "alpha": 15},
    ]
    own, register = (check for check in run(raw).checks if check.id == "rule.thickness")
    assert own.demand == approx(1.25 * 4 + 2 + 1.5 + 1)
    assert "C = 5.943" in register.working  # 17.83 / sqrt(24 - 15)
    assert register.verdict != "unchecked"


def on_frames(*loads):
    tables = {"girders": {"profile": "T 900x10+300x20"}, "material": {"grade": "AH36"}}
    ribs = {"profile": "HP 240x10", "spacing": 600}
    sizes = {"length": None, "spans": [2800] * 2, "thickness": 15, "edges": {"ends": "pinned"}}
    return together(deck(*loads, stiffeners=ribs, width=12000, tables=tables, **sizes))


def test_a_trailer_in_every_lane():
    axle = AXLE | {"axle_force": 200, "track": 1800, "print_width": 300}
    stowed = check_of(run(on_frames(axle | {"repeat": {"across": 3000}})), "girder.stress")
    singly = check_of(run(on_frames(*(axle | {"x": 2800, "y": 1500 + 3000 * n} for n in range(4)))), "girder.stress")
    assert singly.demand * 0.995 <= stowed.demand <= singly.demand * 1.05
    assert len(stowed.positions) >= 4


def test_a_stow_leaves_a_gap_where_that_is_worse():
    """A copy on the next span would relieve the sagging, and one on the span beyond adds to it."""
    raw = deck(wheel(40, repeat={"along": 2400}), length=None, spans=[2400] * 3)
    sagging = check_of(run(raw, "beam"), "stiffener.stress", "beam")
    alone = check_of(run(deck(wheel(40), length=None, spans=[2400] * 3), "beam"), "stiffener.stress", "beam")
    assert [round(at.x - sagging.positions[0].x) % 4800 for at in sagging.positions] == [0, 0]
    assert sagging.demand / alone.demand == approx(0.2125 / 0.2, rel=0.02)  # by the tables of three equal spans


def test_the_wheels_of_two_copies_share_a_field():
    pair = {
        "type": "vehicle",
        "direction": "along",
        "wheels": [{"dx": 0, "dy": y, "force": 50, "print_length": 250, "print_width": 250} for y in (0, 270)],
    }
    stowed, twins = (
        check_of(run(deck(load)), "plate.collapse") for load in (AXLE | {"repeat": {"across": 2270}}, pair)
    )
    assert stowed.utilisation == approx(twins.utilisation, rel=0.005)


@pytest.mark.parametrize(
    ("width", "lanes"), [(5000, (1, 3000)), (5600, (2, 2800)), (8900, (2, 3000)), (12000, (4, 3000))]
)
def test_notional_lanes(width, lanes):
    assert en1991_2.notional_lanes(width) == lanes


def road(*loads, **keys):
    return deck(*loads, stiffeners=RIBS[4] | {"spacing": 600}, width=10800, length=4000, **keys)


def test_a_carriageway_has_its_lanes_and_each_part_its_factor():
    raw = together(road(LM1 | {"carriageway": [0, 10800]}), factors={"load0": {"tandem": 0.75, "spread": 0.4}})
    scenario, _ = case_of(raw).scenarios
    tandems = [sum(tyre.force for tyre in load.layouts[0].tyres) for load in scenario.vehicles]
    assert tandems == approx([0.75 * 600e3, 0.75 * 400e3, 0.75 * 200e3])
    (area,) = scenario.patches
    assert (area.width, area.pressure) == approx((10800, 0.4 * 2.5e-3))
    assert scenario.vehicles[0].lane.pressure + area.pressure == approx(0.4 * 9e-3)


def test_the_first_lane_also_stands_where_the_second_would_keep_it_from():
    scenarios = case_of(road(LM1 | {"carriageway": [0, 6600]})).scenarios
    assert [[load.y for load in one.vehicles] for one in scenarios] == [[(1500, 5100)] * 2, [(1500, 5100)]]


def test_a_formula_sees_the_roll_even_where_that_shifts_no_load():
    raw = at_sea(AXLE | {"cg_height": 0}, "CSS", ship=CSS, rules=[{"name": "yard", "thickness": "1 + ay"}])
    assert check_of(run(raw), "rule.thickness").demand == approx(6.61, abs=0.01)


def test_a_fleets_vehicle_keeps_the_stow_unless_it_says_otherwise(tmp_path):
    (tmp_path / "case.toml").write_text(tomli_w.dumps(deck(wheel(repeat={"along": 600}))))
    (tmp_path / "fleet.csv").write_text(
        "vehicle,type,force,print_length,print_width,repeat.along\nstowed,wheel,50,200,200,\nalone,wheel,50,200,200,none"
    )
    tasks = fleet_tasks([Task(str(tmp_path / "case.toml"), {})], None, str(tmp_path / "fleet.csv"))
    assert [bool(run_task(task).case.scenarios[0].loads[0].stow) for task in tasks] == [True, False]


def test_special_vehicles_and_a_joint():
    def tyres(load):
        return case_of(road(load)).inputs["loads"][0]["tyres"]

    assert sorted({tyre["force"] for tyre in tyres({"type": "vehicle", "model": "LM3 3000/240"})}) == approx([40, 80])
    assert len(tyres({"type": "vehicle", "model": "LM3 1800/200"})) == 18
    trailer = AXLE | {"type": "tandem", "axles": 6, "axle_spacing": 1500, "joint_distance": "2.6 m"}
    assert [tyre["force"] for tyre in tyres(trailer)] == approx([50 * 1.3 * 0.9] * 12)


def test_a_trailer_is_rated_by_its_axle():
    trailer = AXLE | {"type": "tandem", "axles": 5, "axle_spacing": 1500}
    rating = platecli.rate(case_of(deck(trailer))).rating
    assert rating.force == approx(100 * rating.factor)


def test_the_fatigue_truck_has_split_rear_axles():
    """AASHTO 3.6.1.4.1: two axles of half the load, 4 ft apart, whose centres are 30 ft apart."""
    truck = {"type": "vehicle", "model": "HL-93 fatigue truck", "dynamic_factor": 1}
    axles = sorted({(tyre["dx"], 2 * tyre["force"]) for tyre in case_of(road(truck)).inputs["loads"][0]["tyres"]})
    assert [force for _, force in axles] == [72.5] * 4 + [35]
    assert [x - axles[0][0] for x, _ in axles[:4]] == approx([0, 4 * 304.8, 30 * 304.8, 34 * 304.8], abs=1)


def history(*periods, **tables):
    """Each period is the y of its wheel, and its keys."""
    raw = deck(stiffeners={"profile": "FB 200x15", "spacing": 350}, thickness=16, length=2200, width=4200)
    raw["material"] = {"grade": "S355"}
    raw["loads"] = [wheel(40, 200, 200, y=y, name=f"wheel {n}") for n, (y, _) in enumerate(periods)]
    raw["combinations"] = [
        {"name": f"period {n}", "limit_state": "fatigue", "factors": {f"wheel {n}": 1}, "passages": 5e5} | keys
        for n, (_, keys) in enumerate(periods)
    ]
    details = [{"location": "stiffener-foot", "category": 71}]
    return raw | {"fatigue": {"gamma_m": 1, "years": 20, "only_listed": True, "details": details}} | tables


@pytest.fixture(scope="module")
def damage():
    return check_of(run(history((1050, {}))), "fatigue").utilisation


def test_the_past_shortens_the_life_only_where_it_did_its_damage(damage):
    past = {"past": True, "passages": 1e6}
    same, shifted = (check_of(run(history((y, past), (1050, {}))), "fatigue") for y in (1050, 3150))
    assert (same.utilisation, same.life) == approx((3 * damage, 20 * (1 - 2 * damage) / damage), rel=0.01)
    assert (shifted.utilisation, shifted.life) == approx((2 * damage, 20 / damage), rel=0.02)


def test_traffic_that_grows(damage):
    check = check_of(run(history((1050, {"growth": "3 %"}))), "fatigue")
    assert check.utilisation == approx(damage / 20 * sum(1.03**year for year in range(20)), rel=1e-3)
    assert check.life == approx(math.log(1 + 0.03 * 20 / damage, 1.03), rel=1e-3)


def test_a_period_has_its_own_surfacing():
    layer = {"thickness": 60, "spread": 1, "modulus": 5000}

    def top_of_web(raw):
        raw["fatigue"]["details"] = [{"location": "plate-over-web", "category": 36}]
        raw["loads"] = [load | {"force": 150} for load in raw["loads"]]
        return check_of(run(raw), "fatigue").utilisation

    surfaced = history((1050, {}))
    surfaced["plate"]["surfacing"] = layer
    each = top_of_web(history((1050, {}))), top_of_web(surfaced)
    assert top_of_web(history((1050, {"surfacing": layer}))) == approx(each[1], rel=1e-3)
    assert each[0] < top_of_web(history((1050, {}), (1050, {"surfacing": layer}))) * 1.001 < 1.01 * sum(each)


def test_one_key_moves_a_whole_lane():
    raw = history((0, {}), (0, {}), lanes=[{"name": "slow", "y": 1050}])
    raw["loads"] = [
        {key: value for key, value in load.items() if key != "y"} | {"lane": "slow"} for load in raw["loads"]
    ]
    assert [load["y"] for load in case_of(raw, {"lanes.slow.y": 1400}).inputs["loads"]] == [[1400, 1400]] * 2


HIGH = AXLE | {"cg_height": 1500}


@pytest.mark.parametrize(
    ("raw", "key", "words"),
    [
        (at_sea(AXLE, {"y": 3}), "loads[0].cg_height", "give it above the deck"),
        (at_sea(HIGH, {"y": 0.3, "z": 0.4}), "combinations[0].acceleration.y", '"0.3 g"'),
        (at_sea(HIGH, "CSS"), "combinations[0].acceleration", "add [ship]"),
        (at_sea(HIGH, "DNV", ship=CSS), "ship.depth", "DNV needs"),
        (at_sea(HIGH, "CSS", ship=CSS | {"length": "320 m"}), "ship.length", "from 50 to 200"),
        (at_sea(HIGH, "CSS", ship=CSS | {"gm": "4 m"}), "ship.gm", "B/GM is 5"),
        (at_sea(HIGH, "CSS", ship=CSS | {"length": 120}), "ship.length", '"120 m"'),
        (at_sea(HIGH, "DNV", ship=DNV | {"y": "20 m"}), "ship.y", "y/B"),
        (deck(AXLE | {"repeat": {"across": 2200}}), "loads[0].repeat.across", "copies overlap"),
        (road(LM1 | {"repeat": {"across": 3000}}), "loads[0].repeat", "use carriageway"),
        (road(LM1 | {"carriageway": [3000, 12000]}), "loads[0].carriageway", "off the deck"),
        (road(LM1 | {"model": "LM2", "carriageway": [0, 6000]}), "loads[0].carriageway", "LM1"),
        (road(LM1 | {"model": "LM3 900/200"}), "loads[0].model", "1200/200 to 3600/200"),
        (
            together(road(AXLE), factors={"load0": {"tandem": 1, "spread": 1}}),
            "combinations[0].factors.load0",
            "lane load",
        ),
        (road(AXLE | {"lane": "slow"}), "loads[0].lane", "add [[lanes]]"),
        (together(deck(wheel(combinations=["al"]))), "loads[0].combinations", '"all"'),
        (together(deck(wheel()), past=True), "combinations[0].past", "is for fatigue"),
        (history((1050, {"growth": 0.02})), "combinations[0].growth", "could be 2 %"),
        (plate({"type": "wheel", "force": 50}), "loads[0].print_width", 'tyre = "pneumatic"'),
    ],
)
def test_a_loading_that_cannot_be_meant_is_a_located_error(raw, key, words):
    assert any(error.key == key and words in error.message for error in errors_of(raw))
