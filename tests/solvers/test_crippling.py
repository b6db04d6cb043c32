"""Web crippling by hand."""

from pytest import approx

from platecli.solvers import crippling


def test_eurocode_patch_load_by_hand():
    """m1 = 200/5 = 40, m2 = 0.02 (500/10)^2 = 50, ly = 309.7, Fcr = 0.9 x 6.125 E 125/500 = 289.4 kN."""
    web = crippling.Web(5, 500, 235, 210000, 10, 235, 200, 2000)
    assert crippling.eurocode(web, 100) == approx(0.5 * (309.74 * 5 * 235 * 289406) ** 0.5, rel=1e-4)
