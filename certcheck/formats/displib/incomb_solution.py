"""A DISPLIB solution to an in-comb's schedule."""

from bisect import bisect_right
from contextlib import suppress
from operator import attrgetter
from typing import Any, NamedTuple

from certcheck.formats.displib.export import CLOCK_OPERATIONS, ExportObjective, value_of
from certcheck.formats.displib.incomb_export import finishing_times
from certcheck.formats.displib.incomb_problem import DisplibLine
from certcheck.formats.displib.syntax import event_excerpts, integer, parse
from certcheck.formats.document import Document, runs_of
from certcheck.formats.tables import first_station
from certcheck.formats.text import Text
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Instance, Runs, Train
from certcheck.kernel.verdict import Certificate
from certcheck.messages import listed, shorten
from certcheck.outcomes import Excerpt, MalformedError, Problem, Rule

_KEYS = ("train", "operation", "time")


class _Start(NamedTuple):
    operation: int
    time: int
    position: int  # in the file's list


def read_incomb_solution(text: Text, instance: Instance) -> Document:
    """Read a solution, whose events may come in any order."""
    top = parse(text)
    if not isinstance(top.get("events"), list):
        found = "a DISPLIB problem" if "trains" in top else "other JSON"
        raise text.error(
            Rule.DISPLIB, f'found {found}, expected a solution with a list of "events"'
        )
    *events, clock = _by_train(text, top["events"], len(instance.trains))
    moves = [_moves(text, *pair) for pair in zip(instance.trains, events, strict=True)]
    _check_late_exits(text, instance, events, moves)
    schedule = tuple(runs_of(event.time for event in each) for each in moves)
    if clock:
        _check_clock(
            text, clock, value_of(*finishing_times(instance, schedule), ExportObjective.MAKESPAN)
        )
    objectives = (
        [ExportObjective.MAKESPAN, ExportObjective.MAX_DELAY]
        if clock
        else [ExportObjective.TOTAL_DELAY]
    )
    stated = _as_written(top["objective_value"]) if "objective_value" in top else None
    if stated is not None and not isinstance(instance, DisplibLine):
        text.notes += _objective_notes(stated, instance, schedule, objectives)
    unread = top.keys() - {"events", "objective_value"}
    unread |= {key for event in top["events"] for key in event if key not in _KEYS}
    if unread:
        text.notes.append(f"did not read {listed(sorted(unread))}, which DISPLIB does not define")

    excerpt = event_excerpts(text)

    def locate(i: int, time: int) -> Excerpt | None:
        started = bisect_right(events[i], time, key=attrgetter("time"))
        return excerpt(events[i][started - 1].position) if started else None

    certificate = Certificate(instance, schedule if any(schedule) else None)
    return Document(text, certificate, locate, stated_cost=stated)


def _by_train(text: Text, listed_events: list[Any], trains: int) -> list[list[_Start]]:
    """The events of each train in the order of its operations, and last those of the clock."""
    events: list[list[_Start]] = [[] for _ in range(trains + 1)]
    for position, event in enumerate(listed_events):
        i, operation, time = (_number(text, position, event, key) for key in _KEYS)
        if i > trains or (i == trains and operation >= CLOCK_OPERATIONS):
            raise _error(text, position, f"found train {i}, but the last is {trains - 1}")
        events[i].append(_Start(operation, time, position))
    return [sorted(each) for each in events]


def _number(text: Text, position: int, event: Any, key: str) -> int:
    if not (isinstance(event, dict) and isinstance(event.get(key), str)):
        raise _error(text, position, f'expected an object with a number for "{key}"')
    try:
        return integer(event[key])
    except ValueError as error:
        raise _error(text, position, f'for "{key}", {error}') from None


def _moves(text: Text, train: Train, events: list[_Start]) -> list[_Start]:
    """The train's events but its start and its exit."""
    name = quoted(train.name)
    for k, (operation, time, position) in enumerate(events):
        if operation != k:
            raise _error(text, position, f"found operation {operation} of {name}, expected {k}")
        if k == 0 and time != 0:
            wanted = "0"
        elif k > 0 and time <= events[k - 1].time:
            wanted = f"one after {events[k - 1].time}"
        else:
            continue
        why = f"found time {time} for operation {k} of {name}, expected {wanted}"
        raise _error(text, position, why)
    if len(events) == train.length + 1:
        why = f"{name} arrives, but lacks its exit, operation {train.length + 1}"
        raise _error(text, events[-1].position, why)
    has_exit = len(events) > train.length
    moves = events[1:-1] if has_exit else events[1:]
    if moves and moves[-1].time > MAX_STEP:
        raise _error(text, moves[-1].position, f"found a step past {MAX_STEP:,}")
    return moves


def _check_late_exits(
    text: Text, instance: Instance, events: list[list[_Start]], moves: list[list[_Start]]
) -> None:
    """A train is gone one step after it arrives. A later exit must not be in the way."""
    late = []
    for train, each in zip(instance.trains, events, strict=True):
        if len(each) == train.length + 2:
            arrival, leaving = each[-2:]
            if leaving.time > arrival.time + 1:
                late.append((train, arrival.time, leaving))
    if not late:
        return
    arrivals: dict[int, list[int]] = {train.destination: [] for train, _, _ in late}
    for train, each in zip(instance.trains, moves, strict=True):
        for station, event in enumerate(each, first_station(train)):
            if station in arrivals:
                arrivals[station].append(event.time)
    for times in arrivals.values():
        times.sort()
    for train, arrived, leaving in late:
        times = arrivals[train.destination]
        if bisect_right(times, leaving.time - 1) > bisect_right(times, arrived):
            why = f"{quoted(train.name)} holds its destination while another train arrives there"
            raise _error(text, leaving.position, f"{why}; expected its exit at {arrived + 1}")


def _check_clock(text: Text, clock: list[_Start], makespan: int) -> None:
    start, end = clock[0], clock[-1]
    operations = [event.operation for event in clock]
    if operations != list(range(CLOCK_OPERATIONS)) or start.time != 0 or end.time < makespan:
        why = "found a train past the instance's last, which can only be the objective's clock"
        wanted = f"operation 0 at time 0, and operation 1 at time {makespan} or later"
        raise _error(text, end.position, f"{why}; expected its {wanted}")


def _as_written(stated: object) -> str:
    with suppress(ValueError):
        return str(integer(stated))
    return shorten(stated) if isinstance(stated, str) else "no number"


def _objective_notes(
    stated: str, instance: Instance, schedule: Runs, objectives: list[ExportObjective]
) -> list[str]:
    """The value is no claim, as the solution does not say which objective it was found for."""
    values = {
        objective: value_of(*finishing_times(instance, schedule), objective)
        for objective in objectives
    }
    if stated in map(str, values.values()):
        return []
    true = " and ".join(f"{objective} {value}" for objective, value in values.items())
    return [f"objective_value is {stated}, but the events give {true}; only the events are judged"]


def _error(text: Text, position: int, why: str) -> MalformedError:
    shown = event_excerpts(text)(position)
    line, excerpts = (shown.line, (shown,)) if shown else (None, ())
    why = f"event {position}: {why}"
    return MalformedError(Problem(Rule.DISPLIB, why, text.name, line, excerpts=excerpts))
