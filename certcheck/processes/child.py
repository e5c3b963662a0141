"""The worker's side: read a task, run it, write the result."""

import gc
import os
import pickle
import sys
from typing import Any, NamedTuple

from certcheck.results.outcomes import FaultError, MalformedError, Problem, UndecidedError

MEMORY_VARIABLE = "CERTCHECK_MEMORY_MB"
DEFAULT_MEMORY_MB = 4096


class Lost(NamedTuple):
    """A task that gave no result. `fault` marks a bug, as against a lack of time or memory."""

    why: str
    fault: bool = False
    problem: Problem | None = None  # if the task raised MalformedError


def tune() -> None:
    """Speed up a process that is wholly ours: the command, or a worker."""
    gc.set_threshold(200_000, 50, 100)  # large files make many objects, and almost no cycles
    # If Lark finds this optional package, it spends a quarter second testing its own syntax.
    sys.modules.setdefault("interegular", None)  # type: ignore[arg-type]


def serve(lifeline: int, module: str) -> None:
    """Import `module`, and then run tasks from standard input until it closes."""
    tune()
    tasks, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2, 1)  # what a solver or a conjecture prints must not reach the parent
    sys.stdout = sys.stderr
    if sys.platform == "linux":
        _die_with_parent(lifeline)
        _limit_memory()
    __import__(module)
    shared = None
    while tasks.peek(1):
        function, arguments, *fresh = pickle.load(tasks)
        shared = fresh[0] if fresh else shared
        results.write(_run(function, shared, arguments))
        results.flush()


def _run(function: Any, shared: object, arguments: tuple[object, ...]) -> bytes:
    try:
        return pickle.dumps(function(shared, *arguments))
    except MemoryError:
        pass  # leave the handler first, which frees the task's frames
    except MalformedError as error:
        return pickle.dumps(Lost(str(error.problem), problem=error.problem))
    except UndecidedError as error:
        return pickle.dumps(Lost(str(error)))
    except FaultError as error:
        return pickle.dumps(Lost(str(error), fault=True))
    except Exception as error:
        if not isinstance(error.__cause__, MemoryError):  # as extension modules report it
            return pickle.dumps(Lost(f"{type(error).__name__}: {error}", fault=True))
    return pickle.dumps(Lost(f"a worker ran out of memory ({MEMORY_VARIABLE} sets its limit)"))


def _die_with_parent(lifeline: int) -> None:
    """Have the system end this process when the parent's end of a pipe closes.

    That works even if the parent is killed while a solver holds the interpreter here.
    """
    import fcntl
    import select
    import signal

    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    watch = select.poll()
    watch.register(lifeline)
    if watch.poll(0):
        os._exit(1)


def _limit_memory() -> None:
    import resource

    setting = os.environ.get(MEMORY_VARIABLE, "")
    wanted = (int(setting) if setting.isdecimal() else DEFAULT_MEMORY_MB) << 20
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY or wanted < soft:
        resource.setrlimit(resource.RLIMIT_AS, (min(wanted, sys.maxsize), hard))
