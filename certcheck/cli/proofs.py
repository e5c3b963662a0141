"""`certcheck proofs`."""

from contextlib import closing

import click

from certcheck.cli import flags, records, terminal
from certcheck.options import DEPTHS
from certcheck.outcomes import Problem, Verdict


@click.command(short_help="Test the paper's statements, or your own.")
@click.argument("names", nargs=-1, metavar="[NAME or FILE]...")
@click.option("--depth", type=click.Choice(DEPTHS), default="quick", help="How many cases to try.")
@flags.input_file("--instance", "Try this instance alone.")
@click.option("-o", "--output", metavar="DIR", help="Where witnesses and checkpoints go.")
@click.option("--smtlib", metavar="DIR", help="Where the steps of the proofs go, as SMT-LIB.")
@flags.as_json
@click.option("--timeout", type=float, metavar="S", help="Seconds for one statement.")
@flags.jobs
@flags.cluster
def proofs(
    names: tuple[str, ...],
    depth: str,
    instance: str | None,
    output: str | None,
    smtlib: str | None,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
) -> int:
    """Test the paper's statements, or your own, against true optima.

    The names are lemma1-printed, lemma1 to lemma6, theorem1 to theorem3, conservation, weights,
    counts, arrivals, flow, clauses, deadlines, ignoring, rules, and variants such as
    lemma3-too-strong. An interrupted full sweep resumes when it is run again.

    \b
    Examples:
      certcheck proofs
      certcheck proofs lemma1-printed -o found
      certcheck proofs my_conjecture.py --depth full
    """
    from certcheck.conjectures.report import proof_lines
    from certcheck.conjectures.sweeping.folders import Folders
    from certcheck.conjectures.sweeping.sweep import Sweep
    from certcheck.workers.batch import Where

    code, folders, where = 0, Folders(output, smtlib), Where(jobs, cluster)
    with (
        terminal.progress() as progress,
        Sweep(depth, instance, timeout, where, output, progress, bool(output)) as sweep,
    ):
        chosen = sweep.choose(names)
        folders.prepare(chosen, instance)
        if passed_over := ", ".join(sweep.chooser.passed_over):
            terminal.say([f"note: not run, as they take no instance: {passed_over}"], err=True)
        with closing(sweep.run(chosen)) as outcomes:
            for position, outcome in enumerate(outcomes):
                if isinstance(outcome, Problem):
                    terminal.complain(Verdict.MALFORMED, outcome, as_json)
                    code = code or Verdict.MALFORMED.exit_code
                    continue
                path = folders.save(position, outcome)
                result = folders.save_the_rest(position, outcome.result)
                line = records.line(result, counterexample=path)
                terminal.say([line] if as_json else proof_lines(result, path, paths=True))
                agrees = None if result.status == "undecided" else bool(result)
                code = code or Verdict.of(agrees).exit_code
    return code
