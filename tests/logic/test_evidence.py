"""The theorems on evidence state what the kernel computes, for any deadlines."""

from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel.arrivals import arriving
from certcheck.kernel.counting import Region, count
from certcheck.kernel.weights import collectable, potential
from certcheck.logic.library import theorems
from certcheck.logic.reading import Reading, by_train
from tests.logic.support import true_of, unmet
from tests.strategies import instances, scheduled

randoms = st.randoms(use_true_random=True)


def some_deadlines(instance, random):
    most = random.choice((0, 2, 9))
    return [train.length + random.randint(-2, most) for train in instance.trains]


def some_weights(instance, random):
    return [random.choice((0, 1, 1, 2, 7)) if train.external else 0 for train in instance.trains]


@given(instances(), randoms)
def test_counts(instance, random):
    due = some_deadlines(instance, random)
    for _ in range(10):
        first, last = sorted(random.randint(-1, instance.last_station + 1) for _ in range(2))
        region = Region(first, last, random.choice((1, 1, 2, 3)), random.choice((*range(1, 9), 40)))
        stated = theorems("counts").sides(instance, due, region)
        assert count(instance.trains, due, region) == stated


@given(instances(), randoms)
def test_weights(instance, random):
    due, weights = some_deadlines(instance, random), some_weights(instance, random)
    if any(weights):
        most = collectable(instance.trains, potential(instance.trains, due, weights))
        assert (sum(weights), most) == theorems("weights").sides(instance, due, weights)


@given(instances(), randoms)
def test_arrivals(instance, random):
    due = some_deadlines(instance, random)
    for station in range(-1, instance.last_station + 2):
        steps = sorted(random.randint(-1, 9) for _ in range(2))
        stated = theorems("arrivals").counted(instance, due, station, *steps)
        assert arriving(instance.trains, due, station, *steps) == stated


@settings(max_examples=25)
@given(scheduled(stations=4, most=5), randoms)
def test_a_schedule_meets_the_hypotheses_and_the_conclusions(case, random):
    """With its own finishing times for deadlines, and with the kernel's φ for the law."""
    instance, schedule = case
    due, weights = [runs[-1][1] for runs in schedule], some_weights(instance, random)
    latest = [last - train.length + 1 for train, last in zip(instance.trains, due, strict=True)]
    read = Reading(
        instance,
        schedule,
        deadline=by_train(due),
        w=by_train(weights),
        latest=by_train(latest),
        phi=potential(instance.trains, due, weights).at,
        horizon=max(latest),
        first=1,
        last=instance.last_station,
        shortest=1,
        time=max(latest),
    )
    for name in ("conservation", "weights", "counts", "arrivals", "clauses"):
        theorem = theorems(name).theorem
        assert unmet(read, theorem, range(-1, 6)) == []
        assert true_of(read, theorem, range(5))
