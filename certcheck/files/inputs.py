"""Reading a file within the size limit, and telling whether two paths lead to one file."""

import os
import sys
from collections.abc import Callable, Hashable
from functools import lru_cache
from io import BufferedIOBase, BytesIO
from typing import IO, NamedTuple, TextIO

from certcheck.files.streams import STREAM
from certcheck.outcomes import MalformedError, Problem, Rule

MIB = 2**20
MAX_BYTES = 256 * MIB
_GZIP_MARK = b"\x1f\x8b"
_ZIP_MARKS = (b"PK\3\4", b"PK\5\6")  # a first member, or the end of an empty zip
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".ods")
_MOST_RATIO = 250  # schedules shrink to a twentieth at best, and a bomb to a thousandth
_FREE_GROWTH = 4 * MIB  # so little does no harm at any ratio
_LONGEST_REASON = 200

PathLike = str | os.PathLike[str]


class File(NamedTuple):
    """A file's name and content: all that a worker on another machine needs."""

    name: str
    data: bytes


def read(path: PathLike) -> File:
    """The content of a file or a pipe, with gzip undone. The string `-` is standard input."""
    name = os.fspath(path)
    try:
        if path == STREAM:
            return gunzipped(File(name, _standard_input(sys.stdin)))
        with open(name, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > MAX_BYTES:
                raise too_large(name, MAX_BYTES)
            return gunzipped(File(name, _read_stream(stream, name)))
    except MalformedError:
        raise
    except (OSError, ValueError) as error:
        raise unreadable(name, "cannot read the file", error) from None


def gunzipped(file: File, packed: int = MAX_BYTES) -> File:
    """The file itself or, if it is gzip, what it holds. `packed` is its size in a zip."""
    if not file.data.startswith(_GZIP_MARK):
        return file
    import gzip
    import zlib

    source = BytesIO(file.data)

    def most() -> int:  # follows what has been consumed, so that a bomb is stopped at its start
        return min(MAX_BYTES, most_unpacked(min(source.tell(), packed)))

    try:
        with gzip.GzipFile(fileobj=source) as stream:
            return File(file.name, _read_stream(stream, file.name, most))
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(file.name, "the gzip file is damaged", error) from None


def is_zip(name: str, head: bytes) -> bool:
    """Whether a file that starts so is a zip, and is not named as a workbook."""
    return head.startswith(_ZIP_MARKS) and not name.lower().endswith(_WORKBOOK_SUFFIXES)


def is_packed(head: bytes) -> bool:
    """Whether a file that starts so is gzip, a zip or an Office document of either age."""
    return head.startswith((_GZIP_MARK, *_ZIP_MARKS, _OLD_OFFICE_MARK))


def most_unpacked(packed: int) -> int:
    """The bytes to which that many packed ones may grow."""
    return _FREE_GROWTH + _MOST_RATIO * packed


def _read_stream(
    stream: IO[bytes] | BufferedIOBase, name: str, most: Callable[[], int] = lambda: MAX_BYTES
) -> bytes:
    data = BytesIO()
    while piece := stream.read(MIB):
        data.write(piece)
        if data.tell() > most():
            raise too_large(name, most())
    return data.getvalue()


def too_large(name: str, most: int) -> MalformedError:
    """The error for a file of more than `most` bytes."""
    why = f"the file is over {most // MIB} MiB"
    if most < MAX_BYTES:
        why += f" when unpacked, which is over {_MOST_RATIO} times its packed size"
    return MalformedError(Problem(Rule.LIMIT, why, name))


def unreadable(name: str, what: str, error: Exception) -> MalformedError:
    """The error for a file that the system or a library refuses."""
    why = str(getattr(error, "strerror", None) or error) or "it ends too soon"
    return MalformedError(Problem(Rule.UNREADABLE, f"{what}: {why[:_LONGEST_REASON]}", name))


@lru_cache(maxsize=1)
def _standard_input(stream: TextIO | None) -> bytes:
    """A stream can be read only once, but a command line may name it twice."""
    if stream is None:
        raise OSError("standard input is closed")
    if hasattr(stream, "buffer"):
        return _read_stream(stream.buffer, STREAM)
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
