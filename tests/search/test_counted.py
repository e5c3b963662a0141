from fractions import Fraction
from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.arrivals import arriving
from certcheck.kernel.metrics import Metric, unhindered
from certcheck.models.load import load_instance
from certcheck.search.arrivals import overfull, stations
from certcheck.search.counted import counted_bound
from tests.strategies import instances
from tests.support import DATA, table


@given(instances(stations=7, most=12), st.randoms(use_true_random=True))
def test_an_overfull_station_is_found_exactly_if_there_is_one(instance, random):
    due = {train: train.length + random.randrange(3) for train in instance.trains}
    crowded = any(
        arriving(instance.trains, list(due.values()), station, first, last) > last - first + 1
        for station in range(instance.last_station + 1)
        for first, last in combinations_with_replacement(range(1, 12), 2)
    )
    found = [
        overfull(station, [due[train] for train in station.trains])
        for station in stations(instance.trains, work=10**6)
    ]
    assert any(found) == crowded
    assert all(each.trains > each.last - each.first + 1 for each in found if each)


def test_counting_never_passes_an_optimum_and_mostly_reaches_it():
    reached = 0
    for name, *optima in table("optima"):
        instance = load_instance(DATA / "optima" / name)
        for metric, optimum in zip(Metric, map(Fraction, optima), strict=True):
            assert unhindered(instance, metric) <= counted_bound(instance, metric) <= optimum
            reached += counted_bound(instance, metric) == optimum
    assert reached > 45


def test_counting_at_one_station_bounds_a_long_mixed_line():
    line = certcheck.generate("mixed", 500, 1)
    assert counted_bound(line, Metric.MAX_STRETCH) > Fraction(3, 2)
