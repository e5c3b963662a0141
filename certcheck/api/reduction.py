"""Check a reduction from 3-Partition: the paper's, or the user's own."""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from fractions import Fraction

from certcheck.disk.inputs import PathLike, read
from certcheck.disk.outputs import write
from certcheck.formats.load import load
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import examine
from certcheck.options import Progress, refuse, seconds, silent
from certcheck.processes.child import Lost
from certcheck.processes.scripts import blaming, run
from certcheck.processes.workers import Workers, call
from certcheck.reductions.partition import Triples, dimensions, multisets, three_partition
from certcheck.reductions.sides import STRETCH, Scheduling, certificate, relaxation, scheduling_side
from certcheck.reductions.widgets import paper_reduction
from certcheck.reductions.witnesses import read_partition
from certcheck.results.outcomes import MalformedError, Problem, UndecidedError
from certcheck.results.reduction import ReductionResult

Construction = Callable[[Sequence[int]], tuple[Instance, Fraction]]


def reduction(
    numbers: Sequence[int],
    *,
    construction: Construction = paper_reduction,
    schedule: PathLike | None = None,
    smtlib: PathLike | None = None,
    timeout: float | None = None,
    progress: Progress = silent,
) -> ReductionResult:
    """Decide whether the numbers have a partition, and whether their instance meets its target.

    `schedule` is a file to use in place of our own schedule. `smtlib` receives the relaxation.
    """
    until, numbers = time.monotonic() + seconds(timeout), tuple(numbers)
    dimensions(numbers)
    instance, target = _built(construction, numbers)
    if smtlib is not None:
        if (text := relaxation(instance, target)) is None:
            raise MalformedError(Problem("limit", "the relaxation is too large to write"))
        write(smtlib, text)
    with Workers(1) as workers:
        progress(f"solving 3-Partition for {len(numbers)} numbers")
        if isinstance(partition := call(workers, until, three_partition, numbers), Lost):
            raise UndecidedError(f"3-Partition is undecided: {partition.why}")
        progress(f"deciding max-stretch {target} for {len(instance.trains):,} trains")
        if schedule is None:
            left = max(until - time.monotonic(), 0.001)
            side = call(workers, until, scheduling_side, instance, target, numbers, left)
            side = Scheduling(None, side.why) if isinstance(side, Lost) else side
        else:
            side = _given(schedule, instance, target)
        back = side.schedule and call(workers, until, _read_back, instance, side.schedule, numbers)
    return ReductionResult(
        numbers=numbers,
        partition=partition,
        schedule_exists=side.exists,
        agree=None if side.exists is None else side.exists == (partition is not None),
        target=target,
        stations=instance.last_station,
        trains=len(instance.trains),
        how=side.how,
        by=side.by,
        read_back=None if isinstance(back, Lost) else back or None,
        certificate=write_certificate(certificate(instance, target, side)),
    )


def sample() -> list[tuple[int, ...]]:
    """The multisets on which a construction is tried by default: all with B <= 2 and C <= 16."""
    return [*multisets(1, 16), *multisets(2, 16)]


def check_reduction(
    construction: Construction,
    cases: Iterable[Sequence[int]] | None = None,
    *,
    timeout: float | None = None,
) -> tuple[ReductionResult, ...]:
    """`reduction` on each multiset. `agree` is False where it fails, and None where undecided."""
    chosen = sample() if cases is None else cases
    return tuple(reduction(u, construction=construction, timeout=timeout) for u in chosen)


def construction_in(path: PathLike) -> Construction:
    """The function `construction` of a Python file, whose errors point at that file's lines."""
    file = read(path)
    with redirect_stdout(sys.stderr):
        function = getattr(run(file), "construction", None)
    if not callable(function):
        raise MalformedError(
            Problem("python", "the file has no function 'construction'", file.name)
        )

    def construction(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
        with blaming(file), redirect_stdout(sys.stderr):
            return _built(function, tuple(numbers))

    return construction


def _built(construction: Construction, numbers: tuple[int, ...]) -> tuple[Instance, Fraction]:
    match construction(numbers):
        case (Instance() as instance, Fraction() | int() as target):
            return instance, Fraction(target)
    raise refuse("a construction must return an Instance and a target that is a Fraction or an int")


def _given(path: PathLike, instance: Instance, target: Fraction) -> Scheduling:
    file = read(path)
    schedule = load(file, instance).certificate.schedule
    values = schedule is not None and examine(instance, schedule)
    if not isinstance(values, dict) or values[STRETCH] > target:
        why = f"the file has no legal schedule within max-stretch {target}"
        raise MalformedError(
            Problem("schedule", why, file.name, hint="'certcheck check' says more")
        )
    return Scheduling(
        True, f"the schedule given has max-stretch {values[STRETCH]}", "kernel", schedule
    )


def _read_back(instance: Instance, schedule: Schedule, numbers: Sequence[int]) -> Triples | None:
    try:
        return read_partition(instance, schedule, numbers)
    except MalformedError:  # too large to split into chains
        return None
