"""The search for weights, against legal schedules and a simulator that tries every schedule."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck import Instance, Train, generate, paper_reduction
from certcheck.kernel.evidence import Evidence, flaw
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.search.incomb import weights as weights_module
from certcheck.search.incomb.weights import find_weights
from tests import simulator
from tests.strategies import instances, scheduled


def weights_for(instance, target):
    return find_weights(instance.trains, deadlines(target, instance.trains))


@settings(max_examples=60)
@given(scheduled())
def test_no_weights_are_found_for_the_times_of_a_legal_schedule(case):
    instance, schedule = case
    assert find_weights(instance.trains, [runs[-1][1] for runs in schedule]) is None


def test_weights_are_found_below_exact_optima_and_never_at_them():
    refuted = []

    @settings(max_examples=60)
    @given(instances(stations=4, most=6, through=True), st.sampled_from(Metric))
    def compare(instance, metric):
        best = Fraction(simulator.optimum(instance, metric))
        assert weights_for(instance, Target(metric, best)) is None
        below = Target(metric, best, strict=True)
        if weights := weights_for(instance, below):
            assert flaw(instance, Evidence(below, weights)) is None
            refuted.append(instance)

    compare()
    assert len(refuted) >= 10


def test_the_weights_depend_on_neither_names_nor_order():
    instance, value = paper_reduction((4, 4, 4, 4, 4, 6))
    target = Target(Metric.MAX_STRETCH, value)
    shuffled = Random(1).sample(instance.trains, len(instance.trains))
    alias = {train.name: f"t{n}" for n, train in enumerate(shuffled)}
    disguised = Instance(instance.last_station, [t._replace(name=alias[t.name]) for t in shuffled])
    plain = [(w, tuple(map(alias.get, names))) for w, names in weights_for(instance, target).groups]
    assert list(weights_for(disguised, target).groups) == plain


@pytest.mark.parametrize("numbers", [(3, 3, 4), (4, 4, 4, 4, 5, 5)])
def test_a_multiset_with_a_partition_has_no_weights(numbers):
    instance, value = paper_reduction(numbers)
    assert weights_for(instance, Target(Metric.MAX_STRETCH, value)) is None


def test_a_huge_deadline_costs_only_its_digits():
    trains = [Train("i", 1, 3), Train("a", 1, 3, True), Train("b", 2, 3, True)]
    assert find_weights(trains, [10**90] * 3) is None
    assert find_weights(trains, [10**90, 3, 2]) is not None


@pytest.mark.slow
def test_guesses_that_are_slow_for_z3_end_the_search_before_all_are_made(monkeypatch):
    work = {}

    def noted(solver):
        answer = solver.check()
        work[solver] = solver.statistics().get_key_value("rlimit count")
        return answer

    monkeypatch.setattr(weights_module, "answer_of", noted)
    trains = generate("crowded", 60, 1).trains
    due = deadlines(Target(Metric.MAX_STRETCH, Fraction(9)), trains)
    assert find_weights(trains, due, guesses=200) is None
    assert 5_000_000 <= sum(work.values()) <= 8_000_000
