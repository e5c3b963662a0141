"""DISPLIB's rules: trains run through operations, each of which holds resources exclusively.

This follows the specification of 2025-09-17, whose names the records keep. They are protocols, so
that a decoder can build them directly.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from heapq import merge
from typing import NamedTuple, Protocol


class UsageLike(Protocol):
    """No other train may take `resource` until `release_time` after the operation has ended."""

    resource: str
    release_time: int


class OperationLike(Protocol):
    """It starts from `start_lb` to `start_ub`, and ends when one of its `successors` starts."""

    start_lb: int
    start_ub: int
    min_duration: int
    successors: tuple[int, ...]

    @property
    def resources(self) -> Sequence[UsageLike]: ...


class DelayLike(Protocol):
    """A start at `threshold` or later costs `increment`, and `coeff` for each unit later."""

    train: int
    operation: int
    threshold: int
    increment: int
    coeff: int


class EventLike(Protocol):
    """A train starts an operation."""

    time: int
    train: int
    operation: int


Events = Sequence[EventLike]


class StructureError(ValueError):
    """A problem or a solution outside the model. `path` leads to the part at fault."""

    def __init__(self, why: str, *path: str | int) -> None:
        super().__init__(why)
        self.path = path


@dataclass(frozen=True)
class DisplibProblem:
    """The operations of each train, and the components of the cost."""

    trains: Sequence[Sequence[OperationLike]]
    objective: Sequence[DelayLike]

    def __post_init__(self) -> None:
        for train, operations in enumerate(self.trains):
            _validate_graph(train, operations)
        validate_references(self, self.objective, "objective")


def _validate_graph(train: int, operations: Sequence[OperationLike]) -> None:
    """Each operation lies on a way from the first, the entry, to the last, the exit."""
    if not operations:
        raise StructureError("the train has no operations", "trains", train)
    last, reached = len(operations) - 1, {0}
    for k, operation in enumerate(operations):
        if k not in reached:
            why = "no operation leads here, so the train has a second entry"
            raise StructureError(why, "trains", train, k)
        if k < last and not operation.successors:
            why = f"there is no successor, so the train has a second exit beside operation {last}"
            raise StructureError(why, "trains", train, k)
        for successor in operation.successors:
            if not k < successor <= last:
                why = f"found the successor {successor}, expected a later one; the last is {last}"
                raise StructureError(why, "trains", train, k)
            reached.add(successor)


def validate_references(
    problem: DisplibProblem, records: Sequence[DelayLike | EventLike], key: str
) -> None:
    """Each record names an operation of the problem."""
    sizes = [len(operations) for operations in problem.trains]
    for position, record in enumerate(records):
        if not 0 <= record.train < len(sizes):
            why = f"found train {record.train}, but the last is {len(sizes) - 1}"
            raise StructureError(why, key, position)
        if not 0 <= record.operation < sizes[record.train]:
            last = f"the last of train {record.train} is {sizes[record.train] - 1}"
            raise StructureError(f"found operation {record.operation}, but {last}", key, position)


class DisplibRule(StrEnum):
    """The ways in which a solution can be illegal."""

    ORDER = "order"
    ROUTE = "route"
    WINDOW = "window"
    DURATION = "duration"
    COLLISION = "collision"
    UNFINISHED = "unfinished"


class EventViolation(NamedTuple):
    """The event at `position` breaks a rule, perhaps with the one at the position `earlier`.

    A train without events is unfinished at the position after the last.
    """

    position: int
    rule: DisplibRule
    train: int
    earlier: int | None = None
    resource: str | None = None


def violations(problem: DisplibProblem, events: Events) -> Iterator[EventViolation]:
    """Broken rules, in the order of the events. There is none exactly if the solution is legal."""
    validate_references(problem, events, "events")
    ends, firsts = endings(events)
    found = _along_trains(problem, events, ends, firsts), _collisions(problem, events, ends)
    return merge(*found, key=lambda violation: violation.position)


def endings(events: Events) -> tuple[list[int | None], dict[int, int]]:
    """The position of the event that ends each event's operation, and of each train's first."""
    ends: list[int | None] = [None] * len(events)
    following: dict[int, int] = {}
    for position in reversed(range(len(events))):
        train = events[position].train
        ends[position] = following.get(train)
        following[train] = position
    return ends, following


def _along_trains(
    problem: DisplibProblem, events: Events, ends: list[int | None], firsts: dict[int, int]
) -> Iterator[EventViolation]:
    latest: dict[int, int] = {}
    for position, event in enumerate(events):
        time, train = event.time, event.train
        operation = problem.trains[train][event.operation]
        if position and time < events[position - 1].time:
            yield EventViolation(position, DisplibRule.ORDER, train, position - 1)
        if (earlier := latest.get(train)) is not None:
            previous = problem.trains[train][events[earlier].operation]
            if event.operation not in previous.successors:
                yield EventViolation(position, DisplibRule.ROUTE, train, earlier)
            if time < events[earlier].time + previous.min_duration:
                yield EventViolation(position, DisplibRule.DURATION, train, earlier)
        elif event.operation != 0:
            yield EventViolation(position, DisplibRule.ROUTE, train)
        if not operation.start_lb <= time <= operation.start_ub:
            yield EventViolation(position, DisplibRule.WINDOW, train)
        if ends[position] is None and operation.successors:
            yield EventViolation(position, DisplibRule.UNFINISHED, train)
        latest[train] = position
    for train in range(len(problem.trains)):
        if train not in firsts:
            yield EventViolation(len(events), DisplibRule.UNFINISHED, train)


def _collisions(
    problem: DisplibProblem, events: Events, ends: list[int | None]
) -> Iterator[EventViolation]:
    """A hold is the time of its release, and the positions of its end and of its start.

    Events in order rise by time and then by position, so one comparison tells if a hold is over.
    """
    never = 1 + max((event.time for event in events), default=0)
    holds: defaultdict[str, dict[int, tuple[int, int, int]]] = defaultdict(dict)  # by train
    for position, (event, end) in enumerate(zip(events, ends, strict=True)):
        train, now = event.train, (event.time, position)
        for usage in problem.trains[train][event.operation].resources:
            if end is None:
                hold = never, len(events), position
            else:
                hold = events[end].time + usage.release_time, end, position
            lasting = {}
            for other, theirs in holds[usage.resource].items():
                if other == train:
                    hold = max(hold, theirs)
                elif theirs > now:
                    lasting[other] = theirs
                    rule = DisplibRule.COLLISION
                    yield EventViolation(position, rule, train, theirs[2], usage.resource)
            lasting[train] = hold
            holds[usage.resource] = lasting


def cost(problem: DisplibProblem, events: Events) -> int:
    """The objective's value for a legal solution. An operation off the route costs nothing."""
    delays = defaultdict(list)
    for delay in problem.objective:
        delays[delay.train, delay.operation].append(delay)
    return sum(
        delay.increment + delay.coeff * (event.time - delay.threshold)
        for event in events
        for delay in delays.get((event.train, event.operation), ())
        if event.time >= delay.threshold
    )
