"""The count at one station is sound: the kernel accepts none against a target that can be met."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, product

from _evidence import FULL, QUICK, Offer, Terms, checked_by_the_kernel, targets

from certcheck import Bound, Case, Instance, Statement
from certcheck.conjectures.proved import attempted
from certcheck.conjectures.ties import random_for
from certcheck.kernel.arrivals import arriving
from certcheck.kernel.evidence import Arrivals
from certcheck.kernel.metrics import deadlines


def tightest_first(instance: Instance, due: list[int]) -> list[Arrivals]:
    """The true count at each station, for each span of steps."""
    spans = combinations_with_replacement(range(max(due, default=0) + 2), 2)
    counts = [
        Arrivals(station, first, last, arriving(instance.trains, due, station, first, last))
        for (first, last), station in product(spans, range(instance.last_station + 2))
    ]
    return sorted(counts, key=lambda each: (each.last - each.first - each.trains, -each.trains))


def offers(instance: Instance, due: list[int]) -> Iterator[Offer[Arrivals]]:
    counts = tightest_first(instance, due)
    yield from map(Offer, counts[:3] + random_for(instance).choices(counts, k=6))
    station, first, last, trains = counts[0]
    yield Offer(Arrivals(station, first, last, trains + 1), forged=True)
    backwards = arriving(instance.trains, due, station, last + 2, first)
    yield Offer(Arrivals(station, last + 2, first, backwards))


def terms(instance: Instance, due: list[int], argument: Arrivals) -> Terms:
    station, first, last, trains = argument
    return Terms({"s": station, "first": first, "last": last}, argument[:3], {"trains": trains})


def a_step_to_spare(case: Case) -> Iterator[Bound]:
    for target in (target for target in targets(case) if not target.strict):
        _, first, last, trains = tightest_first(
            case.instance, deadlines(target, case.instance.trains)
        )[0]
        yield Bound(trains, "<", last - first + 1, about="the number of arrivals")


WORDS = "no schedule meets a target that the kernel's count of arrivals refutes"
arrivals = Statement(
    "arrivals", checked_by_the_kernel("arrivals", WORDS, offers, terms), quick=QUICK, full=FULL
)
too_strong = replace(
    arrivals,
    name="arrivals-too-strong",
    conclusion=attempted(a_step_to_spare, "arrivals.too_strong"),
    expected="fails",
)
