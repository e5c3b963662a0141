"""Lemma 5, on Solver(U) behind a feed of 2T trains.

1. If U has a partition, the widget meets X_U while the feed runs through it non-stop.
2. If it meets X_U while no hole enters it for 2T steps, U has a partition.

Part 2 also needs that no train from upstream ends inside the widget, which the paper leaves unsaid.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from _ties import (
    enters_as_proved,
    is_built,
    partition,
    solver_symbols,
    triple_symbols,
    upper_bound,
    within_stretch,
)

from certcheck import Bound, Case, Cases, Fact, Instance, Statement, Train, UndecidedError
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie
from certcheck.kernel.model import Runs
from certcheck.reductions import relaxation
from certcheck.reductions.maps import chains_of, schedule_of
from certcheck.reductions.three_partition import (
    Triples,
    backward,
    constants,
    multisets,
    solve,
    solver,
    solver_chains,
)

Z3_MILLISECONDS = 120_000
SHORT = 50  # stations, up to which the proof's whole schedule is worked out


class Parameter(NamedTuple):
    """U and, for part 1, the triples that the chains take in turn."""

    numbers: tuple[int, ...]
    triples: Triples = ()


def fed(parameter: Parameter, reach: int | None = None) -> Instance:
    """The feed's first train goes `reach` stations into the widget, and the others to the end."""
    k = constants(parameter.numbers)
    before, last = 2 * k.T, 2 * k.T + k.stations
    feed = [Train(f"feed{s}", s, last) for s in range(1, before)]
    feed.append(Train(f"feed{before}", before, last if reach is None else before + reach))
    return Instance(last, (*feed, *solver(parameter.numbers, before, last)))


def is_feed(train: Train) -> bool:
    return train.name.startswith("feed")


def schedules(parameter: Parameter, instance: Instance) -> list[Runs]:
    """The paper lets conflicts among entries go either way, so each order of priority is run.

    Most give the same schedule, since two chains seldom want to enter in one step.
    """
    orders = permutations(solver_chains(*parameter))
    return list(dict.fromkeys(schedule_of(instance, list(order)) for order in orders))


def part1(case: Case) -> Iterator[Bound | Fact]:
    (numbers, triples), instance = case.parameter, case.instance
    for schedule in schedules(case.parameter, instance):
        yield Bound(case.value(schedule), "<=", constants(numbers).target, about="the max-stretch")
        moves = zip(instance.trains, schedule, strict=True)
        non_stop = (runs == ((1, train.length),) for train, runs in moves if is_feed(train))
        yield Fact(all(non_stop), "the feed never waits")
        found = backward(numbers, chains_of(instance, schedule))
        yield Fact(sorted(found) == sorted(triples), "the chains are the triples")


def part2(case: Case) -> Iterator[Fact]:
    """Once the entrance is sealed, the relaxation must refute X_U unless U has a partition."""
    numbers, trains = case.parameter.numbers, case.instance.trains
    k, last = constants(numbers), case.instance.last_station
    whenever = last * last
    due = [whenever if is_feed(train) else int(k.target * train.length) for train in trains]

    def sealed(horizon: int) -> str:
        """A train crosses the entrance in each of the first 2T steps."""
        steps = min(horizon, 2 * k.T)
        return f"(= F0_{steps} {steps})"

    query = relaxation.query(trains, due, [2 * k.T, last - k.L], sealed)
    if not (query and relaxation.refutes(query, Z3_MILLISECONDS)):
        raise UndecidedError(f"the relaxation does not refute {numbers}")
    yield Fact(not solve(numbers), "a refuted U has no partition")


def both_parts(case: Case) -> Iterator[Bound | Fact]:
    return part1(case) if case.parameter.triples else part2(case)


def read_back(case: Case, tie: Tie) -> Iterator[Fact]:
    numbers, triples = case.parameter
    symbols = solver_symbols(numbers, 2 * constants(numbers).T)
    yield from tie.describes(**symbols)
    if triples and sum(numbers) <= 10:  # to read a longer schedule's chains takes seconds
        schedule = schedule_of(case.instance, solver_chains(numbers, triples))
        yield from partition(tie, schedule, numbers, symbols)


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    """Where two holes are in each other's way, internal trains may wait in other steps than in
    the proof. So the schedules are compared move for move only on the line of one chain."""
    (numbers, triples), trains = case.parameter, case.instance.trains
    if triples:
        k, ours = constants(numbers), schedules(case.parameter, case.instance)
        symbols = solver_symbols(numbers, 2 * k.T) | triple_symbols(solver_chains(numbers, triples))
        yield from tie.holds(ours[0], **symbols)
        yield from enters_as_proved(tie, ours[0], symbols)
        yield from upper_bound(tie, 0, trains[0].length, symbols)
        yield from within_stretch(tie, k.target, symbols)
        if case.instance.last_station <= SHORT:
            yield is_built(tie, ours, symbols)


def as_printed(case: Case) -> Iterator[Fact]:
    """No hole enters, since the feed never waits. But its first train leaves one inside."""
    target = constants(case.parameter.numbers).target
    met = case.can_meet(lambda t: t.length if is_feed(t) else int(target * t.length))
    yield Fact(not met, "without a partition, the widget cannot meet X_U")


def ways(largest_sums: dict[int, int]) -> list[Cases]:
    """Every U up to the largest C given for each B."""
    every = [numbers for b, c in largest_sums.items() for numbers in multisets(b, c)]
    yes = [
        Parameter(u, dealt)
        for u in every
        if (triples := solve(u))
        for dealt in sorted(set(permutations(triples)))
    ]
    no = [Parameter(u) for u in every if not solve(u)]
    return [
        Cases.of("part 1, with the triples in each order", yes, fed),
        Cases.of("part 2, by the relaxation", no, fed),
    ]


parts = [
    Part("part 1: a partition of U gives a schedule", "solver_chains.theorem", scheduled),
    Part("part 2, as repaired: the B chains give a partition of U", "lemma5.theorem", read_back),
]
lemma5 = Statement(
    "lemma5",
    Proved(both_parts, *parts),
    quick=ways({1: 10, 2: 15, 3: 10}),
    full=ways({1: 20, 2: 20, 3: 16, 4: 15}),
    shrink=False,
    repair="part 2 also needs that no train from upstream ends inside the widget",
)
leaky = [
    Cases.of(
        "part 2, with a feed train that ends inside",
        [Parameter((4, 4, 4, 4, 4, 6))],
        lambda parameter: fed(parameter, reach=1),
    )
]
too_strong = replace(
    lemma5,
    name="lemma5-too-strong",
    conclusion=attempted(as_printed, "lemma5.too_strong"),
    quick=leaky,
    full=leaky,
    expected="fails",
    repair=None,
)
