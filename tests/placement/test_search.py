"""The one search: on functions whose peaks are known, and through every method against fixed positions."""

import math
import random
from itertools import combinations

import pytest
import random_decks
import search_study
from helpers import case_of, check_of, deck, fixed_at, plate, run, together, wheel

from platecli.placement.arrangement import tyres_of
from platecli.placement.search import Candidates, Effort, NoRoomError, Rivals, Search, one_at_a_time

COMPASS = Effort((Rivals(2, 0.5),) * 8)


def worst(raw, value, effort=COMPASS):
    def corners(mover, _):
        return Candidates([mover.within_range(x, y) for x in (300, 2000) for y in (100, 500)], (400, 400))

    search = Search(one_at_a_time(lambda _, placements: value(placements)), corners, effort)
    return search.worst(case_of(raw).scenarios[0], ["aim"])["aim"][0]


def hill(at, x, y):
    return math.exp(-(((at.x - x) / 500) ** 2) - ((at.y - y) / 500) ** 2)


@pytest.mark.parametrize("effort", [COMPASS, Effort((Rivals(2, 0.5),), costly=True)], ids=["compass", "parabola"])
def test_it_climbs_the_higher_of_two_hills(effort):
    (at,) = worst(
        plate(wheel()), lambda placed: max(hill(placed[0], 310, 110), 1.1 * hill(placed[0], 1777, 333)), effort
    )
    assert hill(at, 1777, 333) > 0.995


def test_it_stays_in_the_range():
    (at,) = worst(plate(wheel(x=[200, 900])), lambda placed: hill(placed[0], 1200, 300))
    assert (at.x, at.y) == pytest.approx((900, 300), abs=20)


def test_vehicles_that_seek_one_spot_end_up_side_by_side():
    placed = worst(together(plate(wheel(), wheel())), lambda placed: sum(hill(at, 1200, 300) for at in placed))
    assert not any(first.overlaps(second) for first, second in combinations(tyres_of(placed), 2))
    assert sum(hill(at, 1200, 300) for at in placed) > 0.99 * 2 * math.exp(-0.04)


def test_no_room_is_an_error_of_its_own():
    with pytest.raises(NoRoomError):
        worst(together(plate(wheel(x=1200, y=[290, 310]), wheel(x=1200, y=300))), len)


@pytest.mark.parametrize("method", ["yield-line", "navier", "gbt", "limit-analysis", "nonlinear"])
def test_no_method_passes_loads_that_have_no_room(method):
    raw = together(plate(wheel(1, x=1200, y=[290, 310]), wheel(1, x=1200, y=300), in_plane="held"))
    criteria = {"navier": {"basis": "elastic"}, "gbt": {"basis": "elastic"}, "nonlinear": {"permanent_set": 5}}
    result = run(raw | {"criteria": criteria.get(method, {})}, method)
    assert result.verdict == "unchecked"
    assert "overlapping" in result.checks[0].reason


def test_the_heaviest_vehicle_makes_way_for_one_with_a_narrow_range():
    raw = together(deck(wheel(30), wheel(5, x=[1190, 1210], y=900), width=1800))
    assert run(raw).verdict == "pass"


@pytest.mark.parametrize("study", search_study.STUDIES[:4], ids=lambda study: study[0])
@pytest.mark.parametrize("vehicles", [1, 2])
def test_a_moving_vehicle_is_never_milder_than_a_fixed_one(study, vehicles):
    method, checks, structure, tables, _, allowance = study
    raw = search_study.random_case(104, structure, tables, 1 if method == "gbt" else vehicles)
    rows = list(search_study.shortfalls(method, checks, raw, tries=10 * vehicles))
    assert len(rows) == len(checks)
    assert all(below <= allowance.above and again < 1e-6 for below, again in rows)


@pytest.mark.parametrize("seed", range(4))
def test_an_axle_is_never_milder_than_one_of_its_wheels(seed):
    """Its track is wider than the plate, so that either wheel can stand there alone."""
    draw = random.Random(seed)
    raw = random_decks.plate(draw, ["clamped", {"ends": "clamped", "sides": "pinned"}]) | {
        "criteria": {"basis": "elastic"}
    }
    single = wheel(20, draw.randrange(150, 350), draw.randrange(120, 250))
    axle = {key: value for key, value in single.items() if key != "force"} | {
        "type": "axle",
        "axle_force": 40,
        "track": 1300,
    }
    alone, both = (check_of(run(raw | {"loads": [load]}), "plate.stress").utilisation for load in (single, axle))
    assert both >= 0.995 * alone


def test_an_axle_on_a_clamped_plate():
    """One wheel alone, 1.13 times the yield stress at the long edge, is the least that its axle can give."""
    axle = {
        "type": "axle",
        "axle_force": 130,
        "track": 1150,
        "print_length": 310,
        "print_width": 160,
        "direction": "across",
    }
    keys = {"thickness": 14, "length": 1400, "width": 750, "edges": "clamped", "material": {"grade": "AH36"}}
    assert (
        check_of(run(plate(axle, tables={"criteria": {"basis": "elastic"}}, **keys)), "plate.stress").utilisation > 1.13
    )


def test_positions_that_touch_can_be_copied_from_the_table():
    raw = together(deck(wheel(30, 215, 133), wheel(30, 190, 146), width=1800))
    searched = check_of(run(raw), "plate.collapse")
    rounded = [at._replace(x=round(at.x), y=round(at.y)) for at in searched.positions]
    again = check_of(run(fixed_at(raw, rounded)), "plate.collapse")
    assert again.utilisation == pytest.approx(searched.utilisation, rel=2e-3)
