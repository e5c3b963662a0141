"""Judge files, each by itself."""

import os
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property

from certcheck.checking.examine import Examined, Settings, examine, rejected
from certcheck.checking.oracle import Oracle
from certcheck.disk.inputs import File, PathLike, read
from certcheck.formats.load import load_instance
from certcheck.kernel.model import Instance
from certcheck.options import ENGINES, SOLVERS, Progress, one_of, refuse, seconds, silent
from certcheck.processes.batch import Where, each
from certcheck.processes.child import Lost
from certcheck.processes.workers import Runner, Workers
from certcheck.results.check import CheckResult
from certcheck.results.outcomes import FaultError, MalformedError, Problem, Verdict

_PARCEL = 32  # files in a task on a cluster


def check(
    file: PathLike,
    *,
    instance: Instance | PathLike | None = None,
    engine: str = "kernel",
    solver: str | None = "z3",
    timeout: float | None = None,
    encoding: str | None = None,
) -> CheckResult:
    """Judge one certificate, CSV timetable or DISPLIB solution. `solver=None` forbids solvers.

    A bad file gives the verdict `malformed`. A bad `instance` or option raises `MalformedError`.
    """
    settings = settings_for(instance, engine, solver, timeout, encoding)
    [result] = judge_all([os.fspath(file)], settings, Where(), isolate=timeout is not None)
    return result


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
) -> Iterator[CheckResult]:
    """Judge files and the files in folders, in parallel, and yield their results in order."""
    seconds(timeout, jobs)
    settings = settings_for(instance, engine, solver, timeout, encoding)
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    files = submissions(paths, [] if isinstance(instance, Instance | None) else [instance])
    return judge_all(files, settings, Where(jobs, cluster), isolate=True)


def settings_for(
    instance: Instance | PathLike | None,
    engine: str,
    solver: str | None,
    timeout: float | None,
    encoding: str | None,
) -> Settings:
    """Check the options, and read the instance."""
    one_of("engine", engine, ENGINES)
    if solver is not None:
        one_of("solver", solver, SOLVERS)
    elif engine != "kernel":
        raise refuse(f"the engine {engine} needs a solver, and solvers are off")
    given = None if instance is None else load_instance(instance, encoding)
    return Settings(given, engine, solver, encoding, seconds(timeout))


def submissions(paths: Iterable[PathLike], skipped: Sequence[PathLike]) -> list[str | Problem]:
    """The files named, and those in the folders named but for hidden and `skipped` ones."""
    found: list[str | Problem] = []
    skip = {os.path.realpath(path) for path in skipped}

    def unreadable(error: OSError) -> None:
        found.append(
            Problem("unreadable", f"cannot list the folder: {error.strerror}", error.filename)
        )

    for path in (os.fspath(given) for given in paths):
        if not os.path.isdir(path):
            found.append(path)
            continue
        before = len(found)
        for folder, folders, names in os.walk(path, onerror=unreadable):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for name in sorted(names):
                file = os.path.join(folder, name)
                exported = name == "problem.json" and "solution.json" in names
                if name.startswith(".") or exported or os.path.realpath(file) in skip:
                    continue
                ordinary = os.path.isfile(file)  # reading a pipe would hold up the batch
                found.append(file if ordinary else Problem("unreadable", "not a plain file", file))
        if len(found) == before:
            found.append(Problem("empty", "the folder has no files to check", path))
    return found


def judge_all(
    files: Sequence[str | Problem],
    settings: Settings,
    where: Where,
    isolate: bool,
    progress: Progress = silent,
) -> Generator[CheckResult, None, None]:
    """The results in order. Unless `isolate` is set, a lone file is read in this process."""
    several = len(files) > 1
    with Workers(where.jobs) as workers:
        oracle = Oracle(settings.solver, workers, progress, several and bool(settings.instance))
        if not (several or isolate or where.cluster):
            until, file = time.monotonic() + settings.seconds, _read(files[0])
            yield _finish(oracle, _examine(settings, file, workers, until), settings, until)
            return
        judge = _Judge(settings, settles=(several or bool(where.cluster)) and not oracle.shared)
        outcomes = each(_Judge.run, judge, map(_read, files), where, settings.seconds, _PARCEL)
        with closing(outcomes):
            for number, (entry, outcome) in enumerate(zip(files, outcomes, strict=True), 1):
                progress(f"{number:,} of {len(files):,} files")
                if isinstance(outcome, Lost):
                    verdict = Verdict.ERROR if outcome.fault else Verdict.UNDECIDED
                    name = entry if isinstance(entry, str) else entry.file
                    yield rejected(verdict, Problem(verdict.value, outcome.why, name))
                else:
                    until = time.monotonic() + outcome[1]
                    yield _finish(oracle, outcome[0], settings, until)


class _Judge:
    """A worker's part. It `settles` open claims too, unless files share one search for them."""

    def __init__(self, settings: Settings, settles: bool) -> None:
        self.settings, self.settles = settings, settles

    @cached_property
    def oracle(self) -> Oracle:
        """Made in the worker. Its own worker ends when that one does."""
        return Oracle(self.settings.solver, Workers(1), silent, shared=False)

    def run(self, file: File | Problem) -> tuple[Examined, float]:
        """What is known of the file, and the seconds left for it."""
        settings = self.settings
        until = time.monotonic() + settings.seconds - min(settings.seconds / 4, 0.5)  # to report
        examined = _examine(settings, file, self.oracle.runner, until)
        if self.settles:
            examined = Examined(_finish(self.oracle, examined, settings, until))
        return examined, until - time.monotonic()


def _read(entry: str | Problem) -> File | Problem:
    try:
        return entry if isinstance(entry, Problem) else read(entry)
    except MalformedError as error:
        return error.problem


def _examine(settings: Settings, file: File | Problem, runner: Runner, until: float) -> Examined:
    if isinstance(file, Problem):
        return Examined(rejected(Verdict.MALFORMED, file))
    try:
        return examine(settings, file, runner, until)
    except (FaultError, ArithmeticError) as error:
        return Examined(rejected(Verdict.ERROR, Problem("error", str(error), file.name)))
    except MemoryError:
        return Examined(
            rejected(Verdict.UNDECIDED, Problem("undecided", "memory ran out", file.name))
        )


def _finish(oracle: Oracle, examined: Examined, settings: Settings, until: float) -> CheckResult:
    try:
        return oracle.finish(examined, settings.instance, until)
    except (FaultError, ArithmeticError) as error:
        oracle.searches.clear()
        return rejected(Verdict.ERROR, Problem("error", str(error), examined.result.file))
