"""Checking outputs before the work starts, and writing each whole or not at all."""

import errno
import os
import stat
import sys
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from certcheck.files import streams
from certcheck.files.inputs import PathLike, identity
from certcheck.outcomes import MalformedError, Problem, Rule


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[object] = ()) -> None:
    """Refuse outputs that would destroy an input or each other, or that cannot be written.

    An output of None is not wanted, and an input that is no path, such as an `Instance`, is safe.
    """
    wanted = [output for output in outputs if output is not None]
    protect(inputs, wanted)
    for output in wanted:
        check_writable(output)


def check_folder(
    folder: PathLike | None, names: Iterable[str] = (), inputs: Iterable[object] = ()
) -> None:
    """The same for a folder, which need not exist yet, that is to receive the files `names`."""
    if folder is None:
        return
    if folder == streams.STREAM:
        raise unwritable(streams.STREAM, "this output is a folder, which no stream can hold")
    from pathlib import Path

    files = [os.path.join(folder, name) for name in names]
    protect(inputs, files)
    with _reporting(os.fspath(folder)):
        if not os.fspath(folder):
            raise _system_error(errno.ENOENT)
        path = Path(folder).absolute()
        nearest = next(above for above in (path, *path.parents) if os.path.lexists(above))
        _try_draft(str(nearest))
    for file in files:
        if os.path.isdir(file):
            raise unwritable(file, os.strerror(errno.EISDIR))


def protect(inputs: Iterable[object], outputs: Iterable[PathLike]) -> None:
    """Refuse an output that is an input, a file in an input folder, or another output."""
    sources = {
        identity(streams.STANDARD_INPUT if path == streams.STREAM else path): os.fspath(path)
        for path in inputs
        if isinstance(path, str | os.PathLike)
    }
    sources.pop(None, None)
    taken: dict[Hashable, str] = {}
    for output in outputs:
        name = os.fspath(output)
        with _reporting(name):
            if source := _source_at(output, sources):
                raise unwritable(name, f"that would destroy the input {source}")
            place = _place(output)
        if place in taken and os.path.normcase(name) != os.devnull:
            raise unwritable(name, f"another output, {taken[place]}, goes to the same place")
        taken[place] = name


def _source_at(output: PathLike, sources: Mapping[Hashable, str]) -> str | None:
    if output == streams.STREAM or not os.path.isfile(output):
        return None
    if identity(output) in sources:
        return sources[identity(output)]
    from pathlib import Path

    for folder in Path(os.path.realpath(output)).parents:
        if identity(folder) in sources:
            return f"in the folder {sources[identity(folder)]}"
    return None


def _place(output: PathLike) -> Hashable:
    """Equal for two outputs that are one file, or would be on a disk that ignores letter case."""
    if existing := identity(streams.STANDARD_OUTPUT if output == streams.STREAM else output):
        return existing
    folder, name = os.path.split(os.path.realpath(output))
    return identity(folder) or folder, unicodedata.normalize("NFC", name).casefold()


def check_writable(output: PathLike) -> None:
    """Refuse a file that `write` could not write now. Nothing is changed."""
    name = os.fspath(output)
    if output == streams.STREAM:
        return
    with _reporting(name):
        if (descriptor := streams.descriptor_of(name)) is not None:
            os.write(descriptor, b"")
            return
        with suppress(FileNotFoundError):
            os.stat(name)  # fails on a loop of links, or on a name that is too long
        if not name:
            raise _system_error(errno.ENOENT)
        if os.path.isdir(name) or not os.path.basename(name):
            raise _system_error(errno.EISDIR)
        if not _is_device(name):
            _try_draft(os.path.dirname(os.path.realpath(name)))
            if sys.platform == "win32" and os.path.exists(name):
                open(name, "r+b").close()  # read-only, or open in Excel, it cannot be replaced
        elif not os.access(name, os.W_OK):
            raise _system_error(errno.EACCES)


def write(path: PathLike, content: str | bytes) -> None:
    """Write one file atomically. The string `-` is standard output."""
    name, data = os.fspath(path), _encoded(content)
    with _reporting(name):
        if path == streams.STREAM:
            streams.write_standard_output(data)
        elif (descriptor := streams.descriptor_of(name)) is not None:
            streams.write_descriptor(descriptor, data)
        elif _is_device(name):
            with open(name, "wb") as stream:
                stream.write(data)
        else:
            _replace({os.path.realpath(name): data})


def write_folder(path: PathLike, contents: Mapping[str, str | bytes]) -> None:
    """Write files into a folder. None replaces its old version until all have been written."""
    with _reporting(os.fspath(path)):
        os.makedirs(path, exist_ok=True)
        _replace({os.path.join(path, name): _encoded(each) for name, each in contents.items()})


def _encoded(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _is_device(name: str) -> bool:
    """Whether it is something that no new file may replace, such as /dev/null or a pipe."""
    return os.path.exists(name) and not os.path.isfile(name)


def _draft_in(folder: str) -> str:
    return os.path.join(folder, f".certcheck-{os.urandom(6).hex()}.part")


def _try_draft(folder: str) -> None:
    draft = _draft_in(folder)
    try:
        open(draft, "xb").close()
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _replace(contents: Mapping[str, bytes]) -> None:
    drafts = {path: _draft_in(os.path.dirname(path)) for path in contents}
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


def _system_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))


def unwritable(name: str, why: str, hint: str | None = None) -> MalformedError:
    """The error for an output that is refused."""
    return MalformedError(Problem(Rule.UNWRITABLE, f"cannot write: {why}", name, hint=hint))


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, MalformedError):
        raise
    except (OSError, ValueError, OverflowError) as error:
        raise unwritable(name, str(getattr(error, "strerror", None) or error)) from None
