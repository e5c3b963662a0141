"""The process of the command `certcheck`, or of `python -m certcheck`."""

import gc
import sys
from typing import NoReturn

from certcheck.workers.child import tune


def run() -> NoReturn:
    """The entry point."""
    tune()  # first, since importing is most of the time of a small job
    from certcheck.cli import signals, streams
    from certcheck.cli.main import main

    streams.prepare()
    signals.interrupt_on_signals()
    code = main()
    signals.ignore_signals()
    streams.finish()
    gc.freeze()  # nothing is gained by collecting now
    sys.exit(code)


if __name__ == "__main__":
    run()
