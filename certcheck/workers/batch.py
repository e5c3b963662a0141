"""Many independent tasks, with results in order and memory that does not grow with their number."""

import time
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from math import inf
from typing import Any, NamedTuple, TypeVar

from certcheck.workers.child import Lost
from certcheck.workers.interrupts import keeping
from certcheck.workers.pool import CANCELLED, OUT_OF_TIME, Ended, Workers

Result = TypeVar("Result")
_AHEAD = 64  # results for each worker that may wait for an earlier, slower task
_WATCH_SECONDS = 0.5


class Where(NamedTuple):
    """Where tasks run: on `jobs` local processes, or on the Dask scheduler at `cluster`."""

    jobs: int | None = None
    cluster: str | None = None


class _Common(NamedTuple):
    """What is the same for every item."""

    function: Callable[[Any, Any], Any]
    shared: object
    timeout: float


def each(
    function: Callable[[Any, Any], Result],
    shared: object,
    items: Iterable[object],
    where: Where,
    timeout: float,
    parcel: int = 1,
    until: float = inf,
) -> Generator[Result | Lost, None, None]:
    """`function(shared, item)` for each item, within `timeout` seconds each and by `until`.

    A cluster receives the items `parcel` at a time. An interrupt keeps the results that were
    waiting for an earlier task, with `CANCELLED` in each gap.
    """
    if not where.cluster:
        return _locally(_Common(function, shared, timeout), items, where.jobs, until)
    from certcheck.workers.cluster import on_cluster

    job = _Common(function, shared, min(timeout, until - time.monotonic()))
    return on_cluster(where.cluster, _parcel, job, items, parcel, until)


def _locally(
    job: _Common,
    items: Iterable[object],
    jobs: int | None,
    until: float,
    watch: Callable[[], None] = lambda: None,
) -> Generator[Any, None, None]:
    """`watch` is called now and then while tasks run. It can end them all by raising an error."""
    source = enumerate(items)
    deadlines: dict[int, float] = {}  # of the running tasks, by their numbers
    waiting: dict[int, Any] = {}
    given = 0

    def ended() -> list[Any]:
        while task := workers.collect(until=-inf):
            waiting[task.tag] = task.result
        return [waiting.get(n, CANCELLED) for n in range(given, max(waiting, default=-1) + 1)]

    with Workers(jobs) as workers, keeping(ended):
        while True:
            if len(waiting) < _AHEAD * workers.jobs:
                for number, item in islice(source, workers.jobs - len(deadlines)):
                    deadlines[number] = min(time.monotonic() + job.timeout, until)
                    workers.submit(number, job.function, job.shared, item)
            if given in waiting:
                given += 1
                yield waiting.pop(given - 1)
            elif deadlines:
                number, result = _next_to_end(workers, deadlines, watch)
                waiting[number] = result
                del deadlines[number]
            else:
                return


def _next_to_end(workers: Workers, deadlines: dict[int, float], watch: Callable[[], None]) -> Ended:
    """A task that has ended by itself, or the oldest one, whose time is the first to run out."""
    oldest = min(deadlines)
    while True:
        watch()
        if ended := workers.collect(min(deadlines[oldest], time.monotonic() + _WATCH_SECONDS)):
            return ended
        if time.monotonic() >= deadlines[oldest]:
            workers.cancel(oldest)
            return Ended(oldest, OUT_OF_TIME)


def _parcel(job: _Common, items: list[object]) -> list[Any]:
    """A Dask worker's task. It too uses a process of ours, since Dask cannot end a thread."""
    from certcheck.workers.cluster import stop_if_unwanted

    return list(_locally(job, items, jobs=1, until=inf, watch=stop_if_unwanted))
