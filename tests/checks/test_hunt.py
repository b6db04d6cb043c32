"""The hunt for wrong verdicts over random decks. `benchmarks/bounds_study.py` runs it on many more."""

import bounds_study
import pytest


@pytest.mark.parametrize("kind", bounds_study.KINDS)
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_the_bounds_of_all_methods_overlap(kind, seed):
    assert bounds_study.bounds_overlap(kind, seed) == 0


@pytest.mark.parametrize("kind", bounds_study.QUICK_KINDS)
def test_a_distant_load_makes_no_utilisation_jump(kind):
    assert max(bounds_study.distant_load(kind, seed) for seed in range(3)) < 0.01


@pytest.mark.parametrize("kind", bounds_study.QUICK_KINDS)
def test_splitting_a_wheel_in_two_changes_little(kind):
    assert max(bounds_study.split_wheel(kind, seed) for seed in range(3)) < 0.02


SLOW_KINDS = "stiffened, set", "stiffened, deflection", "plate, collapse", "plate, set", "slab"
KINDS = [
    pytest.param(kind, marks=[pytest.mark.slow] if kind in SLOW_KINDS else []) for kind in bounds_study.EVERY_METHOD
]


@pytest.mark.parametrize("kind", KINDS)
def test_an_added_load_never_turns_a_failure_into_a_pass(kind):
    assert bounds_study.added_load(kind, 0) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_naming_a_method_never_makes_a_pass(kind):
    assert bounds_study.named_method(kind, 0) == 0
