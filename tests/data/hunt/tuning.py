"""Conjectures to tune the hunt on, with `certcheck proofs`. No published figure is from them."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import isqrt

from terms import at_most, externals, holes, internals, longest, provided

from certcheck import Bound, Case, Fact, Instance, Statement


def within_lemma3(case):
    for c in case.classes:
        yield Bound(case.class_optimum(c.number), "<=", 5 * c.lemma3)


def within_lemma1(case):
    for c in case.classes:
        if c.lemma1:
            yield Bound(case.class_optimum(c.number), "<=", 2 * c.lemma1 + 2)


def one_hole_matters_little(case):
    line = case.instance
    for train in internals(line)[:1]:
        rest = Instance(line.last_station, [t for t in line.trains if t != train])
        yield Bound(2 * case.optimum("max-delay"), "<=", Case(rest).optimum("max-delay") + 12)


def both_optima_at_once(case):
    stretch, makespan = case.optimum("max-stretch"), case.optimum("makespan")
    yield Fact(case.can_meet(lambda t: min(stretch * t.length, makespan + 1)), "nearly both")


def half_the_root(case):
    for c in case.classes:
        if c.grain:
            yield Bound(2 * case.class_optimum(c.number) ** 2, ">=", c.grain * 2 ** (c.number - 1))


def apart(trains, gap):
    return all(b.origin - a.origin >= gap for a, b in pairwise(trains))


def delay_within_stretch(case):
    yield Bound(case.optimum("max-delay"), "<=", 6 * case.optimum("max-stretch"))


def denominators_stay_small(case):
    yield Fact(case.optimum("max-stretch").denominator < 11, "the denominator is at most 10")


def classes_are_independent(case):
    each = [Fraction(case.class_optimum(c.number), 2 ** (c.number - 1)) for c in case.classes]
    yield Bound(case.optimum("max-stretch"), "<=", max(each, default=1) + 2)


def higher_classes_end_later(case):
    for low, high in pairwise(case.classes):
        yield Bound(case.class_optimum(low.number), "<=", case.class_optimum(high.number) + 4)


def repair_is_needed_once(case):
    for c in case.classes:
        if c.lemma1_printed and c.lemma1_printed > 3:
            yield Bound(case.class_optimum(c.number), ">=", c.lemma1_printed)


def a_second_copy_costs_little(case):
    line, n = case.instance, case.instance.last_station
    moved = [
        t._replace(name=t.name + "b", origin=t.origin + n, destination=t.destination + n)
        for t in line.trains
    ]
    twice = Instance(2 * n, [*line.trains, *moved])
    yield Bound(Case(twice).optimum("max-delay"), "<=", case.optimum("max-delay") + 2)


def internal_trains_need_little(case):
    yield Fact(
        case.can_meet(lambda t: 5 * t.length if t.external else t.length + 3),
        "internal trains wait three steps at most",
    )


def makespan_is_a_sum(case):
    if case.optimum("max-delay") >= 6:
        line = case.instance
        yield Bound(case.optimum("makespan"), "=", longest(line.trains) + case.optimum("max-delay"))


def longest_queue(line):
    taken, run, best = {train.origin for train in internals(line)}, 0, 0
    for station in range(line.last_station):
        run = run + 1 if station in taken else 0
        best = max(best, run)
    return best


def most_with_one_destination(line):
    return max(Counter(train.destination for train in line.trains).values(), default=0)


conjectures = [
    at_most("stretch-8", "max-stretch", 8),
    at_most("delay-14", "max-delay", 14),
    at_most("delay-root", "max-delay", lambda line: 2 * isqrt(len(externals(line))) + 3),
    at_most("makespan-plus-9", "makespan", lambda line: longest(line.trains) + 9),
    at_most("no-unit-trains", "max-stretch", 4, lambda x: all(t.length > 1 for t in x.trains)),
    at_most(
        "even-and-long",
        "max-stretch",
        2,
        lambda x: all(t.length % 2 == 0 and t.length >= 4 for t in x.trains),
    ),
    at_most("half-empty", "max-stretch", 5, lambda x: 2 * holes(x) >= x.last_station),
    at_most("entries-apart", "max-delay", 5, lambda x: apart(externals(x), 3)),
    at_most(
        "all-lengths-differ",
        "max-stretch",
        Fraction(7, 4),
        lambda x: len({t.length for t in x.trains}) == len(x.trains),
    ),
    Statement("within-lemma3", within_lemma3),
    Statement("within-lemma1", within_lemma1),
    Statement("one-hole", one_hole_matters_little),
    Statement("both-optima", both_optima_at_once),
    Statement(
        "twice-plus-6",
        lambda case: Fact(case.can_meet(lambda t: 2 * t.length + 6), "twice and six more"),
        hypothesis=provided(externals),
    ),
    Statement("half-the-root", half_the_root),
    at_most("long-lines", "max-stretch", 6, lambda x: x.last_station >= 36),
    at_most("length-3", "max-stretch", 5, lambda x: all(t.length == 3 for t in externals(x))),
    at_most("short-queues", "max-delay", 7, lambda x: longest_queue(x) <= 4),
    at_most("few-entries", "max-stretch", 4, lambda x: 3 * len(externals(x)) <= x.last_station),
    at_most("own-exits", "max-stretch", 3, lambda x: most_with_one_destination(x) <= 2),
    at_most("odd-stations", "max-stretch", 5, lambda x: all(t.origin % 2 for t in externals(x))),
    at_most("per-hole", "max-delay", lambda x: 3 + Fraction(len(externals(x)), 1 + holes(x))),
    Statement("delay-within-stretch", delay_within_stretch),
    Statement("denominators", denominators_stay_small),
    Statement("independent-classes", classes_are_independent),
    Statement("later-classes", higher_classes_end_later),
    Statement("repair-once", repair_is_needed_once),
    Statement("second-copy", a_second_copy_costs_little, hypothesis=provided(externals)),
    Statement("patient-externals", internal_trains_need_little),
    Statement("makespan-sum", makespan_is_a_sum),
]
