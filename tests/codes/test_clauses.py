"""Each clause at the figures that its standard prints."""

from pytest import approx

from platecli.codes import en1993_1_1, en1993_1_5, road_deck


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
