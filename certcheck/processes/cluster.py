"""Tasks on a dask.distributed scheduler. All that a task needs travels with it."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME
from certcheck.results.outcomes import MalformedError, Problem, UndecidedError

PATIENCE = 30  # seconds without a scheduler, or without any worker


def on_cluster(
    address: str,
    function: Callable[[Any, list[object]], list[Any]],
    shared: object,
    items: Iterable[object],
    parcel: int,
    until: float,
) -> Iterator[Any]:
    """The results of `function(shared, parcel of items)`, one for each item, in order."""
    source = iter(items)
    with _connect(address) as client:
        sent: deque[tuple[Any, int]] = deque()
        while True:
            room = 2 + 4 * _threads(client) - len(sent)
            while room > 0 and (some := list(islice(source, parcel))):
                sent.append((client.submit(_Task(function, shared, some), pure=False), len(some)))
                room -= 1
            if not sent:
                return
            yield from _results(client, *sent.popleft(), until)


class _Task:
    """A call as one opaque object: Dask searches plain arguments, and takes tuples for tasks."""

    def __init__(self, function: Callable[..., list[Any]], *arguments: object) -> None:
        self.function, self.arguments = function, arguments

    def __call__(self) -> "_Results":
        return _Results(self.function(*self.arguments))


class _Results:
    """Results as one opaque object, so that Dask pickles them and keeps their types."""

    def __init__(self, values: list[Any]) -> None:
        self.values = values


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        why = 'a cluster needs Dask: in the certcheck folder, run pip install ".[cluster]"'
        raise MalformedError(Problem("cluster", why)) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        why = f"no Dask scheduler answers at {address}: {error}"
        raise MalformedError(Problem("cluster", why)) from None


def _threads(client: Any) -> int:
    try:
        return sum(client.nthreads().values())
    except Exception:  # a lost connection has no one exception type
        raise UndecidedError("the connection to the cluster's scheduler was lost") from None


def _results(client: Any, future: Any, count: int, until: float) -> list[Any]:
    from distributed import KilledWorker

    seen = time.monotonic()
    while True:
        try:
            results: _Results = future.result(timeout=0.5)
        except TimeoutError:
            if time.monotonic() >= until:
                return [OUT_OF_TIME] * count
            seen = time.monotonic() if _threads(client) else seen
            if time.monotonic() - seen > PATIENCE:
                raise UndecidedError(f"the cluster has had no worker for {PATIENCE} s") from None
        except KilledWorker:
            return [Lost("the cluster's workers died on this task")] * count
        except Exception as error:
            _threads(client)
            return [Lost(f"on the cluster, {type(error).__name__}: {error}", fault=True)] * count
        else:
            return results.values
