"""Loops that Numba compiles to machine code, the first time that they run after an installation."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    """A compiled function may only call those of its own module, since its cache sees no change to another file.

    Sums may be reordered, so that several terms are added at once. Infinities and NaN keep their meaning.
    """
    jit = partial(numba.njit, fastmath={"reassoc", "contract"}, error_model="numpy")
    try:
        return cast(Function, jit(cache=True)(function))
    except RuntimeError:  # no folder can be written, so it is compiled in every run
        return cast(Function, jit()(function))
