"""Judge files, each by itself."""

import os
from collections.abc import Iterable
from dataclasses import replace

from certcheck.files.inputs import PathLike
from certcheck.files.tree import Tree
from certcheck.formats.printable import log_note
from certcheck.judge.batch import Batch, Results
from certcheck.judge.settings import settings_for
from certcheck.judge.submissions import lone_submission, submissions
from certcheck.kernel.model import Instance
from certcheck.options import seconds
from certcheck.results.check import CheckResult
from certcheck.workers.batch import Where


def check(
    file: PathLike,
    *,
    instance: Instance | PathLike | None = None,
    engine: str = "kernel",
    solver: str | None = "z3",
    timeout: float | None = None,
    encoding: str | None = None,
    require_schedule: bool = False,
) -> CheckResult:
    """Judge one certificate, timetable or DISPLIB solution. `solver=None` forbids solvers.

    A bad file gives the verdict `malformed`. A bad `instance` or option raises `MalformedError`.
    """
    settings = settings_for(instance, engine, solver, timeout, encoding, require_schedule)
    with Tree(encoding) as tree:
        files = [lone_submission(tree, file)]
    [timed] = Batch(tree, files, settings, Where(), isolate=timeout is not None).results()
    return replace(timed.result, notes=(*tree.notes(), *timed.result.notes))


def check_all(
    paths: Iterable[PathLike],
    *,
    instance: Instance | PathLike | None = None,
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
    with Tree(encoding, skip=[] if isinstance(instance, Instance | None) else [instance]) as tree:
        files = submissions(tree, paths)
    results = Results(Batch(tree, files, settings, Where(jobs, cluster), isolate=True))
    for note in results.notes:
        log_note(note)
    return results
