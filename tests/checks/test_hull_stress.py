"""The plate and the stiffener under a global stress, and Zhang's upper design load."""

import pytest
from helpers import RIBS, case_of, check_of, deck, pressure, run, together, wheel
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from random_decks import shell_job

from platecli.checks.nonlinear.dent_routes import routes
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT, worst_sites
from platecli.checks.nonlinear.sites import new_analyses
from platecli.core.loads import GlobalStress
from platecli.solvers.plate.buckling import face_instability

ZHANG_B = {
    "material": {"yield_strength": 301, "youngs_modulus": 210000},
    "thickness": 12.4,
    "edges": {"ends": "continuous"},
    "stiffeners": {"profile": "HP 280x12", "spacing": 695},
}


@settings(max_examples=15)
@given(
    st.builds(wheel, st.floats(20, 150), st.floats(100, 400), st.floats(100, 400)) | st.just(pressure(40)),
    st.sampled_from(RIBS[:5]),
    st.floats(10, 20),
    st.sampled_from(["pinned", "continuous"]),
    st.sampled_from(["x", "y", "shear"]),
)
def test_one_megapascal_of_either_sign_makes_no_utilisation_jump(load, ribs, thickness, ends, component):
    raw = deck(load, stiffeners=ribs | {"spacing": 600}, thickness=thickness, edges={"ends": ends})
    plain, *stressed = (
        run(together(raw, global_stress={component: stress}), "yield-line", "beam") for stress in (0, -1, 1)
    )
    for check in ("plate.collapse", "stiffener.bending", "stiffener.shear", "stiffener.crippling"):
        for result in stressed:
            assert check_of(result, check).utilisation == approx(check_of(plain, check).utilisation, rel=0.03)


def test_one_megapascal_changes_no_verdict():
    results = [run(together(deck(wheel(105), **ZHANG_B), global_stress={"x": stress})) for stress in (-1, 0, 1)]
    assert [(result.verdict, result.utilisation) for result in results] == [("pass", approx(0.97, abs=0.01))] * 3


def test_a_range_is_checked_at_every_corner():
    raw = deck(wheel(55), **ZHANG_B)
    both = run(together(raw, global_stress={"x": [-80, 80], "shear": [0, 20]}), "yield-line")
    sag = run(together(raw, global_stress={"x": -80, "shear": 20}), "yield-line")
    assert len({check.load for check in both.checks}) == 4
    assert check_of(both, "plate.collapse").capacity == approx(check_of(sag, "plate.collapse").capacity)


def test_the_upper_design_load_is_zhangs_clamped_one():
    """He gives 166 kN for this field, to be divided by 1.14."""
    result = run(deck(wheel(130), **ZHANG_B, tables={"criteria": {"field_edges": "clamped"}}))
    assert (result.verdict, check_of(result, "plate.collapse").capacity) == ("pass", approx(166 / 1.14, rel=0.005))


def test_a_field_beside_a_pinned_side_keeps_the_lower_load():
    raw = deck(wheel(130), **ZHANG_B, width=4 * 695, tables={"criteria": {"field_edges": "clamped"}})
    assert check_of(run(raw), "plate.collapse").capacity == approx(108.1, rel=0.005)


@pytest.mark.parametrize("stress", [-110, 110])
def test_the_reduced_load_leaves_no_more_set_in_the_shell_model(stress):
    def set_at_design_load(stress):
        raw = deck(
            wheel(100, 250, 200, x=1200, y=1500), width=3000, stiffeners={"profile": "HP 280x12", "spacing": 600}
        )
        capacity = check_of(run(together(raw, global_stress=stress), "yield-line"), "plate.collapse").capacity
        raw["loads"][0]["force"] = capacity
        raw["criteria"] = {"stiffener_set": "none"}
        return run(together(raw, global_stress=stress, limit_state="service"), "nonlinear").analyses[0].values

    assert 0 < set_at_design_load({"x": stress})["largest_set"] <= set_at_design_load({})["largest_set"]


def test_a_plate_that_buckles_under_the_stress_alone_has_no_design_load():
    """Its critical stress is 4 x 189800 (6/600)^2 = 76 MPa."""
    result = run(together(deck(wheel(5), thickness=6), global_stress={"x": -80}), "yield-line")
    assert check_of(result, "plate.collapse").verdict == "unchecked"


def test_a_plate_that_buckles_fails_if_it_would_fail_without_that():
    """Zhang's pinned load is about 8.5 M0 = 18 kN."""
    result = run(together(deck(wheel(25), thickness=6), global_stress={"x": -80}), "yield-line")
    assert check_of(result, "plate.collapse").verdict == "fail"


def with_outstand(load, thickness=13, stiffeners=None):
    edges = {"x0": "pinned", "x1": "pinned", "y0": "free", "y1": "pinned"}
    ribs = stiffeners or {"profile": "HP 340x14", "spacing": 400}
    return deck(load, thickness=thickness, length=3200, width=1600, edges=edges, stiffeners=ribs)


def test_a_stout_web_clamps_an_outstand():
    """Timoshenko and Gere, section 9.4: k = 1.28 with a clamped edge and a Poisson's ratio of 0.3, and 0.43 hinged."""
    raw = with_outstand(wheel(), 4, {"profile": "FB 200x40", "spacing": 400})
    euler = 189800 * (4 / 400) ** 2
    assert face_instability(case_of(raw).deck, GlobalStress(x=-1.28 * euler)) == approx(1, rel=0.02)


def test_a_wheel_that_rolls_along_an_outstand_passes_only_where_its_set_stays_small():
    """In the shell model, the collapse load of a standing wheel bends it down by over a fifth of its width."""

    analyses = new_analyses()
    job = shell_job(case_of(with_outstand(wheel(100, 200, 150, y=75))))
    rolled = next(routes(worst_sites(job, NOMINAL_LIMIT, analyses), analyses)).route.analysis()
    standing, rolling = (
        check_of(run(with_outstand(wheel(100, 200, 150, y=75, motion=motion))), "plate.collapse").capacity
        for motion in ("standing", "rolling")
    )
    assert rolled.permanent_set(rolling / 100).final.depth < 400 / 30
    assert rolled.permanent_set(standing / 100).final.depth > 400 / 5


def test_tripping_joins_buckling_and_is_in_scope():
    raw = deck(wheel(5), thickness=20, stiffeners={"profile": "T 400x30x12x12", "spacing": 500}, length=4000)
    result = run(together(raw, global_stress={"x": -60}))
    assert check_of(result, "buckling").location == "tripping of the stiffeners"
    assert not any("tripping" in item or "sideways" in item for item in result.out_of_scope)
