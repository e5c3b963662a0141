"""Standard output and standard error, made to write all that they are given or to fail."""

import errno
import io
import os
import sys
from typing import Any, TextIO

from certcheck.files.streams import write_some


class _Descriptor(io.FileIO):
    """Reports a pipe whose reader has left in the same way on every system."""

    def write(self, data: Any, /) -> int:
        try:
            return write_some(super().write, data)
        except OSError as error:
            if sys.platform == "win32" and error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


class _Closed(io.BytesIO):
    """What is written to a closed standard output is lost, and that is no success."""

    def write(self, data: Any, /) -> int:
        if data:
            raise OSError(errno.EBADF, "standard output is closed")
        return 0


def prepare() -> None:
    """Replace both streams."""
    sys.stdout = _dependable(sys.stdout, _Closed())
    sys.stderr = _dependable(sys.stderr, io.BytesIO())


def _dependable(stream: TextIO | None, if_closed: io.BytesIO) -> TextIO:
    """With PYTHONUNBUFFERED, Python drops the rest of a short write. A buffer tries it again."""
    if not isinstance(stream, io.TextIOWrapper):  # it was closed
        return io.TextIOWrapper(if_closed, "utf-8", write_through=True)
    if stream.isatty():  # a Windows console is no plain descriptor
        stream.reconfigure(errors="backslashreplace")
        return stream
    encoding = stream.encoding
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        encoding = "utf-8"  # the default for a pipe or a file there lacks most scripts
    buffer = io.BufferedWriter(_Descriptor(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(buffer, encoding, errors="backslashreplace", line_buffering=True)


def finish() -> None:
    """Flush both streams, or Python would try as it exits, and on failure change the exit code."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
