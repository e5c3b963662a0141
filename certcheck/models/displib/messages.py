"""A DISPLIB solution's broken rules in the user's terms: which trains, where, when and why."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from certcheck.formats.displib.syntax import event_excerpts
from certcheck.formats.document import Document
from certcheck.kernel.displib import (
    DisplibProblem,
    DisplibRule,
    Events,
    EventViolation,
    OperationLike,
    endings,
)
from certcheck.messages import shorten
from certcheck.outcomes import Problem


class _Wording(NamedTuple):
    message: str
    hint: str | None = None


class Explainer:
    """Words the violations of one solution."""

    def __init__(self, document: Document) -> None:
        self._file, self._excerpt = document.text.name, event_excerpts(document.text)
        self._problem: DisplibProblem = document.certificate.instance
        self._events: Events = document.certificate.schedule or ()

    def problem(self, violation: EventViolation) -> Problem:
        """The violation, with the lines of its events."""
        position, rule, train, earlier, resource = violation
        if position == len(self._events):
            why = f"train {train} has no events; expected a path from its operation 0 to its exit"
            return Problem(rule, why, self._file, trains=(str(train),))
        positions = [position] if earlier is None else [earlier, position]
        excerpts = [
            excerpt._replace(remark=self._remark(each, resource))
            for each in positions
            if (excerpt := self._excerpt(each))
        ]
        message, hint = self._wording(violation)
        return Problem(
            rule,
            message,
            self._file,
            excerpts[-1].line if excerpts else None,
            trains=tuple(dict.fromkeys(str(self._events[each].train) for each in positions)),
            time=self._events[position].time,
            excerpts=tuple(excerpts),
            hint=hint,
            place=resource,
        )

    @cached_property
    def _ends(self) -> list[int | None]:
        return endings(self._events)

    def _operation(self, position: int) -> OperationLike:
        event = self._events[position]
        return self._problem.trains[event.train][event.operation]

    def _remark(self, position: int, resource: str | None) -> str:
        if resource is None:
            return f"event {position}"
        event, free = self._events[position], self._free(position, resource)
        span = "on, for ever" if free is None else f"to {free}"
        return f"event {position}: train {event.train} holds it from {event.time} {span}"

    def _release_time(self, position: int, resource: str) -> int:
        usages = self._operation(position).resources
        return max(usage.release_time for usage in usages if usage.resource == resource)

    def _free(self, position: int, resource: str) -> int | None:
        """When the operation that starts there gives up the resource, if it ever does."""
        if (end := self._ends[position]) is None:
            return None
        return self._events[end].time + self._release_time(position, resource)

    def _wording(self, violation: EventViolation) -> _Wording:
        position, rule, train, earlier, resource = violation
        event, operation = self._events[position], self._operation(position)
        starts = f"train {train} starts operation {event.operation} at time {event.time}"
        if rule is DisplibRule.WINDOW and event.time < operation.start_lb:
            return _Wording(f"{starts}, before its earliest start, {operation.start_lb}")
        if rule is DisplibRule.WINDOW:
            return _Wording(f"{starts}, after its latest start, {operation.start_ub}")
        if rule is DisplibRule.UNFINISHED:
            last = len(self._problem.trains[train]) - 1
            return _Wording(f"{starts} and goes no further; its exit is operation {last}")
        if earlier is None:
            return _Wording(f"{starts} as its first, but its entry is operation 0")
        if resource is not None:
            return self._collision(earlier, position, resource)
        before, previous = self._events[earlier], self._operation(earlier)
        if rule is DisplibRule.ORDER:
            why = f"{starts}, but the event before it has the later time {before.time}"
            return _Wording(why, "the events must be listed in the order of their times")
        if rule is DisplibRule.DURATION:
            needs = f"needs at least {previous.min_duration} from its start at {before.time}"
            return _Wording(f"{starts}, but its operation {before.operation} {needs}")
        allowed = shorten(" or ".join(map(str, previous.successors)))
        leads = f"leads only to {allowed}" if allowed else "is its exit"
        return _Wording(f"{starts}, but its operation {before.operation} {leads}")

    def _collision(self, earlier: int, position: int, resource: str) -> _Wording:
        first, second = self._events[earlier], self._events[position]
        frees = [self._free(each, resource) for each in (earlier, position)]
        until = min((free for free in frees if free is not None), default=None)
        start = max(first.time, second.time)
        span = f"at time {start}"
        if until is None or until > start:
            span = f"from time {start} " + ("on" if until is None else f"to {until}")
        both = f"trains {first.train} and {second.train} both hold '{shorten(resource)}' {span}"
        return _Wording(both, self._collision_hint(earlier, position, resource))

    def _collision_hint(self, earlier: int, position: int, resource: str) -> str | None:
        holder, time, end = (
            self._events[earlier].train,
            self._events[position].time,
            self._ends[earlier],
        )
        if end is None:
            return f"train {holder} has no later event, and so keeps the resource for ever"
        left, release_time = self._events[end].time, self._release_time(earlier, resource)
        if left > time:
            return None
        if left + release_time > time:
            return f"train {holder} leaves at {left}, but the release time is {release_time}"
        if self._must_precede(position, end):
            return "each of these trains waits for another to move first, so no order allows this"
        leaves = f"event {end}, in which train {holder} leaves"
        return f"only the order of the events at time {time} is wrong: list {leaves}, first"

    def _must_precede(self, first: int, last: int) -> bool:
        """Whether every legal order of the events at their one time has these two so."""
        time, takers, released = self._events[first].time, defaultdict(list), {}
        for position, (event, end) in enumerate(zip(self._events, self._ends, strict=True)):
            if event.time == time:
                for usage in self._operation(position).resources:
                    takers[usage.resource].append(position)
            elif event.time < time and end is not None and self._events[end].time == time:
                released[end] = self._operation(position).resources
        reached, waiting = set(), [first]
        while waiting:
            if (position := waiting.pop()) not in reached and self._events[position].time == time:
                reached.add(position)
                for usage in released.get(position, ()):
                    waiting += takers.pop(usage.resource, ())
                if (end := self._ends[position]) is not None:
                    waiting.append(end)
        return last in reached
