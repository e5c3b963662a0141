"""Conjectures that were written after the hunt was tuned. Do not tune on them."""

from fractions import Fraction
from itertools import pairwise

from terms import at_most, externals, holes, internals, longest, provided

from certcheck import Bound, Case, Fact, Instance, Statement


def lengths(trains):
    return [train.length for train in trains]


def rising(trains):
    return all(a < b for a, b in pairwise(lengths(trains)))


def disjoint(trains):
    return all(a.destination < b.origin for a, b in pairwise(trains))


def load(line):
    """The most paths over one link."""
    stations = range(1, line.last_station + 1)
    return max(
        (sum(t.destination - t.length < s <= t.destination for t in line.trains) for s in stations),
        default=0,
    )


def with_trains(line, trains):
    return Case(Instance(line.last_station, list(trains)))


def square_of_stretch(case):
    yield Bound(case.optimum("max-stretch") ** 2, "<=", 2 * case.instance.last_station + 7)


def busy_links_delay(case):
    yield Bound(4 * case.optimum("max-delay") + 20, ">=", load(case.instance))


def full_lines_delay(case):
    yield Bound(case.optimum("max-delay") ** 2 + 20, ">=", len(externals(case.instance)))


def makespan_near_delay(case):
    yield Bound(case.optimum("makespan"), ">", 2 * case.optimum("max-delay") - 7)


def stretch_is_whole(case):
    if (best := case.optimum("max-stretch")) > 4:
        yield Bound(best.denominator, "=", 1)


def never_seven(case):
    yield Fact(case.optimum("max-delay") != 7, "the best max-delay is not 7")


def never_eleven_fifths(case):
    yield Fact(case.optimum("max-stretch") != Fraction(11, 5), "the best max-stretch is not 11/5")


def lemma1_is_exact_when_large(case):
    for c in case.classes:
        if c.number == 1 and (c.lemma1 or 0) >= 5:
            yield Bound(case.class_optimum(1), "<=", c.lemma1 + 2)


def j_stays_small(case):
    for c in case.classes:
        yield Bound(c.J, "<=", c.number)


def grain_of_class_2(case):
    for c in case.classes:
        if c.number == 2:
            yield Bound(c.w, "<", 30)


def class_3_ends_soon(case):
    for c in case.classes:
        if c.number == 3:
            yield Bound(case.class_optimum(3), "<=", 18)


def internal_trains_matter_little(case):
    alone = with_trains(case.instance, externals(case.instance))
    yield Bound(case.optimum("max-delay"), "<=", alone.optimum("max-delay") + 8)


def shorter_is_no_worse(case):
    line = case.instance
    cut = (t._replace(destination=t.destination - 1) if t.length > 2 else t for t in line.trains)
    yield Bound(
        with_trains(line, cut).optimum("max-stretch"), "<=", case.optimum("max-stretch") + 1
    )


def downstream_can_wait(case):
    yield Fact(
        case.can_meet(lambda t: t.length + 4 + t.origin // 2), "later trains may wait longer"
    )


def through_trains_need_not_stop(case):
    last = case.instance.last_station
    fits = case.can_meet(
        lambda t: t.length + (0 if not t.external and t.destination == last else 30)
    )
    yield Fact(fits, "through trains run non-stop, and none waits over 30 steps")


def stretch_and_delay_together(case):
    stretch, delay = case.optimum("max-stretch"), case.optimum("max-delay")
    both = case.can_meet(lambda t: min(stretch * t.length, t.length + delay + 2))
    yield Fact(both, "the best max-stretch costs two steps of delay at most")


def when_clear(line):
    """Each external train enters once the internal trains have gone, or passed its station."""
    schedule = []
    for train in line.trains:
        wait = 0
        if train.external:
            behind = (t for t in internals(line) if t.origin < train.origin <= t.destination)
            wait = max((train.origin - t.origin for t in behind), default=0)
        schedule.append([(wait + 1, wait + train.length)])
    return schedule


def waiting_is_legal(case):
    yield Bound(case.value(case.run(when_clear)), ">=", case.optimum())


def all_wait(line):
    """The external trains enter together when the line is empty."""
    clear = longest(internals(line))
    return [[(1 + clear, t.length + clear) if t.external else (1, t.length)] for t in line.trains]


def waiting_is_near_the_best(case):
    yield Bound(case.value(case.run(all_wait)), "<=", 40 * case.optimum())


conjectures = [
    at_most("unit-trains-9", "max-stretch", 9, lambda x: longest(externals(x)) == 1),
    at_most(
        "length-5-or-more",
        "max-stretch",
        Fraction(5, 2),
        lambda x: min(lengths(x.trains), default=0) >= 5,
    ),
    at_most("rising-externals", "max-delay", 6, lambda x: rising(externals(x))),
    at_most("disjoint-paths", "max-delay", 6, lambda x: disjoint(externals(x))),
    at_most(
        "prime-lengths", "max-stretch", 3, lambda x: set(lengths(x.trains)) <= {2, 3, 5, 7, 11}
    ),
    at_most("exactly-29", "max-stretch", 6, lambda x: x.last_station == 29),
    at_most("five-holes", "max-delay", 8, lambda x: holes(x) == 5),
    at_most(
        "as-many-of-each",
        "makespan",
        lambda x: longest(x.trains) + 7,
        lambda x: len(externals(x)) == len(internals(x)),
    ),
    at_most(
        "few-internal-trains", "max-delay", 4, lambda x: 4 * len(internals(x)) <= len(externals(x))
    ),
    at_most("short-internal-trains", "max-stretch", 4, lambda x: longest(internals(x)) <= 4),
    at_most("logarithm", "max-stretch", lambda x: len(x.trains).bit_length() + 2),
    at_most("within-load", "max-delay", lambda x: Fraction(load(x), 2) + 3),
    Statement("square", square_of_stretch),
    Statement("busy-links", busy_links_delay),
    Statement("full-lines", full_lines_delay, hypothesis=provided(lambda x: holes(x) == 0)),
    Statement("makespan-delay", makespan_near_delay),
    Statement("whole-above-4", stretch_is_whole),
    Statement("never-7", never_seven),
    Statement("never-11-fifths", never_eleven_fifths),
    Statement("lemma1-near", lemma1_is_exact_when_large),
    Statement("small-j", j_stays_small),
    Statement("grain-30", grain_of_class_2),
    Statement("class-3", class_3_ends_soon),
    Statement("internal-trains", internal_trains_matter_little),
    Statement("shorter-paths", shorter_is_no_worse),
    Statement("downstream-waits", downstream_can_wait),
    Statement("non-stop", through_trains_need_not_stop),
    Statement("two-metrics", stretch_and_delay_together),
    Statement("wait-for-a-gap", waiting_is_legal),
    Statement("wait-for-all", waiting_is_near_the_best),
]
