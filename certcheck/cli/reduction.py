"""`certcheck reduction`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.options import refuse, seconds
from certcheck.report import records
from certcheck.report.reduction import reduction_lines
from certcheck.results.outcomes import Verdict


@click.command(
    short_help="Check the reduction from 3-Partition.",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("numbers", nargs=-1, type=int)
@click.option("-o", "--output", metavar="OUT", help="Write the certificate.")
@click.option("--smtlib", metavar="OUT", help="Write the relaxation as an SMT-LIB query.")
@click.option("--schedule", metavar="F", help="Read the partition back from this schedule.")
@click.option("--construction", metavar="F.py", help="Use this file's function `construction`.")
@flags.as_json
@flags.timeout
@flags.jobs
def reduction(
    numbers: tuple[int, ...],
    output: str | None,
    construction: str | None,
    as_json: bool,
    jobs: int | None,
    **options: Any,
) -> int:
    """Check that the numbers have a 3-partition exactly if their trains can meet the target.

    With --construction and no numbers, it tries every multiset with B <= 2 and C <= 16.

    \b
    Examples:
      certcheck reduction 4 4 4 4 4 6 -o no.cert --smtlib no.smt2
      certcheck reduction --construction mine.py
    """
    from certcheck.api.reduction import construction_in, reduction, sample
    from certcheck.disk.outputs import write

    seconds(options["timeout"], jobs)
    if not numbers and (not construction or output or options["smtlib"] or options["schedule"]):
        raise refuse("found no numbers, expected a multiset such as 4 4 4 4 4 6")
    options |= {"construction": construction_in(construction)} if construction else {}
    code = 0
    with terminal.progress() as progress:
        for multiset in [numbers] if numbers else sample():
            result = reduction(multiset, progress=progress, **options)
            if output:
                write(output, result.certificate)
            terminal.say([records.line(result)] if as_json else reduction_lines(result))
            code = code or Verdict.of(result.agree).exit_code
    return code
