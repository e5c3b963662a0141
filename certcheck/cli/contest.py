"""`certcheck contest`."""

import click

from certcheck.cli import flags, terminal


@click.command(short_help="Judge and rank teams, and write marks and feedback.")
@click.argument("instances")
@click.argument("submissions")
@click.option("--rank", type=flags.METRICS, default="max-stretch", help="What an entry minimises.")
@click.option(
    "-o", "--output", metavar="DIR", help="Write the leaderboard, the marks and the feedback."
)
@flags.as_json
@flags.timeout
@flags.jobs
@flags.cluster
@flags.encoding
def contest(
    instances: str,
    submissions: str,
    rank: str,
    output: str | None,
    as_json: bool,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
    encoding: str | None,
) -> int:
    """Judge every team in SUBMISSIONS on every instance in INSTANCES.

    INSTANCES is an instance file or a folder of them. SUBMISSIONS is a folder or a zip with a
    folder or a zip for each team, or the download of Moodle, Canvas or Blackboard. An entry
    scores the best value of any team, divided by its own.

    \b
    Examples:
      certcheck contest instances download.zip -o results
      certcheck contest line.cert teams --rank makespan --json
    """
    from certcheck.api.contest import hold, options_for
    from certcheck.report import contest as report
    from certcheck.report import records

    def note(text: str) -> None:
        terminal.say([f"note: {text}"], err=True)

    with terminal.progress() as show:

        def progress(things: str, done: int, total: int) -> None:
            show(f"{done:,} of {total:,} {things}", done, total)

        options = options_for(rank, timeout, jobs, cluster, encoding, progress)
        result = hold(instances, submissions, output, options, note).result
    for text in report.notes(result):
        note(text)
    if as_json:
        terminal.say(records.line(team) for team in result.teams)
    else:
        terminal.say(report.rejections(result))
        terminal.table(report.leaderboard(result))
        terminal.say([report.totals(result)])
    return result.verdict.exit_code
