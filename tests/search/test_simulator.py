"""What a rule sees of the kernel's line, against the step-by-step oracle."""

from operator import sub

from hypothesis import given
from hypothesis import strategies as st

import certcheck
from certcheck.search.incomb.chains.packing import Packing
from certcheck.search.incomb.chains.planner import along_chains, along_longest_chains, chain_plans
from certcheck.search.incomb.plans import upstream_first
from certcheck.search.incomb.simulator import Simulator
from tests import simulator
from tests.strategies import instances


@given(instances(stations=10, most=18), st.randoms(use_true_random=True))
def test_a_rule_sees_where_the_trains_and_the_holes_are(instance, random):
    instance = upstream_first(instance)
    trains, line, seen = instance.trains, Simulator(instance.trains), []
    for e in line.turns():
        behind = [line.train_at(station) for station in range(trains[e].origin)]
        stations = {i: line.station_of(i) for i in behind if i is not None}
        seen.append((line.step, e, stations, line.hole_for(e)))
        if random.random() < 0.4:
            line.enter(e)
    moves = simulator.eager(instance, line.plan().entries)
    for step, e, stations, hole in seen:
        places = {
            i: train.origin - train.external + sum(time < step for time in moves[i])
            for i, train in enumerate(trains)
        }
        on_line = {i: s for i, s in places.items() if trains[i].origin <= s < trains[i].destination}
        assert stations == {i: s for i, s in on_line.items() if s < trains[e].origin}
        assert hole == max(set(range(-1, trains[e].origin)) - set(on_line.values()))


@given(instances(stations=6, most=9), st.integers(0, 4))
def test_every_plan_by_chains_is_legal_and_knows_its_finishes(instance, slack):
    line = upstream_first(instance)
    plans = list(chain_plans(line.trains, [t.length + slack for t in line.trains], level=1))
    for plan in plans[:: 1 + len(plans) // 10]:
        assert [steps[-1] for steps in simulator.eager(line, plan.entries)] == plan.finishes
    assert plans


@given(instances(stations=12, most=22), st.integers(0, 6))
def test_filled_holes_take_each_train_once_and_only_those_left_over_can_be_late(instance, slack):
    trains = upstream_first(instance).trains
    packing = Packing(trains, [train.length + slack for train in trains])
    chains, left_over = packing.longest_chains()
    assert sorted([*left_over, *(i for chain in chains for i in chain)]) == packing.positions
    holes = [*packing.line_holes[::-1], *((0, step + 1) for step in range(packing.arrivals))]
    for (station, step), chain in zip(holes, chains, strict=True):
        for train in map(trains.__getitem__, chain):
            assert train.origin >= station
            assert step <= slack + 1
            station, step = train.destination + 1, step + train.length


def test_filling_holes_beats_dealing_round_where_a_long_line_has_room_to_spare():
    trains = certcheck.generate("crowded", 2_000, 3).trains
    due = [train.length + 60 for train in trains]
    filled, dealt = (
        max(map(sub, rule(trains, due).finishes, due))
        for rule in (along_longest_chains, along_chains)
    )
    assert filled <= 5 < dealt
