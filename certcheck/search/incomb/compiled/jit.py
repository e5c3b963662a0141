"""Compilation to machine code, which is kept on disk wherever Numba finds a folder to write in."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Reals = NDArray[np.float64]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """The function, for compiled code in its own file to call.

    Numba would not notice a change in another file, and would go on using the stored code.
    """
    return cast(_Function, numba.njit(error_model="numpy")(function))


def stored(function: _Function) -> _Function:
    """The function, for Python to call. It is compiled once, and kept on disk if that works."""
    try:
        kept = numba.njit(cache=True, error_model="numpy")(function)
    except RuntimeError:  # no folder can be written
        return compiled(function)
    in_use: Callable[..., Any] = kept

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal in_use
        with suppress(Exception):  # a damaged file can raise nearly anything
            return in_use(*arguments)
        with suppress(Exception):
            if not kept.signatures:  # or else it is compiled, and could only not be written
                kept.recompile()  # which empties the index of what is stored
            return kept(*arguments)
        in_use = compiled(function)
        return in_use(*arguments)

    return cast(_Function, call)
