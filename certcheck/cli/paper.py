"""The commands about the paper: `bounds`, `chains`, `reduction` and `proofs`."""

import os
from contextlib import closing
from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.jobs.options import DEPTHS, refuse, seconds
from certcheck.report import records, words
from certcheck.results import Problem, Verdict

_AGREEMENT = {True: Verdict.VERIFIED, False: Verdict.REFUTED, None: Verdict.UNDECIDED}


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
    from certcheck.jobs.bounds import bounds

    with terminal.progress() as progress:
        result = bounds(file, progress=progress, **options)
    if as_json:
        terminal.say([records.line(result, file=file)])
    else:
        if result.classes:
            terminal.table(words.bounds_table(result)[: None if options["against_optimum"] else -1])
        terminal.say(words.bounds_lines(result))
    return result.verdict.exit_code


@click.command(short_help="Split a schedule into chains and hole jumps.")
@click.argument("file")
@flags.instance
@flags.as_json
@flags.encoding
def chains(file: str, as_json: bool, **options: Any) -> int:
    """Split a legal schedule into its chains and hole jumps.

    \b
    Example:
      certcheck chains best.cert
    """
    from certcheck.jobs.files import chains

    for chain in chains(file, **options):
        terminal.say([records.line(chain)] if as_json else words.chain_lines(chain))
    return 0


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
    from certcheck.formats.files import write
    from certcheck.jobs.reduction import construction_in, reduction, sample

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
            terminal.say([records.line(result)] if as_json else words.reduction_lines(result))
            code = code or _AGREEMENT[result.agree].exit_code
    return code


@click.command(short_help="Test the paper's statements, or your own.")
@click.argument("names", nargs=-1, metavar="[NAME or FILE]...")
@click.option("--depth", type=click.Choice(DEPTHS), default="quick", help="How many cases to try.")
@click.option("--instance", metavar="F", help="Try this instance alone.")
@click.option("-o", "--output", metavar="DIR", help="Where counterexamples and checkpoints go.")
@flags.as_json
@click.option("--timeout", type=float, metavar="S", help="Seconds for one statement.")
@flags.jobs
@flags.cluster
def proofs(
    names: tuple[str, ...],
    depth: str,
    instance: str | None,
    output: str | None,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
) -> int:
    """Test the paper's statements, or your own, against true optima.

    The names are lemma1-printed, lemma1 to lemma6, theorem1 to theorem3, and variants such as
    lemma3-too-strong. An interrupted full sweep resumes when it is run again.

    \b
    Examples:
      certcheck proofs
      certcheck proofs lemma1-printed -o found
      certcheck proofs my_conjecture.py --depth full
    """
    from certcheck.formats.files import write_folder
    from certcheck.jobs.prove import Sweep
    from certcheck.processes.batch import Where

    seconds(timeout, jobs)
    if output:
        write_folder(output, {})
    code = 0
    with terminal.progress() as progress:
        sweep = Sweep(depth, instance, timeout, Where(jobs, cluster), output, progress)
        with closing(sweep.run(names)) as results:
            for result in results:
                if isinstance(result, Problem):
                    terminal.complain(Verdict.MALFORMED, result, as_json)
                    code = code or Verdict.MALFORMED.exit_code
                    continue
                path = None
                if output and result.certificate:
                    write_folder(output, {(name := f"{result.statement}.cert"): result.certificate})
                    path = os.path.join(output, name)
                line = records.line(result, counterexample=path)
                terminal.say([line] if as_json else words.proof_lines(result, path))
                agrees = None if result.status == "undecided" else result.status == result.expected
                code = code or _AGREEMENT[agrees].exit_code
    return code
