"""The scheduling side, which sees an instance and a target and nothing else."""

import re
import time
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck import paper_reduction
from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.reductions.account import Account
from certcheck.reductions.sides import scheduling_side
from certcheck.search.incomb.chains.running import Priority, TimedChain, run_chains
from certcheck.search.incomb.weights import find_weights
from tests import simulator
from tests.reductions.breakages import breakages, candidates
from tests.strategies import instances

ONE, YES, NO = (3, 3, 4), (4, 4, 4, 4, 5, 5), (4, 4, 4, 4, 4, 6)


def side_of(instance, target, likely=False):
    return scheduling_side(instance, target, time.monotonic() + 250, likely)


@settings(max_examples=40)
@given(instances(stations=5, most=6), st.sampled_from(Metric), st.booleans())
def test_the_answer_turns_at_the_exact_optimum(instance, metric, likely):
    best = Fraction(simulator.optimum(instance, metric))
    met = side_of(instance, Target(metric, best), likely)
    assert simulator.first_fault(instance, met.answer.schedule) is None
    assert simulator.values(instance, met.answer.schedule)[metric] == best
    missed = side_of(instance, Target(metric, best - Fraction(1, 100)), likely)
    assert (met.exists, missed.exists, missed.by) == (True, False, "kernel")


@given(instances(), st.randoms(use_true_random=True), st.sampled_from(Priority))
def test_chains_run_legally_and_each_train_after_the_one_before(instance, random, priority):
    trains = instance.trains
    chains = [TimedChain(random.randint(1, 4), []) for _ in range(3)]
    for i in random.sample(range(len(trains)), len(trains)):
        if trains[i].external:
            random.choice(chains).trains.append(i)
    due = [train.length + random.randint(0, 6) for train in trains]
    plan = run_chains(trains, due, chains, priority).plan()
    assert simulator.first_fault(instance, expand(instance, plan.entries)) is None
    assert [steps[-1] for steps in simulator.eager(instance, plan.entries)] == plan.finishes
    for step, chain in chains:
        earliest = [step, *(plan.finishes[i] + 1 for i in chain)]
        assert all(plan.entries[i] >= time for i, time in zip(chain, earliest, strict=False))


def stated_sums(lines):
    """What the holes collect by the account's own lines, and the two totals that it gives."""
    text = "\n".join(lines).replace(",", "")
    collected = 0
    for worth, terms, rest in re.findall(r"(?m)^  (\d+)(?: = ([\d +]+))? for each (.*)", text):
        assert sum(map(int, (terms or worth).split("+"))) == int(worth)
        if steps := re.search(r"step (\d+)\.\.(\d+)", rest):
            collected += int(worth) * (int(steps[2]) - int(steps[1]) + 1)
        else:
            collected += int(worth) * int(re.search(r"(\d+) in all", rest)[1])
    weigh, most = (int(re.search(rf"{word} (\d+)", text)[1]) for word in ("weigh", "collect"))
    return collected, most, weigh


@settings(max_examples=80)
@given(instances(stations=10, most=20), st.integers(0, 2))
def test_the_account_of_weights_adds_up(instance, delay):
    target = Target(Metric.MAX_DELAY, Fraction(delay))
    if weights := find_weights(instance.trains, deadlines(target, instance.trains)):
        collected, most, weigh = stated_sums(Account(instance, target, weights).lines())
        assert collected == most < weigh


def test_the_account_of_the_smallest_no():
    instance, value = paper_reduction(NO)
    target = Target(Metric.MAX_STRETCH, value)
    lines = list(
        Account(instance, target, side_of(instance, target).answer.evidence.argument).lines()
    )
    collected, most, weigh = stated_sums(lines)
    assert collected == most < weigh
    assert any("R1, R2: length 26, to enter by step 110" in line for line in lines)


@pytest.mark.parametrize(
    ("change", "numbers", "exists"),
    [
        ("first R removed", NO, True),
        ("first R lengthened", NO, True),
        ("an internal train of E removed", NO, True),
        ("first Q lengthened", ONE, False),
        ("last R shortened", ONE, False),
        ("middle train of F_1 shortened", YES, True),
        ("last train of F_q moved down", NO, False),
        ("first internal train of the blocker removed", YES, True),
        ("τ -1", NO, True),
        pytest.param("last train of F_(q-1) lengthened", ONE, True, marks=pytest.mark.slow),
    ],
)
def test_a_small_change_is_decided(change, numbers, exists):
    instance, value = dict(candidates())[change](numbers)
    side = side_of(instance, Target(Metric.MAX_STRETCH, value), likely=exists)
    assert (side.exists, side.by) == (exists, "kernel")


def test_each_breakage_changes_something():
    made = [construction(ONE) for construction in breakages([ONE]).values()]
    assert len(made) >= 40
    assert paper_reduction(ONE) not in made
