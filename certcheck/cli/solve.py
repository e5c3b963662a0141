"""`certcheck solve`."""

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from certcheck.api.solve import solve_for
from certcheck.cli import flags, records, terminal
from certcheck.files.inputs import identity, read
from certcheck.files.outputs import check_outputs, write
from certcheck.files.streams import STREAM, is_standard_output
from certcheck.messages import trusting
from certcheck.options import METHODS, SOLVERS, SolveOptions
from certcheck.outcomes import Verdict

if TYPE_CHECKING:
    from certcheck.api.solving import SolveResult


@click.command(short_help="Find a best schedule.")
@click.argument("file")
@click.option(
    "--objective",
    type=flags.RANKS,
    default="max-stretch",
    help="What to minimise; for DISPLIB, cost.",
)
@click.option(
    "--method", type=click.Choice(METHODS), default="exact", help="`paper` is Algorithm 2."
)
@click.option(
    "--solver", type=click.Choice(SOLVERS), default="auto", help="Who answers SAT questions."
)
@flags.input_file("--start", "A schedule to improve on, in any format.")
@click.option("--evidence", is_flag=True, help="Prove the lower bound within the certificate.")
@click.option("--seed", type=int, default=0, metavar="S", help="For the search's random choices.")
@click.option("-o", "--output", metavar="OUT", help="The certificate.  [default: standard output]")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def solve(file: str, output: str | None, as_json: bool, **options: Any) -> int:
    """Find a best schedule and write it as a certificate, or as a DISPLIB solution.

    If time runs out, the exact method gives its best schedule and both bounds, and exits 3. If
    there is no schedule, it exits 1. A schedule and evidence in FILE are the ones to beat, and
    better ones in OUT are kept.

    \b
    Examples:
      certcheck solve line.cert --evidence -o best.cert
      certcheck solve line.cert --objective makespan --timeout 10
      certcheck solve long.cert --method fast -o good.cert
      certcheck solve problem.json --start mine.json -o better.json
    """
    if not flags.was_typed("objective"):
        options["objective"] = None
    output, start, encoding = output or None, options["start"], options["encoding"]
    inputs = [path for path in (file, start) if not _is_own_certificate(path, output, encoding)]
    if start and start.lower().endswith(".json"):  # a solution may give way to a better one
        inputs = [path for path in inputs if path == file]
    check_outputs([output], inputs)

    def search() -> "SolveResult":
        with terminal.progress() as progress:
            replaced = None if is_standard_output(output) else output
            return solve_for(replaced, file, SolveOptions(progress=progress, **options))

    def deliver(result: "SolveResult") -> int:
        _deliver(result, file, output, as_json)
        if result.status == "infeasible":
            return Verdict.REFUTED.exit_code
        is_enough = result.status == "optimal" or options["method"] != "exact"
        return 0 if is_enough and result.upper is not None else Verdict.UNDECIDED.exit_code

    return terminal.conclude(search, deliver)


def _is_own_certificate(file: str | None, output: str | None, encoding: str | None) -> bool:
    """Whether the output is this input and a certificate, which a better one may replace."""
    if not (file and output and os.path.isfile(file)) or identity(file) != identity(output):
        return False
    from certcheck.models.load import is_certificate

    return is_certificate(read(file), encoding)


def _deliver(result: "SolveResult", file: str, output: str | None, as_json: bool) -> None:
    """Write the certificate, and the summary to a stream that the certificate does not take."""
    if output is None and not as_json:
        output = STREAM
    if output is not None and result.certificate:
        write(output, result.certificate)
    result = replace(result, schedule=None)
    lines = [records.line(result, file=file)] if as_json else solve_lines(result)
    terminal.say(lines, err=is_standard_output(output))


def solve_lines(result: "SolveResult") -> Iterator[str]:
    """The bounds, and who is trusted for the lower one."""
    if result.status == "infeasible":
        yield f"infeasible: there is no legal schedule, {trusting(result.by)}"
    elif result.status == "optimal":
        yield f"optimal: {result.objective} {result.upper}"
    elif result.upper is None:
        yield "bounded: no schedule was found, and there may be none"
    else:
        yield f"bounded: the best {result.objective} is from {result.lower} to {result.upper}"
    if result.upper is not None:
        yield f"  a schedule attains {result.upper}, {trusting('kernel')}"
    if result.lower is not None:
        yield f"  none is below {result.lower}, {trusting(result.by)}"
    yield from (f"  note: {note}" for note in result.notes)
