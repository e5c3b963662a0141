"""The least cost of DISPLIB problems, against every order of events."""

from fractions import Fraction
from random import Random

import pytest

from certcheck.formats.displib.records import Event, Operation, Usage
from certcheck.kernel.displib import DisplibProblem
from certcheck.search.answers import Bounds, Budget, Feasible, Infeasible
from certcheck.search.displib import insertion
from certcheck.search.displib.optimum import minimise
from certcheck.search.displib.plans import events_of
from certcheck.search.displib.z3_search import Z3Search
from tests.displib import naive_cost, random_problem

PROBLEMS = [random_problem(Random(seed)) for seed in range(300)]
SMALL = [problem for problem in PROBLEMS if sum(map(len, problem.trains)) <= 9]


def solutions(problem, events=()):
    """Every route and order of events, with each event as early as those before it allow."""
    latest = {event.train: event for event in events}
    moves = [
        (train, k)
        for train, operations in enumerate(problem.trains)
        for k in (operations[latest[train].operation].successors if train in latest else [0])
    ]
    if not moves:
        yield events
    for train, k in moves:
        operation = problem.trains[train][k]
        times, needed = [operation.start_lb], {usage.resource for usage in operation.resources}
        for n, event in enumerate(events):
            earlier = problem.trains[event.train][event.operation]
            end = next((later.time for later in events[n + 1 :] if later.train == event.train), 0)
            times.append(event.time + earlier.min_duration * (event.train == train))
            shared = [u for u in earlier.resources if u.resource in needed and event.train != train]
            times += (end + usage.release_time for usage in shared)
        yield from solutions(problem, (*events, Event(max(times), train, k)))


def least_cost(problem):
    return min(
        {naive_cost(problem, events) for events in solutions(problem)} - {None}, default=None
    )


@pytest.mark.slow
def test_optima_are_those_of_exhaustive_search():
    expected = list(map(least_cost, SMALL))
    assert expected.count(None) > 5
    for problem, cost in zip(SMALL, expected, strict=True):
        found = minimise(problem, Budget(), Bounds(Fraction(0)))
        if cost is None:
            assert found == Infeasible(None, "z3")
        else:
            assert found.lower == found.upper == cost == naive_cost(problem, found.schedule)
            assert found.by == ("z3" if cost else "kernel")
            met = Z3Search(problem).ask(cost, Budget())  # which no heuristic has helped
            assert naive_cost(problem, events_of(met.schedule)) == cost


def test_the_heuristics_give_legal_solutions_of_falling_cost():
    improved = 0
    for problem in PROBLEMS:
        if plan := insertion.first_plan(problem, Budget(work=1_000), Random(0)):
            plans = [plan, *insertion.better_plans(problem, plan, Budget(work=2_000), Random(0))]
            costs = [naive_cost(problem, events_of(each)) for each in plans]
            assert None not in costs
            assert costs == sorted(set(costs), reverse=True)
            improved += len(costs) > 1
    assert improved > 5


@pytest.mark.parametrize(("siding", "answer"), [("a", Infeasible), ("c", Feasible)])
def test_trains_do_not_swap_places_in_no_time(siding, answer):
    def train(first, second):
        entry = Operation((1,), start_ub=0, min_duration=1, resources=(Usage(first),))
        return [entry, Operation((2,), resources=(Usage(second),)), Operation(())]

    problem = DisplibProblem([train("a", "b"), train("b", siding)], [])
    assert isinstance(Z3Search(problem).ask(None, Budget()), answer)
