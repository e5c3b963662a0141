"""Many independent tasks, with results in order and memory that does not grow with their number."""

import time
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from math import inf
from typing import Any, NamedTuple, TypeVar

from certcheck.workers.child import Lost
from certcheck.workers.pool import OUT_OF_TIME, Ended, Interrupt, Workers

Result = TypeVar("Result")
_AHEAD = 64  # results for each worker that may wait for an earlier, slower task
_WATCH_SECONDS = 0.5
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
    the results that were waiting for an earlier task, with `INTERRUPTED` in each gap.
    """
    try:
        if where.cluster:
            from certcheck.workers.cluster import on_cluster

            job = _Job(function, shared, min(timeout, until - time.monotonic()))
            yield from on_cluster(where.cluster, _parcel, job, items, parcel, until)
        else:
            yield from _locally(_Job(function, shared, timeout), items, where.jobs, until)
    except Interrupt as interrupt:
        if salvage and interrupt.ended:
            for position in range(max(interrupt.ended) + 1):
                yield interrupt.ended.get(position, INTERRUPTED)
        raise


def left_over(results: Generator[Result, None, None], interrupt: KeyboardInterrupt) -> list[Result]:
    """Stop `each`, wherever the interrupt struck, and return the results that it still held."""
    try:
        results.throw(interrupt)  # if it struck in there, it comes back as it is
    except Interrupt as stopped:
        return [stopped.ended[position] for position in sorted(stopped.ended)]
    except KeyboardInterrupt:
        pass
    return []


def _locally(
    job: _Job,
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
    with Workers(jobs) as workers:
        try:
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
        except KeyboardInterrupt:
            while ended := workers.collect(until=-inf):
                waiting[ended.tag] = ended.result
            raise Interrupt({number - given: waiting[number] for number in waiting}) from None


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


def _parcel(job: _Job, items: list[object]) -> list[Any]:
    """A Dask worker's task. It too uses a process of ours, since Dask cannot end a thread."""
    from certcheck.workers.cluster import stop_if_unwanted

    return list(_locally(job, items, jobs=1, until=inf, watch=stop_if_unwanted))
