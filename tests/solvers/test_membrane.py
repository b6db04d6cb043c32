"""Load and permanent set with membrane action."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.solvers import membrane
from platecli.solvers.yield_line import collapse


@given(st.floats(0.01, 5), st.booleans(), st.floats(0.05, 1), st.floats(0.05, 1))
def test_set_and_load_are_inverse(r, clamped, u, v):
    field = collapse(3, 1, 3 * u, v, clamped)
    load = membrane.load_at_set(field, r)
    assert membrane.set_at_load(lambda trial: load / membrane.load_at_set(field, trial)) == approx(r, rel=1e-6)
