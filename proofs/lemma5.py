"""Lemma 5, on Solver(U) behind a feed of 2T trains.

1. If U has a partition, the widget meets X_U while the feed runs through it non-stop.
2. If it meets X_U while no hole enters it for 2T steps, U has a partition.

Part 2 also needs that no train from upstream ends inside the widget, which the paper leaves unsaid.
"""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from certcheck import Bound, Case, Cases, Fact, Instance, Statement, Train, UndecidedError
from certcheck.reductions.partition import multisets, three_partition
from certcheck.reductions.widgets import constants, solver
from certcheck.reductions.witnesses import chain_schedule, read_partition
from certcheck.smt import conservation

Parameter = tuple[tuple[int, ...], int | None]  # U, and for part 1 the seed of an order


def fed(parameter: Parameter, reach: int | None = None) -> Instance:
    """The feed's first train goes `reach` stations into the widget, and the others to the end."""
    k = constants(parameter[0])
    before, last = 2 * k.T, 2 * k.T + k.stations
    feed = [Train(f"feed{s}", s, last) for s in range(1, before + 1)]
    feed[-1] = feed[-1]._replace(destination=before + reach if reach else last)
    return Instance(last, (*feed, *solver(parameter[0], before, last)))


def part1(case: Case) -> Iterator[Bound | Fact]:
    """Conflicts among entries may be resolved in any way, so each seed shuffles the priorities."""
    (numbers, seed), instance = case.parameter, case.instance
    triples = three_partition(numbers) or ()
    schedule = chain_schedule(instance, numbers, triples, Random(seed).shuffle)
    yield Bound(case.value(schedule), "<=", constants(numbers).target, about="the max-stretch")
    feed = (runs for t, runs in zip(instance.trains, schedule, strict=True) if "feed" in t.name)
    yield Fact(all(runs[0][0] == 1 and len(runs) == 1 for runs in feed), "the feed never waits")
    yield Fact(read_partition(instance, schedule, numbers) == triples, "the chains are the triples")


def part2(case: Case) -> Iterator[Fact]:
    """On a U with no partition, the relaxation must refute X_U once the entrance is sealed."""
    k, trains = constants(case.parameter[0]), case.instance.trains
    last = case.instance.last_station
    due = [last * last if "feed" in t.name else int(k.target * t.length) for t in trains]
    sealed = "(= F0_{0} {0})".format  # a train crosses the entrance in every step up to then
    query = conservation.query(
        trains, due, [2 * k.T, last - k.L], lambda t: sealed(min(t, 2 * k.T))
    )
    if not (query and conservation.refutes(query, 120_000)):
        raise UndecidedError(f"the relaxation does not refute {case.parameter[0]}")
    yield Fact(not three_partition(case.parameter[0]), "a refuted U has no partition")


def as_printed(case: Case) -> Iterator[Fact]:
    """No hole enters, since the feed never waits. But its first train leaves one inside."""
    target = constants(case.parameter[0]).target
    met = case.can_meet(lambda t: t.length if "feed" in t.name else int(target * t.length))
    yield Fact(not met, "without a partition, the widget cannot meet X_U")


def ways(sizes: dict[int, int], orders: int) -> list[Cases]:
    every = [numbers for b, c in sizes.items() for numbers in multisets(b, c)]
    yes = [(u, seed) for u in every if three_partition(u) for seed in range(orders)]
    no = [(u, None) for u in every if not three_partition(u)]
    return [
        Cases.of(f"part 1, in {orders} orders of priority", yes, fed),
        Cases.of("part 2, by the relaxation", no, fed),
    ]


lemma5 = Statement(
    "lemma5",
    lambda case: part2(case) if case.parameter[1] is None else part1(case),
    quick=ways({1: 10, 2: 15, 3: 10}, 3),
    full=ways({1: 20, 2: 20, 3: 16, 4: 15}, 6),
    shrink=False,
)
leaky = [
    Cases.of(
        "part 2, with a feed train that ends inside",
        [((4, 4, 4, 4, 4, 6), None)],
        lambda p: fed(p, 1),
    )
]
too_strong = replace(
    lemma5,
    name="lemma5-too-strong",
    conclusion=as_printed,
    quick=leaky,
    full=leaky,
    expected="fails",
)
