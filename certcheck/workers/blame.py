"""Whose error it is when a user's Python and ours call each other."""

import dis
import site
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import TracebackType

from certcheck.files.inputs import File
from certcheck.messages import EXCERPT_WIDTH, LONGEST_MESSAGE, shorten
from certcheck.outcomes import Excerpt, FaultError, MalformedError, Problem, Rule, UndecidedError
from certcheck.workers import memory

_EXPLAINED = (FaultError, UndecidedError, MalformedError, MemoryError)
_WRONG_ARGUMENT = (TypeError, ValueError, AttributeError, LookupError)
# A wrong argument shows within this many calls: a constructor, its check, and that one's helper.
_ARGUMENT_DEPTH = 3


@cache
def is_users(file: str | None) -> bool:
    """Whether a file of Python is neither ours, nor the standard library's, nor installed."""
    if file is None or file.startswith("<frozen "):
        return False
    path = Path(file)
    return "site-packages" not in path.parts and not any(map(path.is_relative_to, _libraries()))


@cache
def _libraries() -> list[Path]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return [Path(__file__).parents[1], *map(Path, folders)]


@contextmanager
def blaming(name: str, sources: Sequence[File]) -> Iterator[None]:
    """Report the user's error at the last of their lines that was running, and ours as a fault."""
    try:
        yield
    except _EXPLAINED:
        raise
    except (Exception, SystemExit) as error:
        if memory.is_exhausted(error):
            raise MemoryError from None
        raise _explained(error, name, {source.name: source for source in sources}) from None


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """Report that a worker cannot rebuild the live object `name`."""
    try:
        yield
    except _EXPLAINED:
        raise
    except Exception as error:
        if memory.is_exhausted(error):
            raise MemoryError from None
        why = f"a worker cannot rebuild it: {_described(error)}"
        raise MalformedError(Problem(Rule.PYTHON, why, name)) from None


def _explained(error: BaseException, name: str, sources: dict[str, File]) -> Exception:
    if isinstance(error, SyntaxError) and error.filename in sources:
        why = f"{type(error).__name__}: {error.msg}"
        return _at_line(why, sources[error.filename], error.lineno)
    users: TracebackType | None = None  # the user's last call
    ours: list[TracebackType] = []  # our calls after it
    call = error.__traceback__ and error.__traceback__.tb_next  # the first is `blaming` itself
    while call is not None:
        if str(call.tb_frame.f_globals.get("__name__")).startswith("certcheck."):
            ours.append(call)
        elif call.tb_frame.f_code.co_filename in sources:
            users, ours = call, []
        call = call.tb_next
    if ours and not _is_refusal(error, ours[-1]):
        near_the_user = users is not None and len(ours) <= _ARGUMENT_DEPTH
        if not (near_the_user and isinstance(error, _WRONG_ARGUMENT)):
            return FaultError(_described(error))
    if users is None:
        return MalformedError(Problem(Rule.PYTHON, _described(error), name))
    return _at_line(_described(error), sources[users.tb_frame.f_code.co_filename], users.tb_lineno)


def _is_refusal(error: BaseException, call: TracebackType) -> bool:
    """Whether our code turned a value down on purpose, with a `raise` statement."""
    operation = dis.opname[call.tb_frame.f_code.co_code[call.tb_lasti]]
    return isinstance(error, TypeError | ValueError) and operation == "RAISE_VARARGS"


def _described(error: BaseException) -> str:
    return shorten(f"{type(error).__name__}: {error}", LONGEST_MESSAGE)


def _at_line(why: str, source: File, line: int | None) -> MalformedError:
    lines = source.data.splitlines()
    excerpts: tuple[Excerpt, ...] = ()
    if line and line <= len(lines):
        text = lines[line - 1].decode(errors="replace").strip()
        excerpts = (Excerpt(line, shorten(text, EXCERPT_WIDTH)),)
    return MalformedError(Problem(Rule.PYTHON, why, source.name, line, excerpts=excerpts))
