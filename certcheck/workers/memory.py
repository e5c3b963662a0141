"""A worker's memory limit, and the many ways in which a lack of memory shows."""

import os
import re

from certcheck.options import refuse

VARIABLE = "CERTCHECK_MEMORY_MB"
DEFAULT_MB = 4096
MB = 2**20
RAN_OUT = f"a worker ran out of memory ({VARIABLE} sets its limit)"

# A library that cannot be mapped, or a thread that gets no stack, ends in one of these.
_SYMPTOMS = ("ImportError", "OSError", "RuntimeError", "SystemError", "Z3Exception")
_HEADROOM = 256 * MB  # more than Numba's LLVM, the largest thing that a worker maps at once


def limit() -> int:
    """The bytes that a worker may use."""
    setting = os.environ.get(VARIABLE, "").strip()
    if not setting:
        return DEFAULT_MB * MB
    if not re.fullmatch("[0-9]{1,30}", setting) or int(setting) == 0:
        raise refuse(f"found {VARIABLE}={setting[:40]!r}, expected a positive number of megabytes")
    return int(setting) * MB


def is_exhausted(error: BaseException) -> bool:
    """Whether a lack of memory lies behind the error."""
    if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
        return True
    if type(error).__name__ not in _SYMPTOMS:
        return False
    try:
        import mmap

        mmap.mmap(-1, _HEADROOM).close()
    except (ImportError, OSError, MemoryError):
        return True
    return False
