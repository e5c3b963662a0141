"""The rules of the theory are those of the kernel, in both directions."""

from itertools import combinations, product
from types import SimpleNamespace

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel.model import IllFormedError, Instance, Train
from certcheck.kernel.rules import violations
from certcheck.logic import rules
from certcheck.logic.reading import Reading, compiled
from tests.logic.support import true_of
from tests.strategies import as_schedule, scheduled
from tests.support import TWO


def obeys(instance, schedule):
    read = Reading(instance, schedule)
    last = max([len(instance.trains), *(runs[-1][1] for runs in schedule if runs)])
    return all(true_of(read, rule, range(-1, last + 3)) for rule in rules.RULES)


@settings(max_examples=60)
@given(scheduled(stations=5, most=6))
def test_every_legal_schedule_satisfies_the_rules(case):
    assert obeys(*case)


@settings(max_examples=25)
@given(scheduled(stations=4, most=5), st.integers(0, 4))
def test_so_does_one_in_which_all_trains_wait_very_long(case, after):
    instance, schedule = case
    wait = 10**11

    def delayed(first, last):
        parts = [(first, min(last, after)), (max(first, after + 1) + wait, last + wait)]
        return [(low, high) for low, high in parts if low <= high]

    slow = tuple(tuple(part for run in runs for part in delayed(*run)) for runs in schedule)
    assert not violations(instance, slow)
    end = max(runs[-1][1] for runs in schedule) + 3
    values = [*range(-1, max(end, 6)), wait // 2, *range(wait, wait + end)]
    assert all(true_of(Reading(instance, slow), rule, values) for rule in rules.RULES)


@given(scheduled(damaged=True, stations=4, most=4))
def test_a_damaged_schedule_satisfies_them_only_if_it_is_legal(case):
    assert obeys(*case) == (not violations(*case))


def test_the_rules_allow_just_the_instances_that_the_kernel_does():
    shapes = [Train("", *shape) for shape in product(range(-1, 4), range(-1, 4), (False, True))]
    outcomes = set()
    for one, other in product(shapes, repeat=2):
        trains = (one._replace(name="A"), other._replace(name="B"))
        try:
            valid = bool(Instance(2, trains))
        except IllFormedError:
            valid = False
        read = Reading(SimpleNamespace(last_station=2, trains=trains))
        assert valid == all(true_of(read, rule, (0, 1)) for rule in (rules.paths, rules.nodes))
        outcomes.add(valid)
    assert outcomes == {True, False}


def models(instance, horizon):
    """The steps of each train, in each model of the rules in which all finish by the horizon."""
    numbers, times = range(len(instance.trains)), range(horizon + 2)
    solver = z3.SimpleSolver()
    solver.add(instance.last_station == rules.N, rules.n == len(numbers))
    for i, train in enumerate(instance.trains):
        solver.add(rules.origin(i) == train.origin, rules.destination(i) == train.destination)
        solver.add(rules.external(i) == train.external, rules.finish(i) <= horizon)
    for rule in rules.RULES:
        ranges = [times if variable.eq(rules.t) else numbers for variable in rule.variables]
        solver.add(*(rule(*values).formula for values in product(*ranges)))
    while solver.check() == z3.sat:
        model, moves, same = solver.model(), [], []
        for i in numbers:
            end = model.eval(rules.finish(i)).as_long()
            places = [model.eval(rules.place(i, t)).as_long() for t in range(end + 1)]
            moves.append([t for t in range(1, end + 1) if places[t] != places[t - 1]])
            same += [rules.finish(i) == end, *(rules.place(i, t) == places[t] for t in range(end))]
        yield as_schedule(moves)
        solver.add(z3.Not(z3.And(*same)))


@pytest.mark.parametrize(
    "instance",
    [
        TWO,
        Instance(2, (Train("A", 0, 2), Train("B", 1, 2), Train("C", 1, 1, True))),
        Instance(2, (Train("A", 1, 2, True), Train("B", 2, 2, True), Train("C", 0, 1))),
        Instance(3, (Train("A", 0, 3), Train("B", 1, 2), Train("C", 3, 3, True))),
    ],
)
def test_the_models_of_the_rules_are_just_the_legal_schedules(instance):
    horizon = 4
    ways = [combinations(range(1, horizon + 1), train.length) for train in instance.trains]
    every = [as_schedule(steps) for steps in product(*ways)]
    legal = [schedule for schedule in every if not violations(instance, schedule)]
    assert 0 < len(legal) < len(every)
    assert sorted(models(instance, horizon)) == sorted(legal)


@settings(max_examples=60)
@given(st.integers(-9, 9), st.integers(-9, 9).filter(bool))
def test_a_reading_computes_as_z3_does(left, right):
    x, y = z3.Ints("x y")
    truths = [x < y, x <= y, x > y, x >= y, x == y, x != y, z3.And(), z3.Or(), z3.BoolVal(False)]
    truths += [z3.Implies(x > 0, y > 0), z3.Or(z3.Not(x > 0), z3.And(y > 0, x > y))]
    truths += [(x > 0) == (y > 0), z3.Distinct(x, y, -x), z3.BoolVal(True)]
    for term in (x / y, x % y, -x * y - (x - y) + -3, *(z3.If(each, 1, 0) for each in truths)):
        value = z3.substitute(term, (x, z3.IntVal(left)), (y, z3.IntVal(right)))
        assert Reading(TWO)(compiled(term, [x, y]), left, right) == z3.simplify(value).as_long()
