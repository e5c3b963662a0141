import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.metrics import Metric, Target
from certcheck.models.load import load_instance
from certcheck.reductions import relaxation
from tests.strategies import scheduled
from tests.support import DATA, table


@settings(max_examples=300)
@given(scheduled(), st.sets(st.integers(0, 8), min_size=1))
@pytest.mark.slow
def test_the_relaxation_never_refutes_a_legal_schedule(case, cuts):
    instance, schedule = case
    query = relaxation.query(instance.trains, [runs[-1][1] for runs in schedule], sorted(cuts))
    assert relaxation.refutes(query, 60_000) is False


def test_the_relaxation_never_refutes_an_optimum_and_often_what_is_below():
    below = 0
    for name, _, _, delay in table("optima"):
        trains = load_instance(DATA / "optima" / name).trains
        for less in (0, 1):
            deadlines = [train.length + int(delay) - less for train in trains]
            refuted = relaxation.refutes(relaxation.query(trains, deadlines, range(13)), 60_000)
            assert less or refuted is False
            below += refuted
    assert below >= 10


def test_the_relaxation_refutes_the_reduction():
    instance, stretch = certcheck.paper_reduction([4, 4, 4, 4, 4, 6])
    query = relaxation.query_for(instance, Target(Metric.MAX_STRETCH, stretch))
    assert relaxation.refutes(query, 200_000)
