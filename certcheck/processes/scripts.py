"""Running a user's Python file, so that its errors point at its own lines."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from certcheck.disk.inputs import File
from certcheck.formats.text import shorten
from certcheck.results.outcomes import Excerpt, FaultError, MalformedError, Problem, UndecidedError


def run(file: File) -> ModuleType:
    """The file as a module."""
    module = sys.modules["_certcheck_script"] = ModuleType("_certcheck_script")
    module.__file__ = file.name
    with blaming(file):
        exec(compile(file.data, file.name, "exec"), module.__dict__)
    return module


@contextmanager
def blaming(file: File) -> Iterator[None]:
    """Report an exception as a fault of the file, at the last of its lines that was running."""
    try:
        yield
    except (FaultError, UndecidedError, MalformedError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == file.name]
        line, why = lines[-1] if lines else None, str(error)
        if isinstance(error, SyntaxError) and error.filename == file.name:
            line, why = error.lineno, error.msg
        source = file.data.decode(errors="replace").split("\n")
        shown = (
            [Excerpt(line, shorten(text.strip(), 90)) for text in source[line - 1 : line]]
            if line
            else []
        )
        message = shorten(f"{type(error).__name__}: {why}", 400)
        raise MalformedError(
            Problem("python", message, file.name, line, excerpts=tuple(shown))
        ) from None
