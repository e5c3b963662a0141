from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from certcheck import Link, Network, RoutedTrain, Station
from certcheck.kernel import verdict
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import IllFormedError
from certcheck.kernel.network_rules import (
    NetworkRule,
    beyond,
    deadlines,
    examine,
    unhindered,
    violations,
)
from tests import network_simulator, simulator
from tests.networks import PASSING, small, some_timings
from tests.strategies import scheduled


def test_the_kernel_agrees_with_the_simulator():
    seen = Counter()
    for seed in range(1000):
        network = small(seed)
        timings = some_timings(network, Random(seed))
        found, fault = examine(network, timings), network_simulator.first_fault(network, timings)
        seen["legal" if fault is None else found[0].rule] += 1
        if fault is None:
            assert found == network_simulator.values(network, timings)
            continue
        assert (found[0].time, found) == (fault, sorted(found))
        for time, place, rule, trains in found:
            if rule is NetworkRule.COLLISION:
                where = network.places[place]
                spot = (where.name if isinstance(where, Station) else where, time)
                assert len(set(trains)) == network.capacities[place] + 1
                for i in trains:
                    held, _ = network_simulator.follow(network, network.trains[i], timings[i])
                    assert spot in held
    assert min(seen[kind] for kind in ("legal", *NetworkRule)) >= 10


@given(scheduled(damaged=True))
def test_an_in_comb_gets_the_same_verdict_as_a_network(case):
    instance, runs = case
    timings = tuple(tuple(simulator.steps_of(own)) for own in runs)
    ours, theirs = examine(instance.network(), timings), verdict.examine(instance, runs)
    assert ours == theirs if isinstance(theirs, dict) else isinstance(ours, list)


@pytest.mark.parametrize(
    ("up", "down", "expected"),
    [
        ((3, 5), (3, 6), []),
        ((4, 6), (3, 6), [(3, 3, "collision", (0, 1))]),
        ((3, 5), (5, 8), [(3, 4, "collision", (0, 1))]),
        ((3, 5), (8, 11), [(5, 2, "collision", (0, 1))]),
        ((3, 4), (3, 6), [(2, 1, "too-early", (0,))]),
        ((3, 5), (2, 6), [(0, 2, "too-early", (1,))]),
        ((3,), (3, 6), [(3, 1, "unfinished", (0,))]),
        ((3, 5), (), [(1, 2, "unfinished", (1,))]),
        ((3, 5, 9, 11), (3, 6), [(9, 2, "overshoot", (0,))]),
    ],
)
def test_a_violation_names_time_place_rule_and_trains(up, down, expected):
    assert violations(PASSING, (up, down)) == expected


def test_a_crowd_is_reported_once_for_each_full_set_of_trains():
    trains = [RoutedTrain(f"t{i}", ["A", "B"]) for i in range(7)]
    network = Network([Station("A", 2), Station("B", 7)], [Link("A", "B", tracks=7)], trains)
    assert [v.trains for v in violations(network, ((1,),) * 7)] == [(0, 1, 2), (3, 4, 5)]


def test_arrivals_must_be_whole_numbers_for_each_train():
    with pytest.raises(IllFormedError, match=r"^the arrivals of down must be whole numbers$") as e:
        violations(PASSING, ((3, 5), (3, 6.0)))
    assert e.value.trains == (1,)
    with pytest.raises(IllFormedError, match=r"^a schedule needs one list of arrivals for each tr"):
        violations(PASSING, ((3, 5),))


def test_the_size_of_the_numbers_costs_nothing():
    big = 10**12
    trains = [RoutedTrain("x", ["A", "B"], big, 1000), RoutedTrain("y", ["A", "B"])]
    network = Network([Station("A", big), Station("B", big)], [Link("A", "B", big)], trains)
    late = 1001 * big
    assert examine(network, ((late,), (late + big,)))[Metric.MAX_DELAY] == late
    assert examine(network, ((late,), (late + big - 1,))) == [(late - 1, 2, "collision", (0, 1))]


def test_with_no_train_nothing_is_late():
    assert examine(Network([], [], []), ()) == {"max-stretch": 1, "makespan": 0, "max-delay": 0}


@pytest.mark.parametrize(
    ("metric", "value", "strict", "due", "next_value", "least"),
    [
        (Metric.MAX_STRETCH, Fraction(3, 2), False, [7, 8], Fraction(8, 5), 1),
        (Metric.MAX_STRETCH, Fraction(2), True, [9, 10], 2, 1),
        (Metric.MAKESPAN, Fraction(9), False, [9, 9], 10, 6),
        (Metric.MAX_DELAY, Fraction(2), True, [6, 7], 2, 0),
    ],
)
def test_only_the_makespan_counts_from_time_zero(metric, value, strict, due, next_value, least):
    target = Target(metric, value, strict)
    assert deadlines(PASSING, target) == due
    assert beyond(PASSING, target) == next_value
    assert unhindered(PASSING)[metric] == least
