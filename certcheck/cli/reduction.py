"""`certcheck reduction`."""

import pickle
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from certcheck.cli import flags, records, terminal
from certcheck.options import refuse, seconds
from certcheck.outcomes import Verdict
from certcheck.reductions.report import brief_line, reduction_lines, summary_lines
from certcheck.reductions.results import ReductionResult

if TYPE_CHECKING:
    from certcheck.reductions.sources import Source
    from certcheck.workers.batch import Where
    from certcheck.workers.scripts import Code


@click.command(
    short_help="Check a reduction: the paper's, or your own.",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("numbers", nargs=-1, type=int)
@click.option(
    "-o", "--output", metavar="OUT", help="Write the certificate; of several sources, to a folder."
)
@click.option("--smtlib", metavar="OUT", help="Write the relaxation as an SMT-LIB query.")
@flags.input_file("--schedule", "Read the solution back from this schedule.")
@flags.input_file("--construction", "A Python file with a Reduction, or a function `construction`.")
@click.option("--template", is_flag=True, help="Print the paper's reduction as such a file.")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.cluster
def reduction(
    numbers: tuple[int, ...],
    output: str | None,
    smtlib: str | None,
    schedule: str | None,
    construction: str | None,
    template: bool,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
) -> int:
    """Check that a source has a solution exactly if its trains can meet the target.

    The source is NUMBERS, and the reduction is Theorem 3's from 3-Partition. With --construction
    and no numbers, it tries each of that reduction's sources, within --timeout each.

    \b
    Examples:
      certcheck reduction 4 4 4 4 4 6 -o no.cert --smtlib no.smt2
      certcheck reduction --template > mine.py
      certcheck reduction --construction mine.py
    """
    from certcheck.api.reduction import code_of, decide, listed_sources
    from certcheck.files.outputs import check_outputs, write
    from certcheck.files.streams import is_standard_output
    from certcheck.reductions.constructions import paper_reduction
    from certcheck.reductions.sources import Source
    from certcheck.workers.batch import Where

    seconds(timeout, jobs)
    if template:
        return _template()
    if not numbers and not construction:
        raise refuse("found no numbers, expected a multiset such as 4 4 4 4 4 6")
    code = code_of(construction or paper_reduction)
    sources = [Source.of(numbers, pickle.dumps)] if numbers else listed_sources(code, timeout)
    if len(sources) > 1 and (smtlib or schedule):
        raise refuse("--smtlib and --schedule are for one source: give its numbers")
    if not numbers and (len(sources) > 1 or not (output or smtlib or schedule)):
        return _sweep(code, sources, output, as_json, timeout, Where(jobs, cluster))
    if cluster:
        raise refuse("--cluster is for a sweep of sources, and one source runs on one core")
    check_outputs([output, smtlib], [schedule, *(file.name for file in code.sources)])
    with terminal.progress() as progress:
        result = decide(code, sources[0], schedule, smtlib, timeout, progress)
    if output is not None:
        write(output, result.certificate)
    taken = any(is_standard_output(path) for path in (output, smtlib) if path is not None)
    terminal.say([_record(result)] if as_json else reduction_lines(result), err=taken)
    return result.verdict.exit_code


def _template() -> int:
    from importlib.resources import files

    terminal.emit(files("certcheck.reductions").joinpath("three_partition.py").read_text("utf-8"))
    return 0


def _record(result: ReductionResult) -> str:
    return records.line(result, verdict=result.verdict)


def _sweep(
    code: "Code",
    sources: list["Source"],
    folder: str | None,
    as_json: bool,
    timeout: float | None,
    where: "Where",
) -> int:
    """Each result is printed and written as it comes, so an interrupted sweep keeps them."""
    from certcheck.api.reduction import sweep
    from certcheck.files.outputs import check_folder, write_folder

    digits = len(str(len(sources)))
    names = [f"{n:0{digits}}.cert" for n in range(1, len(sources) + 1)]
    check_folder(folder, names, [file.name for file in code.sources])
    done: list[ReductionResult] = []
    try:
        with terminal.progress() as progress, closing(sweep(code, sources, timeout, where)) as run:
            for name, result in zip(names, run, strict=True):
                if folder is not None and result.certificate:
                    write_folder(folder, {name: result.certificate})
                done.append(replace(result, certificate="", weights=()))
                terminal.say([_record(result) if as_json else brief_line(result)])
                progress("sources", len(done), len(sources))
    except KeyboardInterrupt:
        partial = (
            f"partial: {len(sources) - len(done):,} of {len(sources):,} sources were not tried"
        )
        terminal.say([*summary_lines(done), partial] if done else [partial], err=as_json)
        raise
    terminal.say(summary_lines(done), err=as_json)
    if any(result.verdict is Verdict.REFUTED for result in done):
        return Verdict.REFUTED.exit_code
    return 0 if all(done) else Verdict.UNDECIDED.exit_code
