"""`certcheck contest`."""

from typing import TYPE_CHECKING, Any

import click

from certcheck.cli import flags, records, terminal
from certcheck.options import AGAINST

if TYPE_CHECKING:
    from certcheck.judge.course.results import ContestResult


@click.command(short_help="Judge and rank teams, and write marks and feedback.")
@click.argument("instances")
@click.argument("submissions")
@click.option("--rank", type=flags.RANKS, default="max-stretch", help="What an entry minimises.")
@click.option(
    "--against", type=click.Choice(AGAINST), default="best", help="The value that scores 1."
)
@flags.input_file("--roster", "Who is who: a table of ids, or a platform's gradebook.")
@click.option(
    "-o", "--output", metavar="DIR", help="Write the leaderboard, the marks and the feedback."
)
@click.option("--anonymous", is_flag=True, help="Put codes on the leaderboard, and no names.")
@click.option("--title", metavar="TEXT", default="Contest results", help="Of the pages.")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.cluster
@flags.encoding
def contest(instances: str, submissions: str, as_json: bool, **options: Any) -> int:
    """Judge every team in SUBMISSIONS on every instance in INSTANCES.

    INSTANCES is an instance file or a folder of them. SUBMISSIONS is a folder or a zip with a
    folder or a zip for each team, or the download of Moodle, Canvas, Blackboard or Brightspace.
    An entry scores the best value of any team divided by its own. With --against reference, the
    schedule in the instance's file takes the place of the best team's.

    \b
    Examples:
      certcheck contest instances download.zip --roster class.csv --against reference -o results
      certcheck contest line.cert teams --rank makespan --json
    """
    from certcheck.api.contest import contest
    from certcheck.judge.course import report

    def work() -> "ContestResult":
        with terminal.progress() as progress:
            return contest(instances, submissions, progress=progress, **options)

    def deliver(result: "ContestResult") -> int:
        terminal.say((f"note: {note}" for note in report.notes(result)), err=True)
        if as_json:
            terminal.say(records.line(team) for team in result.teams)
        else:
            terminal.say(report.rejections(result))
            terminal.table(report.leaderboard(result))
            terminal.say([report.totals(result)])
        return result.verdict.exit_code

    return terminal.conclude(work, deliver)
