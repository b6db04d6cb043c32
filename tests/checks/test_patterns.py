"""Pressures on some of the spans, and decks that run on without end, against beam tables."""

import pytest
from helpers import STEEL, analysis_of, check_of, deck, plate, pressure, run, values_of, wheel
from pytest import approx

BARS = {"profile": "FB 120x20", "spacing": 300}
LIMITS = {"criteria": {"basis": "elastic", "deflection": "L/100"}}
SPAN = 4000


def deflection(load, method="finite-strip", **keys):
    """Of a deck that bends as a beam, over that of one simple span."""

    def of(**spans):
        if method == "gbt":
            edges = {"sides": "symmetric"} | spans.pop("edges", {})
            raw = plate(load, thickness=60, width=1200, edges=edges, tables=LIMITS, **spans)
        else:
            raw = deck(load, stiffeners={"profile": "FB 60x20", "spacing": 150}, thickness=6, tables=LIMITS, **spans)
        return check_of(run(raw, method), "deflection").demand

    return of(**keys) / of(length=SPAN)


THREE = {"length": None, "spans": [SPAN] * 3}
ENDLESS = {"length": SPAN, "edges": {"ends": "continuous"}}


@pytest.mark.parametrize("method", ["finite-strip", "gbt"])
@pytest.mark.parametrize(
    ("spans", "pattern", "coefficient"),
    [(THREE, False, 0.00688), (THREE, True, 0.00992), (ENDLESS, False, 1 / 384), (ENDLESS, True, 3 / 384)],
    ids=["three", "three, patterned", "endless", "endless, patterned"],
)
def test_deflections_are_those_of_the_beam_tables(method, spans, pattern, coefficient):
    """As w = coefficient q L^4 / EI; the tables leave out shear and the plate's own sag, which add about 2 %
    of a simple span's deflection."""
    ratio = deflection(pressure(5, pattern=pattern), method, **spans)
    assert ratio == approx(coefficient / (5 / 384), abs=0.02)


def moment(load, **spans):
    """The largest of a stiffener, over q L^2."""
    criteria = {"criteria": {"stiffener_stress": "1 fy"}}
    check = check_of(run(deck(load, stiffeners=BARS, tables=criteria, **spans), "beam"), "stiffener.stress")
    return next(term.value for term in check.terms if term.symbol == "M") * 1e6 / (5e-3 * 300 * SPAN**2)


@pytest.mark.parametrize(
    ("spans", "pattern", "coefficient"),
    [(THREE, False, 0.1), (THREE, True, 0.1167), (ENDLESS, False, 1 / 12), (ENDLESS, True, 0.1138)],
)
def test_support_moments_are_those_of_the_beam_tables(spans, pattern, coefficient):
    assert moment(pressure(5, pattern=pattern), **spans) == approx(coefficient, rel=0.01)


def test_probes_and_values_are_for_the_load_as_given():
    def analysis(pattern):
        tables = LIMITS | {"probes": [{"x": 6000, "y": 600}]}
        raw = deck(pressure(5, pattern=pattern), stiffeners=BARS, width=1200, tables=tables, material=STEEL, **THREE)
        return analysis_of(run(raw), "finite-strip")

    patterned, whole = analysis(True), analysis(False)
    assert patterned.probes[0].deflection == approx(whole.probes[0].deflection, rel=0.005)
    assert patterned.values["deflection"] == approx(whole.values["deflection"], rel=0.005)


def test_a_wheel_and_a_pressure_are_worst_together_on_one_span():
    def worst(*loads):
        named = [load | {"name": f"load{number}"} for number, load in enumerate(loads)]
        combination = {"name": "all", "factors": {load["name"]: 1 for load in named}}
        raw = deck(*named, stiffeners=BARS, width=1200, tables=LIMITS | {"combinations": [combination]}, **THREE)
        return check_of(run(raw, "finite-strip"), "deflection").utilisation

    outer = [pressure(20, x=[start, start + SPAN], pattern=False) for start in (0, 2 * SPAN)]
    assert worst(wheel(10), pressure(20)) == approx(worst(wheel(10), *outer), rel=0.005)


def test_a_girder_is_worst_with_one_of_its_two_bays_empty():
    """A beam over two spans deflects 0.0092 q L^4/EI with one loaded, and 0.0054 with both. Shear adds to each."""
    girders = {"girders": {"profile": "T 300x150x12x15", "supports": [7200]}}

    def sag(pattern):
        keys = {"length": None, "spans": [2400] * 2, "width": 14400, "edges": {"ends": "pinned"}}
        raw = deck(
            pressure(5, pattern=pattern),
            stiffeners={"profile": "FB 60x8", "spacing": 1200},
            tables=LIMITS | girders,
            **keys,
        )
        return check_of(run(raw, "finite-strip"), "girder.deflection").demand

    assert sag(True) / sag(False) == approx(0.0092 / 0.0054, rel=0.12)


def test_the_beams_values_are_for_the_load_as_given():
    loads = [values_of(run(deck(pressure(5, pattern=pattern), **THREE), "beam"), "beam") for pattern in (True, False)]
    assert loads[0] == approx(loads[1])


def test_a_wheel_at_the_far_end_of_the_next_span_of_an_endless_deck():
    """The shortest run of spans that is tried does not reach it."""
    result = run(deck(wheel(50, x=4700, y=900), width=1800, edges={"ends": "continuous"}), "beam")
    assert (result.errors, result.verdict) == ((), "unchecked")
