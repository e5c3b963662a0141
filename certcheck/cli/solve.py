"""`certcheck solve`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.options import METHODS, SOLVERS
from certcheck.report import records
from certcheck.report.solve import solve_lines
from certcheck.results.outcomes import Verdict


@click.command(short_help="Find a best schedule.")
@click.argument("file")
@click.option("--objective", type=flags.METRICS, default="max-stretch", help="What to minimise.")
@click.option(
    "--method", type=click.Choice(METHODS), default="exact", help="`paper` is Algorithm 2."
)
@click.option(
    "--solver", type=click.Choice(SOLVERS), default="auto", help="Who answers SAT questions."
)
@click.option("--evidence", is_flag=True, help="Prove the lower bound within the certificate.")
@click.option("-o", "--output", metavar="OUT", help="The certificate.  [default: standard output]")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def solve(file: str, output: str | None, as_json: bool, **options: Any) -> int:
    """Find a best schedule and write it as a certificate.

    If time runs out, the exact method gives its best schedule and both bounds, and exits 3.

    \b
    Examples:
      certcheck solve line.cert --evidence -o best.cert
      certcheck solve line.cert --objective makespan --timeout 10
      certcheck solve long.cert --method fast -o good.cert
    """
    from certcheck.api.solve import solve
    from certcheck.disk.outputs import write

    with terminal.progress() as progress:
        result = solve(file, progress=progress, **options)
    if output:
        write(output, result.certificate)
    elif not as_json:
        terminal.emit(result.certificate)
    lines = [records.line(result, file=file)] if as_json else solve_lines(result)
    terminal.say(lines, err=not (output or as_json))
    return Verdict.UNDECIDED.exit_code * (
        options["method"] == "exact" and result.status != "optimal"
    )
