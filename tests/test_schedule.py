import pickle
import re

import numpy as np
import pytest
from hypothesis import given

from certcheck import Instance, Schedule, Train
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.schedule import from_kernel, kernel_form
from tests import simulator
from tests.strategies import scheduled

LINE = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
FORM = re.escape("expected Schedule(instance, {'A': [1, 2, 3], 'B': [1, 2]})")


@given(scheduled(damaged=True))
def test_a_schedule_has_the_simulators_value_or_none(case):
    instance, runs = case
    arrivals = {
        t.name: simulator.steps_of(own) for t, own in zip(instance.trains, runs, strict=True)
    }
    schedule = Schedule(instance, arrivals)
    assert schedule.arrivals == {name: tuple(times) for name, times in arrivals.items()}
    assert schedule == from_kernel(instance, runs) == pickle.loads(pickle.dumps(schedule))
    assert kernel_form(instance, schedule) == runs == kernel_form(instance, map(list, runs))
    if simulator.first_fault(instance, runs) is None:
        for metric, value in simulator.values(instance, runs).items():
            assert schedule.value(metric) == value
    else:
        with pytest.raises(ValueError, match="illegal"):
            schedule.value()


def test_a_long_run_is_not_listed():
    far = 10**9
    line = Instance(far, [Train("long", 0, far), Train("short", 5, 6)])
    schedule = Schedule(line, {"long": range(1, far + 1), "short": np.array([1])})
    assert (schedule.value("makespan"), schedule.arrivals["short"]) == (far, (1,))
    assert "long" in schedule.arrivals


@pytest.mark.parametrize(
    "returned",
    [
        None,
        "move A 1..3",
        {"A": [2, 3, 4], "B": [1, 2]},
        {"B": 1},
        [[2, 3, 4], [1, 2]],
        [(2, 4), (1, 2)],
        [[(2, 4)]],
        [[(2.0, 4.0)], [(1, 2)]],
        Schedule(Instance(4, LINE.trains[:1]), {}),
    ],
)
def test_a_wrong_return_value_is_shown_the_right_form(returned):
    with pytest.raises(TypeError, match=FORM):
        kernel_form(LINE, returned)


@pytest.mark.parametrize(
    ("arrivals", "error", "says"),
    [
        ([[2, 3, 4], [1, 2]], TypeError, FORM),
        ({"C": [1]}, ValueError, "'C', which is no train's name"),
        ({LINE.trains[0]: [1]}, ValueError, FORM),
        ({"B": 1}, TypeError, FORM),
        ({"B": [1.0, 2.0]}, TypeError, "whole numbers"),
        ({"B": [True, 2]}, TypeError, "whole numbers"),
        ({"B": {1, 2}}, TypeError, "not a list"),
        ({"B": [0, 1]}, ValueError, "B must increase, from 1"),
        ({"B": [2, 2]}, ValueError, "B must increase"),
        ({"B": range(1, 10**30)}, ValueError, "up to 1,000,000,000,000"),
    ],
)
def test_wrong_arrivals_are_refused(arrivals, error, says):
    with pytest.raises(error, match=says):
        Schedule(LINE, arrivals)


def test_a_networks_schedule():
    stations, links = [Station("X"), Station("Y")], [Link("X", "Y", takes=3)]
    network = Network(stations, links, [RoutedTrain("slow", ["X", "Y"], ready=1, pace=2)])
    schedule = Schedule(network, {"slow": [9]})
    assert (schedule.value("max-delay"), schedule.arrivals) == (2, {"slow": (9,)})
    assert kernel_form(network, schedule) == ((9,),)
    with pytest.raises(ValueError, match="too-early: slow"):
        Schedule(network, {"slow": [6]}).value()
    with pytest.raises(TypeError, match=re.escape("{'slow': [7]}")):
        kernel_form(network, [[(9, 9)]])
