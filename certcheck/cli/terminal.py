"""Standard output and standard error: lines, tables and progress."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

import click

from certcheck.cli import records
from certcheck.files.streams import write_standard_output
from certcheck.messages import printable, problem_lines
from certcheck.options import silent
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.workers.interrupts import Interrupted

Result = TypeVar("Result")


def say(lines: Iterable[str], *, err: bool = False) -> None:
    """Print lines as plain text."""
    text = "".join(f"{printable(line)}\n" for line in lines)
    print(text, end="", file=sys.stderr if err else sys.stdout, flush=True)


def emit(text: str) -> None:
    """Print a file's content as UTF-8, whatever the terminal's encoding."""
    write_standard_output(text.encode())


def complain(verdict: str, problem: Problem, as_json: bool) -> None:
    """Report a problem that leaves no result."""
    say(problem_lines(problem), err=True)
    if as_json:
        say([records.failure(verdict, problem)])


def conclude(work: Callable[[], Result], deliver: Callable[[Result], int]) -> int:
    """Deliver the work's result, or what an interrupt has left of it, and return the exit code.

    That is the one from `deliver`, except that interrupted work never succeeds.
    """
    try:
        result = work()
    except Interrupted as stop:
        code = deliver(stop.result)
        complain(Verdict.UNDECIDED, Problem(Rule.UNDECIDED, "interrupted"), as_json=False)
        return code or Verdict.UNDECIDED.exit_code
    return deliver(result)


def made(output: str, broken: tuple[Problem, ...], as_json: bool) -> int:
    """Report a file made from a schedule that breaks the rules `broken`. The exit code is 0."""
    if as_json:
        say([records.made(output, broken)])
    elif broken:
        say([f"note: the schedule is illegal: {broken[0]}"], err=True)
    return 0


def table(rows: Sequence[Sequence[object]]) -> None:
    """Print aligned columns, the first row as their heads. No row is ever wrapped or cut."""
    from rich.cells import cell_len

    texts = [["-" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    lines = []
    for row in texts:
        padded = (cell + " " * (w - cell_len(cell)) for cell, w in zip(row, widths, strict=True))
        lines.append("  ".join(padded).rstrip())
    heads, *body = lines
    click.secho(heads, bold=True, file=sys.stdout)
    say(body)


class ProgressLine(Protocol):
    """Takes the latest word of progress, and how many of how many parts are done, if known."""

    def __call__(self, text: str, done: int = 0, total: int | None = None, /) -> None: ...


@contextmanager
def progress() -> Iterator[ProgressLine]:
    """A line on a terminal that shows the latest word of progress, a bar, and the time spent."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True, soft_wrap=True)
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
    ) as display:
        task = display.add_task("working", total=None)

        def show(text: str, done: int = 0, total: int | None = None) -> None:
            display.update(task, description=printable(text), completed=done, total=total)

        yield show
