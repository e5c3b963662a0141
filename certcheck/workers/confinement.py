"""Starting a worker so that it has a memory limit, and dies with its parent, on every system."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

from certcheck.files.streams import STANDARD_ERROR

# It takes the folder that holds certcheck, `sys.path`, a module, and arguments for its `main`.
# certcheck comes from that folder, whichever other copy the path may lead to.
_BOOT = """\
import sys
home, path, module, *arguments = sys.argv[1:]
sys.path[:] = [home, *path.split("\\n")]
import certcheck
sys.path.append(sys.path.pop(0))
__import__(module, fromlist=["main"]).main(*arguments)
"""
_WORKER = "certcheck.workers.child"
_GUARD = "certcheck.workers.guard"
_VERDICT_SECONDS = 1  # for a guard to exit after it has ended its worker


def _python(module: str, *arguments: object, **options: Any) -> "subprocess.Popen[bytes]":
    """A fresh interpreter in a process group of its own, so that Ctrl-C reaches only its parent."""
    program = sys.executable
    if sys.platform == "win32":
        options["creationflags"] = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        # A virtual environment's python.exe only starts the real one. `multiprocessing` does this.
        program = getattr(sys, "_base_executable", sys.executable)
        if program != sys.executable:
            options["env"] = os.environ | {"__PYVENV_LAUNCHER__": sys.executable}
    elif hasattr(os, "setpgid"):
        options["process_group"] = 0
    home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    words = [home, "\n".join(map(str, sys.path)), module, *arguments]
    command = [program, "-c", _BOOT, *map(str, words)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, **options)


class SelfConfined:
    """A worker on Linux, which asks the system for both as it starts."""

    def __init__(self, preload: str, memory_limit: int, stderr: int | None) -> None:
        theirs, self._lifeline = os.pipe()
        arguments = preload, theirs, memory_limit
        try:
            self.popen = _python(
                _WORKER, *arguments, stdout=subprocess.PIPE, stderr=stderr, pass_fds=[theirs]
            )
        except BaseException:
            os.close(self._lifeline)
            raise
        finally:
            os.close(theirs)

    def kill(self) -> None:
        """End the worker, and whatever a user's code has started in it."""
        if sys.platform == "linux":
            with suppress(OSError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.kill()

    def release(self) -> None:
        """Wait for the killed worker."""
        self.popen.wait()
        os.close(self._lifeline)

    def outgrew_limit(self) -> bool:
        """Never known: here an allocation fails, and the worker reports that itself."""
        return False


class Guarded:
    """A worker on any other system, with a guard beside it."""

    def __init__(self, preload: str, memory_limit: int, stderr: int | None) -> None:
        # Until it has a task the worker needs no guard: it ends when its input closes.
        self.popen = _python(_WORKER, preload, stdout=subprocess.PIPE, stderr=stderr)
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._guard = _python(_GUARD, self.popen.pid, memory_limit, **silent)

    def kill(self) -> None:
        """End the worker, and whatever it has started."""
        import psutil

        from certcheck.workers.guard import kill_family

        with suppress(psutil.Error):
            kill_family(psutil.Process(self.popen.pid))
        self.popen.kill()

    def release(self) -> None:
        """End the guard, and wait for both."""
        self._guard.kill()
        self._guard.communicate()
        self.popen.wait()

    def outgrew_limit(self) -> bool:
        """Whether it was the guard that ended the worker."""
        from certcheck.workers.guard import TOO_LARGE

        with suppress(subprocess.TimeoutExpired):
            self._guard.wait(_VERDICT_SECONDS)
        return self._guard.returncode == TOO_LARGE


Confined = SelfConfined | Guarded


def start(preload: str, memory_limit: int, loud: bool) -> Confined:
    """A worker that imports the module `preload`, and then waits for tasks."""
    _fill_standard_descriptors()
    kind = SelfConfined if _system_confines() else Guarded
    return kind(preload, memory_limit, stderr=None if loud else subprocess.DEVNULL)


def _fill_standard_descriptors() -> None:
    """A service may have closed its standard streams. Our pipes must not get their numbers."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= STANDARD_ERROR:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def _system_confines() -> bool:
    """Windows lacks these calls. macOS has them, but ignores SIGIO and refuses the limit."""
    try:
        import fcntl  # noqa: F401
        import resource  # noqa: F401
    except ImportError:
        return False
    return sys.platform == "linux"
