import pytest
from hypothesis import given
from hypothesis import strategies as st

import certcheck
from tests.strategies import instances

RULES = [
    lambda train, time, made: 0,
    lambda train, time, made: made > 0 or not train.external,
    lambda train, time, made: train.length - made,
    lambda train, time, made: (-(time - made) / train.length, train.name),
    lambda train, time, made: (train.origin * 7 + time * train.length + made) % 3,
]


def step_by_step(instance, priority):
    times, time = {train: [] for train in instance.trains}, 0
    while todo := [train for train in times if len(times[train]) < train.length]:
        time += 1
        place = {train: train.origin - train.external + len(times[train]) for train in todo}
        on_line = {train for train in todo if times[train] or not train.external}
        for station in range(instance.last_station, 0, -1):
            wanting = [train for train in todo if place[train] == station - 1]
            stays = any(place[t] == station and time not in times[t] for t in on_line)
            if wanting and not stays:
                wanting.sort(key=lambda train: train not in on_line)
                times[min(wanting, key=lambda t: priority(t, time, len(times[t])))].append(time)
    return {train.name: tuple(own) for train, own in times.items()}


@given(instances(stations=10, most=20), st.sampled_from(RULES))
def test_dispatch_follows_the_rule_in_each_step(instance, rule):
    assert certcheck.dispatch(instance, rule).arrivals == step_by_step(instance, rule)


@given(instances())
def test_the_papers_schedule_is_legal(instance):
    assert certcheck.paper_schedule(instance).value() >= 1


def test_what_is_no_in_comb_is_refused():
    with pytest.raises(TypeError, match="needs an in-comb"):
        certcheck.paper_schedule("task.cert")
