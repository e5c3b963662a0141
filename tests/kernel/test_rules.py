import pytest
from hypothesis import given, settings

from certcheck.kernel.model import IllFormedError, Instance, Train
from certcheck.kernel.rules import violations
from certcheck.kernel.verdict import examine
from tests import simulator
from tests.strategies import scheduled
from tests.support import TWO


@settings(max_examples=600)
@given(scheduled(damaged=True))
def test_the_kernel_agrees_with_the_simulator(case):
    instance, schedule = case
    found, fault = examine(instance, schedule), simulator.first_fault(instance, schedule)
    if fault is None:
        assert found == simulator.values(instance, schedule)
        return
    assert found[0].time == fault
    assert found == sorted(found)
    for time, station, rule, trains in found:
        if rule == "collision":
            places = [
                simulator.station(instance.trains[i], simulator.steps_of(schedule[i]), time)
                for i in trains
            ]
            assert (places, trains[0] < trains[1]) == ([station, station], True)


@given(scheduled(damaged=True))
def test_splitting_runs_changes_nothing(case):
    instance, schedule = case
    single = tuple(simulator.runs_of(simulator.steps_of(runs)) for runs in schedule)
    first = [[v.time for v in violations(instance, s)[:1]] for s in (schedule, single)]
    assert first[0] == first[1]


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (((2, 4),), ((1, 2),), []),
        (((1, 3),), ((1, 2),), [(1, 2, "collision", (0, 1))]),
        (((2, 4),), ((1, 1), (6, 6)), [(2, 2, "collision", (0, 1))]),
        (((2, 3),), ((1, 2),), [(3, 3, "unfinished", (0,))]),
        ((), ((1, 2),), [(0, 1, "unfinished", (0,))]),
        (((1, 3),), (), [(0, 2, "unfinished", (1,))]),
        (((1, 3),), ((2, 6),), [(4, 3, "overshoot", (1,))]),
        (((3, 5),), ((1, 2), (9, 9), (11, 11)), [(9, 3, "overshoot", (1,))]),
        (
            ((1, 2), (9, 9)),
            ((2, 2), (4, 5)),
            [(4, 3, "collision", (0, 1)), (5, 3, "overshoot", (1,))],
        ),
    ],
)
def test_a_violation_names_time_station_rule_and_trains(a, b, expected):
    assert violations(TWO, (a, b)) == expected


def test_each_of_several_collisions_is_found():
    trains = [Train(f"t{s}{e}", s + e, s + 1, bool(e)) for s in (0, 5, 10) for e in (0, 1)]
    found = violations(Instance(11, trains), (((1, 1),),) * 6)
    assert [violation.station for violation in found] == [1, 6, 11]


@pytest.mark.parametrize(
    "runs", [((0, 1),), ((2, 1),), ((1, 1), (1, 1)), ((1.0, 2),), ((1, 2.0),), ((1.0, 2.0),)]
)
def test_steps_must_be_increasing_integers(runs):
    with pytest.raises(IllFormedError, match=r"^the steps of B must increase, from 1$") as caught:
        violations(TWO, (((2, 4),), runs))
    assert caught.value.trains == (1,)


def test_a_schedule_must_cover_the_trains():
    with pytest.raises(IllFormedError, match=r"^a schedule needs one list of runs for each train$"):
        violations(TWO, (((2, 4),),))


def test_the_size_of_the_numbers_costs_nothing():
    far, late = 10**9, 10**12
    instance = Instance(far, (Train("A", 0, far), Train("B", far - 1, far)))
    schedule = (((late - far + 1, late),), ((late, late),))
    assert violations(instance, schedule)[0] == (late - 1, far - 1, "collision", (0, 1))
