from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel.arrivals import arriving
from certcheck.kernel.evidence import Arrivals, Evidence, Flaw, flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance, Train
from tests import simulator
from tests.strategies import instances, scheduled

stations, steps = st.integers(0, 8), st.integers(0, 6)

# Without a wait, A and B arrive at station 3 in step 2, and C in step 3. D starts there.
THREE = Instance(5, (Train("A", 1, 4), Train("B", 2, 3, True), Train("C", 0, 5), Train("D", 3, 4)))


@settings(max_examples=400)
@given(scheduled(), stations, steps, steps)
def test_no_count_refutes_a_legal_schedule(case, station, first, more):
    instance, schedule = case
    finishes = [runs[-1][1] for runs in schedule]
    assert arriving(instance.trains, finishes, station, first, first + more) <= more + 1


@settings(max_examples=400)
@given(instances(), stations, steps, steps, st.randoms(use_true_random=True))
def test_a_train_counts_if_its_earliest_and_latest_runs_both_arrive_then(
    instance, station, first, more, random
):
    slacks = [random.randint(0, 3) for _ in instance.trains]
    expected = 0
    for train, slack in zip(instance.trains, slacks, strict=True):
        start = train.origin - train.external
        for move in range(1, simulator.path(train) + 1):
            expected += start + move == station and first <= move <= move + slack <= first + more
    deadlines = [t.length + slack for t, slack in zip(instance.trains, slacks, strict=True)]
    assert arriving(instance.trains, deadlines, station, first, first + more) == expected


@pytest.mark.parametrize(
    ("delay", "argument", "why"),
    [
        (0, Arrivals(3, 2, 2, 2), None),
        (0, Arrivals(3, 2, 2, 3), "2 trains must arrive there in those steps"),
        (0, Arrivals(3, 2, 3, 3), None),
        (1, Arrivals(3, 2, 3, 2), "2 steps are enough for 2 trains"),
        (1, Arrivals(3, 2, 4, 3), "3 steps are enough for 3 trains"),
        (0, Arrivals(3, 3, 2, 0), "the steps must be given from the first to the last"),
        (0, Arrivals(3, 5, 2, 0), "the steps must be given from the first to the last"),
    ],
)
def test_a_count_passes_or_names_what_fails(delay, argument, why):
    evidence = Evidence(Target(Metric.MAX_DELAY, Fraction(delay)), argument)
    assert flaw(THREE, evidence) == (why and Flaw(why))


def test_each_train_needs_its_deadline():
    with pytest.raises(ValueError, match="shorter"):
        arriving(THREE.trains, [], 1, 1, 1)
