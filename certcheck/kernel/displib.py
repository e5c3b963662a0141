"""DISPLIB's rules: trains run through operations, each of which holds resources exclusively.

This follows the specification of 2025-09-17, whose names the records keep. They are protocols, so
that a decoder can build them directly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from heapq import merge
from operator import attrgetter
from typing import NamedTuple, Protocol

LARGEST = 2**63 - 1
"""No number is larger, so as `start_ub` it sets no limit."""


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
    last = len(operations) - 1
    reached = [True] + [False] * last
    for k, operation in enumerate(operations):
        if not reached[k]:
            why = "no operation leads here, so the train has a second entry"
            raise StructureError(why, "trains", train, k)
        if not operation.successors and k < last:
            why = f"there is no successor, so the train has a second exit beside operation {last}"
            raise StructureError(why, "trains", train, k)
        for successor in operation.successors:
            if not k < successor <= last:
                why = f"found the successor {successor}, expected a later one; the last is {last}"
                raise StructureError(why, "trains", train, k)
            reached[successor] = True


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
    """Broken rules, the earliest first. There is none exactly if the solution is legal."""
    validate_references(problem, events, "events")
    journeys = sorted(_broken_journeys(problem, events), key=attrgetter("position"))
    return merge(journeys, _collisions(problem, events), key=attrgetter("position"))


def _broken_journeys(problem: DisplibProblem, events: Events) -> Iterator[EventViolation]:
    """The rules that need no other train, and that the times never fall."""
    latest: dict[int, int] = {}
    now = events[0].time if events else 0
    for position, event in enumerate(events):
        time, train, operations = event.time, event.train, problem.trains[event.train]
        if time < now:
            yield EventViolation(position, DisplibRule.ORDER, train, position - 1)
        if (earlier := latest.get(train)) is not None:
            previous = operations[events[earlier].operation]
            if event.operation not in previous.successors:
                yield EventViolation(position, DisplibRule.ROUTE, train, earlier)
            if time < events[earlier].time + previous.min_duration:
                yield EventViolation(position, DisplibRule.DURATION, train, earlier)
        elif event.operation != 0:
            yield EventViolation(position, DisplibRule.ROUTE, train)
        operation = operations[event.operation]
        if not operation.start_lb <= time <= operation.start_ub:
            yield EventViolation(position, DisplibRule.WINDOW, train)
        latest[train], now = position, time
    for train, operations in enumerate(problem.trains):
        if train not in latest or operations[events[latest[train]].operation].successors:
            yield EventViolation(latest.get(train, len(events)), DisplibRule.UNFINISHED, train)


def _collisions(problem: DisplibProblem, events: Events) -> Iterator[EventViolation]:
    """Events in order rise by time and then by position, so one comparison tells if a hold is over.

    A hold is the time of its release, the position of its end, that of its start, and its train.
    """
    never = 1 + max(map(attrgetter("time"), events), default=0)
    holds: dict[str, list[tuple[int, int, int, int]]] = {}
    for position, (event, end) in enumerate(zip(events, endings(events), strict=True)):
        train, now = event.train, (event.time, position)
        for usage in problem.trains[train][event.operation].resources:
            if end is None:
                lasting = [(never, position, position, train)]
            else:
                lasting = [(events[end].time + usage.release_time, end, position, train)]
            for hold in holds.get(usage.resource, ()):
                if hold < now:
                    continue
                if hold[3] == train:
                    lasting[0] = max(lasting[0], hold)
                else:
                    lasting.append(hold)
                    yield EventViolation(
                        position, DisplibRule.COLLISION, train, hold[2], usage.resource
                    )
            holds[usage.resource] = lasting


def endings(events: Events) -> list[int | None]:
    """For each event, the position of its train's next one, which ends its operation."""
    ends: list[int | None] = []
    following: dict[int, int] = {}
    for position in reversed(range(len(events))):
        train = events[position].train
        ends.append(following.get(train))
        following[train] = position
    return ends[::-1]


def charges(problem: DisplibProblem, events: Events) -> Iterator[tuple[DelayLike, int]]:
    """What each component of the objective costs. An operation off the route costs nothing."""
    starts = {(event.train, event.operation): event.time for event in events}
    for delay in problem.objective:
        start = starts.get((delay.train, delay.operation))
        if start is not None and start >= delay.threshold:
            yield delay, delay.increment + delay.coeff * (start - delay.threshold)


def cost(problem: DisplibProblem, events: Events) -> int:
    """The objective's value for a legal solution."""
    return sum(amount for _, amount in charges(problem, events))
