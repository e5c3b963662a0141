"""`certcheck reduction`."""

import os
import pickle
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from certcheck.cli import flags, records, terminal
from certcheck.options import refuse, seconds
from certcheck.outcomes import Verdict
from certcheck.reductions.report import brief_line, forward_line, reduction_lines, summary_lines
from certcheck.reductions.results import ReductionResult
from certcheck.workers.interrupts import keeping
from certcheck.workers.pool import Workers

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
    seconds(timeout, jobs)
    if template:
        return _template()
    if not numbers and not construction:
        raise refuse("found no numbers, expected a multiset such as 4 4 4 4 4 6")
    worker = click.get_current_context().with_resource(Workers(1, loud=True))
    worker.preload("certcheck.reductions.trial")  # while this process loads its own part
    from certcheck.api.reduction import code_of, decide, listed_sources
    from certcheck.files.outputs import check_outputs, write
    from certcheck.files.streams import is_standard_output
    from certcheck.reductions.constructions import paper_reduction
    from certcheck.reductions.sources import Source
    from certcheck.workers.batch import Where

    code = code_of(construction or paper_reduction)
    sources = (
        [Source.of(numbers, pickle.dumps)] if numbers else listed_sources(worker, code, timeout)
    )
    if len(sources) > 1 and (smtlib or schedule):
        raise refuse("--smtlib and --schedule are for one source: give its numbers")
    if not numbers and (len(sources) > 1 or not (output or smtlib or schedule)):
        return _sweep(code, sources, output, as_json, timeout, Where(jobs, cluster))
    if cluster:
        raise refuse("--cluster is for a sweep of sources, and one source runs on one core")
    beside = _forward_file(output)
    check_outputs([output, smtlib, beside], [schedule, *(file.name for file in code.sources)])

    def work() -> ReductionResult:
        with terminal.progress() as progress:
            return decide(worker, code, sources[0], schedule, smtlib, timeout, progress)

    def deliver(result: ReductionResult) -> int:
        if output is not None:
            write(output, result.certificate)
        if kept := beside if result.forward_certificate else None:
            write(kept, result.forward_certificate)
        taken = any(is_standard_output(path) for path in (output, smtlib) if path is not None)
        lines = list(reduction_lines(result))
        if result.forward_certificate:
            lines.insert(-1, forward_line(result, kept))
        terminal.say([_record(result, kept)] if as_json else lines, err=taken)
        return result.verdict.exit_code

    return terminal.conclude(work, deliver)


def _forward_file(output: str | None) -> str | None:
    """Where the schedule of a `forward` that fails goes: beside the certificate, if in a .cert."""
    if output is None or not output.lower().endswith(".cert"):
        return None
    return f"{output[: -len('.cert')]}.forward.cert"


def _template() -> int:
    from importlib.resources import files

    terminal.emit(files("certcheck.reductions").joinpath("three_partition.py").read_text("utf-8"))
    return 0


def _record(result: ReductionResult, forward_file: str | None) -> str:
    return records.line(result, verdict=result.verdict, forward_file=forward_file)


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
    from certcheck.files.outputs import check_folder

    stems = [f"{n:0{len(str(len(sources)))}}" for n in range(1, len(sources) + 1)]
    names = [f"{stem}{kind}.cert" for stem in stems for kind in ("", ".forward")]
    check_folder(folder, names, [file.name for file in code.sources])
    done: list[ReductionResult] = []
    kept: dict[str, str | None] = {}  # the file of each source whose forward has missed

    def work() -> list[ReductionResult]:
        results = closing(sweep(code, sources, timeout, where))
        with keeping(lambda: done), terminal.progress() as progress, results as run:
            for stem, result in zip(stems, run, strict=True):
                path = None if folder is None else _save(result, folder, stem)
                if result.forward_certificate:
                    kept[result.source] = path
                done.append(replace(result, certificate="", forward_certificate="", weights=()))
                terminal.say([_record(result, path) if as_json else brief_line(result)])
                progress("sources", len(done), len(sources))
        return done

    def deliver(_: object) -> int:
        lines = list(summary_lines(done, kept)) if done else []
        if left := len(sources) - len(done):
            lines.append(f"partial: {left:,} of {len(sources):,} sources were not tried")
        terminal.say(lines, err=as_json)
        if any(result.verdict is Verdict.REFUTED for result in done):
            return Verdict.REFUTED.exit_code
        return 0 if all(done) else Verdict.UNDECIDED.exit_code

    return terminal.conclude(work, deliver)


def _save(result: ReductionResult, folder: str, stem: str) -> str | None:
    """Write a source's files. The result is the path of the schedule of a `forward` that fails."""
    from certcheck.files.outputs import write_folder

    forward = f"{stem}.forward.cert"
    files = {f"{stem}.cert": result.certificate, forward: result.forward_certificate}
    write_folder(folder, {name: text for name, text in files.items() if text})
    if result.forward_certificate:
        return os.path.join(folder, forward)
    with suppress(OSError):
        os.unlink(os.path.join(folder, forward))  # that of an earlier run, now mended
    return None
