"""Judge a whole contest or class."""

import os
from contextlib import ExitStack
from dataclasses import replace
from datetime import date

from certcheck.files.inputs import PathLike
from certcheck.files.tree import Tree
from certcheck.judge.course.contest import Contest
from certcheck.judge.course.instances import references_of
from certcheck.judge.course.results import ContestResult
from certcheck.judge.course.roster import read_roster
from certcheck.judge.course.teams import find_teams
from certcheck.judge.instances import instances_at
from certcheck.judge.settings import Settings
from certcheck.models.registry import shared_metric
from certcheck.options import AGAINST, OBJECTIVES, Progress, one_of, seconds, silent
from certcheck.workers.batch import Where
from certcheck.workers.interrupts import keeping


def contest(
    instances: PathLike,
    submissions: PathLike,
    *,
    rank: str = "max-stretch",
    output: PathLike | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    encoding: str | None = None,
    roster: PathLike | None = None,
    against: str = "best",
    anonymous: bool = False,
    title: str = "Contest results",
    progress: Progress = silent,
) -> ContestResult:
    """Judge and rank the teams in a folder or a zip, on an instance file or a folder of them.

    `output` is a folder for the leaderboard, the marks and each team's feedback. After a
    KeyboardInterrupt it holds the results so far, marked as partial, unless it had fuller ones.
    """
    one_of("rank", rank, OBJECTIVES)
    one_of("against", against, AGAINST)
    settings = Settings(encoding=encoding, seconds=seconds(timeout, jobs), require_schedule=True)
    given = instances_at(os.fspath(instances), encoding)
    metric = shared_metric(map(given.load, given.names), rank)
    references = references_of(given, metric, needed=against == "reference")
    settings = settings._replace(contest_metric=metric, for_pages=output is not None)
    students = None if roster is None else read_roster(os.fspath(roster), encoding)
    skipped = [path for path in (instances, output, roster) if path is not None]
    with ExitStack() as stack:
        tree = stack.enter_context(Tree(encoding, skipped, once=False))
        if output is not None:
            from certcheck.judge.course import outputs, pages, publishing  # slow to import

            publishing.check_apart(os.fspath(output), os.fspath(submissions))
        teams, doubts = find_teams(tree.top(os.fspath(submissions)), given.names, students)
        if output is not None:
            wanted = outputs.Outputs(teams, students)
            folder = stack.enter_context(publishing.opened(os.fspath(output), wanted.names))
            codes = outputs.codes_of(teams, folder.secret) if anonymous else None
            heading = pages.Heading(title, date.today().isoformat(), codes)
        run = Contest(tree, teams, given, settings, Where(jobs, cluster))
        run.notes += doubts

        def finish(interrupted: bool) -> ContestResult:
            entrants = run.entrants()
            result = run.result(entrants, references, against, interrupted)
            if output is None:
                return result
            progress("writing the pages")
            coverage = publishing.Coverage(not result.partial, len(run.judged))
            notes = folder.publish(wanted.files(result, entrants, heading), coverage)
            return replace(result, notes=(*result.notes, *notes))

        with keeping(lambda: finish(interrupted=True)):
            run.run(progress)
            return finish(interrupted=False)
