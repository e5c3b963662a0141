"""Theorem 2. Algorithm 2's max-stretch is at most 408 times the best, internal trains included.

The paper says O(1). By induction on Lemma 4, F_i <= 204 * 2^i * X*, and a train of class i is at
least 2^(i-1) long. The trivial schedule makes one entry a step.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _ties import algorithm1_symbols, is_built, is_short, member_of, within_stretch

from certcheck import Bound, Case, Cases, Fact, Statement, generate
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.kernel.metrics import Metric
from certcheck.paper.schedules import THEOREM2_FACTOR, algorithm2
from certcheck.paper.testbeds import airy, crowd, roomy


def conclusion(case: Case, factor: int = THEOREM2_FACTOR) -> Iterator[Bound]:
    trains, best = case.instance.trains, case.optimum("max-stretch")
    ours = case.value(case.run(algorithm2).schedule)
    entries = sum(train.external for train in trains)
    trivial = 1 + Fraction(entries, min((train.length for train in trains), default=1))
    about = f"Algorithm 2's max-stretch (the optimum is {best})"
    yield Bound(ours, "<=", factor * best, trivial=trivial, about=about, ratio=ours / best)


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    if case.classes:
        best, member = case.optimum("max-stretch"), member_of(case.instance, case.classes[0])
        symbols = algorithm1_symbols(case)
        symbols |= {"member": member, "P": best.numerator, "Q": best.denominator}
        if (schedule := best_schedule(case, Metric.MAX_STRETCH)) is not None:
            yield from tie.holds(schedule, **symbols)
        yield from within_stretch(tie, THEOREM2_FACTOR * best, symbols)
        if is_short(case.instance):
            yield is_built(tie, [algorithm2(case.instance).schedule], symbols)


def non_stop(case: Case, tie: Tie) -> Iterator[Fact]:
    if case.instance.trains and not case.classes:
        symbols, schedule = algorithm1_symbols(case), algorithm2(case.instance).schedule
        yield from tie.holds(schedule, **symbols)
        yield from within_stretch(tie, Fraction(1), symbols)
        if is_short(case.instance):
            yield is_built(tie, [schedule], symbols)


parts = [
    Part("Algorithm 2's max-stretch is at most 408 P/Q", "theorem2.theorem", scheduled),
    Part("without external trains, it is 1", "theorem2.without_entries", non_stop),
]
quick = [
    Cases.every(3),
    Cases.of("crowded lines", product((8, 12), (1, 2), (0, 5)), crowd),
    Cases.of("long lines with many holes", product((830,), (1,), range(200)), roomy),
    Cases.of("long random lines", product((2_500,), (1,), range(1)), airy),
    Cases.hunt(effort=2),
]
theorem2 = Statement(
    "theorem2",
    Proved(conclusion, *parts),
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(4),
        Cases.every(5, one_class=True),
        Cases.of("crowded lines", product(range(4, 21, 2), (1, 2, 3), (0, 3, 5, 9)), crowd),
        Cases.of("long lines with many holes", product((1_300,), (1, 3, 7), range(150)), roomy),
        Cases.of("long random lines", product((4_000,), (1, 3, 7), range(5)), airy),
        Cases.of("the local family", range(10), lambda seed: generate("local", 3_000, seed)),
        Cases.hunt(effort=40),
    ],
)
too_strong = replace(
    theorem2,
    name="theorem2-too-strong",
    conclusion=attempted(lambda case: conclusion(case, factor=3), "theorem2.too_strong"),
    full=quick,
    expected="fails",
)
