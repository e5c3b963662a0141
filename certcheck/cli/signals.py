"""Every request to stop reaches a command as `KeyboardInterrupt`, as Ctrl-C reaches the API."""

import signal
import time
from math import inf

# `timeout` and a closing terminal send their signal twice, and the clean-up must not be cut short.
_ECHO_SECONDS = 2

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # no system has both of the last two
_STOPS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


def interrupt_on_signals() -> None:
    """From now on, raise `KeyboardInterrupt` for each signal that asks this process to stop."""
    last = -inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    for number in _STOPS:
        under_nohup = number.name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, interrupt)


def ignore_signals() -> None:
    """The exit code is known, and nothing may change it now."""
    for number in _STOPS:
        signal.signal(number, signal.SIG_IGN)
