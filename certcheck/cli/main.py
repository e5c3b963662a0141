"""The command `certcheck`: every way to end becomes a message and an exit code."""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

from certcheck.cli import (
    bounds,
    chains,
    check,
    convert,
    draw,
    generate,
    proofs,
    reduction,
    solve,
    terminal,
)
from certcheck.processes.child import tune
from certcheck.results.outcomes import FaultError, MalformedError, Problem, UndecidedError, Verdict


@click.group(
    commands=[
        check.check,
        solve.solve,
        bounds.bounds,
        reduction.reduction,
        proofs.proofs,
        chains.chains,
        draw.draw,
        convert.convert,
        generate.generate,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(package_name="certcheck")
def command() -> None:
    """Check and find train schedules on an in-comb, and test Garg and Ranade's paper on them.

    \b
    Examples:
      certcheck generate mixed --stations 30 --seed 1 -o line.cert
      certcheck solve line.cert --evidence -o best.cert
      certcheck check best.cert --no-solver

    \b
    Exit codes: 0 verified, 1 refuted, 2 malformed, 3 undecided, 4 a fault of ours.
    """


class _Stopped(BaseException):
    """A signal. Click would catch KeyboardInterrupt, and exit with the code for "refuted"."""


def _stop(*_: object) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # let the clean-up finish
    raise _Stopped


def _dispatch(arguments: list[str]) -> int:
    try:
        with command.make_context("certcheck", arguments) as context:
            return int(command.invoke(context))
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.ClickException as error:
        error.show()
        return Verdict.MALFORMED.exit_code


def main(arguments: list[str]) -> int:
    """Run a command line, and return its exit code."""
    try:
        return _dispatch(list(arguments))
    except MalformedError as error:
        verdict, problem = Verdict.MALFORMED, error.problem
    except BrokenPipeError:  # the reader has left, and wants no message
        return Verdict.UNDECIDED.exit_code
    except OSError as error:
        verdict, problem = Verdict.MALFORMED, Problem("system", str(error.strerror or error))
    except _Stopped:
        verdict, problem = Verdict.UNDECIDED, Problem("undecided", "interrupted")
    except (UndecidedError, MemoryError) as error:
        verdict, problem = Verdict.UNDECIDED, Problem("undecided", str(error) or "memory ran out")
    except Exception as error:
        kind = "" if isinstance(error, FaultError) else f"{type(error).__name__}: "
        verdict, problem = Verdict.ERROR, Problem("error", f"a fault in certcheck: {kind}{error}")
    with suppress(OSError):
        terminal.complain(verdict, problem, "--json" in arguments)
    return verdict.exit_code


def run() -> NoReturn:
    """The entry point."""
    tune()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop)
    for name in ("stdout", "stderr"):
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        else:  # it was closed
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    code = main(sys.argv[1:])
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # or Python would try again as it exits, and change the code
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # nothing is gained by collecting now
    sys.exit(code)
