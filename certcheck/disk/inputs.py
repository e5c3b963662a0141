"""Reading a file within the size limit."""

import os
from typing import NamedTuple

from certcheck.results.outcomes import MalformedError, Problem

MAX_BYTES = 256 * 2**20


PathLike = str | os.PathLike[str]


class File(NamedTuple):
    """A file's name and content: all that a worker on another machine needs."""

    name: str
    data: bytes


def read(path: PathLike) -> File:
    """The content of a file or a pipe."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            data = bytearray()
            while max(size, len(data)) <= MAX_BYTES and (piece := stream.read(2**20)):
                data += piece
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", None) or error
        raise MalformedError(Problem("unreadable", f"cannot read the file: {why}", name)) from None
    if max(size, len(data)) > MAX_BYTES:
        raise MalformedError(Problem("limit", f"the file is over {MAX_BYTES >> 20} MiB", name))
    return File(name, bytes(data))
