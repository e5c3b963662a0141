import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Glucose4

from certcheck.families import FAMILIES, draw
from certcheck.kernel.citing import Citing
from certcheck.kernel.clauses import Encoding, size
from certcheck.kernel.model import Train
from certcheck.search.incomb.plans import upstream_first
from tests import simulator
from tests.strategies import instances, scheduled
from tests.support import TWO


def pinned(encoding, schedule):
    """The schedule as unit clauses."""
    for table, runs in zip(encoding.tables, schedule, strict=True):
        for row, step in zip(table[1:-1], simulator.steps_of(runs), strict=False):
            yield from ((x if time >= step else -x,) for time, x in enumerate(row))


def satisfiable(*clauses):
    with Glucose4(bootstrap_with=[clause for some in clauses for clause in some]) as solver:
        return solver.solve()


def in_order(instance, schedule):
    line = upstream_first(instance)
    return line, [schedule[instance.trains.index(train)] for train in line.trains]


@given(scheduled(), st.integers(1, 30), st.integers(0, 2))
def test_a_legal_schedule_satisfies_the_clauses_at_any_horizon(case, horizon, spare):
    line, schedule = in_order(*case)
    encoding = Encoding(line.trains, [runs[-1][1] + spare for runs in schedule], horizon)
    assert satisfiable(encoding.clauses(), pinned(encoding, schedule))


@given(instances(stations=5, most=6), st.lists(st.integers(0, 2), min_size=6, max_size=6))
def test_up_to_the_last_entry_the_clauses_are_exact(instance, slacks):
    line = upstream_first(instance)
    deadlines = [train.length + slack for train, slack in zip(line.trains, slacks, strict=False)]
    encoding = Encoding(line.trains, deadlines, max(slacks) + 1)
    assert satisfiable(encoding.clauses()) == simulator.feasible(line, deadlines)


def test_the_clauses_of_format_version_1_never_change():
    """Stored proofs cite clauses by position."""
    digest = hashlib.sha256()
    for family, horizon in (("mixed", 9), ("dense", 5), ("local", 14), ("local", 1)):
        trains = draw(FAMILIES[family], 24, 3).trains
        deadlines = [train.length + n % 6 - 1 for n, train in enumerate(trains)]
        digest.update(repr(list(Encoding(trains, deadlines, horizon).clauses())).encode())
    assert digest.hexdigest()[:16] == "d1a0f3b6bce9c193"


@given(instances(stations=10, most=16), st.integers(1, 12), st.randoms(use_true_random=True))
def test_a_cited_clause_is_the_one_at_that_position(instance, horizon, random):
    trains = upstream_first(instance).trains
    deadlines = [train.length + random.randint(-1, 6) for train in trains]
    every = dict(enumerate(Encoding(trains, deadlines, horizon).clauses(), 1))
    share = random.choice((0.02, 0.3, 1))
    wanted = [n for n in range(-1, len(every) + 3) if random.random() < share]
    found = Citing(trains, deadlines, horizon).cited(wanted * 2)
    assert found == {n: every[n] for n in wanted if n in every}


def test_the_clauses_that_are_not_cited_are_not_made():
    """There are about 2 * 10**10 of them."""
    encoding = Citing(TWO.trains, [10**9, 10**9], 10**9)
    assert encoding.cited([2, 10**9 + 5, 10**11]).keys() == {2, 10**9 + 5}


def test_size_counts_the_places_of_the_tables():
    for horizon in (1, 2, 5):
        tables = Encoding(TWO.trains, [9, 9], horizon).tables
        assert size(TWO.trains, horizon) == sum(len(row) for table in tables for row in table)


def test_an_external_train_enters_only_once_the_internal_one_there_has_left():
    encoding = Encoding([Train("i", 1, 2), Train("e", 1, 1, True)], [3, 3], 1)
    left, entered = (table[1][1] for table in encoding.tables)
    assert (-entered, left) in encoding.clauses()


def test_each_train_needs_its_deadline():
    with pytest.raises(ValueError, match="shorter"):
        Encoding(TWO.trains, [9], 1)
