"""Limits that a process puts on itself. Only Linux allows that."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from certcheck.workers.memory import MB, is_exhausted

LEAST_BYTES = 256 * MB  # under a lower limit, even loading a module may fail, and noisily


class OutOfTimeError(Exception):
    """The time of a `limited` block has passed."""


def limit_memory(most_bytes: int) -> None:
    """From now on, an allocation past this much address space fails. A lower limit stays."""
    if sys.platform == "linux":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or most_bytes < soft:
            resource.setrlimit(resource.RLIMIT_AS, (min(most_bytes, sys.maxsize), hard))


@contextmanager
def limited(seconds: float, most_bytes: int) -> Iterator[None]:
    """A worker's limits on a block of plain Python. A solver would not notice its time pass."""

    def stop(*_: object) -> None:
        raise OutOfTimeError

    if sys.platform != "linux":
        raise NotImplementedError("only on Linux can a process limit itself")
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    limit_memory(most_bytes)
    try:
        yield
    except Exception as error:
        if is_exhausted(error):
            raise MemoryError from None
        raise
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
        signal.setitimer(signal.ITIMER_REAL, 0)
