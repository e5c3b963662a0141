"""Judge files, each by itself."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from certcheck.files.inputs import PathLike
from certcheck.files.tree import Tree
from certcheck.judge.batch import Batch, Results
from certcheck.judge.failures import rejected
from certcheck.judge.results import CheckResult
from certcheck.judge.settings import settings_for
from certcheck.judge.submissions import Submission, lone_submission, submissions
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.messages import log_note
from certcheck.models.load import file_of
from certcheck.options import seconds
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.workers.batch import Where

if TYPE_CHECKING:
    from certcheck.schedule import Schedule


def check(
    file: "PathLike | Schedule",
    *,
    instance: Instance | Network | PathLike | None = None,
    engine: str = "kernel",
    solver: str | None = "z3",
    timeout: float | None = None,
    encoding: str | None = None,
    require_schedule: bool = False,
) -> CheckResult:
    """Judge one certificate, timetable, DISPLIB solution or `Schedule`.

    `solver=None` forbids solvers. A bad file gives the verdict `malformed`. A bad `instance` or
    option raises `MalformedError`.

    >>> from certcheck import Instance, Schedule, Train
    >>> line = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
    >>> check(Schedule(line, {"A": [1, 2, 3], "B": [1, 2]})).problems[0].message
    'A and B are both at station 2 at time 1'
    """
    settings = settings_for(instance, engine, solver, timeout, encoding, require_schedule)
    with Tree(encoding) as tree:
        if isinstance(file, str | os.PathLike):
            node = lone_submission(tree, file)
        else:
            node, settings = tree.top_of(file_of(file)), settings._replace(require_schedule=True)
    batch = Batch(tree, [Submission.of(node)], settings, Where(), isolate=timeout is not None)
    first, *others = (judged.result for judged in batch.results())
    if others:
        why = f"the file holds {len(others) + 1} schedules, which check_all takes"
        return rejected(Verdict.MALFORMED, Problem(Rule.AMBIGUOUS, why, node.name))
    return replace(first, notes=(*batch.notes(), *first.notes))


def check_all(
    paths: Iterable[PathLike],
    *,
    instance: Instance | Network | PathLike | None = None,
    engine: str = "kernel",
    solver: str | None = "z3",
    timeout: float | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    require_schedule: bool = False,
) -> Results:
    """Judge files and the files in folders and zips, in parallel, and yield their results in order.

    The iterator's `notes` say what was skipped. They are also logged, as warnings of `certcheck`.
    """
    seconds(timeout, jobs)  # refuses a wrong number of either
    settings = settings_for(instance, engine, solver, timeout, encoding, require_schedule)
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    with Tree(encoding, skip=[instance] if isinstance(instance, str | os.PathLike) else []) as tree:
        files = list(map(Submission.of, submissions(tree, paths)))
    results = Results(Batch(tree, files, settings, Where(jobs, cluster), isolate=True))
    for note in results.notes:
        log_note(note)
    return results
