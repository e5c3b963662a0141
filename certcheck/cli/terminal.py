"""Standard output and standard error: lines, tables and progress."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from certcheck.options import Progress, silent
from certcheck.report import records
from certcheck.report.messages import printable, problem_lines
from certcheck.results.outcomes import Problem


def say(lines: Iterable[str], *, err: bool = False) -> None:
    """Print lines as plain text."""
    text = "".join(f"{printable(line)}\n" for line in lines)
    print(text, end="", file=sys.stderr if err else sys.stdout, flush=True)


def emit(text: str) -> None:
    """Print a file's content as UTF-8, whatever the terminal's encoding."""
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def complain(verdict: str, problem: Problem, as_json: bool) -> None:
    """Report a problem that leaves no result."""
    say(problem_lines(problem), err=True)
    if as_json:
        say([records.failure(verdict, problem)])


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
    for n, row in enumerate(texts):
        padded = (cell + " " * (w - cell_len(cell)) for cell, w in zip(row, widths, strict=True))
        click.secho("  ".join(padded).rstrip(), bold=n == 0 or None, file=sys.stdout)


@contextmanager
def progress() -> Iterator[Progress]:
    """A line on a terminal that shows the latest word of progress, and the time spent."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.progress import Progress as Display
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    console = Console(stderr=True, soft_wrap=True)
    with Display(
        *columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
    ) as shown:
        task = shown.add_task("working", total=None)
        yield lambda text: shown.update(task, description=printable(text))
