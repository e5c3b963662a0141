"""Many independent tasks, with results in order and memory that does not grow with their number."""

import time
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from math import inf
from typing import Any, NamedTuple, TypeVar

from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME, Ended, Workers

Result = TypeVar("Result")
_AHEAD = 64  # results for each worker that may wait for an earlier, slower task
INTERRUPTED = Lost("interrupted")


class Where(NamedTuple):
    """Where tasks run: on `jobs` local processes, or on the Dask scheduler at `cluster`."""

    jobs: int | None = None
    cluster: str | None = None


class _Job(NamedTuple):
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
    salvage: bool = False,
) -> Generator[Result | Lost, None, None]:
    """`function(shared, item)` for each item, within `timeout` seconds each and by `until`.

    A cluster receives the items `parcel` at a time. With `salvage`, an interrupt first lets out
    the local results that were waiting for an earlier task, with `INTERRUPTED` in each gap.
    """
    if where.cluster:
        from certcheck.processes.cluster import on_cluster

        job = _Job(function, shared, min(timeout, until - time.monotonic()))
        yield from on_cluster(where.cluster, _parcel, job, items, parcel, until)
    else:
        yield from _locally(_Job(function, shared, timeout), items, where.jobs, until, salvage)


def _locally(
    job: _Job, items: Iterable[object], jobs: int | None, until: float, salvage: bool
) -> Generator[Any, None, None]:
    source = enumerate(items)
    deadlines: dict[int, float] = {}  # of the running tasks, by their numbers
    waiting: dict[int, Any] = {}
    turn = 0
    try:
        with Workers(jobs) as workers:
            while True:
                if len(waiting) < _AHEAD * workers.jobs:
                    for number, item in islice(source, workers.jobs - len(deadlines)):
                        deadlines[number] = min(time.monotonic() + job.timeout, until)
                        workers.submit(number, job.function, job.shared, item)
                if turn in waiting:
                    yield waiting.pop(turn)
                    turn += 1
                elif deadlines:
                    oldest = min(deadlines)
                    ended = workers.collect(deadlines[oldest])
                    if ended is None:
                        workers.cancel(oldest)
                        ended = Ended(oldest, OUT_OF_TIME)
                    waiting[ended.tag] = ended.result
                    del deadlines[ended.tag]
                else:
                    return
    except KeyboardInterrupt:
        if salvage and waiting:
            for number in range(turn, max(waiting) + 1):
                yield waiting.get(number, INTERRUPTED)
        raise


def _parcel(job: _Job, items: list[object]) -> list[Any]:
    """A Dask worker's task. It too uses a process of ours, since Dask cannot end a thread."""
    return list(_locally(job, items, jobs=1, until=inf, salvage=False))
