from collections import Counter
from random import Random

from certcheck import Link, Network, RoutedTrain, Station
from certcheck.kernel.network_rules import NetworkRule, examine
from certcheck.models import z3_queries
from certcheck.models.network import z3_judge
from tests import network_simulator
from tests.networks import PASSING, small, some_timings


def test_z3_agrees_with_the_simulator_and_the_kernel(monkeypatch):
    monkeypatch.setattr(z3_queries, "GROUP", 12)
    seen = Counter()
    for seed in range(120):
        network = small(seed)
        timings = some_timings(network, Random(seed))
        opinion = z3_judge.judge(network, timings)
        broken = None if isinstance(opinion, dict) else opinion
        assert (broken and broken.time) == network_simulator.first_fault(network, timings)
        seen[broken and broken.rule] += 1
        found = examine(network, timings)
        if broken is None:
            assert opinion == found
        elif broken.rule == "collision":
            assert broken[:3] in [violation[:3] for violation in found]
            assert len(broken.trains) == network.capacities[broken.place] + 1
        else:
            assert broken in found
    assert set(seen) == {None, *NetworkRule}


def test_the_earliest_fault_may_be_before_time_zero():
    assert z3_judge.judge(PASSING, ((1, 5), (0, 6))).time == -2


def test_one_train_too_many_is_found_in_a_large_station():
    trains = [RoutedTrain(f"t{i}", ["A", "B"], i) for i in range(101)]
    timings = tuple((101 + i,) for i in range(101))
    for holds, broken in ((101, None), (100, (100, 0, "collision", tuple(range(101))))):
        network = Network([Station("A", holds), Station("B")], [Link("A", "B")], trains)
        assert z3_judge.judge(network, timings) == (broken or examine(network, timings))


def test_too_long_a_schedule_gets_no_opinion(monkeypatch):
    monkeypatch.setattr(z3_judge, "MAX_MOVES", 3)
    assert z3_judge.judge(PASSING, ((3, 5), (3, 6))).startswith("4 moves are too many")
