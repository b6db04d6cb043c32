"""Cross girders, clamped ends and long decks, against beam tables and statics."""

import pytest
from helpers import (
    RIBS,
    case_of,
    check_of,
    deck,
    errors_of,
    pressure,
    probes,
    run,
    sized,
    task,
    together,
    values_of,
    wheel,
)
from pytest import approx

TEE = {"profile": "T 500x150x10x15"}
TRAPEZOID = RIBS[4] | {"spacing": 600}


def on_girders(*loads, girders=TEE, spans=(2000, 2000), width=3600, tables=None, **keys):
    tables = (tables or {}) | ({"girders": girders} if girders else {})
    return deck(*loads, length=None, spans=list(spans), width=width, tables=tables, **keys)


def reactions(result):
    return [reaction.most for reaction in result.reactions]


@pytest.mark.parametrize("ribs", [RIBS[1] | {"spacing": 600}, TRAPEZOID, TRAPEZOID | {"diaphragms": True}])
def test_very_stiff_girders_reproduce_the_rigid_result(ribs):
    stiff = {"profile": "T 2500x2000x400x400", "material": {"yield_strength": 2000, "youngs_modulus": 500000}}
    points = (1800, 900), (2000, 1200)
    rigid, flexible = (
        probes(on_girders(wheel(50, 400, 400, x=1850, y=1050), girders=girders, stiffeners=ribs, width=1800), *points)
        for girders in (None, stiff)
    )
    for own, expected in zip(flexible, rigid, strict=True):
        assert own.deflection == approx(expected.deflection, rel=0.01, abs=2e-3)
        assert own.sy_bottom == approx(expected.sy_bottom, rel=0.02, abs=1.5)


def test_the_reactions_are_those_of_a_beam_over_two_spans():
    """The middle support takes 5/8 of an even load. Shear in the stiffeners and the girder's own sag take a little."""
    girders = {"profile": "T 900x300x15x20", "supports": [600, 3000]}
    ribs = {"profile": "FB 100x12", "spacing": 300}
    result = run(
        on_girders(
            pressure(10, pattern=False), girders=girders, stiffeners=ribs, spans=(3000, 3000), edges={"sides": "free"}
        ),
        "finite-strip",
    )
    assert reactions(result) == approx([5 / 8 * 10 * 6 * 3.6 / 2] * 2, rel=0.005)


def test_a_wheel_on_a_girder_gives_the_moment_and_the_shear_of_statics():
    """Stiffeners this light and long take under 1 % of it. M = P L/4 - P c/8."""
    ribs = {"profile": "FB 60x8", "spacing": 500}
    raw = on_girders(
        wheel(100, 200, 400, x=4000, y=2000),
        stiffeners=ribs,
        spans=(4000, 4000),
        width=4000,
        girders=TEE | {"slot": 100},
    )
    result = run(raw)
    moment = float(check_of(result, "girder.stress").working.split()[2])
    shear = check_of(result, "girder.shear")
    assert (moment, shear.demand, *reactions(result)) == approx((100 * 4 / 4 - 100 * 0.4 / 8, 50, 50, 50), rel=0.02)
    assert shear.capacity == approx(400 * 10 * 235 / 3**0.5 / 1000)


def test_each_girder_check_has_its_own_worst_position_and_its_own_span():
    raw = on_girders(
        wheel(100, 300, 300), girders=TEE | {"supports": [2400]}, tables={"criteria": {"deflection": "L/300"}}
    )
    result = run(raw)
    stress, shear, deflection = (check_of(result, f"girder.{name}") for name in ("stress", "shear", "deflection"))
    raw["loads"][0] |= {"x": 2000, "y": 1200}
    assert stress.utilisation >= 0.99 * check_of(run(raw), "girder.stress").utilisation
    assert deflection.capacity == 2400 / 300
    assert 800 < stress.positions[0].y < 1400 < 1900 < shear.positions[0].y


def test_on_the_plastic_basis_the_girders_reach_the_plate_and_the_stiffeners():
    rigid, flexible = (
        run(on_girders(wheel(60, 300, 300), girders=girders)) for girders in (None, {"profile": "T 300x100x8x10"})
    )
    for check in ("plate.collapse", "stiffener.permanent_set"):
        assert check_of(flexible, check).utilisation > 1.03 * check_of(rigid, check).utilisation
    assert "cross girders" in set(rigid.out_of_scope) - set(flexible.out_of_scope)
    assert any("girders are rigid" in note for note in rigid.assumptions)


def test_a_method_that_cannot_allow_for_the_girders_says_so():
    result = run(on_girders(wheel(20)), "membrane")
    assert "girders' movement" in result.warnings[-1].message


def test_size_varies_the_girder_and_weighs_it(tmp_path):
    raw = on_girders(wheel(150, 400, 400, x=2000, y=1800), girders={"profile": "FB 400x20"})
    best = sized(task(tmp_path, raw).file, ("girders.profile", "FB 230x12,FB 400x20"), ("plate.thickness", "16")).best
    assert best.design.keys == {"girders.profile": "FB 400x20"}
    assert best.design.mass - run(on_girders(wheel(), girders=None, thickness=16), "yield-line").mass == approx(
        7.85 * 400 * 20 / 4000
    )


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"girders": {"profile": "T 200x100x8x10"}}, "girders.profile"),
        ({"girders": TEE | {"supports": [5000]}}, "girders.supports[0]"),
        ({"girders": TEE | {"slot": 490}}, "girders.slot"),
        ({"spans": [2000]}, "girders"),
        ({"edges": {"sides": "free"}}, "girders.supports"),
        ({"width": None}, "plate.width"),
        ({"girders": {"type": "trapezoid"}}, "girders.type"),
    ],
)
def test_impossible_girders_are_a_located_error(keys, key):
    assert [error.key for error in errors_of(on_girders(wheel(), **keys))] == [key]


def test_a_short_key_still_means_the_stiffeners():
    assert case_of(on_girders(wheel()), {"profile": "HP 220x10"}).deck.ribs.name == "HP 220x10"


@pytest.mark.parametrize(
    ("edges", "at_end", "in_span"),
    [({"ends": "clamped"}, 12, 24), ({"x0": "clamped"}, 8, 16), ({"x1": "clamped"}, None, 16)],
)
def test_clamped_ends_have_the_moments_of_beam_tables(edges, at_end, in_span):
    """q L^2 over these numbers. The simple span has q L^2/8. The end's stress is read at L/20."""
    ribs = {"profile": "FB 100x12", "spacing": 200}

    def stresses(edges):
        raw = deck(pressure(10), stiffeners=ribs, length=3000, width=8000, edges=edges)
        raw["probes"] = [{"x": x, "y": 4000, "z": 106} for x in (150, 1500)]
        return [probe.sx for probe in run(raw, "finite-strip").analyses[0].probes]

    near_end, middle = stresses(edges)
    moment = 8 * stresses({})[1]  # q L^2, as a stress
    assert middle == approx(moment / in_span, rel=0.02)
    if at_end:
        end_moment = 1 / at_end * (1 if at_end == 12 else 0.95)
        assert near_end == approx(moment * (0.05 * 0.95 / 2 - end_moment), rel=0.04)


def test_thirty_spans_are_checked_and_equal_their_worst_part():
    def checked(count):
        raw = on_girders(
            wheel(50, 400, 400, y=600),
            girders=None,
            spans=[2000] * count,
            width=1200,
            tables={"criteria": {"basis": "elastic"}},
        )
        return run(raw, "finite-strip")

    long, short = checked(30), checked(5)
    for check in ("plate.stress", "stiffener.stress", "buckling"):
        assert check_of(long, check).utilisation == approx(check_of(short, check).utilisation, rel=0.01)


def test_a_load_and_a_probe_far_along_a_long_deck_are_found():
    def probed(count, x):
        raw = on_girders(wheel(50, 400, 400, x=x, y=600), spans=[2000] * count, width=1200)
        return probes(raw, (x, 600))[0]

    far, near = probed(20, 21000), probed(5, 5000)
    assert (far.x, far.deflection) == (21000, approx(near.deflection, rel=0.01))


def test_a_continuous_deck_on_girders_has_as_many_spans_as_matter():
    """Under an even load, a girder of an endless deck carries one span. Of three spans it would carry 1.1."""
    girders = {"profile": "T 900x300x15x20", "supports": [300, 1500]}
    raw = deck(
        pressure(10, pattern=False),
        width=1800,
        edges={"ends": "continuous", "sides": "free"},
        tables={"girders": girders},
    )
    assert sum(reactions(run(together(raw), "finite-strip"))) == approx(10 * 2.4 * 1.8, rel=0.02)


def test_the_shell_model_does_not_hold_the_plate_inside_a_rib_either():
    raw = on_girders(
        wheel(20, 320, 270, x=2000, y=600),
        girders=None,
        stiffeners=TRAPEZOID,
        width=1200,
        tables={"criteria": {"stiffener_set": "none"}},
    )
    shell = values_of(run(together(raw, limit_state="service"), "nonlinear"), "nonlinear")["deflection"]
    clamped_strip = 20000 / (320 * 270) * 300**4 / (384 * 210000 * 12**3 / 10.92)
    assert 0.9 * clamped_strip < shell < probes(raw, (2000, 600))[0].deflection
