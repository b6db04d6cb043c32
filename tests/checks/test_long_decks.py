"""A deck of more than seven spans is checked in parts, and none of them is left out."""

import pytest
from helpers import check_of, deck, run, together, wheel
from pytest import approx

SHORT = [1500] * 9


def long_deck(spans, *loads, **keys):
    ribs = {"profile": "FB 100x10", "spacing": 500}
    return deck(*loads, length=None, spans=spans, width=2000, stiffeners=ribs, **keys)


@pytest.mark.parametrize("basis", ["plastic", "elastic"])
@pytest.mark.parametrize("spans", [[*SHORT, 4000], [4000, *SHORT]], ids=["last", "first"])
def test_the_longest_span_buckles_wherever_the_load_stands(spans, basis):
    def buckling(spans):
        raw = long_deck(spans, wheel("1 kN", x=750, y=750), tables={"criteria": {"basis": basis}})
        checks = run(together(raw, global_stress={"x": -100}), "finite-strip").checks
        return max(check.utilisation for check in checks if check.id == "buckling")

    alone = buckling([1500, 4000])
    assert alone > 1
    assert 0.6 * alone < buckling(spans) < 1.05 * alone


def damage(*loads):
    named = [load | {"name": f"load{number}"} for number, load in enumerate(loads)]
    traffic = [
        {"name": load["name"], "factors": {load["name"]: 1}, "limit_state": "fatigue", "passages": 1e6}
        for load in named
    ]
    fatigue = {"gamma_m": 1, "only_listed": True, "details": [{"location": "stiffener-foot", "category": 71}]}
    return check_of(
        run(long_deck([*SHORT, 2500], *named, tables={"fatigue": fatigue, "combinations": traffic})), "fatigue"
    )


def test_traffic_passes_over_every_span_whatever_else_drives_on_the_first():
    alone = damage(wheel(20, y=1000))
    trolley = wheel(5, x=750, direction="across")
    assert alone.place.x > sum(SHORT)
    assert damage(trolley, wheel(20, y=1000)).utilisation == approx(alone.utilisation, rel=0.02)
    assert damage(wheel(20, x=750, y=1000)).utilisation == approx(alone.utilisation, rel=0.02)
