"""A report can be rechecked from its own figures, in either system of units."""

import html
import math
import re

import pytest
from helpers import ROOT, check_of, deck, run, together, wheel
from pytest import approx

import platecli
from platecli.core.names import Format
from platecli.report.digest import digests
from platecli.report.formats import writer
from platecli.report.html.equations import typeset
from platecli.report.text import Screen
from platecli.report.units import Units
from platecli.study.batch import run_task
from platecli.study.tasks import Task

CASES = ROOT / "cases"


def symbols(check):
    return {term.symbol: term.value for term in check.terms}


def test_collapse_from_its_terms():
    check = check_of(run(deck(wheel(60))), "plate.collapse")
    t = symbols(check)
    ratio = t["v"] / t["b"]
    load = 4 * t["fy"] * t["t"] ** 2 / 4 * (t["u"] / t["b"] + (1 - ratio) / t["T"] + t["T"]) / t["W"] / 1000
    assert (t["P"], check.utilisation) == approx((load, t["F"] / load))


@pytest.mark.parametrize(("length", "shear_counts"), [(2400, False), (1500, True)])
def test_bending_with_shear_from_its_terms(length, shear_counts):
    raw = deck(wheel(200), length=length, edges={"ends": "continuous"})
    check = check_of(run(together(raw, global_stress={"x": -60}), "beam"), "stiffener.bending")
    t = symbols(check)
    bow = t["N"] * t["L"] / 1e6 / ((1 - t["e"]) * t["M_sag"])
    lost_to_shear = t["s"] * (2 * t["v"] / t["m"] - 1) ** 2 if shear_counts else 0
    assert t["m_0"] == approx(t["M_free"] / (t["M_sag"] + t["M_hog"]))
    assert (t["v"] > t["m_0"] / 2) is shear_counts
    assert t["m_0"] / t["m"] + lost_to_shear == approx(1)
    assert check.utilisation == approx(t["m"] * (1 + 2 * t["e"] / (1 - t["e"])) / (1 - bow))


def test_buckling_from_its_terms():
    raw = together(deck(wheel(5), thickness=8), global_stress={"x": -90, "y": -10, "shear": 20})
    check = next(one for one in run(raw).checks if one.id == "buckling" and "alone" in one.location)
    t = symbols(check)

    def f(p, q):
        return p / 2 + math.sqrt(p**2 / 4 + q**2)

    alpha = (
        f(f(t["σ_even"] / t["k_even"], t["σ_bend"] / t["k_bend"]) + t["σy"] / t["k_y"], t["τ"] / t["k_τ"]) / t["σ_E"]
    )
    slenderness = math.sqrt(alpha * t["fy"] / math.sqrt(t["σx"] ** 2 + t["σy"] ** 2 + 3 * t["τ"] ** 2))
    reduced = math.sqrt((t["σx"] / t["ρx"]) ** 2 + (t["σy"] / t["ρy"]) ** 2 + 3 * (t["τ"] / t["χ"]) ** 2)
    assert (t["σ_E"], t["α"], t["λ"]) == approx((189800 * (8 / 600) ** 2, alpha, slenderness), rel=1e-4)
    assert (t["ρx"], check.utilisation) == approx(((slenderness - 0.22) / slenderness**2, reduced / t["fy"]))


@pytest.mark.parametrize("name", ["sandwich-worked-example", "ramp-plate"])
def test_a_stress_follows_from_its_components_and_is_the_peak_of_its_plan(name):
    check = check_of(platecli.check(platecli.load_case(CASES / f"{name}.toml")), "plate.stress")
    t = symbols(check)
    assert math.sqrt(t["σx"] ** 2 + t["σy"] ** 2 - t["σx"] * t["σy"] + 3 * t["τ"] ** 2) == approx(
        check.demand, rel=5e-3
    )
    assert max(map(max, check.plan.values)) == approx(check.demand, rel=0.03)


def test_a_limit_on_set_shows_the_set_at_the_design_load_and_its_plan():
    check = check_of(
        run(deck(wheel(90, motion="standing"), tables={"criteria": {"permanent_set": 6}})), "plate.permanent_set"
    )
    assert max(map(max, check.plan.values)) == approx(symbols(check)["w_standing"], rel=1e-3)
    assert check.decided_because.startswith(("membrane left it open", "nonlinear is"))


def test_typesetting():
    assert typeset("M0 = fy t²/4 in a <b>") == (
        '<var>M</var><sub>0</sub> = <var>f</var><sub>y</sub> <span class="fraction"><span><var>t</var><sup>2</sup>'
        "</span><span>4</span></span> in <var>a</var> &lt;<var>b</var>&gt;"
    )


@pytest.mark.parametrize(
    ("text", "us"),
    [
        ("254 x 508 mm (68.94757 MPa) at x 1270, y -25.4", "10 x 20 in (10 ksi) at x 50, y -1"),
        ("44.48222 kN, 112.985 kN*m, 47.88026 kN/m2, 16387.064 mm3", "10 kip, 1000 kip*in, 1000 psf, 1 in3"),
        ('HP 240x10 under 10 kN wheel, "12 mm" read as 127 mm', 'HP 240x10 under 10 kN wheel, "12 mm" read as 5 in'),
        ("3 of a at x 254 to 508, y 127, along", "3 of a at x 10 to 20, y 5, along"),
        ("worst x from 254 to 508 mm, y = 127 mm", "worst x from 10 to 20 in, y = 5 in"),
    ],
)
def test_us_units_in_text(text, us):
    assert Units(us=True, names=("10 kN wheel",)).say(text) == us


@pytest.mark.parametrize("name", ["trailer-deck", "sandwich-worked-example", "flat-slab"])
def test_us_units_leave_no_si_in_the_table_or_the_report_and_the_json_alone(name):
    checked = run_task(Task(str(CASES / f"{name}.toml"), {}))

    def text(kind, us=True):
        one, whole = writer(kind, Screen(details=True, width=400, units=Units(us)))
        return "".join(whole(digests([one], checked)))

    page = re.sub(r'(?s)<style>.*</style>|<td class="maths">.*?\n|<[^>]+>', " ", text(Format.HTML))
    for words in (text(Format.TABLE), html.unescape(page)):
        assert re.findall(r".{20}\b(?:mm|kN|MPa|kg)\b", re.sub('"[^"]*"', "", words)) == []
    assert text(Format.JSON) == text(Format.JSON, us=False)
