"""Where the system cannot confine a worker, a small process beside it does.

A thread in the worker would not do, since it gets no turn while a solver holds the interpreter.
"""

import os
import threading
from contextlib import suppress

import psutil

TOO_LARGE = 3  # the guard's exit code when it has ended its worker for its memory
_LOOK_SECONDS = 0.02


def main(worker_id: str, memory_limit: str) -> None:
    """End the worker when it outgrows the limit, or when the parent's end of our input closes."""
    parent_left = threading.Event()

    def await_parent() -> None:
        with open(0, "rb", buffering=0, closefd=False) as lifeline:
            lifeline.read()
        parent_left.set()

    threading.Thread(target=await_parent, daemon=True).start()
    with suppress(psutil.NoSuchProcess):
        worker = psutil.Process(int(worker_id))
        while not parent_left.wait(_LOOK_SECONDS):
            if worker.memory_info().rss > int(memory_limit):
                kill_family(worker)
                os._exit(TOO_LARGE)  # at once, though the thread still reads
        kill_family(worker)


def kill_family(process: psutil.Process) -> None:
    """End a process and all that it has started."""
    family = [process]
    with suppress(psutil.Error):
        family += process.children(recursive=True)
    for member in family:
        with suppress(psutil.Error):
            member.kill()
