"""Worker processes that the parent can end at any moment.

They are fresh interpreters, because Z3 does not survive `fork`. Unlike `multiprocessing`, they do
not import the caller's main script again, so the Python API needs no `__main__` guard.
"""

import pickle
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Protocol, Self, cast

from certcheck.workers import memory
from certcheck.workers.child import OUT_OF_MEMORY, Lost, Task, is_worker, receive, send
from certcheck.workers.cores import cores

if TYPE_CHECKING:
    from certcheck.workers.confinement import Confined

OUT_OF_TIME = Lost("time ran out")
CANCELLED = Lost("interrupted")
DIED = Lost("a worker was killed or ran out of memory")
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C does not end a wait for a lock


class Ended(NamedTuple):
    """A task that has ended. Its result may be `Lost`."""

    tag: Any
    result: Any


class Runner(Protocol):
    """Runs `function(shared, *arguments)`, up to `jobs` at a time, each known by its tag."""

    jobs: int

    def submit(self, tag: Any, function: Callable[..., Any], shared: Any, *arguments: Any) -> None:
        """Start a task."""

    def collect(self, until: float) -> Ended | None:
        """The tag and result of a task that has ended, or None at the monotonic time `until`."""

    def cancel(self, tag: Any) -> None:
        """End a task and forget it."""


def call(runner: Runner, until: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """Run one task on an idle runner. Lack of time or memory gives `Lost`; a bug is raised."""
    runner.submit(None, function, *arguments)
    if (ended := runner.collect(until)) is None:
        runner.cancel(None)
        return OUT_OF_TIME
    if isinstance(ended.result, Lost):
        ended.result.raise_any_error()
    return ended.result


class _Reply(NamedTuple):
    worker: "_Worker"
    pickled: bytes | None  # None if it has died


class _Worker:
    """A process, and a thread that puts its answers in the inbox."""

    def __init__(self, process: "Confined", inbox: SimpleQueue[_Reply]) -> None:
        self.process = process
        self._tasks = cast(IO[bytes], process.popen.stdin)
        self._shared: object = object()  # what it has: nothing that a task could share
        threading.Thread(target=self._listen, args=(inbox,), daemon=True).start()

    def _listen(self, inbox: SimpleQueue[_Reply]) -> None:
        results = cast(IO[bytes], self.process.popen.stdout)
        with suppress(EOFError, OSError, MemoryError, OverflowError), results:
            while True:
                inbox.put(_Reply(self, receive(results)))
        inbox.put(_Reply(self, None))

    def start(
        self, function: Callable[..., Any], shared: object, arguments: tuple[object, ...]
    ) -> None:
        has_it = shared is self._shared
        task = pickle.dumps(Task(function, None if has_it else shared, arguments, has_it))
        self._shared = shared
        with suppress(OSError):  # it has died, which the listener reports
            send(self._tasks, task)

    def result(self, pickled: bytes | None) -> Any:
        if pickled is None:
            return OUT_OF_MEMORY if self.process.outgrew_limit() else DIED
        try:
            return pickle.loads(pickled)
        except (ImportError, AttributeError, TypeError) as error:
            return Lost(f"a worker's result cannot be read: {error}", fault=True)

    def end(self) -> None:
        self.process.kill()
        self.process.release()
        with suppress(OSError):
            self._tasks.close()


class Workers:
    """A `Runner` on processes. They start on demand, and all end with the `with` block.

    If they are `loud`, what they print goes to standard error. `most_bytes` lowers their limit.
    """

    def __init__(
        self, jobs: int | None = None, loud: bool = False, most_bytes: int | None = None
    ) -> None:
        self.jobs = jobs or cores()
        self._loud = loud
        self._memory_limit = min(memory.limit(), most_bytes or memory.limit())
        self._inbox: SimpleQueue[_Reply] = SimpleQueue()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Hashable] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        workers = [*self._idle, *self._busy]
        self._idle, self._busy = [], {}
        for worker in workers:
            worker.end()

    def _new(self, preload: str = "sys") -> _Worker:
        from certcheck.workers import confinement  # most checks of one file start no worker

        return _Worker(confinement.start(preload, self._memory_limit, self._loud), self._inbox)

    def preload(self, module: str) -> None:
        """Start a worker now, so that it imports `module` while the parent does other work."""
        self._idle.append(self._new(module))

    def submit(self, tag: Any, function: Callable[..., Any], shared: Any, *arguments: Any) -> None:
        """Start a task. `shared` is sent only to a worker that does not have that object yet."""
        worker = self._idle.pop() if self._idle else self._new()
        self._busy[worker] = tag
        worker.start(function, shared, arguments)

    def collect(self, until: float) -> Ended | None:
        """A task that has ended, or None at the monotonic time `until`."""
        while answer := self._answer(until):
            worker = answer.worker
            if worker in self._busy:
                result = worker.result(answer.pickled)
                tag = self._busy.pop(worker)
                if isinstance(result, Lost):
                    worker.end()
                else:
                    self._idle.append(worker)
                return Ended(tag, result)
            if worker in self._idle:  # it died between tasks
                self._idle.remove(worker)
                worker.end()
        return None

    def _answer(self, until: float) -> _Reply | None:
        while True:
            left = max(until - time.monotonic(), 0)
            with suppress(Empty):
                return self._inbox.get(timeout=min(left, _WAKE_SECONDS))
            if left <= _WAKE_SECONDS:
                return None

    def cancel(self, tag: Any) -> None:
        """End a task and forget it."""
        for worker in [worker for worker, its_tag in self._busy.items() if its_tag == tag]:
            del self._busy[worker]
            worker.end()


_kept = cache(Workers)


def reusable(jobs: int, most_bytes: int | None = None) -> AbstractContextManager[Workers]:
    """Workers for a `with` block. A worker keeps its own between tasks, and they end with it."""
    return (
        nullcontext(_kept(jobs, False, most_bytes))
        if is_worker()
        else Workers(jobs, False, most_bytes)
    )


class Inline:
    """A `Runner` without processes, for code that already runs in a worker that can be ended."""

    jobs = 1

    def submit(self, tag: Any, function: Callable[..., Any], shared: Any, *arguments: Any) -> None:
        """Run the task now."""
        self._ended = Ended(tag, function(shared, *arguments))

    def collect(self, until: float) -> Ended | None:
        """The task's tag and result."""
        return self._ended

    def cancel(self, tag: Any) -> None:
        """Nothing runs in the background."""


def to_report_by(seconds: float) -> float:
    """The monotonic time at which a task should stop, if it is killed after `seconds`."""
    return time.monotonic() + seconds - min(seconds / 4, 1)
