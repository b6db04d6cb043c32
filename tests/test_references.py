"""The reference cases in the package: each names its origin, a publication or another program."""

import pytest

from platecli.study.reference_cases import compare_case, reference_cases


@pytest.mark.parametrize("path", reference_cases(), ids=lambda path: path.stem)
def test_reference_case(path):
    comparisons = compare_case(path)
    assert comparisons
    assert [each for each in comparisons if not each.holds] == []
