"""False conjectures on which the hunt was tuned."""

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
]
