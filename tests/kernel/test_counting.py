import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel.counting import Region, count
from certcheck.kernel.model import Train
from tests.strategies import instances, scheduled

regions = st.builds(
    lambda first, more, length, time: Region(first, first + more, length, time),
    *(st.integers(0, 6), st.integers(0, 6), st.integers(1, 3), st.integers(1, 9)),
)


@settings(max_examples=400)
@given(scheduled(), regions)
def test_no_count_refutes_a_legal_schedule(case, region):
    instance, schedule = case
    needed, most = count(instance.trains, [runs[-1][1] for runs in schedule], region)
    assert needed <= most


@settings(max_examples=600)
@given(instances(stations=10, most=20), regions, st.randoms(use_true_random=True))
def test_the_count_is_the_one_that_the_docs_define(instance, region, random):
    a, b, d, time = region
    slack = {t: random.randint(-1, 5) for t in instance.trains}
    deadlines = [t.length + slack[t] for t in instance.trains]
    inner = [t for t in instance.trains if not t.external]
    due = [t for t in instance.trains if t.external and a <= t.origin <= b]
    due = [t for t in due if t.length >= d and slack[t] + 1 <= time]

    def supply(t, rounds):
        if t <= 0 or rounds > len(due):
            return 0 if t <= 0 else len(due)
        holes = sum(all(x.origin != s for x in inner) for s in range(a, b + 1))
        out = sum(
            x.origin <= b < x.destination and b - x.origin + x.external < t for x in inner + due
        )
        come = sum(
            x.origin < a <= x.destination and a - x.origin + max(0, slack[x]) <= t for x in inner
        )
        gone = sum(a <= x.destination <= b and x.length < t for x in inner)
        again = min(sum(x.destination <= b for x in due), supply(t - d, rounds + 1))
        return holes + min(t, out) - come + gone + again

    assert count(instance.trains, deadlines, region) == (len(due), supply(time, 0))


def test_a_full_line_takes_a_triangle_of_entries():
    """One hole comes in each step, and each is used again in every later step: 1 + 2 + 3 + 4."""
    trains = [Train(f"i{s}", s, 99) for s in range(1, 12)]
    trains += [Train(f"e{s}", s, s, True) for s in range(1, 12)]
    assert count(trains, [999] * 11 + [4] * 11, Region(1, 11, 1, 4)) == (11, 10)


def test_a_late_time_costs_nothing():
    assert count([Train("e", 1, 1, True)], [10**12], Region(1, 1, 1, 10**12)) == (1, 2)


def test_the_recursion_is_cut_after_one_round_more_than_there_are_entries():
    """A stream of trains lets no hole in. Past the cut, the count gives that up."""
    trains = [*(Train(f"i{s}", s, 99) for s in range(6)), Train("e", 5, 5, True)]
    for time, most in ((2, 0), (3, 1)):
        deadlines = [train.length for train in trains[:-1]] + [time]
        assert count(trains, deadlines, Region(5, 5, 1, time)) == (1, most)


def test_each_train_needs_its_deadline():
    with pytest.raises(ValueError, match="shorter"):
        count([Train("e", 1, 1, True)], [], Region(1, 1, 1, 1))
