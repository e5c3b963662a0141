"""Every request to stop reaches a command as `KeyboardInterrupt`, as Ctrl-C reaches the API."""

import signal
import sys
import time
from math import inf

# `timeout` and a closing terminal send their signal twice, and the clean-up must not be cut short.
_ECHO_SECONDS = 2

if sys.platform == "win32":
    _STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
else:
    _STOPS = (signal.SIGINT, signal.SIGTERM)


def interrupt_on_signals() -> None:
    """From now on, raise `KeyboardInterrupt` for each signal that asks this process to stop."""
    last = -inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    for number in _STOPS:
        signal.signal(number, interrupt)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # `nohup`
        signal.signal(signal.SIGHUP, interrupt)


def ignore_signals() -> None:
    """The exit code is known, and nothing may change it now."""
    for number in _STOPS:
        signal.signal(number, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
