"""Design checks for steel decks under wheel loads: `check(load_case("deck.toml"))`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from platecli.core.errors import CaseError

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from os import PathLike

    from platecli.core.model import Case
    from platecli.core.results import CaseResult

__version__ = "0.1.0"
__all__ = ["CaseError", "__version__", "check", "load_case"]


def load_case(path: str | PathLike[str], overrides: Mapping[str, object] | None = None) -> Case:
    """Read a case file, with `overrides` such as {"plate.thickness": 14}. `CaseError` lists all that is wrong."""
    from platecli.case.reader import build_case
    from platecli.case.source import read_source

    return build_case(read_source(path), overrides or {})


def check(case: Case, methods: Iterable[str] = ()) -> CaseResult:
    """Run every check that the case requires, by `methods` alone if any are named."""
    from platecli.checks.dispatch import check_case
    from platecli.core.names import Method

    return check_case(case, tuple(Method(name) for name in methods))
