"""Worker processes that the parent can end at any moment.

They are fresh interpreters, because Z3 does not survive `fork`. Unlike `multiprocessing`, they do
not import the caller's main script again, so the Python API needs no `__main__` guard.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Protocol, Self

from certcheck.processes.child import Lost
from certcheck.results.outcomes import FaultError, MalformedError

OUT_OF_TIME = Lost("time ran out")

_BOOT = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from certcheck.processes.child import serve; serve(int(sys.argv[1]), sys.argv[2])"
)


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


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def call(runner: Runner, until: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """Run one task on an idle runner. Lack of time or memory gives `Lost`; a bug is raised."""
    runner.submit(None, function, *arguments)
    if (ended := runner.collect(until)) is None:
        runner.cancel(None)
        return OUT_OF_TIME
    if isinstance(result := ended.result, Lost) and result.fault:
        raise FaultError(result.why)
    if isinstance(result, Lost) and result.problem:
        raise MalformedError(result.problem)
    return result


class _Process:
    def __init__(
        self, inbox: SimpleQueue[tuple["_Process", Any]], loud: bool, module: str = "sys"
    ) -> None:
        theirs, self.lifeline = os.pipe()
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        try:
            self.popen = subprocess.Popen(
                [sys.executable, "-c", _BOOT, str(theirs), module, *map(str, sys.path), home],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if loud else subprocess.DEVNULL,
                pass_fds=[theirs],
                process_group=0,  # Ctrl-C reaches only the parent, which ends the workers
            )
        finally:
            os.close(theirs)
        self.shared: object = self
        self.reader = threading.Thread(target=self._listen, args=(inbox,), daemon=True)
        self.reader.start()

    def _listen(self, inbox: SimpleQueue[tuple["_Process", Any]]) -> None:
        with suppress(Exception):  # the stream ends, whole or cut off, when the worker dies
            while self.popen.stdout:
                inbox.put((self, pickle.load(self.popen.stdout)))
        inbox.put((self, Lost("a worker was killed or ran out of memory")))

    def send(self, function: Callable[..., Any], shared: object, arguments: object) -> None:
        task = (function, arguments) if shared is self.shared else (function, arguments, shared)
        self.shared = shared
        with suppress(BrokenPipeError):  # the listener reports the death
            if self.popen.stdin:
                self.popen.stdin.write(pickle.dumps(task))
                self.popen.stdin.flush()

    def end(self) -> None:
        self.popen.kill()
        self.popen.wait()
        self.reader.join(1)
        os.close(self.lifeline)
        for pipe in (self.popen.stdin, self.popen.stdout):
            with suppress(OSError):
                if pipe:
                    pipe.close()


class Workers:
    """A `Runner` on processes. They start on demand, and all end with the `with` block."""

    def __init__(self, jobs: int | None = None, loud: bool = False) -> None:
        self.loud = loud
        self.jobs = jobs or cores()
        self._inbox: SimpleQueue[tuple[_Process, Any]] = SimpleQueue()
        self._idle: list[_Process] = []
        self._busy: dict[_Process, Hashable] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        processes = [*self._idle, *self._busy]
        self._idle, self._busy = [], {}
        for process in processes:
            process.popen.kill()
        for process in processes:
            process.end()

    def preload(self, module: str) -> None:
        """Start a worker now, so that it imports `module` while the parent does other work."""
        self._idle.append(_Process(self._inbox, self.loud, module))

    def submit(self, tag: Any, function: Callable[..., Any], shared: Any, *arguments: Any) -> None:
        """Start a task. `shared` is sent only to a worker that does not have that object yet."""
        process = self._idle.pop() if self._idle else _Process(self._inbox, self.loud)
        self._busy[process] = tag
        process.send(function, shared, arguments)

    def collect(self, until: float) -> Ended | None:
        """The tag and result of a task that has ended, or None at the monotonic time `until`."""
        while True:
            left = until - time.monotonic()
            try:
                process, result = self._inbox.get(timeout=min(max(left, 0), 3600))
            except Empty:
                if left <= 3600:
                    return None
                continue
            if process in self._busy:
                tag = self._busy.pop(process)
                if isinstance(result, Lost):
                    process.end()
                else:
                    self._idle.append(process)
                return Ended(tag, result)
            if process in self._idle:  # it died between tasks
                self._idle.remove(process)
                process.end()

    def cancel(self, tag: Any) -> None:
        """End a task and forget it."""
        for process in [process for process, its in self._busy.items() if its == tag]:
            del self._busy[process]
            process.end()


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
