"""Compilation to machine code, which is kept on disk wherever Numba finds a folder to write in."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Reals = NDArray[np.float64]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """The function, compiled on its first call. What it calls must be in its own file.

    Numba would not notice a change in another file, and would go on using the stored code.
    """
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # no folder can be written
        return cast(_Function, numba.njit(error_model="numpy")(function))
