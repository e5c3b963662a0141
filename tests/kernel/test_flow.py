from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcheck
from certcheck.kernel import flow
from certcheck.kernel.evidence import Evidence, Flow, flaw
from certcheck.kernel.metrics import Metric, Target
from tests import simulator
from tests.strategies import instances, scheduled
from tests.support import LINE, TWO, saved

times = st.lists(st.integers(1, 14), min_size=1, max_size=6)
stations = st.builds(range, st.sampled_from([0, 0, 0, 1, 3]), st.integers(4, 14))


def arrival(train, runs, station):
    steps = [step for first, last in runs for step in range(first, last + 1)]
    return steps[station - train.origin + train.external - 1]


@settings(max_examples=300)
@given(scheduled(stations=12, most=20), stations, times)
def test_all_that_the_sweeps_say_is_true_of_a_legal_schedule(case, stations, times):
    instance, schedule = case
    runs = {
        t: own for t, own in zip(instance.trains, schedule, strict=True) if t.origin in stations
    }
    due = {train: own[-1][1] for train, own in runs.items()}
    earliest = {train: train.length for train in runs}
    for time in times:
        kept = [t for t in runs if not t.external or due[t] - t.length + 1 <= time]
        most = flow.most_crossings(kept, earliest, stations, time)
        least = flow.least_crossings(kept, due, stations, time)
        for s, low, high in zip(stations, least, most, strict=True):
            crossing = (t for t in kept if t.origin < s <= t.destination)
            assert low <= sum(arrival(t, runs[t], s) <= time for t in crossing) <= high
        earliest |= flow.sweep(due, earliest, stations, time)
        assert all(earliest[train] <= due[train] for train in runs)


@settings(max_examples=200)
@given(instances(stations=9, most=14), stations, st.data())
def test_a_train_is_held_where_the_trains_ahead_of_it_use_up_the_room(instance, stations, data):
    kept = [train for train in instance.trains if train.origin in stations]
    most = [data.draw(st.integers(0, 4)) for _ in stations]
    expected = {}
    for s, room in zip(stations, most, strict=True):
        crossing = [t for t in kept if t.origin < s <= t.destination]
        for train in crossing:
            ahead = [t for t in crossing if not t.external and t != train]
            if sum(t.origin >= train.origin for t in ahead) >= room:
                expected.setdefault(train, s)
    assert dict(flow.unreached(kept, most, stations)) == expected


@settings(max_examples=150)
@given(instances(stations=5, most=8), st.randoms(use_true_random=True))
def test_it_refutes_no_deadlines_that_exhaustive_search_meets(instance, random):
    due = [train.length + random.randrange(4) for train in instance.trains]
    if flow.refutes(instance.trains, due, range(6), [*range(1, 9)] * 2):
        assert not simulator.feasible(instance, due)


def flaw_for(instance, delay, argument):
    found = flaw(instance, Evidence(Target(Metric.MAX_DELAY, Fraction(delay)), argument))
    return found and found.why


def test_each_sweep_goes_on_from_the_one_before():
    line = certcheck.generate("mixed", 500, 1)
    assert flaw_for(line, 113, Flow(0, 500, (114,) * 4)) is None
    assert "leave room" in flaw_for(line, 113, Flow(0, 500, (114,)))
    assert "leave room" in flaw_for(line, 114, Flow(0, 500, (115,) * 20))


@pytest.mark.parametrize(
    ("argument", "why"),
    [
        (Flow(3, 2, (1,)), "needs a station"),
        (Flow(0, 4, ()), "needs a station"),
        (Flow(0, 4, (1, 0)), "needs a station"),
        (Flow(0, 4, (1,) * 101), "at most 100 times"),
        (Flow(0, 40, (1,)), "20 stations for each train"),
    ],
)
def test_a_flow_bound_keeps_to_its_limits(argument, why):
    assert flaw_for(TWO, 0, Flow(0, 39, (1,) * 100)) is None
    assert why in flaw_for(TWO, 0, argument)


@pytest.mark.parametrize(("version", "verdict"), [(3, "verified"), (2, "malformed")])
def test_it_needs_format_3(version, verdict, tmp_path):
    evidence = "evidence 1 best max-delay >= 1\nevidence 1 flow at stations 1..4 by times 1, 1\n"
    text = f"certcheck {version}\n{LINE}claim best max-delay >= 1\n{evidence}end\n"
    assert certcheck.check(saved(tmp_path / "a.cert", text), solver=None).verdict == verdict
