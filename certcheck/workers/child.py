"""The worker's side: read a task, run it, write the result."""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from io import BufferedReader
from typing import IO, Any, NamedTuple

from certcheck.files.streams import STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT
from certcheck.outcomes import FaultError, MalformedError, Problem, UndecidedError
from certcheck.workers import memory
from certcheck.workers.limits import limit_memory

_HEADER_BYTES = 8  # a message's length


class Lost(NamedTuple):
    """A task that gave no result. `fault` marks a bug, as against a lack of time or memory."""

    why: str
    fault: bool = False
    problem: Problem | None = None  # if the task raised MalformedError

    def raise_any_error(self) -> None:
        """Raise what the task did, unless it only lacked time or memory."""
        if self.fault:
            raise FaultError(self.why)
        if self.problem:
            raise MalformedError(self.problem)


class Task(NamedTuple):
    """`function(shared, *arguments)`. If `shares_last`, it takes the last task's `shared`."""

    function: Callable[..., Any]
    shared: object
    arguments: tuple[object, ...]
    shares_last: bool


OUT_OF_MEMORY = Lost(memory.RAN_OUT)
_is_worker = _is_ours = False


def is_worker() -> bool:
    """Whether this process is one."""
    return _is_worker


def can_limit_itself() -> bool:
    """Whether this process may put limits on itself. A user's program is left alone."""
    return _is_ours and sys.platform == "linux"


def send(pipe: IO[bytes], message: bytes) -> None:
    """Write a message."""
    pipe.write(len(message).to_bytes(_HEADER_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """The next message. Raises EOFError if the other side has ended, even in the middle of one."""
    header = pipe.read(_HEADER_BYTES)
    if len(header) < _HEADER_BYTES:
        raise EOFError
    length = int.from_bytes(header)
    message = pipe.read(length)
    if len(message) < length:
        raise EOFError
    return message


def tune() -> None:
    """Speed up a process that is wholly ours: the command, or a worker."""
    global _is_ours
    _is_ours = True
    gc.set_threshold(200_000, 50, 100)  # large files make many objects, and almost no cycles
    # If Lark finds this optional package, it spends a quarter second testing its own syntax.
    sys.modules.setdefault("interegular", None)  # type: ignore[arg-type]


def main(preload: str, lifeline: str = "", memory_limit: str = "") -> None:
    """Import the module `preload`, and then run tasks from standard input until it closes."""
    global _is_worker
    _is_worker = True
    tune()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each of NumPy's would take address space
    tasks, results = _private_pipes()
    no_memory = pickle.dumps(OUT_OF_MEMORY)  # made while there is some
    if lifeline:  # else a guard watches this process
        _confine(int(lifeline), int(memory_limit))
    with suppress(Exception):  # the task that needs it will meet the error, and report it
        __import__(preload)
    shared = None
    while tasks.peek(1):
        try:
            task: Task = pickle.loads(receive(tasks))
            if not task.shares_last:
                shared = task.shared
            answer = pickle.dumps(task.function(shared, *task.arguments))
        except Exception as error:
            answer = no_memory if memory.is_exhausted(error) else pickle.dumps(_lost(error))
        send(results, answer)


def _lost(error: Exception) -> Lost:
    if isinstance(error, MalformedError):
        return Lost(str(error.problem), problem=error.problem)
    if isinstance(error, UndecidedError):
        return Lost(str(error))
    if isinstance(error, FaultError):
        return Lost(str(error), fault=True)
    return Lost(f"{type(error).__name__}: {error}", fault=True)


def _private_pipes() -> tuple[BufferedReader, IO[bytes]]:
    """Move the parent's pipes out of the way of whatever a solver or a conjecture prints."""
    tasks = os.fdopen(os.dup(STANDARD_INPUT), "rb")
    results = os.fdopen(os.dup(STANDARD_OUTPUT), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, STANDARD_INPUT)
    if sys.stderr is None:  # it is closed
        os.dup2(nowhere, STANDARD_OUTPUT)
    else:
        os.dup2(STANDARD_ERROR, STANDARD_OUTPUT)
        sys.stdout = sys.stderr
    return tasks, results


def _confine(lifeline: int, memory_limit: int) -> None:
    """Have Linux limit our memory, and end our process group when the parent's pipe closes.

    That works even if the parent is killed while a solver holds the interpreter here.
    """
    if sys.platform == "linux":
        import fcntl
        import select
        import signal

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())  # a negative number names a group
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        watch = select.poll()
        watch.register(lifeline)
        if watch.poll(0):  # it has closed already
            os._exit(1)
        limit_memory(memory_limit)
