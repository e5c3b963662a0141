"""The lower bounds that are proved are those that `bounds` prints and `proofs` tests."""

from itertools import count

import pytest
from hypothesis import given, settings

from certcheck.kernel.rules import violations
from certcheck.logic.library import theorems
from certcheck.logic.notation import a, b
from certcheck.logic.reading import Reading, compiled
from certcheck.paper import classes
from certcheck.paper.schedules import algorithm2
from certcheck.paper.testbeds import crowd
from tests.logic.support import true_of, unmet
from tests.strategies import instances

CROWDED = [crowd(shape) for shape in ((20, 1, 0), (24, 1, 9), (36, 2, 0))]


def parameters(instance, row):
    """What the theorems' symbols stand for, for one class. F is left open."""
    i, trains = row.number, instance.trains
    stations = classes.external_classes(instance)[i]

    def grain(j):
        return classes.grain_size(stations, classes.occupied(instance, j), i)

    def finer(j):
        if grain(j) == 1:
            return classes.Segment(0, 0, 0)
        return classes.poorest_segment(stations, classes.occupied(instance, j), grain(j) - 1)

    return {
        "d": 2 ** (i - 1),
        "some": next(n for n, t in enumerate(trains) if t.external and classes.class_of(t) == i),
        "grain": grain(0),
        "first": finer(0).first,
        "last": finer(0).last,
        "J": row.J,
        "top": instance.last_station.bit_length() - 1,
        "grain_in": grain,
        "first_in": lambda j: finer(j).first,
        "last_in": lambda j: finer(j).last,
    }


def least_makespan(name, instance, row):
    """The least F of which the theorem's conclusion is true."""
    theorem, symbols = theorems(name).theorem, parameters(instance, row)
    stations = range(instance.last_station + 1)
    return next(f for f in count() if true_of(Reading(instance, F=f, **symbols), theorem, stations))


def check(instance):
    """The theorems' hypotheses hold of a real schedule, and their bounds are the code's."""
    schedule = algorithm2(instance).schedule
    assert not violations(instance, schedule)
    values = range(-1, max(len(instance.trains), instance.last_station) + 1)
    for row in classes.class_bounds(instance):
        ends = zip(instance.trains, schedule, strict=True)
        makespan = max(
            r[-1][1] for t, r in ends if t.external and classes.class_of(t) == row.number
        )
        read = Reading(instance, schedule, F=makespan, **parameters(instance, row))
        for name in ("lemma1", "theorem1", "lemma3"):
            missing = unmet(read, theorems(name).theorem, values)
            if getattr(row, name) is None:
                assert missing == ["all internal trains go to the last station"]
            else:
                assert missing == []
                assert least_makespan(name, instance, row) == getattr(row, name)


@settings(max_examples=40)
@given(instances(stations=8, most=16, through=True))
def test_with_through_trains(instance):
    check(instance)


@settings(max_examples=40)
@given(instances(stations=8, most=16))
def test_with_any_trains(instance):
    check(instance)


@pytest.mark.parametrize("instance", CROWDED)
def test_where_all_three_bite(instance):
    [row] = classes.class_bounds(instance)
    assert min(row.lemma1, row.theorem1, row.lemma3) > 2 ** (row.number - 1)
    check(instance)


def test_where_lemma_3_waits_for_internal_trains():
    full = crowd((70, 1, 0))
    trains = [t if t.external else t._replace(destination=t.origin + 1) for t in full.trains]
    instance = type(full)(full.last_station, trains)
    [row] = classes.class_bounds(instance)
    assert row.J > 0
    check(instance)


def test_the_printed_lemma_is_the_one_that_fails():
    lemma1, instance = theorems("lemma1"), crowd((5, 1, 0))
    [row] = classes.class_bounds(instance)
    printed = compiled(lemma1.printed_root(lemma1.F, lemma1.trains(a, b)), [a, b])
    least = next(f for f in count() if Reading(instance, F=f, d=1)(printed, 1, 5))
    assert least == row.lemma1_printed > row.lemma1
