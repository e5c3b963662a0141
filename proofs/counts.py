"""Counts are sound: the kernel accepts none against a target that can be met."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, product

from _evidence import FULL, QUICK, Offer, Terms, checked_by_the_kernel, targets

from certcheck import Bound, Case, Instance, Statement
from certcheck.conjectures.proved import attempted
from certcheck.conjectures.ties import random_for
from certcheck.kernel.counting import Region, count
from certcheck.kernel.evidence import Count
from certcheck.kernel.metrics import deadlines


def counted(instance: Instance, due: list[int], region: Region) -> Count:
    return Count(region, *count(instance.trains, due, region))


def tightest_first(instance: Instance, due: list[int]) -> list[Count]:
    """The true count of each region whose limits are those of some external trains."""
    pairs = zip(instance.trains, due, strict=True)
    waiting = [(train, last) for train, last in pairs if train.external]
    stations = sorted(train.origin for train, _ in waiting)
    lengths = sorted({train.length for train, _ in waiting})
    times = sorted({max(1, last - train.length + 1) for train, last in waiting})
    limits = product(combinations_with_replacement(stations, 2), lengths, times)
    counts = [counted(instance, due, Region(*ends, length, time)) for ends, length, time in limits]
    return sorted((each for each in counts if each.entries), key=lambda c: c.holes - c.entries)


def offers(instance: Instance, due: list[int]) -> Iterator[Offer[Count]]:
    random, tightest = random_for(instance), tightest_first(instance, due)[:3]
    yield from map(Offer, tightest)
    for _ in range(4):  # of any shape, even with the last station before the first
        ends = [random.randint(-1, instance.last_station + 1) for _ in range(2)]
        region = Region(ends[0], ends[1], random.randint(1, 3), random.choice((0, 1, 2, 3, 5, 40)))
        yield Offer(counted(instance, due, region))
    for region, entries, holes in tightest[:1]:
        yield Offer(Count(region, max(entries, holes) + 1, holes), forged=True)
        yield Offer(Count(region, entries, min(entries, holes) - 1), forged=True)
        yield Offer(Count(region._replace(length=0), entries, entries - 1), forged=True)


def terms(instance: Instance, due: list[int], argument: Count) -> Terms:
    (first, last, length, time), entries, holes = argument
    numbers = {"entries": entries, "holes": holes} if first <= last and time >= 1 else {}
    return Terms({"first": first, "last": last, "shortest": length, "time": time}, (), numbers)


def a_hole_to_spare(case: Case) -> Iterator[Bound]:
    for target in (target for target in targets(case) if not target.strict):
        for each in tightest_first(case.instance, deadlines(target, case.instance.trains))[:1]:
            yield Bound(each.entries, "<", each.holes, about="the number of entries")


WORDS = "no schedule meets a target that the kernel's count of entries refutes"
counts = Statement(
    "counts", checked_by_the_kernel("counts", WORDS, offers, terms), quick=QUICK, full=FULL
)
too_strong = replace(
    counts,
    name="counts-too-strong",
    conclusion=attempted(a_hole_to_spare, "counts.too_strong"),
    expected="fails",
)
