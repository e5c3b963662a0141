from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel import weights as rule
from certcheck.kernel.evidence import Evidence, Flaw, Weights, flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.weights import collectable, potential
from tests import simulator
from tests.strategies import instances, scheduled

randoms = st.randoms(use_true_random=True)

# A full line. By time 2 its holes serve three entries: the first hole twice, and the second once.
FULL = Instance(
    9,
    (
        *(Train(f"i{s}", s, 9) for s in range(1, 5)),
        *(Train(f"e{s}", s, s, True) for s in range(1, 5)),
    ),
)
TWO_STEPS = Target(Metric.MAX_STRETCH, Fraction(2))
ALL = ("e1", "e2", "e3", "e4")


def weigh(instance, random):
    return [random.choice((0, 1, 1, 2, 5)) if t.external else 0 for t in instance.trains]


@settings(max_examples=400)
@given(scheduled(), randoms)
def test_no_weights_refute_a_legal_schedule(case, random):
    instance, schedule = case
    weights, finishes = weigh(instance, random), [runs[-1][1] for runs in schedule]
    phi = potential(instance.trains, finishes, weights)
    assert sum(weights) <= collectable(instance.trains, phi)


@settings(max_examples=300)
@given(instances(stations=5, most=7), randoms)
def test_what_weights_refute_has_no_schedule(instance, random):
    weights = weigh(instance, random)
    deadlines = [train.length + random.randint(0, 2) for train in instance.trains]
    if sum(weights) > collectable(instance.trains, potential(instance.trains, deadlines, weights)):
        assert not simulator.feasible(instance, deadlines)


@settings(max_examples=500)
@given(instances(stations=12, most=20), randoms)
def test_the_sum_is_the_one_that_the_docs_define(instance, random):
    trains = instance.trains
    weight = {t: random.randint(0, 4) for t in trains}  # an internal train's does not count
    latest = {t: random.randint(-1, 9) for t in trains}
    weighted = [t for t in trains if t.external and weight[t]]
    internal = {t.origin: t for t in trains if not t.external}

    @cache
    def phi(s, step):
        takers = [t for t in weighted if t.origin >= s and step <= latest[t]]
        return max([0, *(weight[t] + phi(t.destination + 1, step + t.length) for t in takers)])

    first = min((t.origin for t in weighted), default=99)
    holes = [(first, step) for step in range(1, 11)]
    for s in range(first, instance.last_station + 1):
        t = internal.get(s)
        holes.append((t.destination + 1, t.length + 1) if t else (s + 1, 1))
    deadlines = [latest[t] + t.length - 1 for t in trains]
    found = potential(trains, deadlines, [weight[t] for t in trains])
    assert collectable(trains, found) == sum(phi(*hole) for hole in holes)
    assert all(found.at(s, step) == phi(s, step) for s in range(14) for step in range(1, 11))


@pytest.mark.parametrize(
    ("groups", "why"),
    [
        ([(1, ALL)], None),
        ([(10**99, ALL)], None),
        ([(1, ALL[:3])], "the trains weigh 3, and the holes can collect 3"),
        ([(1, ALL[:3]), (0, ALL[3:])], "the trains weigh 3, and the holes can collect 3"),
        ([(1, ALL[:3]), (9, ALL[3:])], "the trains weigh 12, and the holes can collect 19"),
        ([], "the trains weigh 0, and the holes can collect 0"),
        ([(1, (*ALL, "i1"))], "the instance has no external train i1"),
        ([(1, ("nobody",))], "the instance has no external train nobody"),
        ([(1, ALL), (1, ("e2",))], "e2 must have one weight, of 0 or more"),
        ([(-1, ALL)], "e1 must have one weight, of 0 or more"),
    ],
)
def test_weights_pass_or_name_what_fails(groups, why):
    assert flaw(FULL, Evidence(TWO_STEPS, Weights(tuple(groups)))) == (why and Flaw(why))


def test_a_huge_deadline_costs_only_its_digits():
    late = Evidence(Target(Metric.MAKESPAN, Fraction(10**99)), Weights(((1, ("e1",)),)))
    assert flaw(FULL, late) == Flaw(f"the trains weigh 1, and the holes can collect {10**99}")


def test_a_staircase_has_a_limit():
    """Each subset of these trains has a length and a weight of its own."""
    trains = tuple(Train(f"e{n}", 2**n, 2 ** (n + 1) - 1, True) for n in range(29))
    argument = Weights(tuple((train.length, (train.name,)) for train in trains))
    target = Target(Metric.MAKESPAN, Fraction(2**40))
    found = flaw(Instance(2**29, trains), Evidence(target, argument))
    why = "one hole can collect too many different weights to check; weigh fewer trains"
    assert found == Flaw(why)


@pytest.mark.parametrize(("limit", "value"), [("MAX_STAIRS", 2), ("MAX_STAIRS_IN_ALL", 8)])
def test_a_limit_is_inclusive_and_counts_only_stairs_that_matter(monkeypatch, limit, value):
    trains, weights = FULL.trains[4:], [1] * 4
    monkeypatch.setattr(rule, limit, value)
    assert potential(trains, [2] * 4, weights).staircase(1) == [(2, 1), (1, 2)]
    assert potential(trains, [3] * 4, weights) is None


def test_each_train_needs_its_deadline():
    with pytest.raises(ValueError, match="shorter"):
        potential(FULL.trains, [], [0] * 8)
