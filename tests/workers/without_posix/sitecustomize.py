"""With this folder on PYTHONPATH, every Python process lacks what Python lacks on Windows."""

import os
import select
import signal
import subprocess
import sys

# `getuid` stays, since libraries that see Linux here ask for it.
TAKEN_AWAY = {
    os: "chown fchmod fchown fork getegid geteuid getgid getpgid killpg mkfifo nice "
    "sched_getaffinity setpgid setsid O_ASYNC O_DIRECTORY O_NOFOLLOW O_NONBLOCK",
    select: "poll",
    signal: "SIGALRM SIGHUP SIGIO SIGPIPE SIGQUIT SIGUSR1 alarm pthread_sigmask setitimer",
}
for module, names in TAKEN_AWAY.items():
    for name in names.split():
        vars(module).pop(name, None)
for name in ("fcntl", "grp", "pwd", "termios"):
    sys.modules[name] = None


class Popen(subprocess.Popen):
    def __init__(self, *arguments, **options):
        assert not options.keys() & {"pass_fds", "preexec_fn", "process_group"}
        super().__init__(*arguments, **options)


subprocess.Popen = Popen


class OnlyPsutilHasResource:
    """psutil stands on `resource` and `pwd` here, and on Windows' own calls there."""

    def find_spec(self, name, path, target=None):
        if name == "psutil":
            del sys.modules["pwd"]
        if name == "resource" and "psutil" not in sys.modules:
            raise ModuleNotFoundError(name=name)


sys.meta_path.insert(0, OnlyPsutilHasResource())
