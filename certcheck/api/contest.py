"""Judge a whole contest or class."""

import os
import warnings
from collections.abc import Callable
from tempfile import TemporaryFile
from typing import NamedTuple

from certcheck.files.inputs import PathLike
from certcheck.files.tree import Tree
from certcheck.judge.contest.extras import lacking
from certcheck.judge.contest.instances import read_instances
from certcheck.judge.contest.publishing import Publisher, check_apart
from certcheck.judge.contest.session import Meter, Options, Session
from certcheck.judge.contest.spool import Spool
from certcheck.judge.contest.teams import find_teams
from certcheck.kernel.metrics import Metric
from certcheck.options import one_of, seconds
from certcheck.results.contest import ContestResult
from certcheck.workers.batch import Where


class Held(NamedTuple):
    """A contest's result, and whether an interruption cut the work short."""

    result: ContestResult
    interrupted: bool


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
) -> ContestResult:
    """Judge and rank the teams in a folder or a zip, on an instance file or a folder of them.

    `output` is a folder for the leaderboard, the marks and each team's feedback. After a
    KeyboardInterrupt it holds the results so far, marked as partial.
    """
    options = options_for(rank, timeout, jobs, cluster, encoding, progress=lambda *_: None)
    held = hold(instances, submissions, output, options, warnings.warn)
    if held.interrupted:
        raise KeyboardInterrupt
    return held.result


def options_for(
    rank: str,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
    encoding: str | None,
    progress: Meter,
) -> Options:
    """Check the options."""
    one_of("rank", rank, list(Metric))
    return Options(Metric(rank), encoding, seconds(timeout, jobs), Where(jobs, cluster), progress)


def hold(
    instances: PathLike,
    submissions: PathLike,
    output: PathLike | None,
    options: Options,
    warn: Callable[[str], None],
) -> Held:
    """Run the contest. `warn` hears of a missing extra before the work starts."""
    given = read_instances(os.fspath(instances), options.encoding)
    skipped = [instances]
    if output is not None:
        check_apart(os.fspath(output), os.fspath(submissions))
        skipped.append(output)
    with Tree(options.encoding, skipped, once=False) as tree, TemporaryFile() as waiting:
        roster = find_teams(tree.top(os.fspath(submissions)), list(given.certificates))
        publisher = None if output is None else Publisher(os.fspath(output), roster.teams)
        for extra in lacking(roster):
            warn(extra)
        session = Session(given, roster, tree, Spool(waiting), options)

        def finish(interrupted: bool) -> Held:
            result = session.result(interrupted)
            if publisher:
                publisher.publish(result, session.feedback, options.progress)
            return Held(result, interrupted)

        try:
            session.judge_files()
            session.find_bounds()
            if publisher:
                session.draw_faults()
            return finish(interrupted=False)
        except KeyboardInterrupt:
            return finish(interrupted=True)
