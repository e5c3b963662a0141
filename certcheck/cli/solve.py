"""`certcheck solve`."""

import os
from collections.abc import Iterator
from typing import Any

import click

from certcheck.api.solve import SolveInterrupt, SolveResult
from certcheck.cli import flags, records, terminal
from certcheck.files.inputs import identity, read
from certcheck.files.outputs import check_outputs, write
from certcheck.files.streams import STREAM, is_standard_output
from certcheck.messages import trusting
from certcheck.options import METHODS, SOLVERS
from certcheck.outcomes import MalformedError, Verdict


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
@click.option("--seed", type=int, default=0, metavar="S", help="For the search's random choices.")
@click.option("-o", "--output", metavar="OUT", help="The certificate.  [default: standard output]")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def solve(file: str, output: str | None, as_json: bool, **options: Any) -> int:
    """Find a best schedule and write it as a certificate.

    If time runs out, the exact method gives its best schedule and both bounds, and exits 3.
    A schedule and evidence in FILE are the ones to beat.

    \b
    Examples:
      certcheck solve line.cert --evidence -o best.cert
      certcheck solve line.cert --objective makespan --timeout 10
      certcheck solve long.cert --method fast -o good.cert
    """
    from certcheck.api.solve import rival, solve

    output, encoding = output or None, options["encoding"]
    check_outputs([output], inputs=[] if _is_own_certificate(file, output, encoding) else [file])
    try:
        with terminal.progress() as progress:
            result = solve(file, progress=progress, **options)
    except SolveInterrupt as interrupt:
        if output and (held := rival(output, interrupt.result, encoding)) is not None:
            terminal.say([f"note: {output} is kept, since its schedule attains {held}"], err=True)
        else:
            _deliver(interrupt.result, file, output, as_json)
            if as_json:  # the result is the one object, and says that it was interrupted
                return Verdict.UNDECIDED.exit_code
        raise
    _deliver(result, file, output, as_json)
    if options["method"] == "exact" and result.status != "optimal":
        return Verdict.UNDECIDED.exit_code
    return Verdict.VERIFIED.exit_code


def _is_own_certificate(file: str, output: str | None, encoding: str | None) -> bool:
    """Whether the output is the input and a certificate, which its solution may replace."""
    if output is None or not os.path.isfile(file) or identity(file) != identity(output):
        return False
    from certcheck.formats.reader import read_certificate
    from certcheck.formats.text import Text

    try:
        read_certificate(Text(read(file), encoding, ()), None)
    except MalformedError:
        return False
    return True


def _deliver(result: SolveResult, file: str, output: str | None, as_json: bool) -> None:
    """Write the certificate, and the summary to a stream that the certificate does not take."""
    if output is None and not as_json:
        output = STREAM
    if output is not None:
        write(output, result.certificate)
    lines = [records.line(result, file=file)] if as_json else solve_lines(result)
    terminal.say(lines, err=is_standard_output(output))


def solve_lines(result: SolveResult) -> Iterator[str]:
    """The bounds, and who is trusted for the lower one."""
    if result.status == "optimal":
        yield f"optimal: {result.objective} {result.upper}"
    else:
        yield f"bounded: the best {result.objective} is from {result.lower} to {result.upper}"
    yield f"  a schedule attains {result.upper}, {trusting('kernel')}"
    yield f"  none is below {result.lower}, {trusting(result.by)}"
    yield from (f"  note: {note}" for note in result.notes)
