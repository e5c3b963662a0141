"""A second opinion on a DISPLIB solution, from Z3. It shares no rule code with the kernel.

Each condition of the specification becomes a formula over the solution's numbers, and Z3 is asked
for the first that is false. It also adds up the cost.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, zip_longest

import z3

from certcheck.kernel.displib import DisplibProblem, DisplibRule, Events, EventViolation
from certcheck.z3_memory import answer_of, z3_memory

_AT_ONCE = 2_000  # conditions in one query

_Condition = tuple[EventViolation, str]
"""A formula that must hold, after the violation that it is if it does not."""


def judge(problem: DisplibProblem, events: Events) -> int | EventViolation | str:
    """The cost of a legal solution, the first fault of an illegal one, or why Z3 cannot say."""
    journeys: list[list[int]] = [[] for _ in problem.trains]
    for position, event in enumerate(events):
        journeys[event.train].append(position)
    conditions = [*_of_trains(problem, events, journeys), *_of_resources(problem, events, journeys)]
    conditions.sort(key=lambda condition: condition[0].position)
    with z3_memory():
        for start in range(0, len(conditions), _AT_ONCE):
            first = "(- 1)"
            for number in reversed(range(start, min(start + _AT_ONCE, len(conditions)))):
                first = f"(ite {conditions[number][1]} {first} {number})"
            if isinstance(found := _value(first), str):
                return found
            if found >= 0:
                return conditions[found][0]
        return _value(f"(+ 0 0 {' '.join(_costs(problem, events))})")


def _value(term: str) -> int | str:
    solver = z3.SimpleSolver()
    solver.from_string(f"(declare-const x Int) (assert (= x {term}))")
    if answer_of(solver) != z3.sat:
        return f"Z3 gave up: {solver.reason_unknown()}"
    return int(solver.model().eval(z3.Int("x")).as_long())


def _of_trains(
    problem: DisplibProblem, events: Events, journeys: list[list[int]]
) -> Iterator[_Condition]:
    for position, (before, event) in enumerate(pairwise(events), 1):
        disorder = EventViolation(position, DisplibRule.ORDER, event.train, position - 1)
        yield disorder, f"(<= {before.time} {event.time})"
    for train, (operations, journey) in enumerate(zip(problem.trains, journeys, strict=True)):
        if not journey:
            yield EventViolation(len(events), DisplibRule.UNFINISHED, train), "false"
            continue
        first, last = journey[0], journey[-1]
        yield EventViolation(first, DisplibRule.ROUTE, train), f"(= {events[first].operation} 0)"
        at_exit = f"(= {events[last].operation} (- {len(operations)} 1))"
        yield EventViolation(last, DisplibRule.UNFINISHED, train), at_exit
        for start, end in zip_longest(journey, journey[1:]):
            time, operation = events[start].time, operations[events[start].operation]
            window = f"(<= {operation.start_lb} {time} {operation.start_ub})"
            yield EventViolation(start, DisplibRule.WINDOW, train), window
            if end is not None:
                choices = " ".join(f"(= {events[end].operation} {k})" for k in operation.successors)
                yield EventViolation(end, DisplibRule.ROUTE, train, start), f"(or false {choices})"
                lasts = f"(>= (- {events[end].time} {time}) {operation.min_duration})"
                yield EventViolation(end, DisplibRule.DURATION, train, start), lasts


def _of_resources(
    problem: DisplibProblem, events: Events, journeys: list[list[int]]
) -> Iterator[_Condition]:
    """Each use must be over when the next train comes. For the trains after that, it follows."""
    end_of = dict(pair for journey in journeys for pair in pairwise(journey))
    uses: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by the latest train
    for position, event in enumerate(events):
        for usage in problem.trains[event.train][event.operation].resources:
            earlier = uses[usage.resource]
            while earlier and events[earlier[-1][0]].train != event.train:
                start, release_time = earlier.pop()
                is_over = "false"
                if (end := end_of.get(start)) is not None:
                    released = f"(>= (- {event.time} {events[end].time}) {release_time})"
                    is_over = f"(and (< {end} {position}) {released})"
                rule = DisplibRule.COLLISION
                yield EventViolation(position, rule, event.train, start, usage.resource), is_over
            earlier.append((position, usage.release_time))


def _costs(problem: DisplibProblem, events: Events) -> Iterator[str]:
    times = {(event.train, event.operation): event.time for event in events}
    for delay in problem.objective:
        if (time := times.get((delay.train, delay.operation))) is not None:
            late = f"(- {time} {delay.threshold})"
            yield f"(* {delay.coeff} (ite (> {late} 0) {late} 0))"
            yield f"(* {delay.increment} (ite (< {late} 0) 0 1))"
