"""The functions of `platecli`, with their arguments checked."""

import os
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from platecli.case.reader import build_case
from platecli.case.source import Source, read_source
from platecli.case.words import choose
from platecli.checks.dispatch import check_case
from platecli.core.errors import CaseError
from platecli.core.model import Case
from platecli.core.names import Code, Method
from platecli.core.results import CaseResult
from platecli.study.batch import in_turn
from platecli.study.pool import Workers
from platecli.study.rate.rating import rated
from platecli.study.size import search
from platecli.study.tasks import Task


def _require(value: object, kinds: Any, name: str, wanted: str) -> None:
    if not isinstance(value, kinds):
        raise TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, tuples and ranges, as a case file would hold them."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def _keyed(values: object, name: str) -> dict[str, Any]:
    _require(values, Mapping | None, name, 'a dictionary by key, such as {"plate.thickness": ...}')
    plain: dict[str, Any] = _plain(values or {})
    for key in plain:
        _require(key, str, f"each key of {name}", "text")
    return plain


def _methods(methods: object) -> tuple[Method, ...]:
    _require(methods, Iterable | None, "methods", "a method's name, or a list of names")
    names = [methods] if isinstance(methods, str) else methods if isinstance(methods, Iterable) else []
    return tuple(Method(choose(name, Method, "method", "methods")) for name in names)


@cache
def _libraries() -> Any:
    """The controller of the BLAS libraries' threads."""
    import scipy.linalg  # noqa: F401 - it brings a BLAS of its own, which must be loaded to be limited
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _task(case: object) -> tuple[Task, Case]:
    """A study reads the case again for each trial, so it must still be as it was loaded."""
    case = load_case(case, None) if isinstance(case, str | os.PathLike) else case
    _require(case, Case, "case", "a path, or what load_case returns")
    assert isinstance(case, Case)
    source = Source(case.file, "", dict(case.tables))
    again = build_case(source, {})
    if any(getattr(again, part) != getattr(case, part) for part in ("deck", "scenarios", "criteria", "fatigue")):
        raise ValueError("case was changed after it was loaded; give the changes to load_case as overrides")
    return Task(case.file, {}, source=source), case


def load_case(path: Any, overrides: object) -> Case:
    _require(path, str | os.PathLike, "path", "the name of a case file")
    return build_case(read_source(path), _keyed(overrides, "overrides"))


def check(case: Case, methods: object) -> CaseResult:
    _require(case, Case, "case", "what load_case returns")
    with _libraries().limit(limits=1):
        return check_case(case, _methods(methods))


def rate(case: object, load: str | None, methods: object) -> CaseResult:
    _require(load, str | None, "load", "the name of a load")
    task, loaded = _task(case)
    with _libraries().limit(limits=1):
        return rated(task._replace(load=load, methods=_methods(methods)), loaded, in_turn)


def size(case: object, vary: object) -> CaseResult:
    ranges = [
        (key, ";".join(map(str, values)) + ";" if isinstance(values, list) else str(values))
        for key, values in _keyed(vary, "vary").items()
    ]
    with _libraries().limit(limits=1):
        sizing = search.size(_task(case)[0], ranges, Workers(jobs=1))
    if any(error.code is Code.UNFINISHED for error in sizing.errors):
        raise KeyboardInterrupt
    if sizing.errors or sizing.shown is None:
        raise CaseError(sizing.errors or [error for trial in sizing.trials[:1] for error in trial.result.errors])
    return sizing.shown.result
