"""Writing a file whole or not at all."""

import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from certcheck.disk.inputs import PathLike
from certcheck.results.outcomes import MalformedError, Problem


def write(path: PathLike, content: str | bytes) -> None:
    """Write one file atomically."""
    name, data = os.fspath(path), content.encode() if isinstance(content, str) else content
    with _reporting(name):
        if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe, or an error
            with open(name, "wb") as stream:
                stream.write(data)
        else:
            _replace({os.path.realpath(name): data})


def write_folder(path: PathLike, contents: Mapping[str, str]) -> None:
    """Write files into a folder. None replaces its old version until all have been written."""
    with _reporting(os.fspath(path)):
        os.makedirs(path, exist_ok=True)
        _replace({os.path.join(path, name): text.encode() for name, text in contents.items()})


def _replace(contents: Mapping[str, bytes]) -> None:
    drafts = {
        path: os.path.join(os.path.dirname(path), f".certcheck-{os.urandom(6).hex()}.part")
        for path in contents
    }
    try:
        for path, draft in drafts.items():
            with open(draft, "xb") as stream:
                stream.write(contents[path])
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        for path, draft in drafts.items():
            os.replace(draft, path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                os.unlink(draft)


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        why = f"cannot write: {error.strerror or error}"
        raise MalformedError(Problem("unwritable", why, name)) from None
