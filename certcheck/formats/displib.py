"""DISPLIB 2025, the JSON of the train-dispatching competition.

Operation k of a train is the node that k moves reach. One more, without a resource, is its exit.
"""

import json
import re
from bisect import bisect_right
from itertools import islice
from typing import Any, NamedTuple

from certcheck.formats.document import Document, runs_of
from certcheck.formats.tables import limit_records, steps_of, whole
from certcheck.formats.text import Text, shorten
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Instance, Schedule, Train
from certcheck.kernel.verdict import Certificate
from certcheck.results.outcomes import Excerpt, MalformedError, Problem

_KEYS = ("train", "operation", "time")


class _Event(NamedTuple):
    operation: int
    time: int
    position: int


def write_problem(instance: Instance) -> str:
    """The problem. DISPLIB cannot state a maximum, so its objective is the total delay."""
    trains = ",\n".join(json.dumps(_operations(train)) for train in instance.trains)
    objective = [
        {"type": "op_delay", "train": i, "operation": t.length, "threshold": t.length, "coeff": 1}
        for i, t in enumerate(instance.trains)
    ]
    return f'{{"trains": [\n{trains}\n],\n"objective": {json.dumps(objective)}}}\n'


def _operations(train: Train) -> list[dict[str, object]]:
    start = train.origin - train.external
    nodes = [f"station {start + k}" for k in range(train.length + 1)]
    if train.external:
        nodes[0] = f"outer {train.origin}"
    operations: list[dict[str, object]] = [
        {"min_duration": 1, "resources": [{"resource": node}], "successors": [k + 1]}
        for k, node in enumerate(nodes)
    ]
    operations[0]["start_ub"] = 0
    return [*operations, {"min_duration": 0, "successors": []}]


def write_solution(instance: Instance, schedule: Schedule) -> str:
    """The solution. Events of one time go exits first, then downstream first, as DISPLIB needs."""
    events, delay = [], 0
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        times = [0, *steps_of(runs)]
        events += [(t, 1, train.external - train.origin - k, i, k) for k, t in enumerate(times)]
        if len(times) > train.length:
            events.append((times[-1] + 1, 0, 0, i, len(times)))
            delay += times[train.length] - train.length
    lines = ",\n".join(
        f'{{"time": {time}, "train": {i}, "operation": {k}}}' for time, *_, i, k in sorted(events)
    )
    return f'{{"objective_value": {delay}, "events": [\n{lines}\n]}}\n'


def read_solution(text: Text, instance: Instance) -> Document:
    """Read a solution. Its events may come in any order, and its objective is not read."""
    events: list[list[_Event]] = [[] for _ in instance.trains]
    for position, event in enumerate(_load(text)):
        i, operation, time = (_number(text, position, event, key) for key in _KEYS)
        if i >= len(events):
            raise _error(text, position, f"found train {i}, but the last is {len(events) - 1}")
        events[i].append(_Event(operation, time, position))
    moves = [_moves(text, *pair) for pair in zip(instance.trains, events, strict=True)]
    _check_late_exits(text, instance, events, moves)
    schedule = tuple(runs_of(event.time for event in each) for each in moves)

    def locate(i: int, time: int) -> Excerpt | None:
        until = [event for event in events[i] if event.time <= time]
        return _excerpt(text, until[-1].position) if until else None

    return Document(text, Certificate(instance, schedule if any(schedule) else None), locate)


def _load(text: Text) -> list[Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise text.error("displib", "an object has the same key twice")
        return found

    limit_records(
        max(text.text.count("{"), text.text.count("["), text.text.count(",") // 4), text.name
    )
    try:  # Numbers stay text, so that none becomes a float or a huge integer.
        top = json.loads(
            text.text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=unique
        )
    except json.JSONDecodeError as error:
        line = min(error.lineno, len(text.lines) - 1)
        raise text.error("syntax", f"this is not JSON: {error.msg}", line, error.colno) from None
    except RecursionError:
        raise text.error("limit", "the JSON is nested too deeply") from None
    if not (isinstance(top, dict) and isinstance(events := top.get("events"), list)):
        found = "a DISPLIB problem" if isinstance(top, dict) and "trains" in top else "other JSON"
        raise text.error("displib", f'found {found}, expected a solution with a list of "events"')
    return events


def _number(text: Text, position: int, event: Any, key: str) -> int:
    if not (isinstance(event, dict) and isinstance(event.get(key), str)):
        raise _error(text, position, f'expected an object with a number for "{key}"')
    try:
        return whole(event[key])
    except ValueError as error:
        raise _error(text, position, f'for "{key}", {error}') from None


def _moves(text: Text, train: Train, events: list[_Event]) -> list[_Event]:
    """The train's events but its start and its exit. Sorts `events`."""
    events.sort()
    name = quoted(train.name)
    for k, (operation, time, position) in enumerate(events):
        if operation != k:
            raise _error(text, position, f"found operation {operation} of {name}, expected {k}")
        if time <= events[k - 1].time if k else time != 0:
            wanted = f"one after {events[k - 1].time}" if k else "0"
            why = f"found time {time} for operation {k} of {name}, expected {wanted}"
            raise _error(text, position, why)
    if len(events) == train.length + 1:
        why = f"{name} arrives, but lacks its exit, operation {train.length + 1}"
        raise _error(text, events[-1].position, why)
    moves = events[1 : -1 if len(events) > train.length else None]
    if moves and moves[-1].time > MAX_STEP:
        raise _error(text, moves[-1].position, f"found a step past {MAX_STEP:,}")
    return moves


def _check_late_exits(
    text: Text, instance: Instance, events: list[list[_Event]], moves: list[list[_Event]]
) -> None:
    """A train is gone one step after it arrives. A later exit must not be in the way."""
    late = [
        (train, each[-2].time, each[-1])
        for train, each in zip(instance.trains, events, strict=True)
        if len(each) == train.length + 2 and each[-1].time > each[-2].time + 1
    ]
    arrivals: dict[int, list[int]] = {train.destination: [] for train, _, _ in late}
    for train, each in zip(instance.trains, moves, strict=True):
        for event in each if late else ():
            arrivals.get(train.origin - train.external + event.operation, []).append(event.time)
    for times in arrivals.values():
        times.sort()
    for train, arrived, leaving in late:
        times = arrivals[train.destination]
        if bisect_right(times, leaving.time - 1) > bisect_right(times, arrived):
            why = f"{quoted(train.name)} holds its destination while another train arrives there"
            raise _error(text, leaving.position, f"{why}; expected its exit at {arrived + 1}")


def _excerpt(text: Text, position: int) -> Excerpt | None:
    start = max(0, text.text.find('"events"'))
    match = next(islice(re.compile(r"\{[^{}]*\}").finditer(text.text, start), position, None), None)
    if match is None:
        return None
    line = text.text.count("\n", 0, match.start()) + 1
    return Excerpt(line, shorten(" ".join(match[0].split()), 90))


def _error(text: Text, position: int, why: str) -> MalformedError:
    shown = _excerpt(text, position)
    line, excerpts = (shown.line, (shown,)) if shown else (None, ())
    why = f"event {position}: {why}"
    return MalformedError(Problem("displib", why, text.name, line, excerpts=excerpts))
