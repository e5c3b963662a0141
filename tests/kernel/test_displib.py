"""DISPLIB's kernel against a naive reading of the specification, and against the in-comb's."""

from collections import Counter
from random import Random

import msgspec
import pytest
from hypothesis import given

from certcheck.formats.displib.export import ExportObjective
from certcheck.formats.displib.incomb_export import write_problem, write_solution
from certcheck.formats.displib.records import (
    Delay,
    Event,
    Operation,
    ProblemFile,
    SolutionFile,
    Usage,
)
from certcheck.kernel import rules
from certcheck.kernel.displib import DisplibProblem, StructureError, cost, violations
from certcheck.kernel.metrics import Metric, measure
from tests.displib import naive_cost, random_events, random_problem
from tests.strategies import scheduled

EXIT = Operation(())


def through(resource, release_time=0, **fields):
    return [Operation((1,), resources=(Usage(resource, release_time),), **fields), EXIT]


def found(trains, *events):
    return list(violations(DisplibProblem(trains, ()), [Event(*event) for event in events]))


def test_verdicts_and_costs_are_those_of_the_naive_oracle():
    random, seen = Random(1), Counter()
    for _ in range(4_000):
        problem = random_problem(random)
        events = random_events(problem, random)
        broken = list(violations(problem, events))
        assert (None if broken else cost(problem, events)) == naive_cost(problem, events)
        seen.update({violation.rule for violation in broken} or ["legal"])
    assert (len(seen), min(seen.values()) > 50) == (7, True)


@given(scheduled(damaged=True))
def test_an_exported_in_comb_gets_the_in_combs_verdict(case):
    instance, schedule = case
    records = msgspec.json.decode(
        write_problem(instance, ExportObjective.MAX_DELAY), type=ProblemFile
    )
    problem = DisplibProblem(records.trains, records.objective)
    solution = write_solution(instance, schedule, ExportObjective.MAX_DELAY)
    events = msgspec.json.decode(solution, type=SolutionFile).events
    try:
        legal = not list(violations(problem, events))
    except StructureError:  # a train goes on past its last operation
        legal = False
    assert legal == (not rules.violations(instance, schedule))
    if legal:
        assert cost(problem, events) == measure(instance, schedule)[Metric.MAX_DELAY]


@pytest.mark.parametrize(
    ("trains", "events", "expected"),
    [
        ([through("a")], [(3, 0, 0), (2, 0, 1)], [(1, "order", 0, 0), (1, "duration", 0, 0)]),
        ([through("a")], [(0, 0, 1)], [(0, "route", 0, None)]),
        ([through("a")], [(0, 0, 0), (0, 0, 0), (0, 0, 1)], [(1, "route", 0, 0)]),
        ([through("a", start_lb=1)], [(0, 0, 0), (0, 0, 1)], [(0, "window", 0, None)]),
        (
            [[EXIT], through("a")],
            [(0, 1, 0)],
            [(0, "unfinished", 1, None), (1, "unfinished", 0, None)],
        ),
    ],
)
def test_each_fault_names_its_events(trains, events, expected):
    assert found(trains, *events) == [(*violation, None) for violation in expected]


def test_the_order_of_simultaneous_events_counts():
    trains = [through("a"), through("a")]
    assert found(trains, (0, 0, 0), (5, 0, 1), (5, 1, 0), (6, 1, 1)) == []
    assert found(trains, (0, 0, 0), (5, 1, 0), (5, 0, 1), (6, 1, 1)) == [
        (1, "collision", 1, 0, "a")
    ]


def test_a_release_time_outlasts_a_later_use_by_the_same_train():
    first = [
        Operation((1,), resources=(Usage("a", 9),)),
        Operation((2,), resources=(Usage("a"),)),
        EXIT,
    ]
    before = (0, 0, 0), (1, 0, 1), (2, 0, 2)
    assert found([first, through("a")], *before, (9, 1, 0), (9, 1, 1)) == [
        (3, "collision", 1, 0, "a")
    ]
    assert found([first, through("a")], *before, (10, 1, 0), (10, 1, 1)) == []


def test_an_exit_keeps_its_resources_and_every_train_that_meets_it_is_reported():
    trains = [[Operation((), resources=(Usage("a"),))], through("a"), through("a")]
    broken = found(trains, (0, 0, 0), (7, 1, 0), (7, 1, 1), (9, 2, 0), (9, 2, 1))
    assert broken == [(1, "collision", 1, 0, "a"), (3, "collision", 2, 0, "a")]


def test_components_on_one_operation_add_up():
    objective = [Delay("op_delay", 0, 0, 2, 10, 0), Delay("op_delay", 0, 0, 1, 0, 3)]
    assert cost(DisplibProblem([[EXIT]], objective), [Event(2, 0, 0)]) == 13


@pytest.mark.parametrize(
    ("trains", "delay", "path", "why"),
    [
        ([[EXIT], []], None, ("trains", 1), "the train has no operations"),
        (
            [[Operation((2,)), Operation((2,)), EXIT]],
            None,
            ("trains", 0, 1),
            "no operation leads here, so the train has a second entry",
        ),
        (
            [[Operation((1, 2)), EXIT, EXIT]],
            None,
            ("trains", 0, 1),
            "there is no successor, so the train has a second exit beside operation 2",
        ),
        (
            [[Operation((0,)), EXIT]],
            None,
            ("trains", 0, 0),
            "found the successor 0, expected a later one; the last is 1",
        ),
        (
            [[Operation((2,)), EXIT]],
            None,
            ("trains", 0, 0),
            "found the successor 2, expected a later one; the last is 1",
        ),
        ([[EXIT]], (1, 0), ("objective", 0), "found train 1, but the last is 0"),
        ([[EXIT]], (-1, 0), ("objective", 0), "found train -1, but the last is 0"),
        ([[EXIT]], (0, 1), ("objective", 0), "found operation 1, but the last of train 0 is 0"),
        ([[EXIT]], (0, -1), ("objective", 0), "found operation -1, but the last of train 0 is 0"),
    ],
)
def test_a_problem_outside_the_model_is_refused(trains, delay, path, why):
    with pytest.raises(StructureError) as caught:
        DisplibProblem(trains, [Delay("op_delay", *delay)] if delay else [])
    assert (caught.value.path, str(caught.value)) == (path, why)


def test_an_event_outside_the_problem_is_refused():
    with pytest.raises(StructureError) as caught:
        found([[EXIT]], (0, 0, 0), (0, 0, 1))
    assert caught.value.path == ("events", 1)


def test_a_collision_names_the_earlier_event_and_comes_after_that_trains_own_faults():
    broken = found(
        [through("a", start_lb=5), through("a")], (0, 1, 0), (1, 0, 0), (2, 0, 1), (2, 1, 1)
    )
    assert broken == [(1, "window", 0, None, None), (1, "collision", 0, 0, "a")]
