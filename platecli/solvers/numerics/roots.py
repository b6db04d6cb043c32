"""A root-finder for the closed forms, which start quickly because they do not load SciPy."""

from bisect import bisect_left
from collections.abc import Callable

_PARTS = 2**48


def first_where(holds: Callable[[float], bool], high: float) -> float:
    """The least value from 0 to `high` at which a condition holds, if it also holds at all higher ones."""
    return high / _PARTS * bisect_left(range(_PARTS), True, key=lambda part: holds(high / _PARTS * part))
