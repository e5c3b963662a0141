import operator
from fractions import Fraction
from itertools import product

import pytest

from certcheck.kernel.claims import Claim, Optimal, holds, restate
from certcheck.kernel.metrics import Metric, Target, beyond, cost, deadline, measure, unhindered
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import settle
from tests.simulator import RELATIONS
from tests.support import TWO

STRETCH = Metric.MAX_STRETCH
HALVES = [Fraction(n, 2) for n in range(7)]


@pytest.mark.parametrize("relation", RELATIONS)
def test_a_claim_is_settled_exactly_if_all_possible_optima_agree(relation):
    for value, lower, upper in product(HALVES, HALVES, [*HALVES, None]):
        claim = Claim("best", STRETCH, relation, value)
        if upper is not None and upper < lower:
            with pytest.raises(
                ArithmeticError, match=f"^the lower bound {lower} exceeds the value {upper} "
            ):
                holds(claim, lower, upper)
            continue
        possible = [
            x
            for n in range(20)
            if lower <= (x := Fraction(n, 4)) <= (9 if upper is None else upper)
        ]
        truths = {RELATIONS[relation](x, value) for x in possible}
        assert holds(claim, lower, upper) is (truths.pop() if len(truths) == 1 else None)


@pytest.mark.parametrize(
    ("claim", "lower", "attained", "truth"),
    [
        (Claim("schedule", STRETCH, "=", 2), 1, 2, True),
        (Claim("schedule", STRETCH, "<", 2), 1, 2, False),
        (Claim("schedule", STRETCH, ">=", 1), 1, None, None),
        (Claim("best", STRETCH, "=", 2), 1, 2, None),
        (Claim("best", STRETCH, "<=", 2), 1, 2, True),
        (Claim("best", STRETCH, ">=", 2), 2, None, True),
        (Optimal(STRETCH), 2, 2, True),
        (Optimal(STRETCH), 1, 2, None),
        (Optimal(STRETCH), 1, None, None),
    ],
)
def test_what_settles_each_kind_of_claim(claim, lower, attained, truth):
    assert settle(claim, lower, attained) is truth


def test_optimality_is_a_claim_about_the_best_schedule():
    assert restate(Optimal(STRETCH), 2) == Claim("best", STRETCH, ">=", 2)


@pytest.mark.parametrize("metric", Metric)
def test_a_deadline_is_the_last_finish_within_the_target(metric):
    for top, bottom, strict, length in product(range(9), (1, 2, 3), (False, True), (1, 2, 3, 7)):
        target = Target(metric, Fraction(top, bottom), strict)
        within = operator.lt if strict else operator.le
        due = deadline(target, length)
        assert within(cost(metric, length, due), target.value)
        assert not within(cost(metric, length, due + 1), target.value)


def test_a_missed_target_gives_the_next_value_that_a_train_can_take():
    assert beyond(TWO.trains, Target(STRETCH, Fraction(1))) == Fraction(4, 3)
    assert beyond(TWO.trains, Target(STRETCH, Fraction(4, 3))) == Fraction(3, 2)
    assert beyond(TWO.trains, Target(STRETCH, Fraction(4, 3), strict=True)) == Fraction(4, 3)
    assert beyond(TWO.trains, Target(Metric.MAX_DELAY, Fraction(1, 2))) == 1


def test_values_without_waits_and_without_trains():
    assert list(unhindered(TWO).values()) == [1, 3, 0]
    assert list(measure(Instance(1, ()), ()).values()) == [1, 0, 0]


def test_a_schedule_is_measured_only_whole():
    with pytest.raises(ValueError, match="shorter"):
        measure(TWO, (((2, 4),),))


def test_a_bound_above_a_schedule_never_verifies_its_optimality():
    with pytest.raises(ArithmeticError):
        settle(Optimal(STRETCH), 3, 2)
