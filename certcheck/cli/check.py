"""`certcheck check`."""

import click

from certcheck.cli import flags
from certcheck.options import ENGINES, SOLVERS, seconds


@click.command(short_help="Judge schedules and claims, in files, folders or zips.")
@click.argument("paths", nargs=-1, required=True, metavar="FILE...")
@flags.input_file("--instance", "The instance, which overrides the file's, or a folder of them.")
@click.option(
    "--engine", type=click.Choice(ENGINES), default="kernel", help="Who judges the schedule."
)
@click.option("--solver", type=click.Choice(SOLVERS), default="z3", help="Who settles open claims.")
@click.option("--no-solver", is_flag=True, help="Trust only the kernel and the file's evidence.")
@click.option("--require-schedule", is_flag=True, help="Refute a file that has no schedule.")
@click.option("--rank", type=flags.RANKS, default="max-stretch", help="What ranks a batch.")
@click.option("--csv", "csv_file", metavar="OUT", help="Write the ranking as CSV.")
@click.option("--junit", metavar="OUT", help="Write the verdicts as JUnit XML.")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.cluster
@flags.encoding
def check(
    paths: tuple[str, ...],
    instance: str | None,
    engine: str,
    solver: str,
    no_solver: bool,
    require_schedule: bool,
    rank: str,
    csv_file: str | None,
    junit: str | None,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
    encoding: str | None,
) -> int:
    """Judge certificates, timetables, DISPLIB solutions, and folders and zips of them.

    \b
    Examples:
      certcheck check optimal.cert
      certcheck check proved.cert --no-solver
      certcheck check submissions --instance line.cert --csv marks.csv
      certcheck check solutions --instance problems
    """
    from certcheck.cli.results import Reporter
    from certcheck.files.tree import Tree, is_blank
    from certcheck.judge.batch import Batch
    from certcheck.judge.settings import settings_for
    from certcheck.judge.submissions import Submission, submissions
    from certcheck.models.registry import shared_metric
    from certcheck.workers.batch import Where

    seconds(timeout, jobs)  # refuses a wrong number of either
    allowed = None if no_solver else solver
    settings = settings_for(instance, engine, allowed, timeout, encoding, require_schedule)
    if settings.instance and flags.was_typed("rank"):
        shared_metric([settings.instance], rank)  # refuses one that the instance lacks
    skip = [path for path in (csv_file, junit) if path and is_blank(path)]  # as mktemp leaves it
    if instance:
        skip.append(instance)
    with Tree(encoding, skip) as tree:
        files = submissions(tree, paths)
    lone = len(paths) == 1 and [file.name for file in files] == list(paths)
    ranked_by = rank if instance else None  # files that bring their own instances do not compete
    reporter = Reporter(csv_file or None, junit or None, as_json, ranked_by, table=not lone)
    if reporter.reports:
        from certcheck.judge.report_files import guard_reports

        guard_reports(reporter.reports, files, instance, settings.instance)
        reporter.check_reports()
    isolate = timeout is not None
    batch = Batch(tree, list(map(Submission.of, files)), settings, Where(jobs, cluster), isolate)
    notes = batch.notes()
    if not instance and flags.was_typed("rank"):
        notes.append("nothing is ranked without --instance, as each file may bring another")
    reporter.note(notes)
    return reporter.take(batch)
