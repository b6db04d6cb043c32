"""`plate.permanent_set` by the shell model: what decides it, and what must never pass."""

import pytest
from helpers import analysis_of, check_of, deck, plate, pressure, run, together, values_of, wheel

from platecli.solvers.shell import newton

SET = "plate.permanent_set"
BARS = {"profile": "FB 120x10", "spacing": 500}


def limited(*loads, limit="b/100", criteria=None, **keys):
    tables = {"criteria": {"permanent_set": limit} | (criteria or {})} | keys.pop("tables", {})
    return plate(*loads, **{"length": 1200, "in_plane": "held", "tables": tables} | keys)


def standing(*sizes, **keys):
    return wheel(*sizes, motion="standing", **keys)


def central(force):
    return wheel(force, x=600, y=300)


def test_small_loads_give_naviers_deflection_and_first_yield():
    navier = values_of(run(limited(central(2)), "navier"), "navier")
    own = values_of(run(limited(central(2)), "nonlinear"), "nonlinear")
    assert own["deflection"] == pytest.approx(navier["first_yield_deflection"] * 2 / navier["first_yield_load"], 2e-3)
    assert own["first_yield_load_plate"] == pytest.approx(navier["first_yield_load"], rel=0.04)


def test_no_set_below_first_yield_and_some_above():
    first = values_of(run(limited(central(50))), "nonlinear")["first_yield_load_plate"]
    below, above = (values_of(run(limited(central(k * first))), "nonlinear") for k in (0.97, 1.3))
    assert (below["permanent_set"], below["largest_set"]) == (0, 0)
    assert 0 < above["permanent_set"] < 0.01 * above["deflection"]


def test_it_decides_and_the_load_at_the_limit_leaves_the_limit():
    result = run(limited(central(50)))
    check, load = check_of(result, SET), values_of(result, "nonlinear")["load_at_limit"]
    assert (check.method, check.verdict, check.utilisation) == ("nonlinear", "pass", pytest.approx(50 / load))
    assert set(analysis_of(result, "nonlinear").series) == {
        "deflection",
        "permanent_set",
        "zhang_pinned",
        "zhang_clamped",
    }
    at_limit = run(limited(central(0.997 * load)))
    assert values_of(at_limit, "nonlinear")["largest_set"] == pytest.approx(6, rel=0.02)
    assert at_limit.verdict == "unchecked"
    assert "estimated error" in check_of(at_limit, SET).reason
    assert run(limited(central(1.1 * load))).verdict == "fail"
    assert run(limited(central(0.9 * load), criteria={"gamma_m": 1.25})).verdict == "fail"


def test_lost_convergence_is_neither_a_pass_nor_a_collapse(monkeypatch):
    solve = newton.Newton.equilibrium

    def failing(self, start, *rest, **keys):
        return None if start.has_yielded else solve(self, start, *rest, **keys)

    monkeypatch.setattr(newton.Newton, "equilibrium", failing)
    result = run(limited(central(90)), "nonlinear")
    assert result.verdict == "unchecked"
    assert "do not converge" in check_of(result, SET).reason
    assert values_of(result, "nonlinear")["peak_load"] is None


def test_a_cantilever_fails_near_its_plastic_moment():
    """A wide strip: q b^2 / 2 lies between the uniaxial and the plane-strain plastic moment, or a little above."""
    edges = {"ends": "symmetric", "y0": "clamped", "y1": "free"}
    result = run(limited(pressure(80), edges=edges, length=300, in_plane="free", limit=20))
    moment = 0.08 / check_of(result, SET).utilisation * 600**2 / 2
    assert result.verdict == "fail"
    assert 1 < moment / (235 * 12**2 / 4) < 1.2


def test_free_edges_in_plane_and_compression_each_deepen_the_dent():
    def kept(stress=0, **keys):
        raw = limited(central(90), **keys)
        return values_of(run(together(raw, global_stress={"x": stress}), "nonlinear"), "nonlinear")["permanent_set"]

    assert kept() < kept(in_plane="free") < kept(-50, in_plane="free")


def test_a_global_stress_that_buckles_the_plate_never_passes():
    raw = together(limited(central(1), thickness=5, in_plane="free"), global_stress={"x": -150})
    assert check_of(run(raw, "nonlinear"), SET).verdict == "unchecked"


def test_gamma_counts_against_the_global_stress_too():
    """200 MPa is above the design strength, 235 / 1.25. The values stay those of the loads as they are given."""
    raws = (limited(central(60), in_plane="free", criteria={"gamma_m": gamma}) for gamma in (1, 1.25))
    plain, factored = (run(together(raw, global_stress={"x": 200})) for raw in raws)
    assert (plain.verdict, factored.verdict) == ("pass", "unchecked")
    assert values_of(factored, "nonlinear")["deflection"] == pytest.approx(values_of(plain, "nonlinear")["deflection"])


def test_a_moving_wheel_goes_to_the_free_edge():
    keys = {"edges": {"y0": "free"}, "length": 600}
    moving, middle = (check_of(run(limited(standing(30, **at), **keys)), SET) for at in ({}, {"x": 300, "y": 300}))
    assert (moving.positions[0].x, moving.positions[0].y) == pytest.approx((300, 50), abs=1)
    assert moving.utilisation > 1.3 * middle.utilisation


def test_ribs_yield_in_moellers_order():
    """Moeller 1972: the rib under the load yields first, and the load still rises long after."""
    raw = deck(wheel(120, 200, 200, x=1000, y=1000), stiffeners=BARS, thickness=10, length=2000, width=2000)
    found = values_of(run(raw, "nonlinear"), "nonlinear")
    assert found["first_yield_load_web"] < found["first_yield_load_plate"]
    assert found["first_yield_load_web"] < found["first_yield_load_next_stiffener"]
    assert found["first_yield_load_web"] < 120 / 3
    assert found["largest_set"] < found["permanent_set"]  # from the ribs, and from the supports


def test_a_moving_wheel_finds_the_soft_spot_near_a_pinned_end():
    """At a deep dent the membrane force pulls the deck's end in, so the middle is not the worst place."""
    tables = {"criteria": {"permanent_set": "b/30"}}
    keys = {"stiffeners": {"profile": "FB 260x14", "spacing": 600}, "width": 1800, "length": 1600, "tables": tables}
    moving, middle = (check_of(run(deck(standing(y=900, **at), **keys), "nonlinear"), SET) for at in ({}, {"x": 800}))
    assert min(moving.positions[0].x, 1600 - moving.positions[0].x) < 400
    assert moving.utilisation > 1.05 * middle.utilisation


@pytest.mark.parametrize("y", [{}, {"y": [0, 400]}])
def test_a_moving_wheel_finds_the_soft_spot_beside_a_side_that_pulls_in(y):
    """At y = 160 CalculiX's bricks keep 21 mm, of the 16 allowed. In the middle the plate holds."""
    keys = {"thickness": 8, "length": 2400, "width": 800, "in_plane": "free", "material": {"grade": "AH36"}}
    assert run(limited(standing(95, 150, 150, x=1200, **y), limit="b/50", **keys)).verdict == "fail"


def test_a_moving_wheel_finds_the_soft_spot_at_the_side_of_a_deck():
    """At x = 1200, y = 220 CalculiX's bricks keep 19.9 mm, of the 16 allowed. In the middle the field holds."""
    keys = {"thickness": 10, "width": 2400, "material": {"grade": "AH36"}}
    keys |= {"stiffeners": {"profile": "HP 260x10", "spacing": 800}, "tables": {"criteria": {"permanent_set": "b/50"}}}
    assert check_of(run(deck(standing(150, 150, 150, x=1200), **keys), "nonlinear"), SET).verdict == "fail"


def test_the_heaviest_of_many_pressures_is_not_pruned():
    """900 kN/m2 is ten times the 16 M0 / b^2 at which the strip has its three hinges."""
    stacks = [pressure(900 if bay == 6 else 10 + bay, x=[0, 1200], y=[500 * bay, 500 * bay + 500]) for bay in range(12)]
    keys = {"thickness": 5, "length": 1200, "width": 6000, "tables": {"criteria": {"permanent_set": "b/100"}}}
    raw = together(deck(*stacks, stiffeners={"profile": "FB 300x20", "spacing": 500}, **keys))
    assert check_of(run(raw, "nonlinear"), SET).verdict == "fail"
