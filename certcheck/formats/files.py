"""Reading a file within the size limit, and writing one whole or not at all."""

import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, NamedTuple

from certcheck.results import MalformedError, Problem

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


@contextmanager
def writing(path: PathLike) -> Iterator[IO[bytes]]:
    """A stream whose content replaces `path` only when the block ends well."""
    name = os.fspath(path)
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe, or an error
            with open(name, "wb") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(name)) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise unwritable(name, error) from None


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    draft = os.path.join(os.path.dirname(path), f".certcheck-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def unwritable(name: str, error: OSError) -> MalformedError:
    """The error for output that the system refuses."""
    return MalformedError(Problem("unwritable", f"cannot write: {error.strerror or error}", name))


def write(path: PathLike, content: str | bytes) -> None:
    """Write one file atomically."""
    with writing(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def write_folder(path: PathLike, contents: Mapping[str, str]) -> None:
    """Write files into a folder. None replaces its old version until all have been written."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise unwritable(os.fspath(path), error) from None
    with ExitStack() as stack:
        for name, content in contents.items():
            stream = stack.enter_context(writing(os.path.join(path, name)))
            stream.write(content.encode())
            stream.flush()
