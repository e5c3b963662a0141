"""The standard streams, and the other open descriptors, where a path is expected."""

import os
import sys
import time
from collections.abc import Callable
from typing import IO

STREAM = "-"
STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR = 0, 1, 2  # as descriptors
_MOST_LINKS = 40  # as many as Linux follows
_PAUSE_SECONDS = 0.01


def descriptor_of(name: str) -> int | None:
    """The open descriptor that a path such as /dev/stdout or /dev/fd/3 leads to, if any.

    Opening such a path anew would erase the log that the shell has opened for appending.
    """
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isascii() and last.isdecimal() and _lists_descriptors(folder):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _lists_descriptors(folder: str) -> bool:
    return os.path.realpath(folder) in map(os.path.realpath, ("/dev/fd", "/proc/thread-self/fd"))


def is_plain_file(path: str | os.PathLike[str]) -> bool:
    """Whether the path names a file on disk, and no stream, even one that leads to such a file."""
    return path != STREAM and os.path.isfile(path) and descriptor_of(os.fspath(path)) is None


def is_standard_output(path: object) -> bool:
    """Whether writing to the path is writing to standard output."""
    if not isinstance(path, str | os.PathLike):
        return False
    return path == STREAM or descriptor_of(os.fspath(path)) == STANDARD_OUTPUT


def write_standard_output(data: bytes) -> None:
    """Write all of the bytes, after whatever has been printed, or raise OSError."""
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        write_all(sys.stdout.buffer, data)
    else:  # a notebook's stream takes only text
        sys.stdout.write(data.decode(errors="replace"))


def write_descriptor(descriptor: int, data: bytes) -> None:
    """Write all of the bytes where the descriptor stands, or raise OSError."""
    sys.stdout.flush()
    sys.stderr.flush()
    with open(descriptor, "wb", buffering=0, closefd=False) as stream:
        write_all(stream, data)


def write_all(stream: IO[bytes], data: bytes) -> None:
    """An unbuffered stream may take only a part, as on a full disk. Only the next write fails."""
    rest = memoryview(data)
    while rest:
        rest = rest[write_some(stream.write, rest) :]
    stream.flush()


def write_some(write: Callable[[memoryview], int | None], data: memoryview) -> int:
    """Write, and say how many bytes were taken. A full pipe that does not block is waited for."""
    while (taken := write(data)) is None:
        time.sleep(_PAUSE_SECONDS)
    return taken
