"""Each clause at the figures that its standard prints."""

import pytest
from helpers import case_of, deck, wheel
from pytest import approx

from platecli.codes import en1993_1_1, en1993_1_5, iacs_s35, korean_register, road_deck


def test_rho_leaves_one_at_the_printed_limits():
    assert en1993_1_5.rho([0.1, 0.673, 1.0]) == approx([1, 1, 0.78], abs=1e-3)
    assert en1993_1_5.rho([0.1, 0.748, 1.0], outstand=True) == approx([1, 1, 0.812], abs=1e-3)


def test_a_slenderness_of_one_is_56_8_thicknesses():
    assert en1993_1_5.plate_slenderness(56.8, 1, 235, 210000, en1993_1_5.K_INTERNAL) == approx(1)


def test_the_branches_of_shear_lag_meet():
    assert [en1993_1_5.beta_sagging(kappa, 1) for kappa in (0.02, 0.0201)] == approx([1, 1], abs=3e-3)
    assert en1993_1_5.beta_sagging(0.7, 1) == approx(en1993_1_5.beta_sagging(0.7001, 1), rel=2e-3)


def test_the_column_curve_solves_the_ayrton_perry_equation():
    """(1 - chi)(1 - chi lambda^2) = alpha (lambda - 0.2) chi."""
    for slenderness in (0.2, 0.5, 1, 2):
        chi = en1993_1_1.chi_column(slenderness)
        assert (1 - chi) * (1 - chi * slenderness**2) == approx(0.49 * (slenderness - 0.2) * chi, abs=1e-12)


def test_the_widest_field_of_a_road_deck():
    assert [road_deck.widest_field(thickness) for thickness in (10, 14)] == [250, 300]


def rib(profile, **material):
    steel = {"yield_strength": 235, "youngs_modulus": 206000} | material
    return case_of(deck(wheel(), stiffeners={"profile": profile, "spacing": 600}, material=steel)).deck.ribs


@pytest.mark.parametrize(
    ("profile", "strength", "broken"),
    [
        ("FB 220x10", 235, 0),
        ("FB 221x10", 235, 1),
        ("FB 180x10", 355, 1),
        ("T 310x60x8x10", 235, 0),
        ("T 310x59x8x10", 235, 1),
        ("L 200x110x8", 235, 1),
    ],
)
def test_the_proportions_of_ur_s35(profile, strength, broken):
    assert len(iacs_s35.broken_proportions(rib(profile, yield_strength=strength))) == broken


def test_a_tee_trips_elastically_at_1004_mpa():
    """By hand from UR S35, for a web of 200 x 9 and a flange of 90 x 12 under 600 x 12 of plate."""
    assert iacs_s35.elastic_tripping(rib("T 212x90x9x12"), 12, 2400) == (approx(1004, abs=1), 2)


def test_the_korean_rule_has_fifteen_times_the_support_moment_of_three_spans():
    """Beam tables: 0.100 P l for a load in the middle of an end span, and 0.075 P l for one in the middle span."""
    moments = [9.81 * korean_register.support_moment([(1.0, x)], 2.0) for x in (1.0, 3.0, 5.0)]
    assert moments == approx([15 * 0.1 * 2, 15 * 0.075 * 2, 15 * 0.1 * 2])
