"""Loops that Numba compiles to machine code, the first time that they run after an installation."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    """A compiled function may only call those of its own module, since its cache sees no change to another file.

    Sums may be reordered, so that several terms are added at once. Infinities and NaN keep their meaning.
    """
    return cast(Function, numba.njit(cache=True, fastmath={"reassoc", "contract"}, error_model="numpy")(function))
