"""Both sides of a reduction from 3-Partition, each settled by itself."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.claims import Claim
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import Certificate, examine
from certcheck.processes.workers import Inline
from certcheck.reductions.partition import Triples, dimensions, three_partition
from certcheck.reductions.witnesses import chain_schedule
from certcheck.search.portfolio import Search
from certcheck.smt import conservation
from certcheck.theory.traffic import StrandedError

STRETCH = Metric.MAX_STRETCH
_LEVELS = 1  # of the general search, which comes last


class Scheduling(NamedTuple):
    """Whether a schedule within the target exists, how that was shown, and who is trusted."""

    exists: bool | None
    how: str
    by: str | None = None
    schedule: Schedule | None = None


def relaxation(instance: Instance, target: Fraction) -> str | None:
    """The conservation query for a target on max-stretch, from the instance alone."""
    trains = instance.trains
    due = deadlines(Target(STRETCH, target), trains)
    return conservation.query(trains, due, conservation.choose_cuts(trains, 2))


def scheduling_side(
    instance: Instance, target: Fraction, numbers: Sequence[int], seconds: float
) -> Scheduling:
    """The numbers only suggest schedules, which the kernel judges. A "no" never sees them."""
    until = time.monotonic() + seconds
    for how, triples in _suggestions(numbers):
        with suppress(StrandedError):
            schedule = chain_schedule(instance, numbers, triples)
            values = examine(instance, schedule)
            if isinstance(values, dict) and values[STRETCH] <= target:
                return Scheduling(
                    True, f"{how} give max-stretch {values[STRETCH]}", "kernel", schedule
                )
    text = relaxation(instance, target)
    if text and conservation.refutes(text, int(seconds * 1000)):
        return Scheduling(False, "the conservation relaxation is unsatisfiable", "z3")
    search = Search(instance, STRETCH, Inline(), "z3")
    search.decide(Target(STRETCH, target), until, _LEVELS)
    if search.upper <= target:
        return Scheduling(
            True, f"search found max-stretch {search.upper}", "kernel", search.schedule()
        )
    if search.lower > target:
        return Scheduling(False, f"search shows max-stretch >= {search.lower}", search.by)
    return Scheduling(None, f"no schedule was found, and the target was not refuted: {search.why}")


def _suggestions(numbers: Sequence[int]) -> Iterator[tuple[str, Triples]]:
    """A partition or, to catch a construction that is too easy, what comes close to one."""
    if partition := three_partition(numbers):
        yield "the partition's chains", partition
        return
    b, c = dimensions(numbers)
    even: list[list[int]] = [[] for _ in range(b)]
    for u in sorted(numbers, reverse=True):
        min((part for part in even if len(part) < 3), key=sum).append(u)
    yield "chains of unequal triples", tuple(map(tuple, even))
    short = (part if sum(part) <= c else part[1:] for part in even)
    yield "chains that leave numbers to spare holes", tuple(map(tuple, short))


def certificate(instance: Instance, target: Fraction, side: Scheduling) -> Certificate:
    """The instance, with what was shown of the target."""
    if side.exists:
        return Certificate(instance, side.schedule, (Claim("schedule", STRETCH, "<=", target),))
    claims = () if side.exists is None else (Claim("best", STRETCH, ">", target),)
    return Certificate(instance, None, claims)
