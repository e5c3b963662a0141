"""Many independent tasks, with results in order and memory that does not grow with their number."""

import time
from collections.abc import Callable, Generator, Iterable
from math import inf
from typing import Any, NamedTuple, TypeVar

from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME, Workers

Result = TypeVar("Result")
_AHEAD = 64  # results for each worker that may wait for an earlier, slower task


class Where(NamedTuple):
    """Where tasks run: on `jobs` local processes, or on the Dask scheduler at `cluster`."""

    jobs: int | None = None
    cluster: str | None = None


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

    A cluster receives the items `parcel` at a time.
    """
    if where.cluster:
        from certcheck.processes.cluster import on_cluster

        job = function, shared, timeout
        yield from on_cluster(where.cluster, _parcel, job, items, parcel, until)
        return
    source = enumerate(items)
    due: dict[int, float] = {}
    ended: dict[int, Result | Lost] = {}
    given = 0
    with Workers(where.jobs) as workers:
        while True:
            while len(due) < workers.jobs and len(ended) < _AHEAD * workers.jobs:
                if (task := next(source, None)) is None:
                    break
                due[task[0]] = min(time.monotonic() + timeout, until)
                workers.submit(task[0], function, shared, task[1])
            if given in ended:
                yield ended.pop(given)
                given += 1
            elif not due:
                return
            else:
                first = min(due)
                number, result = workers.collect(due[first]) or (first, OUT_OF_TIME)
                workers.cancel(number)
                del due[number]
                ended[number] = result


def _parcel(job: tuple[Callable[[Any, Any], Any], object, float], items: list[object]) -> list[Any]:
    """A Dask worker's task. It too uses a process of ours, since Dask cannot end a thread."""
    function, shared, timeout = job
    return list(each(function, shared, items, Where(jobs=1), timeout))
