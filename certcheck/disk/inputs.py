"""Reading a file within the size limit, and telling whether two paths lead to one file."""

import os
import sys
from collections.abc import Hashable
from functools import lru_cache
from io import BytesIO
from typing import IO, NamedTuple, TextIO

from certcheck.disk.streams import STREAM
from certcheck.results.outcomes import MalformedError, Problem

MAX_BYTES = 256 * 2**20
_PIECE = 2**20

PathLike = str | os.PathLike[str]


class File(NamedTuple):
    """A file's name and content: all that a worker on another machine needs."""

    name: str
    data: bytes


def read(path: PathLike) -> File:
    """The content of a file or a pipe. The string `-` is standard input."""
    name = os.fspath(path)
    try:
        if path == STREAM:
            return File(name, _standard_input(sys.stdin))
        with open(name, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > MAX_BYTES:
                raise too_large(name)
            return File(name, read_stream(stream, name))
    except MalformedError:
        raise
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", None) or error
        raise MalformedError(Problem("unreadable", f"cannot read the file: {why}", name)) from None


def read_stream(stream: IO[bytes], name: str) -> bytes:
    """All that the stream holds. Reading stops as soon as that is past the limit."""
    data = BytesIO()
    while piece := stream.read(_PIECE):
        data.write(piece)
        if data.tell() > MAX_BYTES:
            raise too_large(name)
    return data.getvalue()


def too_large(name: str) -> MalformedError:
    """The error for a file past the limit."""
    return MalformedError(Problem("limit", f"the file is over {MAX_BYTES // 2**20} MiB", name))


@lru_cache(maxsize=1)
def _standard_input(stream: TextIO | None) -> bytes:
    """A stream can be read only once, but a command line may name it twice."""
    if stream is None:
        raise OSError("standard input is closed")
    if hasattr(stream, "buffer"):
        return read_stream(stream.buffer, STREAM)
    return stream.read().encode()


def identity(path: PathLike | int) -> Hashable | None:
    """A value that all paths to one file share, whatever their links or letter case.

    None if there is no such file. A number is an open descriptor.
    """
    try:
        status = os.stat(path)
    except (OSError, ValueError, OverflowError):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some network drives on Windows number no files.
    return None if isinstance(path, int) else os.path.normcase(os.path.realpath(path))
