"""`certcheck check`."""

from contextlib import closing

import click

from certcheck.cli import flags, terminal
from certcheck.options import ENGINES, SOLVERS, seconds


@click.command(short_help="Judge schedules and claims, in files or folders.")
@click.argument("paths", nargs=-1, required=True, metavar="FILE...")
@flags.instance
@click.option(
    "--engine", type=click.Choice(ENGINES), default="kernel", help="Who judges the schedule."
)
@click.option("--solver", type=click.Choice(SOLVERS), default="z3", help="Who settles open claims.")
@click.option("--no-solver", is_flag=True, help="Trust only the kernel and the file's evidence.")
@click.option("--rank", type=flags.METRICS, default="max-stretch", help="What ranks a batch.")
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
    rank: str,
    csv_file: str | None,
    junit: str | None,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
    encoding: str | None,
) -> int:
    """Judge certificates, CSV timetables, DISPLIB solutions, and folders of them.

    \b
    Examples:
      certcheck check optimal.cert
      certcheck check proved.cert --no-solver
      certcheck check submissions --instance line.cert --csv marks.csv
    """
    from certcheck.api.check import judge_all, settings_for, submissions
    from certcheck.disk.outputs import write
    from certcheck.processes.batch import Where
    from certcheck.report import ranking, records
    from certcheck.report.check import check_lines

    seconds(timeout, jobs)
    settings = settings_for(instance, engine, None if no_solver else solver, timeout, encoding)
    files = submissions(paths, [path for path in (instance, csv_file, junit) if path])
    batch = len(files) > 1 or files != list(paths)
    ranked_by = rank if instance else None  # files that bring their own instances do not compete
    code, rows = 0, []
    with (
        terminal.progress() as progress,
        closing(
            judge_all(files, settings, Where(jobs, cluster), timeout is not None, progress)
        ) as results,
    ):
        for result in results:
            code = code or result.verdict.exit_code
            if as_json:
                terminal.say([records.line(result)])
            elif not batch or result.problems or result.notes or result.claims:
                terminal.say(check_lines(result))
            if csv_file or junit or not as_json:
                rows.append(ranking.row_of(result, detailed=bool(junit)))
    if csv_file:
        write(csv_file, ranking.as_csv(rows, ranked_by))
    if junit:
        write(junit, ranking.as_junit(rows))
    if batch and not as_json:
        heads = ("rank", "file", "verdict", "max-stretch", "makespan", "max-delay")
        places = ((place, *row[:5]) for place, row in ranking.ranked(rows, ranked_by))
        terminal.say([""])
        terminal.table([row[not instance :] for row in (heads, *places)])
        terminal.say([ranking.totals(rows) + f"; ranked by {rank}" * bool(instance)])
    return code
