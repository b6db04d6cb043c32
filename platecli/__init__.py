"""Design checks for steel decks under wheel loads: `check(load_case("deck.toml"))`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from platecli.core.errors import CaseError

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from os import PathLike

    from platecli.core.model import Case
    from platecli.core.results import CaseResult

__version__ = "0.3.0"
__all__ = ["CaseError", "__version__", "check", "load_case", "rate", "size"]


def load_case(path: str | PathLike[str], overrides: Mapping[str, object] | None = None) -> Case:
    """Read a case file, with `overrides` such as {"plate.thickness": 14}. `CaseError` lists all that is wrong."""
    from platecli.study import api

    return api.load_case(path, overrides)


def check(case: Case, methods: str | Iterable[str] = ()) -> CaseResult:
    """Run every check that the case requires, by `methods` alone if any are named."""
    from platecli.study import api

    return api.check(case, methods)


def rate(case: Case | str | PathLike[str], load: str | None = None, methods: str | Iterable[str] = ()) -> CaseResult:
    """The result of the case as given. Its `rating` is the most of that load at which every check passes."""
    from platecli.study import api

    return api.rate(case, load, methods)


def size(case: Case | str | PathLike[str], vary: Mapping[str, object] | None = None) -> CaseResult:
    """The result of the lightest design that passes, or else of the nearest. Its `overrides` are that design.

    `vary` has a list or a range for each key, as {"stiffeners.spacing": [500, 600], "plate.thickness": "8:20:1"}.
    """
    from platecli.study import api

    return api.size(case, vary)
