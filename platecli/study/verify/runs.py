"""Running a reference's case as a user would, for its values and for the bounds of its checks."""

import math
from collections.abc import Mapping
from typing import Any

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.dispatch import check_case
from platecli.core.model import Case
from platecli.core.names import CheckId, Method
from platecli.core.results import CaseResult, Check

Tables = Mapping[str, Any]  # of a case file


def case_of(tables: Tables) -> Case:
    return build_case(Source("", "", dict(tables)), {})


def result_by(method: Method, tables: Tables) -> CaseResult:
    """The result of a case when only this method is named."""
    return check_case(case_of(tables), [method])


def values_by(method: Method, tables: Tables) -> Mapping[str, float | None]:
    """The values of the method's first analysis."""
    return result_by(method, tables).analyses[0].values


def check_in(result: CaseResult, method: Method, check_id: CheckId) -> Check:
    """The method's most used check of this kind."""
    checks = [check for check in result.checks if check.method is method and check.id is check_id]
    return max(checks, key=lambda check: check.utilisation or 0.0)


def upper_bound_of(check: Check) -> float:
    """The upper bound on the utilisation. It is infinite for a check that can pass nothing."""
    return check.bounds[1] or math.inf


def upper_bound_by(method: Method, tables: Tables, check_id: CheckId, **criteria: float) -> float:
    """The upper bound on the utilisation of one check, with `criteria` in place of the case's own."""
    if criteria:
        tables = {**tables, "criteria": criteria}
    return upper_bound_of(check_in(result_by(method, tables), method, check_id))


def upper_bound_against(check: Check, limit: float) -> float:
    """The upper bound on the utilisation, were `limit` the capacity of a check that is linear in its demand."""
    if not check.utilisation or check.demand is None:
        return math.inf
    return upper_bound_of(check) / check.utilisation * check.demand / abs(limit)
