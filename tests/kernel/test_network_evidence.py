"""Case splits: each rule by hand, and then against exhaustive search."""

from fractions import Fraction
from itertools import permutations
from random import Random

import pytest

from certcheck.kernel import network_evidence
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.kernel.network_evidence import (
    CaseSplit,
    Cycle,
    Span,
    Split,
    Use,
    flaw,
    lower_bounds,
    spans,
)
from tests import network_simulator as oracle
from tests.fuzz.case_splits import one_round
from tests.networks import DEADLOCK, PASSING, small, some_timings

OPEN = Flaw("the last step must leave no case open")
X, Y = Use("x", 1), Use("y", 1)
QUEUE = Network(
    [Station("A", 2), Station("B", 2)],
    [Link("A", "B", takes=3)],
    [RoutedTrain("x", ("A", "B")), RoutedTrain("y", ("A", "B"))],
)
EITHER_WAITS = Cycle(((X, Y),)), Cycle(((Y, X),)), Split((X, Y), (1, 2))


def delay(value, strict=False):
    return Target(Metric.MAX_DELAY, Fraction(value), strict)


def test_the_spans_of_a_train():
    down = [span for use, span in spans(PASSING).items() if use.train == "down"]
    expected = [
        (2, 1, 2, -1, 0),
        (4, 1, 3, 0, 0),
        (1, 3, 4, 0, 1),
        (3, 3, 6, 1, 1),
        (0, 6, 7, 1, 1),
    ]
    assert down == [Span(*span) for span in expected]


def test_a_split_proves_its_bound_and_no_more():
    assert flaw(QUEUE, CaseSplit(delay(3, strict=True), EITHER_WAITS)) is None
    assert flaw(QUEUE, CaseSplit(delay(3), EITHER_WAITS)) == Flaw("step 1 makes no train late", 0)
    assert flaw(QUEUE, CaseSplit(None, EITHER_WAITS)) == Flaw("step 1 needs a deadline for y", 0)


def test_the_best_sound_bound_counts_and_flaws_are_told_by_position():
    pieces = [CaseSplit(delay(value), EITHER_WAITS) for value in (2, 7, 1)]
    lower, flaws = lower_bounds(QUEUE, pieces)
    assert (lower, list(flaws)) == ({"max-stretch": 1, "makespan": 3, "max-delay": 3}, [1])


def test_a_deadlock_needs_no_deadline():
    def blocked(one, other, first):
        start, end = Use(other, 0), Use(one, 2)
        link = Use(one, 1), Use(other, 1)
        return (
            Cycle(((end, start),)),
            Cycle((link, (start, end))),
            Split((end, start), (first, first + 1)),
        )

    steps = *blocked("x", "y", 1), *blocked("y", "x", 4), Split((X, Y), (3, 6))
    pieces = [CaseSplit(None, steps[:-1]), CaseSplit(None, steps)]
    assert lower_bounds(DEADLOCK, pieces) == (None, {0: OPEN})


@pytest.mark.parametrize(
    ("step", "why"),
    [
        (Cycle(()), "makes no train late"),
        (Cycle(((X, Use("z", 1)),)), "names no use of a place: z:1"),
        (Split((Use("x", 3), Y), (1, 2)), "names no use of a place: x:3"),
        (Split((), ()), "needs more uses of one place than it has room for"),
        (Split((X, X), (1, 2)), "needs more uses of one place than it has room for"),
        (Split((X, Use("y", 0)), (1, 2)), "needs more uses of one place than it has room for"),
        (Split((X, Y, Use("y", 0)), (1,) * 6), "needs more uses of one place than it has room for"),
        (
            Split((Use("x", 0), Use("y", 0)), (1, 2)),
            "needs more uses of one place than it has room for",
        ),
        (Split((X, Y), (1,)), "needs one case for each ordered pair of its uses"),
        (Split((X, Y), (1, 2, 1)), "needs one case for each ordered pair of its uses"),
        (Split((X, Y), (0, 2)), "cites a step that is not an earlier one"),
        (Split((X, Y), (1, 3)), "cites a step that is not an earlier one"),
    ],
)
def test_a_flawed_step_is_named(step, why):
    evidence = CaseSplit(delay(2), (*EITHER_WAITS[:2], step))
    assert flaw(QUEUE, evidence) == Flaw(f"step 3 {why}", 2)


@pytest.mark.parametrize("cases", [(2, 1), (1, 1), (2, 2)])
def test_a_case_discharges_only_its_own_order(cases):
    assert flaw(QUEUE, CaseSplit(delay(2), (*EITHER_WAITS[:2], Split((X, Y), cases)))) == OPEN


def test_no_steps_prove_nothing():
    assert flaw(QUEUE, CaseSplit(delay(0), ())) == OPEN


@pytest.mark.parametrize(
    ("limit", "enough", "found"),
    [
        ("MAX_ASSUMED", 1, Flaw("step 1 rests on more than 0 orders", 0)),
        (
            "MAX_ASSUMED_IN_ALL",
            2,
            Flaw("step 3 is past the 1 orders that all cases may rest on", 2),
        ),
    ],
)
def test_the_limits(limit, enough, found, monkeypatch):
    for most, expected in ((enough, None), (enough - 1, found)):
        monkeypatch.setattr(network_evidence, limit, most)
        assert flaw(QUEUE, CaseSplit(delay(2), EITHER_WAITS)) == expected


def stays(network, timings):
    """When each use starts and is over."""
    for train, arrivals in zip(network.trains, timings, strict=True):
        there = train.ready
        for k, (_, crossing) in enumerate(oracle.legs(network, train)):
            yield Use(train.name, 2 * k), there, arrivals[k] - crossing + 1
            yield Use(train.name, 2 * k + 1), arrivals[k] - crossing, arrivals[k]
            there = arrivals[k]
        yield Use(train.name, 2 * len(arrivals)), there, there + 1


def test_no_cycle_refutes_orders_that_a_schedule_keeps():
    tried = 0
    for seed in range(300):
        network, random = small(seed), Random(seed)
        if oracle.first_fault(network, timings := some_timings(network, random)) is None:
            pairs = permutations(stays(network, timings), 2)
            kept = [(a, b) for (a, _, end), (b, start, _) in pairs if 0 <= start - end <= 1]
            targets = [Target(Metric(m), v) for m, v in oracle.values(network, timings).items()]
            for _ in range(20):
                cycle = Cycle(tuple(random.choices(kept, k=random.randint(1, 3))))
                tried += 1
                assert flaw(network, CaseSplit(random.choice([None, *targets]), (cycle,))) != OPEN
    assert tried > 1000


@pytest.mark.slow
def test_damaged_evidence_never_proves_what_is_false():
    accepted = [one_round(seed) for seed in range(40)]
    assert sum(accepted) > 40
