import pytest
from hypothesis import given
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.eager import expand
from certcheck.kernel.verdict import examine
from certcheck.models import z3_queries
from certcheck.models.incomb import z3_judge as z3_judge
from tests import simulator
from tests.benchmarks.batch_growth import pile_up
from tests.strategies import instances, scheduled
from tests.support import TWO, parse


@pytest.mark.slow
@given(scheduled(damaged=True))
def test_z3_the_kernel_and_the_simulator_agree(case):
    opinion, found = z3_judge.judge(*case, None), examine(*case)
    if (fault := simulator.first_fault(*case)) is None:
        assert opinion == simulator.values(*case)
        assert opinion == found
    else:
        assert opinion[0] == found[0].time == fault


@pytest.mark.slow
@given(instances(), st.randoms(use_true_random=True))
def test_z3_confirms_the_expansion_of_the_short_form(instance, random):
    entries = {i: random.randint(1, 6) for i, t in enumerate(instance.trains) if t.external}
    opinion = z3_judge.judge(instance, expand(instance, entries), entries)
    expected = simulator.eager(instance, entries)
    if isinstance(expected, int):
        assert opinion[::2] == (expected, "collision")
    else:
        assert isinstance(opinion, dict)


def test_z3_notices_a_wrong_expansion():
    assert z3_judge.judge(TWO, (((3, 5),), ((1, 2),)), {1: 1}) == (2, 2, "not-eager", (0,))
    assert z3_judge.judge(TWO, (((2, 4),), ((1, 2),)), {1: 2})[2] == "not-eager"


def test_no_collision_is_lost_between_boxes(monkeypatch):
    monkeypatch.setattr(z3_judge, "GROUP", 8)
    found = certcheck.solve(certcheck.generate("local", 25, 1), method="paper")
    instance, schedule, *_ = parse(found.certificate).certificate
    assert z3_judge.judge(instance, schedule, None) == examine(instance, schedule)
    for i, train in enumerate(instance.trains):
        rushed = (*schedule[:i], ((1, train.length),), *schedule[i + 1 :])
        opinion = z3_judge.judge(instance, rushed, None)
        time = None if isinstance(opinion, dict) else opinion.time
        assert time == simulator.first_fault(instance, rushed)


def test_z3_stops_at_the_first_collision_of_a_pile_up(monkeypatch):
    formulas, model = [], z3_queries._model
    monkeypatch.setattr(z3_queries, "_model", lambda text: formulas.append(text) or model(text))
    sizes = []
    for count in (50, 500):
        assert z3_judge.judge(*pile_up(count), None)[::2] == (2, "collision")
        sizes.append(sum(map(len, formulas)))
        formulas.clear()
    assert sizes[1] <= 15 * sizes[0]


def test_the_largest_cost_is_found_among_many(monkeypatch):
    monkeypatch.setattr(z3_queries, "GROUP", 3)
    found = certcheck.solve(certcheck.generate("mixed", 15, 1), method="paper")
    instance, schedule, *_ = parse(found.certificate).certificate
    assert z3_judge.judge(instance, schedule, None) == examine(instance, schedule)
