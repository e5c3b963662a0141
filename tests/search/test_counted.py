from fractions import Fraction
from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.arrivals import arriving
from certcheck.kernel.evidence import argument_flaw
from certcheck.kernel.flow import refutes
from certcheck.kernel.metrics import Metric, Target, deadlines, unhindered
from certcheck.models.load import load_instance
from certcheck.search.incomb.arrivals import overfull, stations
from certcheck.search.incomb.counts import find_count, weights_by_length
from certcheck.search.incomb.flows import find_flow
from certcheck.search.incomb.optimum import lower_bound
from tests.strategies import instances
from tests.support import DATA, table


@given(instances(stations=7, most=12), st.randoms(use_true_random=True))
def test_an_overfull_station_is_found_exactly_if_there_is_one(instance, random):
    trains = instance.trains
    due = {train: train.length + random.randrange(3) for train in instance.trains}
    crowded = any(
        arriving(instance.trains, list(due.values()), station, first, last) > last - first + 1
        for station in range(instance.last_station + 1)
        for first, last in combinations_with_replacement(range(1, 12), 2)
    )
    found = [
        overfull(number, [trains[i] for i in positions], [due[trains[i]] for i in positions])
        for number, positions in stations(trains, work=10**6)
    ]
    assert any(found) == crowded
    assert all(each.trains > each.last - each.first + 1 for each in found if each)


def test_counting_never_passes_an_optimum_and_mostly_reaches_it():
    reached = 0
    for name, *optima in table("optima"):
        instance = load_instance(DATA / "optima" / name)
        for metric, optimum in zip(Metric, map(Fraction, optima), strict=True):
            assert unhindered(instance)[metric] <= lower_bound(instance, metric) <= optimum
            reached += lower_bound(instance, metric) == optimum
    assert reached > 70


def test_counting_at_one_station_bounds_a_long_mixed_line():
    line = certcheck.generate("mixed", 500, 1)
    assert lower_bound(line, Metric.MAX_STRETCH) > Fraction(3, 2)


def test_the_flow_bound_knows_that_entries_hold_long_trains_up():
    assert lower_bound(certcheck.generate("mixed", 500, 1), Metric.MAX_DELAY) == 114


def test_the_flow_bound_gains_from_sweeps_at_earlier_times():
    trains = certcheck.generate("saturated", 500, 1).trains
    due = deadlines(Target(Metric.MAX_STRETCH, Fraction(27, 10)), trains)
    flow = find_flow(trains, due, sweeps=100)
    stations = range(flow.first, flow.last + 1)
    assert refutes(trains, due, stations, flow.times)
    assert not refutes(trains, due, stations, [flow.times[-1]] * 100)


def test_weights_by_length_beat_a_count_where_lengths_differ():
    line = certcheck.generate("crowded", 200, 0)  # its external trains have lengths 5 to 8
    due = deadlines(Target(Metric.MAX_DELAY, lower_bound(line, Metric.MAX_DELAY) - 1), line.trains)
    assert argument_flaw(line, due, weights_by_length(line.trains, due)) is None
    assert find_count(line.trains, due) is None
