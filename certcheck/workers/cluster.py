"""Tasks on a dask.distributed scheduler. All that a task needs travels with it."""

import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, wait
from contextlib import suppress
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from certcheck.outcomes import MalformedError, Problem, Rule, UndecidedError
from certcheck.workers.child import Lost
from certcheck.workers.identity import code_digest
from certcheck.workers.interrupts import keeping
from certcheck.workers.pool import CANCELLED, OUT_OF_TIME

PATIENCE = 30  # seconds without a word from the scheduler, or without any worker
_CONNECT_SECONDS = 10
_ASK_SECONDS = 8
_WAKE_SECONDS = 0.2
_ROLL_CALL_SECONDS = 2  # between questions to the scheduler, each of which costs a round trip
_PARCELS_A_THREAD = 4  # on their way, so that no worker waits for the link


class _Parcel(NamedTuple):
    future: Future[bytes]
    size: int


def on_cluster(
    address: str,
    function: Callable[[Any, list[object]], list[Any]],
    shared: object,
    items: Iterable[object],
    parcel: int,
    until: float,
) -> Generator[Any, None, None]:
    """The results of `function(shared, parcel of items)`, one for each item, in order."""
    source = iter(items)
    sent: deque[_Parcel] = deque()
    arrived: deque[Any] = deque()
    with _connect(address) as client, keeping(lambda: [*arrived, *_ended(sent)]):
        cluster = _Cluster(client)
        while True:
            while len(sent) < cluster.room and (some := list(islice(source, parcel))):
                sent.append(_Parcel(cluster.submit(function, shared, some), len(some)))
            if not sent:
                return
            results = cluster.results(sent[0], until)
            sent.popleft()
            arrived.extend(results)
            while arrived:
                yield arrived.popleft()


def _ended(sent: Iterable[_Parcel]) -> list[Any]:
    """The results that are here already, with `CANCELLED` in each gap."""
    ended, gap = [], 0
    for future, size in sent:
        if future.done() and not future.cancelled() and not future.exception():
            ended += [CANCELLED] * gap + pickle.loads(future.result())
            gap = 0
        else:
            gap += size
    return ended


def stop_if_unwanted() -> None:
    """End this Dask task if its client has left. Dask only marks it, and would let it run on."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task and task.state == "cancelled":
        raise Reschedule  # which is right even if it is wanted again a moment later


class _Call:
    """Unpickling this makes the call, so Dask needs to be given only `pickle.loads` and bytes.

    It then looks into none of our objects, and a machine that lacks our code can say so.
    """

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self.function, self.arguments = function, arguments

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self.function, self.arguments


class _OtherCodeError(ImportError):
    """A worker's certcheck is not the one that sent the task."""


def _run(expected: str, call: bytes) -> bytes:
    """On a Dask worker. It may have joined a moment ago, so each task checks its code first."""
    if code_digest() != expected:
        raise _OtherCodeError
    return pickle.dumps(pickle.loads(call))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        why = 'a cluster needs Dask: in the certcheck folder, run pip install ".[cluster]"'
        raise MalformedError(Problem(Rule.CLUSTER, why)) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        why = f"no Dask scheduler answers at {address}: {error}"
        raise MalformedError(Problem(Rule.CLUSTER, why)) from None


def _refusal(who: str, answer: object) -> MalformedError:
    """The error for a machine whose answer to our question was not our code's digest."""
    if isinstance(answer, ModuleNotFoundError) and answer.name == "certcheck":
        why = f"{who} does not have certcheck"
    else:
        why = f"{who} has a certcheck whose code differs from this one's"
    hint = "install this very certcheck for the scheduler and every worker, and start them again"
    return MalformedError(Problem(Rule.CLUSTER, why, hint=hint))


def _lost_connection() -> UndecidedError:
    return UndecidedError("the connection to the cluster's scheduler was lost")


class _Cluster:
    """A connection to a scheduler that has our code, as all of its workers must."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._executor = client.get_executor(pure=False)  # its futures download by themselves
        self._ours = code_digest()
        self._question = pickle.dumps(_Call(code_digest))
        self._approved: set[str] = set()
        self._threads = 0
        self._last_roll_call = -inf
        self._last_staffed = time.monotonic()
        self._check_scheduler()
        self._roll_call()

    @property
    def room(self) -> int:
        """How many parcels may be on their way."""
        return _PARCELS_A_THREAD * max(self._threads, 1)

    def submit(self, function: Callable[..., object], *arguments: object) -> Future[bytes]:
        """Start a call, whose result comes back pickled."""
        task = _Call(_run, self._ours, pickle.dumps(_Call(function, *arguments)))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                future: Future[bytes] = self._executor.submit(pickle.loads, pickle.dumps(task))
            except MemoryError:
                raise
            except Exception:
                raise _lost_connection() from None
        return future

    def results(self, parcel: _Parcel, until: float) -> list[Any]:
        """Wait for the parcel's results, however long their download takes."""
        while True:
            if time.monotonic() - self._last_roll_call > _ROLL_CALL_SECONDS:
                self._roll_call()
            wait([parcel.future], _WAKE_SECONDS)
            if parcel.future.done():
                break
            if time.monotonic() >= until:
                return [OUT_OF_TIME] * parcel.size
            if not self._threads and time.monotonic() - self._last_staffed > PATIENCE:
                raise UndecidedError(f"the cluster has had no worker for {PATIENCE} s")
        if parcel.future.cancelled():
            raise _lost_connection()
        if error := parcel.future.exception():
            return [self._explained(error)] * parcel.size
        return list(pickle.loads(parcel.future.result()))

    def _explained(self, error: BaseException) -> Lost:
        from distributed import KilledWorker

        self._roll_call()  # which names a worker with other code, or finds the connection lost
        if isinstance(error, ImportError):
            raise _refusal("a worker of the cluster", error)
        if isinstance(error, MalformedError):
            raise MalformedError(Problem(Rule.CLUSTER, f"on a worker, {error.problem.message}"))
        if isinstance(error, KilledWorker):
            return Lost("the cluster's workers died on this task")
        return Lost(f"on the cluster, {type(error).__name__}: {error}", fault=True)

    def _check_scheduler(self) -> None:
        try:
            answer = self._client.run_on_scheduler(
                pickle.loads, self._question, callback_timeout=PATIENCE
            )
        except OSError:
            raise _lost_connection() from None
        except Exception as error:
            answer = error
        if answer != self._ours:
            raise _refusal("the cluster's scheduler", answer)

    def _roll_call(self) -> None:
        """Count the workers, and check the code of those that are new."""
        try:
            threads = self._client.nthreads(callback_timeout=PATIENCE)
            answers = self._ask(sorted(threads.keys() - self._approved))
        except Exception:  # a lost connection has no one exception type
            raise _lost_connection() from None
        for worker, answer in answers.items():
            if answer == self._ours:
                self._approved.add(worker)
            elif not isinstance(answer, OSError):  # else it has just left
                raise _refusal(f"the cluster's worker {worker}", answer)
        self._last_roll_call = time.monotonic()
        if threads or self._threads:
            self._last_staffed = self._last_roll_call
        self._threads = sum(threads.values())

    def _ask(self, workers: list[str]) -> dict[str, object]:
        """Their digests or errors. One that has just died must not hold up the run."""
        if workers:
            options = {"workers": workers, "on_error": "return", "callback_timeout": _ASK_SECONDS}
            with suppress(TimeoutError):  # the next roll call asks again
                return dict(self._client.run(pickle.loads, self._question, **options))
        return {}
