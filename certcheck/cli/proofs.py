"""`certcheck proofs`."""

import os
from contextlib import closing

import click

from certcheck.cli import flags, terminal
from certcheck.options import DEPTHS, seconds
from certcheck.report import records
from certcheck.report.proofs import proof_lines
from certcheck.results.outcomes import Problem, Verdict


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
    from certcheck.api.prove import Sweep
    from certcheck.disk.outputs import write_folder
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
                terminal.say([line] if as_json else proof_lines(result, path))
                agrees = None if result.status == "undecided" else result.status == result.expected
                code = code or Verdict.of(agrees).exit_code
    return code
