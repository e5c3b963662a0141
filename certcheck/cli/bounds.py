"""`certcheck bounds`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.report import records
from certcheck.report.bounds import bounds_lines, bounds_table


@click.command(short_help="Compute the paper's lower bounds.")
@click.argument("file")
@click.option("--against-optimum", is_flag=True, help="Set each bound beside Z3's optimum.")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def bounds(file: str, as_json: bool, **options: Any) -> int:
    """Compute the paper's lower bounds on the makespan of each class of external trains.

    \b
    Example:
      certcheck bounds line.cert --against-optimum
    """
    from certcheck.api.bounds import BoundsInterrupt, bounds

    try:
        with terminal.progress() as progress:
            result = bounds(file, progress=progress, **options)
    except BoundsInterrupt as interrupt:
        result = interrupt.result
    if as_json:
        terminal.say([records.line(result, file=file)])
    else:
        if result.classes:
            terminal.table(bounds_table(result, with_optima=options["against_optimum"]))
        terminal.say(bounds_lines(result))
    return result.verdict.exit_code
