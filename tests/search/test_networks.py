"""The optima of networks, against exhaustive search and the in-comb's own."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings

from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.kernel.network_evidence import flaw, lower_bounds
from certcheck.kernel.network_rules import deadlines
from certcheck.network_families import NETWORKS
from certcheck.outcomes import FaultError
from certcheck.search.answers import AnySchedule, Bounds, Budget, Feasible, Infeasible
from certcheck.search.network import optimum, splits, subsets, z3_search
from certcheck.search.network.insertion import insert
from certcheck.workers.interrupts import Interrupted
from tests import network_simulator as oracle
from tests import simulator
from tests.networks import DEADLOCK, PASSING, any_graph, best, small
from tests.strategies import instances

STRETCH = Metric.MAX_STRETCH
BUSY = NETWORKS["single-track"](15, 20, Random(1))
LINE = NETWORKS["line"](15, 20, Random(1))


def assert_optimal(network, metric, found, expected):
    if expected is None:
        assert isinstance(found, Infeasible)
    else:
        assert (found.lower, found.upper) == (expected, expected)
        assert oracle.first_fault(network, found.schedule) is None
        assert oracle.values(network, found.schedule)[metric] == expected


@pytest.mark.slow
@pytest.mark.parametrize("metric", Metric)
def test_optima_are_those_of_exhaustive_search_and_have_evidence(metric):
    for network in map(small, range(40)):
        found, expected = best(network, metric), oracle.optimum(network, metric)
        assert_optimal(network, metric, found, expected)
        lower, flaws = lower_bounds(network, [found.evidence] if found.evidence else [])
        assert (lower and lower[metric], flaws, found.by) == (expected, {}, "kernel")


@pytest.mark.parametrize("metric", Metric)
def test_z3_alone_finds_the_same(metric):
    for network in map(small, range(12)):
        found = best(network, metric, solver="z3")
        assert_optimal(network, metric, found, oracle.optimum(network, metric))
        assert found.evidence is None


@settings(max_examples=40)
@given(instances(stations=6, most=7))
def test_an_in_comb_has_the_same_optima_as_a_network(instance):
    for metric in Metric:
        assert best(instance.network(), metric).upper == simulator.optimum(instance, metric)


@pytest.mark.slow
@pytest.mark.parametrize("family", NETWORKS)
def test_both_exact_methods_agree_where_exhaustive_search_cannot_go(family):
    network = NETWORKS[family](12, 16, Random(1))
    for metric in Metric:
        ours, z3s = best(network, metric), best(network, metric, solver="z3")
        assert ours.lower == ours.upper == z3s.lower == z3s.upper


def test_a_network_too_large_for_one_split_is_bounded_by_neighbours(monkeypatch):
    expected = best(LINE, STRETCH).upper
    monkeypatch.setattr(optimum, "_MOST_MOVES", 0)
    monkeypatch.setattr(optimum, "_NEIGHBOURS", 6)
    found = best(LINE, STRETCH, work=1_000_000)
    assert 1 < found.proved == found.lower <= expected <= found.upper
    assert len(subsets.trains_of(found.evidence.steps)) <= 6


def test_z3_takes_over_from_a_split_that_is_too_long(monkeypatch):
    expected = best(BUSY, Metric.MAX_DELAY).upper
    monkeypatch.setattr(splits, "MAX_ASSUMED", 0)
    monkeypatch.setattr(optimum, "_MOST_SPLIT_WORK", 100_000)
    found = best(BUSY, Metric.MAX_DELAY)
    assert (found.lower, found.upper, found.by, found.evidence) == (expected, expected, "z3", None)


def test_evidence_replaces_z3s_word():
    on_trust = best(BUSY, STRETCH, solver="z3")
    shown = optimum.minimise(BUSY, STRETCH, Budget(solver="z3"), on_trust, evidence=True)
    assert (on_trust.by, shown.by, shown.proved) == ("z3", "kernel", on_trust.upper)


@pytest.mark.slow
def test_a_deadlock_is_shown_on_trains_of_which_none_can_be_spared():
    networks = [any_graph(Random(seed), trains=9) for seed in range(60)]
    stuck = [(n, found) for n in networks if isinstance(found := best(n, STRETCH), Infeasible)]
    assert len(stuck) > 10
    for network, found in stuck:
        assert flaw(network, found.evidence) is None
        names = subsets.trains_of(found.evidence.steps)
        for spared in names:
            others = [train for train in network.trains if train.name in names - {spared}]
            assert best(Network(network.stations, network.links, others), STRETCH).is_closed


@pytest.mark.parametrize("family", NETWORKS)
def test_insertion_mends_a_schedule_that_is_late(family):
    network = NETWORKS[family](15, 40, Random(0))
    first = insert(network, None, Budget(work=10**6))
    target = Target(STRETCH, oracle.values(network, first)[STRETCH], strict=True)
    mended = insert(network, deadlines(network, target), Budget(work=10**6), first)
    assert oracle.first_fault(network, first) is oracle.first_fault(network, mended) is None
    assert oracle.values(network, mended)[STRETCH] < target.value


@pytest.mark.parametrize("solver", ["auto", "z3"])
def test_long_times_and_large_capacities_cost_nothing(solver):
    long = 10**12
    trains = [RoutedTrain(name, ("A", "B")) for name in "xyz"]
    network = Network([Station("A", long), Station("B")], [Link("A", "B", long)], trains)
    assert best(network, Metric.MAX_DELAY, solver=solver, work=5_000_000).lower == 2 * long


def test_an_aim_ends_the_search_as_soon_as_it_is_settled():
    start, optimal = Bounds(Fraction(1)), best(BUSY, STRETCH).upper
    below = optimum.minimise(BUSY, STRETCH, Budget(), start, Target(STRETCH, optimal, strict=True))
    some = optimum.minimise(BUSY, STRETCH, Budget(), start, AnySchedule(STRETCH))
    assert (below.lower, below.upper, some.lower) == (optimal, None, 1)
    assert some.upper > optimal


def test_a_budget_of_work_gives_the_same_bounds_each_time():
    first, second = (best(BUSY, STRETCH, work=8_000) for _ in range(2))
    assert (first == second, first.is_closed, first.reason) == (True, False, "the effort is spent")


def test_an_interrupt_keeps_the_bounds(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(splits.SplitSearch, "ask", interrupt)
    with pytest.raises(Interrupted) as stop:
        best(LINE, STRETCH)
    assert oracle.first_fault(LINE, stop.value.result.schedule) is None


@pytest.mark.parametrize(
    "lie", [Feasible(((1,), (1,))), Infeasible(best(DEADLOCK, STRETCH).evidence.steps[:1])]
)
def test_a_wrong_answer_of_the_search_is_a_fault(lie, monkeypatch):
    monkeypatch.setattr(splits.SplitSearch, "ask", lambda *_: lie)
    with pytest.raises(FaultError):
        best(DEADLOCK, STRETCH)


def test_z3_stops_when_its_budget_is_spent():
    assert z3_search.ask(DEADLOCK, None, Budget(work=0)).reason == "the effort is spent"


def test_any_deadlines_are_decided_on_the_kernels_word():
    answers = [optimum.decide(PASSING, due, Budget()) for due in ([4, 99], [5, 6], [5, 5])]
    assert [type(answer) for answer in answers] == [Infeasible, Feasible, Infeasible]
    stuck = optimum.decide(DEADLOCK, [9, 9], Budget())
    assert (stuck.by, bool(stuck.evidence)) == ("kernel", True)
