"""The functions of `platecli`."""

import numpy as np
import pytest
from helpers import ROOT
from threadpoolctl import threadpool_info, threadpool_limits

import platecli

CASE = ROOT / "cases" / "saving-bulb-flat.toml"


def test_numpy_numbers_and_one_method_as_a_string():
    case = platecli.load_case(CASE, {"plate.thickness": np.float32(14.5), "loads.x": np.array([0, 900])})
    result = platecli.check(case, "yield-line")
    assert (case.deck.thickness, result.inputs["loads"][0]["x"]) == (14.5, [0, 900])
    assert {analysis.method for analysis in result.analyses} == {"yield-line"}


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: platecli.load_case(3), "path"),
        (lambda: platecli.load_case(CASE, ["plate.thickness=14"]), "overrides"),
        (lambda: platecli.check(str(CASE)), "case"),
        (lambda: platecli.check(platecli.load_case(CASE), 3), "methods"),
        (lambda: platecli.rate(CASE, 0), "load"),
        (lambda: platecli.size(CASE, "HP"), "vary"),
    ],
)
def test_a_wrong_argument_is_named(call, name):
    with pytest.raises(TypeError, match=f"^{name} must be"):
        call()


def test_a_wrong_method_is_a_value_error_with_a_suggestion():
    with pytest.raises(ValueError, match=r'methods: .*did you mean "navier"'):
        platecli.check(platecli.load_case(CASE), "navir")


def test_blas_has_one_thread_during_a_check_and_its_own_afterwards(monkeypatch):
    def threads(*_):
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    case = platecli.load_case(CASE)
    platecli.check(case)
    monkeypatch.setattr("platecli.study.api.check_case", threads)
    with threadpool_limits(2):
        before = threads()
        assert (1 in platecli.check(case), threads()) == (True, before)


def test_size_and_rate_agree():
    """The thinnest plate that passes has little to spare, and the one below it fails."""
    sized = platecli.size(CASE, {"plate.thickness": np.arange(10, 20, 0.5)})
    thickness = sized.overrides["plate.thickness"]
    enough, thinner = (
        platecli.rate(platecli.load_case(CASE, {"thickness": size})) for size in (thickness, thickness - 0.5)
    )
    assert (sized.verdict, thinner.verdict) == ("pass", "fail")
    assert thinner.rating.factor < 1 <= enough.rating.factor < 1.07


def test_a_case_that_was_changed_is_not_rated_as_if_it_were_not():
    case = platecli.load_case(CASE)
    with pytest.raises(ValueError, match="overrides"):
        platecli.rate(case._replace(deck=case.deck._replace(thickness=5.0)))
